"""Keeps the histogram that a sender is estimated from, and notices when another takes over.

The sender is estimated again whenever the count of some high has doubled. So a new width is learnt
at once, and a long, steady capture is hardly ever estimated again.

A block is unfamiliar if many of its pulses do not fit the sender, as when the firmware takes over
from a bootloader. It starts a new tracker if it has two shapes of its own, or a high and a period
of its own, or is one of the old shapes at another clock.
"""

import math
from collections import Counter

from ..datasheet import REGULAR
from ..pulses import CUT_HIGH, NO_LOW
from ..pulses.alphabet import MAX_LETTERS
from .constants import COMMON, CYCLE_NS, LEAST_JITTER_NS, UNFAMILIAR_PULSES
from .model import Sender, estimate
from .pulse_shape import fit_shape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Dict, Iterable, List, Optional, Sequence, Set, Tuple  # noqa: F401

    from ..pulses.alphabet import Histogram, Pulse
    from ..timebase import Timebase
    from .model import Priors, Reading
    from .pulse_shape import Counted, Shape

# Only the commonest pulses are used, so that noise takes bounded time.
_MAX_PULSES = 400
# More different pulses than this come only from jitter on a fast analyzer, or from noise.
_FEW_PULSES = 100
# A doubtful bit asks for a new estimate, and noise has such bits in every frame. To bound the time,
# `revise` waits until the number of pulses has grown by this share.
_LEAST_GROWTH = 1 / 32


