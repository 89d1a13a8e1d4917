"""Judges an oscilloscope trace by its shape.

The model is the datasheet's: an input surely sees a high only above its high threshold, and a low
only below its low one. So a pulse counts for the time that it spends past its threshold, and it
must stay there, and within what the input withstands.

`pulses` cuts the trace at the decoded edges and measures every high and low. `settling` finds the
levels that the line heads for, `drift` how they move, and `edges` how long it takes and when the
driver switched. `measurement` puts these together. `findings` holds them to the datasheet, `swing`
finds a line that carries no bits at all, and `repairs` tells which of the decoder's findings a
better wire would clear. `wire` adds all this to the decoder's verdict. The causes and cures are
in the core's table.
"""

from .measurement import Measurement
from .wire import Wire

__all__ = ["Measurement", "Wire"]
