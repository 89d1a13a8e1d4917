"""FST and GHW files, and the fast path for VCD, through pywellen."""

from collections.abc import Iterator

from ...errors import DamagedError, InputError
from ..base import Hints
from ..source import Source
from ..variables import Changes, Clock, Variable, VariableCapture
from . import fst
from .client import WellenError, describe, is_installed, read_changes

__all__ = ["WellenDump", "WellenError", "is_installed", "read_changes", "recognises"]

_GHW = b"GHDLwave\n"


def recognises(head: bytes) -> bool:
    return head.startswith(_GHW) or fst.times(head) is not None


class WellenDump(VariableCapture):
    def __init__(self, source: Source, hints: Hints) -> None:
        super().__init__(source, hints)
        times = fst.times(source.head)
        self._kind = "fst" if times else "ghw"
        if not is_installed():
            alternative = ", or convert it with GTKWave's fst2vcd" if times else ""
            raise InputError(
                f"{source.name} is {self._kind.upper()}, and its reader pywellen is not installed "
                f"on this system: dump a VCD{alternative}"
            )
        self._path = source.as_file()
        start, self._end = times or (0, 0)
        try:
            steps_per_s, found = describe(self._path)
            ranges = fst.bus_ranges(self._path) if times else {}
            if not start <= self._end < 2**63 or not 1e-3 <= steps_per_s <= 1e21:
                raise WellenError
        except (WellenError, ValueError):
            raise InputError(self._damage_message()) from None
        variables = (
            Variable(code, name + ranges.get((int(code), name.rpartition(".")[2]), ""), width)
            for code, name, width in found
        )
        self.declare(variables, Clock(steps_per_s, start, hints.samplerate))

    def _changes(self, variables: list[Variable]) -> Iterator[Changes]:
        end = self._end
        try:
            for step in read_changes(self._path, variables, self._kind):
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
