"""`view` and the plugin in the real PulseView, on a virtual screen."""

import ast
import contextlib
import os
import shutil
import signal
import struct
import subprocess
import time

import numpy as np
import pytest
from PIL import ImageGrab

import writers
from bench import US, Signal, random_bytes, sample, send
from conftest import COMMAND, ROOT, need

SENT = [random_bytes(12, seed) for seed in (1, 2)]
# The fill that PulseView gives a frame with an error.
BAD_FRAME_COLOUR = (229, 112, 112)

# Stacks the recorder on the plugin in the setup that `view` wrote, then starts PulseView.
WRAPPER = """#!/bin/sh
cp -r '{recorder}' "$SIGROKDECODE_DIR"
sed -i 's/^decoders=1$/decoders=2\\ndecoder1\\\\id=recorder\\ndecoder1\\\\options=0/' "$4"
# As the launcher for macOS does.
SIGROKDECODE_DIR=/nowhere exec '{pulseview}' "$@"
"""
SETUP = """[General]
decode_signals=1
views=1
[decode_signal0]
name=SK6812
enabled=true
decoders=2
{}
decoder1\\id=recorder
decoder1\\options=0
channels=1
channel0\\name=DIN
channel0\\initial_pin_state=2
channel0\\assigned_signal_name=DIN
[view0]
scale=2e-7
"""


@pytest.fixture
def display():
    command = [need("Xvfb"), "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x700x24"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


def wait_for(probe):
    deadline = time.monotonic() + 60
    while not (result := probe()) and time.monotonic() < deadline:
        time.sleep(0.3)
    return result


def watched(command, env, folder, may_retry=True):
    """The frames that the recorder got, and whether a frame is drawn in red."""
    record = folder / "record"

    def frames():
        lines = record.read_text().splitlines() if record.exists() else []
        if lines.count("['RESET', None]") == len(SENT):
            return [data for kind, data in map(ast.literal_eval, lines) if kind == "FRAME"]

    def red_frame():
        screen = np.asarray(ImageGrab.grab(xdisplay=env["DISPLAY"])).astype(int)
        return (np.abs(screen - BAD_FRAME_COLOUR).max(axis=2) < 4).sum(axis=1).max() > 300

    env = {"PATH": os.environ["PATH"], "HOME": str(folder), "RECORD": str(record), **env}
    with subprocess.Popen(
        command, env=env, cwd=folder, stdout=subprocess.DEVNULL, start_new_session=True
    ) as program:
        try:
            wait_for(lambda: frames() or program.poll() is not None)
            if program.returncode is not None and may_retry:
                # On a busy machine, PulseView 0.4.2 may abort if it draws before it has samples.
                record.unlink(missing_ok=True)
                return watched(command, env, folder, may_retry=False)
            return frames(), wait_for(red_frame)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(program.pid, signal.SIGKILL)


@pytest.mark.parametrize("kind", ["sr", "vcd"])
def test_view_opens_pulseview_with_the_first_frame_decoded(kind, display, store, tmp_path):
    line = sample(send(*SENT), lead=20_000 * US)
    idle = Signal(line.rate, 0, [], line.end)
    content = (
        writers.vcd(line) if kind == "vcd" else writers.sr(idle, [line], ("clk", "LED, ä"), 2**20)
    )
    wrapper = store(
        WRAPPER.format(recorder=ROOT / "tests/recorder", pulseview=need("pulseview")), "start"
    )
    wrapper.chmod(0o755)
    env = {"DISPLAY": display, "TMPDIR": str(tmp_path)}
    command = [
        *COMMAND,
        "view",
        store(content),
        "--order",
        "wrgb",
        "--leds",
        "4",
        "--reset-us",
        "123.5",
        "--pulseview",
        "./start",
    ]

    decoded, in_sight = watched(command, env, tmp_path)
    assert [(f["data"], f["order"], f["findings"]) for f in decoded] == [
        (data, "WRGB", ["led-count"]) for data in SENT
    ]
    assert in_sight


@pytest.mark.parametrize(
    ("rows", "classes", "more"),
    [(5, 11, {}), (6, 31, {"paint": "yes"}), (9, 34, {"paint": "auto"})],
    ids=["version 1", "version 2", "version 3"],
)
def test_a_setup_of_each_release_opens_with_its_options(
    rows, classes, more, display, store, tmp_path
):
    options = {"chip": "auto", "order": "WRGB", "polarity": "normal", "leds": 4, "reset_us": 75.5}
    options |= {"threshold_ns": 0, "glitch_ns": 100, **more}
    decoder = ["id=sk6812", "visible=true", f"options={len(options)}"]
    for number, (name, value) in enumerate(options.items()):
        kind = {str: "s", int: "x", float: "d"}[type(value)]
        data = f"{value}\0".encode() if kind == "s" else struct.pack(kind.replace("x", "q"), value)
        escaped = "".join(f"\\x{byte:02x}" for byte in data)
        fields = f"name={name}", f"type={kind}", f"value=@ByteArray({escaped})"
        decoder += [f"option{number}\\{field}" for field in fields]
    decoder += [f"row{number}\\visible=true" for number in range(rows)]
    decoder += [f"ann_class{number}\\visible=true" for number in range(classes)]
    store(SETUP.format("\n".join(f"decoder0\\{line}" for line in decoder)), "strip.pvs")
    for folder in ("decoders/sk6812", "tests/recorder"):
        shutil.copytree(ROOT / folder, tmp_path / "decoders" / folder.partition("/")[2])
    command = [need("pulseview"), "-D", "-c", store(sample(send(*SENT)), "strip.sr")]
    env = {"DISPLAY": display, "SIGROKDECODE_DIR": str(tmp_path / "decoders")}
    decoded, in_sight = watched(command, env, tmp_path)
    assert [(f["order"], f["findings"]) for f in decoded] == [("WRGB", ["led-count"])] * 2
    assert in_sight


def test_view_says_how_to_get_pulseview(refusal, store, tmp_path):
    line = refusal("view", store(sample(send(*SENT))), env={**os.environ, "PATH": str(tmp_path)})
    assert "sigrok.org" in line
