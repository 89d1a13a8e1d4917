"""Finds the updates that the strip latched in pieces, because the driver stalled in them.

An update is what the driver meant as one frame. Three signs show that frames are its pieces:

 - They add up to `leds`, or to the length of another update.
 - They are a burst: the pauses between them are far shorter than the rests around them.
 - Some are no whole number of LEDs, though all of them together are.

Any two of these are enough. A burst of single LEDs shows only the second sign, so it is no more
than a doubt.
"""

from collections import deque, namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Iterator, List, Optional, Sequence, Tuple  # noqa: F401

    from ..options import Options
    from ..timebase import Timebase
    from .usual_length import UsualLength

# A frame's number and length, its first and last tick, and the low before it. The first frame's low
# began before the capture. A frame that is not `is_whole` was cut by the capture.
Extent = namedtuple("Extent", "number bits start end pause is_whole")
Split = namedtuple("Split", "pieces is_sure")

# Interrupts are over sooner than this, and the frames of an animation are further apart.
LONGEST_STALL_NS = 5e6
MAX_PIECES = 1024
# Two pauses are unlike if one is more than this many times the other.
UNLIKE = 2
# A pause between two LEDs is shorter than this. The quickest animations send a frame on each tick
# of a millisecond timer, and so pause for a little longer.
_LONGEST_LED_STALL_NS = 0.9e6
_LEAST_SINGLE_LEDS = 4


