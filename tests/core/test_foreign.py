"""Other signals are not LED data, and a short piece of LED data is."""

import random

import pytest

from bench import DRIVERS, MHZ, US, codes, data, findings, random_bytes, sample, send

COLOURS = random_bytes(21)


def bursts(train, count=3):
    return [*train[:-1], [train[-1][0], 300 * US]] * count


def biphase(cell_ns, cells=600):
    """As S/PDIF sends: highs and lows of one, two or three cells."""
    chance = random.Random(0)
    return [
        chance.choices([cell_ns, 2 * cell_ns, 3 * cell_ns], [9, 9, 1], k=2) for _ in range(cells)
    ]


def spi_data(bit_ns):
    chance = random.Random(0)
    return [[bit_ns * chance.randint(1, 5), bit_ns * chance.randint(1, 5)] for _ in range(96)]


@pytest.mark.parametrize(
    ("train", "words"),
    [
        (bursts([[125, 125]] * 48), "every 250 ns"),
        (bursts([[400, 400]] * 48), "like a clock"),
        (bursts([[1000, 1000]] * 48), "like a clock"),
        (bursts([[4000, 4000]] * 48), "far too long"),
        (bursts(spi_data(1000)), "not LED data"),
    ],
)
def test_bursts_of_another_protocol(train, words):
    found = findings(sample(train, 100 * MHZ))
    assert [finding.code for finding in found] == ["ambiguous"] * 3
    assert words in found[0].message


def test_spi_data_at_the_speed_of_leds_is_ambiguous():
    found = findings(sample(bursts(spi_data(250)), 100 * MHZ))
    assert [finding.frame for finding in found if finding.code == "ambiguous"] == [0, 1, 2]


@pytest.mark.parametrize(
    "train", [biphase(177), biphase(354), [[500, 500]] * 400, [[300, 4000]] * 400]
)
def test_an_endless_signal_of_another_protocol(train):
    assert codes(sample(train, 50 * MHZ, lead=-10 * US)) == {"ambiguous"}


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("sent", [COLOURS, bytes(21)])
def test_a_scopes_piece_of_a_frame_passes_on_its_shapes(sent, driver):
    signal = sample(send(sent, timing=DRIVERS[driver])[:120], 100 * MHZ, lead=US)
    assert data(signal, order="GRB") == [sent[:15]]
    assert codes(signal, order="GRB") == {"cut-start", "cut-end"}


def test_white_at_half_duty_is_led_data_between_resets():
    signal = sample(send(b"\xff" * 21, timing=(300, 600, 1200)))
    assert (data(signal), codes(signal)) == ([b"\xff" * 21], set())


def test_a_foreign_burst_teaches_nothing():
    signal = sample(bursts([[1000, 1000]] * 48, 1) + send(bytes(21), COLOURS))
    assert data(signal, order="GRB")[1:] == [bytes(21), COLOURS]
    assert [(f.code, f.frame) for f in findings(signal) if f.severity == "error"] == [
        ("ambiguous", 0)
    ]


def test_highs_of_any_width_are_no_shapes():
    chance = random.Random(0)
    train = [[high, 1250 - high] for high in (chance.uniform(110, 900) for _ in range(96))]
    assert "not LED data" in findings(sample(bursts(train), 100 * MHZ))[0].message


def test_many_highs_that_fit_no_shape_are_no_led_data():
    train = [[high, 1250 - high] for high in [450, 530] * 48]
    assert "not just those of a 0 and a 1" in findings(sample(bursts(train), 100 * MHZ))[0].message


def test_a_clock_need_not_be_quite_square():
    assert codes(sample(bursts([[1060, 940]] * 48), 100 * MHZ)) == {"ambiguous"}


def test_a_few_fast_pulses_are_strays_and_no_other_signal():
    signal = sample(bursts([[300, 300]] * 3, 1) + send(COLOURS))
    assert "partial-word" in codes(signal) and "ambiguous" not in codes(signal)


def test_bursts_of_a_clock_that_is_a_little_faster_than_any_driver():
    assert codes(sample(bursts([[270, 500]] * 240))) == {"ambiguous"}


def test_silent_digital_audio_that_starts_late_is_no_dark_strip():
    subframe = [[531, 177], [177, 177], [177, 531], *[[354, 354]] * 29]
    assert codes(sample(subframe * 30)) == {"ambiguous", "skipped"}
