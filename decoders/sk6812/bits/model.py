"""The model of a sender: how it is estimated from a histogram, and how it reads a pulse.

A sender has two shapes, a 0 and a 1. Each is a true high with some jitter, seen through sampling,
and a usual low that loop overhead may lengthen (pulse_shape.py). A few pulses are outliers.

Estimating. The candidates are: all highs are 0s, all are 1s, or some width parts the 0s from the
1s. Each is weighed by how well it explains the histogram, times how plausible such a sender is:

 - If all highs are alike, they are the bit that the chip would read. The exception is a high that
   is longer than any usual 1 but a small part of its period, such as 1200 of 5000 ns: that is a 0
   from a slow clock.
 - Two shapes need evidence. Either the chip's threshold lies between them, or the 1's low is
   shorter so that the period stays the same, or the low grows in proportion to the high. The two
   signs in the lows hold at any clock.
 - Shapes that lie close together are unusual, and so are shapes with much jitter.
 - Two groups of highs that are well apart are two shapes, even if such a sender is unusual, one
   group is rare, or the lows give no evidence. The exception is when the longer highs look like
   bits that an interrupt held high: they lengthen the period, they are too long for a usual 1, and
   the shorter highs are good bits already.

The best candidate is the sender. The others that are not ruled out stay as its alternatives.

Reading. The first line that applies decides a pulse:

   its high                  its low              it is
   is 1 to 2 samples from each shape              a guess: jitter has moved both of its edges
   is within 2 of each       fits the far shape   a guess too
   fits one shape                                 that bit
   fits both                                      the likelier, unless the chip's threshold decides
   is shorter than the 0                          a 0
   fits neither              is a 0's             a 0, and stretched if it is too long for the chip
   is too long for any 1     is long, and no 1's  a stretched 0, since it may be one
   is longer than the 1                           a 1; but a lone 1 with a 0's duty comes into doubt
   is between, a legal 1     is a 1's             a 1
   is between, a legal 0                          a 0
   is between                                     a guess

A stretched 0 is a 0 that a stall held high. It gets the value that an LED would read, which may
be 1. Until a 1 has been seen, every low counts as a 0's.
Each reading carries the chance that it is wrong, from which confidence.py decides `ambiguous`.

Times are in ns. Nothing here keeps state.
"""

import math
from collections import Counter, namedtuple
from functools import lru_cache

from ..datasheet import AUTO, OUTLIER, REGULAR, STRETCHED_ZERO, USUAL_PERIOD_NS, Timing
from ..datasheet.chips import COMMON_HIGHS_NS
from ..pulses import NO_LOW
from .constants import (
    CLOSE_SENDERS,
    COMMON,
    CYCLE_NS,
    INDEPENDENT_PULSES,
    LEAST_JITTER_NS,
    LEAST_RATIO,
    LEAST_RATIO_BY_LOWS,
    LONG_ZERO_NS,
    LONGEST_USUAL_ONE_NS,
    MAX_PHASES,
    MAX_ZERO_DUTY,
    MOST_RATIO,
    NEGLIGIBLE,
    ODD_SENDERS,
    OUTLIER_CHANCE,
    RARE,
    SEPARATION_SPREAD_NS,
    TWICE_THE_JITTER,
    USUAL_SEPARATION_NS,
    VANISHING_SAMPLES,
)
from .pulse_shape import Shape, chance_below, fit_shape, odd_periods

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List, Optional, Sequence, Tuple  # noqa: F401

    from ..options import Options
    from ..timebase import Timebase
    from .pulse_shape import Counted

# What is known before any pulse:
#   step               the sample period
#   led_threshold      the high from which the chip reads a 1
#   is_given           whether the user set that threshold
#   threshold          where the sender's 0s are expected to end
#   has_changed_clock  whether this is an earlier sender at another clock, which moves `threshold`
#   long_zero          the shortest high that is surely no legal 0
#   longest_one        the longest legal 1
Priors = namedtuple(
    "Priors", "step led_threshold is_given threshold has_changed_clock long_zero longest_one"
)

# `bit_error` is the chance that this sender meant the other bit, and `model_error` the chance that
# an alternative sender is the true one, and meant the other bit.
Reading = namedtuple("Reading", "bit kind bit_error model_error is_certain")

