"""One pulse shape, and what sampling makes of it. model.py states the model. Times are in ns."""

import math
from bisect import bisect_left
from collections import Counter

from ..datasheet import USUAL_PERIOD_NS
from ..pulses import NO_LOW
from .constants import CYCLE_NS, JITTER_REACH, LEAST_JITTER_NS, PACE_SPREAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, List, Optional, Sequence, Tuple

    # A high, the low after it, and how many such pulses there were.
    Counted = Tuple[float, float, int]


class Shape:
    """Pulses that the driver means to be alike, sampled every `step`.

    `high` is their true width and `low` their low without any loop overhead.
    """

    def __init__(self, pulses: "Sequence[Counted]", step: float) -> None:
        self._step = step
        self.count = sum(count for _, _, count in pulses)
        self.high = _mean((high, count) for high, _, count in pulses)
        variance = _mean(((high - self.high) ** 2, count) for high, _, count in pulses)
        # Sampling alone makes a variance of up to a quarter of the step squared.
        spread = max(LEAST_JITTER_NS**2, variance - step**2 / 4)
        self.straddles_samples = variance > step**2 / 8
        # A rising edge that falls right on a sample is seen now early, now late. That adds variance
        # which is not the driver's jitter. It shows as periods a sample too long and too short.
        on_a_sample = min(odd_periods(pulses, step)) / self.count
        self.jitter = math.sqrt(max(LEAST_JITTER_NS**2, spread - on_a_sample * step**2))
        # A few pulses give the true width only roughly.
        self._deviation = math.sqrt(spread + step**2 / 6 / self.count)
        self._lows = sorted((low, count) for _, low, count in pulses if low != NO_LOW)
        self.low = None  # type: Optional[float]
        if self._lows:
            # A driver's loop overhead lengthens some lows, at most every second one, and shortens
            # none. So the lower quartile is a low without overhead.
            self.low = _mean(self._lows_near(_quantile(self._lows, 1 / 4)))
        # At a fast clock, a cycle is shorter too.
        cycle = CYCLE_NS * min(1, 2 * (self.period or USUAL_PERIOD_NS) / USUAL_PERIOD_NS)
        self._tolerance = step + max(cycle, JITTER_REACH * self._deviation)

    @property
    def period(self) -> "Optional[float]":
        return None if self.low is None else self.high + self.low

    def has_high(self, high: float) -> bool:
        return abs(high - self.high) <= self._tolerance

    def has_low(self, low: "Optional[float]") -> bool:
        return bool(low and self.low and abs(low - self.low) <= self._step + CYCLE_NS)

    def has_longer_low_than(self, low: float) -> bool:
        """Whether its own low is longer, by more than sampling and a clock cycle explain."""
        return bool(low and self.low and self.low - low > CYCLE_NS + self._step / 2)

    def is_like(self, other: "Shape") -> bool:
        return other.has_high(self.high) and (self.low is None or other.has_low(self.low))

    def share_with_low(self, low: float) -> float:
        """The share of its pulses that have about this low."""
        return sum(count for _, count in self._lows_near(low)) / self.count if low else 0

    def has_seen_low(self, low: float) -> bool:
        nearest = bisect_left(self._lows, (low - self._step - CYCLE_NS, 0))
        return nearest < len(self._lows) and self._lows[nearest][0] <= low + self._step + CYCLE_NS

    def count_on_pace(self) -> int:
        """How many of its pulses have about its usual period, or end a frame and so have none."""
        usual, reach = self.low or 0, self._step + PACE_SPREAD * (self.period or 0)
        return self.count - sum(count for low, count in self._lows if abs(low - usual) > reach)

    def count_short_lows(self) -> int:
        """How many of its lows are too short for it, which no overhead explains."""
        return sum(
            count for low, count in self._lows if self.has_longer_low_than(low + self._step / 2)
        )

    def chance(self, high: float) -> float:
        """How likely a pulse of this shape is counted as `high`.

        A width of 2.6 samples is counted as 3 in 60% of pulses, and else as 2. So the chance is a
        triangle around the true width, which jitter blurs. A triangle is the second difference of
        the ramp max(0, x), and a blurred ramp has a closed form, so we add up three of those.
        """
        off, step = -abs(high - self.high), self._step
        ramps = [_rounded_ramp(off + shift, self._deviation) for shift in (-step, 0, step)]
        return max(0, ramps[0] - 2 * ramps[1] + ramps[2]) / step

    def _lows_near(self, low: float) -> "List[Tuple[float, int]]":
        return [entry for entry in self._lows if abs(entry[0] - low) <= self._step + CYCLE_NS]


def fit_shape(pulses: "Sequence[Counted]", step: float) -> Shape:
    """The shape of most of these pulses, whatever the outliers among them."""
    centre = _quantile(sorted((high, count) for high, _, count in pulses), 1 / 2)
    spread = _quantile(sorted((abs(high - centre), count) for high, _, count in pulses), 1 / 2)
    tolerance = max(step + CYCLE_NS, JITTER_REACH * spread)
    core = Shape([pulse for pulse in pulses if abs(pulse[0] - centre) <= tolerance], step)
    fitting = [pulse for pulse in pulses if core.has_high(pulse[0])]
    return core if sum(pulse[2] for pulse in fitting) == core.count else Shape(fitting, step)


def odd_periods(pulses: "Sequence[Counted]", step: float) -> "Tuple[int, int]":
    """How many periods are a step shorter than the usual one, and how many a step longer."""
    periods = Counter()  # type: Counter[int]
    for high, low, count in pulses:
        if low != NO_LOW:
            periods[round((high + low) / step)] += count
    usual = max(sorted(periods), key=periods.__getitem__, default=0)
    return periods[usual - 1], periods[usual + 1]


def chance_below(limit: float, width: float, deviation: float) -> float:
    """How likely a width that is known to this standard deviation is under the limit."""
    return math.erfc((width - limit) / deviation / math.sqrt(2)) / 2


def _rounded_ramp(x: float, deviation: float) -> float:
    """The mean of max(0, x + jitter)."""
    bell = math.exp(-((x / deviation) ** 2) / 2) / math.sqrt(2 * math.pi)
    return x * chance_below(x, 0, deviation) + deviation * bell


def _mean(counted: "Iterable[Tuple[float, int]]") -> float:
    entries = list(counted)
    return sum(value * count for value, count in entries) / sum(count for _, count in entries)


def _quantile(ordered: "Sequence[Tuple[float, int]]", share: float) -> float:
    rest = share * sum(count for _, count in ordered)
    for value, count in ordered:
        rest -= count
        if rest <= 0:
            return value
    return ordered[-1][0]
