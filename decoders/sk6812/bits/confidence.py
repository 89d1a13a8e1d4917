"""Finds `ambiguous`: a frame's pulses are no bits, or some of its bits are guesses."""

from ..datasheet import STUCK_HIGH_NS, USUAL_PERIOD_NS
from ..datasheet.codes import Cause, Code
from ..pulses import CUT_HIGH
from ..raw_findings import of_frame
from ..units import format_rate
from ..wording import Message
from .constants import (
    AMBIGUOUS_CHANCE,
    AMPLE_SAMPLES_PER_ZERO,
    DOUBLE_PERIOD,
    LEAST_SAMPLES_PER_ZERO,
)
from .signal_check import not_led_data, wrong_speed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Mapping, Optional, Tuple  # noqa: F401

    from ..options import Options
    from ..pulses.alphabet import Pulse
    from ..raw_findings import RawFinding, Span
    from ..timebase import Timebase
    from .model import Reading, Sender

# Twelve divisions of 100 us.
_MOST_SCREEN_BITS = 1000

_EITHER_BIT = "at {rate} a high of {high:ns} can be a 0 or a 1"
_FASTER = "the colours are a guess, sample at 24 MHz or more"
_DECIDE = "the colours are a guess, set {option:threshold_ns} to decide"


class Confidence:
    """Adds up the doubts about one frame's pulses."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._chip = options.chip
        self._samples_per_zero = options.chip.t0h_ns[1] / timebase.resolution_ns
        self._sender = None  # type: Optional[Sender]
        self._pulses = self._outliers = 0
        self._counts = {}  # type: Mapping[Tuple[Pulse, int], int]
        self._bit_errors = self._model_error = 0.0
        # The chance that the most doubtful pulse is wrong, and its high.
        self._worst = (0.0, 0)
        # A high that was read as one bit, before later pulses showed it to be the other.
        self._revised_high = 0
        self._has_lost_a_pulse = False

    def add(
        self,
        sender: "Sender",
        counts: "Dict[Tuple[Pulse, int], int]",
        readings: "Dict[Pulse, Reading]",
    ) -> None:
        """`counts` are by pulse, and by the value that it was given when it came."""
        self._counts = counts or self._counts
        may_lose_pulses = self._samples_per_zero < AMPLE_SAMPLES_PER_ZERO and sender.may_lose_pulses
        for (pulse, value), count in counts.items():
            high, low = pulse
            if low == CUT_HIGH:
                continue
            self._sender, reading = sender, readings[pulse]
            self._pulses += count
            if value != reading.bit:
                self._revised_high = min(self._revised_high or high, high)
            if not reading.is_certain:
                if sender.is_misfit(reading, self._timebase.ns(high), self._timebase.ns(low)):
                    self._outliers += count
                self._bit_errors += count * reading.bit_error
                self._model_error = max(self._model_error, reading.model_error)
                self._worst = max(self._worst, (reading.bit_error + reading.model_error, high))
            if may_lose_pulses and self._hides_a_pulse(sender, pulse):
                self._has_lost_a_pulse = True

    def other_signal(
        self, span: "Span", never_rests: bool, rests_high: bool
    ) -> "Optional[RawFinding]":
        """The finding for a frame that is no LED data, or whose pulses the samples cannot show.

        `never_rests` means that the frame has no reset at either end.
        """
        sender = self._sender
        if self._timebase.resolution_ns > USUAL_PERIOD_NS:
            # Whole bits fall between samples, so even the long highs may be aliases.
            return self._pulses_between_samples(span)
        if not sender:
            return None
        if self._is_too_coarse(sender):
            return self._pulses_between_samples(span)
        if rests_high:
            # Its highs may be the lows of LED data, which have no shapes to go by. Only the mean
            # period is the same either way up.
            message = wrong_speed(sender, self._chip, self._pulses, self._mean_period())
        else:
            is_screen = self._timebase.is_trace and self._pulses <= _MOST_SCREEN_BITS
            counts = self._pulses, self._outliers
            message = not_led_data(
                sender, self._chip, *counts, never_rests=never_rests, is_screen=is_screen
            )
        return of_frame(Code.AMBIGUOUS, message, 0, span, Cause.NOT_LED_DATA) if message else None

    def guessed_bits(self, span: "Span") -> "Optional[RawFinding]":
        """The finding for a frame in which some bit is a guess."""
        if self._has_lost_a_pulse:
            return self._pulses_between_samples(span)
        is_sure = self._bit_errors + self._model_error < AMBIGUOUS_CHANCE
        if not self._sender or (is_sure and not self._revised_high):
            return None
        high = self._timebase.ns(self._revised_high or self._worst[1])
        if self._samples_per_zero < AMPLE_SAMPLES_PER_ZERO:
            rate = format_rate(self._timebase.samplerate)
            message = Message.of(_EITHER_BIT, _FASTER, rate=rate, high=high)
            return of_frame(Code.AMBIGUOUS, message, 0, span, Cause.SAMPLE_RATE)
        if self._revised_high:
            words = (
                "highs of {high:ns} were read as one bit first, and later pulses showed the other"
            )
        elif len(self._sender.shapes) == 1 and self._model_error > self._bit_errors:
            words = "all highs last about {high:ns}, which may be long 0s or short 1s"
        else:
            words = "a high of {high:ns} is as much like this driver's 0 as like its 1"
        return of_frame(Code.AMBIGUOUS, Message.of(words, _DECIDE, high=high), 0, span)

    def _pulses_between_samples(self, span: "Span") -> "RawFinding":
        words = "at {rate} a whole pulse can fall between two samples"
        message = Message.of(words, _FASTER, rate=format_rate(self._timebase.samplerate))
        return of_frame(Code.AMBIGUOUS, message, 0, span, Cause.SAMPLE_RATE)

    def _mean_period(self) -> float:
        """Of the pulses that are no rest."""
        periods = [(self._timebase.ns(sum(pulse)), n) for (pulse, _), n in self._counts.items()]
        busy = [(period, count) for period, count in periods if period < STUCK_HIGH_NS]
        return sum(period * n for period, n in busy) / (sum(n for _, n in busy) or 1)

    def _is_too_coarse(self, sender: "Sender") -> bool:
        """A slow signal is no worse for a slow analyzer, so the sender's highs count too."""
        is_slow = self._samples_per_zero < LEAST_SAMPLES_PER_ZERO
        return is_slow and sender.shapes[0].high < 4 * sender.priors.step

    def _hides_a_pulse(self, sender: "Sender", pulse: "Pulse") -> bool:
        """A high or a low that no sample sees joins two pulses into one."""
        high, low = self._timebase.ns(pulse[0]), self._timebase.ns(pulse[1])
        zero, one = sender.zero, sender.one
        if one and one.low and sender.may_vanish(one.low) and high > one.high + one.low:
            return True
        if zero and zero.period and sender.may_vanish(zero.high):
            return high + low >= DOUBLE_PERIOD * zero.period
        return False
