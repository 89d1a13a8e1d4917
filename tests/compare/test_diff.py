"""`diff`, and the alignment of frames under it."""

import json
import random

import pytest

import writers
from bench import US, random_bytes, sample, send
from sk6812_tools.compare import alignment

FILM = [random_bytes(15, seed) for seed in range(20)]
KINDS = {
    "unique": list(range(3000)),
    "a loop": [n % 50 for n in range(3000)],
    "a short loop": [n % 4 for n in range(3000)],
    "stills": [n // 100 for n in range(3000)],
    "a loop of stills": [n // 10 % 3 for n in range(3000)],
}


def facts(a, b):
    return [(len(d.a), len(d.b)) for d in alignment.align(a, b).differences]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("start", "end"), [(1, 3000), (137, 2900), (1403, 3000)])
def test_a_later_start_or_an_earlier_end_is_no_difference(kind, start, end):
    a = KINDS[kind]
    assert facts(a, a[start:end]) == facts(a[start:end], a) == facts(a[:-50], a[start:]) == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("start", [0, 137])
def test_one_change_is_one_fact(kind, start):
    a = KINDS[kind]
    assert facts(a, a[start:1555] + a[1556:]) == [(1, 0)]
    assert facts(a, [*a[start:1555], -1, *a[1555:]]) == [(0, 1)]
    assert facts(a, [*a[start:1555], -1, *a[1556:]]) == [(1, 1)]
    assert facts(a, [*a[start:1555], -1, -2, -3, *a[1558:]]) == [(3, 3)]


def test_a_long_drop_and_changes_at_either_end():
    a = KINDS["unique"]
    assert facts(a, a[:100] + a[900:]) == [(800, 0)]
    assert facts(a, [-1, *a[1:-1], -2]) == [(1, 1), (1, 1)]


def test_captures_that_share_only_black_differ():
    assert facts([*range(1, 100), 0, 0, 0], [0, 0, 0, *range(200, 299)])


@pytest.mark.parametrize("kind", KINDS)
def test_the_work_stays_near_linear(kind, monkeypatch):
    calls, run = [], alignment._Aligner.run
    monkeypatch.setattr(alignment._Aligner, "run", lambda *a: calls.append(0) or run(*a))
    a, chance = KINDS[kind], random.Random(0)
    b = [-1 - n if chance.random() < 0.05 else frame for n, frame in enumerate(a)]
    found = alignment.align(a, b).differences
    assert sum(len(d.b) for d in found) >= sum(frame < 0 for frame in b) - 3
    assert len(calls) < 20 * len(a)


@pytest.fixture
def diff(cli, store):
    def run(signal, status=1):
        a, b = store(sample(send(*FILM)), "a.sr"), store(writers.vcd(signal), "b.vcd")
        found = json.loads(cli("diff", a, b, "--format=json", status=status).stdout)["findings"]
        text = cli("diff", a, b, status=status).stdout
        assert all(finding["message"] in text for finding in found[:3])
        return found

    return run


def test_a_recording_that_starts_and_ends_inside_frames_agrees(diff):
    assert diff(sample(send(*FILM[3:])[:-50], lead=-40 * US), status=0) == []


def test_every_difference_is_listed_by_its_frame_in_a(diff):
    changed = FILM[15][:9] + bytes(3) + FILM[15][12:]
    found = diff(
        sample(send(*FILM[2:6], *FILM[8:11], bytes(15), *FILM[11:15], changed, *FILM[16:]))
    )
    assert [(f["code"], f["frame"], f["led"], f["count"]) for f in found] == [
        ("mismatch", 15, 3, 1),
        ("frame-missing", 6, None, 2),
        ("frame-extra", 11, None, 1),
    ]


def test_a_brightness_setting_is_one_cause(diff):
    found = diff(sample(send(*(bytes(value // 2 for value in data) for data in FILM))))
    assert [(f["code"], f["cause"]) for f in found] == [("mismatch", "scaled")] * 20


def test_other_timing_is_one_finding_with_both_figures(diff):
    [finding] = diff(sample(send(*FILM, timing=(500, 900, 1250)), 100e6))
    assert (finding["code"], finding["cause"]) == ("timing-change", "driver-timing")
    assert "T0H is 29" in finding["message"] or "T0H is 30" in finding["message"]
    assert "500 ns in B" in finding["message"]


def test_a_stall_that_only_one_has(diff):
    train = send(*FILM)
    train[700][1] = 30 * US
    [finding] = diff(sample(train))
    assert finding["cause"] == "interrupt" and "only B has gap, in frame 5" in finding["message"]


def test_a_dead_capture_lacks_every_frame(diff):
    assert [f["code"] for f in diff(sample([[0, 900 * US]]))] == ["frame-missing", "timing-change"]
