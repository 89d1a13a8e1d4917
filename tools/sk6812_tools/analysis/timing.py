"""Measures a line's highs, lows and pauses, in constant memory."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sk6812 import CHIPS, Bits, Reset, Timebase
from sk6812.chips import TIMES
from sk6812.limits import Limits, reset_width

if TYPE_CHECKING:
    from sk6812 import Chip
    from sk6812.events import Event

_MAX_DISTINCT_PULSES = 20_000
_FINEST_BIN_NS = 10
_LONGEST_BINNED_NS = 3000


@dataclass
class Spread:
    """Widths, in ticks."""

    count: int = 0
    total: int = 0
    shortest: int = 0
    longest: int = 0

    def add(self, width: int, count: int = 1) -> None:
        self.shortest = min(self.shortest, width) if self.count else width
        self.longest = max(self.longest, width)
        self.count += count
        self.total += width * count

    @property
    def mean(self) -> float:
        return self.total / self.count


class TimingMeter:
    """Call `settle` before reading the results.

    Gaps and stuck highs are faults of their own, so they stay out of `spreads`.

    """

    def __init__(self, timebase: Timebase, chip: "Chip") -> None:
        self.timebase = timebase
        self.chips = {**CHIPS, chip.id: chip} if chip.id != "auto" else dict(CHIPS)
        self.spreads = {time: Spread() for time in (*TIMES, "reset")}
        # By chip: the long lows that latch it, and those that do not.
        self.latching = {chip_id: Spread() for chip_id in self.chips}
        self.not_latching = {chip_id: Spread() for chip_id in self.chips}
        # For 0s and 1s, the number of highs by bin.
        self.histograms: tuple[Counter[int], Counter[int]] = Counter(), Counter()
        self.bin_ticks = max(timebase.resolution, round(timebase.ticks(_FINEST_BIN_NS)))
        self._limits = Limits(timebase, chip)
        self._resets = {i: reset_width(timebase, c.reset_us) for i, c in self.chips.items()}
        shortest_pause_us = min(chip.longest_low_us for chip in self.chips.values())
        self._shortest_pause = timebase.ticks(shortest_pause_us * 1000) / 2
        self._pulses: Counter[tuple[int, int, int | None]] = Counter()
        self._latch_fall: int | None = None

    def add(self, event: "Event") -> None:
        if isinstance(event, Reset):
            self._latch_fall = event.fall
        elif isinstance(event, Bits):
            if self._latch_fall is not None:
                self.spreads["reset"].add(event.bounds[0] - self._latch_fall)
                self._add_pause(event.bounds[0] - self._latch_fall, 1)
                self._latch_fall = None
            lows: list[int | None] = [*event.lows, None]
            pulses = zip(event.values, event.highs, lows, strict=False)
            if event.first_is_cut:
                next(pulses)
            self._pulses.update(pulses)
            if len(self._pulses) > _MAX_DISTINCT_PULSES:
                self.settle()

    def settle(self) -> None:
        longest_binned = self.timebase.ticks(_LONGEST_BINNED_NS)
        for (value, high, low), count in self._pulses.items():
            stuck = high >= self._limits.stuck_high
            if not stuck:
                self.spreads[f"t{value}h"].add(high, count)
            if high <= longest_binned:
                self.histograms[value][round(high / self.bin_ticks)] += count
            if low is not None and low > self._shortest_pause:
                self._add_pause(low, count)
            if low is not None and low < self._limits.gap:
                self.spreads[f"t{value}l"].add(low, count)
                if not stuck:
                    self.spreads["period"].add(high + low, count)
        self._pulses.clear()

    def _add_pause(self, low: int, count: int) -> None:
        for chip_id, reset in self._resets.items():
            (self.latching if low >= reset else self.not_latching)[chip_id].add(low, count)