# Only so many of the widest gaps between highs are tried as the one between 0s and 1s.
_MAX_CUTS = 6
# More different highs than this come only from jitter on a fast analyzer, or from noise.
_MANY_HIGHS = 24
# Another protocol sends the same few short bursts again and again, and each is estimated afresh.
# Noise never repeats, and its many different pulses would only fill the memory.
_CACHED_ESTIMATES, _MOST_CACHED_PULSES = 256, 64


def priors_of(timebase: "Timebase", options: "Options") -> Priors:
    chip = options.chip
    threshold = options.threshold_ns or chip.threshold_ns
    return Priors(
        step=max(timebase.resolution_ns, LEAST_JITTER_NS),
        led_threshold=threshold,
        is_given=bool(options.threshold_ns),
        threshold=threshold,
        has_changed_clock=False,
        long_zero=timebase.ns(timebase.surely_over(chip.t0h_ns[1])),
        longest_one=max(AUTO.t1h_ns[1], chip.t1h_ns[1]),
    )


class Sender:
    """Either shape is None until it has been seen. `alternatives` come with their chances."""

    def __init__(self, zero: "Optional[Shape]", one: "Optional[Shape]", priors: Priors) -> None:
        self.zero = zero
        self.one = one
        self.priors = priors
        self.shapes = [shape for shape in (zero, one) if shape]
        self.alternatives = []  # type: List[Tuple[float, Sender]]
        # At how many positions between two samples (phases) its edges have fallen, or 0 if they
        # never drifted. And how many pulses fit neither shape.
        self.phases, self.outliers = 1, 0
        # Whether the samples leave no doubt that it has two shapes.
        self.is_plain = False
        self.keeps_period = bool(zero and one and _keeps_period(zero, one))
        periods = [shape.period for shape in self.shapes if shape.period]
        period = sum(periods) / len(periods) if periods else None
        self.timing = Timing(zero.high if zero else None, one.high if one else None, period)
        narrowest = (zero.high if zero else None, one.low if one else None)
        self.may_lose_pulses = any(map(self.may_vanish, narrowest))

    def may_vanish(self, width: "Optional[float]") -> bool:
        """Whether a high or low is so short, about one sample, that the analyzer may miss it."""
        return bool(width and width < VANISHING_SAMPLES * self.priors.step)

    @property
    def threshold(self) -> float:
        """A width that parts its 0 from its 1: the expected threshold, if that one does."""
        zero, one, expected = self.zero, self.one, float(self.priors.threshold)
        if zero and one and not zero.high < expected < one.high:
            return (zero.high + one.high) / 2
        if zero and not one:
            return max(expected, zero.high * LEAST_RATIO_BY_LOWS)
        return min(expected, one.high / LEAST_RATIO) if one else expected

    def read(self, high: float, low: float) -> Reading:
        priors = self.priors
        bit, kind, bit_error = self.read_by_shapes(high, low)
        model_error = sum(
            chance
            for chance, other in self.alternatives
            if other.read_by_shapes(high, low)[0] != bit
        )
        if priors.is_given:
            # The user's threshold decides the bit. Doubt remains only for a high within a sample of
            # it, which sampling may have put on the wrong side.
            is_near = abs(high - priors.led_threshold) < priors.step and bit_error < 1
            bit, model_error = int(high > priors.led_threshold), 0
            bit_error = bit_error if is_near else 0
        is_certain = kind == REGULAR and bit_error + model_error < NEGLIGIBLE**2
        return Reading(bit, kind, bit_error, model_error, is_certain)

    def is_misfit(self, reading: Reading, high: float, low: float) -> bool:
        """Whether a pulse is neither one of its bits, nor one whose high a stall has lengthened."""
        if reading.kind == REGULAR:
            return False
        is_held = any(shape.has_low(low) and high > shape.high for shape in self.shapes)
        return not (self.keeps_period and is_held)

    def read_cut(self, high: float, low: float) -> int:
        """The bit of a pulse that began before the capture, so that only its low is known."""
        zero, one = self.zero, self.one
        is_ones_low = bool(one and one.has_low(low)) and not (zero and zero.has_low(low))
        return 1 if is_ones_low else self.read(high, NO_LOW).bit

    def read_by_shapes(self, high: float, low: float) -> "Tuple[int, str, float]":
        """The bit, its kind and its `bit_error`, by the table at the top of this file.

        Unlike `read`, it does not ask the alternatives, or apply a threshold that the user gave.
        """
        zero, one, priors = self.zero, self.one, self.priors
        if zero and one and _is_between(zero, one, high, low, priors.step):
            return int(high > (zero.high + one.high) / 2), REGULAR, 1 / 2
        if zero and one and zero.has_high(high) and one.has_high(high):
            # The high fits both shapes. If the highs vary by more than a sample, as when a test
            # bench uses the datasheet's whole windows, only the chip's threshold can part them.
            if zero.high < priors.led_threshold < one.high and zero.jitter > priors.step:
                return int(high > priors.led_threshold), REGULAR, 0
            as_zero, as_one = (shape.count * shape.chance(high) for shape in self.shapes)
            return int(as_one > as_zero), REGULAR, min(as_zero, as_one) / (as_zero + as_one or 1)
        if one and one.has_high(high):
            return 1, REGULAR, 0
        if zero and (zero.has_high(high) or high < zero.high):
            return 0, REGULAR if zero.has_high(high) else OUTLIER, 0
        return self._read_outlier(high, low)

    def _read_outlier(self, high: float, low: float) -> "Tuple[int, str, float]":
        """For a high that is longer than the 0, and fits neither shape."""
        zero, one, priors = self.zero, self.one, self.priors
        by_led, is_long = int(high > priors.led_threshold), high >= priors.long_zero
        as_zero, as_one = (shape.share_with_low(low) if shape else 0 for shape in (zero, one))
        has_overhead = zero and zero.low and low > zero.low and not as_one
        if not one or as_zero > 2 * as_one or (has_overhead and high > priors.longest_one):
            return (by_led, STRETCHED_ZERO, 0) if is_long else (0, OUTLIER, 0)
        is_legal_one = high - priors.step - CYCLE_NS > priors.led_threshold
        if not zero and one.high < min(one.low or 0, high / LEAST_RATIO_BY_LOWS):
            return 1, OUTLIER, ODD_SENDERS
        if high > one.high or (is_legal_one and as_one > 2 * as_zero):
            return 1, OUTLIER, 0
        guess = int(high > (zero.high + one.high) / 2) if zero else by_led
        return guess, OUTLIER, 1 if guess or is_long else 0


