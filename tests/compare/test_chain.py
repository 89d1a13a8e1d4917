"""`chain`: probes before and after some LEDs."""

import json

import pytest

import writers
from bench import US, Signal, grb_colours, pulses, random_bytes, sample, send

FRAME = random_bytes(30)
LEAD, KEPT = 100 * US, 4


@pytest.fixture
def chain(cli, store):
    def run(passed, delay_ns=200 * KEPT, status=0, kept=KEPT, sent=FRAME, cut=0):
        din = sample(send(sent, sent), lead=LEAD)
        pause = 300 * US + (len(sent) - len(passed)) * 8 * 1250
        dout = Signal(din.rate, 0, [], din.end)
        if passed:
            dout = sample(pulses(passed, reset=pause) * 2, lead=LEAD + kept * 24 * 1250 + delay_ns)
        din = Signal(din.rate, 0, din.edges[: -cut or None], din.edges[-cut] if cut else din.end)
        path = store(writers.sr(din, [dout], ("A", "B")))
        assert cli("chain", path, "--din=A", "--dout=B", status=status).stdout[:4] in (
            "PASS",
            "FAIL",
        )
        return json.loads(
            cli("chain", path, "--din=A", "--dout=B", "--format=json", status=status).stdout
        )

    return run


@pytest.mark.parametrize("cut", [0, 31])
def test_healthy_leds_keep_a_word_each(chain, cut):
    result = chain(FRAME[3 * KEPT :], cut=cut)
    assert (result["verdict"], result["consumed"], result["findings"]) == ("pass", KEPT, [])
    assert result["delay_ns"] == pytest.approx(800, abs=42)


def test_a_delay_longer_than_a_reset_is_not_taken_for_more_leds(chain):
    sent = random_bytes(3 * 820)
    assert chain(sent[3 * 800 :], delay_ns=400 * 800, kept=800, sent=sent)["consumed"] == 800


def test_a_dead_led(chain):
    assert [f["code"] for f in chain(b"", status=1)["findings"]] == ["chain-silent"]


def test_a_changed_bit_is_counted_from_din(chain):
    changed = bytearray(FRAME)
    changed[19] ^= 0x10
    finding = chain(changed[3 * KEPT :], status=1)["findings"][0]
    assert (finding["code"], finding["led"]) == ("chain-mismatch", 6)
    assert (
        grb_colours(FRAME)[6] in finding["message"]
        and grb_colours(changed)[6] in finding["message"]
    )


def test_a_lost_tail_is_a_mismatch_not_more_leds(chain):
    result = chain(FRAME[3 * KEPT : -6], status=1)
    assert (result["consumed"], result["findings"][0]["led"]) == (KEPT, 8)


def test_a_slow_led(chain):
    result = chain(FRAME[3 * KEPT :], delay_ns=600 * KEPT, status=1)
    assert {f["code"] for f in result["findings"]} == {"chain-delay"}


def test_a_dead_din_never_passes(cli, store):
    flat = Signal(24e6, 0, [], 9000)
    done = cli("chain", store(writers.sr(flat, [flat])), "--din=0", "--dout=1", status=1)
    assert "no-data" in done.stdout


def test_swapped_probes_are_named(cli, store):
    din = sample(send(FRAME, FRAME), lead=LEAD)
    dout = sample(pulses(FRAME[3:], reset=330 * US) * 2, lead=LEAD + 30_200)
    done = cli("chain", store(writers.sr(din, [dout])), "--din=1", "--dout=0", status=1)
    assert "swap the two probes" in done.stdout and "LEDs between" not in done.stdout


def test_a_dout_frame_that_never_ends_is_not_a_pass(cli, store):
    din = sample(send(FRAME, FRAME, FRAME), lead=LEAD)
    dout = sample(pulses(FRAME * 6), lead=LEAD + 30_200)
    assert (
        "chain-"
        in cli("chain", store(writers.sr(din, [dout])), "--din=0", "--dout=1", status=1).stdout
    )


def test_an_led_that_swallows_more_words_in_one_frame(cli, store):
    din = sample(send(FRAME, FRAME, FRAME), lead=LEAD)
    edges = [e + 5 for n, e in enumerate(din.edges) if n % 480 >= 48 * (KEPT + 2 * (n // 480 == 1))]
    path = store(writers.sr(din, [Signal(din.rate, 0, edges, din.end)], ("A", "B")))
    result = json.loads(cli("chain", path, "--din=A", "--dout=B", "--format=json", status=1).stdout)
    assert result["consumed"] == KEPT
    assert [(f["code"], f["frame"]) for f in result["findings"]] == [("chain-mismatch", 1)]


def test_a_healthy_rgbw_strip_whose_length_also_fits_24_bits(cli, store):
    sent = random_bytes(48)
    din = sample(send(sent, sent), lead=LEAD)
    dout = Signal(din.rate, 0, [e + 5 for n, e in enumerate(din.edges) if n % 768 >= 128], din.end)
    done = cli("chain", store(writers.sr(din, [dout])), "--din=0", "--dout=1")
    assert "2 LEDs between the probes" in done.stdout


def test_both_probes_on_one_wire(cli, store):
    din = sample(send(FRAME, FRAME, FRAME), lead=LEAD)
    done = cli("chain", store(writers.sr(din, [din])), "--din=0", "--dout=1", status=1)
    assert "both probes are on one wire" in done.stdout and "delay" not in done.stdout
