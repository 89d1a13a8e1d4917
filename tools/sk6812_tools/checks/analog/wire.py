"""Adds what a line's voltages show to the verdict on its edges."""

from collections.abc import Iterator

from sk6812 import NOTE, Diagnosis, Finding, Options, plural
from sk6812.datasheet.codes import Code
from sk6812.verdict import Verdict

from ...readers.base import Channel
from ...readers.trace import Trace
from ..bit_log import BitLog
from ..levels import Input, Seen
from .findings import judge_shape
from .measurement import Measurement
from .repairs import is_about_lost_pulses, wire_repair
from .swing import judge_ground, judge_swing, judge_undriven

# A screen shows the wire from this many bits on. With more than the makers' 1,024 LEDs, it is a
# recording that should have held a reset.
_SCREEN_BITS = range(3, 1024 * 24)
# What a screen cannot be expected to show.
_OF_LENGTH = (Code.NO_DATA, Code.NO_LATCH)
_UNREADABLE = (Code.AMBIGUOUS, Code.INVERTED, Code.STUCK_HIGH, Code.NO_DATA)


class Wire:
    """Of a finished line. `measurement` is None unless it is a trace that carries bits."""

    def __init__(
        self, channel: Channel, bits: BitLog, options: Options, din: Input, diagnosis: Diagnosis
    ) -> None:
        self._channel, self._bits, self._din, self._diagnosis = channel, bits, din, diagnosis
        self.measurement = Measurement.of(channel, bits, options, din)
        self.is_dead = False

    def judge(self, verdict: Verdict) -> Verdict:
        trace, bits = self._channel.trace, self._bits
        if trace and not bits.has_whole_frame and len(bits) in _SCREEN_BITS:
            verdict = verdict.with_causes(lambda f: None if f.code in _OF_LENGTH else f)
            if not self._diagnosis.is_other_signal:
                verdict.add(self._screen_note())
        resolution_ns = self._channel.timebase.resolution_ns
        dead = floating = None
        if trace:
            faults = verdict.faults
            dead = self._why_dead(trace, {fault.code for fault in faults})
            if not dead and any(is_about_lost_pulses(fault.first) for fault in faults):
                floating = judge_ground(trace, resolution_ns, self._din)
        if dead:
            # Whatever was sliced from such a trace means nothing.
            verdict, self.measurement, self.is_dead = Verdict(resolution_ns), None, True
        elif floating:
            # No one level slices such a trace, so its edges cannot be timed either.
            repair, self.measurement = floating.repair, None
            verdict = verdict.with_causes(
                lambda f: self._explained(Seen(f, repair if is_about_lost_pulses(f) else None))
            )
        elif line := self.measurement:
            verdict = verdict.with_causes(lambda f: self._explained(Seen(f, wire_repair(line, f))))
        whole_trace = dead or floating
        for seen in [
            *([whole_trace] if whole_trace else self._of_volts()),
            *self._din.judge_supply(),
        ]:
            verdict.add(self._explained(seen))
        return verdict

    def _why_dead(self, trace: Trace, codes: set[str]) -> Seen | None:
        """For a trace that carries no bits at all. `codes` are the decoder's findings."""
        resolution_ns = self._channel.timebase.resolution_ns
        dead = judge_swing(trace, resolution_ns, self._din, codes.isdisjoint(_UNREADABLE))
        if dead or self._diagnosis.history.led_record:
            return dead
        has_pulses = len(self._bits) > 0 or Code.NO_DATA not in codes
        return judge_undriven(trace, has_pulses, self.measurement)

    def _of_volts(self) -> Iterator[Seen]:
        low, high = self._channel.low_volts, self._channel.high_volts
        if self.measurement:
            yield from judge_shape(self.measurement)
        elif low is not None and high is not None:
            yield from self._din.judge_low(low)
            yield from self._din.judge_high(high)

    def _explained(self, seen: Seen) -> Finding:
        finding, repair = seen
        return self._diagnosis.with_repair(finding, repair) if repair else finding

    def _screen_note(self) -> Finding:
        values = set(self._bits.values.tolist())
        count = plural(len(self._bits), "bit")
        alike = f", all of them {min(values)}s," if len(values) == 1 else ""
        message = (
            f"the trace has {count}{alike} and no whole frame, so their widths, levels and edges "
            "were checked, but not the colours or the length"
        )
        return Finding(Code.ONE_SCREEN, NOTE, message, None, None, 0.0, 0, 0)
