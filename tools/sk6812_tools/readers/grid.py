"""Recovers an analyzer's sample rate from the times of its edges.

An export with one row per change looks exact to its last digit. If we believed
that, a 395 ns pulse that was sampled as 417 ns would raise a false alarm.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sk6812 import Timebase

from ..errors import InputError
from ..support.size_limits import MAX_TICK
from .base import Ticks

Seconds = NDArray[np.float64]

_FINEST_S = 1e-12
_MAX_RATE = 2e9
_MAX_DIVISOR = 2000
_MAX_TIMES = 200_000
_MAX_STEPS = 500
# A few pulse widths fit many sample rates by chance. So the times between edges that are this many
# apart must fit too.
_LAGS = (1, 2, 5, 16, 64)
# A grid can be detected only if its period is at least this many times the rounding error.
_MIN_PERIOD_TO_ERROR = 3
# Reject a grid that random times would fit with a higher probability than this.
_MAX_FALSE_MATCH_CHANCE = 0.01
# Widths of 400 and 800 ns fit 2.5 MHz, but that may be the driver's clock and not the analyzer's.
# So a rate below the usual ones is believed only with at least this many different widths.
_MIN_DISTINCT_WIDTHS = 6
# With fewer widths than that, assume the first of these rates that fits the times.
_USUAL_RATES = [mhz * 1e6 for mhz in (20, 24, 25, 32, 40, 48, 50, 100, 125, 200, 250, 400, 500)]


def to_ticks(times: Seconds, rate: float | None) -> tuple[Ticks, Timebase]:
    """Converts sorted times to sample numbers from 0. The first and last may be off the grid."""
    rate = rate or best_rate(times)[0]
    if (float(times[-1]) - float(times[0])) * rate >= MAX_TICK:
        raise InputError("the capture's times span an impossibly long period: export it again")
    # Round each step by itself, so that a small error in the rate cannot accumulate.
    steps = np.rint(np.diff(times, prepend=times[0]) * rate).astype(np.int64)
    return np.cumsum(steps), Timebase(rate, origin_s=float(times[0]))


def last_digit(times: Seconds) -> float:
    """The power of ten that all times are multiples of."""
    sample = times[:: len(times) // 5000 + 1]
    slack = _float_error(times)
    for digits in range(12):
        unit = 10.0**-digits
        if unit > 4 * slack and (np.abs(sample - np.rint(sample / unit) * unit) <= slack).all():
            return unit
    return max(_FINEST_S, slack)


def find_rate(times: Seconds, rounding: float) -> float | None:
    """The lowest sample rate that fits all the times, given an error of half `rounding` each."""
    error = rounding * 1.01 + 2 * _float_error(times)
    units = np.rint((times[:_MAX_TIMES] - times[0]) / rounding)
    spans = [np.unique(units[lag:] - units[:-lag])[:_MAX_STEPS] for lag in _LAGS]
    steps = [step * rounding for step in np.unique(np.concatenate(spans)).tolist() if step > 0]
    if not steps:
        return None
    for divisor in range(1, _MAX_DIVISOR):
        if steps[0] / divisor < max(_MIN_PERIOD_TO_ERROR * error, 1 / _MAX_RATE):
            break
        periods = _fit(steps, divisor, error)
        if periods:
            # Each width that fits makes a chance match less likely. But the longer spans are sums
            # of the short ones and share their rounding errors, so only half of them count.
            independent_widths = len({round(step / periods[0]) for step in steps}) / 2 - 1
            if divisor * (2 * error / periods[0]) ** independent_widths <= _MAX_FALSE_MATCH_CHANCE:
                return _roundest(1 / periods[1], 1 / periods[0])
    return None


def best_rate(times: Seconds) -> tuple[float, bool]:
    """The likeliest sample rate, and whether there are enough different times to be sure."""
    rounding = last_digit(times)
    inner = times[1:-1] if len(times) > 8 else times
    units = np.rint(np.diff(inner[:_MAX_TIMES]) / rounding)
    common = int(np.gcd.reduce(units[units < 2**53].astype(np.int64))) or 1
    exact = _roundest(0.999_999_9 / (common * rounding), 1.000_000_1 / (common * rounding))
    # If all steps are multiples of, say, 40 ns, the times were not rounded, and that is the period.
    rate = exact if common > 1 else find_rate(inner, rounding) or exact
    if (
        rate >= _USUAL_RATES[0]
        or len(np.unique(np.rint(units * rounding * rate))) >= _MIN_DISTINCT_WIDTHS
    ):
        return rate, True
    usual = (usual for usual in _USUAL_RATES if abs(usual / rate - round(usual / rate)) < 0.01)
    return next(usual, max(rate, 1 / rounding)), False


def _float_error(times: Seconds) -> float:
    return 2 * float(np.spacing(max(abs(times[0]), abs(times[-1]))))


def _fit(steps: list[float], divisor: int, error: float) -> tuple[float, float] | None:
    """The range of periods that fit `divisor` times into the first step and divide all others."""
    shortest, longest = (steps[0] - error) / divisor, (steps[0] + error) / divisor
    for step in steps:
        fewest, most = math.ceil((step - error) / longest), math.floor((step + error) / shortest)
        if fewest > most:
            return None
        if fewest == most:
            shortest = max(shortest, (step - error) / most)
            longest = min(longest, (step + error) / most)
    return shortest, longest


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits in a range: analyzers run at round rates."""
    for digits in range(12):
        rounded = float(f"{(low + high) / 2:.{digits}e}")
        if low <= rounded <= high:
            return rounded
    return (low + high) / 2
