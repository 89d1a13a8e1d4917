"""Edges from packed logic samples, a bit a channel."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .base import Batch, Channel, LevelTracker


def sample_batches(
    chunks: Iterable[bytes], unit_size: int, bits: Sequence[tuple[Channel, int]]
) -> Iterator[Batch]:
    """`bits` gives each wanted channel's place in the little-endian unit."""
    trackers = [LevelTracker() for _ in bits]
    position, rest = 0, b""
    for chunk in chunks:
        data = rest + chunk
        count = len(data) // unit_size
        rest = data[count * unit_size :]
        units = np.frombuffer(data, np.uint8, count * unit_size).reshape(count, unit_size)
        for (channel, bit), tracker in zip(bits, trackers, strict=True):
            edges = tracker.changes(units[:, bit // 8] & (1 << bit % 8))
            yield Batch(channel, edges + position, position + count)
        position += count
