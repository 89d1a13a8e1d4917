"""Finds `blip`: a few LEDs that jump for one frame of an otherwise calm animation."""

from collections import deque
from operator import sub

from ..datasheet.codes import Code
from ..events import frame_finding
from ..units import plural
from .stories import MAX_KEPT_FINDINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Deque, List  # noqa: F401

    from ..events import Finding, Frame
    from ..pulses import Arithmetic

# A smaller change of a value is hardly seen.
_LEAST_JUMP = 16
# In a calm animation, nothing else changes by a quarter of the jump for this many frames each way.
_CALM_RATIO, _CALM_FRAMES = 4, 3
# Jumps in more frames than this are the effect.
_EFFECT_SHARE, _EFFECT_JUMPS = 1 / 25, 2
_FEW_LEDS, _FEW_SHARE = 3, 1 / 10
_CURE = (
    "The signal is sound, so the driver sent this: look for code that writes to the colours while "
    "they are being sent."
)


class BlipFinder:
    def __init__(self, arithmetic: "Arithmetic") -> None:
        self._largest_change = arithmetic.largest_change
        self._frames = deque(maxlen=_CALM_FRAMES + 3)  # type: Deque[Frame]
        # The largest change from each frame to the next.
        self._steps = deque(maxlen=2 * _CALM_FRAMES + 2)  # type: Deque[int]
        self._seen = self._jumps = 0
        self._found = []  # type: List[Finding]
        self._last = b""

    def add(self, frame: "Frame") -> None:
        if not frame.whole:
            return
        last, values = self._last, _values(frame)
        if len(last) != len(values) or self._frames[-1].order != frame.order:
            self._frames.clear()
            self._steps.clear()
        else:
            self._steps.append(0 if last == values else self._largest_change(last, values))
        self._frames.append(frame)
        self._last, self._seen = values, self._seen + 1
        if len(self._steps) == self._steps.maxlen and self._steps[_CALM_FRAMES] >= _LEAST_JUMP:
            self._look()

    @property
    def findings(self) -> "List[Finding]":
        return self._found if self._jumps <= max(_EFFECT_JUMPS, _EFFECT_SHARE * self._seen) else []

    def _look(self) -> None:
        """Looks at the frame in the middle of the steps."""
        steps = list(self._steps)
        jump = min(steps[_CALM_FRAMES : _CALM_FRAMES + 2])
        if jump < _LEAST_JUMP:
            return
        self._jumps += 1
        calm = jump / _CALM_RATIO
        before, frame, after = (self._frames[place] for place in range(3))
        if max(steps[:_CALM_FRAMES] + steps[-_CALM_FRAMES:]) > calm or frame.has_error:
            return
        changes = map(sub, _values(frame), _values(before))
        dies = len(self._last) // frame.leds
        leds = sorted({die // dies for die, change in enumerate(changes) if abs(change) > calm})
        is_few = len(leds) <= max(min(_FEW_LEDS, frame.leds - 1), 1, _FEW_SHARE * frame.leds)
        is_back = self._largest_change(_values(before), _values(after)) <= 2 * calm
        if is_few and is_back and len(self._found) < MAX_KEPT_FINDINGS:
            words = "LED {} jumps from {} to {} and back, for one frame of a calm animation"
            message = words.format(leds[0], before.pixels[leds[0]], frame.pixels[leds[0]])
            if len(leds) > 1:
                message += ", with " + plural(len(leds) - 1, "other LED")
            self._found.append(
                frame_finding(Code.BLIP, message, frame, leds[0], len(leds), cure=_CURE)
            )


def _values(frame: "Frame") -> bytes:
    return frame.layout.brightnesses(frame.words)
