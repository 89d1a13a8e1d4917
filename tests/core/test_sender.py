"""The model of the sender: what it makes of shapes, clocks, strays and slow sampling."""

import random
from itertools import product

import pytest

from bench import (
    DRIVERS,
    MHZ,
    US,
    codes,
    data,
    findings,
    frames,
    pulses,
    random_bytes,
    sample,
    send,
)
from sk6812 import Options, StripDecoder, Timebase
from sk6812.bits import tracker
from sk6812.bits.model import OUTLIER, REGULAR, STRETCHED_ZERO, estimate, priors_of

COLOURS, OTHERS = random_bytes(21, 1), random_bytes(21, 2)
BLACK, WHITE = bytes(21), b"\xff" * 21
RPI = DRIVERS["rpi"]


def at_clock(factor, timing=RPI):
    return tuple(factor * time for time in timing)


def sender_of(*counted, mhz=100):
    """From (high, low, count) in ns."""
    return estimate(counted, priors_of(Timebase(mhz * MHZ), Options()))


def jittered(train, deviation, seed):
    chance = random.Random(seed)
    shifts = [chance.gauss(0, deviation) for _ in train]
    return [[high + shift, low - shift] for (high, low), shift in zip(train, shifts, strict=True)]


@pytest.mark.parametrize(
    ("high", "low", "bit", "kind", "is_guess"),
    [
        (300, 950, 0, REGULAR, False),
        (360, 950, 0, REGULAR, False),
        (800, 450, 1, REGULAR, False),
        (150, 950, 0, OUTLIER, False),
        (430, 950, 0, OUTLIER, False),
        (620, 950, 1, STRETCHED_ZERO, False),
        (480, 950, 0, STRETCHED_ZERO, False),
        (2000, 950, 1, STRETCHED_ZERO, False),
        (2000, 450, 1, OUTLIER, False),
        (620, 450, 1, OUTLIER, False),
        (420, 700, 0, OUTLIER, False),
        (540, 700, 0, OUTLIER, True),
        (570, 450, 1, OUTLIER, True),
    ],
)
def test_each_line_of_the_reading_table(high, low, bit, kind, is_guess):
    reading = sender_of((300, 950, 500), (800, 450, 500)).read(high, low)
    assert (reading.bit, reading.kind, reading.bit_error) == (bit, kind, is_guess)


def test_counts_give_the_true_widths_between_samples():
    sender = sender_of((250, 1000, 40), (375, 875, 60), (750, 500, 80), (875, 375, 20), mhz=8)
    assert (sender.zero.high, sender.one.high) == (325, 775)
    assert (sender.zero.period, sender.one.period) == (1250, 1250)


def test_three_neighbouring_counts_are_one_shape():
    step = 1000 / 12
    sender = sender_of(
        *[(n * step, (15 - n) * step, c) for n, c in {6: 9, 7: 150, 8: 9}.items()], mhz=12
    )
    assert (sender.zero, sender.one.count) == (None, 168)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("mhz", [8, 10, 12])
def test_a_jittering_white_frame_is_white(mhz, seed):
    signal = sample(jittered(send(WHITE, timing=(300, 600, 1203)), 15, seed), mhz * MHZ)
    assert (data(signal), codes(signal)) == ([WHITE], set())


@pytest.mark.parametrize(("mhz", "least_right"), [(4, 0.3), (5, 0.55), (6, 0.85), (8, 0.97)])
def test_slow_sampling_reads_most_frames_and_flags_the_rest(mhz, least_right):
    chance, right, runs = random.Random(mhz), 0, 150
    for seed in range(runs):
        t0h, t1h, period = chance.choice(list(DRIVERS.values()))
        sent = chance.choice([random_bytes(21, seed), BLACK, WHITE, b"\0\1" + bytes(19)])
        train = jittered(
            send(sent, timing=(t0h, t1h, period * chance.uniform(0.99, 1.01))), 8, seed
        )
        [frame] = frames(sample(train, mhz * MHZ, 100 * US + chance.uniform(0, 250)), order="GRB")
        is_flagged = "ambiguous" in [finding.code for finding in frame.findings]
        assert is_flagged or frame.data == sent
        right += not is_flagged
    assert right >= least_right * runs


