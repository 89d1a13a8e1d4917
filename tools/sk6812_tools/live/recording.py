"""A running sigrok-cli, whose samples are read as a capture."""

import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, Queue

from sk6812 import Timebase

from ..readers import Capture, Channel, Hints, Source
from ..readers.raw import RawSamples
from ..readers.source import CHUNK_BYTES
from .analyzer import Analyzer, last_words

# A device may drop samples just before it gives up, so the last ones wait until more have come.
_HELD_S = 0.25
# How much may pile up while the decoder is busy, and how long a device may send nothing.
_BUFFER_S, _SILENCE_S = 2, 4
_PIPE_BYTES = 1 << 20


class Recording:
    """`problem` says why it ended early, if it did. `seconds` counts what has been read."""

    def __init__(
        self, analyzer: Analyzer, process: "subprocess.Popen[bytes]", seconds: float | None
    ) -> None:
        self._analyzer, self._process = analyzer, process
        self._bytes_per_s = analyzer.rate * analyzer.unit_size
        self._due = round(seconds * analyzer.rate + 1) * analyzer.unit_size if seconds else None
        self._received = self._read = 0
        self._chunks: Queue[bytes] = Queue(int(_BUFFER_S * self._bytes_per_s / CHUNK_BYTES) + 1)
        self._held: deque[bytes] = deque()
        self._errors: deque[bytes] = deque(maxlen=2)
        self._is_stopped = self._has_ended = False
        self.problem: str | None = None
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        threading.Thread(target=self._collect, daemon=True).start()

    @property
    def seconds(self) -> float:
        return self._read / self._bytes_per_s

    def stop(self) -> None:
        """Ends it in good order. A signal handler may call this."""
        self._is_stopped = True
        self._process.kill()

    def read(self, descriptor: int, size: int) -> bytes:
        while not self._has_ended and self._held_s <= _HELD_S:
            self._receive()
        chunk = self._held.popleft() if self._held else b""
        self._read += len(chunk)
        return chunk

    @property
    def _held_s(self) -> float:
        return sum(map(len, list(self._held)[1:])) / self._bytes_per_s

    def _receive(self) -> None:
        chunk = b""
        # After a device has stopped, sigrok-cli may hang without a word.
        with suppress(Empty):
            chunk = self._chunks.get(timeout=_SILENCE_S + CHUNK_BYTES / self._bytes_per_s)
        chunk = chunk[: self._due and self._due - self._received]
        self._received += len(chunk)
        if chunk:
            self._held.append(chunk)
            if self._received != self._due:
                return
        self._has_ended = True
        self._process.kill()
        if not chunk and not self._is_stopped:
            self._held.clear()
            self._listener.join(1)
            said = last_words(b"".join(self._errors).decode(errors="replace"))
            when = f"after {self._received / self._bytes_per_s:.1f} s" + (
                f" ({said})" if said else ""
            )
            self.problem = (
                f"{self._analyzer.device} stopped sending {when}, which is not the strip's fault: "
                "give it a USB port of its own, or try a lower --samplerate, such as 12M"
            )

    def _collect(self) -> None:
        assert self._process.stdout
        with suppress(OSError, ValueError):
            while chunk := self._process.stdout.read(CHUNK_BYTES):
                self._chunks.put(chunk)
        self._chunks.put(b"")

    def _listen(self) -> None:
        assert self._process.stderr
        with suppress(OSError, ValueError):
            self._errors.extend(self._process.stderr)


@contextmanager
def recording(analyzer: Analyzer, seconds: float | None) -> Iterator[Recording]:
    # The collecting thread must get its turn before the pipe is full.
    sys.setswitchinterval(1e-3)
    with subprocess.Popen(
        # With --samples, some devices stop as soon as their own buffer would be full.
        [*analyzer.command, "--continuous"],
        # It stops at the end of its input, and would change the settings of a terminal.
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        pipesize=_PIPE_BYTES,
        # Ctrl-C must reach only us, or its end would look like a device that has stopped.
        start_new_session=True,
    ) as process:
        try:
            yield Recording(analyzer, process, seconds)
        finally:
            process.kill()


def as_capture(analyzer: Analyzer, running: Recording, cleanup: ExitStack) -> Capture:
    source = Source(None, cleanup, read_stream=running.read)
    source.name = analyzer.device
    capture, timebase = RawSamples(source, Hints(analyzer.rate)), Timebase(analyzer.rate)
    capture.channels = [Channel(name, timebase, bit) for name, bit in analyzer.bits.items()]
    capture.unit_size = analyzer.unit_size
    return capture
