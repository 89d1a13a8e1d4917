"""Turns colours into pulses, and pulses into edges."""

import colorsys
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sk6812 import Layout


@dataclass(frozen=True)
class Timing:
    t0h_ns: float
    t1h_ns: float
    period_ns: float
    reset_ns: float


# A high and the low after it, in nanoseconds.
Pulse = tuple[float, float]


def pattern_frames(
    pattern: str, frames: int, leds: int, layout: Layout, seed: int
) -> list[list[str]]:
    chance, size, step = random.Random(seed), layout.digits // 2, layout.value_bytes

    def colour(frame: int, led: int) -> bytes:
        if pattern == "random":
            return chance.randbytes(size)
        if pattern in ("black", "white"):
            return bytes([255 if pattern == "white" else 0] * size)
        hue = led / leds + frame / max(frames, 12)
        behind = (frame - led) % leds
        value = 1.0 if pattern == "rainbow" else 0.5**behind
        full = 256**step - 1
        rgb = [round(full * part) for part in colorsys.hsv_to_rgb(hue % 1, 1, value)]
        white = (full + 1) // 2 >> min(behind, 8 * step)
        return b"".join(part.to_bytes(step, "big") for part in (*rgb, white, white // 2))[:size]

    return [["#" + colour(frame, led).hex() for led in range(leds)] for frame in range(frames)]


def to_wire(colours: Sequence[str], layout: Layout) -> bytes:
    return layout.to_wire(bytes.fromhex("".join(colour[1:] for colour in colours)))


def to_pulses(data: bytes, timing: Timing) -> list[Pulse]:
    """A frame, with the reset as its last low."""
    shapes = [(high, timing.period_ns - high) for high in (timing.t0h_ns, timing.t1h_ns)]
    pulses = [shapes[byte >> bit & 1] for byte in data for bit in range(7, -1, -1)]
    pulses[-1] = pulses[-1][0], timing.reset_ns
    return pulses


def to_edges(pulses: Iterable[Pulse], lead_ns: float, ticks_per_s: float) -> tuple[list[int], int]:
    """The edges as an analyzer would sample them, and the tick at which the last low ends."""
    edges: list[int] = []
    tick = 0
    for time_ns in _times(pulses, lead_ns):
        tick = math.ceil(time_ns * ticks_per_s / 1e9 - 1e-6)
        if edges and edges[-1] == tick:
            edges.pop()
        else:
            edges.append(tick)
    return [edge for edge in edges if edge < tick], tick


def _times(pulses: Iterable[Pulse], time_ns: float) -> Iterator[float]:
    yield time_ns
    for pulse in pulses:
        for width_ns in pulse:
            time_ns += width_ns
            yield time_ns
