"""Reads the numbers of a table whose structure is known."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ...errors import DamagedError
from ...support.text import excerpt
from ..source import Source
from .cells import ISO_TIME, is_comment, number, split
from .structure import Structure

Rows = NDArray[np.float64]

_MAX_TIME = 1e18
_HAS_NUMBER = re.compile(r"\d")


class RowReader:
    """A row holds the time, if the table has one, then a value for each column."""

    def __init__(self, source: Source, structure: Structure) -> None:
        self._source = source
        self._structure = structure
        self._timed = structure.time_index is not None
        self._indices = [column.index for column in structure.columns]
        if structure.time_index is not None:
            self._indices.insert(0, structure.time_index)
        self._time_sign = -1 if structure.counts_down else 1
        self._line = structure.first_line
        self._last_time = -_MAX_TIME
        self._first_instant: np.datetime64 | None = None
        # A bad last line means that the file was cut off. Anywhere else, it is damage.
        self._bad_line: tuple[int, str] | None = None

    def read(self, blocks: Iterable[str]) -> Iterator[Rows]:
        """Raises DamagedError after the rows that come before a bad line."""
        for block in blocks:
            rows = self._read_fast(block)
            if rows is None:
                rows = np.array([*self._read_line_by_line(block)]).reshape(-1, len(self._indices))
            if len(rows):
                yield rows
            if self._bad_line and self._bad_line[0] < self._line + len(block.rstrip().split("\n")):
                line_number, line = self._bad_line
                raise DamagedError(
                    f"{self._source.name}: line {line_number} is not a row of numbers in time "
                    f"order, {excerpt(line)}: fix it, or export the capture again"
                )
            self._line += block.removesuffix("\n").count("\n") + 1
        if self._bad_line:
            self._source.warn(f"{self._source.name} is cut off in its last line, which is left out")

    def _read_fast(self, block: str) -> Rows | None:
        """All rows at once, or None if any needs a closer look."""
        delimiter = self._structure.delimiter
        if self._structure.iso_times or self._bad_line or not _HAS_NUMBER.search(block):
            return None
        lines = (block if delimiter == "," else block.replace(",", ".")).split("\n")
        try:
            rows = np.loadtxt(
                lines,
                comments=None,
                delimiter=delimiter,
                usecols=self._indices,
                ndmin=2,
                quotechar='"',
            )
        except ValueError:
            return None
        if not np.isfinite(rows).all():
            return None
        if self._timed:
            rows[:, 0] *= self._time_sign
            if rows[-1, 0] >= _MAX_TIME or (np.diff(rows[:, 0], prepend=self._last_time) < 0).any():
                return None
            self._last_time = rows[-1, 0]
        return rows

    def _read_line_by_line(self, block: str) -> Iterator[list[float]]:
        lines, is_whole = block.removesuffix("\n").split("\n"), block.endswith("\n")
        for line_number, line in enumerate(lines, self._line + 1):
            if self._bad_line:
                return
            cells = split(line, self._structure.delimiter)
            wanted = [cells[index] for index in self._indices if index < len(cells)]
            # Some scopes end on a row that has a time and empty values.
            values = wanted[1:] if self._timed else wanted
            no_values = len(wanted) == len(self._indices) and not any(values)
            if (no_values and is_whole) or not any(cells) or is_comment(line):
                continue
            row = [value for cell in wanted if (value := self._value(cell)) is not None]
            row[:1] = [self._time_sign * time for time in row[:1]]
            if len(row) < len(self._indices) or (
                self._timed and not self._last_time <= row[0] < _MAX_TIME
            ):
                self._bad_line = line_number, line
            else:
                self._last_time = row[0]
                yield row

    def _value(self, cell: str) -> float | None:
        iso = self._structure.iso_times and ISO_TIME.fullmatch(cell)
        if not iso:
            return number(cell)
        try:
            instant = np.datetime64(f"{iso[1]}T{iso[2].replace(',', '.')[:18]}", "ns")
        except (ValueError, OverflowError):
            return None
        if self._first_instant is None:
            self._first_instant = instant
        return (int(instant.astype(np.int64)) - int(self._first_instant.astype(np.int64))) / 1e9
