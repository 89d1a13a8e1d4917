"""Says why a frame's bits cannot be trusted: the two halves of `ambiguous`."""

from ..datasheet.chips import STUCK_HIGH_NS
from ..datasheet.rules import SAMPLE_RATE
from ..units import format_ns, format_rate
from .model import OWN
from .signal_check import foreign_signal, wrong_speed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional, Tuple

    from ..options import Options
    from ..pulses.alphabet import Pulse
    from ..timebase import Timebase
    from .model import Reading, Sender

# The chance of a wrong bit from which a frame is ambiguous.
NOT_UNLIKELY = 0.02

# With fewer samples for a chip's longest 0, usual 0s fall between samples.
_LEAST_SAMPLES_A_ZERO = 1.5
# With fewer, a faster rate is the likely cure for 0s and 1s that overlap.
_AMPLE_SAMPLES_A_ZERO = 7
# A period this many times the usual one has room for a second pulse.
_DOUBLE_PERIOD = 1.7

_FASTER = "the colours are a guess, sample at 24 MHz or more"
_DECIDE = "the colours are a guess, set threshold_ns to decide"


class Doubts:
    """Weighs one frame's pulses."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._chip = options.chip
        self._samples_a_zero = options.chip.t0h_ns[1] / timebase.resolution_ns
        self._sender = None  # type: Optional[Sender]
        self._pulses = self._misfits = 0
        # The pulses that are no rest, and the ticks that they take.
        self._busy_pulses = self._busy_ticks = 0
        self._rest_ticks = timebase.ticks(STUCK_HIGH_NS)
        self._slips = self._rival = 0.0
        # The chance that the most doubtful pulse is wrong, and its high.
        self._worst = (0.0, 0)
        self._revised_high = 0
        self._lost_pulse = False

    def add(
        self, sender: "Sender", pulse: "Pulse", reading: "Reading", read: int, count: int
    ) -> None:
        """`read` is the value that the pulses were given when they came."""
        self._sender = sender
        self._pulses += count
        period = pulse[0] + pulse[1]
        if period < self._rest_ticks:
            self._busy_pulses += count
            self._busy_ticks += count * period
        if read != reading.bit:
            self._revised_high = self._revised_high or pulse[0]
        if not reading.is_plain:
            self._misfits += count * (reading.kind != OWN)
            self._slips += count * reading.slip
            self._rival = max(self._rival, reading.rival)
            self._worst = max(self._worst, (reading.slip + reading.rival, pulse[0]))
        if self._samples_a_zero < _AMPLE_SAMPLES_A_ZERO and sender.has_a_sliver:
            self._lost_pulse = self._lost_pulse or self._hides_a_pulse(sender, pulse)

    def not_led_data(self, never_rests: bool, rests_high: bool) -> "Optional[str]":
        """The message for another signal. `never_rests`: the frame has no reset at either end."""
        if not self._sender or self._is_too_coarse(self._sender):
            return None
        if rests_high:
            # Its highs may be the lows of LED data, which have no shapes to go by. Only the mean
            # period is the same either way up.
            period = self._timebase.ns(self._busy_ticks) / (self._busy_pulses or 1)
            return wrong_speed(self._sender, self._chip, self._pulses, period)
        return foreign_signal(self._sender, self._chip, self._pulses, self._misfits, never_rests)

    def unreadable_bits(self) -> "Optional[Tuple[str, Optional[str]]]":
        """The message for bits that are a guess, and their cause."""
        sender, rate = self._sender, self._timebase.samplerate
        if sender is None:
            return None
        if self._lost_pulse or self._is_too_coarse(sender):
            words = "at {} a whole pulse can fall between two samples: {}"
            return words.format(format_rate(rate), _FASTER), SAMPLE_RATE
        if not self._revised_high and self._slips + self._rival < NOT_UNLIKELY:
            return None
        high = format_ns(self._timebase.ns(self._revised_high or self._worst[1]))
        if self._samples_a_zero < _AMPLE_SAMPLES_A_ZERO:
            words = "at {} a high of {} can be a 0 or a 1: {}"
            return words.format(format_rate(rate), high, _FASTER), SAMPLE_RATE
        if self._revised_high:
            words = "highs of {} were read as one bit first, and later pulses showed the other"
        elif len(sender.shapes) == 1 and self._rival > self._slips:
            words = "all highs last about {}, which may be long 0s or short 1s"
        else:
            words = "a high of {} is as much like this sender's 0 as like its 1"
        return "{}: {}".format(words.format(high), _DECIDE), None

    def _is_too_coarse(self, sender: "Sender") -> bool:
        """A slow signal is no worse for a slow analyzer, so the sender's highs count too."""
        is_slow = self._samples_a_zero < _LEAST_SAMPLES_A_ZERO
        return is_slow and sender.shapes[0].high < 4 * sender.figures.step

    def _hides_a_pulse(self, sender: "Sender", pulse: "Pulse") -> bool:
        """A sliver that reaches no sample joins two pulses."""
        high, low = self._timebase.ns(pulse[0]), self._timebase.ns(pulse[1])
        zero, one = sender.zero, sender.one
        if one and one.low and sender.is_sliver(one.low) and high > one.high + one.low:
            return True
        if zero and zero.period and sender.is_sliver(zero.high):
            return high + low >= _DOUBLE_PERIOD * zero.period
        return False
