"""Judges the length and the words of each frame, and notes where the capture cuts one."""

from ..datasheet import judge_length
from ..datasheet.codes import Cause, Code
from ..pulses import CAPTURE_END, OVERFLOW, RESET
from ..raw_findings import merged, of_frame, of_pulses
from ..units import plural
from ..wording import Message
from .content import ContentWatch
from .fades import FadeWatch
from .word_size import ASSUMED, LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, List, Tuple

    from ..datasheet import Layout
    from ..options import Options
    from ..raw_findings import RawFinding, Span  # noqa: F401
    from .builder import FrameBuilder, Words
    from .pieces import Split
    from .word_size import WordSize

_MAX_UNSETTLED_FRAMES = 16
# A driver's bit order does not change, so a long capture need not be watched to its end.
_FADE_FRAMES = 1000

_SET_ORDER = "set {option:order} or {option:chip}"
_ASSUMED = "cannot tell RGB from RGBW; assuming {order}", _SET_ORDER
_WRONG_GUESS = "the colours repeat every {sent} bits, so {order} may be a wrong guess", _SET_ORDER
_OTHER_SIZE = (
    "the colours repeat every {sent} bits, but {order} takes {word}",
    "each LED gets pieces of its neighbours' colours, in a pattern along the strip",
)
_ENDLESS = "{leds:LED} pass without a reset", "the strip never latches, and shows nothing new"
_LENGTH_CHANGE = (
    "the frame has {leds:LED}, the one before had {before}",
    "LEDs past the shorter frame keep their old colour, and a stray short frame makes the first "
    "ones blink",
)
_REVERSED = Message("a colour jumps about, and would fade with its bits reversed", "LEDs flicker")


