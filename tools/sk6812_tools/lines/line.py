"""One data line of a capture, and its way through the decoder."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING

from sk6812 import Frame, Options, StripDecoder, Timebase
from sk6812.frames.led_data import SignalTally

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel, Hints, Source, open_capture
from ..readers.base import Ticks
from ..readers.source import Origin, Progress, StreamReader
from .arithmetic import NumpyArithmetic
from .names import find_led_data, find_named
from .speed import first_edges, slow_down
from .survey import has_run_of_bits

if TYPE_CHECKING:
    from sk6812 import Event

_SLICE_EDGES = 4096


class BatchDecoder:
    """Hands one channel's batches to the core.

    With `skips`, a line that has proved to be no LED data is decoded only where it may have some.
    """

    def __init__(self, timebase: Timebase, options: Options, skips: bool = False) -> None:
        self._timebase = timebase
        self._options = options
        self._core = StripDecoder(timebase, options, 0, NumpyArithmetic())
        self._signal = SignalTally(options.leds) if skips else None
        self._has_begun = False
        self.end = 0

    def feed(self, batch: Batch) -> list["Event"]:
        _, edges, self.end, holes = batch
        if not self._has_begun and (len(edges) or self.end):
            self._has_begun = True
            if len(edges) and edges[0] == 0:
                self._core = StripDecoder(self._timebase, self._options, 1, NumpyArithmetic())
                edges = edges[1:]
        for start, end in holes:
            self._core.mark_unknown(start, end)
        events: list[Event] = []
        while self._signal and len(edges) > _SLICE_EDGES:
            events += self._feed_slice(self._signal, edges[:_SLICE_EDGES])
            edges = edges[_SLICE_EDGES:]
        if self._signal:
            return events + self._feed_slice(self._signal, edges, self.end)
        return events + self._core.feed(edges, self.end)  # type: ignore[arg-type]

    def _feed_slice(self, signal: SignalTally, edges: Ticks, until: int = 0) -> list["Event"]:
        is_other = signal.is_other_signal and signal.pulses > _SLICE_EDGES / 2
        if is_other and not has_run_of_bits(edges, self._timebase):
            edges = edges[len(edges) // 2 * 2 :]
        events = self._core.feed(edges, until)  # type: ignore[arg-type]
        for event in events:
            if isinstance(event, Frame):
                signal.add(event)
        if signal.has_good_frame:
            self._signal = None
        return events

    def finish(self) -> list["Event"]:
        return self._core.finish(self.end)


@dataclass
class Line:
    """Its edges can be read once. Afterwards `end` is known, and `damage` if that ended them."""

    source: Origin
    channel: Channel
    batches: Iterator[Batch]
    end: int = field(default=0, init=False)
    has_holes: bool = field(default=False, init=False)
    damage: DamagedError | None = field(default=None, init=False)

    @property
    def timebase(self) -> Timebase:
        return self.channel.timebase

    def read(self) -> tuple[int, Iterator[tuple[list[int], int]]]:
        """The first level, then lists of edges, each with the tick up to which it is complete."""
        steps = ((batch.edges.tolist(), batch.until) for batch in self._sound_batches())
        for edges, until in steps:
            if edges or until:
                starts_high = int(edges[:1] == [0])
                return starts_high, chain([(edges[starts_high:], until)], steps)
        return 0, iter(())

    def decode(self, options: Options, skips: bool = False) -> Iterator["Event"]:
        decoder = BatchDecoder(self.timebase, options, skips)
        for batch in self._sound_batches():
            yield from decoder.feed(batch)
        yield from decoder.finish()

    def frames(self, options: Options) -> Iterator[Frame]:
        return (event for event in self.decode(options) if isinstance(event, Frame))

    def note_damage(self, damage: DamagedError) -> None:
        stopped = self.timebase.seconds(self.end)
        self.damage = DamagedError(f"{damage} (decoded up to {stopped:.6f} s)")

    def raise_damage(self) -> None:
        if self.damage:
            raise self.damage

    def _sound_batches(self) -> Iterator[Batch]:
        try:
            for batch in self.batches:
                self.end, self.has_holes = batch.until, self.has_holes or bool(batch.holes)
                yield batch
        except DamagedError as damage:
            self.note_damage(damage)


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
        channel, batches = find_led_data(capture)
    else:
        channel = find_named(capture, name)
        batches = capture.read([channel])
    if channel.timebase.exact and not capture.source.is_live:
        edges, batches = first_edges(batches)
        slow_down(channel, edges)
    if channel.speed_up:
        capture.source.warn(
            f"{channel.name} runs about {channel.speed_up:g} times too fast, so its times are "
            f"multiplied by that: say so with --time-scale {channel.speed_up:g}"
        )
    return Line(capture.source, channel, batches)
