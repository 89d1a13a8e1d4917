"""What is known of real parts, beyond their datasheets."""

from collections import namedtuple

from ..timebase import Timebase
from ..units import format_ns, listed
from .chips import AUTO, CHIPS, SK6812_FAMILY, SKEW_NS
from .judge import Limits
from .rules import OVER, UNDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Optional, Sequence

    from .chips import Chip, Timing

# What real parts did: the longest high that was still a 0, and the shortest that was a 1.
MeasuredPart = namedtuple("MeasuredPart", "name longest_zero shortest_one")
MEASURED_PARTS = {chip.id: MeasuredPart("SK6812", 458, 500) for chip in (AUTO,) + SK6812_FAMILY}
MEASURED_PARTS["ws2812b"] = MeasuredPart("WS2812B of 2014", 562, 625)
MEASURED_PARTS["ws2812b-v5"] = MeasuredPart("WS2812B-V5", 479, 542)
MEASURED_PARTS["ws2813"] = MeasuredPart("WS2813", 400, None)

# A width this near to a measured part's threshold is marginal.
_MARGINAL_NS = 100

# Strips are sold under the wrong name, and clones abound. These are the strictest limits of the
# usual 800 kHz parts: the time, its side, the limit and a safe value in ns, and the symptom.
_STRICTEST = (
    ("t0h", OVER, 380, 300, "black glows or LEDs flash", "a 0 is high for"),
    ("t1h", UNDER, 680, 800, "LEDs stay dark or flicker", "a 1 is high for only"),
    ("period", UNDER, 1200, 1250, "the colours are random or flicker", "a bit lasts only"),
    (
        "rest",
        UNDER,
        280e3,
        300e3,
        "the strip flickers or freezes",
        "the rest between frames lasts only",
    ),
)
_NARROW = "If {}: {} {}, which is legal, but too {} for some strips. Try {}."
_SLOWER = 1.5
_TOO_QUICK = (
    "If the colours are random or flicker: these bits are too quick for a {}. Try a 0 high for {}, "
    "a 1 high for {} and a bit every {}."
)


def narrow_margins(chip: "Chip", timing: "Timing", rest_ns: "Optional[float]") -> "Iterator[str]":
    """A sentence for each time that this chip's sheet allows, but a stricter part would not."""
    if not AUTO.ideal_timing.has_highs_within(chip.highs_ns):
        return
    limits = Limits(Timebase(1e12, exact=True), chip)
    for time, side, limit, safe, symptom, words in _STRICTEST:
        width = rest_ns if time == "rest" else timing.width(time)
        # A time that this chip itself would reject is no advice.
        if width and side * (width - limit) > SKEW_NS and not limits.broken_rule(time, 1000 * safe):
            too = "long" if side == OVER else "short"
            yield _NARROW.format(symptom, words, format_ns(width), too, format_ns(safe))
    for part in chip.parts:
        if part.ideal_timing.period > _SLOWER * (timing.period or part.ideal_timing.period):
            yield _TOO_QUICK.format(part.part, *map(format_ns, part.ideal_timing))


def names_of(parts: "Sequence[Chip]") -> str:
    """As a reader knows them."""
    known = {chip.namesake[0]: chip.namesake[1] for chip in CHIPS.values() if chip.namesake}
    known["ws2812b"] = "a WS2812B of 2014"
    return listed([known.get(part.id, "the " + part.part) for part in parts], "or")


def measured_part_note(chip: "Chip", measured: "Timing") -> str:
    """What a real part did with a high that is only a little past the datasheet's limit."""
    part, (t0h, t1h, _) = MEASURED_PARTS.get(chip.id), measured
    if part and t0h and chip.t0h_ns[1] < t0h <= part.longest_zero + _MARGINAL_NS:
        words, works = "0s of up to " + format_ns(part.longest_zero), t0h <= part.longest_zero
    elif part and t1h and 0 < (part.shortest_one or 0) - _MARGINAL_NS <= t1h < chip.t1h_ns[0]:
        words, works = "1s as short as " + format_ns(part.shortest_one), t1h >= part.shortest_one
    else:
        return ""
    outcome = "is borderline" if works else "will probably fail"
    return "In one test, a real {} accepted {}, so your signal {}.".format(
        part.name, words, outcome
    )
