"""How far a width may be outside the datasheet before it is a doubt. The judge finds that it is.

A width is tolerated if any of three sources allows it:

 - The chip's sheet.
 - What common drivers send, since those work on nearly all strips.
 - What real parts were measured to do: all of them wait through a low of less than PAUSE_NS.

A high that an LED may read as the other bit is an error, whatever drivers send.
"""

from .chips import COMMON_DRIVERS_NS, COMMON_HIGHS_NS, PAUSE_NS, SKEW_NS
from .rules import OVER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chips import Chip
    from .rules import Rule


def is_tolerated(rule: "Rule", width_ns: float, chip: "Chip", resolution_ns: float) -> bool:
    """For a width that breaks this limit of the chip's sheet, if that is only a warning."""
    # A buffer's unequal edges and sampling both move a width a little.
    error = resolution_ns + SKEW_NS
    if rule.side != OVER:
        return width_ns >= COMMON_DRIVERS_NS[rule.time or ""][0] - error
    if rule.time == "t1h":
        return width_ns <= max(chip.t1h_ns[1], COMMON_HIGHS_NS[1][1]) + error
    return width_ns < PAUSE_NS
