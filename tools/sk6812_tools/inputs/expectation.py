"""Reads the colours that should have been sent, in the forms that people and `decode` write."""

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from numbers import Integral

from sk6812 import layout_of

from ..errors import InputError
from ..support.size_limits import MAX_EXPECTED_COLOURS
from ..support.text import excerpt, read_lines

# For each frame, its colours, such as `#rrggbb`.
Expectation = list[list[str]]
# Keyed by channel name. ANY_LINE applies to channels that have no section of their own.
Expectations = dict[str, Expectation]
ANY_LINE = ""

# The colour order to assume if none is given, by the number of hex digits per colour.
_USUAL_ORDERS = {
    layout_of(name).digits: name for name in ("GRB", "GRBW", "RGBWC", "GRB16", "RGBW16", "RGBWC16")
}
_COLOUR = re.compile(r"(?:#|0x)?([0-9a-f]+)", re.IGNORECASE)
_REPEAT = re.compile(r"[x×*]([0-9]{1,9})", re.IGNORECASE)
_WORD = re.compile(r"""[^\s,;"'\ufeff]+""")
# A line that starts with `#` and a word is a comment too, unless the word could be a colour.
_COMMENT = re.compile(r"//|(?<!\S)#+(?!\S)|^\W{0,9}#[a-f]{0,40}[g-z][a-z]*\b", re.IGNORECASE)
_SECTION = re.compile(r"""[\s"]*\[(.+)\][\s",;]*""")
_TABLE_TITLES = {"frame", "led", "colour"}
_HEAD_LINES = 20


class _Table:
    """The output of `decode --format csv`, one row per LED, perhaps saved by a spreadsheet."""

    def __init__(self, titles: str, frames: Expectation) -> None:
        self._delimiter = max(",;\t", key=titles.count)
        self._titles = self._cells(titles.lower())
        self._frames = frames
        self._frame: str | None = None

    def add(self, line: str, place: str) -> None:
        row = dict(zip(self._titles, self._cells(line), strict=False))
        # `decode` also writes a row for a frame without LEDs. Such a row is skipped.
        if row.get("led") or row.get("colour"):
            if row.get("frame", "") != self._frame:
                self._frame = row.get("frame", "")
                self._frames.append([])
            self._frames[-1] += parse_colours([row.get("colour", "")], place)

    def _cells(self, line: str) -> list[str]:
        cells = next(
            csv.reader(
                [line[:10_000].replace("\0", "")], delimiter=self._delimiter, skipinitialspace=True
            ),
            [],
        )
        return [cell.strip().strip("\ufeff") for cell in cells]


def load_expectations(path: str | os.PathLike[str]) -> Expectations:
    lanes: Expectations = {}
    lane, table, total = ANY_LINE, None, 0
    for number, text in _without_captions(enumerate(read_lines(path), 1)):
        place, line = f"{path}, line {number}", _without_comment(text)
        if section := _SECTION.fullmatch(line[:1000]):
            lane, table = section[1].strip(), None
            lanes.setdefault(lane, [])
        elif _is_header_row(line):
            table = _Table(line, lanes.setdefault(lane, []))
        elif table:
            table.add(line, place)
        elif (
            words := _pixels(text, place) if line.lstrip().startswith("{") else _WORD.findall(line)
        ):
            colours = parse_colours(words, place, MAX_EXPECTED_COLOURS - total)
            lanes.setdefault(lane, []).append(colours)
            total += len(colours)
    if not any(lanes.values()):
        raise InputError(
            f"{path} holds no colours: write one line per frame, such as '#ff8000 #000010'"
        )
    return lanes


def load_expectation(path: str | os.PathLike[str]) -> Expectation:
    """The expected colours in a file that covers only one data line."""
    first, *others = load_expectations(path).values()
    if others:
        raise InputError(f"{path} has colours for several lines: keep one of its [sections]")
    return first


def parse_colours(
    words: Iterable[object], place: str, room: int = MAX_EXPECTED_COLOURS
) -> list[str]:
    """Each word may be text, a tuple of bytes, or an integer such as 0xff8000."""
    colours: list[str] = []
    for word in _split(words):
        repeat = _REPEAT.fullmatch(word) if isinstance(word, str) and colours else None
        if repeat and len(colours) + int(repeat[1]) - 1 > room:
            raise InputError(f"{place} makes over {MAX_EXPECTED_COLOURS:,} colours, the limit")
        if repeat:
            colours += [colours.pop()] * int(repeat[1])
        elif digits := _digits(word):
            colours.append("#" + digits)
        else:
            raise InputError(
                f"{place}: {excerpt(str(word))} is not a colour: write #rrggbb, or #rrggbbww "
                "with white, and four digits per channel for 16 bits"
            )
    return colours


def usual_order(frames: Expectation) -> str | None:
    """The usual order for colours of this size, or None if their sizes differ."""
    sizes = {len(colour) - 1 for frame in frames for colour in frame}
    return _USUAL_ORDERS[sizes.pop()] if len(sizes) == 1 else None


def _is_header_row(line: str) -> bool:
    return set(_WORD.findall(line[:1000].lower())) >= _TABLE_TITLES


def _without_captions(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Leaves out the captions that a spreadsheet has above a table."""
    head = list(islice(lines, _HEAD_LINES))
    titles = next((place for place, (_, line) in enumerate(head) if _is_header_row(line)), 0)
    kept = [(number, line) for number, line in head[:titles] if "[" in line or "#" in line]
    return chain(kept, head[titles:], lines)


def _without_comment(line: str) -> str:
    comment = _COMMENT.search(line)
    return line[: comment.start()] if comment else line


def _split(words: Iterable[object]) -> Iterator[object]:
    for word in words if isinstance(words, Iterable) and not isinstance(words, str) else [words]:
        yield from (_WORD.findall(word) or [word]) if isinstance(word, str) else [word]


def _digits(word: object) -> str | None:
    if isinstance(word, str):
        match = _COLOUR.fullmatch(word)
        return match[1].lower() if match and len(match[1]) in _USUAL_ORDERS else None
    if isinstance(word, Integral):
        return f"{int(word):06x}" if 0 <= int(word) < 2**24 else None
    values = list(word) if isinstance(word, Iterable) else []
    if 3 <= len(values) <= 5 and all(isinstance(v, Integral) and 0 <= int(v) < 256 for v in values):
        return bytes(map(int, values)).hex()
    return None


def _pixels(line: str, place: str) -> list[object]:
    try:
        pixels = json.loads(line)["pixels"]
    except (ValueError, KeyError, RecursionError):
        pixels = None
    if not isinstance(pixels, list):
        raise InputError(
            f"{place} is not a frame: use the lines of 'decode --format jsonl' as they are"
        )
    return pixels
