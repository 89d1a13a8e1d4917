"""What the plugin shows in a window, which may never signal the end of the capture."""

import random
from itertools import pairwise

import pytest
from screen import Screen, joined, with_gap

from bench import DRIVERS, MHZ, US, Signal, grb_colours, pulses, random_bytes, sample, send
from sk6812.display import window

A, B = random_bytes(21, 1), random_bytes(21, 2)
SLOW = (750, 1750, 3125)
CALM = ["Bits", "Channels", "LEDs", "Frames", "Verdict"]
RED, AMBER, GREEN = 0, 50, 130


def is_near(hue, wanted, within=15):
    return abs((hue - wanted + 180) % 360 - 180) <= within


def never_overlap(screen):
    rows = (row for title, row in screen.rows.items() if title != "Verdict")
    return all(one.end <= after.start for row in rows for one, after in pairwise(row))


def colours(screen):
    return [text.split()[-1] for text in screen.texts("LEDs")]


@pytest.mark.parametrize("driver", DRIVERS)
@pytest.mark.parametrize("data", [A, bytes(24), b"\xff" * 21, random_bytes(28, 3)])
def test_a_healthy_capture_is_five_calm_rows(data, driver):
    screen = Screen(sample(send(*[data] * 4, timing=DRIVERS[driver])[30:], lead=-US))
    assert list(screen.rows) == CALM and never_overlap(screen)
    assert screen.verdict.text.startswith("PASS for the first 4 frames")
    assert is_near(screen.verdict.hue, GREEN)
    assert not any("FAIL" in text for text in screen.texts("Verdict"))


def test_a_pass_says_how_far_it_holds_and_keeps_up():
    screen = Screen(sample(send(*[A[:3]] * 3000)))
    frames = int(screen.verdict.text.split()[4])
    assert 3000 / 1.15 <= frames <= 3000 and len(screen.rows["Verdict"]) < 150


def test_a_host_that_signals_the_end_gets_a_verdict_on_all_frames():
    screen = Screen(sample(send(*[A[:3]] * 100)), ending=EOFError)
    assert screen.verdict.text.startswith("PASS for all 100 frames: 1 LED GRB. If the colours")


def test_one_bad_frame_in_300_is_red_and_has_a_dot_at_its_pulse():
    signal = sample(send(*[A] * 200) + with_gap(A) + send(*[A] * 99))
    screen, pause = Screen(signal), signal.edges[2 * (168 * 200 + 50) + 1]
    assert list(screen.rows) == [*CALM, "Faults"] and never_overlap(screen)
    [mark] = screen.rows["Faults"]
    assert mark.start == mark.end == pause and mark.text.startswith("gap: the line pauses for 35")
    [frame] = [frame for frame in screen.rows["Frames"] if is_near(frame.hue, RED)]
    assert "Frame 200, gap: 35 us pause, max 20 us" in frame.texts
    verdict = screen.verdict
    assert verdict.text.startswith("FAIL in 1 of the first ")
    assert f": interrupt in frame 200 at {pause / signal.rate:.6f} s: the line pau" in verdict.text
    assert is_near(verdict.hue, RED) and is_near(mark.hue, RED)
    assert sorted(verdict.texts, key=len, reverse=True) == verdict.texts
    # The bars that it covers are still true.
    passes = [text.split()[4] for text in screen.texts("Verdict") if text.startswith("PASS")]
    assert 170 < max(int(count) for count in passes if count.isdigit()) <= 200


def test_each_fault_is_named_with_its_own_first_frame_at_every_length():
    frames = [pulses(A) for _ in range(40)]
    frames[5][50][0] = 8 * US
    for number in (20, 30):
        del frames[number][0]
    texts = Screen(sample(joined(frames))).verdict.texts
    assert all("lost-bits" in text and "interrupt" in text for text in texts[:-1])
    assert texts[-3].endswith(": interrupt in frame 5 | lost-bits from frame 20")


def test_more_than_three_faults_are_counted():
    frames = [pulses(A) for _ in range(40)]
    frames[5][50][0], frames[10][60][1] = 8 * US, 30 * US
    del frames[20][0]
    frames[30].insert(0, [700, 550])
    frames[35] = pulses(A, SLOW)
    text = Screen(sample(joined(frames))).verdict.texts[-2]
    assert text.count(" | ") == 3 and text.endswith(" more faults")


