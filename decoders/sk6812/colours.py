"""From bytes in wire order to colours in red, green, blue, white order."""

from binascii import hexlify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List


def channel_places(order: str) -> "List[int]":
    """Where in a word red, green, blue and white are. Three whites stay as sent."""
    if order == "WWW":
        return [0, 1, 2]
    return [order.index(channel) for channel in "RGBW" if channel in order]


def from_wire(data: bytes, order: str) -> bytes:
    """The whole words of `data`, each as red, green, blue and perhaps white."""
    size = len(order)
    length = len(data) - len(data) % size
    colours = bytearray(length)
    for channel, place in enumerate(channel_places(order)):
        colours[channel::size] = data[place:length:size]
    return bytes(colours)


def to_hex(data: bytes) -> str:
    return hexlify(data).decode()


def hex_colours(data: bytes, order: str) -> "List[str]":
    """`#rrggbb` or `#rrggbbww` for each whole word."""
    digits, step = to_hex(from_wire(data, order)), 2 * len(order)
    return ["#" + digits[start : start + step] for start in range(0, len(digits), step)]


def screen_rgb(data: bytes, order: str) -> bytes:
    """Three bytes an LED, as a screen would show it: white is mixed in."""
    colours = from_wire(data, order)
    if order == "WWW":
        greys = [sum(colours[start : start + 3]) // 3 for start in range(0, len(colours), 3)]
        return bytes(grey for grey in greys for _ in range(3))
    if len(order) == 3:
        return colours
    return bytes(
        min(255, value + colours[start + 3])
        for start in range(0, len(colours), 4)
        for value in colours[start : start + 3]
    )
