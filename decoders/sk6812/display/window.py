"""What PulseView and DSView show: each LED once, each frame, the verdict, and a mark at a fault.

Nothing can be taken back, so only what later frames cannot change is put beside a frame. Causes can
change, and appear only in the verdict.
"""

from ..datasheet import ERROR
from ..datasheet.codes import Code
from .classes import Ann, hue_class
from .preview import Preview
from .rows import Rows
from .settings import AUTO, BITS, LABELS, LEDS
from .texts import finding_text, judged_frame_texts, silent_line_bar, verdict_bar
from .verdict_bar import VerdictBar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Set, Tuple  # noqa: F401

    from ..decoder import StripDecoder
    from ..events import Bits, Finding, Frame
    from ..session import Session, SessionEvent, SettledFrame
    from .rows import Outputs, Put
    from .settings import Settings
    from .texts import Bar

# PulseView needs about 150 bytes for each bit that it shows.
AUTO_BITS = 250000
_LEFT_OUT = 'Bits and channels are left out after the first {:,} bits: set "Detail" to bits'
# The preview gets each byte as it comes.
_PREVIEW_EDGES = 16
# The verdict is renewed as the count of frames, or of bad ones, grows by this factor.
_GROWTH = 1.15
# The frames after a new kind of finding may explain it.
_EXPLAINING_FRAMES = 3
# Zoomed out, marks that are nearer than this would merge into a thin line.
_NEAR_FRAMES = 2


