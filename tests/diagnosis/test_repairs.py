"""The diagnosis by itself: the decoder's events in, and what is wrong, where and how often out."""

import random
from itertools import pairwise

import pytest

from bench import MHZ, US, events, pulses, random_bytes, sample
from effects import on_the_wire, rainbow
from sk6812 import Diagnosis, Options, Timebase
from sk6812.diagnosis import repairs
from sk6812.diagnosis.search import search
from sk6812.diagnosis.update import symptoms_of, update_of
from sk6812.verdict import visible_stories

MS = 1000 * US
FADE = [on_the_wire(strip, "GRB") for strip in rainbow(random.Random(3), 20, 6)]
PICTURE = random_bytes(60, 7)


def updates(frames=(PICTURE,) * 6, timing=(300, 700, 1250)):
    return [pulses(data, timing, 10 * MS) for data in frames]


def diagnosis_of(sent, mhz=50, lead=2 * MS, **options):
    """With the evidence on each frame."""
    train = [pulse for update in sent for pulse in update]
    diagnosis = Diagnosis(Timebase(mhz * MHZ), Options(**options))
    evidence = map(diagnosis.add, events(sample(train, mhz * MHZ, lead), **options))
    return diagnosis, list(filter(None, evidence))


def stories(sent, **options):
    return visible_stories(diagnosis_of(sent, **options)[0].verdict().stories)


def told(sent, **options):
    return [(story.cause, story.where, story.observation) for story in stories(sent, **options)]


def without(update, first, stop):
    rest = update[-1][1]
    del update[first:stop]
    update[-1][1] = rest


@pytest.mark.parametrize(
    ("first", "stop", "cause", "where", "words"),
    [
        (0, 1, "lost-bits", "start", "1 bit is missing at the start"),
        (477, 480, "lost-bits", "end", "3 bits are missing at the end"),
        (250, 252, "lost-bits", "same-bit", "2 bits are missing near LED 10"),
        (
            301,
            480,
            "cut-off",
            "end",
            "The data stops after 301 of 480 bits, which is 12.5 of 20 LEDs,",
        ),
    ],
)
def test_lost_bits_are_placed_by_the_good_frames(first, stop, cause, where, words):
    sent = updates()
    for update in sent[1::2]:
        without(update, first, stop)
    assert told(sent, order="GRB") == [(cause, where, f"{words} in 3 of 6 frames.")]
    assert (stories(sent)[0].frames, stories(sent)[0].first_frame) == (3, 1)


def test_the_cure_for_a_lost_first_bit_is_not_that_for_a_lost_last_one():
    sent = updates()
    without(sent[2], 0, 1)
    [story] = stories(sent)
    assert "first pulse" in story.cure and "last" not in story.cure


def test_without_a_good_frame_the_place_is_open_and_the_cure_names_both_ends():
    sent = updates()
    for update in sent:
        without(update, 0, 1)
    [story] = stories(sent)
    assert (story.where, story.observation) == (None, "1 bit is missing in 6 of 6 frames.")
    assert "before and after the frame" in story.cure


def test_bits_that_are_lost_again_and_again_are_no_cut_off():
    sent = updates()
    del sent[3][39:-1:40]
    observation = "11 bits are missing every 40 bits (5 bytes) in 1 of 6 frames."
    assert told(sent) == [("lost-bits", "periodic", observation)]


def test_three_bits_lost_in_one_place_are_not_one_bit_lost_three_times():
    sent = updates([b"\x12\x80\xf3" * 20] * 6)
    del sent[3][239:242]
    assert [story[:2] for story in told(sent)] == [("lost-bits", "anywhere")]


def test_held_0s_on_a_dark_strip_are_no_word_size():
    sent = updates([bytes(180)] * 6)
    for pulse in (pulse for update in sent for pulse in update[39:-1:40]):
        pulse[0] += 6 * US
    assert [story[:2] for story in told(sent, order="GRB")] == [("buffer-boundary", "periodic")]


