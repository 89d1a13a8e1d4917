"""Measures a line's highs, lows and pauses, in constant memory."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sk6812 import (
    AUTO,
    CHIPS,
    TIMES,
    TIMES_OF_BIT,
    Bits,
    Frame,
    Limits,
    Options,
    Reset,
    Timebase,
)
from sk6812.datasheet.codes import Code

if TYPE_CHECKING:
    from sk6812.session import SessionEvent

# In the order in which they are shown.
TIME_NAMES = {
    "t0h": "T0H",
    "t1h": "T1H",
    "t0l": "T0L",
    "t1l": "T1L",
    "period": "period",
    "reset": "reset",
}

_MAX_HELD_PULSES = 4096
_FINEST_BIN_NS = 10
_LONGEST_BINNED_NS = 3000


@dataclass
class Spread:
    """Widths, in ticks."""

    count: int = 0
    total: int = 0
    shortest: int = 0
    longest: int = 0

    def add(self, width: int, count: int) -> None:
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

    def __init__(self, timebase: Timebase, options: Options) -> None:
        self.timebase, chip = timebase, options.chip
        # The resting levels that the strip may see: an inverted line need not meet an inverter.
        self.rests_high = {False, options.is_inverted} if chip is AUTO else {chip.rests_high}
        # Each chip's own sheet, and the name that the user gave, which may cover several.
        self.chips = dict(CHIPS)
        if chip is not AUTO:
            self.chips |= {part.exact_name: part for part in chip.parts} | {chip.id: chip}
        self.limits = {name: Limits(timebase, each) for name, each in self.chips.items()}
        # The pulses that have the shortest and the longest of each time: a bit, a high and a low.
        self.extremes: dict[tuple[str, bool], tuple[int, int, int]] = {}
        # The lows inside frames that are long enough to be a pause for some chip.
        self.pauses = Spread()
        self.spreads = {time: Spread() for time in (*TIMES, "reset")}
        # By the width of a chip's reset: the long lows that latch it, and those that do not.
        self.latching = {limits.reset: Spread() for limits in self.limits.values()}
        self.not_latching = {reset: Spread() for reset in self.latching}
        # For 0s and 1s, the number of highs by bin.
        self.histograms: tuple[Counter[int], Counter[int]] = Counter(), Counter()
        self.bin_ticks = max(timebase.resolution, round(timebase.ticks(_FINEST_BIN_NS)))
        self._limits = Limits(timebase, chip)
        shortest_pause_us = min(chip.longest_low_us for chip in self.chips.values())
        self._shortest_pause = timebase.ticks(shortest_pause_us * 1000) / 2
        self._longest_binned = timebase.ticks(_LONGEST_BINNED_NS)
        self._latch_fall: int | None = None
        self._pulses: Counter[tuple[int, int, int]] = Counter()
        self._frame_pulses: list[tuple[int, int, int, int]] = []
        self._latches: Counter[int] = Counter()

    def add(self, event: "SessionEvent") -> None:
        if isinstance(event, Reset):
            self._latch_fall = event.fall
        elif isinstance(event, Bits):
            self._frame_pulses += event.histogram
            # Noise has too many pulses to hold until its frame ends.
            if len(self._frame_pulses) > _MAX_HELD_PULSES:
                self._count(self._frame_pulses)
                self._frame_pulses = []
        elif isinstance(event, Frame):
            self._end_frame(event)

    def _end_frame(self, frame: Frame) -> None:
        """What a hole in the file leaves of a frame is not the driver's timing."""
        pulses, fall = self._frame_pulses, self._latch_fall
        self._frame_pulses, self._latch_fall = [], None
        if frame.finding(Code.UNKNOWN_LEVEL):
            return
        if fall is not None and pulses:
            self._latches[frame.start_tick - fall] += 1
        self._count(pulses)

    def _count(self, pulses: list[tuple[int, int, int, int]]) -> None:
        for high, low, value, count in pulses:
            self._pulses[high, low, value] += count
        if len(self._pulses) + len(self._latches) > _MAX_HELD_PULSES:
            self.settle()

    def settle(self) -> None:
        for (high, low, value), count in self._pulses.items():
            self._add_pulses(high, low, value, count)
        for latch, count in self._latches.items():
            self.spreads["reset"].add(latch, count)
            self._add_pauses(latch, count)
        self._pulses.clear()
        self._latches.clear()

    def _add_pulses(self, high: int, low: int, value: int, count: int) -> None:
        high_time, low_time = TIMES_OF_BIT[value]
        # A frame's last pulse has no low.
        good_high, good_low = high < self._limits.stuck_high, 0 < low < self._limits.gap
        widths = {high_time: high} if good_high else {}
        if good_high and good_low:
            widths["period"] = high + low
        if good_low:
            widths[low_time] = low
        for time, width in widths.items():
            spread = self.spreads[time]
            spread.add(width, count)
            if width in (spread.shortest, spread.longest):
                pulse = value, high, low if good_low else 0
                self.extremes[time, width == spread.longest] = pulse
                self.extremes.setdefault((time, False), pulse)
        if high <= self._longest_binned:
            self.histograms[value][(high + self.bin_ticks // 2) // self.bin_ticks] += count
        if low > self._shortest_pause:
            self.pauses.add(low, count)
            self._add_pauses(low, count)

    def _add_pauses(self, low: int, count: int) -> None:
        for reset in self.latching:
            (self.latching if low >= reset else self.not_latching)[reset].add(low, count)
