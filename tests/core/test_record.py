"""What the decoder hands to the diagnosis, besides a frame's public fields."""

from bench import MHZ, US, frames, pulses, random_bytes, sample, send

DATA = random_bytes(12)


def record_of(train, **options):
    return frames(sample(send(DATA) + train, 1000 * MHZ), **options)[1].record


def test_a_healthy_frame_has_nothing_odd():
    record = record_of(send(DATA))
    assert (record.pulses, record.widths, record.spare_digits) == ((), (), "")


def test_odd_pulses_keep_their_place_and_widths():
    train = send(b"\x0f" * 12)
    train[9][0], train[20][1], train[40][1] = 2000, 30 * US, 300
    found = [(pulse.place, pulse.high, pulse.low) for pulse in record_of(train).pulses]
    assert found == [(9, 2000, 950), (20, 700, 30 * US), (40, 300, 300)]


def test_a_high_that_ends_the_frame_is_an_odd_pulse_after_its_bits():
    train = [*pulses(DATA, reset=900), [9 * US, 300 * US]]
    assert [(pulse.place, pulse.high) for pulse in record_of(train).pulses] == [(96, 9 * US)]


def test_usual_widths_are_kept_only_where_they_break_a_limit():
    [frame] = frames(sample(send(DATA, timing=(520, 900, 1400)), 1000 * MHZ))
    assert (frame.record.widths, frame.record.pulses) == ((("t0h", 520),), ())


def test_the_bits_after_the_last_byte():
    train = pulses(DATA + b"\xa0")[:99]
    train[-1][1] = 300 * US
    assert record_of(train).spare_digits == "101"
