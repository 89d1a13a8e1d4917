"""Gathers a frame's bits into words, and judges its length."""

from .events import Frame, Pixels
from .findings import plural
from .pulses import CAPTURE_END, OVERFLOW, RESET
from .word_size import WordSize

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple  # noqa: F401

    from .events import Bits
    from .findings import Tally
    from .options import Options
    from .timebase import Timebase

# A line that never resets is cut into frames of this size, to bound memory.
MAX_FRAME_BITS = 24 * 32768

_DIGITS = bytes.maketrans(b"\0\1", b"01")


def pack_bits(values: "bytes | bytearray") -> bytes:
    """The whole bytes of a run of 0s and 1s, most significant bit first."""
    length = len(values) // 8
    return int(values[: 8 * length].translate(_DIGITS) or b"0", 2).to_bytes(length, "big")


class FrameBuilder:
    """Builds one frame after another."""

    def __init__(self, timebase: "Timebase", options: "Options", tally: "Tally") -> None:
        self._timebase = timebase
        self._options = options
        self._tally = tally
        self._word_size = WordSize(options)
        self._number = 0
        self._previous_leds = None  # type: Optional[int]
        self.start(0, cut=False, continued=False)

    def start(self, tick: int, cut: bool, continued: bool) -> None:
        """`cut` by the capture's start, or `continued` from a frame that had no reset."""
        self.bits = 0
        self._start = tick
        self.cut_start = cut
        self._continued = continued
        self._data = bytearray()
        # Bits that are no pixels yet, and their bounds.
        self._values = bytearray()
        self._bounds = [tick]
        self._first_span = self._last_span = (tick, tick)

    def add(self, bits: "Bits") -> "List[Pixels]":
        if not self.bits:
            self._first_span = (bits.bounds[0], bits.bounds[1])
        self._last_span = (bits.bounds[-2], bits.bounds[-1])
        self.bits += len(bits.values)
        self._values += bits.values
        self._bounds[-1:] = bits.bounds
        known = self._word_size.known
        return self._take_pixels(known[0]) if known and not self.cut_start else []

    def align(self, ending: str) -> "List[Pixels]":
        """Settles the word size of a frame that has ended, and returns the held pixels."""
        self._whole = ending == RESET and not self.cut_start and not self._continued
        from_end = self.cut_start and ending == RESET
        held = b"" if self._word_size.known else pack_bits(self._values[from_end * self.bits % 8 :])
        self._order, self._order_source = self._word_size.decide(
            self.bits, held, self._whole, ending == RESET
        )
        self._dropped = self.bits % (8 * len(self._order)) if from_end else 0
        del self._values[: self._dropped], self._bounds[: self._dropped]
        pixels = self._take_pixels(self._order)
        self._leds = len(self._data) // len(self._order)
        return pixels

    def judge_length(self, ending: str) -> None:
        self._note_cuts(ending)
        word, leds, expected = 8 * len(self._order), self._leds, self._options.leds
        if ending == OVERFLOW:
            message = "{} pass without a reset: the strip never latches, and shows nothing new"
            self._state_at_end("led-count", message.format(plural(leds, "LED")))
        elif self._whole and self.bits % word:
            self._tally.state(
                "partial-word",
                _partial_word_message(self.bits, word),
                leds * word,
                (self._bounds[0], self._bounds[-1]),
            )
        elif self._whole and leds:
            if expected and leds != expected:
                self._state_led_count()
            if self._previous_leds not in (None, leds):
                message = (
                    "the frame has {}, the one before had {}: LEDs past the shorter frame keep "
                    "their old colour, and a stray short frame makes the first ones blink"
                )
                self._state_at_end(
                    "length-change", message.format(plural(leds, "LED"), self._previous_leds)
                )
            self._previous_leds = leds
        elif expected and leds > expected:
            self._state_led_count()
        if self._order_source == "assumed" and leds:
            message = "nothing tells 24 from 32 bits an LED, so {} is assumed: set order or chip"
            self._tally.state("order-assumed", message.format(self._order), 0, self._first_span)

    def close(self, end: int) -> Frame:
        data = bytes(self._data)
        word, dropped = 8 * len(self._order), self._dropped
        findings = self._tally.take(self._number, lambda bit: max(0, bit - dropped) // word)
        frame = Frame(
            number=self._number,
            start=self._timebase.seconds(self._start),
            end=self._timebase.seconds(end),
            start_tick=self._start,
            end_tick=end,
            bits=self.bits,
            whole=self._whole,
            order=self._order,
            order_source=self._order_source,
            data=data + pack_bits(self._values),
            current_ma=self._options.chip.current_ma(data, self._leds),
            findings=findings,
        )
        self._number += 1
        return frame

    def _take_pixels(self, order: str) -> "List[Pixels]":
        count = len(self._values) - len(self._values) % (8 * len(order))
        if not count:
            return []
        data = pack_bits(self._values[:count])
        pixels = Pixels(len(self._data) // len(order), self._bounds[: count + 1 : 8], data, order)
        self._data += data
        del self._values[:count], self._bounds[:count]
        return [pixels]

    def _state_led_count(self) -> None:
        leds, expected = self._leds, self._options.leds
        if leds < expected:
            symptom = "nothing reaches the strip from LED {} on".format(leds)
        elif leds % expected == 0:
            symptom = "{} updates ran together with no reset, and only the first shows".format(
                leds // expected
            )
        else:
            symptom = "the extra data falls off the end of the strip"
        message = "the frame has {}, not {}: {}".format(plural(leds, "LED"), expected, symptom)
        bit = min(leds, expected) * 8 * len(self._order) + self._dropped
        self._tally.state("led-count", message, bit, self._last_span)

    def _state_at_end(self, code: str, message: str) -> None:
        self._tally.state(code, message, self.bits - 1, self._last_span)

    def _note_cuts(self, ending: str) -> None:
        if not self.bits:
            return
        if self.cut_start:
            if ending != RESET:
                outcome = "with no end to align to, colours are right only if it starts here"
            elif self._dropped:
                outcome = "its words are aligned to its end, without the first " + plural(
                    self._dropped, "bit"
                )
            else:
                outcome = "earlier LEDs may be missing"
            message = "the capture begins in or just before this frame: " + outcome
            self._tally.state("cut-start", message, 0, self._first_span)
        if ending == CAPTURE_END:
            self._state_at_end("cut-end", "the capture ends before this frame's reset")


def _partial_word_message(bits: int, word: int) -> str:
    other = 24 if word == 32 else 32
    if bits % other == 0:
        return "{} bits are no whole number of {}-bit LEDs, but {} of {} bits: {}".format(
            bits,
            word,
            plural(bits // other, "LED"),
            other,
            "RGB and RGBW are mixed up, and colours shift along the strip",
        )
    if bits < word:
        return "a frame of only {}, an LED takes {}: the first LED may flash".format(
            plural(bits, "bit"), word
        )
    return "{} bits are {} of {} bits and {} over: {}".format(
        bits,
        plural(bits // word, "LED"),
        word,
        bits % word,
        "the frame latched early or lost bits, so colours jump or the last LED is missing",
    )
