"""What the strip shows in the worst case, and what the driver meant.

A pulse with an error is read as its rule says, a gap latches, and a line that rests at the wrong
level latches nothing.
"""

from collections.abc import Iterator
from copy import copy
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from sk6812 import (
    Bits,
    Frame,
    Limits,
    Options,
    Timebase,
    pack_bits,
)
from sk6812.datasheet import WORD_KINDS, judge_pulse
from sk6812.datasheet.codes import Code
from sk6812.frames import sent_word_bits

if TYPE_CHECKING:
    from sk6812.session import SessionEvent


class StripModel:
    """Takes the decoder's events in order."""

    def __init__(self, timebase: Timebase, options: Options) -> None:
        self._timebase = timebase
        self._options = options
        self._limits = Limits(timebase, options.chip, options.reset_us)
        self._runs: list[Bits] = []

    def add(self, event: "SessionEvent") -> list[Frame]:
        """For a frame, the updates that the strip takes from it. They keep its number."""
        if isinstance(event, Bits):
            self._runs.append(event)
        if not isinstance(event, Frame):
            return []
        runs, self._runs = self._runs, []
        return list(self._worst_case(event, runs)) if event.has_error else [event]

    def _worst_case(self, frame: Frame, runs: list[Bits]) -> Iterator[Frame]:
        codes = {finding.code for finding in frame.findings}
        if Code.INVERTED in codes or not runs:
            yield self._update(frame, b"", frame.start_tick, frame.end_tick)
            return
        if Code.STRETCHED_ZERO in codes:
            codes.add(Code.T0H_LONG)

        @cache
        def read(value: int, high: int) -> bytes:
            for rule, _ in judge_pulse(self._limits, value, high):
                if rule.code in codes and rule.strikes_as is not None:
                    return rule.strikes_as
            return bytes([value])

        bits = [bit for run in runs for bit in map(read, run.values, run.highs)]
        rises = [rise for run in runs for rise in run.bounds[:-1]] + [frame.end_tick]
        lows = (low for run in runs for low in run.lows)
        gaps = [
            bit for bit, low in enumerate(lows, 1) if low >= self._limits.gap and bit < len(bits)
        ]
        first = 0
        if Code.CUT_START in codes and (gaps or Code.CUT_END not in codes):
            first = [*gaps, len(bits)][0] % frame.layout.bits
        for start, stop in pairwise([first, *gaps, len(bits)]):
            update = self._update(frame, b"".join(bits[start:stop]), rises[start], rises[stop])
            update.findings = frame.findings if start == first else []
            yield update

    def _update(self, frame: Frame, values: bytes, start: int, end: int) -> Frame:
        options, update = self._options, copy(frame)
        if options.leds:
            values = values[: frame.header_bits + options.leds * frame.layout.bits]
        update.data, update.bits = pack_bits(values), len(values)
        update.start_tick, update.end_tick = start, end
        update.start, update.end = self._timebase.seconds(start), self._timebase.seconds(end)
        update.current_ma = options.chip.current_ma(
            frame.layout.brightnesses(update.words), update.leds
        )
        return update


def as_meant(frame: Frame) -> Frame:
    """With stretched 0s as 0s, and in the driver's own words where those are not the chip's."""
    meant = copy(frame)
    meant.data = frame.meant_data
    if frame.order in ("GRB", "GRBW") and frame.finding(Code.WORD_SIZE, Code.PARTIAL_WORD):
        bits = sent_word_bits([meant.words], frame.bits - frame.header_bits, frame.layout.bits)
        if bits in (24, 32):
            meant.order = WORD_KINDS[bits].usual_order
    return meant
