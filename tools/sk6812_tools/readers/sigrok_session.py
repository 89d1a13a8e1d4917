"""sigrok's .sr files, of either version, with logic and analog channels."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from sk6812 import Timebase

from ..errors import DamagedError, InputError
from ..support.size_limits import MAX_ANALOG_SAMPLES
from ..support.units import rate_or_none
from . import analog
from .archive import Archive, numbered_settings, whole_number
from .base import Batch, Capture, Channel, Hints
from .samples import sample_batches
from .source import Source

_MAX_UNIT_SIZE = 1024
# The escape sequences of a GLib key file.
_ESCAPES = {"s": " ", "t": "\t", "n": "\n", "r": "\r", "\\": "\\"}


class SigrokSession(Capture):
    def __init__(self, source: Source, hints: Hints, archive: Archive) -> None:
        super().__init__(source, hints)
        self._archive = archive
        device = archive.settings("metadata", "device 1")
        rate = self.samplerate(rate_or_none(device.get("samplerate", "")))
        self._logic_name = device.get("capturefile", "logic-1")
        self._unit_size = whole_number(device, "unitsize") or 0
        probes = numbered_settings(device, "probe")
        if probes and not 0 < self._unit_size <= _MAX_UNIT_SIZE:
            raise archive.unreadable("its metadata gives no usable unitsize")
        timebase = Timebase(rate)
        self._bits = {
            Channel(_unescaped(name), timebase, number): number - 1
            for number, name in probes
            if 0 < number <= 8 * self._unit_size
        }
        self.channels = [*self._bits] + [
            Channel(_unescaped(name), analog.timebase(rate), f"analog-1-{number}-")
            for number, name in numbered_settings(device, "analog")
        ]
        self.is_interleaved = len(self.channels) == len(self._bits)

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        for channel in self.channels:
            # Frees the samples that an earlier pass has left.
            channel.trace = None
        bits = [(channel, self._bits[channel]) for channel in channels if channel in self._bits]
        if bits:
            members = self._archive.numbered(self._logic_name + "-")
            if not members and self._logic_name in self._archive.sizes:
                members = {1: self._logic_name}
            yield from sample_batches(self._chunks(members), self._unit_size, bits)
        for channel in channels:
            if channel not in self._bits:
                yield from self._read_analog(channel)

    def _chunks(self, members: dict[int, str]) -> Iterator[bytes]:
        if not members:
            raise self._archive.unreadable("it holds no samples")
        return self._archive.chunks(members, first=1)

    def _read_analog(self, channel: Channel) -> Iterator[Batch]:
        members = self._archive.numbered(str(channel.key))
        if sum(self._archive.sizes[name] for name in members.values()) > 4 * MAX_ANALOG_SAMPLES:
            raise InputError(
                f"{self.source.name}: {channel.name} has over {MAX_ANALOG_SAMPLES:,} analog "
                "samples, the limit: record a shorter capture"
            )
        data, damage = bytearray(), None
        try:
            for chunk in self._chunks(members):
                data += chunk
        except DamagedError as error:
            damage = error
        volts = np.frombuffer(data, "<f4", len(data) // 4)
        yield from analog.batches(channel, volts, self.hints.threshold_volts)
        if damage:
            raise damage


def _unescaped(value: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), value)
