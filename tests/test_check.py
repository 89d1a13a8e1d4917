"""`check`: verdicts, measurements, expectations and chip files."""

import json
import os
import re

import pytest
from junitparser import JUnitXml

import writers
from bench import MHZ, US, grb_colours, pulses, random_bytes, sample, send
from sk6812 import CHIPS
from sk6812_tools import InputError, check
from sk6812_tools.inputs.chip_file import load_chip

A, B = random_bytes(21, 1), random_bytes(21, 2)
EXPECTED = [grb_colours(A), grb_colours(B)]
LONG_ZEROS = sample(send(A, B, timing=(520, 900, 1400)))


def fits(store, timing, mhz, reset_us=300, **options):
    signal = sample(send(A, B, timing=timing, reset=reset_us * US), mhz * MHZ)
    return check(store(signal), **options).chips


def test_json_holds_the_measurements(cli, store):
    path = store(sample(send(A, B, timing=(305, 705, 1255)), 100 * MHZ))
    result = json.loads(cli("check", path, "--format", "json", "--chip", "sk6812-012").stdout)
    means = {
        name: result["timing"][name]["mean"]
        for name in ("t0h", "t1h", "t0l", "t1l", "period", "reset")
    }
    assert means == pytest.approx(
        {"t0h": 305, "t1h": 705, "t0l": 950, "t1l": 550, "period": 1255, "reset": 300_000}, abs=6
    )
    assert result["timing"]["t0h"]["margin"] == 400 - 310
    assert (result["verdict"], result["frames"], result["leds"], result["resolution_ns"]) == (
        "pass",
        2,
        7,
        10,
    )
    assert result["frames_per_second"] == pytest.approx(1e9 / (167 * 1255 + 300_500), rel=0.01)


def test_chips_are_judged_by_their_own_sheets(store):
    verdicts = {name: fit.verdict for name, fit in fits(store, (312, 812, 1250), 200).items()}
    assert (
        verdicts.items()
        >= {
            **dict.fromkeys(
                ["sk6812-white", "sk6812-012", "sk6812hv", "sk6812mini-hs", "ws2812b"], "pass"
            ),
            **dict.fromkeys(["sk6812mini", "sk6812rgbw"], "marginal"),
            **{"ws2812": "marginal", "ws2812b-v5": "marginal", "ws2811": "fail"},
            **{"ws2816": "unsure", "sm16703": "pass", "apa106": "fail", "tm1814": "fail"},
        }.items()
    )


@pytest.mark.parametrize("chip", ["auto", "sk6812-012"])
def test_resets_count_whatever_the_chosen_chip_is(chip, store):
    found = fits(store, (300, 620, 1230), 100, reset_us=100, chip=chip)
    assert (found["sk6812mini"].verdict, found["sk6812-012"].reasons) == ("pass", ("gap",))


def test_the_named_sample_rate_settles_a_doubt(store):
    doubt = fits(store, (380, 800, 1270), 24)["sk6812-012"]
    assert doubt.verdict == "unsure"
    assert fits(store, (380, 800, 1270), doubt.settling_rate / MHZ)["sk6812-012"].verdict == "pass"


def test_a_simulation_right_on_a_limit_passes(store):
    signal = sample(send(A, B, timing=(400, 600, 1200)), 1000 * MHZ, lead=100 * US)
    assert check(store(writers.vcd(signal))).chips["sk6812-012"].verdict == "pass"


def test_text_has_one_line_for_a_repeated_fault_and_its_cure(cli, store):
    lines = cli("check", store(LONG_ZEROS), status=1).stdout.splitlines()
    [place] = [n for n, line in enumerate(lines) if line.startswith("error")]
    assert "t0h-long" in lines[place] and "2 of 2 frames" in lines[place]
    assert lines[place + 1] == "  cause driver-timing"
    assert "a 0 high for 300 ns (now about 520 ns)" in lines[place + 2]
    assert lines[0].startswith("FAIL") and len(lines) <= 30


@pytest.mark.parametrize("columns", [60, 80])
def test_text_breaks_only_between_words(columns, cli, store):
    store(LONG_ZEROS, "c.sr")
    wide = cli("check", "c.sr", status=1).stdout
    narrow = cli("check", "c.sr", status=1, env=os.environ | {"COLUMNS": str(columns)}).stdout
    assert max(map(len, narrow.splitlines())) <= columns < max(map(len, wide.splitlines()))
    assert narrow.split() == wide.split()


