"""What sigrok-cli prints: every finding, the causes beside their frames, and a last summary."""

from ..wording import IDS
from .classes import Ann, hue_class
from .rows import Rows
from .texts import finding_text, frame_texts, story_text, summary_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Tuple  # noqa: F401

    from ..events import Finding, Frame
    from ..session import Session, SettledFrame
    from .rows import Outputs, Put
    from .settings import Settings

# A cause that comes again within 8 frames is a steady one, and is printed only every 32nd time.
_STEADY_FRAMES, _REPEAT_EVERY = 8, 32
_SEVERITIES = {"note": Ann.NOTE, "warning": Ann.WARNING, "error": Ann.ERROR}


class Headless(Rows):
    def __init__(
        self, put: "Put", outputs: "Outputs", session: "Session", settings: "Settings"
    ) -> None:
        super().__init__(put, outputs, session, settings)
        # By cause: the last frame that had it, and how many in a row have.
        self._runs = {}  # type: Dict[str, Tuple[int, int]]

    def finish(self, end: int) -> None:
        self._annotate(0, end, Ann.SUMMARY, [summary_text(self._diagnosis)])

    def _paint_led(
        self, start: int, end: int, texts: "List[str]", colour: "Tuple[int, ...]"
    ) -> None:
        self._put(start, end, self._out_ann, [Ann.PIXEL, texts])
        hue = hue_class(colour, Ann.HUES)
        if hue:
            self._annotate(start, end, hue, texts[1:])

    def _show_frame(self, frame: "Frame") -> None:
        self._annotate(frame.start_tick, frame.end_tick, Ann.FRAME, frame_texts(frame))
        for finding in frame.findings:
            self._show_finding(finding)

    def _show_finding(self, finding: "Finding") -> None:
        ann = _SEVERITIES[finding.severity]
        self._annotate(finding.start_tick, finding.end_tick, ann, [finding_text(finding, IDS)])

    def _show_settled(self, settled: "SettledFrame") -> None:
        """One cause for an update, that of its worst fault."""
        frame, worst = settled.frame, next((story for story in settled.faults if story.cause), None)
        if not worst:
            return
        last, count = self._runs.get(worst.name, (0, 0))
        count = count if settled.pieces[0] - last <= _STEADY_FRAMES else 0
        self._runs[worst.name] = frame.number, count + 1
        if count % _REPEAT_EVERY == 0:
            self._annotate(frame.start_tick, frame.end_tick, Ann.CAUSE, [story_text(worst)])
