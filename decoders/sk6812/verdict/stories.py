"""Sums up a capture: the findings of one code make a fault, and faults with one cause a story."""

from collections import OrderedDict
from copy import copy

from ..datasheet import COMMON_DRIVERS_NS, ERROR, RULES, WARNING
from ..datasheet.chips import SKEW_NS
from ..datasheet.codes import Cause, Code
from ..datasheet.rules import CLOCKS, SEVERITIES
from ..units import plural
from ..wording import worded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Dict, Iterable, List, Optional, Sequence, Tuple  # noqa: F401

    from ..events import Finding

    # A story's cause, its place, and whether it is about stock lows.
    Topic = Tuple[str, str, bool]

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

    def add(self, finding: "Finding", is_kept: bool = True) -> None:
        self._add(finding, 1, finding.count)
        if is_kept and finding.frame is not None:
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

    def __init__(self, finding: "Finding", number: int, updates: int = 1) -> None:
        self.worst, self.first, self.updates, self.varies = finding, number, updates, False

    def add(self, other: "_Occurrences") -> "_Occurrences":
        self.first, self.updates = min(self.first, other.first), self.updates + other.updates
        self.varies |= other.varies or _amount(other.worst) != _amount(self.worst)
        self.worst = max(self.worst, other.worst, key=_amount)
        return self


class Story:
    """One thing that is wrong, and the faults that it causes, the root first.

    `observation` is a sentence of measured fact, and `summary` the same without how often. `where`
    is the place in the frame, if the signal shows it. `frames` counts an update once, even if it
    was latched in pieces. `is_stock` marks lows that break a limit as those of common drivers do.
    """

    def __init__(
        self,
        faults: "List[Fault]",
        is_stock: bool = False,
        seen: "Optional[_Occurrences]" = None,
        out_of: str = "",
    ) -> None:
        self.faults, self.is_stock, root = faults, is_stock, faults[0]
        lead = seen.worst if seen else root.worst
        self.severity, self.cause = root.severity, lead.cause
        self.advice = lead.advice
        self.cure, self.brief_cure = lead.cure or "", lead.brief_cure
        self.first_frame = seen.first if seen else root.first.frame
        self.frames = seen.updates if seen else root.frames * (self.first_frame is not None)
        told = lead.explanation
        self._amount = _amount(lead)
        self.where = told.where if told else None  # type: Optional[str]
        if told:
            clause = told.observation(bool(seen and seen.varies), self.frames <= 1)
            words = "{} in {} of {}."
        else:
            # The finding's own words may name one frame.
            clause, words = worded(lead.statement.fact), "{} (this affects {} of {})."
        self.summary = clause.rstrip(",")
        is_counted = self.frames and out_of
        sentence = words.format(clause, self.frames, out_of) if is_counted else self.summary + "."
        self.observation = sentence[0].upper() + sentence[1:]

    @classmethod
    def of(cls, finding: "Finding") -> "Story":
        fault = Fault(finding)
        fault.add(finding)
        return cls([fault], seen=_Occurrences(finding, finding.frame or 0))

    @property
    def can_show(self) -> bool:
        """Whether the strip may look wrong because of it."""
        return not self.is_stock and any(is_visible(fault.worst) for fault in self.faults)


