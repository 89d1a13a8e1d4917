"""Tells an inverted line from one whose bits are right and whose rest alone is high.

Senders start their bits at a steady pace. So where the rises are steadier than the falls, the
highs are the bits, and where the falls are, the lows. One colour throughout shows neither.
"""

from operator import add

from ..datasheet.rules import IDLE_LEVEL, INVERTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from ..options import Options

# Less than the 1s and 0s of any sender differ by.
_STUMBLE_NS = 150
# Two changes between 0s and 1s.
_LEAST_STUMBLES = 3
# As many pulses as a hundred LEDs are ample.
_MOST_PULSES = 2400

_RESTS = "the line rests {} between frames, so the strip never latches: {}"
_BITS = {
    INVERTED: "its bits are inverted too, and would read right {}",
    IDLE_LEVEL: "its bits are the right way up, only the rest is wrong",
    None: "if its bits are inverted too, they would read right {}",
}


class PolarityWitness:
    """Keeps the first pulses of a frame, if it `may_be_called`."""

    def __init__(self, may_be_called: bool) -> None:
        self._room = _MOST_PULSES * may_be_called
        self._highs = []  # type: List[int]
        self._lows = []  # type: List[int]

    def add(self, highs: "List[int]", lows: "List[int]") -> None:
        if self._room > 0:
            self._highs += highs[: self._room]
            self._lows += lows[: self._room]
            self._room -= len(highs)

    def testify(self, ticks_per_ns: float, options: "Options") -> "Tuple[str, Optional[str]]":
        """The message and the cause for a frame between rests at the wrong level."""
        # The first high is the rest.
        highs, lows, least = self._highs[1:], self._lows[1:], _STUMBLE_NS * ticks_per_ns
        rises, falls = _stumbles(highs, lows, least), _stumbles(lows, highs[1:], least)
        cause = None
        if abs(rises - falls) >= _LEAST_STUMBLES and max(rises, falls) > 2 * min(rises, falls):
            cause = IDLE_LEVEL if rises < falls else INVERTED
        flag = "without" if options.polarity == "inverted" else "with"
        bits = _BITS[cause].format(flag + " polarity=inverted")
        return _RESTS.format("low" if options.is_inverted else "high", bits), cause


def _stumbles(first: "List[int]", second: "List[int]", least: float) -> int:
    """How often the sum of two widths differs from the one before."""
    periods = list(map(add, first, second))
    return sum(abs(a - b) > least for a, b in zip(periods, periods[1:]))
