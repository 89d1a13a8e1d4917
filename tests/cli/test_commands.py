"""decode, synth, convert and install, as a user runs them."""

import csv
import json
import os
import re
import subprocess
import sys

import pytest

from bench import MHZ, US, grb_colours, random_bytes, sample, send
from conftest import CAPTURES, COMMAND

A = random_bytes(21, 1)
TWO_LEDS = bytes.fromhex("80ff00000010")


def on_a_terminal(*words, script=None):
    """Everything that the command writes to its terminal."""
    ours, theirs = os.openpty()
    command = [sys.executable, "-c", script] if script else COMMAND
    env = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
    with subprocess.Popen([*command, *map(str, words)], stdout=theirs, stderr=theirs, env=env):
        os.close(theirs)
        output = b""
        try:
            while chunk := os.read(ours, 65536):
                output += chunk
        except OSError:
            pass
    os.close(ours)
    return output.decode()


def test_jsonl(cli, store):
    path = store(sample(send(TWO_LEDS), 100 * MHZ, lead=100 * US))
    assert json.loads(cli("decode", path, "--format", "jsonl").stdout) == {
        "frame": 0,
        "start": 0.0001,
        "end": 0.00016,
        "bits": 48,
        "whole": True,
        "order": "GRB",
        "order_source": "length",
        "data": "80ff00000010",
        "pixels": ["#ff8000", "#000010"],
        "current_ma": 22.3,
        "findings": [],
    }


def test_csv_has_a_row_an_led(cli, store):
    rows = list(
        csv.DictReader(
            cli("decode", store(sample(send(TWO_LEDS))), "--format=csv").stdout.splitlines()
        )
    )
    assert [(r["led"], r["colour"], r["green"], r["white"]) for r in rows] == [
        ("0", "#ff8000", "128", ""),
        ("1", "#000010", "0", ""),
    ]


def test_piped_text_is_plain_and_folds_repeats(cli, store):
    lines = cli("decode", store(sample(send(*[TWO_LEDS] * 4, bytes(6))))).stdout.splitlines()
    assert lines[0].endswith("2 LEDs GRB  #ff8000 #000010")
    assert lines[1].startswith("  repeated 3 times, up to frame 3")
    assert lines[2].startswith("frame 4") and len(lines) == 3


@pytest.mark.unix
def test_a_terminal_gets_swatches(store):
    assert "\x1b[38;2;255;128;0m█" in on_a_terminal("decode", store(sample(send(TWO_LEDS))))


@pytest.mark.unix
def test_a_terminal_gets_a_progress_bar_once_a_file_proves_long(store):
    script = "from sk6812_tools.cli import main, progress; progress._FIRST_AFTER_S = -1; main()"
    output = on_a_terminal("check", store(sample(send(A))), script=script)
    assert "100%" in output and "PASS" in output


@pytest.mark.parametrize("command", ["", "check", "chain", "convert", "synth", "render", "install"])
def test_help_is_plain(command, cli):
    text = cli(*command.split(), "--help").stdout
    assert "--help" in text and not re.search(r"<\w+[>|]|x[<>]=", text)
    assert ("--channel" in text) == (command in ("check", "convert", "render"))


@pytest.mark.unix
def test_a_terminal_gets_hex_values_beside_the_swatches(store):
    sent = random_bytes(180)
    shown = on_a_terminal("decode", store(sample(send(sent))), "--order=GRB")
    assert re.findall("#[0-9a-f]{6}", shown) == grb_colours(sent)


def test_decode_says_when_there_is_nothing(cli):
    done = cli("decode", CAPTURES / "faults/nothing-sent.sr")
    assert not done.stdout and "no-data" in done.stderr


def test_help_imports_no_numpy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"], capture_output=True, text=True
    )
    assert "decode" in done.stdout and "click" in done.stderr and "numpy" not in done.stderr
