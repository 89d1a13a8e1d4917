"""Firmware with real mistakes, run in simavr. The waveform has each fault, and check names it."""

import re
from itertools import pairwise

import pytest

import sk6812_tools
from conftest import CAPTURES

FOLDER = CAPTURES / "mistakes"
FRAME_BITS = 7 * 24
SENT = [line.split() for line in (FOLDER / "colours.txt").read_text().splitlines()]


def frames_in(name):
    """Each frame's (high, low) in ns, read without the product. The firmware rests over 150 us."""
    changes = re.findall(r"#(\d+)\n(?:[01]\"\n)?([01])!", (FOLDER / f"{name}.vcd").read_text())
    edges = [10 * int(now[0]) for before, now in pairwise(changes) if before[1] != now[1]]
    widths = [later - earlier for earlier, later in pairwise([*edges, float("inf")])]
    frames = [[]]
    for high, low in zip(widths[::2], widths[1::2], strict=True):
        frames[-1].append((high, low))
        frames += [[]] * (low > 150_000)
    return frames[:-1]


def stalls_in(frame):
    """After how many bits the line stands still for over 20 us."""
    return [n + 1 for n, (high, low) in enumerate(frame) if high > 20_000 or 20_000 < low < 150_000]


def test_half_the_clock_doubles_every_high():
    highs = {round(high, -2) for frame in frames_in("wrong-f-cpu") for high, _ in frame}
    assert highs == {600, 1500}


def test_the_timer_interrupts_one_frame():
    assert [len(stalls_in(frame)) for frame in frames_in("interrupts-on")] == [0, 0, 1]


def test_computing_colours_stalls_after_each_led():
    between_leds = list(range(24, FRAME_BITS, 24))
    assert [stalls_in(frame) for frame in frames_in("slow-colours")] == [between_leds] * 3


def test_the_watchdog_cuts_every_fourth_frame():
    is_cut = [len(frame) < FRAME_BITS for frame in frames_in("watchdog")]
    assert is_cut == [False, False, False, True] * 2


@pytest.mark.parametrize("leds", [0, 7])
@pytest.mark.parametrize(
    ("name", "cause", "where", "frames", "words"),
    [
        ("wrong-f-cpu", "slow-clock", "throughout", 3, "F_CPU"),
        ("interrupts-on", "interrupt", "anywhere", 1, "block interrupts"),
        ("slow-colours", "buffer-boundary", "each-led", 3, "Fill a buffer"),
        ("watchdog", "cut-off", "end", 2, "Let each transfer finish"),
    ],
)
def test_each_mistake_is_the_only_diagnosis(name, cause, where, frames, words, leds):
    [diagnosis] = sk6812_tools.check(FOLDER / f"{name}.vcd", leds=leds).diagnoses
    assert (diagnosis.cause, diagnosis.where, diagnosis.frames) == (cause, where, frames)
    assert words in diagnosis.cure


@pytest.mark.parametrize("name", ["wrong-f-cpu", "slow-colours"])
def test_the_colours_still_decode(name):
    assert [frame.pixels for frame in sk6812_tools.read_frames(FOLDER / f"{name}.vcd")] == SENT
