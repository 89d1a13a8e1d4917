"""Turns the core's events into sigrok's annotations and packets, which pd.py specifies."""

from colorsys import rgb_to_hsv
from functools import lru_cache
from itertools import cycle

from .datasheet.layout import layout_of
from .events import Bits, Finding, Frame, Header, Pixels, Reset
from .units import plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Dict, Iterator, List, Optional, Tuple

    from .events import Event

    Put = Callable[[int, int, int, Any], None]
    _Annotations = Dict[int, List[Any]]
else:
    _Annotations = dict


class Ann:
    """Saved setups hold classes and rows by number, so both are only ever added to."""

    BIT, RESET, RED, GREEN, BLUE, WHITE, PIXEL, FRAME, NOTE, WARNING, ERROR = range(11)
    # The painted ones are where PulseView's formula gives them their own hue.
    SECOND_WHITE, HEADER, PAINTED_GREEN, UNUSED, PAINTED_BLUE, _, PAINTED_RED = range(11, 18)
    HUES = (16,) + tuple(range(18, 31))


_HUES_ROW = 5


def _hue_in_pulseview(ann: int) -> int:
    """Of a class in the hues row, on the first decode trace."""
    return (120 + 20 * _HUES_ROW + 55 * ann) % 360


def _classes() -> "Tuple[Tuple[str, str], ...]":
    names = {ann: "Hue {}".format(_hue_in_pulseview(ann)) for ann in Ann.HUES}
    for name, ann in vars(Ann).items():
        if name.isupper() and name != "HUES":
            names[ann] = name.replace("_", " ").capitalize()
    return tuple((names[ann].lower().replace(" ", "-"), names[ann]) for ann in sorted(names))


CLASSES = _classes()
_VALUE_CLASSES = (Ann.RED, Ann.GREEN, Ann.BLUE, Ann.WHITE, Ann.SECOND_WHITE, Ann.UNUSED)
_PAINTED_CLASSES = (Ann.PAINTED_RED, Ann.PAINTED_GREEN, Ann.PAINTED_BLUE)
ROWS = (
    ("bits", "Bits", (Ann.BIT, Ann.RESET)),
    ("channels", "Channels", _VALUE_CLASSES + _PAINTED_CLASSES),
    ("pixels", "Pixels", (Ann.PIXEL, Ann.HEADER)),
    ("frames", "Frames", (Ann.FRAME,)),
    ("findings", "Findings", (Ann.NOTE, Ann.WARNING, Ann.ERROR)),
    ("hues", "Hues", Ann.HUES),
)


class Bin:
    WIRE, RGB = range(2)


class _Values(_Annotations):
    """One channel's annotations by value, each built once: they are put for every byte."""

    def __init__(self, letter: str, is_painted: bool) -> None:
        place = "RGBWCX".index(letter)
        self._ann = (_PAINTED_CLASSES if is_painted and place < 3 else _VALUE_CLASSES)[place]
        self._forms = (
            CLASSES[_VALUE_CLASSES[place]][1] + ": {}",
            letter + ": {}",
            letter + "{}",
            letter,
        )

    def __missing__(self, value: int) -> "List[Any]":
        annotation = self[value] = [self._ann, [form.format(value) for form in self._forms]]
        return annotation


_BITS = ([Ann.BIT, ["0"]], [Ann.BIT, ["1"]])
# A paler colour has no hue to speak of.
_LEAST_SATURATION = 0.2
_SEVERITIES = {"note": Ann.NOTE, "warning": Ann.WARNING, "error": Ann.ERROR}


