"""Writes a waveform as a sigrok session."""

import math
import zipfile
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import BinaryIO

import numpy as np

from ...errors import InputError
from ...lines.waveform import Waveform
from ...readers.base import NO_EDGES
from ...support.size_limits import MAX_WRITTEN_SAMPLES
from ...support.units import printable
from ...synth.wires import MEMORY_NS, Wire

MAX_CHANNELS = 8

_CHUNK_SAMPLES = 4 * 2**20
# Beyond this many samples, lower the rate: a smaller file matters more than finer timing.
_PREFERRED_MAX_SAMPLES = 250_000_000
_USUAL_RATE = 100e6
_LOWEST_RATE = 25e6
_HIGHEST_RATE = 1e9
_MIN_SAMPLES_PER_PULSE = 2


def choose_rate(waveform: Waveform) -> float:
    """The analyzer's own rate, or 100 MHz for a simulation: more for spikes, less if it is long."""
    own = waveform.timebase.samplerate
    if own <= (_USUAL_RATE if waveform.timebase.exact else _HIGHEST_RATE):
        rate = float(round(own)) or 1.0
        if not waveform.timebase.exact:
            return rate
        if rate < _USUAL_RATE:
            # A simulation's times are exact, but a .sr file cannot say so. At a low rate, a reader
            # would allow for a large sampling error, so use a multiple of the rate.
            rate *= _USUAL_RATE // rate
    else:
        shortest_ns = waveform.shortest_pulse_ns
        fine_enough = (
            r
            for r in (_USUAL_RATE, 200e6, 500e6)
            if shortest_ns * r >= _MIN_SAMPLES_PER_PULSE * 1e9
        )
        rate = next(fine_enough, _HIGHEST_RATE)
    while rate * waveform.seconds > _PREFERRED_MAX_SAMPLES and rate >= 2 * _LOWEST_RATE:
        rate /= 2
    return rate


def has_manageable_size(waveform: Waveform) -> bool:
    return choose_rate(waveform) * waveform.seconds <= 4 * _PREFERRED_MAX_SAMPLES


def write_sr(waveforms: Sequence[Waveform], file: BinaryIO, wire: Wire | None = None) -> None:
    """Writes one sample per tick. The waveforms share a timebase, and a `wire` takes only one."""
    waveform = max(waveforms, key=lambda each: each.end)
    rate = round(waveform.timebase.ticks_per_s)
    # An edge on the last tick needs a sample of its own.
    samples = max(max(each.end, each.edges.last_tick + 1) for each in waveforms)
    if samples > MAX_WRITTEN_SAMPLES:
        raise InputError(
            f"{waveform.seconds:.4g} s would be over {MAX_WRITTEN_SAMPLES:,} samples, the limit: "
            "write a .vcd, or shorten the idle times with convert --max-pause-ms 10"
        )
    names = [printable(each.name).replace("\\", "\\\\") for each in waveforms]
    probes = "".join(f"probe{number}={name}\n" for number, name in enumerate(names, 1))
    device = (
        f"samplerate={rate} Hz\ntotal analog=1\nanalog1={names[0]}\n"
        if wire
        else f"capturefile=logic-1\ntotal probes={len(names)}\nsamplerate={rate} Hz\n"
        f"total analog=0\n{probes}unitsize=1\n"
    )
    metadata = f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{device}"
    with zipfile.ZipFile(file, "w") as archive:
        _add(archive, "version", b"2")
        _add(archive, "metadata", metadata.encode())
        chunks: Iterator[bytes] = map(
            _side_by_side, *(sample_chunks(each, samples) for each in waveforms)
        )
        if wire:
            chunks = _volt_chunks(chunks, wire, waveform.timebase.ns(1))
        for number, chunk in enumerate(chunks, 1):
            _add(archive, f"{'analog-1-1' if wire else 'logic-1'}-{number}", chunk)


def _side_by_side(*chunks: bytes) -> bytes:
    """Each channel's samples as one bit of a byte."""
    bits = (np.frombuffer(chunk, np.uint8) << np.uint8(bit) for bit, chunk in enumerate(chunks))
    return bytes(reduce(np.bitwise_or, bits))


def _volt_chunks(chunks: Iterator[bytes], wire: Wire, step_ns: float) -> Iterator[bytes]:
    memory, before = math.ceil(MEMORY_NS / step_ns), b""
    for chunk in chunks:
        levels = (before or chunk[:1] * memory) + chunk
        volts = wire(np.frombuffer(levels, np.uint8).astype(float), step_ns)[memory:]
        # Whole millivolts keep the file small, and the same on every computer. + 0 turns -0 into 0.
        yield (np.round(volts, 3) + 0).astype("<f4").tobytes()
        before = levels[-memory:]


def _add(archive: zipfile.ZipFile, name: str, data: bytes) -> None:
    # Without a date, the same waveform gives the same file.
    archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=3)


def sample_chunks(waveform: Waveform, samples: int) -> Iterator[bytes]:
    """The samples in chunks, one byte per tick."""
    edge_chunks, pending, level = waveform.edges.chunks(), NO_EDGES, 0
    for start in range(0, samples, _CHUNK_SAMPLES):
        stop = min(samples, start + _CHUNK_SAMPLES)
        while pending.max(initial=0) < stop and len(more := next(edge_chunks, NO_EDGES)):
            pending = np.concatenate([pending, more])
        edges, pending = np.split(pending, [int(np.searchsorted(pending, stop))])
        levels = ((level + np.arange(len(edges) + 1)) % 2).astype(np.uint8)
        # On a 32-bit Python, np.repeat refuses int64 counts.
        widths = np.diff(edges, prepend=start, append=stop).astype(np.intp)
        yield np.repeat(levels, widths).tobytes()
        level = int(levels[-1])
