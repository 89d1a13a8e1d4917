"""Spoil a driver that has ordinary quirks, undo what the diagnosis describes, and it must pass.

The undoing knows only what a user does: the cause, the place, and the figures in the words.
"""

import random
import re

import pytest

from bench import US
from causes import FAULTS, check, draw, scale

ROUNDS = 4
_UNITS = {"ns": 1, "us": US, "ms": 1000 * US}


def add_quirk(strip):
    """What healthy drivers add to their lows: overhead after a byte or an LED, or jitter."""
    every, extra = strip.chance.choice([(1, 0), (8, 500), (strip.word, 2500), (1, None)])
    for update in strip.updates:
        for pulse in update[every - 1 :: every]:
            pulse[1] += strip.chance.uniform(0, 120) if extra is None else extra


def number(pattern, story):
    return float(re.search(pattern, f"{story.observation} {story.cure}")[1])


def duration(words, text):
    value, unit = re.search(words + r" ([\d.]+) (.s)", text).groups()
    return float(value) * _UNITS[unit]


def every_pulse(strip):
    return [pulse for update in strip.updates for pulse in update]


def spoilt(strip, story):
    """The updates of an odd length. There must be as many as the observation says."""
    odd = [update for update in strip.updates if len(update) != strip.leds * strip.word]
    assert len(odd) == story.frames
    return odd


def set_the_clock(strip, story):
    scale(strip, number(r"clock (?:is|may be) (\d+)%", story) / 100)


def set_the_zeros(strip, story):
    now, wanted = (duration("a 0 high for", text) for text in (story.observation, story.cure))
    for pulse in every_pulse(strip):
        if abs(pulse[0] - now) < 50:
            pulse[:] = wanted, sum(pulse) - wanted


def remove_the_stalls(strip, story):
    side = int("pauses" in story.observation)
    # A pause that latches is measured from the end of the last bit.
    longest = 1.01 * duration("for(?: up to)?", story.observation) + (50, 1250)[side]
    step = re.search(r"every (\d+) bits", story.observation)
    bit = re.search(r"after (\d+) bit", story.observation)
    for update in strip.updates:
        for bits, pulse in enumerate(update[:-1], 1):
            is_there = bits % int(step[1]) == 0 if step else not bit or bits == int(bit[1])
            if is_there and (1100, 8 * US)[side] < pulse[side] <= longest:
                pulse[side] = (strip.timing[0], 900)[side]


def wait_after_each_update(strip, story):
    assert number(r"of (\d+) LEDs", story) == strip.leds
    for update in strip.updates:
        update[-1][1] = max(update[-1][1], duration("low for", story.cure))


def change_the_length(strip, story):
    bits = int(number(r"(\d+) bit", story)) * (1 if "missing" in story.observation else -1)
    for update in spoilt(strip, story):
        strip.resize(update, len(update) + bits)


def finish_the_transfer(strip, story):
    for update in spoilt(strip, story):
        assert len(update) >= number(r"(\d+) of \d+ bits", story)
        while len(update) < (due := int(number(r"of (\d+) bits", story))):
            strip.resize(update, due)


def drop_the_false_start(strip, story):
    for update in spoilt(strip, story):
        del update[: int(number(r"after (\d+) bit", story))]


def drop_what_lies_between(strip, story):
    assert story.where == "between-frames"
    strip.updates = [update for update in strip.updates if len(update) == strip.leds * strip.word]


def regroup_the_words(strip, story):
    sent, taken = int(number(r"sends (\d+) bits", story)), int(number(r"takes (\d+)", story))
    for update in strip.updates:
        strip.resize(update, len(update) // sent * taken)


def set_the_count(strip, story):
    for update in strip.updates:
        strip.resize(update, strip.word * int(number(r"count to (\d+)", story)))


def invert_the_output(strip, story):
    strip.is_inverted = False


def rest_low(strip, story):
    for update in strip.updates:
        update[-2:] = [[update[-2][0], update[-1][0]]]


UNDO = {
    "slow-clock": set_the_clock,
    "fast-clock": set_the_clock,
    "driver-timing": set_the_zeros,
    "interrupt": remove_the_stalls,
    "buffer-boundary": remove_the_stalls,
    "short-reset": wait_after_each_update,
    "no-reset": wait_after_each_update,
    "extra-bits": change_the_length,
    "lost-bits": change_the_length,
    "repeated-bits": change_the_length,
    "cut-off": finish_the_transfer,
    "restart": drop_the_false_start,
    "stray-pulses": drop_what_lies_between,
    "other-traffic": drop_what_lies_between,
    "word-size": regroup_the_words,
    "wrong-count": set_the_count,
    "inverted": invert_the_output,
    "idle-level": rest_low,
}
# The cure for a clock that changes is to keep it steady, which no figure describes.
CURABLE = [name for name, fault in FAULTS.items() if fault[1] and "falls" not in name]


@pytest.mark.parametrize("name", CURABLE)
def test_undoing_what_the_diagnosis_describes_makes_the_signal_pass(name):
    inject, cause, needs_varied_colours = FAULTS[name]
    for round_ in range(ROUNDS):
        strip = draw(random.Random(f"cure {name} {round_}"), needs_varied_colours)
        add_quirk(strip)
        inject(strip)
        strip.may_be_cut = False
        before = check(strip)
        assert not before and before.cause == cause, (round_, before)
        UNDO[cause](strip, before.diagnoses[0])
        after = check(strip)
        assert after, (round_, after)
