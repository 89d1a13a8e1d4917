"""Folds the findings of many frames into one entry for each code."""

from dataclasses import dataclass

from sk6812 import ERROR, RULES, Finding, Frame

from ..diagnosis.cures import CURES

# A live capture can go on for hours, so only this many of each code are kept whole.
MAX_KEPT_FINDINGS = 1000

_RANKS = {code: rank for rank, code in enumerate(RULES)}


def frame_error(
    code: str,
    message: str,
    frame: Frame,
    led: int | None,
    count: int = 1,
    worst_ns: float | None = None,
) -> Finding:
    """An error that comparing frames shows, so that it has no pulse of its own."""
    span = frame.start_tick, frame.end_tick
    return Finding(code, ERROR, message, frame.number, led, frame.start, *span, count, worst_ns)


@dataclass
class Fault:
    """One code over a whole capture. `count` adds up the counts of its findings."""

    first: Finding
    worst: Finding
    frames: int = 0
    count: int = 0

    @property
    def code(self) -> str:
        return self.first.code

    @property
    def severity(self) -> str:
        return self.first.severity

    @property
    def cure(self) -> str:
        return CURES[self.code]


class FindingLog:
    def __init__(self) -> None:
        self._faults: dict[str, Fault] = {}
        self._kept: list[Finding] = []

    def add(self, finding: Finding) -> None:
        fault = self._faults.setdefault(finding.code, Fault(finding, finding))
        fault.frames += 1
        fault.count += finding.count
        if _excess(finding) > _excess(fault.worst):
            fault.worst = finding
        if fault.frames <= MAX_KEPT_FINDINGS:
            self._kept.append(finding)

    @property
    def faults(self) -> list[Fault]:
        """Worst first."""
        return sorted(self._faults.values(), key=lambda fault: _rank(fault.first))

    @property
    def findings(self) -> list[Finding]:
        """Worst first, and in the order of time within a code."""
        return sorted(self._kept, key=_rank)


def _excess(finding: Finding) -> float:
    return (finding.worst_ns or 0) * RULES[finding.code].side


def _rank(finding: Finding) -> int:
    return _RANKS[finding.code]
