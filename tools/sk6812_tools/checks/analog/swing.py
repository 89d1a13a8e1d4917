"""Finds the traces that cannot be sliced at one level: too slow, or without a steady ground."""

import numpy as np

from sk6812.datasheet.codes import Code
from sk6812.diagnosis.kinds import Kind

from ...readers.trace import Trace
from ..levels import Input, Seen, seen
from .measurement import BLOCK_NS, Measurement, block_means

# A line that stays this near to ground, or this still at the high of a 3.3 V pin, is only idle.
_IDLE_VOLTS, _LEAST_IDLE_HIGH_VOLTS = 0.5, 3.1
# A square wave covers this share of its swing within two blocks, at whatever level it is.
_SQUARE_SHARE = 0.7
# A stretch of this many blocks holds several bits. If it spans less than this, the line rests.
_STRETCH_BLOCKS, _REST_VOLTS = 200, 0.3
# No load moves a shared ground this far.
_FLOATING_VOLTS = 1.2
_SLOWEST_EDGE_NS, _LEAST_HUM_SAMPLES = 50_000, 50


def judge_swing(trace: Trace, resolution_ns: float, din: Input, is_readable: bool) -> Seen | None:
    """Real inputs switch between their thresholds, so readable bits that cross the middle stand."""
    blocks, limits = block_means(trace.volts, BLOCK_NS / resolution_ns)[0], din.limits
    if len(blocks) < 3:
        return None
    bottom, top = float(blocks.min()), float(blocks.max())
    is_still = top - bottom < _IDLE_VOLTS
    if top < _IDLE_VOLTS or (is_still and bottom > _LEAST_IDLE_HIGH_VOLTS):
        return None
    if not is_still and np.abs(blocks[2:] - blocks[:-2]).max() > _SQUARE_SHARE * (top - bottom):
        return None
    low, high = [(limits.low + limits.high) / 2] * 2 if is_readable else limits[:2]
    missed = [f"rises to {limits.high:g} V"] if top < high else []
    missed += [f"falls to {limits.low:g} V"] if bottom > low else []
    if not missed:
        return None
    fact = (
        f"the line stays between {round(bottom, 1) + 0:.1f} and {top:.1f} V, and never "
        f"{' or '.join(missed)}, as {din.chip.name} needs"
    )
    found = seen(Code.NO_SWING, Kind.NO_SWING, fact, "no bit arrives")
    found.finding.worst_span = 0, int(trace.ticks(np.array([len(trace.volts) - 1]))[0])
    return found


def judge_undriven(trace: Trace, has_pulses: bool, line: Measurement | None) -> Seen | None:
    """A pin that nothing drives picks up hum and noise. No driver's edge is as slow as hum's."""
    bottom, top = float(trace.volts.min()), float(trace.volts.max())
    is_hum = line is not None and _is_hum(line)
    if top - bottom < _FLOATING_VOLTS or (has_pulses and not is_hum):
        return None
    fact = f"no LED data, the line wanders between {round(bottom, 1) + 0:.1f} and {top:.1f} V"
    return seen(Code.NO_DATA, Kind.UNDRIVEN, fact, "the pin seems to float")


def _is_hum(line: Measurement) -> bool:
    """A square wave at a wrong time scale has slow edges too, but they take only a few samples."""
    sample_ns = line.timebase.ns(float(np.ptp(line.pulses.trace.ticks(np.arange(2)))))
    return min(line.edge_ns.values()) > max(_SLOWEST_EDGE_NS, _LEAST_HUM_SAMPLES * sample_ns)


def judge_ground(trace: Trace, resolution_ns: float, din: Input) -> Seen | None:
    """Rests and the lows of square pulses show the ground itself, which slow edges do not."""
    blocks = block_means(trace.volts, BLOCK_NS / resolution_ns)[0]
    stretches = blocks[: len(blocks) - len(blocks) % _STRETCH_BLOCKS].reshape(-1, _STRETCH_BLOCKS)
    spreads, bottoms = np.ptp(stretches, axis=1), stretches.min(axis=1)
    steps = np.abs(stretches[:, 2:] - stretches[:, :-2]).max(axis=1)
    has_bits = (spreads > _FLOATING_VOLTS) & (steps > _SQUARE_SHARE * spreads)
    # A rest far above the lows of all bits is a line that idles high.
    is_low = bottoms < bottoms[has_bits].max(initial=-np.inf) + _FLOATING_VOLTS
    ground = bottoms[has_bits | (is_low & (spreads < _REST_VOLTS))]
    if not len(ground) or np.ptp(ground) < _FLOATING_VOLTS:
        return None
    return next(din.judge_low(float(ground.max()), float(ground.min())), None)
