"""Turns what the stages found in a frame into findings, one of each code, with their words."""

from ..datasheet import RULES, WARNING
from ..datasheet.codes import Code
from ..datasheet.rules import HARMLESS, HIGH, OVER
from ..datasheet.tolerance import is_tolerated
from ..events import Finding
from ..raw_findings import merged
from ..units import plural
from ..wording import Message, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional

    from ..datasheet import Timing
    from ..options import Options
    from ..raw_findings import RawFinding
    from ..timebase import Timebase
    from .builder import Words

# Enough to see whether they fall at fixed places.
MAX_PLACES = 64


def make_findings(
    raw_findings: "List[RawFinding]",
    timebase: "Timebase",
    options: "Options",
    frame: "Optional[int]" = None,
    words: "Optional[Words]" = None,
    timing: "Optional[Timing]" = None,
) -> "List[Finding]":
    """In the order of time. `timing` is the driver's usual one."""
    findings = []
    for raw in merged(raw_findings) if raw_findings else ():
        rule, worst = RULES[raw.code], raw.worst
        led, worst_led = (
            None if words is None or bit is None else words.led_of(bit)
            for bit in (raw.bit, worst.bit if worst else raw.bit)
        )
        start, end = raw.span
        place = frame, led, timebase.seconds(start), start, end
        finding = Finding(raw.code, rule.severity, raw.message or "", *place)
        finding.count, finding.places = raw.count, list(raw.places[:MAX_PLACES])
        finding.cause = raw.cause if 2 * raw.cause_count > raw.count else None
        if worst:
            finding.worst_ns, finding.worst_led = timebase.ns(worst.width), worst_led
            finding.worst_span, finding.worst_time = worst.span, timebase.seconds(worst.span[0])
        finding.shows = _can_show(finding, options, timebase, timing)
        if not raw.message:
            figures = {
                "worst": _width_to_quote(finding, timing, timebase.resolution_ns),
                "limit": rule.limit_ns(options) or 0,
                "chip": options.chip.name,
                "reset": options.reset_us * 1000,
                "shown": words and words.colour_with(worst.bit, 1),
                "meant": words and words.colour_with(worst.bit, 0),
                "extent": _extent(finding),
            }
            is_harmless = rule.time and rule.severity == WARNING and not finding.shows
            effect = HARMLESS if is_harmless else rule.effect
            finding.statement = Message.of(rule.words, effect + " ({extent})", **figures)
            finding.brief_statement = Text(rule.brief, **figures)
        findings.append(finding)
    return sorted(findings, key=lambda finding: (finding.start_tick, finding.code))


def _can_show(
    finding: Finding, options: "Options", timebase: "Timebase", timing: "Optional[Timing]"
) -> bool:
    rule = RULES[finding.code]
    if rule.time and rule.severity == WARNING:
        width = finding.worst_ns or 0
        if timing and rule.side == OVER and rule.part != HIGH:
            # A single long low is a stall, which `pause` reports. So judge the usual low.
            width = min(width, timing.width(rule.time) or width)
        return not is_tolerated(rule, width, options.chip, timebase.resolution_ns)
    if finding.code == Code.STRAY_PULSE:
        # Before the first frame it does no lasting harm. After the last, the line stays high.
        return bool(finding.frame)
    return rule.shows


def _width_to_quote(finding: Finding, timing: "Optional[Timing]", resolution_ns: float) -> float:
    """The mean, where the worst pulse differs from it by no more than sampling explains."""
    time, worst = RULES[finding.code].time, finding.worst_ns or 0
    mean = timing.width(time) if timing and time else None
    return mean if mean and abs(worst - mean) <= 1.001 * resolution_ns else worst


def _extent(finding: Finding) -> str:
    count, led = finding.count, finding.led
    if RULES[finding.code].time:
        extent = plural(count, "bit")
    else:
        extent = "once" if count == 1 else plural(count, "time")
    if led is not None:
        extent += " {} LED {}".format("at" if count == 1 else "from", led)
    if finding.worst_led != led:
        extent += ", worst at LED {}".format(finding.worst_led)
    return extent
