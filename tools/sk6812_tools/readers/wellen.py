"""FST and GHW files, and the fast path for VCD, through pywellen."""

import pickle
import struct
import subprocess
import sys
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import DamagedError, InputError
from .base import Batch, Capture, Channel, Hints
from .source import Source
from .waves import Changes, Clock, Variable, WaveChannels

_GHW = b"GHDLwave\n"
_FST_HEADER = b"\0" + struct.pack(">Q", 329)
_FST_WRAPPER, _FST_WRAPPER_BYTES = 254, 17
_FST_TIMES = struct.Struct(">9xQQ")

# With our own import path, so that it finds pywellen wherever we did, as inside a simulator.
_RUN_WORKER = (
    "import runpy, sys; sys.path[:] = sys.argv[2:]; "
    "runpy.run_path(sys.argv[1], run_name='__main__')"
)


class WellenError(Exception):
    """pywellen refused the file, complained about it, or crashed."""


def recognises(head: bytes) -> bool:
    return head.startswith(_GHW) or _fst_header(head) is not None


def read_changes(
    path: Path, variables: Sequence[Variable], task: str = "stream"
) -> Iterator[Changes]:
    wanted = [(variable.code, variable.bare_name, variable.width) for variable in variables]
    latest = 0
    for packed, until in _messages(task, path, wanted):
        values = {code: (np.frombuffer(t, np.int64), text) for code, (t, text) in packed.items()}
        if any(
            (np.diff(times, prepend=latest, append=until) < 0).any() for times, _ in values.values()
        ):
            raise WellenError
        latest = until
        yield Changes(values, until)


class WaveDump(Capture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        self._path = source.as_file()
        fst = _fst_header(source.head)
        self._task = "stream" if fst else "load"
        start, self._end = _FST_TIMES.unpack_from(fst) if fst else (0, 0)
        try:
            [(steps_per_s, found)] = _messages("describe", self._path, [])
            if not start <= self._end < 2**63 or not 1e-3 <= steps_per_s <= 1e21:
                raise WellenError
        except WellenError:
            raise InputError(self._damage_message()) from None
        variables = [Variable(*fields) for fields in found]
        self._waves = WaveChannels(variables, Clock(steps_per_s, start, hints.samplerate))
        self.channels = self._waves.channels

    def read(self, channels: Sequence[Channel]) -> Iterator[Batch]:
        return self._waves.batches(channels, self._changes(self._waves.variables(channels)))

    def _changes(self, variables: list[Variable]) -> Iterator[Changes]:
        end = self._end
        try:
            for step in read_changes(self._path, variables, self._task):
                end = max(end, step.until)
                self.source.progress(step.until / max(end, 1))
                yield step
        except WellenError:
            raise DamagedError(self._damage_message()) from None
        yield Changes({}, end)

    def _damage_message(self) -> str:
        return (
            f"{self.source.name} is damaged or was not closed by its simulator: "
            "run the simulation to its end, or dump a VCD"
        )


def _fst_header(head: bytes) -> bytes | None:
    if head[0] == _FST_WRAPPER:
        try:
            head = zlib.decompressobj(wbits=31).decompress(head[_FST_WRAPPER_BYTES:], 64)
        except zlib.error:
            return None
    return head if head.startswith(_FST_HEADER) and len(head) >= _FST_TIMES.size else None


def _messages(task: str, path: Path, wanted: list[tuple[str, str, int]]) -> Iterator[Any]:
    worker = str(Path(__file__).with_name("wellen_worker.py"))
    with subprocess.Popen(
        [sys.executable, "-I", "-c", _RUN_WORKER, worker, *filter(None, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        assert process.stdin and process.stdout
        try:
            with process.stdin:
                pickle.dump((task, str(path), wanted), process.stdin)
            while (message := pickle.load(process.stdout)) is not None:
                yield message
        except (EOFError, pickle.UnpicklingError, BrokenPipeError):
            raise WellenError from None
        finally:
            process.kill()
