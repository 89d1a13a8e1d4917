"""Phrases that the text, JUnit and HTML forms of a check share."""

from sk6812 import ERROR, WARNING, format_ns, format_rate, plural

from ..analysis.result import CheckResult, Fit, Measured
from ..analysis.summary import Fault

SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "note": "cyan"}
TIME_NAMES = {
    "t0h": "T0H",
    "t1h": "T1H",
    "t0l": "T0L",
    "t1l": "T1L",
    "period": "period",
    "reset": "reset",
}
TIMING_COLUMNS = ("min", "mean", "max", "limit", "margin")

_SUPPLY_VOLTS = 5
_NEEDED_VOLTS = 0.7 * _SUPPLY_VOLTS


def outcome(result: CheckResult) -> str:
    severities = {fault.severity for fault in result.faults}
    if ERROR in severities:
        return "The LEDs may show something else than was meant."
    if result.damage:
        return "The file is damaged, so only a part of it was checked."
    if WARNING in severities:
        return "The signal is outside the datasheet, in ways that are usually harmless."
    return "No fault was found in the signal."


def capture_line(result: CheckResult) -> str:
    step = format_ns(result.resolution_ns)
    rate = format_rate(1e9 / result.resolution_ns)
    clock = f"simulated in steps of {step}" if result.simulated else f"{rate} (exact to {step})"
    return f"channel {result.channel}, {clock}, judged as {result.chip.part}"


def strip_line(result: CheckResult) -> str:
    parts = [plural(result.frames, "frame")]
    if result.order:
        parts.append(f"{plural(result.leds, 'LED')} {result.order}")
        if result.frames_per_second:
            parts.append(f"{result.frames_per_second:,.1f} frames a second")
        parts.append(f"estimated peak current {result.peak_current_ma:,.0f} mA")
    return ", ".join(parts)


def level_is_low(result: CheckResult) -> bool:
    return result.high_volts is not None and result.high_volts < _NEEDED_VOLTS


def level_line(result: CheckResult) -> str | None:
    if result.high_volts is None:
        return None
    level = f"The high level is {result.high_volts:.2f} V"
    strip = f"a {_SUPPLY_VOLTS} V strip, which needs {_NEEDED_VOLTS:g} V (0.7 x VDD)"
    if level_is_low(result):
        return f"{level}, too low for {strip}: add a level shifter"
    return f"{level}, enough for {strip}"


def fault_place(fault: Fault, frames: int) -> str:
    first = fault.first
    if first.frame is None:
        return ""
    start = f"frame {first.frame} at {first.time:.6f} s"
    return start if fault.frames == 1 else f"{fault.frames} of {frames} frames, from {start}"


def window(lower_ns: float | None, upper_ns: float | None) -> str:
    if upper_ns:
        return f"{lower_ns or 0:g}-{upper_ns:g} ns"
    return f">= {format_ns(lower_ns)}" if lower_ns else "-"


def timing_cells(measured: Measured) -> list[str]:
    """One for each of TIMING_COLUMNS."""
    margin = measured.margin
    return [
        *map(format_ns, (measured.min, measured.mean, measured.max)),
        window(measured.lower_limit, measured.upper_limit),
        "-" if margin is None else ("-" if margin < 0 else "+") + format_ns(abs(margin)),
    ]


def fit_reason(fit: Fit) -> str:
    reasons = ", ".join(fit.reasons)
    if fit.verdict != "unsure":
        return reasons
    if fit.settling_rate:
        return f"{reasons}? {format_rate(fit.settling_rate)} would settle it"
    if fit.reasons == ("ambiguous",):
        return reasons
    return f"{reasons}? right on the limit, so no sample rate would settle it"
