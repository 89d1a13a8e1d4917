"""What VCD, FST and GHW share: named variables whose values change over time."""

import re
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from sk6812 import Timebase

from ..errors import DamagedError
from ..support.size_limits import MAX_LANES
from .base import (
    NO_EDGES,
    Batch,
    Capture,
    Channel,
    HoleTracker,
    LevelTracker,
    Ticks,
    without_zero_widths,
)

# Wider variables are memories, not pins.
MAX_BUS_BITS = 256
# Beyond this many bits in total, the widest buses are read only if --channel names them.
MAX_LISTED_BUS_BITS = 16384

_RANGE = re.compile(r"\[(-?\d{1,9}):(-?\d{1,9})\]$")
_IS_HIGH, _IS_DRIVEN, _IS_UNKNOWN = (
    np.isin(np.arange(256), list(levels)) for levels in (b"1hH", b"01lhLH", b"xuw-XUW")
)


@dataclass(frozen=True)
class Variable:
    """`name` may end in a range, as in `PORTB[7:0]`."""

    code: str
    name: str
    width: int

    @property
    def bare_name(self) -> str:
        return _RANGE.sub("", self.name)


@dataclass
class Changes:
    """For each variable's code: when it changes, and its values, `width` characters each."""

    values: dict[str, tuple[Ticks, bytes]]
    until: int


class Clock:
    """Converts a file's times to ticks: its time steps, or samples if an analyzer recorded it."""

    def __init__(self, steps_per_s: float, start: int, samplerate: float | None) -> None:
        self._start = start
        self._scale = None
        origin_s = start / steps_per_s
        if samplerate and samplerate < steps_per_s:
            self._scale = samplerate / steps_per_s
            self.timebase = Timebase(samplerate, origin_s=origin_s)
        else:
            self.timebase = Timebase(
                steps_per_s,
                origin_s=origin_s,
                exact=not samplerate,
                from_start=not samplerate and not start,
            )

    def ticks(self, times: Ticks) -> Ticks:
        steps = np.maximum(times - self._start, 0)
        return steps if self._scale is None else np.rint(steps * self._scale).astype(np.int64)


