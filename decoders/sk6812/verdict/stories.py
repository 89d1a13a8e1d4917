"""Sums up a capture: the findings of one code make a fault, and faults with one cause a story."""

from collections import OrderedDict, namedtuple
from copy import copy

from ..datasheet import COMMON_DRIVERS_NS, ERROR, RULES, WARNING
from ..datasheet.chips import SKEW_NS
from ..datasheet.codes import Cause, Code, Where
from ..datasheet.rules import SEVERITIES
from ..units import plural
from ..wording import worded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Dict, Iterable, List, Optional, Sequence, Tuple  # noqa: F401

    from ..events import Finding

    # What tells stories apart: the cause, where in the frame, what was observed, and `is_stock`.
    Topic = Tuple[str, str, str, bool]

# Where to look for a fault: the first frame of its update, the LED, and the time in seconds and in
# ticks. The frame and the LED are None where there is none to name.
Place = namedtuple("Place", "frame led time tick")

# A live capture can go on for hours, so only this many of each code are kept whole.
MAX_KEPT_FINDINGS = 1000

_RANKS = {code: rank for rank, code in enumerate(RULES)}


class Fault:
    """One code over a whole capture. `count` adds up the counts of its findings.

    `numbers` are the frames of those that were kept.
    """

    def __init__(self, first: "Finding") -> None:
        self.first = self.worst = first
        self.frames = self.count = 0
        self.numbers = []  # type: List[int]

    @property
    def code(self) -> str:
        return self.first.code

    @property
    def severity(self) -> str:
        return self.first.severity

    @property
    def cause(self) -> "Optional[str]":
        return self.worst.cause

    @property
    def cure(self) -> str:
        return self.worst.cure or ""

    def add(self, finding: "Finding", is_kept: bool = True, frames: int = 1) -> None:
        self._add(finding, frames, finding.count)
        if is_kept and frames and finding.frame is not None:
            self.numbers.append(finding.frame)

    def add_fault(self, later: "Fault") -> None:
        self._add(later.worst, later.frames, later.count)
        self.numbers += later.numbers

    def _add(self, worst: "Finding", frames: int, count: int) -> None:
        self.frames += frames
        self.count += count
        side = RULES[self.code].side
        if side * (worst.worst_ns or 0) > side * (self.worst.worst_ns or 0):
            self.worst = worst


class _Occurrences:
    """The updates that needed one repair. `worst` is a finding of the one with the worst amount."""

    def __init__(self, finding: "Finding", first: Place) -> None:
        self.worst, self.first, self.updates, self.varies = finding, first, 1, False

    def add(self, other: "_Occurrences") -> "_Occurrences":
        self.first = min(self.first, other.first, key=lambda place: place.tick)
        self.updates += other.updates
        self.varies |= other.varies or _amount(other.worst) != _amount(self.worst)
        self.worst = max(self.worst, other.worst, key=_amount)
        return self


class Story:
    """One thing that is wrong, and the faults that it causes, the root first.

    `observation` is a sentence of measured fact, and `summary` the same without how often. `where`
    is the place in the frame, if the signal shows it. `frames` counts an update once, even if it
    was latched in pieces. `first_frame`, `led` and `time` lead to its first repair, or else to its
    first finding. `is_stock` means that a low or a period is outside the datasheet, but within what
    common, unmodified drivers send.
    """

    def __init__(
        self,
        faults: "List[Fault]",
        is_stock: bool = False,
        seen: "Optional[_Occurrences]" = None,
        out_of: str = "",
    ) -> None:
        self.faults, self.is_stock, root = faults, is_stock, faults[0]
        # The finding that speaks for the story.
        self.lead = lead = seen.worst if seen else root.worst
        self.severity, self.cause = root.severity, lead.cause
        self.where = lead.explanation.where if lead.explanation else None  # type: Optional[str]
        self.first_frame, self.led, self.time, self.tick = (
            seen.first if seen else _place_of(root.first)
        )
        if seen:
            self.frames = seen.updates
        else:
            self.frames = 0 if self.first_frame is None else root.frames
        self._varies, self._out_of = bool(seen and seen.varies), out_of

    @classmethod
    def of(cls, finding: "Finding") -> "Story":
        fault = Fault(finding)
        fault.add(finding)
        return cls([fault], seen=_Occurrences(finding, _place_of(finding)))

    @property
    def name(self) -> str:
        """Its cause. Without a known one, the code of its root stands in."""
        return self.cause or self.faults[0].code

    @property
    def is_other_signal(self) -> bool:
        """Whether it says that the whole line is no LED data. Such a story counts no frames."""
        return self.cause == Cause.NOT_LED_DATA and not self._out_of

    @property
    def summary(self) -> str:
        return self._clause.rstrip(",")

    @property
    def observation(self) -> str:
        # A finding's own words may name one frame, so a count cannot simply follow them.
        words = "{} in {} of {}." if self.lead.explanation else "{} (this affects {} of {})."
        if self.frames and self._out_of:
            sentence = words.format(self._clause, self.frames, self._out_of)
        else:
            sentence = self.summary + "."
        return sentence[0].upper() + sentence[1:]

    @property
    def cure(self) -> str:
        return self.lead.cure or ""

    @property
    def brief_cure(self) -> "Optional[str]":
        return self.lead.brief_cure

    @property
    def _clause(self) -> str:
        explanation = self.lead.explanation
        if explanation:
            return str(explanation.observation(self._varies, self.frames <= 1))
        return worded(self.lead.statement.fact)

    @property
    def can_show(self) -> bool:
        """Whether the strip may look wrong because of it."""
        return not self.is_stock and any(is_visible(fault.worst) for fault in self.faults)


