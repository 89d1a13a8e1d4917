"""The progress line that shows while a command reads, and Ctrl-C handling for live input."""

import os
import shutil
import signal
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from types import FrameType
from typing import Any, TextIO

from ..support.units import printable

_FIRST_AFTER_S, _REDRAW_S = 0.7, 0.2
_BAR_CELLS = 24


class StatusLine:
    """A terminal line that is cleared before any other output. Without a terminal, it is off."""

    def __init__(self, terminal: TextIO | None, label: str) -> None:
        self._terminal = terminal
        self._label = printable(label)
        self._due = time.monotonic() + _FIRST_AFTER_S
        self._drawn = 0
        self.is_mid_line = False

    def show(self, text: str, at_once: bool = False) -> None:
        if self._terminal and not self.is_mid_line and (at_once or time.monotonic() >= self._due):
            text = text[: shutil.get_terminal_size().columns - 1]
            self._draw(text.ljust(self._drawn))
            self._drawn, self._due = len(text), time.monotonic() + _REDRAW_S

    def progress(self, share: float) -> None:
        done = int(_BAR_CELLS * min(1, share))
        self.show(f"[{'#' * done:.<{_BAR_CELLS}}] {min(1, share):4.0%} {self._label}")

    def clear(self) -> None:
        if self._drawn:
            self._draw(" " * self._drawn)
            self._drawn = 0

    def _draw(self, text: str) -> None:
        assert self._terminal
        self._terminal.write(f"\r{text}\r")
        self._terminal.flush()


class _AfterStatus:
    """A stream that clears the status line before it writes."""

    def __init__(self, stream: TextIO, status: StatusLine) -> None:
        self._stream = stream
        self._status = status

    def write(self, text: str) -> int:
        self._status.clear()
        self._status.is_mid_line = not text.endswith("\n") if text else self._status.is_mid_line
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def status_line(label: str) -> Iterator[StatusLine]:
    """Draws nothing if the output is piped, since the next program may print to the terminal."""
    is_piped = True
    with suppress(OSError, ValueError):
        is_piped = not sys.stdout.isatty() and not stat.S_ISREG(
            os.fstat(sys.stdout.fileno()).st_mode
        )
    if is_piped or not sys.stderr.isatty():
        yield StatusLine(None, label)
        return
    status = StatusLine(sys.stderr, label)
    output: Any = _AfterStatus(sys.stdout, status) if sys.stdout.isatty() else sys.stdout
    errors: Any = _AfterStatus(sys.stderr, status)
    try:
        with redirect_stdout(output), redirect_stderr(errors):
            yield status
    finally:
        status.clear()


class LiveInput:
    """Reads a pipe, shows the byte count, and treats the first Ctrl-C as the end of the input."""

    def __init__(self, status: StatusLine) -> None:
        self._status = status
        self._stopped = self._waiting = False
        self._bytes = 0

    def read(self, descriptor: int, size: int) -> bytes:
        if self._stopped:
            return b""
        self._status.show(
            f"listening: {self._bytes / 1e6:,.1f} MB so far; Ctrl-C stops", not self._bytes
        )
        signal.signal(signal.SIGINT, self._stop)
        try:
            self._waiting = True
            chunk = os.read(descriptor, size)
        except _StoppedError:
            return b""
        finally:
            self._waiting = False
        self._bytes += len(chunk)
        return chunk

    def _stop(self, number: int, frame: FrameType | None) -> None:
        self._stopped = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # Anywhere but in the read, an exception would leave the decoder half-way through a step.
        if self._waiting:
            raise _StoppedError


class _StoppedError(Exception):
    pass
