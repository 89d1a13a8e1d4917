"""An update that the strip latches in pieces is found, and separate updates are left alone."""

import pytest

from bench import US, codes, findings, frames, pulses, random_bytes, sample, send
from sk6812 import Options, StripDecoder, Timebase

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


def in_leds(data, stall, rest):
    leds = [data[start : start + 3] for start in range(0, len(data), 3)]
    return [(led, stall) for led in leds[:-1]] + [(leds[-1], rest)]


def test_a_stall_after_each_led_of_a_long_strip():
    strip = random_bytes(3 * 200)
    frames = [(strip, 10 * MS), *in_leds(strip, 70 * US, 10 * MS), (strip, 10 * MS)]
    assert [frame for frame, _ in latches(*frames)] == [200]


@pytest.mark.parametrize(
    ("options", "wanted"), [({}, ["split-update"] * 3), ({"leds": 1}, []), ({"leds": 10}, None)]
)
def test_bursts_of_single_leds_are_a_doubt_unless_the_count_is_known(options, wanted):
    train = [
        p for data, low in in_leds(STRIP, 150 * US, 5 * MS) * 3 for p in pulses(data, reset=low)
    ]
    found = [f.code for f in findings(sample(train), **options) if f.code != "led-count"]
    assert found == (["early-latch"] * 3 if wanted is None else wanted)


def test_the_second_update_in_halves():
    assert latches((STRIP, 16 * MS), *split(15, 200 * US, 16 * MS)) == [(2, [120])]


def test_a_rest_of_10_ms_is_no_stall():
    frames = [(STRIP[:15], rest * MS) for rest in (50, 10, 50, 50)]
    assert latches(*frames, leds=10) == []


def test_equal_frames_at_an_even_pace_are_no_pieces_though_they_add_up():
    assert latches(*[(STRIP[:10], 2 * MS)] * 7, leds=10, order="GRB") == []


def test_a_quiet_line_ends_a_burst_before_the_capture_does():
    signal = sample([p for data, low in split(7, 90 * US, MS) for p in pulses(data, reset=low)])
    decoder = StripDecoder(Timebase(signal.rate), Options())
    assert decoder.feed(signal.edges, signal.end)[-1].code == "early-latch"


def test_a_piece_keeps_the_word_size_of_the_line():
    sent = [(STRIP, 10 * MS), *split(16, 90 * US, 10 * MS), (STRIP, 10 * MS)]
    signal = sample([pulse for data, low in sent for pulse in pulses(data, reset=low)])
    assert {frame.order for frame in frames(signal)} == {"GRB"}


def test_colours_overrule_a_word_size_that_was_only_guessed():
    signal = sample(send(bytes(128), bytes(128), *[b"\x10\x80\xf0" * 44] * 2))
    assert "word-size" not in codes(signal) and frames(signal)[-1].order == "GRB"
