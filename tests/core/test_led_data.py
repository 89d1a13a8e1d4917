"""Which lines are LED data, and that skipping the others hides nothing."""

import random

import pytest

import buses
from bench import MHZ, US, random_bytes, sample, send
from causes import FAULTS, recorded, with_fault
from sk6812 import Finding, Frame, Options, StripDecoder, Timebase

TRANSFERS = [random_bytes(5, seed) for seed in range(30)]
TEXT = [b"boot: mode 3, flash ok, loading 0x4010f000\n"] * 20
COLOURS = [random_bytes(21, seed) for seed in range(4)]


def decoded(signal, batch=None, **options):
    decoder = StripDecoder(Timebase(signal.rate), Options(**options), signal.first_level)
    edges, size = signal.edges, batch or len(signal.edges)
    events = [e for n in range(0, len(edges), size) for e in decoder.feed(edges[n : n + size])]
    return decoder.line.signal, events + decoder.finish(signal.end)


def is_led_data(signal, **options):
    return decoded(signal, **options)[0].is_led_data


def noise(pulses):
    chance = random.Random(0)
    return [[chance.uniform(120, 9000), chance.uniform(120, 9000)] for _ in range(pulses)]


def then_a_rest(train):
    return [*train[:-1], [train[-1][0], 300 * US]]


@pytest.mark.parametrize("byte_gap_ns", [0, 3300])
@pytest.mark.parametrize("rest", [0, 1])
@pytest.mark.parametrize("bit_ns", [250, 500, 2000, 8000])
def test_spi_is_no_led_data(bit_ns, rest, byte_gap_ns):
    assert not any(map(is_led_data, buses.spi(TRANSFERS, bit_ns, rest, byte_gap_ns)))


@pytest.mark.parametrize("bit_ns", [1000, 2500, 10_000])
def test_i2c_is_no_led_data(bit_ns):
    assert not any(map(is_led_data, buses.i2c(TRANSFERS, bit_ns)))


@pytest.mark.parametrize("baud", [74_880, 115_200, 921_600, 2_000_000])
def test_serial_text_is_no_led_data(baud):
    assert not is_led_data(buses.uart(TEXT, baud))


@pytest.mark.parametrize("period_ns", [2560, 5120, 20_000])
def test_pwm_with_two_duties_is_no_led_data(period_ns):
    assert not is_led_data(buses.pwm([0.3, 0.8], period_ns))


@pytest.mark.parametrize("sent", [COLOURS, [bytes(21)] * 4, [b"\xff" * 21] * 4])
@pytest.mark.parametrize("timing", [(300, 600, 1200), (250, 875, 1250), (250, 750, 2000)])
def test_an_inverted_strip_is_led_data(timing, sent):
    assert is_led_data(sample(send(*sent, timing=timing)).inverted())


@pytest.mark.parametrize("factor", [0.25, 0.5, 2, 8])
def test_colours_at_any_clock_are_led_data(factor):
    train = [[factor * time for time in pulse] for pulse in send(*COLOURS)]
    assert is_led_data(sample(train, 200 * MHZ), glitch_ns=0)


def test_a_piece_of_an_inverted_black_frame_is_led_data():
    assert is_led_data(sample(send(bytes(21))[5:], lead=0).inverted())


@pytest.mark.parametrize("name", FAULTS)
def test_no_edge_of_a_faulty_strip_is_skipped(name):
    for number in range(2):
        strip = with_fault(name, number)
        _, events = decoded(recorded(strip), **strip.options)
        assert "skipped" not in [event.code for event in events if isinstance(event, Finding)]
        assert any(isinstance(event, Frame) for event in events)


def test_noise_is_skipped_and_the_frames_after_it_are_read():
    signal = sample(then_a_rest(noise(30_000)) + send(*COLOURS))
    tally, events = decoded(signal)
    skipped = [e for e in events if isinstance(e, Finding) and e.code == "skipped"]
    assert sum(f.end_tick - f.start_tick for f in skipped) > 0.8 * signal.end
    assert [e.data for e in events if isinstance(e, Frame)][-4:] == COLOURS
    assert tally.is_led_data


def test_a_clock_that_runs_into_a_frame_spoils_only_that_frame():
    sent = [COLOURS[0][:3]] * 4
    clock = then_a_rest([[5000, 5000]] * 300) + [[5000, 5000]] * 3000
    _, events = decoded(sample(clock + send(*sent)))
    assert [e.data for e in events if isinstance(e, Frame)][-3:] == sent[1:]


@pytest.mark.parametrize("batch", [1, 97, 5000])
def test_what_is_skipped_does_not_depend_on_the_batches(batch):
    signal = sample(then_a_rest(noise(6000)) + send(*COLOURS))

    def places(events):
        told = [event for event in events if isinstance(event, Finding | Frame)]
        return [(type(event), event.start_tick, event.end_tick) for event in told]

    assert places(decoded(signal, batch)[1]) == places(decoded(signal)[1])


def test_a_still_line_is_neither_led_data_nor_another_signal():
    decoder = StripDecoder(Timebase(24 * MHZ), Options())
    decoder.finish(10**6)
    assert not decoder.line.signal.is_led_data and not decoder.line.signal.is_other_signal
