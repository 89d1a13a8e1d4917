"""The one record of the usual frame. It also finds updates that the strip latched in pieces.

An update is what the driver meant as one frame. Three signs show that frames are its pieces:

 - They add up to `leds`, or to the length of another update.
 - They are a burst: the pauses between them are far shorter than the rests around them.
 - Some are no whole number of LEDs, though all of them together are.

Any two of these are enough. A burst of single LEDs has only one, so it is no more than a doubt.
"""

from collections import Counter, deque, namedtuple

from ..datasheet import GRB, GRBW, layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Iterator, List, Optional, Sequence, Tuple  # noqa: F401

    from ..options import Options
    from ..timebase import Timebase

# A frame's number and length, its first and last tick, and the low before it. The first frame's low
# began before the capture. A frame that is not `is_whole` was cut by the capture.
Extent = namedtuple("Extent", "number bits start end pause is_whole")
Split = namedtuple("Split", "pieces is_sure")

# Interrupts are over sooner than this, and the frames of an animation are further apart.
LONGEST_STALL_NS = 5e6
MAX_PIECES = 1024
# Two pauses are unlike if one is more than this many times the other.
UNLIKE = 2
# No driver waits less than this between the frames of an animation, nor longer between two LEDs.
_LONGEST_LED_STALL_NS = 1e6
_LEAST_SINGLE_LEDS = 4
_MAX_LENGTHS = 1024


