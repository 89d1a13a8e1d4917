"""Says which chips accept a signal's timing, and which sample rate would settle an open case."""

import math
from collections.abc import Iterator, Sequence

from sk6812 import (
    AUTO,
    CLOCK_TOLERANCE,
    ERROR,
    OVER,
    RULES,
    TIMES,
    Chip,
    Options,
    Timebase,
    format_ns,
)
from sk6812.datasheet import judge_pulse
from sk6812.datasheet.codes import Cause, Code
from sk6812.verdict import Story
from sk6812.wording import Message

from .result import TIME_NAMES, Fit, Measured
from .timing import Spread, TimingMeter

_USUAL_RATES_MHZ = (12, 16, 24, 50, 100, 200, 400, 500, 1000, 2000)
_FATAL_CODES = {code for code, rule in RULES.items() if rule.hides_timing}
_STALLS = (Cause.INTERRUPT, Cause.BUFFER_BOUNDARY)
_READABLE_RATE = 24e6
# Some chips come in two speeds under one name. A part whose period differs more has the other one.
_SAME_SPEED_FACTOR = 1.5


def fits_of(meter: TimingMeter, stories: Sequence[Story]) -> dict[str, Fit]:
    """For each chip, whether it would accept the signal as it is."""
    codes = {fault.code for story in stories for fault in story.faults}
    has_stalls = any(story.cause in _STALLS for story in stories)
    return {
        name: _fit(name, meter, codes, list(_broken_by_pauses(name, meter, has_stalls)))
        for name in meter.chips
    }


def fits_once_mended(meter: TimingMeter, stories: Sequence[Story]) -> dict[str, Fit] | None:
    """The same without the stalls that were diagnosed, which say nothing about the chip.

    It is None if there are none.
    """
    failing = [story for story in stories if story.severity == ERROR and story.cause]
    mended = {fault.code for story in failing for fault in story.faults}
    if not mended & {Code.GAP, Code.EARLY_LATCH, Code.STUCK_HIGH, Code.STRETCHED_ZERO}:
        return None
    others = [story for story in stories if story not in failing]
    codes = {fault.code for story in others for fault in story.faults}
    return {name: _fit(name, meter, codes, None) for name in meter.chips}


def measured_times(meter: TimingMeter, options: Options) -> dict[str, Measured]:
    """Where the chip's name covers several parts, each time has the limits of the strictest."""
    ns, chip, periods = meter.timebase.ns, options.chip, meter.spreads["period"]
    parts = [] if chip is AUTO else list(chip.parts)
    if periods.count:
        parts = [part for part in parts if _has_speed(part, ns(periods.mean))]
    times = {}
    for time, spread in meter.spreads.items():
        if spread.count:
            widths = ns(spread.shortest), ns(spread.mean), ns(spread.longest)
            each = (Measured(*widths, *_window(time, part, options)) for part in parts or [chip])
            times[time] = min(each, key=lambda one: math.inf if one.margin is None else one.margin)
    return times


def _has_speed(part: Chip, period_ns: float) -> bool:
    return bool(1 / _SAME_SPEED_FACTOR < part.ideal_timing.period / period_ns < _SAME_SPEED_FACTOR)


def _window(time: str, part: Chip, options: Options) -> tuple[float | None, float | None]:
    if time != "reset":
        lower, upper = part.window_ns(time)
        return lower or None, upper
    is_given = options.reset_us != options.chip.reset_us
    return 1000 * (options.reset_us if is_given else part.reset_us), None


def _fit(name: str, meter: TimingMeter, codes: set[str], by_pauses: list[str] | None) -> Fit:
    """`codes` are the findings of the decode. Without `by_pauses`, only the bits are judged."""
    chip = meter.chips[name]
    if chip.rests_high not in meter.rests_high and Code.INVERTED not in codes:
        rest = Message(f"rests {'high' if chip.rests_high else 'low'}")
        return Fit("fail", (Code.INVERTED,), None, (rest,))
    by_bits = _broken_by_bits(name, meter)
    broken = list(dict.fromkeys([*sorted(codes & _FATAL_CODES), *by_bits, *(by_pauses or ())]))
    has_error = any(RULES[code].severity == ERROR for code in broken)
    if Code.AMBIGUOUS in codes and not codes & _FATAL_CODES:
        slow = meter.timebase.samplerate < _READABLE_RATE * 0.6
        if slow or not has_error:
            return Fit("unsure", (Code.AMBIGUOUS,), _READABLE_RATE if slow else None)
    return _rating(name, meter, broken, with_pauses=by_pauses is not None)


