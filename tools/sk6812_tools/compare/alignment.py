"""Aligns two runs of frames, each frame being a number that stands for its content.

Equal frames are passed over. At a difference, we try a few ways to get back in step, such as
skipping one frame of A, or one of each. The best way is the one after which most frames agree, less
the frames that it skips. So the time is near linear, even where an animation repeats.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, product
from typing import NamedTuple

# An anchor is a sequence of this many frames. Where both captures have it, they may be in step.
_ANCHOR = 3
# How many frames after a difference are tried as the start of an anchor. And how far we look for a
# twin: a frame that is equal in A and B when both skip the same number of frames.
_REACH, _TWIN_REACH = 16, 256
# A way back in step is tried only if it skips at most this many more frames than the cheapest.
_SLACK = 2


class Difference(NamedTuple):
    """Frames of A and the frames that B has in their place. Either may be empty."""

    a: range
    b: range


class Alignment(NamedTuple):
    """`a` and `b` are the frames in which the two overlap."""

    a: range
    b: range
    differences: list[Difference]


def align(a: list[int], b: list[int]) -> Alignment:
    aligner = _Aligner(a, b)
    i, j = start = aligner.start()
    differences: list[Difference] = []
    while True:
        run = aligner.run(i, j)
        i, j = i + run, j + run
        if i >= len(a) or j >= len(b):
            return Alignment(range(start[0], i), range(start[1], j), differences)
        skip_a, skip_b = aligner.way_back(i, j)
        differences.append(Difference(range(i, i + skip_a), range(j, j + skip_b)))
        i, j = i + skip_a, j + skip_b


class _Aligner:
    def __init__(self, a: list[int], b: list[int]) -> None:
        self._a, self._b = a, b
        self._anchors_a, self._anchors_b = _anchors(a), _anchors(b)

    def run(self, i: int, j: int) -> int:
        """How many frames are equal from here on."""
        most, run, step = min(len(self._a) - i, len(self._b) - j), 0, 1
        while run < most and step:
            end = min(most, run + step)
            if self._a[i + run : i + end] == self._b[j + run : j + end]:
                run, step = end, 2 * step
            else:
                step //= 2
        return run

    def start(self) -> tuple[int, int]:
        """Where the overlap begins. Either capture may have started later."""
        a, b = self._a, self._b
        lead = _first_run(a) - _first_run(b)
        places = [(0, 0), *self._anchored(0, 0), *self._after_the_first_change()]
        if a[:1] == b[:1]:
            places.append((max(0, lead), max(0, -lead)))
        starts = set()
        for i, j in places:
            common = min(i, j)
            overlap = min(len(a) - i, len(b) - j) + common
            # Any two captures may share a few frames of one colour, such as black. So a short
            # overlap counts only if its matching frames are not all the same.
            if 2 * overlap >= min(len(a), len(b)) or len(set(a[i : i + self.run(i, j)])) > 1:
                starts.add((i - common, j - common))
        return max(sorted(starts, key=sum), key=lambda start: self._worth(*start))

    def way_back(self, i: int, j: int) -> tuple[int, int]:
        """How many frames of A and of B to skip, to get back in step after a difference."""
        a, b = self._a, self._b
        most = min(len(a) - i, len(b) - j)
        twin = next((n for n in range(1, min(most, _TWIN_REACH)) if a[i + n] == b[j + n]), None)
        near = [(m, n) for m, n in product(range(_ANCHOR), repeat=2) if self.run(i + m, j + n)]
        ways = {(at_a - i, at_b - j) for at_a, at_b in self._anchored(i, j)}.union(near)
        ways |= {(twin, twin)} if twin else set()
        if not ways:
            return min(most, _REACH), min(most, _REACH)
        cheapest = min(map(_cost, ways))
        cheap = sorted(way for way in ways if _cost(way) <= cheapest + _SLACK)

        def worth(way: tuple[int, int]) -> float:
            run = self.run(i + way[0], j + way[1])
            is_last = i + way[0] + run == len(a) or j + way[1] + run == len(b)
            return (len(a) + len(b) if is_last else run) - _cost(way)

        return max(cheap, key=worth)

    def _worth(self, i: int, j: int) -> int:
        """Scores a possible start of the overlap: 1 for each equal frame, -2 for each fault.

        A fault is a changed frame, or a run of frames that only one capture has. To bound the time,
        the count stops after `_REACH` faults.
        """
        faults = agreeing = 0
        while faults < _REACH and i < len(self._a) and j < len(self._b):
            run = self.run(i, j)
            skip_a, skip_b = (run, run) if run else self.way_back(i, j)
            agreeing += run
            if not run:
                faults += min(skip_a, skip_b) + (skip_a != skip_b)
            i, j = i + skip_a, j + skip_b
        return agreeing - 2 * faults

    def _after_the_first_change(self) -> Iterator[tuple[int, int]]:
        """Places where the other capture has the same frames as one has at its first change.

        A capture may start in a still picture, whose frames match anywhere in that picture. The
        frames at its end match in far fewer places.
        """
        i, j = _first_run(self._a) - 1, _first_run(self._b) - 1
        yield from ((i, at) for at in self._anchors_b.get(tuple(self._a[i : i + _ANCHOR]), [])[:1])
        yield from ((at, j) for at in self._anchors_a.get(tuple(self._b[j : j + _ANCHOR]), [])[:1])

    def _anchored(self, i: int, j: int) -> Iterator[tuple[int, int]]:
        """Places at which the next frames of one come again in the other, however far on."""
        for step in range(_REACH):
            for at in _next(self._anchors_b, self._a[i + step : i + step + _ANCHOR], j):
                yield i + step, at
            for at in _next(self._anchors_a, self._b[j + step : j + step + _ANCHOR], i):
                yield at, j + step


def _cost(way: tuple[int, int]) -> float:
    """The frames skipped. Unequal skips cost extra, as frames are more often changed than lost."""
    return max(way) + (way[0] != way[1]) / 2


def _first_run(frames: list[int]) -> int:
    return next((len(list(run)) for _, run in groupby(frames)), 0)


def _anchors(frames: list[int]) -> dict[tuple[int, ...], list[int]]:
    places = defaultdict(list)
    for place in range(len(frames) - _ANCHOR + 1):
        places[tuple(frames[place : place + _ANCHOR])].append(place)
    return places


def _next(anchors: dict[tuple[int, ...], list[int]], frames: list[int], first: int) -> list[int]:
    places = anchors.get(tuple(frames), [])
    found = bisect_left(places, first)
    return places[found : found + 1]
