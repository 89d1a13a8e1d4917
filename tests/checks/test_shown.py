"""`--as-shown`: what the strip shows if every error strikes."""

import json

import pytest
from PIL import Image

from bench import MHZ, US, random_bytes, sample, send

A, B = random_bytes(21, 1), random_bytes(21, 2)


@pytest.fixture
def shown(cli, store):
    def run(signal, *flags):
        done = cli("decode", store(signal), "--as-shown", "--format=jsonl", *flags)
        return [bytes.fromhex(json.loads(line)["data"]) for line in done.stdout.splitlines()]

    return run


@pytest.mark.parametrize(
    ("timing", "expected"),
    [
        ((300, 700, 1250), [A, B]),
        ((300, 1100, 1400), [A, B]),
        ((520, 900, 1400), [b"\xff" * 21] * 2),
        ((250, 520, 1250), [bytes(21)] * 2),
    ],
)
def test_bits_with_an_error_are_read_the_wrong_way(timing, expected, shown):
    assert shown(sample(send(A, B, timing=timing)), "--chip=sk6812-012") == expected


def test_0s_that_are_too_short_are_missed(shown):
    signal = sample(send(b"\xf0" * 6, timing=(130, 700, 1250)), 100 * MHZ)
    assert shown(signal, "--chip=sk6812-012") == [b"\xff" * 3]


def test_a_gap_latches(shown):
    train = send(A, B)
    train[168 + 71][1] = 30 * US
    assert shown(sample(train)) == [A, B[:9], B[9:]]


def test_a_line_that_rests_high_latches_nothing(shown):
    assert not any(shown(sample(send(A, B)).inverted()))


def test_render_draws_the_white_strip(cli, store, tmp_path):
    cli("render", store(sample(send(A, timing=(520, 900, 1400)))), "--as-shown", "-o", "s.png")
    counts = Image.open(tmp_path / "s.png").getcolors(10_000)
    assert {colour: count for count, colour in counts}[255, 255, 255] == 7 * 40 * 40
