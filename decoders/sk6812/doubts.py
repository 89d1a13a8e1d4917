"""Says why a frame's bits cannot be trusted: the wording of `ambiguous`."""

from .chips import AUTO
from .classifier import LONE_GROUP, LONGEST_BIT_HIGH_NS, MOVED
from .timebase import format_ns, format_rate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from .options import Options
    from .timebase import Timebase

# Below this many samples for a chip's longest 0, usual 0s fall between samples.
_MIN_SAMPLES_A_ZERO = 1.5
# Below this many, a short 0 or a short low still can.
_SAFE_SAMPLES_A_ZERO = 2.5
# Below this many, a faster rate is the likely cure for 0s and 1s that overlap.
_AMPLE_SAMPLES_A_ZERO = 7
_MIN_CLOCK_PULSES = 8
# A high and a low that differ by less than this share of their period are a square wave.
SQUARE_SPREAD = 0.1
# A period this many times the usual one has room for a second pulse.
_DOUBLE_PERIOD = 1.7


class Doubts:
    """Watches one frame after another for signs of a wrong wire or a slow analyzer."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._slow_high = timebase.surely_over(max(LONGEST_BIT_HIGH_NS, options.threshold_ns))
        self._fast_period = timebase.surely_under(
            min(AUTO.period_ns[0], options.chip.period_ns[0] or AUTO.period_ns[0])
        )
        self._samples_a_zero = options.chip.t0h_ns[1] / timebase.resolution_ns
        self._rate = format_rate(timebase.samplerate)
        self.start_frame()

    def start_frame(self) -> None:
        self._pulses = 0
        self._all_slow = self._all_fast = self._all_square = True
        self._lost_pulses = False

    def watch(self, highs: "List[int]", lows: "List[int]", longest_zero: int) -> None:
        if not highs:
            return
        self._pulses += len(highs)
        self._all_slow = self._all_slow and all(high >= self._slow_high for high in highs)
        self._all_fast = self._all_fast and self._is_burst(highs, lows)
        self._all_square = self._all_square and all(
            abs(high - low) <= SQUARE_SPREAD * (high + low) + self._timebase.resolution
            for high, low in zip(highs, lows)
        )
        if self._samples_a_zero < _SAFE_SAMPLES_A_ZERO and lows and not self._lost_pulses:
            self._lost_pulses = self._shows_lost_pulses(highs, lows, longest_zero)

    def foreign_signal(self, never_rests: bool) -> "Optional[str]":
        """The message for a frame that is no LED data. `never_rests`: no reset at either end."""
        if self._pulses and self._all_slow:
            return (
                "every high lasts over {}, far too long for a bit: this is not LED data, "
                "check the channel and the sample rate".format(format_ns(LONGEST_BIT_HIGH_NS))
            )
        if self._pulses >= _MIN_CLOCK_PULSES and self._all_fast:
            return (
                "pulses come faster than one in {}, which no LED follows: this looks like a "
                "clock, check the channel and the sample rate".format(format_ns(AUTO.period_ns[0]))
            )
        if self._pulses >= _MIN_CLOCK_PULSES and self._all_square and never_rests:
            return (
                "a square wave with no reset, which is a clock or a piece of a white frame: "
                "check the channel, or record for longer"
            )
        return None

    def unreadable_bits(self, doubt: "Optional[Tuple[str, int]]") -> "Optional[str]":
        """The message for bits that are a guess. `doubt` is the classifier's."""
        faster = "the colours are a guess, sample at 24 MHz or more"
        if self._pulses and (self._samples_a_zero < _MIN_SAMPLES_A_ZERO or self._lost_pulses):
            return "at {} a whole pulse can fall between two samples: {}".format(self._rate, faster)
        if doubt is None:
            return None
        reason, width = doubt
        high = format_ns(self._timebase.ns(width))
        if reason != LONE_GROUP and self._samples_a_zero < _AMPLE_SAMPLES_A_ZERO:
            return "at {} a high of {} can be a 0 or a 1: {}".format(self._rate, high, faster)
        cause = {
            LONE_GROUP: "all highs last about {}, which may be long 0s or short 1s",
            MOVED: "highs of {} were read as one bit first, and later pulses showed the other",
        }.get(reason, "0s and 1s run into each other at highs of {}")
        return cause.format(high) + ": the colours are a guess, set threshold_ns to decide"

    def _is_burst(self, highs: "List[int]", lows: "List[int]") -> bool:
        """Whether the pulses are too fast for an LED, apart from the pauses between bursts."""
        periods = [high + low for high, low in zip(highs, lows) if low < self._slow_high]
        return not lows or (bool(periods) and max(periods) <= self._fast_period)

    def _shows_lost_pulses(self, highs: "List[int]", lows: "List[int]", longest_zero: int) -> bool:
        """A width that seldom reaches two samples may also reach none, and leave a hole."""
        sample = self._timebase.resolution
        single, double = highs.count(sample), highs.count(2 * sample)
        zeros_vanish = min(highs) <= sample and double * (longest_zero > sample) <= single / 4
        lows_vanish = min(lows) <= sample
        if not zeros_vanish and not lows_vanish:
            return False
        periods = sorted(high + low for high, low in zip(highs, lows))
        usual = periods[len(periods) // 8]
        if lows_vanish and max(highs) > usual:
            return True
        return zeros_vanish and periods[-1] >= _DOUBLE_PERIOD * usual
