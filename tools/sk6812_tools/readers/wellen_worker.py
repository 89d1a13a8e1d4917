"""Runs pywellen, in a process of its own, for wellen.py.

On bad input pywellen panics, aborts, or drops data with a warning on standard
output. Here any of those just ends the stream of messages before its final None.
Imports stay light: this starts once for each read.
"""

import faulthandler
import os
import pickle
import sys
import tempfile
from array import array
from collections import defaultdict
from typing import Any

import pywellen

_CHANGES_PER_MESSAGE = 65536
_PATIENCE_S = 10
_SLOWEST_BYTES_PER_S = 200_000


class Sender:
    def __init__(self, path: str) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._complaints = tempfile.TemporaryFile()  # noqa: SIM115
        os.dup2(self._complaints.fileno(), 1)
        self._patience_s = _PATIENCE_S + os.path.getsize(path) / _SLOWEST_BYTES_PER_S
        faulthandler.dump_traceback_later(self._patience_s, exit=True)

    def send(self, message: object) -> None:
        faulthandler.cancel_dump_traceback_later()
        if os.fstat(1).st_size:
            os._exit(1)
        pickle.dump(message, self._pipe)
        self._pipe.flush()
        faulthandler.dump_traceback_later(self._patience_s, exit=True)


def _is_logic(variable: Any) -> bool:
    return bool(variable.bitwidth) and not variable.is_real and not variable.is_string


def _packed(times: list[int], values: list[int | str], width: int) -> tuple[bytes, bytes]:
    texts = {
        value: (f"{value:b}" if isinstance(value, int) else value).rjust(width, "0")[-width:]
        for value in set(values)
    }
    return array("q", times).tobytes(), "".join(map(texts.__getitem__, values)).encode()


def describe(path: str, sender: Sender) -> None:
    wave = pywellen.Waveform(path)
    variables = [
        (str(variable.signal_id), variable.full_name, variable.bitwidth)
        for variable in wave.all_vars()
        if _is_logic(variable)
    ]
    sender.send((10.0 ** -wave.timescale.unit.to_exponent() / wave.timescale.factor, variables))


def send_changes(path: str, wanted: list[tuple[str, str, int]], sender: Sender) -> None:
    wave = pywellen.Waveform(path, stream_only=True)
    by_name = {(v.full_name, v.bitwidth): v for v in wave.all_vars() if _is_logic(v)}
    variables = [by_name[name, width] for _, name, width in wanted]
    targets = {str(v.signal_id): (w[0], w[2]) for v, w in zip(variables, wanted, strict=True)}
    if len(targets) != len(wanted):
        raise LookupError("pywellen took two variables for one")
    times: list[int] = []
    signals: list[Any] = []
    values: list[int | str] = []

    def flush() -> None:
        if len(targets) == 1:
            grouped = {next(iter(targets)): (times, values)}
        else:
            grouped = defaultdict(lambda: ([], []))
            for time, signal, value in zip(times, map(str, signals), values, strict=True):
                grouped[signal][0].append(time)
                grouped[signal][1].append(value)
        packed = {targets[s][0]: _packed(*group, targets[s][1]) for s, group in grouped.items()}
        sender.send((packed, times[-1]))
        del times[:], signals[:], values[:]

    def collect(time: int, signal: Any, value: int | str) -> None:
        times.append(time)
        signals.append(signal)
        values.append(value)
        if len(times) == _CHANGES_PER_MESSAGE:
            flush()

    wave.stream_changes(collect, variables)
    if times:
        flush()


def send_loaded_changes(path: str, wanted: list[tuple[str, str, int]], sender: Sender) -> None:
    """For GHW, which pywellen cannot stream. The file ends with the last change of any signal."""
    variables = [v for v in pywellen.Waveform(path).all_vars() if _is_logic(v)]
    widths = {code: width for code, _, width in wanted}
    packed, end = {}, 0
    for code, variable in {str(v.signal_id): v for v in variables}.items():
        changes = list(variable.tv)
        end = max(end, changes[-1][0] if changes else 0)
        if changes and code in widths:
            packed[code] = _packed([t for t, _ in changes], [v for _, v in changes], widths[code])
    sender.send((packed, end))


def main() -> None:
    task, path, wanted = pickle.load(sys.stdin.buffer)
    sender = Sender(path)
    if task == "describe":
        describe(path, sender)
    elif task == "stream":
        send_changes(path, wanted, sender)
    else:
        send_loaded_changes(path, wanted, sender)
    sender.send(None)


if __name__ == "__main__":
    main()
