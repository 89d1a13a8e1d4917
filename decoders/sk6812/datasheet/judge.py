"""Decides which limit is broken: `judge_pulse` for a width, and `judge_length` for a frame.

Both are pure functions. They judge the real frames, the frames that the diagnosis has mended, and
the same signal for other chips, so those cannot disagree. Widths are in ticks.
"""

from .chips import PAUSE_NS, STUCK_HIGH_NS
from .codes import Code
from .rules import OVER, RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, List, Optional, Tuple  # noqa: F401

    from ..timebase import Timebase
    from .chips import Chip
    from .rules import Rule

    # A broken rule, and the width that broke it.
    Breach = Tuple[Rule, Any]

# The datasheet's names for the high and the low of a 0 and of a 1.
TIMES_OF_BIT = (("t0h", "t0l"), ("t1h", "t1l"))
# How a pulse's high was read: as the driver's usual 0 or 1, as a 0 that was held, or as neither.
REGULAR, STRETCHED_ZERO, OUTLIER = "regular", "stretched zero", "outlier"
# A 1 by its high, which its low shows may be a 0 that was held.
DOUBTFUL_ONE = "doubtful one"
_TIME_RULES = [rule for rule in RULES.values() if rule.time]


def reset_width(timebase: "Timebase", reset_us: float) -> int:
    """The shortest low that sampling cannot tell from a reset."""
    return max(1, timebase.surely_under(reset_us * 1000) + 1)


class Limits:
    """A chip's limits, each as the first width that surely breaks it."""

    def __init__(self, timebase: "Timebase", chip: "Chip", reset_us: float = 0) -> None:
        self.reset = reset_width(timebase, reset_us or chip.reset_us)
        self.stuck_high = timebase.surely_over(STUCK_HIGH_NS)
        self.gap = timebase.surely_over(chip.longest_low_us * 1000)
        self.pause = reset_width(timebase, PAUSE_NS / 1000)
        # For each of TIMES: its rules, each with the first width that surely breaks it.
        self.bounds = {}  # type: Dict[str, List[Breach]]
        for rule in _TIME_RULES:
            limit = rule.limit_of(chip)
            if rule.time and limit:
                surely = timebase.surely_over if rule.side == OVER else timebase.surely_under
                self.bounds.setdefault(rule.time, []).append((rule, surely(limit)))

    def broken_rule(self, time: str, width: float) -> "Optional[Rule]":
        """The limit on one of TIMES that a width surely breaks."""
        for rule, bound in self.bounds.get(time, ()):
            if rule.side * (width - bound) >= 0:
                return rule
        return None

    def breaches(
        self, bit: int, high: float, low: float, fault: "Optional[Rule]"
    ) -> "List[Breach]":
        """The windows that a pulse misses. `fault` is a known fault of its high; `low` may be 0.

        One cause gives one breach: a gap or a long high is not also a long period.
        """
        high_time, low_time = TIMES_OF_BIT[bit]
        high_rule = fault or self.broken_rule(high_time, high)
        found = [(high_rule, high)]
        if low >= self.gap:
            found.append((RULES[Code.GAP], low))
        elif low > 0 and not fault:
            found.append((self.broken_rule(low_time, low), low))
            if high_rule is not RULES[Code.T1H_LONG]:
                found.append((self.broken_rule("period", high + low), high + low))
        return [(rule, width) for rule, width in found if rule]


def judge_pulse(
    limits: Limits, bit: int, high: float, low: float = 0, kind: str = REGULAR, is_odd: bool = False
) -> "List[Breach]":
    """The limits that a pulse inside an update breaks.

    `low` is 0 if it is not to be judged, and negative if the capture began inside the high.
    `is_odd` says that the pulse is unlike the driver's usual ones.
    """
    fault = None
    if high >= limits.stuck_high and kind != REGULAR:
        fault = RULES[Code.STUCK_HIGH]
    elif low < 0:
        return []
    elif kind == STRETCHED_ZERO:
        fault = RULES[Code.STRETCHED_ZERO]
    elif kind == DOUBTFUL_ONE:
        fault = RULES[Code.DOUBTFUL_ONE]
    if low >= limits.reset:
        return limits.breaches(bit, high, 0, fault) + [(RULES[Code.EARLY_LATCH], low)]
    broken = limits.breaches(bit, high, low, fault)
    if is_odd and limits.pause <= low < limits.gap:
        broken.append((RULES[Code.PAUSE], low))
    return broken


def judge_length(
    bits: int, is_whole: bool, word: int, leds: int, other_bits: "Optional[int]"
) -> "List[str]":
    """The codes of what is wrong with a frame's length, the most basic first.

    `leds` is the length of the strip, or 0. `other_bits` is the length of a frame that this one
    should match, if there is one. No length includes a header.
    """
    if not is_whole:
        return [Code.LED_COUNT] if leds and bits // word > leds else []
    if not bits:
        return []
    nearest = bits - spare_bits(bits, word)
    codes = [Code.PARTIAL_WORD] if nearest != bits else []
    if leds and nearest != leds * word:
        codes.append(Code.LED_COUNT)
    if other_bits is not None and nearest != other_bits:
        codes.append(Code.LENGTH_CHANGE)
    return codes


def spare_bits(bits: int, word: int) -> int:
    """How far a length is from the nearest whole number of LEDs, which is at least one."""
    return bits - word * max(1, (2 * bits + word) // (2 * word))
