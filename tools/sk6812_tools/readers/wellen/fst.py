"""What pywellen leaves out of an FST file: its start and end, and the range of each bus."""

import gzip
import io
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ...support.size_limits import MAX_HEADER_CHARS

_HEADER = b"\0" + struct.pack(">Q", 329)
_WRAPPER, _WRAPPER_BYTES = 254, 17
_TIMES = struct.Struct(">9xQQ")
_BLOCK = struct.Struct(">BQ")
_GZIP_NAMES, _LZ4_NAMES, _TWICE_LZ4_NAMES = 4, 6, 7
_NUMBER = rb"[\x80-\xff]{0,9}[\x00-\x7f]"
_ENTRY = re.compile(
    rb"\xfe.[^\0]*\0[^\0]*\0|[\xfd\xff]|\xfc..[^\0]*\0" + _NUMBER
    + rb"|[^\xfc-\xff].(?P<name>[^\0]*)\0" + _NUMBER + rb"(?P<alias>" + _NUMBER + rb")",
    re.DOTALL,
)  # fmt: skip
_RANGED_NAME = re.compile(r"(.*?) ?(\[-?\d{1,9}:-?\d{1,9}\])")


def times(head: bytes) -> tuple[int, int] | None:
    """The start and end time of an FST file, or None for another kind of file."""
    if head[0] == _WRAPPER:
        try:
            head = zlib.decompressobj(wbits=31).decompress(head[_WRAPPER_BYTES:], 64)
        except zlib.error:
            return None
    is_fst = head.startswith(_HEADER) and len(head) >= _TIMES.size
    return _TIMES.unpack_from(head) if is_fst else None


def bus_ranges(path: Path) -> dict[tuple[int, str], str]:
    """Ranges such as `[11:8]`, by signal number and short name. Raises ValueError on damage."""
    try:
        with path.open("rb") as file:
            is_wrapped = file.read(_WRAPPER_BYTES)[0] == _WRAPPER
            file.seek(_WRAPPER_BYTES if is_wrapped else 0)
            names = _names_block(gzip.GzipFile(fileobj=file) if is_wrapped else file)
    except (OSError, EOFError, OverflowError, zlib.error, struct.error, RuntimeError) as error:
        raise ValueError(error) from error
    found = ((signal, _RANGED_NAME.fullmatch(name)) for signal, name in _variables(names))
    return {(signal, ranged[1]): ranged[2] for signal, ranged in found if ranged}


def _names_block(file: BinaryIO | gzip.GzipFile) -> bytes:
    while True:
        kind, length = _BLOCK.unpack(file.read(_BLOCK.size))
        if kind in (_GZIP_NAMES, _LZ4_NAMES, _TWICE_LZ4_NAMES):
            break
        file.seek(max(1, length - 8), io.SEEK_CUR)
    [size] = struct.unpack(">Q", file.read(8))
    if max(length, size) > MAX_HEADER_CHARS:
        return b""
    packed = file.read(max(0, length - 16))
    if kind == _GZIP_NAMES:
        return zlib.decompressobj(wbits=31).decompress(packed, size)
    import lz4.block

    try:
        if kind == _TWICE_LZ4_NAMES:
            inner = re.match(_NUMBER, packed)
            if not inner:
                raise ValueError("no length")
            packed = lz4.block.decompress(packed[inner.end() :], min(_number(inner[0]), size + 999))
        return bytes(lz4.block.decompress(packed, size))
    except lz4.block.LZ4BlockError as error:
        raise ValueError(error) from error


def _variables(names: bytes) -> Iterator[tuple[int, str]]:
    signals = position = 0
    while entry := _ENTRY.match(names, position):
        position = entry.end()
        if entry["alias"]:
            alias = _number(entry["alias"])
            if not alias:
                signals += 1
            yield (alias or signals) - 1, entry["name"].decode(errors="replace")


def _number(code: bytes) -> int:
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(code))