def _rating(name: str, meter: TimingMeter, broken: list[str], with_pauses: bool) -> Fit:
    """For a readable signal that breaks these of the chip's limits."""
    errors = tuple(code for code in broken if RULES[code].severity == ERROR)
    open_limits = dict(_open_limits(name, meter))
    fails_by_pause = bool(errors) and set(errors) <= {Code.GAP, Code.EARLY_LATCH}
    if fails_by_pause or not with_pauses:
        open_limits.pop(Code.GAP, None)
    rate = _usual_rate(max(open_limits.values()), meter.timebase) if open_limits else None
    if errors:
        statements = tuple(_limit(code, name, meter) for code in errors)
        return Fit("fail", errors, rate if fails_by_pause else None, statements)
    if open_limits:
        return Fit("unsure", tuple(open_limits), rate)
    limits = tuple(_limit(code, name, meter) for code in broken)
    return Fit("marginal" if broken else "pass", tuple(broken), None, limits)


def _limit(code: str, name: str, meter: TimingMeter) -> Message:
    """What is wrong, and the chip's figure."""
    rule, chip = RULES[code], meter.chips[name]
    if rule.time:
        limit, time = format_ns(rule.limit_of(chip) or 0), TIME_NAMES[rule.time]
        if rule.side == OVER:
            return Message(f"{time} too long", f"over {limit}")
        return Message(f"{time} too short", f"under {limit}")
    if code not in (Code.GAP, Code.EARLY_LATCH):
        return Message(code)
    if _has_short_reset(name, meter):
        return Message("reset too short", f"under {format_ns(1000 * chip.reset_us)}")
    return Message("a pause too long", f"over {format_ns(1000 * chip.longest_low_us)}")


def _broken_by_bits(name: str, meter: TimingMeter) -> list[str]:
    """If any pulse breaks a limit, then one of those with the most extreme times does."""
    broken = (judge_pulse(meter.limits[name], *pulse) for pulse in set(meter.extremes.values()))
    rules = {rule for breaches in broken for rule, _ in breaches if rule.time}
    return [
        rule.code
        for time in TIMES
        for rule in RULES.values()
        if rule in rules and rule.time == time
    ]


def _broken_by_pauses(name: str, meter: TimingMeter, has_stalls: bool) -> Iterator[str]:
    """A long low that latches this chip is its reset, unless it is known to be a stall."""
    limits = meter.limits[name]
    lows = [meter.not_latching[limits.reset].longest, meter.pauses.longest if has_stalls else 0]
    for low in lows:
        broken = judge_pulse(limits, 0, 0, low)
        yield from (r.code for r, _ in broken if r.code in (Code.GAP, Code.EARLY_LATCH))
    if _has_short_reset(name, meter):
        yield Code.GAP


def _has_short_reset(name: str, meter: TimingMeter) -> bool:
    not_latching = meter.not_latching[meter.limits[name].reset]
    return 0 < meter.spreads["reset"].shortest <= not_latching.longest


def _open_limits(name: str, meter: TimingMeter) -> Iterator[tuple[str, float]]:
    """Each error that sampling cannot rule out, and the sample rate that could."""
    chip, reset = meter.chips[name], meter.limits[name].reset
    bounds = (
        (Code.T0H_SHORT, meter.spreads["t0h"], chip.t0h_ns[0], -1),
        (Code.T0H_LONG, meter.spreads["t0h"], chip.t0h_ns[1], 1),
        (Code.T1H_SHORT, meter.spreads["t1h"], chip.t1h_ns[0], -1),
        (Code.GAP, meter.not_latching[reset], chip.longest_low_us * 1000, 1),
        (Code.GAP, meter.latching[reset], chip.reset_us * 1000, -1),
    )
    for code, spread, limit_ns, side in bounds:
        if spread.count and (rate := _settling_rate(spread, limit_ns, side, meter.timebase)):
            yield code, rate


def _settling_rate(spread: Spread, limit_ns: float, side: int, timebase: Timebase) -> float | None:
    """None if the widths surely keep the limit. `side` is 1 for a maximum, -1 for a minimum."""
    extreme = spread.longest if side > 0 else spread.shortest
    slack = 0 if timebase.exact else timebase.resolution + CLOCK_TOLERANCE * extreme
    if side * (timebase.ticks(limit_ns) - extreme) >= slack - 1e-6:
        return None
    # Averaged over many pulses, the counts give the true width to a fraction of a sample.
    likely = side * max(side * spread.mean, side * extreme - timebase.resolution)
    margin_ns = abs(limit_ns - timebase.ns(likely)) - CLOCK_TOLERANCE * limit_ns
    return 2e9 / margin_ns if margin_ns > 0 else math.inf


def _usual_rate(needed: float, timebase: Timebase) -> float | None:
    needed = max(needed, 1.01 * timebase.samplerate)
    return next((mhz * 1e6 for mhz in _USUAL_RATES_MHZ if mhz * 1e6 >= needed), None)
