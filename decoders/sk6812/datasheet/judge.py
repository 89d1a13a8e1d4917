"""Judges widths by a chip's datasheet, in ticks."""

from .chips import PAUSE_NS, STUCK_HIGH_NS
from .codes import Code
from .rules import OVER, RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple  # noqa: F401

    from ..timebase import Timebase
    from .chips import Chip
    from .rules import Rule

    # A broken rule, and the width that broke it.
    Breach = Tuple[Rule, int]

# The datasheet's names for the high and the low of a 0 and of a 1.
TIMES_OF_BIT = (("t0h", "t0l"), ("t1h", "t1l"))


def reset_width(timebase: "Timebase", reset_us: float) -> int:
    """The shortest low that sampling cannot tell from a reset."""
    return max(1, timebase.surely_under(reset_us * 1000) + 1)


class Limits:
    def __init__(self, timebase: "Timebase", chip: "Chip") -> None:
        self.stuck_high = timebase.surely_over(STUCK_HIGH_NS)
        self.gap = timebase.surely_over(chip.longest_low_us * 1000)
        self.pause = reset_width(timebase, PAUSE_NS / 1000)
        # For each of TIMES: its rules, each with the first width that surely breaks it.
        self._bounds = {}  # type: Dict[str, List[Breach]]
        for rule in RULES.values():
            limit = rule.limit_of(chip)
            if rule.time and limit:
                surely = timebase.surely_over if rule.side == OVER else timebase.surely_under
                self._bounds.setdefault(rule.time, []).append((rule, surely(limit)))

    def broken_rule(self, time: str, width: int) -> "Optional[Rule]":
        """The limit on one of TIMES that a width surely breaks."""
        for rule, bound in self._bounds.get(time, ()):
            if rule.side * (width - bound) >= 0:
                return rule
        return None

    def breaches(self, bit: int, high: int, low: int, fault: "Optional[Rule]") -> "List[Breach]":
        """What a pulse breaks. `fault` is what is known to be wrong with its high; `low` may be 0.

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