class FrameHistory:
    """`lengths` counts whole updates by their bits. `usual_bits` is 0 until there has been one."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._header_bits = options.chip.header_bits
        self._leds = options.leds
        layouts = [layout_of(options.order)] if options.order else [GRB, GRBW]
        self._word_bits = [layout.bits for layout in layouts]
        self._longest_stall = timebase.ticks(LONGEST_STALL_NS)
        self._longest_led_stall = timebase.ticks(_LONGEST_LED_STALL_NS)
        self.lengths = Counter()  # type: Counter[int]
        self.usual_bits = self._last_end = self._split_updates = self._longest_frame = 0
        # The latest rest, and how many frames have followed the one after it far more closely.
        self._rest = self._burst_frames = 0
        # The latest frames that are no part of a known update, and so may still be pieces.
        self._loose = deque(maxlen=MAX_PIECES)  # type: Deque[Extent]
        # The bits of those that lead up to the newest without a break.
        self._run_bits = 0
        # The latest split update, and a first burst that waits for one to be compared with.
        self._last_split = self._first_burst = ()  # type: Sequence[Extent]

    @property
    def has_loose_frames(self) -> bool:
        return len(self._loose) > 1

    def set_word_bits(self, bits: int) -> None:
        """Takes the word size, once the colours have shown it."""
        self._word_bits = [bits]

    def add(self, number: int, bits: int, start: int, end: int, is_whole: bool) -> "List[Split]":
        """Takes the next frame that can be read. Returns each update that it shows to be split."""
        pause, self._last_end = start - self._last_end, end
        self._longest_frame = max(self._longest_frame, bits)
        is_stall = UNLIKE * pause < self._rest and pause < self._longest_stall
        if is_stall and self._burst_frames < MAX_PIECES:
            self._burst_frames += 1
        else:
            self._rest, self._burst_frames = pause, 0
        is_new_length = is_whole and bits not in self.lengths
        if is_whole:
            # Many equal pieces in a row must not pass for the usual frame.
            self._count(bits, 1, may_be_usual=not self._burst_frames or bits > self.usual_bits)
        splits = []  # type: List[Split]
        if not self._is_expected(bits) or is_new_length:
            is_run = self._loose and self._loose[-1].number + 1 == number
            self._run_bits = bits + (self._run_bits if is_run else 0)
            self._loose.append(Extent(number, bits, start, end, pause, is_whole))
            if self._burst_frames or bits != self.usual_bits:
                splits = self._pieces_up_to_newest()
        if is_new_length and not splits and self.fits_words(bits):
            splits = self._earlier_pieces_of(bits)
        return splits

    def skip(self, end: int) -> None:
        """Takes a frame that cannot be read, and so is no piece of anything."""
        self._last_end = end

    def rest_until(self, tick: float, has_ended: bool = False) -> "List[Split]":
        """Takes the news that no frame starts before this tick. It may end a burst."""
        rest = min(tick - self._last_end, UNLIKE * self._longest_stall)
        if not self._loose or self._loose[-1].end != self._last_end:
            return []
        if UNLIKE * self._loose[-1].pause >= rest and not has_ended:
            return []
        for pieces, stall in self._runs_back_from(len(self._loose)):
            is_closed = UNLIKE * stall < rest
            if stall >= self._longest_stall or not (is_closed or has_ended):
                break
            is_first = pieces[0].number == 0
            before = min(pieces[0].pause, UNLIKE * self._longest_stall)
            # A pause far shorter than the rest before the burst may be one more stall.
            is_over = has_ended or is_first or 2 * UNLIKE * rest > before
            if (is_first or UNLIKE * stall < before) and is_over:
                splits = self._end_burst(pieces[:], UNLIKE * stall < before, is_closed)
                if splits:
                    return splits
        return []

    def fits_words(self, *lengths: int) -> bool:
        """Whether one word size makes whole LEDs of all these lengths."""
        payloads = [bits - self._header_bits for bits in lengths]
        return any(all(bits % word == 0 for bits in payloads) for word in self._word_bits)

    def _is_expected(self, bits: int) -> bool:
        leds = self._leds
        return leds > 0 and any(bits == self._header_bits + leds * word for word in self._word_bits)

    def _count(self, bits: int, change: int, may_be_usual: bool = True) -> None:
        lengths = self.lengths
        if bits < self._word_bits[0] or (bits not in lengths and len(lengths) >= _MAX_LENGTHS):
            return
        lengths[bits] += change
        if lengths[bits] <= 0:
            del lengths[bits]
        if bits != self.usual_bits and may_be_usual:
            self._choose_usual([bits])

    def _choose_usual(self, candidates: "List[int]") -> None:
        """Of lengths that are equally common, whole words come first, and then the present one."""
        lengths = self.lengths
        best = max([self.usual_bits] + candidates, key=lambda n: (lengths[n], self.fits_words(n)))
        self.usual_bits = best if lengths[best] else 0

    def _runs_back_from(self, stop: int) -> "Iterator[Tuple[List[Extent], int]]":
        """Ever longer runs of the loose frames before this one, each with its longest pause."""
        pieces, stall = [self._loose[stop - 1]], 0
        for index in reversed(range(stop - 1)):
            earlier = self._loose[index]
            if earlier.number + 1 != pieces[0].number or self._is_expected(earlier.bits):
                return
            stall = max(stall, pieces[0].pause)
            pieces.insert(0, earlier)
            yield pieces, stall

    def _run_of(self, total: int, stop: int) -> "Tuple[Sequence[Extent], int]":
        """The whole frames before this one that add up to the total, and their longest pause."""
        bits = self._loose[stop - 1].bits
        for pieces, stall in self._runs_back_from(stop) if bits < total else ():
            bits += pieces[0].bits
            if bits >= total:
                is_right = bits == total and pieces[0].is_whole and pieces[-1].is_whole
                return (pieces, stall) if is_right else ((), 0)
        return (), 0

    def _pieces_up_to_newest(self) -> "List[Split]":
        """Pieces that add up need not wait for the rest after them."""
        totals = [self._header_bits + self._leds * word for word in self._word_bits if self._leds]
        for total in totals + [self.usual_bits] * self.fits_words(self.usual_bits):
            pieces, stall = (
                self._run_of(total, len(self._loose)) if total <= self._run_bits else ((), 0)
            )
            if pieces and self._are_one_update(pieces, stall, pieces[0].pause):
                return self._join(pieces)
        return []

    def _earlier_pieces_of(self, total: int) -> "List[Split]":
        """Only the first whole update shows what the pieces before it add up to."""
        if total < max(self.lengths, default=0):
            return []
        splits, stop = [], len(self._loose) - 1  # type: Tuple[List[Split], int]
        while stop > 1:
            rest, last = self._loose[stop].pause, self._loose[stop - 1]
            may_end = UNLIKE * last.pause < rest or not self.fits_words(last.bits)
            pieces, stall = self._run_of(total, stop) if may_end else ((), 0)
            if pieces and self._are_one_update(pieces, stall, rest):
                splits[:0] = self._join(pieces)
                # Joining takes these frames away, and perhaps a first burst too.
                stop = sum(loose.number < pieces[0].number for loose in self._loose) + 1
            stop -= 1
        return splits

    def _are_one_update(self, pieces: "Sequence[Extent]", stall: int, rest: int) -> bool:
        """For pieces that add up. `rest` is the low before or after them."""
        lengths, is_brief = [piece.bits for piece in pieces], stall < self._longest_stall
        if is_brief and UNLIKE * stall < rest:
            return True
        if stall > UNLIKE * rest:
            # A driver that sends whole frames back to back rests for less than a stall.
            return is_brief and self.lengths[sum(lengths)] > self._split_updates
        return not self.fits_words(*lengths) and len(set(lengths)) > 1

    def _end_burst(self, pieces: "List[Extent]", has_start: bool, has_end: bool) -> "List[Split]":
        """Without a start or an end, the capture may have missed some of the pieces."""
        lengths, stall = Counter(piece.bits for piece in pieces), _longest_pause(pieces)
        total, usual = _bits_of(pieces), self.usual_bits
        # A usual frame with stray pulses beside it is no piece. The first burst may be pieces too.
        seen = self.lengths[usual] - any(piece.bits == usual for piece in self._first_burst)
        if lengths[usual] == 1 < seen and self.fits_words(usual):
            return []
        has_start, has_end = has_start and pieces[0].is_whole, has_end and pieces[-1].is_whole
        is_burst = has_start or has_end or (len(lengths) > 1 and stall < self._longest_led_stall)
        if pieces[0].is_whole and pieces[-1].is_whole and is_burst:
            if self._is_expected(total) or (self.lengths[total] and total >= usual):
                return self._join(pieces)
            if self.fits_words(total) and not self.fits_words(*lengths):
                return self._join(pieces)
        if not has_start or not has_end:
            self._first_burst = pieces if pieces[0].number == 0 else self._first_burst
            if self._is_like_last_split(pieces):
                return self._join(pieces)
        is_unknown = self._leds > 1 or (not self._leds and self._longest_frame in self._word_bits)
        are_single_leds = all(p.bits in self._word_bits or not p.is_whole for p in pieces)
        is_quick = len(pieces) >= _LEAST_SINGLE_LEDS and stall < self._longest_led_stall
        if are_single_leds and is_quick and (has_start or has_end) and is_unknown:
            return self._join(pieces)
        return []

    def _is_like_last_split(self, pieces: "Sequence[Extent]") -> bool:
        other = self._last_split
        is_shorter = bool(pieces and other) and _bits_of(pieces) <= _bits_of(other)
        return is_shorter and _longest_pause(pieces) < UNLIKE * _longest_pause(other)

    def _join(self, pieces: "Sequence[Extent]") -> "List[Split]":
        for piece in pieces:
            self._count(piece.bits, -piece.is_whole, may_be_usual=False)
        has_start = pieces[0].number or pieces[0].pause > UNLIKE * _longest_pause(pieces)
        if has_start and pieces[0].is_whole and pieces[-1].is_whole:
            self._count(_bits_of(pieces), 1, may_be_usual=False)
        self._choose_usual(sorted(self.lengths))
        first, last = pieces[0].number, pieces[-1].number
        self._loose = deque((p for p in self._loose if not first <= p.number <= last), MAX_PIECES)
        # A strip of one LED may be updated in bursts.
        is_sure = self._leds > 0 or self._longest_frame not in self._word_bits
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
