"""The shape of an analog line in words and cells, for the text and the HTML forms of a check."""

from sk6812 import format_ns, format_rate

from ...checks.result import TIME_NAMES, CheckResult
from ...checks.shape import Range, Shape

COLUMNS = ("peak", "past threshold", "needs", "sent as")


def sentences(result: CheckResult, shape: Shape) -> list[str]:
    def edge(ns: float, settles: bool) -> str:
        if ns < 2 * result.resolution_ns:
            return f"under {format_ns(2 * result.resolution_ns)}"
        return format_ns(ns) if settles else f"over {format_ns(ns)}"

    limits = result.input_volts
    lines = [
        f"Rise {edge(shape.rise_ns, shape.high_settles)}, fall "
        f"{edge(shape.fall_ns, shape.low_settles)} (10% to 90%). Overshoot "
        f"{shape.overshoot_volts:.2f} V, undershoot {shape.undershoot_volts:.2f} V.",
        f"The input is low up to {limits.low:g} V and high from {limits.high:g} V, and withstands "
        f"{limits.most:g} V.",
    ]
    for name, settles in (("high", shape.high_settles), ("low", shape.low_settles)):
        if not settles:
            lines.append(
                f"The {name}s end before they settle, so their level is only as far as they get."
            )
    if not shape.resolves_edges:
        lines.append(
            f"{format_rate(1e9 / result.resolution_ns)} is too low a rate to time the quickest "
            "edges, and may miss overshoot: sample faster to tell."
        )
    return lines


def rows(shape: Shape) -> list[list[str]]:
    """The name of each kind of pulse, and a cell for each of COLUMNS."""
    return [
        [
            TIME_NAMES[time],
            _span(pulse.peak_volts, 2, "V"),
            _span(pulse.past_threshold_ns, 0, "ns"),
            format_ns(pulse.needed_ns),
            format_ns(pulse.sent_ns),
        ]
        for time, pulse in shape.pulses.items()
    ]


def _span(values: Range, digits: int, unit: str) -> str:
    ends = (f"{round(end, digits) + 0:.{digits}f}" for end in (values.min, values.max))
    return f"{' to '.join(dict.fromkeys(ends))} {unit}"
