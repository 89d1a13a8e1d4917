"""One line's way through the whole core. Every host reads from a Session.

So all hosts get the same frames and the same verdict. They differ only in how long a frame waits
for later ones to explain it: a live view cannot wait as long as a command that reads a file.
"""

from collections import deque, namedtuple

from .decoder import StripDecoder
from .diagnosis import Diagnosis
from .diagnosis.update import LENGTH_CODES
from .events import Frame
from .frames.pieces import MAX_PIECES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, Iterator, List, Mapping, Optional, Union  # noqa: F401

    from .diagnosis import Evidence  # noqa: F401
    from .events import Event
    from .frames import LineRecord
    from .options import Options
    from .pulses import Arithmetic
    from .timebase import Timebase

    SessionEvent = Union[Event, "SettledFrame"]

# A frame that later ones have had their chance to explain:
#   frame   with any finding that only later frames showed, and with the causes
#   faults  the Stories of its update that can show on the strip, the worst first. If the update
#           was latched in pieces, the last piece has them.
#   pieces  the range of the frame numbers in its update
SettledFrame = namedtuple("SettledFrame", "frame faults pieces")

# How long a frame waits to be settled: for this much of the capture, or for this many more frames.
# Unless `all_wait`, only a frame that may be a piece of an update does so.
Wait = namedtuple("Wait", "seconds frames all_wait")
AT_ONCE = Wait(0, 0, False)
# Someone is watching, and the pieces of an update come within a few milliseconds.
LIVE = Wait(0.05, MAX_PIECES, False)
# The diagnosis holds this many frames anyway, so waiting for them takes no more memory.
RECORDED = Wait(5, MAX_PIECES, True)
UNTIL_THE_END = Wait(float("inf"), float("inf"), True)


class Session:
    """Takes a line's edges, and gives the decoder's events, then each frame once settled.

    Without a `wait`, no frames are settled, for a caller that only wants `diagnosis.verdict()`.
    `settings` are those of a Diagnosis.
    """

    def __init__(
        self,
        timebase: "Timebase",
        options: "Options",
        first_level: int = 0,
        wait: "Optional[Wait]" = None,
        settings: "Optional[Mapping[str, str]]" = None,
        arithmetic: "Optional[Arithmetic]" = None,
    ) -> None:
        self.decoder = StripDecoder(timebase, options, first_level, arithmetic)
        self.diagnosis = Diagnosis(timebase, options, settings, arithmetic)
        self._wait = wait
        self._waiting = deque()  # type: Deque[Evidence]

    @property
    def line(self) -> "LineRecord":
        return self.decoder.line

    def feed(self, edges: "List[int]", now: int = 0) -> "List[SessionEvent]":
        """Takes the next edges, in rising order, and the news that no other came before `now`."""
        events = self._follow(self.decoder.events(edges, now))
        return events + self._settle(self.line.timebase.seconds(self.decoder.now))

    def finish(self, end: int = 0) -> "List[SessionEvent]":
        """Ends the capture at `end`, or where it was last known to go on."""
        return self._follow(self.decoder.last_events(end)) + self._settle(float("inf"))

    def _follow(self, events: "Iterator[Event]") -> "List[SessionEvent]":
        given = []  # type: List[SessionEvent]
        for event in events:
            given.append(event)
            evidence = self.diagnosis.add(event)
            if evidence and self._wait:
                self._waiting.append(evidence)
                given += self._settle(evidence.frame.end)
        return given

    def _settle(self, now_s: float) -> "List[SessionEvent]":
        settled = []  # type: List[SessionEvent]
        while self._waiting and not self._must_wait(self._waiting[0].frame, now_s):
            evidence = self._waiting.popleft()
            first, last = evidence.update[0], evidence.update[-1]
            faults = self.diagnosis.faults_of(evidence) if evidence is last else []
            pieces = range(first.frame.number, last.frame.number + 1)
            settled.append(SettledFrame(self.diagnosis.explain(evidence), faults, pieces))
        return settled

    def _must_wait(self, frame: Frame, now_s: float) -> bool:
        wait = self._wait
        if not wait or now_s - frame.end >= wait.seconds or len(self._waiting) > wait.frames:
            return False
        return bool(wait.all_wait or frame.leds <= 1 or frame.finding(*LENGTH_CODES))
