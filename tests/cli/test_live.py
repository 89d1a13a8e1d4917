"""Standard input: frames as they latch, Ctrl-C, and closed pipes."""

import contextlib
import errno
import gzip
import json
import os
import re
import shlex
import signal
import subprocess

import pytest

import writers
from bench import random_bytes, sample, send
from conftest import CAPTURES, COMMAND, ROOT, need
from sk6812_tools.cli import terminal

pytestmark = pytest.mark.unix

A, B = random_bytes(21, 1), random_bytes(21, 2)
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def start(*words):
    return subprocess.Popen([*COMMAND, *words], **PIPES)


@pytest.fixture(autouse=True)
def watchdog():
    """A frame that is held back would block a read for ever."""
    signal.signal(signal.SIGALRM, lambda *_: pytest.fail("timed out"))
    signal.alarm(60)
    yield
    signal.alarm(0)


@pytest.fixture(autouse=True)
def ctrl_c_reaches_children():
    """A shell starts a background job with SIGINT ignored, and its children inherit that.

    They do not inherit a handler, so with one installed here they start as on a terminal.
    """
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_a_real_pipe_from_sigrok_cli(cli):
    command = [need("sigrok-cli"), "-i", CAPTURES / "chips/sk6812mini.sr", "-O", "binary"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as analyzer:
        done = cli("decode", "-", "--samplerate", "24M", "--format=jsonl", stdin=analyzer.stdout)
    pixels = [pixel for line in done.stdout.splitlines() for pixel in json.loads(line)["pixels"]]
    assert pixels == (CAPTURES / "chips/sk6812mini.txt").read_text().split()


def test_each_frame_is_printed_while_the_pipe_is_still_open():
    with start("decode", "-", "--samplerate=24M", "--format=jsonl") as process:
        for data in (A, B):
            process.stdin.write(writers.raw(sample(send(data))))
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["data"] == data.hex()
        assert process.communicate() == (b"", b"")


def test_ctrl_c_ends_the_input_and_check_still_sums_up():
    with start("check", "-", "--samplerate=24M", "--format=json") as process:
        # More than a pipe holds, so the command is reading by the time that this returns.
        process.stdin.write(writers.raw(sample(send(*[A] * 100))))
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
        assert (process.wait(), process.stderr.read()) == (0, b"")
    assert result["verdict"] == "pass" and result["frames"] > 50


@pytest.mark.parametrize(("command", "status"), [("decode", 0), ("replay", 0), ("check", 1)])
def test_a_closed_output_ends_quietly_and_keeps_the_verdict(command, status):
    with start(command, CAPTURES / "faults/all-white.sr", "--chip=sk6812-012") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", status)


@pytest.mark.parametrize("name", ["sr", "vcd", "vcd-bus", "vcd-gzip", "csv-saleae", "saleae-0"])
def test_other_formats_can_be_piped_too(name):
    with start("decode", "-", "--format=jsonl") as process:
        output, _ = process.communicate(writers.FORMATS[name](sample(send(A, B))))
    assert [json.loads(line)["data"] for line in output.splitlines()] == [A.hex(), B.hex()]


def test_sigrok_cli_may_state_the_rate_before_the_samples():
    content = b"META samplerate: 24000000\n" + writers.raw(sample(send(A)))
    with start("decode", "-", "--format=jsonl") as process:
        assert json.loads(process.communicate(gzip.compress(content))[0])["data"] == A.hex()


@pytest.mark.parametrize(("command", "status"), [("decode", 0), ("check", 1)])
def test_no_standard_output_at_all(command, status, cli):
    capture = CAPTURES / "faults/all-white.sr"
    assert not cli(command, capture, status=status, preexec_fn=lambda: os.close(1)).stderr


def test_ctrl_c_during_start_up_is_quiet(cli, tmp_path):
    (tmp_path / "click.py").write_text("import os, signal; os.kill(os.getpid(), signal.SIGINT)")
    assert not cli("chips", status=130, as_process=True).stderr


def test_a_closed_pipe_on_windows_is_einval(monkeypatch):
    error = OSError(errno.EINVAL, "Invalid argument")
    assert not terminal.is_closed_pipe(error)
    monkeypatch.setattr(terminal.sys, "platform", "win32")
    assert terminal.is_closed_pipe(error)


def on_a_terminal(command, sign, key):
    """What a shell command prints, if the key is pressed once the sign has shown."""
    child, screen = os.forkpty()
    if not child:
        os.execvp("bash", ["bash", "-c", command])
    shown = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(screen, 4096):
            if sign not in shown and sign in shown + chunk:
                os.write(screen, key)
            shown += chunk
    os.close(screen)
    os.waitpid(child, 0)
    return shown.decode()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("key", [b"\x03", b"q"])
def test_the_live_pipe_of_the_docs_shows_that_it_runs_and_stops_at_a_key(key):
    need("sigrok-cli")
    [typed] = re.findall(
        r"^sigrok-cli -d fx2lafw .*", (ROOT / "docs/commands.md").read_text(), re.M
    )
    # At 24 MHz the demo device falls behind the clock, and then stops looking at the keyboard.
    command = typed.replace("fx2lafw -c samplerate=24M", "demo -c samplerate=100k")
    command = command.replace("sk6812 decode", f"{shlex.join(COMMAND)} check")
    shown = on_a_terminal(command, b"listening: 0.1", key)
    assert "listening" in shown and "judged as" in shown and "Traceback" not in shown


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_no_status_line_mixes_into_a_pipe():
    feed = f"(sleep 1; cat {CAPTURES / 'drivers/avr.vcd'})"
    shown = on_a_terminal(f"{feed} | {shlex.join(COMMAND)} decode - | cat", b"never", b"")
    assert shown.startswith("frame 0") and "listening" not in shown