class VariableChannels:
    """A channel for each variable, or for each bit of a bus."""

    def __init__(self, variables: Iterable[Variable], clock: Clock) -> None:
        self._clock = clock
        self._places: dict[Channel, tuple[Variable, int]] = {}
        self.channels: list[Channel] = []
        variables = list(variables)
        buses = sorted((v for v in variables if 1 < v.width <= MAX_BUS_BITS), key=lambda v: v.width)
        totals = accumulate(bus.width for bus in buses)
        self.unlisted = {
            b: None for b, total in zip(buses, totals, strict=True) if total > MAX_LISTED_BUS_BITS
        }
        for variable in variables:
            if variable not in self.unlisted:
                self._add(variable)

    def expand_bus(self, name: str) -> None:
        bus = "." + re.sub(r"\[-?\d+\]$", "", name.strip()).casefold()
        named = [v for v in self.unlisted if f".{v.bare_name.casefold()}".endswith(bus)]
        for variable in named[: MAX_LISTED_BUS_BITS // MAX_BUS_BITS]:
            del self.unlisted[variable]
            self._add(variable)

    def _add(self, variable: Variable) -> None:
        for column, name in enumerate(_bit_names(variable)):
            key = (variable.code, column)
            self.channels.append(Channel(name, self._clock.timebase, key, variable.width > 1))
            self._places[self.channels[-1]] = variable, column

    def variables(self, channels: Sequence[Channel]) -> list[Variable]:
        """The variables that these channels belong to, one per code."""
        return list({self._places[c][0].code: self._places[c][0] for c in channels}.values())

    def batches(self, channels: Sequence[Channel], changes: Iterable[Changes]) -> Iterator[Batch]:
        finder, failure = self.edge_finder(channels), None
        try:
            for step in changes:
                yield from finder.add(step)
        except DamagedError as error:
            failure = error
        yield from finder.finish()
        if failure:
            raise failure

    def edge_finder(self, channels: Sequence[Channel]) -> "EdgeFinder":
        return EdgeFinder({channel: self._places[channel] for channel in channels}, self._clock)


class EdgeFinder:
    """Turns changes into batches. `places` maps a channel to its variable and bit column."""

    def __init__(self, places: Mapping[Channel, tuple[Variable, int]], clock: Clock) -> None:
        self._places = places
        self._clock = clock
        self._levels: Mapping[Channel, LevelTracker] = defaultdict(LevelTracker)
        self._holes: Mapping[Channel, HoleTracker] = defaultdict(HoleTracker)
        # A later value at the same tick can still undo an edge at the end of a batch.
        self._held = dict.fromkeys(places, NO_EDGES)
        self._until = 0
        self._undriven: set[Channel] = set()

    def add(self, step: Changes) -> Iterator[Batch]:
        self._until = until = int(self._clock.ticks(np.array([step.until], np.int64))[0])
        for channel, (variable, column) in self._places.items():
            # When surveying thousands of channels, skip the ones that did not change.
            if variable.code not in step.values and len(self._places) > MAX_LANES:
                continue
            times, text = step.values.get(variable.code, (NO_EDGES, b""))
            ticks = self._clock.ticks(times)
            values = np.frombuffer(text, np.uint8)[column :: variable.width]
            found = ticks[self._levels[channel].changes(_IS_HIGH[values])]
            edges = without_zero_widths(np.concatenate([self._held[channel], found]))
            holes = self._holes[channel].holes(
                ticks, _IS_DRIVEN[values], _IS_UNKNOWN[values], until
            )
            if len(values) and not self._holes[channel].was_driven:
                self._undriven.add(channel)
            cut = np.searchsorted(edges, until)
            self._held[channel] = edges[cut:]
            yield Batch(channel, edges[:cut], until, holes)

    def finish(self) -> Iterator[Batch]:
        """A line that was never driven is unknown throughout."""
        for channel, edges in self._held.items():
            is_undriven = channel in self._undriven and not self._holes[channel].was_driven
            yield Batch(channel, edges, self._until, [(0, self._until)] if is_undriven else ())


class VariableCapture(Capture):
    """A subclass calls `declare` and implements `_changes`."""

    def declare(self, variables: Iterable[Variable], clock: Clock) -> None:
        self._variables = VariableChannels(variables, clock)
        self.channels = self._variables.channels
        if unlisted := len(self._variables.unlisted):
            self.source.warn(
                f"{self.source.name} has too many bus bits to search them all: {unlisted} wide "
                "buses are read only if --channel names one"
            )

    def expand_bus(self, name: str) -> None:
        self._variables.expand_bus(name)
        self.scale_time()

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        return self._variables.batches(channels, self._changes(self._variables.variables(channels)))

    @abstractmethod
    def _changes(self, variables: list[Variable]) -> Iterator[Changes]:
        """The changes of these variables, from the start of the file."""


def _bit_names(variable: Variable) -> list[str]:
    """The channel name of each bit, in the order of the characters in a value."""
    if variable.width == 1:
        stated = _RANGE.search(variable.name)
        # `data[3:3]` is named `data[3]`, and `data[0:0]` just `data`.
        return [variable.bare_name + (f"[{stated[1]}]" if stated and stated[1] != "0" else "")]
    if not 1 < variable.width <= MAX_BUS_BITS:
        return []
    stated = _RANGE.search(variable.name)
    left, right = map(int, stated.groups()) if stated else (0, 0)
    if abs(left - right) + 1 != variable.width:
        left, right = variable.width - 1, 0
    step = 1 if right > left else -1
    return [f"{variable.bare_name}[{bit}]" for bit in range(left, right + step, step)]
