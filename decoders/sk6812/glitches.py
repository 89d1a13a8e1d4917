"""Takes spikes and dropouts out of the edges before anything is decoded.

Of two short widths in a row the shorter goes first, so that a dropout near an
edge does not take the start of its pulse along.
"""

from collections import deque
from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List  # noqa: F401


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

    def feed(self, edges: "List[int]") -> "List[int]":
        """The edges that are now sure to stay."""
        if self._longest_glitch < 1 or not edges:
            return edges
        joined = self._held + edges
        if len(joined) > 1 and min(map(sub, joined[1:], joined)) > self._longest_glitch:
            self._held = [joined.pop()]
            self._last_kept = joined[-1]
            return joined
        kept = []  # type: List[int]
        for edge in edges:
            self._drop_glitches_before(edge)
            kept += self.advance(edge)
            self._held.append(edge)
        return kept

    def advance(self, now: int) -> "List[int]":
        """The held edges that stay, given that no edge came before `now`."""
        if self._held and now - self._held[-1] > self._longest_glitch:
            return self.flush()
        return []

    def flush(self) -> "List[int]":
        self._drop_glitches_before(float("inf"))
        kept, self._held = self._held, []
        if kept:
            self._last_kept = kept[-1]
        return kept

    def settled_until(self, now: int) -> int:
        """The time before which no further edge can come out."""
        return self._held[0] if self._held else now

    def take_bursts(self, before: float) -> "List[Burst]":
        taken = []
        while self._bursts and self._bursts[0].start < before:
            taken.append(self._bursts.popleft())
        return taken

    def _drop_glitches_before(self, edge: float) -> None:
        held = self._held
        while len(held) > 1 and held[-1] - held[-2] <= edge - held[-1]:
            end = held.pop()
            self._count(held.pop(), end)

    def _count(self, start: int, end: int) -> None:
        burst = self._bursts[-1] if self._bursts else None
        latch = self._last_kept + self._reset_width
        # Glitches after a latch belong to the next frame, so a burst never spans one.
        if burst and burst.start > self._last_kept and (burst.start < latch) == (start < latch):
            burst.count += 1
            burst.widest = max(burst.widest, end - start)
        else:
            self._bursts.append(Burst(start, end))
