"""An update that the strip latches in pieces is found, and separate updates are left alone."""

import pytest

from bench import US, findings, pulses, random_bytes, sample

MS = 1000 * US
STRIP = random_bytes(30)


def latches(*frames, **options):
    """Each frame is its bytes and the low after it. Gives each latch's frame and places."""
    train = [pulse for data, low in frames for pulse in pulses(data, reset=low)]
    found = findings(sample(train), **options)
    return [(f.frame, f.places) for f in found if f.code == "early-latch"]


def split(at, stall, rest):
    return [(STRIP[:at], stall), (STRIP[at:], rest)]


@pytest.mark.parametrize("at", [9, 11])
@pytest.mark.parametrize("before", [0, 1, 3])
@pytest.mark.parametrize(("stall", "rest"), [(60 * US, 4 * MS), (900 * US, 20 * MS)])
def test_a_stall_in_any_update_is_found(at, before, stall, rest):
    frames = [(STRIP, rest)] * before + split(at, stall, rest) + [(STRIP, rest)] * 3
    assert latches(*frames) == [(before + 1, [8 * at])]


def test_a_stall_may_be_longer_than_the_rest():
    whole = [(STRIP, 300 * US)] * 2
    assert latches(*whole, *split(9, 2 * MS, 300 * US), *whole) == [(3, [72])]


@pytest.mark.parametrize(("at", "options"), [(7, {}), (9, {"leds": 10})])
def test_a_stall_in_every_update_is_found(at, options):
    found = latches(*split(at, 100 * US, 10 * MS) * 3, **options)
    assert sorted(found) == [(1, [8 * at]), (3, [8 * at]), (5, [8 * at])]


def test_an_update_in_many_pieces_is_one_finding():
    pieces = [(STRIP[start : start + 6], 80 * US) for start in range(0, 24, 6)]
    frames = [(STRIP, 10 * MS)] * 2 + pieces + [(STRIP[24:], 10 * MS)]
    assert latches(*frames) == [(6, [48, 96, 144, 192])]


@pytest.mark.parametrize(
    ("frames", "options"),
    [
        ([(STRIP, 10 * MS), (STRIP[:15], 10 * MS), (STRIP[:15], 10 * MS)] * 2, {}),
        ([(STRIP, 400 * US), (STRIP[:6], 10 * MS)] * 3, {}),
        ([(STRIP[:15], 16 * MS)] * 6, {"leds": 10}),
        ([(STRIP[:15], 300 * US)] * 6, {"leds": 10}),
    ],
    ids=["partial updates", "two strips", "half the LEDs", "half the LEDs, back to back"],
)
def test_separate_updates_are_no_pieces(frames, options):
    assert latches(*frames, **options) == []
