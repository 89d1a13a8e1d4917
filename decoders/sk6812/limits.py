"""Judges pulses by a chip's datasheet, in ticks, each distinct pulse once."""

from collections import Counter

from .chips import TIMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List, Optional, Set, Tuple  # noqa: F401

    from .chips import Chip
    from .timebase import Timebase

    # A finding's code and the width that earned it.
    Breach = Tuple[str, int]

STUCK_HIGH_NS = 5000

_MAX_REMEMBERED_PULSES = 4096


def reset_width(timebase: "Timebase", reset_us: float) -> int:
    """The shortest low that sampling cannot tell from a reset."""
    return max(1, timebase.surely_under(reset_us * 1000) + 1)


class Limits:
    def __init__(self, timebase: "Timebase", chip: "Chip") -> None:
        self.stuck_high = timebase.surely_over(STUCK_HIGH_NS)
        self.gap = timebase.surely_over(chip.longest_low_us * 1000)
        self._bounds = {}  # type: Dict[str, Tuple[int, float]]
        for time in TIMES:
            low, high = chip.window_ns(time)
            too_long = float("inf") if high is None else timebase.surely_over(high)
            self._bounds[time] = (timebase.surely_under(low), too_long)
        self._longest_zero = -1
        self._clean = set()  # type: Set[Tuple[int, int]]

    def judge(
        self, highs: "List[int]", lows: "List[int]", longest_zero: int
    ) -> "Iterator[Tuple[Breach, int, int]]":
        """Each breach in a block, with its first pulse and its count."""
        if longest_zero != self._longest_zero or len(self._clean) > _MAX_REMEMBERED_PULSES:
            self._longest_zero, self._clean = longest_zero, set()
        if not self._clean.issuperset(zip(highs, lows)):
            pulses = list(zip(highs, lows))
            for pulse, count in Counter(pulses).items():
                if pulse in self._clean:
                    continue
                breaches = self._breaches(*pulse)
                if not breaches:
                    self._clean.add(pulse)
                for breach in breaches:
                    yield breach, pulses.index(pulse), count
        if len(highs) > len(lows):
            for breach in self._breaches(highs[-1], None):
                yield breach, len(lows), 1

    def broken_limit(self, time: str, width: int) -> "Optional[str]":
        """The code of the limit on one of TIMES that a width surely breaks."""
        too_short, too_long = self._bounds[time]
        if width <= too_short:
            return time + "-short"
        return time + "-long" if width >= too_long else None

    def _breaches(self, high: int, low: "Optional[int]") -> "List[Breach]":
        """One cause gives one breach: a gap or a long high is not also a long period."""
        bit = "t1" if high > self._longest_zero else "t0"
        high_code = "stuck-high" if high >= self.stuck_high else self.broken_limit(bit + "h", high)
        found = [(high_code, high)]
        if low is not None and low >= self.gap:
            found.append(("gap", low))
        elif low is not None:
            found.append((self.broken_limit(bit + "l", low), low))
            if high_code not in ("stuck-high", "t1h-long"):
                found.append((self.broken_limit("period", high + low), high + low))
        return [(code, width) for code, width in found if code]
