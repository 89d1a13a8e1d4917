"""Says which chips accept a signal's timing, and which sample rate would settle an open case."""

import math
from collections.abc import Iterator

from sk6812 import (
    CLOCK_TOLERANCE,
    ERROR,
    OVER,
    RULES,
    TIMES,
    Chip,
    Limits,
    Options,
    Timebase,
    format_ns,
)
from sk6812.datasheet.codes import Code

from .result import Fit
from .timing import TIME_NAMES, Spread, TimingMeter

_USUAL_RATES_MHZ = (12, 16, 24, 50, 100, 200, 400, 500, 1000, 2000)
_FATAL_CODES = {code for code, rule in RULES.items() if rule.hides_timing}
_READABLE_RATE = 24e6


def judge_fit(chip: Chip, meter: TimingMeter, codes: set[str]) -> Fit:
    """`codes` are the findings of the decode."""
    if chip.rests_high not in meter.rests_high and Code.INVERTED not in codes:
        return Fit(
            "fail", (Code.INVERTED,), None, (f"rests {'high' if chip.rests_high else 'low'}",)
        )
    broken = [*sorted(codes & _FATAL_CODES), *dict.fromkeys(_broken_limits(chip, meter))]
    errors = tuple(code for code in broken if RULES[code].severity == ERROR)
    if Code.AMBIGUOUS in codes and not codes & _FATAL_CODES:
        slow = meter.timebase.samplerate < _READABLE_RATE * 0.6
        if slow or not errors:
            return Fit("unsure", (Code.AMBIGUOUS,), _READABLE_RATE if slow else None)
    if errors:
        return Fit("fail", errors, None, tuple(_limit(code, chip, meter) for code in errors))
    open_limits = dict(_open_limits(chip, meter))
    if open_limits:
        return Fit(
            "unsure", tuple(open_limits), _usual_rate(max(open_limits.values()), meter.timebase)
        )
    limits = tuple(_limit(code, chip, meter) for code in broken)
    return Fit("marginal" if broken else "pass", tuple(broken), None, limits)


def _limit(code: str, chip: Chip, meter: TimingMeter) -> str:
    """What is wrong, and after a colon the chip's figure."""
    rule = RULES[code]
    if rule.time:
        limit = format_ns(rule.limit_ns(Options(chip)) or 0)
        name = TIME_NAMES[rule.time]
        return (
            f"{name} too long: over {limit}"
            if rule.side == OVER
            else f"{name} too short: under {limit}"
        )
    if code != Code.GAP:
        return code
    if 0 < meter.spreads["reset"].shortest <= meter.not_latching[chip.id].longest:
        return f"reset too short: under {format_ns(1000 * chip.reset_us)}"
    return f"a pause too long: over {format_ns(1000 * chip.longest_low_us)}"


def _broken_limits(chip: Chip, meter: TimingMeter) -> Iterator[str]:
    limits = Limits(meter.timebase, chip)
    for time in TIMES:
        spread = meter.spreads[time]
        for width in (spread.shortest, spread.longest) if spread.count else ():
            if rule := limits.broken_rule(time, width):
                yield rule.code
    resets, unlatched = meter.spreads["reset"], meter.not_latching[chip.id]
    if unlatched.longest >= limits.gap or 0 < resets.shortest <= unlatched.longest:
        yield Code.GAP


def _open_limits(chip: Chip, meter: TimingMeter) -> Iterator[tuple[str, float]]:
    """Each error that sampling cannot rule out, and the sample rate that could."""
    bounds = (
        (Code.T0H_SHORT, meter.spreads["t0h"], chip.t0h_ns[0], -1),
        (Code.T0H_LONG, meter.spreads["t0h"], chip.t0h_ns[1], 1),
        (Code.T1H_SHORT, meter.spreads["t1h"], chip.t1h_ns[0], -1),
        (Code.GAP, meter.not_latching[chip.id], chip.longest_low_us * 1000, 1),
        (Code.GAP, meter.latching[chip.id], chip.reset_us * 1000, -1),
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
