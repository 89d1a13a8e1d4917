"""The cells of a table, and the numbers in them."""

import csv
import re

from ...support.units import SECONDS_BY_UNIT

ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d(?:[.,]\d+)?)(?:Z|[+-]\d\d:?\d\d)?")
# The value of a cell whose level is not known.
UNKNOWN = float("nan")

_WORDS = {"x": UNKNOWN, "z": 0.0, "false": 0.0, "true": 1.0, "∞": float("inf"), "-∞": float("-inf")}
_COMMENT = re.compile(r'[\s"]*(#(?![A-Z/0]+[!?]|N/A|,\w)|;\s*[A-Za-z])')
_UNITS = SECONDS_BY_UNIT | {"v": 1.0, "mv": 1e-3, "uv": 1e-6}
_WITH_UNIT = re.compile(r"([-+]?[\d.]{1,30}(?:e[-+]?\d{1,3})?)([a-z]{1,2})")
_ACCOUNTANTS_NEGATIVE = re.compile(r"\((\d[\d.,eE+-]{0,30})\)|(\d[\d.,]{0,30})-")
_HEX = re.compile(r"0x[0-9a-f]{1,4}")


def split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    return [cell.strip() for cell in cells]


def number(cell: str) -> float | None:
    """In seconds or volts, if the cell has a unit."""
    try:
        value = float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        if _HEX.fullmatch(cell.lower()):
            return int(cell, 16)
        if negative := _ACCOUNTANTS_NEGATIVE.fullmatch(cell):
            return number("-" + (negative[1] or negative[2]))
        value_and_unit = quantity(cell)
        return value_and_unit[0] if value_and_unit else _WORDS.get(cell.lower())
    return value if value == value else None


def quantity(cell: str) -> tuple[float, str] | None:
    """A cell such as `4.860 530 ms` as a number of `s` or `v`."""
    plain = re.sub("[µμ]", "u", "".join(cell.split())).lower().replace(",", ".")
    match = _WITH_UNIT.fullmatch(plain.replace("\N{MINUS SIGN}", "-"))
    try:
        return (float(match[1]) * _UNITS[match[2]], match[2][-1]) if match else None
    except (ValueError, KeyError):
        return None


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))
