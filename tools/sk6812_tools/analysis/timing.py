"""Measures a line's highs, lows and pauses, in constant memory."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sk6812 import CHIPS, Bits, Reset, Timebase
from sk6812.chips import TIMES
from sk6812.limits import Limits, reset_width

if TYPE_CHECKING:
    from sk6812 import Chip
    from sk6812.events import Event

Widths = NDArray[np.int64]

_BATCH_PULSES = 16384
# A frame's last low is its reset, not a bit's.
_NO_LOW = -1
_FINEST_BIN_NS = 10
_LONGEST_BINNED_NS = 3000


@dataclass
class Spread:
    """Widths, in ticks."""

    count: int = 0
    total: int = 0
    shortest: int = 0
    longest: int = 0

    def add(self, widths: Widths) -> None:
        if len(widths):
            shortest = int(widths.min())
            self.shortest = min(self.shortest, shortest) if self.count else shortest
            self.longest = max(self.longest, int(widths.max()))
            self.count += len(widths)
            self.total += int(widths.sum())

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
        self._latch_fall: int | None = None
        self._start_batch()

    def add(self, event: "Event") -> None:
        if isinstance(event, Reset):
            self._latch_fall = event.fall
        elif isinstance(event, Bits):
            if self._latch_fall is not None:
                self._latches.append(event.bounds[0] - self._latch_fall)
                self._latch_fall = None
            self._values += event.values
            self._highs += event.highs
            self._lows += event.lows
            if len(event.lows) < len(event.highs):
                self._lows.append(_NO_LOW)
            if event.first_is_cut:
                del self._values[0], self._highs[0], self._lows[0]
            if len(self._highs) > _BATCH_PULSES:
                self.settle()

    def settle(self) -> None:
        values = np.array(self._values, np.uint8)
        highs, lows, latches = (
            np.fromiter(widths, np.int64, len(widths))
            for widths in (self._highs, self._lows, self._latches)
        )
        self._start_batch()
        good_high = highs < self._limits.stuck_high
        good_low = (lows != _NO_LOW) & (lows < self._limits.gap)
        binned = highs <= self.timebase.ticks(_LONGEST_BINNED_NS)
        for value, histogram in enumerate(self.histograms):
            is_value = values == value
            self.spreads[f"t{value}h"].add(highs.compress(is_value & good_high))
            self.spreads[f"t{value}l"].add(lows.compress(is_value & good_low))
            bins = (highs.compress(is_value & binned) + self.bin_ticks // 2) // self.bin_ticks
            histogram.update({place: n for place, n in enumerate(np.bincount(bins).tolist()) if n})
        self.spreads["period"].add((highs + lows)[good_high & good_low])
        self.spreads["reset"].add(latches)
        pauses = np.concatenate([latches, lows[lows > self._shortest_pause]])
        for chip_id, reset in self._resets.items():
            self.latching[chip_id].add(pauses[pauses >= reset])
            self.not_latching[chip_id].add(pauses[pauses < reset])

    def _start_batch(self) -> None:
        self._values = bytearray()
        self._highs: list[int] = []
        self._lows: list[int] = []
        self._latches: list[int] = []
