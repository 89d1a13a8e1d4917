"""`watch` through the real sigrok-cli, on a loopback analyzer."""

import json
import os
import re
import select
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import sk6812_tools
from analyzer import analyzer
from bench import MHZ, US, pulses, random_bytes, sample
from conftest import COMMAND, need

pytestmark = pytest.mark.unix

A, RATE, FRAMES = random_bytes(21, 1), 24 * MHZ, 200
# A frame every millisecond, so that a lap of the analyzer takes 0.2 s.
REST = 1000 * US - 1250 * 168 + 600


@pytest.fixture(autouse=True)
def _needs_sigrok_cli():
    need("sigrok-cli")


def strip(change=lambda frames: None):
    frames = [pulses(A, (300, 650, 1250), REST) for _ in range(FRAMES)]
    change(frames)
    return sample([pulse for frame in frames for pulse in frame])


def samples(lines, dtype=np.uint8):
    """Takes signals by their bit. The shortest sets the length."""
    length = min(line.end for line in lines.values())
    levels = {bit: np.frombuffer(line.levels(), np.uint8, length) for bit, line in lines.items()}
    return sum(level.astype(dtype) << bit for bit, level in levels.items()).astype(dtype).tobytes()


def gap(frames):
    frames[120][50][1] = 35 * US


def lost_bit(frames):
    del frames[60][0]


def split(frames):
    frames[80][71][1] = 90 * US


def short_rest(frames):
    frames[90][-1][1] = 100 * US


def running_sigrok_cli(device):
    lines = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            lines.append(path.read_bytes())
    return [line for line in lines if device.encode() in line and b"sigrok-cli" in line]


def test_a_healthy_strip_is_found_and_passes_after_the_given_time(cli):
    with analyzer(samples({2: strip()}), RATE) as device:
        done = cli("watch", "-d", device, "--seconds", 0.1, "--format", "json")
        assert not running_sigrok_cli(device)
    result = json.loads(done.stdout)
    assert (result["label"], result["channel"], result["leds"]) == ("PASS", "P8_43", 7)
    assert 99 <= result["frames"] <= 101 and done.stderr.endswith(" at 24 MHz.\n")


@pytest.mark.parametrize(
    ("fault", "cause", "frame", "status"),
    [
        (gap, "interrupt", 120, 1),
        (lost_bit, "lost-bits", 60, 1),
        (split, "interrupt", 80, 1),
        (short_rest, "short-reset", 91, 0),
    ],
)
def test_one_bad_frame_in_200_is_named_and_saved(fault, cause, frame, status, cli, tmp_path):
    with analyzer(samples({0: strip(fault)}), RATE) as device:
        done = cli("watch", "-d", device, "--seconds", 0.19, "--save", "bad.sr", status=status)
    [told] = [line for line in done.stderr.splitlines() if line.startswith("P8_45, ")]
    assert told.startswith(f"P8_45, frame {frame}: ") and told.endswith(f"so far: {cause})")
    assert f"cause {cause}" in done.stdout
    saved = sk6812_tools.check(tmp_path / "bad.sr")
    assert [story.cause for story in saved.diagnoses] == [cause] and 7 <= saved.frames <= 11


def test_each_fault_of_each_strip_is_saved_with_its_cause(cli, sigrok_cli, tmp_path):
    lines = {0: strip(lambda frames: (gap(frames), lost_bit(frames))), 1: strip(), 5: strip(split)}
    with analyzer(samples(lines), RATE) as device:
        words = "--seconds", 1.1, "--save", "bad.sr", "-o", "verdict.json"
        cli("watch", "-d", device, *words, status=1)
    live = json.loads((tmp_path / "verdict.json").read_text())["lanes"]
    causes = {lane["channel"]: {d["cause"] for d in lane["diagnoses"]} for lane in live}
    # The analyzer plays the same faults again and again, so the pauses keep their place.
    expected = {"P8_45": {"buffer-boundary", "lost-bits"}, "P8_42": {"buffer-boundary"}}
    assert causes == {**expected, "P8_46": set()}
    saved = sk6812_tools.check_lanes(tmp_path / "bad.sr").lanes
    assert {lane.channel: {story.cause for story in lane.diagnoses} for lane in saved} == expected
    shown = sigrok_cli("-i", tmp_path / "bad.sr", "-P", "sk6812:din=P8_42", "-A", "sk6812=summary")
    assert "buffer-boundary" in shown.stdout


