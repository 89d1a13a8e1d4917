"""The data lines of one capture, read in one pass. A single line is a set of one lane."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from sk6812 import Options

from ..errors import DamagedError, InputError
from ..readers import Batch, Capture, Channel
from ..support.size_limits import MAX_LANES
from .choice import choose_lanes, strips, survey_for_lanes
from .line import Line
from .names import find_named, lanes_named
from .speed import peek_at_first_edges, slow_down
from .survey import Profile, distinct

_FEW_CHANNELS = 32
# A line with fewer edges is a switch or a stray contact.
_BUSY_EDGES = 8
# A stream's channel is held back until it shows LED data. A line that never rests shows that only
# after 1.6 million edges. Less is kept of a line that is known to carry another signal.
_MAX_HELD_EDGES, _MAX_HELD_FOREIGN_EDGES = 2_000_000, 250_000


class Lanes:
    """The named lines, or every line with LED data. `lines` is final once they have been read.

    With `only_one`, a name cannot be that of a bus, and several lines with LED data are refused.
    """

    def __init__(
        self, capture: Capture, options: Options, names: Sequence[str] = (), only_one: bool = False
    ) -> None:
        self._capture, self._options, self._only_one = capture, options, only_one
        self._are_named = bool(names)
        self._all_channels = distinct(capture.channels)
        self._profiles: list[Profile] = []
        self._reading: Iterator[Batch] | None = None
        self.lines: dict[Channel, Line] = {}
        if names and only_one:
            self._set_lines([find_named(capture, names[0])])
        elif names:
            self._set_lines(distinct([c for name in names for c in lanes_named(capture, name)]))
        elif len(self._all_channels) == 1 and not capture.advice:
            self._set_lines(self._all_channels)
        elif not capture.source.is_live:
            self._choose(survey_for_lanes(capture, self._all_channels, options))
        if not capture.source.is_live:
            self._slow_down_fast_benches()

    @property
    def left_out(self) -> list[str]:
        """An analyzer's other busy channels. In a design, what looks like LED data further in.

        Beside several lanes, the still channels are named too, since one may be a dead lane.
        """
        others = [profile for profile in self._profiles if profile.channel not in self.lines]
        if self._all_channels[0].timebase.exact:
            judged = {p.fingerprint for p in self._profiles if p.channel in self.lines}
            others = [p for p in others if p.is_led_data and not p.channel.in_bus]
            others = [p for p in others if p.fingerprint not in judged]
        elif len(self.lines) == 1 or len(self._all_channels) > _FEW_CHANNELS:
            others = [profile for profile in others if profile.edges >= _BUSY_EDGES]
        return [profile.channel.name for profile in others]

    def batches(self) -> Generator[Batch, None, None]:
        """Reads from the start. Damage ends the reading, and is recorded on every line."""
        reading, self._reading = self._reading, None
        if not reading:
            reading = self._capture.read([*self.lines]) if self.lines else self._read_stream()
        try:
            for batch in reading:
                line = self.lines[batch.channel]
                line.end, line.has_holes = batch.until, line.has_holes or bool(batch.holes)
                yield batch
        except DamagedError as damage:
            for line in self.lines.values():
                stopped = line.timebase.seconds(line.end)
                line.damage = DamagedError(f"{damage} (decoded up to {stopped:.6f} s)")

    def others_with_led_data(self) -> list[str]:
        """Beside the lines that were named. It reads the capture once more."""
        others = [channel for channel in self._all_channels if channel not in self.lines]
        if self._are_named and others and not self._capture.source.is_live:
            with suppress(DamagedError):
                found = strips(survey_for_lanes(self._capture, others, self._options))
                return [profile.channel.name for profile in found]
        return []

    def raise_damage(self) -> None:
        for line in self.lines.values():
            line.raise_damage()

    def _choose(self, profiles: list[Profile]) -> None:
        self._profiles = profiles
        self._set_lines(choose_lanes(self._capture, profiles, self._only_one))

    def _set_lines(self, channels: list[Channel]) -> None:
        if len(channels) > MAX_LANES:
            raise InputError(
                f"{len(channels)} lines are more than the limit of {MAX_LANES}: "
                "name fewer with --channel"
            )
        self.lines = {c: self.lines.get(c) or Line(self._capture.source, c) for c in channels}

    def _slow_down_fast_benches(self) -> None:
        simulated = [c for c in self.lines if c.timebase.exact and not c.is_scaled]
        if simulated and not self._profiles:
            edges, self._reading = peek_at_first_edges(self._capture, [*self.lines])
            for channel in simulated:
                slow_down(channel, edges[channel])
        # A dark lane does not show its speed, but it has the same clock as the others.
        factor = next((channel.speed_up for channel in self.lines if channel.speed_up), None)
        for channel in self.lines:
            if factor and not channel.is_scaled:
                channel.scale_time(factor)
                channel.speed_up = factor

    def _read_stream(self) -> Iterator[Batch]:
        """A stream can be read only once, so the lanes are chosen on the way."""
        profiles = {c: Profile(c, self._options, is_live=True) for c in self._all_channels}
        held: defaultdict[Channel, list[Batch]] = defaultdict(list)
        batches, damage = self._capture.read(self._all_channels), None
        try:
            for batch in batches:
                profiles[batch.channel].add(batch)
                _hold(held[batch.channel], batch, profiles[batch.channel])
                # Channels can be compared only once all have been read up to the same time.
                if batch.channel is not self._all_channels[-1]:
                    continue
                found = [channel for channel, profile in profiles.items() if profile.is_led_data]
                if found and self._only_one:
                    break
                self._set_lines(list(dict.fromkeys([*self.lines, *found])))
                for channel in self.lines:
                    yield from held.pop(channel, ())
        except DamagedError as error:
            damage = error
        if not self._only_one or not any(profile.is_led_data for profile in profiles.values()):
            for profile in profiles.values():
                profile.finish()
        self._choose(list(profiles.values()))
        for channel in self.lines:
            yield from held[channel]
        if damage:
            raise damage
        yield from (batch for batch in batches if batch.channel in self.lines)


def select_line(capture: Capture, options: Options, name: str | None) -> Line:
    """For the commands that read one line."""
    lanes = Lanes(capture, options, () if name is None else [name], only_one=True)
    batches = lanes.batches()
    # A caller that stops early would otherwise leave the reader's file open.
    capture.source.close_with(batches.close)
    # A stream's line is known only when its first batch comes.
    first = [] if lanes.lines else list(islice(batches, 1))
    [line] = lanes.lines.values()
    line.batches = chain(first, batches)
    if factor := line.channel.speed_up:
        capture.source.warn(
            f"{line.channel.name} runs about {factor:g} times too fast, so its times are "
            f"multiplied by that: say so with --time-scale {factor:g}"
        )
    return line


def _hold(held: list[Batch], batch: Batch, profile: Profile) -> None:
    """A start that is too long to keep is replaced with an unknown span and its final level."""
    if held and not (len(held[-1].edges) or held[-1].holes):
        held.pop()
    held.append(batch)
    is_foreign = profile.line and not profile.line.signal.is_worth_reading
    limit = _MAX_HELD_FOREIGN_EDGES if is_foreign else _MAX_HELD_EDGES
    if not profile.is_led_data and sum(len(each.edges) for each in held) > limit:
        rise = np.array([profile.last_edge] if profile.is_high else [], np.int64)
        held[:] = [Batch(batch.channel, rise, batch.until, [(0, batch.until)])]