def test_frames_that_all_stop_at_random_are_cut_off_without_any_flag():
    sent = updates()
    for update, bits in zip(sent, [301, 150, 222, 411, 333, 99], strict=True):
        without(update, bits, 480)
    assert [story[:2] for story in told(sent)] == [("cut-off", "end")]


@pytest.mark.parametrize("low", [30 * US, 200 * US])
@pytest.mark.parametrize(
    ("places", "where", "words"),
    [
        (range(24, 480, 24), "each-led", "at each LED"),
        (range(56, 480, 56), "periodic", "every 56 bits (7 bytes)"),
        (range(56, 480, 60), "periodic", "every 60 bits"),
        ([104], "same-bit", "after 104 bits (LED 4)"),
    ],
)
def test_stalls_at_fixed_places_are_one_fault(places, where, words, low):
    sent = updates()
    for update in sent:
        for place in places:
            update[place - 1][1] = low
    [(cause, found, observation)] = told(sent, leds=20, order="GRB")
    assert (cause, found) == ("buffer-boundary", where) and words in observation


def test_a_timer_is_periodic_but_not_in_step_with_the_frame():
    sent = updates()
    for number, update in enumerate(sent):
        for pulse in update[11 + 13 * number : -1 : 96]:
            pulse[1] = 30 * US
    assert [story[:2] for story in told(sent)] == [("interrupt", "anywhere")]


@pytest.mark.parametrize("low", [30 * US, 200 * US])
@pytest.mark.parametrize("bits_before", [30, 104])
def test_a_capture_that_begins_before_or_in_a_stall_adds_no_fault(bits_before, low):
    sent = updates()
    for update in sent:
        update[103][1] = low
    lead = 10 * US - sum(map(sum, sent[0][:bits_before]))
    assert [story[:2] for story in told(sent, lead=lead)] == [("buffer-boundary", "same-bit")]


def test_a_triggered_capture_of_split_updates_whose_last_piece_is_whole_leds():
    sent = updates([PICTURE[:32]] * 6)
    for update in sent:
        update[135][1] = 200 * US
    assert [story[:2] for story in told(sent, lead=-10)] == [("buffer-boundary", "same-bit")]


def test_a_lost_first_bit_is_no_dropout_though_a_stall_makes_up_its_time():
    sent = updates([PICTURE] * 6)
    first = sent[3].pop(0)
    sent[3][200][1] += sum(first)
    assert [story[:2] for story in told(sent)] == [("lost-bits", "start")]


def test_two_stalls_at_one_bit_are_not_said_to_be_at_different_places():
    sent = updates([bytes(60)] * 9)
    sent[1][100][1] = sent[6][100][1] = 35 * US
    observation = "The line pauses for 35 us after 101 bits (LED 4) in 2 of 9 frames."
    assert told(sent) == [("interrupt", "anywhere", observation)]


def test_the_worst_stall_is_quoted():
    sent = updates([bytes(60)] * 6)
    sent[1][100][1], sent[4][333][1] = 25 * US, 35 * US
    observation = "The line pauses for up to 35 us at different places in 2 of 6 frames."
    assert told(sent) == [("interrupt", "anywhere", observation)]


def test_two_faults_that_share_a_finding_get_two_diagnoses():
    sent = updates()
    for update in sent:
        update[103][1] = 40 * US
    sent[2][300][1] = 25 * US
    found = [(story.cause, story.frames) for story in stories(sent)]
    assert found == [("buffer-boundary", 6), ("interrupt", 1)]


def test_a_wrong_count_and_a_lost_bit_are_two_faults():
    sent = updates()
    without(sent[3], 0, 1)
    found = [story[:2] for story in told(sent, leds=30, order="GRB")]
    assert sorted(found) == [("lost-bits", "start"), ("wrong-count", "end")]


def test_a_harmless_low_takes_no_blame_for_the_word_size():
    sent = updates([b"\x10\x80\x30\x05" * 7] * 4, (400, 800, 1250))
    for pulse in (pulse for update in sent for pulse in update[7:-1:8]):
        pulse[1] += 900
    assert [story[0] for story in told(sent, chip="ws2812b")] == ["word-size"]


