"""The widths of each LED's pulses, for as many frames as a report has room for."""

import base64
import heapq
from bisect import bisect_left
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from sk6812 import Bits, Frame, Pixels, Timebase

if TYPE_CHECKING:
    from sk6812.session import SessionEvent

# At four bytes each, these add 0.8 MB to a report.
MAX_PULSES = 150_000

# A pulse is two 16-bit numbers of ns: its high, with its value as the top bit, and its low.
_LONGEST_NS = 0x7FFF


class LedPulses:
    """Takes the decoder's events in order, and uses `share` of the size limit."""

    def __init__(self, timebase: Timebase, share: float = 1) -> None:
        self._ns_per_tick = timebase.ns(1)
        self._room = share * MAX_PULSES
        self._runs: list[Bits] = []
        self._first_word: Pixels | None = None
        # A heap of rank, negated number, bits per LED and pulses: the first is the next to go.
        self._kept: list[tuple[int, int, int, bytes]] = []

    def add(self, event: "SessionEvent") -> None:
        if isinstance(event, Bits):
            self._runs.append(event)
        elif isinstance(event, Pixels):
            self._first_word = self._first_word or event

    def end_frame(self, frame: Frame, leds: range, rank: int) -> None:
        """Keeps these LEDs. Where room is short, later frames of a lower rank go first."""
        runs, first_word, self._runs, self._first_word = self._runs, self._first_word, [], None
        word, chosen = frame.layout.bits, range(frame.leds)[leds.start : leds.stop]
        count = word * len(chosen)
        may_replace = bool(self._kept) and self._kept[0][0] < rank
        if not first_word or not count or (count > self._room and not may_replace):
            return
        starts = [start for run in runs for start in run.bounds[:-1]]
        first = bisect_left(starts, first_word.bounds[0]) + word * chosen.start
        heapq.heappush(self._kept, (rank, -frame.number, word, self._packed(runs, first, count)))
        self._room -= count
        while self._room < 0:
            self._room += len(heapq.heappop(self._kept)[-1]) // 4

    def of_frames(self, numbers: Collection[int]) -> dict[str, Any]:
        """The data for report.js. `frames` has each one's first pulse, LEDs, and bits per LED."""
        frames, data = {}, bytearray()
        for _, negated, word, pulses in self._kept:
            if -negated in numbers:
                frames[-negated] = len(data) // 4, len(pulses) // 4 // word, word
                data += pulses
        return {"frames": frames, "data": base64.b64encode(data).decode(), "longest": _LONGEST_NS}

    def _packed(self, runs: list[Bits], first: int, count: int) -> bytes:
        pulses = np.zeros((sum(len(run.values) for run in runs), 2))
        pulses[:, 0] = [high for run in runs for high in run.highs]
        # A frame's last bit has no low.
        lows = [low for run in runs for low in run.lows]
        pulses[: len(lows), 1] = lows
        packed = np.rint(pulses * self._ns_per_tick).clip(0, _LONGEST_NS).astype("<u2")
        values = np.frombuffer(b"".join(run.values for run in runs), np.uint8)
        packed[values == 1, 0] |= _LONGEST_NS + 1
        return packed[first : first + count].tobytes()
