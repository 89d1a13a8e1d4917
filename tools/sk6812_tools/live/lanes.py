"""The lines of a recording, with the latest frame of each and the frames that are worth saving."""

from collections.abc import Generator, Sequence

from sk6812 import Frame, Options
from sk6812.session import SettledFrame

from ..checks.new_faults import NewFault
from ..lines.lanes import Lanes
from ..lines.waveform import Waveform
from ..readers import Batch, Capture, Channel
from .excerpt import Excerpt

# It takes three bad frames to show that a fault is always at the same place.
_SAVED_FRAMES = 3


class WatchedLanes(Lanes):
    def __init__(self, capture: Capture, options: Options, names: Sequence[str]) -> None:
        super().__init__(capture, options, names)
        self.latest: dict[Channel, Frame] = {}
        self._excerpts = {channel: Excerpt(channel) for channel in capture.channels}

    def batches(self) -> Generator[Batch, None, None]:
        for batch in super().batches():
            self._excerpts[batch.channel].add_edges(batch.edges)
            yield batch

    def add_news(
        self, channel: Channel, faults: list[NewFault], frames: list[SettledFrame]
    ) -> None:
        for fault in faults:
            if fault.count_so_far <= _SAVED_FRAMES:
                self._excerpts[channel].keep(fault.frames)
        for frame, _, _ in frames:
            self._excerpts[channel].add_frame(frame)
            if frame.leds:
                self.latest[channel] = frame

    def excerpts(self) -> list[tuple[Waveform, int]]:
        """Of the lines with a fault, or else of all. Each comes with its number of frames."""
        own = [(self._excerpts[channel], line.end) for channel, line in self.lines.items()]
        chosen = [(excerpt, end) for excerpt, end in own if excerpt.has_fault] or own
        finished = [(excerpt.finish(end), excerpt.frames) for excerpt, end in chosen]
        return [(waveform, frames) for waveform, frames in finished if frames]
