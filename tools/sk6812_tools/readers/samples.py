"""Edges from packed logic samples, one bit per channel."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .base import Batch, Channel, Indices, LevelTracker, as_ticks


def sample_batches(
    chunks: Iterable[bytes], unit_size: int, bits: Sequence[tuple[Channel, int]]
) -> Iterator[Batch]:
    """`bits` gives each wanted channel's bit position in a little-endian sample."""
    trackers = [LevelTracker() for _ in bits]
    masks: dict[int, int] = defaultdict(int)
    for _, bit in bits:
        masks[bit // 8] |= 1 << bit % 8
    position, rest = 0, b""
    for chunk in chunks:
        data = rest + chunk
        count = len(data) // unit_size
        rest = data[count * unit_size :]
        units = np.frombuffer(data, np.uint8, count * unit_size).reshape(count, unit_size)
        # Find each byte's changes once, so that its channels need not scan every sample.
        changes = {byte: _changes(units[:, byte] & np.uint8(mask)) for byte, mask in masks.items()}
        for (channel, bit), tracker in zip(bits, trackers, strict=True):
            places, values = changes[bit // 8]
            edges = places.take(tracker.changes(values & (1 << bit % 8)))
            yield Batch(channel, as_ticks(edges, position), position + count)
        position += count


def _changes(samples: NDArray[np.uint8]) -> tuple[Indices, NDArray[np.uint8]]:
    """The indices and values of the first sample and of every sample that changes."""
    changed = np.empty(len(samples), bool)
    changed[:1] = True
    np.not_equal(samples[1:], samples[:-1], out=changed[1:])
    places = np.flatnonzero(changed)
    return places, samples.take(places)
