"""Measures a line's highs, lows and pauses, in constant memory."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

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

from ..readers.base import Ticks

if TYPE_CHECKING:
    from sk6812.session import SessionEvent

_MAX_HELD_PULSES = 2048
_FINEST_BIN_NS = 10
_LONGEST_BINNED_NS = 3000


@dataclass
class Spread:
    """Widths, in ticks."""

    count: int = 0
    total: float = 0
    shortest: int = 0
    longest: int = 0

    def add(self, widths: Ticks, counts: Ticks) -> None:
        if len(widths):
            shortest = int(widths.min())
            self.shortest = min(self.shortest, shortest) if self.count else shortest
            self.longest = max(self.longest, int(widths.max()))
            self.count += int(counts.sum())
            self.total += float((widths.astype(float) * counts).sum())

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
        # A high, a low, a bit and a count: those of the open frame, and those not yet measured.
        self._frame_pulses: list[tuple[int, int, int, int]] = []
        self._pulses: list[tuple[int, int, int, int]] = []
        self._latches: list[int] = []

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
            self._latches.append(frame.start_tick - fall)
        self._count(pulses)

    def _count(self, pulses: list[tuple[int, int, int, int]]) -> None:
        self._pulses += pulses
        if len(self._pulses) > _MAX_HELD_PULSES:
            self.settle()

    def settle(self) -> None:
        pulses = np.array(self._pulses, np.int64).reshape(-1, 4)
        for bit in (0, 1):
            self._add_pulses(bit, pulses[pulses[:, 2] == bit])
        _, lows, _, counts = pulses[pulses[:, 1] > self._shortest_pause].T
        self.pauses.add(lows, counts)
        self._add_long_lows(lows, counts)
        latches = np.array(self._latches, np.int64)
        self.spreads["reset"].add(latches, np.ones_like(latches))
        self._add_long_lows(latches, np.ones_like(latches))
        self._pulses, self._latches = [], []

    def _add_pulses(self, bit: int, pulses: Ticks) -> None:
        highs, lows, _, counts = pulses.T
        good_high = highs < self._limits.stuck_high
        # A frame's last pulse has no low.
        good_low = (lows > 0) & (lows < self._limits.gap)
        lows = np.where(good_low, lows, 0)
        high_time, low_time = TIMES_OF_BIT[bit]
        for time, widths, is_good in (
            (high_time, highs, good_high),
            (low_time, lows, good_low),
            ("period", highs + lows, good_high & good_low),
        ):
            spread = self.spreads[time]
            spread.add(widths[is_good], counts[is_good])
            for is_longest, width in ((False, spread.shortest), (True, spread.longest)):
                for index in np.flatnonzero(is_good & (widths == width))[:1]:
                    self.extremes[time, is_longest] = bit, int(highs[index]), int(lows[index])
        is_binned = highs <= self._longest_binned
        bins = ((highs[is_binned] + self.bin_ticks // 2) // self.bin_ticks).astype(np.intp)
        totals = np.bincount(bins, counts[is_binned])
        self.histograms[bit].update({int(n): int(totals[n]) for n in np.flatnonzero(totals)})

    def _add_long_lows(self, lows: Ticks, counts: Ticks) -> None:
        for reset in self.latching if len(lows) else ():
            latches = lows >= reset
            self.latching[reset].add(lows[latches], counts[latches])
            self.not_latching[reset].add(lows[~latches], counts[~latches])
