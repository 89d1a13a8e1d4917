"""Ticks have 64 bits even where numpy's indices have 32, as on a 32-bit Raspberry Pi OS."""

from itertools import chain, repeat

import numpy as np
import pytest

import writers
from bench import MHZ
from reading import SHORT
from sk6812 import Timebase
from sk6812_tools.lines.arithmetic import NumpyArithmetic
from sk6812_tools.lines.edge_store import EdgeStore
from sk6812_tools.lines.line import opened
from sk6812_tools.lines.waveform import Waveform
from sk6812_tools.outputs.captures.sr_file import sample_chunks
from sk6812_tools.readers import Channel, Hints
from sk6812_tools.readers.samples import sample_batches
from sk6812_tools.readers.trace import TICKS_PER_SAMPLE, Trace


@pytest.fixture(autouse=True)
def numpy_with_32_bit_indices(monkeypatch):
    """Makes the functions that give or demand indices behave as they do on a 32-bit Python."""
    real_flatnonzero, real_repeat = np.flatnonzero, np.repeat

    def strict_repeat(values, counts):
        if isinstance(counts, np.ndarray):
            counts = counts.astype(np.int32, casting="safe")
        return real_repeat(values, counts)

    monkeypatch.setattr(np, "intp", np.int32)
    monkeypatch.setattr(np, "flatnonzero", lambda values: real_flatnonzero(values).astype(np.int32))
    monkeypatch.setattr(np, "repeat", strict_repeat)


@pytest.mark.parametrize("name", writers.FORMATS)
def test_every_reader_gives_64_bit_edges(name, store):
    hints = Hints(samplerate=24 * MHZ if name == "raw" else None)
    with opened(store(writers.FORMATS[name](SHORT)), hints) as capture:
        types = {batch.edges.dtype for batch in capture.read(capture.channels)}
    assert types == {np.dtype(np.int64)}


def test_a_pulse_after_2_to_the_31_samples_keeps_its_time():
    chunks = chain(repeat(bytes(2**19), 2**12), [b"\0\1\1\0"])
    *_, last = sample_batches(chunks, 1, [(Channel("D0", Timebase(24 * MHZ), 0), 0)])
    assert last.edges.tolist() == [2**31 + 1, 2**31 + 3]


def test_a_late_sample_of_an_analog_trace_keeps_its_time():
    place = np.array([200_000_000], np.int32)
    assert Trace(np.zeros(2)).ticks(place).tolist() == [200_000_000 * TICKS_PER_SAMPLE]


def test_the_decoder_takes_32_bit_edges_by_their_value():
    assert list(NumpyArithmetic().row(np.array([3, 10, 33], np.int32))) == [3, 10, 33]


def test_samples_are_written_from_64_bit_edges():
    waveform = Waveform("DIN", Timebase(24 * MHZ), EdgeStore([np.array([1, 3], np.int64)]), 5)
    assert b"".join(sample_chunks(waveform, 5)) == b"\0\1\1\0\0"
