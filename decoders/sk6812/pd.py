"""The sigrok plugin: edges in, annotations out. The protocol is in strip.py.

OUTPUT_PYTHON packets, each [<ptype>, <pdata>]:

 - 'PIXEL': {'led': 3, 'colour': (red, green, blue) or (red, green, blue, white),
   'order': 'GRB'}. For WWW the colour is the three bytes as sent.
 - 'FRAME': {'frame': 0, 'leds': 24, 'bits': 576, 'whole': True, 'order': 'GRB',
   'data': <the bytes as sent>, 'findings': ['gap', ...]}. It follows its pixels.
 - 'RESET': None. It follows the frame that it latches.

OUTPUT_BINARY: 'wire' is each frame's bytes as sent; 'rgb' is three bytes an
LED, with white mixed in.
"""

import sys
from functools import partial
from itertools import cycle

import sigrokdecode as srd

from .events import Bits, Finding, Frame, Pixels, Reset
from .layout import layout_of
from .options import CHIP_IDS, DEFAULT_GLITCH_NS, POLARITIES, OptionError, Options
from .strip import StripDecoder
from .timebase import Timebase
from .wording import plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, List, Optional  # noqa: F401

    from .events import Event


class SamplerateError(Exception):
    pass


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
_NO_SAMPLERATE = "the capture has no sample rate: set one, such as 24 MHz"
_SEVERITIES = {"note": Ann.NOTE, "warning": Ann.WARNING, "error": Ann.ERROR}


