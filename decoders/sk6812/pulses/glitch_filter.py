"""Takes spikes and dropouts out of the edges before anything is decoded.

Edges that follow each other within the filter's width are a cluster. A cluster that returns to its
level is left out. Any other is one edge, at its start, since ringing comes after an edge. The
exception is a width that is much shorter than its neighbours: that alone is the glitch.

A glitch splits a bit's period in two. So where narrow pulses keep a steady period, they are bits,
from a fast clock or through a slow level shifter, and the filter narrows to let them pass. It
widens again at the next reset.
"""

from collections import deque
from operator import sub

from ..datasheet.codes import Cause, Code
from ..raw_findings import of_pulses

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List, Sequence, Tuple  # noqa: F401

    from ..raw_findings import RawFinding
    from .arithmetic import Arithmetic

NEVER = float("inf")

_MAX_HELD_EDGES = 4
# Ringing's dip and spike differ by less than this factor.
_UNEVEN_RATIO = 3
# The period is checked over this many edges on each side of a narrow pulse: a byte.
_BYTE_EDGES = 16
_PULSE_PAIR_EDGES = 4
# A glitch leaves a part of at most half the period. Loop overhead adds less than a period.
_STEADY_PERIOD = (0.7, 1.9)
# Regular spikes with no wider pulse among them are crosstalk, unless they have a bit's duty.
_LEAST_DUTY = 1 / 8


class Burst:
    """The glitches within one high or low, counted together to bound memory."""

    __slots__ = ("after_edge", "count", "end", "start", "widest")

    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.widest = self.count = self.after_edge = 0

    def finding(self, bit: int) -> "RawFinding":
        """Glitches that come right after an edge speak for ringing."""
        finding = of_pulses(Code.GLITCH, self.widest, self.count, bit, (self.start, self.end))
        return finding._replace(cause=Cause.RINGING, cause_count=self.after_edge)


