"""Healthy signals with real content get a plain PASS.

Run as a program, it scores many more of them than the test has time for.
"""

import random
from collections import Counter

import causes
from bench import MHZ, US, pulses, sample
from causes import MS
from effects import EFFECTS, on_the_wire
from sk6812_tools import check_edges

# With the slower loops of Zephyr and light_ws2812.
DRIVERS = [*causes.DRIVERS, (250, 750, 2000), (375, 1000, 1620), (375, 1000, 2630)]


def content(chance, leds, count):
    """An effect, or a still picture: black, white, one dot, or random colours."""
    dot = [(0, 0, 0)] * leds
    dot[chance.randrange(leds)] = chance.choice([(255, 0, 0), (0, 0, 1), (20, 20, 20)])
    picture = [tuple(chance.randbytes(3)) for _ in range(leds)]
    still = chance.choice([[(0, 0, 0)] * leds, [(255, 255, 255)] * leds, dot, picture])
    return [still] * count if chance.random() < 0.5 else chance.choice(EFFECTS)(chance, leds, count)


def rests(chance, count):
    """At a steady pace, in bursts, or on demand. The last may be a long silence."""
    usual = chance.choice([1, 10, 16, 33]) * MS
    pace = chance.choice([[1], [1, 1, 1, 25], [1, 2, 9, 40, 120]])
    return [usual * chance.choice(pace) for _ in range(count - 1)] + [chance.choice([1, 2000]) * MS]


def healthy(seed):
    chance = random.Random(seed)
    leds, count = chance.choice([1, 3, 8, 16, 30, 60]), chance.choice([2, 6, 14])
    timing, order = chance.choice(DRIVERS), chance.choice(["GRB", "GRBW"])
    brightness = chance.choice([1, 1, 0.3, 0.05])
    frames = [on_the_wire(colours, order, brightness) for colours in content(chance, leds, count)]
    spaced = zip(frames, rests(chance, len(frames)), strict=True)
    train = [pulse for data, rest in spaced for pulse in pulses(data, timing, rest)]
    signal = sample(train, chance.choice([16, 24, 50, 100]) * MHZ, chance.uniform(100, 900) * US)
    return check_edges(signal.edges, samplerate=signal.rate, end=signal.end)


def test_nearly_all_get_a_plain_pass_and_none_fails():
    labels = Counter(healthy(seed).headline.label for seed in range(300))
    assert labels["PASS"] >= 297 and not labels["FAIL"]


if __name__ == "__main__":
    results = ((seed, healthy(seed)) for seed in range(3000))
    others = [(seed, result) for seed, result in results if result.headline.label != "PASS"]
    print(*(f"{seed} {result!r:.150}" for seed, result in others), sep="\n")
    print(f"{len(others)} of 3000 get no plain PASS")
