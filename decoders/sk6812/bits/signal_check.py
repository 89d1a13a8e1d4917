"""Tells other signals from LED data, which is two shapes at a plausible period.

Two shapes that share one period are LED data at any speed. Less than that must also be near
the speed of LEDs, and unlike a clock. Without any reset, it must keep a steady pace as well.
"""

from ..datasheet.chips import AUTO
from ..units import format_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from ..datasheet.chips import Chip
    from .model import Sender
    from .pulse_shape import Shape

# No driver at its right clock means a longer high as a bit.
LONGEST_BIT_HIGH_NS = 2000
# A high and a low that differ by less than this share of their period are a square wave.
SQUARE_SPREAD = 0.1

# Less than a byte is a stray pulse, and too little to tell a signal by.
_LEAST_PULSES = 8
# A driver that stretches a pulse in each byte of SPI spoils a third of them at most.
_MOST_MISFITS = 1 / 3
# An even spread over the widest window of any datasheet, 150 to 450 ns, as a share of its mean.
_MOST_JITTER = 0.33
# The datasheets' 1250 ns, plus their 600.
_LONGEST_USUAL_PERIOD_NS = 1850
# 400 kHz, the slowest mode of any driver.
_SLOWEST_PERIOD_NS = 2500

_WAY_OUT = "check the channel and the sample rate"


def foreign_signal(
    sender: "Sender", chip: "Chip", pulses: int, misfits: int, never_rests: bool
) -> "Optional[str]":
    """The message for a frame that is no LED data. `misfits` of its `pulses` fit neither shape."""
    shortest = sender.shapes[0]
    if pulses >= _LEAST_PULSES and (
        misfits > _MOST_MISFITS * pulses
        or any(shape.jitter > _MOST_JITTER * shape.high for shape in sender.shapes)
    ):
        return "the highs are not just those of a 0 and a 1: this is not LED data, " + _WAY_OUT
    if never_rests and pulses >= _LEAST_PULSES:
        unproven = _unproven(sender, chip, misfits)
        if unproven:
            return wrong_speed(sender, chip, pulses, shortest.period) or unproven
    if _is_vouched_for(sender):
        return None
    speed = wrong_speed(sender, chip, pulses, shortest.period)
    if speed or pulses < _LEAST_PULSES or not shortest.period:
        return speed
    is_slow = shortest.period > max(_LONGEST_USUAL_PERIOD_NS, _longest_period(chip))
    if len(sender.shapes) == 1 and _is_square(sender) and (sender.zero or is_slow):
        words = "a square wave with a period of {}: this looks like a clock, {}"
        return words.format(format_ns(shortest.period), _WAY_OUT)
    return None


def wrong_speed(
    sender: "Sender", chip: "Chip", pulses: int, period: "Optional[float]"
) -> "Optional[str]":
    """The message for a signal that is far slower or faster than LED data."""
    shortest, figures = sender.shapes[0], sender.figures
    if _is_vouched_for(sender):
        return None
    if shortest.high - figures.step > max(LONGEST_BIT_HIGH_NS, figures.threshold):
        words = "highs last {}, far too long for a bit: this is not LED data, {}"
        return words.format(format_ns(shortest.high), _WAY_OUT)
    fastest = min(AUTO.period_ns[0], chip.period_ns[0] or AUTO.period_ns[0])
    if pulses >= _LEAST_PULSES and period and period < fastest:
        words = "pulses come every {}, which no LED follows: this looks like a clock, {}"
        return words.format(format_ns(period), _WAY_OUT)
    return None


def _unproven(sender: "Sender", chip: "Chip", misfits: int) -> "Optional[str]":
    """Without any reset, the shapes are the only evidence of LED data."""
    shapes = sender.shapes
    strays = misfits + sum(shape.count_hurried() for shape in shapes)
    if sender.keeps_period and min(shape.count for shape in shapes) > strays:
        return None
    way_out = "check the channel, or record for longer"
    if _is_square(sender):
        return (
            "a square wave with no reset, which is a clock or a piece of a white frame: " + way_out
        )
    slowest = max(_SLOWEST_PERIOD_NS, _longest_period(chip))
    if any(
        shape.low and (shape.high + shape.low > slowest or _is_irregular(shape)) for shape in shapes
    ):
        return "no reset, and the pulses do not keep the pace of LED data: " + way_out
    return None


def _is_irregular(shape: "Shape") -> bool:
    return 1 - shape.share_with_low(shape.low or 0) > _MOST_MISFITS


def _is_square(sender: "Sender") -> bool:
    high, period = sender.shapes[0].high, sender.shapes[0].period
    return bool(
        period and abs(2 * high - period) <= SQUARE_SPREAD * period + sender.figures.step / 2
    )


def _longest_period(chip: "Chip") -> float:
    return chip.t1h_ns[1] + (chip.t1l_ns[1] or 0)


def _is_vouched_for(sender: "Sender") -> bool:
    """By two shapes at one period, or by being an earlier sender at another clock."""
    return sender.keeps_period or bool(sender.figures.threshold != sender.figures.led_threshold)
