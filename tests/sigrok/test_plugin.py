"""pd.py under each kind of host: the real sigrok-cli, and stand-ins for the others."""

import ast
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import writers
from analyzer import analyzer
from bench import US, grb_colours, pulses, random_bytes, sample, send
from conftest import CAPTURES, ROOT
from sk6812_tools.sigrok.host import OUTPUT_ANN, Host, load_plugin

A = random_bytes(21, 1)


class BlockedError(BaseException):
    """Stands for a wait() that never returns."""


def annotations(signal, ending, **options):
    """The first texts, and the plugin's instance."""
    texts = []

    def listen(start, end, output, data):
        texts.extend(data[1][:1] if output == OUTPUT_ANN else [])

    host = Host(signal.first_level, iter([(signal.edges, signal.end)]), listen, ending)
    return texts, host.run(signal.rate, options)


def in_a_window(signal, ending, **options):
    """As PulseView decodes: in another thread than the one that loaded the plugin."""
    load_plugin()
    with ThreadPoolExecutor() as window:
        return window.submit(annotations, signal, ending, **options).result()


def pixels(texts):
    return [text.split()[2] for text in texts if text.startswith("LED ")]


@pytest.mark.parametrize(
    "capture",
    # sigrok gives a decoder no analog channel.
    sorted(path for path in CAPTURES.glob("*/*.sr") if path.parent.name != "scope"),
    ids=lambda path: path.stem,
)
def test_replay_equals_sigrok_cli(capture, sigrok_cli, cli):
    real = sigrok_cli("-i", capture, "-P", "sk6812:leds=7", "--protocol-decoder-samplenum")
    assert real.stdout and not real.stderr
    assert cli("replay", capture, "--leds", 7).stdout == real.stdout


@pytest.mark.parametrize("lead", [0, -5100, -5900])
@pytest.mark.parametrize("polarity", ["normal", "inverted"])
def test_replay_equals_sigrok_cli_on_cut_captures(lead, polarity, sigrok_cli, cli, store):
    signal = sample(send(A, A, A)[:-20], lead=lead)
    capture = store(signal.inverted() if polarity == "inverted" else signal, "cut.sr")
    real = sigrok_cli(
        "-i", capture, "-P", f"sk6812:polarity={polarity}", "--protocol-decoder-samplenum"
    )
    assert "cut-start: " in real.stdout and "cut-end: " in real.stdout
    assert cli("replay", capture, "--polarity", polarity).stdout == real.stdout


def test_sigrok_cli_shows_all_of_a_long_frame_that_the_capture_cuts(sigrok_cli, store):
    data = random_bytes(600)
    capture = store(sample(send(A) + pulses(data, reset=2 * US)), "cut.sr")
    shown = sigrok_cli("-i", capture, "-P", "sk6812", "-A", "sk6812=pixel").stdout
    assert [line.split()[-1] for line in shown.splitlines()] == grb_colours(A + data)


def test_sigrok_cli_decodes_a_live_recording(sigrok_cli):
    train = send(*[A] * 20)
    train[168 * 7 + 50][1] = 35 * US
    signal = sample(train)
    with analyzer(writers.raw(signal), signal.rate) as device:
        words = "-d", device, "--samples", 3 * signal.end, "-P", "sk6812:din=P8_43:detail=leds"
        *lines, verdict = sigrok_cli(*words, "-A", "sk6812=pixel:summary").stdout.splitlines()
    assert [line.split()[-1] for line in lines] == grb_colours(A * 60)
    assert verdict.startswith("sk6812-1: FAIL: 3 of 60 frames bad, the first is frame 7 at ")


def test_the_help_says_how_to_get_just_the_verdict(sigrok_cli, store):
    shown = sigrok_cli("-P", "sk6812", "--show").stdout
    [command] = [
        line.split() for line in shown.splitlines() if line.strip().startswith("sigrok-cli")
    ]
    capture = store(writers.sr(sample(send(A, A)), names=["D0"]), "strip.sr")
    done = sigrok_cli(*(capture if word == "strip.sr" else word for word in command[1:]))
    assert [line[:33] for line in done.stdout.splitlines()] == ["sk6812-1: PASS: 0 of 2 frames bad"]


def test_sigrok_cli_takes_the_name_on_the_reel(sigrok_cli, store):
    capture = store(sample(send(bytes(4))), "one.sr")
    done = sigrok_cli("-i", capture, "-P", "sk6812:chip=SK6812RGBW-WW", "-A", "sk6812=frame")
    assert "1 LED, GRBW" in done.stdout


