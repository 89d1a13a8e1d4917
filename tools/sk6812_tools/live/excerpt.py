"""Keeps a few frames of an endless line, and joins them into one short waveform."""

from collections import deque

import numpy as np

from sk6812 import Frame

from ..lines.edge_store import EdgeStore
from ..lines.waveform import Waveform
from ..readers.base import NO_EDGES, Channel, Ticks, without_zero_widths

# The diagnosis compares a bad frame with its neighbours.
_AROUND = 3
# A frame's fault may be known only this many frames later.
_LATE_FRAMES = 6
_LEAD_NS, _LONGEST_PAUSE_MS = 200_000, 100
# Both bound the memory for a line that never rests.
_MAX_RECENT_EDGES = _MAX_KEPT_EDGES = 2_000_000


class Excerpt:
    """A frame is cut out from just before its start to just before the next, so its pace stays."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._edges: deque[Ticks] = deque()
        self._recent_edges = self._dropped_edges = 0
        # The number of each frame that may still be wanted, and the tick at which it is cut.
        self._cuts: deque[tuple[int, int]] = deque()
        self._last_end = 0
        self._wanted: set[int] = set()
        self._kept: list[Ticks] = []
        self._kept_edges = self._end = self.frames = 0
        self.has_fault = False

    def add_edges(self, edges: Ticks) -> None:
        if len(edges):
            self._edges.append(edges)
            self._recent_edges += len(edges)
        while self._recent_edges > _MAX_RECENT_EDGES:
            self._drop_edges()

    def add_frame(self, frame: Frame) -> None:
        lead = round(self._channel.timebase.ticks(_LEAD_NS))
        halfway = (self._last_end + frame.start_tick) // 2 if frame.number else 0
        self._cuts.append((frame.number, max(frame.start_tick - lead, halfway)))
        self._last_end = frame.end_tick
        if len(self._cuts) > _AROUND + _LATE_FRAMES + 1:
            self._settle(self._cuts[1][1])

    def keep(self, pieces: range) -> None:
        """Takes the frames of one update. If it came in pieces, the next ones may do so too."""
        self._wanted.update(range(pieces.start - _AROUND, pieces.stop + _AROUND * len(pieces)))
        self.has_fault = True

    def finish(self, end: int) -> Waveform:
        """Without a fault, it holds the last frames."""
        if not self.has_fault:
            self._wanted.update(number for number, _ in self._cuts)
        while self._cuts:
            self._settle(self._cuts[1][1] if len(self._cuts) > 1 else end)
        edges = EdgeStore([without_zero_widths(np.concatenate([NO_EDGES, *self._kept]))])
        whole = Waveform(self._channel.name, self._channel.timebase, edges, self._end)
        return whole.with_short_pauses(_LONGEST_PAUSE_MS)

    def _settle(self, stop: int) -> None:
        """Keeps or forgets the oldest frame, which ends at `stop`."""
        number, start = self._cuts.popleft()
        if number in self._wanted and self._kept_edges < _MAX_KEPT_EDGES:
            edges = np.concatenate([NO_EDGES, *self._edges])
            first, last = np.searchsorted(edges, [start, stop]).tolist()
            # If the line is at another level here than where the last piece ended, that is an edge.
            joint = [start] if (self._dropped_edges + first - self._kept_edges) % 2 else []
            piece = np.concatenate([np.array(joint, np.int64), edges[first:last]])
            self._kept.append(piece + (self._end - start))
            self._kept_edges += len(piece)
            self._end, self.frames = self._end + stop - start, self.frames + 1
        while self._edges and self._edges[0][-1] < stop:
            self._drop_edges()

    def _drop_edges(self) -> None:
        count = len(self._edges.popleft())
        self._recent_edges -= count
        self._dropped_edges += count
