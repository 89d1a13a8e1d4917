"""Each fault is named, once, and only when sampling cannot explain it."""

import pytest

from bench import (
    DRIVERS,
    MHZ,
    US,
    Signal,
    codes,
    data,
    findings,
    frames,
    pulses,
    random_bytes,
    sample,
    send,
)

A = random_bytes(21, 1)


@pytest.mark.parametrize(
    ("chip", "timing", "expected"),
    [
        ("sk6812-012", (480, 900, 1400), {"t0h-long"}),
        ("sk6812-012", (150, 700, 1250), {"t0h-short"}),
        ("sk6812-012", (270, 540, 1250), {"t1h-short"}),
        ("sk6812-012", (300, 1100, 1400), {"t1h-long"}),
        ("sk6812-012", (300, 700, 850), {"t0l-short", "t1l-short", "period-short"}),
        ("sk6812mini", (300, 600, 2000), {"t0l-long", "t1l-long", "period-long"}),
        ("auto", (300, 600, 2000), set()),
        ("auto", (480, 900, 1400), {"t0h-long"}),
    ],
)
def test_timing_is_judged_by_the_chip(chip, timing, expected):
    signal = sample(send(A, timing=timing), 100 * MHZ)
    assert (data(signal, chip=chip), codes(signal, chip=chip)) == ([A], expected)


def test_a_message_gives_the_value_the_limit_the_symptom_and_the_count():
    [finding] = findings(
        sample(send(b"\xff\xff\xff\xff\0\xf0", timing=(480, 900, 1400)), 100 * MHZ),
        chip="sk6812-012",
    )
    assert finding.message == (
        "a 0 is high for 480 ns, sk6812-012 allows 400 ns: "
        "LEDs may read it as 1 and stay white (12 bits from LED 1)"
    )
    assert (finding.frame, finding.led, finding.count) == (0, 1, 12)
    assert finding.time == pytest.approx(100e-6 + 32 * 1400e-9, abs=30e-9)


@pytest.mark.parametrize(
    ("t0h", "mhz", "expected"),
    [(395, 24, set()), (410, 24, {"near-limit"}), (430, 100, {"t0h-long"})],
)
def test_a_limit_is_broken_only_beyond_sampling_error(t0h, mhz, expected):
    signal = sample(send(A, timing=(t0h, 800, 1310)), mhz * MHZ)
    assert codes(signal, chip="sk6812-012") == expected


@pytest.mark.parametrize(
    ("low_us", "expected"), [(7, []), (12, [("pause", 3)]), (30, [("gap", 3)])]
)
def test_a_gap_is_one_finding_and_the_frame_goes_on(low_us, expected):
    train = send(A, timing=(300, 600, 1200))
    train[75][1] = low_us * US
    chip = "sk6812mini" if low_us > 20 else "sk6812-012"
    assert [(f.code, f.led) for f in findings(sample(train), chip=chip)] == expected
    assert data(sample(train), chip=chip) == [A]


def test_a_long_high_before_data_is_a_1():
    train = send(bytes(9))
    train[0][0] = 150 * US
    [frame] = frames(sample(train))
    assert frame.pixels[0] == "#008000"
    assert [(f.code, f.led) for f in frame.findings] == [("stuck-high", 0)]


@pytest.mark.parametrize("tail", [[[30 * US, 300 * US]], [[300 * US, 0]]])
def test_a_long_high_after_data_is_no_bit(tail):
    signal = sample(pulses(A, reset=900) + tail)
    assert data(signal) == [A]
    assert codes(signal, order="GRB") - {"cut-end"} == {"stuck-high"}


@pytest.mark.parametrize("at", [30, 80, 400, 640])
def test_a_dropout_anywhere_in_a_high_is_taken_out(at):
    train = send(b"\xff" * 9, timing=(300, 700, 1250))
    train[30:31] = [[at, 20], [680 - at, 550]]
    signal = sample(train, 200 * MHZ)
    assert data(signal) == [b"\xff" * 9]
    assert [(f.code, f.led) for f in findings(signal)] == [("glitch", 1)]


def test_spikes_in_a_reset_do_not_stop_the_latch():
    signal = sample(
        [*pulses(A, reset=30 * US), [30, 30 * US], [30, 30 * US], *pulses(A)], 100 * MHZ
    )
    assert (data(signal), codes(signal)) == ([A, A], {"glitch"})
    assert len(frames(signal, glitch_ns=0)) == 1


def test_a_partial_word_gives_the_leds_and_the_rest():
    [finding] = findings(sample(send(random_bytes(20), timing=(300, 600, 1200))), chip="sk6812mini")
    assert (finding.code, finding.led) == ("partial-word", 6)
    assert "6 LEDs and 16 spare bits" in finding.message


