"""The times at which a file does not know the line's level: `unknown-level`."""

from collections import deque

from ..datasheet.codes import Code
from ..raw_findings import of_pulses

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List  # noqa: F401

    from ..raw_findings import RawFinding


class UnknownSpan:
    """Unknown times less than a reset apart are one span. `widest` is the longest of them."""

    __slots__ = ("count", "end", "is_reported", "last_start", "start", "widest")

    def __init__(self, start: int) -> None:
        self.start = self.last_start = self.end = start
        self.count, self.widest, self.is_reported = 1, 0, False

    def finding(self, bit: int) -> "RawFinding":
        return of_pulses(Code.UNKNOWN_LEVEL, self.widest, self.count, bit, (self.start, self.end))


class UnknownSpans:
    """A span within `margin` of a frame touches it, since it may hide the frame's start or end."""

    def __init__(self, margin: int) -> None:
        self._margin = margin
        self._spans = deque()  # type: Deque[UnknownSpan]

    def add(self, start: int, end: int) -> None:
        if not self._spans or start - self._spans[-1].end >= self._margin:
            self._spans.append(UnknownSpan(start))
        span = self._spans[-1]
        if start > span.end:
            span.count, span.last_start = span.count + 1, start
        span.end, span.widest = end, max(span.widest, end - span.last_start)

    def covers(self, end: int) -> bool:
        """Whether the level is unknown from the start up to `end`."""
        return len(self._spans) == 1 and self._spans[0].widest >= end

    def take_before(self, frame_start: float) -> "List[UnknownSpan]":
        """The spans that have touched no frame, and will touch none from here on."""
        taken = []
        while self._spans and self._spans[0].end + self._margin <= frame_start:
            taken.append(self._spans.popleft())
        return [span for span in taken if not span.is_reported]

    def touching(self, last_edge: int) -> "List[UnknownSpan]":
        """The spans that touch a frame, once those before it have been taken."""
        found = []
        for span in self._spans:
            if span.start >= last_edge + self._margin:
                break
            span.is_reported = True
            found.append(span)
        return found
