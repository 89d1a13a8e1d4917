"""Folds the findings of many frames into faults, and the faults with one cause into a story."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from sk6812 import ERROR, RULES, Finding, Frame

from ..diagnosis.causes import diagnose
from ..diagnosis.evidence import Case, Record, Scene
from .drivers import Driver

# A live capture can go on for hours, so only this many of each code are kept whole.
MAX_KEPT_FINDINGS = 1000

_RANKS = {code: rank for rank, code in enumerate(RULES)}


def frame_finding(
    code: str,
    message: str,
    frame: Frame,
    led: int | None,
    count: int = 1,
    worst_ns: float | None = None,
) -> Finding:
    """A finding that comparing frames shows, so that it has no pulse of its own."""
    span, severity = (frame.start_tick, frame.end_tick), RULES[code].severity
    return Finding(code, severity, message, frame.number, led, frame.start, *span, count, worst_ns)


@dataclass
class Fault:
    """One code over a whole capture. `count` adds up the counts of its findings.

    `numbers` are the frames of those that were kept.
    """

    first: Finding
    worst: Finding
    frames: int = 0
    count: int = 0
    numbers: list[int] = field(default_factory=list)

    @property
    def code(self) -> str:
        return self.first.code

    @property
    def severity(self) -> str:
        return self.first.severity

    @property
    def cause(self) -> str | None:
        return self.worst.cause

    @property
    def cure(self) -> str:
        return self.worst.cure or ""

    def add(self, finding: Finding, is_kept: bool = True) -> None:
        self.frames += 1
        self.count += finding.count
        if is_kept and finding.frame is not None:
            self.numbers.append(finding.frame)
        if _excess(finding) > _excess(self.worst):
            self.worst = finding


@dataclass
class Story:
    """Faults with one cause, the root first."""

    faults: list[Fault]

    @property
    def cause(self) -> str | None:
        return self.faults[0].cause

    @property
    def cure(self) -> str:
        return self.faults[0].cure


class FindingLog:
    """`unbounded` codes are all kept, since something else bounds them."""

    def __init__(self, record: Record, unbounded: Iterable[str] = ()) -> None:
        self._record = record
        self._unbounded = set(unbounded)
        self._faults: dict[str, Fault] = {}
        self._kept: list[Case] = []
        self._worst: dict[str, Case] = {}

    def add(self, finding: Finding, scene: Scene | None = None) -> None:
        code = finding.code
        fault = self._faults.get(code) or self._faults.setdefault(code, Fault(finding, finding))
        is_kept = fault.frames < MAX_KEPT_FINDINGS or code in self._unbounded
        fault.add(finding, is_kept)
        if is_kept:
            self._kept.append(Case(finding, scene, self._record))
        elif fault.worst is finding:
            self._worst[code] = Case(finding, scene, self._record)

    def diagnose(self, driver: Driver | None = None) -> None:
        """Gives each kept finding its cause and cure, by all that the capture has shown."""
        for case in (*self._kept, *self._worst.values()):
            diagnose(case, driver)

    @property
    def faults(self) -> list[Fault]:
        """Worst first."""
        return sorted(self._faults.values(), key=lambda fault: _rank(fault.first))

    @property
    def findings(self) -> list[Finding]:
        """Worst first, and in the order of time within a code."""
        return sorted((case.finding for case in self._kept), key=_rank)

    @property
    def stories(self) -> list[Story]:
        """The one with the worst root first. Faults without a cause are one if their cure is."""
        stories: dict[str, Story] = {}
        for code, findings in groupby(self.findings, lambda finding: finding.code):
            for fault in _by_cause(self._faults[code], list(findings)):
                key = fault.cause or fault.cure or code
                stories.setdefault(key, Story([])).faults.append(fault)
        return list(stories.values())


def has_error(findings: Iterable[Finding]) -> bool:
    return any(finding.severity == ERROR for finding in findings)


def has_hole(frame: Frame) -> bool:
    return not frame.whole and any(finding.code == "unknown-level" for finding in frame.findings)


def _by_cause(whole: Fault, kept: list[Finding]) -> list[Fault]:
    """The findings that were not kept are taken to have the commonest cause."""
    if whole.first.frame is None and whole.first.worst_ns is None:
        return [Fault(finding, finding, 1, finding.count) for finding in kept]
    causes = Counter(finding.cause for finding in kept)
    if len(causes) == 1 and whole.cause in causes:
        return [whole]
    parts: dict[str | None, Fault] = {}
    for finding in kept:
        parts.setdefault(finding.cause, Fault(finding, finding)).add(finding)
    commonest = parts[causes.most_common(1)[0][0]]
    commonest.frames += whole.frames - len(kept)
    commonest.count += whole.count - sum(finding.count for finding in kept)
    return sorted(parts.values(), key=lambda part: -part.frames)


def _excess(finding: Finding) -> float:
    return (finding.worst_ns or 0) * RULES[finding.code].side


def _rank(finding: Finding) -> int:
    return _RANKS[finding.code]
