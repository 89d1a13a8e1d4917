"""One screen of an oscilloscope, and the ratings that a wire is held to."""

import numpy as np
import pytest

import scope
from bench import US, random_bytes, sample, send
from sk6812_tools import check

PERIOD, RATE = 1250, 100e6
TRAIN = send(random_bytes(36, 2), timing=(300, 700, PERIOD), reset=300 * US)
CLEAN = scope.rc(30)


def screen(wire, bits, first_bit=20.4):
    first = 10 * US + first_bit * PERIOD
    start, stop = (round(ns * RATE / 1e9) for ns in (first, first + bits * PERIOD))
    return scope.trace(TRAIN, wire, RATE)[start:stop]


@pytest.fixture
def probe(store):
    return lambda volts, **options: check(store(scope.session(volts, RATE)), **options)


def moved(wire, volts):
    """The ground moves by this much for a quarter of the time."""
    return lambda edges, times: wire(edges, times) + volts * (times % (40 * US) < 10 * US)


@pytest.mark.parametrize("bits", [5, 10, 23, 60, 200])
@pytest.mark.parametrize("first_bit", [3.1, 20.4, 41.9])
def test_a_sound_screen_passes_and_shows_no_colours(bits, first_bit, probe):
    result = probe(screen(CLEAN, bits, first_bit), chip="ws2812b")
    assert result.headline.label == "PASS" and result.brightest is None
    [note] = (finding for finding in result.findings if finding.code == "one-screen")
    assert "not the colours or the length" in note.message


def test_a_screen_shows_a_wrong_width(probe):
    volts = scope.trace(send(b"\x5a" * 3, timing=(520, 900, PERIOD)), CLEAN, RATE)[1100:2400]
    result = probe(volts, chip="sk6812-012")
    assert not result and result.cause == "driver-timing"


@pytest.mark.parametrize("volts", [0, 3.3, 5])
def test_an_idle_line_is_no_screen(volts, probe):
    assert probe(np.full(3000, volts)).faults[0].code == "no-data"


@pytest.mark.parametrize("bits", [10, 40, 200])
@pytest.mark.parametrize(
    ("wire", "cause", "cure"),
    [
        (scope.cable(0.6, 80), "ringing", "470 ohms"),
        (scope.pull_up(900, step=2.5), "slow-edges", "Replace"),
        (scope.rc(400), "slow-edges", "resistor"),
        (scope.rc(10_000), "slow-edges", "not kilohms"),
        (scope.rc(30, high=3.3), "input-level", "Add a level shifter"),
        (lambda edges, times: CLEAN(edges, times) - 1.8, "input-level", "grounds"),
    ],
)
def test_a_fault_of_the_wire_is_the_only_diagnosis(bits, wire, cause, cure, probe):
    [story] = probe(screen(wire, bits), chip="sk6812-012").diagnoses
    assert story.cause == cause and cure in story.cure


def test_a_trace_that_never_reaches_the_thresholds_is_not_sliced(probe):
    result = probe(screen(scope.rc(10_000), 100))
    assert [fault.code for fault in result.faults] == ["no-swing"]
    assert not result and not result.leds and "never rises to 3.4 V" in result.stories[0].summary


@pytest.mark.parametrize(("volts", "cause"), [(0.4, None), (1.8, "input-level")])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_worst_stretch_is_judged(volts, sign, cause, probe):
    result = probe(screen(moved(CLEAN, sign * volts), 100), chip="sk6812-012")
    assert [story.cause for story in result.diagnoses] == ([cause] if cause else [])
    assert not cause or "ground wire" in result.cure


@pytest.mark.parametrize(
    ("chip", "high", "supply", "words"),
    [
        ("sk6812-white", 7.4, 7.5, "withstands 5.5 V"),
        ("sk6812-white", 5.3, 4, None),
        ("sk6812hv", 12, 12, "does not say what DIN withstands"),
        ("sk6812hv", 5, 12, None),
        ("sk6812hv", 5, 8, "needs 9 to 14 V"),
        ("sk6812-012", 3.5, 3.5, "needs 3.7 to 5.5 V"),
        ("sk6812mini", 3.5, 3.5, None),
        ("sk6812mini", 5, 6, "needs 3.5 to 5.5 V"),
        ("sk6812mini", 5, 4, "the supply probably sags"),
        ("sk6812mini", 12, 4.8, "1x or 10x"),
    ],
)
def test_the_sheets_ratings(chip, high, supply, words, probe):
    result = probe(screen(scope.rc(10, high=high), 20), chip=chip, supply_volts=supply)
    told = [f"{story.observation} {story.cure}" for story in result.diagnoses]
    assert [words in text for text in told] == ([True] if words else [])


@pytest.mark.parametrize(
    ("chip", "ohms"), [("auto", "470"), ("sk6812mini-hs", "220 to 470"), ("ws2812", "100 to 470")]
)
def test_the_resistor_fits_the_sheet(chip, ohms, probe):
    cures = {s.cause: s.cure for s in probe(screen(scope.cable(0.6), 10), chip=chip).diagnoses}
    assert f"resistor of {ohms} ohms" in cures["ringing"]


def test_the_report_draws_the_trace_and_no_shifted_colours(cli, store, tmp_path):
    for wire in (CLEAN, scope.rc(10_000)):
        page = tmp_path / "report.html"
        cli("report", store(scope.session(screen(wire, 100), RATE)), "-o", page)
        assert '"meant":""' in page.read_text() or '"meant"' not in page.read_text()
        assert "<svg" in page.read_text()


def test_a_screen_of_white_is_no_clock_but_a_slow_square_wave_is(probe):
    for period, label in ((PERIOD, "PASS"), (2500, "FAIL")):
        train = send(b"\xff" * 9, timing=(300, period / 2, period))
        assert probe(scope.trace(train, CLEAN, RATE)[1500:7000]).headline.label == label


def test_a_screen_of_1s_shows_that_its_0s_would_be_too_short(probe):
    train = send(b"\xff" * 3, timing=(300, 800, PERIOD))
    volts = scope.trace(train, scope.pull_up(500, step=2.5), RATE)[1500:3000]
    result = probe(volts, chip="sk6812mini")
    assert result.cause == "slow-edges" and "0s are too short" in result.findings[0].message


def test_a_pin_that_floats_has_no_led_data(store):
    seconds = np.arange(400_000) / 1e7
    noise = np.random.default_rng(0).normal(0, 0.15, len(seconds))
    volts = 2 + 2.2 * np.sin(2 * np.pi * 50 * seconds) + noise
    [story] = check(store(scope.session(volts, 1e7))).diagnoses
    assert (story.faults[0].code, story.cause) == ("no-data", "not-led-data")


def test_a_supply_of_12_volts_names_the_chip_that_takes_it(refusal, store):
    line = refusal("check", store(sample(send(bytes(4)))), "--chip=sk6812rgbw", "--supply-volts=12")
    assert "--chip sk6812hv" in line
