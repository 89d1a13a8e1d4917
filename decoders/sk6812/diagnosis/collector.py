"""Follows a line's events, and can say at any time what is wrong with it, and why."""

from collections import Counter, OrderedDict, deque

from ..datasheet import ERROR, RULES
from ..datasheet.codes import Cause, Code
from ..datasheet.rules import CLOCKS
from ..events import Finding, Frame, frame_finding
from ..frames import LineRecord
from ..frames.pieces import MAX_PIECES
from ..pulses import Arithmetic
from ..verdict.blips import BlipFinder
from ..verdict.intervals import IntervalMeter, Spacing
from ..verdict.stories import (
    MAX_KEPT_FINDINGS,
    Story,
    Verdict,
    is_stock,
    is_visible,
    rank_of,
    visible_stories,
)
from ..wording import Message, Text
from .causes import Explanation, general_advice
from .doubts import Doubts
from .evidence import Evidence
from .kinds import Kind
from .location import place_of
from .places import Places, Repair
from .repairs.stalls import looping
from .search import Step, alike_codes, search, step_for
from .update import update_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Dict, Hashable, Iterable, List, Mapping, Optional  # noqa: F401

    from ..events import Event
    from ..options import Options
    from ..timebase import Timebase

# A bad frame is compared with a sound one that is no further away than this.
_NEIGHBOURS = 8
_UNSOUND = (Code.PARTIAL_WORD, Code.AMBIGUOUS, Code.INVERTED)
# With these, some frames are pieces or stray pulses, and say nothing of an animation's pace.
_NO_ANIMATION = (Code.EARLY_LATCH, Code.SPLIT_UPDATE, Code.PARTIAL_WORD, Code.AMBIGUOUS)
_NO_LED_DATA, _MORE_SAMPLES = Repair(Kind.NOT_LED_DATA, None), Repair(Kind.SAMPLE_RATE, None)
_NO_BITS = Message("the highs are far too long or too uneven for bits", "this is not LED data")
_NO_LATCH = "no reset was seen in {time:ns} of bits", "the strip shows nothing new until one comes"
_NO_FAULT = (Code.ORDER_ASSUMED, Code.CUT_START, Code.CUT_END)


