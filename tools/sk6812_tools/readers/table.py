"""CSV and its relatives, from analyzers, oscilloscopes and spreadsheets."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sk6812 import Timebase

from ..errors import DamagedError, InputError
from ..support.size_limits import MAX_HEADER_CHARS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS
from . import analog, grid
from .base import Batch, Capture, Channel, Hints, LevelTracker, Ticks, in_batches, without_instants
from .source import Source
from .table_layout import Layout, find_layout
from .table_rows import RowReader

_HEAD_LINES = 400
_MAX_HEAD_LINE_CHARS = 64 * MAX_TABLE_COLUMNS
# A spreadsheet that keeps three digits moves a time by up to this share of its value.
_SPREADSHEET_ROUNDING = 0.006
_MAX_REPEATED_TIMES = 0.02


class NoTableError(InputError):
    """The text holds no block of numbers."""


class Table(Capture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        # The time base depends on every row, so a stream is read to its end first.
        if source.is_live:
            source.as_file()
        layout, blocks = self._read_head(source.lines())
        self._damage: DamagedError | None = None
        if layout.has_unreadable_times and not (hints.samplerate or layout.samplerate):
            raise InputError(
                f"{source.name}: its time column holds no plain numbers: "
                "format the cells as numbers, with the unit in the title"
            )
        if layout.time_index is None or layout.counts_samples:
            self.samplerate(layout.samplerate)
        times, self._values = self._read_rows(layout, blocks)
        # The tick of each row, where the rows are not one sample apart.
        self._row_ticks: Ticks | None = None
        self._fine_ticks: grid.Seconds | None = None
        timebase = self._find_timebase(layout, times)
        fine = analog.timebase(timebase.ticks_per_s, timebase.origin_s)
        self.channels = [
            Channel(column.name, timebase if values.dtype == bool else fine, column.index)
            for column, values in zip(layout.columns, self._values, strict=True)
        ]

    def read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        ticks = self._row_ticks
        for channel in channels:
            values = self._values[self.channels.index(channel)]
            if values.dtype != bool:
                threshold = self.hints.threshold_volts
                yield from analog.batches(channel, values, threshold, self._fine_ticks)
            elif ticks is None:
                yield from in_batches(channel, LevelTracker().changes(values), len(values))
            else:
                edges = without_instants(ticks[LevelTracker().changes(values)])
                yield from in_batches(channel, edges, int(ticks[-1]))
        if self._damage:
            raise self._damage

    def _read_head(self, blocks: Iterator[str]) -> tuple[Layout, Iterable[str]]:
        head = ""
        while head.count("\n") <= _HEAD_LINES and len(head) < MAX_HEADER_CHARS:
            if not (block := next(blocks, "")):
                break
            head += block
        lines = head.split("\n", _HEAD_LINES)[:_HEAD_LINES]
        layout = find_layout([line[:_MAX_HEAD_LINE_CHARS] for line in lines])
        if layout is None:
            raise NoTableError
        if len(layout.columns) > MAX_TABLE_COLUMNS:
            raise InputError(
                f"{self.source.name} has over {MAX_TABLE_COLUMNS} columns, the limit: "
                "export fewer channels"
            )
        return layout, chain([head.split("\n", layout.first_line)[-1]], blocks)

    def _read_rows(
        self, layout: Layout, blocks: Iterable[str]
    ) -> tuple[grid.Seconds | None, list[NDArray[Any]]]:
        timed = layout.time_index is not None
        times: list[grid.Seconds] = []
        parts: list[list[NDArray[Any]]] = [[] for _ in layout.columns]
        count = 0
        try:
            for rows in RowReader(self.source, layout).read(blocks):
                count += len(rows)
                if count > MAX_TABLE_ROWS:
                    raise InputError(
                        f"{self.source.name} has over {MAX_TABLE_ROWS:,} rows, the limit: "
                        "export a row per change, or a shorter capture"
                    )
                if timed:
                    times.append(rows[:, 0].copy())
                for part, values in zip(parts, rows.T[timed:], strict=True):
                    is_logic = ((values == 0) | (values == 1)).all()
                    part.append(values != 0 if is_logic else values.clip(-1e9, 1e9).astype("f4"))
        except DamagedError as damage:
            self._damage = damage
        if count < 2:
            raise self._damage or NoTableError
        columns = [np.concatenate(part) for part in parts]
        return np.concatenate(times) if timed else None, [
            values if values.dtype == bool else values * np.float32(column.scale)
            for column, values in zip(layout.columns, columns, strict=True)
        ]

    def _find_timebase(self, layout: Layout, times: grid.Seconds | None) -> Timebase:
        rate = self.hints.samplerate or layout.samplerate
        if times is None:
            return Timebase(self.samplerate(rate))
        steps = np.diff(times)
        if not steps.any():
            raise self._too_few_digits()
        unit_s = layout.time_unit_s or 1.0
        if layout.counts_samples:
            unit_s = 1 / self.samplerate(rate)
        elif not layout.iso_times and unit_s != layout.time_unit_s and steps[steps > 0].min() >= 1:
            unit_s = self._unnamed_unit(steps, rate)
        elif rate and layout.time_unit_s and unit_s < 1:
            # sigrok counts in whole units: at 24 MHz, each sample adds 41 ns.
            step = np.floor(1 / (rate * unit_s))
            if step and not (steps % step).any():
                unit_s = 1 / (rate * step)
        return self._place_rows(times * unit_s + layout.origin_s, rate)

    def _unnamed_unit(self, steps: grid.Seconds, rate: float | None) -> float:
        """Whole numbers without a unit are no seconds: their smallest step is a sample."""
        if not rate:
            raise InputError(
                f"{self.source.name} does not name the unit of its times: title the column "
                "'Time [ns]' or the like, or give --samplerate if it counts samples"
            )
        return 1 / (rate * max(1, int(np.gcd.reduce(steps.astype(np.int64)))))

    def _place_rows(self, times: grid.Seconds, rate: float | None) -> Timebase:
        steps = np.diff(times)
        interval = (times[-1] - times[0]) / len(steps)
        if not 1e-15 < interval < 1e9:
            raise InputError(f"{self.source.name} has impossible times: export it again")
        stray = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
        repeats = np.count_nonzero(steps == 0) > _MAX_REPEATED_TIMES * len(steps)
        is_analog = any(values.dtype != bool for values in self._values)
        rounding = _SPREADSHEET_ROUNDING * np.abs(times).max() if repeats else 0
        has_steady_rows = (
            is_analog
            or not np.any([values[1:] != values[:-1] for values in self._values], axis=0)[:-1].all()
        )
        fits_rate = not rate or abs(rate * interval - 1) < 0.02
        if has_steady_rows and fits_rate and stray <= max(0.75 * interval, 2 * rounding):
            return Timebase(rate or float(f"{1 / interval:.6g}"), origin_s=float(times[0]))
        if repeats:
            raise self._too_few_digits()
        if is_analog:
            rate = rate or 1 / float(np.median(steps))
            self._fine_ticks = (times - times[0]) * rate * analog.TICKS_PER_SAMPLE
        self._row_ticks, timebase = grid.to_ticks(times, rate)
        return timebase

    def _too_few_digits(self) -> InputError:
        return InputError(
            f"{self.source.name}: its times have too few digits to tell the rows apart, as after "
            "a spreadsheet rounded them: use the original export, or save with 9 decimals"
        )
