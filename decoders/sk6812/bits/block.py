"""Pulses that the slicer reads in one go, and keeps until their frame is judged."""

from ..pulses import NO_LOW

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List  # noqa: F401

    from ..pulses import Alphabet, Run
    from ..pulses.alphabet import Pulse


class Block:
    """Its pulse i is bit `first_bit + i` of the frame, and lasts from `bounds[i]` to the next."""

    def __init__(self, run: "Run", bounds: "List[int]", first_bit: int, alphabet: "Alphabet"):
        self.highs, self.lows, self.letters = run.highs, run.lows, run.letters
        self.bounds = bounds
        self.first_bit = first_bit
        self.histogram = alphabet.histogram(run.letters)
        # The pulse of each entry of the histogram, unless a bin holds different ones.
        self.exact_pulses = alphabet.exact_pulses(self.histogram)
        # Once it has been read: the bit of each letter, as `str.translate` takes it.
        self.bit_of = {}  # type: Dict[int, int]

    def pulse_at(self, index: int) -> "Pulse":
        return self.highs[index], self.lows[index] if index < len(self.lows) else NO_LOW

    def first_pulse(self, letter: str) -> "Pulse":
        return self.pulse_at(self.letters.find(letter))

    def indexes_of(self, letter: str) -> "Iterator[int]":
        index = self.letters.find(letter)
        while index >= 0:
            yield index
            index = self.letters.find(letter, index + 1)
