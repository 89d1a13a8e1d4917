"""A byte a sample and nothing else, as `sigrok-cli -O binary` writes."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from sk6812 import Timebase

from .base import Batch, Capture, Channel, Hints
from .samples import sample_batches
from .source import Source

# sigrok-cli puts this before the samples when it reads some file formats.
STATED_RATE = re.compile(rb"META samplerate: (\d{1,15})\r?\n(?![$;#a-zA-Z]\D{4})")


class RawSamples(Capture):
    reads_in_step = True

    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        stated = STATED_RATE.match(source.head)
        self._skip = stated.end() if stated else 0
        timebase = Timebase(self.samplerate(int(stated[1]) if stated else None))
        self.channels = [Channel(f"D{bit}", timebase, bit) for bit in range(8)]

    def read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        chunks = self.source.chunks()
        samples = chain([next(chunks)[self._skip :]], chunks)
        bits = [(channel, self.channels.index(channel)) for channel in channels]
        return sample_batches(samples, 1, bits)
