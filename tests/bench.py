"""A signal generator for the tests. It shares no code with the product."""

import math
import random
from dataclasses import dataclass

from sk6812 import Finding, Frame, Options, StripDecoder, Timebase

US = 1000
MHZ = 1e6

# T0H, T1H and period in ns, as the drivers' own sources give them.
DRIVERS = {
    "esp-idf": (300, 600, 1200),
    "adafruit": (312.5, 812.5, 1250),
    "fastled": (250, 875, 1250),
    "pico": (375, 750, 1250),
    "rpi": (416.7, 833.3, 1250),
    "zephyr": (250, 750, 2000),
}
NOMINAL = (300, 700, 1250)


def random_bytes(count, seed=0):
    return random.Random(seed).randbytes(count)


def pulses(data, timing=NOMINAL, reset=300 * US):
    """[high, low] in ns for each bit, most significant first. The last low is the reset."""
    t0h, t1h, period = timing
    highs = [t1h if digit == "1" else t0h for byte in data for digit in f"{byte:08b}"]
    frame = [[high, period - high] for high in highs]
    frame[-1][1] = reset
    return frame


def send(*frames, timing=NOMINAL, reset=300 * US):
    return [pulse for data in frames for pulse in pulses(data, timing, reset)]


@dataclass
class Signal:
    rate: float
    first_level: int
    edges: list
    end: int

    def levels(self):
        bounds = [0, *self.edges, self.end]
        return b"".join(
            bytes([(self.first_level + n) % 2]) * (bounds[n + 1] - bounds[n])
            for n in range(len(bounds) - 1)
        )

    def changes(self):
        """(sample, level) from sample 0."""
        return [(s, (self.first_level + n) % 2) for n, s in enumerate([0, *self.edges])]

    def inverted(self):
        return Signal(self.rate, 1 - self.first_level, self.edges, self.end)


def sample(train, rate=24 * MHZ, lead=100 * US + 13):
    """What an analyzer records. With a negative lead, it starts inside the train."""
    time, edges = lead, []
    for width in (width for pulse in train for width in pulse):
        tick = math.ceil(time * rate / 1e9)
        if edges and edges[-1] == tick:
            edges.pop()
        else:
            edges.append(tick)
        time += width
    end = math.ceil(time * rate / 1e9)
    before = sum(edge <= 0 for edge in edges)
    return Signal(rate, before % 2, [edge for edge in edges[before:] if edge < end], end)


def events(signal, **options):
    decoder = StripDecoder(Timebase(signal.rate), Options(**options), signal.first_level)
    return decoder.feed(signal.edges) + decoder.finish(signal.end)


def frames(signal, **options):
    return [event for event in events(signal, **options) if isinstance(event, Frame)]


def data(signal, **options):
    return [frame.data for frame in frames(signal, **options)]


def findings(signal, **options):
    found = []
    for event in events(signal, **options):
        found += [event] if isinstance(event, Finding) else getattr(event, "findings", [])
    return found


def codes(signal, **options):
    return {finding.code for finding in findings(signal, **options)}


def grb_colours(wire):
    return [f"#{r:02x}{g:02x}{b:02x}" for g, r, b in zip(*[iter(wire)] * 3, strict=True)]
