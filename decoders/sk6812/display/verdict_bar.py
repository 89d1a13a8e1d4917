"""The bar that holds a window's verdict, and lies along the whole capture.

PulseView may never signal the end of a capture, and an annotation cannot be changed. So each
verdict reaches well past the present, and covers the one before. PulseView keeps a row in the order
of its starts. It draws the last annotation on top, but its tooltip shows the first. So a verdict is
put twice: at the start that all share, and one sample before any earlier one.
"""

from .classes import Ann

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, List, Optional  # noqa: F401

    from ..timebase import Timebase
    from .texts import Bar

# Each verdict starts one sample before the last, counting down from _START. The last _SPARE starts
# are kept for a change of colour, and for the final verdict.
_START, _SPARE = 256, 16
# A bar reaches this many times as far as the samples so far. PulseView loses the text of one that
# ends 2**31 pixels away, so it cannot be endless.
_REACH, _LEAST_REACH_NS = 4, 1e9
_CLASSES = {"pass": Ann.PASS, "marginal": Ann.DOUBT, "fail": Ann.FAIL}


class VerdictBar:
    """`annotate` takes a start, an end, a class and texts."""

    def __init__(
        self,
        annotate: "Callable[[int, int, int, List[str]], None]",
        timebase: "Timebase",
        paints: bool,
    ) -> None:
        self._annotate = annotate
        self._paints = paints
        self._front, self._end = _START, 0
        self._least_end = max(round(timebase.ticks(_LEAST_REACH_NS)), _REACH * _START)
        self._shown = None  # type: Optional[Bar]

    def show(self, bar: "Bar", now: int, is_last: bool = False) -> None:
        shown = self._shown
        is_urgent = is_last or not shown or bar.tone != shown.tone
        if is_urgent or (shown and bar.texts != shown.texts and self._front > _SPARE):
            self._put(bar, now)
        else:
            self.extend(now)

    def extend(self, now: int) -> None:
        if self._shown and 2 * now > self._end:
            self._put(self._shown, now)

    def _put(self, bar: "Bar", now: int) -> None:
        self._shown, self._front = bar, max(0, self._front - 1)
        self._end = max(self._end, _REACH * now, self._least_end)
        ann = _CLASSES[bar.tone] if self._paints else Ann.SUMMARY
        for start in (_START, self._front):
            self._annotate(start, self._end, ann, bar.texts)