def estimate(pulses: "Tuple[Counted, ...]", priors: Priors) -> Sender:
    """The likeliest sender of these pulses, of which there is at least one."""
    return (_cached_estimate if len(pulses) <= _MOST_CACHED_PULSES else _estimate)(pulses, priors)


def _estimate(pulses: "Tuple[Counted, ...]", priors: Priors) -> Sender:
    counts = _count_highs(pulses, priors.step)
    # Sampling measures a width with a standard deviation of step / sqrt(6). The mean gets better
    # with each further phase, which is a position of the edges between two samples.
    drifts, frames = _phases(pulses, priors.step)
    phases = min(MAX_PHASES, frames + drifts)
    uncertainty = priors.step / math.sqrt(6 * phases)
    scored = []
    for sender in _possible_senders(pulses, priors):
        plausibility = _plausibility(sender, uncertainty)
        if phases == 1 and len(sender.shapes) == 1 and sender.shapes[0].straddles_samples:
            # At a single phase, equal pulses all get the same number of samples. A mix, such as 2
            # and 3, is one shape only if the falling edge happens to be within jitter of a sample.
            plausibility *= min(1, 4 * LEAST_JITTER_NS / priors.step)
        if plausibility:
            doublings = sum(math.log2(shape.jitter / LEAST_JITTER_NS) for shape in sender.shapes)
            prior = math.log(plausibility) + doublings * math.log(TWICE_THE_JITTER)
            scored.append((prior + _log_likelihood(sender, counts), sender))
    scored.sort(key=lambda entry: -entry[0])
    best_score, best = scored[0]
    odds = [(math.exp(score - best_score), sender) for score, sender in scored[1:]]
    total = 1 + sum(weight for weight, _ in odds)
    # Without any drift, the driver's and the analyzer's clocks may be in step. Every frame could
    # then start at the same phase, so more frames do not prove more phases.
    best.phases = phases if drifts else 0
    best.outliers = sum(count for _, count in counts) - sum(shape.count for shape in best.shapes)
    best.alternatives = [(weight / total, sender) for weight, sender in odds if weight > NEGLIGIBLE]
    return best


_cached_estimate = lru_cache(maxsize=_CACHED_ESTIMATES)(_estimate)


