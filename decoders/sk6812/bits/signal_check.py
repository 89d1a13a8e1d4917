"""Tells whether one frame's pulses look like bits. frames/led_data.py decides for the whole line.

Two widths of high with one period pass at any speed. Two widths with uneven lows pass at any speed
that a software loop can have. Anything else must be near the speed of LEDs, and unlike a clock.
A frame with no reset at either end must also keep a steady pace.
"""

from collections import Counter
from operator import add

from ..datasheet import AUTO, COMMON_DRIVERS_NS, GRB, USUAL_PERIOD_NS
from ..datasheet.chips import COMMON_HIGHS_NS, FASTEST_PERIOD_NS, SKEW_NS, SLOWEST_WHITE_NS
from ..options import Options
from ..timebase import Timebase
from ..wording import Message
from .constants import (
    LEAST_ON_PACE,
    LONGEST_BIT_HIGH_NS,
    LONGEST_UNEVEN_ONE_NS,
    MAX_JITTER,
    MAX_OUTLIERS,
    SQUARE_SPREAD,
)
from .model import estimate, priors_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional

    from ..datasheet import Chip
    from ..pulses.alphabet import Pulse
    from .model import Sender
    from .pulse_shape import Shape

# Less than a byte is a stray pulse, and too little to tell a signal by.
_LEAST_PULSES = 8
_SLOWEST_PERIOD_NS = COMMON_DRIVERS_NS["period"][1]
# At another clock, LED data must be this regular, and its 0 no longer than any chip's.
_MAX_IRREGULAR, _LONGEST_ZERO_NS = 0.1, 550
_MAX_DISTINCT_PULSES = 64

_NOT_LED_DATA = "this is not LED data, check the channel and the sample rate"
_A_CLOCK = "this looks like a clock, check the channel and the sample rate"


def clock_factor(highs: "List[int]", lows: "List[int]", timebase: "Timebase") -> "Optional[float]":
    """How many times too long everything takes, if these pulses are 0s and 1s at some clock."""
    periods = sorted(map(add, highs, lows))
    if len(periods) < GRB.bits - 1:
        return None
    # At the usual period, the model's figures apply.
    period = periods[len(periods) // 2]
    scaled = Timebase(1e9 * period / USUAL_PERIOD_NS, timebase.resolution)
    if scaled.resolution_ns > AUTO.t0h_ns[0]:
        return None
    pulses = [(high, low) for high, low in zip(highs, lows) if high + low < 2 * period]
    sender = _sender_of(pulses, scaled, Options())
    zero, one = sender.zero, sender.one
    if not zero or not one or not sender.keeps_period:
        return None
    is_regular = zero.count + one.count > (1 - _MAX_IRREGULAR) * len(periods)
    is_legal = AUTO.t0h_ns[0] <= zero.high <= _LONGEST_ZERO_NS and AUTO.t1h_ns[0] <= one.high
    return timebase.ns(period) / USUAL_PERIOD_NS if is_regular and is_legal else None


def is_paced(sender: "Sender") -> bool:
    """Whether each width of high has its own usual low, as the bits of LED data do.

    In the data of SPI, I2C or a UART, a low's length has nothing to do with the high before it.
    """
    pulses = sender.outliers + sum(shape.count for shape in sender.shapes)
    on_pace = sum(shape.count_on_pace() for shape in sender.shapes)
    has_one_width = len(sender.shapes) < 2 and not sender.outliers
    # Two shapes with uneven lows need more, unless their highs are just those of a common driver.
    is_likely = sender.keeps_period or _has_common_highs(sender)
    least = LEAST_ON_PACE if is_likely or has_one_width else 1 - MAX_OUTLIERS
    return on_pace > least * pulses


def is_led_data_either_way_up(
    highs: "List[int]", lows: "List[int]", timebase: Timebase, options: Options
) -> bool:
    """Tries each low with the high after it, and then each high with the low after it.

    That covers an inverted line, and a driver whose falling edges are the evenly spaced ones. Many
    buses would pass too, so it takes two shapes with one period, or else the speed of LEDs.
    """
    if len(highs) < _LEAST_PULSES - 1:
        return True
    for pulses in (list(zip(lows, highs[1:])), list(zip(highs, lows))):
        sender = _sender_of(pulses, timebase, options)
        slowest = max(_SLOWEST_PERIOD_NS, _longest_period(options.chip))
        has_led_speed = FASTEST_PERIOD_NS <= (sender.shapes[0].period or 0) <= slowest
        is_foreign = not_led_data(sender, options.chip, len(highs) + 1, sender.outliers)
        if (sender.keeps_period or has_led_speed) and is_paced(sender) and not is_foreign:
            return True
    return False


def not_led_data(
    sender: "Sender",
    chip: "Chip",
    pulses: int,
    outliers: int,
    never_rests: bool = False,
    is_screen: bool = False,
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
    is_slow = shortest.period > max(SLOWEST_WHITE_NS, _longest_period(chip))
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
    fastest = min(FASTEST_PERIOD_NS, 0.9 * chip.ideal_timing.period)
    if pulses >= _LEAST_PULSES and period and period < fastest:
        words = "pulses come every {period:ns}, faster than any LED driver"
        return Message.of(words, _A_CLOCK, period=period)
    return None


def _sender_of(pulses: "List[Pulse]", timebase: Timebase, options: Options) -> "Sender":
    priors = priors_of(timebase, options)

    def rounded_ns(ticks: int) -> float:
        return float(max(1, round(timebase.ns(ticks) / priors.step)) * priors.step)

    counts = Counter((rounded_ns(high), rounded_ns(low)) for high, low in pulses)
    commonest = counts.most_common(_MAX_DISTINCT_PULSES)
    return estimate(tuple(sorted(pulse + (count,) for pulse, count in commonest)), priors)


def _unproven(
    sender: "Sender", chip: "Chip", outliers: int, is_screen: bool
) -> "Optional[Message]":
    """Without any reset, the shapes are the only evidence.

    An oscilloscope's screen holds so few bits that all may be 1s, so a square wave passes there.
    """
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


def _has_common_highs(sender: "Sender") -> bool:
    return len(sender.shapes) == 2 and sender.timing.has_highs_within(COMMON_HIGHS_NS, 1, SKEW_NS)


def _is_irregular(shape: "Shape") -> bool:
    return 1 - shape.share_with_low(shape.low or 0) > MAX_OUTLIERS


def _is_square(sender: "Sender") -> bool:
    high, period = sender.shapes[0].high, sender.shapes[0].period
    error = sender.priors.step / 2
    return bool(period and abs(2 * high - period) <= SQUARE_SPREAD * period + error)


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
    is_fast = sender.timing.period < FASTEST_PERIOD_NS
    return not is_fast or _both_shapes_stand_out(sender, sender.outliers)


def _both_shapes_stand_out(sender: "Sender", outliers: int) -> bool:
    """Whether even the rarer shape is more common than pulses that fit neither."""
    irregular = outliers + sum(shape.count_short_lows() for shape in sender.shapes)
    return min(shape.count for shape in sender.shapes) > irregular
