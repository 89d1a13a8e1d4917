"""Gives each distinct pulse a letter.

A sender makes only a handful of them, so a run of pulses becomes a string, which Python counts,
searches and translates at the speed of C.
"""

from collections import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Tuple

    from .arithmetic import Arithmetic

    # A high and the low after it, in ticks.
    Pulse = Tuple[int, int]

    _Letters = Dict[Pulse, str]
else:
    _Letters = dict

# Every pulse whose low is a reset.
LATCH = "\0"
# In the place of a low: the capture began inside this high, so its width proves nothing.
CUT_HIGH = -1

# Noise, and jitter in fine time steps, make pulses without end.
MAX_LETTERS = 4096
# Up to this many letters, a search for each is faster than a Counter.
_FEW_LETTERS = 16


class Alphabet(_Letters):
    """Letters mean nothing after the next `spell`, which may start the alphabet afresh."""

    def __init__(self, reset_width: int, arithmetic: "Arithmetic") -> None:
        # How often it has started afresh.
        self.restarts = 0
        self._arithmetic = arithmetic
        self._recent = ""
        self._reset_width = reset_width
        self._pulses = {}  # type: Dict[str, Pulse]

    def __missing__(self, pulse: "Pulse") -> str:
        if pulse[1] >= self._reset_width:
            return LATCH
        letter = self[pulse] = chr(len(self) + 1)
        self._pulses[letter] = pulse
        return letter

    def spell(self, highs: "List[int]", lows: "List[int]") -> str:
        if len(self) > MAX_LETTERS:
            self.clear()
            self.restarts += 1
        return self._arithmetic.spell(self, highs, lows)

    def census(self, letters: str) -> "List[Tuple[str, Pulse, int]]":
        """Each letter that occurs, with its pulse and its count."""
        pulses, counts = self._pulses, list(map(letters.count, self._recent))
        if sum(counts) == len(letters):
            return [(letter, pulses[letter], n) for letter, n in zip(self._recent, counts) if n]
        counted = Counter(letters)
        recent = set(self._recent).union(counted)
        self._recent = "".join(
            recent if len(recent) <= _FEW_LETTERS else list(counted)[:_FEW_LETTERS]
        )
        return [(letter, pulses[letter], count) for letter, count in counted.items()]
