"""Follows the levels over time: a load that switches moves the ground, or the driver's supply."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .pulses import SIDES, Floats, Pulses
from .settling import Level

# The median of a few pulses ignores a spike, and still follows a load within one LED's bits.
_STRETCH_PULSES = 5
# Where in a pulse its level is read: well after its leading edge, and before its end.
_SHARES = np.linspace(0.5, 0.8, 8)
# A level that moves less than this is steady: noise and the tails of edges can explain that much.
_LEAST_MOVE_VOLTS = 0.3


class Extreme(NamedTuple):
    """The level around one pulse, and the furthest from it that the level is at other times."""

    volts: float
    other_volts: float
    pulse: int


class Drift:
    def __init__(self, pulses: Pulses) -> None:
        self._local = {side: _local_levels(pulses, side) for side in SIDES}

    def extremes(self, side: int) -> list[Extreme]:
        """If the level moves: first where it is nearest to the other level, then the furthest."""
        volts = self._local[side]
        if np.ptp(volts) < _LEAST_MOVE_VOLTS:
            return []
        ends = int((side * volts).argmin()), int((side * volts).argmax())
        return [Extreme(float(volts[a]), float(volts[b]), a) for a, b in (ends, ends[::-1])]

    def levels(self, averages: dict[int, Level]) -> dict[int, Floats]:
        """By side, the level at each pulse, or the average throughout if it does not drift.

        On a line that does not settle, long pulses get further than short ones. That is not drift.
        """
        moves = all(level.settles for level in averages.values()) and any(map(self.extremes, SIDES))
        return {
            side: local if moves else np.full(len(local), averages[side].volts)
            for side, local in self._local.items()
        }


def furthest_nearby(levels: Floats, side: int) -> Floats:
    """For each pulse, the highest high level, or the lowest low one, among its neighbours.

    A step in a level is placed only to within a few pulses, and must not look like overshoot.
    """
    padded = np.pad(side * levels, _STRETCH_PULSES, "edge")
    return np.asarray(side * sliding_window_view(padded, 2 * _STRETCH_PULSES + 1).max(axis=1))


def _local_levels(pulses: Pulses, side: int) -> Floats:
    """For each pulse of either side, the level of the nearest ones on this side."""
    own, count = pulses.whole_on(side), len(pulses.sides)
    if not len(own):
        return np.zeros(count)
    starts, widths = pulses.bounds[own], np.diff(pulses.bounds)[own]
    places = np.rint(starts[:, None] + widths[:, None] * _SHARES).astype(np.intp)
    means = np.pad(pulses.trace.volts[places].mean(axis=1), _STRETCH_PULSES // 2, "edge")
    medians = np.median(sliding_window_view(means, _STRETCH_PULSES), axis=1)
    return np.asarray(np.interp(np.arange(count), own, medians))
