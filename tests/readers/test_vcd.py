"""VCD, by the slow and the fast path, and FST."""

import subprocess
import sys

import pytest

import writers
from bench import MHZ, US, Signal, random_bytes, sample, send
from conftest import CAPTURES, need, with_pywellen
from reading import SHORT, A, B, edges_of, read
from sk6812_tools import DamagedError, InputError, check
from sk6812_tools.readers import vcd, wellen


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


@pytest.mark.unix
def test_a_vcd_can_be_read_in_a_thread_and_leaves_sigpipe_alone():
    script = (
        "import signal, sys, sk6812_tools; from concurrent.futures import ThreadPoolExecutor\n"
        "frames = ThreadPoolExecutor().submit(sk6812_tools.read_frames, sys.argv[1]).result()\n"
        "print(len(frames), signal.getsignal(signal.SIGPIPE).name)"
    )
    command = [sys.executable, "-c", script, CAPTURES / "drivers/avr.vcd"]
    assert subprocess.check_output(command, text=True) == "3 SIG_IGN\n"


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
