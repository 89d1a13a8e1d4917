"""How an LED's colour lies on the wire. Nothing else knows the size of a word."""

import re
from binascii import hexlify
from collections import OrderedDict, namedtuple
from functools import lru_cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Sequence

# C is a second white. X, which drives nothing, is no part of a colour.
_COLOUR_ORDER = "RGBWC"
_THREE_WHITES = "WWW"
_WIDE = "16"
_SORTED_CHANNELS = re.compile("BGRW?X?$|BCGRWX?$")


class Layout:
    """`name` is a wire order such as GRB, RGBWC or GRB16. Get one from `layout_of`.

    A colour is red, green, blue, then any whites. Three whites stay as sent.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.channels = name.replace(_WIDE, "")
        self.value_bytes = step = 2 if name.endswith(_WIDE) else 1
        self.bytes = step * len(self.channels)
        self.bits = 8 * self.bytes
        lit = [place for place, channel in enumerate(self.channels) if channel in _COLOUR_ORDER]
        lit.sort(key=lambda place: _COLOUR_ORDER.index(name[place]))
        self.colour_channels = "".join(name[place] for place in lit)
        # Where in a word each byte of the colour is.
        self._places = [step * place + byte for place in lit for byte in range(step)]
        # The hex digits of a colour.
        self.digits = 2 * len(self._places)

    @property
    def in_colour_order(self) -> "Layout":
        """The layout that `from_wire` turns words into."""
        return layout_of(self.colour_channels + self.name[len(self.channels) :])

    def leds(self, data: bytes) -> int:
        return len(data) // self.bytes

    def from_wire(self, data: bytes) -> bytes:
        """The colours of the whole words of `data`, one after another."""
        leds, size = self.leds(data), len(self._places)
        colours = bytearray(leds * size)
        for byte, place in enumerate(self._places):
            colours[byte::size] = data[place : leds * self.bytes : self.bytes]
        return bytes(colours)

    def to_wire(self, colours: bytes) -> bytes:
        size = len(self._places)
        data = bytearray(len(colours) // size * self.bytes)
        for byte, place in enumerate(self._places):
            data[place :: self.bytes] = colours[byte::size]
        return bytes(data)

    def values(self, data: bytes) -> "Sequence[int]":
        """The numbers in words or colours, one for each channel."""
        if self.value_bytes == 1:
            return data
        return [high << 8 | low for high, low in zip(data[::2], data[1::2])]

    def hex_colours(self, data: bytes) -> "List[str]":
        """Such as `#rrggbb` or `#rrggbbww`, for each whole word."""
        digits, step = hexlify(self.from_wire(data)).decode(), self.digits
        return ["#" + digits[start : start + step] for start in range(0, len(digits), step)]

    def brightnesses(self, data: bytes) -> bytes:
        """A byte for each die of each LED, in any order within the LED."""
        if self.bytes == len(self.colour_channels):
            return data[: self.leds(data) * self.bytes]
        return self.from_wire(data)[:: self.value_bytes]

    def screen_rgb(self, data: bytes) -> bytes:
        """Three bytes per LED, as a screen would show it: white is mixed in."""
        colours = self.from_wire(data)[:: self.value_bytes]
        if "W" not in self.channels:
            return colours
        words = list(zip(*[iter(colours)] * len(self.colour_channels)))
        if self.channels == _THREE_WHITES:
            return bytes(sum(word) // 3 for word in words for _ in range(3))
        return bytes(min(255, value + sum(word[3:])) for word in words for value in word[:3])

    def __repr__(self) -> str:
        return "<Layout {}>".format(self.name)


@lru_cache(maxsize=None)
def layout_of(name: str) -> Layout:
    """Raises ValueError for a name that is no layout."""
    channels = name[: -len(_WIDE)] if name.endswith(_WIDE) else name
    if name != _THREE_WHITES and not _SORTED_CHANNELS.match("".join(sorted(channels))):
        raise ValueError("{!r} is no layout".format(name))
    return Layout(name)


GRB, GRBW = layout_of("GRB"), layout_of("GRBW")

WordKind = namedtuple("WordKind", "name usual_order")
# By bits per LED: every size of word that some chip takes.
WORD_KINDS = OrderedDict(
    [
        (24, WordKind("RGB", "GRB")),
        (32, WordKind("RGBW", "GRBW")),
        (40, WordKind("RGB and two whites", "RGBWC")),
        (48, WordKind("16-bit RGB or six channels", "RGB16")),
        (64, WordKind("16-bit RGBW", "RGBW16")),
    ]
)
