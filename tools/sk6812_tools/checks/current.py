"""Finds the frame that draws the most current."""

from sk6812 import Frame
from sk6812.datasheet.codes import Code

from .frame_findings import is_aligned

_MAX_LENGTHS = 64


class CurrentMeter:
    """Keeps the brightest frame of each length, since the usual length is known only at the end."""

    def __init__(self) -> None:
        self._frames: dict[tuple[int, bool], Frame] = {}

    def add(self, frame: Frame) -> None:
        # The bytes of an inverted line are not those that were meant.
        if frame.finding(Code.INVERTED):
            return
        key = frame.bits, frame.whole
        if key not in self._frames or frame.current_ma > self._frames[key].current_ma:
            self._frames[key] = frame
        if len(self._frames) > _MAX_LENGTHS:
            del self._frames[min(self._frames, key=lambda key: self._frames[key].current_ma)]

    def peak_ma(self, usual_bits: int) -> float:
        return max((frame.current_ma for frame in self._up_to(usual_bits)), default=0.0)

    def brightest(self, usual_bits: int) -> Frame | None:
        """A whole frame, if there is one."""
        frames = filter(is_aligned, self._up_to(usual_bits))
        return max(frames, key=lambda f: (f.whole, f.current_ma, -f.number), default=None)

    def _up_to(self, usual_bits: int) -> list[Frame]:
        """A frame that is longer than usual has colours for LEDs that the strip may not have."""
        return [f for f in self._frames.values() if not usual_bits or f.bits <= usual_bits]
