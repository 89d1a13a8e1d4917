"""The samples of an analog channel, kept for measuring and drawing its shape."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Volts = NDArray[np.floating[Any]]
# Positions in a trace, counted in samples. They may lie between two.
Places = NDArray[np.float64]

# Crossings are interpolated to this fraction of a sample, but trusted only to a sample.
TICKS_PER_SAMPLE = 16


@dataclass(frozen=True, eq=False)
class Trace:
    """`sample_ticks` gives the time of each sample where they are not evenly spaced."""

    volts: Volts
    sample_ticks: NDArray[np.float64] | None = None

    def ticks(self, places: NDArray[Any]) -> NDArray[np.float64]:
        if self.sample_ticks is None:
            return places.astype(np.float64) * TICKS_PER_SAMPLE
        before = np.clip(places.astype(np.int64), 0, len(self.volts) - 2)
        first, second = self.sample_ticks[before], self.sample_ticks[before + 1]
        return np.asarray(first + (places - before) * (second - first))

    def places(self, ticks: NDArray[Any]) -> Places:
        """Ticks outside the trace give its first or last sample."""
        if self.sample_ticks is None:
            places = ticks / TICKS_PER_SAMPLE
        else:
            after = np.clip(np.searchsorted(self.sample_ticks, ticks), 1, len(self.volts) - 1)
            first, second = self.sample_ticks[after - 1], self.sample_ticks[after]
            places = after - (second - ticks) / np.maximum(second - first, 1)
        return np.asarray(np.clip(places, 0, len(self.volts) - 1))
