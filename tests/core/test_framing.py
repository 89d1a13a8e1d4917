"""Resets, word size, wire order and cut frames."""

import itertools

import pytest

from bench import MHZ, US, codes, data, events, frames, pulses, random_bytes, sample, send
from sk6812 import Bits, OptionError, Options, Pixels, Reset, StripDecoder, Timebase
from sk6812.frames.content import likely_size
from sk6812.pulses.cutter import MAX_FRAME_BITS

A, B = random_bytes(21, 1), random_bytes(21, 2)


@pytest.mark.parametrize(
    ("pause_us", "options", "count"),
    [
        (49.98, {}, 2),
        (45, {}, 1),
        (120, {"chip": "sk6812-012"}, 1),
        (200, {"chip": "sk6812-012"}, 2),
        (8, {"reset_us": 6}, 2),
    ],
)
def test_a_low_as_long_as_the_chips_reset_latches(pause_us, options, count):
    assert len(frames(sample(pulses(A, reset=pause_us * US) + pulses(B)), **options)) == count


@pytest.mark.parametrize(
    "order", ["".join(o) for c in ("rgb", "RGBW") for o in itertools.permutations(c)]
)
def test_pixels_are_red_green_blue_white_in_any_wire_order(order):
    wire = bytes({"R": 0xFF, "G": 0x80, "B": 0x01, "W": 0x40}[c] for c in order.upper())
    [frame] = frames(sample(send(wire)), order=order)
    assert frame.pixels == ["#ff800140"[: 1 + 2 * len(order)]]
    assert (frame.order, frame.order_source) == (order.upper(), "given")


def fade(size, leds):
    return b"".join(bytes(v >> min(led, 8) for v in (255, 0, 0, 128)[:size]) for led in range(leds))


@pytest.mark.parametrize(
    ("sent", "order", "source"),
    [
        (A, "GRB", "length"),
        (random_bytes(44), "GRBW", "length"),
        (b"\x10\x80\xf0" * 60, "GRB", "content"),
        (b"\0\0\0\xff" * 30, "GRBW", "content"),
        (b"".join(bytes([n, 255 - n, 9, 2 * n]) for n in range(60)), "GRBW", "content"),
        (fade(4, 60), "GRBW", "content"),
        (b"\x50\x10\x90\x20\x60\xa0" * 30, "GRB", "content"),
        (bytes(36), "GRB", "assumed"),
        (b"\0\0\0\xff" + bytes(32), "GRB", "assumed"),
        (random_bytes(180), "GRB", "assumed"),
    ],
    ids=lambda value: value if isinstance(value, str) else value[:6].hex(),
)
def test_word_size_is_found(sent, order, source):
    [frame] = frames(sample(send(sent)))
    assert (frame.order, frame.order_source) == (order, source)
    assert [f.code for f in frame.findings] == ["order-assumed"] * (source == "assumed")


@pytest.mark.parametrize("colours", [2, 3, 4, 5])
@pytest.mark.parametrize(("size", "wrong"), [(3, 4), (4, 3)])
def test_a_repeating_pattern_never_gives_the_wrong_size(colours, size, wrong):
    for seed in range(100):
        assert likely_size((random_bytes(colours * size, seed) * 40)[:240]) != wrong


def test_a_known_word_size_stays():
    assert [f.order for f in frames(sample(send(random_bytes(44), b"\1\2\3" * 12)))] == ["GRBW"] * 2


def test_the_led_count_settles_the_word_size():
    assert frames(sample(send(bytes(240))), leds=60)[0].order == "GRBW"


@pytest.mark.parametrize("lead", [-1250 * 30 - 100, -1250 * 30 - 900])
def test_a_frame_cut_by_the_start_is_aligned_to_its_end(lead):
    first, second = frames(sample(send(A, B), lead=lead))
    assert (first.data, first.whole, second.data, second.whole) == (A[6:], False, B, True)
    assert [finding.code for finding in first.findings if finding.code != "order-assumed"] == [
        "cut-start"
    ]


@pytest.mark.parametrize(("sent", "order"), [(A, "GRB"), (random_bytes(44), "GRBW")])
def test_a_triggered_capture_keeps_its_first_bit(sent, order):
    [frame] = frames(sample(send(sent), lead=0))
    assert (frame.data, frame.order) == (sent, order)


def test_a_frame_cut_by_the_end_keeps_its_whole_bytes():
    signal = sample(send(A, B)[: 168 + 85])
    assert (data(signal), codes(signal)) == ([A, B[:10]], {"cut-end"})


def test_inverted_polarity():
    signal = sample(send(A, B)).inverted()
    assert data(signal, polarity="inverted") == [A, B]
    assert not codes(signal, polarity="inverted")


def test_a_line_that_is_high_until_the_firmware_starts_is_fine():
    signal = sample([[400 * US, 200 * US], *send(A)], lead=0)
    assert (data(signal), codes(signal)) == ([A], set())


def test_the_current_is_estimated_from_the_datasheet():
    [frame] = frames(sample(send(b"\xff\xff\xff\0\0\0")), chip="sk6812-012")
    assert frame.current_ma == pytest.approx(3 * 12 + 2 * 0.6)


def test_bits_and_pixels_are_at_most_96_pulses_late():
    signal = sample(send(random_bytes(99)))
    decoder = StripDecoder(Timebase(signal.rate), Options(order="GRB"))
    bits = pixel_bits = 0
    for pulse in range(1, 99 * 8):
        for event in decoder.feed(signal.edges[2 * pulse - 2 : 2 * pulse]):
            bits += len(event.values) if isinstance(event, Bits) else 0
            pixel_bits += 8 * len(event.data) if isinstance(event, Pixels) else 0
        assert pulse - 96 <= pixel_bits == bits <= pulse


def test_a_line_that_never_resets_is_cut_into_bounded_frames():
    signal = sample([[300, 950]] * (MAX_FRAME_BITS + 240), 16 * MHZ)
    found = [event for event in events(signal) if hasattr(event, "findings")]
    assert [(frame.bits, frame.whole) for frame in found] == [(MAX_FRAME_BITS, False), (240, False)]
    assert "never latches" in next(f.message for f in found[0].findings if f.severity == "error")


@pytest.mark.parametrize(
    ("options", "allowed"),
    [
        ({"order": "RGX"}, "RGBW"),
        ({"order": "RRG"}, "RGBW"),
        ({"chip": "sk6812mni"}, "sk6812mini"),
        ({"polarity": "up"}, "inverted"),
        ({"leds": -1}, "from 0"),
        ({"reset_us": float("nan")}, "from 0"),
    ],
)
def test_a_bad_option_says_what_is_allowed(options, allowed):
    with pytest.raises(OptionError, match=allowed):
        Options(**options)


@pytest.mark.parametrize(("low", "count"), [(49_940, 1), (49_950, 2)])
def test_a_low_latches_as_soon_as_sampling_and_the_clock_can_explain_it(low, count):
    assert len(frames(sample(pulses(A, reset=low) + pulses(B), 100 * MHZ))) == count


def test_only_a_frame_that_latched_has_a_reset():
    signal = sample(send(A, B)[:-8], 100 * MHZ)
    [reset] = [event for event in events(signal) if isinstance(event, Reset)]
    assert reset.fall == signal.edges[335]
