"""The terminal: consoles, one-line complaints, a progress bar, and Ctrl-C on live input."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from rich.console import Console

from ..support.units import printable

_PROGRESS_AFTER_S = 0.7
_PIPED_WIDTH = 200


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which here means that a check failed.
        raise BrokenPipeError


def output_console() -> Console:
    width = None if sys.stdout.isatty() or "COLUMNS" in os.environ else _PIPED_WIDTH
    return _Console(highlight=False, markup=False, emoji=False, width=width)


def complain(message: str) -> None:
    print(f"sk6812: {printable(message)}", file=sys.stderr)


@contextmanager
def progress_bar(label: str, wanted: bool) -> Iterator[Callable[[float], None]]:
    """Takes the share that is done. The bar shows on a terminal, once the work proves slow."""
    if not wanted or not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(printable(label), total=1)
    due = time.monotonic() + _PROGRESS_AFTER_S
    with ExitStack() as cleanup:

        def report(share: float) -> None:
            bar.update(task, completed=share)
            if not bar.live.is_started and time.monotonic() > due:
                cleanup.enter_context(bar)

        yield report


class LiveInput:
    """Reads a pipe, and turns the first Ctrl-C into the end of the input."""

    def __init__(self) -> None:
        self._stopped = self._waiting = False

    def read(self, descriptor: int, size: int) -> bytes:
        if self._stopped:
            return b""
        signal.signal(signal.SIGINT, self._stop)
        try:
            self._waiting = True
            return os.read(descriptor, size)
        except _StoppedError:
            return b""
        finally:
            self._waiting = False

    def _stop(self, number: int, frame: FrameType | None) -> None:
        self._stopped = True
        signal.signal(signal.SIGINT, signal.default_int_handler)
        # Anywhere but in the read, an exception would leave the decoder half-way through a step.
        if self._waiting:
            raise _StoppedError


class _StoppedError(Exception):
    pass
