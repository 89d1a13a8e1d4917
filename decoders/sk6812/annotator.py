"""Turns the core's events into sigrok's annotations and packets, which pd.py specifies."""

from itertools import cycle

from .events import Bits, Finding, Frame, Pixels, Reset
from .layout import layout_of
from .wording import plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, List, Tuple

    from .events import Event

    Put = Callable[[int, int, int, Any], None]


class Ann:
    BIT, RESET, RED, GREEN, BLUE, WHITE, PIXEL, FRAME, NOTE, WARNING, ERROR = range(11)


class Bin:
    WIRE, RGB = range(2)


def _channel_annotations(ann: int, name: str) -> "List[List[Any]]":
    forms = (name + ": {}", name[0] + ": {}", "{}")
    return [[ann, [form.format(value) for form in forms]] for value in range(256)]


# Built once: the host's calls are most of a decode's cost, and these are made for every bit.
_BITS = ([Ann.BIT, ["0"]], [Ann.BIT, ["1"]])
_CHANNELS = {
    name[0]: _channel_annotations(ann, name)
    for ann, name in enumerate(("Red", "Green", "Blue", "White"), Ann.RED)
}
_SEVERITIES = {"note": Ann.NOTE, "warning": Ann.WARNING, "error": Ann.ERROR}


class Annotator:
    """`outputs` are the host's numbers for annotations, packets and bytes."""

    def __init__(self, put: "Put", outputs: "Tuple[int, int, int]", reset_width: int) -> None:
        self._put = put
        self._out_ann, self._out_python, self._out_binary = outputs
        self._reset_width = reset_width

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
            else:
                self._show_finding(event)

    def _show_bits(self, bits: Bits) -> None:
        put, out = self._put, self._out_ann
        for start, end, value in zip(bits.bounds, bits.bounds[1:], bits.values):
            put(start, end, out, _BITS[value])

    def _show_pixels(self, pixels: Pixels) -> None:
        put, out = self._put, self._out_ann
        bounds, data, order = pixels.bounds, pixels.data, pixels.order
        layout = layout_of(order)
        size = layout.bytes
        for start, end, channel, value in zip(bounds, bounds[1:], cycle(layout.channels), data):
            put(start, end, out, _CHANNELS[channel][value])
        colours = zip(*[iter(layout.from_wire(data))] * size)
        words = zip(bounds[::size], bounds[size::size], layout.hex_colours(data), colours)
        for led, (start, end, text, colour) in enumerate(words, pixels.first_led):
            put(start, end, out, [Ann.PIXEL, ["LED {}: {}".format(led, text), text, str(led)]])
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
        worst = max(frame.findings, key=lambda f: _SEVERITIES[f.severity], default=None)
        for finding in frame.findings:
            # One pulse has no room for text, so the worst finding runs on from its pulse.
            runs_on = finding is worst and finding.severity != "note"
            self._show_finding(finding, end + self._reset_width * frame.whole if runs_on else 0)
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
        for kind, data in ((Bin.WIRE, frame.data), (Bin.RGB, frame.layout.screen_rgb(frame.data))):
            if data:
                self._put(start, end, self._out_binary, [kind, data])

    def _show_finding(self, finding: Finding, reach: int = 0) -> None:
        full = "{}: {}".format(finding.code, finding.message)
        brief = "{}: {}".format(finding.code, finding.message.partition(": ")[0])
        annotation = [_SEVERITIES[finding.severity], [full, brief, finding.code, "!"]]
        self._put(finding.start_tick, max(finding.end_tick, reach), self._out_ann, annotation)