@pytest.mark.parametrize("doubt", ["blip", "short-reset"])
def test_a_doubt_that_comes_late_is_amber_and_has_a_dot(doubt):
    frames = [pulses(bytes(21)) for _ in range(60)]
    if doubt == "blip":
        frames[40][0][0] = 700
    else:
        frames[40][-1][1] = 100 * US
    screen = Screen(sample(joined(frames)))
    [mark], verdict = screen.rows["Faults"], screen.verdict
    assert verdict.text.startswith("PASS, with doubts, for the first ")
    assert f": {doubt} in frame 4" in verdict.text
    assert is_near(verdict.hue, AMBER) and is_near(mark.hue, AMBER)


def test_a_steady_doubt_has_one_dot_and_does_not_hide_an_errors():
    frames = [pulses(A) for _ in range(30)]
    for frame in frames:
        frame[23][1] = 12 * US
    frames[20][100][0] = 8 * US
    marks = Screen(sample(joined(frames))).rows["Faults"]
    assert [mark.texts[-1] for mark in marks] == ["?", "!"]


def test_a_cause_that_later_frames_change_is_only_in_the_verdict():
    screen = Screen(sample(send(A) + joined(with_gap(A) for _ in range(6))))
    assert "buffer-boundary from frame 1" in screen.verdict.text
    assert not any("interrupt" in text for text in screen.texts("Frames") + screen.texts("Faults"))


def test_a_steady_fault_takes_few_verdicts():
    screen = Screen(sample(send(*[A[:6]] * 1000, timing=SLOW)))
    assert len(screen.rows["Verdict"]) < 200
    assert "slow-clock from frame 0" in screen.verdict.text


@pytest.mark.parametrize("rest_us", [1000, 20_000])
def test_a_lone_update_that_a_stall_splits_is_an_interrupt(rest_us):
    train = pulses(A, reset=rest_us * US)
    train[97][1] = 90 * US
    verdict = Screen(sample(train, lead=3000 * US)).verdict.text
    assert ": interrupt in frame 0" in verdict and "the line pauses for 8" in verdict


def test_each_led_is_drawn_once_in_its_own_hue_from_the_first_frame_on():
    wire = bytes.fromhex("00ff00 80ff00 ffff00 ff0000 ff00ff 0000ff 00ffff 000000 ffffff")
    leds = Screen(sample(send(wire, wire, wire))).rows["LEDs"]
    assert [led.text.split()[-1] for led in leds] == grb_colours(wire) * 3
    hues = zip(leds[:7], (0, 30, 60, 120, 180, 240, 300), strict=True)
    assert all(is_near(led.hue, hue) for led, hue in hues)
    assert [(led.name, led.texts[2]) for led in leds[7:9]] == [
        ("led-without-hue", "off"),
        ("led-without-hue", "white"),
    ]


def test_one_rgbw_frame_alone_is_never_shown_as_rgb():
    screen = Screen(sample(send(b"\0\xff\0\x20" * 7)))
    assert colours(screen) == ["#ff000020"] * 7
    assert screen.verdict.text.startswith("PASS for the first frame: 7 LEDs GRBW.")


def test_without_paint_no_class_is_chosen_for_its_colour():
    screen = Screen(sample(send(A) + with_gap(A)), paint="no")
    names = {each.name for title in CALM[1:] for each in screen.rows[title]}
    assert names == {"red", "green", "blue", "pixel", "frame", "summary"}


