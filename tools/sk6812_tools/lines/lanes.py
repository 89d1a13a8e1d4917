"""Several data lines of one capture, read in one pass."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from sk6812 import Options

from ..errors import DamagedError, InputError
from ..readers import Batch, Capture, Channel
from ..support.size_limits import MAX_LANES
from .line import BatchDecoder, Line
from .names import (
    MAX_UNDECIDED_EDGES,
    BusError,
    bits_of_bus,
    choose_one,
    find_named,
    survey_for_led_data,
)
from .speed import first_edges, slow_down
from .survey import Profile, distinct, strips

if TYPE_CHECKING:
    from sk6812 import Event

_FEW_CHANNELS = 32
# A line with fewer edges is a switch or a stray contact.
_BUSY_EDGES = 8
# A lane of a stream has shown what it is by then, and profiling the rest would only take time.
_PROFILED_EDGES = 1_000_000


class Lanes:
    """The named lines, or every line with LED data. `lines` is final once they have been read.

    `left_out` names an analyzer's other busy channels, and beside several lanes the still ones too,
    since one of them may be a dead lane. In a design, it names what looks like LED data further in.
    """

    def __init__(self, capture: Capture, names: Sequence[str] = ()) -> None:
        self._capture, self.are_named = capture, bool(names)
        self._all_channels = distinct(capture.channels)
        self._profiles: list[Profile] = []
        self.lines: dict[Channel, Line] = {}
        if names:
            self._set_lines(distinct([lane for name in names for lane in _named(capture, name)]))
        elif len(self._all_channels) == 1 and not capture.advice:
            self._set_lines(self._all_channels)
        elif not capture.source.is_live:
            self._choose(survey_for_led_data(capture, self._all_channels))
        self._slow_down_fast_benches()

    @property
    def left_out(self) -> list[str]:
        others = [profile for profile in self._profiles if profile.channel not in self.lines]
        if self._all_channels[0].timebase.exact:
            judged = {p.fingerprint for p in self._profiles if p.channel in self.lines}
            others = [p for p in others if p.is_convincing and not p.channel.in_bus]
            others = [p for p in others if p.fingerprint not in judged]
        elif len(self.lines) == 1 or len(self._all_channels) > _FEW_CHANNELS:
            others = [profile for profile in others if profile.edges >= _BUSY_EDGES]
        return [profile.channel.name for profile in others]

    def batches(self) -> Iterator[Batch]:
        """Reads from the start. Damage ends the reading and is recorded on every line."""
        try:
            for batch in (
                self._capture.read([*self.lines]) if self.lines else self._detect_while_reading()
            ):
                self.lines[batch.channel].end = batch.until
                yield batch
        except DamagedError as damage:
            for line in self.lines.values():
                line.note_damage(damage)

    def decode(self, options: Callable[[Line], Options]) -> Iterator[tuple[Line, list["Event"]]]:
        decoders: dict[Channel, BatchDecoder] = {}
        for batch in self.batches():
            line = self.lines[batch.channel]
            if line.channel not in decoders:
                decoders[line.channel] = BatchDecoder(line.timebase, options(line), skips=True)
            yield line, decoders[line.channel].feed(batch)
        for channel, line in self.lines.items():
            yield (
                line,
                (decoders.get(channel) or BatchDecoder(line.timebase, options(line))).finish(),
            )

    def leave_out(self, channels: list[Channel]) -> None:
        """Drops lines that have turned out to be no LED data."""
        self._set_lines([channel for channel in self.lines if channel not in channels])

    def others_with_led_data(self) -> list[str]:
        """Beside the lines that were named. It reads the capture once more."""
        others = [channel for channel in self._all_channels if channel not in self.lines]
        if not (self.are_named and others) or self._capture.source.is_live:
            return []
        with suppress(DamagedError):
            return [p.channel.name for p in strips(survey_for_led_data(self._capture, others))]
        return []

    def raise_damage(self) -> None:
        for line in self.lines.values():
            line.raise_damage()

    def _choose(self, profiles: list[Profile]) -> None:
        self._profiles = profiles
        self._set_lines(_choose_lanes(self._capture, profiles))

    def _slow_down_fast_benches(self) -> None:
        surveyed = {profile.channel: profile.first_edges for profile in self._profiles}
        for channel in self.lines if not self._capture.source.is_live else ():
            if channel.timebase.exact and channel not in surveyed:
                surveyed[channel], _ = first_edges(self._capture.read([channel]))
            if channel in surveyed:
                slow_down(channel, surveyed[channel])
        # A dark lane does not show its speed, but it has the same clock as the others.
        factor = next((channel.speed_up for channel in self.lines if channel.speed_up), None)
        for channel in self.lines:
            if factor and not channel.is_scaled:
                channel.scale_time(factor)
                channel.speed_up = factor

    def _set_lines(self, channels: list[Channel]) -> None:
        if len(channels) > MAX_LANES:
            raise InputError(
                f"{len(channels)} lines are more than the limit of {MAX_LANES}: "
                "name fewer with --channel"
            )
        source = self._capture.source
        self.lines = {c: self.lines.get(c) or Line(source, c, iter(())) for c in channels}

    def _detect_while_reading(self) -> Iterator[Batch]:
        """A stream is read once, so each channel is held back until it shows LED data."""
        profiles = {channel: Profile(channel) for channel in self._all_channels}
        held: defaultdict[Channel, list[Batch]] = defaultdict(list)
        damage = None
        try:
            for batch in self._capture.read(self._all_channels):
                channel, profile = batch.channel, profiles[batch.channel]
                if channel not in self.lines or profile.edges < _PROFILED_EDGES:
                    profile.add(batch)
                if held[channel] and not (len(held[channel][-1].edges) or held[channel][-1].holes):
                    held[channel].pop()
                held[channel].append(batch)
                if channel not in self.lines and profile.is_convincing:
                    self._set_lines([*self.lines, channel])
                if channel in self.lines:
                    yield from held.pop(channel)
                elif profile.edges > MAX_UNDECIDED_EDGES // len(profiles):
                    held[channel] = [_as_unknown_span(batch, profile)]
        except DamagedError as error:
            damage = error
        self._choose(list(profiles.values()))
        for channel in self.lines:
            yield from held[channel]
        if damage:
            raise damage


def _as_unknown_span(batch: Batch, profile: Profile) -> Batch:
    """Replaces a start that is too long to buffer with an unknown span and its final level."""
    rise = [profile.last_edge] if profile.is_high else []
    return Batch(batch.channel, np.array(rise, np.int64), batch.until, [(0, batch.until)])


def _named(capture: Capture, name: str) -> list[Channel]:
    """The channels that a name refers to. For a bus, that is every bit, lowest first."""
    try:
        return [find_named(capture, name)]
    except BusError:
        bits = {channel.bit for channel in bits_of_bus(capture, name)}
        return [find_named(capture, f"{name.strip()}[{bit}]") for bit in sorted(bits)]


def _choose_lanes(capture: Capture, profiles: list[Profile]) -> list[Channel]:
    """Picks the lanes. Identical signals count once if they are the only data, or simulated."""
    found = strips(profiles)
    if len({profile.fingerprint for profile in found}) < 2:
        return [choose_one(capture, profiles)]
    lanes: list[Profile] = []
    for profile in found:
        is_copy = profile.channel.timebase.exact and any(
            lane.fingerprint == profile.fingerprint and lane.channel.bus != profile.channel.bus
            for lane in lanes
        )
        if not is_copy:
            lanes.append(profile)
    buses = list(dict.fromkeys(lane.channel.bus for lane in lanes))
    return sorted((lane.channel for lane in lanes), key=lambda c: (buses.index(c.bus), c.bit))
