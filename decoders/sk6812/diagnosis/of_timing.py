"""Causes of widths that are steadily wrong: the clock, or the driver's own timing."""

from ..datasheet import AUTO, CHIPS, OVER, RULES, TIMES, USUAL_PERIOD_NS, Timing
from ..datasheet.chips import COMMON_DRIVERS_NS, MEASURED_PARTS
from ..units import format_ns, listed
from .evidence import STALLS, Explanation
from .of_stalls import is_recurring, spacing_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from ..datasheet import Chip
    from ..events import Finding
    from .evidence import Evidence

# Drivers differ in their period by less than this factor.
_LEAST_CLOCK_ERROR = 1.15
# Up to this factor, a driver for another chip would look the same.
_PLAIN_CLOCK_ERROR = 1.5
# What a buffer's unequal rise and fall add to a high, or take from it.
SKEW_NS = 25
# No interrupt is over in less time.
_SHORTEST_STALL_NS = 200
# What comes with every word is the driver's own loop.
_LONGEST_WORD_BITS = 32
# A width this near to a measured part's threshold is marginal.
_MARGINAL_NS = 100

_NAMES = {"t0h": "a 0 high for", "t1h": "a 1 high for", "period": "a bit every"}


def is_steady(evidence: "Evidence", finding: "Finding") -> bool:
    """Whether the driver's usual width breaks the limit, and not only a few pulses."""
    rule = RULES[finding.code]
    usual, limit = evidence.frame.pace_ns.width(rule.time or ""), rule.limit_of(evidence.chip)
    if not usual or not limit or not finding.worst_ns:
        return False
    jitter = _SHORTEST_STALL_NS + evidence.line.timebase.resolution_ns
    return rule.side * (usual - limit) > 0 or abs(finding.worst_ns - usual) < jitter


