"""Prints the share of frames that are read right, by sample rate. See docs/performance.md."""

import math
import random
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from sk6812 import Frame, Options, StripDecoder, Timebase

# T0H, T1H and the period in ns, as common drivers send them.
DRIVERS = [(300, 600, 1200), (312, 812, 1250), (250, 875, 1250), (375, 750, 1250), (417, 833, 1250)]
RATES_MHZ = (4, 5, 6, 8, 10, 12, 16, 24)
CAPTURES, FRAMES, LEDS = 1000, 3, 16


def content(chance: random.Random) -> list[bytes]:
    """Noise, one colour, a dim sparkle, black or white."""
    values = chance.choice([range(256), [0, 0, 0, 1, 2, 9], [0], [255]])
    repeats = chance.choice([1, LEDS])
    return [bytes(chance.choices(values, k=3 * LEDS // repeats)) * repeats for _ in range(FRAMES)]


def outcomes(rate: float, chance: random.Random) -> Iterator[str]:
    sent, (*highs, period) = content(chance), chance.choice(DRIVERS)
    jitter_ns, skew_ns = chance.uniform(0, 8), chance.uniform(-30, 0)
    samples_a_ns = rate * 1e-9 * chance.uniform(0.9999, 1.0001)
    time, edges, starts = 0.0, list[int](), list[float]()
    for data in sent:
        starts.append((time + 1e5) * samples_a_ns)
        time += chance.uniform(3e5, 4e5)
        for digit in f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}":
            for edge in (time, time + highs[int(digit)] + skew_ns):
                tick = math.ceil(chance.gauss(edge, jitter_ns) * samples_a_ns)
                edges[-1:] = [] if edges[-1:] == [tick] else [*edges[-1:], tick]
            time += period
    decoder = StripDecoder(Timebase(rate), Options(order="GRB"))
    events = decoder.feed(edges) + decoder.finish(round((time + 3e5) * samples_a_ns))
    frames = [event for event in events if isinstance(event, Frame)]
    for data, (start, end) in zip(sent, pairwise([*starts, math.inf]), strict=True):
        # Lost pulses can split a frame, or leave none.
        pieces = [frame for frame in frames if start <= frame.start_tick < end]
        if any(finding.severity == "error" for piece in pieces for finding in piece.findings):
            yield "flagged"
        else:
            yield "right" if [piece.data for piece in pieces] == [data] else "silent"


if __name__ == "__main__":
    for mhz in RATES_MHZ:
        chance = random.Random(mhz)
        counts = Counter(each for _ in range(CAPTURES) for each in outcomes(mhz * 1e6, chance))
        right = counts["right"] / counts.total()
        print(f"{mhz:2} MHz: {right:6.1%} right, {counts['silent']} silently wrong")
