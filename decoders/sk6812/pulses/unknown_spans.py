"""The stretches in which a file does not know the line's level: `unknown-level`."""

from collections import deque

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List  # noqa: F401


class Hole:
    """Stretches less than a reset apart are one hole. `widest` is the longest of their `count`."""

    __slots__ = ("count", "end", "is_told", "last_start", "start", "widest")

    def __init__(self, start: int) -> None:
        self.start = self.last_start = self.end = start
        self.count, self.widest, self.is_told = 1, 0, False


class Holes:
    """A hole within `reach` of a frame touches it, since it may hide the frame's start or end."""

    def __init__(self, reach: int) -> None:
        self._reach = reach
        self._holes = deque()  # type: Deque[Hole]

    def add(self, start: int, end: int) -> None:
        if not self._holes or start - self._holes[-1].end >= self._reach:
            self._holes.append(Hole(start))
        hole = self._holes[-1]
        if start > hole.end:
            hole.count, hole.last_start = hole.count + 1, start
        hole.end, hole.widest = end, max(hole.widest, end - hole.last_start)

    def take_before(self, frame_start: float) -> "List[Hole]":
        """Those that have touched no frame, and will touch none from here on."""
        taken = []
        while self._holes and self._holes[0].end + self._reach <= frame_start:
            taken.append(self._holes.popleft())
        return [hole for hole in taken if not hole.is_told]

    def touching(self, last_edge: int) -> "List[Hole]":
        """Of a frame, once those before it have been taken."""
        found = []
        for hole in self._holes:
            if hole.start >= last_edge + self._reach:
                break
            hole.is_told = True
            found.append(hole)
        return found
