"""Tells other signals from LED data, which is two shapes at a plausible period.

Two shapes that share one period are LED data at any speed, and two with uneven lows at any speed
that a processor's loop can have. Less than that must also be near the speed of LEDs, and unlike a
clock. Without any reset, it must keep a steady pace as well.
"""

from collections import Counter
from operator import add

from ..datasheet import AUTO, COMMON_DRIVERS_NS, GRB, USUAL_PERIOD_NS
from ..options import Options
from ..timebase import Timebase
from ..wording import Message
from .constants import (
    LEAST_JITTER_NS,
    LONGEST_BIT_HIGH_NS,
    LONGEST_UNEVEN_ONE_NS,
    MAX_JITTER,
    MAX_OUTLIERS,
    SQUARE_SPREAD,
)
from .model import estimate, priors_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, List, Optional

    from ..datasheet import Chip
    from .model import Sender
    from .pulse_shape import Shape

# Less than a byte is a stray pulse, and too little to tell a signal by.
_LEAST_PULSES = 8
# A bit-banger's white can be a square wave. From 500 kHz down, a clock is likelier.
_SLOWEST_SQUARE_WHITE_NS = 1975
# A tenth less than the shortest typical period of any chip.
_FASTEST_PERIOD_NS = 800
_SLOWEST_PERIOD_NS = COMMON_DRIVERS_NS["period"][1]
# The least and the most high, and period, of a driver whose clock is within a factor of two.
_BIT_LIMITS_NS = (100, LONGEST_BIT_HIGH_NS, 600, 6000)
# At another clock, LED data must be this regular, and its 0 no longer than any chip's.
_MAX_IRREGULAR, _LONGEST_ZERO_NS = 0.1, 550
_MAX_DISTINCT_PULSES = 64

_NOT_LED_DATA = "this is not LED data, check the channel and the sample rate"
_A_CLOCK = "this looks like a clock, check the channel and the sample rate"


def could_be_bit(high: "Any", period: "Any", timebase: "Timebase") -> "Any":
    """Whether a pulse is near the speed of LED data. It takes ticks, as numbers or numpy arrays."""
    least_high, most_high, least_period, most_period = map(timebase.ticks, _BIT_LIMITS_NS)
    return (
        (high >= least_high)
        & (high <= most_high)
        & (period >= least_period)
        & (period <= most_period)
    )