class Diagnosis:
    """Takes the events of a StripDecoder, in order. Its memory is bounded.

    `settings` has, by cause, a sentence that ends the cure, such as where a driver's setting is.
    `bad_frames` counts the frames with an error, and `first_bad` is the first of them.
    """

    def __init__(
        self,
        timebase: "Timebase",
        options: "Options",
        settings: "Optional[Mapping[str, str]]" = None,
        arithmetic: "Optional[Arithmetic]" = None,
    ) -> None:
        # The first frame brings the decoder's record of the line, which then replaces this one.
        self._line = LineRecord(timebase, options)
        self._places, self._doubts = Places(), Doubts(self._line)
        self._has_latched = False
        self._settings = settings or {}
        self._blips, self._intervals = BlipFinder(arithmetic or Arithmetic()), IntervalMeter()
        self.frames = self.bad_frames = self._updates = 0
        self.first_bad = None  # type: Optional[Frame]
        # By number: frames that later ones may still shed light on, and older ones that are among
        # the first of a code. Both are explained anew for each verdict. The rest are summed up.
        self._recent = OrderedDict()  # type: OrderedDict[int, Evidence]
        self._kept = OrderedDict()  # type: OrderedDict[int, Evidence]
        self._kept_codes = Counter()  # type: Counter[str]
        self._summed_up = Verdict(timebase.resolution_ns)
        # Frames whose repairs are not yet among the places, and those that wait for a sound one.
        self._changed = {}  # type: Dict[int, Evidence]
        self._unmatched = deque(maxlen=_NEIGHBOURS)  # type: Deque[Evidence]
        self._last = self._last_sound = None  # type: Optional[Evidence]
        self._steps_by_timing = {}  # type: Dict[Hashable, List[Step]]

    @property
    def history(self) -> LineRecord:
        return self._line

    @property
    def usual_frame(self) -> "Optional[Frame]":
        """The latest whole frame of the usual length."""
        return self._line.usual_frame

    @property
    def spacing(self) -> "Optional[Spacing]":
        """None if so many frames are pieces that the usual interval may be a stall's."""
        return self._intervals.spacing if 4 * self._updates > 3 * self.frames else None

    @property
    def frames_per_second(self) -> "Optional[float]":
        """The mean rate. If some frames are only pieces, the usual interval gives it instead."""
        spacing, mean = self.spacing, self._intervals.mean
        if not spacing or not mean:
            return None
        return 1 / (mean if self._updates == self.frames else float(spacing.usual))

    @property
    def is_other_signal(self) -> bool:
        """Whether the line is no LED data at all."""
        return self._line.signal.is_other_signal

    @property
    def doubts_so_far(self) -> object:
        """It changes whenever the verdict may do so without a finding on any frame."""
        return bool(self._blips.findings), self._doubts.codes, self.is_other_signal

    def add(self, event: "Event") -> "Optional[Evidence]":
        """For a frame, returns what `explain` takes, now or later."""
        if isinstance(event, Frame):
            return self._add_frame(event)
        if isinstance(event, Finding):
            self._add_finding(event)
        return None

    def explain(self, evidence: Evidence) -> Frame:
        """The frame with any late findings, and the causes that the frames so far show."""
        frame = evidence.frame
        if not frame.findings:
            return frame
        self._choose_repairs([evidence])
        return frame.with_findings([self._explained(f, evidence) for f in frame.findings])

    def faults_of(self, evidence: Evidence) -> "List[Story]":
        """What can show on the strip in this frame's update, ranked as in the verdict."""
        pieces = evidence.update
        if not any(piece.frame.findings for piece in pieces):
            return []
        self._choose_repairs([evidence])
        verdict = Verdict(self._line.timebase.resolution_ns)
        for piece in pieces:
            self._sum_up(piece, verdict)
        # A good frame after a short one has `length-change` too, but needs no repair of its own.
        return [s for s in visible_stories(verdict.stories) if pieces[0].steps or not s.cause]

    def verdict(self, unbounded: "Iterable[str]" = ()) -> Verdict:
        """By all that the line has shown. The caller may add findings of its own."""
        signal, resolution_ns = self._line.signal, self._line.timebase.resolution_ns
        if signal.first_foreign and signal.is_other_signal:
            # Its bursts are no frames, so there is no total to count them against.
            verdict = Verdict(resolution_ns, unbounded)
            first = signal.first_foreign.finding(Code.AMBIGUOUS)
            if not first or first.cause != Cause.NOT_LED_DATA:
                first = frame_finding(Code.AMBIGUOUS, _NO_BITS, signal.first_foreign)
            verdict.add(self.with_repair(first, _NO_LED_DATA))
            return verdict
        verdict = Verdict(resolution_ns, unbounded, self.frames, self._updates)
        recent = [evidence for evidence in self._recent.values() if evidence.frame.findings]
        self._choose_repairs(list(self._kept.values()) + recent)
        for evidence in self._kept.values():
            self._sum_up(evidence, verdict)
        verdict.add_verdict(self._summed_up)
        for evidence in recent:
            self._sum_up(evidence, verdict)
        self._add_doubts(verdict)
        return verdict

    def can_show(self, finding: Finding) -> bool:
        """Whether the strip may look wrong because of this explained finding."""
        return is_visible(finding) and not is_stock(finding, self._line.timebase.resolution_ns)

    def with_repair(self, finding: Finding, repair: Repair) -> Finding:
        explanation = Explanation(
            self._places.placed(repair, self._line.length.updates), self._line
        )
        finding = finding.with_cause(
            explanation.cause, explanation.cure, explanation.brief, explanation
        )
        if finding.code == Code.AMBIGUOUS and explanation.cause in CLOCKS:
            # The decoder took it for another signal, and its message goes on to say so.
            finding.statement = Message(finding.statement.fact)
        return self.with_setting(finding)

    def with_setting(self, finding: Finding) -> Finding:
        setting = self._settings.get(finding.cause or "")
        if not setting:
            return finding
        cure = Text.joined([finding.advice, setting])
        return finding.with_cause(finding.cause, cure, finding.brief_advice, finding.explanation)

    def _add_doubts(self, verdict: Verdict) -> None:
        """Those that only the capture as a whole shows."""
        faults, last = verdict.faults, self._last
        is_animation = not any(fault.code in _NO_ANIMATION for fault in faults)
        for finding in self._blips.findings + (
            self._intervals.late_frames() if is_animation else []
        ):
            verdict.add(finding)
        causes = {story.cause for story in verdict.stories if story.can_show}
        if causes.intersection(CLOCKS):
            causes.add(Cause.DRIVER_TIMING)
        for finding, repair, frames in self._doubts.found():
            finding = self.with_repair(finding, repair)
            if finding.cause not in causes and (is_animation or finding.code != Code.PART_RESET):
                verdict.add(finding, frames=frames)
        if (
            last
            and not self._has_latched
            and not self.bad_frames
            and last.frame.leds
            and Cause.SHORT_RESET not in causes
        ):
            verdict.add(self._no_latch(last.frame))

    def _no_latch(self, frame: Frame) -> Finding:
        message = Message.of(*_NO_LATCH, time=1e9 * (frame.end - frame.start))
        finding, repair = frame_finding(Code.NO_LATCH, message, frame), looping(frame)
        return self.with_repair(finding, repair) if repair else self._without_cause(finding)

    def _add_frame(self, frame: Frame) -> Evidence:
        if frame.line and not self.frames:
            self._line, self._doubts = frame.line, Doubts(frame.line)
        last, sound = self._last, self._last_sound
        evidence = Evidence(self._line, frame, frame.start - last.frame.end if last else None)
        evidence.sound_before = sound.frame if sound else None
        if last:
            last.following = frame
        self._last = self._recent[frame.number] = evidence
        self.frames, self._updates = self.frames + 1, self._updates + 1
        leds = frame.leds
        if leds:
            self._blips.add(frame)
            self._intervals.add(frame)
            if not frame.has_error:
                self._doubts.add(evidence)
        self._has_latched = self._has_latched or frame.whole or not frame.finding(Code.CUT_END)
        if frame.whole and leds and not frame.finding(*_UNSOUND):
            self._last_sound = evidence
            while self._unmatched:
                self._unmatched.pop().sound_after = frame
        if frame.findings:
            self._add_faulty(evidence, sound)
        if len(self._recent) > MAX_PIECES:
            oldest = self._recent.popitem(last=False)[1]
            if oldest.frame.findings:
                self._retire(oldest)
        return evidence

    def _add_faulty(self, evidence: Evidence, sound_before: "Optional[Evidence]") -> None:
        frame = evidence.frame
        self._changed[frame.number] = evidence
        self._unmatched.append(evidence)
        if frame.finding(Code.LENGTH_CHANGE):
            evidence.compared_with = sound_before
        self._join(frame.finding(Code.EARLY_LATCH, Code.SPLIT_UPDATE))
        if frame.has_error:
            self._count_bad(frame)

    def _add_finding(self, finding: Finding) -> None:
        """One that has no frame, or that only later frames have shown."""
        evidence = self._evidence_of(finding.frame)
        if not evidence:
            self._summed_up.add(self._without_cause(finding))
            return
        if finding.severity == ERROR and not evidence.frame.has_error:
            self._count_bad(evidence.frame)
        evidence.frame = evidence.frame.with_findings(evidence.frame.findings + [finding])
        self._changed[evidence.frame.number] = evidence
        self._join(finding if finding.code in (Code.EARLY_LATCH, Code.SPLIT_UPDATE) else None)

    def _evidence_of(self, number: "Optional[int]") -> "Optional[Evidence]":
        return None if number is None else self._recent.get(number) or self._kept.get(number)

    def _join(self, latch: "Optional[Finding]") -> None:
        """The finding is on an update's last piece, and counts the pauses between the pieces."""
        if latch and latch.frame is not None:
            numbers = range(latch.frame - latch.count, latch.frame + 1)
            pieces = list(filter(None, map(self._evidence_of, numbers)))
            for piece in pieces:
                self._set_steps(piece, [])
                piece.pieces, piece.basis = pieces, None
            self._updates -= latch.count

    def _count_bad(self, frame: Frame) -> None:
        self.bad_frames += 1
        if not self.first_bad or frame.number < self.first_bad.number:
            self.first_bad = frame

    def _retire(self, evidence: Evidence) -> None:
        codes = [finding.code for finding in evidence.frame.findings]
        if any(self._kept_codes[code] < MAX_KEPT_FINDINGS for code in codes):
            self._kept[evidence.frame.number] = evidence
            self._kept_codes.update(codes)
        else:
            self._choose_repairs([evidence] if evidence is evidence.update[0] else [])
            self._sum_up(evidence, self._summed_up, may_keep=False)
            # Otherwise each such frame would keep the one before it in memory.
            evidence.compared_with = None

    def _choose_repairs(self, frames: "List[Evidence]") -> None:
        """For these frames and all new ones, unless nothing has come that could change them."""
        changed, self._changed = [self._changed[n] for n in sorted(self._changed)], {}
        for evidence in OrderedDict.fromkeys(each.update[0] for each in changed + frames):
            findings, last = evidence.frame.findings, evidence.update[-1]
            if not evidence.pieces and all(finding.code in _NO_FAULT for finding in findings):
                continue
            bits = sum(piece.frame.bits for piece in evidence.update)
            expected = self._line.expected_bits(bits), self._line.length.is_steady(bits)
            basis = self._line.state, expected, len(findings), last.following, last.sound_after
            if basis != evidence.basis:
                self._set_steps(evidence, self._search(evidence))
                evidence.basis = basis

    def _search(self, evidence: Evidence) -> "List[Step]":
        """A driver whose only fault is its timing needs the same repairs in every frame."""
        frame = evidence.frame
        is_unseen = [f.cause for f in frame.findings] == [Cause.SAMPLE_RATE] and not evidence.pieces
        if self.is_other_signal or is_unseen:
            # There are no bits to mend.
            removed = {(f.code, None) for f in frame.findings if f.code not in _NO_FAULT}
            return [Step(_NO_LED_DATA if self.is_other_signal else _MORE_SAMPLES, removed)]
        is_timing = all(
            RULES[f.code].time or f.code in _NO_FAULT + (Code.NEAR_LIMIT,) for f in frame.findings
        )
        if not is_timing or not frame.whole or frame.record.pulses or evidence.pieces:
            return search(update_of(evidence), evidence)
        key = frame.record[2:], frame.bits, len(frame.findings), self._line.state
        if key not in self._steps_by_timing:
            if len(self._steps_by_timing) > MAX_PIECES:
                self._steps_by_timing.clear()
            self._steps_by_timing[key] = search(update_of(evidence), evidence)
        return self._steps_by_timing[key]

    def _set_steps(self, evidence: Evidence, steps: "List[Step]") -> None:
        self._places.count([step.repair for step in evidence.steps], -1)
        self._places.count([step.repair for step in steps], 1)
        evidence.steps = steps

    def _explained(self, finding: Finding, evidence: Evidence) -> Finding:
        step, earlier = step_for(finding, evidence.update[0].steps), evidence.compared_with
        bits = evidence.frame.bits
        if not step and earlier and finding.code == Code.LENGTH_CHANGE:
            # If this frame has the right length, the fault is that of the one before.
            is_right = bits == self._line.expected_bits(bits)
            step = step_for(finding, earlier.update[0].steps) if is_right else None
        return self.with_repair(finding, step.repair) if step else self._without_cause(finding)

    def _without_cause(self, finding: Finding) -> Finding:
        advice = general_advice(finding.code, self._line)
        return finding.with_cause(None, advice) if advice else finding

    def _sum_up(self, evidence: Evidence, verdict: Verdict, may_keep: bool = True) -> None:
        """Adds a frame's findings, and with its update's last frame, each fault of the update."""
        for finding in evidence.frame.findings:
            verdict.add(self._explained(finding, evidence), may_keep)
        if evidence is evidence.update[-1] and evidence.update[0].steps:
            findings = [finding for piece in evidence.update for finding in piece.frame.findings]
            repaired = []
            for step in evidence.update[0].steps:
                # Two faults can share a finding, which quotes only the worse of them.
                codes = {code for code, _ in step.removed}
                own = [f for f in findings if codes.intersection(alike_codes(f.code))]
                if own:
                    repair = self._places.placed(step.repair, self._line.length.updates)
                    finding = self.with_repair(min(own, key=rank_of), step.repair)
                    repaired.append((finding, place_of(repair, step.removed, own, evidence)))
            verdict.add_update(repaired)
