"""Says which of a capture's channels are worth decoding, by the core's tests of a single pulse."""

import zlib
from enum import IntEnum

import numpy as np

from sk6812.bits import could_be_bit, is_square_wave

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel
from ..readers.base import NO_EDGES

_IDLE_NS = 40_000
_MIN_PULSES = 20
_MIN_SHARE = 0.6
# A 1 is high for at least this many times as long as a 0.
_LEAST_RATIO = 1.4


class Likeness(IntEnum):
    NONE = 0
    # A white frame at 50% duty is one too, so a square wave is the last resort.
    SQUARE_WAVE = 1
    RESTS_HIGH = 2
    LED_DATA = 3


class Profile:
    """What one channel has shown so far."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.edges = self.last_edge = 0
        self._checksum = 0
        # The shortest and the longest high of a bit.
        self._widths: list[float] = []
        self._pending = NO_EDGES
        self._pulses = self._bit_like = self._square = self._idle_highs = self._idle_lows = 0

    def add(self, batch: Batch) -> None:
        if not len(batch.edges):
            return
        self.edges += len(batch.edges) - int(batch.edges[0] == 0)
        self.last_edge = int(batch.edges[-1])
        edges = np.concatenate([self._pending, batch.edges])
        whole = (len(edges) - 1) // 2 * 2
        self._pending = edges[whole:]
        widths = np.diff(edges[: whole + 1])
        self._checksum = zlib.crc32(widths.tobytes(), self._checksum)
        timebase = self.channel.timebase
        highs, lows = widths[::2].astype(float), widths[1::2].astype(float)
        periods = highs + lows
        bit_like = could_be_bit(highs, periods, timebase)
        square = is_square_wave(highs, periods, timebase.resolution)
        self._pulses += len(highs)
        self._bit_like += int(bit_like.sum())
        if not self.has_two_widths and bit_like.any():
            seen = np.append(highs[bit_like], self._widths)
            self._widths = [float(seen.min()), float(seen.max())]
        self._square += int((bit_like & square).sum())
        self._idle_highs += int((highs > timebase.ticks(_IDLE_NS)).sum())
        self._idle_lows += int((lows > timebase.ticks(_IDLE_NS)).sum())

    @property
    def fingerprint(self) -> tuple[int, int]:
        """Equal for copies of a signal, even delayed ones."""
        return self.edges, self._checksum

    @property
    def has_two_widths(self) -> bool:
        return bool(self._widths) and self._widths[1] > _LEAST_RATIO * self._widths[0]

    @property
    def is_high(self) -> bool:
        return len(self._pending) == 1

    @property
    def likeness(self) -> Likeness:
        if self._bit_like < max(_MIN_PULSES, _MIN_SHARE * self._pulses):
            return Likeness.NONE
        if self._square >= 0.98 * self._bit_like:
            return Likeness.SQUARE_WAVE
        if self._idle_highs and not self._idle_lows and self.is_high:
            return Likeness.RESTS_HIGH
        return Likeness.LED_DATA

    @property
    def is_convincing(self) -> bool:
        return self.likeness > Likeness.SQUARE_WAVE


def best_candidates(profiles: list[Profile]) -> list[Profile]:
    """Those that look most like LED data. A bit of a bus counts only where no wire does."""

    def rank(profile: Profile) -> tuple[bool, bool, Likeness]:
        return profile.is_convincing, not profile.channel.in_bus, profile.likeness

    found = without_counters([profile for profile in profiles if profile.likeness])
    best = max(map(rank, found), default=None)
    return [profile for profile in found if rank(profile) == best]


def without_counters(profiles: list[Profile]) -> list[Profile]:
    """A bit of a driver's counter looks like black, so buses that carry colours go first."""
    in_buses = [profile for profile in profiles if profile.channel.in_bus]
    with_colours = {p.channel.bus for p in in_buses if p.is_convincing and p.has_two_widths}
    return [
        p
        for p in profiles
        if not (with_colours and p.channel.in_bus) or p.channel.bus in with_colours
    ]


def survey(capture: Capture, channels: list[Channel]) -> tuple[list[Profile], DamagedError | None]:
    """A profile of each channel, as far as the file is sound."""
    profiles = {channel.key: Profile(channel) for channel in distinct(channels)}
    damage = None
    try:
        for batch in capture.read([profile.channel for profile in profiles.values()]):
            profiles[batch.channel.key].add(batch)
    except DamagedError as error:
        damage = error
    return list(profiles.values()), damage


def distinct(channels: list[Channel]) -> list[Channel]:
    """Each signal once, under its first name."""
    first: dict[object, Channel] = {}
    for channel in channels:
        first.setdefault(channel.key, channel)
    return list(first.values())
