"""DSView's .dsl files: a folder of bit-packed blocks for each probe."""

from collections.abc import Iterator, Sequence

import numpy as np

from sk6812 import Timebase

from ..errors import InputError
from ..support.units import rate_or_none
from .archive import Archive, numbered_settings, whole_number
from .base import Batch, Capture, Channel, Hints, LevelTracker, as_ticks
from .source import Source


class DsviewSession(Capture):
    def __init__(self, source: Source, hints: Hints, archive: Archive) -> None:
        super().__init__(source, hints)
        self._archive = archive
        header = archive.settings("header", "header")
        timebase = Timebase(self.samplerate(rate_or_none(header.get("samplerate", ""))))
        self._samples = whole_number(header, "total samples") or 0
        if not self._samples:
            raise archive.unreadable("its header gives no number of samples")
        self._blocks = whole_number(header, "total blocks") or 0
        self.channels = [
            Channel(name, timebase, f"L-{probe}/")
            for probe, name in numbered_settings(header, "probe")
            if archive.numbered(f"L-{probe}/")
        ]
        if not self.channels:
            raise InputError(f"{source.name} holds no logic samples: export it from DSView as CSV")

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        for channel in channels:
            tracker, position = LevelTracker(), 0
            blocks = self._archive.numbered(str(channel.key))
            for chunk in self._archive.chunks(blocks, first=0):
                levels = np.unpackbits(np.frombuffer(chunk, np.uint8), bitorder="little")
                levels = levels[: self._samples - position]
                edges = as_ticks(tracker.changes(levels), position)
                yield Batch(channel, edges, position + len(levels))
                position += len(levels)
            # When DSView saves only the part between two cursors, its header still gives the whole
            # capture's sample count. So too few samples are damage only if blocks are missing too.
            if len(blocks) < self._blocks and position < self._samples:
                raise self._archive.damaged(f"it holds {len(blocks)} of its {self._blocks} blocks")
