"""Filters out the frame markers and analog values that sigrok-cli mixes into its output."""

import re
from collections.abc import Iterable, Iterator

MARKERS = re.compile(rb"FRAME-(?:BEGIN|END)\r?\n")
# What follows a channel's name, as in `A0: -1.2500 V DC`.
ANALOG_VALUE = (
    r": -?(?:\d{1,20}\.\d{1,20}|\d{1,20}|inf|nan) [^\s\d,;$]{0,12}(?: [A-Z/]{1,12}){0,4} ?$"
)

_LONGEST_MARKER = len(b"FRAME-BEGIN\r\n")
_FORMS = [b"FRAME-" + word + end for word in (b"BEGIN", b"END") for end in (b"\n", b"\r\n")]
_TEXT_MARKERS = re.compile(MARKERS.pattern.decode())
_ANALOG_LINE = re.compile(rf"^[^\n,;]{{1,40}}{ANALOG_VALUE}\n?", re.MULTILINE)
_ANALOG_IN_SAMPLES = re.compile(rb": -?\d{1,20}\.\d{1,20} [munk]?V[ A-Z]{0,20}\r?\n")
_NAME_BEFORE = re.compile(rb"[A-Za-z][A-Za-z_]{0,9}\d{0,3}\Z")


def text_without_markers(blocks: Iterable[str]) -> Iterator[str]:
    """Takes blocks of whole lines. Markers become newlines, so line numbers stay right."""
    return (_TEXT_MARKERS.sub("\n", block) if "FRAME-" in block else block for block in blocks)


def without_analog_lines(text: str) -> str:
    return _ANALOG_LINE.sub("", text) if ": " in text else text


def samples_without_markers(chunks: Iterable[bytes]) -> Iterator[bytes]:
    held = b""
    for chunk in chunks:
        data = held + chunk
        if b"FRAME-" in data:
            data = MARKERS.sub(b"", data)
        start = data.rfind(b"F", -_LONGEST_MARKER)
        may_go_on = start >= 0 and any(form.startswith(data[start:]) for form in _FORMS)
        data, held = (data[:start], data[start:]) if may_go_on else (data, b"")
        yield data
    yield held


def find_analog_text(samples: bytes) -> tuple[int, list[str]] | None:
    """Roughly where analog text starts in raw samples, and which channels it names."""
    found = list(_ANALOG_IN_SAMPLES.finditer(samples)) if b"V" in samples else []
    if not found:
        return None
    # A sample byte just before a name may look like a letter, and turn `A0` into `xA0`. So a name
    # that ends in another name is dropped.
    tails = [samples[max(0, match.start() - 13) : match.start()] for match in found]
    names = {name[0].decode() for tail in tails if (name := _NAME_BEFORE.search(tail))}
    own = sorted(name for name in names if not any(name[1:].endswith(other) for other in names))
    return max(0, found[0].start() - 13), own
