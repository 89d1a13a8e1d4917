"""The line's record: all that its frames so far have shown. Everyone else asks here.

- Whether it is LED data: `signal`, from led_data.py
- The usual update's length: `length`, from usual_length.py
- The bits per LED: `word_size`, from word_size.py
- Which frames are pieces of one update: `pieces`, from pieces.py
"""

from ..datasheet import GRB, Limits, spare_bits
from ..datasheet.codes import Cause, Code
from .led_data import SignalTally
from .pieces import PieceFinder
from .record import has_legal_highs
from .usual_length import UsualLength
from .word_size import WordSize, sent_word_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Hashable, List, Optional  # noqa: F401

    from ..datasheet import Layout
    from ..events import Frame, FrameRecord  # noqa: F401
    from ..options import Options
    from ..timebase import Timebase

# This many different frames are enough to show the size of the driver's words.
_MAX_SAMPLES = 8
# Frames have stopped if none comes for this many of their longest interval, and at least this long.
_SILENT_INTERVALS, _SILENT_NS = 3, 20e6


class LineRecord:
    """Only the decoder writes to it. Lengths are in bits, and include any header."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self.timebase = timebase
        self.options = options
        self.limits = Limits(timebase, options.chip, options.reset_us)
        self.header_bits = options.chip.header_bits
        self.signal = SignalTally(options.leds)
        self.length = UsualLength(options)
        self.word_size = WordSize(options, self.length)
        self.pieces = PieceFinder(timebase, options, self.length)
        # The latest whole frame of the usual length.
        self.usual_frame = None  # type: Optional[Frame]
        # The record of the latest frame that was plainly LED data, and the period of the latest
        # one whose highs were legal.
        self.led_record = None  # type: Optional[FrameRecord]
        self.legal_period = 0.0
        # A line that rests high is either inverted, or only idles at the wrong level. Each frame
        # votes, and a positive total means inverted.
        self.inverted_votes = 0
        self._longest_low = self._longest_frame = 0
        # The start of the latest frame with LEDs, and the longest time from one to the next.
        self._last_start = None  # type: Optional[int]
        self._longest_interval = 0
        # A few usual frames with different colours, and what they show for each size of word.
        self._samples = []  # type: List[bytes]
        self._sent_word_bits = {}  # type: Dict[int, Optional[int]]

    @property
    def usual_bits(self) -> int:
        return self.length.bits

    @property
    def layout(self) -> "Layout":
        return self.word_size.choice[0]

    @property
    def leds(self) -> int:
        """Those of the usual update. If no update is whole, those of the longest frame."""
        if self.signal.is_other_signal:
            return 0
        bits = self.usual_bits or self._longest_frame
        return max(0, bits - self.header_bits) // self.layout.bits

    @property
    def longest_stall(self) -> int:
        """The longest low inside an update, in ticks."""
        return max(self._longest_low, self.pieces.longest_pause)

    @property
    def state(self) -> "Hashable":
        """It changes whenever a diagnosis that was made earlier may no longer be the best."""
        has_seen = bool(self.led_record), bool(self.legal_period), len(self._samples)
        polarity = min(1, max(-1, self.inverted_votes))
        shape = self.usual_bits, self.layout.bits, self.longest_stall.bit_length()
        return self.signal.is_other_signal, has_seen, polarity, shape

    def add(self, frame: "Frame") -> None:
        """Takes a finished frame, once `pieces` and `word_size` have had its length and bytes."""
        self.signal.add(frame)
        if frame.findings:
            causes = [finding.cause for finding in frame.findings]
            self.inverted_votes += causes.count(Cause.INVERTED) - causes.count(Cause.IDLE_LEVEL)
            if not frame.is_readable:
                return
        if frame.bits < GRB.bits:
            return
        self._longest_frame = max(self._longest_frame, frame.bits)
        if self._last_start is not None:
            interval = frame.start_tick - self._last_start
            self._longest_interval = max(self._longest_interval, interval)
        self._last_start = frame.start_tick
        if frame.whole and frame.bits == self.usual_bits:
            self._add_usual(frame)
        # Serial text can pass for a few bits, but then most of its pulses are odd ones.
        record = frame.record
        if 2 * len(record.pulses) < frame.bits:
            self.led_record = record
            for pulse in record.pulses:
                self._longest_low = max(self._longest_low, pulse.low)
            is_legal = has_legal_highs(record) and not frame.finding(Code.NEAR_LIMIT)
            if all(record.timing) and is_legal:
                self.legal_period = record.timing.period

    def has_fallen_silent(self, silence: int) -> bool:
        """Whether a silence after the last frame is far longer than any between two frames."""
        least = max(_SILENT_INTERVALS * self._longest_interval, self.timebase.ticks(_SILENT_NS))
        return self._longest_interval > 0 and silence > least

    def spare_bits(self, bits: int, word: int) -> int:
        """How far a length is from the nearest whole number of LEDs."""
        return spare_bits(bits - self.header_bits, word)

    def expected_bits(self, bits: int) -> int:
        """What an update of this length should have held, or 0 if nothing shows that."""
        word, counts = self.layout.bits, self.length.counts
        if self.options.leds:
            return self.header_bits + self.options.leds * word
        commonest = self.length.commonest_of_whole(word)
        nearest = bits - self.spare_bits(bits, word)
        if nearest == bits:
            # Whole LEDs are a partial update, unless the driver otherwise keeps to one length.
            is_fixed = counts[commonest] > 1 and self.length.is_steady(commonest)
            return commonest if is_fixed else bits
        if counts[nearest] or (self.length.is_steady(bits) and not commonest):
            return nearest
        return commonest

    def sent_word_bits(self, words: bytes, bits: int) -> "Optional[int]":
        """The size of the driver's words in an update, if it is not that of `layout`.

        For an update of the usual length, the colours of several such updates decide together.
        """
        own, is_steady = self.layout.bits, self.length.is_steady(bits)
        sizes = bits - self.header_bits, own, self.options.leds
        if not self.usual_frame or bits != self.usual_frame.bits or not is_steady:
            return sent_word_bits([words], *sizes, is_steady=is_steady)
        if own not in self._sent_word_bits:
            self._sent_word_bits[own] = sent_word_bits(self._samples, *sizes)
        return self._sent_word_bits[own]

    def _add_usual(self, frame: "Frame") -> None:
        if self.usual_frame and self.usual_frame.bits != frame.bits:
            self._samples = []
        self.usual_frame = frame
        if len(self._samples) < _MAX_SAMPLES and frame.words not in self._samples:
            self._samples.append(frame.words)
            self._sent_word_bits.clear()