def test_a_stray_pulse_between_frames_spoils_no_other_frame():
    found = frames(sample([*send(A), [300, 300 * US], *send(A)]))
    assert [[f.code for f in frame.findings] for frame in found] == [[], ["partial-word"], []]


def test_frame_lengths():
    signal = sample(send(A, A[:6]))
    assert [(f.code, f.frame) for f in findings(signal)] == [("length-change", 1)]
    assert [f.frame for f in findings(signal, leds=7) if f.code == "led-count"] == [1]


@pytest.mark.parametrize("count", [1, 3])
def test_an_inverted_line_is_named(count):
    signal = sample(send(*[A] * count)).inverted()
    assert codes(signal) == {"inverted"}
    assert "--polarity inverted" in findings(signal)[0].message


@pytest.mark.parametrize("timing", [*DRIVERS.values(), (250, 1000, 1250), (312, 1094, 1250)])
@pytest.mark.parametrize("colour", [b"\x55\x55\x55", b"\x7f\x2a\x00", b"\0\0\0", b"\xff\xff\xff"])
def test_an_inverted_line_is_no_clock_however_close_its_rises_come(timing, colour):
    assert codes(sample(send(*[colour * 8] * 3, timing=timing)).inverted()) == {"inverted"}


def test_an_inverted_line_is_named_though_it_was_low_before_the_firmware_started():
    signal = sample([[400 * US, 300 * US], *send(A, A, A)], lead=0).inverted()
    assert "inverted" in codes(signal)


@pytest.mark.parametrize(("level", "word"), [(0, "low"), (1, "high")])
def test_a_dead_line_is_no_data(level, word):
    [finding] = findings(Signal(24 * MHZ, level, [], 100_000))
    assert (finding.code, finding.severity) == ("no-data", "error")
    assert f"stays {word}" in finding.message


@pytest.mark.parametrize(
    ("code", "highs", "worst"),
    [("t0h-long", (430, 460, 440), 460), ("t0h-short", (180, 150, 170), 150)],
)
def test_a_finding_has_the_worst_width_the_count_and_the_first_led(code, highs, worst):
    train = send(b"\xf0" * 21, timing=(390 if code == "t0h-long" else 210, 800, 1400))
    for bit, high in zip((52, 100, 148), highs, strict=True):
        train[bit][0] = high
    [finding] = findings(sample(train, 1000 * MHZ), chip="sk6812-012")
    assert (finding.code, finding.count, finding.led) == (code, 3, 2)
    assert finding.worst_ns == pytest.approx(worst, abs=1)


@pytest.mark.parametrize(("bit", "led"), [(70, 2), (71, 3)])
def test_a_gap_names_the_led_whose_bit_comes_next(bit, led):
    train = send(A)
    train[bit][1] = 30 * US
    [finding] = findings(sample(train, 100 * MHZ))
    assert (finding.led, finding.worst_ns) == (led, 30 * US)


@pytest.mark.parametrize(("low", "expected"), [(20_015, {"pause"}), (20_025, {"gap"})])
def test_an_analyzers_clock_may_be_a_thousandth_off(low, expected):
    train = send(A)
    train[40][1] = low
    assert codes(sample(train, 1000 * MHZ)) == expected


def test_glitches_are_counted_with_the_widest():
    train = send(b"\xff" * 9)
    train[30:31] = [[700, 100], [20, 100], [60, 270]]
    train[60:61] = [[700, 200], [40, 310]]
    [finding] = findings(sample(train, 200 * MHZ))
    assert (finding.code, finding.count, finding.worst_ns, finding.led) == ("glitch", 3, 60, 1)


@pytest.mark.parametrize(
    ("sent", "led", "words"),
    [
        (A[:15], 5, "from LED 5 on"),
        (A * 2, 7, "2 times the strip"),
        (A + A[:6], 7, "shifts the later LEDs"),
    ],
)
def test_a_wrong_count_names_the_led_and_the_symptom(sent, led, words):
    [finding] = findings(sample(send(sent)), leds=7, order="GRB")
    assert (finding.code, finding.led) == ("led-count", led)
    assert words in finding.message


def test_a_finding_leads_to_its_worst_pulse_too():
    train = send(A)
    train[30][1], train[100][1], train[130][1] = 25 * US, 40 * US, 30 * US
    [finding] = findings(sample(train, 100 * MHZ))
    assert (finding.led, finding.worst_led, finding.places) == (1, 4, [31, 101, 131])
    rise = 100 * US + sum(high + low for high, low in train[:100])
    assert finding.worst_time == pytest.approx((rise + train[100][0]) / 1e9, abs=30e-9)
    assert finding.message.endswith("(3 times from LED 1, worst at LED 4)")


