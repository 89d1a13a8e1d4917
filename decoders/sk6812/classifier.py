"""Decides which highs are 1s, and knows when it cannot tell.

The threshold is learnt again only when a block shows a width that is new, and
then from the frame's latest pulses: earlier frames decide only while these
show no gap. At a few samples a pulse the groups touch. One true width gives
two neighbouring counts, so four in a row are two widths; with fewer, a count
may belong to either, and is doubtful.
"""

import math
from collections import Counter, deque
from itertools import zip_longest

from .groups import GapFinder, find_groups

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List, Optional, Set, Tuple  # noqa: F401

    from .options import Options
    from .timebase import Timebase

# No driver means a longer high as a bit, so such highs teach nothing.
LONGEST_BIT_HIGH_NS = 2000

_RECENT_BLOCKS = 3
_MAX_KNOWN_WIDTHS = 256

# Ratios of a group's longest width to its shortest.
_ONE_WIDTH_SPREAD = 1.25
_TWO_WIDTHS_SPREAD = 1.45

# Ratios to the chip's threshold: how near to it a group must reach to hold both bits,
# and how far above it a lone group may still be 0s that are too long.
_BOTH_BITS_REACH = (1.02, 1.2)
_LONE_GROUP_DOUBT = 1.1

# Where groups touch, each one's outer count must be this common beside its inner one.
_MIN_OUTER_SHARE = 0.15

# Why a frame's bits are in doubt.
OVERLAP = "overlap"
LONE_GROUP = "lone group"
MOVED = "moved"


