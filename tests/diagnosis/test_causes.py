"""Each fault gets its real cause, and a cure with the right figures."""

import json
import random
import re

import pytest

from bench import DRIVERS, MHZ, US, grb_colours, pulses, random_bytes, sample, send
from effects import on_the_wire, rainbow
from sk6812 import CHIPS, OptionError
from sk6812.options import driver_settings
from sk6812_tools import check, check_edges, read_frames

RPI = DRIVERS["rpi"]
RAINBOW = [on_the_wire(strip, "GRB") for strip in rainbow(random.Random(3), 10, 5)]
NOISE = [random_bytes(72, seed) for seed in range(4)]


@pytest.fixture
def told(store):
    """The first story of a pulse train."""

    def tell(train, mhz=50, lead=100 * US, **options):
        return check(store(sample(train, mhz * MHZ, lead)), **options).stories[0]

    return tell


def with_low(train, bit, low):
    train[bit][1] = low
    return train


@pytest.mark.parametrize("driver", ["esp-idf", "adafruit", "fastled", "rpi"])
@pytest.mark.parametrize(
    ("factor", "cause"), [(2.5, "slow-clock"), (4, "slow-clock"), (0.5, "fast-clock")]
)
def test_a_wrong_clock_is_one_story_with_its_factor(driver, factor, cause, store):
    timing = [factor * time for time in DRIVERS[driver]]
    [story] = check(store(sample(send(*RAINBOW, timing=timing), 100 * MHZ))).stories
    assert story.cause == cause
    percent = int(re.search(r"clock (?:is|may be) (\d+)%", story.cure)[1])
    assert percent == pytest.approx(100 / factor, rel=0.05)


def test_a_clock_that_falls_for_one_frame(told):
    slow = [2.5 * time for time in RPI]
    story = told(
        send(*RAINBOW, timing=RPI) + send(RAINBOW[0], timing=slow) + send(*RAINBOW, timing=RPI)
    )
    assert (story.cause, story.faults[0].numbers) == ("slow-clock", [5])
    assert "2.5 times too long" in story.observation and "40%" in story.cure


@pytest.mark.parametrize(
    ("timing", "chip", "change"),
    [
        ((520, 880, 1250), "auto", "a 0 high for 300 ns (now 520 ns)"),
        ((240, 740, 2700), "sk6812mini", "a bit every 1200 ns (now 2700 ns)"),
        ((313, 1020, 1250), "ws2812b-v5", "a 1 high for 640 ns (now 1020 ns)"),
        ((225, 425, 1250), "auto", "a 1 high for 750 ns (now 425 ns)"),
    ],
)
def test_a_cure_has_the_measured_time_and_only_what_must_change(timing, chip, change, told):
    story = told(send(*RAINBOW, timing=timing), 1000, chip=chip)
    time, wanted, measured = re.fullmatch(r"(\D+\d?\D+) (\d+ ns) \(now (.+)\)", change).groups()
    assert story.cause == "driver-timing" and f"to send {time} {wanted}." in story.cure
    assert story.observation == f"The driver sends {time} {measured} in 5 of 5 frames."


@pytest.mark.parametrize("chip", CHIPS.values(), ids=CHIPS)
def test_the_timing_that_a_cure_asks_for_passes(chip, told, store):
    _t0h, t1h, period = chip.typical_ns
    sent = [
        (chip.header_kind.usual if chip.header else b"") + random_bytes(7 * chip.layout.bytes)
    ] * 2
    options = {"chip": chip.id, "polarity": "inverted" if chip.rests_high else "normal"}
    long = chip.t0h_ns[1] + 60
    timing = {"0 high for": long, "1 high for": max(t1h, 1.7 * long), "bit every": period}
    cure = told(send(*sent, timing=timing.values()), **options).cure
    timing.update(
        (name, int(ns)) for name, ns in re.findall(r"a (\w+ high for|bit every) (\d+)", cure)
    )
    result = check(store(sample(send(*sent, timing=timing.values()), 200 * MHZ)), **options)
    assert result and result.cause is None


@pytest.mark.parametrize(
    ("high", "low", "code"),
    [
        (300, 30 * US, "gap"),
        (300, 11 * US, "pause"),
        (1500, 950, "stretched-zero"),
        (9000, 950, "stuck-high"),
        (3000, 550, "t1h-long"),
    ],
)
def test_a_stall_at_no_fixed_place_is_an_interrupt(high, low, code, told):
    train = send(*[b"\xf0" * 21] * 4)
    for bit in (170 + 4 * (low != 550), 376 + 4 * (low != 550) + 1):
        train[bit] = [high, low]
    story = told(train)
    assert (story.faults[0].code, story.cause) == (code, "interrupt")