@pytest.mark.parametrize("factor", [1.6, 2.5, 4, 7.2])
def test_a_slow_clock_still_sends_0s_and_1s(factor):
    signal = sample(send(COLOURS, BLACK, WHITE, timing=at_clock(factor)))
    assert data(signal) == [COLOURS, BLACK, WHITE]
    assert "t0h-long" in codes(signal) and not codes(signal) & {"ambiguous", "stuck-high"}


@pytest.mark.parametrize("sent", [COLOURS, BLACK])
@pytest.mark.parametrize(
    ("factor", "code"), [(2.5, "t0h-long"), (1.5, "t0h-long"), (0.4, "t1h-short")]
)
def test_the_clock_may_change_between_frames(factor, code, sent):
    train = send(OTHERS, timing=RPI) + send(sent, COLOURS, timing=at_clock(factor))
    found = frames(sample(train + send(OTHERS, timing=RPI), 100 * MHZ))
    assert [frame.data for frame in found] == [OTHERS, sent, COLOURS, OTHERS]
    assert code in [finding.code for finding in found[2].findings]
    assert found[0].findings == found[3].findings == []


def test_black_at_a_slow_clock_is_not_taken_for_white():
    signal = sample(send(BLACK, BLACK, timing=at_clock(2.5)))
    assert data(signal) == [BLACK, BLACK] and "t0h-long" in codes(signal)


@pytest.mark.parametrize(
    "timing", [(250, 750, 2500), (300, 900, 2800), (375, 1000, 2630), (600, 1200, 2500)]
)
def test_white_from_a_driver_with_long_lows_is_not_taken_for_slow_black(timing):
    assert data(sample(send(WHITE, timing=timing))) == [WHITE]


def test_a_clock_that_changes_inside_a_frame_is_never_silent():
    train = pulses(COLOURS, RPI, reset=420) + pulses(OTHERS, at_clock(2.5))
    assert "error" in [finding.severity for finding in findings(sample(train))]


MOSTLY_BLACK = bytes(18) + b"\xf3\x5c\xaa"


@pytest.mark.parametrize(
    ("high", "sent"),
    [(580, MOSTLY_BLACK), *product([1100, 2400, 4500], [BLACK, MOSTLY_BLACK])],
    ids=lambda value: value if isinstance(value, int) else value[-1:].hex(),
)
def test_a_stretched_0_is_an_error_and_shows_as_the_led_reads_it(high, sent):
    train = send(sent, sent, timing=DRIVERS["adafruit"])
    train[168 + 2 * 24 + 8][0] = high
    first, second = frames(sample(train, 100 * MHZ))
    [finding] = second.findings
    assert (first.findings, second.pixels[2]) == ([], "#800000")
    assert (finding.code, finding.severity, finding.led) == ("stretched-zero", "error", 2)
    assert finding.worst_ns == pytest.approx(high, abs=10)
    assert "#800000 for #000000" in finding.message


def test_stretched_0s_may_outnumber_the_1s():
    sent = b"\x81" + bytes(59)
    train = send(sent, timing=DRIVERS["adafruit"])
    for pulse in train[100::100]:
        pulse[0] = 1400
    [finding] = findings(sample(train), order="GRB")
    assert (finding.code, finding.count, finding.led) == ("stretched-zero", 4, 4)


@pytest.mark.parametrize(
    ("high", "code"), [(2000, "t1h-long"), (4950, "t1h-long"), (5050, "stuck-high")]
)
def test_a_stretched_1_is_a_warning_up_to_5_us(high, code):
    train = send(b"\xf0" * 9)
    train[25][0] = high
    signal = sample(train, 100 * MHZ)
    assert (data(signal), codes(signal)) == ([b"\xf0" * 9], {code})


def test_a_0_held_for_over_5_us_is_stuck_and_nothing_else():
    train = send(b"\xf0" * 9)
    train[29][0] = 5100
    assert codes(sample(train)) == {"stuck-high"}


