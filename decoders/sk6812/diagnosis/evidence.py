"""What is known about a frame: the frames beside it, and the line as a whole."""

from collections import Counter

from ..datasheet import GRB, GRBW, Limits, layout_of, reset_width
from ..datasheet.codes import Cause, Code
from ..frames import SignalTally, sent_word_bits
from ..frames.word_size import ASSUMED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, Hashable, List, Optional, Sequence, Tuple  # noqa: F401

    from ..events import Facts, Frame  # noqa: F401
    from ..options import Options
    from ..timebase import Timebase

# A driver that gains or loses bits as it starts or stops does so by no more than this.
FEW_BITS = 8
_MAX_LENGTHS = 1024
_MAX_SAMPLES = 8


class Evidence:
    """One frame in its line. `rest` is the low before it, in seconds, unless it is the first."""

    def __init__(self, line: "Line", frame: "Frame", rest: "Optional[float]") -> None:
        self.line = line
        self.frame = frame
        self.rest = rest
        # The next frame, and the nearest ones on each side that are whole LEDs.
        self.following = self.sound_before = self.sound_after = None  # type: Optional[Frame]
        # For a `length-change`: the frame before, if that is the odd one of the two.
        self.compared_with = None  # type: Optional[Evidence]
        # All frames of its update, if the strip latched that in pieces.
        self.pieces = []  # type: List[Evidence]
        # On an update's first frame: its repairs, and what was known when they were chosen.
        self.steps = ()  # type: Sequence[Any]
        self.basis = None  # type: Hashable

    @property
    def update(self) -> "List[Evidence]":
        return self.pieces or [self]


