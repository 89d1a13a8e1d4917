"""Selects part of a capture for `--frames` and `--pixels`, keeping the original numbering."""

import re
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass

from sk6812 import Frame, plural

from ..errors import InputError

_RANGE = re.compile(r"(\d{1,9})?(-|\N{EN DASH}|\.\.)?(\d{1,9})?")
_ALL = range(10**12)


@dataclass(frozen=True)
class Part:
    frames: range = _ALL
    pixels: range = _ALL

    @classmethod
    def parse(cls, frames: str | None, pixels: str | None) -> "Part":
        return cls(_range("--frames", frames), _range("--pixels", pixels))

    @property
    def is_whole(self) -> bool:
        return self.frames == self.pixels == _ALL

    def cut(self, frame: Frame) -> Frame:
        """The frame with only the chosen LEDs. Findings and current still cover the whole frame."""
        if self.pixels == _ALL:
            return frame
        part, size = copy(frame), frame.layout.bytes
        part.first_led, part.header, part.is_part = self.pixels.start, None, True
        part.data = frame.words[: frame.leds * size][
            size * self.pixels.start : size * self.pixels.stop
        ]
        return part

    def of(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        """The chosen frames, stopping after the last. Raises InputError if the capture has none."""
        count = leds = 0
        for frame in frames:
            if frame.number >= self.frames.stop:
                break
            count = frame.number + 1
            if frame.number in self.frames:
                leds = max(leds, frame.leds)
                yield self.cut(frame)
        self.require(count, leds)

    def require(self, frames: int, leds: int) -> None:
        if self.frames != _ALL and frames <= self.frames.start:
            raise InputError(
                f"the capture has {plural(frames, 'frame')}, counted from 0: lower --frames"
            )
        if self.pixels != _ALL and leds <= self.pixels.start:
            raise InputError(
                f"the frames have {plural(leds, 'LED')}, counted from 0: lower --pixels"
            )


def _range(flag: str, text: str | None) -> range:
    if text is None:
        return _ALL
    match = _RANGE.fullmatch(text.replace(" ", ""))
    first, dash, last = match.groups() if match else (None, None, None)
    if first or last:
        chosen = range(
            int(first or 0), int(last or first or 0) + 1 if last or not dash else _ALL.stop
        )
        if chosen:
            return chosen
    raise InputError(f"{flag} {text!r} is not a range: write it as 7, 100-110 or 100-")
