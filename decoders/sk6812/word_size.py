"""Finds whether LEDs take 24 or 32 bits, where the user did not say."""

from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from .options import Options

GRB, GRBW = "GRB", "GRBW"

_BOTH_SIZES_BYTES = 12
_MIN_DIFFERING_BYTES = 6
_LONGEST_PATTERN_BYTES = 32
_CLEARLY = 2
# A fading tail halves from LED to LED, which is smooth only by order of magnitude.
_MAGNITUDES = bytes(value.bit_length() for value in range(256))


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
    return (
        _repeating_order(data)
        or _smoother_order(data)
        or _smoother_order(data.translate(_MAGNITUDES))
    )


def _repeating_order(data: bytes) -> "Optional[str]":
    """One, two or three colours in turn repeat after a number of bytes that fits one size only."""
    periods = [lag for lag in range(1, _BOTH_SIZES_BYTES) if data[lag:] == data[:-lag]]
    if not periods or 2 * periods[0] > len(data):
        return None
    return next((order for order in (GRB, GRBW) if periods[0] % len(order) == 0), None)


def _smoother_order(data: bytes) -> "Optional[str]":
    steps = {order: _steps(data, len(order)) for order in (GRB, GRBW)}
    smoother, rougher = sorted((GRB, GRBW), key=lambda order: sum(steps[order]))
    best = sum(steps[smoother])
    # Random colours in a short frame differ by chance, so those need a wider lead.
    lead = 1.5 + 36 / len(data)
    differing = len(data) - steps[rougher].count(0)
    if differing < _MIN_DIFFERING_BYTES or sum(steps[rougher]) <= lead * best:
        return None
    # A longer pattern of the other size can make wrong neighbours look alike.
    lags = range(2 * len(rougher), min(_LONGEST_PATTERN_BYTES, len(data) // 2) + 1, len(rougher))
    return None if any(sum(_steps(data, lag)) * _CLEARLY < best for lag in lags) else smoother


def _steps(data: bytes, lag: int) -> "List[int]":
    """Around a ring, so that a lone lit LED weighs the same at every lag."""
    return list(map(abs, map(sub, data, data[lag:] + data[:lag])))
