"""Checks driver.v in Icarus Verilog: `python bench.py`, or `python bench.py faulty`."""

import sys
from pathlib import Path

import cocotb
from cocotb_tools.runner import get_results, get_runner

from sk6812_tools.cocotb import StripMonitor

COLOURS = {
    lane: [[(16 * lane + led, 0, frame) for led in range(4)] for frame in range(2)]
    for lane in range(8)
}


@cocotb.test()
async def the_strips_get_their_colours(dut):
    monitor = StripMonitor(dut.dout, chip="sk6812-012")
    await monitor.wait_for_frames(2)
    result = monitor.check(expect=COLOURS, strict=True)
    assert result, result


if __name__ == "__main__":
    runner = get_runner("icarus")
    runner.build(
        sources=[Path(__file__).with_name("driver.v")],
        hdl_toplevel="driver",
        parameters={"FAULTY": int("faulty" in sys.argv)},
        always=True,
    )
    _, failures = get_results(runner.test(test_module="bench", hdl_toplevel="driver"))
    sys.exit(failures)
