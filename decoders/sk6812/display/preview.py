"""Looks into the open frame, for a host that never signals the end of a capture.

The core holds bits back to read them well, and judges a frame only when it ends. In a short capture
that can be most of what there is. So in the first frames, whatever is already sure is shown as it
comes, and is not put again when the core gives it.
"""

from itertools import takewhile
from operator import eq, sub

from ..datasheet import ERROR, RULES, Limits
from ..datasheet.codes import Code
from ..decoder import StripDecoder
from ..events import Bits, Frame, Pixels
from ..frames import pack_bits
from ..session import Session, SettledFrame
from .texts import open_frame_bar, verdict_bar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, List, Optional, Set, Tuple  # noqa: F401

    from ..session import SessionEvent
    from ..timebase import Timebase
    from .rows import Put
    from .settings import Settings
    from .texts import Bar

# After this much the capture is no short one, and a preview would only slow it down.
_MAX_FRAMES, _MAX_EDGES = 16, 100000


class Preview:
    """All annotations go through its `put`, which leaves out those that it has shown already."""

    def __init__(
        self, put: "Put", out_ann: int, timebase: "Timebase", settings: "Settings", level: int
    ) -> None:
        self._put, self._out_ann = put, out_ann
        self._timebase, self._settings, self._first_level = timebase, settings, level
        limits = Limits(timebase, settings.options.chip, settings.options.reset_us)
        self._stalls = range(limits.gap, limits.reset)
        self._edges = []  # type: List[int]
        self._frames = self._longest_frame = 0
        # By a pulse's high and low, the bit that the core has read it as.
        self._readings = {}  # type: Dict[Tuple[int, int], int]
        self.is_over = False
        self._start_frame()

    def _start_frame(self) -> None:
        self._shown = set()  # type: Set[Tuple[int, int, str]]
        self._values, self._bounds = bytearray(), [0]
        self._core_bits = self._leds = 0
        self._earlier_edges, self._has_new_stall = len(self._edges), False
        # A frame gets a verdict before its end if it is the first, or may never have an end.
        self._next_verdict_pulses = max(1, 2 * self._longest_frame)

    @property
    def is_active(self) -> bool:
        return self._frames < _MAX_FRAMES and len(self._edges) < _MAX_EDGES

    def put(self, start: int, end: int, output: int, data: "Any") -> None:
        if output == self._out_ann:
            key = start, data[0], data[1][0]
            if key in self._shown:
                return
            if self.is_active:
                self._shown.add(key)
        self._put(start, end, output, data)

    def follow(self, event: "SessionEvent") -> None:
        """Takes each of the core's events, once it has been shown."""
        if isinstance(event, SettledFrame):
            self._frames += 1
            self._longest_frame = max(self._longest_frame, event.frame.bits)
            # The core has now given out every bit of this frame, so none can be put twice.
            self.is_over = not self.is_active
            self._start_frame()
        elif isinstance(event, Bits) and self.is_active:
            known = len(self._values) - self._core_bits
            self._core_bits += len(event.values)
            self._readings.update(zip(zip(event.highs, event.lows), event.values))
            if known < len(event.values):
                self._extend(event, known)

    def early_events(
        self, strip: StripDecoder, edges: "List[int]"
    ) -> "Tuple[Optional[Bits], Optional[Pixels]]":
        """Takes the edges that the core was last fed."""
        latest = self._edges[-1:] + edges
        widths = map(sub, latest[1:], latest)
        self._has_new_stall = any(width in self._stalls for width in widths)
        self._edges += edges
        bits = strip.preview(len(self._values)) if self._readings and self.is_active else None
        bits = bits and self._familiar(bits)
        if bits:
            self._extend(bits, 0)
        return bits, self._early_pixels(strip) if self.is_active else None

    def early_verdict(self, now: int) -> "Optional[Bar]":
        """Now and then decodes all the edges once more, as if the capture ended here."""
        pulses = (len(self._edges) - self._earlier_edges) // 2
        if pulses < self._next_verdict_pulses and not self._has_new_stall:
            return None
        self._next_verdict_pulses = max(self._next_verdict_pulses, 2 * pulses)
        settings, until_s = self._settings, self._timebase.seconds(now)
        session = Session(self._timebase, settings.options, self._first_level, None, settings.cures)
        events, diagnosis = session.feed(self._edges) + session.finish(now), session.diagnosis
        frame = next((event for event in reversed(events) if isinstance(event, Frame)), None)
        faults = diagnosis.verdict().faults
        # More pulses may yet make a frame readable, or show that a stretched 0 is the driver's 1.
        is_open = any(RULES[f.code].unreadable or f.code == Code.STRETCHED_ZERO for f in faults)
        if not is_open and any(fault.severity == ERROR for fault in faults):
            return verdict_bar(diagnosis, until_s)
        return None if self._frames else open_frame_bar(diagnosis, frame, until_s)

    def _familiar(self, bits: Bits) -> "Optional[Bits]":
        """Up to the first pulse of a new shape, which the pulses after it may yet explain."""
        agree = map(eq, map(self._readings.get, zip(bits.highs, bits.lows)), bits.values)
        count = sum(takewhile(bool, agree))
        values, highs, lows = bits.values[:count], bits.highs[:count], bits.lows[:count]
        return Bits(bits.bounds[: count + 1], values, highs, lows, False) if count else None

    def _extend(self, bits: Bits, first: int) -> None:
        self._values += bits.values[first:]
        self._bounds[-1:] = bits.bounds[first:]

    def _early_pixels(self, strip: StripDecoder) -> "Optional[Pixels]":
        layout, is_sure = strip.open_layout
        first = self._settings.options.chip.header_bits + self._leds * layout.bits
        count = (len(self._values) - first) // layout.bits
        if count <= 0 or not is_sure:
            return None
        last, self._leds = first + count * layout.bits, self._leds + count
        data, bounds = pack_bits(self._values[first:last]), self._bounds[first : last + 1 : 8]
        return Pixels(self._leds - count, bounds, data, layout.name)
