"""Compares decoded frames with the expected ones: the `mismatch` finding."""

from itertools import permutations, zip_longest

from sk6812 import ERROR, Finding, Frame, layout_of, plural

from ..inputs.expectation import Expectation
from .summary import frame_error

_ORDERS = ["".join(order) for channels in ("RGB", "RGBW") for order in permutations(channels)]


class Comparison:
    def __init__(self, expected: Expectation) -> None:
        self._expected = expected
        self._last: Frame | None = None
        self._frames = self._differing = 0
        self._first: Finding | None = None
        self._fitting_orders = _ORDERS

    def add(self, frame: Frame) -> None:
        wanted = self._expected[self._frames] if self._frames < len(self._expected) else None
        self._frames += 1
        self._last = frame
        if wanted is None:
            surplus = f"only {plural(len(self._expected), 'frame')} should have been sent"
            self._differ(frame, 0, f"frame {frame.number} is one too many: {surplus}")
            return
        self._fitting_orders = [
            o for o in self._fitting_orders if layout_of(o).hex_colours(frame.data) == wanted
        ]
        pixels = frame.pixels
        if pixels != wanted:
            pairs = enumerate(zip_longest(pixels, wanted))
            led, (sent, meant) = next((led, pair) for led, pair in pairs if pair[0] != pair[1])
            sent, meant = sent or "missing", meant or "no LED"
            message = f"frame {frame.number}, LED {led} is {sent}, expected {meant}"
            if len(pixels) != len(wanted):
                message += f": the frame has {plural(len(pixels), 'LED')}, expected {len(wanted)}"
            self._differ(frame, led, message)

    def finish(self) -> Finding | None:
        missing = len(self._expected) - self._frames
        if missing > 0:
            number = self._last.number + 1 if self._last else 0
            time, tick = (self._last.end, self._last.end_tick) if self._last else (0.0, 0)
            message = (
                f"frame {number} is missing: the capture holds {plural(self._frames, 'frame')}, "
                f"expected {len(self._expected)}"
            )
            self._first = self._first or Finding(
                "mismatch", ERROR, message, number, 0, time, tick, tick
            )
            self._differing += missing
        first = self._first
        if first is None:
            return None
        first.count = self._differing
        if self._differing > 1:
            first.message += f" ({self._differing} frames differ)"
        if self._last and self._fitting_orders and self._last.order not in self._fitting_orders:
            order = self._fitting_orders[0]
            first.message += (
                f"; the colours match if the wire order is {order}: try --order {order}"
            )
        return first

    def _differ(self, frame: Frame, led: int, message: str) -> None:
        self._differing += 1
        self._first = self._first or frame_error("mismatch", message, frame, led)
