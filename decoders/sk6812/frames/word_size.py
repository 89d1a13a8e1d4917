"""Finds how many bits an LED has: where the user did not say, and where the driver disagrees.

Without a given order, the first of these decides between 24 and 32 bits:

1. `leds`, if the usual frame has that many words of one size, give or take a byte.
2. Colours that clearly repeat with one size.
3. A vote. Each update whose length fits only one size votes for it, and likely colours vote too.
   A shorter update may be a partial one, but a single longer one is an accident, and has no vote.
"""

from collections import Counter

from ..datasheet import GRB, GRBW, WORD_KINDS, layout_of
from .content import (
    alternates,
    bit_roughness,
    clear_size,
    likely_size,
    lit_part,
    repeats_after,
    telling_size,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Sequence, Tuple

    from ..datasheet import Layout
    from ..options import Options
    from .usual_length import UsualLength

    # A layout, and where it came from.
    Choice = Tuple[Layout, str]

GIVEN, LENGTH, CONTENT, ASSUMED = "given", "length", "content", "assumed"

_LAYOUTS = (GRB, GRBW)
_BY_SIZE = {layout.bytes: layout for layout in _LAYOUTS}
# One frame may be an accident. Two that agree settle the size.
_SETTLING_FRAMES = 2
# The colours of the usual frame outvote one odd length. Those of any other only break a tie.
_USUAL_CONTENT_VOTES, _OTHER_CONTENT_VOTES = 1.5, 0.5
# How much smoother the bits must be with an odd word size, if the length does not speak for it.
_ODD_SIZE_LEAD = 2
_LOOK_BYTES = 480
# Looking at the colours is slow. If this many bytes have not shown the word size, only one frame in
# _LOOK_EVERY is looked at from then on.
_EAGER_BYTES, _LOOK_EVERY = 100000, 16
# A driver that gains or loses bits as it starts or stops does so by no more than this.
FEW_BITS = 8


class WordSize:
    """`settled` is the choice for the next frame, if that frame cannot change it."""

    def __init__(self, options: "Options", length: "UsualLength") -> None:
        self._leds = options.leds
        self._length = length
        self._is_given = bool(options.order)
        self.settled = (layout_of(options.order), GIVEN) if options.order else None
        self.choice = self.settled or (GRB, ASSUMED)
        # What the colours have shown: clearly, and as a size with its votes.
        self._clear = None  # type: Optional[Layout]
        self._likely = (None, 0.0)  # type: Tuple[Optional[Layout], float]
        self._last_data, self._contents = b"", 0

    def decide(self, bits: int, data: bytes, whole: bool, latched: bool) -> "Choice":
        """The choice for a frame that has ended, and whose length has been counted."""
        settled, counts = self.settled, self._length.counts
        if settled and (self._is_given or not whole or bits % settled[0].bits == 0):
            return settled
        if data != self._last_data:
            self._last_data, self._contents = data, self._contents + 1
            if self._contents * len(data) <= _EAGER_BYTES or not self._contents % _LOOK_EVERY:
                self._look_at_content(bits, data, whole)
        usual = self._length.bits
        guess = _nearest(usual, True, True) if usual else _nearest(bits, whole, latched)
        self.choice = self._choose(bits) or (guess, ASSUMED)
        layout, source = self.choice
        agreeing = sum(count for length, count in counts.items() if not length % layout.bits)
        self.settled = self.choice if source != ASSUMED and agreeing >= _SETTLING_FRAMES else None
        return settled or self.choice

    def revise(self, size: int, bits: int) -> bool:
        """Takes the bytes per LED that a frame clearly has. Returns whether ours was only a guess.

        The guess gives way if the frame's length allows it, alone or as a piece of an update.
        """
        layout = _BY_SIZE.get(size)
        if self._is_given or not layout:
            return False
        if any((bits + other) % layout.bits == 0 for other in [0] + list(self._length.counts)):
            self._clear, self.choice = layout, (layout, CONTENT)
            self.settled = self.choice
            self._length.word_sizes = [layout.bits]
        return True

    def _look_at_content(self, bits: int, data: bytes, whole: bool) -> None:
        fitting = _fitting(bits) if whole else []
        is_usual = bool(fitting) and bits == self._length.bits
        if is_usual:
            self._clear = _BY_SIZE.get(clear_size(data, sorted(_BY_SIZE)) or 0, self._clear)
            if self._clear and self._clear not in fitting:
                self._length.word_sizes = [self._clear.bits]
        votes = _USUAL_CONTENT_VOTES if is_usual else _OTHER_CONTENT_VOTES
        if votes > self._likely[1] and len(fitting) != 1:
            likely = likely_size(data)
            self._likely = (_BY_SIZE[likely], votes) if likely else self._likely

    def _votes_by_length(self) -> "Counter[Layout]":
        votes = Counter()  # type: Counter[Layout]
        counts, usual = self._length.counts, self._length.bits
        for length, count in counts.items():
            fitting = _fitting(length)
            is_accident = count == 1 < counts[usual] and length > usual
            if len(fitting) == 1 and not is_accident:
                votes[fitting[0]] += count
        return votes

    def _choose(self, bits: int) -> "Optional[Choice]":
        usual = self._length.bits or bits
        misses = {layout: abs(usual - self._leds * layout.bits) for layout in _LAYOUTS}
        nearest = min(_LAYOUTS, key=misses.__getitem__)
        # A frame that the capture cuts can be near to either length by chance.
        if self._leds and misses[nearest] <= (FEW_BITS if self._length.bits else 0):
            return nearest, LENGTH
        by_length = self._votes_by_length()
        likely, likely_votes = self._likely
        votes = {one: by_length[one] + (likely_votes if one is likely else 0) for one in _LAYOUTS}
        if not self._clear and not any(votes.values()):
            return None
        # A tie keeps a settled size. Otherwise the longer frame wins, as the other may be a piece.
        longer = max(bits, self._length.bits)
        preferred = [self.settled[0]] if self.settled else _fitting(longer)
        best = self._clear or max(_LAYOUTS, key=lambda one: (votes[one], one in preferred))
        return best, LENGTH if 2 * by_length[best] >= sum(by_length.values()) > 0 else CONTENT


def sent_word_bits(
    contents: "Sequence[bytes]", bits: int, own: int, leds: int = 0, is_steady: bool = True
) -> "Optional[int]":
    """The size of the driver's words, if frames of this length show that it is not `own`.

    `is_steady` says that the driver usually sends this length. One odd length tells nothing.
    """
    lit = [lit_part(data)[:_LOOK_BYTES] for data in contents]
    clear = _commonest_clear_size(lit, own)
    by_count = bits // leds if leds and is_steady and bits % leds == 0 else 0
    if by_count in WORD_KINDS and by_count != own:
        are_two_updates = by_count == 2 * own and repeats_after(contents[0], bits // 16, own // 8)
        return None if clear == own or are_two_updates else by_count
    odd = _miscounted_word_bits(lit, bits, own, by_count)
    if odd or clear:
        return odd or (clear if clear != own and bits % clear == 0 else None)
    if leds or not is_steady or bits % own == 0 or own // 8 in map(likely_size, lit):
        return None
    return next((layout.bits for layout in _fitting(bits)), None)


def _commonest_clear_size(contents: "Sequence[bytes]", own: int) -> int:
    """The bits per LED that the colours of most frames clearly have, or 0."""
    shown = Counter(filter(None, (telling_size(data, own // 8) for data in contents)))
    return 8 * max(sorted(shown), key=shown.__getitem__, default=0)


def _miscounted_word_bits(
    contents: "Sequence[bytes]", bits: int, own: int, by_count: int
) -> "Optional[int]":
    """The size of words from a bit counter that is a little off, such as 23 or 25 for 24.

    `by_count` is the length divided by the `leds` that the user gave, or 0.
    """
    for word in sorted({own, GRB.bits, GRBW.bits}):
        sizes = {
            word - 1,
            word + 1,
            by_count if bits % own and 0 < abs(by_count - word) < FEW_BITS // 2 else word + 1,
        }
        for odd in (size for size in sorted(sizes) if bits % size == 0 and bits > 2 * size):
            as_odd, as_word = (sum(bit_roughness(d, lag) for d in contents) for lag in (odd, word))
            if odd != by_count:
                is_shown = _ODD_SIZE_LEAD * as_odd < as_word
            elif bits % own:
                # The length is `leds` words of this size, and no whole number of the chip's words.
                # That is enough, unless the colours clearly speak against it.
                is_shown = as_odd <= _ODD_SIZE_LEAD * as_word
            else:
                is_shown = as_odd < as_word
            if is_shown:
                return odd
    return None


def possible_word_bits(contents: "Sequence[bytes]", is_whole: bool) -> "List[int]":
    """For frames of one length: the sizes that it allows, less those that the colours rule out."""
    fitting = [bits for bits in WORD_KINDS if not is_whole or 8 * len(contents[0]) % bits == 0]
    votes = Counter()  # type: Counter[Tuple[int, ...]]
    for data in filter(None, map(lit_part, contents)):
        clear = telling_size(data, GRB.bytes)
        # One colour with 16 bits per channel is the same as two in turn with 8.
        halves = [size for size in sorted(_BY_SIZE) if alternates(data[:_LOOK_BYTES], size)]
        votes.update([(8 * clear,)] if clear else [(16 * size, 8 * size) for size in halves[:1]])
    shown = [bits for sizes, _ in votes.most_common(1) for bits in sizes if bits in fitting]
    return shown or fitting


def _fitting(bits: int) -> "List[Layout]":
    return [layout for layout in _LAYOUTS if bits and bits % layout.bits == 0]


def _nearest(bits: int, whole: bool, latched: bool) -> "Layout":
    """The size that leaves the fewest spare bits, for a frame that shows nothing else.

    A capture that triggers on the first edge counts as cut, but may hold the whole frame.
    """
    spare = {layout: min(bits % layout.bits, -bits % layout.bits) for layout in _LAYOUTS}
    nearest = min(_LAYOUTS, key=spare.__getitem__)
    return nearest if latched and spare[nearest] <= (FEW_BITS // 2 if whole else 0) else GRB
