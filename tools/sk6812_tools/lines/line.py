"""One data line of a capture, and its way through the decoder."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from sk6812 import Frame, Options, StripDecoder, Timebase

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel, Hints, Source, open_capture
from ..readers.base import Ticks
from ..readers.source import Progress, StreamReader
from .selection import find_led_data, find_named

if TYPE_CHECKING:
    from sk6812 import Event

# As Python's integers, edges take five times the room, and would leave the processor's cache.
_MAX_BATCH_EDGES = 16384


@dataclass
class Line:
    """Its edges can be read once. Afterwards `end` is known, and `damage` if that ended them."""

    source: Source
    channel: Channel
    batches: Iterator[Batch]
    end: int = field(default=0, init=False)
    damage: DamagedError | None = field(default=None, init=False)

    @property
    def timebase(self) -> Timebase:
        return self.channel.timebase

    def read(self) -> tuple[int, Iterator[tuple[list[int], int]]]:
        """The first level, then lists of edges, each with the tick up to which it is complete."""
        first_level, parts = self._read_arrays()
        return first_level, ((edges.tolist(), until) for edges, until in parts)

    def decode(self, options: Options) -> Iterator["Event"]:
        first_level, parts = self._read_arrays()
        decoder = StripDecoder(self.timebase, options, first_level)
        for edges, until in parts:
            yield from decoder.feed(edges.tolist(), until, (edges[1:] - edges[:-1]).tolist())
        yield from decoder.finish(self.end)

    def frames(self, options: Options) -> Iterator[Frame]:
        return (event for event in self.decode(options) if isinstance(event, Frame))

    def raise_damage(self) -> None:
        if self.damage:
            raise self.damage

    def _read_arrays(self) -> tuple[int, Iterator[tuple[Ticks, int]]]:
        parts = self._parts()
        for edges, until in parts:
            if len(edges) or until:
                starts_high = int(len(edges) > 0 and edges[0] == 0)
                return starts_high, chain([(edges[starts_high:], until)], parts)
        return 0, iter(())

    def _parts(self) -> Iterator[tuple[Ticks, int]]:
        try:
            for _, edges, until in self.batches:
                while len(edges) > _MAX_BATCH_EDGES:
                    part, edges = edges[:_MAX_BATCH_EDGES], edges[_MAX_BATCH_EDGES:]
                    yield part, int(part[-1])
                self.end = until
                yield edges, until
        except DamagedError as damage:
            stopped = self.timebase.seconds(self.end)
            self.damage = DamagedError(f"{damage} (decoded up to {stopped:.6f} s)")


@contextmanager
def opened(
    path: str | os.PathLike[str],
    hints: Hints,
    progress: Progress = lambda share: None,
    read_stream: StreamReader = os.read,
    rereads: bool = False,
) -> Iterator[Capture]:
    with ExitStack() as cleanup:
        source = Source(path, cleanup, progress, read_stream)
        if rereads and source.is_live:
            source.as_file()
        yield open_capture(source, hints)


def select_line(capture: Capture, name: str | None) -> Line:
    if name is None:
        return Line(capture.source, *find_led_data(capture))
    channel = find_named(capture, name)
    return Line(capture.source, channel, capture.read([channel]))
