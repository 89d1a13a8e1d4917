"""Write a waveform in each format and read it back; then damage it."""

import io
import re
import subprocess
import sys
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import writers
from bench import MHZ, US, Signal, pulses, random_bytes, sample, send
from conftest import CAPTURES, need, with_pywellen
from sk6812 import Options
from sk6812_tools import DamagedError, InputError, check, read_frames
from sk6812_tools.lines.line import opened, select_line
from sk6812_tools.readers import Batch, Hints, source, vcd, wellen

A, B = random_bytes(9, 1), random_bytes(9, 2)
SHORT = sample(send(A, B, reset=60 * US), lead=9 * US)


def read(path, name="", **options):
    return read_frames(path, samplerate="24M" if name == "raw" else None, **options)


def edges_of(path, channel=None):
    with opened(path, Hints()) as capture:
        line = select_line(capture, channel)
        first_level, steps = line.read()
        return first_level, [edge for edges, _ in steps for edge in edges], line.end, line.damage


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
                "ignore", ".*(cut off in its last line|too few different|left out)"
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


def test_a_simulation_is_exact_to_its_step(store):
    signal = sample(send(A, timing=(420, 800, 1260)), 50 * MHZ, lead=100 * US)
    result = check(store(writers.vcd(signal)), chip="sk6812-012")
    assert (result.resolution_ns, [f.code for f in result.faults]) == (0.1, ["t0h-long"])


def test_an_hour_in_femtoseconds(store):
    signal = sample(send(A), 1e15)
    late = Signal(1e10, 0, [edge + 3600 * 10**15 for edge in signal.edges], 0)
    body = "".join(f"#{time}\n{level}!\n" for time, level in late.changes())
    [frame] = read(store(f"$timescale 1 fs $end $var reg 1 ! d $end $enddefinitions $end\n{body}"))
    assert (frame.data, frame.start) == (A, pytest.approx(3600.0001))


@pytest.mark.pywellen
@pytest.mark.parametrize(
    "name",
    [
        "vcd",
        "vcd-markers",
        "vcd-analog-text",
        "vcd-weak",
        "vcd-floating",
        "vcd-bus",
        "vcd-indented",
        "vcd-windows",
    ],
)
def test_pywellen_and_vcdvcd_give_the_same_edges(name, store, monkeypatch):
    path = store(writers.FORMATS[name](SHORT))
    slow = edges_of(path)
    monkeypatch.setattr(vcd, "FAST_PATH_BYTES", 0)
    assert edges_of(path) == slow
    assert len(slow[1]) == len(SHORT.edges)


@pytest.mark.pywellen
def test_a_large_plain_vcd_takes_the_fast_path(store, monkeypatch):
    sent = random_bytes(6003)
    path = store(writers.vcd(sample(send(sent)), header="$version Icarus $end\n"))
    monkeypatch.setattr(vcd, "BodyReader", None)
    assert [frame.data for frame in read(path)] == [sent]


@pytest.mark.pywellen
def test_vcdvcd_takes_over_where_pywellen_gives_up(store, monkeypatch):
    sent = random_bytes(6003)
    path, real = store(writers.vcd(sample(send(sent)))), wellen.read_changes

    def first_part(*arguments):
        yield next(real(*arguments))
        raise wellen.WellenError

    monkeypatch.setattr(wellen, "read_changes", first_part)
    assert [frame.data for frame in read(path)] == [sent]


