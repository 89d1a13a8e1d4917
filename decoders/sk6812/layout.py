"""How an LED's colour lies on the wire. Nothing else knows the size of a word."""

from binascii import hexlify
from functools import lru_cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List

_COLOUR_ORDER = "RGBW"
_THREE_WHITES = "WWW"


class Layout:
    """`name` is a wire order such as GRB. Get one from `layout_of`.

    A colour is red, green, blue, then any white. Three whites stay as sent.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.channels = name
        self.value_bytes = 1
        self.bytes = len(self.channels)
        self.bits = 8 * self.bytes
        # Where in a word each byte of the colour is.
        self._places = sorted(range(self.bytes), key=lambda i: _COLOUR_ORDER.index(name[i]))
        self.colour_channels = "".join(name[place] for place in self._places)

    @property
    def in_colour_order(self) -> "Layout":
        """The layout that `from_wire` turns words into."""
        return layout_of(self.colour_channels + self.name[len(self.channels) :])

    def leds(self, data: bytes) -> int:
        return len(data) // self.bytes

    def from_wire(self, data: bytes) -> bytes:
        """The colours of the whole words of `data`, one after another."""
        size, length = self.bytes, self.leds(data) * self.bytes
        colours = bytearray(length)
        for channel, place in enumerate(self._places):
            colours[channel::size] = data[place:length:size]
        return bytes(colours)

    def to_wire(self, colours: bytes) -> bytes:
        data = bytearray(len(colours))
        for channel, place in enumerate(self._places):
            data[place :: self.bytes] = colours[channel :: self.bytes]
        return bytes(data)

    @property
    def digits(self) -> int:
        """The hex digits of a colour."""
        return 2 * len(self._places)

    def hex_colours(self, data: bytes) -> "List[str]":
        """`#rrggbb` or `#rrggbbww` for each whole word."""
        digits, step = hexlify(self.from_wire(data)).decode(), self.digits
        return ["#" + digits[start : start + step] for start in range(0, len(digits), step)]

    def coarse(self, data: bytes) -> bytes:
        """The colours, with a byte a channel."""
        return self.from_wire(data)[:: self.value_bytes]

    def screen_rgb(self, data: bytes) -> bytes:
        """Three bytes an LED, as a screen would show it: white is mixed in."""
        colours = self.from_wire(data)
        if "W" not in self.channels:
            return colours
        words = list(zip(*[iter(colours)] * self.bytes))
        if self.channels == _THREE_WHITES:
            return bytes(sum(word) // 3 for word in words for _ in range(3))
        return bytes(min(255, value + word[3]) for word in words for value in word[:3])

    def __repr__(self) -> str:
        return "<Layout {}>".format(self.name)


@lru_cache(maxsize=None)
def layout_of(name: str) -> Layout:
    """Raises ValueError for a name that is no layout."""
    if "".join(sorted(name)) not in ("BGR", "BGRW", _THREE_WHITES):
        raise ValueError("{!r} is no layout".format(name))
    return Layout(name)


GRB, GRBW = layout_of("GRB"), layout_of("GRBW")
