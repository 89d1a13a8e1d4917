"""What a wire makes of the driver's levels: the voltages at the strip's input."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]
# Takes the driver's level in each sample, 0 or 1, and the ns from one sample to the next.
Wire = Callable[[Samples, float], Samples]

# No wire remembers a level for longer than this.
MEMORY_NS = 10_000

_SUPPLY_VOLTS = 5
# 470 ohms into 640 pF of track.
_RC_NS = 300
# The MOSFET lifts the line to 3.3 V less its threshold. Then 10 kilohms charge 70 pF.
_MOSFET_VOLTS, _PULL_UP_NS = 2.3, 700
# 7 m of cable with 100 ohms of impedance, on a driver of 25 ohms.
_ROUND_TRIP_NS, _REFLECTION = 70, 0.6
_ECHOES = 16


def direct(high_volts: float) -> Wire:
    return partial(_scaled, high_volts)


def long_track(levels: Samples, step_ns: float) -> Samples:
    weights = np.exp(-np.arange(0, 8 * _RC_NS, step_ns) / _RC_NS)
    return _SUPPLY_VOLTS * np.convolve(levels, weights / weights.sum())[: len(levels)]


def mosfet_shifter(levels: Samples, step_ns: float) -> Samples:
    places = np.arange(len(levels))
    high_ns = step_ns * (places - np.maximum.accumulate(np.where(levels, 0, places)))
    volts = _SUPPLY_VOLTS - (_SUPPLY_VOLTS - _MOSFET_VOLTS) * np.exp(-high_ns / _PULL_UP_NS)
    return np.where(levels, volts, 0)


def cable(levels: Samples, step_ns: float) -> Samples:
    """The far end is open, and the driver sends a share of each wave back, inverted."""
    volts = np.zeros(len(levels))
    for echo in range(_ECHOES):
        delay = min(len(levels), round(echo * _ROUND_TRIP_NS / step_ns))
        volts[delay:] += (-_REFLECTION) ** echo * levels[: len(levels) - delay]
    return _SUPPLY_VOLTS * (1 + _REFLECTION) * volts


def _scaled(high_volts: float, levels: Samples, step_ns: float) -> Samples:
    return high_volts * levels


BY_FAULT: dict[str, Wire] = {
    "slow-edge": long_track,
    "slow-edges": mosfet_shifter,
    "overshoot": cable,
}