def _is_between(zero: "Shape", one: "Shape", high: float, low: float, step: float) -> bool:
    """Whether this could be a 0 or a 1 whose two edges were each seen a sample off.

    An example is a high of 4 samples, between 0s of 2.5 and 1s of 5.5.
    """
    distances = (high - zero.high, one.high - high)
    if not 0 < min(distances) <= max(distances) < 2 * step:
        return False
    nearer, other = (zero, one) if distances[0] < distances[1] else (one, zero)
    has_the_others_low = other.has_low(low) and abs(low - (nearer.low or low)) > 2 * step
    return min(distances) > step + LEAST_JITTER_NS or has_the_others_low


def _count_highs(pulses: "Sequence[Counted]", step: float) -> "List[Tuple[float, int]]":
    """Each high with its count. Those that round to the same number of samples count as one."""
    first_highs, by_high = {}, Counter()  # type: Tuple[Dict[int, float], Counter[float]]
    for high, _, count in pulses:
        by_high[first_highs.setdefault(round(high / step), high)] += count
    return sorted(by_high.items())


def _possible_senders(pulses: "Sequence[Counted]", priors: Priors) -> "List[Sender]":
    """The candidates. If the samples plainly show two shapes, those with only one are left out."""
    candidates = list(_candidates(pulses, priors))
    for sender in candidates:
        sender.is_plain = _is_plainly_two(sender, pulses)
    if any(sender.is_plain for sender in candidates):
        return [sender for sender in candidates if len(sender.shapes) == 2]
    return candidates


def _candidates(pulses: "Sequence[Counted]", priors: Priors) -> "Iterator[Sender]":
    """A sender of only 0s, one of only 1s, and one for each way to part the 0s from the 1s."""
    lone = fit_shape(pulses, priors.step)
    yield Sender(lone, None, priors)
    yield Sender(None, lone, priors)
    tried = set()
    for cut in _cuts(pulses, priors.threshold):
        shorter = [pulse for pulse in pulses if pulse[0] <= cut]
        longer = [pulse for pulse in pulses if pulse[0] > cut]
        for zero, one in _shape_pairs(shorter, longer, priors.step):
            if (zero.high, one.high) not in tried and not _are_spikes(zero, one, priors):
                tried.add((zero.high, one.high))
                yield Sender(zero, one, priors)


def _cuts(pulses: "Sequence[Counted]", threshold: float) -> "List[float]":
    """The highs that may be the longest 0: those just below a wide gap, or below the threshold."""
    highs = sorted({pulse[0] for pulse in pulses})
    gaps = sorted(zip(highs, highs[1:]), key=lambda gap: gap[0] / gap[1])
    # Jitter fills a range of highs closely. If there is a true gap, those small steps are no gaps.
    true_gaps = [(below, above) for below, above in gaps if above - below > CYCLE_NS]
    tried = true_gaps if true_gaps and len(highs) > _MANY_HIGHS else gaps
    cuts = {below for below, _ in tried[:_MAX_CUTS]}
    cuts.update(below for below, above in gaps if below <= threshold < above)
    return sorted(cuts)


def _shape_pairs(
    shorter: "Sequence[Counted]", longer: "Sequence[Counted]", step: float
) -> "Iterator[Tuple[Shape, Shape]]":
    """The ways to fit a 0 to the shorter pulses and a 1 to the longer ones."""
    zero = fit_shape(shorter, step)
    # Stretched 0s can outnumber the 1s. Only a 1 has a shorter low than a 0, so if some highs come
    # with such a low, the 1 is fitted to those.
    with_short_low = {high for high, low, _ in longer if zero.has_longer_low_than(low)}
    core = fit_shape([pulse for pulse in longer if pulse[0] in with_short_low] or longer, step)
    one = fit_shape([pulse for pulse in longer if core.has_high(pulse[0])], step)
    yield zero, one
    usual = [pulse for pulse in longer if _is_usual_one(pulse[0])]
    if usual and not _is_usual_one(one.high):
        yield zero, fit_shape(usual, step)
    if _may_be_dithered(shorter, step) and _may_be_dithered(longer, step):
        yield Shape(shorter, step), Shape(longer, step)


def _are_spikes(shorter: "Shape", longer: "Shape", priors: Priors) -> bool:
    """Whether a few highs are too narrow for any chip's 0, beside others that are good 0s."""
    is_narrow = shorter.high < AUTO.t0h_ns[0] <= longer.high < priors.long_zero
    return is_narrow and _share(shorter, longer) < COMMON and not _keeps_period(shorter, longer)


