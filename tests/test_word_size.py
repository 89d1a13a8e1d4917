"""The word size follows the usual frame."""

import pytest

from bench import findings, frames, random_bytes, sample, send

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
