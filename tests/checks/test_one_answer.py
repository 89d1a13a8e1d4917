"""Figures that several outputs give, and that must be the same and true in each."""

import json
import re

import pytest

import buses
import writers
from bench import MHZ, US, grb_colours, pulses, random_bytes, sample, send
from sk6812_tools import check, check_lanes

MS = 1000 * US
A, B = random_bytes(24, 1), random_bytes(24, 2)


def at_100_hz(*frames):
    return [pulse for data in frames for pulse in pulses(data, reset=10 * MS - len(data) * 10 * US)]


def with_a_pause():
    """In frame 1, bit 75 is low for 35 us."""
    train = send(A, B, A)
    train[192 + 75][1] = 35 * US
    return train


def test_the_figures_are_those_of_the_usual_frame(store):
    usual, longer = bytes([20]) * 36, bytes([255]) * 60
    plain = check(store(sample(at_100_hz(*[usual] * 10))), order="GRB")
    mixed = at_100_hz(*[usual] * 5, longer, *[usual] * 5, longer)
    result = check(store(sample(mixed)), order="GRB")
    assert (result.leds, result.peak_current_ma) == (12, plain.peak_current_ma)
    assert result.frames_per_second == pytest.approx(100, rel=0.01)


def test_frames_that_come_in_pairs_have_their_mean_rate(store):
    pair = pulses(A, reset=1 * MS - 240 * US) + pulses(B, reset=19 * MS - 240 * US)
    result = check(store(sample(pair * 6 + pulses(A))))
    assert result.frames_per_second == pytest.approx(100, rel=0.01)


def test_a_stall_that_would_latch_a_chip_rules_it_out(store):
    """A TM1809 latches after 24 us."""
    path = store(sample(with_a_pause()))
    assert check(path).chips["tm1809"].reasons == ("early-latch",)


def test_of_two_lengths_that_are_equally_common_the_longer_is_the_usual_one(store):
    sent = [A, A, A[:12], A[:12]]
    train = send(*sent) + send(A)[:-17] + [[300, 300 * US]]
    result = check(store(sample(train)), order="GRB")
    assert result.leds == 8 and result.cause in ("lost-bits", "cut-off")


def test_an_inverted_line_has_no_pace_and_no_current(store):
    result = check(store(sample(at_100_hz(*[bytes([20]) * 36] * 8)).inverted()))
    assert not result and (result.frames_per_second, result.peak_current_ma) == (None, 0)


def test_a_pause_has_one_time_and_its_own_span(cli, store):
    train = with_a_pause()
    path, fall_ns = store(sample(train, 100 * MHZ, lead=100 * US)), 100 * US + train[267][0]
    fall_ns += sum(map(sum, train[:267]))
    [story] = check(path).diagnoses
    assert (story.first_frame, story.led) == (1, 3)
    assert story.time == pytest.approx(fall_ns / 1e9, abs=20e-9)
    *findings, summary = cli("replay", path, "--annotations=findings,summaries").stdout.splitlines()
    [gap] = [line for line in findings if " gap: " in line]
    start, end = map(int, re.match(r"(\d+)-(\d+)", gap).groups())
    assert (start, end - start) == (round(fall_ns / 10), 3500)
    assert f"{story.time:.6f} s" in summary


def test_a_diagnosed_pause_does_not_choose_the_chip(store):
    healthy = check(store(sample(send(A, B, A), 100 * MHZ), "healthy")).identity
    assert check(store(sample(with_a_pause(), 100 * MHZ))).identity.chips == healthy.chips != []


@pytest.mark.parametrize("t0h_ns", [222, 444])
def test_the_named_chip_does_not_fail_under_a_pass(t0h_ns, cli, store):
    path = store(sample(send(A, B, timing=(t0h_ns, 800, 1250)), 500 * MHZ))
    failing = re.findall(r"(?m)^  fail .*", cli("check", path, "--chip=ws2812b", "-v").stdout)
    assert failing and "ws2812b" not in re.split(r"[ ,;]+", failing[0])


def test_the_margin_is_that_of_the_strictest_part(store):
    """A WS2812B made since 2017 allows a 0 of up to 380 ns."""
    path = store(sample(send(A, B, timing=(444, 800, 1250)), 500 * MHZ))
    assert check(path, chip="ws2812b").timing["t0h"].margin == pytest.approx(-64, abs=3)


@pytest.mark.parametrize("expected", [10, 13, 16])
def test_no_more_frames_are_affected_than_were_sent(expected, store):
    frames = [random_bytes(12, seed) for seed in range(16)]
    path = store(sample(send(*[bytes(12)] * 3, *frames[:10])))
    result = check(path, expect=[grb_colours(frame) for frame in frames[:expected]])
    assert result.diagnoses and all(story.frames <= 13 for story in result.diagnoses)


def test_two_chips_are_refused_where_one_is_taken(refusal, store):
    line = refusal("check", store(sample(send(A))), "--chip=sk6812", "--chip=ws2812b")
    assert "sk6812 and ws2812b" in line


def test_two_files_keep_their_doubts(cli, store):
    names = [store(sample(send(A, B, A, reset=100 * US)), name) for name in "ab"]
    result = json.loads(cli("check", *names, "--chip=ws2812b", "--format=json").stdout)
    assert [each["label"] for each in (result, *result["files"])] == ["PASS, with doubts"] * 3


@pytest.mark.parametrize("rest", [0, 1])
def test_spi_beside_its_clock_is_no_strip(rest, refusal, store):
    clock, data = buses.spi([random_bytes(5, seed) for seed in range(20)], 2000, rest)
    path = store(writers.sr(clock, [data], ["SCK", "MOSI"]))
    assert "SCK, MOSI" in refusal("check", path)
    for name in ("SCK", "MOSI"):
        result = check(path, channel=name)
        assert (result.cause, result.leds, result.peak_current_ma) == ("not-led-data", 0, 0)


def test_a_lane_with_long_zeros_is_not_dropped(store):
    good, bad = (sample(send(A, B, timing=(t0h, 900, 1250))) for t0h in (300, 700))
    result = check_lanes(store(writers.sr(good, [bad], ["D0", "D1"])))
    assert [(lane.channel, lane.verdict) for lane in result.lanes] == [
        ("D0", "pass"),
        ("D1", "fail"),
    ]


def test_a_dark_first_frame_does_not_fix_the_word_size(store):
    frames = [bytes(48), *(bytes([10 * n, 0, 200, 30]) * 12 for n in range(1, 5))]
    result = check(store(sample(send(*frames))))
    assert (result.leds, result.order) == (12, "GRBW")
