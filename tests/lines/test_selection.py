"""Choosing the signal."""

import json

import pytest

import writers
from bench import US, Signal, random_bytes, sample, send
from sk6812_tools import InputError, check, read_frames

A, B = random_bytes(21, 1), random_bytes(21, 2)
LED, OTHER = sample(send(A)), sample(send(B))
CLOCK = sample([[500, 500]] * 500)
UART = sample([[8680, 8680], [17360, 8680]] * 15)
FLAT = Signal(LED.rate, 0, [], LED.end)


def design(**signals):
    """A VCD in which `tb_dut_x` is tb.dut.x."""
    header, changes = "$timescale 1 ns $end\n", []
    for number, (name, signal) in enumerate(signals.items()):
        *scopes, leaf = name.split("_")
        header += "".join(f"$scope module {scope} $end\n" for scope in scopes)
        header += f"$var wire 1 {number} {leaf} $end\n" + "$upscope $end\n" * len(scopes)
        changes += [(round(t * 1e9 / signal.rate), f"{v}{number}") for t, v in signal.changes()]
    return header + "$enddefinitions $end\n" + "".join(f"#{t}\n{c}\n" for t, c in sorted(changes))


@pytest.mark.parametrize("sent", [A, bytes(21)])
def test_led_data_is_found_among_other_signals(sent, store):
    path = store(design(clk=CLOCK, tx=UART, led=sample(send(sent)), idle=FLAT))
    assert [frame.data for frame in read_frames(path)] == [sent]


def test_copies_count_as_one_even_a_clock_later(store):
    later = Signal(LED.rate, 0, [edge + 3 for edge in LED.edges], LED.end)
    assert check(store(design(tb_led=LED, tb_dut_q=later))).channel == "tb.led"


def test_two_strips_are_not_guessed_between(store):
    with pytest.raises(InputError, match=r"left, right.*--channel"):
        read_frames(store(design(left=LED, clk=CLOCK, right=OTHER)))


def test_a_lone_active_line_is_judged_though_it_is_no_led_data(store):
    result = check(store(design(idle=FLAT, tx=UART)))
    assert (result.channel, result.verdict) == ("tx", "fail")


@pytest.mark.parametrize("channel", ["tb.dut.led", "TB.DUT.LED", "led", "dut.led", "1", 1])
def test_ways_to_name_a_channel(channel, store):
    path = store(design(tb_x=OTHER, tb_dut_led=LED))
    assert read_frames(path, channel=channel)[0].data == A


@pytest.mark.parametrize(
    ("channel", "words"),
    [("nope", "nope.*a.q, b.q"), ("q", "a.q, b.q.*full name"), ("7", "no channel")],
)
def test_a_name_that_fits_none_or_several_is_refused(channel, words, store):
    with pytest.raises(InputError, match=words):
        read_frames(store(design(a_q=LED, b_q=OTHER)), channel=channel)


def test_a_bit_of_a_bus(store):
    path = store(writers.vcd_bus(LED))
    assert read_frames(path, channel="portb[1]")[0].data == A
    with pytest.raises(InputError, match="is a bus"):
        read_frames(path, channel="PORTB")


def test_channels_lists_and_marks(cli, store):
    path = store(writers.sr(FLAT, [LED, sample([[US, US]] * 3)]))
    listed = json.loads(cli("channels", path, "--format", "json").stdout)
    assert [(c["name"], c["edges"], c["led_data"]) for c in listed] == [
        ("DIN", 0, False),
        ("D1", 336, True),
        ("D2", 6, False),
    ]
    assert "336  looks like LED data" in cli("channels", path).stdout


def test_a_second_strip_that_starts_late_is_still_seen(store):
    busy = sample(send(*[random_bytes(3000)] * 3))
    late = Signal(LED.rate, 0, [edge + busy.end - LED.end for edge in LED.edges], busy.end)
    with pytest.raises(InputError, match="DIN, D1"):
        read_frames(store(writers.sr(busy, [late], chunk=2**18)))


def test_a_bus_that_counts_upwards_has_bit_0_on_the_left(store):
    path = store(writers.vcd_bus(LED).replace(b"[7:0]", b"[0:7]"))
    assert [frame.data for frame in read_frames(path, channel="portb[6]")] == [A]


def test_a_port_and_its_wire_are_one_signal(store):
    assert check(store(design(tb_q=LED, tb_dut_q=LED)), channel="q").channel == "tb.q"