class Window(Rows):
    """`is_waiting` says that a longer rest could still change what it shows."""

    _PAINTS = True

    def __init__(
        self, put: "Put", outputs: "Outputs", session: "Session", settings: "Settings", level: int
    ) -> None:
        timebase = session.line.timebase
        self._preview = Preview(put, outputs[0], timebase, settings, level)
        super().__init__(self._preview.put, outputs, session, settings)
        self._host_put, self._level = put, level
        self._bar = VerdictBar(self._annotate, timebase, self._paints)
        self.is_waiting, self._has_edges, self._has_led_data = True, False, False
        # How many bits have come, and where the note on those that are left out ends.
        self._bits = self._note_end = 0
        # The verdict is renewed when one of these counts is reached, or a new code or doubt comes.
        self._next_frames = self._next_bad_frames = self._explaining_frames = 0
        self._codes, self._doubts = set(), self._diagnosis.doubts_so_far  # type: Set[str], object
        # By severity: the frame of the last error that got a mark, and of the last doubts.
        self._last_marks = {}  # type: Dict[str, int]

    def edges_wanted(self, strip: "StripDecoder") -> "Optional[int]":
        """How many a host may collect at most. Without bits to show, there is no hurry."""
        if self._preview.is_active:
            return min(strip.edges_wanted, _PREVIEW_EDGES)
        return strip.edges_wanted if self._detail == BITS else None

    def show(self, events: "List[SessionEvent]") -> None:
        # The preview must hear of a frame's end after its pixels, and before the next one's.
        for event in events:
            super().show([event])
            self._preview.follow(event)

    def show_open_frame(self, strip: "StripDecoder", edges: "List[int]") -> None:
        """Takes the edges that the core was last fed, once its events have been shown."""
        preview, now = self._preview, strip.now
        self._has_edges = self._has_edges or bool(edges)
        if not self._has_edges:
            self._bar.show(silent_line_bar(self._level, self._timebase.seconds(now)), now)
        elif preview.is_active:
            bits, pixels = preview.early_events(strip, edges)
            if bits:
                super()._show_bits(bits)
            if pixels:
                self._show_pixels(pixels, with_packets=False)
            bar = None if self._diagnosis.bad_frames else preview.early_verdict(now)
            if bar:
                self._show_verdict(bar, now)
        elif preview.is_over:
            self._put = self._host_put
        self._bar.extend(now)

    def has_rested(self) -> None:
        """The line has been still for longer than any stall."""
        self.is_waiting = not self._diagnosis.frames

    def finish(self, end: int) -> None:
        self._show_verdict(verdict_bar(self._diagnosis, None), end, is_last=True)

    def _show_bits(self, bits: "Bits") -> None:
        start, end = bits.bounds[0], bits.bounds[-1]
        if self._bits >= AUTO_BITS and self._settings.detail == AUTO and end > self._note_end:
            # Stretches that double reach the end of any capture, and do not overlap.
            self._detail, start, self._note_end = LEDS, self._note_end or start, 2 * end
            texts = [_LEFT_OUT.format(AUTO_BITS), 'Left out: set "Detail" to ' + BITS, "Left out"]
            self._annotate(start, self._note_end, Ann.LEFT_OUT, texts)
        self._bits += len(bits.values)
        super()._show_bits(bits)

    def _paint_led(
        self, start: int, end: int, texts: "List[str]", colour: "Tuple[int, ...]"
    ) -> None:
        hue = hue_class(colour, Ann.LED_HUES)
        if not hue:
            # PulseView has no black or white, so even the shortest text says which this is.
            texts = texts[:2] + (["white", "W"] if any(colour) else ["off"])
        self._put(start, end, self._out_ann, [hue or Ann.LED_WITHOUT_HUE, texts])

    def _show_settled(self, settled: "SettledFrame") -> None:
        frame, stories = settled.frame, settled.faults
        found = (fault.worst for story in stories for fault in story.faults)
        faults = list(filter(self._diagnosis.can_show, found))
        ann = Ann.BAD_FRAME if self._paints and frame.has_error else Ann.FRAME
        # The faults are those of the whole update, but a label quotes only its frame's findings.
        own = (each if each.frame == frame.number else frame.finding(each.code) for each in faults)
        texts = judged_frame_texts(frame, list(filter(None, own)))
        self._annotate(frame.start_tick, frame.end_tick, ann, texts)
        if faults:
            self._mark(faults[0], stories[0].tick)
        self.is_waiting = bool(faults) or self._preview.is_active
        if self._is_verdict_due(frame):
            self._renew_verdict(frame.end_tick)

    def _show_finding(self, finding: "Finding") -> None:
        if self._diagnosis.can_show(finding):
            self._mark(finding, finding.start_tick)
        # Skipped edges make no frames, which would otherwise keep the verdict up to date.
        is_news = finding.code not in self._codes or finding.code == Code.SKIPPED
        if is_news or self._diagnosis.bad_frames >= self._next_bad_frames:
            self._codes.add(finding.code)
            self._renew_verdict(finding.end_tick)

    def _is_verdict_due(self, frame: "Frame") -> bool:
        diagnosis, codes = self._diagnosis, {finding.code for finding in frame.findings}
        if diagnosis.history.signal.is_settled and not self._has_led_data:
            # A boot log has many kinds of finding, which are news again in the LEDs' own frames.
            self._has_led_data, self._codes = True, set()
            self._explaining_frames = _EXPLAINING_FRAMES if diagnosis.bad_frames else 0
        has_more_bad = frame.has_error and diagnosis.bad_frames >= self._next_bad_frames
        if not codes <= self._codes or has_more_bad:
            self._codes |= codes
            self._explaining_frames = _EXPLAINING_FRAMES if diagnosis.bad_frames <= 8 else 1
        self._explaining_frames -= 1
        doubts, self._doubts = self._doubts, diagnosis.doubts_so_far
        has_news = self._explaining_frames >= 0 or doubts != self._doubts
        return has_news or diagnosis.frames >= self._next_frames

    def _renew_verdict(self, now: int) -> None:
        diagnosis = self._diagnosis
        self._next_frames = int(_GROWTH * diagnosis.frames)
        self._next_bad_frames = int(_GROWTH * diagnosis.bad_frames) + 1
        if diagnosis.frames:
            self._show_verdict(verdict_bar(diagnosis, self._timebase.seconds(now)), now)

    def _show_verdict(self, bar: "Bar", now: int, is_last: bool = False) -> None:
        self._bar.show(bar, now, is_last)
        # Some doubts show only in the capture as a whole, and have no mark yet.
        for finding in bar.faults:
            if finding.frame is not None and finding.code not in self._codes:
                self._codes.add(finding.code)
                self._mark(finding, finding.start_tick)

    def _mark(self, finding: "Finding", tick: int) -> None:
        """An annotation without a length is drawn as a dot of one size, at any zoom."""
        number = self._diagnosis.frames if finding.frame is None else finding.frame
        is_error, marks = finding.severity == ERROR, self._last_marks
        near = {kind for kind, last in marks.items() if abs(number - last) <= _NEAR_FRAMES}
        # A doubt never hides an error, and a steady one has a single dot.
        is_new = ERROR not in near if is_error else not near
        if is_new or not is_error:
            marks[finding.severity] = number
        if is_new:
            ann, sign = (Ann.FAULT_MARK, "!") if is_error else (Ann.DOUBT_MARK, "?")
            texts = [finding_text(finding, LABELS), sign]
            self._annotate(tick, tick, ann, texts)
