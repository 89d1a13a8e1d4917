"""`synth`: every chip and every fault."""

import pytest

from sk6812 import CHIPS
from sk6812_tools import check
from sk6812_tools.synth.injections import INJECTIONS


@pytest.mark.parametrize("chip", CHIPS)
def test_synth_sends_each_chips_own_timing(chip, cli, store, tmp_path):
    colours = ["#ff8001".ljust(1 + CHIPS[chip].layout.digits, "4")] * 2
    cli("synth", "-o", "s.vcd", "--chip", chip, "--colours", store(" ".join(colours)))
    result = check(tmp_path / "s.vcd", chip=chip, expect=[colours], strict=True)
    assert result and result.chips[chip].verdict == "pass"


@pytest.mark.parametrize("fault", INJECTIONS)
def test_synth_injects_each_fault(fault, cli, tmp_path):
    chip = "tm1814" if fault == "bad-header" else "sk6812mini"
    cli("synth", "-o", "s.sr", "--fault", fault, "--samplerate", "50M", "--chip", chip)
    cli("synth", "-o", "good.sr", "--chip", chip)
    expect = tmp_path / "good.sr" if fault == "flipped-bits" else None
    result = check(tmp_path / "s.sr", chip=chip, leds=8, expect=expect)
    assert fault in [name for found in result.faults for name in (found.code, found.cause)]


def test_a_wires_fault_is_sampled_as_a_scope_does_and_needs_a_file_for_volts(
    cli, refusal, tmp_path
):
    cli("synth", "-o", "s.sr", "--fault", "overshoot")
    assert check(tmp_path / "s.sr").resolution_ns == 10
    assert "cannot hold voltages" in refusal("synth", "-o", "s.vcd", "--fault", "overshoot")
