"""One channel in memory, for writing it out again."""

from dataclasses import dataclass, replace

import numpy as np

from sk6812 import Timebase

from ..readers.base import Ticks, without_zero_widths
from .line import Line


@dataclass(frozen=True)
class Waveform:
    """An edge at tick 0 means that it starts high. `end` is one past the last tick."""

    name: str
    timebase: Timebase
    edges: Ticks
    end: int

    @classmethod
    def of_line(cls, line: Line) -> "Waveform":
        first_level, steps = line.read()
        start = np.array([0] if first_level else [], np.int64)
        parts = [start, *(np.array(e, np.int64) for e, _ in steps)]
        line.raise_damage()
        if line.has_holes:
            line.source.warn("the capture has stretches of unknown level, which are written as low")
        return cls(line.channel.name, line.timebase, np.concatenate(parts), line.end)

    @property
    def seconds(self) -> float:
        return self.end / self.timebase.ticks_per_s

    def resampled(self, rate: float) -> "Waveform":
        scale = rate / self.timebase.ticks_per_s
        if scale == 1:
            return self
        edges = without_zero_widths(np.rint(self.edges * scale).astype(np.int64))
        return Waveform(self.name, Timebase(rate), edges, round(self.end * scale))

    def with_short_pauses(self, longest_ms: float) -> "Waveform":
        longest = min(self.end, max(1, round(self.timebase.ticks(longest_ms * 1e6))))
        ticks = np.cumsum(np.diff(self.edges, prepend=0, append=self.end).clip(max=longest))
        return replace(self, edges=ticks[:-1], end=int(ticks[-1]))
