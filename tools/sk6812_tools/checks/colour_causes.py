"""The causes of a `mismatch`: one change that makes all the colours match."""

from collections.abc import Callable
from itertools import permutations
from typing import NamedTuple

from sk6812 import Finding, Frame, Layout, layout_of
from sk6812.datasheet.codes import Cause
from sk6812.frames.fades import REVERSED_BYTES

_FLIPPED = bytes(byte ^ 0xFF for byte in range(256))
_IN_REGISTER = (
    "Each colour is shifted by a byte to the {}: put it where the shift register sends it from, "
    "such as in the top 24 bits of a 32-bit word."
)
_IN_BUFFER = "The whole frame comes one byte {}: check where the driver's buffer starts."


class _Change(NamedTuple):
    """`apply` turns the bytes that were meant into those sent, a word or the frame at a time."""

    cause: str
    is_by_word: bool
    apply: Callable[[bytes], bytes]
    cure: str


# fmt: off
_CHANGES = (
    _Change(Cause.BIT_ORDER, False, lambda data: data.translate(REVERSED_BYTES),
            "Each byte is sent backwards: send its most significant bit first."),
    _Change(Cause.BIT_ORDER, True, lambda word: word[::-1].translate(REVERSED_BYTES),
            "Each LED's whole word is sent backwards: send its most significant bit first."),
    _Change(Cause.FLIPPED_BITS, False, lambda data: data.translate(_FLIPPED),
            "Every bit is flipped: exchange the two widths, so that a 0 is the short high and a 1 "
            "the long one."),
    _Change(Cause.SHIFTED, True, lambda word: b"\0" + word[:-1], _IN_REGISTER.format("right")),
    _Change(Cause.SHIFTED, True, lambda word: word[1:] + b"\0", _IN_REGISTER.format("left")),
    _Change(Cause.SHIFTED, False, lambda data: b"\0" + data[:-1], _IN_BUFFER.format("late")),
    _Change(Cause.SHIFTED, False, lambda data: data[1:] + b"\0", _IN_BUFFER.format("early")),
)
# fmt: on
# Drivers round a scaled value up, down or to the nearest, and some scale by 256ths.
_ROUNDING = 1.5
# With one brightness, each of the 256 values is sent in only a few ways.
_MAX_VALUES = 4 * 256


class ColourDiagnosis:
    """Keeps the explanations that every frame so far allows."""

    def __init__(self) -> None:
        self._layout: Layout | None = None
        self._orders: list[Layout] = []
        self._changes = list(_CHANGES)
        # For the frame's own order and each other one: every value that was meant, with each that
        # was sent for it. An order is dropped once no brightness could explain its values.
        self._values: dict[Layout, set[tuple[int, int]]] = {}
        self._may_be_bit_shift = True
        self._colours_differ = False

    def add(self, frame: Frame, wanted: list[str]) -> None:
        layout, words = frame.layout, frame.words
        if self._layout is None:
            self._layout, self._orders = layout, _rearrangements(layout)
            self._values = {order: set() for order in [layout, *self._orders]}
        sent, meant = layout.from_wire(words), bytes.fromhex("".join(wanted).replace("#", ""))
        self._colours_differ = self._colours_differ or sent != meant
        self._orders = [order for order in self._orders if order.from_wire(words) == meant]
        self._changes = [
            change
            for change in self._changes
            if len(sent) == len(meant) and layout.from_wire(_changed(meant, change, layout)) == sent
        ]
        if len(sent) != len(meant):
            self._values, self._may_be_bit_shift = {}, False
            return
        self._may_be_bit_shift &= _is_shifted_by_a_bit(words, layout.to_wire(meant))
        step = layout.value_bytes
        for order, values in list(self._values.items()):
            values.update(zip(meant[::step], order.from_wire(words)[::step], strict=False))
            if len(values) > _MAX_VALUES:
                del self._values[order]

    def explain(self, findings: list[Finding]) -> list[Finding]:
        cause, cure = self._explanation() if self._colours_differ else (None, None)
        return [finding.with_cause(cause, cure) for finding in findings]

    def _explanation(self) -> tuple[str | None, str | None]:
        if self._layout and self._orders:
            order = self._orders[0].name
            return Cause.WIRE_ORDER, (
                f"The colours match if the wire order is {order}, not {self._layout.name}: set the "
                f"driver to {self._layout.name}, or use --order {order} if the strip takes that."
            )
        for change in self._changes:
            # Such colours cannot tell a bit from a byte, so the signal's own findings must.
            is_unclear = change.cause == Cause.SHIFTED and self._may_be_bit_shift
            return (None, None) if is_unclear else (change.cause, change.cure)
        for other, values in self._values.items():
            if self._layout and (factor := _factor(values)):
                return _scaled(factor, other, self._layout)
        return None, None


def _scaled(factor: float, order: Layout, own: Layout) -> tuple[str, str]:
    brightness = (
        f"value is {factor:.0%} of the one expected: look for a brightness setting of about "
        f"{round(255 * min(factor, 1 / factor))} in 255, or a current limiter."
    )
    if order is own:
        return Cause.SCALED, f"Every {brightness}"
    return Cause.WIRE_ORDER, (
        f"The colours match if the wire order is {order.name}, not {own.name}: set the driver to "
        f"{own.name}. Besides that, every {brightness}"
    )


def _factor(values: set[tuple[int, int]]) -> float | None:
    lit = [(meant, sent) for meant, sent in values if meant or sent]
    factor = sum(sent for _, sent in lit) / (sum(meant for meant, _ in lit) or 1)
    slack = _ROUNDING * max(1, factor)
    fits = all(abs(sent - factor * meant) <= slack for meant, sent in lit)
    # A value that is off by one is no brightness.
    is_changed = any(abs(sent - meant) > slack for meant, sent in lit)
    return factor if fits and is_changed else None


def _is_shifted_by_a_bit(sent: bytes, meant: bytes) -> bool:
    """Apart from the bit that comes in at one end."""
    got, wanted, bits = int.from_bytes(sent, "big"), int.from_bytes(meant, "big"), 8 * len(sent)
    rest = (1 << max(0, bits - 1)) - 1
    return got >> 1 == wanted & rest or wanted >> 1 == got & rest


def _changed(colours: bytes, change: _Change, layout: Layout) -> bytes:
    wire = layout.to_wire(colours)
    size = layout.bytes if change.is_by_word else len(wire) or 1
    return b"".join(change.apply(wire[start : start + size]) for start in range(0, len(wire), size))


def _rearrangements(layout: Layout) -> list[Layout]:
    """The likeliest first: those that move the fewest channels."""
    names = {"".join(order) for order in permutations(layout.channels)} - {layout.channels}

    def moved(name: str) -> tuple[int, str]:
        return sum(a != b for a, b in zip(name, layout.channels, strict=True)), name

    suffix = layout.name.removeprefix(layout.channels)
    return [layout_of(name + suffix) for name in sorted(names, key=moved)]
