"""Compares two points of a strip: each LED between them keeps a word and sends the rest on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from operator import sub

from sk6812 import (
    ERROR,
    GRB,
    GRBW,
    MAX_DELAY_NS,
    RULES,
    Bits,
    Finding,
    Frame,
    Options,
    Timebase,
    format_ns,
    pack_bits,
    plural,
    verdict,
)
from sk6812.datasheet.codes import Code
from sk6812.events import frame_finding
from sk6812.verdict import Fault, Headline, Story, headline_of
from sk6812.wording import Message

from ..checks.result import Verdict, verdict_of
from ..lines.line import BatchSession, Line

_CURES = {
    Code.CHAIN_SILENT: "Move the second probe towards the first until data appears: "
    "the next LED is dead.",
    Code.CHAIN_MISMATCH: "Halve the distance between the probes to find the LED, "
    "and check its supply.",
    Code.CHAIN_DELAY: "Check the supply at these LEDs, and the length of the wires between them.",
    Code.AMBIGUOUS: "Record from before a frame begins until after it ends.",
}


@dataclass(frozen=True)
class ChainResult:
    """`consumed` is the number of LEDs between the probes, `delay_ns` the longest delay."""

    consumed: int | None
    delay_ns: float | None
    frames: int
    findings: list[Finding]
    faults: list[Fault]
    stories: list[Story]
    damaged: bool

    @property
    def headline(self) -> Headline:
        return headline_of(self.stories, is_damaged=self.damaged)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.headline)


@dataclass
class _Sent:
    """A frame with its bits, and the time of each bit's rise in seconds."""

    frame: Frame
    values: bytes
    rises: list[float]

    @property
    def word(self) -> int:
        return self.frame.layout.bits


def compare_chain(din: Line, dout: Line, options: Options) -> ChainResult:
    chain = _Chain(max(din.timebase, dout.timebase, key=lambda base: base.resolution_ns))
    at_din, at_dout = BatchSession(din.timebase, options), BatchSession(dout.timebase, options)
    inputs, outputs = _frames(din, at_din), _frames(dout, at_dout)
    sent, passed = next(inputs, None), next(outputs, None)
    while sent:
        following = next(inputs, None)
        answers, answered = [], 0
        while passed and (following is None or _comes_before(passed, following)):
            # More than was sent is a mismatch already, and DOUT may go on after DIN has stopped.
            if passed.frame.end > sent.frame.start and answered <= len(sent.values):
                answers.append(passed)
                answered += len(passed.values)
            passed = next(outputs, None)
        chain.add(sent, answers)
        sent = following
    # Nothing can be compared with an unreadable DIN. A DOUT without data is the fault itself.
    for finding in at_din.diagnosis.verdict().findings:
        if RULES[finding.code].unreadable and finding.severity == ERROR:
            chain.log.add(finding)
    for finding in at_dout.diagnosis.verdict().findings:
        if finding.code == Code.AMBIGUOUS:
            chain.log.add(finding)
    return chain.finish(damaged=bool(din.damage or dout.damage))


def _comes_before(passed: _Sent, following: _Sent) -> bool:
    """A long chain's delay lets DOUT end after the next frame starts. Swapped probes do not."""
    is_as_long = len(passed.values) >= len(following.values)
    return (passed.frame.end if is_as_long else passed.frame.start) <= following.frame.start


def _frames(line: Line, session: BatchSession) -> Iterator[_Sent]:
    values, rises = bytearray(), list[float]()
    for event in line.events(session):
        if isinstance(event, Bits):
            values += event.values
            rises += map(line.timebase.seconds, event.bounds[:-1])
        elif isinstance(event, Frame):
            if values:
                yield _Sent(event, bytes(values), rises)
            values, rises = bytearray(), []


def _probing_mistake(sent: _Sent, values: bytes, first_rise: float) -> Finding | None:
    """Takes the bits that came out at DOUT."""
    if len(values) > len(sent.values) and first_rise < sent.rises[0]:
        message = Message("DOUT starts before DIN and carries more", "swap the two probes")
        cure = "Exchange the names after --din and --dout."
    elif values == sent.values and abs(first_rise - sent.rises[0]) * 1e9 < MAX_DELAY_NS:
        fact = "DOUT carries all that DIN does, at the same time"
        message = Message(fact, "both probes are on one wire")
        cure = "Move the second probe behind at least one LED."
    else:
        return None
    return frame_finding(Code.CHAIN_MISMATCH, message, sent.frame, 0, cure=cure)


