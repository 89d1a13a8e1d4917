"""The word size follows the usual frame."""

import random

import pytest

from bench import codes, findings, frames, random_bytes, sample, send
from effects import EFFECTS, on_the_wire

SEVEN, SEVEN_RGBW = random_bytes(21), random_bytes(28)


def orders(*sent):
    return [frame.order for frame in frames(sample(send(*sent)))]


@pytest.mark.parametrize("leds", [4, 7, 8, 20])
@pytest.mark.parametrize("place", [1, 2, 3])
def test_one_frame_with_32_more_bits_changes_nothing(place, leds):
    sent = [b"\x10\x80\xf0" * leds] * 5
    sent[place] += bytes(4)
    assert orders(*sent) == ["GRB"] * 5
    assert [(f.code, f.frame) for f in findings(sample(send(*sent)))] == [("partial-word", place)]


def test_a_first_frame_that_later_ones_contradict_is_the_odd_one():
    sent = [SEVEN_RGBW, SEVEN, SEVEN, SEVEN, SEVEN]
    assert orders(*sent)[2:] == ["GRB"] * 3
    assert ("partial-word", 0) in [(f.code, f.frame) for f in findings(sample(send(*sent)))]


def test_two_frames_make_a_habit_that_two_others_do_not_break():
    assert orders(SEVEN_RGBW, SEVEN_RGBW, SEVEN, SEVEN, SEVEN_RGBW) == ["GRBW"] * 5


def test_clear_content_overrules_a_length_with_extra_bits():
    [frame] = frames(sample(send(b"\x10\x80\xf0" * 20 + bytes(4))))
    assert (frame.order, frame.order_source) == ("GRB", "content")


def test_black_frames_wait_for_one_with_content():
    assert orders(bytes(48), b"\0\0\0\xff" * 12, bytes(48)) == ["GRB", "GRBW", "GRBW"]


@pytest.mark.parametrize(
    ("order", "word", "bits"), [("GRB", 4, 32), ("GRBW", 3, 24), ("auto", 5, 40)]
)
def test_content_of_another_size_is_an_error_though_the_length_fits(order, word, bits):
    sent = b"".join(bytes([200 - 2 * led, led, 90, 0, 250][:word]) for led in range(12))
    [finding] = [f for f in findings(sample(send(sent)), order=order) if f.severity == "error"]
    assert finding.code == "word-size" and f"every {bits} bits" in finding.message


def test_the_right_count_of_leds_settles_the_word_size():
    assert not findings(sample(send(b"\xff\0\0\0" * 12)), order="RGB", leds=16)


@pytest.mark.parametrize("effect", EFFECTS, ids=lambda effect: effect.__name__)
def test_ordinary_effects_earn_no_error(effect):
    chance = random.Random(effect.__name__)
    for _ in range(25):
        order, brightness = chance.choice(["GRB", "GRBW"]), chance.choice([1, 0.3, 0.03])
        film = effect(chance, chance.choice([4, 7, 8, 12, 24, 30, 60]), 5)
        signal = sample(send(*[on_the_wire(strip, order, brightness) for strip in film]))
        assert codes(signal, order=order) == set()
        assert codes(signal) <= {"order-assumed"}


def test_a_shorter_frame_tells_the_size_that_the_usual_one_leaves_open():
    sent = [bytes(48), bytes(20)] * 3
    assert orders(*sent)[1:] == ["GRBW"] * 5
    assert codes(sample(send(*sent))) == {"order-assumed", "length-change"}


def test_one_longer_frame_does_not_tell_the_size():
    found = findings(sample(send(bytes(72), bytes(72), bytes(76), bytes(72))))
    assert [(f.code, f.frame) for f in found if f.severity == "error"] == [("partial-word", 2)]


def test_an_odd_first_frame_is_the_only_one_blamed():
    found = findings(sample(send(random_bytes(28), *[random_bytes(30)] * 3)))
    assert [(f.code, f.frame) for f in found] == [("partial-word", 0)]


def test_the_count_of_leds_settles_the_word_size_though_a_bit_is_lost():
    train = [pulse for _ in range(3) for pulse in send(bytes(48))[1:]]
    assert {frame.order for frame in frames(sample(train), leds=12)} == {"GRBW"}
