"""Doubts about a name that covers several parts: what only some of those parts accept."""

from ..datasheet import ERROR, USUAL_PERIOD_NS, Limits, Timing, judge_pulse
from ..datasheet.chips import SKEW_NS
from ..datasheet.codes import Code, Where
from ..datasheet.parts import names_of
from ..events import frame_finding
from ..units import format_ns
from ..wording import Message, Text
from .kinds import Kind
from .places import Repair
from .repairs.timing import clock_repair, plain_clock_factor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, Iterator, List, Tuple

    from ..datasheet import Chip
    from ..events import Finding, Frame
    from ..frames import LineRecord
    from .evidence import Evidence

_MAX_TIMINGS = 16

_RESET = "a rest of {rest:ns} is under the reset of {parts}", "such a strip may show nothing new"
_UNDER_EVERY_RESET = (
    "a rest of {rest:ns} is under the {needed:ns} that every sheet asks for",
    "the parts that were measured latch sooner, but yours may not",
)
_TIMING = "highs of {highs} are outside the limits of {parts}", "such a strip may {harm}"
_OTHERWISE = (
    "The signal is fine as it is for some versions: if yours is one, check with "
    "{option:chip={names}}."
)


class Doubts:
    """Takes the frames that have LEDs and no error."""

    def __init__(self, line: "LineRecord") -> None:
        self._line = line
        self._timebase, self._chip = line.timebase, line.options.chip
        self._error_ns = max(SKEW_NS, line.timebase.resolution_ns)
        # If the user has set the reset time, the parts' own reset times no longer count.
        resets = [part.reset_us for part in self._chip.parts]
        is_own = line.options.reset_us == self._chip.reset_us
        self._safe_rest_ns = 1000 * max(resets) if resets and is_own else 0
        self._limits = {part: Limits(line.timebase, part) for part in self._chip.parts}
        self._codes_by_timing = {}  # type: Dict[Timing, str]
        # By code: the first frame, how many frames, and the shortest rest or the latest timing.
        self._seen = {}  # type: Dict[str, Tuple[Frame, int, Any]]

    @property
    def codes(self) -> "List[str]":
        return sorted(self._seen)

    def add(self, evidence: "Evidence") -> None:
        frame, before = evidence.frame, evidence.sound_before
        timing = _sent_timing(frame)
        code = self._timing_code(timing)
        if code:
            first, count, _ = self._seen.get(code, (frame, 0, None))
            self._seen[code] = first, count + 1, timing
        rest = 1e9 * (evidence.rest or 1)
        if rest < self._safe_rest_ns and before and before.number + 1 == frame.number:
            # The last bit of the frame before is drawn with the usual period.
            rest += max(0, USUAL_PERIOD_NS - self._timebase.ns(before.record.last_high))
            if self._rejecting_rest(rest):
                first, count, shortest = self._seen.get(Code.PART_RESET, (frame, 0, rest))
                self._seen[Code.PART_RESET] = first, count + 1, min(shortest, rest)

    def found(self) -> "Iterator[Tuple[Finding, Repair, int]]":
        """Each doubt, with the repair that would end it, and how many frames have it."""
        for code, (frame, count, value) in sorted(self._seen.items()):
            message, repair = (self._of_rest if code == Code.PART_RESET else self._of_timing)(value)
            yield frame_finding(code, message, frame), repair, count

    def _timing_code(self, timing: Timing) -> str:
        """The doubt about these highs, if there is one. Most frames have the same highs."""
        if timing not in self._codes_by_timing:
            code = Code.PART_TIMING if self._accepting(timing) else Code.NO_PART_FITS
            if len(self._codes_by_timing) > _MAX_TIMINGS:
                self._codes_by_timing.clear()
            self._codes_by_timing[timing] = code if self._rejecting_highs(timing) else ""
        return self._codes_by_timing[timing]

    def _of_rest(self, rest: float) -> "Tuple[Message, Repair]":
        parts = self._rejecting_rest(rest)
        figures = self._figures(parts, [part for part in self._chip.parts if part not in parts])
        figures["needed"] = 1000 * min(part.reset_us for part in parts)
        words = _UNDER_EVERY_RESET if len(parts) == len(self._chip.parts) else _RESET
        message = Message.of(*words, rest=rest, parts=figures["parts"], needed=figures["needed"])
        return message, Repair(Kind.PART_RESET, None, 1, Where.BETWEEN_FRAMES, rest, (), figures)

    def _of_timing(self, timing: Timing) -> "Tuple[Message, Repair]":
        chip, accepting = self._chip, self._accepting(timing)
        figures = self._figures(self._rejecting_highs(timing) if accepting else [], accepting)
        old = Timing(
            timing.t0h if self._rejecting_highs(Timing(timing.t0h, None, None)) else None,
            timing.t1h if self._rejecting_highs(Timing(None, timing.t1h, None)) else None,
            None,
        )
        # No timing suits both speeds of a chip that has two.
        suits_all = all(chip.ideal_timing.has_highs_within(part.highs_ns) for part in chip.parts)
        wanted = chip.mended_timing(timing) if suits_all else chip.ideal_timing
        changes = (
            new if new != sent or not suits_all else None for sent, new in zip(timing, wanted)
        )
        figures.update(measured=old, wanted=Timing(*changes))
        versions = "some versions of this chip" if accepting else chip.part
        figures["suited"] = "every version of this chip" if suits_all else "those at 800 kHz"
        effect = "show wrong colours" if old.t0h else "read each 1 as a 0, and stay dark"
        highs = " and ".join(format_ns(high) for high in old if high)
        message = Message.of(*_TIMING, highs=highs, parts=versions, harm=effect)
        factor = plain_clock_factor(timing)
        if factor and suits_all:
            return message, clock_repair(timing, factor, self._line)
        return message, Repair(Kind.PART_TIMING, None, figures=figures)

    def _figures(self, rejecting: "List[Chip]", accepting: "List[Chip]") -> "Dict[str, Any]":
        fitting = list(filter(self._passes_plainly, accepting))
        flag = Text(_OTHERWISE, names=" or ".join(part.exact_name for part in fitting))
        parts = names_of(rejecting) if accepting else self._chip.part
        return {"parts": parts, "otherwise": flag if 0 < len(fitting) <= 2 else ""}

    def _passes_plainly(self, part: "Chip") -> bool:
        """Whether the check would find nothing at all under this part's name."""
        record = self._line.led_record
        has_word = not part.layout or part.layout.bits == self._line.layout.bits
        keeps_limits = not record or part.mended_timing(record.timing) == record.timing
        _, _, rest = self._seen.get(Code.PART_RESET, (None, 0, None))
        return has_word and keeps_limits and not (rest and part in self._rejecting_rest(rest))

    def _rejecting_rest(self, rest_ns: float) -> "List[Chip]":
        ticks = round(self._timebase.ticks(rest_ns))
        return [part for part in self._chip.parts if ticks < self._limits[part].reset]

    def _rejecting_highs(self, timing: Timing) -> "List[Chip]":
        """Highs that common drivers send work in practice, so only the others are judged."""
        accepting = self._accepting(timing.uncommon_highs(self._error_ns))
        return [part for part in self._chip.parts if part not in accepting]

    def _accepting(self, timing: Timing) -> "List[Chip]":
        """The parts for which these highs are no error."""
        highs = [(bit, self._timebase.ticks(ns)) for bit, ns in enumerate(timing[:2]) if ns]

        def accepts(part: "Chip") -> bool:
            broken = (
                each for bit, high in highs for each in judge_pulse(self._limits[part], bit, high)
            )
            return all(rule.severity != ERROR for rule, _ in broken)

        return list(filter(accepts, self._chip.parts))


def _sent_timing(frame: "Frame") -> Timing:
    """The driver's usual timing, without a bit that this frame does not have."""
    has_zeros, has_ones = frame.data.strip(b"\xff"), frame.data.strip(b"\0")
    if has_zeros and has_ones:
        return frame.pace_ns
    t0h, t1h, period = frame.pace_ns
    return Timing(t0h if has_zeros else None, t1h if has_ones else None, period)