class Annotator:
    """`outputs` are the host's numbers for annotations, packets and bytes."""

    def __init__(
        self, put: "Put", outputs: "Tuple[int, int, int]", reset_width: int, paints: bool
    ) -> None:
        self._put = put
        self._out_ann, self._out_python, self._out_binary = outputs
        self._reset_width = reset_width
        self._paints = paints
        self._values = {letter: _Values(letter, paints) for letter in "RGBWCX"}

    def show(self, events: "List[Event]") -> None:
        for event in events:
            if isinstance(event, Bits):
                self._show_bits(event)
            elif isinstance(event, Pixels):
                self._show_pixels(event)
            elif isinstance(event, Frame):
                self._show_frame(event)
            elif isinstance(event, Reset):
                self._put(event.start, event.end, self._out_ann, [Ann.RESET, ["Reset", "Rst", "R"]])
                self._put(event.start, event.end, self._out_python, ["RESET", None])
            elif isinstance(event, Header):
                self._show_header(event)
            else:
                self._show_finding(event, event.start_tick, event.end_tick)

    def _show_header(self, header: Header) -> None:
        meaning = header.meaning or "wrong"
        texts = [
            "Header: " + meaning,
            meaning.replace("currents ", "").replace(",", ""),
            "Header",
            "H",
        ]
        self._put(header.start, header.end, self._out_ann, [Ann.HEADER, texts])

    def _show_bits(self, bits: Bits) -> None:
        put, out = self._put, self._out_ann
        for start, end, value in zip(bits.bounds, bits.bounds[1:], bits.values):
            put(start, end, out, _BITS[value])

    def _show_pixels(self, pixels: Pixels) -> None:
        put, out = self._put, self._out_ann
        bounds, data, order = pixels.bounds, pixels.data, pixels.order
        layout = layout_of(order)
        size, step = layout.bytes, layout.value_bytes
        channels = cycle([self._values[letter] for letter in layout.channels])
        for start, end, channel, value in zip(
            bounds[::step], bounds[step::step], channels, layout.values(data)
        ):
            put(start, end, out, channel[value])
        colours = zip(*[iter(layout.values(layout.from_wire(data)))] * len(layout.colour_channels))
        words = zip(bounds[::size], bounds[size::size], layout.hex_colours(data), colours)
        for led, (start, end, text, colour) in enumerate(words, pixels.first_led):
            texts = ["LED {}: {}".format(led, text), text, str(led)]
            put(start, end, out, [Ann.PIXEL, texts])
            hue = self._paints and "R" in order and _hue_class(colour)
            if hue:
                put(start, end, out, [hue, texts[1:]])
            packet = {"led": led, "colour": colour, "order": order}
            put(start, end, self._out_python, ["PIXEL", packet])

    def _show_frame(self, frame: Frame) -> None:
        start, end, number = frame.start_tick, frame.end_tick, frame.number
        title = "Frame {}: {}".format(number, plural(frame.leds, "LED"))
        summary = "{}, {}".format(title, frame.order)
        texts = [
            "{}, about {:.0f} mA".format(summary, frame.current_ma),
            summary,
            title,
            "Frame {}".format(number),
            str(number),
        ]
        self._put(start, end, self._out_ann, [Ann.FRAME, texts])
        for finding, first, last in _side_by_side(frame, end + self._reset_width * frame.whole):
            self._show_finding(finding, first, last)
        packet = {
            "frame": number,
            "leds": frame.leds,
            "bits": frame.bits,
            "whole": frame.whole,
            "order": frame.order,
            "data": frame.data,
            "findings": [finding.code for finding in frame.findings],
        }
        self._put(start, end, self._out_python, ["FRAME", packet])
        for kind, data in ((Bin.WIRE, frame.data), (Bin.RGB, frame.layout.screen_rgb(frame.words))):
            if data:
                self._put(start, end, self._out_binary, [kind, data])

    def _show_finding(self, finding: Finding, start: int, end: int) -> None:
        full = "{}: {}".format(finding.code, finding.message)
        brief = "{}: {}".format(finding.code, finding.message.partition(": ")[0])
        annotation = [_SEVERITIES[finding.severity], [full, brief, finding.code, "!"]]
        self._put(start, end, self._out_ann, annotation)


@lru_cache(maxsize=1024)
def _hue_class(colour: "Tuple[int, ...]") -> "Optional[int]":
    white = sum(colour[3:])
    hue, saturation, _ = rgb_to_hsv(colour[0] + white, colour[1] + white, colour[2] + white)
    if saturation < _LEAST_SATURATION:
        return None
    return min(
        Ann.HUES, key=lambda ann: abs((_hue_in_pulseview(ann) - 360 * hue + 180) % 360 - 180)
    )


def _side_by_side(frame: Frame, end: int) -> "Iterator[Tuple[Finding, int, int]]":
    """One pulse has no room for text, so each finding runs on from its pulse to the next finding.

    One that would be hidden gives way to a worse one, and starts where that ends.
    """
    if not frame.findings:
        return
    half = (end - frame.start_tick) // 2
    worst = max(frame.findings, key=lambda finding: _SEVERITIES[finding.severity])
    least = half // len(frame.findings)
    row = sorted(frame.findings, key=lambda f: f.start_tick + least * (f is not worst))
    reached = 0
    for finding, following in zip(row, [finding.start_tick for finding in row[1:]] + [end]):
        start = max(finding.start_tick, reached)
        reached = (
            max(following, start + (half if finding is worst else least))
            if following < end
            else max(end, start + least // 2 + 1)
        )
        yield finding, start, reached
