"""The headline and its doubts: one verdict, whichever way it is asked for."""

import random

import pytest

import causes
import writers
from bench import DRIVERS, MHZ, US, pulses, random_bytes, sample, send
from conftest import CAPTURES
from sk6812 import Options
from sk6812.datasheet.chip_names import NAMES
from sk6812.datasheet.drivers import ADVICE
from sk6812.options import driver_settings
from sk6812_tools import check, check_edges, check_lanes
from sk6812_tools.sigrok.host import OUTPUT_ANN, Host, load_plugin

SENT = [random_bytes(21, seed) for seed in range(4)]
MS = 1000 * US


def checked(signal, **options):
    recording = {"first_level": signal.first_level, "end": signal.end, "samplerate": signal.rate}
    return check_edges(signal.edges, **recording, **options)


def outcome(train, mhz=24, **options):
    result = checked(sample(train, mhz * MHZ), **options)
    return result.headline.label, result.cause


@pytest.mark.parametrize("chip", ["auto", "WS2812B", "NeoPixel"])
@pytest.mark.parametrize("timing", [*causes.DRIVERS, DRIVERS["zephyr"], (375, 1000, 1620)])
@pytest.mark.parametrize("mhz", [16, 24, 100])
def test_a_common_driver_gets_a_plain_pass(mhz, timing, chip):
    assert outcome(send(*SENT, timing=timing), mhz, chip=chip) == ("PASS", None)


@pytest.mark.parametrize(
    ("chip", "timing", "rest_us", "cause", "part", "exact"),
    [
        ("WS2812B", (470, 850, 1300), 300, "driver-timing", "made since 2017", "ws2812b-2014"),
        ("WS2812B", (400, 800, 1250), 85, "short-reset", "made since 2017", "ws2812b-2014"),
        ("auto", (300, 500, 1150), 300, "driver-timing", "SK6812-012", "sk6812mini"),
        ("auto", (300, 600, 1200), 100, "short-reset", "SK6812-012", "sk6812mini"),
        ("WS2811", (500, 1200, 2500), 300, "driver-timing", "sold today", "ws2811-400k"),
    ],
)
def test_what_only_some_parts_reject_is_a_doubt_that_names_them(
    chip, timing, rest_us, cause, part, exact
):
    signal = sample(send(*SENT, timing=timing, reset=rest_us * US))
    result = checked(signal, chip=chip)
    [doubt] = result.diagnoses
    assert (bool(result), result.headline.label, doubt.cause) == (True, "PASS, with doubts", cause)
    assert part in doubt.observation and doubt.frames >= 3
    assert checked(signal, chip=exact).headline.label == "PASS"
    assert checked(signal, chip=chip, strict=True) or result.faults[0].severity == "warning"


@pytest.mark.parametrize("name", ["auto", "WS2812B"])
def test_the_timing_that_a_names_cure_asks_for_suits_all_its_parts(name):
    chip = Options(name).chip
    assert len(chip.parts) > 1
    assert all(chip.ideal_timing.has_highs_within(part.highs_ns) for part in chip.parts)


@pytest.mark.parametrize(
    ("chip", "timing", "label"),
    [
        ("WS2812B", (225, 580, 1225), "PASS"),
        ("WS2812B", (620, 950, 1300), "FAIL"),
        ("WS2811", (300, 640, 1260), "PASS"),
        ("WS2811", (560, 850, 2000), "FAIL"),
        ("UCS1903", (250, 1000, 1250), "PASS"),
    ],
)
def test_a_name_fails_only_what_all_its_parts_reject(chip, timing, label):
    assert outcome(send(*SENT, timing=timing), 100, chip=chip)[0] == label


def test_a_reset_that_the_user_sets_is_not_doubted():
    assert outcome(send(*SENT, reset=60 * US), reset_us=40) == ("PASS", None)


def test_a_line_that_never_resets_is_a_doubt():
    result = checked(sample(pulses(random_bytes(900), reset=900)))
    [doubt] = result.diagnoses
    assert result.headline.label == "PASS, with doubts" and doubt.cure
    assert doubt.observation.startswith("No reset was seen in 9 ms")


def can_bus(chance, frames):
    runs = lambda: 2 * US * chance.randint(1, 5)  # noqa: E731
    train = []
    for _ in range(frames):
        train += [[2 * MS, runs()]] + [[runs(), runs()] for _ in range(chance.randint(15, 30))]
    return train


OTHER_SIGNALS = {
    "CAN": can_bus(random.Random(1), 40),
    "SPI clock": ([[125, 125]] * 63 + [[125, 200 * US]]) * 10,
    "slow square wave": [[4 * MS, 4 * MS]] * 6,
}


