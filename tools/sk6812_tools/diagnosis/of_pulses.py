"""The evidence for the causes of wrong widths. Each function answers one question about a case."""

from itertools import pairwise

from sk6812 import HIGH, OVER, RULES, USUAL_PERIOD_NS

from .evidence import Case

# The highs of a 0 and of a 1 that drivers send, as shares of their period.
_USUAL_DUTIES = ((0.18, 0.36), (0.45, 0.76))
# Drivers differ in their period by less than this factor.
_LEAST_CLOCK_ERROR = 1.15
# No interrupt is over in less time.
_SHORTEST_STALL_NS = 200
# What comes once an LED or more is the driver's own loop.
_LOOP_BITS = 32


def clock_factor(case: Case) -> float | None:
    """How many times too long everything takes, if one factor explains the highs and the period."""
    if not case.scene or not is_steady(case):
        return None
    *highs, period = case.scene.frame.pace_ns
    usual = max(USUAL_PERIOD_NS, case.record.aim.period)
    if not period or 1 / _LEAST_CLOCK_ERROR < period / usual < _LEAST_CLOCK_ERROR:
        return None

    def suit(of_period: float) -> bool:
        pairs = zip(highs, _USUAL_DUTIES, strict=True)
        return all(least <= high / of_period <= most for high, (least, most) in pairs if high)

    return period / usual if suit(period) and not suit(usual) else None


def has_slow_clock(case: Case) -> bool:
    return (clock_factor(case) or 1) > 1


def has_fast_clock(case: Case) -> bool:
    return (clock_factor(case) or 1) < 1


def usual_width(case: Case) -> float | None:
    """The sender's own figure for the width that the finding measures."""
    t0h, t1h, period = case.scene.frame.pace_ns if case.scene else (None, None, None)
    t0l, t1l = (period - high if period and high else None for high in (t0h, t1h))
    widths = {"t0h": t0h, "t1h": t1h, "t0l": t0l, "t1l": t1l, "period": period}
    rule = RULES[case.finding.code]
    return widths[rule.time] if rule.time else t0h if rule.part == HIGH else t0l


def is_steady(case: Case) -> bool:
    """Whether the sender's habit breaks the limit, and not only a few pulses."""
    rule, usual = RULES[case.finding.code], usual_width(case)
    limit, worst = rule.limit_ns(case.record.options), case.finding.worst_ns
    if not usual or not limit or not worst:
        return False
    if rule.side * (usual - limit) > 0:
        return True
    return bool(rule.time) and abs(worst - usual) < _SHORTEST_STALL_NS + case.record.resolution_ns


def is_drivers_timing(case: Case) -> bool:
    """Steady, or a short stretch that comes with each word or at the same bit of each frame."""
    if is_steady(case):
        return True
    is_often = case.scene and case.finding.count > max(2, case.scene.frame.bits // _LOOP_BITS - 2)
    return bool(is_often or has_fixed_place(case))


def is_stretched(case: Case) -> bool:
    return RULES[case.finding.code].side == OVER


def has_fixed_place(case: Case) -> bool:
    return bool(spacing(case) or recurring_place(case) is not None)


def spacing(case: Case) -> int | None:
    """The bits from one odd pulse to the next, if that is always the same whole bytes."""
    places = case.finding.places
    steps = {b - a for a, b in pairwise(places if len(places) > 2 else [0, *places])}
    return min(steps) if len(places) > 1 and len(steps) == 1 and min(steps) % 8 == 0 else None


def recurring_place(case: Case) -> int | None:
    """A bit at which more than one frame stands out, and most frames do."""
    record, part = case.record, RULES[case.finding.code].part
    least = max(1, record.lengths.total() / 2)
    return next((bit for bit in case.finding.places if record.odd_places[part, bit] > least), None)


def is_high_around_the_frame(case: Case) -> bool:
    """Whether the stuck high is the frame's first or last, as from a pin that rests high."""
    bits = case.scene.frame.bits if case.scene else 0
    return all(not 0 < place < bits - 1 for place in case.finding.places)