class Line:
    """What the updates so far have shown. `lengths` counts the whole ones by their bits."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self.timebase = timebase
        self.options = options
        self.limits = Limits(timebase, options.chip)
        self.reset_width = reset_width(timebase, options.reset_us)
        self.header_bits = options.chip.header_bits
        self.signal = SignalTally(options.leds)
        self.lengths = Counter()  # type: Counter[int]
        self.whole_updates = self.usual_bits = self.longest_stall = 0
        self.layout = layout_of(options.order) if options.order else GRB
        # The latest frame of the usual length.
        self.usual = None  # type: Optional[Frame]
        # Of the latest frame that was plainly LED data, and of the latest with legal highs.
        self.led_facts = None  # type: Optional[Facts]
        self.legal_period = 0.0
        # How many more of the frames that rested high were found to be inverted than not.
        self.inverted_votes = 0
        # A few usual frames with different colours, and by the chip's word size, what they show.
        self._samples = []  # type: List[bytes]
        self._sent_word_bits = {}  # type: Dict[int, Optional[int]]

    @property
    def state(self) -> "Hashable":
        """It changes when repairs that were chosen earlier may no longer be the best."""
        seen = bool(self.led_facts), bool(self.legal_period), min(1, max(-1, self.inverted_votes))
        return (
            self.signal.is_other_signal,
            seen,
            self.usual_bits,
            len(self._samples),
            self.longest_stall.bit_length(),
        )

    def add(self, frame: "Frame") -> None:
        self.signal.add(frame)
        for finding in frame.findings:
            self.inverted_votes += (finding.cause == Cause.INVERTED) - (
                finding.cause == Cause.IDLE_LEVEL
            )
        if frame.bits < GRB.bits or (frame.findings and not frame.is_readable):
            return
        if frame.whole:
            if frame.order_source != ASSUMED or not self.usual_bits:
                self.layout = frame.layout
            self._count(frame.bits, 1)
            if frame.bits == self.usual_bits:
                self._add_usual(frame)
        # Serial text can pass for a few bits, but only with odd pulses among them.
        facts = frame._facts
        if 2 * len(facts.pulses) < frame.bits:
            self.led_facts = facts
            for pulse in facts.pulses:
                self.longest_stall = max(self.longest_stall, pulse.low)
            has_legal_highs = not any(time[-1] == "h" for time, _ in facts.widths)
            if all(facts.timing) and has_legal_highs and not frame.finding(Code.NEAR_LIMIT):
                self.legal_period = facts.timing.period

    def join(self, pieces: "Sequence[Frame]") -> None:
        """Takes frames that it was given before, and that have turned out to be one update."""
        for piece in pieces:
            if piece.whole and piece.bits in self.lengths:
                self._count(piece.bits, -1)
        if pieces[0].whole and pieces[-1].whole:
            self._count(sum(piece.bits for piece in pieces), 1)
        self._choose_usual(sorted(self.lengths))
        pauses = (after.start_tick - before.end_tick for before, after in zip(pieces, pieces[1:]))
        self.longest_stall = max(self.longest_stall, max(pauses, default=0))

    def is_steady(self, bits: int) -> bool:
        """Whether most whole updates have this length."""
        return 2 * self.lengths[bits] > self.whole_updates

    def spare_bits(self, bits: int, word: int) -> int:
        """How far a length is from the nearest whole number of LEDs."""
        payload = bits - self.header_bits
        return payload - word * max(1, (2 * payload + word) // (2 * word))

    def expectation(self, bits: int) -> "Tuple[int, int, bool]":
        """For an update of this length: the chip's word size, its due bits, and `is_steady`."""
        leds, usual = self.options.leds, (self.usual_bits or bits) - self.header_bits
        sizes = [self.layout.bits] + ([] if self.options.order else [GRB.bits, GRBW.bits])
        fitting = [size for size in sizes if abs(usual - leds * size) <= FEW_BITS]
        word = (fitting or [size for size in sizes if usual % size == 0] or sizes)[0]
        return word, self._due_bits(bits, word), self.is_steady(bits)

    def _due_bits(self, bits: int, word: int) -> int:
        """What an update of this length should have held, or 0 if nothing shows that."""
        if self.options.leds:
            return self.header_bits + self.options.leds * word
        nearest, lengths = bits - self.spare_bits(bits, word), self.lengths
        whole = [length for length in sorted(lengths) if not self.spare_bits(length, word)]
        usual = max(whole, key=lengths.__getitem__, default=0)
        if nearest == bits:
            # Whole LEDs are a partial update, unless the driver otherwise keeps to one length.
            return usual if lengths[usual] > 1 and self.is_steady(usual) else bits
        return nearest if lengths[nearest] or (self.is_steady(bits) and not usual) else usual

    def sent_word_bits(self, words: bytes, bits: int, own: int) -> "Optional[int]":
        """The size of the driver's words, if it is not the chip's. All usual frames have a say."""
        sizes = bits - self.header_bits, own, self.options.leds
        if not self.usual or bits != self.usual.bits or not self.is_steady(bits):
            return sent_word_bits([words], *sizes, is_steady=self.is_steady(bits))
        if own not in self._sent_word_bits:
            self._sent_word_bits[own] = sent_word_bits(self._samples, *sizes)
        return self._sent_word_bits[own]

    def _count(self, bits: int, change: int) -> None:
        self.whole_updates += change
        if bits in self.lengths or len(self.lengths) < _MAX_LENGTHS:
            self.lengths[bits] += change
            if not self.lengths[bits]:
                del self.lengths[bits]
            elif bits != self.usual_bits:
                self._choose_usual([bits])

    def _choose_usual(self, candidates: "List[int]") -> None:
        """Of lengths that are equally common, whole LEDs come first, and then the present one."""
        lengths, word = self.lengths, self.layout.bits
        candidates = [self.usual_bits] + candidates
        best = max(candidates, key=lambda bits: (lengths[bits], not self.spare_bits(bits, word)))
        self.usual_bits = best if lengths[best] else 0

    def _add_usual(self, frame: "Frame") -> None:
        if self.usual and self.usual.bits != frame.bits:
            self._samples = []
        self.usual = frame
        if len(self._samples) < _MAX_SAMPLES and frame.words not in self._samples:
            self._samples.append(frame.words)
            self._sent_word_bits.clear()
