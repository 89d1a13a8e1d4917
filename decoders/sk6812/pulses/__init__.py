"""Stage 1: edges in, runs of pulses out. A pulse is a high and the low after it.

`skipper` leaves out long stretches of another protocol. `glitch_filter` takes out spikes and
dropouts. `cutter` pairs the other edges into pulses, and ends a frame at each reset. `alphabet`
gives each distinct pulse a letter, so that later stages can handle a run as a string. `polarity`
tells an inverted line from one that only rests high, and `unknown_spans` keeps the times at which a
file does not know the level.
"""

from .alphabet import CUT_HIGH, NO_LOW, Alphabet
from .arithmetic import Arithmetic
from .cutter import BLOCK_PULSES, CAPTURE_END, IDLE_HIGH, OVERFLOW, RESET, PulseCutter, Run
from .glitch_filter import NEVER, GlitchFilter
from .polarity import PolarityCheck
from .skipper import Skip, Skipper
from .unknown_spans import UnknownSpans

__all__ = [
    "BLOCK_PULSES",
    "CAPTURE_END",
    "CUT_HIGH",
    "IDLE_HIGH",
    "NEVER",
    "NO_LOW",
    "OVERFLOW",
    "RESET",
    "Alphabet",
    "Arithmetic",
    "GlitchFilter",
    "PolarityCheck",
    "PulseCutter",
    "Run",
    "Skip",
    "Skipper",
    "UnknownSpans",
]
