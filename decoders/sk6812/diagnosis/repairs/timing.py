"""Repairs of the usual widths: one factor on all times, or other widths from the driver."""

from ...datasheet import AUTO, REGULAR, STRETCHED_ZERO, USUAL_PERIOD_NS, Timing
from ...datasheet.chips import COMMON_HIGHS_NS, SKEW_NS
from ...datasheet.codes import Code
from ...datasheet.parts import measured_part_note
from ...wording import Text
from ..kinds import Kind
from ..places import Repair
from ..update import left_out, without
from .stalls import held_highs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Optional, Set

    from ...bits import OddPulse
    from ...events import FrameRecord
    from ...frames import LineRecord
    from ..evidence import Evidence
    from ..update import Update

# Drivers differ in their period by less than this factor.
_LEAST_CLOCK_ERROR = 1.15
# Up to this factor, a driver for another chip would look the same.
_PLAIN_CLOCK_ERROR = 1.5
# Every driver's 1 is this many times its 0. A loop's overhead adds to both, and leaves less.
_LEAST_DRIVER_RATIO = 1.45
_RARE_SHARE = 1 / 24
_PERIOD_SPREAD = 0.05

_SURELY_CLOCK = "the clock is {speed:.0%} of what the driver assumes"
_MAYBE_CLOCK = "the clock may be {speed:.0%} of what the driver assumes"
# What looks the same as a wrong clock, and how to tell the two apart.
_OR_400_KHZ = Text(
    "A driver that is set to 400 kHz looks the same: if a one-second delay takes one second, set "
    "it to 800 kHz, or for such a strip check with {option:chip=ws2811-400k}."
)
_OR_TIMING = (
    "The signal cannot tell the clock from the driver's timing: if a one-second delay takes one "
    "second, set the driver's chip type or timing instead."
)
_OR_SLOW_CODE = (
    "Slow code looks the same: if a one-second delay takes one second, switch on the compiler's "
    "optimisation or let a timer or SPI make the pulses."
)
_OR_SHIFTER = "A slow level shifter also shortens highs: to find out, record before it too."


