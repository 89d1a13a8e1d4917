"""Judges what a line has besides a frame's bits: spikes, highs that are no bits, and its level."""

from bisect import bisect_right

from ..bits import OddPulse
from ..bits.signal_check import is_led_data_either_way_up
from ..datasheet import AUTO, OUTLIER
from ..datasheet.codes import Cause, Code
from ..pulses import CAPTURE_END, PolarityCheck
from ..raw_findings import merged, of_frame, of_pulses
from ..wording import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional

    from ..bits import SlicedFrame
    from ..options import Options
    from ..pulses.glitch_filter import Burst
    from ..raw_findings import RawFinding, Span
    from ..timebase import Timebase
    from .builder import FrameBuilder

_SAMPLE_PULSES = 256


class LineChecks:
    """Collects the spikes, stuck highs and signs of inversion in the frame that is being decoded.

    `closing_high` is a stuck high that no pulse follows.
    """

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._options = options
        self._polarity = PolarityCheck(timebase, options)
        self.start_frame()

    def start_frame(self) -> None:
        self.findings = []  # type: List[RawFinding]
        self.closing_high = None  # type: Optional[OddPulse]
        self.last_high = 0
        self._polarity.start_frame()

    def add_pulses(self, highs: "List[int]", lows: "List[int]") -> None:
        self._polarity.add(highs, lows)
        self.last_high = highs[-1]

    def add_glitches(self, bursts: "List[Burst]", bounds: "List[int]", first_bit: int) -> None:
        """Bit `first_bit + i` lasts from `bounds[i]` to the next. Earlier glitches get no place."""
        found = []
        for burst in bursts:
            index = bisect_right(bounds, burst.start, 0, len(bounds) - 1) - 1
            bit = first_bit + max(0, index)
            found.append(burst.finding(bit)._replace(places=[bit] if index >= 0 else []))
        self.findings = merged(self.findings + found)

    def add_closing_high(self, span: "Span", bit: int) -> None:
        self.last_high = width = span[1] - span[0]
        self.closing_high = OddPulse(span[0], bit, 1, OUTLIER, width, 0)
        self.findings.append(of_pulses(Code.STUCK_HIGH, width, 1, bit, span, [bit]))

    def lone_pulse(self, frame: "FrameBuilder", is_outermost: bool) -> "List[RawFinding]":
        """The finding for one pulse that is no frame: a spike, or a pin that floats.

        `is_outermost` says that no frame comes before it, or that the capture ends in it.
        """
        if frame.bits + bool(self.closing_high) != 1 or frame.cut or frame.continued:
            return []
        if self._timebase.resolution_ns > AUTO.t0h_ns[1]:
            # It may be all that the samples have caught of a frame.
            return []
        high = self.last_high
        span = frame.start, frame.start + high
        if self._timebase.ns(high) < AUTO.t0h_ns[0]:
            words = "a spike of {width:ns} on the idle line", "an LED that sees it may flicker"
            message = Message.of(*words, width=self._timebase.ns(high))
            return [of_frame(Code.GLITCH, message, 0, span)]
        return [of_pulses(Code.STRAY_PULSE, high, 1, 0, span)] if is_outermost else []

    def unreadable(
        self, sliced: "SlicedFrame", span: "Span", ending: str, never_rests: bool, rests_high: bool
    ) -> "Optional[RawFinding]":
        """The finding for a frame that is no LED data, or that is on a line that rests high."""
        if ending == CAPTURE_END and _has_stuck_high(self.findings + sliced.findings):
            # A capture too short for a whole rest may still show the start of one.
            rests_high = rests_high or self._polarity.cause() == Cause.INVERTED
        other_signal = sliced.confidence.other_signal(span, never_rests, rests_high)
        return other_signal or (self._polarity.finding(span) if rests_high else None)

    def is_led_data_either_way_up(self) -> bool:
        highs, lows = self._polarity.first_pulses(_SAMPLE_PULSES)
        return is_led_data_either_way_up(highs, lows, self._timebase, self._options)


def _has_stuck_high(findings: "List[RawFinding]") -> bool:
    return any(found.code == Code.STUCK_HIGH for found in findings)


def silent_end(timebase: "Timebase", span: "Span") -> "RawFinding":
    words = "the frames stop at {time:.6f} s, and none comes in the last {silence:ns}"
    figures = {"time": timebase.seconds(span[0]), "silence": timebase.ns(span[1] - span[0])}
    return of_frame(Code.SILENT_END, Message.of(words, "", **figures), None, span)


def no_data_message(level: "Optional[str]", is_simulated: bool) -> Message:
    """`level` is the one at which the line stays, unless it has some pulses."""
    if not level:
        return Message("the capture holds less than one LED of data", "record for longer")
    if level not in ("high", "low"):
        words = "no LED data, the line is x or z throughout"
        return Message(words, "check that the design drives it")
    source = " and the design" if is_simulated else ", the probe and the firmware"
    return Message("no LED data, the line stays " + level, "check the channel" + source)
