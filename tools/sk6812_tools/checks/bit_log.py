"""Keeps where each decoded bit, LED and frame lies, so that their voltages can be looked up."""

from array import array
from bisect import bisect_right
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sk6812 import Bits, Frame, Pixels, layout_of
from sk6812.datasheet.codes import Code

from ..readers.base import Ticks

if TYPE_CHECKING:
    from sk6812.session import SessionEvent


class BitLog:
    """Takes the decoder's events in order. Glitches are no bits, so they are not in it."""

    def __init__(self) -> None:
        self._starts, self._highs, self._values = array("q"), array("q"), bytearray()
        self._led_starts, self._leds = array("q"), array("q")
        self._frame_starts: list[int] = []
        self._frame_numbers: list[int] = []
        self.has_glitches = self.has_whole_frame = False

    def __len__(self) -> int:
        return len(self._values)

    def add(self, event: "SessionEvent") -> None:
        if isinstance(event, Bits):
            self._starts.extend(event.bounds[:-1])
            self._highs.extend(event.highs)
            self._values += event.values
        elif isinstance(event, Pixels):
            starts = event.bounds[: -1 : layout_of(event.order).bytes]
            self._led_starts.extend(starts)
            self._leds.extend(range(event.first_led, event.first_led + len(starts)))
        elif isinstance(event, Frame):
            self._frame_starts.append(event.start_tick)
            self._frame_numbers.append(event.number)
            self.has_glitches |= bool(event.finding(Code.GLITCH))
            self.has_whole_frame |= event.whole
            # A lone long high is no bit, but it may be bits that slow edges have run together.
            if not event.bits and (stuck := event.finding(Code.STUCK_HIGH, Code.STRAY_PULSE)):
                start, end = stuck.worst_span
                self._starts.append(start)
                self._highs.append(end - start)
                self._values.append(1)

    @property
    def edges(self) -> Ticks:
        """The leading and the trailing edge of each bit, in turn."""
        starts = np.array(self._starts, np.int64)
        return np.stack([starts, starts + np.array(self._highs, np.int64)], axis=1).ravel()

    @property
    def values(self) -> NDArray[np.uint8]:
        return np.array(self._values, np.uint8)

    def frames_at(self, ticks: Ticks) -> Ticks:
        indexes = np.searchsorted(self._frame_starts, ticks, "right") - 1
        return np.array(self._frame_numbers, np.int64)[np.maximum(indexes, 0)]

    def led_at(self, tick: int) -> int | None:
        """None before the first whole LED of a frame."""
        frame = max(0, bisect_right(self._frame_starts, tick) - 1)
        led = bisect_right(self._led_starts, tick) - 1
        if led < 0 or self._led_starts[led] < self._frame_starts[frame]:
            return None
        return self._leds[led]
