"""`check` is short by default, takes several files, and knows chips by the names on their reels."""

import json
import os
import subprocess

import pytest
from junitparser import JUnitXml

import writers
from bench import US, Signal, random_bytes, sample, send
from conftest import CAPTURES, COMMAND
from sk6812 import CHIPS, OptionError, Options

A, B = random_bytes(21, 1), random_bytes(21, 2)
GOOD, SLOW = sample(send(A, B)), sample(send(A, B, timing=(1040, 2080, 3125)))
SMALL_TERMINAL = os.environ | {"COLUMNS": "80"}


@pytest.mark.parametrize(
    "capture", sorted(CAPTURES.glob("faults/*.sr")), ids=lambda path: path.stem
)
def test_one_fault_fits_a_small_terminal(capture, cli, store):
    store(capture.read_bytes(), capture.name)
    words = "check", capture.name, "--chip=sk6812-012", "--leds=7", "--driver=FastLED"
    status = 0 if capture.stem == "flicker-glitch" else 1
    lines = cli(*words, status=status, env=SMALL_TERMINAL).stdout.splitlines()
    assert lines[0][:4] in ("PASS", "FAIL") and any(line.startswith("  cure") for line in lines)
    assert len(lines) <= 23


def test_the_tables_and_what_follows_from_a_fault_come_with_verbose(cli, store):
    short, long = (
        cli("check", store(SLOW), "--chip=sk6812mini", *flags, status=1).stdout
        for flags in ([], ["--verbose"])
    )
    assert "also  t1h-long, t0l-long" in short and "T0H" not in short and "--verbose" in short
    assert "t1h-long: a 1 is high" in long and "T0H" in long and "Chips that accept" in long


def test_a_sound_signal_shows_its_colours_and_where_to_look(cli, store):
    text = cli("check", store(sample(send(b"\0\xff\4" * 7))), "--leds=7").stdout
    assert "#ff0004 x7" in text and "the ground and the supply" in text and "99 mA" in text
    assert "a 0 high for 29" in text or "a 0 high for 30" in text
    assert len(text.splitlines()) <= 7


def test_another_chip_is_no_cure_for_a_white_strip(cli, store):
    white = sample(send(A, B, timing=(520, 900, 1250)))
    assert "--chip" not in cli("check", store(white), "--verbose", status=1).stdout


def test_several_files_have_a_line_each_and_one_verdict(cli, store):
    names = [store(signal, name).name for signal, name in ((GOOD, "a"), (SLOW, "b"), (SLOW, "c"))]
    lines = cli("check", *names, status=1).stdout.splitlines()
    assert lines[0].startswith("FAIL") and "2 of 3" in lines[0]
    assert lines[2].startswith("pass    a: 2 frames, 7 LEDs GRB")
    assert lines[3] == "fail    b: t0h-long in 2 frames, cause slow-clock"
    assert sum(line.startswith("  cure") for line in lines) == 1
    result = json.loads(cli("check", *names, "--format=json", status=1).stdout)
    assert result["files"][0] == json.loads(cli("check", "a", "--format=json").stdout)
    assert [each["verdict"] for each in (result, *result["files"])] == [
        "fail",
        "pass",
        "fail",
        "fail",
    ]
    suites = JUnitXml.fromstring(cli("check", *names, "--format=junit", status=1).stdout.encode())
    assert [suite.failures for suite in suites] == [0, 1, 1]


def test_a_file_that_cannot_be_read_does_not_stop_the_others(cli, store):
    done = cli("check", "missing.sr", store(GOOD), "--format=junit", status=2)
    assert [(s.errors, s.failures) for s in JUnitXml.fromstring(done.stdout.encode())] == [
        (1, 0),
        (0, 0),
    ]
    assert "cannot open missing.sr" in done.stderr


@pytest.mark.parametrize(("name", "status"), [("digital_{}.bin", 0), ("run{}.bin", 1)])
def test_a_folder_leaves_out_only_the_unused_channels_of_an_export(name, status, cli, store):
    store(b"notes", "notes.txt")
    store(writers.saleae(GOOD), name.format(10))
    store(writers.saleae(Signal(GOOD.rate, 0, [], GOOD.end)), name.format(2))
    result = json.loads(cli("check", ".", "--format=json", status=status).stdout)
    listed = [each["file"] for each in result["files"]]
    assert result["left_out"] + listed == [name.format(2), name.format(10)]
    assert len(result["left_out"]) == 1 - status


