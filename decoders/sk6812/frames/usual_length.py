"""Decides how long a line's usual update is: the commonest length of its whole updates."""

from collections import Counter

from ..datasheet import GRB, GRBW, layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, Tuple

    from ..options import Options

# Noise has new lengths without end, so only this many are told apart.
_MAX_LENGTHS = 1024


class UsualLength:
    """`counts` has the whole updates by their bits. `bits` is 0 until there has been one.

    `word_sizes` are the bits per LED that are still possible.
    """

    def __init__(self, options: "Options") -> None:
        layouts = [layout_of(options.order)] if options.order else [GRB, GRBW]
        self.word_sizes = [layout.bits for layout in layouts]
        self._header_bits = options.chip.header_bits
        self.counts = Counter()  # type: Counter[int]
        self.bits = self.updates = 0

    def add(self, bits: int, may_be_usual: bool = True) -> None:
        if self._count(bits, 1) and may_be_usual and bits != self.bits:
            self._choose([bits])

    def join(self, pieces: "Iterable[int]", total: int) -> None:
        """Takes back frames that were only pieces, and counts their `total` unless that is 0."""
        for bits in pieces:
            if bits in self.counts:
                self._count(bits, -1)
        self._count(total, 1)
        self._choose(sorted(self.counts))

    def commonest_of_whole(self, word: int) -> int:
        """As `bits`, among the lengths that are whole LEDs of this size. 0 if there is none."""
        whole = [bits for bits in self.counts if (bits - self._header_bits) % word == 0]
        return max(whole, key=self._rank, default=0)

    def is_steady(self, bits: int) -> bool:
        """Whether most whole updates have this length."""
        return 2 * self.counts[bits] > self.updates

    def fits_words(self, *lengths: int) -> bool:
        """Whether one word size makes whole LEDs of all these lengths."""
        payloads = [bits - self._header_bits for bits in lengths]
        return any(all(bits % word == 0 for bits in payloads) for word in self.word_sizes)

    def _count(self, bits: int, change: int) -> bool:
        """Returns whether the length is counted. Less than one LED is no update."""
        if bits < self.word_sizes[0]:
            return False
        self.updates += change
        if bits not in self.counts and len(self.counts) >= _MAX_LENGTHS:
            return False
        self.counts[bits] += change
        if not self.counts[bits]:
            del self.counts[bits]
        return True

    def _choose(self, candidates: "Iterable[int]") -> None:
        best = max([self.bits] + list(candidates), key=self._rank)
        self.bits = best if self.counts[best] else 0

    def _rank(self, bits: int) -> "Tuple[int, bool, int]":
        """Of lengths that are equally common, whole LEDs come first, and then the longer one."""
        return self.counts[bits], self.fits_words(bits), bits