@pytest.mark.parametrize(
    ("signal", "flags", "label", "words"),
    [
        (sample(send(A, B)), [], "PASS ", "No fault"),
        (
            sample(send(A, B, timing=(300, 700, 2000))),
            ["--chip=sk6812mini"],
            "PASS ",
            "most LEDs ignore",
        ),
        (sample(send(A, A[:6])), [], "PASS, with doubts", "flicker"),
        (sample(send(A, B, reset=60 * US)), [], "PASS, with doubts", "Every SK6812 fails"),
        (
            sample(send(A, B, timing=(400, 800, 1250), reset=99 * US)),
            ["--chip=ws2812b"],
            "PASS, with doubts",
            "280 us",
        ),
    ],
)
def test_the_headline_is_honest(signal, flags, label, words, cli, store):
    first, second, *_ = cli("check", store(signal), *flags).stdout.splitlines()
    assert first.startswith(label) and words in second


def test_the_text_says_why_a_chip_fails(cli, store):
    text = cli("check", store(sample(send(A, B, reset=100 * US)))).stdout
    assert re.search(r"sk6812-012, sk6812hv.*? \(reset too short\)", text)
    assert "made since 2017" in text


@pytest.mark.parametrize(
    ("chip", "low", "high", "words"),
    [
        ("sk6812hv", 0, 3.3, []),
        ("sk6812mini", 0, 5, []),
        ("ws2812b-v5", 0, 3.3, []),
        ("sk6812mini", 0, 3.3, ["needs 3.4 V"]),
        ("sk6812mini", 0, 12, ["bears 5.5 V"]),
        ("ws2812b-v5", 1, 5, ["allows 0.7 V"]),
    ],
)
def test_levels_are_judged_by_the_chips_sheet(chip, low, high, words, store):
    levels = sample(send(A), lead=9 * US).levels()
    rows = "".join(f"{n / 24e6:.9f},{(low, high)[level]:.2f}\n" for n, level in enumerate(levels))
    found = [f.message for f in check(store(rows), chip=chip).findings if f.code == "level"]
    assert len(found) == len(words) and all(map(str.__contains__, found, words))


def test_every_frame_that_differs_is_listed(cli, store):
    path = store(sample(send(A, B, B, B, A, B, A)))
    expected = store((" ".join(EXPECTED[0]) + "\n") * 7, "expected")
    assert [finding.frame for finding in check(path, expect=expected).findings] == [1, 2, 3, 5]
    assert "4 of 7 frames: 1-3, 5;" in cli("check", path, "--expect", expected, status=1).stdout


def test_json_and_junit_have_the_cause_and_the_cure(cli, store):
    path = store(LONG_ZEROS)
    finding = json.loads(cli("check", path, "--format=json", "--driver=qmk", status=1).stdout)[
        "findings"
    ][0]
    assert finding["cause"] == "driver-timing" and "WS2812_T0H" in finding["cure"]
    assert (
        "cause: driver-timing\ncure: Set" in cli("check", path, "--format=junit", status=1).stdout
    )


def test_strict_fails_on_a_warning(cli, store):
    path = store(sample(send(A, A[:6])))
    assert "length-change" in cli("check", path).stdout
    assert cli("check", path, "--strict", status=1).stdout.startswith("FAIL")


def test_a_weak_high_level_is_named(cli, store):
    path = store(writers.FORMATS["keysight"](sample(send(A), lead=9 * US)))
    assert re.search(r"level is 3.[23]\d V, too low", cli("check", path).stdout)


def test_junit_reads_back(cli, store):
    path = store(writers.sr(LONG_ZEROS, names=['<a href="x">&\x01']), "a&b.sr")
    [suite] = JUnitXml.fromstring(cli("check", path, "--format", "junit", status=1).stdout.encode())
    assert [case.name for case in suite if not case.is_passed] == ["t0h-long"]
    assert (suite.failures, suite.tests) == (1, len(list(suite)))
    assert 'a&b.sr (<a href="x">&' in suite.name


def test_check_writes_a_file_in_utf_8_and_junit_has_times(cli, store, tmp_path):
    done = cli("check", store(LONG_ZEROS, "ä.sr"), "--format=junit", "-o", "out.xml", status=1)
    [suite] = JUnitXml.fromfile(str(tmp_path / "out.xml"))
    assert (done.stdout, suite.failures) == ("", 1) and "ä.sr" in suite.name
    assert sum(case.time for case in suite) == pytest.approx(suite.time, abs=0.01) and suite.time


