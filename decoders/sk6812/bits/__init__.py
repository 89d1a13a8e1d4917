"""Stage 2: runs of pulses in, bits out, with the timing limits that they break.

A pulse becomes a bit in `model.Sender.read`, which compares it with the two pulse shapes that this
driver sends, not with a fixed threshold. `tracker` keeps the histogram that those shapes are
estimated from, and `slicer` applies the result to each run. `timing_checks` takes the pulses to the
judge, `confidence` says whether any bit was a guess, and `signal_check` whether a frame's pulses
look like bits at all. `pulse_log` keeps the odd pulses for the frame's record. `constants` has the
figures of the model.
"""

from .pulse_log import MAX_ODD_PULSES, OddPulse
from .signal_check import clock_factor
from .slicer import SlicedFrame, Slicer

__all__ = [
    "MAX_ODD_PULSES",
    "OddPulse",
    "SlicedFrame",
    "Slicer",
    "clock_factor",
]
