"""The model of a sender: how it is estimated from counts, and how it reads a pulse.

A sender has two shapes, a 0 and a 1. Each is a true high with some jitter, seen through sampling,
and a usual low that loop overhead may lengthen (shapes.py). A few pulses are strays of neither.

Estimating. The candidates are: all highs are 0s, all are 1s, or a cut parts the 0s from the 1s.
Each is weighed by how well it explains the counts, times how plausible such a sender is:

 - One shape is the bit that the chip takes it for. Only if it is longer than any usual 1, and has
   the duty of a 0, is it a 0 at a slow clock.
 - Two shapes need a witness: the chip, whose threshold lies between them, or the lows, which give
   back the time that a 1 takes or grow with it. The lows speak for any clock.
 - Shapes that lie close together, or jitter much, are unusual.

The best candidate is the sender. The others that are not ruled out stay as its rivals.

Reading. The first line that applies decides a pulse:

   its high                  its low              it is
   is 1 to 2 samples from each shape              a guess: jitter has moved both of its edges
   is within 2 of each       is the further's     a guess too
   fits one shape                                 that bit
   fits both                                      the likelier, unless the chip's threshold decides
   is shorter than the 0                          a 0
   fits neither              is a 0's             a 0, and stretched if it is too long for the chip
   is longer than the 1                           a 1; but a lone 1 with a 0's duty comes into doubt
   is between, a legal 1     is a 1's             a 1
   is between, a legal 0                          a 0
   is between                                     a guess

A stretched 0 gets the value that an LED reads. Where no 1 is known, every low counts as a 0's.
Each reading carries the chance that it is wrong, from which doubts.py decides `ambiguous`.

Times are in ns. Nothing here keeps state.
"""

import math
from collections import Counter, namedtuple

from ..datasheet.chips import AUTO, USUAL_PERIOD_NS
from .pulse_shape import HABIT_NS, LEAST_JITTER_NS, NO_LOW, chance_below, fit_shape, odd_periods

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, List, Optional, Sequence, Tuple

    from ..options import Options
    from ..timebase import Timebase
    from .pulse_shape import Counted, Shape

# What is known before any pulse: the sample period; the LED's threshold, and where a change of
# clock has moved the sender's; the shortest high that is surely no legal 0; the longest legal 1;
# whether the user set the threshold.
Figures = namedtuple("Figures", "step led_threshold threshold long_zero longest_one is_given")

OWN, STRETCHED_ZERO, STRAY = "own", "stretched zero", "stray"
# `slip` is the chance that this sender meant the other bit, `rival` that another sender did.
Reading = namedtuple("Reading", "bit kind slip rival is_plain")

# Drivers keep their two highs this far apart at the usual clock, and few come much closer.
USUAL_SEPARATION_NS, SEPARATION_SPREAD_NS = 250, 25
# A 1 is at least this many times a 0: 450 against 375 ns, or 3 SPI bits against 2 without the chip.
LEAST_RATIO, LEAST_RATIO_BY_LOWS = 1.2, 1.45
# The share of senders whose shapes are not on the two sides of the chip's threshold.
ODD_SENDERS = 0.01
# How much rarer a shape is within a clock cycle of the threshold than further from it.
CLOSE_SENDERS = 0.25
# Drivers for the WS2812B send 0s that reach a little past an SK6812's threshold.
LONG_ZERO_NS = 20
# The share of senders that jitter twice as much as others.
TWICE_THE_JITTER = 0.1
# The longest 1 that a driver sends by design, and the least and most duty of its 0.
LONGEST_USUAL_ONE_NS, ZERO_DUTY = 950, (0.235, 0.36)
# More than one bit in each byte. What is rarer may be the overhead of a driver's loop.
COMMON = 1 / 6
# Less than one bit in two LEDs, which is as often as interrupts come.
RARE = 1 / 48
# The chance that a pulse is a stray of one particular width.
STRAY_CHANCE = 1e-5
# While the sampling phase stands still, counts repeat and tell nothing new. So all pulses together
# weigh as this many, though each width that occurs weighs at least as one.
INDEPENDENT_PULSES = 48
# A period of a simple fraction of samples meets only a few phases, however long it goes on.
MOST_PHASES = 6
# A width of fewer samples can shrink below one, and go unseen.
SLIVER_SAMPLES = 1.25
# A smaller chance is none.
NEGLIGIBLE = 1e-3

