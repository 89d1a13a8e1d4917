"""Times the edges from 10% to 90%. Where an edge starts is where the driver switched."""

from dataclasses import dataclass

import numpy as np

from ...readers.trace import Volts
from .pulses import Floats, Pulses, evenly_chosen

# An edge is timed without this share of the swing at each end.
EDGE_MARGIN = 0.1

_MAX_PULSES = 100


@dataclass(frozen=True)
class EdgeTimes:
    """Medians for one kind of pulse: its leading edge, and the width that the driver sent."""

    edge_ns: float
    sent_ns: float


def time_edges(pulses: Pulses, time: str, levels: dict[int, Floats]) -> EdgeTimes:
    """`levels` has the settled level of each side, at each pulse."""

    def levels_at(index: int) -> dict[int, float]:
        return {side: volts[min(index, len(volts) - 1)] for side, volts in levels.items()}

    chosen = evenly_chosen(pulses.by_time[time], _MAX_PULSES)
    starts, next_starts = (
        np.array([_start(pulses, index, levels_at(index)) for index in indexes])
        for indexes in (chosen, chosen + 1)
    )
    ends = np.array([_end(pulses, index, levels_at(index)) for index in chosen])
    edges, widths = pulses.ns(starts, np.minimum(ends, next_starts)), pulses.ns(starts, next_starts)
    return EdgeTimes(max(0, float(np.median(edges))), float(np.median(widths)))


def _start(pulses: Pulses, index: int, levels: dict[int, float]) -> float:
    """Where this pulse's leading edge starts, in samples.

    On a slow line the pulse before may not have reached its level, so the edge is then measured
    from that pulse's peak.
    """
    if index == len(pulses.sides):
        return float(pulses.bounds[-1])
    side = int(pulses.sides[index])
    origin = max(side * levels[-side], side * pulses.peaks[index - 1])
    target = min(side * levels[side], side * pulses.peaks[index])
    first, last = int(pulses.bounds[index - 1]), int(pulses.bounds[index]) + 1
    backwards = -side * pulses.trace.volts[first : last + 1][::-1]
    margin = EDGE_MARGIN * (target - origin)
    start = first + len(backwards) - 1 - _reach(backwards, -origin - margin)
    if side * pulses.peaks[index] < target + margin:
        return start
    # This pulse overshoots, so ringing from the last edge may have been taken for its start. Such
    # edges are quick: allow the first half twice as long as the second half, plus a sample.
    middle = float(pulses.bounds[index])
    return max(start, middle - 2 * (_end(pulses, index, levels) - middle) - 1)


def _end(pulses: Pulses, index: int, levels: dict[int, float]) -> float:
    """Where the line comes near to its level, or else the end of the pulse."""
    side = int(pulses.sides[index])
    near = levels[side] - EDGE_MARGIN * (levels[side] - levels[-side])
    first, last = int(pulses.bounds[index]), int(pulses.bounds[index + 1])
    return first + _reach(side * pulses.trace.volts[first : last + 1], side * near)


def _reach(volts: Volts, level: float) -> float:
    """The place at which the samples first reach a level, or the last one if they never do."""
    after = int(np.argmax(volts >= level))
    if volts[after] < level:
        return len(volts) - 1
    if not after:
        return 0
    return after - float((volts[after] - level) / (volts[after] - volts[after - 1]))
