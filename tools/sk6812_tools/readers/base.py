"""What every reader provides: channels, and their edges in batches."""

import re
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sk6812 import Timebase

from ..errors import DamagedError, InputError
from .source import Source
from .trace import Trace

Ticks = NDArray[np.int64]
# Positions in an array. They have only 32 bits on a 32-bit Python, so use `as_ticks` for times.
Indices = NDArray[np.intp]
# Spans in which the level is unknown (an `x` in a VCD, lost samples), as (start, end) ticks.
Holes = Sequence[tuple[int, int]]
NO_EDGES: Ticks = np.empty(0, np.int64)

_BIT = re.compile(r"\[(-?\d{1,18})\]$")


@dataclass(frozen=True)
class Hints:
    """What the user knows about a file that the file may not say."""

    samplerate: float | None = None
    threshold_volts: float | None = None
    time_scale: float | None = None


@dataclass(eq=False)
class Channel:
    name: str
    timebase: Timebase
    # The reader's own id for it. Channels with the same key are one signal under two names.
    key: Hashable
    in_bus: bool = False
    # Known for an analog channel once it has been read.
    low_volts: float | None = None
    high_volts: float | None = None
    trace: Trace | None = None
    # Whether its times have been multiplied. `speed_up` is the factor if we chose it ourselves,
    # for a simulation that runs too fast.
    is_scaled: bool = False
    speed_up: float | None = None

    @property
    def depth(self) -> int:
        """How deep it lies in a design's hierarchy."""
        return self.name.count(".")

    def scale_time(self, factor: float) -> None:
        old, self.is_scaled = self.timebase, True
        ticks_per_s, origin_s = old.ticks_per_s / factor, old.origin_s * factor
        self.timebase = Timebase(
            ticks_per_s, old.resolution, origin_s, old.exact, old.from_start, old.is_trace
        )

    @property
    def bus(self) -> str:
        """The name without its bit index: `PORTB` for `PORTB[3]`."""
        return _BIT.sub("", self.name)

    @property
    def bit(self) -> int:
        return int(number[1]) if (number := _BIT.search(self.name)) else 0


class Batch(NamedTuple):
    """The next edges of a channel, as int64. The channel is now complete up to the tick `until`.

    Every channel is low before the capture, so an edge at tick 0 means that it starts high.
    """

    channel: Channel
    edges: Ticks
    until: int
    holes: Holes = ()


class Capture(ABC):
    channels: list[Channel]
    # True if all channels are read side by side in time order, so that stopping early saves work.
    is_interleaved = False
    # What else to try if the file has no LED data.
    advice = ""

    def __init__(self, source: Source, hints: Hints) -> None:
        self.source = source
        self.hints = hints

    def read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        """Batches from the start of the capture. Raises DamagedError after the last good one."""
        # For each channel: its last edge, and the tick up to which it is complete.
        reached: dict[Channel, tuple[int, int]] = {}
        for batch in self._read(channels):
            last, until = reached.get(batch.channel, (-1, 0))
            if len(edges := batch.edges):
                if edges[0] <= last or edges[0] < until or (edges[1:] <= edges[:-1]).any():
                    raise self._time_order_error()
                last = int(edges[-1])
            if batch.until < max(last, until):
                raise self._time_order_error()
            reached[batch.channel] = last, batch.until
            yield batch

    def scale_time(self) -> None:
        """Applies the user's time scale to each channel that does not have it yet."""
        for channel in self.channels if self.hints.time_scale else ():
            if not channel.is_scaled:
                channel.scale_time(self.hints.time_scale or 1)

    def expand_bus(self, name: str) -> None:
        """Adds the bits of the named bus to `channels`, if it was too wide to be listed."""
        return

    @abstractmethod
    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        """Produces the batches. `read` checks that their times increase."""

    def _time_order_error(self) -> DamagedError:
        return DamagedError(f"{self.source.name} has times that go backwards: save it again")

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

    def changes(self, levels: NDArray[Any]) -> Indices:
        """The indices at which the level differs from the one before."""
        if not len(levels):
            return np.empty(0, np.intp)
        changed = np.empty(len(levels), bool)
        changed[0] = bool(levels[0]) != self._level
        np.not_equal(levels[1:], levels[:-1], out=changed[1:])
        self._level = bool(levels[-1])
        return np.flatnonzero(changed)


class HoleTracker:
    """Finds where a channel's level is unknown after it has been driven."""

    def __init__(self) -> None:
        self.was_driven = False
        self._start: int | None = None

    def holes(
        self, ticks: Ticks, driven: NDArray[np.bool_], unknown: NDArray[np.bool_], until: int
    ) -> Holes:
        """The unknown spans in these values. One still open at `until` resumes in the next call."""
        if not self.was_driven:
            first = int(np.argmax(driven)) if driven.any() else len(driven)
            ticks, unknown, self.was_driven = ticks[first:], unknown[first:], first < len(driven)
        if self._start is None and not unknown.any():
            return ()
        bounds = ticks[np.flatnonzero(np.diff(unknown, prepend=self._start is not None))].tolist()
        bounds = bounds if self._start is None else [self._start, *bounds]
        self._start = until if len(bounds) % 2 else None
        pairs = zip(bounds[::2], [*bounds[1::2], until], strict=False)
        return [(start, end) for start, end in pairs if end > start]


def as_ticks(indices: Indices, first_tick: int = 0) -> Ticks:
    """The ticks of these samples, in a chunk whose first sample is at `first_tick`."""
    return np.add(indices, first_tick, dtype=np.int64)


def without_zero_widths(edges: Ticks) -> Ticks:
    """Drops pulses that take no time: only the last level at a tick counts."""
    if len(edges) < 2 or (edges[1:] != edges[:-1]).all():
        return edges
    ticks, counts = np.unique(edges, return_counts=True)
    return np.compress(counts % 2 == 1, ticks)


def in_batches(
    channel: Channel, edges: Ticks, end: int, holes: Holes = (), size: int = 65536
) -> Iterator[Batch]:
    """Splits a channel that is already in memory into batches."""
    for start in range(0, len(edges), size):
        part = edges[start : start + size]
        yield Batch(channel, part, int(part[-1]), holes)
        holes = ()
    yield Batch(channel, NO_EDGES, end, holes)
