"""Gives each distinct pulse a letter.

A driver makes only a handful of them, so a run of pulses becomes a string, which Python counts,
searches and translates at the speed of C. Jitter on a fast analyzer would make thousands, so widths
are put in bins first, and the pulses of one bin share a letter.
"""

from collections import Counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple

    from .arithmetic import Arithmetic

    # A high and the low after it, in ticks.
    Pulse = Tuple[int, int]
    # Each letter that occurs, with the centre of its bin and its count.
    Histogram = List[Tuple[str, Pulse, int]]

    _Letters = Dict[Pulse, str]
else:
    _Letters = dict

# The letter of every pulse whose low is a reset.
LATCH = "\0"
# The low of a frame's last pulse, which belongs to the reset and says nothing about the bit.
NO_LOW = 0
# Stands in for the low of a pulse whose high began before the capture, and so has no known width.
CUT_HIGH = -1

# Noise makes new pulses without end, so the alphabet starts afresh when it has this many.
MAX_LETTERS, _MAX_PULSES = 4096, 65536
# If the letters stand for this many different pulses each, the line has jitter.
_JITTER_PULSES_A_LETTER = 4
# Long widths get wider bins, which keep this many significant bits.
_WIDTH_BITS = 7
# Up to this many letters, a search for each is faster than a Counter.
_FEW_LETTERS = 16


class Alphabet(_Letters):
    """Maps pulses to letters. A letter holds only until the next `spell`, which may restart."""

    def __init__(self, reset_width: int, arithmetic: "Arithmetic", bin_width: int = 1) -> None:
        # How often it has started afresh.
        self.restarts = 0
        self.arithmetic = arithmetic
        self._recent = ""
        self._reset_width = reset_width
        self._bin_width = bin_width
        self._centres = {}  # type: Dict[int, int]
        self._letter_of_bin = {}  # type: Dict[Pulse, str]
        self._bin_of_letter = {}  # type: Dict[str, Pulse]
        self._only_pulse = {}  # type: Dict[str, Optional[Pulse]]
        # Once jitter has shown, widths are binned before a pulse is looked up.
        self._binned = {}  # type: Dict[int, int]

    def __missing__(self, pulse: "Pulse") -> str:
        high, low = pulse
        if low >= self._reset_width:
            return LATCH
        centres = self._centres
        centre = centres.get(high) or self._centre(high), centres.get(low) or self._centre(low)
        letter = self._letter_of_bin.get(centre)
        if letter:
            self._only_pulse[letter] = None
        else:
            letter = self._letter_of_bin[centre] = chr(len(self._letter_of_bin) + 1)
            self._bin_of_letter[letter], self._only_pulse[letter] = centre, pulse
        self[pulse] = letter
        return letter

    def spell(self, highs: "List[int]", lows: "List[int]") -> str:
        if len(self._letter_of_bin) > MAX_LETTERS or len(self) > _MAX_PULSES:
            for cache in (self, self._letter_of_bin, self._centres):
                cache.clear()
            self.restarts += 1
        return self.arithmetic.spell(self, highs, lows)

    def letters_of(self, highs: "List[int]", lows: "List[int]") -> str:
        """With jitter, nearly every pair of widths is new, but few single widths are."""
        binned = self._binned
        if not binned and len(self) <= _JITTER_PULSES_A_LETTER * len(self._letter_of_bin):
            return "".join(map(self.__getitem__, zip(highs, lows)))
        if len(binned) > _MAX_PULSES:
            binned.clear()
        for width in set(highs).union(lows).difference(binned):
            is_reset = width >= self._reset_width
            binned[width] = width if is_reset else min(self._centre(width), self._reset_width - 1)
        pulses = zip(map(binned.__getitem__, highs), map(binned.__getitem__, lows))
        return "".join(map(self.__getitem__, pulses))

    def histogram(self, letters: str) -> "Histogram":
        bins, counts = self._bin_of_letter, self.arithmetic.counts(letters, self._recent)
        if sum(counts) == len(letters):
            return [(letter, bins[letter], n) for letter, n in zip(self._recent, counts) if n]
        counted = Counter(letters)
        recent = set(self._recent).union(counted)
        self._recent = "".join(
            recent if len(recent) <= _FEW_LETTERS else list(counted)[:_FEW_LETTERS]
        )
        return [(letter, bins[letter], count) for letter, count in counted.items()]

    census = histogram

    def exact_pulses(self, histogram: "Histogram") -> "Optional[List[Pulse]]":
        """The pulse behind each letter, unless a letter has stood for several."""
        if self._binned:
            return None
        pulses = [self._only_pulse[letter] for letter, _, _ in histogram]
        return None if None in pulses else pulses  # type: ignore[return-value]

    def bin_width(self, width: int) -> int:
        return self._bin_width << max(0, (width // self._bin_width).bit_length() - _WIDTH_BITS)

    def _centre(self, width: int) -> int:
        size = self.bin_width(width)
        centre = max(1, (width + size // 2) // size * size) if width > 0 else width
        self._centres[width] = centre
        return centre