def _may_be_dithered(pulses: "Sequence[Counted]", step: float) -> bool:
    """Whether the highs vary by one or two clock cycles more than sampling explains.

    A fractional clock divider does that: it adds a cycle to some pulses, and they are one shape.
    """
    highs = [pulse[0] for pulse in pulses]
    return step + CYCLE_NS < max(highs) - min(highs) <= step + 2 * CYCLE_NS


def _plausibility(sender: Sender, uncertainty: float) -> float:
    zero, one, priors = sender.zero, sender.one, sender.priors
    border, deviation = priors.threshold + LONG_ZERO_NS, math.hypot(uncertainty, LEAST_JITTER_NS)
    by_chip = _keeps_clear(border - zero.high, deviation) if zero else 1
    by_chip *= _keeps_clear(one.high - border, deviation) if one else 1
    if by_chip < NEGLIGIBLE:
        by_chip = 0
    if not zero or not one:
        return float(bool(zero)) if _is_slow_zero(sender.shapes[0], priors) else by_chip
    ratio = one.high / zero.high
    by_lows = sender.keeps_period or _keeps_duty(zero, one)
    is_outlier = one.high > priors.longest_one or _are_stretched(zero, one)
    if not sender.is_plain and (ratio < LEAST_RATIO or (is_outlier and not by_lows)):
        return 0
    clock = min(1, (zero.period or USUAL_PERIOD_NS) / USUAL_PERIOD_NS)
    too_close = max(0, USUAL_SEPARATION_NS - (one.high - zero.high) / clock) / SEPARATION_SPREAD_NS
    usualness = math.exp(-(too_close**2) / 2)
    if sender.is_plain:
        return max(by_chip * usualness, ODD_SENDERS)
    if by_lows and ratio >= LEAST_RATIO_BY_LOWS:
        return (by_chip + ODD_SENDERS) * usualness
    return by_chip * usualness


def _keeps_clear(margin: float, deviation: float) -> float:
    """How plausible a shape is that seems to be this far on its own side of the threshold."""
    just, well = (chance_below(margin, least, deviation) for least in (0, CYCLE_NS))
    return CLOSE_SENDERS * just + (1 - CLOSE_SENDERS) * well


def _is_plainly_two(sender: Sender, pulses: "Sequence[Counted]") -> bool:
    """Whether it has two shapes that lie further apart than one shape can spread."""
    zero, one, priors = sender.zero, sender.one, sender.priors
    if not zero or not one or not _are_well_apart(zero, one, priors.step):
        return False
    if _is_usual_one(one.high):
        pulses = _without_held_highs(pulses, zero, one, priors)
    if not sender.keeps_period:
        # The highs alone are the evidence, so there must be no third group of them.
        others = sum(count for _, _, count in pulses) - zero.count - one.count
        if others > COMMON * min(zero.count, one.count) or _may_be_held(zero, one, priors):
            return False
    # A driver's loop can make a few highs longer, such as the last of each byte, but not by half.
    # So a rare shape that is closer than that to the other may be the same bit.
    is_common = min(_share(zero, one), _share(one, zero)) >= COMMON
    if not is_common and one.high + priors.step < LEAST_RATIO_BY_LOWS * zero.high:
        return False
    # If some pulses have an even longer high and an even shorter low, those are the real 1s.
    longer = [low for high, low, _ in pulses if high > one.high and not one.has_high(high)]
    return not any(map(one.has_longer_low_than, longer))


def _are_well_apart(zero: "Shape", one: "Shape", step: float) -> bool:
    """Whether the highs differ by as much as a driver's 0 and 1 do, and by over two samples."""
    if zero.has_high(one.high) or one.has_high(zero.high):
        # They are within a clock cycle and a sample, but fine samples can still show two groups.
        is_sharp = max(zero.jitter, one.jitter) <= max(step / 2, LEAST_JITTER_NS)
        has_gap = one.high - zero.high > max(CYCLE_NS + LEAST_JITTER_NS, 3 * step)
        if not (is_sharp and has_gap and _keeps_period(zero, one)):
            return False
    # A slow loop adds the same time to both highs, as in 3000 and 3500 ns. Their ratio is then
    # small, so a large difference will do instead.
    least = min(LEAST_RATIO * zero.high, zero.high + 2 * USUAL_SEPARATION_NS)
    return one.high >= least and one.high - zero.high > 2 * step


