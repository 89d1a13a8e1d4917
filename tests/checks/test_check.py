"""`check`: verdicts, measurements, expectations and chip files."""

import json
import re

import pytest

import writers
from bench import MHZ, US, grb_colours, random_bytes, sample, send
from sk6812_tools import check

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


@pytest.mark.parametrize(
    ("chip", "low", "high", "words"),
    [
        ("sk6812hv", 0, 3.3, []),
        ("sk6812mini", 0, 5, []),
        ("ws2812b-v5", 0, 3.3, []),
        ("sk6812mini", 0, 3.3, ["needs 3.4 V"]),
        ("sk6812mini", 0, 12, ["withstands 5.5 V"]),
        ("ws2812b-v5", 1, 5, ["allows 0.7 V"]),
    ],
)
def test_levels_are_judged_by_the_chips_sheet(chip, low, high, words, store):
    levels = sample(send(A), lead=9 * US).levels()
    rows = "".join(f"{n / 24e6:.9f},{(low, high)[level]:.2f}\n" for n, level in enumerate(levels))
    found = [f.message for f in check(store(rows), chip=chip).findings if f.code == "level"]
    assert len(found) == len(words) and all(map(str.__contains__, found, words))


def test_strict_fails_on_a_warning(cli, store):
    path = store(sample(send(A, A[:6])))
    assert "length-change" in cli("check", path).stdout
    assert cli("check", path, "--strict", status=1).stdout.startswith("FAIL")


def test_a_weak_high_level_is_named(cli, store):
    path = store(writers.FORMATS["keysight"](sample(send(A), lead=9 * US)))
    assert re.search(r"level is 3.[23]\d V, too low", cli("check", path).stdout)


def test_the_summary_has_the_peak_and_the_worst_of_all_frames(store):
    bright = b"\xff" * 6 + b"\x0f" * 15
    train = send(b"\x0f" * 21, timing=(480, 900, 1400)) + send(bright, timing=(520, 900, 1400))
    result = check(store(sample(train + send(bytes(21)), 100 * MHZ)), chip="sk6812-012")
    [fault] = result.faults
    assert (fault.frames, fault.count, fault.first.frame, fault.worst.frame) == (2, 84 + 60, 0, 1)
    assert fault.worst.worst_ns == 520
    assert result.peak_current_ma == pytest.approx((6 + 15 * 15 / 255) * 12 + 7 * 0.6)