def test_a_pause_is_one_story_with_the_limits_that_it_breaks(store):
    train = with_low(send(*RAINBOW, timing=(300, 600, 1200)), 300, 10 * US)
    [story] = check(store(sample(train)), chip="sk6812mini").stories
    assert story.cause == "interrupt" and len(story.faults) == 3


@pytest.mark.parametrize("bit", [240 + 71, 240 + 100])
@pytest.mark.parametrize("leds", [0, 10])
def test_an_interrupt_that_latches_the_strip_is_still_an_interrupt(bit, leds, store):
    result = check(store(sample(with_low(send(*RAINBOW), bit, 90 * US))), leds=leds, order="GRB")
    [story] = result.stories
    assert story.cause == "interrupt" and re.search(r"for (89|90).*latches", story.observation)


@pytest.mark.parametrize("low", [10 * US, 30 * US, 90 * US])
def test_a_stall_at_the_same_bit_of_each_frame_is_a_buffers_end(low, told):
    story = told([p for data in RAINBOW for p in with_low(pulses(data), 127, low)], order="GRB")
    assert (story.cause, story.where, story.frames) == ("buffer-boundary", "same-bit", 5)
    assert "after 128 bits (LED 5)" in story.observation


def test_a_stall_every_so_many_bits_is_a_buffers_end_in_one_frame(told):
    train = send(NOISE[0])
    for pulse in train[63:-1:64]:
        pulse[1] = 25 * US
    assert "every 64 bits (8 bytes)" in told(train).observation


@pytest.mark.parametrize(
    "sent_frames", [RAINBOW, NOISE, [b"\1\2\3" * 9] * 4], ids=["effect", "noise", "solid"]
)
@pytest.mark.parametrize("lead", [100 * US, -40 * US])
def test_updates_too_close_together(sent_frames, lead, told):
    story = told(send(*sent_frames, reset=40 * US), lead=lead, order="GRB")
    assert story.cause == "short-reset"
    assert (
        f"Updates of {len(sent_frames[0]) // 3} LEDs" in story.observation
        and "300 us" in story.cure
    )


def test_a_reset_that_is_too_short_for_this_chip(told):
    story = told(send(*RAINBOW, reset=100 * US), chip="sk6812-012", leds=10)
    assert [fault.code for fault in story.faults] == ["gap", "led-count"]
    assert "needs 200 us" in story.observation


@pytest.mark.parametrize("updates", [2, 3])
@pytest.mark.parametrize("leds", [0, 10])
def test_updates_with_no_pause(updates, leds, told):
    story = told(send(*RAINBOW, b"".join(RAINBOW[:updates]), *RAINBOW), leds=leds, order="GRB")
    assert story.cause == "no-reset" and story.observation.startswith(f"{updates} updates")


@pytest.mark.parametrize(
    ("change", "cause"),
    [(1, "extra-bits"), (8, "extra-bits"), (-1, "lost-bits"), (-16, "lost-bits")],
)
@pytest.mark.parametrize("leds", [0, 10])
def test_a_few_bits_more_or_less_in_one_frame(change, cause, leds, told):
    odd = pulses(RAINBOW[2] + b"\x5a")[: 240 + change]
    story = told(
        send(*RAINBOW) + with_low(odd, -1, 300 * US) + send(*RAINBOW), leds=leds, order="GRB"
    )
    assert story.cause == cause and f"{abs(change)} bit" in story.observation


def test_a_byte_lost_from_each_frame_of_rgb_is_no_rgbw(told):
    story = told(send(*[b"\x10\x80\xf0" * 10 + b"\x10\x80"] * 3), chip="ws2812b")
    assert story.cause == "lost-bits"


