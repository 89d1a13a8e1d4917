"""Says whether a line as a whole is LED data, from the frames that it has had."""

from ..datasheet import GRB, GRBW, REGULAR
from ..datasheet.codes import Cause, Code

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional  # noqa: F401

    from ..events import Frame

# Another protocol makes a frame of two clean widths by chance, but not this often.
_CHANCE_SHARE = 1 / 20


class SignalTally:
    """`first_foreign` is the first frame that is no LED data, and `foreign_frames` their count."""

    def __init__(self, leds: int = 0) -> None:
        self._leds = leds
        self.pulses = self.foreign_frames = self._foreign_pulses = self._led_pulses = 0
        self.first_foreign = None  # type: Optional[Frame]
        self.has_good_frame = False

    @property
    def is_other_signal(self) -> bool:
        """Most of its pulses are no LED bits, and it has no good frame."""
        has_leds = self.has_good_frame or self._led_pulses > _CHANCE_SHARE * self.pulses
        return not has_leds and 2 * self._foreign_pulses > self.pulses

    def fills_strip(self, frame: "Frame") -> bool:
        """Another signal does not come in bursts of just the strip's length, at any speed."""
        lengths = self._leds * GRB.bits, self._leds * GRBW.bits
        return frame.whole and self._leds > 1 and frame.bits in lengths

    def add(self, frame: "Frame") -> None:
        if self.has_good_frame:
            return
        pulses = max(1, frame.bits)
        is_whole_leds = not frame.bits % GRB.bits or not frame.bits % GRBW.bits
        misfits = sum(pulse.kind != REGULAR for pulse in frame.record.pulses)
        if frame.leds and frame.finding(Code.INVERTED):
            # Its highs are the lows of any bits, and need not have two shapes.
            misfits = 0
        self.pulses += pulses
        is_foreign = 2 * misfits >= pulses or any(
            f.cause == Cause.NOT_LED_DATA for f in frame.findings
        )
        if is_foreign and not misfits and self.fills_strip(frame):
            self._led_pulses += pulses
        elif is_foreign:
            self._foreign_pulses += pulses
            self.foreign_frames += 1
            self.first_foreign = self.first_foreign or frame
        elif frame.leds and not frame.has_error and frame.whole:
            self.has_good_frame = True
        elif frame.leds and is_whole_leds and frame.is_readable and not misfits:
            self._led_pulses += pulses