@pytest.mark.parametrize("sent", [COLOURS, BLACK, WHITE])
def test_loop_overhead_is_habit(sent):
    train = send(sent, sent, timing=(375, 750, 1250))
    for pulse in train[7::8]:
        pulse[1] += 500
    for pulse in train[::8]:
        pulse[0] += 62
    signal = sample(train, 200 * MHZ)
    assert (data(signal), codes(signal)) == ([sent, sent], set())


@pytest.mark.parametrize("sent", [COLOURS, b"\0\x03" + bytes(19)])
def test_a_driver_with_one_low_for_both_bits_is_healthy(sent):
    train = [[high, 600] for high, _ in pulses(sent, (350, 750, 0))]
    train[-1][1] = 300 * US
    signal = sample(train)
    assert (data(signal), codes(signal)) == ([sent], set())


def test_a_high_between_the_shapes_is_ambiguous():
    train = send(COLOURS, timing=(300, 800, 1250))
    train[50] = [520, 730]
    assert "ambiguous" in codes(sample(train, 100 * MHZ))


def test_a_half_duty_timer_is_read_at_any_clock():
    train = [[high, high] for high, _ in pulses(COLOURS, (700, 1400, 0))]
    train[-1][1] = 300 * US
    assert data(sample(train)) == [COLOURS]


def test_a_pulse_that_fell_between_samples_is_not_silent():
    train = send(COLOURS, timing=(200, 800, 1251))
    lost = next(n for n in range(60, 168) if train[n][0] == 200)
    train[lost - 1 : lost + 1] = [[train[lost - 1][0], train[lost - 1][1] + 1251]]
    [finding] = [f for f in findings(sample(train, 6 * MHZ)) if f.code == "ambiguous"]
    assert "between two samples" in finding.message


def test_jitter_in_fine_steps_fills_the_alphabet_and_still_decodes():
    sent = [random_bytes(900, seed) for seed in range(2)]
    signal = sample(jittered(send(*sent), 12, 0), 1e12)
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == (sent, set())


@pytest.mark.parametrize("timing", [(600, 800, 1250), (700, 900, 1257)])
def test_two_shapes_that_are_both_legal_1s_are_still_a_0_and_a_1(timing):
    signal = sample(send(COLOURS, timing=timing))
    assert (data(signal), codes(signal)) == ([COLOURS], {"t0h-long"})


