"""Counts the faults of a live line as they happen."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sk6812 import ERROR, Diagnosis
from sk6812.session import SettledFrame
from sk6812.verdict import Story, visible_stories


class NewFault(NamedTuple):
    """`frames` are the numbers of all pieces of its update."""

    story: Story
    count_so_far: int
    frames: range


class NewFaults:
    def __init__(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self._counts: Counter[str] = Counter()
        self._doubts = diagnosis.doubts_so_far

    def add(self, frames: list[SettledFrame]) -> list[NewFault]:
        own = [self._counted(story, frame.pieces) for frame in frames for story in frame.faults]
        return own + list(self._of_whole_line())

    def _of_whole_line(self) -> Iterator[NewFault]:
        """The doubts that show only in several frames together."""
        doubts, self._doubts = self._doubts, self._diagnosis.doubts_so_far
        stories = self._diagnosis.verdict().stories if doubts != self._doubts else []
        for story in visible_stories(stories):
            is_new_doubt = story.name not in self._counts and story.severity != ERROR
            if is_new_doubt and story.first_frame is not None:
                yield self._counted(story, range(story.first_frame, story.first_frame + 1))

    def _counted(self, story: Story, frames: range) -> NewFault:
        self._counts[story.name] += 1
        return NewFault(story, self._counts[story.name], frames)