class Verdict:
    """Collects findings that have their causes, and groups them into faults and stories.

    It counts all findings, but keeps only the first of each code, unless the code is `unbounded`.
    """

    def __init__(
        self,
        resolution_ns: float,
        unbounded: "Iterable[str]" = (),
        frames: int = 0,
        updates: int = 0,
    ) -> None:
        self._resolution_ns = resolution_ns
        self._unbounded = set(unbounded)
        self._totals = frames, updates
        # The findings by code, a Fault for each code and topic, and the updates of each topic.
        self.kept = {}  # type: Dict[str, List[Finding]]
        self.by_topic = OrderedDict()  # type: Dict[Tuple[str, Topic], Fault]
        self.occurrences = OrderedDict()  # type: Dict[Topic, _Occurrences]

    def add(self, finding: "Finding", may_keep: bool = True, frames: int = 1) -> None:
        """`frames` is how many frames of the capture the finding stands for."""
        kept = self.kept.setdefault(finding.code, [])
        has_room = len(kept) < MAX_KEPT_FINDINGS or finding.code in self._unbounded
        if may_keep and has_room:
            kept.append(finding)
        key = finding.code, self._topic(finding, frames)
        self.by_topic.setdefault(key, Fault(finding)).add(finding, may_keep and has_room, frames)

    def add_update(self, repaired: "List[Tuple[Finding, Place]]") -> None:
        """Counts one update. It takes a finding and a place for each of the update's repairs."""
        by_topic = {}  # type: Dict[Topic, _Occurrences]
        for finding, place in sorted(repaired, key=lambda entry: entry[1].tick):
            seen = by_topic.setdefault(self._topic(finding), _Occurrences(finding, place))
            seen.worst = max(finding, seen.worst, key=_amount)
        for topic in sorted(by_topic):
            self._add_occurrences(topic, by_topic[topic])

    def add_verdict(self, later: "Verdict") -> None:
        for code, findings in later.kept.items():
            self.kept.setdefault(code, []).extend(findings)
        for key, fault in later.by_topic.items():
            self.by_topic.setdefault(key, Fault(fault.first)).add_fault(fault)
        for topic, seen in later.occurrences.items():
            self._add_occurrences(topic, seen)

    def with_causes(self, explain: "Callable[[Finding], Optional[Finding]]") -> "Verdict":
        """A new verdict, for a caller that knows more than the edges. None drops a finding."""
        verdict = Verdict(self._resolution_ns, self._unbounded, *self._totals)
        for code, kept in self.kept.items():
            verdict.kept[code] = list(filter(None, map(explain, kept)))
        for fault in map(copy, self.by_topic.values()):
            first, worst = explain(fault.first), explain(fault.worst)
            if worst:
                fault.first, fault.worst = first or worst, worst
                key = fault.code, self._topic(worst)
                verdict.by_topic.setdefault(key, Fault(fault.first)).add_fault(fault)
        for topic, seen in self.occurrences.items():
            if explain(seen.worst) is seen.worst:
                verdict.occurrences[topic] = copy(seen)
        return verdict

    @property
    def findings(self) -> "List[Finding]":
        """Worst first, and in the order of time within a code."""
        return [f for code in sorted(self.kept, key=_RANKS.__getitem__) for f in self.kept[code]]

    @property
    def faults(self) -> "List[Fault]":
        """One for each code, worst first."""
        by_code = {}  # type: Dict[str, Fault]
        for fault in self.by_topic.values():
            by_code.setdefault(fault.code, Fault(fault.first)).add_fault(fault)
            by_code[fault.code].numbers.sort()
        return sorted(by_code.values(), key=lambda fault: _RANKS[fault.code])

    @property
    def stories(self) -> "List[Story]":
        """What surely spoils the picture comes first, and lows that common drivers send last."""
        faults = OrderedDict()  # type: Dict[Topic, List[Fault]]
        for (code, topic), fault in sorted(self.by_topic.items(), key=lambda e: _RANKS[e[0][0]]):
            # Faults without a cause are one story if they have one cure.
            shared = topic if fault.cause else (fault.cure or code, "", topic[2], False)
            faults.setdefault(shared, []).append(fault)
        for topic, seen in self.occurrences.items():
            faults.setdefault(topic, Story.of(seen.worst).faults)
        (frames, updates), stories = self._totals, []
        for topic, own in faults.items():
            is_by_update = topic in self.occurrences and updates < frames
            total, noun = (updates, "update") if is_by_update else (frames, "frame")
            out_of = plural(total, noun) if total > 1 else ""
            stories.append(Story(own, topic[3], self.occurrences.get(topic), out_of))
        return sorted(stories, key=urgency)

    def _topic(self, finding: "Finding", frames: int = 1) -> "Topic":
        explanation, stock = finding.explanation, is_stock(finding, self._resolution_ns)
        if explanation:
            return (
                explanation.cause,
                explanation.where or Where.THROUGHOUT,
                explanation.subject,
                stock,
            )
        # A finding that is about no frame and no pulse has nothing in common with another one.
        has_frame = finding.frame is not None and frames
        stands_alone = not has_frame and finding.worst_ns is None and not finding.cause
        return finding.cause or "", Where.THROUGHOUT, finding.message if stands_alone else "", stock

    def _add_occurrences(self, topic: "Topic", later: _Occurrences) -> None:
        seen = self.occurrences.get(topic)
        self.occurrences[topic] = seen.add(later) if seen else copy(later)