@pytest.mark.parametrize("junk", [b"#5\n", b"what is this\n"])
def test_damage_in_a_large_vcd_is_not_skipped(junk, store):
    content = writers.vcd(sample(send(random_bytes(6003))))
    place = content.index(b"#", len(content) // 2)
    with pytest.raises(DamagedError, match=f"line {content[:place].count(10) + 1} "):
        read(store(content[:place] + junk + content[place:]))


@pytest.mark.parametrize("high", [1.8, 3.3, 5])
def test_a_scopes_levels_are_found(high, store):
    result = check(store(writers.scope(SHORT, "Time,CH1\n", "{s:.9f},{v:.3f}\n", high)))
    assert result and result.high_volts == pytest.approx(high, abs=0.05)
    zeros = [high for high in np.diff(SHORT.edges)[::2] if high < 12]
    assert result.timing["t0h"].mean == pytest.approx(np.mean(zeros) * 1000 / 24, abs=2)


def test_a_given_threshold_moves_the_crossings(store):
    path = store(writers.FORMATS["keysight"](SHORT))
    low, high = (check(path, threshold_volts=v).timing["t0h"].mean for v in (0.8, 2.5))
    assert low - high == pytest.approx(2 * 1000 / 24, abs=10)
    assert check(path, threshold_volts=4).faults[0].code == "no-data"


def test_noise_on_a_slow_edge_makes_no_extra_edges(store):
    fine = sample(pulses(A, reset=60 * US), 500 * MHZ, lead=9 * US)
    volts = np.convolve(writers.volts(fine), np.ones(60) / 60, "same")
    volts += np.random.default_rng(0).normal(0, 0.12, len(volts))
    rows = "".join(f"{n * 2e-9:.9f},{v:.3f}\n" for n, v in enumerate(volts))
    assert [(f.data, f.findings) for f in read(store(rows), glitch_ns=0)] == [(A, [])]


def test_times_that_a_spreadsheet_rounded_are_refused(store):
    path = store(writers.changes_csv(sample(send(A, B)), lambda seconds: f"{seconds:.2E}"))
    with pytest.raises(InputError, match="too few digits"):
        read(path)


def test_a_scope_table_survives_rounded_times(store):
    assert [
        f.data for f in read(store(writers.scope(SHORT, "Time,CH1\n", "{s:.2E},{v:.3f}\n")))
    ] == [A, B]


def test_a_vcd_can_be_read_in_a_thread_and_leaves_sigpipe_alone():
    script = (
        "import signal, sys, sk6812_tools; from concurrent.futures import ThreadPoolExecutor\n"
        "frames = ThreadPoolExecutor().submit(sk6812_tools.read_frames, sys.argv[1]).result()\n"
        "print(len(frames), signal.getsignal(signal.SIGPIPE).name)"
    )
    command = [sys.executable, "-c", script, CAPTURES / "drivers/avr.vcd"]
    assert subprocess.check_output(command, text=True) == "3 SIG_IGN\n"


def test_sluggish_edges_that_fill_the_screen_are_still_a_signal(store):
    fine = sample(send(A), 500 * MHZ, lead=0)
    volts = np.convolve(writers.volts(fine)[: fine.edges[-1] + 200], np.ones(200) / 200, "same")
    rows = "".join(f"{n * 2e-9:.9f},{v:.3f}\n" for n, v in enumerate(volts))
    assert [frame.bits for frame in read(store(rows))] == [72]


@pytest.mark.parametrize(
    "name", ["sr", "dsl", "sal-1", "sal-3", "saleae-0", "saleae-1", "vcd", "csv-saleae"]
)
def test_a_line_that_starts_high_does_so_in_any_format(name, store):
    frames = read(store(writers.FORMATS[name](SHORT.inverted())), polarity="inverted")
    assert [(frame.data, frame.findings) for frame in frames] == [(A, []), (B, [])]


@pytest.mark.parametrize("name", ["picoscope", "owon", "dsview-scope"])
def test_millivolts_are_scaled(name, store):
    assert check(store(writers.FORMATS[name](SHORT))).high_volts == pytest.approx(3.3, abs=0.05)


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


def test_signaltap_counts_samples_whatever_its_title_says(store):
    rows = "".join(f"{n - 128}, {level}, \n" for n, level in enumerate(SHORT.levels()))
    path = store("Signal Legend:\n\nData:\n\ntime unit: s, led, \n" + rows)
    with pytest.raises(InputError, match="--samplerate"):
        read(path)
    assert [frame.data for frame in read(path, "raw")] == [A, B]


@pytest.mark.parametrize(
    ("timing", "mhz"), [((300, 600, 1200), 100), ((410, 830, 1250), 100), ((416, 833, 1250), 24)]
)
def test_a_short_table_gets_no_coarser_grid_than_an_analyzer_has(timing, mhz, store):
    signal = sample(pulses(b"\xa5\x0f", timing, 60 * US)[:12], mhz * MHZ, 60 * US)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too few different times")
        result = check(store(writers.changes_csv(signal)))
    assert result.resolution_ns <= 50
    assert result.timing["t0h"].mean == pytest.approx(timing[0], abs=10)


def test_a_column_that_is_left_out_is_named(store):
    table = re.sub(rb"(?m)^(-?0.*)$", rb"\1,idle", writers.changes_csv(SHORT))
    with pytest.warns(UserWarning, match="left out.*State"):
        assert len(read(store(table.replace(b"Channel 1", b"Channel 1,State")))) == 2


def sliced_bus(padding):
    """port[3:0] and port[11:8] carry A and B on their lowest bits."""
    header = "$timescale 1 ns $end\n$var wire 4 ! port [3:0] $end\n$var wire 4 % port [11:8] $end\n"
    changes = sorted(
        (tick, f"b101{level} {code}")
        for code, sent in (("!", A), ("%", B))
        for tick, level in sample(send(sent), 1000 * MHZ).changes()
    )
    body = "".join(f"#{tick}\n{change}\n" for tick, change in changes)
    return f"{header}$comment {'-' * padding} $end\n$enddefinitions $end\n{body}#900000\n"


@pytest.mark.parametrize("padding", [0, with_pywellen(2**20)])
def test_the_slices_of_a_bus_are_themselves_at_any_size(padding, store, monkeypatch):
    if padding:
        monkeypatch.setattr(vcd, "BodyReader", None)
    path = store("$version Icarus $end\n" + sliced_bus(padding))
    assert [read(path, channel=bit)[0].data for bit in ("port[0]", "port[8]")] == [A, B]


@pytest.mark.pywellen
@pytest.mark.parametrize("kind", ["-fst", "-fst-space", "-fst-speed"])
def test_the_bits_of_a_bus_have_their_names_in_fst_too(kind, tmp_path):
    (tmp_path / "tb.v").write_text(
        'module tb; reg [11:8] down = 1; reg [0:3] up = 1; initial begin $dumpfile("d.fst");'
        "$dumpvars; #5 down = 0; up = 0; #5 $finish; end endmodule"
    )
    subprocess.run([need("iverilog"), "-o", "tb", "tb.v"], cwd=tmp_path, check=True)
    subprocess.run(["vvp", "tb", kind], cwd=tmp_path, check=True, capture_output=True)
    for name, first_level in {"down[8]": 1, "down[11]": 0, "up[3]": 1, "up[0]": 0}.items():
        assert edges_of(tmp_path / "d.fst", name)[0] == first_level


def test_without_pywellen_vcd_works_and_fst_says_what_to_do(store, monkeypatch):
    monkeypatch.setattr(wellen, "is_installed", lambda: False)
    monkeypatch.setattr(vcd, "FAST_PATH_BYTES", 0)
    assert [frame.data for frame in read(store(writers.vcd(SHORT)))] == [A, B]
    with pytest.raises(InputError, match="not installed on this system: dump a VCD"):
        read(CAPTURES / "drivers/verilog.fst")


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
        line = select_line(capture, None)
        survivors = [frame.data for frame in line.frames(Options()) if frame.whole]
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
