"""One data line of a capture, and its way through the core."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from sk6812 import Options, StripDecoder, Timebase
from sk6812.session import Session, Wait

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel, Hints, Source, open_capture
from ..readers.source import Origin, Progress, StreamReader
from .arithmetic import NumpyArithmetic

if TYPE_CHECKING:
    from sk6812.session import SessionEvent


class BatchSession(Session):
    """A session that takes a reader's batches."""

    def __init__(
        self,
        timebase: Timebase,
        options: Options,
        wait: Wait | None = None,
        settings: Mapping[str, str] | None = None,
    ) -> None:
        self._arithmetic = NumpyArithmetic()
        super().__init__(timebase, options, 0, wait, settings, self._arithmetic)

    def add(self, batch: Batch) -> list["SessionEvent"]:
        edges, line = batch.edges, self.line
        if len(edges) and edges[0] == 0:
            # This is how a reader says that the line starts high.
            self.decoder = StripDecoder(line.timebase, line.options, 1, self._arithmetic)
            edges = edges[1:]
        for start, end in batch.holes:
            self.decoder.mark_unknown(start, end)
        return self.feed(edges, batch.until)  # type: ignore[arg-type]


@dataclass
class Line:
    """Once it has been read, `end` is known, and `damage` if that ended it.

    `batches` is set only on a line that was chosen alone. It can be read once.
    """

    source: Origin
    channel: Channel
    batches: Iterator[Batch] = field(default_factory=lambda: iter(()))
    end: int = 0
    has_holes: bool = False
    damage: DamagedError | None = None

    @property
    def timebase(self) -> Timebase:
        return self.channel.timebase

    def read(self) -> tuple[int, Iterator[tuple[list[int], int]]]:
        """The first level, then lists of edges, each with the tick up to which it is complete."""
        steps = ((batch.edges.tolist(), batch.until) for batch in self.batches)
        for edges, until in steps:
            if edges or until:
                starts_high = int(edges[:1] == [0])
                return starts_high, chain([(edges[starts_high:], until)], steps)
        return 0, iter(())

    def events(self, session: BatchSession) -> Iterator["SessionEvent"]:
        for batch in self.batches:
            yield from session.add(batch)
        yield from session.finish()

    def raise_damage(self) -> None:
        if self.damage:
            raise self.damage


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
