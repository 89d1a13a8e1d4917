"""CSV and its relatives, from analyzers, oscilloscopes and spreadsheets."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sk6812 import Timebase, format_rate

from ...errors import DamagedError, InputError
from ...support.size_limits import MAX_HEADER_CHARS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS
from ...support.units import shortened_list
from .. import analog, grid
from ..base import (
    Batch,
    Capture,
    Channel,
    Hints,
    HoleTracker,
    LevelTracker,
    Ticks,
    as_ticks,
    in_batches,
    without_zero_widths,
)
from ..sigrok_cli_text import without_analog_lines
from ..source import Source
from ..trace import TICKS_PER_SAMPLE
from .rows import RowReader
from .structure import Structure, find_structure, is_decoder_output

_HEAD_LINES = 400
_MAX_HEAD_LINE_CHARS = 64 * MAX_TABLE_COLUMNS
# A spreadsheet that keeps three digits moves a time by up to this share of its value.
_SPREADSHEET_ROUNDING = 0.006
_MAX_REPEATED_TIMES = 0.02
# Marks an unknown level in a column of 0s and 1s.
_UNKNOWN = 2


class NoTableError(InputError):
    """The text holds no block of numbers."""


class Table(Capture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        # The time base depends on every row, so a stream is read to its end first.
        if source.is_live:
            source.as_file()
        structure, blocks = self._read_head(map(without_analog_lines, source.lines()))
        self._damage: DamagedError | None = None
        if structure.has_unreadable_times and not (hints.samplerate or structure.samplerate):
            raise InputError(
                f"{source.name}: its time column holds no plain numbers: "
                "format the cells as numbers, with the unit in the title"
            )
        if structure.left_out:
            source.warn(
                f"{source.name}: left out non-numeric columns: {shortened_list(structure.left_out)}"
            )
        if structure.time_index is None or structure.counts_samples:
            self.samplerate(structure.samplerate)
        times, self._values = self._read_rows(structure, blocks)
        # The tick of each row, where the rows are not one sample apart.
        self._row_ticks: Ticks | None = None
        self._fine_ticks: grid.Seconds | None = None
        timebase = self._find_timebase(structure, times)
        # DSView writes no closing row, and counts the samples from time 0 at its stated rate.
        stated_end_s = (
            structure.sample_count / (structure.samplerate or math.inf) - timebase.origin_s
        )
        self._stated_end = (
            round(stated_end_s * timebase.ticks_per_s) if structure.sample_count else 0
        )
        fine = analog.timebase(timebase.ticks_per_s, timebase.origin_s)
        self.channels = [
            Channel(
                column.name, timebase if _is_logic(values) else fine, (column.index, column.bit)
            )
            for column, values in zip(structure.columns, self._values, strict=True)
        ]

    def _read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        ticks = self._row_ticks
        for channel in channels:
            values = self._values[self.channels.index(channel)]
            if not _is_logic(values):
                threshold = self.hints.threshold_volts
                yield from analog.batches(channel, values, threshold, self._fine_ticks)
                continue
            rows = np.flatnonzero(np.diff(values, prepend=np.int8(_UNKNOWN)))
            times, levels = as_ticks(rows) if ticks is None else ticks[rows], values[rows]
            end = len(values) if ticks is None else max(int(ticks[-1]), self._stated_end)
            holes = HoleTracker().holes(times, levels != _UNKNOWN, levels == _UNKNOWN, end)
            edges = without_zero_widths(times[LevelTracker().changes(levels == 1)])
            yield from in_batches(channel, edges, end, holes)
        if self._damage:
            raise self._damage

    def _read_head(self, blocks: Iterator[str]) -> tuple[Structure, Iterable[str]]:
        head = ""
        while head.count("\n") <= _HEAD_LINES and len(head) < MAX_HEADER_CHARS:
            if not (block := next(blocks, "")):
                break
            head += block
        lines = head.split("\n", _HEAD_LINES)[:_HEAD_LINES]
        if is_decoder_output(lines):
            raise InputError(
                f"{self.source.name} holds a decoder's results, not a capture: export the raw data"
            )
        structure = find_structure([line[:_MAX_HEAD_LINE_CHARS] for line in lines])
        if structure is None:
            raise NoTableError
        if len(structure.columns) > MAX_TABLE_COLUMNS:
            raise InputError(
                f"{self.source.name} has over {MAX_TABLE_COLUMNS} columns, the limit: "
                "export fewer channels"
            )
        return structure, chain([head.split("\n", structure.first_line)[-1]], blocks)

    def _read_rows(
        self, structure: Structure, blocks: Iterable[str]
    ) -> tuple[grid.Seconds | None, list[NDArray[Any]]]:
        timed = structure.time_index is not None
        times: list[grid.Seconds] = []
        parts: list[list[NDArray[Any]]] = [[] for _ in structure.columns]
        count = 0
        try:
            for rows in RowReader(self.source, structure).read(blocks):
                count += len(rows)
                if count > MAX_TABLE_ROWS:
                    raise InputError(
                        f"{self.source.name} has over {MAX_TABLE_ROWS:,} rows, the limit: "
                        "export one row per change, or a shorter capture"
                    )
                if timed:
                    times.append(rows[:, 0].copy())
                by_column = rows.T[1:] if timed else rows.T
                for part, column, values in zip(parts, structure.columns, by_column, strict=True):
                    part.append(_compact(values, column.bit))
        except DamagedError as damage:
            self._damage = damage
        if count < 2:
            raise self._damage or NoTableError
        columns = [_joined(part) for part in parts]
        return np.concatenate(times) if timed else None, [
            values if _is_logic(values) else values * np.float32(column.scale)
            for column, values in zip(structure.columns, columns, strict=True)
        ]

    def _find_timebase(self, structure: Structure, times: grid.Seconds | None) -> Timebase:
        rate = self.hints.samplerate or structure.samplerate
        if times is None:
            return Timebase(self.samplerate(rate), origin_s=structure.origin_s)
        steps = np.diff(times)
        if not steps.any():
            raise self._too_few_digits()
        unit_s = structure.time_unit_s or 1.0
        if structure.counts_samples:
            unit_s = 1 / self.samplerate(rate)
        elif not structure.iso_times and unit_s == 1 and steps[steps > 0].min() >= 1:
            unit_s = self._unnamed_unit(steps, rate)
        elif rate and structure.time_unit_s and unit_s < 1:
            # sigrok counts in whole units: at 24 MHz, each sample adds 41 ns.
            step = np.floor(1 / (rate * unit_s))
            if step and not (steps % step).any():
                unit_s = 1 / (rate * step)
        return self._timebase_from_times(times * unit_s + structure.origin_s, rate)

    def _unnamed_unit(self, steps: grid.Seconds, rate: float | None) -> float:
        """The unit of times that step by 1 or more, in seconds.

        LED data never has all its rows a second apart, so these count samples, even where the title
        says `time unit: s`, as SignalTap's does.
        """
        if not rate:
            raise InputError(
                f"{self.source.name} does not name the unit of its times, or steps in whole "
                "seconds: add the unit to the title, as in 'Time [ns]', or give --samplerate if it "
                "counts samples"
            )
        return 1 / (rate * max(1, int(np.gcd.reduce(steps.astype(np.int64)))))

    def _timebase_from_times(self, times: grid.Seconds, rate: float | None) -> Timebase:
        steps = np.diff(times)
        interval = (times[-1] - times[0]) / len(steps)
        if not 1e-15 < interval < 1e9:
            raise InputError(f"{self.source.name} has impossible times: export it again")
        deviation = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
        repeats = np.count_nonzero(steps == 0) > _MAX_REPEATED_TIMES * len(steps)
        is_analog = not all(map(_is_logic, self._values))
        rounding = _SPREADSHEET_ROUNDING * np.abs(times).max() if repeats else 0
        has_steady_rows = (
            is_analog
            or not np.any([values[1:] != values[:-1] for values in self._values], axis=0)[:-1].all()
        )
        fits_rate = not rate or abs(rate * interval - 1) < 0.02
        if has_steady_rows and fits_rate and deviation <= max(0.75 * interval, 2 * rounding):
            return Timebase(rate or float(f"{1 / interval:.6g}"), origin_s=float(times[0]))
        if repeats:
            raise self._too_few_digits()
        if is_analog:
            rate = rate or 1 / float(np.median(steps))
            self._fine_ticks = (times - times[0]) * rate * TICKS_PER_SAMPLE
        self._row_ticks, timebase = grid.to_ticks(times, rate or self._guessed_rate(times))
        return timebase

    def _guessed_rate(self, times: grid.Seconds) -> float:
        rate, is_sure = grid.best_rate(times)
        if not is_sure:
            self.source.warn(
                f"{self.source.name} has too few different times to show its sample rate, so "
                f"{format_rate(rate)} is assumed: give --samplerate"
            )
        return rate

    def _too_few_digits(self) -> InputError:
        return InputError(
            f"{self.source.name}: its times have too few digits to tell the rows apart, as after "
            "a spreadsheet rounded them: use the original export, or save with 9 decimals"
        )


def _is_logic(values: NDArray[Any]) -> bool:
    return bool(values.dtype == np.int8)


def _compact(values: NDArray[np.float64], bit: int | None) -> NDArray[Any]:
    """Stores logic levels as int8 and anything else as float32, to save memory."""
    unknown = np.isnan(values)
    if bit is not None:
        values = np.nan_to_num(values).clip(0, 0xFFFF) // 2**bit % 2
    if ((values == 0) | (values == 1) | unknown).all():
        return np.where(unknown, _UNKNOWN, values).astype(np.int8)
    return values.clip(-1e9, 1e9).astype("f4")


def _joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    if all(map(_is_logic, parts)):
        return np.concatenate(parts)
    return np.concatenate([(part == 1).astype("f4") if _is_logic(part) else part for part in parts])
