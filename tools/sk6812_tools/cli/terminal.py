"""Terminal output: consoles, one-line error messages, and closed pipes."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from pathlib import Path

from rich.console import Console

from ..support.files import replacing
from ..support.units import printable

_PIPED_WIDTH = 200


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Rich would exit with 1, which here means that a check failed.
        raise BrokenPipeError


def output_console(file: StringIO | None = None) -> Console:
    width = None if (file or sys.stdout).isatty() or "COLUMNS" in os.environ else _PIPED_WIDTH
    return _Console(file=file, highlight=False, markup=False, emoji=False, width=width)


@contextmanager
def verdict_console(output: Path | None) -> Iterator[Console]:
    """Prints, or writes to a file in UTF-8. A closed pipe does not change the exit status."""
    output = None if output and _is_standard_output(output) else output
    text = StringIO() if output else None
    try:
        yield output_console(text)
        sys.stdout.flush()
    except OSError as error:
        if not is_closed_pipe(error):
            raise
    if output and text and output.exists() and not output.is_file() and not output.is_dir():
        # A device or a named pipe cannot be replaced.
        output.write_text(text.getvalue(), "utf-8", "replace")
    elif output and text:
        with replacing(output) as file:
            file.write(text.getvalue().encode(errors="replace"))


def _is_standard_output(path: Path) -> bool:
    """Such as /dev/stdout, which may lead to a log that must be appended to, not replaced."""
    try:
        return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def complain(message: str) -> None:
    print(f"sk6812: {printable(message)}", file=sys.stderr)


def is_closed_pipe(error: OSError) -> bool:
    is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_windows_pipe
