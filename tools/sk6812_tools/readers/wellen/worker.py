"""Runs pywellen, in a process of its own, for client.py.

On bad input pywellen panics, aborts, or drops data with a warning on standard
output. Here any of those just ends the stream of messages before its final None.
Imports stay light: this starts once for each read, in a folder that the client removes.
"""

import faulthandler
import os
import pickle
import re
import sys
import tempfile
from array import array
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pywellen

_CHANGES_PER_MESSAGE = 65536
_BLOCK_BYTES = 2**21
_MARKER, _ANALOG_VALUE = re.compile(rb"FRAME-(?:BEGIN|END)"), re.compile(rb": -?[\d.]+ [munk]?V")
_TIMEOUT_S = 10
_SLOWEST_BYTES_PER_S = 200_000

Widths = dict[str, int]
Declarations = dict[str, tuple[str, int]]


class Sender:
    def __init__(self, path: str) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        self._captured_stdout = tempfile.TemporaryFile()  # noqa: SIM115
        os.dup2(self._captured_stdout.fileno(), 1)
        self._timeout_s = _TIMEOUT_S + os.path.getsize(path) / _SLOWEST_BYTES_PER_S
        faulthandler.dump_traceback_later(self._timeout_s, exit=True)

    def send(self, message: object) -> None:
        faulthandler.cancel_dump_traceback_later()
        if os.fstat(1).st_size:
            os._exit(1)
        pickle.dump(message, self._pipe)
        self._pipe.flush()
        faulthandler.dump_traceback_later(self._timeout_s, exit=True)


def _is_logic(variable: Any) -> bool:
    return bool(variable.bitwidth) and not variable.is_real and not variable.is_string


def _code(signal_id: Any) -> str:
    return str(signal_id).removeprefix("SignalId(").removesuffix(")")


def _packed(times: list[int], values: list[int | str], width: int) -> tuple[bytes, bytes]:
    texts = {
        value: (f"{value:b}" if isinstance(value, int) else value).rjust(width, "0")[-width:]
        for value in set(values)
    }
    return array("q", times).tobytes(), "".join(map(texts.__getitem__, values)).encode()


def describe(path: str, sender: Sender) -> None:
    wave = pywellen.Waveform(path)
    variables = [
        (_code(v.signal_id), v.full_name, v.bitwidth) for v in wave.all_vars() if _is_logic(v)
    ]
    sender.send((10.0 ** -wave.timescale.unit.to_exponent() / wave.timescale.factor, variables))


def stream(wave: Any, variables: dict[str, Any], widths: Widths, sender: Sender) -> None:
    """Sends the changes of `variables`, which maps our codes to pywellen's variables."""
    codes = {str(variable.signal_id): code for code, variable in variables.items()}
    times: list[int] = []
    signals: list[Any] = []
    values: list[int | str] = []

    def flush() -> None:
        if len(codes) == 1:
            grouped = {next(iter(codes)): (times, values)}
        else:
            grouped = defaultdict(lambda: ([], []))
            for time, signal, value in zip(times, map(str, signals), values, strict=True):
                grouped[signal][0].append(time)
                grouped[signal][1].append(value)
        packed = {codes[s]: _packed(*group, widths[codes[s]]) for s, group in grouped.items()}
        sender.send((packed, times[-1]))
        del times[:], signals[:], values[:]

    def collect(time: int, signal: Any, value: int | str) -> None:
        times.append(time)
        signals.append(signal)
        values.append(value)
        if len(times) == _CHANGES_PER_MESSAGE:
            flush()

    wave.stream_changes(collect, list(variables.values()))
    if times:
        flush()


def send_fst(path: str, widths: Widths, sender: Sender) -> None:
    wave = pywellen.Waveform(path, stream_only=True)
    by_code = {_code(variable.signal_id): variable for variable in wave.all_vars()}
    stream(wave, {code: by_code[code] for code in widths}, widths, sender)


def send_vcd(path: str, widths: Widths, declarations: Declarations, sender: Sender) -> None:
    """Sends one block at a time, since pywellen maps a whole file into memory.

    Each block gets a header with plain names, since pywellen merges or confuses bus slices.
    """
    names = {code: f"v{number}" for number, code in enumerate(declarations)}
    lines = [
        f"$var {kind} {width} {code} {names[code]} $end\n"
        for code, (kind, width) in declarations.items()
    ]
    header = f"$timescale 1 ns $end\n{''.join(lines)}$enddefinitions $end\n".encode()
    for number, block in enumerate(_vcd_blocks(path, max(_BLOCK_BYTES, 16 * len(header)))):
        part = f"{number}.vcd"
        with open(part, "wb") as file:
            file.writelines([header, block])
        wave = pywellen.Waveform(part, stream_only=True)
        by_name = {variable.full_name: variable for variable in wave.all_vars()}
        stream(wave, {code: by_name[names[code]] for code in widths}, widths, sender)
        del wave, by_name
        os.remove(part)


def _vcd_blocks(path: str, size: int) -> Iterator[bytes]:
    """The body in blocks that start at a timestamp. Raises ValueError if it needs the slow path."""
    with open(path, "rb") as file:
        start = re.search(rb"\$enddefinitions\s+\$end", text := file.read(size))
        if not start:
            raise ValueError("the header is too long")
        rest = text[start.end() :]
        while rest:
            more = file.read(size)
            cut = rest.rfind(b"\n#") + 1 if more else len(rest)
            block, rest = rest[:cut], rest[cut:] + more
            is_in_comment = block.rfind(b"$comment") > block.rfind(b"$end")
            if len(rest) > 4 * size or is_in_comment or _ANALOG_VALUE.search(block):
                raise ValueError("not plain")
            yield _MARKER.sub(b"\n", block)


def send_ghw(path: str, widths: Widths, sender: Sender) -> None:
    """pywellen cannot stream GHW. The file ends with the last change of any signal."""
    variables = [v for v in pywellen.Waveform(path).all_vars() if _is_logic(v)]
    packed, end = {}, 0
    for code, variable in {_code(v.signal_id): v for v in variables}.items():
        changes = list(variable.tv)
        end = max(end, changes[-1][0] if changes else 0)
        if changes and code in widths:
            packed[code] = _packed([t for t, _ in changes], [v for _, v in changes], widths[code])
    sender.send((packed, end))


def main() -> None:
    task, path, widths, declarations = pickle.load(sys.stdin.buffer)
    sender = Sender(path)
    if task == "describe":
        describe(path, sender)
    elif task == "vcd":
        send_vcd(path, widths, declarations, sender)
    else:
        (send_fst if task == "fst" else send_ghw)(path, widths, sender)
    sender.send(None)


if __name__ == "__main__":
    main()
