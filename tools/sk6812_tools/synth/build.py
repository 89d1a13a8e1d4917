"""Puts colours, timing and a fault together into a waveform."""

from collections.abc import Sequence
from itertools import chain

from sk6812 import Chip, Layout
from sk6812.units import suggestion

from ..errors import InputError
from .injections import INJECTIONS, Plan
from .signal import Timing, to_pulses, to_wire

# Long enough for every chip in the table.
RESET_US = 300
MAX_BITS = 10_000_000

_LEAD_NS = 100_000
_LONGEST_TIME = 10_000_000


def chip_timing(
    chip: Chip, t0h_ns: float = 0, t1h_ns: float = 0, period_ns: float = 0, reset_us: float = 0
) -> Timing:
    """The chip's typical timing, except where a figure is given."""
    assert chip.typical_ns
    if not all(0 <= time <= _LONGEST_TIME for time in (t0h_ns, t1h_ns, period_ns, reset_us)):
        raise InputError(f"a time is out of range: use numbers from 0 to {_LONGEST_TIME}")
    t0h, t1h, period = (
        given or typical
        for given, typical in zip((t0h_ns, t1h_ns, period_ns), chip.typical_ns, strict=True)
    )
    if not 0 < t0h < t1h < period:
        raise InputError(
            f"T0H {t0h:g}, T1H {t1h:g} and period {period:g} ns make no bits: "
            "each must exceed the one before"
        )
    return Timing(t0h, t1h, period, (reset_us or RESET_US) * 1000)


def refuse_oversize(leds: int, layout: Layout) -> None:
    if leds * layout.bits > MAX_BITS:
        raise InputError(f"synth writes at most {MAX_BITS:,} bits: ask for fewer frames or LEDs")


def build(
    frames: Sequence[Sequence[str]],
    chip: Chip,
    layout: Layout,
    timing: Timing,
    ticks_per_s: float,
    fault: str | None = None,
) -> Plan:
    if fault is not None and fault not in INJECTIONS:
        advice = suggestion(fault, INJECTIONS) or "use one that 'sk6812 synth --help' lists"
        raise InputError(f"fault {fault!r} is unknown: {advice}")
    for colour in chain.from_iterable(frames):
        if len(colour) != 1 + layout.digits:
            raise InputError(
                f"{colour} does not fit the order {layout.name}: choose another --chip or --order"
            )
    header = chip.header_kind.usual if chip.header_kind else b""
    pulses = [to_pulses(header + to_wire(colours, layout), timing) for colours in frames]
    plan = Plan(chip, timing, layout.bits, pulses, _LEAD_NS, 1e9 / ticks_per_s)
    if fault:
        INJECTIONS[fault](plan)
    return plan