class PieceFinder:
    """It counts each whole update in `length`. `longest_pause` is the longest between pieces."""

    def __init__(self, timebase: "Timebase", options: "Options", length: "UsualLength") -> None:
        self._header_bits = options.chip.header_bits
        self._leds = options.leds
        self._length = length
        self._longest_stall = timebase.ticks(LONGEST_STALL_NS)
        self._longest_led_stall = timebase.ticks(_LONGEST_LED_STALL_NS)
        self.longest_pause = self._last_end = self._split_updates = self._longest_frame = 0
        # The latest rest, and how many frames since then have come after a far shorter pause.
        self._rest = self._burst_frames = 0
        # The latest frames that are no part of a known update, and so may still be pieces.
        self._candidates = deque(maxlen=MAX_PIECES)  # type: Deque[Extent]
        # The bits of those that lead up to the newest without a break.
        self._run_bits = 0
        # The latest split update, and a first burst that waits for one to be compared with.
        self._last_split = self._first_burst = ()  # type: Sequence[Extent]

    @property
    def has_candidates(self) -> bool:
        return len(self._candidates) > 1

    def add(self, number: int, bits: int, start: int, end: int, is_whole: bool) -> "List[Split]":
        """Takes the next frame that can be read. Returns each update that it shows to be split."""
        pause, self._last_end = start - self._last_end, end
        self._longest_frame = max(self._longest_frame, bits)
        is_stall = UNLIKE * pause < self._rest and pause < self._longest_stall
        if is_stall and self._burst_frames < MAX_PIECES:
            self._burst_frames += 1
        else:
            self._rest, self._burst_frames = pause, 0
        is_new_length = is_whole and bits not in self._length.counts
        if is_whole:
            # A stall after each LED makes many frames of one LED, which must not become usual.
            self._length.add(bits, may_be_usual=not self._burst_frames or bits > self._length.bits)
        splits = []  # type: List[Split]
        if not self._is_expected(bits) or is_new_length:
            is_run = self._candidates and self._candidates[-1].number + 1 == number
            self._run_bits = bits + (self._run_bits if is_run else 0)
            self._candidates.append(Extent(number, bits, start, end, pause, is_whole))
            if self._burst_frames or bits != self._length.bits:
                splits = self._pieces_up_to_newest()
        if is_new_length and not splits and self._length.fits_words(bits):
            splits = self._earlier_pieces_of(bits)
        return splits

    def skip(self, end: int) -> None:
        """Takes a frame that cannot be read, and so is no piece of anything."""
        self._last_end = end

    def rest_until(self, tick: float, has_ended: bool = False) -> "List[Split]":
        """Takes the news that no frame starts before this tick. It may end a burst."""
        rest = min(tick - self._last_end, UNLIKE * self._longest_stall)
        if not self._candidates or self._candidates[-1].end != self._last_end:
            return []
        if UNLIKE * self._candidates[-1].pause >= rest and not has_ended:
            return []
        for pieces, stall in self._runs_back_from(len(self._candidates)):
            is_closed = UNLIKE * stall < rest
            if stall >= self._longest_stall or not (is_closed or has_ended):
                break
            is_first = pieces[0].number == 0
            before = min(pieces[0].pause, UNLIKE * self._longest_stall)
            # If the line has not yet been still for nearly as long as it was before the burst,
            # this pause may be one more stall.
            is_over = has_ended or is_first or 2 * UNLIKE * rest > before
            if (is_first or UNLIKE * stall < before) and is_over:
                splits = self._end_burst(pieces[:], UNLIKE * stall < before, is_closed)
                if splits:
                    return splits
        return []

    def _is_expected(self, bits: int) -> bool:
        leds = self._leds
        return leds > 0 and any(
            bits == self._header_bits + leds * word for word in self._length.word_sizes
        )

    def _runs_back_from(self, stop: int) -> "Iterator[Tuple[List[Extent], int]]":
        """Ever longer runs of the candidates before this one, each with its longest pause."""
        pieces, stall = [self._candidates[stop - 1]], 0
        for index in reversed(range(stop - 1)):
            earlier = self._candidates[index]
            if earlier.number + 1 != pieces[0].number or self._is_expected(earlier.bits):
                return
            stall = max(stall, pieces[0].pause)
            pieces.insert(0, earlier)
            yield pieces, stall

    def _run_of(self, total: int, stop: int) -> "Tuple[Sequence[Extent], int]":
        """The whole frames before this one that add up to the total, and their longest pause."""
        bits = self._candidates[stop - 1].bits
        for pieces, stall in self._runs_back_from(stop) if bits < total else ():
            bits += pieces[0].bits
            if bits >= total:
                is_right = bits == total and pieces[0].is_whole and pieces[-1].is_whole
                return (pieces, stall) if is_right else ((), 0)
        return (), 0

    def _pieces_up_to_newest(self) -> "List[Split]":
        """Pieces that add up need not wait for the rest after them."""
        totals = [
            self._header_bits + self._leds * word for word in self._length.word_sizes if self._leds
        ]
        if self._length.fits_words(self._length.bits):
            totals.append(self._length.bits)
        for total in (total for total in totals if total <= self._run_bits):
            pieces, stall = self._run_of(total, len(self._candidates))
            if pieces and self._are_one_update(pieces, stall, pieces[0].pause):
                return self._join(pieces)
        return []

    def _earlier_pieces_of(self, total: int) -> "List[Split]":
        """Only the first whole update shows what the pieces before it add up to."""
        if total < max(self._length.counts, default=0):
            return []
        splits, stop = [], len(self._candidates) - 1  # type: Tuple[List[Split], int]
        while stop > 1:
            rest, last = self._candidates[stop].pause, self._candidates[stop - 1]
            may_end = UNLIKE * last.pause < rest or not self._length.fits_words(last.bits)
            pieces, stall = self._run_of(total, stop) if may_end else ((), 0)
            if pieces and self._are_one_update(pieces, stall, rest):
                splits[:0] = self._join(pieces)
                # Joining takes these frames away, and perhaps a first burst too.
                stop = sum(each.number < pieces[0].number for each in self._candidates) + 1
            stop -= 1
        return splits

    def _are_one_update(self, pieces: "Sequence[Extent]", stall: int, rest: int) -> bool:
        """For pieces that add up. `rest` is the low before or after them."""
        lengths, is_brief = [piece.bits for piece in pieces], stall < self._longest_stall
        if is_brief and UNLIKE * stall < rest:
            return True
        if stall > UNLIKE * rest:
            # A driver that sends whole frames back to back rests for less than a stall.
            return is_brief and self._length.counts[sum(lengths)] > self._split_updates
        return not self._length.fits_words(*lengths) and len(set(lengths)) > 1

    def _end_burst(self, pieces: "List[Extent]", has_start: bool, has_end: bool) -> "List[Split]":
        """Without a start or an end, the capture may have missed some of the pieces."""
        if self._holds_a_usual_update(pieces):
            return []
        has_start, has_end = has_start and pieces[0].is_whole, has_end and pieces[-1].is_whole
        if self._add_up(pieces, has_rest=has_start or has_end):
            return self._join(pieces)
        if not has_start or not has_end:
            if pieces[0].number == 0:
                self._first_burst = pieces
            if self._is_like_last_split(pieces):
                return self._join(pieces)
        if (has_start or has_end) and self._are_single_leds(pieces):
            return self._join(pieces)
        return []

    def _holds_a_usual_update(self, pieces: "Sequence[Extent]") -> bool:
        """A frame of the usual length is a whole update, even with stray pulses next to it.

        The length must have been seen outside the first burst too, since that may be pieces.
        """
        usual = self._length.bits
        seen = self._length.counts[usual] - any(piece.bits == usual for piece in self._first_burst)
        is_there_once = sum(piece.bits == usual for piece in pieces) == 1
        return is_there_once and seen > 1 and self._length.fits_words(usual)

    def _add_up(self, pieces: "Sequence[Extent]", has_rest: bool) -> bool:
        """Whether the total is a known update's length, or is whole LEDs though a piece is not."""
        lengths, total = {piece.bits for piece in pieces}, _bits_of(pieces)
        is_quick = len(lengths) > 1 and _longest_pause(pieces) < self._longest_led_stall
        if not (pieces[0].is_whole and pieces[-1].is_whole and (has_rest or is_quick)):
            return False
        if self._is_expected(total) or (self._length.counts[total] and total >= self._length.bits):
            return True
        return self._length.fits_words(total) and not self._length.fits_words(*lengths)

    def _are_single_leds(self, pieces: "Sequence[Extent]") -> bool:
        """Whether a burst is several LEDs in quick succession, of a strip that may have more."""
        sizes = self._length.word_sizes
        may_have_more = self._leds > 1 or (not self._leds and self._longest_frame in sizes)
        is_quick = _longest_pause(pieces) < self._longest_led_stall
        are_single = all(piece.bits in sizes or not piece.is_whole for piece in pieces)
        return may_have_more and is_quick and are_single and len(pieces) >= _LEAST_SINGLE_LEDS

    def _is_like_last_split(self, pieces: "Sequence[Extent]") -> bool:
        other = self._last_split
        is_shorter = bool(pieces and other) and _bits_of(pieces) <= _bits_of(other)
        return is_shorter and _longest_pause(pieces) < UNLIKE * _longest_pause(other)

    def _join(self, pieces: "Sequence[Extent]") -> "List[Split]":
        pause = _longest_pause(pieces)
        has_start = pieces[0].number or pieces[0].pause > UNLIKE * pause
        is_whole = has_start and pieces[0].is_whole and pieces[-1].is_whole
        counted = [piece.bits for piece in pieces if piece.is_whole]
        self._length.join(counted, _bits_of(pieces) if is_whole else 0)
        self.longest_pause = max(self.longest_pause, pause)
        first, last = pieces[0].number, pieces[-1].number
        self._candidates = deque(
            (p for p in self._candidates if not first <= p.number <= last), MAX_PIECES
        )
        # A strip of one LED may be updated in bursts.
        is_sure = self._leds > 0 or self._longest_frame not in self._length.word_sizes
        self._last_split, self._split_updates = pieces, self._split_updates + 1
        waiting, self._first_burst = self._first_burst, ()
        is_earlier = waiting and waiting[-1].number < first and self._is_like_last_split(waiting)
        earlier = self._join(waiting) if is_earlier else []
        self._last_split = pieces
        return earlier + [Split(pieces, is_sure)]


def _bits_of(pieces: "Sequence[Extent]") -> int:
    return sum(piece.bits for piece in pieces)


def _longest_pause(pieces: "Sequence[Extent]") -> int:
    return max(piece.pause for piece in pieces[1:])  # type: ignore[no-any-return]
