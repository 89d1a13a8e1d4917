"""The monitor under the real cocotb and Icarus Verilog."""

import os
import shutil
import subprocess
import sys

import pytest

from conftest import ROOT, need

MORE = """

@cocotb.test()
async def frames_come_as_they_latch(dut):
    monitor = StripMonitor(dut.dout, chip="sk6812-012")
    frames = [await monitor.next_frame(lane=3) for _ in range(2)]
    assert [frame.pixels[1] for frame in frames] == ["#310000", "#310001"]
    assert 199 < get_sim_time("us") - frames[1].end * 1e6 < 206


@cocotb.test()
async def a_dead_line_times_out_and_fails(dut):
    monitor = StripMonitor(dut.dead)
    assert not await monitor.wait_for_frames(1, timeout_us=100)
    with pytest.raises(TimeoutError, match="driver.dead"):
        await monitor.next_frame(timeout_us=20)
    assert "no-data" in repr(monitor.check())
    with pytest.raises(InputError, match="StripMonitor"):
        check("../unfinished.vcd")
"""


@pytest.fixture
def bench(tmp_path):
    need("iverilog")
    shutil.copytree(ROOT / "examples/cocotb", tmp_path, dirs_exist_ok=True)

    def run(*words):
        env = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
        command = [sys.executable, "bench.py", *words]
        return subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120
        )

    return run


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_the_good_driver_passes(bench):
    done = bench()
    assert done.returncode == 0 and "PASS=1" in done.stdout, done.stdout


@pytest.mark.pywellen
def test_the_faulty_driver_fails_on_its_lane_as_its_dump_does(bench, cli, monkeypatch):
    monkeypatch.setenv("WAVES", "1")
    done = bench("faulty")
    fault = "t0h-long: a 0 is high for 500 ns, sk6812-012 allows 400 ns"
    assert done.returncode == 1 and f"<fail; driver.dout[5] <fail; {fault}" in done.stdout
    assert "dout[4]" not in done.stdout
    text = cli("check", "sim_build/driver.fst", "--chip=sk6812-012", status=1).stdout
    assert fault in text and "Lanes that fail: 1 of 8" in text


def test_awaiting_frames_and_dead_lines(bench, tmp_path):
    (tmp_path / "unfinished.vcd").write_text(
        "$timescale 1ns $end $var wire 1 ! d $end $enddefinitions $end\n"
    )
    edit(tmp_path / "driver.v", "dout = 0)", "dout = 0, output reg dead = 0)")
    imports = "import pytest\nfrom cocotb.utils import get_sim_time\nfrom sk6812_tools import *"
    edit(tmp_path / "bench.py", "\nCOLOURS =", f"\n{imports}\n{MORE}\nCOLOURS =")
    edit(tmp_path / "bench.py", "@cocotb.test()\nasync def the_strips", "async def the_strips")
    done = bench()
    assert done.returncode == 0 and "PASS=2" in done.stdout, done.stdout