def scale(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Divides all times by one factor."""
    line, sender = evidence.line, _sender_of(update, evidence)
    factor = _clock_factor(sender.timing, sender.keeps_period, line) if sender else None
    if not sender or not factor:
        return
    mended = _scaled(update, sender.timing, factor, line)
    # A fast clock shortens the resets, and the glitch filter takes some of its bits.
    has_rests = any(pulse.low >= line.limits.reset for pulse in mended.pulses)
    has_lost_bits = factor < 1 and (has_rests or Code.GLITCH in update.observed)
    # The capture may begin in a slow bit's low.
    is_cut = line.timebase.ns(evidence.frame.start_tick) < sender.timing.period
    if has_lost_bits or is_cut or len(update.digits) < update.word:
        mended = left_out(mended)
    yield clock_repair(sender.timing, factor, line)._replace(mended=mended)


def clock_repair(measured: Timing, factor: float, line: "LineRecord") -> Repair:
    """Without its mended update."""
    # Drivers' periods differ a little, and a wrong clock is nearly always off by a whole factor.
    whole = round(factor) if factor > 1 else 1 / round(1 / factor)
    factor = whole if abs(factor / whole - 1) < _PERIOD_SPREAD else factor
    is_half = factor == 2 and line.options.chip.ideal_timing.period < 1.5 * USUAL_PERIOD_NS
    is_plain = max(factor, 1 / factor) >= _PLAIN_CLOCK_ERROR
    other = _OR_400_KHZ if is_half else _OR_TIMING if not is_plain else ""
    other = other or (_OR_SLOW_CODE if factor > 1 else "")
    figures = {"measured": measured, "factor": factor, "speed": 1 / factor, "last": other}
    figures["claim"] = Text(_MAYBE_CLOCK if other else _SURELY_CLOCK, speed=1 / factor)
    return Repair(Kind.SLOW_CLOCK if factor > 1 else Kind.FAST_CLOCK, None, 0.5, figures=figures)


def plain_clock_factor(timing: Timing) -> "Optional[float]":
    """For highs that are only just legal: the factor, if a wrong clock plainly explains them."""
    if not all(timing):
        return None
    factor = float(timing.period / USUAL_PERIOD_NS)
    is_plain = max(factor, 1 / factor) >= _PLAIN_CLOCK_ERROR
    return factor if is_plain and timing.has_highs_within(COMMON_HIGHS_NS, factor) else None


def set_widths(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Sets as few times as it takes to keep all of the chip's limits."""
    line, measured, chip = evidence.line, update.timing, evidence.line.options.chip
    breaks_limit = any(line.limits.broken_rule(*entry) for entry in update.widths)
    wanted = chip.mended_timing(measured)
    if wanted == measured or not (breaks_limit or Code.NEAR_LIMIT in update.observed):
        return
    shifts = ((wanted.width(time) or 0) - (measured.width(time) or 0) for time, _ in update.widths)
    widths = tuple(
        (t, w + line.timebase.ticks(shift)) for (t, w), shift in zip(update.widths, shifts)
    )
    # The glitch filter or the sampling loses some 0s that are this short.
    loses_pulses = measured.t0h and measured.t0h < line.options.glitch_ns
    mended = left_out(update) if loses_pulses else without(update, Code.NEAR_LIMIT)
    pairs = [(old, new) if old != new else (None, None) for old, new in zip(measured, wanted)]
    old, new = (Timing(*times) for times in zip(*pairs))
    is_short = not measured.has_highs_within([(least, 1e9) for least, _ in chip.highs_ns])
    shifter = _OR_SHIFTER if is_short and not line.timebase.exact else ""
    last = Text.joined([measured_part_note(chip, measured), shifter])
    figures = {"measured": old, "wanted": new, "last": last}
    yield Repair(Kind.WRONG_WIDTHS, mended._replace(timing=wanted, widths=widths), figures=figures)


def even_out(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Gives every pulse the driver's usual widths, apart from those that a stall has lengthened."""
    line, held = evidence.line, set(held_highs(update, evidence.line))
    pulses = tuple(p for p in update.pulses if p in held or p.low >= line.limits.pause)
    usual = (
        (time, line.timebase.ticks(update.timing.width(time) or 0)) for time, _ in update.widths
    )
    mended = update._replace(pulses=pulses, widths=tuple(entry for entry in usual if entry[1]))
    yield Repair(Kind.UNEVEN_BITS, mended, 4, figures={"wanted": line.options.chip.ideal_timing})
    yield from _shorten_late_zeros(update, mended, held, line)


def _shorten_late_zeros(
    update: "Update", mended: "Update", held: "Set[OddPulse]", line: "LineRecord"
) -> "Iterator[Repair]":
    """For 0s that now and then end a little late. `mended` has all its pulses evened out."""
    t0h, t1h, _ = update.timing
    late = [p.high for p in update.pulses if p.kind == STRETCHED_ZERO and p not in held]
    late += [width for time, width in update.widths if time == "t0h"]
    longest, size = line.timebase.ns(max(late, default=0)), 3.5
    is_rare = update.digits.count("1") < _RARE_SHARE * len(update.digits)
    if t0h and t1h and t1h < _LEAST_DRIVER_RATIO * t0h and is_rare:
        # These "1s" are rare and hardly longer than the 0s, so they are 0s that ended late.
        widths = tuple(entry for entry in mended.widths if not entry[0].startswith("t1"))
        mended = without(mended, Code.NEAR_LIMIT, Code.AMBIGUOUS)._replace(widths=widths)
        longest, size = max(longest, t1h), 0.9
    if t0h and longest > t0h:
        yield Repair(Kind.LATE_FALL, mended, size, amount=longest, figures={"usual": t0h})


def _scaled(update: "Update", measured: Timing, factor: float, line: "LineRecord") -> "Update":
    """The factor gives highs that drivers send, so only the stalls can still break a limit."""
    timing = Timing(*(time and time / factor for time in measured))
    period, longest = map(line.timebase.ticks, (timing.period, AUTO.t1h_ns[1]))
    # The clock may have changed in mid-frame, after some of the odd pulses.
    changed = (p for p in update.pulses if abs(p.high + p.low - period) > period / 4)
    scaled = (p._replace(high=p.high / factor, low=p.low / factor) for p in changed)
    # A high that is now a bit's was misread at that change.
    pulses = (p if p.high > longest else p._replace(kind=REGULAR) for p in scaled)
    stalls = tuple(p for p in pulses if p.kind != REGULAR or p.low >= line.limits.pause)
    mended = without(update, Code.AMBIGUOUS, Code.NEAR_LIMIT)
    return mended._replace(timing=timing, widths=(), pulses=stalls)


def _sender_of(update: "Update", evidence: "Evidence") -> "Optional[FrameRecord | Update]":
    """Whose timing to judge the clock by: the update's own, if it has enough readable bits.

    A shorter frame borrows the timing of the line's other frames, if its bits come at their pace.
    """
    line, frame, unreadable = evidence.line, evidence.frame, update.observed.get(Code.AMBIGUOUS)
    has_shapes = all(update.timing) and line.usual_bits in (0, frame.bits)
    has_bits = not unreadable or (has_shapes and not unreadable.cause)
    if frame.bits >= update.word and (has_bits or line.signal.fills_strip(frame)):
        is_odd_burst = frame.whole and line.spare_bits(len(update.digits), update.word)
        return None if is_odd_burst and line.legal_period else update
    # No edge ends the last bit, so it is drawn with the usual period.
    own = ((frame.end - frame.start) * 1e9 - USUAL_PERIOD_NS) / max(1, frame.bits - 1)
    period = line.led_record and line.led_record.timing.period
    return (
        line.led_record if period and (frame.bits <= 1 or period / 2 < own < 2 * period) else None
    )


def _clock_factor(timing: Timing, keeps_period: bool, line: "LineRecord") -> "Optional[float]":
    """How many times too long everything takes, if one factor gives highs that drivers send."""
    chip, (t0h, t1h, period) = line.options.chip, timing
    if not period or timing.has_highs_within(chip.highs_ns):
        return None
    if timing.has_highs_within(COMMON_HIGHS_NS, 1, SKEW_NS):
        return None
    periods = (max(USUAL_PERIOD_NS, part.ideal_timing.period) for part in chip.parts or [chip])
    usual = min(periods, key=lambda each: max(each / period, period / each))
    if keeps_period or line.legal_period or not (t0h and t1h):
        factor, least = period / (line.legal_period or usual), _LEAST_CLOCK_ERROR
    else:
        # The lows of a bit-banged loop say little, but its two highs add up to about a period.
        factor, least = (t0h + t1h) / usual, _PLAIN_CLOCK_ERROR
    if max(factor, 1 / factor) < least or (t0h and t1h and t1h < _LEAST_DRIVER_RATIO * t0h):
        return None
    # A slow clock cannot explain a high that is too short, nor a fast clock one that is too long.
    sides = [(0, most) if factor < 1 else (shortest, 1e9) for shortest, most in chip.highs_ns]
    error = SKEW_NS + line.timebase.resolution_ns / 2
    fits = any(timing.has_highs_within(each.highs_ns, factor, error) for each in (AUTO, chip))
    return factor if fits and timing.has_highs_within(sides) else None
