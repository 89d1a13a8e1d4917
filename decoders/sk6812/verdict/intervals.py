"""Measures the time from frame to frame, and finds `late-frame`."""

import heapq
import math
from collections import Counter, defaultdict, namedtuple

from ..datasheet import NOTE
from ..datasheet.codes import Cause, Code
from ..events import Finding
from ..wording import Message
from .stories import MAX_KEPT_FINDINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple  # noqa: F401

    from ..events import Frame

# From the start of one frame to that of the next, in seconds.
Spacing = namedtuple("Spacing", "min usual max")

_LATE = 1.5
# A frame with one of these does not start where the driver started it.
_FALSE_STARTS = (Code.CUT_START, Code.UNKNOWN_LEVEL, Code.INVERTED)
# A sender is steady if this share of at least so many intervals is this near to the usual one.
_STEADY_SHARE, _LEAST_INTERVALS, _NEAR = 0.8, 5, 1.2
# Intervals are counted in bins of 1%, which bounds the memory.
_BINS_PER_E_FOLD = 100
_LATE_FRAME = "frame {number} at {time:.6f} s comes after {after:ns}, where {usual:ns} is usual"


class IntervalMeter:
    def __init__(self) -> None:
        self._last = None  # type: Optional[Frame]
        self._counts = Counter()  # type: Counter[int]
        self._sums = defaultdict(float)  # type: Dict[int, float]
        self._shortest, self._most = float("inf"), 0.0
        # A heap of the longest: seconds, and the later frame's number, time and ticks.
        self._longest = []  # type: List[Tuple[float, int, float, int, int]]

    def add(self, frame: "Frame") -> None:
        has_true_start = not frame.findings or not any(
            finding.code in _FALSE_STARTS or finding.cause == Cause.NOT_LED_DATA
            for finding in frame.findings
        )
        last, self._last = self._last, frame if has_true_start else None
        if not last or not has_true_start:
            return
        seconds = max(frame.start - last.start, 1e-15)
        place = round(_BINS_PER_E_FOLD * math.log(seconds))
        self._counts[place] += 1
        self._sums[place] += seconds
        self._shortest, self._most = min(self._shortest, seconds), max(self._most, seconds)
        keep = heapq.heappush if len(self._longest) < MAX_KEPT_FINDINGS else heapq.heappushpop
        keep(self._longest, (seconds, frame.number, frame.start, frame.start_tick, frame.end_tick))

    @property
    def spacing(self) -> "Optional[Spacing]":
        rest = sum(self._counts.values()) / 2
        for place, count in sorted(self._counts.items()):
            rest -= count
            if rest <= 0:
                return Spacing(self._shortest, self._sums[place] / count, self._most)
        return None

    @property
    def mean(self) -> "Optional[float]":
        return sum(self._sums.values()) / sum(self._counts.values()) if self._counts else None

    def late_frames(self) -> "List[Finding]":
        intervals = self.spacing
        if intervals is None or not self._is_steady(intervals.usual):
            return []
        findings = []
        for seconds, number, time, start, end in sorted(self._longest, key=lambda late: late[1]):
            if _is_late(seconds, intervals.usual):
                times = {"time": time, "after": seconds * 1e9, "usual": intervals.usual * 1e9}
                message = Message.of(_LATE_FRAME, number=number, **times)
                place = number, None, time, start, end
                finding = Finding(Code.LATE_FRAME, NOTE, message, *place, worst_ns=seconds * 1e9)
                findings.append(finding)
        return findings

    def _is_steady(self, usual: float) -> bool:
        centre, reach = _BINS_PER_E_FOLD * math.log(usual), _BINS_PER_E_FOLD * math.log(_NEAR)
        near = sum(count for place, count in self._counts.items() if abs(place - centre) <= reach)
        total = sum(self._counts.values())
        return total >= _LEAST_INTERVALS and near >= _STEADY_SHARE * total


def _is_late(seconds: float, usual: float) -> bool:
    return seconds >= _LATE * usual * (1 - 1e-4)
