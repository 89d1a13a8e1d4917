"""The one record of the usual frame. It also finds updates that the strip latched in pieces.

An update is what the driver meant as one frame. Frames are pieces of one update if they add up to
the usual length, or to `leds`, and the pauses between them are unlike the driver's rest. Where a
piece is no whole number of LEDs, one of these two signs is enough.
"""

from collections import Counter, deque, namedtuple

from ..datasheet import GRB, GRBW, layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List, Optional, Sequence  # noqa: F401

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
        kind = options.chip.header_kind
        self._header_bits = 8 * kind.bytes if kind else 0
        layouts = [layout_of(options.order)] if options.order else [GRB, GRBW]
        self._word_bits = [layout.bits for layout in layouts]
        self._expected = [self._header_bits + options.leds * bits for bits in self._word_bits]
        self._has_count = bool(options.leds)
        self._longest_stall = timebase.ticks(LONGEST_STALL_NS)
        self.lengths = Counter()  # type: Counter[int]
        self.usual_bits = self._split_updates = 0
        self._last_end = None  # type: Optional[int]
        # The latest frames that may be pieces, and the first ones, which only later ones can judge.
        self._recent = deque(maxlen=MAX_PIECES)  # type: Deque[Extent]
        self._first = []  # type: Optional[List[Extent]]

    def add(
        self, number: int, bits: int, start: int, end: int, is_whole: bool
    ) -> "List[List[Extent]]":
        """Takes the next frame. Returns each update that it shows to be split, as its pieces."""
        pause = None if self._last_end is None else start - self._last_end
        frame, self._last_end = Extent(number, bits, start, end, pause), end
        if not is_whole or not bits:
            self._recent.clear()
            return []
        # Many equal pieces in a row must not pass for the usual frame.
        rest = self._recent[0].pause if self._recent else None
        self._count(bits, 1, may_be_usual=not (rest and pause and _UNLIKE * pause < rest))
        if self._first is not None:
            self._first.append(frame)
        if self.is_complete(bits):
            self._recent.clear()
        else:
            self._recent.append(frame)
        splits = self._latest_split()
        return self._first_split(has_ended=False) + splits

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
        pieces = list(self._recent)
        for first in reversed(range(len(pieces) - 1)):
            if self._are_one_update(pieces[first:], pieces[first].pause):
                self._recent.clear()
                return [self._join(pieces[first:])]
        return []

    def _first_split(self, has_ended: bool) -> "List[List[Extent]]":
        """The first update has no rest before it and no usual frame, so it is looked at again."""
        frames = self._first or []
        for count in range(2, len(frames) + 1):
            pieces = frames[:count]
            if self.is_complete(pieces[-1].bits) or self.is_complete(pieces[0].bits):
                break
            rest = frames[count].pause if count < len(frames) else None
            if (rest or has_ended) and self._are_one_update(pieces, rest, has_ended):
                while self._recent and self._recent[0].number <= pieces[-1].number:
                    self._recent.popleft()
                self._first = None
                return [self._join(pieces)]
        if len(frames) >= MAX_PIECES or self.lengths[self.usual_bits] > len(frames) / 2 > 1:
            self._first = None
        return []

    def _are_one_update(
        self, pieces: "Sequence[Extent]", rest: "Optional[int]", has_ended: bool = False
    ) -> bool:
        """`rest` is the low before or after the pieces, if there is one to compare with."""
        lengths = [piece.bits for piece in pieces]
        total, counts = sum(lengths), self.lengths
        if self._has_count:
            adds_up = total in self._expected
        else:
            adds_up = counts[total] >= counts[self.usual_bits] > 0
        if not adds_up and not self.fits_words(total):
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

    def _join(self, pieces: "List[Extent]") -> "List[Extent]":
        for piece in pieces:
            self._count(piece.bits, -1)
        self._count(sum(piece.bits for piece in pieces), 1)
        self._split_updates += 1
        if self._first:
            self._first = [frame for frame in self._first if frame.number < pieces[0].number] + [
                pieces[0]._replace(bits=sum(piece.bits for piece in pieces), end=pieces[-1].end)
            ]
            if len(self._first) == 1:
                self._first = None
        return pieces
