"""Commands as a newcomer types them, and what each answer suggests next."""

import json
import signal
import subprocess
import sys
import webbrowser

import pytest

import writers
from bench import Signal, random_bytes, sample, send
from conftest import CAPTURES
from sk6812.datasheet.codes import Cause
from sk6812.datasheet.rules import RULES
from sk6812_tools.outputs.text.manual import entries_for

GAP, GOOD = CAPTURES / "faults/flicker-gap.sr", CAPTURES / "chips/sk6812mini.sr"


@pytest.mark.parametrize("words", [[GAP], [GAP, "--leds", 7], ["--leds", 7, GAP]])
def test_a_file_alone_is_checked(words, cli):
    assert cli(*words, status=1).stdout == cli("check", *words, status=1).stdout


def test_a_missing_file_and_a_mistyped_command_each_get_their_own_line(refusal):
    assert "cannot open strip.sr" in refusal("strip.sr")
    assert "did you mean check?" in refusal("chek", GAP)


def test_every_finding_and_cause_has_an_entry():
    causes = [value for name, value in vars(Cause).items() if name.isupper()]
    for name in (*RULES, *causes):
        assert all(all(entry.values()) for entry in entries_for(name))


def test_explain_prints_the_entry_without_markup(cli, refusal):
    shown = cli("explain", "Interrupt").stdout
    assert "DMA" in shown and not set("`|[") & set(shown)
    assert "3.3 V" in cli("explain", "Level shifter").stdout
    assert "did you mean stuck-high?" in refusal("explain", "stuck-hi")


def test_a_failing_check_suggests_view_and_driver(cli):
    alone, with_driver = (cli(GAP, *more, status=1).stdout for more in ([], ["--driver", "WLED"]))
    assert "'sk6812 view FILE'" in alone and "Add --driver" in alone
    assert "'sk6812 view FILE'" in with_driver and "--driver" not in with_driver
    assert "--driver" not in cli(GOOD).stdout


def test_a_pass_says_how_many_leds_get_a_colour_and_guesses_nothing(cli):
    shown = cli(CAPTURES / "faults/last-led-missing.sr").stdout
    assert "6 LEDs" in shown and "hint" not in shown and "--chip" not in shown


def test_a_doubt_about_short_ones_says_dark_and_offers_only_chips_that_fit(cli):
    shown = cli(CAPTURES / "faults/stays-dark.sr").stdout
    assert "stay dark" in shown and "--chip sk6812mini." in shown and "sk6812rgbw" not in shown


def test_an_inverted_line_gets_no_advice_on_chips_and_no_empty_cure(cli):
    capture = CAPTURES / "faults/nothing-inverted.sr"
    assert "\nchip " not in cli(capture, status=1).stdout
    shown = cli("decode", capture, "--as-shown").stdout
    assert "cause inverted" in shown and "None" not in shown


def test_report_opens_the_page(cli, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    assert "no browser was found" in cli("report", GOOD, "--open").stderr
    assert opened == [(tmp_path / "sk6812mini.html").resolve().as_uri()]


def test_the_format_follows_the_suffix_of_the_output(cli, tmp_path):
    for name in ("out.json", "out.xml"):
        cli("check", GOOD, "-o", name)
    assert json.loads((tmp_path / "out.json").read_text())["verdict"] == "pass"
    assert "<testsuites" in (tmp_path / "out.xml").read_text()
    cli("check", GOOD, "-o", "out.json", "--format", "text")
    assert (tmp_path / "out.json").read_text().startswith("PASS")


def test_render_names_its_picture_and_replaces_only_its_own(cli, refusal, tmp_path):
    for _ in range(2):
        assert cli("render", GOOD).stdout.startswith("Wrote sk6812mini.png")
    (tmp_path / "sk6812mini.png").write_text("a photo of the strip")
    assert "choose a name with -o" in refusal("render", GOOD)


def test_the_cures_of_a_folder_name_their_files(cli):
    shown = " ".join(cli(CAPTURES / "faults", status=1).stdout.split())
    assert f"for {GAP} cause interrupt cure " in shown


def test_a_dead_channel_names_the_one_with_led_data(cli, store):
    line = sample(send(random_bytes(21)))
    capture = store(writers.sr(Signal(line.rate, 0, [], line.end), [line], ("D0", "D1")))
    assert "LED data is on D1" in cli(capture, "--channel", "D0", status=1).stdout


def test_a_name_that_fits_two_drivers_suggests_both(refusal):
    assert "Adafruit_NeoPixel or NeoPixelBus?" in refusal(GOOD, "--driver", "neopixel")


@pytest.mark.unix
def test_sigterm_leaves_no_temporary_file(tmp_path):
    script = (
        "import os, signal, sys, zipfile, sk6812_tools.cli as cli;"
        "zipfile.ZipFile.writestr = lambda *_: os.kill(os.getpid(), signal.SIGTERM);"
        "sys.argv[1:] = ['install', '--zip', 'plugin.zip']; cli.main()"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, list(tmp_path.iterdir())) == (128 + signal.SIGTERM, [])