class LengthChecks:
    def __init__(self, options: "Options", word_size: "WordSize") -> None:
        self._word_size = word_size
        self._expected = options.leds
        self._chip = options.chip
        self._content, self._fades = ContentWatch(), FadeWatch()
        # The bits of the last frame that was a whole number of LEDs.
        self._previous_bits = 0
        # The frames whose own length gave their word size: the number, the bits and the last span.
        self._unsettled = []  # type: List[Tuple[int, int, Span]]

    def check(
        self, number: int, frame: "FrameBuilder", words: "Words", ending: str
    ) -> "Iterator[RawFinding]":
        if words.bits:
            yield from _cuts(frame, words, ending)
        kind, header = self._chip.header_kind, frame.header
        if kind and (not header.meaning if header else words.whole and words.bits):
            message = kind.complaint(header.data if header else words.data, self._chip.id)
            yield of_frame(Code.BAD_HEADER, message, 0, frame.first_span)
        bits, word = words.bits - words.skipped, words.layout.bits
        if ending == OVERFLOW:
            yield _at_end(Code.LED_COUNT, Message.of(*_ENDLESS, leds=words.leds), frame)
        else:
            yield from self._wrong_length(frame, words, bits)
        if words.whole and words.leds and not bits % word:
            self._previous_bits = bits
            yield from self._wrong_content(number, frame, words)
        if words.source == ASSUMED and words.leds:
            message = Message.of(*_ASSUMED, order=words.layout.name)
            yield of_frame(Code.ORDER_ASSUMED, message, 0, frame.first_span)

    def review(self, layout: "Layout") -> "List[Tuple[int, RawFinding]]":
        """Once the word size is settled: each earlier frame that does not fit it, by its number."""
        unsettled, self._unsettled = self._unsettled, []
        return [
            (number, of_frame(Code.PARTIAL_WORD, _partial_word_message(bits, layout), bits, span))
            for number, bits, span in unsettled
            if Code.PARTIAL_WORD in judge_length(bits, True, layout.bits, 0, None)
        ]

    def _wrong_length(
        self, frame: "FrameBuilder", words: "Words", bits: int
    ) -> "Iterator[RawFinding]":
        word, previous = words.layout.bits, self._previous_bits
        # A frame that was read with another word size is no measure for this one.
        other_bits = previous if previous and not previous % word else None
        codes = judge_length(bits, words.whole, word, self._expected, other_bits)
        if Code.PARTIAL_WORD in codes:
            # Its message has the count of LEDs, so the other codes would only repeat it.
            message = _partial_word_message(bits, words.layout)
            yield of_frame(Code.PARTIAL_WORD, message, words.bits - 1, words.spare_span)
            return
        if Code.LED_COUNT in codes:
            yield self._led_count(frame, words)
        if Code.LENGTH_CHANGE in codes:
            message = Message.of(*_LENGTH_CHANGE, leds=words.leds, before=previous // word)
            yield _at_end(Code.LENGTH_CHANGE, message, frame)

    def _wrong_content(
        self, number: int, frame: "FrameBuilder", words: "Words"
    ) -> "Iterator[RawFinding]":
        """For a frame of whole LEDs."""
        if words.leds != self._expected:
            yield from self._other_word_size(frame, words)
        if number < _FADE_FRAMES:
            yield from self._reversed_fade(frame, words)
        if words.source == LENGTH and not frame.had_settled_size:
            self._unsettled.append((number, words.bits, frame.last_span))
            del self._unsettled[_MAX_UNSETTLED_FRAMES:]

    def _other_word_size(self, frame: "FrameBuilder", words: "Words") -> "Iterator[RawFinding]":
        layout = words.layout
        size = self._content.other_size(words.data, layout.bytes)
        if size and self._word_size.revise(size, words.bits - words.skipped):
            message = Message.of(*_WRONG_GUESS, sent=8 * size, order=layout.name)
            yield of_frame(Code.ORDER_ASSUMED, message, 0, frame.first_span)
        elif size:
            message = Message.of(*_OTHER_SIZE, sent=8 * size, order=layout.name, word=layout.bits)
            yield of_frame(Code.WORD_SIZE, message, 0, frame.first_span, Cause.WORD_SIZE)

    def _reversed_fade(self, frame: "FrameBuilder", words: "Words") -> "Iterator[RawFinding]":
        byte = self._fades.reversed_byte(words.data)
        if byte is not None:
            yield of_frame(
                Code.REVERSED_FADE, _REVERSED, words.skipped + 8 * byte, frame.first_span
            )

    def _led_count(self, frame: "FrameBuilder", words: "Words") -> "RawFinding":
        leds, expected = words.leds, self._expected
        if leds < expected:
            symptom = "nothing reaches the strip from LED {} on".format(leds)
        elif leds % expected == 0:
            symptom = "that is {} times the strip, and only the first part shows".format(
                leds // expected
            )
        else:
            symptom = "extra data at the end is ignored, but anywhere else it shifts the later LEDs"
        message = Message.of(
            "the frame has {leds:LED}, not {expected}", symptom, leds=leds, expected=expected
        )
        bit = min(leds, expected) * words.layout.bits + words.skipped
        return of_frame(Code.LED_COUNT, message, bit, frame.last_span)


def early_latch(split: "Split") -> "RawFinding":
    """The finding for an update's last piece. Its bits count from the start of the update."""
    pauses, bit, code = [], 0, Code.EARLY_LATCH if split.is_sure else Code.SPLIT_UPDATE
    for before, after in zip(split.pieces, split.pieces[1:]):
        bit += before.bits
        pauses.append(of_pulses(code, after.pause, 1, bit, (before.end, after.start), [bit]))
    return merged(pauses)[0]


def _at_end(code: str, message: Message, frame: "FrameBuilder") -> "RawFinding":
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
        message = Message("the capture begins in or just before this frame", outcome)
        yield of_frame(Code.CUT_START, message, 0, frame.first_span)
    if ending == CAPTURE_END:
        yield _at_end(Code.CUT_END, Message("the capture ends before this frame's reset"), frame)


def _partial_word_message(bits: int, layout: "Layout") -> Message:
    leds, spare = divmod(bits, layout.bits)
    if not leds:
        words = "the frame has only {bits:bit}, and an LED takes {word}"
        return Message.of(words, "the first LED may flash", bits=bits, word=layout.bits)
    words = "the frame has {bits} bits, which is {leds:LED} and {spare}"
    effect = "colours may shift, or an LED may get none"
    return Message.of(words, effect, bits=bits, leds=leds, spare=plural(spare, "spare bit"))
