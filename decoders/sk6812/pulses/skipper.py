"""Skips another protocol's edges, since reading them as bits is slow and tells nothing new.

Until a line has shown LED data, the decoder is asked at a checkpoint now and then whether all that
it has read so far is some other signal. If so, the edges are held back and only glanced at, twelve
pulses at a time. Reading goes on shortly before the first twelve that could be bits. If none come,
it goes on after a stretch anyway, so that the decoder can look again. The stretches grow longer.

Checkpoints and stretches are counted in edges, so nothing depends on the host's batches.
"""

from collections import namedtuple
from operator import add, sub

from ..datasheet import GRBW
from ..datasheet.chips import FASTEST_PERIOD_NS, SLOWEST_WHITE_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from ..timebase import Timebase

# The edges that were not read. `end` is the first edge that is read again.
Skip = namedtuple("Skip", "start end pulses ends_at_reset")

# Wherever an LED's 24 pulses start, they cover one whole window.
_WINDOW_EDGES = 24
# The least and the most edges that are read between two checkpoints, and held in one stretch.
_LEAST_READ, _MOST_READ = 20 * _WINDOW_EDGES, 8192
_LEAST_STRETCH, _MOST_STRETCH = 4096, 65536
# Reading goes on at most this many edges before the window that ended a stretch.
_LEAD_EDGES = 128
# Fewer edges than this are not worth skipping.
_LEAST_SKIP = 1024

# The periods that LED data can have when its clock is far off.
_ANY_PERIOD_NS = 100, 40000
# Highs are alike if they differ by no more than this share of the period, and a sample.
_ALIKE_SHARE = 1 / 12
# A driver's loop may lengthen a few periods of a window, but most are within this factor.
_STEADY_FACTOR, _MOST_UNSTEADY = 1.7, 3


class Skipper:
    """Edges come in rows of at most `room`. The line is low at each checkpoint."""

    def __init__(
        self, timebase: "Timebase", reset_width: int, leds: int, starts_high: bool
    ) -> None:
        self._timebase = timebase
        self._reset_width = reset_width
        self._shortest_window, self._longest_window = (
            timebase.ticks(period) * _WINDOW_EDGES / 2 for period in _ANY_PERIOD_NS
        )
        # A frame of exactly `leds` LEDs counts as LED data at any speed. So the first checkpoint
        # waits until such a frame could have ended.
        self.room = _LEAST_READ + 2 * GRBW.bits * leds + starts_high
        self._next_read, self._stretch = _LEAST_READ, _LEAST_STRETCH
        self._held = None  # type: Optional[List[int]]
        self._glanced = 0

    @property
    def is_holding(self) -> bool:
        return self._held is not None

    @property
    def held_since(self) -> "Optional[int]":
        """The first edge that is held back, if there is one."""
        return self._held[0] if self._held else None

    def read_on(self) -> None:
        """At a checkpoint, when the line may be LED data."""
        self.room = self._next_read = min(2 * self._next_read, _MOST_READ)

    def hold(self) -> None:
        """At a checkpoint, when the line is another signal."""
        self._held, self._glanced, self.room = [], 0, _LEAST_READ

    def feed(self, edges: "List[int]") -> "Tuple[Optional[Skip], List[int]]":
        """The edges to read now, and what was skipped before them."""
        held = self._held
        if held is None:
            self.room -= len(edges)
            return None, edges
        held.extend(edges)
        while self._glanced + _WINDOW_EDGES < len(held):
            window = held[self._glanced : self._glanced + _WINDOW_EDGES + 1]
            if self._glanced >= self._stretch or self._could_be_bits(window):
                return self._release(held, self._glanced)
            self._glanced += _WINDOW_EDGES
        return None, []

    def finish(self) -> "Tuple[Optional[Skip], List[int]]":
        """As `feed`, for what is still held when the capture ends."""
        return self._release(self._held, self._glanced) if self._held else (None, [])

    def _release(self, held: "List[int]", window: int) -> "Tuple[Optional[Skip], List[int]]":
        self._held, self._next_read = None, _LEAST_READ
        # The last row ended inside this window or after it, so the checkpoint is still ahead.
        self.room = window + _WINDOW_EDGES + _LEAST_READ + 2 - len(held)
        if window < _LEAST_SKIP:
            return None, held
        self._stretch = min(2 * self._stretch, _MOST_STRETCH)
        rises = range(window, window - _LEAD_EDGES, -2)
        after_reset = (n for n in rises if held[n] - held[n - 1] >= self._reset_width)
        first = next(after_reset, window - _LEAD_EDGES)
        return Skip(held[0], held[first], first // 2, first in rises), held[first:]

    def _could_be_bits(self, edges: "List[int]") -> bool:
        """Either way up, since the line may be inverted."""
        if not self._shortest_window <= edges[-1] - edges[0] <= self._longest_window:
            return False
        widths = list(map(sub, edges[1:], edges))
        if max(widths) >= self._reset_width:
            return False
        highs, lows = widths[::2], widths[1::2]
        return self._are_bits(highs, lows) or self._are_bits(lows[:-1], highs[1:])

    def _are_bits(self, highs: "List[int]", lows: "List[int]") -> bool:
        """Whether the highs have one or two widths, at a steady pace, and are no clock."""
        periods = sorted(map(add, highs, lows))
        period, shortest, longest = periods[len(periods) // 2], min(highs), max(highs)
        error = self._timebase.resolution + _ALIKE_SHARE * period
        if periods[-1 - _MOST_UNSTEADY] > _STEADY_FACTOR * periods[0]:
            return False
        if longest - shortest > error:
            return not any(shortest + error < high < longest - error for high in highs)
        # White at half duty is a square wave too, but only at the speed of LEDs.
        is_square = abs(shortest + longest - period) <= error
        return not is_square or FASTEST_PERIOD_NS <= self._timebase.ns(period) <= SLOWEST_WHITE_NS