@pytest.mark.parametrize(("bits", "lag"), [(32, 64), (24, 48), (64, 64)])
def test_a_late_refill(bits, lag, told):
    sent = NOISE[0]
    again = sent[:30] + sent[30 - lag // 8 :][: bits // 8] + sent[30:]
    story = told(send(sent, sent, again, sent), order="GRB")
    assert story.cause == "repeated-bits" and f"{bits} bits are sent twice" in story.observation


def test_one_more_led_of_a_solid_colour_is_no_late_refill(told):
    solid = b"\x12\x80\xf3" * 10
    assert told(send(solid, solid, solid + solid[:3], solid)).cause is None


def test_stray_pulses(told):
    assert (
        told([*send(*RAINBOW), [700, 500], [700, 300 * US], *send(*RAINBOW)]).cause
        == "stray-pulses"
    )


@pytest.mark.parametrize(
    ("sent", "options", "bits"),
    [
        (random_bytes(28), {"chip": "ws2812b"}, 32),
        (random_bytes(21), {"chip": "sk6812rgbw"}, 24),
        (random_bytes(96), {"chip": "ws2812b", "leds": 24}, 32),
        (b"\0\x40\0\0" * 24, {"chip": "ws2812b"}, 32),
    ],
    ids=["length", "other way", "count", "content"],
)
def test_rgb_and_rgbw_mixed_up(sent, options, bits, told):
    story = told(send(sent, sent), **options)
    assert story.cause == "word-size" and f"sends {bits} bits per LED" in story.observation


def test_only_the_resting_level_is_wrong(told):
    train = [pulse for data in RAINBOW for pulse in pulses(data, reset=600)]
    for pulse in train[::240]:
        pulse[0] += 400 * US
    story = told([*train, [400 * US, 0]], lead=0)
    assert story.cause == "idle-level"
    assert "polarity" not in story.cure + story.faults[0].worst.message


@pytest.mark.parametrize(("sent_frames", "cause"), [(RAINBOW, "inverted"), ([bytes(30)] * 3, None)])
def test_an_inverted_line_is_named_only_where_its_bits_show_it(sent_frames, cause, store):
    [story] = check(store(sample(send(*sent_frames)).inverted())).stories
    assert story.cause == cause and story.cure


def test_a_line_that_is_high_before_each_frame(told):
    train = send(*RAINBOW)
    for pulse in train[::240]:
        pulse[0] = 20 * US
    assert told(train).cause == "idle-level"


def test_what_slow_sampling_spoils_is_one_story(store):
    result = check(store(sample(send(*RAINBOW, timing=RPI), 2 * MHZ)), order="GRB")
    assert [story.cause for story in result.stories] == ["sample-rate"]


def test_a_clock_is_not_led_data(told):
    assert told([[250, 250]] * 500).cause == "not-led-data"


def by_word(change):
    def changed(data):
        words = (int.from_bytes(data[n : n + 3], "big") for n in range(0, len(data), 3))
        return b"".join(change(word).to_bytes(3, "big") for word in words)

    return changed


@pytest.mark.parametrize(
    ("change", "cause", "words"),
    [
        (
            lambda data: bytes(int(f"{byte:08b}"[::-1], 2) for byte in data),
            "bit-order",
            "backwards",
        ),
        (by_word(lambda word: int(f"{word:024b}"[::-1], 2)), "bit-order", "whole word"),
        (by_word(lambda word: word >> 8), "shifted", "to the right"),
        (by_word(lambda word: word << 8 & 0xFFFFFF), "shifted", "to the left"),
        (lambda data: b"\0" + data[:-1], "shifted", "one byte late"),
        (lambda data: bytes(byte * 65 >> 8 for byte in data), "scaled", "25%"),
        (lambda data: bytes(data[n - n % 3 + 2 - n % 3] for n in range(72)), "wire-order", "BRG"),
        (lambda data: bytes(byte * byte // 255 for byte in data), None, ""),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), None, ""),
    ],
)
def test_one_change_that_makes_all_colours_match(change, cause, words, told):
    story = told(send(*map(change, NOISE)), expect=list(map(grb_colours, NOISE)))
    assert story.cause == cause and words in story.cure


def test_a_mismatch_that_an_error_explains_follows_it(told):
    train = send(bytes(9), bytes(9))
    train[100][0] = 1500
    story = told(train, expect=[["#000000"] * 3] * 2)
    assert [fault.code for fault in story.faults] == ["stretched-zero", "mismatch"]


def test_mismatches_past_the_kept_findings_are_still_one_story(monkeypatch, store):
    for module in ("diagnosis.collector", "verdict.stories"):
        monkeypatch.setattr(f"sk6812.{module}.MAX_KEPT_FINDINGS", 5)
    train = send(*[bytes(9)] * 20)
    for number in range(20):
        train[72 * number + 3 * number + 2][0] = 1500
    [story] = check(store(sample(train)), expect=[["#000000"] * 3] * 20).stories
    assert (story.cause, story.faults[1].frames) == ("interrupt", 20)


def test_one_code_with_two_causes_is_two_stories(store):
    train = send(*RAINBOW, *RAINBOW)
    train[300][1], train[1199][1] = 30 * US, 40 * US
    stories = check(store(sample(train)), order="GRB").stories[:2]
    assert {(s.cause, s.faults[0].code, *s.faults[0].numbers) for s in stories} == {
        ("interrupt", "gap", 1),
        ("short-reset", "gap", 4),
    }


@pytest.mark.parametrize(
    ("driver", "words"),
    [("zephyr", "reset-delay"), ("ESPHome", "reset_low"), ("qmk", "WS2812_TRST_US")],
)
def test_a_cure_names_the_drivers_own_setting(driver, words, told):
    assert words in told(send(*RAINBOW, reset=40 * US), driver=driver).cure


def test_an_unknown_driver_is_refused(store):
    with pytest.raises(OptionError, match="driver 'mine' is unknown: leave it out"):
        check(store(sample(send(*RAINBOW))), driver="mine")


def test_the_frames_of_the_library_have_causes(store):
    frames = read_frames(store(sample(with_low(send(*RAINBOW), 300, 30 * US))), driver="FastLED")
    [finding] = frames[1].findings
    assert finding.cause == "interrupt" and "FASTLED_ALLOW_INTERRUPTS" in finding.cure


def test_no_cure_for_a_raspberry_pi_touches_its_dma_channel(told):
    slow = send(*RAINBOW, timing=[2.5 * time for time in RPI])
    assert "with SPI on a Pi 4, set core_freq=500" in told(slow, driver="rpi_ws281x").cure
    assert not any("dma" in words.lower() for words in driver_settings("rpi_ws281x").values())


def test_exchanged_widths_are_flipped_bits(told):
    flipped = [bytes(byte ^ 0xFF for byte in data) for data in NOISE]
    story = told(send(*flipped), expect=list(map(grb_colours, NOISE)))
    assert story.cause == "flipped-bits" and "exchange the two widths" in story.cure


@pytest.mark.parametrize(
    ("change", "advice", "other"),
    [(2, "send a pulse", "until the last bit"), (-2, "until the last bit", "send a pulse")],
)
def test_extra_and_lost_bits_have_their_own_cures(change, advice, other, told):
    odd = with_low(pulses(RAINBOW[2] + b"\x5a")[: 240 + change], -1, 300 * US)
    cure = told(send(*RAINBOW) + odd, order="GRB").cure
    assert advice in cure and other not in cure


def test_a_wrong_count_names_both_numbers(told):
    story = told(send(*RAINBOW, reset=16_000 * US), leds=20, order="GRB")
    assert story.cause == "wrong-count"
    assert "sends 10 LEDs instead of 20" in story.observation and "count to 20" in story.cure


def test_what_surely_spoils_the_picture_is_told_first(store):
    timing = (430, 830, 1250)
    train = [p for data in RAINBOW for p in with_low(pulses(data, timing, 9000 * US), 39, 400 * US)]
    result = check(store(sample(train, 100 * MHZ)), chip="ws2812b-v5", leds=10)
    assert [story.cause for story in result.stories][:2] == ["buffer-boundary", "driver-timing"]
    assert (result.cause, result.cure) == ("buffer-boundary", result.stories[0].cure)


@pytest.mark.parametrize(("strict", "cause"), [(False, None), (True, "driver-timing")])
def test_stock_lows_are_no_cause_unless_they_fail_the_check(strict, cause, store):
    path = store(sample(send(*RAINBOW, timing=DRIVERS["fastled"])))
    result = check(path, chip="ws2812b-v5", strict=strict)
    assert [fault.code for fault in result.faults] == ["t1l-short"]
    assert (result.cause, result.stories[-1].is_stock) == (cause, True)


@pytest.mark.parametrize(
    ("t0h", "chip", "words"),
    [
        (430, "ws2812b-v5", "WS2812B-V5 accepted 0s of up to 479 ns, so your signal is borderline"),
        (520, "sk6812mini", "SK6812 accepted 0s of up to 458 ns, so your signal will probably"),
    ],
)
def test_a_marginal_width_says_what_a_measured_part_did(t0h, chip, words, told):
    assert words in told(send(*RAINBOW, timing=(t0h, 750, 1350)), 100, chip=chip).cure


def test_a_mean_past_the_limit_is_a_doubt_with_a_cause(store):
    result = check(store(sample(send(*RAINBOW, timing=RPI))), chip="ws2813")
    assert (bool(result), result.cause) == (True, "driver-timing")
    assert "417 ns on average, ws2813 allows 380 ns" in result.findings[0].message


@pytest.mark.parametrize("lead", range(0, 42, 7))
def test_a_mean_is_no_better_than_a_sample_while_the_clocks_are_in_step(lead, store):
    train = send(*RAINBOW, *RAINBOW, timing=(350, 650, 1250), reset=300 * US + 3)
    result = check(store(sample(train, lead=100 * US + lead)), chip="ws2812b")
    assert "near-limit" not in [fault.code for fault in result.faults]


def test_a_steady_width_is_quoted_by_its_mean(store):
    result = check(store(sample(send(*RAINBOW, timing=(425, 833, 1251)))), chip="ws2813")
    [fault] = result.faults
    assert fault.worst.worst_ns == pytest.approx(458, abs=1)
    assert re.match(r"a 0 is high for 42\d ns", fault.worst.message)


def test_short_highs_may_be_a_level_shifters_doing(told):
    assert "level shifter" in told(send(*RAINBOW, timing=(70, 560, 1250)), 100).cure


def test_a_clock_is_not_mended_by_the_drivers_chip(told):
    cure = told(send(*RAINBOW, timing=[3 * time for time in RPI]), driver="FastLED").cure
    assert "FastLED" not in cure


@pytest.mark.parametrize("options", [{}, {"leds": 10}, {"leds": 10, "chip": "ws2812b"}])
def test_no_flag_is_advised_that_was_given(options, told):
    cure = told(send(*RAINBOW, RAINBOW[0] + NOISE[0][:14], reset=9000 * US), **options).cure
    assert cure.startswith("Check that the driver sends whole LEDs")
    assert [flag for flag in ("leds", "chip") if f"--{flag}" not in cure] == list(options)


@pytest.mark.parametrize("edges", [[], [100_000, 100_300, 100_600, 100_620]])
def test_a_simulation_gets_advice_for_a_design(edges):
    stories = check_edges(edges, end=500_000).stories
    assert stories[0].cure
    assert not re.search("probe|resistor|ohms|ground", " ".join(story.cure for story in stories))


def test_a_line_that_is_sampled_far_too_slowly_gets_the_one_finding(store):
    result = check(store(sample(send(*NOISE * 3, reset=3000 * US), 0.1 * MHZ)))
    assert {(f.code, f.cause) for f in result.findings} == {("ambiguous", "sample-rate")}


def test_every_path_blames_the_same_frame(cli, store):
    path = store(sample(send(random_bytes(28), *RAINBOW)))
    printed = [
        json.loads(line) for line in cli("decode", path, "--format=jsonl").stdout.splitlines()
    ]
    by_path = [
        [(f.frame, f.code, f.cause) for f in check(path).findings],
        [(f.frame, f.code, f.cause) for frame in read_frames(path) for f in frame.findings],
        [(f["frame"], f["code"], f["cause"]) for frame in printed for f in frame["findings"]],
    ]
    assert by_path == [[(0, "partial-word", "lost-bits")]] * 3


def test_a_late_fault_keeps_its_own_cause_after_many_others(monkeypatch, store):
    monkeypatch.setattr("sk6812.diagnosis.collector.MAX_KEPT_FINDINGS", 5)
    train = [p for _ in range(100) for p in with_low(pulses(RAINBOW[0][:9]), 39, 30 * US)]
    late = with_low(pulses(RAINBOW[0][:9]), 10, 30 * US)
    stories = check(store(sample(train + late + train)), order="GRB").stories
    assert [(s.cause, s.faults[0].frames) for s in stories] == [
        ("buffer-boundary", 200),
        ("interrupt", 1),
    ]


def test_a_few_bits_and_a_pause_before_a_whole_update_are_a_restart(told):
    start = with_low(pulses(RAINBOW[0])[:4], -1, 9 * US)
    story = told(start + send(*RAINBOW), order="GRB")
    assert story.cause == "restart" and {f.code for f in story.faults} == {"partial-word", "pause"}
