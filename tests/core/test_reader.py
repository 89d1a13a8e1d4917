"""Which highs are 1s."""

import random

import pytest

from bench import DRIVERS, MHZ, US, codes, data, frames, pulses, random_bytes, sample, send

COLOURS = random_bytes(21)
BLACK, WHITE = bytes(21), b"\xff" * 21


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("mhz", [16, 24, 100])
def test_real_drivers_decode_without_a_finding(driver, mhz):
    signal = sample(send(BLACK, WHITE, COLOURS, timing=DRIVERS[driver]), mhz * MHZ)
    assert data(signal) == [BLACK, WHITE, COLOURS]
    assert not codes(signal)


@pytest.mark.parametrize("timing", [(520, 880, 1300), (800, 1600, 2500), (200, 400, 1200)])
def test_the_signal_decides_where_the_datasheet_would_misread(timing):
    sent = [COLOURS, BLACK, WHITE]
    assert data(sample(send(*sent, timing=timing), 50 * MHZ)) == sent


def test_duty_cycle_does_not_matter():
    train = [[high, high] for high, _ in pulses(COLOURS, (400, 800, 0))] + [[400, 300 * US]]
    assert data(sample(train))[0] == COLOURS


def test_a_single_1_among_long_0s_is_found():
    dim = b"\0\1" + bytes(19)
    assert data(sample(send(dim, timing=(540, 900, 1250)))) == [dim]


@pytest.mark.parametrize("stretch", [150, 700])
def test_a_white_frame_with_each_last_bit_stretched_stays_white(stretch):
    train = pulses(WHITE)
    for pulse in train[7::8]:
        pulse[0] += stretch
    assert data(sample(train)) == [WHITE]


@pytest.mark.parametrize("sent", [WHITE, COLOURS])
@pytest.mark.parametrize("high", [1500, 3000])
def test_a_stray_long_pulse_does_not_move_the_threshold(sent, high):
    train = send(sent, WHITE)
    next(pulse for pulse in train if pulse[0] == 700)[0] = high
    assert data(sample(train)) == [sent, WHITE]


def test_widths_anywhere_in_the_legal_windows_decode():
    chance = random.Random(1)
    train = send(COLOURS, BLACK, WHITE)
    for pulse in train:
        pulse[0] = chance.uniform(550, 1200) if pulse[0] == 700 else chance.uniform(200, 350)
    assert data(sample(train, 1000 * MHZ), chip="sk6812-white") == [COLOURS, BLACK, WHITE]


def test_a_given_threshold_wins():
    assert data(sample(send(COLOURS)), threshold_ns=900) == [BLACK]


def test_groups_that_touch_are_split():
    signal = sample(send(COLOURS, COLOURS, timing=(350, 730, 1270)), 5 * MHZ)
    assert (data(signal), codes(signal)) == ([COLOURS, COLOURS], set())


def test_a_slowly_drifting_sampling_phase_does_not_move_the_threshold():
    # At 4 MHz each stretch shows one count of each width: 1 and 3, or 2 and 4.
    sent = [random_bytes(75, seed) for seed in range(4)]
    assert data(sample(send(*sent, timing=(312, 812, 1250.3)), 4 * MHZ)) == sent


@pytest.mark.parametrize(("timing", "mhz"), [((300, 600, 1230), 4), ((300, 600, 1230), 2)])
def test_bits_that_cannot_be_told_apart_are_ambiguous(timing, mhz):
    assert "ambiguous" in codes(sample(send(COLOURS, timing=timing), mhz * MHZ))


def test_a_first_frame_of_one_width_near_the_threshold_is_ambiguous():
    assert "ambiguous" in codes(sample(send(BLACK, timing=(520, 900, 1250)), 100 * MHZ))


def test_the_first_frames_wait_for_both_shapes():
    assert data(sample(send(BLACK + COLOURS, timing=(800, 1600, 2500)))) == [BLACK + COLOURS]


def test_bits_that_later_pulses_contradict_are_ambiguous():
    *_, last = frames(sample(send(*[BLACK] * 4, BLACK + COLOURS, timing=(800, 1250, 2000))))
    assert "ambiguous" in [finding.code for finding in last.findings]


def test_a_fast_clock_is_not_taken_for_black():
    assert codes(sample(send(BLACK, timing=(250, 0, 500)))) == {"ambiguous"}


def test_an_endless_square_wave_is_not_taken_for_white():
    assert codes(sample([[625, 625]] * 500, lead=-10 * US)) == {"ambiguous"}


def test_a_given_threshold_parts_the_bits():
    signal = sample(send(COLOURS, timing=(700, 1100, 1600)))
    assert (data(signal, threshold_ns=900), codes(signal, threshold_ns=900)) == (
        [COLOURS],
        {"t0h-long"},
    )
