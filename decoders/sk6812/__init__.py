"""
SK6812 LEDs take their colours over one wire. A short high pulse is a 0 and a
long one is a 1; 24 or 32 bits make an LED, and a long low latches the frame.

Connect DIN to the strip's data input. Sample at 16 MHz or more to read
colours, and at 24 MHz or more to judge timing. Record until the line has been
low for a reset: PulseView shows the end of a frame only then.

Bits are told apart by the widths that the signal itself shows, so a driver
with bad timing still decodes. The Findings row says where the signal breaks
the datasheet of the chosen chip, and what the strip will do about it. With
chip 'auto' it reports only what no SK6812 accepts.

The wire order is GRB or GRBW, found from the frames, unless you give one: any
arrangement of RGB or RGBW, or WWW. WS2812 and WS2811 strips decode too.
"""

from .chips import AUTO, CHIPS, MAX_DELAY_NS, SK6812_FAMILY, TIMES, Chip
from .events import Bits, Event, Finding, Frame, Pixels, Reset
from .findings import (
    ERROR,
    EXPECTATION,
    HIGH,
    LOW,
    NOTE,
    OVER,
    PERIOD,
    RULES,
    SIGNAL,
    WARNING,
    Rule,
)
from .foreign import LONGEST_BIT_HIGH_NS, SQUARE_SPREAD
from .framing import pack_bits
from .layout import GRB, GRBW, Layout, layout_of
from .limits import TIMES_OF_BIT, Limits, reset_width
from .options import DEFAULT_GLITCH_NS, OptionError, Options, find_chip, parse_order
from .strip import StripDecoder
from .timebase import CLOCK_TOLERANCE, Timebase
from .wording import format_ns, format_rate, plural

__version__ = "0.2.0"

__all__ = [
    "AUTO",
    "CHIPS",
    "CLOCK_TOLERANCE",
    "DEFAULT_GLITCH_NS",
    "ERROR",
    "EXPECTATION",
    "GRB",
    "GRBW",
    "HIGH",
    "LONGEST_BIT_HIGH_NS",
    "LOW",
    "MAX_DELAY_NS",
    "NOTE",
    "OVER",
    "PERIOD",
    "RULES",
    "SIGNAL",
    "SK6812_FAMILY",
    "SQUARE_SPREAD",
    "TIMES",
    "TIMES_OF_BIT",
    "WARNING",
    "Bits",
    "Chip",
    "Event",
    "Finding",
    "Frame",
    "Layout",
    "Limits",
    "OptionError",
    "Options",
    "Pixels",
    "Reset",
    "Rule",
    "StripDecoder",
    "Timebase",
    "find_chip",
    "format_ns",
    "format_rate",
    "layout_of",
    "pack_bits",
    "parse_order",
    "plural",
    "reset_width",
]

try:
    from .pd import Decoder  # noqa: F401
except ImportError as error:
    # Only a sigrok host has this module; everything else works without one.
    if error.name != "sigrokdecode":
        raise