def test_an_led_whose_last_byte_is_silent():
    sent = updates([PICTURE[:30] + b"\0"] * 4, (300, 600, 1200))
    for pulse in (pulse for update in sent for pulse in update[23::24]):
        pulse[1] += 8 * 1200
    assert [story[:2] for story in told(sent, chip="sk6812rgbw", leds=10)] == [
        ("word-size", "each-led")
    ]


@pytest.mark.parametrize(
    "frames",
    [
        [PICTURE[: 3 * leds] for leds in range(1, 9)],
        [bytes(120), *[PICTURE] * 5],
        [*[PICTURE] * 3, PICTURE[:27], *[PICTURE] * 2],
    ],
    ids=["growing", "clearing frame", "one partial update"],
)
def test_frames_of_other_lengths_have_an_observation_and_no_cause(frames):
    [story] = stories(updates(frames), order="GRB")
    assert story.cause is None and story.observation.startswith("The frame has")


def test_a_guessed_word_size_is_not_the_drivers_fault():
    sent = updates([b"\x10\x80\x30\x05" * 7] * 3 + [b"\x10\x80\x30" * 7] * 4)
    assert "word-size" not in [story[0] for story in told(sent)]


@pytest.mark.parametrize("mhz", [16, 24, 100])
def test_a_spike_is_noise_whether_it_is_filtered_or_read_as_a_bit(mhz):
    sent = updates([bytes(60)] * 6)
    sent[2][200:201] = [300, 400], [85, 465]
    assert [story[:2] for story in told(sent, mhz=mhz)] == [("noise", "anywhere")]


@pytest.mark.parametrize(("place", "where"), [(0, "start"), (-1, "end")])
def test_a_long_high_at_one_end_of_every_frame_is_the_idle_level(place, where):
    sent = updates()
    for update in sent:
        update[place][0] += 7 * US
    assert [story[:2] for story in told(sent)] == [("idle-level", where)]


@pytest.mark.parametrize("factor", [2, 8])
def test_a_bit_bangers_clock_is_taken_from_its_highs(factor):
    sent = updates(FADE, (375, 875, 0))
    for pulse in (pulse for update in sent for pulse in update[:-1]):
        pulse[:] = factor * pulse[0], factor * 1200
    for update in sent:
        update[-1][0] *= factor
    [(cause, _, observation)] = told(sent)
    assert cause == "slow-clock" and f"takes {factor} times too long" in observation


def test_a_slow_clock_does_not_explain_a_short_1():
    sent = updates(FADE, (320, 640, 1500))
    assert [story[0] for story in told(sent, mhz=500, chip="ws2812b-2014")] == ["driver-timing"]


@pytest.mark.parametrize(
    ("chip", "timing"), [("ws2812b-v5", (400, 800, 1250)), ("sk6812mini", (375, 1000, 1620))]
)
def test_the_lows_of_a_common_driver_stay_harmless_beside_a_wrong_high(chip, timing):
    diagnosis, _ = diagnosis_of(updates(timing=timing), mhz=100, chip=chip)
    [highs, lows] = diagnosis.verdict().stories
    assert (highs.cause, lows.cause, lows.is_stock) == ("driver-timing", "driver-timing", True)


def several_faults():
    sent = updates(FADE, (520, 900, 1250))
    sent[1][77][1], sent[2][200][0] = 30 * US, 7 * US
    without(sent[2], 0, 2)
    without(sent[4], 301, 480)
    return sent


def test_the_order_of_the_repairs_plays_no_part(monkeypatch):
    expected = told(several_faults())
    assert {story[0] for story in expected} == {
        "driver-timing",
        "interrupt",
        "lost-bits",
        "cut-off",
    }
    for seed in range(5):
        shuffled = random.Random(seed).sample(repairs.REPAIRS, len(repairs.REPAIRS))
        monkeypatch.setattr(repairs, "REPAIRS", shuffled)
        assert told(several_faults()) == expected


