"""One whole channel, for writing it out again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from sk6812 import Timebase

from ..readers.base import NO_EDGES, Batch, Channel, Ticks, without_zero_widths
from .edge_store import EdgeStore
from .line import Line


@dataclass(frozen=True)
class Waveform:
    """An edge at tick 0 means that it starts high. `end` is one past the last tick."""

    name: str
    timebase: Timebase
    edges: EdgeStore
    end: int

    @classmethod
    def of_line(cls, line: Line) -> "Waveform":
        first_level, steps = line.read()
        start = np.array([0] if first_level else [], np.int64)
        edges = EdgeStore(chain([start], (np.asarray(ticks, np.int64) for ticks, _ in steps)))
        line.raise_damage()
        if line.has_holes:
            line.source.warn("the capture has stretches of unknown level, which are written as low")
        return cls(line.channel.name, line.timebase, edges, line.end)

    @property
    def seconds(self) -> float:
        return self.end / self.timebase.ticks_per_s

    @property
    def shortest_pulse_ns(self) -> float:
        # The first width is not a pulse: it begins where the capture does.
        widths = (chunk[0 if number else 1 :] for number, chunk in enumerate(self.edges.widths()))
        least = min((int(chunk.min(initial=self.end)) for chunk in widths), default=self.end)
        return self.timebase.ns(least)

    def batches(self, channel: Channel) -> Iterator[Batch]:
        """The edges as a reader gives them."""
        for chunk in self.edges.chunks():
            yield Batch(channel, chunk, int(chunk[-1]), ())
        yield Batch(channel, NO_EDGES, self.end, ())

    def resampled(self, rate: float) -> "Waveform":
        scale = rate / self.timebase.ticks_per_s
        if scale == 1:
            return self
        scaled = (np.rint(chunk * scale).astype(np.int64) for chunk in self.edges.chunks())
        edges = EdgeStore(_without_zero_widths(scaled))
        return Waveform(self.name, Timebase(rate), edges, round(self.end * scale))

    def with_short_pauses(self, longest_ms: float) -> "Waveform":
        longest = min(self.end, max(1, round(self.timebase.ticks(longest_ms * 1e6))))
        edges = EdgeStore(_running_sums(chunk.clip(max=longest) for chunk in self.edges.widths()))
        last_pause = min(longest, self.end - self.edges.last_tick)
        return replace(self, edges=edges, end=edges.last_tick + last_pause)


def _without_zero_widths(chunks: Iterable[Ticks]) -> Iterator[Ticks]:
    """A chunk's last edge waits for the next chunk, whose first edge may cancel it."""
    held = NO_EDGES
    for chunk in chunks:
        edges = without_zero_widths(np.concatenate([held, chunk]))
        yield edges[:-1]
        held = edges[-1:]
    yield held


def _running_sums(chunks: Iterable[Ticks]) -> Iterator[Ticks]:
    total = 0
    for chunk in chunks:
        sums = total + np.cumsum(chunk)
        yield sums
        total = int(sums[-1])
