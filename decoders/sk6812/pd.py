"""The sigrok plugin: edges in, annotations out. All that it knows comes from a Session.

OUTPUT_PYTHON packets, each [<ptype>, <pdata>]:

 - 'PIXEL': {'led': 3, 'colour': (red, green, blue), then any white and second
   white, 'order': 'GRB'}. Values have 16 bits if the order ends in 16. For WWW
   the colour is the three bytes as sent.
 - 'FRAME': {'frame': 0, 'leds': 24, 'bits': 576, 'whole': True, 'order': 'GRB',
   'data': <the bytes as sent, with any header>, 'findings': ['gap', ...]}. It follows its pixels.
 - 'RESET': None. It follows the frame that it latches.

OUTPUT_BINARY: 'wire' is each frame's bytes as sent; 'rgb' is three bytes per
LED, with white mixed in.
"""

import sys
from _thread import get_ident
from functools import partial

import sigrokdecode as srd

from .display import CLASSES, LABELS, OPTIONS, ROWS, Ann, Headless, Settings, Window
from .frames.pieces import LONGEST_STALL_NS
from .options import OptionError
from .session import AT_ONCE, RECORDED, Session
from .timebase import Timebase
from .wording import IDS, worded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, List, NoReturn, Optional

    from .display.rows import Rows  # noqa: F401


class SamplerateError(Exception):
    pass


_NO_SAMPLERATE = "the capture has no sample rate: set one, such as 24 MHz"
_LOADING_THREAD = get_ident()
# Unless a window is waiting for them, edges are collected into batches, which cost less.
_BATCH_EDGES = 4096


