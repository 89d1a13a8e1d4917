"""The strip as it looked after each frame, thinned to a bounded size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sk6812 import ERROR, WARNING, Frame, layout_of

# These keep a report under 5 MB, and its waterfall within what browsers draw.
MAX_SHOTS = 16_000
MAX_LED_COLOURS = 600_000

_DIM_PEAK = 64

# Frames are thinned in this order. The first frame of each finding stays.
_PLAIN, _WARNED, _FAULTY, _FIRST_OF_A_KIND = range(4)

Colours = NDArray[np.uint8]


@dataclass(frozen=True)
class Shot:
    """A frame. `strip` has four bytes an LED, with earlier colours past the frame's end."""

    number: int
    time: float
    leds: int
    order: str
    current_ma: float
    codes: tuple[str, ...]
    severity: str | None
    strip: bytes

    def rgb(self, leds: int) -> Colours:
        """As a screen shows it, with black for LEDs that nothing has reached."""
        colours = np.frombuffer(self.strip, np.uint8).reshape(-1, 4)
        if self.order == "WWW":
            shown = layout_of("WWW").screen_rgb(colours[:, :3].tobytes())
        else:
            shown = layout_of("RGBW").screen_rgb(self.strip)
        return np.frombuffer(shown.ljust(3 * leds, b"\0"), np.uint8).reshape(-1, 3)


class Film:
    def __init__(self) -> None:
        self.frames = 0
        self._strip = b""
        self.codes: set[str] = set()
        self._kept: list[list[Shot]] = [[] for _ in range(_FIRST_OF_A_KIND + 1)]
        self._seen = [0] * len(self._kept)
        self._strides = [1] * len(self._kept)

    @property
    def leds(self) -> int:
        return len(self._strip) // 4

    @property
    def shots(self) -> list[Shot]:
        return sorted((shot for shots in self._kept for shot in shots), key=lambda s: s.number)

    @property
    def is_dim(self) -> bool:
        return 0 < max((max(shot.strip, default=0) for shot in self.shots), default=0) < _DIM_PEAK

    @property
    def keeps_all_findings(self) -> bool:
        return self._strides[_WARNED] == self._strides[_FAULTY] == 1

    def add(self, frame: Frame) -> None:
        self.frames += 1
        colours = np.zeros((frame.leds, 4), np.uint8)
        sent = np.frombuffer(frame.layout.from_wire(frame.data), np.uint8)
        colours[:, : frame.layout.bytes] = sent.reshape(-1, frame.layout.bytes)
        self._strip = colours.tobytes() + self._strip[colours.size :]
        codes = tuple(finding.code for finding in frame.findings)
        severities = {finding.severity for finding in frame.findings}
        severity = next((worst for worst in (ERROR, WARNING) if worst in severities), None)
        is_new = not self.codes.issuperset(codes)
        self.codes.update(codes)
        rank = (
            _FIRST_OF_A_KIND
            if is_new
            else {None: _PLAIN, WARNING: _WARNED, ERROR: _FAULTY}[severity]
        )
        if self._seen[rank] % self._strides[rank] == 0:
            facts = frame.number, frame.start, frame.leds, frame.order, frame.current_ma
            self._kept[rank].append(Shot(*facts, codes, severity, self._strip))
            self._thin()
        self._seen[rank] += 1

    def _thin(self) -> None:
        room = min(MAX_SHOTS, MAX_LED_COLOURS // max(1, self.leds))
        for rank in (_PLAIN, _WARNED, _FAULTY):
            while sum(map(len, self._kept)) > room and len(self._kept[rank]) > 1:
                self._kept[rank] = self._kept[rank][::2]
                self._strides[rank] *= 2
