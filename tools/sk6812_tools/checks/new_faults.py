"""Notices the faults of a live line as they happen."""

from collections import Counter, deque
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from sk6812 import ERROR, RULES, Diagnosis, Finding, Frame
from sk6812.datasheet.codes import Code
from sk6812.diagnosis.update import LENGTH_CODES
from sk6812.verdict.stories import rank_of, visible_stories

if TYPE_CHECKING:
    from sk6812.diagnosis import Evidence

# A frame that may be only a piece of an update waits this long for the other pieces.
_WAIT_S = 0.05


class NewFault(NamedTuple):
    """`frames` are the numbers of all pieces of its update."""

    finding: Finding
    count_so_far: int
    frames: range


class NewFaults:
    """A fault is a cause, or a finding that has none."""

    def __init__(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self._waiting: deque[Evidence] = deque()
        self._counts: Counter[str] = Counter()
        self._doubts = diagnosis.doubts_so_far

    def add(self, frames: "list[Evidence]", now_s: float) -> tuple[list[NewFault], list[Frame]]:
        """Returns the faults that are now known, and the frames that no longer wait."""
        self._waiting.extend(frames)
        ready = []
        while self._waiting and not _must_wait(self._waiting[0].frame, now_s):
            ready.append(self._waiting.popleft())
        faults = [fault for evidence in ready for fault in self._of_update(evidence)]
        return faults + list(self._of_whole_line()), [evidence.frame for evidence in ready]

    def _of_update(self, evidence: "Evidence") -> Iterator[NewFault]:
        if evidence is not evidence.update[0]:
            return
        pieces = [self._diagnosis.explain(piece) for piece in evidence.update]
        findings = (f for piece in pieces for f in piece.findings if self._diagnosis.can_show(f))
        worst: dict[str | None, Finding] = {}
        for finding in sorted(findings, key=lambda f: (not RULES[f.code].certain, rank_of(f))):
            worst.setdefault(finding.cause, finding)
        for cause, finding in worst.items():
            # The good frame after a short one only repeats its fault. So, most likely, does a
            # finding without a cause beside one that has a cause.
            is_echo = finding.code == Code.LENGTH_CHANGE and evidence.compared_with and cause
            if (cause or len(worst) == 1) and not is_echo:
                yield self._counted(finding, range(pieces[0].number, pieces[-1].number + 1))

    def _of_whole_line(self) -> Iterator[NewFault]:
        """The doubts that show only in several frames together."""
        doubts, self._doubts = self._doubts, self._diagnosis.doubts_so_far
        stories = self._diagnosis.verdict().stories if doubts != self._doubts else []
        for finding in (story.faults[0].first for story in visible_stories(stories)):
            is_new = (finding.cause or finding.code) not in self._counts
            if is_new and finding.severity != ERROR and finding.frame is not None:
                yield self._counted(finding, range(finding.frame, finding.frame + 1))

    def _counted(self, finding: Finding, frames: range) -> NewFault:
        name = finding.cause or finding.code
        self._counts[name] += 1
        return NewFault(finding, self._counts[name], frames)


def _must_wait(frame: Frame, now_s: float) -> bool:
    return now_s - frame.end < _WAIT_S and (frame.leds <= 1 or bool(frame.finding(*LENGTH_CODES)))
