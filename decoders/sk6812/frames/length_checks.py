"""Judges the length and the words of each frame, and notes where the capture cuts one."""

from ..datasheet.codes import Cause, Code
from ..pulses import CAPTURE_END, OVERFLOW, RESET
from ..raw_findings import merged, of_frame, of_pulses
from ..units import plural
from .content import ContentWatch
from .fades import FadeWatch
from .word_size import ASSUMED, LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, List, Optional, Sequence, Tuple  # noqa: F401

    from ..datasheet import Layout
    from ..options import Options
    from ..raw_findings import RawFinding, Span  # noqa: F401
    from .builder import FrameBuilder, Words
    from .history import Split
    from .word_size import WordSize

_MAX_UNSETTLED_FRAMES = 16
# A driver's bit order does not change, so a long capture need not be watched to its end.
_FADE_FRAMES = 1000


class LengthChecks:
    def __init__(self, options: "Options", word_size: "WordSize") -> None:
        self._word_size = word_size
        self._expected = options.leds
        self._chip = options.chip
        self._content, self._fades = ContentWatch(), FadeWatch()
        self._previous = None  # type: Optional[Words]
        # The frames whose own length gave their word size: the number, the bits and the last span.
        self._unsettled = []  # type: List[Tuple[int, int, Span]]

    def check(
        self, number: int, frame: "FrameBuilder", words: "Words", ending: str
    ) -> "Iterator[RawFinding]":
        if words.bits:
            yield from _cuts(frame, words, ending)
        leds, expected, bits = words.leds, self._expected, words.bits - words.skipped
        kind, header = self._chip.header_kind, frame.header
        if kind and (not header.meaning if header else words.whole and words.bits):
            message = kind.complaint(header.data if header else words.data, self._chip.id)
            yield of_frame(Code.BAD_HEADER, message, 0, frame.first_span)
        if ending == OVERFLOW:
            message = "{} pass without a reset: the strip never latches, and shows nothing new"
            yield _at_end(Code.LED_COUNT, message.format(plural(leds, "LED")), frame)
        elif words.whole and bits % words.layout.bits:
            message = _partial_word_message(bits, words.layout)
            yield of_frame(Code.PARTIAL_WORD, message, words.bits - 1, words.spare_span)
        elif words.whole and leds:
            if expected and leds != expected:
                yield self._led_count(frame, words)
            if leds != expected:
                yield from self._other_word_size(frame, words)
            yield from self._length_change(frame, words)
            if number < _FADE_FRAMES:
                yield from self._reversed_fade(frame, words)
            if words.source == LENGTH and not frame.had_settled_size:
                self._unsettled.append((number, words.bits, frame.last_span))
                del self._unsettled[_MAX_UNSETTLED_FRAMES:]
        elif expected and leds > expected:
            yield self._led_count(frame, words)
        if words.source == ASSUMED and leds:
            message = "cannot tell RGB from RGBW; assuming {}: set order or chip"
            yield of_frame(
                Code.ORDER_ASSUMED, message.format(words.layout.name), 0, frame.first_span
            )

    def review(self, layout: "Layout") -> "List[Tuple[int, RawFinding]]":
        """Once the word size is settled: each earlier frame that does not fit it, by its number."""
        unsettled, self._unsettled = self._unsettled, []
        return [
            (number, of_frame(Code.PARTIAL_WORD, _partial_word_message(bits, layout), bits, span))
            for number, bits, span in unsettled
            if bits % layout.bits
        ]

    def _other_word_size(self, frame: "FrameBuilder", words: "Words") -> "Iterator[RawFinding]":
        size = self._content.other_size(words.data, words.layout.bytes)
        if size and self._word_size.revise(size, words.bits - words.skipped):
            message = (
                "the colours repeat every {} bits, so {} may be a wrong guess: set order or chip"
            )
            message = message.format(8 * size, words.layout.name)
            yield of_frame(Code.ORDER_ASSUMED, message, 0, frame.first_span)
        elif size:
            message = (
                "the colours repeat every {} bits, but {} takes {}: each LED gets pieces of its "
                "neighbours' colours, in a pattern along the strip"
            ).format(8 * size, words.layout.name, words.layout.bits)
            yield of_frame(Code.WORD_SIZE, message, 0, frame.first_span, Cause.WORD_SIZE)

    def _length_change(self, frame: "FrameBuilder", words: "Words") -> "Iterator[RawFinding]":
        previous, self._previous = self._previous, words
        if previous and previous.bits != words.bits and not previous.bits % words.layout.bits:
            message = (
                "the frame has {}, the one before had {}: LEDs past the shorter frame keep "
                "their old colour, and a stray short frame makes the first ones blink"
            ).format(plural(words.leds, "LED"), words.layout.leds(previous.data))
            yield _at_end(Code.LENGTH_CHANGE, message, frame)

    def _reversed_fade(self, frame: "FrameBuilder", words: "Words") -> "Iterator[RawFinding]":
        byte = self._fades.reversed_byte(words.data)
        if byte is not None:
            message = "a colour jumps about, and would fade with its bits reversed: LEDs flicker"
            yield of_frame(Code.REVERSED_FADE, message, words.skipped + 8 * byte, frame.first_span)

    def _led_count(self, frame: "FrameBuilder", words: "Words") -> "RawFinding":
        leds, expected = words.leds, self._expected
        if leds < expected:
            symptom = "nothing reaches the strip from LED {} on".format(leds)
        elif leds % expected == 0:
            symptom = "that is {} times the strip, and only the first part shows".format(
                leds // expected
            )
        else:
            symptom = "the extra data falls off the end of the strip"
        message = "the frame has {}, not {}: {}".format(plural(leds, "LED"), expected, symptom)
        bit = min(leds, expected) * words.layout.bits + words.skipped
        return of_frame(Code.LED_COUNT, message, bit, frame.last_span)


def early_latch(split: "Split") -> "RawFinding":
    """The finding for an update's last piece. Its bits count from the start of the update."""
    pauses, bit, code = [], 0, Code.EARLY_LATCH if split.is_sure else Code.SPLIT_UPDATE
    for before, after in zip(split.pieces, split.pieces[1:]):
        bit += before.bits
        pauses.append(of_pulses(code, after.pause, 1, bit, (before.end, after.start), [bit]))
    return merged(pauses)[0]


def _at_end(code: str, message: str, frame: "FrameBuilder") -> "RawFinding":
    return of_frame(code, message, frame.bits - 1, frame.last_span)


def _cuts(frame: "FrameBuilder", words: "Words", ending: str) -> "Iterator[RawFinding]":
    if frame.cut:
        if frame.header:
            outcome = "its header shows that it starts here"
        elif ending != RESET:
            outcome = "with no end to align to, colours are right only if it starts here"
        elif words.skipped:
            outcome = "its words are aligned to its end, without the first " + plural(
                words.skipped, "bit"
            )
        else:
            outcome = "earlier LEDs may be missing"
        message = "the capture begins in or just before this frame: " + outcome
        yield of_frame(Code.CUT_START, message, 0, frame.first_span)
    if ending == CAPTURE_END:
        yield _at_end(Code.CUT_END, "the capture ends before this frame's reset", frame)


def _partial_word_message(bits: int, layout: "Layout") -> str:
    leds, spare = divmod(bits, layout.bits)
    if not leds:
        words = "the frame has only {}, and an LED takes {}: the first LED may flash"
        return words.format(plural(bits, "bit"), layout.bits)
    words = "the frame has {} bits, which is {} and {}: colours may shift, or an LED may get none"
    return words.format(bits, plural(leds, "LED"), plural(spare, "spare bit"))
