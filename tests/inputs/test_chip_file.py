"""Chips as JSON."""

import json

import pytest

from bench import random_bytes, sample, send
from sk6812 import CHIPS
from sk6812_tools.inputs.chip_file import load_chip

LONG_ZEROS = sample(send(random_bytes(21), timing=(520, 900, 1400)))


def test_every_listed_chip_is_a_chip_file(cli, store):
    entries = json.loads(cli("chips", "--format", "json").stdout)
    assert [entry["id"] for entry in entries] == list(CHIPS)
    for entry in entries:
        chip = load_chip(store(f"{json.dumps(entry)},".encode("utf-16"), "chip"))
        assert (chip.id, list(chip.t1h_ns), chip.order) == (
            entry["id"],
            entry["t1h_ns"],
            entry["order"],
        )


def test_a_chip_file_sets_the_limits(cli, store):
    clone = store(
        '{"id": "clone", "t0h_ns": [400, 600], "t1h_ns": [800, 1000], "reset_us": 100}', "chip"
    )
    result = json.loads(
        cli("check", store(LONG_ZEROS), "--chip-file", clone, "--format", "json").stdout
    )
    assert (result["chips"]["clone"], result["chips"]["sk6812-012"]) == ("pass", "fail")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"t0h_ns": [400, 200]}, "t0h_ns must be"),
        ({"t1h_ns": None}, "t1h_ns is missing"),
        ({"reset_us": "80"}, "reset_us must be"),
        ({"t0h": [1, 2]}, "'t0h' is not a chip field"),
        ({"order": "RGX"}, "RGX"),
    ],
)
def test_a_bad_chip_file_names_the_field(change, words, refusal, store):
    chip = {"t0h_ns": [200, 400], "t1h_ns": [600, 900], "reset_us": 80} | change
    assert words in refusal(
        "check", store(LONG_ZEROS), "--chip-file", store(json.dumps(chip), "chip")
    )
