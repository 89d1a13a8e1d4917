"""Each fault gets its real cause, and a cure with the right figures."""

import random
import re

import pytest

from bench import DRIVERS, MHZ, US, grb_colours, pulses, random_bytes, sample, send
from effects import on_the_wire, rainbow
from sk6812 import CHIPS, OptionError
from sk6812_tools import check, read_frames
from sk6812_tools.checks.drivers import DRIVERS as LIBRARIES

RPI = DRIVERS["rpi"]
FILM = [on_the_wire(strip, "GRB") for strip in rainbow(random.Random(3), 10, 5)]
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
    [story] = check(store(sample(send(*FILM, timing=timing), 100 * MHZ))).stories
    assert story.cause == cause
    percent = int(re.search(r"the clock is (\d+)%", story.cure)[1])
    assert percent == pytest.approx(100 / factor, rel=0.05)


def test_a_clock_that_falls_for_one_frame(told):
    slow = [2.5 * time for time in RPI]
    story = told(send(*FILM, timing=RPI) + send(FILM[0], timing=slow) + send(*FILM, timing=RPI))
    assert (story.cause, story.faults[0].numbers) == ("slow-clock", [5])
    assert "2.5 times too long: the clock is 40%" in story.cure


@pytest.mark.parametrize(
    ("timing", "chip"),
    [
        ((520, 880, 1250), "auto"),
        ((240, 740, 2000), "sk6812mini"),
        ((312, 812, 1260), "ws2812b-v5"),
    ],
)
def test_a_steadily_wrong_width_is_the_drivers_timing(timing, chip, told):
    story = told(send(*FILM, timing=timing), chip=chip)
    assert story.cause == "driver-timing"
    assert f"(now about {timing[2]} ns)" in story.cure


@pytest.mark.parametrize("chip", CHIPS.values(), ids=CHIPS)
def test_the_timing_that_a_cure_asks_for_passes(chip, told, store):
    _t0h, t1h, period = chip.typical_ns
    sent = [
        (chip.header_kind.usual if chip.header else b"") + random_bytes(7 * chip.layout.bytes)
    ] * 2
    options = {"chip": chip.id, "polarity": "inverted" if chip.rests_high else "normal"}
    long = chip.t0h_ns[1] + 60
    cure = told(send(*sent, timing=(long, max(t1h, 1.7 * long), period)), **options).cure
    asked = [int(ns) for ns in re.findall(r"(?:for|every) (\d+) ns", cure)]
    assert not check(store(sample(send(*sent, timing=asked), 200 * MHZ)), **options).findings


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
    train = with_low(send(*FILM, timing=(300, 600, 1200)), 300, 10 * US)
    [story] = check(store(sample(train)), chip="sk6812mini").stories
    assert story.cause == "interrupt" and len(story.faults) == 3


@pytest.mark.parametrize("bit", [240 + 71, 240 + 100])
@pytest.mark.parametrize("leds", [0, 10])
def test_an_interrupt_that_latches_the_strip_is_still_an_interrupt(bit, leds, store):
    result = check(store(sample(with_low(send(*FILM), bit, 90 * US))), leds=leds, order="GRB")
    [story] = result.stories
    assert story.cause == "interrupt" and re.search(r"stall of (89|90)", story.cure)


@pytest.mark.parametrize("low", [10 * US, 30 * US, 90 * US])
def test_a_stall_at_the_same_bit_of_each_frame_is_a_buffers_end(low, told):
    story = told([p for data in FILM for p in with_low(pulses(data), 127, low)], order="GRB")
    assert story.cause == "buffer-boundary" and "bit 128 of each" in story.cure


def test_a_stall_every_so_many_bits_is_a_buffers_end_in_one_frame(told):
    train = send(NOISE[0])
    for pulse in train[63:-1:64]:
        pulse[1] = 25 * US
    assert "every 64 bits (8 bytes)" in told(train).cure


@pytest.mark.parametrize(
    "film", [FILM, NOISE, [b"\1\2\3" * 9] * 4], ids=["effect", "noise", "solid"]
)
@pytest.mark.parametrize("lead", [100 * US, -40 * US])
def test_updates_too_close_together(film, lead, told):
    story = told(send(*film, reset=40 * US), lead=lead, order="GRB")
    assert story.cause == "short-reset"
    assert f"Updates of {len(film[0]) // 3} LEDs" in story.cure and "300 us" in story.cure


def test_a_reset_that_is_too_short_for_this_chip(told):
    story = told(send(*FILM, reset=100 * US), chip="sk6812-012", leds=10)
    assert [fault.code for fault in story.faults] == ["gap", "led-count"]
    assert "needs 200 us" in story.cure


