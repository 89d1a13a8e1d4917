"""Numbers as people type them and as terminals show them."""

import re

from ..errors import InputError

_RATE = re.compile(
    r"(\d{1,20}(?:[.,]\d{0,20})?(?:e[+-]?\d{1,2})?) ?([kmg]?) ?(?:hz|sa?/s|sps)?", re.IGNORECASE
)
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_MAX_RATE = 1e15

SECONDS_BY_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}


def rate_or_none(text: str) -> float | None:
    match = _RATE.fullmatch(" ".join(text.split()))
    if not match:
        return None
    rate = round(float(match[1].replace(",", ".")) * _PREFIXES[match[2].lower()], 6)
    return rate if 1 <= rate <= _MAX_RATE else None


def parse_rate(rate: str | float) -> float:
    hz = rate_or_none(str(rate))
    if hz is None:
        raise InputError(f"{rate!r} is not a sample rate: write it as 24M, 24MHz or 24000000")
    return hz


def printable(text: str) -> str:
    """Text from a file, made safe for a terminal and for XML."""
    return "".join(char if char.isprintable() else "\N{REPLACEMENT CHARACTER}" for char in text)


def shortened_list(names: list[str], limit: int = 12) -> str:
    more = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more
