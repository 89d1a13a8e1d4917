"""A line's edges, for reading more than once in constant memory."""

import weakref
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile

import numpy as np

from ..readers.base import Ticks

_CHUNK_BYTES = 2**19
_IN_MEMORY_BYTES = 2**22


class EdgeStore:
    """Takes chunks of rising ticks, and moves them to a temporary file when they are many."""

    def __init__(self, chunks: Iterable[Ticks]) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.count = self.last_tick = 0
        for chunk in filter(len, chunks):
            self._file.write(np.asarray(chunk, np.int64).tobytes())
            self.count, self.last_tick = self.count + len(chunk), int(chunk[-1])
        self._bytes = self._file.tell()

    def chunks(self) -> Iterator[Ticks]:
        """None of the chunks is empty."""
        for start in range(0, self._bytes, _CHUNK_BYTES):
            self._file.seek(start)
            yield np.frombuffer(self._file.read(_CHUNK_BYTES), np.int64)

    def widths(self) -> Iterator[Ticks]:
        """The ticks from each edge's predecessor to it, in chunks. The first counts from tick 0."""
        before = 0
        for chunk in self.chunks():
            yield np.diff(chunk, prepend=before)
            before = int(chunk[-1])
