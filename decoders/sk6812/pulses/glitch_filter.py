"""Takes spikes and dropouts out of the edges before anything is decoded.

Edges that follow each other within the filter's width are a flurry. One that returns to its level
is left out. One that does not is an edge, at its start, since ringing comes after an edge. The
exception is a width that is less than half of its neighbours: that alone is the glitch.
"""

from collections import deque
from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List, Optional, Tuple  # noqa: F401

    from .arithmetic import Arithmetic

NEVER = float("inf")

_MOST_HELD_EDGES = 4


class Burst:
    """The glitches within one high or low, counted together to bound memory.

    `after_edge` of them came right after an edge.
    """

    __slots__ = ("after_edge", "count", "end", "start", "widest")

    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.widest = self.count = self.after_edge = 0


class GlitchFilter:
    """A glitch that starts within `ringing_width` of an edge counts as right after it."""

    def __init__(
        self, longest_glitch: int, reset_width: int, ringing_width: float, arithmetic: "Arithmetic"
    ) -> None:
        self._arithmetic = arithmetic
        self._longest_glitch = longest_glitch
        self._reset_width = reset_width
        self._ringing_width = ringing_width
        # The open flurry: its first edges and its last, how many it has, and its widest widths
        # that start at an even and at an odd edge.
        self._held = []  # type: List[int]
        self._flurry_edges = 0
        self._widest = [0, 0]
        self._last_kept = 0
        self._bursts = deque()  # type: Deque[Burst]

    @property
    def held_edges(self) -> int:
        return len(self._held)

    def feed(self, edges: "List[int]", now: float) -> "Tuple[List[int], List[int]]":
        """The edges that are sure to stay if no other came before `now`, and their widths.

        An edge's width is the time since the edge before it.
        """
        arithmetic = self._arithmetic
        previous, joined = self._last_kept, arithmetic.row(self._held) + edges
        widths = arithmetic.widths(previous, joined)
        # The first width was judged already, or begins with the capture.
        if self._longest_glitch < 1 or not arithmetic.has_any_up_to(
            self._longest_glitch, widths[1:]
        ):
            self._held = []
            if joined and now - joined[-1] <= self._longest_glitch:
                self._held = [joined.pop()]
                widths.pop()
            self._flurry_edges = len(self._held)
            self._last_kept = joined[-1] if joined else previous
            return joined, widths
        kept = []  # type: List[int]
        for edge in edges:
            kept += self._close_flurry(edge)
            self._hold(edge)
        kept += self._close_flurry(now)
        kept = arithmetic.row(kept)
        return kept, arithmetic.widths(previous, kept)

    def settled_until(self, now: int) -> int:
        """The time before which no further edge can come out."""
        return self._held[0] if self._held else now

    def take_bursts(self, before: float) -> "List[Burst]":
        taken = []
        while self._bursts and self._bursts[0].start < before:
            taken.append(self._bursts.popleft())
        return taken

    def _hold(self, edge: int) -> None:
        if self._held:
            side = (self._flurry_edges - 1) % 2
            self._widest[side] = max(self._widest[side], edge - self._held[-1])
        self._held[_MOST_HELD_EDGES - 1 :] = [edge]
        self._flurry_edges += 1

    def _close_flurry(self, now: float) -> "List[int]":
        """The edges that stay of the open flurry, if it is over by now."""
        held, edges = self._held, self._flurry_edges
        if not held or now - held[-1] <= self._longest_glitch:
            return []
        widths = list(map(sub, held[1:], held))
        is_long = held[-1] - held[0] > self._longest_glitch
        if edges == 3 and 2 * widths[0] < widths[1]:
            kept, first = held[2:], 0
        elif edges == 4 and 2 * widths[1] < min(widths[::2]) and is_long:
            kept, first = held[::3], 1
        else:
            kept, first = held[: edges % 2], edges % 2
        if first:
            self._last_kept = held[0]
        if widths:
            self._count(held[first], held[first + 1], (edges - len(kept)) // 2, self._widest[first])
        self._last_kept = kept[-1] if kept else self._last_kept
        self._held, self._flurry_edges, self._widest = [], 0, [0, 0]
        return kept

    def _count(self, start: int, end: int, count: int, widest: int) -> None:
        burst = self._bursts[-1] if self._bursts else None
        latch = self._last_kept + self._reset_width
        # Glitches after a latch belong to the next frame, so a burst never spans one.
        if not burst or burst.start < self._last_kept or (burst.start < latch) != (start < latch):
            burst = Burst(start, end)
            self._bursts.append(burst)
        burst.count += count
        burst.widest = max(burst.widest, widest)
        burst.after_edge += count * (start - self._last_kept <= self._ringing_width)
