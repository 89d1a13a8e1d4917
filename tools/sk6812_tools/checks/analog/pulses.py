"""Cuts a trace into its highs and lows, and measures each of them."""

import numpy as np
from numpy.typing import NDArray

from sk6812 import TIMES_OF_BIT, Timebase
from sk6812.datasheet.chips import STUCK_HIGH_NS

from ...readers.analog import crossings
from ...readers.trace import Places, Trace, Volts
from ..bit_log import BitLog
from ..shape import InputVolts

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]

# A side is a sign, so that one formula serves highs and lows: `side * volts` grows as a high gets
# higher, and as a low gets lower.
HIGH_SIDE, LOW_SIDE = SIDES = 1, -1


class Pulses:
    """Pulse i lasts from `bounds[i]` to `bounds[i + 1]`, and every other array has an entry for it.

    Pulse 0 is the rest before the first bit. Then each bit has two: the datasheet's high and its
    low, which are the other way up on an inverted line.
    """

    def __init__(
        self, trace: Trace, timebase: Timebase, bits: BitLog, is_inverted: bool, limits: InputVolts
    ) -> None:
        self.trace = trace
        self._ns_per_tick, self.resolution_ns = timebase.ns(1), timebase.resolution_ns
        end = trace.ticks(np.array([len(trace.volts) - 1])).astype(np.int64)
        self.ticks = np.concatenate([[0], np.minimum(bits.edges, end), end])
        self.bounds = trace.places(self.ticks)
        self.widths_ns = np.diff(self.ticks) * self._ns_per_tick
        count = len(self.widths_ns)
        is_bit_high = np.arange(count) % 2 == 1
        self.sides = np.where(is_bit_high != is_inverted, HIGH_SIDE, LOW_SIDE)
        is_long = self.widths_ns >= STUCK_HIGH_NS
        # Whether the capture has the pulse's leading edge, and its trailing edge or a rest.
        self.is_whole = (self.ticks[:-1] > 0) & ((self.ticks[1:] < end) | is_long)
        values = np.concatenate([[0], np.repeat(bits.values, 2)])
        # The pulses of each kind, by the datasheet's name, such as t0h. Very long ones, such as
        # resets and stalls, are left out unless there are no others.
        self.by_time: dict[str, Indexes] = {}
        for part, is_part in enumerate((is_bit_high, ~is_bit_high)):
            is_timed = self.is_whole & is_part
            if (is_timed & ~is_long).any():
                is_timed &= ~is_long
            for value, times in enumerate(TIMES_OF_BIT):
                if len(found := np.flatnonzero(is_timed & (values == value))):
                    self.by_time[times[part]] = found
        self.peaks = np.zeros(count)
        # `past_ns` runs from a pulse's first crossing of the input's threshold to its last.
        # `returns` is the voltage to which it rings back between the two.
        self.past_ns, self.returns = np.zeros(count), np.zeros(count)
        self._measure(HIGH_SIDE, limits.high)
        self._measure(LOW_SIDE, limits.low)

    def ns(self, starts: Places, ends: Places) -> Floats:
        return (self.trace.ticks(ends) - self.trace.ticks(starts)) * self._ns_per_tick

    def samples(self, start: float, end: float) -> Volts:
        return self.trace.volts[int(np.ceil(start)) : int(end) + 1]

    def whole_on(self, side: int) -> Indexes:
        return np.flatnonzero(self.is_whole & (self.sides == side))

    def _measure(self, side: int, threshold: float) -> None:
        volts, own = self.trace.volts, np.flatnonzero(self.sides == side)
        starts, ends = self.bounds[own], self.bounds[own + 1]
        outwards, inwards = (np.maximum, np.minimum)[::side]
        self.peaks[own] = _reduced(outwards, volts, starts, ends)
        # Even entries go past the threshold, and odd ones come back.
        passes = crossings(volts, threshold, 0)
        if side == LOW_SIDE:
            passes = np.concatenate([[0.0], passes])
        passes = np.append(passes, [len(volts)] * 2)
        at_start, at_end = (np.searchsorted(passes, at, "right") for at in (starts, ends))
        first = passes[at_start - at_start % 2]
        last = passes[np.maximum(at_end - 1 + at_end % 2, 0)]
        # If a high's threshold is below the slicing level, it is crossed before the pulse starts
        # and after it ends. So the crossings may lie in the neighbouring pulses, but no further.
        first = np.maximum(first, self.bounds[np.maximum(own - 1, 0)])
        last = np.minimum(last, self.bounds[np.minimum(own + 2, len(self.bounds) - 1)])
        self.past_ns[own] = np.maximum(self.ns(first, last), 0)
        inside = _reduced(inwards, volts, np.clip(first, starts, ends), np.clip(last, starts, ends))
        self.returns[own] = np.where(at_end - at_start > 2, inside, threshold)


def evenly_chosen(indexes: Indexes, most: int) -> Indexes:
    return indexes[np.linspace(0, len(indexes) - 1, min(most, len(indexes))).astype(np.intp)]


def _reduced(function: np.ufunc, volts: Volts, starts: Places, ends: Places) -> Volts:
    """The function over the samples of each span. An empty span gives its first sample."""
    bounds = np.stack([np.ceil(starts), np.floor(ends) + 1], axis=1).astype(np.intp).ravel()
    return np.asarray(function.reduceat(volts, np.minimum(bounds, len(volts) - 1))[::2])
