"""What was sent comes back, or is flagged, however the edges arrive."""

import random
from itertools import accumulate, pairwise, zip_longest

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bench import DRIVERS, MHZ, US, Signal, codes, events, frames, random_bytes, sample, send
from sk6812 import CHIPS, Bits, Finding, Frame, Options, Pixels, StripDecoder, Timebase
from sk6812_tools.lines.arithmetic import NumpyArithmetic

WIDTHS = st.one_of(st.integers(1, 12), st.integers(20, 130), st.integers(400, 9000))


@st.composite
def strips(draw, size=3):
    length = size * draw(st.integers(1, 9))
    frame = st.binary(min_size=length, max_size=length) | st.sampled_from(
        [bytes(length), b"\xff" * length]
    )
    return draw(st.lists(frame, min_size=1, max_size=3))


def facts(event):
    names = getattr(event, "__slots__", None) or vars(event)
    values = {name: getattr(event, name) for name in names if name != "line"}
    if isinstance(event, Finding):
        values |= {"statement": event.message, "brief_statement": event.brief}
    return values | {"findings": [facts(finding) for finding in values.get("findings", [])]}


def joined(found):
    """What the events tell, however their runs are cut."""
    bits = [
        bit
        for run in found
        if isinstance(run, Bits)
        for bit in zip_longest(run.bounds[:-1], run.bounds[1:], run.values, run.highs, run.lows)
    ]
    values = [
        (run.first_led * len(run.order) + place, run.order, *value)
        for run in found
        if isinstance(run, Pixels)
        for place, value in enumerate(zip(run.bounds, run.bounds[1:], run.data, strict=False))
    ]
    return bits, values, [facts(e) for e in found if not isinstance(e, Bits | Pixels)]


@settings(max_examples=200)
@given(st.data(), st.sampled_from(list(CHIPS.values())), st.integers(20, 500), st.floats(0, 1000))
def test_every_chip_reads_its_own_timing_without_a_finding(data, chip, mhz, phase):
    header = chip.header_kind.usual if chip.header else b""
    sent = [header + words for words in data.draw(strips(chip.layout.bytes))]
    signal = sample(send(*sent, timing=chip.typical_ns), mhz * MHZ, 100 * US + phase)
    signal = signal.inverted() if chip.rests_high else signal
    assert [(f.data, f.findings) for f in frames(signal, chip=chip.id)] == [(d, []) for d in sent]


@settings(max_examples=600)
@given(strips(), st.sampled_from(list(DRIVERS.values())), st.floats(1, 16), st.floats(0, 1000))
def test_at_any_rate_a_frame_is_right_or_has_an_error(sent, timing, mhz, phase):
    signal = sample(send(*sent, timing=timing), mhz * MHZ, 100 * US + phase)
    # If every pulse of a frame falls between samples, the capture has no trace of that frame.
    resets = sum(b - a > 200 * mhz for a, b in pairwise(signal.edges))
    assume(not signal.edges or resets == len(sent) - 1)
    found = frames(signal, order="GRB")
    assert len(found) == len(sent) or codes(signal, order="GRB") & {"ambiguous", "no-data"}
    for frame in found:
        assert frame.data in sent or "error" in [finding.severity for finding in frame.findings]


@settings(max_examples=300)
@given(st.data(), st.lists(WIDTHS, max_size=60), strips(), st.integers(0, 1))
def test_events_do_not_depend_on_the_batches(data, junk, sent, first_level):
    clean = sample(send(*sent), 100 * MHZ, 0).edges
    widths = [b - a for a, b in zip([0, *clean], clean, strict=False)]
    place = data.draw(st.integers(0, len(widths)))
    edges = list(accumulate(widths[:place] + junk + widths[place:]))
    signal = Signal(100 * MHZ, first_level, edges, edges[-1] + data.draw(WIDTHS))
    decoder = StripDecoder(Timebase(signal.rate), Options(), first_level)
    size, reports_time = data.draw(st.integers(1, 200)), data.draw(st.booleans())
    found = []
    for start in range(0, len(edges), size):
        following = [*edges, signal.end][min(start + size, len(edges))]
        found += decoder.feed(edges[start : start + size], following * reports_time)
    found += decoder.finish(signal.end)
    assert joined(found) == joined(events(signal))
    assert sum(len(event.values) for event in found if isinstance(event, Bits)) >= 12


@given(strips(), st.lists(WIDTHS, max_size=60), st.integers(1, 200), st.integers(0, 1))
def test_numpys_arithmetic_changes_nothing(sent, junk, size, first_level):
    clean = sample(send(*sent), 100 * MHZ).edges
    edges = clean + [clean[-1] + tick for tick in accumulate(junk)]
    signal, found = Signal(100 * MHZ, first_level, edges, edges[-1] + 9000), []
    decoder = StripDecoder(Timebase(signal.rate), Options(), first_level, NumpyArithmetic())
    for start in range(0, len(edges), size):
        found += decoder.feed(np.array(edges[start : start + size]))
    assert joined(found + decoder.finish(signal.end)) == joined(events(signal))
    assert len(joined(found)[0]) >= 8 * len(b"".join(sent[:-1])) * (1 - first_level)


def test_numpys_arithmetic_follows_an_alphabet_that_starts_afresh():
    chance, sent = random.Random(0), random_bytes(30_000)
    train = [
        [high + chance.randint(-40, 40), low + chance.randint(-40, 40)] for high, low in send(sent)
    ]
    signal = sample(train, 1000 * MHZ)
    decoder = StripDecoder(Timebase(signal.rate), Options(order="GRB"), 0, NumpyArithmetic())
    found = decoder.feed(np.array(signal.edges)) + decoder.finish(signal.end)
    assert [event.data for event in found if isinstance(event, Frame)] == [sent]
