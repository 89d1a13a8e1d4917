"""Keeps the counts that a sender is estimated from, and notices when another takes over.

The sender is estimated again whenever the count of some width has doubled: at once for a new
width, and hardly ever in the long run. A block that is unlike the sender starts a new habit if
it has two shapes of its own, or a high and a period of its own, or is one of the old shapes at
another clock.
"""

from collections import Counter, namedtuple

from ..pulses.alphabet import CUT_HIGH, MAX_LETTERS
from .model import COMMON, OWN, Sender, estimate
from .pulse_shape import NO_LOW, fit_shape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Sequence, Tuple  # noqa: F401

    from ..pulses.alphabet import Pulse
    from ..timebase import Timebase
    from .model import Figures
    from .pulse_shape import Counted, Shape

    Census = Sequence[Tuple[str, Pulse, int]]

# Two thirds of the shortest frame: more than interrupts can spoil in a block.
_STRANGE_PULSES = 16
# Long widths are counted to 3%, and only the commonest pulses, so that noise takes bounded time.
_WIDTH_BITS = 6
_MOST_PULSES = 400

# A pulse as the habit sees it. `grain` is its high and low in ns, as coarsely as they are counted.
Seen = namedtuple("Seen", "grain reading is_familiar")


class Habit:
    def __init__(self, timebase: "Timebase", figures: "Figures") -> None:
        self._timebase = timebase
        self._figures = figures
        self._counts = Counter()  # type: Counter[Tuple[float, float]]
        # By high: how many more pulses double its count.
        self._room = {}  # type: Dict[float, int]
        self._seen = {}  # type: Dict[Pulse, Seen]
        self._is_stale = False
        self.sender = Sender(None, None, figures)

    def see(self, pulse: "Pulse") -> Seen:
        seen = self._seen.get(pulse)
        if seen is None:
            if len(self._seen) > MAX_LETTERS:
                self._seen.clear()
            high, low = self._timebase.ns(pulse[0]), self._timebase.ns(max(NO_LOW, pulse[1]))
            reading = self.sender.read(high, low)
            shape = self.sender.one if reading.bit else self.sender.zero
            is_familiar = bool(reading.kind == OWN and shape and shape.share_with_low(low))
            seen = Seen((self._grain(high), self._grain(low)), reading, is_familiar or not low)
            self._seen[pulse] = seen
        return seen

    def add_routine(self, census: "Census") -> bool:
        """Counts pulses only if no block of them can teach anything, and says whether it did."""
        room, strange, grains = self._room.copy(), 0, []
        for _, pulse, count in census:
            if pulse[1] != CUT_HIGH:
                grain, _, is_familiar = self.see(pulse)
                room[grain[0]] = room.get(grain[0], 0) - count
                strange += 0 if is_familiar else count
                grains.append((grain, count))
        if strange >= _STRANGE_PULSES or min(room.values(), default=0) < 0:
            return False
        for grain, count in grains:
            self._counts[grain] += count
        self._room, self._is_stale = room, True
        return True

    def learn(self, block: "Census") -> None:
        for high, low, count in self._counted(block):
            self._counts[high, low] += count
            self._room[high] = self._room.get(high, 0) - count
            self._is_stale = True
        if min(self._room.values(), default=0) < 0:
            self.revise()

    def revise(self) -> None:
        """Estimates the sender from all that has been counted."""
        if not self._is_stale or not self._counts:
            return
        pulses = [(high, low, count) for (high, low), count in self._counts.items()]
        self._room = {}
        for high, _, count in pulses:
            self._room[high] = self._room.get(high, 0) + count
        pulses.sort(key=lambda pulse: (-pulse[2], pulse))
        self.sender = estimate(pulses[:_MOST_PULSES], self._figures)
        self._seen, self._is_stale = {}, False

    def is_strange(self, block: "Census") -> bool:
        strange = sum(count for _, pulse, count in block if not self.see(pulse).is_familiar)
        return bool(self.sender.shapes) and strange >= _STRANGE_PULSES

    def successor(self, block: "Census") -> "Optional[Habit]":
        """A fresh habit, if a strange block comes from another sender or clock."""
        pulses, old = self._counted(block), self.sender
        clock = self._clock_change(pulses)
        if clock:
            figures = self._figures._replace(threshold=old.threshold * clock)
            return Habit(self._timebase, figures)
        figures = self._figures._replace(threshold=self._figures.led_threshold)
        new = estimate(pulses, figures)
        total = sum(count for _, _, count in pulses)
        strays = total - sum(shape.count for shape in new.shapes)
        is_old = all(any(shape.is_like(other) for other in new.shapes) for shape in old.shapes)
        is_other = new.keeps_period or all(
            _is_other_clock(shape, other) for shape in old.shapes for other in new.shapes
        )
        if is_other and strays < COMMON * total and not is_old:
            return Habit(self._timebase, figures)
        return None

    def _clock_change(self, pulses: "List[Counted]") -> "Optional[float]":
        """The factor by which the commonest pulse's high and low both differ from an old shape."""
        commonest = fit_shape([max(pulses, key=lambda pulse: pulse[2])], self._figures.step)
        new = fit_shape([p for p in pulses if commonest.fits(p[0])], self._figures.step)
        if any(old.has_low(new.low) for old in self.sender.shapes if old.fits(new.high)):
            return None
        for old in self.sender.shapes:
            if new.period and old.period and not old.has_low(new.low):
                clock = new.period / old.period
                is_scaled = old.fits(new.high / clock) if clock > 1 else new.fits(old.high * clock)
                if is_scaled:
                    return clock
        return None

    def _counted(self, census: "Census") -> "List[Counted]":
        return sorted(
            self.see(pulse).grain + (count,) for _, pulse, count in census if pulse[1] != CUT_HIGH
        )

    def _grain(self, width_ns: float) -> float:
        steps = max(round(width_ns / self._figures.step), int(width_ns > 0))
        coarseness = 1 << max(0, steps.bit_length() - _WIDTH_BITS)
        return float(round(steps / coarseness) * coarseness * self._figures.step)


def _is_other_clock(old: "Shape", new: "Shape") -> bool:
    if not old.period or not new.period or old.fits(new.high) or old.has_low(new.low):
        return False
    return not old.has_low(new.period - old.high)