class SenderTracker:
    """A pulse here is the centre of one of the alphabet's bins."""

    def __init__(self, timebase: "Timebase", priors: "Priors") -> None:
        self._timebase = timebase
        self._priors = priors
        self._counts = Counter()  # type: Counter[Pulse]
        # For each bin, the first pulse that fell into it, in ns. For a driver without jitter, that
        # is the exact width, which the bin's centre is not.
        self._widths = {}  # type: Dict[Pulse, Tuple[float, float]]
        # For each range of highs, how many more pulses double its count. A range spans half a clock
        # cycle or one sample. Counting by bin would estimate again for each bin that jitter fills.
        self._until_doubled = {}  # type: Dict[int, int]
        self._range = max(timebase.resolution, int(timebase.ticks(CYCLE_NS / 2)))
        self._readings = {}  # type: Dict[Pulse, Reading]
        self._unfamiliar = set()  # type: Set[Pulse]
        self._long_lows = set()  # type: Set[Pulse]
        # How many pulses the estimate rests on, and how many have come since.
        self._estimated_from = self._new_pulses = 0
        self.sender = Sender(None, None, priors)

    def read(self, pulse: "Pulse") -> "Reading":
        reading = self._readings.get(pulse)
        if reading is None:
            if len(self._readings) > MAX_LETTERS:
                self._forget_readings()
            high, low = self._in_ns(pulse)
            reading = self._readings[pulse] = self.sender.read(high, low)
            shape = self.sender.one if reading.bit else self.sender.zero
            if low and not (reading.kind == REGULAR and shape and shape.has_seen_low(low)):
                self._unfamiliar.add(pulse)
            if shape and shape.low and low > shape.low and not shape.has_low(low):
                self._long_lows.add(pulse)
        return reading

    def read_all(self, pulses: "Iterable[Pulse]") -> "Dict[Pulse, Reading]":
        known = self._readings.get
        return {pulse: known(pulse) or self.read(pulse) for pulse in pulses}

    def with_long_lows(self, pulses: "Iterable[Pulse]") -> "List[Pulse]":
        """Of pulses that have been read, those whose low is longer than is usual for their bit."""
        return list(self._long_lows.intersection(pulses)) if self._long_lows else []

    def has_low_of_zero(self, pulse: "Pulse") -> bool:
        """Whether a 1 of a sender that keeps its period is followed by the low of a 0."""
        zero, low = self.sender.zero, self._in_ns(pulse)[1]
        reading = self.read(pulse)
        is_plain_one = self.sender.keeps_period and reading.bit and reading.kind == REGULAR
        return bool(is_plain_one and zero and zero.has_low(low))

    def count_misfits(self) -> "Tuple[int, int]":
        """How many of all its pulses are no bits of the sender, and how many there are in all."""
        misfits = sum(
            count
            for pulse, count in self._counts.items()
            if self.sender.is_misfit(self.read(pulse), *self._in_ns(pulse))
        )
        return misfits, sum(self._counts.values())

    def is_routine(self, histogram: "Histogram") -> bool:
        """Whether these pulses would neither cause a new estimate nor suggest another sender."""
        until_doubled, step = self._until_doubled.copy(), self._range
        for _, (high, low), count in histogram:
            if low != CUT_HIGH:
                left = until_doubled[high // step] = until_doubled.get(high // step, 0) - count
                if left < 0:
                    return False
        return not self.is_unfamiliar(histogram)

    def is_unfamiliar(self, histogram: "Histogram") -> bool:
        if not self.sender.shapes:
            return False
        unfamiliar = 0
        for _, pulse, count in histogram:
            if pulse not in self._readings:
                self.read(pulse)
            if pulse in self._unfamiliar:
                unfamiliar += count
        return unfamiliar >= UNFAMILIAR_PULSES

    def add(self, histogram: "Histogram", first_pulse: "Callable[[str], Pulse]") -> None:
        """`first_pulse` gives the exact widths of a letter's first pulse."""
        counts, until_doubled, step = self._counts, self._until_doubled, self._range
        for letter, pulse, count in histogram:
            if pulse[1] != CUT_HIGH:
                if pulse not in counts:
                    self._widths[pulse] = self._in_ns(first_pulse(letter))
                counts[pulse] += count
                until_doubled[pulse[0] // step] = until_doubled.get(pulse[0] // step, 0) - count
                self._new_pulses += count
        if min(until_doubled.values(), default=0) < 0:
            self._estimate()

    def revise(self) -> None:
        """Estimates the sender again, unless too few pulses have come to change much."""
        if self._new_pulses > _LEAST_GROWTH * self._estimated_from:
            self._estimate()

    def _forget_readings(self) -> None:
        self._readings, self._unfamiliar, self._long_lows = {}, set(), set()

    def _estimate(self) -> None:
        counts = self._until_doubled
        counts.clear()
        for (high, _), count in self._counts.items():
            counts[high // self._range] = counts.get(high // self._range, 0) + count
        commonest = sorted(self._counts.items(), key=lambda entry: (-entry[1], entry[0]))
        pulses = [self._widths[pulse] + (count,) for pulse, count in commonest[:_MAX_PULSES]]
        if len(pulses) > _FEW_PULSES:
            pulses = _with_close_lows_joined(pulses)
        self.sender = estimate(tuple(pulses), self._priors)
        self._forget_readings()
        self._estimated_from, self._new_pulses = self._estimated_from + self._new_pulses, 0

    def sender_with(self, pulses: "Sequence[Pulse]") -> Sender:
        """The sender as it would be with these pulses too. Nothing is learnt from them."""
        shapes, widths = self.sender.shapes, Counter(map(self._in_ns, pulses))
        if len(shapes) == 2 or all(any(s.has_high(high) for s in shapes) for high, _ in widths):
            return self.sender
        for pulse, count in self._counts.most_common(_MAX_PULSES):
            widths[self._widths[pulse]] += count
        return estimate(tuple(sorted(key + (n,) for key, n in widths.items())), self._priors)

    def successor(self, block: "Histogram") -> "Optional[SenderTracker]":
        """A fresh tracker, if an unfamiliar block comes from another sender or clock."""
        pulses, old = self._counted(block), self.sender
        clock = self._clock_change(pulses)
        if clock:
            priors = self._priors._replace(threshold=old.threshold * clock, has_changed_clock=True)
            return SenderTracker(self._timebase, priors)
        priors = self._priors._replace(
            threshold=self._priors.led_threshold, has_changed_clock=False
        )
        new = estimate(tuple(pulses), priors)
        total = sum(count for _, _, count in pulses)
        is_old = all(any(shape.is_like(other) for other in new.shapes) for shape in old.shapes)
        is_other = new.keeps_period or all(
            _is_other_clock(shape, other) for shape in old.shapes for other in new.shapes
        )
        if is_other and new.outliers < COMMON * total and not is_old:
            return SenderTracker(self._timebase, priors)
        return None

    def _clock_change(self, pulses: "List[Counted]") -> "Optional[float]":
        """The factor by which the commonest pulse's high and low both differ from an old shape."""
        commonest = fit_shape([max(pulses, key=lambda pulse: pulse[2])], self._priors.step)
        new = fit_shape([p for p in pulses if commonest.has_high(p[0])], self._priors.step)
        if any(old.has_low(new.low) for old in self.sender.shapes if old.has_high(new.high)):
            return None
        for old in self.sender.shapes:
            if new.period and old.period and not old.has_low(new.low):
                clock = new.period / old.period
                if old.has_high(new.high / clock) if clock > 1 else new.has_high(old.high * clock):
                    return clock
        return None

    def _counted(self, histogram: "Histogram") -> "List[Counted]":
        return sorted(
            self._in_ns(pulse) + (count,) for _, pulse, count in histogram if pulse[1] != CUT_HIGH
        )

    def _in_ns(self, pulse: "Pulse") -> "Tuple[float, float]":
        return self._timebase.ns(pulse[0]), self._timebase.ns(max(NO_LOW, pulse[1]))


def _with_close_lows_joined(pulses: "List[Counted]") -> "List[Counted]":
    """Gives pulses with nearly the same widths their mean widths, which makes estimating quicker.

    The highs stay as finely binned as they were. The lows can be coarser, since the model takes
    lows that are within a clock cycle of each other for equal.
    """
    sums = {}  # type: Dict[Tuple[int, int], Counted]
    for high, low, count in pulses:
        key = round(high / LEAST_JITTER_NS), math.ceil(low / CYCLE_NS)
        highs, lows, total = sums.get(key, (0, 0, 0))
        sums[key] = highs + count * high, lows + count * low, total + count
    return sorted((highs / total, lows / total, total) for highs, lows, total in sums.values())


def _is_other_clock(old: "Shape", new: "Shape") -> bool:
    if not old.period or not new.period or old.has_high(new.high) or old.has_low(new.low):
        return False
    return not old.has_low(new.period - old.high)
