"""The odd frame among many: blips and late frames."""

import random

import pytest

from bench import MHZ, US, pulses, sample, send
from effects import EFFECTS, on_the_wire
from sk6812_tools import check


def fade(frames=60, leds=8):
    return [bytearray([frame, 200 - frame, 40] * leds) for frame in range(frames)]


def notes(store, train):
    found = check(store(sample(train, 16 * MHZ)), order="GRB").findings
    return [(finding.code, finding.frame, finding.led) for finding in found]


def test_blips_are_found_at_their_frame_and_led(store):
    film = fade()
    film[20][3 * 5 + 2] = film[41][3 * 2] = 255
    assert notes(store, send(*film)) == [("blip", 20, 5), ("blip", 41, 2)]


@pytest.mark.parametrize("frames", [[20, 21], range(4, 60, 8)], ids=["stays", "often"])
def test_a_change_that_stays_or_comes_often_is_meant(frames, store):
    film = fade()
    for frame in frames:
        film[frame][5] = 255
    assert notes(store, send(*film)) == []


def test_a_flash_of_the_whole_strip_is_meant(store):
    film = fade()
    film[20] = b"\xff" * 24
    assert notes(store, send(*film)) == []


def test_a_blip_that_an_error_explains_is_that_error(store):
    train = send(*fade())
    train[20 * 192 + 16][0] = 1500
    assert notes(store, train) == [("stretched-zero", 20, 0)]


@pytest.mark.parametrize("effect", EFFECTS, ids=lambda effect: effect.__name__)
def test_effects_have_no_blips(effect, store):
    chance = random.Random(effect.__name__)
    for _ in range(4):
        film = [on_the_wire(strip, "GRB") for strip in effect(chance, 8, 60)]
        assert notes(store, send(*film)) == []


def paced(intervals_us):
    return [pulse for us in intervals_us for pulse in pulses(bytes(6), reset=us * US - 59_050)]


@pytest.mark.parametrize(("late", "found"), [(1450, []), (1550, [("late-frame", 11, None)])])
def test_a_steady_senders_late_frame(late, found, store):
    chance = random.Random(0)
    intervals = [chance.uniform(980, 1020) for _ in range(30)]
    intervals[10] = late
    assert notes(store, paced(intervals)) == found


def test_an_unsteady_sender_is_never_late(store):
    chance = random.Random(0)
    assert notes(store, paced([chance.uniform(400, 3000) for _ in range(40)])) == []


def test_intervals_are_measured(store):
    intervals = check(store(sample(paced([900, 1000, 1000, 1000, 3000, 500])))).intervals
    assert (intervals.min, intervals.usual, intervals.max) == pytest.approx(
        (9e-4, 1e-3, 3e-3), rel=1e-3
    )
