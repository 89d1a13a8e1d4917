"""Expectations as people write them, and edges from memory."""

import pytest

from bench import MHZ, US, pulses, sample, send
from sk6812_tools import InputError, check, check_edges, read_frames

WIRE = b"\x80\xff\0" + b"\0\0\x10" * 4
SIGNAL = sample(send(WIRE, WIRE))
ROW = "#ff8000 #000010 x4"


@pytest.mark.parametrize(
    "text",
    [
        f"# orange, then dim blue\n{ROW}\n\n{ROW} # again\n",
        f"#frames of the boot logo\n{ROW} // first\n{ROW.replace('x4', '*3')}, 0x000010\n",
    ],
)
def test_comments_and_repeats(text, store):
    assert check(store(SIGNAL), expect=store(text, "expected"))


@pytest.mark.parametrize(
    "resave", [str.encode, lambda text: text.replace(",", ";").replace(".", ",").encode("utf-16")]
)
def test_decodes_own_table(resave, cli, store):
    path = store(SIGNAL)
    table = store(resave(cli("decode", path, "--format=csv").stdout), "table")
    assert check(path, expect=table) and not check(store(sample(send(WIRE))), expect=table)


@pytest.mark.parametrize(
    "frame", [[(255, 128, 0)] + [[0, 0, 16]] * 4, [0xFF8000] + [16] * 4, ROW, [ROW]]
)
def test_pythons_own_values(frame, store):
    assert check(store(SIGNAL), expect=[frame] * 2)


def test_frames_and_captures_are_expectations(store):
    reference = store(SIGNAL, "good.sr")
    for expected in (reference, read_frames(reference)):
        assert check(store(SIGNAL), expect=expected)
        assert not check(store(sample(send(WIRE, bytes(15)))), expect=expected)


@pytest.mark.parametrize("colour", [(256, 0, 0), (1, 2), -1, 2**24, 1.5, None, "x4"])
def test_a_value_that_is_no_colour(colour, store):
    with pytest.raises(InputError, match=r"expected frame 0: .* is not a colour"):
        check(store(SIGNAL), expect=[[colour]])


def test_a_repeat_past_the_limit_is_refused(store):
    with pytest.raises(InputError, match="the limit"):
        check(store(SIGNAL), expect=store("#ffffff x999999999", "expected"))


def test_a_simulation_may_stop_inside_a_further_frame(store):
    assert check(store(sample(send(WIRE, WIRE) + pulses(WIRE)[:60])), expect=[ROW] * 2)
    assert not check(store(sample(send(WIRE, WIRE, WIRE))), expect=[ROW] * 2)


def test_edges_in_ns_or_in_samples(store):
    exact = sample(send(WIRE, timing=(420, 800, 1250)), 1000 * MHZ, 9 * US).edges
    assert check_edges(exact, expect=[ROW])
    assert not check_edges(
        exact, chip_file=store('{"t0h_ns": [200, 400], "t1h_ns": [600, 900], "reset_us": 80}')
    )
    assert check_edges(SIGNAL.edges, samplerate="24M", end=SIGNAL.end).frames == 2
    assert check_edges(
        SIGNAL.edges, samplerate="24M", first_level=1, polarity="inverted", expect=[ROW] * 2
    )
    with pytest.raises(InputError, match="sort them"):
        check_edges([5, 3])


def test_a_table_with_a_caption_and_other_columns_but_no_bad_cell(store):
    table = "sep=;\nMy strip\ncolour;led;frame\n#ff8000;0;0\n" + "#000010;1;0\n" * 4
    assert check(store(sample(send(WIRE))), expect=store(table, "table"))
    with pytest.raises(InputError, match="line 4: 'orange' is not a colour"):
        check(store(SIGNAL), expect=store(table.replace("#ff8000", "orange"), "table"))