class Decoder(srd.Decoder):  # type: ignore[misc]
    api_version = 3
    id = "sk6812"
    name = "SK6812"
    longname = "SK6812 addressable LEDs, also WS2812 and NeoPixel"
    desc = "One-wire RGB(W) LED strips, with fault diagnosis."
    license = "mit"
    inputs = ["logic"]
    outputs = ["sk6812"]
    tags = ["Display", "IC", "Lighting"]
    channels = ({"id": "din", "name": "DIN", "desc": "Data input of the strip"},)
    options = OPTIONS
    annotations = CLASSES
    annotation_rows = ROWS
    binary = (("wire", "Bytes as sent"), ("rgb", "RGB, white mixed in"))

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.samplerate = self._origin = 0
        self._session = None  # type: Optional[Session]
        self._edges = []  # type: List[int]

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.samplerate = value
            self._require_samplerate()

    def start(self) -> None:
        # sigrok-cli starts a decoder in the thread that loaded it, and a window never does.
        self._is_in_window = get_ident() != _LOADING_THREAD
        self.out_ann = self.register(srd.OUTPUT_ANN)
        self.out_python = self.register(srd.OUTPUT_PYTHON)
        self.out_binary = self.register(srd.OUTPUT_BINARY)
        self._require_samplerate()

    def decode(self) -> "Optional[str]":
        """Returns only on a bad option, and never None, which DSView takes for a crash."""
        if not self.samplerate:
            raise SamplerateError(_NO_SAMPLERATE)
        try:
            settings = Settings(self.options)
        except OptionError as error:
            # Raised, it would be a traceback in sigrok-cli and no text at all in PulseView.
            self._refuse(error)
            return str(error)
        level = self.wait()[0]
        # DSView may start at a cursor, and the core counts from 0.
        self._origin = self.samplenum
        self._timebase = Timebase(self.samplerate, origin_s=self._origin / self.samplerate)
        # A window can put nothing beside a frame later, since it may never hear of the end.
        wait = AT_ONCE if self._is_in_window else RECORDED
        session = Session(self._timebase, settings.options, level, wait, settings.cures)
        self._session = session
        put = self._put_from_origin if self._origin else self.put
        outputs = self.out_ann, self.out_python, self.out_binary
        self._window = None  # type: Optional[Window]
        if self._is_in_window:
            self._window = Window(put, outputs, session, settings, level)
        self._rows = self._window or Headless(put, outputs, session, settings)  # type: Rows
        try:
            self._follow_line(session, level, int(settings.options.is_inverted))
        except EOFError:
            self._finish(self.samplenum)
            raise
        except SystemError:
            # How libsigrokdecode 0.5 ends a decode. It does not tell where the capture ended.
            # PulseView has by then moved on to its next segment, or is removing the decoder.
            if not self._is_in_window:
                self._finish(0)
            raise

    def end(self) -> None:
        """DSView's way to signal the end of the capture."""
        self._finish(getattr(self, "last_samplenum", 0))

    def _refuse(self, error: OptionError) -> None:
        """In a window it never returns, since PulseView would cover the words with its own."""
        # PulseView for Windows has no standard error.
        if sys.stderr:
            print("sk6812: {}".format(error), file=sys.stderr, flush=True)
        naming, message = LABELS if self._is_in_window else IDS, error.statement
        texts = [worded(message, naming), worded(message.fact, naming), "!"]
        annotation = [Ann.FAIL if self._is_in_window else Ann.ERROR, texts]
        start, end = 0, int(self.samplerate)
        self.put(start, end, self.out_ann, annotation)
        # Stretches that double have room for the text, and one of many seconds loses it close up.
        while self._is_in_window:
            self.wait([{"skip": end - start}])
            start, end = end, 2 * end
            self.put(start, end, self.out_ann, annotation)

    def _require_samplerate(self) -> None:
        """Without a rate, swaps `decode` for a call that raises from outside any Python frame.

        sigrok then prints the one line, and no traceback.
        """
        self.__dict__.pop("decode", None)
        if not self.samplerate:
            spent = (None for _ in ())
            spent.close()
            self.__dict__["decode"] = partial(spent.throw, SamplerateError(_NO_SAMPLERATE))

    def _follow_line(self, session: Session, level: int, rest_level: int) -> "NoReturn":
        """Collects edges. PulseView never signals the end, so a timeout finds each reset."""
        wait, edges, append, strip = self.wait, self._edges, self._edges.append, session.decoder
        start, stop = ([{0: "f"}], [{0: "r"}]) if rest_level else ([{0: "r"}], [{0: "f"}])
        timeout = [{"skip": strip.reset_width}]
        start_or_timeout, stop_or_timeout = start + timeout, stop + timeout
        if level != rest_level:
            if wait(stop_or_timeout)[0] != rest_level:
                self._wait_out(session, stop, 1 - rest_level)
            append(self.samplenum)
        while True:
            # A timeout slows every wait that has one, so highs get it only where it matters.
            pulse_end = stop_or_timeout if strip.watches_highs else stop
            wanted = self._window and self._window.edges_wanted(strip)
            wanted = wanted or (strip.edges_wanted if strip.watches_highs else _BATCH_EDGES)
            for _ in range((wanted - len(edges) + 1) // 2 or 1):
                if wait(start_or_timeout)[0] == rest_level:
                    self._wait_out(session, start, rest_level)
                    append(self.samplenum)
                    if wait(stop_or_timeout)[0] != rest_level:
                        self._wait_out(session, stop, 1 - rest_level)
                    append(self.samplenum)
                    break
                append(self.samplenum)
                if wait(pulse_end)[0] != rest_level:
                    self._wait_out(session, stop, 1 - rest_level)
                append(self.samplenum)
            self._feed(session)

    def _wait_out(self, session: Session, edge: "List[Any]", level: int) -> None:
        """After a timeout: shows all that the pause settles, then waits for its end."""
        self._feed(session)
        # Further timeouts slow the wait down, so a window gets them only while they can add news.
        skip, longest_stall = session.decoder.reset_width, self._timebase.ticks(LONGEST_STALL_NS)
        while self._window and self._window.is_waiting:
            if self.wait(edge + [{"skip": skip}])[0] != level:
                return
            # A rest that is longer than the pauses before it shows those to have been stalls.
            self._feed(session)
            skip *= 2
            if skip > longest_stall:
                self._window.has_rested()
        self.wait(edge)

    def _feed(self, session: Session) -> None:
        edges = self._take_edges()
        self._rows.show(session.feed(edges, self.samplenum - self._origin))
        if self._window:
            self._window.show_open_frame(session.decoder, edges)

    def _finish(self, end: int) -> None:
        session, self._session = self._session, None
        if session:
            self._rows.show(session.feed(self._take_edges()) + session.finish(end - self._origin))
            self._rows.finish(session.decoder.now)

    def _take_edges(self) -> "List[int]":
        edges, origin = self._edges[:], self._origin
        del self._edges[:]
        return [edge - origin for edge in edges] if origin else edges

    def _put_from_origin(self, start: int, end: int, output: int, data: object) -> None:
        self.put(start + self._origin, end + self._origin, output, data)
