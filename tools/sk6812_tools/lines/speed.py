"""Finds a test bench whose clock is sped up, so that its frames can still be read."""

import math
from collections.abc import Iterator

import numpy as np

from sk6812 import ERROR, Finding, Timebase, format_ns
from sk6812.bits import clock_factor
from sk6812.datasheet.codes import Cause, Code

from ..errors import DamagedError
from ..readers import Batch, Capture, Channel
from ..readers.base import NO_EDGES, Ticks

# Enough pulses to tell LED data by, even where most of a frame is dark.
SAMPLE_EDGES = 4096
# A lane that has not started when the others have had this many edges takes their speed.
_MAX_HELD_EDGES = 2_000_000
# The core reads a bench that is slower than this by itself.
_LEAST_SPEED_UP = 3.5
# What people divide their clocks by, and how far drivers' periods are from the usual one.
_USUAL_FACTORS = [base * 10**power for power in range(7) for base in (1, 2, 2.5, 4, 5, 8)]
_PERIOD_SPREAD = 1.12


def speed_up(edges: Ticks, timebase: Timebase) -> float | None:
    """The `--time-scale` that a simulation needs, if it is far too fast."""
    widths = np.diff(edges).tolist()
    factor = clock_factor(widths[::2], widths[1::2], timebase) if timebase.exact else None
    if not factor or 1 / factor < _LEAST_SPEED_UP:
        return None
    nearest = min(_USUAL_FACTORS, key=lambda usual: abs(math.log(usual * factor)))
    is_near = 1 / _PERIOD_SPREAD < nearest * factor < _PERIOD_SPREAD
    return nearest if is_near else float(f"{1 / factor:.2g}")


def slow_down(channel: Channel, edges: Ticks) -> None:
    """Gives a channel that is far too fast the time base at which it is LED data."""
    factor = None if channel.is_scaled else speed_up(edges, channel.timebase)
    if factor:
        channel.scale_time(factor)
        channel.speed_up = factor


def peek_at_first_edges(
    capture: Capture, channels: list[Channel]
) -> tuple[dict[Channel, Ticks], Iterator[Batch]]:
    """Each line's first edges, and all batches from the start, so that the file is read once."""
    edges = dict.fromkeys(channels, NO_EDGES)
    batches, seen, held_edges, damage = capture.read(channels), [], 0, None
    try:
        for batch in batches:
            seen.append(batch)
            held_edges += len(batch.edges)
            if len(own := edges[batch.channel]) < SAMPLE_EDGES:
                edges[batch.channel] = np.concatenate([own, batch.edges])[:SAMPLE_EDGES]
            if min(map(len, edges.values())) == SAMPLE_EDGES or held_edges > _MAX_HELD_EDGES:
                break
    except DamagedError as error:
        damage = error

    def from_the_start() -> Iterator[Batch]:
        while seen:
            yield seen.pop(0)
        if damage:
            raise damage
        yield from batches

    return edges, from_the_start()


def fast_clock_finding(factor: float, period_ns: float | None) -> Finding:
    """`period_ns` is that of the slowed signal."""
    period = f"a bit lasts {format_ns(period_ns / factor)}, so " if period_ns else ""
    message = (
        f"{period}every high is far too short for an LED; all else is judged as if slowed down"
    )
    cure = (
        f"The simulation runs about {factor:g} times too fast. If its bench speeds the clock up, "
        f"check with --time-scale {factor:g}; if not, give the design its true clock frequency."
    )
    finding = Finding(Code.T1H_SHORT, ERROR, message, None, None, 0.0, 0, 0)
    return finding.with_cause(Cause.FAST_CLOCK, cure)
