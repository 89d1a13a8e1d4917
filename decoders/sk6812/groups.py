"""Finds the gap between the 0s and the 1s in a set of high times.

A gap where the chip expects one is taken readily. A gap elsewhere overrules
the datasheet, so it must look like a driver's two widths, not like jitter or
a pulse that an interrupt stretched.
"""

from collections import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, List, Optional, Sequence, Tuple

# Ratios of a longer width to a shorter one.
_GROUP_BREAK = 1.12
_EXPECTED_SPLIT = 1.25
_LONG_ZEROS_SPLIT = 1.4
_SHORT_ONES_SPLIT = 1.6
_CLEARANCE = 1.15

# Fewer pulses are strays, such as a driver's stretched last bit of each byte.
_STRAY_SHARE = 1 / 6
_STRAY_COUNT = 3


def find_groups(widths: "Iterable[int]", resolution: int) -> "List[List[int]]":
    """The distinct widths in order, split wherever sampling cannot explain the step."""
    groups = []  # type: List[List[int]]
    for width in sorted(set(widths)):
        if groups and width < max(groups[-1][-1] * _GROUP_BREAK, groups[-1][-1] + resolution + 1):
            groups[-1].append(width)
        else:
            groups.append([width])
    return groups


class GapFinder:
    """`nominal` is the chip's threshold; `undefined` spans its longest 0 to its shortest 1."""

    def __init__(self, nominal: float, undefined: "Tuple[float, float]", resolution: int) -> None:
        self._nominal = nominal
        self._undefined = (min(nominal, *undefined), max(nominal, *undefined))
        self._resolution = resolution

    def find(
        self, groups: "List[List[int]]", pulses: "Sequence[Tuple[int, Optional[int]]]"
    ) -> "Optional[Tuple[int, int]]":
        """The widths on the two sides of the best credible gap. A pulse is its high and low."""
        if len(groups) < 2:
            return None
        counts = Counter(pulses)
        ranked = []
        for below, above in zip(groups, groups[1:]):
            split = _Split(counts, below[-1])
            if self._is_credible(below, above, split):
                distance = max(0, below[-1] - self._nominal, self._nominal - above[0])
                ranked.append((not split.keeps_period, distance, below[-1], above[0]))
        return min(ranked)[2:] if ranked else None

    def threshold_in(self, longest_zero: int, shortest_one: int) -> float:
        """The chip's threshold, kept clear of the groups, or else the middle of the gap."""
        lowest, highest = longest_zero * _CLEARANCE, shortest_one / _CLEARANCE
        if longest_zero <= self._nominal <= shortest_one and lowest <= highest:
            return min(max(self._nominal, lowest), highest)
        return (longest_zero + shortest_one) / 2

    def _is_credible(self, below: "List[int]", above: "List[int]", split: "_Split") -> bool:
        if below[-1] <= self._undefined[1] and above[0] >= self._undefined[0]:
            return split.ratio >= _EXPECTED_SPLIT
        spread = max(below[-1] - below[0], above[-1] - above[0])
        return (
            split.ratio >= (_LONG_ZEROS_SPLIT if above[0] > self._nominal else _SHORT_ONES_SPLIT)
            and above[0] - below[-1] + self._resolution >= spread
            and (split.keeps_period or not split.is_lopsided)
        )


class _Split:
    """How the pulses on the two sides of a gap compare."""

    def __init__(self, counts: "Counter[Tuple[int, Optional[int]]]", longest_zero: int) -> None:
        zeros = [(pulse, count) for pulse, count in counts.items() if pulse[0] <= longest_zero]
        ones = [(pulse, count) for pulse, count in counts.items() if pulse[0] > longest_zero]
        zero_high, zero_low, zero_count = _typical(zeros)
        one_high, one_low, one_count = _typical(ones)
        self.ratio = one_high / zero_high
        fewer = min(zero_count, one_count)
        self.is_lopsided = fewer < max(_STRAY_COUNT, _STRAY_SHARE * (zero_count + one_count))
        # A driver's 1 takes its extra time from the low; an interrupt does not.
        self.keeps_period = (
            zero_low is not None
            and one_low is not None
            and zero_low - one_low >= (one_high - zero_high) / 2
        )


def _typical(
    side: "List[Tuple[Tuple[int, Optional[int]], int]]",
) -> "Tuple[float, Optional[int], int]":
    """The mean high, the median low and the number of pulses."""
    total = sum(count for _, count in side)
    lows = sorted(low for (_, low), count in side if low is not None for _ in range(count))
    mean_high = sum(high * count for (high, _), count in side) / total
    return mean_high, lows[(len(lows) - 1) // 2] if lows else None, total
