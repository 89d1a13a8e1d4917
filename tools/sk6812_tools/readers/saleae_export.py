"""Saleae Logic 2's binary export of a digital channel, versions 0 and 1."""

import struct
from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import DamagedError, InputError
from . import grid
from .base import Batch, Capture, Channel, Hints, in_batches, without_zero_widths
from .source import Source

MAGIC = b"<SALEAE>"

_FILE = struct.Struct("<8sii")
_COUNT = struct.Struct("<Q")
# Chunk headers by version: first level, begin time, end time, edge count. Version 1 adds the rate.
_CHUNK = {0: struct.Struct("<IddQ"), 1: struct.Struct("<IdddQ")}
_MAX_SECONDS = 1e10


class SaleaeExport(Capture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        self._data = source.as_file().read_bytes()
        self._damage: DamagedError | None = None
        self._stated_rate: float | None = None
        self._starts_high = False
        self._lost: list[tuple[float, float]] = []
        parts: list[grid.Seconds] = []
        try:
            parts.extend(self._parts())
        except struct.error:
            self._damage = self._damaged("is cut off")
        except DamagedError as damage:
            self._damage = damage
        if not parts:
            raise self._damage or self._damaged("holds no samples")
        if self._damage:
            parts.append(parts[-1][-1:])
        ticks, timebase = grid.to_ticks(
            np.concatenate(parts), hints.samplerate or self._stated_rate
        )
        self._edges = without_zero_widths(ticks[0 if self._starts_high else 1 : -1])
        self._end = int(ticks[-1])
        lost = np.rint((np.array(self._lost) - timebase.origin_s) * timebase.ticks_per_s).tolist()
        self._holes = [(int(start), int(end)) for start, end in lost if end - start > 1]
        self.channels = [Channel("D0", timebase, 0)]

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        yield from in_batches(self.channels[0], self._edges, self._end, self._holes)
        if self._damage:
            raise self._damage

    def _parts(self) -> Iterator[grid.Seconds]:
        """Yields the start time, the edge times, and the end time."""
        _, version, kind = _FILE.unpack_from(self._data)
        if kind != 0 or version not in _CHUNK:
            what = "an analog channel" if kind == 1 else f"of an unknown version ({version})"
            raise InputError(f"{self.source.name} is {what}: export it from Logic 2 as CSV")
        chunks = _COUNT.unpack_from(self._data, _FILE.size)[0] if version else 1
        offset = _FILE.size + (_COUNT.size if version else 0)
        level, end = False, -_MAX_SECONDS
        for number in range(chunks):
            first, *rate, begin, chunk_end, count = _CHUNK[version].unpack_from(self._data, offset)
            offset += _CHUNK[version].size
            if not end <= begin <= chunk_end <= _MAX_SECONDS:
                raise self._damaged("has impossible times in a header")
            if number == 0:
                self._starts_high = bool(first)
                self._stated_rate = rate[0] if rate and 1 <= rate[0] <= 1e12 else None
            else:
                self._lost.append((end, begin))
            if number == 0 or bool(first) != level:
                yield np.array([begin])
            stored = min(count, (len(self._data) - offset) // 8)
            times = np.frombuffer(self._data, "<f8", stored, offset)
            in_order = (times >= np.concatenate([[begin], times[:-1]])) & (times <= chunk_end)
            good = stored if in_order.all() else int(np.argmin(in_order))
            if good:
                yield times[:good]
            if good < count:
                raise self._damaged(f"is damaged or cut off after {good} of {count} edges")
            offset += 8 * count
            level, end = bool(first) != bool(count % 2), chunk_end
        if chunks:
            yield np.array([end])

    def _damaged(self, cause: str) -> DamagedError:
        return DamagedError(f"{self.source.name} {cause}: export it again")