def is_stock(finding: "Finding", resolution_ns: float) -> bool:
    """Whether it is about a low that is outside the datasheet, but as common drivers send it."""
    time = RULES[finding.code].time
    if finding.cause != Cause.DRIVER_TIMING or time not in COMMON_DRIVERS_NS or finding.shows:
        return False
    # A buffer's unequal edges and sampling both move a low a little.
    (least, most), error = COMMON_DRIVERS_NS[time], resolution_ns + SKEW_NS
    return least - error <= (finding.worst_ns or 0) <= most + error


def visible_stories(stories: "Sequence[Story]", strict: bool = False) -> "List[Story]":
    """Those that fail the check or can show on the strip."""
    return [s for s in stories if s.can_show or (strict and s.severity == WARNING)]


def leading_story(stories: "Sequence[Story]", strict: bool = False) -> "Optional[Story]":
    """Its cause is that of the whole check."""
    return next(iter(visible_stories(stories, strict)), None)


def is_visible(finding: "Finding") -> bool:
    return finding.severity == ERROR or finding.shows


def rank_of(finding: "Finding") -> int:
    """Of the findings in one story, that with the lowest rank is the root."""
    return _RANKS[finding.code]


def _place_of(finding: "Finding") -> Place:
    has_time = finding.frame is not None or finding.worst_ns is not None
    return Place(finding.frame, finding.led, finding.time if has_time else None, finding.start_tick)


def _amount(finding: "Finding") -> float:
    return float(finding.explanation.amount) if finding.explanation else 0


def urgency(story: Story) -> "Tuple[float, ...]":
    """The one ranking of faults, for a whole capture and for a single update.

    Of errors, `ambiguous` without a cause comes last, since it only says that we cannot tell.
    """
    root = story.faults[0]
    is_certain = any(RULES[fault.code].certain for fault in story.faults)
    is_unsure = root.code == Code.AMBIGUOUS and not root.cause
    harm = story.is_stock, not story.can_show, SEVERITIES.index(root.severity), not is_certain
    return harm + (is_unsure, _RANKS[root.code], -story.frames, -_amount(story.lead))