class Verdict:
    """Takes findings that have their causes. It keeps all those whose code is `unbounded`."""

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
        self._kept = {}  # type: Dict[str, List[Finding]]
        self._faults = OrderedDict()  # type: Dict[Tuple[str, Topic], Fault]
        self._occurrences = OrderedDict()  # type: Dict[Topic, _Occurrences]

    def add(self, finding: "Finding", may_keep: bool = True) -> None:
        kept = self._kept.setdefault(finding.code, [])
        has_room = len(kept) < MAX_KEPT_FINDINGS or finding.code in self._unbounded
        if may_keep and has_room:
            kept.append(finding)
        key = finding.code, self._topic(finding)
        self._faults.setdefault(key, Fault(finding)).add(finding, may_keep and has_room)

    def add_update(self, findings: "List[Finding]", number: int) -> None:
        """Counts the update that starts with this frame, by a finding for each of its repairs."""
        worst = {self._topic(finding): finding for finding in sorted(findings, key=_amount)}
        for topic in sorted(worst):
            self._add_occurrences(topic, _Occurrences(worst[topic], number))

    def add_for_frames(self, finding: "Finding", frames: int) -> None:
        """Takes a finding that is given once, and stands for this many frames."""
        self.add(finding)
        self._add_occurrences(
            self._topic(finding), _Occurrences(finding, finding.frame or 0, frames)
        )

    def add_verdict(self, later: "Verdict") -> None:
        for code, findings in later._kept.items():
            self._kept.setdefault(code, []).extend(findings)
        for key, fault in later._faults.items():
            self._faults.setdefault(key, Fault(fault.first)).add_fault(fault)
        for topic, seen in later._occurrences.items():
            self._add_occurrences(topic, seen)

    def with_causes(self, explain: "Callable[[Finding], Optional[Finding]]") -> "Verdict":
        """A new verdict, for a caller that knows more than the edges. None drops a finding."""
        verdict = Verdict(self._resolution_ns, self._unbounded, *self._totals)
        for code, kept in self._kept.items():
            verdict._kept[code] = list(filter(None, map(explain, kept)))
        for fault in map(copy, self._faults.values()):
            first, worst = explain(fault.first), explain(fault.worst)
            if worst:
                fault.first, fault.worst = first or worst, worst
                key = fault.code, self._topic(worst)
                verdict._faults.setdefault(key, Fault(fault.first)).add_fault(fault)
        for topic, seen in self._occurrences.items():
            if explain(seen.worst) is seen.worst:
                verdict._add_occurrences(topic, seen)
        return verdict

    @property
    def findings(self) -> "List[Finding]":
        """Worst first, and in the order of time within a code."""
        return [f for code in sorted(self._kept, key=_RANKS.__getitem__) for f in self._kept[code]]

    @property
    def faults(self) -> "List[Fault]":
        """One for each code, worst first."""
        by_code = {}  # type: Dict[str, Fault]
        for fault in self._faults.values():
            by_code.setdefault(fault.code, Fault(fault.first)).add_fault(fault)
            by_code[fault.code].numbers.sort()
        return sorted(by_code.values(), key=lambda fault: _RANKS[fault.code])

    @property
    def stories(self) -> "List[Story]":
        """What surely spoils the picture comes before what only may, and stock lows come last."""
        faults = OrderedDict()  # type: Dict[Topic, List[Fault]]
        for (code, topic), fault in sorted(self._faults.items(), key=lambda e: _RANKS[e[0][0]]):
            # Faults without a cause are one story if they have one cure.
            shared = topic if fault.cause else (fault.cure or code, "", False)
            faults.setdefault(shared, []).append(fault)
        for topic, seen in self._occurrences.items():
            faults.setdefault(topic, Story.of(seen.worst).faults)
        (frames, updates), stories = self._totals, []
        for topic, own in faults.items():
            is_by_update = topic in self._occurrences and updates < frames
            total, noun = (updates, "update") if is_by_update else (frames, "frame")
            out_of = plural(total, noun) if total > 1 else ""
            stories.append(Story(own, topic[2], self._occurrences.get(topic), out_of))
        return sorted(stories, key=_urgency)

    def _topic(self, finding: "Finding") -> "Topic":
        # Findings about the whole capture have nothing in common but their code.
        is_single = finding.frame is None and finding.worst_ns is None and not finding.cause
        where = (finding.explanation and finding.explanation.where) or "throughout"
        stock = is_stock(finding, self._resolution_ns)
        return finding.message if is_single else finding.cause or "", where, stock

    def _add_occurrences(self, topic: "Topic", later: _Occurrences) -> None:
        seen = self._occurrences.get(topic)
        self._occurrences[topic] = seen.add(later) if seen else copy(later)


def is_stock(finding: "Finding", resolution_ns: float) -> bool:
    """Whether it is about a low that is outside the datasheet, but as common drivers send it."""
    time = RULES[finding.code].time
    if finding.cause != Cause.DRIVER_TIMING or time not in COMMON_DRIVERS_NS:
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
    """A wrong clock is a fault even where this chip's limits happen to allow its highs."""
    return finding.severity == ERROR or RULES[finding.code].shows or finding.cause in CLOCKS


def rank_of(finding: "Finding") -> int:
    return _RANKS[finding.code]


def _amount(finding: "Finding") -> float:
    return float(finding.explanation.amount) if finding.explanation else 0


def _urgency(story: Story) -> "Tuple[float, ...]":
    """Of errors, `ambiguous` without a cause comes last, since it only says that we cannot tell."""
    root = story.faults[0]
    is_certain = any(RULES[fault.code].certain for fault in story.faults)
    is_unsure = root.code == Code.AMBIGUOUS and not root.cause
    harm = story.is_stock, not story.can_show, SEVERITIES.index(root.severity), not is_certain
    return harm + (is_unsure, _RANKS[root.code], -story.frames, -story._amount)
