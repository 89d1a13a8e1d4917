"""Wires and an oscilloscope for the tests. They share no code with the product."""

import numpy as np

from bench import US
from writers import zipped

_LEAD_NS = 10 * US + 3.3
_DRIVER_EDGE_NS = 3


def rc(rise_ns, fall_ns=None, high=5.0, step=0.0):
    """A line with these time constants. A MOSFET level shifter first lifts it to `step` at once."""

    def wire(edges, times):
        volts, start = np.zeros(len(times)), 0.0
        places = np.searchsorted(times, [*edges, np.inf])
        for n, (edge, until) in enumerate(zip(edges, [*edges[1:], np.inf], strict=True)):
            target, tau = (0, fall_ns or rise_ns) if n % 2 else (high, rise_ns)
            start = start if n % 2 else max(start, step)
            own = slice(places[n], places[n + 1])
            volts[own] = target + (start - target) * np.exp((edge - times[own]) / tau)
            start = target + (start - target) * np.exp((edge - until) / tau)
        return volts

    return wire


def pull_up(tau_ns, step=0.0):
    return rc(tau_ns, _DRIVER_EDGE_NS, step=step)


def cable(reflection, round_trip_ns=70, high=5.0):
    """The open end of a cable, whose driver sends back this share of each wave, inverted."""

    def wire(edges, times):
        driver = rc(_DRIVER_EDGE_NS, high=high)
        waves = (
            (-reflection) ** n * driver(edges, times - n * round_trip_ns)
            for n in range(40)
            if reflection**n > 0.003
        )
        return (1 + reflection) * sum(waves)

    return wire


def trace(train, wire, rate=250e6, noise=0.03):
    """What an 8-bit scope records of a train of [high, low] in ns."""
    edges = _LEAD_NS + np.cumsum([0, *np.ravel(train)])
    volts = wire(edges[:-1], np.arange(0, edges[-1], 1e9 / rate))
    return np.round((volts + np.random.default_rng(0).normal(0, noise, len(volts))) / 0.04) * 0.04


def session(volts, rate=250e6, name="CH1"):
    metadata = f"[device 1]\nsamplerate={rate:.0f} Hz\ntotal analog=1\nanalog1={name}\n"
    samples = volts.astype("<f4").tobytes()
    return zipped({"version": "2", "metadata": metadata, "analog-1-1-1": samples})
