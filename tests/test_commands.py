"""decode, synth, convert and install, as a user runs them."""

import csv
import json
import os
import pty
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

import writers
from bench import MHZ, US, grb_colours, random_bytes, sample, send
from conftest import CAPTURES, COMMAND, need
from sk6812 import CHIPS
from sk6812_tools import check, read_frames
from sk6812_tools.sigrok.install import decoders_folder
from sk6812_tools.synth.injections import INJECTIONS

A = random_bytes(21, 1)
TWO_LEDS = bytes.fromhex("80ff00000010")


def on_a_terminal(*words, script=None):
    """Everything that the command writes to its terminal."""
    ours, theirs = pty.openpty()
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


def test_a_terminal_gets_swatches(store):
    assert "\x1b[38;2;255;128;0m█" in on_a_terminal("decode", store(sample(send(TWO_LEDS))))


def test_a_terminal_gets_a_progress_bar_once_a_file_proves_long(store):
    script = "from sk6812_tools.cli import main, waiting; waiting._FIRST_AFTER_S = -1; main()"
    output = on_a_terminal("check", store(sample(send(A))), script=script)
    assert "100%" in output and "PASS" in output


@pytest.mark.parametrize("command", ["", "check", "chain", "convert", "synth", "render", "install"])
def test_help_is_plain(command, cli):
    text = cli(*command.split(), "--help").stdout
    assert "--help" in text and not re.search(r"<\w+[>|]|x[<>]=", text)
    assert ("--channel" in text) == (command in ("check", "convert", "render"))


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
    assert "decode" in done.stdout and "typer" in done.stderr and "numpy" not in done.stderr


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
    result = check(tmp_path / "s.sr", chip=chip, leds=8)
    assert fault in [name for found in result.faults for name in (found.code, found.cause)]


@pytest.mark.parametrize("source", ["vcd", "csv-saleae", "keysight", "sr"])
@pytest.mark.parametrize("suffix", [".sr", ".vcd"])
def test_convert_keeps_pixels_and_resolution(source, suffix, cli, store, tmp_path):
    cli(
        "convert",
        store(writers.FORMATS[source](sample(send(A, timing=(350, 807, 1263))))),
        "-o",
        f"x{suffix}",
    )
    result = check(tmp_path / f"x{suffix}", expect=[grb_colours(A)], chip="sk6812-012")
    assert result and result.resolution_ns == pytest.approx(1000 / 24)


@pytest.mark.pywellen
def test_sigrok_cli_decodes_a_converted_femtosecond_dump(cli, sigrok_cli, tmp_path):
    assert "100 MHz" in cli("convert", CAPTURES / "drivers/vhdl.ghw", "-o", "x.sr").stdout
    shown = sigrok_cli("-i", tmp_path / "x.sr", "-P", "sk6812", "-A", "sk6812=pixel").stdout
    assert shown.split()[3::4] == (CAPTURES / "drivers/colours.txt").read_text().split()


def test_an_hour_of_idle_time_is_refused_or_shortened(cli, refusal, store, tmp_path):
    path = store(writers.vcd(sample(send(A, A, reset=1800e9), 1000 * MHZ)))
    assert "--max-pause-ms" in refusal("convert", path, "-o", "x.sr")
    cli("convert", path, "-o", "x.sr", "--max-pause-ms", 5)
    assert [frame.data for frame in read_frames(tmp_path / "x.sr")] == [A, A]


def test_after_install_sigrok_cli_finds_the_decoder_until_undone(cli, tmp_path):
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}

    def is_listed():
        listing = subprocess.run(
            [need("sigrok-cli"), "-L"], env=env, capture_output=True, text=True
        )
        return "SK6812 addressable LEDs" in listing.stdout

    for _ in range(2):
        assert ".local/share/libsigrokdecode/decoders/sk6812" in cli("install", env=env).stdout
        assert is_listed()
    cli("install", "--undo", env=env)
    assert not is_listed()


@pytest.mark.parametrize("flags", [[], ["--undo"]])
@pytest.mark.parametrize("installed", [False, True])
def test_install_never_removes_a_users_files(flags, installed, cli, refusal, tmp_path):
    if installed:
        cli("install", "--dir", "plugins")
    notes = tmp_path / "plugins/sk6812/notes.txt"
    notes.parent.mkdir(parents=True, exist_ok=True)
    notes.write_text("mine")
    assert "move it away" in refusal("install", "--dir", "plugins", *flags)
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("platform", "env", "base"),
    [
        ("linux", {"XDG_DATA_HOME": "/data"}, Path("/data")),
        ("darwin", {}, Path.home() / ".local/share"),
        ("win32", {"LOCALAPPDATA": "C:/Local"}, Path("C:/Local")),
    ],
)
def test_where_each_system_looks(platform, env, base):
    assert decoders_folder(platform, env) == base / "libsigrokdecode/decoders"


def test_the_zip_works_once_unpacked(cli, tmp_path):
    cli("install", "--zip", "plugin.zip")
    with zipfile.ZipFile(tmp_path / "plugin.zip") as archive:
        archive.extractall(tmp_path / "unpacked")
    command = [need("sigrok-cli"), "-i", CAPTURES / "chips/sk6812mini.sr", "-P", "sk6812"]
    env = {"SIGROKDECODE_DIR": str(tmp_path / "unpacked")}
    assert (
        "LED 0: #ff0000" in subprocess.run(command, env=env, capture_output=True, text=True).stdout
    )


@pytest.mark.parametrize("flags", [[], ["--undo"]])
@pytest.mark.parametrize("is_first_release", [False, True])
def test_install_never_discards_an_edit(flags, is_first_release, cli, refusal, tmp_path):
    cli("install", "--dir", "plugins")
    folder = tmp_path / "plugins/sk6812"
    if is_first_release:
        names = "".join(f"{path.name}\n" for path in folder.glob("*.py"))
        (folder / "installed-files.txt").write_text(names)
        cli("install", "--dir", "plugins")
        (folder / "installed-files.txt").write_text(names)
    (folder / "chips.py").write_text("mine")
    os.utime(folder / "chips.py", (0, time.time() + 5))
    assert "chips.py has been edited" in refusal("install", "--dir", "plugins", *flags)
    assert (folder / "chips.py").read_text() == "mine"


def test_install_serves_a_flatpak_too(cli, tmp_path):
    flatpak = tmp_path / ".var/app/org.sigrok.PulseView"
    flatpak.mkdir(parents=True)
    cli("install", env={"HOME": str(tmp_path)})
    assert (flatpak / "data/libsigrokdecode/decoders/sk6812/pd.py").exists()