class GlitchFilter:
    """A glitch that starts within `ringing_width` of an edge counts as right after it."""

    def __init__(
        self,
        longest_glitch: int,
        reset_width: int,
        ringing_width: float,
        starts_high: bool,
        arithmetic: "Arithmetic",
    ) -> None:
        self._arithmetic = arithmetic
        self._longest_glitch = self._full_width = longest_glitch
        self._reset_width = reset_width
        self._ringing_width = ringing_width
        # The latest edges, the level after them, and the edges that wait for a look ahead.
        self._recent = deque(maxlen=_BYTE_EDGES)  # type: Deque[int]
        self._is_high = starts_high
        self._waiting = []  # type: List[int]
        self._next_period_check = 0
        # The open cluster: its first edges and its last, how many it has, and its widest widths
        # that start at an even and at an odd edge.
        self._held = []  # type: List[int]
        self._cluster_edges = 0
        self._widest = [0, 0]
        self._last_kept = 0
        self._bursts = deque()  # type: Deque[Burst]

    @property
    def held_edges(self) -> "List[int]":
        return self._held + self._waiting

    def feed(self, edges: "List[int]", now: float) -> "Tuple[List[int], List[int]]":
        """The edges that are sure to stay if no other came before `now`, and their widths.

        An edge's width is the time since the edge before it.
        """
        arithmetic = self._arithmetic
        previous, joined = self._last_kept, arithmetic.row(self.held_edges) + edges
        widths = arithmetic.widths(previous, joined)
        # The first width was judged already, or begins with the capture.
        has_glitch = self._longest_glitch >= 1 and arithmetic.has_any_up_to(
            self._longest_glitch, widths[1:]
        )
        is_narrowed = self._longest_glitch < self._full_width
        if has_glitch or (is_narrowed and widths and max(widths) >= self._reset_width):
            kept = arithmetic.row(self._filter(self._waiting + list(edges), now))
            return kept, arithmetic.widths(previous, kept)
        self._recent.extend(edges[-_BYTE_EDGES:])
        self._is_high ^= len(edges) % 2 == 1
        self._held = []
        if joined and now - joined[-1] <= self._longest_glitch:
            self._held = [joined.pop()]
            widths.pop()
        self._cluster_edges = len(self._held)
        self._last_kept = joined[-1] if joined else previous
        return joined, widths

    def settled_until(self, now: int) -> int:
        """The time before which no further edge can come out."""
        return self._held[0] if self._held else now

    def take_bursts(self, before: float) -> "List[Burst]":
        taken = []
        while self._bursts and self._bursts[0].start < before:
            taken.append(self._bursts.popleft())
        return taken

    def _filter(self, edges: "List[int]", now: float) -> "List[int]":
        kept = []  # type: List[int]
        self._waiting = []
        for index, edge in enumerate(edges):
            is_narrow = self._held and edge - self._held[-1] <= self._longest_glitch
            if is_narrow and edge >= self._next_period_check:
                ahead = edges[index : index + _BYTE_EDGES]
                if len(ahead) < _BYTE_EDGES and now - ahead[-1] < self._reset_width:
                    self._waiting = edges[index:]
                    return kept
                self._let_narrow_bits_pass(ahead)
            kept += self._close_cluster(edge)
            if self._recent and edge - self._recent[-1] >= self._reset_width:
                self._longest_glitch = self._full_width
            self._hold(edge)
        return kept + self._close_cluster(now)

    def _let_narrow_bits_pass(self, ahead: "List[int]") -> None:
        """Narrows the filter if the pulses around the edge `ahead[0]` keep a steady period."""
        self._next_period_check = ahead[0] + self._reset_width
        behind = self._until_reset(list(reversed(self._recent)))
        ahead = self._until_reset(ahead)
        edges = behind[::-1] + ahead
        starts_with_rise = self._is_high == (len(behind) % 2 == 1)
        if not starts_with_rise:
            del edges[0]
        # At either end of a frame, a lone narrow pulse has no period of its own to go by.
        narrow = sum(width <= self._longest_glitch for width in map(sub, edges[1:], edges))
        has_periods = len(ahead) >= _PULSE_PAIR_EDGES and (
            len(behind) >= _PULSE_PAIR_EDGES or narrow > 2
        )
        if has_periods and _are_bits(edges, self._longest_glitch):
            self._longest_glitch = min(map(sub, edges[1:], edges)) // 3

    def _until_reset(self, edges: "List[int]") -> "List[int]":
        pairs = enumerate(zip(edges, edges[1:]), 1)
        return edges[: next((n for n, (a, b) in pairs if abs(a - b) >= self._reset_width), None)]

    def _hold(self, edge: int) -> None:
        if self._held:
            side = (self._cluster_edges - 1) % 2
            self._widest[side] = max(self._widest[side], edge - self._held[-1])
        self._held[_MAX_HELD_EDGES - 1 :] = [edge]
        self._cluster_edges += 1
        self._recent.append(edge)
        self._is_high = not self._is_high

    def _close_cluster(self, now: float) -> "List[int]":
        """The edges that stay of the open cluster, if it is over by now."""
        held, edges = self._held, self._cluster_edges
        if not held or now - held[-1] <= self._longest_glitch:
            return []
        widths = list(map(sub, held[1:], held))
        is_long = held[-1] - held[0] > self._longest_glitch
        if edges == 3 and _UNEVEN_RATIO * widths[0] <= widths[1]:
            kept, first = held[2:], 0
        elif edges == 4 and _UNEVEN_RATIO * widths[1] <= min(widths[::2]) and is_long:
            kept, first = held[::3], 1
        else:
            kept, first = held[: edges % 2], edges % 2
        if first:
            self._last_kept = held[0]
        if widths:
            self._count(held[first], held[first + 1], (edges - len(kept)) // 2, self._widest[first])
        self._last_kept = kept[-1] if kept else self._last_kept
        self._held, self._cluster_edges, self._widest = [], 0, [0, 0]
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
        if start - self._last_kept <= self._ringing_width:
            burst.after_edge += count


def _are_bits(edges: "Sequence[int]", longest_glitch: int) -> bool:
    """Whether these edges, which start with a rise, are pulses at one period."""
    rises = edges[::2]
    periods = sorted(map(sub, rises[1:], rises))
    if len(edges) < _BYTE_EDGES or periods[0] <= longest_glitch:
        return False
    usual, widest = periods[len(periods) // 2], max(map(sub, edges[1::2], rises))
    is_steady = _STEADY_PERIOD[0] * usual <= periods[0] and periods[-1] <= _STEADY_PERIOD[1] * usual
    return bool(is_steady and widest >= _LEAST_DUTY * usual)
