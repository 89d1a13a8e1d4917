"""Turns bytes into text, however an editor or a spreadsheet saved it."""

import codecs
import io
import os
import re
from collections.abc import Iterable, Iterator

from ..errors import DamagedError, InputError
from .size_limits import MAX_LINE_CHARS

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("sk6812-windows", _as_windows_text)


def find_encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:64:2], head[1:64:2]
    if any(even) != any(odd) and odd:
        return "utf-16-le" if any(even) else "utf-16-be"
    return "utf-8"


def head_as_text(head: bytes) -> str | None:
    """The start of a file as text, or None if it is binary."""
    # Binary data is slow to decode, so a little of it is looked at first.
    if _CONTROL.search(next(decode([head[:2048]]), "")[:512]):
        return None
    return next(decode([head]), "")


def decode(chunks: Iterable[bytes]) -> Iterator[str]:
    """Text with plain newlines, in pieces of any length."""
    decoder = None
    for chunk in chunks:
        if decoder is None:
            codec = codecs.getincrementaldecoder(find_encoding(chunk))("sk6812-windows")
            decoder = io.IncrementalNewlineDecoder(codec, translate=True)
        yield decoder.decode(chunk).replace(_DOS_END_OF_FILE, "")
    if decoder is not None:
        yield decoder.decode(b"", final=True)


def whole_lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """Regroups text into blocks of whole lines. Only the last block may lack its newline."""
    rest = ""
    for piece in pieces:
        cut = piece.rfind("\n") + 1
        if cut:
            yield rest + piece[:cut]
            rest = ""
        rest += piece[cut:]
        if len(rest) > MAX_LINE_CHARS:
            raise DamagedError(
                f"{name} has a line of over {MAX_LINE_CHARS >> 20} MiB, the limit: save it again"
            )
    if rest:
        yield rest


def excerpt(line: str) -> str:
    line = line.strip()
    return repr(line if len(line) <= 40 else line[:40] + "...")


def read_lines(path: str | os.PathLike[str]) -> Iterator[str]:
    """The lines of a text file that a person may have edited."""
    try:
        with open(path, "rb") as file:
            for block in whole_lines(decode(iter(lambda: file.read(2**18), b"")), os.fspath(path)):
                yield from block.removesuffix("\n").split("\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from error
