"""The stored captures give the colours that were sent, and the faults that were put in."""

import pytest

import sk6812_tools
from conftest import CAPTURES, with_pywellen
from sk6812.datasheet.chips import SK6812_FAMILY


def sent(path):
    return [line.split() for line in path.read_text().splitlines()]


@pytest.mark.parametrize("chip", [chip.id for chip in SK6812_FAMILY])
def test_each_variant(chip):
    frames = sk6812_tools.read_frames(CAPTURES / f"chips/{chip}.sr", chip=chip)
    assert [frame.pixels for frame in frames] == sent(CAPTURES / f"chips/{chip}.txt")
    assert not any(frame.findings for frame in frames)


@pytest.mark.parametrize(
    ("name", "channel"),
    [
        ("avr.vcd", None),
        ("verilog.vcd", "din"),
        with_pywellen("verilog.fst", "tb.din"),
        with_pywellen("vhdl.ghw", None),
    ],
)
def test_each_driver(name, channel):
    frames = sk6812_tools.read_frames(CAPTURES / "drivers" / name, channel=channel)
    assert [frame.pixels for frame in frames] == sent(CAPTURES / "drivers/colours.txt")
    assert not any(frame.findings for frame in frames)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("all-white", "t0h-long"),
        ("stays-dark", "t1h-short"),
        ("first-led-green", "stuck-high"),
        ("flicker-gap", "gap"),
        ("flicker-glitch", "glitch"),
        ("flicker-short-frame", "length-change"),
        ("wrong-colours", "partial-word"),
        ("last-led-missing", "led-count"),
        ("nothing-inverted", "inverted"),
        ("nothing-sent", "no-data"),
    ],
)
def test_each_symptom(name, code):
    leds = 7 if code == "led-count" else 0
    result = sk6812_tools.check(CAPTURES / f"faults/{name}.sr", chip="sk6812-012", leds=leds)
    assert [fault.code for fault in result.faults] == [code]


@pytest.mark.parametrize(
    ("name", "code", "cause"),
    [
        ("long-track", "slow-edge", "slow-edges"),
        ("mosfet-shifter", "slow-edge", "slow-edges"),
        ("long-cable", "overshoot", "ringing"),
        ("low-level", "level", "input-level"),
    ],
)
def test_each_trace(name, code, cause):
    result = sk6812_tools.check(
        CAPTURES / f"scope/{name}.sr", chip="sk6812-012", expect=CAPTURES / "scope/colours.txt"
    )
    codes = [fault.code for fault in result.faults]
    assert code in codes and "mismatch" not in codes
    assert [story.cause for story in result.stories] == [cause]
