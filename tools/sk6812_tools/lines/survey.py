"""Runs a capture's channels through the core, until it has said which of them are LED data."""

import zlib
from contextlib import suppress

import numpy as np

from sk6812 import Options
from sk6812.frames import LineRecord

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel
from ..readers.base import NO_EDGES
from .line import BatchSession
from .speed import SAMPLE_EDGES, slow_down

# The core gets this many edges at a time, so that little is decoded after it has answered.
_SLICE_EDGES = 8192
# Enough for a frame of a thousand LEDs and its reset.
_QUICK_SURVEY_EDGES = 100_000
# A buffer or an inverter moves an edge by less than this.
_COPY_DELAY_NS = 250


class Profile:
    """What one channel has shown so far. The times of a stream are never rescaled."""

    def __init__(self, channel: Channel, options: Options, is_live: bool = False) -> None:
        self.channel = channel
        self.edges = self.last_edge = 0
        self.first_edges = NO_EDGES
        self.is_undriven = self.is_high = False
        self._options = options
        self._checksum = 0
        self._session: BatchSession | None = None
        # A simulation's first batches wait until they have shown the speed of its clock.
        self._may_be_sped_up = channel.timebase.exact and not is_live
        self._waiting: list[Batch] = []

    def add(self, batch: Batch) -> None:
        if len(batch.edges):
            self._count(batch)
        else:
            self.is_undriven = not self.edges and list(batch.holes) == [(0, batch.until)]
        if not self.is_settled:
            has_news = len(batch.edges) or batch.holes
            if self._waiting and not has_news:
                batch = self._waiting.pop()._replace(until=batch.until)
            self._waiting.append(batch)
            if self.edges >= (SAMPLE_EDGES if self._may_be_sped_up else 1):
                self._decode()

    def finish(self) -> None:
        if self.edges and not self.is_settled:
            self._decode().finish()

    @property
    def line(self) -> LineRecord | None:
        """The core's record. A channel without an edge has none."""
        return self._session.line if self._session else None

    @property
    def is_led_data(self) -> bool:
        return bool(self.line and self.line.signal.is_led_data)

    @property
    def highs_ns(self) -> list[float]:
        """The widths of its 0 and its 1, as far as they have been seen."""
        record = self.line and self.line.led_record
        return [high for high in record.timing[:2] if high] if record else []

    @property
    def is_settled(self) -> bool:
        """Whether more edges would tell nothing. A simulation also waits for both a 0 and a 1."""
        is_led_data = bool(self.line and self.line.signal.is_settled)
        return is_led_data and (len(self.highs_ns) == 2 or not self.channel.timebase.exact)

    @property
    def fingerprint(self) -> tuple[int, int]:
        """Equal for copies of a signal, even delayed ones."""
        return self.edges, self._checksum

    def is_inverse_of(self, other: "Profile") -> bool:
        """Whether the two are the input and the output of an inverter."""
        if (self.first_edges[0] == 0) == (other.first_edges[0] == 0):
            return False
        own, theirs = (p.first_edges[p.first_edges > 0] for p in (self, other))
        count = min(len(own), len(theirs))
        delay_ns = self.channel.timebase.ns(np.abs(own[:count] - theirs[:count]).max(initial=0))
        return abs(self.edges - other.edges) <= 1 and delay_ns <= _COPY_DELAY_NS

    def _count(self, batch: Batch) -> None:
        edges = batch.edges
        widths = np.diff(edges, prepend=self.last_edge) if len(self.first_edges) else np.diff(edges)
        self._checksum = zlib.crc32(widths.tobytes(), self._checksum)
        if len(self.first_edges) < SAMPLE_EDGES:
            self.first_edges = np.concatenate([self.first_edges, edges[:SAMPLE_EDGES]])[
                :SAMPLE_EDGES
            ]
        self.edges += len(edges) - int(edges[0] == 0)
        self.last_edge = int(edges[-1])
        self.is_high ^= len(edges) % 2 == 1

    def _decode(self) -> BatchSession:
        if not self._session:
            if self._may_be_sped_up:
                slow_down(self.channel, self.first_edges)
            self._session = BatchSession(self.channel.timebase, self._options)
        waiting, self._waiting = self._waiting, []
        for batch in waiting:
            while len(batch.edges) > _SLICE_EDGES and not self.is_settled:
                edges, later = batch.edges[:_SLICE_EDGES], batch.edges[_SLICE_EDGES:]
                self._session.add(batch._replace(edges=edges, until=int(edges[-1])))
                batch = batch._replace(edges=later, holes=())
            if not self.is_settled:
                self._session.add(batch)
        return self._session


def survey(
    capture: Capture, channels: list[Channel], options: Options
) -> tuple[list[Profile], DamagedError | None]:
    """A profile of each channel, as far as the file is sound."""
    profiles = {c.key: Profile(c, options, capture.source.is_live) for c in distinct(channels)}
    damage = None
    try:
        for batch in capture.read([profile.channel for profile in profiles.values()]):
            profiles[batch.channel.key].add(batch)
    except DamagedError as error:
        damage = error
    for profile in profiles.values():
        profile.finish()
    return list(profiles.values()), damage


def quick_survey(capture: Capture, channels: list[Channel], options: Options) -> list[Profile]:
    """If some channels show LED data early on, only the others are read to the end.

    It gives no profiles if that would not do.
    """
    if not capture.is_interleaved:
        return []
    profiles = {channel: Profile(channel, options) for channel in channels}
    with suppress(DamagedError):
        for batch in capture.read(channels):
            profiles[batch.channel].add(batch)
            if batch.channel is channels[-1] and any(
                profile.edges > _QUICK_SURVEY_EDGES for profile in profiles.values()
            ):
                break
        else:
            for profile in profiles.values():
                profile.finish()
            return list(profiles.values())
    settled = [profile for profile in profiles.values() if profile.is_settled]
    # Lines that start out identical may differ later.
    if not settled or (len(settled) > 1 and len({p.fingerprint for p in settled}) == 1):
        return []
    if rest := [channel for channel, profile in profiles.items() if not profile.is_settled]:
        profiles |= {profile.channel: profile for profile in survey(capture, rest, options)[0]}
    return list(profiles.values())


def distinct(channels: list[Channel]) -> list[Channel]:
    """Each signal once, under the first of its outermost names."""
    first: dict[object, Channel] = {}
    for channel in channels:
        if channel.depth < first.setdefault(channel.key, channel).depth:
            first[channel.key] = channel
    return list(first.values())
