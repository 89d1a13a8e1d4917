"""All that is measured on one analog line, and which of its pulses miss the chip's limits."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sk6812 import Options, Timebase

from ...readers.analog import crossings
from ...readers.base import Channel
from ...readers.trace import Trace, Volts
from ..bit_log import BitLog
from ..levels import LEAST_INPUT_VOLTS, SLACK_VOLTS, Input
from ..shape import PulseShape, Range, Shape
from .drift import Drift, Extreme, furthest_nearby
from .edges import EDGE_MARGIN, time_edges
from .pulses import HIGH_SIDE, LOW_SIDE, SIDES, Floats, Mask, Pulses
from .settling import find_level

# The sheets ask for 500 ohms in series. Into 100 pF of wire and input, an edge takes this long.
ORDINARY_EDGE_NS = 110
# A probe's ground lead can add this much overshoot to a quick edge. Only more is surely real.
PROBE_VOLTS = 1.0
# Ringing follows every edge. Peaks on less than this share of the pulses have another cause.
LEAST_RINGING_SHARE = 0.1
# Samples are averaged in blocks of this length, to reduce noise. A real pulse outlasts two blocks.
BLOCK_NS = 100

# Noise stays within this many standard deviations.
_NOISE_PEAK = 4
_SAMPLES_PER_EDGE = 2
_FAR_SHARE = 1 / 3
# Two overshoots are alike if they differ by less than this share.
_EVEN = 0.05
# For `loses_pulses`: a turn must move the line by this share of the swing, and there must be this
# share more turns than decoded pulses. Less than either may be interference.
_LEAST_TURN_SHARE = _LEAST_LOST_SHARE = 0.02


class Measurement:
    """`medians` are the low and the high level as the reader found them."""

    def __init__(
        self,
        trace: Trace,
        medians: tuple[float, float],
        timebase: Timebase,
        bits: BitLog,
        options: Options,
        din: Input,
    ) -> None:
        self.din, limits = din, din.limits
        self.timebase, self.bits, self.chip, self.limits = timebase, bits, options.chip, limits
        self.pulses = pulses = Pulses(trace, timebase, bits, options.is_inverted, limits)
        self.levels = {side: find_level(pulses, side, *medians) for side in SIDES}
        self.thresholds = {HIGH_SIDE: limits.high, LOW_SIDE: limits.low}
        volts = {side: level.volts for side, level in self.levels.items()}
        self._swing = volts[HIGH_SIDE] - volts[LOW_SIDE]
        # Ringing adds to the ripple on a level, so the quieter level shows the noise.
        self._noise = min(level.noise for level in self.levels.values())
        self._drift = Drift(pulses)
        local = self._drift.levels(self.levels)
        self._times = {time: time_edges(pulses, time, local) for time in pulses.by_time}
        self.edge_ns = dict.fromkeys(SIDES, 0.0)
        for time, found in self._times.items():
            side = self.side_of(time)
            self.edge_ns[side] = max(self.edge_ns[side], found.edge_ns)
        # How far each pulse goes beyond its level.
        own_volts = self._by_pulse({side: furthest_nearby(local[side], side) for side in SIDES})
        self._excess = pulses.sides * (pulses.peaks - own_volts)

    @classmethod
    def of(
        cls, channel: Channel, bits: BitLog, options: Options, din: Input
    ) -> "Measurement | None":
        """None for a logic line, and for one without a whole high and a whole low."""
        trace, low, high = channel.trace, channel.low_volts, channel.high_volts
        if not trace or low is None or high is None or not len(bits):
            return None
        line = cls(trace, (low, high), channel.timebase, bits, options, din)
        return line if set(map(line.side_of, line.pulses.by_time)) == set(SIDES) else None

    def side_of(self, time: str) -> int:
        return int(self.pulses.sides[self.pulses.by_time[time][0]])

    def sent_ns(self, time: str) -> float | None:
        """The driver's usual width, if the line has such pulses."""
        if time == "period":
            both = (("t0h", "t0l"), ("t1h", "t1l"))
            seen = [parts for parts in both if all(part in self._times for part in parts)]
            return sum(self._times[part].sent_ns for part in seen[0]) if seen else None
        return self._times[time].sent_ns if time in self._times else None

    @property
    def sent_error_ns(self) -> float:
        """How far `sent_ns` may be off: a sample, plus a share of the slowest edge's length."""
        return self.timebase.resolution_ns + EDGE_MARGIN * max(self.edge_ns.values())

    def needed_ns(self, time: str) -> float:
        """How long this kind of pulse, such as t1h, must stay past the input's threshold.

        A 1 needs the datasheet's minimum. If the capture has no 0s, it may need more: edges that
        take 200 ns from a 1 would take as much from a 0, which must still be long enough.

        A 0 must also keep half of the width that was sent. If the edges take more, a part whose
        threshold is a little higher than the sheet's loses it.

        Every other pulse only has to be noticed, so the shortest legal 0 is enough. That includes
        lows, since the high alone decides a bit. It also includes a 1 that the driver already sends
        too short, since quicker edges would not mend that.
        """
        shortest, least = self.chip.t0h_ns[0], self.chip.window_ns(time)[0]
        if time == "t1h" and self._times[time].sent_ns + self.sent_error_ns >= least:
            spare = self._times[time].sent_ns - self.chip.ideal_timing.t0h
            return least if "t0h" in self._times else max(least, round(shortest + spare, -1))
        if time == "t0h":
            return max(shortest, round(self._times[time].sent_ns / 2, -1))
        return min(shortest, least or shortest)

    @cached_property
    def overshoots(self) -> dict[int, bool]:
        """By side, whether the usual pulse goes beyond its level."""
        least = EDGE_MARGIN * self._swing + _NOISE_PEAK * self._noise
        excesses = {side: self._excess[self.pulses.whole_on(side)] for side in SIDES}
        return {side: bool(len(own) and np.median(own) > least) for side, own in excesses.items()}

    @cached_property
    def rings_far(self) -> bool:
        """Whether the line often swings far beyond its resting level, such as to -2 V from 0 V.

        Such a line may not settle within a bit, so the other level and the edge times mean little.
        The resting level is the one to compare with, since the pauses give it time to settle.
        """
        far = max(PROBE_VOLTS, _FAR_SHARE * min(self._swing, self.limits.most))
        return self._often_passes_rest(far) and not self._is_overdriven

    @cached_property
    def rings(self) -> bool:
        return bool(self.excess_volts.any() or self.return_volts.any())

    @cached_property
    def rings_evenly(self) -> bool:
        """Whether it swings as far past both levels, as it does if they were measured rightly."""
        over, under = (np.median(self._excess[self.pulses.whole_on(side)]) for side in SIDES)
        return bool(abs(over - under) < SLACK_VOLTS + _NOISE_PEAK * self._noise + _EVEN * over)

    @cached_property
    def peak_volts(self) -> Range:
        return _range(self.pulses.peaks)

    def extremes(self, side: int) -> list[Extreme]:
        """The ends of a level's drift. Empty with slow edges or ringing, which look like drift."""
        is_square = not (self.is_slow(side) or self.rings_far or self.overshoots[side])
        return self._drift.extremes(side) if is_square else []

    def is_level_sure(self, side: int) -> bool:
        if side == self.pulses.sides[0]:
            return self.levels[side].settles
        is_disturbed = self.rings_far or (self.has_slow_edges and self.loses_pulses)
        return self.levels[side].settles and not is_disturbed

    def is_slow(self, side: int) -> bool:
        """Whether the edges towards a level take longer than a series resistor explains."""
        is_long = self.edge_ns[side] > ORDINARY_EDGE_NS + self.timebase.resolution_ns
        is_long |= self.levels[side].is_on_its_way
        return is_long and not self.overshoots[side] and not self.rings_far

    @cached_property
    def has_slow_edges(self) -> bool:
        return any(map(self.is_slow, SIDES))

    def misses_threshold(self, side: int) -> bool:
        """Whether the level itself is not past the threshold."""
        return side * (self.levels[side].volts - self.thresholds[side]) < -SLACK_VOLTS

    @property
    def is_above_input(self) -> bool:
        """Whether the highs stay above what the input withstands."""
        high = self.levels[HIGH_SIDE]
        return high.settles and high.volts > self.limits.most + SLACK_VOLTS

    @cached_property
    def missing_ns(self) -> Floats:
        """For each pulse, by how much slow edges surely cut it short of its `needed_ns`."""
        missing = np.zeros(len(self.pulses.sides))
        for time, own in self.pulses.by_time.items() if self.has_slow_edges else ():
            side = self.side_of(time)
            # If the level itself stays short of the threshold, the edges are not to blame.
            if not (self.is_level_sure(side) and self.misses_threshold(side)):
                missing[own] = self.needed_ns(time) - self.pulses.past_ns[own]
        return np.where(missing > self.timebase.resolution_ns, missing, 0)

    @cached_property
    def misses_pulses(self) -> bool:
        """Whether slow edges keep some pulses from their threshold, so that no width is sure."""
        return bool(self.missing_ns[self.pulses.past_ns == 0].any())

    @cached_property
    def excess_volts(self) -> Floats:
        """For each pulse, how far it surely goes beyond what the input withstands."""
        pulses, bounds = self.pulses, {HIGH_SIDE: self.limits.most, LOW_SIDE: LEAST_INPUT_VOLTS}
        if self._is_overdriven:
            return np.zeros(len(pulses.sides))
        excess = pulses.sides * (pulses.peaks - self._by_pulse(bounds))
        # A pulse that only lies at a wrong level does not overshoot.
        least = max(EDGE_MARGIN * self._swing, _NOISE_PEAK * self._noise)
        is_sure = (excess > PROBE_VOLTS) & (self._excess > least)
        return np.where(pulses.is_whole & is_sure, excess, 0)

    @cached_property
    def return_volts(self) -> Floats:
        """For each pulse, how far it rings back across its threshold.

        Only a line that overshoots can ring. On a slow edge, a second crossing is noise.
        """
        pulses = self.pulses
        if self.has_slow_edges and self.loses_pulses:
            # Slow edges have merged pulses here, so a return across the threshold is the next bit.
            return np.zeros(len(pulses.sides))
        depth = pulses.sides * (self._by_pulse(self.thresholds) - pulses.returns)
        can_ring = {s: self.overshoots[s] and not self.misses_threshold(s) for s in SIDES}
        is_sure = depth > SLACK_VOLTS + _NOISE_PEAK * self._noise
        return np.where(pulses.is_whole & self._by_pulse(can_ring) & is_sure, depth, 0)

    @property
    def is_bad(self) -> Mask:
        """For each pulse, whether its shape or its level misses a limit."""
        misses = {s: self.is_level_sure(s) and self.misses_threshold(s) for s in SIDES}
        misses[HIGH_SIDE] |= self.is_above_input
        amounts = self.missing_ns + self.excess_volts + self.return_volts
        return np.asarray((amounts > 0) | self._by_pulse(misses))

    @cached_property
    def loses_pulses(self) -> bool:
        """Whether some pulses are too small to be decoded, as when a slow edge cuts a 0 short.

        The line then changes direction more often than it crosses the slicing level.
        """
        blocks, size = block_means(self.pulses.trace.volts, BLOCK_NS / self.timebase.resolution_ns)
        noise = _NOISE_PEAK * self._noise * (2 / size) ** 0.5
        turns = crossings(blocks[2:] - blocks[:-2], 0, max(noise, _LEAST_TURN_SHARE * self._swing))
        # The capture may cut a pulse at each end, and neither is decoded.
        return len(turns) > (1 + _LEAST_LOST_SHARE) * len(self.pulses.sides) + 2

    @cached_property
    def gains_pulses(self) -> bool:
        """Whether ringing was decoded as bits, whose peaks are far short of the real ones'."""
        peaks = (side * self.pulses.peaks[self.pulses.whole_on(side)] for side in SIDES)
        return any(np.ptp(own) > (1 - _FAR_SHARE) * self._swing for own in peaks)

    @property
    def shape(self) -> Shape:
        pulses, high, low = self.pulses, self.levels[HIGH_SIDE], self.levels[LOW_SIDE]
        over, under = (max(0.0, float(self._excess[pulses.whole_on(s)].max())) for s in SIDES)
        quickest_ns = min(self.edge_ns.values())
        return Shape(
            low_volts=low.reached,
            high_volts=high.reached,
            low_settles=self.is_level_sure(LOW_SIDE),
            high_settles=self.is_level_sure(HIGH_SIDE),
            rise_ns=self.edge_ns[HIGH_SIDE],
            fall_ns=self.edge_ns[LOW_SIDE],
            overshoot_volts=over,
            undershoot_volts=under,
            noise_volts=self._noise,
            resolves_edges=quickest_ns >= _SAMPLES_PER_EDGE * self.timebase.resolution_ns,
            pulses={
                time: PulseShape(
                    _range(pulses.peaks[own]),
                    _range(pulses.past_ns[own]),
                    self.needed_ns(time),
                    self._times[time].sent_ns,
                )
                for time, own in pulses.by_time.items()
            },
        )

    @property
    def _is_overdriven(self) -> bool:
        """Whether the swing is over twice what the input withstands, without ringing to match.

        A reflection at most doubles a level, so the probe's scale or the driver must be the cause.
        """
        is_too_high = self.levels[HIGH_SIDE].settles and self._swing > 2 * self.limits.most
        return is_too_high and not self._often_passes_rest(_FAR_SHARE * self._swing)

    def _often_passes_rest(self, by_volts: float) -> bool:
        excess = self._excess[self.pulses.whole_on(int(self.pulses.sides[0]))]
        return bool(np.mean(excess > by_volts + _NOISE_PEAK * self._noise) >= LEAST_RINGING_SHARE)

    def _by_pulse(self, by_side: Mapping[int, float | Floats]) -> NDArray[Any]:
        return np.where(self.pulses.sides == HIGH_SIDE, by_side[HIGH_SIDE], by_side[LOW_SIDE])


def block_means(volts: Volts, samples: float) -> tuple[Volts, int]:
    """The mean of each block of about this many samples, and the number that was used."""
    size = max(1, min(len(volts) // 4, int(samples)))
    return volts[: len(volts) // size * size].reshape(-1, size).mean(axis=1), size


def _range(values: Floats) -> Range:
    return Range(float(values.min()), float(values.mean()), float(values.max()))