def slow_clock(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    factor = _clock_factor(evidence)
    if not factor or factor < 1:
        return None
    advice = "Give"
    if abs(factor - 2) < 0.1 and evidence.chip.ideal_timing.period < 1.5 * USUAL_PERIOD_NS:
        advice = (
            "If your strip is a WS2811 at 400 kHz, check with --chip ws2811. If not, choose "
            "800 kHz in the driver, or give"
        )
    return _clock(evidence, factor, "{:g} times too long".format(round(factor, 1)), advice)


def fast_clock(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    factor = _clock_factor(evidence)
    if not factor or factor > 1:
        return None
    return _clock(evidence, factor, "only {:.0%} of its time".format(factor), "Give")


def driver_timing(evidence: "Evidence", finding: "Finding") -> Explanation:
    """Set the widths that are wrong, and no others."""
    measured = evidence.frame.pace_ns
    wanted = _mended(measured, evidence.chip, RULES[finding.code].time in COMMON_DRIVERS_NS)
    changes = [
        "{} {} (now {})".format(_NAMES[time], format_ns(new), format_ns(old))
        for time, old, new in zip(Timing._fields, measured, wanted)
        if old and new != old
    ]
    if not changes:
        return _uneven_timing(evidence)
    sentences = [
        _namesake(evidence, measured),
        "Set the driver's chip type or timing to send {}.".format(listed(changes, "and")),
        _measured_part(evidence.chip, measured),
    ]
    if _has_short_highs(measured, evidence.chip) and not evidence.line.timebase.exact:
        sentences.append("A slow level shifter also shortens highs: probe before it to tell.")
    # 0s so short that the glitch filter or the sampling loses some also shorten the frame.
    loses_pulses = bool(measured.t0h and measured.t0h < evidence.options.glitch_ns)
    cure, brief = " ".join(filter(None, sentences)), "send " + listed(changes, "and")
    return Explanation(cure, brief, lambda other: loses_pulses)


def loop_timing(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Odd widths come from the driver's own code if they are short, frequent or at fixed places."""
    rule = RULES[finding.code]
    is_frequent = finding.count > max(2, evidence.frame.bits // _LONGEST_WORD_BITS - 2)
    is_fixed = spacing_of(finding.places) or is_recurring(evidence, rule.part, finding.places)
    return _uneven_timing(evidence) if rule.side != OVER or is_frequent or is_fixed else None


def _clock_factor(evidence: "Evidence") -> "Optional[float]":
    """How many times too long everything takes, if one factor would make both highs legal."""
    frame, line = evidence.frame, evidence.line
    timing = frame.pace_ns
    unreadable = frame.finding("ambiguous")
    has_shapes = timing.t0h and timing.t1h and line.history.usual_bits in (0, frame.bits)
    if not frame.leds or (unreadable and (unreadable.cause or not has_shapes)):
        # Too little to go by, unless it has the pace of the line's other frames.
        timing = line.led_timing or Timing(None, None, None)
        # No edge ends the last bit, so it is drawn with the usual period.
        own_period = ((frame.end - frame.start) * 1e9 - USUAL_PERIOD_NS) / max(1, frame.bits - 1)
        if not timing.period or (frame.bits > 1 and not 1 / 2 < own_period / timing.period < 2):
            return None
    is_odd_burst = frame.whole and line.good_period and not line.history.fits_words(frame.bits)
    if not timing.period or (
        is_odd_burst and frame.start_tick > line.timebase.ticks(timing.period)
    ):
        return None
    factor = timing.period / (
        line.good_period or max(USUAL_PERIOD_NS, evidence.chip.ideal_timing.period)
    )
    if 1 / _LEAST_CLOCK_ERROR < factor < _LEAST_CLOCK_ERROR:
        return None
    if _are_legal(timing, evidence.chip, 1, 0):
        return None
    chips, error = (AUTO, evidence.chip), SKEW_NS + line.timebase.resolution_ns / 2
    return factor if any(_are_legal(timing, chip, factor, error) for chip in chips) else None


def _are_legal(timing: Timing, chip: "Chip", factor: float, error: float) -> bool:
    """Whether the highs are in the chip's windows, once they are divided by the factor."""
    return all(
        least * factor - error <= high <= most * factor + error
        for high, (least, most) in zip(timing, (chip.t0h_ns, chip.t1h_ns))
        if high
    )


def _clock(evidence: "Evidence", factor: float, effect: str, advice: str) -> Explanation:
    frame, options = evidence.frame, evidence.options
    gap = frame.finding("gap", "pause")
    shortened_resets = gap and (gap.worst_ns or 0) / factor >= 1000 * options.reset_us

    def clears(finding: "Finding") -> bool:
        rule = RULES[finding.code]
        if finding.code in STALLS:
            is_legal_then = (finding.worst_ns or 0) / factor <= (rule.limit_ns(options) or 0)
            return is_legal_then or bool(finding is gap and shortened_resets)
        if finding.code == "glitch":
            return factor < 1
        # The capture may begin in a slow bit's low, which then passes for a rest.
        is_cut = frame.start_tick < evidence.line.timebase.ticks(factor * USUAL_PERIOD_NS)
        return not rule.certain or bool(shortened_resets) or is_cut or not frame.leds

    if evidence.line.timebase.exact:
        where = "the design the clock frequency that its bench or board really has."
    else:
        where = "the driver the true CPU, timer or SPI clock, and keep that clock from changing."
    speed = "the clock is {:.0%} of what the driver assumes".format(1 / factor)
    cure = "Everything takes {}: {}. {} {}".format(effect, speed, advice, where)
    if 1 / _PLAIN_CLOCK_ERROR < factor < _PLAIN_CLOCK_ERROR:
        cure += " If the clock is right, set the driver's chip type or timing."
    namesake = _namesake(evidence, evidence.frame.pace_ns)
    return Explanation(" ".join(filter(None, [namesake, cure])), speed, clears)


def _mended(measured: Timing, chip: "Chip", for_lows: bool) -> Timing:
    """The timing with as few of the chip's ideal times as it needs.

    Lows that common drivers send are left alone, unless the cure is `for_lows`.
    """
    ideal, timing = chip.ideal_timing, measured
    for time in ("t0h", "t1h"):
        if _breaks(timing, time, chip, for_lows):
            timing = timing._replace(**{time: getattr(ideal, time)})
    for time in ("period", "t1h", "t0h"):
        if any(_breaks(timing, other, chip, for_lows) for other in TIMES):
            timing = timing._replace(**{time: getattr(ideal, time)})
    return timing


def _breaks(timing: Timing, time: str, chip: "Chip", is_strict: bool) -> bool:
    width, windows = timing.width(time), [chip.window_ns(time)]
    if time in COMMON_DRIVERS_NS and not is_strict:
        windows.append(COMMON_DRIVERS_NS[time])
    return bool(width and not any(low <= width <= (high or width) for low, high in windows))


def _uneven_timing(evidence: "Evidence") -> Explanation:
    ideal = zip(Timing._fields, evidence.chip.ideal_timing)
    times = listed(["{} {}".format(_NAMES[time], format_ns(ns)) for time, ns in ideal], "and")
    return Explanation(
        "Some bits are out of step with the rest: make the driver always send {}.".format(times),
        "some bits are out of step",
    )


def _has_short_highs(measured: Timing, chip: "Chip") -> bool:
    windows = zip(measured, (chip.t0h_ns, chip.t1h_ns))
    return any(high and high < least for high, (least, _) in windows)


def _namesake(evidence: "Evidence", measured: Timing) -> str:
    """Names the chip that is sold under this one's name, if only that one takes these highs."""
    chip, error = evidence.chip, evidence.line.timebase.resolution_ns / 2
    if not chip.namesake or _are_legal(measured, chip, 1, 0):
        return ""
    other, parts = chip.namesake
    if not _are_legal(measured, CHIPS[other], 1, error):
        return ""
    return "If your strip is {}, check with --chip {}.".format(parts, other)


def _measured_part(chip: "Chip", measured: Timing) -> str:
    """What a real part did with a high that is only a little past the datasheet's limit."""
    part = MEASURED_PARTS.get(chip.id)
    if not part:
        return ""
    t0h, t1h, _ = measured
    if t0h and chip.t0h_ns[1] < t0h <= part.longest_zero + _MARGINAL_NS:
        words, works = (
            "0s of up to {}".format(format_ns(part.longest_zero)),
            t0h <= part.longest_zero,
        )
    elif t1h and part.shortest_one and part.shortest_one - _MARGINAL_NS <= t1h < chip.t1h_ns[0]:
        words, works = "1s from {}".format(format_ns(part.shortest_one)), t1h >= part.shortest_one
    else:
        return ""
    outcome = "so many strips work with this" if works else "so this is likely to fail"
    return "A measured {} read {}, {}.".format(part.name, words, outcome)