def test_sigrok_cli_shows_every_row(sigrok_cli, store):
    capture = store(sample(send(b"\x80\xff\x00\x40")), "one.sr")
    lines = sigrok_cli("-i", capture, "-P", "sk6812:din=DIN").stdout.splitlines()
    assert [line.removeprefix("sk6812-1: ") for line in lines] == [
        *"10000000111111110000000001000000",
        *("Green: 128", "Red: 255", "Blue: 0", "White: 64"),
        *("LED 0: #ff800040", "Frame 0: 1 LED, GRBW, about 24 mA", "Reset"),
        lines[-1].removeprefix("sk6812-1: "),
    ]
    assert lines[-1].startswith("sk6812-1: PASS: 0 of 1 frame bad, 1 LED GRBW.")


def test_sigrok_cli_decodes_a_simulators_vcd(sigrok_cli):
    shown = sigrok_cli(
        "-i",
        CAPTURES / "drivers/verilog.vcd",
        "-I",
        "vcd",
        "-P",
        "sk6812:din=din",
        "-A",
        "sk6812=pixel",
    )
    assert shown.stdout.split()[3::4] == (CAPTURES / "drivers/colours.txt").read_text().split()


@pytest.mark.parametrize(
    ("kind", "expected"), [("wire", b"\x80\xff\x00\x40"), ("rgb", b"\xff\xc0\x40")]
)
def test_binary_outputs(kind, expected, sigrok_cli, store):
    capture = store(sample(send(b"\x80\xff\x00\x40")), "one.sr")
    assert (
        sigrok_cli("-i", capture, "-P", "sk6812", "-B", f"sk6812={kind}", text=False).stdout
        == expected
    )


def test_a_stacked_decoder_gets_the_packets(sigrok_cli, store, tmp_path):
    sigrok_cli("-i", store(sample(send(b"\x80\xff\x00")), "one.sr"), "-P", "sk6812,recorder")
    frame = {"frame": 0, "leds": 1, "bits": 24, "whole": True, "order": "GRB"}
    assert list(map(ast.literal_eval, (tmp_path / "record").read_text().splitlines())) == [
        ["PIXEL", {"led": 0, "colour": (255, 128, 0), "order": "GRB"}],
        ["FRAME", frame | {"data": b"\x80\xff\x00", "findings": []}],
        ["RESET", None],
    ]


@pytest.mark.parametrize(
    ("decoder", "rate", "words"),
    [
        ("sk6812:order=RGX", True, "RGB or RGBW"),
        ("sk6812:chip=apa102", True, "clock wire"),
        ("sk6812:detail=pixels", True, "use auto, bits, leds or frames"),
        ("sk6812:driver=fastlead", True, "did you mean FastLED?"),
        ("sk6812", False, "SamplerateError"),
    ],
)
def test_sigrok_cli_refuses_in_one_line(decoder, rate, words, sigrok_cli, store):
    capture = store(writers.sr(sample(send(A)), rate=rate), "capture.sr")
    [line] = sigrok_cli("-i", capture, "-P", decoder).stderr.splitlines()
    assert words in line


def test_a_host_that_never_signals_the_end_gets_every_latched_frame():
    texts, _ = in_a_window(sample(send(A) + pulses(A, reset=60 * US)[3:]), BlockedError)
    assert pixels(texts)[:7] == grb_colours(A)
    assert texts.count("Reset") == 2
    assert any(text.startswith("partial-word: ") for text in texts)


def test_a_host_that_never_signals_the_end_hears_of_an_inverted_line():
    texts, _ = in_a_window(sample(send(A)).inverted(), BlockedError)
    assert any(text.startswith("inverted: the line rests high") for text in texts)
    assert any(text.startswith("FAIL") and "the whole signal is inverted" in text for text in texts)


@pytest.mark.parametrize("sent", [100, 192, 193, 400])
def test_a_host_that_never_signals_the_end_is_at_most_96_bits_behind(sent):
    texts, _ = in_a_window(sample(send(random_bytes(60))[:sent]), BlockedError, order="GRB")
    assert sent - 96 <= texts.count("0") + texts.count("1") <= sent


@pytest.mark.parametrize("ending", [EOFError, SystemError, BlockedError])
def test_each_way_to_end_brings_out_the_last_frame_once(ending):
    signal = sample(pulses(A, reset=2 * US))
    texts, plugin = annotations(signal, ending)
    plugin.last_samplenum = signal.end
    plugin.end()
    assert pixels(texts) == grb_colours(A)


def test_a_window_gets_nothing_at_teardown_since_it_would_land_in_the_next_segment():
    texts, _ = in_a_window(sample(send(A, A)[:-20]), SystemError)
    assert [text[:7] for text in texts if text.startswith("Frame")] == ["Frame 0"]


