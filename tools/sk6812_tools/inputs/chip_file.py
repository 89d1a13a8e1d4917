"""Chips as JSON: what `chips --format json` writes and `--chip-file` reads."""

import json
import os
import re
from typing import Any

from sk6812 import HEADERS, TIMES, Chip, parse_order
from sk6812.units import suggestion

from ..errors import InputError
from ..support.text import read_lines

_WINDOWS = tuple(f"{time}_ns" for time in TIMES)
_NUMBERS = ("longest_low_us", "reset_us", "channel_ma", "idle_ma", "supply_volts")
_FIELDS = (
    "id",
    "part",
    *_WINDOWS,
    *_NUMBERS,
    "order",
    "typical_ns",
    "input_volts",
    "rests_high",
    "header",
)
_REQUIRED = ("t0h_ns", "t1h_ns", "reset_us")
_DEFAULTS = {
    "id": "custom",
    "longest_low_us": 15,
    "order": None,
    **dict.fromkeys(_WINDOWS, (0, None)),
}
_LARGEST = 1e9
_MAX_CHARS = 2**20


def chip_as_json(chip: Chip) -> dict[str, Any]:
    return {name: getattr(chip, name) for name in _FIELDS}


def load_chip(path: str | os.PathLike[str]) -> Chip:
    text = ""
    for line in read_lines(path):
        text += line + "\n"
        if len(text) > _MAX_CHARS:
            raise InputError(f"{path} is over 1 MiB, the limit: a chip file holds one chip")
    try:
        # An entry that was copied from the list comes with its comma.
        return _build(json.loads(text.rstrip().removesuffix(",")))
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno} is not JSON ({error.msg})"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    raise InputError(f"{path}: {cause}; start from an entry of 'sk6812 chips --format json'")


def _build(entry: object) -> Chip:
    if isinstance(entry, list) and len(entry) == 1:
        entry = entry[0]
    if not isinstance(entry, dict):
        raise ValueError("it must hold one chip, as a JSON object")
    _check_field_names(entry)
    fields: dict[str, Any] = _DEFAULTS | {k: v for k, v in entry.items() if v is not None}
    fields.setdefault("part", fields["id"])
    fields.pop("typical_ns", None)
    for name in ("id", "part", "order"):
        fields[name] = _text(name, fields[name])
    for name in _NUMBERS:
        if name in fields and not _is_number(fields[name]):
            raise ValueError(f"{name} must be a number from 0 to {_LARGEST:.0f}")
    for name in _WINDOWS:
        fields[name] = _window(name, fields[name])
    _check_values(fields)
    fields["order"] = parse_order(fields["order"] or "auto")
    return Chip(**fields)


def _check_field_names(entry: dict[str, Any]) -> None:
    for name in entry:
        if name not in _FIELDS:
            close = suggestion(name, _FIELDS)
            raise ValueError(f"{name!r} is not a chip field" + (f" ({close})" if close else ""))
    for name in _REQUIRED:
        if entry.get(name) is None:
            raise ValueError(f"{name} is missing")


def _check_values(fields: dict[str, Any]) -> None:
    zero, one = fields["t0h_ns"], fields["t1h_ns"]
    if not 0 < zero[1] < one[1] or zero[0] >= one[0]:
        raise ValueError("t1h_ns must be longer than t0h_ns")
    if not isinstance(fields.get("rests_high", False), bool):
        raise ValueError("rests_high must be true or false")
    if fields.get("header") not in (None, *HEADERS):
        raise ValueError(f"header must be null, or one of {', '.join(HEADERS)}")
    levels = fields.get("input_volts", (0, 0, 0))
    if not (isinstance(levels, list | tuple) and len(levels) == 3 and all(map(_is_number, levels))):
        raise ValueError("input_volts must be [highest low, lowest high, maximum] in volts")
    if not fields["reset_us"]:
        raise ValueError("reset_us must be more than 0")


def _text(name: str, value: object) -> str | None:
    if value is None:
        return None
    if isinstance(value, str):
        # A name that was copied from a datasheet may have a no-break space in it.
        text = re.sub(r"[^\S\n\r\t]", " ", value)
        if text.isprintable():
            return text
    raise ValueError(f"{name} must be one line of text")


def _window(name: str, value: object) -> tuple[float, float | None]:
    if isinstance(value, list | tuple) and len(value) == 2:
        low, high = value[0] or 0, value[1]
        open_ended = high is None and name not in _REQUIRED
        if _is_number(low) and (open_ended or (_is_number(high) and low <= high)):
            return low, high
    raise ValueError(f"{name} must be [shortest, longest] in ns")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= _LARGEST
