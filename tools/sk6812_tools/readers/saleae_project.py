"""Saleae Logic 2's .sal projects: the digital channels, in format versions 1 to 3.

`digital-N.bin` has a header, then chunks of run lengths that alternate in level. Saleae calls the
format private. Its version 3 was first described by nemanjan00/sigrok2sal.
"""

import json
import re
import struct
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sk6812 import Timebase

from ..errors import DamagedError, InputError
from ..support.size_limits import MAX_HEADER_CHARS, MAX_TICK
from .archive import Archive
from .base import Batch, Capture, Channel, Hints, Ticks, in_batches
from .saleae_export import MAGIC
from .source import CHUNK_BYTES, Source

_VERSIONS, _DIGITAL = (1, 2, 3), 100
_MEMBER = re.compile(r"digital-(\d{1,4})\.bin")
# A run's length minus 1, high bits first: 6 bits in the first byte, 7 in each later one.
_RUN = re.compile(rb"[\x00-\x3f]|[\x40-\x7f][\x80-\xff]{0,7}[\x00-\x7f]")
_MAX_CHUNK_BYTES = 64 * 2**20
_INDEX_ENTRY = struct.Struct("<QQI")


class _Header(NamedTuple):
    """`first` and `last` are the samples that the user kept."""

    version: int
    rate: float
    first: int
    last: int
    chunks: int


class _Bytes:
    """Reads a member piece by piece. Raises EOFError past its end."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._buffer = bytearray()

    def take(self, count: int) -> bytes:
        while len(self._buffer) < count <= _MAX_CHUNK_BYTES and (chunk := next(self._chunks, b"")):
            self._buffer += chunk
        if len(self._buffer) < count:
            raise EOFError
        taken = bytes(self._buffer[:count])
        del self._buffer[:count]
        return taken

    def unpack(self, fields: str) -> tuple[Any, ...]:
        return struct.unpack("<" + fields, self.take(struct.calcsize("<" + fields)))


class SaleaeProject(Capture):
    def __init__(self, source: Source, hints: Hints, archive: Archive) -> None:
        super().__init__(source, hints)
        self._archive = archive
        members = sorted(
            (int(m[1]), m[0]) for name in archive.sizes if (m := _MEMBER.fullmatch(name))
        )
        if not members:
            raise self._refusal("has no digital channel")
        names = _channel_names(archive.text("meta.json", MAX_HEADER_CHARS))
        self.channels = []
        # For each channel, the sample number of its tick 0.
        self._origins: dict[Channel, int] = {}
        for number, member in members:
            try:
                data, header = self._open(member)
                start = max(header.first, data.unpack("Q")[0] if header.chunks else 0)
            except EOFError:
                raise archive.unreadable(f"its {member} is cut off") from None
            rate = hints.samplerate or header.rate
            timebase = Timebase(rate, origin_s=start / rate)
            self.channels.append(Channel(names.get(number, f"Channel {number}"), timebase, member))
            self._origins[self.channels[-1]] = start

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        for channel in channels:
            try:
                yield from self._read_channel(channel)
            except EOFError:
                raise self._damaged(channel) from None

    def _read_channel(self, channel: Channel) -> Iterator[Batch]:
        data, header = self._open(str(channel.key))
        origin = self._origins[channel]
        level, reached = 0, origin
        for _ in range(header.chunks):
            start, end, first_level, runs = _chunk(data, header.version)
            if not (start <= end <= MAX_TICK // 2 and (start >= reached or reached == origin)):
                raise self._damaged(channel)
            stop = min(end, header.last + 1)
            if stop <= max(start, origin):
                continue
            # Where each run starts. Runs before the origin matter only for the starting level.
            starts = self._run_starts(channel, runs, end - start) + start
            skipped = max(0, int(np.searchsorted(starts, origin, "right")) - 1)
            starts, first_level = starts[skipped:].clip(min=origin), first_level ^ skipped % 2
            edges = starts[starts < stop] - origin
            if first_level == level:
                # The first run only continues the previous level.
                edges = edges[1:]
            holes = [(reached - origin, start - origin)] if start > reached else []
            yield from in_batches(channel, edges, stop - origin, holes, CHUNK_BYTES)
            level, reached = level ^ len(edges) % 2, stop

    def _run_starts(self, channel: Channel, runs: bytes, length: int) -> Ticks:
        codes = _RUN.findall(runs)
        lengths = list(map(_run_length, codes))
        if sum(lengths) != length or sum(map(len, codes)) != len(runs):
            raise self._damaged(channel)
        return np.cumsum([0, *lengths[:-1]], dtype=np.int64)

    def _open(self, member: str) -> tuple[_Bytes, _Header]:
        data = _Bytes(self._archive.chunks({0: member}, 0))
        magic, version, kind = data.unpack("8sII")
        if magic != MAGIC or version not in _VERSIONS or kind != _DIGITAL:
            raise self._refusal(f"is a Saleae project of an unknown version ({version})")
        flag, rate = data.unpack("Bd16x")
        if flag != 1 or not 1 <= rate <= 1e12:
            raise self._refusal("is a Saleae project of an unknown kind")
        first, last = (data.unpack("q")[0] if data.take(1) == b"\1" else at for at in (0, MAX_TICK))
        return data, _Header(version, rate, max(0, first), last, data.unpack("Q")[0])

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.source.name} {cause}: export it from Logic as CSV or binary")

    def _damaged(self, channel: Channel) -> DamagedError:
        return self._archive.damaged(f"its samples in {channel.key} are damaged")


def _chunk(data: _Bytes, version: int) -> tuple[int, int, int, bytes]:
    """The first sample, the one after the last, the first level, and the runs."""
    if version > 1:
        start, end, level, size = data.unpack("QQBxQ")
        return start, end, int(bool(level)), data.take(size)
    start, end, size = data.unpack("QQ24xQ")
    runs = data.take(size)
    index = data.take(_INDEX_ENTRY.size * data.unpack("Q")[0])
    return start, end, int(bool(index and _INDEX_ENTRY.unpack_from(index)[2])), runs


@lru_cache(maxsize=4096)
def _run_length(code: bytes) -> int:
    length = code[0] & 0x3F
    for byte in code[1:]:
        length = length << 7 | byte & 0x7F
    return length + 1


def _channel_names(meta: str) -> dict[int, str]:
    """Names are a convenience, so a project without them still opens."""
    try:
        return {
            row["channel"]["deviceChannel"]: str(row["name"])
            for row in json.loads(meta)["data"]["rowsSettings"]
            if row.get("channel", {}).get("type") == "Digital"
        }
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}
