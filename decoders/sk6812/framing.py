"""Gathers a frame's bits into words."""

from .events import Pixels
from .pulses import RESET

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple  # noqa: F401

    from .events import Bits
    from .layout import Layout
    from .tally import Span
    from .word_size import WordSize

_DIGITS = bytes.maketrans(b"\0\1", b"01")


def pack_bits(values: "bytes | bytearray") -> bytes:
    """The whole bytes of a run of 0s and 1s, most significant bit first."""
    length = len(values) // 8
    return int(values[: 8 * length].translate(_DIGITS) or b"0", 2).to_bytes(length, "big")


class Words:
    """A frame that has ended. The first `dropped` of its `bits` are the rest of a cut word.

    `data` is its whole bytes, and `rest_span` the time of what follows its whole words.
    """

    def __init__(
        self,
        data: bytes,
        bits: int,
        dropped: int,
        layout: "Layout",
        source: str,
        whole: bool,
        rest_span: "Span",
    ) -> None:
        self.data = data
        self.bits = bits
        self.dropped = dropped
        self.layout = layout
        self.source = source
        self.whole = whole
        self.rest_span = rest_span
        self.leds = layout.leds(data)

    def led_of(self, bit: int) -> int:
        return max(0, bit - self.dropped) // self.layout.bits

    def colour_with(self, bit: int, value: int) -> str:
        """The colour of a bit's LED if the bit had this value."""
        size, place = self.layout.bytes, max(0, bit - self.dropped) % self.layout.bits
        word = bytearray(self.data[self.led_of(bit) * size :][:size].ljust(size, b"\0"))
        mask = 0x80 >> place % 8
        word[place // 8] = word[place // 8] & ~mask | mask * value
        return self.layout.hex_colours(bytes(word))[0]


class FrameBuilder:
    """Builds one frame: `cut` by the capture's start, or `continued` from one without a reset."""

    def __init__(self, word_size: "WordSize", start: int, cut: bool, continued: bool) -> None:
        self.start = start
        self.cut = cut
        self.bits = 0
        self.first_span = self.last_span = (start, start)
        self._word_size = word_size
        self._continued = continued
        self._data = bytearray()
        # Bits that are no pixels yet, and their bounds.
        self._values = bytearray()
        self._bounds = [start]

    def add(self, bits: "Bits") -> "List[Pixels]":
        if not self.bits:
            self.first_span = (bits.bounds[0], bits.bounds[1])
        self.last_span = (bits.bounds[-2], bits.bounds[-1])
        self.bits += len(bits.values)
        self._values += bits.values
        self._bounds[-1:] = bits.bounds
        settled = self._word_size.settled
        return self._take_pixels(settled[0]) if settled and not self.cut else []

    def bit_at(self, tick: int) -> int:
        """About which bit was being sent, by the frame's average pace."""
        share = (tick - self.start) / max(1, self.last_span[1] - self.start)
        return max(0, min(self.bits - 1, int(share * self.bits)))

    def close(self, ending: str, has_hole: bool) -> "Tuple[List[Pixels], Words]":
        """The pixels that were held back, and the frame's words."""
        whole = ending == RESET and not (self.cut or self._continued or has_hole)
        from_end = self.cut and ending == RESET
        data = bytes(self._data) + pack_bits(self._values[from_end * self.bits % 8 :])
        layout, source = self._word_size.decide(self.bits, data, whole, ending == RESET)
        dropped = self.bits % layout.bits if from_end else 0
        del self._values[:dropped], self._bounds[:dropped]
        pixels = self._take_pixels(layout)
        rest_span = (self._bounds[0], self._bounds[-1])
        return pixels, Words(
            data[dropped // 8 :], self.bits, dropped, layout, source, whole, rest_span
        )

    def _take_pixels(self, layout: "Layout") -> "List[Pixels]":
        count = len(self._values) - len(self._values) % layout.bits
        if not count:
            return []
        data = pack_bits(self._values[:count])
        first_led = len(self._data) // layout.bytes
        pixels = Pixels(first_led, self._bounds[: count + 1 : 8], data, layout.name)
        self._data += data
        del self._values[:count], self._bounds[:count]
        return [pixels]