class BitClassifier:
    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        chip = options.chip
        self._resolution = timebase.resolution
        self._given = bool(options.threshold_ns)
        self._nominal = timebase.ticks(options.threshold_ns or chip.threshold_ns)
        self._shortest_legal_one = timebase.ticks(chip.t1h_ns[0])
        self._longest_bit_high = max(timebase.ticks(LONGEST_BIT_HIGH_NS), 2 * self._nominal)
        self._longest_legal_zero = timebase.ticks(chip.t0h_ns[1])
        undefined = (self._longest_legal_zero, self._shortest_legal_one)
        self._gaps = GapFinder(self._nominal, undefined, self._resolution)
        self.longest_zero = math.floor(self._nominal)
        self._learnt = False
        self._known = set()  # type: Set[int]
        self._doubtful = set()  # type: Set[int]
        self._doubt = OVERLAP
        self._touching = False
        self._counts = Counter()  # type: Counter[int]
        self._recent = deque(maxlen=_RECENT_BLOCKS)  # type: Deque[Tuple[List[int], List[int]]]
        self.start_frame()

    def start_frame(self) -> None:
        self._recent.clear()
        self._frame_widths = set()  # type: Set[int]
        self._moved = None  # type: Optional[int]

    def learn(self, highs: "List[int]", lows: "List[int]") -> None:
        """Takes in a block, before its bits are read."""
        self._recent.append((highs, lows))
        widths = set(highs)
        if not widths <= self._known:
            before = self.longest_zero
            self._relearn()
            lower, upper = sorted((before, self.longest_zero))
            changed = [width for width in self._frame_widths if lower < width <= upper]
            if changed and self._moved is None:
                self._moved = min(changed)
        self._frame_widths |= widths
        if self._touching:
            for width in range(self.longest_zero - 1, self.longest_zero + 3):
                self._counts[width] += highs.count(width)
        if len(self._frame_widths) > _MAX_KNOWN_WIDTHS:
            self._frame_widths = self._thinned(self._frame_widths)

    def read(self, highs: "List[int]") -> bytes:
        longest_zero = self.longest_zero
        return bytes([high > longest_zero for high in highs])

    def doubt(self) -> "Optional[Tuple[str, int]]":
        """Why this frame's bits may be wrong, and a width that shows it."""
        if self._moved is not None:
            return MOVED, self._moved
        doubtful = (self._doubtful or self._spilling()) & self._frame_widths
        if not doubtful:
            return None
        return self._doubt, min(sorted(doubtful), key=lambda width: abs(width - self._nominal))

    def _spilling(self) -> "Set[int]":
        """A width that sits right on a count has three, as jitter takes it to either side."""
        inner = self.longest_zero, self.longest_zero + 1
        for near, far in zip(inner, (inner[0] - 1, inner[1] + 1)):
            if self._touching and self._counts[far] < _MIN_OUTER_SHARE * self._counts[near]:
                return set(inner)
        return set()

    def _relearn(self) -> None:
        pulses = [
            (high, low)
            for highs, lows in self._recent
            for high, low in zip_longest(highs, lows)
            if high <= self._longest_bit_high
        ]
        if not pulses:
            return
        highs = [high for high, _ in pulses]
        groups = find_groups(highs, self._resolution)
        gap = None if self._given else self._gaps.find(groups, pulses)
        if gap:
            # While the sampling phase drifts, a few blocks show only one count of each width.
            if not (self._learnt and gap[0] <= self.longest_zero < gap[1]):
                self._move_to(self._gaps.threshold_in(*gap))
            self._learnt, self._doubtful = True, set()
        if self._learnt or self._given:
            self._doubt_at_threshold(self._known.union(highs))
        else:
            self._guess(highs)
        if self._learnt or self._given or len(groups) == 1:
            # A gap that was turned down may yet gain evidence, so its widths stay new.
            self._known = self._thinned(self._known.union(highs))

    def _move_to(self, threshold: float) -> None:
        lower, upper = sorted((self.longest_zero, math.floor(threshold)))
        if any(lower < width <= upper for width in self._known):
            self._known = set()
        self.longest_zero = math.floor(threshold)

    def _guess(self, highs: "List[int]") -> None:
        """With no gap and no earlier frame, go by the group nearest to the chip's threshold."""
        nominal = self._nominal
        group = min(
            find_groups(self._known.union(highs), self._resolution),
            key=lambda group: max(group[0] - nominal, nominal - group[-1]),
        )
        shortest, longest = group[0], group[-1]
        self._doubtful, self._doubt = set(), OVERLAP
        if (
            longest >= shortest * _TWO_WIDTHS_SPREAD
            and longest + self._resolution >= nominal * _BOTH_BITS_REACH[0]
            and shortest <= nominal * _BOTH_BITS_REACH[1]
        ):
            self._split_touching_groups(group)
        elif longest <= max(shortest * _ONE_WIDTH_SPREAD, shortest + self._resolution):
            members = [high for high in highs if shortest <= high <= longest] or group
            self._read_as_one_width(group, sum(members) / len(members))
        else:
            self._move_to(nominal)
            self._doubt_at_threshold(set(group))

    def _split_touching_groups(self, group: "List[int]") -> None:
        if self._is_two_widths(group):
            self._move_to(group[1])
            self._learnt = self._touching = True
        elif group[-1] - group[0] <= 2 * self._resolution:
            self._move_to(min(max(self._nominal, group[0]), group[-1] - 1))
            self._doubtful = set(group)
        else:
            self._move_to(self._nominal)
            self._doubt_at_threshold(set(group))
            if group[-1] <= self.longest_zero:
                self._doubtful = {group[-1]}

    def _read_as_one_width(self, group: "List[int]", mean: float) -> None:
        is_one = mean > self._nominal
        self._move_to(min(self._nominal, group[0] - 1) if is_one else max(self._nominal, group[-1]))
        surely_one = self._nominal * _LONE_GROUP_DOUBT
        at_least, at_most = group[-1] - self._resolution, group[0] + self._resolution
        if at_least < self._longest_legal_zero and at_most > surely_one:
            self._doubtful = set(group)
        elif is_one and self._shortest_legal_one <= mean < surely_one:
            self._doubtful, self._doubt = set(group), LONE_GROUP

    def _doubt_at_threshold(self, widths: "Set[int]") -> None:
        """Doubts the widths that sampling alone could carry across the threshold."""
        self._doubt, self._touching = OVERLAP, False
        zeros = sorted(width for width in widths if width <= self.longest_zero)
        ones = sorted(width for width in widths if width > self.longest_zero)
        if not zeros or not ones or ones[0] - zeros[-1] > self._resolution:
            return
        if len(zeros) == 2 and self._is_two_widths(zeros + ones[:2]):
            self._doubtful, self._touching = set(), True
        else:
            self._doubtful = {zeros[-1], ones[0]}

    def _is_two_widths(self, group: "List[int]") -> bool:
        return (
            len(group) == 4
            and group[-1] - group[0] == 3
            and group[-1] >= group[0] * _TWO_WIDTHS_SPREAD
        )

    def _thinned(self, widths: "Set[int]") -> "Set[int]":
        """Bounds a set of widths, keeping those that matter: the nearest to the threshold."""
        if len(widths) <= _MAX_KNOWN_WIDTHS:
            return widths
        nearest = sorted(widths, key=lambda width: (abs(width - self.longest_zero), width))
        return set(nearest[: _MAX_KNOWN_WIDTHS // 2])
