"""The one record of the usual frame. It also finds updates that the strip latched in pieces.

An update is what the driver meant as one frame. Frames are pieces of one update if they add up to
the usual length, or to `leds`, and the pauses between them are unlike the driver's rest. Where a
piece is no whole number of LEDs, one of these two signs is enough.
"""

from collections import Counter, deque, namedtuple

from ..datasheet import GRB, GRBW, layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Iterable, List, Optional, Sequence  # noqa: F401

    from ..options import Options
    from ..timebase import Timebase

# A frame's number and length, its first and last tick, and the low before it, if that is known.
Extent = namedtuple("Extent", "number bits start end pause")

# Interrupts are over sooner than this, and the frames of an animation are further apart.
LONGEST_STALL_NS = 5e6
MAX_PIECES = 64
# Two pauses are unlike if one is more than this many times the other.
_UNLIKE = 2
_MAX_LENGTHS = 1024


class FrameHistory:
    """`lengths` counts whole updates by their bits. `usual_bits` is 0 until there has been one."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._header_bits = options.chip.header_bits
        layouts = [layout_of(options.order)] if options.order else [GRB, GRBW]
        self._word_bits = [layout.bits for layout in layouts]
        self._expected = [self._header_bits + options.leds * bits for bits in self._word_bits]
        self._has_count = bool(options.leds)
        self._longest_stall = timebase.ticks(LONGEST_STALL_NS)
        self.lengths = Counter()  # type: Counter[int]
        self.usual_bits = self._split_updates = 0
        self._last_end = None  # type: Optional[int]
        # While frames are complete and of the usual length, they need only be counted.
        self._steady_bits = None  # type: Optional[int]
        # The latest updates that more pieces may join, and the first ones, which only later frames
        # can judge. Each is a list of its pieces so far.
        self._recent = deque(maxlen=MAX_PIECES)  # type: Deque[List[Extent]]
        self._first = []  # type: Optional[List[List[Extent]]]

    def add(
        self, number: int, bits: int, start: int, end: int, is_whole: bool
    ) -> "List[List[Extent]]":
        """Takes the next frame. Returns each update that it shows to be split, as its pieces."""
        if is_whole and bits == self._steady_bits:
            self.lengths[bits] += 1
            self._last_end = end
            return []
        self._steady_bits = None
        pause = None if self._last_end is None else start - self._last_end
        frame, self._last_end = Extent(number, bits, start, end, pause), end
        if not is_whole or not bits:
            self._recent.clear()
            return []
        is_complete = self.is_complete(bits)
        # Many equal pieces in a row must not pass for the usual frame.
        rest = self._recent[0][0].pause if self._recent else None
        self._count(bits, 1, may_be_usual=not (rest and pause and _UNLIKE * pause < rest))
        self._recent.append([frame])
        if self._first is not None:
            self._first.append([frame])
        splits = [] if is_complete else self._latest_split()
        if self.is_complete(_bits_of(self._recent[-1])):
            self._recent.clear()
            if bits == self.usual_bits and not self._first:
                self._steady_bits = bits
        return self._first_split(has_ended=False) + splits if self._first else splits

    def finish(self) -> "List[List[Extent]]":
        return self._first_split(has_ended=True)

    def fits_words(self, *lengths: int) -> bool:
        """Whether one word size makes whole LEDs of all these lengths."""
        payloads = [bits - self._header_bits for bits in lengths]
        return any(all(bits % word == 0 for bits in payloads) for word in self._word_bits)

    def _count(self, bits: int, change: int, may_be_usual: bool = True) -> None:
        lengths = self.lengths
        if bits < self._word_bits[0] or (bits not in lengths and len(lengths) >= _MAX_LENGTHS):
            return
        lengths[bits] += change
        if lengths[bits] <= 0:
            del lengths[bits]
        if (bits != self.usual_bits and may_be_usual) or change < 0:
            # Of lengths that are equally common, whole words come first, and then the present one.
            candidates = [self.usual_bits] + (sorted(lengths) if change < 0 else [bits])
            best = max(candidates, key=lambda length: (lengths[length], self.fits_words(length)))
            self.usual_bits = best if lengths[best] else 0

    def is_complete(self, bits: int) -> bool:
        """Whether this is surely the length of a whole update."""
        if self._has_count:
            return bits in self._expected
        return bits == self.usual_bits and self.lengths[bits] > 1 and self.fits_words(bits)

    def _latest_split(self) -> "List[List[Extent]]":
        parts = list(self._recent)
        for first in reversed(range(len(parts) - 1)):
            if self._are_one_update(parts[first:], parts[first][0].pause):
                return [self._join(parts[first:])]
        return []

    def _first_split(self, has_ended: bool) -> "List[List[Extent]]":
        """The first update has no rest before it and no usual frame, so it is looked at again."""
        parts = self._first or []
        for count in range(2, len(parts) + 1):
            if any(self.is_complete(_bits_of(part)) for part in (parts[0], parts[count - 1])):
                break
            rest = parts[count][0].pause if count < len(parts) else None
            if (rest or has_ended) and self._are_one_update(parts[:count], rest, has_ended):
                self._first = None
                return [self._join(parts[:count])]
        if len(parts) >= MAX_PIECES or self.lengths[self.usual_bits] > len(parts) / 2 > 1:
            self._first = None
        return []

    def _are_one_update(
        self, parts: "Sequence[List[Extent]]", rest: "Optional[int]", has_ended: bool = False
    ) -> bool:
        """`rest` is the low before or after the pieces, if there is one to compare with."""
        pieces = [piece for part in parts for piece in part]
        lengths = [piece.bits for piece in pieces]
        total, counts = sum(lengths), self.lengths
        if self._has_count:
            adds_up = total in self._expected
        else:
            adds_up = counts[total] >= counts[self.usual_bits] > 0
        if len(pieces) > MAX_PIECES or not (adds_up or self.fits_words(total)):
            return False
        stall = max(piece.pause for piece in pieces[1:])
        is_brief = stall < self._longest_stall
        is_shorter = bool(rest and _UNLIKE * stall < rest)
        is_longer = bool(rest and stall > _UNLIKE * rest)
        if not self.fits_words(*lengths):
            if adds_up:
                return is_brief or bool(rest and not is_longer)
            return is_shorter or (is_brief and has_ended and not rest)
        if is_shorter:
            return adds_up and (is_brief or self._has_count)
        # A stall can be longer than the rest of a driver that sends back to back.
        return adds_up and is_brief and is_longer and counts[total] > self._split_updates

    def _join(self, parts: "List[List[Extent]]") -> "List[Extent]":
        pieces = [piece for part in parts for piece in part]
        for part in parts:
            self._count(_bits_of(part), -1)
        self._count(_bits_of(pieces), 1)
        self._split_updates += 1
        self._recent = deque(_with_joined(self._recent, pieces), MAX_PIECES)
        self._first = self._first and _with_joined(self._first, pieces)
        return pieces


def _bits_of(pieces: "List[Extent]") -> int:
    return sum(piece.bits for piece in pieces)


def _with_joined(parts: "Iterable[List[Extent]]", pieces: "List[Extent]") -> "List[List[Extent]]":
    """The parts, with the joined pieces as one."""
    others = [part for part in parts if part[0] not in pieces[1:]]
    return [pieces if part[0] == pieces[0] else part for part in others]
