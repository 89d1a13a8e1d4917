"""Finds whether LEDs take 24 or 32 bits, where the user did not say.

The usual frame decides: the length that has come most often, with the content of such frames.
Clear content comes first, then a length that fits one size only, then likely content.
"""

from collections import Counter

from ..datasheet.layout import GRB, GRBW, layout_of
from .content import clear_size, likely_size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Tuple

    from ..datasheet.layout import Layout
    from ..options import Options

    # A layout, and where it came from.
    Choice = Tuple[Layout, str]

GIVEN, LENGTH, CONTENT, ASSUMED = "given", "length", "content", "assumed"

_BY_SIZE = {layout.bytes: layout for layout in (GRB, GRBW)}
# One frame may be an accident; two are a habit.
_HABIT_FRAMES = 2
_MAX_LENGTHS = 256


class WordSize:
    """`settled` is the choice for the next frame, if that frame cannot change it."""

    def __init__(self, options: "Options") -> None:
        self._leds = options.leds
        self._is_given = bool(options.order)
        self.settled = (layout_of(options.order), GIVEN) if options.order else None
        self._choice = (GRB, ASSUMED)
        self._lengths = Counter()  # type: Counter[int]
        self._usual = 0
        # By layout: the frames whose length fits no other.
        self._witnesses = Counter()  # type: Counter[Layout]

    def decide(self, bits: int, data: bytes, whole: bool, latched: bool) -> "Choice":
        """The choice for a frame that has ended."""
        settled = self.settled
        if settled and self._is_given:
            return settled
        fitting = self._fitting(bits)
        if whole and fitting:
            self._count(bits, fitting, data)
        elif not self._usual and self._choice[1] == ASSUMED:
            likely = likely_size(data)
            # A triggered capture counts as cut, though it may hold the whole frame.
            nearest = min((GRB, GRBW), key=lambda layout: _odd_bits(bits, layout))
            guess = nearest if latched and _odd_bits(bits, nearest) <= 2 * whole else GRB
            self._choice = (_BY_SIZE[likely], CONTENT) if likely else (guess, ASSUMED)
        return settled or self._choice

    def _fitting(self, bits: int) -> "List[Layout]":
        fitting = [layout for layout in (GRB, GRBW) if bits and bits % layout.bits == 0]
        return [layout for layout in fitting if bits == layout.bits * self._leds] or fitting

    def _count(self, bits: int, fitting: "List[Layout]", data: bytes) -> None:
        if bits in self._lengths or len(self._lengths) < _MAX_LENGTHS:
            self._lengths[bits] += 1
        if len(fitting) == 1:
            self._witnesses[fitting[0]] += 1
        if self._lengths[bits] > self._lengths[self._usual]:
            self._usual, self.settled = bits, None
            layout, source = self._choice
            if source == LENGTH and self._witnesses[layout] < _HABIT_FRAMES:
                self._choice = (GRB, ASSUMED)
        if bits == self._usual and not self.settled:
            self._choice = self._choose(bits, fitting, data)
            if self._choice[1] != ASSUMED and self._lengths[bits] >= _HABIT_FRAMES:
                self.settled = self._choice

    def _choose(self, bits: int, fitting: "List[Layout]", data: bytes) -> "Choice":
        if bits == fitting[0].bits * self._leds:
            return fitting[0], LENGTH
        clear = clear_size(data, sorted(_BY_SIZE))
        if clear and [_BY_SIZE[clear]] != fitting:
            return _BY_SIZE[clear], CONTENT
        if len(fitting) == 1:
            return fitting[0], LENGTH
        likely = likely_size(data) if self._choice[1] == ASSUMED else None
        if likely:
            return _BY_SIZE[likely], CONTENT
        return (GRB, ASSUMED) if self._choice[1] == ASSUMED else self._choice


def _odd_bits(bits: int, layout: "Layout") -> int:
    return min(bits % layout.bits, -bits % layout.bits)
