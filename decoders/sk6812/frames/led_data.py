"""Decides whether a line is LED data. Every host takes the answer from here.

It chooses the lanes, it decides the verdict "not LED data", and it lets the decoder skip edges.

Each frame's pulses count for LED data or against it, and the majority decides. They count against
it if their widths are no bits (`bits/signal_check.py` has said so in a finding), or if the frame as
a whole looks like a bus or like PWM. A fault alone never counts against it: a line is LED data at
any clock, either way up, and with bits missing. One whole frame of LEDs with no error settles it.
"""

from ..bits.constants import RARE, SQUARE_SPREAD
from ..datasheet import COMMON_DRIVERS_NS, GRB, GRBW, REGULAR
from ..datasheet.chips import FASTEST_PERIOD_NS, SLOWEST_WHITE_NS
from ..datasheet.codes import Cause, Code
from .record import digits_of, has_legal_highs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional  # noqa: F401

    from ..events import Frame

# Another protocol makes a frame of two clean widths by chance, but not this often.
_CHANCE_SHARE = 1 / 20
# This many such frames settle it, if they are most of what the line has had.
_SETTLING_FRAMES = 3
# Frames of less than a byte do not count for LED data, and a line needs about one LED in all.
_LEAST_FRAME_BITS, _LEAST_LINE_BITS = 8, 20


class SignalTally:
    """Adds up a line's pulses by the kind of frame that they are in.

    A line with few pulses, or none, is neither LED data nor another signal. Once `is_settled`, it
    is LED data whatever comes later. `first_foreign` is the first frame of another signal.
    """

    def __init__(self, leds: int = 0) -> None:
        self._leds = leds
        self.is_settled = False
        self.first_foreign = None  # type: Optional[Frame]
        self._pulses = self._clean_frames = 0
        # The pulses of another signal, and of short bursts that the samples cannot show.
        self._foreign = self._too_coarse = 0
        # The pulses that may be bits, and of those, the ones in whole LEDs with two clean widths.
        self._possible = self._clean = 0

    @property
    def is_led_data(self) -> bool:
        """Whether it looks like LED data, however faulty."""
        return not self.is_other_signal and self._possible >= _LEAST_LINE_BITS

    @property
    def is_other_signal(self) -> bool:
        return bool(self.first_foreign) and self._is_mostly(self._foreign)

    @property
    def is_sampled_too_coarsely(self) -> bool:
        """Whether the sample rate is too low to tell what it is."""
        return self._is_mostly(self._too_coarse)

    @property
    def is_worth_reading(self) -> bool:
        return not self._is_mostly(self._foreign + self._too_coarse)

    def fills_strip(self, frame: "Frame") -> bool:
        """Another signal does not come in bursts of just the strip's length, at any speed."""
        lengths = self._leds * GRB.bits, self._leds * GRBW.bits
        return frame.whole and self._leds > 1 and frame.bits in lengths

    def add(self, frame: "Frame") -> None:
        if self.is_settled:
            return
        pulses, causes = max(1, frame.bits), [finding.cause for finding in frame.findings]
        self._pulses += pulses
        misfits = _count_misfits(frame)
        is_foreign = 2 * misfits >= pulses or Cause.NOT_LED_DATA in causes
        if is_foreign and not misfits and self.fills_strip(frame):
            self._add_possible(frame, is_clean=True)
        elif is_foreign or (Cause.SAMPLE_RATE not in causes and _is_other_protocol(frame)):
            self._foreign += pulses
            self.first_foreign = self.first_foreign or frame
        elif Cause.SAMPLE_RATE in causes and not frame.leds:
            self._too_coarse += pulses
        elif pulses >= _LEAST_FRAME_BITS:
            self._add_possible(frame, is_clean=not misfits and frame.is_readable)

    def add_skipped(self, pulses: int) -> None:
        """Pulses that were not read are taken to be like most of those before them."""
        self._pulses += pulses
        if self._too_coarse > self._foreign:
            self._too_coarse += pulses
        else:
            self._foreign += pulses

    def _add_possible(self, frame: "Frame", is_clean: bool) -> None:
        self._possible += frame.bits
        if is_clean and _is_whole_leds(frame):
            self._clean += frame.bits
            self._clean_frames += 1
        is_usual = self._clean_frames >= _SETTLING_FRAMES and 2 * self._clean > self._pulses
        self.is_settled = _is_good(frame) or is_usual

    def _is_mostly(self, pulses: int) -> bool:
        """Whether these are most of the line's pulses, with no more LED data than chance gives."""
        has_leds = self.is_settled or self._clean > _CHANCE_SHARE * self._pulses
        return not has_leds and 2 * pulses > self._pulses


def _is_good(frame: "Frame") -> bool:
    return frame.leds > 0 and frame.whole and not frame.has_error


def _is_whole_leds(frame: "Frame") -> bool:
    """Of the chip that was named, or of any usual one, since the name may be wrong."""
    fits_chip = frame.line and frame.line.length.fits_words(frame.bits)
    return bool(fits_chip or frame.bits % GRB.bits == 0 or frame.bits % GRBW.bits == 0)


def _count_misfits(frame: "Frame") -> int:
    """The highs of an inverted line are the lows of its bits, which may have any width."""
    if frame.leds and frame.finding(Code.INVERTED):
        return 0
    return sum(pulse.kind != REGULAR for pulse in frame.record.pulses)


def _is_other_protocol(frame: "Frame") -> bool:
    """For a frame whose pulses pass for bits, one by one. Together they may still not."""
    if _is_good(frame):
        return False
    if not frame.record.is_paced:
        return True
    if _is_whole_leds(frame) and (frame.whole or frame.finding(Code.INVERTED)):
        return False
    return _is_bus_clock(frame) or _is_bus_data(frame) or _is_pwm(frame)


def _is_bus_clock(frame: "Frame") -> bool:
    """It rests high and has one width, as I2C's clock does.

    So does the inverted data of a dark strip, but that is neither square nor slow.
    """
    t0h, t1h, period = frame.pace_ns
    if (t0h and t1h) or not period or not frame.finding(Code.INVERTED):
        return False
    return bool(period > SLOWEST_WHITE_NS or abs(2 * (t0h or t1h) / period - 1) <= SQUARE_SPREAD)


def _is_bus_data(frame: "Frame") -> bool:
    """It is not at the speed of LEDs. A driver at a wrong clock would still send bytes of bits."""
    period = frame.pace_ns.period
    if not period or FASTEST_PERIOD_NS <= period <= COMMON_DRIVERS_NS["period"][1]:
        return False
    has_misfits = _count_misfits(frame) > RARE * frame.bits
    return has_misfits or (not frame.leds and frame.bits % 8 != 0)


def _is_pwm(frame: "Frame") -> bool:
    """Two duties pass for a 0 and a 1. But PWM is slower, and keeps each duty for long."""
    if (frame.pace_ns.period or 0) <= SLOWEST_WHITE_NS or has_legal_highs(frame.record):
        return False
    digits = digits_of(frame)
    return digits.count("01") + digits.count("10") < RARE * frame.bits
