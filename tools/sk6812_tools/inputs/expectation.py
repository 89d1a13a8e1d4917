"""Reads the colours that should have been sent: a line of colours, or of JSON, a frame."""

import json
import os
import re
from collections.abc import Iterable

from sk6812 import GRB, GRBW

from ..errors import InputError
from ..support.text import excerpt, read_lines

# For each frame, its colours as `#rrggbb` or `#rrggbbww`.
Expectation = list[list[str]]

_COLOUR = re.compile(r"(?:#|0x)?([0-9a-f]{6}(?:[0-9a-f]{2})?)", re.IGNORECASE)
_WORD = re.compile(r"""[^\s,;"'\ufeff]+""")


def load_expectation(path: str | os.PathLike[str]) -> Expectation:
    frames = []
    for number, line in enumerate(read_lines(path), 1):
        place = f"{path}, line {number}"
        words = _pixels(line, place) if line.lstrip().startswith("{") else _WORD.findall(line)
        if words:
            frames.append(parse_colours(words, place))
    if not frames:
        raise InputError(
            f"{path} holds no colours: write a line a frame, such as '#ff8000 #000010'"
        )
    return frames


def parse_colours(words: Iterable[object], place: str) -> list[str]:
    colours = []
    for word in words:
        match = _COLOUR.fullmatch(word) if isinstance(word, str) else None
        if not match:
            raise InputError(
                f"{place}: {excerpt(str(word))} is no colour: write #rrggbb or #rrggbbww"
            )
        colours.append("#" + match[1].lower())
    return colours


def usual_order(frames: Expectation) -> str | None:
    """GRB or GRBW, if all the colours have one size."""
    sizes = {len(colour) for frame in frames for colour in frame}
    return next((layout.name for layout in (GRB, GRBW) if sizes == {1 + layout.digits}), None)


def _pixels(line: str, place: str) -> list[object]:
    try:
        pixels = json.loads(line)["pixels"]
    except (ValueError, KeyError, RecursionError):
        pixels = None
    if not isinstance(pixels, list):
        raise InputError(
            f"{place} is no frame: use the lines of 'decode --format jsonl' as they are"
        )
    return pixels