@pytest.mark.parametrize("updates", [2, 3])
@pytest.mark.parametrize("leds", [0, 10])
def test_updates_with_no_pause(updates, leds, told):
    story = told(send(*FILM, b"".join(FILM[:updates]), *FILM), leds=leds, order="GRB")
    assert story.cause == "no-reset" and story.cure.startswith(f"{updates} updates")


@pytest.mark.parametrize(
    ("change", "cause"),
    [(1, "extra-bits"), (8, "extra-bits"), (-1, "lost-bits"), (-16, "lost-bits")],
)
@pytest.mark.parametrize("leds", [0, 10])
def test_a_few_bits_more_or_less_in_one_frame(change, cause, leds, told):
    odd = pulses(FILM[2] + b"\x5a")[: 240 + change]
    story = told(send(*FILM) + with_low(odd, -1, 300 * US) + send(*FILM), leds=leds, order="GRB")
    assert story.cause == cause and f" {abs(change)} bit" in story.cure


def test_a_byte_lost_from_each_frame_of_rgb_is_no_rgbw(told):
    story = told(send(*[b"\x10\x80\xf0" * 10 + b"\x10\x80"] * 3), chip="ws2812b")
    assert story.cause == "lost-bits"


@pytest.mark.parametrize(("bits", "lag"), [(32, 64), (24, 48), (64, 64)])
def test_a_late_refill(bits, lag, told):
    sent = NOISE[0]
    again = sent[:30] + sent[30 - lag // 8 :][: bits // 8] + sent[30:]
    story = told(send(sent, sent, again, sent), order="GRB")
    assert story.cause == "repeated-bits" and f"{bits} earlier bits" in story.cure


def test_one_more_led_of_a_solid_colour_is_no_late_refill(told):
    solid = b"\x12\x80\xf3" * 10
    assert told(send(solid, solid, solid + solid[:3], solid)).cause == "extra-bits"


def test_stray_pulses(told):
    assert told([*send(*FILM), [700, 500], [700, 300 * US], *send(*FILM)]).cause == "stray-pulses"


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
    assert story.cause == "word-size" and f"sends {bits} bits an LED" in story.cure


def test_only_the_resting_level_is_wrong(told):
    train = [pulse for data in FILM for pulse in pulses(data, reset=600)]
    for pulse in train[::240]:
        pulse[0] += 400 * US
    story = told([*train, [400 * US, 0]], lead=0)
    assert story.cause == "idle-level"
    assert "polarity" not in story.cure + story.faults[0].worst.message


@pytest.mark.parametrize(("film", "cause"), [(FILM, "inverted"), ([bytes(30)] * 3, None)])
def test_an_inverted_line_is_named_only_where_its_bits_show_it(film, cause, store):
    [story] = check(store(sample(send(*film)).inverted())).stories
    assert story.cause == cause and story.cure


def test_a_line_that_is_high_before_each_frame(told):
    train = send(*FILM)
    for pulse in train[::240]:
        pulse[0] = 20 * US
    assert told(train).cause == "idle-level"


def test_what_slow_sampling_spoils_is_one_story(store):
    result = check(store(sample(send(*FILM, timing=RPI), 2 * MHZ)), order="GRB")
    assert [story.cause for story in result.stories] == ["sample-rate"]


def test_a_clock_is_not_led_data(told):
    assert told([[250, 250]] * 500).cause == "not-led-data"


@pytest.mark.parametrize(
    ("change", "cause", "words"),
    [
        (
            lambda data: bytes(int(f"{byte:08b}"[::-1], 2) for byte in data),
            "bit-order",
            "backwards",
        ),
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


def test_one_code_with_two_causes_is_two_stories(store):
    train = send(*FILM, *FILM)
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
    assert words in told(send(*FILM, reset=40 * US), driver=driver).cure


def test_an_unknown_driver_is_refused_with_the_known_ones(store):
    with pytest.raises(OptionError, match=", ".join(d.names[0] for d in LIBRARIES)):
        check(store(sample(send(*FILM))), driver="mine")


def test_the_frames_of_the_library_have_causes(store):
    frames = read_frames(store(sample(with_low(send(*FILM), 300, 30 * US))), driver="FastLED")
    [finding] = frames[1].findings
    assert finding.cause == "interrupt" and "FASTLED_ALLOW_INTERRUPTS" in finding.cure


def test_no_cure_for_a_raspberry_pi_touches_its_dma_channel(told):
    cure = told(with_low(send(*FILM), 300, 30 * US), driver="rpi_ws281x").cure
    assert "spidev.bufsiz" in cure and "dmanum" not in cure
