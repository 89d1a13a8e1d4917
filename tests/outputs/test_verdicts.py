"""The text, JSON and JUnit of `check`."""

import json
import os
import re

import pytest
from junitparser import JUnitXml

import writers
from bench import MHZ, US, random_bytes, sample, send

A, B = random_bytes(21, 1), random_bytes(21, 2)
LONG_ZEROS = sample(send(A, B, timing=(520, 900, 1400)))
SLOW_BITS = sample(send(A, B, timing=(300, 700, 2000)))


def test_text_leads_with_the_observation_and_then_gives_the_finding_cause_and_cure(cli, store):
    lines = cli("check", store(LONG_ZEROS), status=1).stdout.splitlines()
    [place] = [n for n, line in enumerate(lines) if line.startswith("error")]
    assert re.fullmatch(
        r"error +The driver sends a 0 high for 5[12]\d ns in 2 of 2 frames\.", lines[place]
    )
    assert lines[place + 1].startswith("  found t0h-long: a 0 is high for")
    assert lines[place + 2] == "  cause driver-timing"
    assert "to send a 0 high for 300 ns." in lines[place + 3]
    assert lines[0].startswith("FAIL") and len(lines) <= 30


@pytest.mark.parametrize("columns", [60, 80])
def test_text_breaks_only_between_words(columns, cli, store):
    store(LONG_ZEROS, "c.sr")
    wide = cli("check", "c.sr", status=1).stdout
    narrow = cli("check", "c.sr", status=1, env=os.environ | {"COLUMNS": str(columns)}).stdout
    assert max(map(len, narrow.splitlines())) <= columns < max(map(len, wide.splitlines()))
    assert narrow.split() == wide.split()


@pytest.mark.parametrize(
    ("signal", "flags", "label", "words"),
    [
        (sample(send(A, B)), [], "PASS ", "No fault"),
        (
            sample(send(A, B, timing=(300, 700, 2000))),
            ["--chip=sk6812mini"],
            "PASS ",
            "known to take",
        ),
        (sample(send(A, A[:6])), [], "PASS, with doubts", "flicker"),
        (sample(send(A, B, reset=60 * US)), [], "PASS, with doubts", "see part-reset"),
        (
            sample(send(A, B, timing=(400, 800, 1250), reset=99 * US)),
            ["--chip=ws2812b"],
            "PASS, with doubts",
            "see part-reset",
        ),
    ],
)
def test_the_headline_is_honest(signal, flags, label, words, cli, store):
    first, second, *_ = cli("check", store(signal), *flags).stdout.splitlines()
    assert first.startswith(label) and words in second


def test_the_text_says_why_a_chip_fails(cli, store):
    text = cli("check", store(sample(send(A, B, reset=100 * US))), "-v").stdout
    assert re.search(r"sk6812-012, sk6812hv.*? \(reset too short\)", text)


def test_json_and_junit_have_the_cause_and_the_cure(cli, store):
    path = store(LONG_ZEROS)
    finding = json.loads(cli("check", path, "--format=json", "--driver=qmk", status=1).stdout)[
        "findings"
    ][0]
    assert finding["cause"] == "driver-timing" and "WS2812_T0H" in finding["cure"]
    assert (
        "cause: driver-timing\ncure: Set" in cli("check", path, "--format=junit", status=1).stdout
    )


def test_junit_reads_back(cli, store):
    path = store(writers.sr(LONG_ZEROS, names=['<a href="x">&\x01']), "a&b.sr")
    [suite] = JUnitXml.fromstring(cli("check", path, "--format", "junit", status=1).stdout.encode())
    assert [case.name for case in suite if not case.is_passed] == ["t0h-long"]
    assert (suite.failures, suite.tests) == (1, len(list(suite)))
    assert 'a&b.sr (<a href="x">&' in suite.name


def test_check_writes_a_file_in_utf_8_and_junit_has_times(cli, store, tmp_path):
    done = cli("check", store(LONG_ZEROS, "ä.sr"), "--format=junit", "-o", "out.xml", status=1)
    [suite] = JUnitXml.fromfile(str(tmp_path / "out.xml"))
    assert (done.stdout, suite.failures) == ("", 1) and "ä.sr" in suite.name
    assert sum(case.time for case in suite) == pytest.approx(suite.time, abs=0.01) and suite.time


@pytest.mark.parametrize("strict", [False, True])
def test_junit_fails_on_a_warning_only_with_strict(strict, cli, store):
    words = ["check", store(SLOW_BITS), "--chip=sk6812mini", *(["--strict"] if strict else [])]
    status = 1 if strict else 0
    findings = json.loads(cli(*words, "--format=json", status=status).stdout)["findings"]
    warnings = {finding["code"] for finding in findings if finding["severity"] == "warning"}
    assert warnings and "error" not in {finding["severity"] for finding in findings}
    [suite] = JUnitXml.fromstring(cli(*words, "--format=junit", status=status).stdout.encode())
    failed = {case.name for case in suite if not case.is_passed}
    assert failed == (warnings if strict else set())
    assert suite.failures == len(failed)


# The SK6812MINI's T0H must be 150 to 450 ns.
@pytest.mark.parametrize(
    ("t0h_ns", "margin_ns", "status"), [(400, 50, 0), (180, 30, 0), (520, -70, 1), (110, -40, 1)]
)
def test_a_margin_is_positive_inside_the_limits_and_negative_outside(
    t0h_ns, margin_ns, status, cli, store
):
    path = store(sample(send(A, B, timing=(t0h_ns, 750, 1300)), 100 * MHZ))
    words = "check", path, "--chip=sk6812mini"
    t0h = json.loads(cli(*words, "--format=json", status=status).stdout)["timing"]["t0h"]
    assert (t0h["lower_limit"], t0h["upper_limit"], t0h["margin"]) == (150, 450, margin_ns)
    [row] = re.findall(r"^ *T0H .*", cli(*words, "-v", status=status).stdout, re.MULTILINE)
    assert row.rstrip().endswith(f" {margin_ns:+} ns")


def test_the_headline_of_a_failure_warns_of_wrong_colours_in_every_format(cli, store, tmp_path):
    path = store(LONG_ZEROS)
    sentence = json.loads(cli("check", path, "--format=json", status=1).stdout)["headline"]
    assert "may show wrong colours" in sentence
    assert not re.search(r"\b(no|not|never|cannot)\b", sentence, re.IGNORECASE)
    first, second, *_ = cli("check", path, status=1).stdout.splitlines()
    assert first.startswith("FAIL") and second.strip() == sentence
    assert sentence in cli("check", path, "--format=junit", status=1).stdout
    cli("report", path, "-o", "report.html")
    assert sentence in (tmp_path / "report.html").read_text()


def test_the_headline_says_when_only_the_colours_are_wrong(cli, store):
    expected = store("#000000 x7\n", "colours.txt")
    done = cli("check", store(sample(send(A))), "--expect", expected, "--format=json", status=1)
    assert "not the expected" in json.loads(done.stdout)["headline"]


def test_the_headline_says_when_only_strict_fails_the_check(cli, store):
    done = cli("check", store(SLOW_BITS), "--chip=sk6812mini", "--strict", status=1)
    first, second, *_ = done.stdout.splitlines()
    assert first.startswith("FAIL") and "outside the datasheet" in second and "--strict" in second
