"""What VCD, FST and GHW share: named variables whose values change over time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sk6812 import Timebase

from ..errors import DamagedError
from .base import NO_EDGES, Batch, Channel, LevelTracker, Ticks, without_instants

# Wider variables are memories, not pins.
MAX_BUS_BITS = 256

_RANGE = re.compile(r"\[(-?\d{1,9}):(-?\d{1,9})\]$")
_IS_HIGH = np.zeros(256, bool)
_IS_HIGH[list(b"1hH")] = True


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
    """By code, the times of a variable's changes and its values, `width` characters each."""

    values: dict[str, tuple[Ticks, bytes]]
    until: int


class Clock:
    """Turns a file's times into ticks: time steps, or the samples of the analyzer behind it."""

    def __init__(self, steps_per_s: float, start: int, samplerate: float | None) -> None:
        self._start = start
        self._scale = None
        origin_s = start / steps_per_s
        if samplerate and samplerate < steps_per_s:
            self._scale = samplerate / steps_per_s
            self.timebase = Timebase(samplerate, origin_s=origin_s)
        else:
            self.timebase = Timebase(steps_per_s, origin_s=origin_s, exact=not samplerate)

    def ticks(self, times: Ticks) -> Ticks:
        steps = np.maximum(times - self._start, 0)
        return steps if self._scale is None else np.rint(steps * self._scale).astype(np.int64)


class WaveChannels:
    """A channel for each variable, or for each bit of a bus."""

    def __init__(self, variables: Iterable[Variable], clock: Clock) -> None:
        self._clock = clock
        self._places: dict[Channel, tuple[Variable, int]] = {}
        for variable in variables:
            for column, name in enumerate(_bit_names(variable)):
                key = (variable.code, column)
                channel = Channel(name, clock.timebase, key, in_bus=variable.width > 1)
                self._places[channel] = variable, column
        self.channels = list(self._places)

    def variables(self, channels: Sequence[Channel]) -> list[Variable]:
        """One for each code that the channels need."""
        return list({self._places[c][0].code: self._places[c][0] for c in channels}.values())

    def batches(self, channels: Sequence[Channel], changes: Iterable[Changes]) -> Iterator[Batch]:
        trackers: Mapping[Channel, LevelTracker] = defaultdict(LevelTracker)
        # A later value at the same tick can still undo an edge at the end of a batch.
        held = dict.fromkeys(channels, NO_EDGES)
        until = 0
        failure = None
        try:
            for step in changes:
                until = int(self._clock.ticks(np.array([step.until]))[0])
                for channel in channels:
                    variable, column = self._places[channel]
                    edges = held[channel]
                    if variable.code in step.values:
                        times, text = step.values[variable.code]
                        levels = _IS_HIGH[np.frombuffer(text, np.uint8)[column :: variable.width]]
                        found = self._clock.ticks(times[trackers[channel].changes(levels)])
                        edges = without_instants(np.concatenate([edges, found]))
                    cut = np.searchsorted(edges, until) if len(edges) else 0
                    held[channel] = edges[cut:]
                    yield Batch(channel, edges[:cut], until)
        except DamagedError as error:
            failure = error
        for channel, edges in held.items():
            yield Batch(channel, edges, until)
        if failure:
            raise failure


def _bit_names(variable: Variable) -> list[str]:
    """From the first character of a value to its last."""
    if variable.width == 1:
        return [variable.bare_name]
    if not 1 < variable.width <= MAX_BUS_BITS:
        return []
    stated = _RANGE.search(variable.name)
    left, right = map(int, stated.groups()) if stated else (0, 0)
    if abs(left - right) + 1 != variable.width:
        left, right = variable.width - 1, 0
    step = 1 if right > left else -1
    return [f"{variable.bare_name}[{bit}]" for bit in range(left, right + step, step)]