def test_black_at_a_slightly_slower_clock_stays_black():
    signal = sample(send(BLACK, timing=RPI) + send(BLACK, timing=at_clock(1.2)), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([BLACK, BLACK], {"t0h-long"})


def test_white_at_a_slightly_faster_clock_stays_white():
    signal = sample(send(WHITE, timing=RPI) + send(WHITE, timing=at_clock(0.85)), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([WHITE, WHITE], set())


@pytest.mark.parametrize(
    ("sent", "timing", "mhz"),
    [
        (COLOURS, (450, 530, 1250), 100),
        (random_bytes(300), (700, 900, 1250), 5),
        (random_bytes(300), (700, 900, 1257), 3),
    ],
    ids=["too close", "few phases", "too coarse"],
)
def test_shapes_that_cannot_be_told_apart_are_ambiguous(sent, timing, mhz):
    assert "ambiguous" in codes(sample(send(sent, sent, timing=timing), mhz * MHZ), order="GRB")


def test_0s_just_past_the_threshold_are_0s():
    dim = b"\0\1" + bytes(19)
    signal = sample(send(dim, dim, timing=(520, 900, 1250)), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([dim, dim], {"t0h-long"})


@pytest.mark.parametrize(
    ("sent", "every", "to_high", "to_low"),
    [
        (WHITE, 8, 700, 700),
        (WHITE, 8, 200, -200),
        (random_bytes(300), 24, 150, 150),
        (b"\0\1" + bytes(19), 24, 150, -150),
    ],
    ids=["slow last bit", "late fall", "strays", "few strays"],
)
def test_a_few_odd_pulses_make_no_new_shape(sent, every, to_high, to_low):
    train = send(sent, timing=DRIVERS["adafruit"])
    for pulse in train[5:-1:every]:
        pulse[:] = pulse[0] + to_high, pulse[1] + to_low
    signal = sample(train, 100 * MHZ)
    assert data(signal, order="GRB") == [sent]
    assert "ambiguous" not in codes(signal, order="GRB")


def with_fixed_lows(sent, highs):
    train = send(sent, sent, timing=(*highs, 1250))
    for pulse in train:
        pulse[1] = 950 if pulse[1] < 5 * US else pulse[1]
    return train


@pytest.mark.parametrize("highs", [(225, 580), (300, 900), (400, 1000)])
@pytest.mark.parametrize("sent", [bytes(40) + b"\x10" + bytes(49), b"\0\0\x10" * 30])
def test_rare_usual_1s_are_1s_even_with_the_low_of_a_0(sent, highs):
    signal = sample(with_fixed_lows(sent, highs))
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == ([sent] * 2, set())


@pytest.mark.parametrize("highs", [(312, 937), (400, 1000)])
def test_white_with_fixed_lows_is_no_clock(highs):
    signal = sample(with_fixed_lows(WHITE, highs))
    assert (data(signal), codes(signal)) == ([WHITE] * 2, set())


def test_a_0_that_is_held_just_where_the_driver_has_overhead_is_still_an_error():
    train = send(b"\xf3\x5c\xaa" * 9)
    for pulse in train[23:-1:24]:
        pulse[:] = pulse[0] + 2 * US, pulse[1] + 2 * US
    assert codes(sample(train)) == {"stretched-zero"}


def test_held_highs_that_outnumber_such_1s_do_not_hide_them():
    sent = b"\x30" + bytes(89)
    train = with_fixed_lows(sent, (300, 900))
    for pulse in train[23:700:24]:
        pulse[0] += 7 * US
    assert codes(sample(train), order="GRB") == {"stuck-high"}


def test_rare_1s_after_long_0s_with_the_same_lows():
    sent = b"\x21\0\x10" * 30
    signal = sample(with_fixed_lows(sent, (580, 900)))
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == ([sent] * 2, {"t0h-long"})


@pytest.mark.parametrize(("mhz", "advice"), [(5, "sample at 24 MHz"), (100, "set --threshold-ns")])
def test_a_faster_rate_is_advised_only_where_it_helps(mhz, advice):
    sent, timing = (COLOURS, (450, 600, 1230)) if mhz == 5 else (BLACK, (520, 0, 1250))
    found = findings(sample(send(sent, timing=timing), mhz * MHZ))
    assert advice in next(finding.message for finding in found if finding.code == "ambiguous")


@pytest.mark.parametrize(
    ("one", "high", "low", "is_guess"),
    [(550, 400, 800, True), (500, 400, 950, True), (500, 400, 800, False), (650, 400, 900, False)],
)
def test_a_high_that_two_slipping_edges_explain_either_way_is_a_guess(one, high, low, is_guess):
    pulses = [
        (200, 1000, 99),
        (300, 900, 99),
        (one - 50, 1250 - one, 99),
        (one + 50, 1150 - one, 99),
    ]
    assert (sender_of(*pulses, mhz=10).read(high, low).bit_error == 0.5) == is_guess


def test_white_that_is_always_six_samples_at_10_mhz_is_white():
    signal = sample(send(WHITE, timing=(300, 600, 1200)), 10 * MHZ)
    assert (data(signal), codes(signal)) == ([WHITE], set())


DOT = bytes(90) + b"\0\x40\0" + bytes(87)


@pytest.mark.parametrize("mhz", [16, 24, 100])
def test_rare_1s_that_keep_the_period_are_no_stretched_0s(mhz):
    signal = sample(send(DOT, DOT, timing=(350, 550, 1250)), mhz * MHZ)
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == ([DOT, DOT], set())


def test_rare_1s_that_are_too_short_are_still_1s():
    signal = sample(send(DOT, DOT, timing=(250, 420, 1250)), 200 * MHZ)
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == ([DOT, DOT], {"t1h-short"})


@pytest.mark.parametrize("factor", [2, 3, 8, 1 / 3, 1 / 4])
def test_a_rare_1_is_read_at_any_clock(factor):
    signal = sample(send(DOT, DOT, timing=at_clock(factor, DRIVERS["fastled"])), 500 * MHZ)
    assert data(signal, order="GRB") == [DOT, DOT]
    assert not codes(signal, order="GRB") & {"ambiguous", "glitch", "stuck-high"}


@pytest.mark.parametrize("sent", [WHITE, b"\x80" + COLOURS[1:], b"\x7f" + COLOURS[1:]])
def test_a_high_that_the_capture_cuts_is_read_by_its_low(sent):
    assert data(sample(send(sent, timing=DRIVERS["pico"]), lead=-300)) == [sent]


def test_0s_that_a_level_shifter_has_thinned_are_bits_and_no_glitches():
    signal = sample(send(COLOURS, OTHERS, timing=(60, 560, 1250)), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([COLOURS, OTHERS], {"t0h-short"})


def test_regular_spikes_between_frames_stay_glitches():
    signal = sample(send(COLOURS) + [[20, 980]] * 50 + [[20, 300 * US]] + send(OTHERS), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([COLOURS, OTHERS], {"glitch"})


@pytest.mark.parametrize("good_frames", [0, 3])
def test_the_glitch_filter_recovers_after_a_burst_of_narrow_pulses(good_frames):
    spiky = pulses(BLACK)
    spiky[50:51] = [[300, 400], [50, 500]]
    train = [[60, 60]] * 15 + [[60, 2000 * US]] + send(*[COLOURS] * good_frames) + spiky
    last = frames(sample(train, 100 * MHZ))[-1]
    assert (last.data, [finding.code for finding in last.findings]) == (BLACK, ["glitch"])


def test_noise_in_many_frames_costs_few_estimates(monkeypatch):
    calls, real = [], tracker.estimate
    monkeypatch.setattr(tracker, "estimate", lambda *args: calls.append(1) or real(*args))
    chance, train = random.Random(0), []
    for _ in range(1000):
        train += [[chance.choice([300, 450, 600, 750, 900]), 600] for _ in range(24)]
        train[-1][1] = 300_000
    signal = sample(train)
    decoder = StripDecoder(Timebase(signal.rate), Options())
    decoder.feed(signal.edges, signal.end)
    assert 0 < len(calls) < 250


def bit_banged(sent, highs, lows):
    """The loop takes longer for each further bit of a byte, as a shift by a variable does."""
    bits = [int(digit) for byte in sent for digit in f"{byte:08b}"]
    train = [[highs[bit], lows[bit] + lows[2] * (n % 8)] for n, bit in enumerate(bits)]
    train[-1][1] = 2000 * US
    return train


@pytest.mark.parametrize(
    ("sent", "highs", "lows", "code"),
    [
        (COLOURS, (188, 438), (860, 790, 0), "t1h-short"),
        (DOT, (188, 438), (860, 790, 40), "t1h-short"),
        (COLOURS, (580, 900), (950, 950, 0), "t0h-long"),
        (COLOURS, (750, 1750), (2600, 2200, 0), "t0h-long"),
        (DOT, (750, 1750), (2600, 2200, 0), "t0h-long"),
        (COLOURS, (4560, 5440), (6200, 6200, 310), "t0h-long"),
    ],
)
def test_two_clear_highs_are_two_bits_whatever_the_lows_do(sent, highs, lows, code):
    signal = sample(2 * bit_banged(sent * 2, highs, lows), 200 * MHZ)
    assert data(signal, order="GRB") == [sent * 2] * 2
    assert code in codes(signal, order="GRB") and "ambiguous" not in codes(signal, order="GRB")


def test_a_fractional_divider_sends_two_widths_for_each_bit():
    train = send(b"\x00\xff\x00" * 8, timing=(300, 680, 1180))
    for pulse in train[1::2]:
        pulse[0] += 125
    signal = sample(train, lead=100 * US + 5)
    assert (data(signal, order="GRB"), codes(signal, order="GRB")) == ([b"\0\xff\0" * 8], set())
