"""Opens a capture of any format. The content tells which, never the name."""

from collections.abc import Callable

from ..errors import InputError
from ..support.text import head_as_text
from . import saleae, vcd, wellen
from .archive import Archive
from .base import Batch, Capture, Channel, Hints
from .dsview import DsviewSession
from .raw import STATED_RATE, RawSamples
from .sigrok_session import SigrokSession
from .source import Source
from .table import NoTableError, Table

__all__ = ["Batch", "Capture", "Channel", "Hints", "Source", "open_capture"]

_KNOWN_FORMATS = "VCD, FST, GHW, sigrok .sr, DSView .dsl, Saleae binary or CSV"
_EXPORT_FROM_SALEAE = (
    "is a Saleae project, whose format is private: export it from Logic as CSV or binary"
)
_OTHER_FILES = (b"\x89PNG", b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1", b"GIF8", b"%PDF", b"\x7fELF")


def open_capture(source: Source, hints: Hints) -> Capture:
    if not source.head.strip(b" \r\n") and len(source.head) < 512:
        raise InputError(f"{source.name} is empty: record or export the capture again")
    reader = next(reader for recognises, reader in _READERS if recognises(source.head))
    capture = reader(source, hints)
    if not capture.channels:
        raise InputError(f"{source.name} has no logic signal: record or dump the LED data line")
    return capture


def _open_archive(source: Source, hints: Hints) -> Capture:
    archive = Archive(source)
    if "metadata" in archive.sizes:
        return SigrokSession(source, hints, archive)
    if "header" in archive.sizes:
        return DsviewSession(source, hints, archive)
    if "meta.json" in archive.sizes:
        return _refuse_saleae_project(source, hints)
    if "[Content_Types].xml" in archive.sizes or "mimetype" in archive.sizes:
        raise InputError(f"{source.name} is an office document: save the sheet as CSV")
    raise InputError(
        f"{source.name} is a zip file but no capture: unpack it, and give {_KNOWN_FORMATS}"
    )


def _refuse_saleae_project(source: Source, hints: Hints) -> Capture:
    raise InputError(f"{source.name} {_EXPORT_FROM_SALEAE}")


def _refuse_other_file(source: Source, hints: Hints) -> Capture:
    raise InputError(f"{source.name} is not a capture: give {_KNOWN_FORMATS}")


def _open_table(source: Source, hints: Hints) -> Capture:
    try:
        return Table(source, hints)
    except NoTableError:
        return _refuse_other_file(source, hints)


def _open_raw(source: Source, hints: Hints) -> Capture:
    if not hints.samplerate:
        raise InputError(
            f"{source.name} is in no known format: give {_KNOWN_FORMATS}, "
            "or add --samplerate if it is raw samples"
        )
    return RawSamples(source, hints)


def _is_vcd(head: bytes) -> bool:
    return bool(vcd.SIGNATURE.search((head_as_text(head) or "")[:4096]))


def _is_table(head: bytes) -> bool:
    # Raw samples can happen to be printable, but then they make no lines with digits.
    text = head_as_text(head) or ""
    return "\n" in text and any(map(str.isalnum, text[:4096]))


# The first that recognises the start of a file reads it.
_READERS: list[tuple[Callable[[bytes], object], Callable[[Source, Hints], Capture]]] = [
    (lambda head: head.startswith(b"PK\x03\x04"), _open_archive),
    (lambda head: head.startswith(saleae.MAGIC), saleae.SaleaeBinary),
    (lambda head: head.startswith(b"\x7f") and b"Data save" in head[:32], _refuse_saleae_project),
    (lambda head: head.startswith(_OTHER_FILES), _refuse_other_file),
    (wellen.recognises, wellen.WaveDump),
    (_is_vcd, vcd.Vcd),
    (STATED_RATE.match, RawSamples),
    (_is_table, _open_table),
    (lambda head: True, _open_raw),
]