def clock_factor(highs: "List[int]", lows: "List[int]", timebase: "Timebase") -> "Optional[float]":
    """How many times too long everything takes, if these pulses are 0s and 1s at some clock."""
    periods = sorted(map(add, highs, lows))
    if len(periods) < GRB.bits - 1:
        return None
    # At the usual period, the model's figures apply.
    period = periods[len(periods) // 2]
    scaled = Timebase(1e9 * period / USUAL_PERIOD_NS, timebase.resolution)
    step = max(scaled.resolution_ns, LEAST_JITTER_NS)
    if step > AUTO.t0h_ns[0]:
        return None

    def rounded_ns(ticks: int) -> float:
        return max(1, round(scaled.ns(ticks) / step)) * step

    counts = Counter(
        (rounded_ns(high), rounded_ns(low))
        for high, low in zip(highs, lows)
        if high + low < 2 * period
    )
    pulses = tuple(sorted(pulse + (n,) for pulse, n in counts.most_common(_MAX_DISTINCT_PULSES)))
    sender = estimate(pulses, priors_of(scaled, Options()))
    zero, one = sender.zero, sender.one
    if not zero or not one or not sender.keeps_period:
        return None
    is_regular = zero.count + one.count > (1 - _MAX_IRREGULAR) * len(periods)
    is_legal = AUTO.t0h_ns[0] <= zero.high <= _LONGEST_ZERO_NS and AUTO.t1h_ns[0] <= one.high
    return timebase.ns(period) / USUAL_PERIOD_NS if is_regular and is_legal else None


def is_square_wave(high: "Any", period: "Any", error: float) -> "Any":
    """Whether a high is half of its period, within `error`. It takes numbers, or numpy arrays."""
    return abs(2 * high - period) <= SQUARE_SPREAD * period + error


def not_led_data(
    sender: "Sender", chip: "Chip", pulses: int, outliers: int, never_rests: bool, is_screen: bool
) -> "Optional[Message]":
    """The message for a frame that is no LED data. `outliers` of its `pulses` fit neither shape."""
    shortest = sender.shapes[0]
    if pulses >= _LEAST_PULSES and (
        outliers > MAX_OUTLIERS * pulses
        or any(shape.jitter > MAX_JITTER * shape.high for shape in sender.shapes)
    ):
        return Message("the highs are not just those of a 0 and a 1", _NOT_LED_DATA)
    if never_rests and pulses >= _LEAST_PULSES:
        unproven = _unproven(sender, chip, outliers, is_screen)
        if unproven:
            return wrong_speed(sender, chip, pulses, shortest.period) or unproven
    if _is_plainly_led_data(sender):
        return None
    speed = wrong_speed(sender, chip, pulses, shortest.period)
    if speed or pulses < _LEAST_PULSES or not shortest.period:
        return speed
    is_slow = shortest.period > max(_SLOWEST_SQUARE_WHITE_NS, _longest_period(chip))
    if len(sender.shapes) == 1 and _is_square(sender) and (sender.zero or is_slow):
        words = "a square wave with a period of {period:ns}"
        return Message.of(words, _A_CLOCK, period=shortest.period)
    return None


def wrong_speed(
    sender: "Sender", chip: "Chip", pulses: int, period: "Optional[float]"
) -> "Optional[Message]":
    """The message for a signal that is far slower or faster than LED data."""
    shortest, priors = sender.shapes[0], sender.priors
    if _is_plainly_led_data(sender):
        return None
    if shortest.high - priors.step > max(LONGEST_BIT_HIGH_NS, priors.threshold):
        words = "highs last {high:ns}, far too long for a bit"
        return Message.of(words, _NOT_LED_DATA, high=shortest.high)
    fastest = min(_FASTEST_PERIOD_NS, 0.9 * chip.ideal_timing.period)
    if pulses >= _LEAST_PULSES and period and period < fastest:
        words = "pulses come every {period:ns}, faster than any LED driver"
        return Message.of(words, _A_CLOCK, period=period)
    return None


def _unproven(
    sender: "Sender", chip: "Chip", outliers: int, is_screen: bool
) -> "Optional[Message]":
    """Without any reset, the shapes are the only evidence. One screen is often all white."""
    shapes = sender.shapes
    if sender.keeps_period and _both_shapes_stand_out(sender, outliers):
        return None
    way_out = "check the channel, or record for longer"
    if _is_square(sender) and not is_screen:
        words = "a square wave with no reset, which is a clock or a piece of a white frame"
        return Message(words, way_out)
    slowest = max(_SLOWEST_PERIOD_NS, _longest_period(chip))
    if any(
        shape.low and (shape.high + shape.low > slowest or _is_irregular(shape)) for shape in shapes
    ):
        return Message("no reset, and the pulses do not keep the pace of LED data", way_out)
    return None


def _is_irregular(shape: "Shape") -> bool:
    return 1 - shape.share_with_low(shape.low or 0) > MAX_OUTLIERS


def _is_square(sender: "Sender") -> bool:
    high, period = sender.shapes[0].high, sender.shapes[0].period
    return bool(period and is_square_wave(high, period, sender.priors.step / 2))


def _longest_period(chip: "Chip") -> float:
    return chip.t1h_ns[1] + (chip.t1l_ns[1] or 0)


def _is_plainly_led_data(sender: "Sender") -> bool:
    """Whether it has two clear shapes, or is an earlier sender at another clock."""
    if sender.priors.has_changed_clock:
        return True
    if not sender.keeps_period:
        is_loop = sender.is_plain and sender.timing.t1h < LONGEST_UNEVEN_ONE_NS
        return is_loop and _both_shapes_stand_out(sender, sender.outliers)
    # Digital audio has such shapes too, but it is faster, and many of its pulses are neither.
    is_fast = sender.timing.period < _FASTEST_PERIOD_NS
    return not is_fast or _both_shapes_stand_out(sender, sender.outliers)


def _both_shapes_stand_out(sender: "Sender", outliers: int) -> bool:
    """Whether even the rarer shape is more common than pulses that fit neither."""
    irregular = outliers + sum(shape.count_short_lows() for shape in sender.shapes)
    return min(shape.count for shape in sender.shapes) > irregular
