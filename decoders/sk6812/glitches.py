"""Takes spikes and dropouts out of the edges before anything is decoded.

Of two short widths in a row the shorter goes first, so that a dropout near an
edge does not take the start of its pulse along.
"""

from collections import deque
from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List, Optional, Tuple  # noqa: F401

NEVER = float("inf")


class Burst:
    """The glitches within one high or low, counted together to bound memory."""

    __slots__ = ("count", "end", "start", "widest")

    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.widest = end - start
        self.count = 1


class GlitchFilter:
    def __init__(self, longest_glitch: int, reset_width: int) -> None:
        self._longest_glitch = longest_glitch
        self._reset_width = reset_width
        self._held = []  # type: List[int]
        self._last_kept = 0
        self._bursts = deque()  # type: Deque[Burst]

    @property
    def held_edges(self) -> int:
        return len(self._held)

    def feed(
        self, edges: "List[int]", now: float, steps: "Optional[List[int]]" = None
    ) -> "Tuple[List[int], List[int]]":
        """The edges that are sure to stay if no other came before `now`, and their widths.

        An edge's width is the time since the edge before it. `steps` has those between `edges`.
        """
        previous, joined = self._last_kept, self._held + edges
        unknown = joined[: len(joined) - len(steps)] if steps else joined
        widths = list(map(sub, unknown, [previous] + unknown))
        widths += steps or ()
        # The first width was judged already, or begins with the capture.
        if self._longest_glitch < 1 or min(set(widths[1:]), default=NEVER) > self._longest_glitch:
            self._held = []
            if joined and now - joined[-1] <= self._longest_glitch:
                self._held = [joined.pop()]
                widths.pop()
            self._last_kept = joined[-1] if joined else previous
            return joined, widths
        kept = []  # type: List[int]
        for edge in edges:
            self._release_before(edge, kept)
            self._held.append(edge)
        if self._held and now - self._held[-1] > self._longest_glitch:
            self._release_before(now, kept)
        return kept, list(map(sub, kept, [previous] + kept))

    def settled_until(self, now: int) -> int:
        """The time before which no further edge can come out."""
        return self._held[0] if self._held else now

    def take_bursts(self, before: float) -> "List[Burst]":
        taken = []
        while self._bursts and self._bursts[0].start < before:
            taken.append(self._bursts.popleft())
        return taken

    def _release_before(self, edge: float, kept: "List[int]") -> None:
        """Drops the glitches that an edge at this time settles, and keeps what is then safe."""
        held = self._held
        while len(held) > 1 and held[-1] - held[-2] <= edge - held[-1]:
            end = held.pop()
            self._count(held.pop(), end)
        if held and edge - held[-1] > self._longest_glitch:
            kept += held
            self._last_kept = held[-1]
            del held[:]

    def _count(self, start: int, end: int) -> None:
        burst = self._bursts[-1] if self._bursts else None
        latch = self._last_kept + self._reset_width
        # Glitches after a latch belong to the next frame, so a burst never spans one.
        if burst and burst.start > self._last_kept and (burst.start < latch) == (start < latch):
            burst.count += 1
            burst.widest = max(burst.widest, end - start)
        else:
            self._bursts.append(Burst(start, end))
