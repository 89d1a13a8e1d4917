"""Tells an inverted line from one whose bits are right and that only rests high.

A driver starts its bits at a steady pace. So wherever a 0 meets a 1, either the rises keep that
pace and the highs are the bits, or the falls do and the lows are. A frame of one bit shows neither.
"""

from operator import add

from ..datasheet import AUTO
from ..datasheet.codes import Cause, Code
from ..raw_findings import of_frame
from ..wording import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from ..options import Options
    from ..raw_findings import RawFinding, Span
    from ..timebase import Timebase

# The 0s and 1s of every driver differ by more than this, and jitter is less.
_LEAST_CHANGE_NS = 130
# A driver's loop may lengthen a period but never shortens one, so a short period weighs more.
_SHORT_PERIOD_WEIGHT = 4
# The pulses of 200 LEDs are ample.
_MAX_PULSES = 6400

_RESTS = "the line rests {level} between frames, so the strip never latches"
_WOULD_DECODE = "would decode correctly {change} {option:polarity=inverted}"
_BITS = {
    Cause.INVERTED: "its bits are inverted too, and " + _WOULD_DECODE,
    Cause.IDLE_LEVEL: "its bits are the right way up, only the rest is wrong",
    None: "if its bits are inverted too, they " + _WOULD_DECODE,
}


class PolarityCheck:
    """Keeps a frame's first pulses, to test later whether the line is inverted."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._least_change = max(timebase.ticks(_LEAST_CHANGE_NS), 1.5 * timebase.resolution)
        self._options = options
        self._longest_zero = timebase.surely_over(max(AUTO.t0h_ns[1], options.chip.t0h_ns[1]))
        self.start_frame()

    def start_frame(self) -> None:
        self._runs = []  # type: List[Tuple[List[int], List[int]]]
        self._pulses = 0

    def add(self, highs: "List[int]", lows: "List[int]") -> None:
        if self._pulses < _MAX_PULSES:
            self._runs.append((highs, lows))
            self._pulses += len(highs)

    def first_pulses(self, count: int) -> "Tuple[List[int], List[int]]":
        """Their highs and their lows. The very first is left out, since it may be the rest."""
        highs, lows = [], []  # type: Tuple[List[int], List[int]]
        for run_highs, run_lows in self._runs:
            highs.extend(run_highs[: count - len(highs)])
            lows.extend(run_lows[: count - len(lows)])
        return highs[1:], lows[1:]

    def cause(self) -> "Optional[str]":
        """`inverted` if the lows are the bits, `idle-level` if the highs are, or else None."""
        highs, lows = self.first_pulses(_MAX_PULSES)
        rises = _offsets(list(map(add, highs, lows)))
        falls = _offsets(list(map(add, lows, highs[1:])))
        # Where a 0 meets a 1, both a high and a low change. Loop overhead changes only one of them.
        new_high, new_low = (
            [abs(a - b) > self._least_change for a, b in zip(widths, widths[1:])] + [False]
            for widths in (highs, lows)
        )
        votes = [
            Cause.INVERTED if fall < rise else Cause.IDLE_LEVEL
            for n, (rise, fall) in enumerate(zip(rises, falls))
            if new_high[n] and (new_low[n] or new_low[n - 1]) and rise != fall
        ]
        if 3 * votes.count(Cause.INVERTED) > 2 * len(votes):
            # An SPI symbol may put its high last. Then only the highs have the width of a 0.
            return (
                Cause.IDLE_LEVEL if min(highs) < self._longest_zero <= min(lows) else Cause.INVERTED
            )
        return Cause.IDLE_LEVEL if 3 * votes.count(Cause.IDLE_LEVEL) > 2 * len(votes) else None

    def finding(self, span: "Span") -> "RawFinding":
        """For a frame that lies between rests at the wrong level."""
        cause, options = self.cause(), self._options
        change = "without" if options.polarity == "inverted" else "with"
        level = "low" if options.is_inverted else "high"
        message = Message.of(_RESTS, _BITS[cause], level=level, change=change)
        return of_frame(Code.INVERTED, message, 0, span, cause)


def _offsets(periods: "List[int]") -> "List[int]":
    """How far each period is from the usual one."""
    usual = sorted(periods)[len(periods) // 2] if periods else 0
    return [max(period - usual, _SHORT_PERIOD_WEIGHT * (usual - period)) for period in periods]
