"""`diff`, and the alignment of frames under it."""

import json
import random

import pytest

import writers
from bench import US, random_bytes, sample, send
from sk6812_tools.compare import alignment

FRAMES = [random_bytes(15, seed) for seed in range(20)]
TM = (360, 720, 1250)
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
        a, b = store(sample(send(*FRAMES)), "a.sr"), store(writers.vcd(signal), "b.vcd")
        found = json.loads(cli("diff", a, b, "--format=json", status=status).stdout)["findings"]
        text = cli("diff", a, b, status=status).stdout
        assert all(finding["message"] in text for finding in found[:3])
        return found

    return run


def test_a_recording_that_starts_and_ends_inside_frames_agrees(diff):
    assert diff(sample(send(*FRAMES[3:])[:-50], lead=-40 * US), status=0) == []


def test_every_difference_is_listed_by_its_frame_in_a(diff):
    changed = FRAMES[15][:9] + bytes(3) + FRAMES[15][12:]
    found = diff(
        sample(send(*FRAMES[2:6], *FRAMES[8:11], bytes(15), *FRAMES[11:15], changed, *FRAMES[16:]))
    )
    assert [(f["code"], f["frame"], f["led"], f["count"]) for f in found] == [
        ("mismatch", 15, 3, 1),
        ("frame-missing", 6, None, 2),
        ("frame-extra", 11, None, 1),
    ]


def test_a_brightness_setting_is_one_cause(diff):
    found = diff(sample(send(*(bytes(value // 2 for value in data) for data in FRAMES))))
    assert [(f["code"], f["cause"]) for f in found] == [("mismatch", "scaled")] * 20


def test_other_timing_is_one_finding_with_both_figures(diff):
    [finding] = diff(sample(send(*FRAMES, timing=(500, 900, 1250)), 100e6))
    assert (finding["code"], finding["cause"]) == ("timing-change", "driver-timing")
    assert "T0H is 29" in finding["message"] or "T0H is 30" in finding["message"]
    assert "500 ns in B" in finding["message"]


def test_a_stall_that_only_one_has(diff):
    train = send(*FRAMES)
    train[700][1] = 30 * US
    [finding] = diff(sample(train))
    assert finding["cause"] == "interrupt" and "only B has gap, in frame 5" in finding["message"]


def test_a_dead_capture_lacks_every_frame(diff):
    assert [f["code"] for f in diff(sample([[0, 900 * US]]))] == ["frame-missing", "timing-change"]


def compare(cli, store, a, b, *flags, status=1):
    words = "diff", store(a, "a.sr"), store(b, "b.sr"), *flags
    return json.loads(cli(*words, "--format=json", status=status).stdout)


@pytest.mark.parametrize(("stops", "code"), [("b", "frame-missing"), ("a", "frame-extra")])
def test_a_driver_that_stops_while_its_capture_goes_on(stops, code, cli, store):
    whole, stopped = sample(send(*FRAMES)), sample(send(*FRAMES[:8]))
    stopped.end = whole.end
    pair = (whole, stopped) if stops == "b" else (stopped, whole)
    [finding] = compare(cli, store, *pair)["findings"]
    assert (finding["code"], finding["count"]) == (code, 12)
    assert "sends nothing after its frame 7" in finding["message"]


def test_an_error_that_only_one_has_fails_though_the_timing_is_alike(cli, store):
    a, b = (sample(send(*FRAMES, timing=(t0h, 800, 1250)), 500e6) for t0h in (440, 460))
    [finding] = compare(cli, store, a, b)["findings"]
    assert "only B has t0h-long" in finding["message"] and finding["cause"] == "driver-timing"


def test_another_frame_rate_is_a_difference(cli, store):
    a, b = (sample(send(*FRAMES, reset=reset * US)) for reset in (1000, 1300))
    [finding] = compare(cli, store, a, b)["findings"]
    assert "the time from frame to frame is 1.1" in finding["message"]


@pytest.mark.parametrize("others", [0, 3])
def test_an_earlier_end_inside_the_only_frame_is_no_difference(others, cli, store):
    a, b = sample(send(*FRAMES[: 1 + others])), sample(send(FRAMES[0])[:70])
    assert compare(cli, store, a, b, status=0)["findings"] == []
    assert compare(cli, store, a, sample(send(FRAMES[9])[:70]))["findings"]


def test_halves_that_have_no_partner_are_counted(cli, store):
    red, green = [b"\0\xff\0" * 5] * 6, [b"\xff\0\0" * 5] * 6
    result = compare(cli, store, sample(send(*red, *green)), sample(send(*green, *red)), status=0)
    assert result["unpaired"] == {"a": 6, "b": 6}
    assert "6 frames of A and 6 frames of B have no partner" in cli("diff", "a.sr", "b.sr").stdout


def test_another_header_is_no_other_wire_order(cli, store):
    a, b = (
        sample(send(*[bytes([step] * 4 + [255 - step] * 4) + b"\7" * 16] * 3, timing=TM)).inverted()
        for step in (20, 30)
    )
    finding = compare(cli, store, a, b, "--chip=tm1814")["findings"][0]
    assert "the header is 14141414" in finding["message"] and finding["cause"] is None


def test_diff_and_check_give_one_cause(cli, store):
    train = send(*FRAMES)
    train[120 * 5 + 39][1] = 90 * US
    causes = {
        f["cause"] for f in compare(cli, store, sample(send(*FRAMES)), sample(train))["findings"]
    }
    checked = json.loads(cli("check", "b.sr", "--format=json", status=1).stdout)
    assert causes - {None} == {checked["cause"]} == {"interrupt"}