@pytest.mark.parametrize("whole_frames", [0, 1, 3])
@pytest.mark.parametrize("cut_bits", [0, 5, 30])
def test_a_short_capture_loses_at_most_its_last_led(whole_frames, cut_bits):
    train = send(*[A] * whole_frames) + pulses(B, reset=2 * US)[: 168 - cut_bits]
    screen = Screen(sample(train), order="GRB")
    sent = grb_colours(A * whole_frames + B[: 3 * ((168 - cut_bits) // 24)])
    assert colours(screen) in (sent, sent[:-1]) and never_overlap(screen)


def test_the_colours_of_a_frame_that_has_no_end_and_no_word_size_are_told_as_a_guess():
    screen = Screen(sample(pulses(A, reset=2 * US)))
    assert "LEDs" not in screen.rows and screen.verdict.text.startswith("No verdict on the first ")
    assert f"Read as GRB, the LEDs begin with {' '.join(grb_colours(A)[:4])}" in screen.verdict.text


def test_no_bit_is_shown_by_a_clock_that_has_since_changed():
    screen = Screen(sample(send(A, A, A) + send(B, B, timing=SLOW)))
    assert colours(screen) == grb_colours(A * 3 + B * 2) and never_overlap(screen)


def test_no_bit_is_shown_while_it_may_be_a_0_or_a_1():
    screen = Screen(sample(send(bytes(18) + B[:3], timing=(600, 900, 1250))))
    assert "".join(screen.texts("Bits")) == f"{int.from_bytes(B[:3], 'big'):0168b}Reset"


@pytest.mark.parametrize("whole_frames", [0, 2])
def test_a_gap_in_an_unfinished_frame_is_shown_at_once(whole_frames):
    screen = Screen(sample(send(*[A] * whole_frames) + with_gap(A)[:70]))
    assert [text[:4] for text in screen.texts("Faults")] == ["gap:"]
    assert screen.verdict.text.startswith("FAIL") and ": interrupt in " in screen.verdict.text


@pytest.mark.parametrize(
    ("train", "options", "cause"),
    [
        (send(*[A] * 40, reset=35 * US), {}, "short-reset"),
        (send(*[A] * 40, reset=US), {"leds": 7}, "no-reset"),
        (pulses(A, SLOW, 2 * US), {}, "slow-clock"),
    ],
    ids=["short reset", "no reset", "one slow frame"],
)
def test_a_frame_that_never_ends_still_gets_its_cause(train, options, cause):
    verdict = Screen(sample(train), **options).verdict.text
    assert verdict.startswith("FAIL") and f": {cause} in frame 0" in verdict


@pytest.mark.parametrize(("level", "word"), [(0, "low"), (1, "high")])
def test_a_line_that_never_moves_says_so(level, word):
    verdict = Screen(Signal(24 * MHZ, level, [], 48_000_000)).verdict
    head, _, rest = verdict.text.partition(" s: ")
    assert head.startswith("No LED data in the first 1.") and rest.startswith(
        f"the line stays {word}."
    )
    assert is_near(verdict.hue, RED)


@pytest.mark.parametrize("boot", [[], [[20_000 * US, 5000 * US]]], ids=["low", "high"])
def test_a_line_that_starts_late_never_fails(boot):
    screen = Screen(sample(boot + send(A, B), lead=300_000 * US))
    assert screen.verdict.text.startswith("PASS")
    assert not any("FAIL" in text for text in screen.texts("Verdict"))


@pytest.mark.parametrize(
    ("signal", "options", "words"),
    [
        (sample(send(A, B, A)).inverted(), {}, 'check with "Polarity" set to inverted.'),
        (sample(send(A, B, A)), {"leds": 9}, 'or correct "Expected LEDs".'),
        (sample(send(A, B, A)), {"leds": 3}, 'check with "Expected LEDs" set to 7 '),
        (sample(send(A) + with_gap(A)), {"driver": "FastLED"}, "FASTLED_ALLOW_INTERRUPTS"),
    ],
)
def test_a_cure_names_options_as_the_dialog_labels_them(signal, options, words):
    assert words in Screen(signal, **options).verdict.text


def test_a_frame_names_options_as_the_dialog_labels_them():
    text = Screen(sample(send(A, B, A)).inverted()).texts("Frames")[0]
    assert '"Polarity" set to inverted' in text


def test_a_long_capture_drops_to_leds_and_says_so(monkeypatch):
    monkeypatch.setattr(window, "AUTO_BITS", 5000)
    signal = sample(send(*[A] * 200))
    screen = Screen(signal)
    notes = [each for each in screen.rows["Bits"] if each.name == "left-out"]
    assert notes[0].text.endswith('after the first 5,000 bits: set "Detail" to bits')
    assert notes[-1].end >= signal.edges[-1] and never_overlap(screen)
    assert 5000 <= screen.texts("Bits").count("0") + screen.texts("Bits").count("1") < 5200
    assert screen.rows["Channels"][-1].end <= notes[0].start and len(colours(screen)) == 7 * 200
    assert len(Screen(signal, detail="bits").rows["Bits"]) == 169 * 200


def test_a_fault_after_a_long_boot_log_reaches_the_verdict():
    chance = random.Random(0)
    log = [[chance.choice([1, 2, 3]) * 8680, chance.choice([1, 2, 4]) * 8680] for _ in range(3000)]
    for pulse in log[7::8]:
        pulse[1] = 90 * US
    frames = [pulses(A) for _ in range(30)]
    frames[20][75][1] = 35 * US
    screen = Screen(sample(log + joined(frames), 12e6), detail="frames")
    assert "interrupt" in screen.verdict.text


def test_the_last_piece_of_an_update_is_labelled_with_its_own_length():
    frames = [pulses(A) for _ in range(5)]
    frames[3][129][1] = 200 * US
    labels = Screen(sample(joined(frames)), detail="frames").texts("Frames")
    assert "38 bits" in labels[4] and "130 bits" not in labels[4]
