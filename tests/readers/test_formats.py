"""Write a waveform in each format and read it back; then damage it."""

import io
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import writers
from bench import MHZ, US, random_bytes, sample, send
from conftest import CAPTURES, with_pywellen
from reading import SHORT, A, B, read
from sk6812 import Frame, Options
from sk6812_tools import DamagedError, InputError, check
from sk6812_tools.lines.lanes import select_line
from sk6812_tools.lines.line import BatchSession, opened
from sk6812_tools.readers import Batch, Hints, source


@pytest.mark.parametrize("name", writers.FORMATS)
@settings(max_examples=6)
@given(st.lists(st.binary(min_size=9, max_size=9), min_size=1, max_size=2), st.floats(6, 20))
def test_what_was_written_is_read_back(name, store, sent, lead_us):
    signal = sample(send(*sent, timing=(310, 810, 1270), reset=60 * US), lead=lead_us * US)
    frames = read(store(writers.FORMATS[name](signal)), name)
    assert [(frame.data, frame.findings) for frame in frames] == [(data, []) for data in sent]


@pytest.mark.parametrize(
    "name", [*writers.FORMATS, with_pywellen("verilog.fst"), with_pywellen("vhdl.ghw")]
)
def test_damage_anywhere_gives_frames_or_one_line(name, store):
    is_stored = name not in writers.FORMATS
    content = (
        (CAPTURES / "drivers" / name).read_bytes() if is_stored else writers.FORMATS[name](SHORT)
    )
    places = st.integers(0, min(300, len(content) - 1)) | st.integers(0, len(content) - 1)

    @settings(max_examples=12 if is_stored else 40)
    @given(
        places,
        st.none()
        | st.binary(min_size=1, max_size=8)
        | st.text("019e-,;#$\n", min_size=1).map(str.encode),
    )
    def damage(place, junk):
        path = store(content[:place] + (junk + content[place + len(junk) :] if junk else b""))
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", ".*(cut off in its last line|too few different|left out|no .timescale)"
            )
            try:
                assert isinstance(read(path, name), list)
            except InputError as error:
                assert str(error) and "\n" not in str(error)

    damage()


@pytest.mark.parametrize("name", ["csv-saleae", "csv-iso", "saleae-0", "vcd", "vcd-analyzer"])
@pytest.mark.parametrize("mhz", [12, 16, 24, 25, 50, 100])
def test_an_analyzers_rate_is_recovered_from_its_times(name, mhz, store):
    signal = sample(send(random_bytes(21), timing=(395, 807, 1263)), mhz * MHZ)
    result = check(store(writers.FORMATS[name](signal)), chip="sk6812-012")
    assert result.resolution_ns == pytest.approx(1000 / mhz)
    assert not result.findings


@pytest.mark.parametrize(
    "name", ["sr", "dsl", "sal-1", "sal-3", "saleae-0", "saleae-1", "vcd", "csv-saleae"]
)
def test_a_line_that_starts_high_does_so_in_any_format(name, store):
    frames = read(store(writers.FORMATS[name](SHORT.inverted())), polarity="inverted")
    assert [(frame.data, frame.findings) for frame in frames] == [(A, []), (B, [])]


@pytest.mark.parametrize("version", [1, 3])
def test_a_trimmed_project_holds_what_the_user_kept(version, store):
    signal = sample(send(A, B, A))
    kept = signal.edges[143] + 3001, signal.edges[287] + 3000
    [frame] = read(store(writers.sal(signal, version, kept)), channel="Strip")
    assert (frame.data, frame.start) == (B, pytest.approx((7000 + signal.edges[144]) / 24e6))


def test_escapes_in_a_sessions_names(store):
    path = store(writers.sr(SHORT, names=[r"\stop.\\led"]))
    assert check(path).channel == " top.\\led"


@pytest.mark.parametrize("chunk", [1, 5, 4096])
def test_markers_in_raw_samples_take_no_time(chunk, store, monkeypatch):
    samples = writers.raw(SHORT)
    marked = b"FRAME-BEGIN\n" + samples[:700] + b"FRAME-END\r\nFRAME-BEGIN\n" + samples[700:]
    monkeypatch.setattr(source, "CHUNK_BYTES", chunk)
    assert [(f.data, f.findings) for f in read(store(marked), "raw")] == [(A, []), (B, [])]


def test_analog_text_in_raw_samples_names_the_channels_to_switch_off(store):
    text = b"A0: -1.2500 V DC\n" * 9 + b"A1: 0.5000 V DC\n" * 9
    with pytest.raises(DamagedError, match="switch off A0, A1,"):
        read(store(writers.raw(SHORT) + b"K" + text), "raw")


def test_raw_samples_that_look_like_a_table(store):
    samples = bytes(b"\n3"[level] for level in SHORT.levels()).replace(b"\n\n\n", b"\n22")
    assert [
        f.data for f in read(store(samples.replace(b"2", b"b").replace(b"3", b"c")), "raw")
    ] == [A, B]


@pytest.mark.parametrize(
    "name", ["sr", "dsl", "sal-3", "saleae-0", "vcd", "csv-saleae", "csv-sigrok"]
)
def test_damage_spares_the_frames_before_it(name, store):
    signal = sample(send(A, B, A, B, reset=60 * US), lead=9 * US)
    content = writers.FORMATS[name](signal)
    if zipfile.is_zipfile(io.BytesIO(content)):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {member: archive.read(member) for member in archive.namelist()}
        last = members.popitem()
        members |= {"sal-3": {last[0]: last[1][:-20]}, "sr": {"logic-1-99": last[1]}}.get(name, {})
        content = writers.zipped(members)
    else:
        content = content[: len(content) * 9 // 10] + b"\n?\xff\xff?\n" * 3 + content[-200:]
    with opened(store(content), Hints()) as capture:
        line = select_line(capture, Options(), None)
        events = line.events(BatchSession(line.timebase, Options()))
        survivors = [event.data for event in events if isinstance(event, Frame) and event.whole]
    assert line.damage and survivors == [A, B, A][: max(1, len(survivors))]
    assert len(survivors) >= (1 if name == "dsl" else 2)


@pytest.mark.parametrize("second", [([5], 9), ([8, 7], 9), ([12], 11), ([], 3)])
def test_a_reader_whose_edges_do_not_rise_is_caught(second, store):
    with opened(store(SHORT), Hints()) as capture:
        [channel] = capture.channels
        capture._read = lambda _: (
            Batch(channel, np.array(e, int), t) for e, t in [([2, 5], 6), second]
        )
        with pytest.raises(DamagedError, match="backwards"):
            list(capture.read([channel]))