_WIDEST_GAPS = 6


def figures_of(timebase: "Timebase", options: "Options") -> Figures:
    chip = options.chip
    threshold = options.threshold_ns or chip.threshold_ns
    return Figures(
        step=max(timebase.resolution_ns, LEAST_JITTER_NS),
        led_threshold=threshold,
        threshold=threshold,
        long_zero=timebase.ns(timebase.surely_over(chip.t0h_ns[1])),
        longest_one=max(AUTO.t1h_ns[1], chip.t1h_ns[1]),
        is_given=bool(options.threshold_ns),
    )


class Sender:
    """Either shape is None until it has been seen. `rivals` come with their chances."""

    def __init__(self, zero: "Optional[Shape]", one: "Optional[Shape]", figures: Figures) -> None:
        self.zero = zero
        self.one = one
        self.figures = figures
        self.shapes = [shape for shape in (zero, one) if shape]
        self.rivals = []  # type: List[Tuple[float, Sender]]
        self.keeps_period = bool(zero and one and _keeps_period(zero, one))
        periods = [shape.period for shape in self.shapes if shape.period]
        period = sum(periods) / len(periods) if periods else None
        self.pace = (zero.high if zero else None, one.high if one else None, period)
        slimmest = (zero.high if zero else None, one.low if one else None)
        self.has_a_sliver = any(map(self.is_sliver, slimmest))

    def is_sliver(self, width: "Optional[float]") -> bool:
        """Whether a high or low so seldom reaches two samples that jitter may let it reach none."""
        return bool(width and width < SLIVER_SAMPLES * self.figures.step)

    @property
    def threshold(self) -> float:
        """A width between its 0 and its 1: the expected one if that is."""
        zero, one, expected = self.zero, self.one, float(self.figures.threshold)
        if zero and one and not zero.high < expected < one.high:
            return (zero.high + one.high) / 2
        if zero and not one:
            return max(expected, zero.high * LEAST_RATIO_BY_LOWS)
        return min(expected, one.high / LEAST_RATIO) if one else expected

    def read(self, high: float, low: float) -> Reading:
        figures = self.figures
        bit, kind, slip = self._read(high, low)
        rival = sum(chance for chance, other in self.rivals if other._read(high, low)[0] != bit)
        if figures.is_given:
            # Only sampling can still carry a high across the user's threshold.
            is_near = abs(high - figures.led_threshold) < figures.step and slip < 1
            bit, slip, rival = int(high > figures.led_threshold), slip * is_near, 0
        return Reading(bit, kind, slip, rival, kind == OWN and slip + rival < NEGLIGIBLE**2)

    def _read(self, high: float, low: float) -> "Tuple[int, str, float]":
        """The table at the top of this file."""
        zero, one, figures = self.zero, self.one, self.figures
        by_led = int(high > figures.led_threshold)
        if zero and one and _is_between(zero, one, high, low, figures.step):
            return int(high > (zero.high + one.high) / 2), OWN, 1 / 2
        if zero and one and zero.fits(high) and one.fits(high):
            # A sender that uses the datasheet's whole windows has them as its only bounds.
            if zero.high < figures.led_threshold < one.high and zero.jitter > figures.step:
                return by_led, OWN, 0
            as_zero, as_one = (shape.count * shape.chance(high) for shape in self.shapes)
            return int(as_one > as_zero), OWN, min(as_zero, as_one) / (as_zero + as_one or 1)
        if one and one.fits(high):
            return 1, OWN, 0
        if zero and (zero.fits(high) or high < zero.high):
            return 0, OWN if zero.fits(high) else STRAY, 0
        as_zero, as_one = (shape.share_with_low(low) if shape else 0 for shape in (zero, one))
        is_long = high >= figures.long_zero
        if not one or as_zero > 2 * as_one:
            return (by_led, STRETCHED_ZERO, 0) if is_long else (0, STRAY, 0)
        is_legal_one = high - figures.step - HABIT_NS > figures.led_threshold
        if not zero and one.high < min(one.low or 0, high / LEAST_RATIO_BY_LOWS):
            return 1, STRAY, ODD_SENDERS
        if high > one.high or (is_legal_one and as_one > 2 * as_zero):
            return 1, STRAY, 0
        guess = int(high > (zero.high + one.high) / 2) if zero else by_led
        return guess, STRAY, 1 if guess or is_long else 0