def test_text_never_replaces_a_capture(refusal, store):
    other = store(SLOW, "b.sr")
    before = other.read_bytes()
    assert "b.sr is a capture" in refusal("check", store(GOOD, "a.sr"), "-o", other)
    assert other.read_bytes() == before


@pytest.mark.unix
def test_standard_output_by_its_name_is_appended_to(store):
    log = store("earlier\n", "log")
    with log.open("a") as file:
        subprocess.run(
            [*COMMAND, "check", store(GOOD), "-o", "/dev/stdout"], stdout=file, check=True
        )
    assert log.read_text().startswith("earlier\nPASS")


def test_a_pipe_tells_each_new_fault_once_and_before_it_ends():
    train = send(A, A)
    train[50][1] = train[250][1] = 30 * US
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "check", "-", "--samplerate=24M"], **pipes) as process:
        process.stdin.write(writers.raw(sample(train)))
        process.stdin.flush()
        assert b", frame 0: gap: the line pauses for 30 us" in process.stderr.readline()
        summary, rest = process.communicate()
    assert summary.startswith(b"FAIL") and not rest


@pytest.mark.parametrize(
    ("name", "chip"),
    [
        *((chip.part, chip.id) for chip in CHIPS.values()),
        ("sk6812 mini hs", "sk6812mini-hs"),
        ("SK6812RGBW-WW", "sk6812rgbw"),
        ("WS2812B V5", "ws2812b-v5"),
        ("WS2812B-2020", "ws2812b-v5"),
        ("WS2812E", "ws2812b-v5"),
        ("WS2812C-2020", "ws2812b-v5"),
        ("NeoPixel", "ws2812b"),
        ("WS2812D-F5", "ws2812b"),
        ("WS2811F", "ws2811-800k"),
        ("WS2815B-V1", "ws2815"),
        ("SM16703P", "sm16703"),
        ("SK6812HV-4P", "sk6812hv"),
        ("SK6812MINI-RGBW", "sk6812rgbw"),
        ("SK6812-WWA", "sk6812-wwa"),
        ("WS2813-Mini", "ws2813"),
        ("WS2816C-1313", "ws2816"),
        ("SK6812MINI-E", "sk6812mini-e"),
        ("SK6812-E", "auto"),
        ("SK6805-EC15", "sk6805"),
        ("SK6812SIDE-A", "auto"),
    ],
)
def test_a_chip_is_found_by_the_name_on_its_reel(name, chip):
    assert Options(chip=name).chip.id == chip


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("sk6812mni", r"did you mean sk6812mini\? If not, use auto"),
        ("WS2812X", "did you mean ws2812"),
        ("APA102C", "has a clock wire"),
        ("SK9822-EC20", "has a clock wire"),
        ("lamp", "'sk6812 chips' lists$"),
    ],
)
def test_any_other_name_gets_a_suggestion_or_the_reason(name, words):
    with pytest.raises(OptionError, match=words):
        Options(chip=name)


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (["chek", "c.sr"], "check"),
        (["check", "c.sr", "--driver=fastlead"], "FastLED"),
        (["check", "c.sr", "--channel=DINN"], "DIN"),
        (["replay", "c.sr", "--annotations=pixl"], "pixel"),
        (["synth", "-o", "s.sr", "--fault=interupt"], "interrupt"),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(words, meant, refusal, store):
    store(GOOD, "c.sr")
    assert f"did you mean {meant}?" in refusal(*words)


def test_chips_takes_a_name(cli):
    assert [line.split()[0] for line in cli("chips", "WS2812B").stdout.splitlines()[1:-1]] == [
        "ws2812b",
        "ws2812b-v5",
    ]
    [entry] = json.loads(cli("chips", "ws2812b", "--format=json").stdout)
    assert entry["t0h_ns"] == [250, 550]


def test_decode_gives_one_json_list(cli, store):
    frames = json.loads(cli("decode", store(GOOD), "--format=json").stdout)
    assert [frame["data"] for frame in frames] == [A.hex(), B.hex()]


def test_a_chip_file_may_have_a_no_break_space(cli, store):
    chip = {"part": "My\N{NO-BREAK SPACE}clone", "t0h_ns": [200, 400], "t1h_ns": [600, 900]}
    path = store(json.dumps(chip | {"reset_us": 80}, ensure_ascii=False), "chip.json")
    assert "judged as My clone" in cli("check", store(GOOD), "--chip-file", path).stdout
