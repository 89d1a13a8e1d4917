"""The core's work on every edge, in numpy. Rows are arrays, so that no edge becomes an object."""

from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np

from sk6812 import Alphabet, Arithmetic

from ..readers.base import Ticks

_SLOTS = 2**14
# Any odd number spreads a sender's few pulses over the slots.
_SPREAD = 181
# On fewer items, a call to numpy costs more than it saves.
_LEAST_FOR_NUMPY, _LEAST_BYTES_FOR_NUMPY = 2000, 100


class NumpyArithmetic(Arithmetic):
    """Remembers each pulse's letter in a hash table, and asks the alphabet only for the others."""

    max_batch_edges = 65536

    def __init__(self) -> None:
        self._restarts = 0
        self._highs = np.full(_SLOTS, -1, np.int64)
        self._lows = np.zeros(_SLOTS, np.int64)
        self._letters = np.zeros(_SLOTS, "<u2")

    def row(self, values: Iterable[int] = ()) -> Any:
        if not isinstance(values, np.ndarray):
            return array("q", values)
        row = array("q")
        row.frombytes(np.ascontiguousarray(values, np.int64).view(np.uint8).data)
        return row

    def widths(self, previous: int, edges: Any) -> Any:
        ticks, widths = _view(edges), edges[:]
        if len(ticks):
            np.subtract(ticks[1:], ticks[:-1], out=_view(widths)[1:])
            widths[0] -= previous
        return widths

    def every_other(self, row: Any, start: int) -> Any:
        if len(row) < _LEAST_FOR_NUMPY:
            return row[start::2]
        result = row[: len(range(start, len(row), 2))]
        _view(result)[:] = _view(row)[start::2]
        return result

    def has_any_up_to(self, limit: int, widths: Any) -> bool:
        return len(widths) > 0 and int(_view(widths).min()) <= limit

    def counts(self, text: str, letters: str) -> list[int]:
        if len(text) < _LEAST_FOR_NUMPY or not text.isascii():
            return super().counts(text, letters)
        codes = np.frombuffer(text.encode(), np.uint8)
        return [int(np.count_nonzero(codes == min(ord(letter), 128))) for letter in letters]

    def largest_change(self, old: bytes, new: bytes) -> int:
        if len(old) < _LEAST_BYTES_FOR_NUMPY:
            return super().largest_change(old, new)
        before, after = (np.frombuffer(values, np.uint8) for values in (old, new))
        return int(np.abs(np.subtract(after, before, dtype=np.int16)).max())

    def spell(self, alphabet: Alphabet, highs: Any, lows: Any) -> str:
        if alphabet.restarts != self._restarts:
            self._restarts = alphabet.restarts
            self._highs[:] = -1
        low = _view(lows)
        high = _view(highs)[: len(low)]
        slots = ((high * _SPREAD + low) & (_SLOTS - 1)).astype(np.intp, copy=False)
        letters = self._letters.take(slots)
        new = np.flatnonzero((self._highs.take(slots) != high) | (self._lows.take(slots) != low))
        if len(new):
            text = super().spell(alphabet, high[new].tolist(), low[new].tolist())
            letters[new] = np.frombuffer(text.encode("utf-16-le"), "<u2")
            # One pulse for each slot, so that its three entries belong together.
            new = new[np.unique(slots[new], return_index=True)[1]]
            slots = slots[new]
            self._highs[slots], self._lows[slots], self._letters[slots] = (
                high[new],
                low[new],
                letters[new],
            )
        return letters.tobytes().decode("utf-16-le")


def _view(row: Any) -> Ticks:
    return np.frombuffer(row, np.int64)