def test_a_last_frame_without_a_reset_counts(store):
    assert check(store(sample(send(A) + pulses(B, reset=500))), expect=EXPECTED)


@pytest.mark.parametrize(
    ("expected", "frame", "led", "words"),
    [
        (
            [EXPECTED[0], [*EXPECTED[1][:3], "#010203", *EXPECTED[1][4:]]],
            1,
            3,
            f"is {EXPECTED[1][3]}, expected #010203",
        ),
        ([EXPECTED[0], EXPECTED[1][:5]], 1, 5, "has 7 LEDs, expected 5"),
        (EXPECTED[:1], 1, 0, "one too many"),
        (EXPECTED * 2, 2, 0, "is missing"),
        (
            [["#" + data[n : n + 3].hex() for n in range(0, 21, 3)] for data in (A, B)],
            0,
            0,
            "--order RGB",
        ),
    ],
)
def test_the_first_difference_is_named(expected, frame, led, words, store):
    finding = check(store(sample(send(A, B))), expect=expected).findings[0]
    assert (finding.code, finding.frame, finding.led) == ("mismatch", frame, led)
    assert words in f"{finding.message} {finding.cure}"


def test_rgbw_expectations_settle_the_word_size(store):
    assert check(store(sample(send(bytes(12)))), expect=[["#00000000"] * 3])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", [" ", ", ", ";", "\t"])
def test_an_expectation_from_any_editor(encoding, separator, store):
    text = "\r\n\r\n".join(separator.join(frame).upper() + separator for frame in EXPECTED)
    assert check(store(sample(send(A, B))), expect=store(text.encode(encoding), "expected"))


def test_decodes_own_output_is_an_expectation(cli, store):
    path = store(sample(send(A, B)))
    recorded = store(cli("decode", path, "--format", "jsonl").stdout, "expected")
    assert check(path, expect=recorded)
    assert not check(store(sample(send(A, A))), expect=recorded)


@pytest.mark.parametrize("text", ["#ff8000\n\n#ff80", '#ff8000\n\n{"pixels": 3}', "#ff8000\r\rred"])
def test_a_bad_colour_is_refused_with_its_line(text, store):
    with pytest.raises(InputError, match="line 3"):
        check(store(sample(send(A))), expect=store(text, "expected"))


def test_every_listed_chip_is_a_chip_file(cli, store):
    entries = json.loads(cli("chips", "--format", "json").stdout)
    assert [entry["id"] for entry in entries] == list(CHIPS)
    for entry in entries:
        chip = load_chip(store(f"{json.dumps(entry)},".encode("utf-16"), "chip"))
        assert (chip.id, list(chip.t1h_ns), chip.order) == (
            entry["id"],
            entry["t1h_ns"],
            entry["order"],
        )


def test_a_chip_file_sets_the_limits(cli, store):
    clone = store(
        '{"id": "clone", "t0h_ns": [400, 600], "t1h_ns": [800, 1000], "reset_us": 100}', "chip"
    )
    result = json.loads(
        cli("check", store(LONG_ZEROS), "--chip-file", clone, "--format", "json").stdout
    )
    assert (result["chips"]["clone"], result["chips"]["sk6812-012"]) == ("pass", "fail")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"t0h_ns": [400, 200]}, "t0h_ns must be"),
        ({"t1h_ns": None}, "t1h_ns is missing"),
        ({"reset_us": "80"}, "reset_us must be"),
        ({"t0h": [1, 2]}, "'t0h' is no field"),
        ({"order": "RGX"}, "RGX"),
    ],
)
def test_a_bad_chip_file_names_the_field(change, words, refusal, store):
    chip = {"t0h_ns": [200, 400], "t1h_ns": [600, 900], "reset_us": 80} | change
    assert words in refusal(
        "check", store(LONG_ZEROS), "--chip-file", store(json.dumps(chip), "chip")
    )


def test_the_summary_has_the_peak_and_the_worst_of_all_frames(store):
    bright = b"\xff" * 6 + b"\x0f" * 15
    train = send(b"\x0f" * 21, timing=(480, 900, 1400)) + send(bright, timing=(520, 900, 1400))
    result = check(store(sample(train + send(bytes(21)), 100 * MHZ)), chip="sk6812-012")
    [fault] = result.faults
    assert (fault.frames, fault.count, fault.first.frame, fault.worst.frame) == (2, 84 + 60, 0, 1)
    assert fault.worst.worst_ns == 520
    assert result.peak_current_ma == pytest.approx((6 + 15 * 15 / 255) * 12 + 7 * 0.6)