def _without_held_highs(
    pulses: "Sequence[Counted]", zero: "Shape", one: "Shape", priors: Priors
) -> "List[Counted]":
    """Leaves out highs that a stall has made too long for a 1. They say nothing about shapes."""
    kept = [p for p in pulses if p[0] <= priors.longest_one or not zero.has_low(p[1])]
    return [p for p in kept if p[0] <= MOST_RATIO * zero.high or one.has_high(p[0])]


def _may_be_held(shorter: "Shape", longer: "Shape", priors: Priors) -> bool:
    """Whether the longer highs may be the same bit as the shorter ones, held high by a stall.

    This is asked when the two do not share one period. A held bit keeps its low, so longer highs
    with a shorter low are another bit.
    """
    if shorter.has_longer_low_than(longer.low or 0) and _share(longer, shorter) >= COMMON:
        return False
    if longer.high > MOST_RATIO * shorter.high or _are_stretched(shorter, longer):
        return True
    if shorter.high < priors.long_zero:
        return longer.high > priors.threshold and not _is_usual_one(longer.high)
    # The shorter highs are too long for legal 0s. They are either 1s, or 0s from a slow clock, and
    # only a 0 is high for a small part of its period.
    is_likely = _share(longer, shorter) >= COMMON or _is_usual_one(longer.high)
    most_duty = 1 / 2 if is_likely else MAX_ZERO_DUTY
    return bool(not shorter.period or shorter.high > most_duty * shorter.period)


def _are_stretched(zero: "Shape", longer: "Shape") -> bool:
    """Whether the longer highs are 0s that an interrupt stretched, and not 1s.

    They must have a 0's low, be too long for a usual 1, and be rare. A single one is always rare.
    Several are rare only beside 0s with the usual period, since such a driver would shorten the
    low of a real 1.
    """
    is_usual = abs((zero.period or 0) - USUAL_PERIOD_NS) <= CYCLE_NS
    is_rare = longer.count == 1 or (is_usual and _share(longer, zero) < RARE)
    return is_rare and zero.has_low(longer.low) and not _is_usual_one(longer.high)


def _is_usual_one(high: float) -> bool:
    """Whether it is short enough for a common driver's 1. An interrupt would hold a 0 longer."""
    return high < COMMON_HIGHS_NS[1][1] + CYCLE_NS


def _is_slow_zero(shape: "Shape", priors: Priors) -> bool:
    duty = shape.high / shape.period if shape.period else 0
    is_long = shape.high > max(LONGEST_USUAL_ONE_NS, priors.threshold)
    return is_long and 0 < duty < MAX_ZERO_DUTY


def _keeps_period(zero: "Shape", one: "Shape") -> bool:
    """Whether a 1's low is shorter by about as much as its high is longer: half to twice that."""
    extra = one.high - zero.high
    return bool(zero.low and one.low and extra / 2 <= zero.low - one.low <= 2 * extra)


def _keeps_duty(zero: "Shape", one: "Shape") -> bool:
    """Whether the low grows with the high, as from a timer that is set to half duty."""
    if not zero.low or not one.low or min(_share(zero, one), _share(one, zero)) < COMMON:
        return False
    return abs(math.log(one.low / zero.low) / math.log(one.high / zero.high) - 1) < 1 / 2


def _share(shape: "Shape", other: "Shape") -> float:
    return shape.count / (shape.count + other.count)


def _log_likelihood(sender: Sender, counts: "List[Tuple[float, int]]") -> float:
    weight = min(1, INDEPENDENT_PULSES / sum(count for _, count in counts))
    own = sum(shape.count for shape in sender.shapes)
    return sum(
        max(1, count * weight)
        * math.log(OUTLIER_CHANCE + sum(s.count / own * s.chance(high) for s in sender.shapes))
        for high, count in counts
    )


def _phases(pulses: "Sequence[Counted]", step: float) -> "Tuple[int, int]":
    """How often the edges moved to a new position between two samples: by drift, and by frame.

    A period that is one sample longer or shorter than usual shows a drift. One of each cancels
    out, as that is only jitter. And each frame starts at a position of its own.
    """
    frames = sum(count for _, low, count in pulses if low == NO_LOW)
    shorter, longer = odd_periods(pulses, step)
    return abs(longer - shorter), max(1, frames)
