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

from .chips import CHIPS, Chip
from .events import Bits, Finding, Frame, Pixels, Reset
from .options import OptionError, Options
from .strip import StripDecoder
from .timebase import Timebase

__version__ = "0.1.0"

__all__ = [
    "CHIPS",
    "Bits",
    "Chip",
    "Finding",
    "Frame",
    "OptionError",
    "Options",
    "Pixels",
    "Reset",
    "StripDecoder",
    "Timebase",
]

try:
    from .pd import Decoder  # noqa: F401
except ImportError as error:
    # Only a sigrok host has this module; everything else works without one.
    if error.name != "sigrokdecode":
        raise
