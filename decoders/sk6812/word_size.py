"""Finds whether LEDs take 24 or 32 bits, where the user did not say."""

from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional, Tuple

    from .options import Options

GRB, GRBW = "GRB", "GRBW"

_BOTH_SIZES_BYTES = 12
_MIN_DIFFERING_BYTES = 6


class WordSize:
    def __init__(self, options: "Options") -> None:
        self._leds = options.leds
        # The order and where it came from. Once known, it stays.
        self.known = (options.order, "given") if options.order else None
        self._from_cut_frame = None  # type: Optional[str]

    def decide(self, bits: int, data: bytes, whole: bool, latched: bool) -> "Tuple[str, str]":
        """The order of a frame that has ended, and its source."""
        if self.known:
            return self.known
        fitting = [order for order in (GRB, GRBW) if bits and bits % (8 * len(order)) == 0]
        fitting = [order for order in fitting if bits == 8 * len(order) * self._leds] or fitting
        if whole and len(fitting) == 1:
            self.known = fitting[0], "length"
            return self.known
        order = order_by_content(data) or self._from_cut_frame
        if order and whole and fitting:
            self.known = order, "content"
        elif order:
            self._from_cut_frame = order
        if order:
            return order, "content"
        # A triggered capture counts as cut though it holds the whole frame.
        return GRBW if latched and fitting == [GRBW] else GRB, "assumed"


def order_by_content(data: bytes) -> "Optional[str]":
    """The order under which neighbouring LEDs clearly resemble each other more."""
    data = data[: len(data) - len(data) % _BOTH_SIZES_BYTES]
    if not data:
        return None
    # Around a ring, so that a lone lit LED weighs the same under both sizes.
    steps = {
        order: list(map(abs, map(sub, data, data[len(order) :] + data[: len(order)])))
        for order in (GRB, GRBW)
    }
    smoother, rougher = sorted((GRB, GRBW), key=lambda order: sum(steps[order]))
    # Random colours in a short frame differ by chance, so those need a wider lead.
    lead = 1.5 + 36 / len(data)
    differing = len(data) - steps[rougher].count(0)
    if differing >= _MIN_DIFFERING_BYTES and sum(steps[rougher]) > lead * sum(steps[smoother]):
        return smoother
    return None
