"""A stand-in for libsigrokdecode 0.5.3, which runs the real pd.py on a list of edges."""

import importlib
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from types import ModuleType
from typing import Any

OUTPUT_ANN, OUTPUT_PYTHON, OUTPUT_BINARY = range(3)
SRD_CONF_SAMPLERATE = 10000

Condition = Mapping[int | str, Any]
# Gets each put(): the first and last sample, the kind of output and the data.
Listener = Callable[[int, int, int, Any], object]


class Host:
    """`steps` are lists of edges, each with the sample up to which it is complete.

    After the last, wait() raises `ending`: SystemError in 0.5.3, EOFError in later versions.
    """

    def __init__(
        self,
        first_level: int,
        steps: Iterator[tuple[list[int], int]],
        listener: Listener,
        ending: type[BaseException] = SystemError,
        first_sample: int = 0,
    ) -> None:
        self.listener = listener
        self.samplenum = first_sample
        self._level = first_level
        self._steps = steps
        self._ending = ending
        self._ahead: list[int] = []
        self._until = 0

    def run(self, samplerate: float, options: Mapping[str, object]) -> Any:
        """Decodes to the end, and returns the plugin's instance."""
        plugin = load_plugin()
        decoder = plugin()
        decoder.host = self
        decoder.options = {option["id"]: option["default"] for option in plugin.options} | {
            **options
        }
        decoder.start()
        decoder.metadata(SRD_CONF_SAMPLERATE, samplerate)
        with suppress(self._ending):
            decoder.decode()
        return decoder

    def wait(self, conditions: Sequence[Condition]) -> tuple[int]:
        """Takes edge conditions on the one channel, and `skip`."""
        if not conditions:
            return (self._level,)
        deadline = min(
            (self.samplenum + c["skip"] for c in conditions if "skip" in c), default=None
        )
        wanted = {condition.get(0) for condition in conditions}
        while True:
            edge = self._peek(deadline)
            if deadline is not None and deadline < (self._until if edge is None else edge):
                self.samplenum = deadline
                return (self._level,)
            if edge is None:
                if self._ending is EOFError:
                    self.samplenum = self._until
                raise self._ending
            self._ahead.pop()
            self._level ^= 1
            if edge == deadline or "e" in wanted or "fr"[self._level] in wanted:
                self.samplenum = edge
                return (self._level,)

    def _peek(self, deadline: int | None) -> int | None:
        """The next edge. Reads no further than the deadline needs, since input may be live."""
        while not self._ahead and (deadline is None or self._until <= deadline):
            step = next(self._steps, None)
            if step is None:
                break
            self._ahead, self._until = step[0][::-1], step[1]
        return self._ahead[-1] if self._ahead else None


class Decoder:
    """What `sigrokdecode.Decoder` gives a plugin."""

    host: Host

    @property
    def samplenum(self) -> int:
        return self.host.samplenum

    def register(self, output: int) -> int:
        return output

    def put(self, start: int, end: int, output: int, data: object) -> None:
        self.host.listener(start, end, output, data)

    def wait(self, conditions: Sequence[Condition] = ()) -> tuple[int]:
        return self.host.wait(conditions)


def load_plugin() -> Any:
    """The plugin's class, imported with this module in the place of `sigrokdecode`."""
    stand_in: ModuleType = sys.modules[__name__]
    sys.modules.setdefault("sigrokdecode", stand_in)
    return importlib.import_module("sk6812.pd").Decoder
