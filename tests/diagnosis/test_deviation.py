"""The verdict follows from how far a signal is from one that works, and its advice is safe."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import buses
from bench import MHZ, US, pulses, random_bytes, sample, send
from sk6812_tools import check_edges

MS = 1000 * US
PASS, DOUBTS, FAIL = LABELS = ("PASS", "PASS, with doubts", "FAIL")
# Each sheet's typical T0H, T1H and period, its reset in us, and its bytes per LED.
FAMILY = {
    "auto": (300, 750, 1200, 200, 3),
    "sk6812-white": (295, 595, 890, 80, 3),
    "sk6812-012": (300, 670, 1200, 200, 3),
    "sk6812hv": (300, 750, 1200, 200, 3),
    "sk6812mini-hs": (300, 900, 1200, 80, 3),
    "sk6812mini": (300, 600, 1200, 80, 3),
    "sk6812rgbw": (300, 600, 1200, 80, 4),
    "sk6812mini-e": (300, 670, 1200, 80, 3),
}
LEDS = 5
STEPS_PER_DECADE = 16


def checked(train, rate=200 * MHZ, **options):
    signal = sample(train, rate, lead=400 * US)
    return check_edges(signal.edges, samplerate=rate, end=signal.end, **options)


def label(train, **options):
    return checked(train, **options).headline.label


def frames_of(size, count=4):
    """A colour ramp that fades slowly, with 0s and 1s in every byte."""
    return [
        bytes(36 + 31 * die + 3 * led + n for led in range(LEDS) for die in range(size))
        for n in range(count)
    ]


def swept(chip, time, factor):
    """The period is kept, unless that would leave a long high with less than its usual low."""
    t0h, t1h, period, reset_us, size = FAMILY[chip]
    times = {"t0h": t0h, "t1h": t1h, "period": period, "reset": 1.05 * reset_us * US}
    times[time] *= factor
    train = []
    for data in frames_of(size):
        for digit in "".join(f"{byte:08b}" for byte in data):
            high = times["t1h" if digit == "1" else "t0h"]
            least_low = 20 if time == "period" else period - t1h
            train.append([high, max(times["period"] - high, least_low)])
        train[-1][1] = times["reset"]
    train[-1][1] = 3 * MS
    return train


@pytest.mark.parametrize("direction", [-1, 1], ids=["shorter", "longer"])
@pytest.mark.parametrize("time", ["t0h", "t1h", "period", "reset"])
@pytest.mark.parametrize("chip", FAMILY)
def test_moving_away_from_the_sheet_never_makes_the_verdict_milder(chip, time, direction):
    factors = [10 ** (direction * step / STEPS_PER_DECADE) for step in range(STEPS_PER_DECADE + 1)]
    if time in ("t0h", "t1h"):
        # A 0 and a 1 that are within a clock cycle of each other are a sound black or white.
        own, other = FAMILY[chip][:2] if time == "t0h" else FAMILY[chip][1::-1]
        factors = [factor for factor in factors if abs(factor * own - other) > 80]
    ranks = [LABELS.index(label(swept(chip, time, f), chip=chip, leds=LEDS)) for f in factors]
    assert ranks[0] == 0 and ranks == sorted(ranks)
    assert ranks[-1] > 0 or (direction == 1 and time in ("period", "reset"))


def advised_timing(timing, cure):
    found = dict(re.findall(r"(a 0 high for|a 1 high for|a bit every) (\d+) ns", cure))
    words = ("a 0 high for", "a 1 high for", "a bit every")
    return [float(found.get(each, time)) for each, time in zip(words, timing, strict=True)]


@settings(max_examples=150)
@given(
    st.sampled_from([*FAMILY, "ws2812b", "ws2812b-v5", "ws2813"]),
    st.integers(16, 60),
    st.integers(25, 120),
    st.integers(10, 150),
    st.sampled_from([30, 60, 100, 250, 300]),
)
def test_advice_is_safe_to_follow(chip, t0h, longer, low, reset_us):
    timing = [10 * t0h, 10 * (t0h + longer), 10 * (t0h + longer + low)]
    frames = frames_of(4 if chip == "sk6812rgbw" else 3)

    def result(timing, reset_us, chip=chip, **options):
        train = send(*frames, timing=timing, reset=reset_us * US)
        train[-1][1] = 3 * MS
        return checked(train, chip=chip, leds=LEDS, **options)

    first = result(timing, reset_us)
    cures = {story.cause: story.cure for story in first.diagnoses}
    if other := re.search(r"check with --chip ([\w-]*\w)", cures.get("driver-timing", "")):
        assert result(timing, reset_us, other[1], strict=True).headline.label == PASS
    if "driver-timing" in cures:
        timing = advised_timing(timing, cures["driver-timing"].split(". ")[0])
        assert result(timing, 300, strict=True).headline.label == PASS
    if "short-reset" in cures:
        wait = int(re.search(r"low for (\d+) us", cures["short-reset"])[1])
        assert "short-reset" not in [story.cause for story in result(timing, wait).diagnoses]


@pytest.mark.parametrize(("t1h", "expected"), [(1210, PASS), (1300, DOUBTS), (4200, DOUBTS)])
def test_a_long_one_is_judged_by_its_length(t1h, expected):
    assert label(send(*frames_of(3), timing=(300, t1h, t1h + 600))) == expected


def test_two_groups_of_highs_on_one_side_of_the_threshold_fail():
    result = checked(send(*frames_of(3), timing=(300, 380, 1250)), 50 * MHZ)
    assert not result and "t1h-short" in [fault.code for fault in result.faults]


def test_zeros_that_differ_by_a_clock_cycle_are_still_black():
    assert label(send(*frames_of(3), timing=(312.5, 375, 1250))) == PASS


@pytest.mark.parametrize("bit", [0, 40])
def test_a_one_with_the_low_of_a_zero_is_a_doubt(bit):
    frames = [pulses(data) for data in frames_of(3)]
    assert frames[2][bit] == [300, 950]
    frames[2][bit][0] = 700
    [story] = checked([pulse for frame in frames for pulse in frame]).diagnoses
    assert (story.faults[0].code, story.first_frame, story.led) == ("doubtful-one", 2, bit // 24)


@pytest.mark.parametrize("every", [8, 24])
def test_a_loops_overhead_makes_no_doubtful_one(every):
    train = send(*frames_of(3))
    for pulse in train[every - 1 :: every]:
        pulse[1] += 400
    assert label(train) == PASS


def test_a_line_that_goes_high_after_its_frames_is_a_doubt():
    result = checked([*send(*frames_of(3)), [5 * MS, 0]])
    assert (result.headline.label, result.diagnoses[0].faults[0].code) == (DOUBTS, "stray-pulse")


def test_frames_that_stop_are_a_note_with_its_time():
    train = send(*frames_of(3), reset=10 * MS)
    train[-1][1] = 500 * MS
    result = checked(train)
    [note] = [finding for finding in result.findings if finding.code == "silent-end"]
    assert result.headline.label == PASS and note.time == pytest.approx(0.031, abs=2e-4)
    assert not checked(send(*frames_of(3), reset=10 * MS)).findings


@pytest.mark.parametrize("options", [{}, {"leds": 60}])
def test_a_buffer_that_loops_has_no_reset(options):
    train = pulses(bytes([10, 200, 30, 90, 0, 77]) * 360, reset=950)
    [story] = checked(train, 24 * MHZ, order="GRB", **options).diagnoses
    assert story.cause == "no-reset" and "2 LEDs repeat" in story.observation


@pytest.mark.parametrize(
    ("timing", "cause", "words"),
    [
        ((150, 450, 800), "fast-clock", "is 156%"),
        ((125, 437.5, 625), "fast-clock", "is 200%"),
        ((8 * 312.5, 8 * 812.5, 8 * 1237), "slow-clock", "8 times"),
        ((1.2 * 400, 1.2 * 800, 1.2 * 1250), "slow-clock", "cannot tell"),
    ],
)
def test_a_wrong_clock_is_a_fact_only_where_nothing_else_looks_the_same(timing, cause, words):
    story = checked(send(*frames_of(3), timing=timing)).diagnoses[0]
    assert story.cause == cause and words in f"{story.observation} {story.cure}"


def test_one_frame_with_a_broken_word_asks_for_the_count():
    words = bytes([10, 200, 30, 90]) * 9
    train = pulses(words)[:-9]
    train[-1][1] = MS
    [story] = checked(train, order="GRBW").diagnoses
    assert "--leds" in story.cure and "too few bits or too many" in story.cure


def test_a_heartbeat_led_on_the_data_pin_is_other_traffic():
    train = []
    for number, data in enumerate(frames_of(3, 12)):
        train += pulses(data, reset=5 * MS) + ([[20 * MS, 5 * MS]] if number % 4 == 1 else [])
    assert [story.cause for story in checked(train, 24 * MHZ).diagnoses] == ["other-traffic"]


@pytest.mark.parametrize("options", [{}, {"leds": 8}])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_uart_that_is_left_at_8n1_adds_a_pulse_to_each_character(seed, options):
    """It is inverted, so its start bit begins three LED bits, and its stop bit ends them."""
    steps = [(0, MS)]
    for data in (random_bytes(24, 10 * seed + frame) for frame in range(4)):
        bits = [bit for byte in data for bit in buses.bits_of(byte)]
        for a, b, c in zip(*[iter(bits)] * 3, strict=True):
            steps += [(level, 416.7) for level in (1, a, 0, 1, b, 0, 1, c, 1, 0)]
        steps.append((0, MS))
    signal = buses.recorded(steps)
    result = check_edges(signal.edges, samplerate=signal.rate, end=signal.end, **options)
    assert [(story.cause, story.where) for story in result.diagnoses] == [
        ("extra-bits", "periodic")
    ]


def test_a_dimmed_driver_with_the_wrong_order_has_both_named():
    chance = random.Random(0)
    meant = [chance.randbytes(3) for _ in range(8)]
    sent = bytes(value // 4 for colour in meant for value in colour)
    result = checked(send(sent), order="GRB", expect=[[f"#{colour.hex()}" for colour in meant]])
    assert result.cause == "wire-order" and "RGB" in result.cure and "25%" in result.cure


def test_a_shift_is_by_a_byte_only_if_the_colours_show_that():
    train = send(b"\xff" * 14 + b"\0")
    assert checked(train, order="GRB", expect=[["#ffffff"] * 5]).cause == "shifted"
    train = send(b"\xff" * 15, b"\xff" * 15)
    del train[0], train[119]
    assert checked(train, order="GRB", expect=[["#ffffff"] * 5] * 2).cause == "lost-bits"
