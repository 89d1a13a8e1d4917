"""Edges that a program has handed over, as a capture."""

from collections.abc import Callable, Iterator, Sequence
from typing import cast

from .base import Batch, Capture, Channel, Hints
from .source import Origin, Source


class InMemory(Capture):
    """`read` gives the batches of some of the channels. Their times are taken as they are."""

    def __init__(
        self,
        name: str,
        channels: list[Channel],
        read: Callable[[Sequence[Channel]], Iterator[Batch]],
    ) -> None:
        super().__init__(cast(Source, Origin(name)), Hints())
        self.channels, self._batches = channels, read
        for channel in channels:
            channel.is_scaled = True

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        return self._batches(channels)
