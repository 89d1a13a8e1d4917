"""Finds the level that the highs or the lows head for, even if none lasts long enough."""

from dataclasses import dataclass

import numpy as np

from sk6812.datasheet.chips import STUCK_HIGH_NS

from .pulses import Pulses, evenly_chosen

# Only this part of a pulse is used, to leave out its edges. It is cut in three, and the means of
# the thirds show where the voltage is heading.
_FROM, _TO = 0.2, 0.8
_MAX_PULSES = 200
# Pulses of at least this share of the longest one are averaged.
_ALIKE = 0.8
# The step from one third to the next is taken to shrink to this share or less. With a ratio near 1,
# the extrapolated level would be far off.
_MAX_RATIO = 0.9
# A line within this share of the swing from its level has settled.
_SETTLED = 0.05
# A peak that comes this soon after the edge, or ends within this share of its pulse, is overshoot.
_OVERSHOOT_NS, _EARLY = 50, 1 / 3


@dataclass(frozen=True)
class Level:
    """`volts` is where the line heads, and `reached` how far it gets. `noise` is in volts RMS."""

    volts: float
    reached: float
    settles: bool
    noise: float = 0.0

    @property
    def is_on_its_way(self) -> bool:
        """Whether even the longest pulses end before they get there."""
        return not self.settles and self.reached != self.volts


def find_level(pulses: Pulses, side: int, low: float, high: float) -> Level:
    """`low` and `high` are the medians of the samples, which stand in if no pulse can tell."""
    is_usable = pulses.is_whole | (pulses.widths_ns > STUCK_HIGH_NS)
    own = np.flatnonzero(is_usable & (pulses.sides == side))
    longest = own[pulses.widths_ns[own] >= _ALIKE * pulses.widths_ns[own].max(initial=0)]
    rows, tolerance = [], _SETTLED * (high - low)
    for index in evenly_chosen(longest, _MAX_PULSES):
        start, end = _driven_part(pulses, index, tolerance)
        middle = pulses.samples(start + _FROM * (end - start), start + _TO * (end - start))
        size = len(middle) // 3
        thirds = side * middle[: 3 * size].reshape(3, size)
        # A rest that the capture cuts may hold something else, such as the power coming on.
        if size and thirds.mean() > side * (low + high) / 2:
            means = thirds.mean(axis=1, dtype=float)
            slope = np.linspace(0, means[2] - means[1], size, endpoint=False, dtype=np.float32)
            early = side * pulses.samples(start, start + _FROM * (end - start))
            rows.append([*means, (thirds[2] - slope).std(), early.max(initial=-np.inf), size])
    if not rows:
        return Level(high, high, True) if side > 0 else Level(low, low, True)
    first, second, third, ripple, early_peak, size = np.mean(rows, axis=0).tolist()
    error = ripple / (size * len(rows)) ** 0.5
    step, next_step = second - first, third - second
    if min(step, next_step) > 4 * error and early_peak < third + 3 * ripple:
        # An exponential covers the same share of the remaining way in each third.
        ratio = min(next_step / step, _MAX_RATIO)
        remaining = next_step * ratio / (1 - ratio)
        reached = min(third + remaining, float((side * pulses.peaks[own]).max()))
        return Level(side * (third + remaining), side * reached, remaining < tolerance, ripple)
    is_flat = max(abs(next_step), ripple / 2) < tolerance
    volts = side * (third if is_flat else (second + third) / 2)
    return Level(volts, volts, is_flat, ripple)


def _driven_part(pulses: Pulses, index: int, tolerance: float) -> tuple[float, float]:
    """The start and end of the part of a pulse in which the driver pulls towards its level.

    On a slow line that part ends at the peak, long before the slicing level is crossed again.
    """
    start, end = pulses.bounds[index : index + 2].tolist()
    if pulses.widths_ns[index] > STUCK_HIGH_NS:
        return start, end
    side = int(pulses.sides[index])
    is_near = side * pulses.samples(start, end) >= side * pulses.peaks[index] - tolerance
    if not is_near.any():
        return start, end
    first, last = int(is_near.argmax()), len(is_near) - int(is_near[::-1].argmax())
    is_late = first * pulses.resolution_ns > _OVERSHOOT_NS and last > _EARLY * (end - start)
    return start, min(end, start + last) if is_late else end
