"""What every reader provides: channels, and their edges in batches."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sk6812 import Timebase

from ..errors import InputError
from .source import Source

Ticks = NDArray[np.int64]
NO_EDGES: Ticks = np.empty(0, np.int64)


@dataclass(frozen=True)
class Hints:
    """What the user knows about a file that the file may not say."""

    samplerate: float | None = None
    threshold_volts: float | None = None


@dataclass(eq=False)
class Channel:
    name: str
    timebase: Timebase
    # Where the reader finds it. Channels that share this are one signal under two names.
    key: Hashable
    in_bus: bool = False
    # Known for an analog channel once it has been read.
    low_volts: float | None = None
    high_volts: float | None = None


class Batch(NamedTuple):
    """The next edges of a channel, and the tick before which it has no others.

    Every channel is low before the capture, so an edge at tick 0 means that it starts high.
    """

    channel: Channel
    edges: Ticks
    until: int


class Capture(ABC):
    channels: list[Channel]
    # Whether all channels come a stretch of time at a time, so that stopping early saves work.
    reads_in_step = False

    def __init__(self, source: Source, hints: Hints) -> None:
        self.source = source
        self.hints = hints

    @abstractmethod
    def read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        """Batches from the start of the capture. Raises DamagedError after the last good one."""

    def samplerate(self, stated: float | None) -> float:
        rate = self.hints.samplerate or stated
        if not rate:
            raise InputError(
                f"{self.source.name} does not state its sample rate: add --samplerate, such as 24M"
            )
        return rate


class LevelTracker:
    """Finds the edges in a channel's successive levels."""

    def __init__(self) -> None:
        self._level = False

    def changes(self, levels: NDArray[Any]) -> Ticks:
        """The indices at which the level differs from the one before."""
        if not len(levels):
            return NO_EDGES
        changed = np.empty(len(levels), bool)
        changed[0] = bool(levels[0]) != self._level
        np.not_equal(levels[1:], levels[:-1], out=changed[1:])
        self._level = bool(levels[-1])
        return np.flatnonzero(changed)


def without_instants(edges: Ticks) -> Ticks:
    """Drops pulses that take no time: only the last level at a tick counts."""
    if len(edges) < 2 or (edges[1:] != edges[:-1]).all():
        return edges
    ticks, counts = np.unique(edges, return_counts=True)
    return np.compress(counts % 2 == 1, ticks)


def in_batches(channel: Channel, edges: Ticks, end: int, size: int = 65536) -> Iterator[Batch]:
    """The batches of a channel that is in memory as a whole."""
    for start in range(0, len(edges), size):
        part = edges[start : start + size]
        yield Batch(channel, part, int(part[-1]))
    yield Batch(channel, NO_EDGES, end)