def test_decoding_may_start_at_a_cursor_inside_a_frame():
    signal, put = sample(send(A, A)), []
    cursor = signal.edges[60] + 2
    steps = iter([(signal.edges[61:], signal.end)])
    Host(1, steps, lambda *call: put.append(call), EOFError, cursor).run(signal.rate, {})
    found = [(start, data[1][0]) for start, _, output, data in put if output == OUTPUT_ANN]
    assert pixels(text for _, text in found) == grb_colours(A[6:] + A)
    assert [start for start, text in found if text.startswith("Frame")] == [
        cursor,
        signal.edges[336],
    ]


def test_times_count_from_the_captures_start_and_not_from_a_cursor():
    train, put = send(A, A, A), []
    train[2 * 168 + 50][1] = 35 * US
    signal = sample(train)
    steps = iter([(signal.edges[336:], signal.end)])
    cursor = signal.edges[336] - 2000
    Host(0, steps, lambda *call: put.append(call), EOFError, cursor).run(signal.rate, {})
    assert f"frame 1 at {signal.edges[2 * (336 + 50) + 1] / signal.rate:.6f} s" in put[-1][3][1][0]


def test_a_bad_option_is_returned_for_dsview_to_show():
    _, plugin = annotations(sample(send(A)), EOFError, order="RGX")
    assert "'RGX' is unknown" in plugin.decode()


def test_a_window_shows_a_bad_option_along_the_capture_and_gets_no_error_to_cover_it():
    signal = sample(send(A))
    signal.end = 3 * int(signal.rate)
    texts, _ = in_a_window(signal, BlockedError, order="RGX")
    assert len(texts) == 3 and all("\"Wire order\" 'RGX' is unknown" in text for text in texts)


def test_the_long_resets_are_on_a_menu_and_keep_their_type():
    [option] = [option for option in load_plugin().options if option["id"] == "reset_us"]
    assert {0, 80, 200, 280} <= set(option["values"])
    assert {type(value) for value in (option["default"], *option["values"])} == {float}


def test_paint_puts_an_led_where_pulseview_draws_its_hue():
    wire = bytes.fromhex("00ff00 ff0000 0000ff 202000 000000 ffffff 808090")
    plugin, put = load_plugin(), []
    signal = sample(send(wire))
    Host(0, iter([(signal.edges, signal.end)]), lambda *c: put.append(c)).run(
        signal.rate, {"paint": "yes"}
    )
    rows = {ann: row for row, (*_, classes) in enumerate(plugin.annotation_rows) for ann in classes}
    drawn = [
        (rows[d[0]], (120 + 20 * rows[d[0]] + 55 * d[0]) % 360, d[1][0])
        for _, _, o, d in put
        if o == OUTPUT_ANN
    ]
    wanted = {"#ff0000": 0, "#00ff00": 120, "#0000ff": 240, "#202000": 60}
    assert [text for row, _, text in drawn if row == 5] == list(wanted)
    wanted |= {"Red: 255": 0, "Green: 255": 120, "Blue: 255": 240}
    for _, hue, text in drawn:
        assert abs((hue - wanted.get(text, hue) + 180) % 360 - 180) <= 15


def test_a_finding_spans_just_its_own_pulse():
    train, put = send(A), []
    train[50][1] = 35 * US
    signal = sample(train)
    Host(0, iter([(signal.edges, signal.end)]), lambda *c: put.append(c)).run(signal.rate, {})
    errors = [(start, end) for start, end, out, data in put if out == OUTPUT_ANN and data[0] == 10]
    assert errors == [(signal.edges[101], signal.edges[102])]


def test_the_plugin_needs_no_more_than_python_3_4():
    vermin = [sys.executable, "-c", "import vermin; vermin.main()"]
    flags = ["-t=3.4-", "--violations", "--no-tips", "--exclude", "typing"]
    flags += [
        word
        for name in ("Deque", "Counter", "NoReturn", "Protocol")
        for word in ("--exclude", f"typing.{name}")
    ]
    done = subprocess.run([*vermin, *flags, ROOT / "decoders"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_comma_trails_a_starred_argument():
    """A syntax error before Python 3.5, which the formatter can add and vermin does not see."""
    for path in (ROOT / "decoders").rglob("*.py"):
        source = path.read_text()
        for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
            starred = [isinstance(a, ast.Starred) for a in call.args] + [
                not k.arg for k in call.keywords
            ]
            if any(starred):
                assert not re.search(r",\s*\)$", ast.get_source_segment(source, call)), path


def test_the_core_imports_without_sigrok_or_any_library():
    script = "import sys, sk6812; assert 'typing' not in sys.modules; print(sk6812.AUTO.id)"
    done = subprocess.run(
        [sys.executable, "-S", "-c", script], cwd=ROOT / "decoders", capture_output=True
    )
    assert done.stdout.split() == [b"auto"], done.stderr