def test_the_long_lows_of_a_slow_sender_are_no_pauses():
    assert not codes(sample(send(A, timing=(300, 700, 10 * US))))


@pytest.mark.parametrize("rings", [1, 2, 3])
@pytest.mark.parametrize(("dip", "spike"), [(60, 60), (40, 70), (70, 30)])
def test_ringing_after_a_fall_does_not_lengthen_the_high(dip, spike, rings):
    train = send(bytes(9))
    train[30:31] = [[300, dip], *[[spike, dip] for _ in range(rings)]]
    train[30 + rings][1] = 950 - rings * (dip + spike)
    [frame] = frames(sample(train, 100 * MHZ))
    [finding] = frame.findings
    assert (frame.data, finding.count, finding.worst_ns) == (bytes(9), rings, spike)
    assert (finding.code, finding.cause) == ("glitch", "ringing")


def test_spikes_far_from_an_edge_are_no_ringing():
    train = send(bytes(9))
    train[30:31] = [[300, 400], [60, 60], [60, 370]]
    [finding] = findings(sample(train, 100 * MHZ))
    assert (finding.code, finding.count, finding.cause) == ("glitch", 2, None)


def test_a_dropout_in_the_middle_of_a_short_0_loses_no_bit():
    train = send(bytes(9), timing=(200, 700, 1250))
    train[30:31] = [[90, 20], [90, 1050]]
    signal = sample(train, 200 * MHZ)
    assert (data(signal), codes(signal)) == ([bytes(9)], {"glitch"})


@pytest.mark.parametrize("bit", [5, 100, 333])
def test_a_gap_spans_its_low_and_states_its_limit(bit):
    train = send(random_bytes(63), timing=(300, 700, 1200))
    train[bit][1] = 30 * US
    [finding] = findings(sample(train, 100 * MHZ, lead=100 * US))
    fall = (100 * US + 1200 * bit + train[bit][0]) // 10
    assert (finding.start_tick, finding.end_tick) == (fall, fall + 3000)
    assert (
        "allows 20 us" in finding.message and f"(once at LED {(bit + 1) // 24})" in finding.message
    )


@pytest.mark.parametrize(
    ("bit", "shown", "meant"),
    [(24 * 9 + 23, "#102031", "#102030"), (24 * 5 + 8, "#902030", "#102030")],
)
def test_a_stretched_0_gives_both_colours_and_spans_its_bit(bit, shown, meant):
    train = send(bytes(3) + b"\x20\x10\x30" * 10, timing=(300, 700, 1200))
    train[bit][0] = 1500
    [finding] = findings(sample(train, 100 * MHZ, lead=100 * US))
    assert f"{shown} for {meant}" in finding.message
    assert (finding.start_tick, finding.end_tick) == (10_000 + 120 * bit, 10_240 + 120 * bit)


@pytest.mark.parametrize("tail", [[30 * US, 300 * US], [30 * US, 0]])
def test_a_closing_high_has_its_width(tail):
    found = findings(sample([*pulses(A, reset=900), tail], 100 * MHZ), order="GRB")
    assert [f.worst_ns for f in found if f.code == "stuck-high"] == [30 * US]


def test_a_cut_frame_can_have_too_many_leds_but_not_too_few():
    signal = sample(send(A)[:-4])
    assert "led-count" in codes(signal, leds=5) and "led-count" not in codes(signal, leds=9)


@pytest.mark.parametrize(("level", "word"), [(0, "low"), (1, "high")])
def test_a_dead_inverted_line_is_told_as_the_probe_sees_it(level, word):
    assert (
        f"stays {word}"
        in findings(Signal(24 * MHZ, level, [], 999), polarity="inverted")[0].message
    )


def test_ringing_after_a_frames_last_bit_is_no_further_bit():
    train = send(b"\xff" * 9, timing=(400, 1000, 1400))
    train[-1:] = [[1000, 40], [40, 300 * US]]
    signal = sample(train + send(b"\xff" * 9, timing=(400, 1000, 1400)), 100 * MHZ)
    assert (data(signal), codes(signal)) == ([b"\xff" * 9] * 2, {"glitch"})


def test_loop_overhead_does_not_hide_that_a_dark_strip_is_inverted():
    train = send(*[bytes(40) + b"\x10" + bytes(49)] * 3, timing=DRIVERS["adafruit"])
    for pulse in train[7::8]:
        pulse[1] += 375
    assert {finding.cause for finding in findings(sample(train).inverted())} == {"inverted"}