@pytest.mark.parametrize("train", OTHER_SIGNALS.values(), ids=OTHER_SIGNALS)
def test_another_signal_gets_no_led_count_current_or_cure(train, cli, store):
    path = store(sample(train))
    result = check(path)
    assert [story.cause for story in result.stories] == ["not-led-data"]
    assert (result.leds, result.peak_current_ma, result.identity) == (0, 0, None)
    text = cli("check", path, status=1).stdout
    assert "does not carry LED data" in text and " mA" not in text and "LEDs" not in text


def test_the_report_of_another_signal_draws_no_strip(cli, store, tmp_path):
    done = cli("report", store(sample(OTHER_SIGNALS["CAN"])), "-o", "can.html")
    page = (tmp_path / "can.html").read_text()
    assert done.stdout.strip().endswith("fail, no LED data") and "not-led-data" in page
    assert 'id="player"' not in page and 'id="timing"' not in page


def test_another_signal_is_skipped_but_led_data_after_it_is_found():
    foreign = can_bus(random.Random(2), 1500)
    assert checked(sample(foreign)).frames < 500
    foreign[-1][1] = 5 * MS
    result = checked(sample(foreign + send(*SENT)))
    assert result.cause == "other-traffic" and result.order == "GRB"


def test_beside_a_good_line_another_signal_is_no_lane(store):
    good, mosi = sample(send(*SENT)), sample(([[200, 450]] * 23 + [[200, 300 * US]]) * 4)
    result = check_lanes(store(writers.sr(good, [mosi], ["DIN", "MOSI"])))
    assert result and [lane.channel for lane in result.lanes] == ["DIN"]
    assert result.left_out == ["MOSI"]


def plugin_summary(signal, options):
    summary, texts = [name for name, _ in load_plugin().annotations].index("summary"), []

    def listen(start, end, output, data):
        if output == OUTPUT_ANN and data[0] == summary:
            texts.append(data[1][0])

    steps = iter([(signal.edges, signal.end)])
    Host(signal.first_level, steps, listen, EOFError).run(signal.rate, options)
    return texts[-1]


def random_signal(chance):
    """Any driver, rest and chip, with a fault or none, and perhaps a blip or a late frame."""
    inject, _, is_varied = causes.FAULTS[chance.choice(["nothing"] * 20 + sorted(causes.FAULTS))]
    strip = causes.draw(chance, is_varied)
    inject(strip)
    if chance.random() < 0.3 and not strip.options:
        strip.updates = [[list(pulse) for pulse in strip.updates[0]] for _ in range(12)]
        strip.updates[6][0][0], strip.updates[7][-1][1] = (
            strip.timing[1],
            chance.choice([1, 60]) * MS,
        )
    if chance.random() < 0.3:
        strip.set_rests(chance.choice([60, 100, 250]) * US)
    signal = sample(
        [pulse for update in strip.updates for pulse in update], chance.choice([24, 50]) * MHZ
    )
    chip = chance.choice(["auto", "auto", "ws2812b", "sk6812-012", "ws2811"])
    return signal.inverted() if strip.is_inverted else signal, dict(strip.options, chip=chip)


def test_the_plugin_and_check_give_the_same_headline_and_cause():
    labels = set()
    for seed in range(60):
        signal, options = random_signal(random.Random(seed))
        result, summary = checked(signal, **options), plugin_summary(signal, options)
        labels.add(result.headline.label)
        assert summary.partition(": ")[0] == result.headline.label, seed
        for story in result.diagnoses[:1]:
            assert f" {story.cause or story.faults[0].code}: " in summary, seed
    assert len(labels) == 3


# Without --leds, nothing shows that the strip is longer. The manual says so.
HIDDEN = {"last-led-missing.sr"}


@pytest.mark.parametrize("path", sorted(CAPTURES.glob("faults/*.sr")), ids=lambda path: path.stem)
def test_a_stored_fault_fails_or_is_doubted_without_any_flag(path):
    assert (check(path).headline.label == "PASS") == (path.name in HIDDEN)


def test_every_name_and_every_piece_of_advice_has_a_source():
    assert all(row.source and row.chip.part for row in NAMES)
    assert all(row.file and row.version and row.topics for row in ADVICE)


def test_advice_names_the_platforms_on_which_it_holds():
    sentences = driver_settings("fastled")["interrupt"].split(". ")
    [flag] = [sentence for sentence in sentences if "ALLOW_INTERRUPTS" in sentence]
    assert "ESP8266" in flag and "ESP32" not in flag and "never as a build flag" in flag
