"""What is known of real parts, beyond their datasheets."""

from collections import namedtuple

from ..units import format_ns, listed
from .chips import AUTO, CHIPS, SK6812_FAMILY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from .chips import Chip, Timing

# What real parts did: the longest high that was still a 0, and the shortest that was a 1.
MeasuredPart = namedtuple("MeasuredPart", "name longest_zero shortest_one")
MEASURED_PARTS = {chip.id: MeasuredPart("SK6812", 458, 500) for chip in (AUTO,) + SK6812_FAMILY}
MEASURED_PARTS["ws2812b"] = MeasuredPart("WS2812B of 2014", 562, 625)
MEASURED_PARTS["ws2812b-v5"] = MeasuredPart("WS2812B-V5", 479, 542)
MEASURED_PARTS["ws2813"] = MeasuredPart("WS2813", 400, None)

# A width this near to a measured part's threshold is marginal.
_MARGINAL_NS = 100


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
