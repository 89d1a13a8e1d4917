"""What the plugin says of causes and of the whole capture in sigrok-cli."""

import pytest
from screen import Screen, joined, with_gap

from bench import US, pulses, random_bytes, sample, send

A, B = random_bytes(21, 1), random_bytes(21, 2)


def headless(train, **options):
    return Screen(sample(train), in_window=False, **options)


def test_one_gap_among_many_frames_has_one_cause_beside_it_and_is_in_the_summary():
    signal = sample(send(*[bytes(12)] * 300) + with_gap(bytes(12)) + send(*[bytes(12)] * 99))
    screen = Screen(signal, in_window=False)
    [cause] = screen.rows["Causes"]
    assert cause.start == signal.edges[2 * 96 * 300]
    assert cause.text.startswith("interrupt: the line pauses for 35 us after 51 bits (LED 2). ")
    pause = signal.edges[2 * (96 * 300 + 50) + 1]
    head = f"FAIL: 1 of 400 frames bad, frame 300 at {pause / signal.rate:.6f} s; "
    assert screen.verdict.text == head + cause.text


def test_each_of_two_faults_follows_its_own_frame():
    frames = [pulses(A) for _ in range(9)]
    del frames[2][0]
    frames[6][50][0] = 8 * US
    first, second = headless(joined(frames)).verdict.text.split(" Also ")
    assert first.startswith("FAIL: 2 of 9 frames bad, among them frame 6 at ")
    assert "; interrupt: the line is held high" in first
    assert second.startswith("in frame 2 at ") and "; lost-bits: 1 bit is missing" in second


def test_the_summary_is_one_line():
    screen = headless(send(A, B, A))
    assert list(screen.rows) == ["Bits", "Channels", "LEDs", "Frames", "Verdict"]
    assert [line[:40] for line in screen.texts("Verdict")] == [
        "PASS: 0 of 3 frames bad, 7 LEDs GRB. If "
    ]


def test_a_steady_fault_is_told_once_in_a_while():
    screen = headless(send(*[A[:6]] * 100, timing=(750, 1750, 3125)))
    assert len(screen.rows["Causes"]) == 4
    assert "slow-clock: everything takes 2.5 times too long" in screen.verdict.text


def test_the_first_piece_of_a_split_update_waits_for_the_second():
    split = pulses(A[:10], reset=80 * US) + pulses(A[10:], reset=4000 * US)
    screen = headless(send(A, A, reset=4000 * US) + split + send(A))
    assert [text.partition(":")[0] for text in screen.texts("Causes")] == ["interrupt"]


def test_a_doubt_reaches_the_summary():
    train = send(*[A] * 40) + pulses(A, reset=100 * US) + send(A)
    summary = headless(train).verdict.text
    assert summary.startswith("PASS, with doubts: 0 of 42 frames bad, 7 LEDs GRB; short-reset: ")


def test_a_cure_names_options_by_their_ids():
    summary = Screen(sample(send(A, B, A)).inverted(), in_window=False).verdict.text
    assert "polarity=inverted" in summary and "--" not in summary


@pytest.mark.parametrize(("driver", "is_named"), [("fastled", True), ("none", False)])
def test_a_cure_names_the_drivers_setting(driver, is_named):
    screen = headless(send(A) + with_gap(A) + send(A), driver=driver)
    for text in (screen.verdict.text, *screen.texts("Causes")):
        assert ("FASTLED_ALLOW_INTERRUPTS" in text) == is_named


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({"detail": "bits"}, "Bits Channels LEDs Frames Verdict"),
        ({"detail": "LEDs"}, "LEDs Frames Verdict"),
        ({"detail": "frames"}, "Frames Verdict"),
        ({"paint": "yes"}, "Bits Channels LEDs Frames Hues Verdict"),
    ],
)
def test_options_choose_the_rows(options, rows):
    assert list(headless(send(A, B), **options).rows) == rows.split()
