"""What every host gets: bits, channels and LEDs, and the packets that pd.py specifies."""

from itertools import count, cycle, repeat

from ..datasheet import layout_of
from ..events import Bits, Frame, Header, Pixels, Reset
from ..session import SettledFrame
from .classes import CLASSES, PAINTED_CLASSES, VALUE_CLASSES, Ann
from .settings import AUTO, BITS, FRAMES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Dict, List, Tuple

    from ..events import Finding
    from ..session import Session, SessionEvent
    from .settings import Settings

    Put = Callable[[int, int, int, Any], None]
    # The host's numbers for annotations, packets and bytes.
    Outputs = Tuple[int, int, int]
    _Annotations = Dict[int, List[Any]]
else:
    _Annotations = dict

_WIRE_BYTES, _RGB_BYTES = range(2)
_BITS = ([Ann.BIT, ["0"]], [Ann.BIT, ["1"]])


class _Values(_Annotations):
    """One channel's annotations by value, each built once: they are put for every byte."""

    def __init__(self, letter: str, is_painted: bool) -> None:
        place = "RGBWCX".index(letter)
        self._ann = (PAINTED_CLASSES if is_painted and place < 3 else VALUE_CLASSES)[place]
        name = CLASSES[VALUE_CLASSES[place]][1]
        self._forms = name + ": {}", letter + ": {}", letter + "{}", letter

    def __missing__(self, value: int) -> "List[Any]":
        annotation = self[value] = [self._ann, [form.format(value) for form in self._forms]]
        return annotation


class Rows:
    """Each kind of host has its own way to show hues, frames, findings and the verdict."""

    # What `paint` is by default.
    _PAINTS = False

    def __init__(
        self, put: "Put", outputs: "Outputs", session: "Session", settings: "Settings"
    ) -> None:
        self._put = put
        self._out_ann, self._out_python, self._out_binary = outputs
        self._timebase = session.line.timebase
        self._settings = settings
        self._diagnosis = session.diagnosis
        self._detail = BITS if settings.detail == AUTO else settings.detail
        self._paints = self._PAINTS if settings.paint == AUTO else settings.paint == "yes"
        self._values = {letter: _Values(letter, self._paints) for letter in "RGBWCX"}

    def show(self, events: "List[SessionEvent]") -> None:
        for event in events:
            if isinstance(event, Bits):
                self._show_bits(event)
            elif isinstance(event, Pixels):
                self._show_pixels(event)
            elif isinstance(event, Frame):
                self._show_frame(event)
                self._send_frame(event)
            elif isinstance(event, SettledFrame):
                self._show_settled(event)
            elif isinstance(event, Reset):
                if self._detail == BITS:
                    self._annotate(event.start, event.end, Ann.RESET, ["Reset", "Rst", "R"])
                self._put(event.start, event.end, self._out_python, ["RESET", None])
            elif isinstance(event, Header):
                self._show_header(event)
            else:
                self._show_finding(event)

    def finish(self, end: int) -> None:
        """The host has signalled the end of the capture."""
        raise NotImplementedError

    def _paint_led(
        self, start: int, end: int, texts: "List[str]", colour: "Tuple[int, ...]"
    ) -> None:
        raise NotImplementedError

    def _show_frame(self, frame: Frame) -> None:
        """A host shows a frame either here, as soon as it ends, or once it is settled."""

    def _show_settled(self, settled: SettledFrame) -> None:
        raise NotImplementedError

    def _show_finding(self, finding: "Finding") -> None:
        """One that has no frame, or that only later frames have shown."""
        raise NotImplementedError

    def _annotate(self, start: int, end: int, ann: int, texts: "List[str]") -> None:
        self._put(start, end, self._out_ann, [ann, texts])

    def _show_bits(self, bits: Bits) -> None:
        if self._detail == BITS:
            put, out = self._put, self._out_ann
            for start, end, value in zip(bits.bounds, bits.bounds[1:], bits.values):
                put(start, end, out, _BITS[value])

    def _show_header(self, header: Header) -> None:
        if self._detail != FRAMES:
            kind = self._diagnosis.history.options.chip.header_kind
            in_full, in_short = (kind and kind.setting(header.data)) or ("wrong", "wrong")
            texts = ["Header: " + in_full, in_short, "Header", "H"]
            self._annotate(header.start, header.end, Ann.HEADER, texts)

    def _show_pixels(self, pixels: Pixels, with_packets: bool = True) -> None:
        put, bounds, data, order = self._put, pixels.bounds, pixels.data, pixels.order
        layout = layout_of(order)
        size, step = layout.bytes, layout.value_bytes
        if self._detail == BITS:
            out, channels = self._out_ann, cycle(self._values[each] for each in layout.channels)
            for start, end, channel, value in zip(
                bounds[::step], bounds[step::step], channels, layout.values(data)
            ):
                put(start, end, out, channel[value])
        colours = zip(*[iter(layout.values(layout.from_wire(data)))] * len(layout.colour_channels))
        is_shown, out, out_python = self._detail != FRAMES, self._out_ann, self._out_python
        # A strip of whites has no colours to paint.
        is_painted = self._paints and "R" in order
        hex_colours = layout.hex_colours(data) if is_shown else repeat("")
        leds = zip(
            count(pixels.first_led), bounds[::size], bounds[size::size], hex_colours, colours
        )
        for led, start, end, text, colour in leds:
            if is_shown:
                texts = ["LED {}: {}".format(led, text), text, str(led)]
                if is_painted:
                    self._paint_led(start, end, texts, colour)
                else:
                    put(start, end, out, [Ann.PIXEL, texts])
            if with_packets:
                packet = {"led": led, "colour": colour, "order": order}
                put(start, end, out_python, ["PIXEL", packet])

    def _send_frame(self, frame: Frame) -> None:
        start, end = frame.start_tick, frame.end_tick
        packet = {
            "frame": frame.number,
            "leds": frame.leds,
            "bits": frame.bits,
            "whole": frame.whole,
            "order": frame.order,
            "data": frame.data,
            "findings": [finding.code for finding in frame.findings],
        }
        self._put(start, end, self._out_python, ["FRAME", packet])
        rgb = frame.layout.screen_rgb(frame.words)
        for kind, data in ((_WIRE_BYTES, frame.data), (_RGB_BYTES, rgb)):
            if data:
                self._put(start, end, self._out_binary, [kind, data])