def test_an_inverted_line_is_saved_the_right_way_up(cli, tmp_path):
    with analyzer(samples({0: strip(gap).inverted()}), RATE) as device:
        words = "--seconds", 0.19, "--polarity", "inverted", "--save", "bad.sr"
        cli("watch", "-d", device, *words, status=1)
    frames = sk6812_tools.read_frames(tmp_path / "bad.sr", polarity="inverted")
    assert [frame.data for frame in frames] == [A] * 7


def test_a_channel_past_the_eighth_is_read_from_wide_samples(cli):
    with analyzer(samples({9: strip()}, np.uint16), RATE, channels=14) as device:
        shown = cli("watch", "-d", device, "--seconds", 0.05, "--channel", 9).stdout
    assert shown.startswith("PASS") and "7 LEDs GRB" in shown


def test_a_dead_line_fails_and_saves_nothing(cli, tmp_path):
    with analyzer(bytes(1 << 20), RATE) as device:
        done = cli("watch", "-d", device, "--seconds", 0.05, "--save", "bad.sr", status=1)
    assert "No LED data" in done.stdout and not list(tmp_path.iterdir())


def test_samples_that_a_failing_analyzer_drops_are_not_the_strips_fault(cli):
    lap = samples({0: strip()})
    # It loses some samples in mid-frame, and gives up a little later.
    stream = lap * 3 + lap[:3000] + lap[3700:2_000_000]
    with analyzer(stream, RATE, loops=False) as device:
        done = cli("watch", "-d", device, status=2)
        assert not running_sigrok_cli(device)
    assert done.stdout.startswith("PASS  ")
    assert re.search("stopped sending after 0.7 s.*: .*--samplerate", done.stderr.splitlines()[-1])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_the_strip_and_ctrl_c_gives_the_verdict_and_the_file(number, tmp_path):
    screen, terminal = os.openpty()
    env = {**os.environ, "TERM": "xterm", "COLORTERM": "truecolor", "COLUMNS": "120"}
    env.pop("NO_COLOR", None)
    with analyzer(samples({0: strip(gap)}), RATE) as device:
        command = [*COMMAND, "watch", "-d", device, "--save", "bad.sr"]
        with subprocess.Popen(
            command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, stderr=terminal, text=True
        ) as watch:
            shown = b""
            while not re.search(rb"frames, .*[1-9] bad.*38;2;", shown):
                assert select.select([screen], [], [], 60)[0] and watch.poll() is None
                shown += os.read(screen, 4096)
            for _ in range(2):
                watch.send_signal(number)
            while watch.poll() is None:
                if select.select([screen], [], [], 0.05)[0]:
                    os.read(screen, 4096)
            assert watch.returncode == 1 and watch.stdout.read().startswith("FAIL")
        assert not running_sigrok_cli(device)
    for descriptor in (screen, terminal):
        os.close(descriptor)
    assert b"frame 120: gap: " in shown
    assert [path.name for path in tmp_path.iterdir()] == ["bad.sr"]
    assert sk6812_tools.check(tmp_path / "bad.sr").faults[0].code == "gap"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--channel", "P8_54"], "did you mean P8_4"),
        (["--seconds", "0"], "give a time such as 60"),
        (["--save", "bad.vcd"], "end its name in .sr"),
        (["--save", "nowhere/bad.sr"], "cannot write"),
    ],
)
def test_a_mistake_is_refused_before_the_recording(words, message, refusal):
    with analyzer(bytes(1 << 20), RATE) as device:
        assert message in refusal("watch", "-d", device, *words)
