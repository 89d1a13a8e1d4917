"""What sigrok-cli prints: every finding, the causes beside their frames, and a last summary."""

from collections import deque

from ..datasheet import ERROR, RULES, reset_width
from ..diagnosis.update import LENGTH_CODES
from ..events import Finding, Frame
from ..verdict import Story
from ..wording import IDS
from .classes import Ann, hue_class
from .rows import Rows
from .texts import finding_text, frame_texts, story_text, summary_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Dict, Iterator, List, Optional, Tuple  # noqa: F401

    from ..diagnosis import Evidence  # noqa: F401
    from ..events import Event
    from ..timebase import Timebase
    from .rows import Outputs, Put
    from .settings import Settings

# Nobody waits, so a frame's cause can use this many later frames.
_LOOK_AHEAD_FRAMES = 16
# A cause that has come within this many frames is a steady one, and is told only this seldom.
_STEADY_FRAMES, _REPEAT_EVERY = 8, 32
_SEVERITIES = {"note": Ann.NOTE, "warning": Ann.WARNING, "error": Ann.ERROR}


class Headless(Rows):
    def __init__(
        self, put: "Put", outputs: "Outputs", timebase: "Timebase", settings: "Settings"
    ) -> None:
        super().__init__(put, outputs, timebase, settings)
        self._reset_width = reset_width(timebase, settings.options.reset_us)
        self._unexplained = deque()  # type: Deque[Evidence]
        # By cause: the last frame that had it, and how many in a row have.
        self._runs = {}  # type: Dict[str, Tuple[int, int]]

    def show(self, events: "List[Event]") -> None:
        super().show(events)
        for event in events:
            if isinstance(event, Frame):
                self._diagnose(event)
            elif isinstance(event, Finding):
                self._diagnosis.add(event)

    def finish(self, end: int) -> None:
        self._explain(0)
        self._annotate(0, end, Ann.SUMMARY, [summary_text(self._diagnosis)])

    def _paint_led(
        self, start: int, end: int, texts: "List[str]", colour: "Tuple[int, ...]"
    ) -> None:
        self._put(start, end, self._out_ann, [Ann.PIXEL, texts])
        hue = hue_class(colour, Ann.HUES)
        if hue:
            self._annotate(start, end, hue, texts[1:])

    def _show_frame(self, frame: Frame) -> None:
        start, end = frame.start_tick, frame.end_tick
        self._annotate(start, end, Ann.FRAME, frame_texts(frame))
        latch = end + self._reset_width if frame.whole else end
        for finding, first, last in _side_by_side(frame.findings, start, latch):
            self._annotate(first, last, _SEVERITIES[finding.severity], [finding_text(finding, IDS)])

    def _show_finding(self, finding: Finding) -> None:
        ann = _SEVERITIES[finding.severity]
        self._annotate(finding.start_tick, finding.end_tick, ann, [finding_text(finding, IDS)])

    def _diagnose(self, frame: Frame) -> None:
        """The first frames wait, and so does one of an odd length, which may be only a piece."""
        evidence, line = self._diagnosis.add(frame), self._diagnosis.history
        waits = frame.number < _LOOK_AHEAD_FRAMES
        if evidence and (frame.findings or self._unexplained or waits):
            self._unexplained.append(evidence)
        if frame.findings:
            is_new = line.length.counts[frame.bits] <= 1 and bool(frame.finding(*LENGTH_CODES))
            waits = waits or is_new or frame.bits != line.usual_bits
        self._explain(_LOOK_AHEAD_FRAMES if waits else 0)

    def _explain(self, held: int) -> None:
        while len(self._unexplained) > held:
            evidence = self._unexplained.popleft()
            if evidence.frame.findings:
                self._show_cause(self._diagnosis.explain(evidence), evidence.rest)

    def _show_cause(self, frame: Frame, rest_s: "Optional[float]") -> None:
        """One cause for a frame, that of its worst finding. It runs on into the rest."""
        told = [f for f in frame.findings if f.cause and self._diagnosis.can_show(f)]
        if not told:
            return
        finding = min(told, key=lambda f: (f.severity != ERROR, not RULES[f.code].certain))
        cause = finding.cause or ""
        last, count = self._runs.get(cause, (0, 0))
        count = count if frame.number - last <= _STEADY_FRAMES else 0
        self._runs[cause] = frame.number, count + 1
        if count % _REPEAT_EVERY == 0:
            room = round(0.9 * self._timebase.ticks(1e9 * (rest_s or 0)))
            end = frame.end_tick + min(room, 20 * (frame.end_tick - frame.start_tick))
            text = story_text(Story.of(finding))
            self._annotate(frame.start_tick, end, Ann.CAUSE, [text])


def _side_by_side(
    findings: "List[Finding]", frame_start: int, end: int
) -> "Iterator[Tuple[Finding, int, int]]":
    """One pulse has no room for text, so each finding runs on from its pulse to the next finding.

    One that would be hidden gives way to a worse one, and starts where that ends.
    """
    if not findings:
        return
    half = (end - frame_start) // 2
    worst = max(findings, key=lambda finding: _SEVERITIES[finding.severity])
    least = half // len(findings)
    row = sorted(findings, key=lambda f: f.start_tick if f is worst else f.start_tick + least)
    reached = 0
    for finding, following in zip(row, [finding.start_tick for finding in row[1:]] + [end]):
        start = max(finding.start_tick, reached)
        reached = (
            max(following, start + (half if finding is worst else least))
            if following < end
            else max(end, start + least // 2 + 1)
        )
        yield finding, start, reached
