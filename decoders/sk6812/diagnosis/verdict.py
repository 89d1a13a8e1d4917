"""Sums up a capture: the findings of one code make a fault, and faults with one cause a story."""

from collections import OrderedDict
from copy import copy

from ..datasheet import COMMON_DRIVERS_NS, ERROR, RULES, WARNING
from ..datasheet.rules import SEVERITIES
from .causes import DRIVER_TIMING
from .of_timing import SKEW_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Dict, Iterable, List, Optional, Sequence, Tuple  # noqa: F401

    from ..events import Finding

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


class Story:
    """Faults with one cause, the root first.

    `is_stock` marks lows that are outside the datasheet, but as common drivers send them.
    """

    def __init__(self, faults: "List[Fault]", is_stock: bool = False) -> None:
        self.faults = faults
        self.is_stock = is_stock

    @property
    def cause(self) -> "Optional[str]":
        return self.faults[0].cause

    @property
    def cure(self) -> str:
        return self.faults[0].cure

    @property
    def can_show(self) -> bool:
        """Whether the strip may look wrong because of it."""
        rules = (RULES[fault.code] for fault in self.faults)
        return not self.is_stock and any(rule.severity == ERROR or rule.shows for rule in rules)


class Verdict:
    """Takes findings that have their causes. It keeps all those whose code is `unbounded`."""

    def __init__(self, resolution_ns: float, unbounded: "Iterable[str]" = ()) -> None:
        self._resolution_ns = resolution_ns
        self._unbounded = set(unbounded)
        self._kept = {}  # type: Dict[str, List[Finding]]
        # By code, and by what tells the story.
        self._faults = OrderedDict()  # type: Dict[Tuple[str, str, bool], Fault]

    def add(self, finding: "Finding", may_keep: bool = True) -> None:
        kept = self._kept.setdefault(finding.code, [])
        has_room = len(kept) < MAX_KEPT_FINDINGS or finding.code in self._unbounded
        if may_keep and has_room:
            kept.append(finding)
        key = self._key(finding)
        self._faults.setdefault(key, Fault(finding)).add(finding, may_keep and has_room)

    def add_verdict(self, later: "Verdict") -> None:
        for code, findings in later._kept.items():
            self._kept.setdefault(code, []).extend(findings)
        for key, fault in later._faults.items():
            self._faults.setdefault(key, Fault(fault.first)).add_fault(fault)

    def with_causes(self, explain: "Callable[[Finding], Finding]") -> "Verdict":
        """A new verdict, for a caller that knows more than the edges and finds other causes."""
        verdict = Verdict(self._resolution_ns, self._unbounded)
        verdict._kept = {code: list(map(explain, kept)) for code, kept in self._kept.items()}
        for fault in map(copy, self._faults.values()):
            fault.first, fault.worst = explain(fault.first), explain(fault.worst)
            verdict._faults.setdefault(self._key(fault.worst), Fault(fault.first)).add_fault(fault)
        return verdict

    def _key(self, finding: "Finding") -> "Tuple[str, str, bool]":
        # Findings about the whole capture have nothing in common but their code.
        is_single = finding.frame is None and finding.worst_ns is None
        topic = finding.message if is_single else finding.cause or ""
        return finding.code, topic, is_stock(finding, self._resolution_ns)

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
        stories = OrderedDict()  # type: Dict[Tuple[str, bool], Story]
        ranked = sorted(self._faults.items(), key=lambda e: (_RANKS[e[1].code], -e[1].frames))
        for (code, _, stock), fault in ranked:
            # Faults without a cause are one story if they have one cure.
            key = fault.cause or fault.cure or code, stock
            stories.setdefault(key, Story([], stock)).faults.append(fault)
        return sorted(stories.values(), key=_urgency)


def is_stock(finding: "Finding", resolution_ns: float) -> bool:
    """Whether it is about a low that is outside the datasheet, but as common drivers send it."""
    time = RULES[finding.code].time
    if finding.cause != DRIVER_TIMING or time not in COMMON_DRIVERS_NS:
        return False
    # A buffer's unequal edges and sampling both move a low a little.
    (least, most), error = COMMON_DRIVERS_NS[time], resolution_ns + SKEW_NS
    return least - error <= (finding.worst_ns or 0) <= most + error


def leading_story(stories: "Sequence[Story]", strict: bool = False) -> "Optional[Story]":
    """The first that fails the check or can show on the strip. Its cause is the whole check's."""
    for story in stories:
        if story.can_show or (strict and story.faults[0].severity == WARNING):
            return story
    return None


def _urgency(story: Story) -> "Tuple[bool, bool, int, bool, bool]":
    """Of errors, `ambiguous` without a cause comes last, since it only says that we cannot tell."""
    root = story.faults[0]
    is_certain = any(RULES[fault.code].certain for fault in story.faults)
    is_unsure = root.code == "ambiguous" and not root.cause
    return (
        story.is_stock,
        not story.can_show,
        SEVERITIES.index(root.severity),
        not is_certain,
        is_unsure,
    )