def test_the_judge_finds_what_the_decoder_did_and_each_repair_removes_its_own_symptoms():
    evidence = diagnosis_of(several_faults())[1][2]
    update = update_of(evidence)
    symptoms, steps = symptoms_of(update, evidence.line), search(update, evidence)
    assert {code for code, _ in symptoms} == {finding.code for finding in evidence.frame.findings}
    assert len(steps) == 3 and set().union(*(step.removed for step in steps)) == symptoms
    assert all(not a.removed & b.removed for a, b in pairwise(steps))


def test_old_frames_are_summed_up_without_changing_the_count(monkeypatch):
    monkeypatch.setattr("sk6812.diagnosis.collector.MAX_KEPT_FINDINGS", 5)
    monkeypatch.setattr("sk6812.diagnosis.collector.MAX_PIECES", 20)
    sent = updates([PICTURE[:21]] * 200)
    for update in sent[::2]:
        without(update, 0, 1)
    diagnosis, evidence = diagnosis_of(sent, order="GRB")
    [story] = diagnosis.verdict().stories
    assert story.observation == "1 bit is missing at the start in 100 of 200 frames."
    assert diagnosis.explain(evidence[50]).findings[0].cause == "lost-bits"
    assert len(diagnosis._recent) + len(diagnosis._kept) == 25


def backwards(byte):
    return int(f"{byte:08b}"[::-1], 2)


@pytest.mark.parametrize("values", [range(0, 40, 1), range(200, 100, -3)])
def test_a_slow_fade_that_is_sent_backwards_is_a_doubt(values):
    [story] = stories(updates([bytes([0, backwards(value), 0]) * 7 for value in values]))
    assert (story.cause, story.severity) == ("bit-order", "note")


@pytest.mark.parametrize(
    "values",
    [
        range(40),
        range(0, 256, 16),
        [0, 128] * 20,
        [32 * (n * 5 % 8) for n in range(40)],
        random_bytes(400),
    ],
    ids=["slow", "quick", "blink", "eight levels", "random"],
)
def test_other_animations_are_not(values):
    assert told(updates([bytes([0, value, 0]) * 7 for value in values])) == []


def places(sent, **options):
    return [(story.first_frame, story.led, story.time) for story in stories(sent, **options)]


def time_of(sent, frame, bit):
    """When a bit rises, in seconds."""
    before = [pulse for update in sent[:frame] for pulse in update] + sent[frame][:bit]
    return (2 * MS + sum(map(sum, before))) / 1e9


def test_a_pause_and_a_held_high_are_two_diagnoses_each_at_its_pulse():
    sent = updates([bytes(60)] * 6)
    sent[1][100][0], sent[4][335][1] = 1500, 35 * US
    assert places(sent) == [
        (1, 4, pytest.approx(time_of(sent, 1, 100), abs=1e-7)),
        (4, 14, pytest.approx(time_of(sent, 4, 335) + 300e-9, abs=1e-7)),
    ]


def test_a_latch_is_placed_in_its_update_and_not_in_its_piece():
    sent = updates()
    sent[3][250][1] = 200 * US
    assert places(sent) == [(3, 10, pytest.approx(time_of(sent, 3, 250), abs=2e-6))]


@pytest.mark.parametrize(
    ("first", "stop"), [(0, 1), (107, 108), (250, 252), (477, 480), (301, 480)]
)
def test_missing_bits_are_placed_where_they_were_lost(first, stop):
    sent = updates()
    without(sent[2], first, stop)
    [(frame, led, time)] = places(sent)
    assert (frame, led) == (2, first // 24)
    assert time == pytest.approx(time_of(sent, 2, first - 1 if stop == 480 else first), abs=20e-6)


def test_a_doubt_about_a_bit_counts_only_the_frames_that_have_that_bit():
    sent = updates([b"\x80" + bytes(59)] + [bytes(60)] * 5, timing=(300, 520, 1250))
    [story] = stories(sent, mhz=100)
    assert (story.faults[0].code, story.frames, story.faults[0].frames) == ("part-timing", 1, 1)