class Decoder(srd.Decoder):  # type: ignore[misc]
    api_version = 3
    id = "sk6812"
    name = "SK6812"
    longname = "SK6812 addressable LEDs"
    desc = "One-wire RGB(W) LED strips, with timing checks."
    license = "mit"
    inputs = ["logic"]
    outputs = ["sk6812"]
    tags = ["Display", "IC", "Lighting"]
    channels = ({"id": "din", "name": "DIN", "desc": "Data input of the strip"},)
    options = (
        {"id": "chip", "desc": "Chip", "default": "auto", "values": CHIP_IDS},
        {"id": "order", "desc": "Wire order (auto, GRB, RGBW, WWW...)", "default": "auto"},
        {"id": "polarity", "desc": "Polarity", "default": "normal", "values": POLARITIES},
        {"id": "leds", "desc": "Expected LEDs (0: any)", "default": 0},
        {"id": "reset_us", "desc": "Reset in us (0: the chip's)", "default": 0.0},
        {"id": "threshold_ns", "desc": "Longest 0 in ns (0: learn it)", "default": 0},
        {"id": "glitch_ns", "desc": "Glitch filter in ns (0: off)", "default": DEFAULT_GLITCH_NS},
    )  # type: Any
    annotations = (
        ("bit", "Bit"),
        ("reset", "Reset"),
        ("red", "Red"),
        ("green", "Green"),
        ("blue", "Blue"),
        ("white", "White"),
        ("pixel", "Pixel"),
        ("frame", "Frame"),
        ("note", "Note"),
        ("warning", "Warning"),
        ("error", "Error"),
    )
    annotation_rows = (
        ("bits", "Bits", (Ann.BIT, Ann.RESET)),
        ("channels", "Channels", (Ann.RED, Ann.GREEN, Ann.BLUE, Ann.WHITE)),
        ("pixels", "Pixels", (Ann.PIXEL,)),
        ("frames", "Frames", (Ann.FRAME,)),
        ("findings", "Findings", (Ann.NOTE, Ann.WARNING, Ann.ERROR)),
    )
    binary = (("wire", "Bytes as sent"), ("rgb", "RGB, white mixed in"))

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate = self._reset_width = 0
        self._strip = None  # type: Optional[StripDecoder]
        self._edges = []  # type: List[int]

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value
            self._require_samplerate()

    def start(self) -> None:
        self.out_ann = self.register(srd.OUTPUT_ANN)
        self.out_python = self.register(srd.OUTPUT_PYTHON)
        self.out_binary = self.register(srd.OUTPUT_BINARY)
        self._require_samplerate()

    def decode(self) -> None:
        if not self.samplerate:
            raise SamplerateError(_NO_SAMPLERATE)
        try:
            options = Options(**self.options)
        except OptionError as error:
            # Raised, it would be a traceback in sigrok-cli and no text at all in PulseView.
            self.put(0, self.samplerate // 1000, self.out_ann, [Ann.ERROR, [str(error), "!"]])
            print("sk6812: {}".format(error), file=sys.stderr, flush=True)
            return
        level = self.wait()[0]
        self._strip = StripDecoder(Timebase(self.samplerate), options, level)
        self._reset_width = self._strip.reset_width
        try:
            self._follow_line(self._strip, level, int(options.polarity == "inverted"))
        except EOFError:
            self._finish(self.samplenum)
            raise
        except SystemError:
            # How libsigrokdecode 0.5 ends a decode. It does not tell where the capture ended.
            self._finish(0)
            raise

    def end(self) -> None:
        """DSView's way to signal the end of the capture."""
        self._finish(getattr(self, "last_samplenum", 0))

    def _require_samplerate(self) -> None:
        """Without a rate, swaps `decode` for a call that raises from outside any Python frame.

        sigrok then prints the one line, and no traceback.
        """
        self.__dict__.pop("decode", None)
        if not self.samplerate:
            spent = (None for _ in ())
            spent.close()
            self.__dict__["decode"] = partial(spent.throw, SamplerateError(_NO_SAMPLERATE))

    def _follow_line(self, strip: StripDecoder, level: int, rest_level: int) -> None:
        """Collects edges. PulseView never signals the end, so a timeout finds each reset."""
        wait, edges, append = self.wait, self._edges, self._edges.append
        start, stop = ([{0: "f"}], [{0: "r"}]) if rest_level else ([{0: "r"}], [{0: "f"}])
        timeout = [{"skip": strip.reset_width}]
        start_or_timeout, stop_or_timeout = start + timeout, stop + timeout
        if level != rest_level:
            if wait(stop_or_timeout)[0] != rest_level:
                self._wait_out(strip, stop)
            append(self.samplenum)
        while True:
            # A timeout slows every wait that has one, so highs get it only where it matters.
            pulse_end = stop_or_timeout if strip.watches_highs else stop
            for _ in range((strip.edges_wanted - len(edges) + 1) // 2 or 1):
                if wait(start_or_timeout)[0] == rest_level:
                    self._wait_out(strip, start)
                    append(self.samplenum)
                    if wait(stop_or_timeout)[0] != rest_level:
                        self._wait_out(strip, stop)
                    append(self.samplenum)
                    break
                append(self.samplenum)
                if wait(pulse_end)[0] != rest_level:
                    self._wait_out(strip, stop)
                append(self.samplenum)
            self._feed(strip)

    def _wait_out(self, strip: StripDecoder, edge: "List[Any]") -> None:
        """After a timeout: shows all that the pause settles, then waits for its end."""
        self._feed(strip)
        self.wait(edge)

    def _feed(self, strip: StripDecoder) -> None:
        self._show(strip.feed(self._edges, self.samplenum))
        del self._edges[:]

    def _finish(self, end: int) -> None:
        strip, self._strip = self._strip, None
        if strip:
            self._show(strip.feed(self._edges) + strip.finish(end))

    def _show(self, events: "List[Event]") -> None:
        for event in events:
            if isinstance(event, Bits):
                self._show_bits(event)
            elif isinstance(event, Pixels):
                self._show_pixels(event)
            elif isinstance(event, Frame):
                self._show_frame(event)
            elif isinstance(event, Reset):
                self.put(event.start, event.end, self.out_ann, [Ann.RESET, ["Reset", "Rst", "R"]])
                self.put(event.start, event.end, self.out_python, ["RESET", None])
            else:
                self._show_finding(event)

    def _show_bits(self, bits: Bits) -> None:
        put, out = self.put, self.out_ann
        for start, end, value in zip(bits.bounds, bits.bounds[1:], bits.values):
            put(start, end, out, _BITS[value])

    def _show_pixels(self, pixels: Pixels) -> None:
        put, out = self.put, self.out_ann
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
            put(start, end, self.out_python, ["PIXEL", packet])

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
        self.put(start, end, self.out_ann, [Ann.FRAME, texts])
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
        self.put(start, end, self.out_python, ["FRAME", packet])
        for kind, data in ((Bin.WIRE, frame.data), (Bin.RGB, frame.layout.screen_rgb(frame.data))):
            if data:
                self.put(start, end, self.out_binary, [kind, data])

    def _show_finding(self, finding: Finding, reach: int = 0) -> None:
        full = "{}: {}".format(finding.code, finding.message)
        brief = "{}: {}".format(finding.code, finding.message.partition(": ")[0])
        annotation = [_SEVERITIES[finding.severity], [full, brief, finding.code, "!"]]
        self.put(finding.start_tick, max(finding.end_tick, reach), self.out_ann, annotation)