def estimate(pulses: "Sequence[Counted]", figures: Figures) -> Sender:
    """The likeliest sender of these pulses, of which there is at least one."""
    by_high = Counter()  # type: Counter[float]
    for high, _, count in pulses:
        by_high[high] += count
    counts = sorted(by_high.items())
    # Sampling leaves a width this uncertain: a triangle's deviation, less for each further phase.
    phases = _phases(pulses, figures.step)
    blur = figures.step / math.sqrt(6 * phases)
    scored = []
    for sender in _candidates(pulses, sorted(by_high), figures):
        plausibility = _plausibility(sender, blur)
        if phases == 1 and len(sender.shapes) == 1 and sender.shapes[0].straddles_samples:
            # At one phase, one width is one count, unless its fall is within jitter of a sample.
            plausibility *= min(1, 4 * LEAST_JITTER_NS / figures.step)
        if plausibility:
            doublings = sum(math.log2(shape.jitter / LEAST_JITTER_NS) for shape in sender.shapes)
            prior = math.log(plausibility) + doublings * math.log(TWICE_THE_JITTER)
            scored.append((prior + _log_likelihood(sender, counts), sender))
    scored.sort(key=lambda entry: -entry[0])
    best_score, best = scored[0]
    odds = [(math.exp(score - best_score), sender) for score, sender in scored[1:]]
    total = 1 + sum(weight for weight, _ in odds)
    best.rivals = [(weight / total, sender) for weight, sender in odds if weight > NEGLIGIBLE]
    return best


def _is_between(zero: "Shape", one: "Shape", high: float, low: float, step: float) -> bool:
    """Whether either shape gives this pulse if its rise and its fall each slip by a sample."""
    distances = (high - zero.high, one.high - high)
    if not 0 < min(distances) <= max(distances) < 2 * step:
        return False
    nearer, other = (zero, one) if distances[0] < distances[1] else (one, zero)
    has_the_others_low = other.has_low(low) and abs(low - (nearer.low or low)) > 2 * step
    return min(distances) > step + LEAST_JITTER_NS or has_the_others_low


def _candidates(
    pulses: "Sequence[Counted]", highs: "List[float]", figures: Figures
) -> "Iterator[Sender]":
    step = figures.step
    lone = fit_shape(pulses, step)
    yield Sender(lone, None, figures)
    yield Sender(None, lone, figures)
    gaps = sorted(zip(highs, highs[1:]), key=lambda gap: gap[0] / gap[1])
    cuts = {below for below, _ in gaps[:_WIDEST_GAPS]}
    cuts.update(below for below, above in gaps if below <= figures.threshold < above)
    tried = set()
    for cut in sorted(cuts):
        zero = fit_shape([pulse for pulse in pulses if pulse[0] <= cut], step)
        longer = [pulse for pulse in pulses if pulse[0] > cut]
        # Stretched 0s can outnumber the 1s, so highs that come with a shorter low go first.
        brisk = {high for high, low, _ in longer if zero.is_over(low)}
        core = fit_shape([pulse for pulse in longer if pulse[0] in brisk] or longer, step)
        one = fit_shape([pulse for pulse in longer if core.fits(pulse[0])], step)
        if (zero.high, one.high) not in tried:
            tried.add((zero.high, one.high))
            yield Sender(zero, one, figures)