class _Chain:
    def __init__(self, timebase: Timebase) -> None:
        self.log = verdict.Verdict(timebase.resolution_ns)
        self._timebase = timebase
        self._consumed: Counter[int] = Counter()
        # By the LEDs that seemed to be between the probes: the first whole frame that showed it.
        self._first_frames: dict[int, Frame] = {}
        self._delay_ns: float | None = None
        self._frames = 0
        self._order: str | None = None
        # Frames that nothing answered, by length: only a later answer tells if that is a fault.
        self._unanswered: dict[int, tuple[Frame, int]] = {}
        self._unaligned: Frame | None = None

    def add(self, sent: _Sent, answers: list[_Sent]) -> None:
        frame = sent.frame
        if not frame.leds:
            return
        self._frames += 1
        if not answers:
            if frame.whole or not self._consumed:
                first, count = self._unanswered.get(frame.leds, (frame, 0))
                self._unanswered[frame.leds] = first, count + 1
            return
        values = b"".join(answer.values for answer in answers)
        rises = [rise for answer in answers for rise in answer.rises]
        if mistake := _probing_mistake(sent, values, rises[0]):
            self._report(mistake)
            return
        if frame.whole and answers[-1].frame.whole:
            self._learn_word_size(frame, len(sent.values) - len(values))
        if self._order and frame.order_source != "given":
            frame.order = self._order
        # The capture can end while DOUT is still sending a frame that is whole at DIN.
        cut = {finding.code for finding in frame.findings + answers[-1].frame.findings}
        skip = self._kept_bits(sent, values, rises[0], cut)
        if skip is None:
            self._unaligned = self._unaligned or frame
            return
        consumed = skip // sent.word
        self._consumed[consumed] += 1
        if not cut & {Code.CUT_START, Code.CUT_END}:
            self._first_frames.setdefault(consumed, frame)
        wanted = sent.values[skip : skip + len(values) if Code.CUT_END in cut else None]
        if wanted != values:
            self._report_mismatch(sent, skip, values)
        if len(wanted) == len(values):
            self._judge_delay(frame, consumed, max(map(sub, rises, sent.rises[skip:])) * 1e9)

    def finish(self, damaged: bool) -> ChainResult:
        # Where counts are as common, an LED has more likely swallowed words than made them.
        consumed = max(sorted(self._consumed), key=self._consumed.__getitem__, default=None)
        for other, frame in self._first_frames.items():
            if other != consumed:
                message = Message(
                    f"{plural(other, 'word')} stayed between the probes, where {consumed} is usual",
                    "an LED there swallows or adds words, and later colours shift",
                )
                count = self._consumed[other]
                self._report(frame_finding(Code.CHAIN_MISMATCH, message, frame, consumed, count))
        silent = [entry for leds, entry in self._unanswered.items() if leds > (consumed or 0)]
        if silent:
            frame, count = silent[0][0], sum(count for _, count in silent)
            more = "" if consumed else f", or there are {frame.leds} or more of them"
            frames, leds = plural(count, "frame"), plural(frame.leds, "LED")
            message = Message(
                f"DOUT is silent for {frames} of {leds} at DIN",
                f"an LED between the probes is dead or unpowered{more}",
            )
            self._report(frame_finding(Code.CHAIN_SILENT, message, frame, consumed, count))
        elif consumed is None and self._unaligned:
            message = Message(
                "every frame is cut, so DOUT cannot be matched to DIN", "record a whole one"
            )
            self._report(frame_finding(Code.AMBIGUOUS, message, self._unaligned, None))
        log = self.log
        return ChainResult(
            consumed, self._delay_ns, self._frames, log.findings, log.faults, log.stories, damaged
        )

    def _learn_word_size(self, frame: Frame, kept_bits: int) -> None:
        """LEDs keep whole words, which tells RGB from RGBW where the frame's length fits both."""
        fitting = [o for o in (GRB, GRBW) if kept_bits % o.bits == frame.bits % o.bits == 0]
        if len(fitting) == 1 and not self._order:
            self._order = fitting[0].name

    def _report(self, finding: Finding) -> None:
        """A finding without a cure of its own gets the usual one for its code."""
        self.log.add(finding.with_cause(None, finding.cure or _CURES[finding.code]))

    def _kept_bits(
        self, sent: _Sent, values: bytes, first_rise: float, cut: set[str]
    ) -> int | None:
        """How many of the frame's first bits did not come out."""
        word = sent.word
        if Code.CUT_START in cut and (len(sent.values) % word or first_rise < sent.rises[0] + 5e-6):
            return None
        by_length = len(sent.values) - len(values)
        # No bit comes out before it went in, which bounds the count where lengths cannot.
        arrived = sum(
            rise <= first_rise + self._timebase.resolution_ns / 1e9 for rise in sent.rises
        )
        by_time = max(0, arrived - 1) // word * word
        if Code.CUT_END not in cut and by_length % word == 0 and 0 <= by_length <= by_time:
            return by_length
        fitting = (
            s for s in range(by_time, -1, -word) if sent.values.startswith(values[: 2 * word], s)
        )
        return next(fitting, by_time)

    def _report_mismatch(self, sent: _Sent, skip: int, values: bytes) -> None:
        wanted, word, layout = sent.values[skip:], sent.word, sent.frame.layout
        differing = (
            i for i, pair in enumerate(zip(wanted, values, strict=False)) if pair[0] != pair[1]
        )
        start = next(differing, min(len(wanted), len(values))) // word * word
        went_in, came_out = (
            "".join(layout.hex_colours(pack_bits(bits[start : start + word]))) or "no whole word"
            for bits in (wanted, values)
        )
        led = (skip + start) // word
        message = Message(
            f"LED {led} is {went_in} at DIN and {came_out} at DOUT",
            "an LED between the probes corrupts the data, and later ones show wrong colours",
        )
        self._report(frame_finding(Code.CHAIN_MISMATCH, message, sent.frame, led))

    def _judge_delay(self, frame: Frame, consumed: int, delay_ns: float) -> None:
        self._delay_ns = max(self._delay_ns or 0, delay_ns)
        limit_ns = MAX_DELAY_NS * max(1, consumed)
        if round(self._timebase.ticks(delay_ns)) >= self._timebase.surely_over(limit_ns):
            message = Message(
                f"bits take {format_ns(delay_ns)} through {plural(consumed, 'LED')}, the makers "
                f"allow {format_ns(limit_ns)} ({MAX_DELAY_NS} ns per LED)",
                "one may be failing",
            )
            self._report(
                frame_finding(Code.CHAIN_DELAY, message, frame, consumed, worst_ns=delay_ns)
            )
