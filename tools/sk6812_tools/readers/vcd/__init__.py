"""VCD from any simulator or analyzer."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from ...errors import DamagedError
from ...support.units import shortened_list
from .. import grid, wellen
from ..base import Hints, LevelTracker
from ..source import Source
from ..variables import Changes, Clock, Variable, VariableCapture
from .body import BodyReader
from .header import parse_header, split_header

SIGNATURE = re.compile(r"^\s*\$(date|version|timescale|scope|var|comment)\b", re.MULTILINE)

# Below this size, starting pywellen costs more than it saves.
FAST_PATH_BYTES = 2**20

_FIRST_TIME = re.compile(r"\s*#([0-9]{1,18})\s")
_PLAIN_TAIL = re.compile(rb"\n#([0-9]{1,18})\s[^#]*(?:(?<!\n)#[^#]*)*(?<=\n)\Z")
_PREVIEW_CHARS = 32 * 1024
_MAX_ANALYZER_CHANNELS = 64
_MIN_DITHERED_SHARE = 0.05
_FINEST_SAMPLE_S = 2e-9
_RATE_TOLERANCE = 1e-4


class Vcd(VariableCapture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        blocks = source.lines()
        text, preview = split_header(blocks, source.name)
        self._header = header = parse_header(text, source.name)
        if not header.has_timescale:
            source.warn(f"{source.name} has no $timescale, so its times are taken as ns")
        if header.not_handled:
            self.advice = (
                f"; GHDL leaves records such as {shortened_list(header.not_handled, 3)} out of a "
                "VCD, so run it with --wave=FILE.ghw"
            )
        rate = hints.samplerate or header.samplerate
        # A live stream must not wait for much more than its first frame.
        wanted_chars = 64 if source.is_live else _PREVIEW_CHARS
        self._damage: DamagedError | None = None
        try:
            while len(preview) < wanted_chars and (block := next(blocks, "")):
                preview += block
        except DamagedError as damage:
            self._damage = damage
        self._live_body = chain([preview], blocks)
        first_time = _FIRST_TIME.match(preview)
        if not rate and not header.from_simulator:
            rate = self._analyzer_rate(preview[: preview.rfind("\n", 0, _PREVIEW_CHARS) + 1])
        clock = Clock(header.steps_per_s, int(first_time[1]) if first_time else 0, rate)
        self.declare(header.variables, clock)

    def _changes(self, variables: list[Variable]) -> Iterator[Changes]:
        """Uses pywellen for speed. If that fails part-way, vcdvcd takes over from there."""
        done = -1
        path, end = self.source.plain_file, self._end_time()
        if path and end is not None and wellen.is_installed():
            with suppress(wellen.WellenError):
                for step in wellen.read_changes(path, variables, "vcd", self._header.declarations):
                    self.source.progress(step.until / max(end, 1))
                    yield step
                    done = step.until
                yield Changes({}, end)
                return
        for step in self._parse(variables, self._body()):
            if step.until >= done:
                yield _changes_since(step, done)
        if self._damage:
            raise self._damage

    def _end_time(self) -> int | None:
        """The last time of a large file that ends cleanly. pywellen does not report it."""
        path = self.source.plain_file
        if not path or path.stat().st_size < FAST_PATH_BYTES:
            return None
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - _PREVIEW_CHARS))
            tail = _PLAIN_TAIL.search(file.read())
        return int(tail[1]) if tail else None

    def _body(self) -> Iterable[str]:
        if self.source.is_live:
            return self._live_body
        blocks = self.source.lines()
        return chain([split_header(blocks, self.source.name)[1]], blocks)

    def _parse(self, variables: list[Variable], body: Iterable[str]) -> Iterator[Changes]:
        codes = set(self._header.declarations)
        return BodyReader(self.source, variables, codes, self._header.lines).read(body)

    def _analyzer_rate(self, preview: str) -> float | None:
        """The rate of an analyzer that did not state it.

        A simulated clock puts times on a grid too. But only sampling makes one
        pulse width alternate between two neighbouring sample counts.
        """
        wires = [variable for variable in self._header.variables if variable.width == 1]
        if not preview or not 0 < len(wires) <= _MAX_ANALYZER_CHANNELS:
            return None
        step_s = 1 / self._header.steps_per_s
        lines: list[grid.Seconds] = [
            times[LevelTracker().changes(np.frombuffer(text, np.uint8) == ord("1"))]
            * np.float64(step_s)
            for times, text in next(self._parse(wires, [preview])).values.values()
        ]
        for edges in (edges for edges in lines if len(edges) > 32):
            rate = grid.find_rate(edges[1:].astype(float), step_s)
            # The file's own time step may be the sample period.
            rate = rate or (1 / step_s if step_s >= _FINEST_SAMPLE_S else None)
            if rate and _is_dithered(edges, rate) and all(_fit(e, rate, step_s) for e in lines):
                return rate
        return None


def _is_dithered(edges: grid.Seconds, rate: float) -> bool:
    highs, counts = np.unique(np.rint(np.diff(edges)[::2] * rate), return_counts=True)
    usual = highs[counts >= _MIN_DITHERED_SHARE * counts.sum()]
    # Highs of very few steps, such as 2 and 3, are more likely a driver's 0 and 1 in its own clock
    # cycles than one width that sampling has split in two.
    are_short = len(usual) and usual[0] <= 3 and (len(usual) == 2 or usual[-1] <= 3)
    return bool((np.diff(usual) == 1).any() and not are_short)


def _fit(edges: grid.Seconds, rate: float, step_s: float) -> bool:
    """Whether the edges are whole samples apart.

    In a recording, that holds for every wire. In a simulation, the design's clock also changes
    halfway between the supposed samples.
    """
    samples = np.diff(edges[1:]) * rate
    slack = 1.01 * step_s * rate + _RATE_TOLERANCE * samples
    return bool((np.abs(samples - np.rint(samples)) <= slack).all())


def _changes_since(step: Changes, time: int) -> Changes:
    """The changes at or after `time`. Repeating one that is already known does no harm."""
    values = {}
    for code, (times, text) in step.values.items():
        first = int(np.searchsorted(times, time))
        values[code] = times[first:], text[first * (len(text) // len(times)) :]
    return Changes(values, step.until)