def _plausibility(sender: Sender, blur: float) -> float:
    zero, one, figures = sender.zero, sender.one, sender.figures
    border, deviation = figures.threshold + LONG_ZERO_NS, math.hypot(blur, LEAST_JITTER_NS)
    by_chip = _keeps_clear(border - zero.high, deviation) if zero else 1
    by_chip *= _keeps_clear(one.high - border, deviation) if one else 1
    if by_chip < NEGLIGIBLE:
        by_chip = 0
    if not zero or not one:
        return float(bool(zero)) if _is_slow_zero(sender.shapes[0], figures) else by_chip
    ratio = one.high / zero.high
    by_lows = sender.keeps_period or _keeps_duty(zero, one)
    is_stray = one.high > figures.longest_one or _are_stretched(zero, one)
    if ratio < LEAST_RATIO or (is_stray and not by_lows):
        return 0
    clock = min(1, (zero.period or USUAL_PERIOD_NS) / USUAL_PERIOD_NS)
    too_close = max(0, USUAL_SEPARATION_NS - (one.high - zero.high) / clock) / SEPARATION_SPREAD_NS
    is_plain = sender.keeps_period and _are_plainly_two(zero, one, figures)
    is_odd_sender = is_plain or (by_lows and ratio >= LEAST_RATIO_BY_LOWS)
    return (by_chip + ODD_SENDERS * is_odd_sender) * math.exp(-(too_close**2) / 2)


def _keeps_clear(margin: float, deviation: float) -> float:
    """How plausible a shape is that seems to be this far on its own side of the threshold."""
    just, well = (chance_below(margin, least, deviation) for least in (0, HABIT_NS))
    return CLOSE_SENDERS * just + (1 - CLOSE_SENDERS) * well


def _are_plainly_two(zero: "Shape", one: "Shape", figures: Figures) -> bool:
    """Whether both are common, and further apart than sampling and habit can put one shape."""
    is_apart = one.high - zero.high > 2 * figures.step + HABIT_NS
    return is_apart and min(_share(zero, one), _share(one, zero)) >= COMMON


def _are_stretched(zero: "Shape", longer: "Shape") -> bool:
    """Whether highs with a 0's low are too few for 1s. A driver with the usual period keeps it."""
    is_usual = abs((zero.period or 0) - USUAL_PERIOD_NS) <= HABIT_NS
    is_rare = longer.count == 1 or (is_usual and _share(longer, zero) < RARE)
    return is_rare and zero.has_low(longer.low)


def _is_slow_zero(shape: "Shape", figures: Figures) -> bool:
    duty = shape.high / shape.period if shape.period else 0
    is_long = shape.high > max(LONGEST_USUAL_ONE_NS, figures.threshold)
    return is_long and ZERO_DUTY[0] < duty < ZERO_DUTY[1]


def _keeps_period(zero: "Shape", one: "Shape") -> bool:
    """Whether a 1 takes at least half of its extra time from its low."""
    return bool(zero.low and one.low and zero.low - one.low >= (one.high - zero.high) / 2)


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
        * math.log(STRAY_CHANCE + sum(s.count / own * s.chance(high) for s in sender.shapes))
        for high, count in counts
    )


def _phases(pulses: "Sequence[Counted]", step: float) -> int:
    """How many sampling phases were met: one a frame, and one each time a period gains a sample."""
    frames = sum(count for _, low, count in pulses if low == NO_LOW)
    shorter, longer = odd_periods(pulses, step)
    return min(MOST_PHASES, max(1, frames) + abs(longer - shorter))
