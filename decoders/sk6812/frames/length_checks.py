"""Judges the length of each frame, and notes where the capture cuts one."""

from ..datasheet.rules import WORD_SIZE
from ..pulses.cutter import CAPTURE_END, OVERFLOW, RESET
from ..units import plural
from .content import ContentWatch
from .findings import Tally
from .word_size import ASSUMED, LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple  # noqa: F401

    from ..datasheet.layout import Layout
    from ..events import Finding
    from ..options import Options
    from ..timebase import Timebase
    from .builder import FrameBuilder, Words
    from .findings import Span  # noqa: F401


class LengthJudge:
    def __init__(self, timebase: "Timebase", options: "Options", tally: Tally) -> None:
        self._expected = options.leds
        self._chip = options.chip
        self._tally = tally
        self._hindsight = Tally(timebase, options)
        self._content = ContentWatch()
        self._previous = None  # type: Optional[Words]
        # The frame that first gave the word size, while its length is the only one to do so.
        self._founder = None  # type: Optional[Tuple[int, Words, Span]]

    def judge(self, number: int, frame: "FrameBuilder", words: "Words", ending: str) -> None:
        if words.bits:
            self._note_cuts(frame, words, ending)
        leds, expected, bits = words.leds, self._expected, words.bits - words.skipped
        kind, header = self._chip.header_kind, frame.header
        if kind and (not header.meaning if header else words.whole and words.bits):
            message = kind.complaint(header.data if header else words.data, self._chip.id)
            self._tally.state("bad-header", message, 0, frame.first_span)
        if ending == OVERFLOW:
            message = "{} pass without a reset: the strip never latches, and shows nothing new"
            self._state_at_end("led-count", message.format(plural(leds, "LED")), frame)
        elif words.whole and bits % words.layout.bits:
            message = _partial_word_message(bits, words.layout)
            self._tally.state("partial-word", message, words.bits - 1, words.rest_span)
        elif words.whole and leds:
            if expected and leds != expected:
                self._state_led_count(frame, words)
            if leds != expected:
                self._judge_content(frame, words)
            self._compare_with_previous(number, frame, words)
        elif expected and leds > expected:
            self._state_led_count(frame, words)
        if words.source == ASSUMED and leds:
            message = "nothing tells 24 from 32 bits an LED, so {} is assumed: set order or chip"
            self._tally.state(
                "order-assumed", message.format(words.layout.name), 0, frame.first_span
            )

    def in_hindsight(self, words: "Words") -> "List[Finding]":
        """What is wrong with the first frame, once later ones have overruled its word size."""
        if not self._founder or words.layout is self._founder[1].layout:
            return []
        (number, first, span), self._founder = self._founder, None
        message = _partial_word_message(first.bits, words.layout)
        self._hindsight.state("partial-word", message, first.bits, span)
        return self._hindsight.take(number, words)

    def _judge_content(self, frame: "FrameBuilder", words: "Words") -> None:
        size = self._content.other_size(words.data, words.layout.bytes)
        if size:
            message = (
                "the colours repeat every {} bits, but {} takes {}: each LED gets pieces of its "
                "neighbours' colours, in a pattern along the strip"
            ).format(8 * size, words.layout.name, words.layout.bits)
            self._tally.state("word-size", message, 0, frame.first_span, WORD_SIZE)

    def _compare_with_previous(self, number: int, frame: "FrameBuilder", words: "Words") -> None:
        previous, self._previous = self._previous, words
        if previous is None:
            self._founder = (number, words, frame.last_span) if words.source == LENGTH else None
        elif previous.bits != words.bits:
            message = (
                "the frame has {}, the one before had {}: LEDs past the shorter frame keep "
                "their old colour, and a stray short frame makes the first ones blink"
            ).format(plural(words.leds, "LED"), words.layout.leds(previous.data))
            self._state_at_end("length-change", message, frame)
        if previous and self._founder and self._founder[1].bits == words.bits:
            self._founder = None

    def _state_led_count(self, frame: "FrameBuilder", words: "Words") -> None:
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
        self._tally.state("led-count", message, bit, frame.last_span)

    def _state_at_end(self, code: str, message: str, frame: "FrameBuilder") -> None:
        self._tally.state(code, message, frame.bits - 1, frame.last_span)

    def _note_cuts(self, frame: "FrameBuilder", words: "Words", ending: str) -> None:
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
            self._tally.state("cut-start", message, 0, frame.first_span)
        if ending == CAPTURE_END:
            self._state_at_end("cut-end", "the capture ends before this frame's reset", frame)


def _partial_word_message(bits: int, layout: "Layout") -> str:
    leds, rest = divmod(bits, layout.bits)
    if not leds:
        return "a frame of only {}, an LED takes {}: the first LED may flash".format(
            plural(bits, "bit"), layout.bits
        )
    return "{} bits are {} of {} bits and {} over: {}".format(
        bits,
        plural(leds, "LED"),
        layout.bits,
        rest,
        "colours may shift, or an LED may get none",
    )
