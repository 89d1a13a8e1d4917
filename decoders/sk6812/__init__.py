# The plugin's help. PulseView wraps its lines itself, so each paragraph is one line.
"""
SK6812 LEDs take their colours over one wire. A short high pulse is a 0 and a \
long one is a 1; 24 or 32 bits make an LED, and a long low latches the frame.

Connect DIN to the strip's data input, and sample at 24 MHz or more. Record a \
few frames, and some idle time after the last.

Read the Verdict row first. It is green for PASS, amber for doubts and red for \
FAIL, and names each fault with its first frame. Hover over it for the cures. \
Each fault has a dot in the Faults row: zoom in there to see its frame. If you \
choose your driver library, the cures name its settings.

To get just the verdict in sigrok-cli:

  sigrok-cli -i strip.sr -P sk6812:din=D0:detail=frames -A sk6812=summary

Bits are told apart by the widths that the signal itself shows, so a driver \
with bad timing still decodes. With chip 'auto', only what no SK6812 accepts is \
reported; give the chip and the number of LEDs for a stricter check.

The wire order is GRB or GRBW, found from the frames, unless you give one: any \
arrangement of RGB or RGBW, or WWW; C is a second white, X an unused channel, \
and GRB16 has 16 bits per channel. WS2812 (NeoPixel), WS2811, TM1814 and other \
one-wire chips decode too.
"""

from .bits.constants import LONGEST_BIT_HIGH_NS, SQUARE_SPREAD
from .datasheet.chips import AUTO, CHIPS, MAX_DELAY_NS, SK6812_FAMILY, TIMES, USUAL_PERIOD_NS, Chip
from .datasheet.codes import Cause as _Cause
from .datasheet.headers import HEADERS
from .datasheet.judge import TIMES_OF_BIT, Limits, reset_width
from .datasheet.layout import GRB, GRBW, Layout, layout_of
from .datasheet.rules import (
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
from .decoder import StripDecoder
from .diagnosis import Diagnosis
from .events import Bits, Event, Finding, Frame, Header, Pixels, Reset
from .frames.builder import pack_bits
from .frames.content import likely_size, lit_part, roughness, telling_size
from .options import DEFAULT_GLITCH_NS, OptionError, Options, find_chip, parse_order
from .pulses.alphabet import Alphabet
from .pulses.arithmetic import Arithmetic
from .timebase import CLOCK_TOLERANCE, Timebase
from .units import format_ns, format_rate, plural

__version__ = "0.5.0"

IDLE_LEVEL, INVERTED, RINGING = _Cause.IDLE_LEVEL, _Cause.INVERTED, _Cause.RINGING
NOT_LED_DATA, SAMPLE_RATE, WORD_SIZE = _Cause.NOT_LED_DATA, _Cause.SAMPLE_RATE, _Cause.WORD_SIZE

__all__ = [
    "AUTO",
    "CHIPS",
    "CLOCK_TOLERANCE",
    "DEFAULT_GLITCH_NS",
    "ERROR",
    "EXPECTATION",
    "GRB",
    "GRBW",
    "HEADERS",
    "HIGH",
    "IDLE_LEVEL",
    "INVERTED",
    "LONGEST_BIT_HIGH_NS",
    "LOW",
    "MAX_DELAY_NS",
    "NOTE",
    "NOT_LED_DATA",
    "OVER",
    "PERIOD",
    "RINGING",
    "RULES",
    "SAMPLE_RATE",
    "SIGNAL",
    "SK6812_FAMILY",
    "SQUARE_SPREAD",
    "TIMES",
    "TIMES_OF_BIT",
    "USUAL_PERIOD_NS",
    "WARNING",
    "WORD_SIZE",
    "Alphabet",
    "Arithmetic",
    "Bits",
    "Chip",
    "Diagnosis",
    "Event",
    "Finding",
    "Frame",
    "Header",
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
    "likely_size",
    "lit_part",
    "pack_bits",
    "parse_order",
    "plural",
    "reset_width",
    "roughness",
    "telling_size",
]

try:
    from .pd import Decoder  # noqa: F401
except ImportError as error:
    # Only a sigrok host has this module; everything else works without one.
    if error.name != "sigrokdecode":
        raise
