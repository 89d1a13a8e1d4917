"""`--frames` and `--pixels`."""

import json

import pytest

from bench import MHZ, US, grb_colours, random_bytes, sample, send
from sk6812 import Options
from sk6812_tools.lines.lanes import select_line
from sk6812_tools.lines.line import opened
from sk6812_tools.lines.parts import Part
from sk6812_tools.readers import Hints
from sk6812_tools.sigrok.view import prepare

FRAMES = [random_bytes(21, seed) for seed in range(6)]


@pytest.mark.parametrize(
    ("text", "numbers"), [("2-4", [2, 3, 4]), ("3", [3]), ("4-", [4, 5]), ("0", [0])]
)
def test_the_numbers_stay_those_of_the_whole(text, numbers, cli, store):
    done = cli(
        "decode", store(sample(send(*FRAMES))), "--frames", text, "--pixels=3-5", "--format=jsonl"
    )
    found = [
        (f["frame"], f["first_led"], f["pixels"]) for f in map(json.loads, done.stdout.splitlines())
    ]
    assert found == [(n, 3, grb_colours(FRAMES[n])[3:6]) for n in numbers]


def test_a_table_keeps_the_leds_numbers(cli, store):
    done = cli("decode", store(sample(send(*FRAMES))), "--frames=1", "--pixels=6", "--format=csv")
    assert done.stdout.splitlines()[1].split(",")[2:4] == ["6", grb_colours(FRAMES[1])[6]]


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--frames=4-2", "not a range"),
        ("--frames=a", "not a range"),
        ("--frames=6-", "has 6 frames"),
        ("--pixels=7", "have 7 LEDs"),
    ],
)
@pytest.mark.parametrize("command", ["render -o x.png", "report -o x.html"])
def test_a_part_that_is_not_there(command, flag, words, refusal, store):
    assert words in refusal(*command.split(), store(sample(send(*FRAMES))), flag)


@pytest.mark.parametrize(
    ("frames", "pixels", "first_us", "last_us"),
    [(None, None, 2140, 2380), ("1-2", None, 610, 1330), ("1", "2-3", 670, 730)],
)
def test_view_opens_at_the_first_error_or_at_the_part(
    frames, pixels, first_us, last_us, store, tmp_path
):
    train = send(*FRAMES, reset=300_550)
    train[4 * 168 + 60][1] = 30 * US
    with opened(store(sample(train, 100 * MHZ)), Hints()) as capture:
        options = {"order": "GRB"}
        _, setup = prepare(
            capture,
            select_line(capture, Options(), None),
            options,
            Part.parse(frames, pixels),
            tmp_path,
        )
    settings = dict(line.partition("=")[::2] for line in setup.read_text().splitlines())
    left_us = int(settings["offset"].split()[7]) / 100
    right_us = left_us + 850 * float(settings["scale"]) * 1e6
    assert left_us < first_us < last_us < right_us < left_us + 1.4 * (last_us - first_us)


@pytest.mark.parametrize(
    ("pixels", "expected"), [("0-1", ["gap@5", ""]), ("4-5", ["", "gap"]), ("6", ["gap@5"])]
)
def test_csv_keeps_a_finding_on_an_led_that_is_left_out(pixels, expected, cli, store):
    train = send(random_bytes(21))
    train[125][1] = 30_000
    rows = cli("decode", store(sample(train)), "--format=csv", "--pixels", pixels).stdout
    assert [row.split(",")[8] for row in rows.splitlines()[1:]] == expected
