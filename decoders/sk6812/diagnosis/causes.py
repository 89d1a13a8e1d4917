"""Every cause, a row each, and the one loop that applies them to a frame.

A row has the findings that suggest the cause, the function that tests it, and the other findings
that undoing it can clear. The rows are tried in order, and a finding takes the first that fits.
"""

from collections import namedtuple

from ..datasheet import RULES
from ..datasheet.rules import IDLE_LEVEL, INVERTED, NOT_LED_DATA, RINGING, SAMPLE_RATE, WORD_SIZE
from . import of_lengths, of_line, of_stalls, of_timing
from .evidence import STALLS
from .wording import general_advice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List  # noqa: F401

    from ..events import Finding
    from .evidence import Evidence, LineRecord

Cause = namedtuple("Cause", "name suggested_by explain also_clears")

DRIVER_TIMING = "driver-timing"

# A finding on one of the datasheet's times is about the driver's usual width, or about a few pulses.
_STEADY, _ODD = ("steady width", "near-limit"), ("odd width",)
_LENGTHS = ("early-latch", "partial-word", "led-count", "length-change", "word-size")
_GAPS = ("gap", "pause")
_UNREADABLE = ("ambiguous", "inverted")
_ALL = _STEADY + _ODD + STALLS + _LENGTHS + _UNREADABLE + ("glitch", "bad-header")

# fmt: off
CAUSES = (
    Cause(SAMPLE_RATE,       ("ambiguous",),                  of_line.sample_rate,       _ALL),
    Cause("slow-clock",      _STEADY + ("ambiguous",),        of_timing.slow_clock,      _ALL),
    Cause("fast-clock",      _STEADY + ("ambiguous",),        of_timing.fast_clock,      _ALL),
    Cause("other-traffic",   _STEADY + STALLS + _UNREADABLE,  of_line.other_traffic,     _ALL),
    Cause(NOT_LED_DATA,      ("ambiguous",),                  of_line.not_led_data,      ()),
    Cause(INVERTED,          ("inverted",),                   of_line.inverted,          ()),
    Cause(IDLE_LEVEL,        ("inverted", "stuck-high"),      of_line.idle_level,        _LENGTHS),
    Cause(RINGING,           ("glitch",),                     of_line.ringing,           _ODD + ("steady width", "stretched-zero")),
    Cause(DRIVER_TIMING,     _STEADY,                         of_timing.driver_timing,   _ODD + _LENGTHS + ("glitch",)),
    Cause("short-reset",     _GAPS + _LENGTHS,                of_stalls.short_reset,     _ODD + _GAPS + _LENGTHS),
    Cause("restart",         _LENGTHS,                        of_lengths.restart,        _ODD + _GAPS + _LENGTHS),
    Cause("buffer-boundary", STALLS + _LENGTHS,               of_stalls.buffer_boundary, _ODD),
    Cause("interrupt",       STALLS + _LENGTHS,               of_stalls.interrupt,       _ODD),
    Cause(DRIVER_TIMING,     _ODD,                            of_timing.loop_timing,     ()),
    Cause("interrupt",       _ODD,                            of_stalls.interrupt,       ()),
    Cause("stray-pulses",    _LENGTHS,                        of_lengths.stray_pulses,   ()),
    Cause(WORD_SIZE,         _LENGTHS,                        of_lengths.word_size,      _LENGTHS),
    Cause("no-reset",        _LENGTHS,                        of_lengths.no_reset,       ()),
    Cause("repeated-bits",   _LENGTHS,                        of_lengths.repeated_bits,  ()),
    Cause("wrong-count",     _LENGTHS,                        of_lengths.wrong_count,    ()),
    Cause("extra-bits",      _LENGTHS,                        of_lengths.extra_bits,     ()),
    Cause("lost-bits",       _LENGTHS,                        of_lengths.lost_bits,      ()),
)
# fmt: on


def explain(evidence: "Evidence") -> "List[Finding]":
    """The frame's findings, each with its cause and its cure."""
    findings = evidence.frame.findings
    kinds = {finding: _kind(evidence, finding) for finding in findings}
    open_findings = [finding for finding in findings if kinds[finding] in _ALL]
    explained = {}  # type: Dict[Finding, Finding]
    for cause in CAUSES:
        if len(explained) == len(open_findings):
            break
        for finding in open_findings:
            if finding in explained or kinds[finding] not in cause.suggested_by:
                continue
            is_of_length = kinds[finding] in _LENGTHS
            found = cause.explain(
                evidence.for_length(finding) if is_of_length else evidence, finding
            )
            if not found:
                continue
            for other in open_findings:
                follows = kinds[other] in cause.also_clears and found.clears(other)
                if other not in explained and (other is finding or follows):
                    explained[other] = other.with_cause(cause.name, found.cure, found.brief)
    return [explained.get(f) or without_cause(evidence.line, f) for f in findings]


def without_cause(line: "LineRecord", finding: "Finding") -> "Finding":
    advice = general_advice(line, finding)
    return finding.with_cause(None, advice) if advice else finding


def _kind(evidence: "Evidence", finding: "Finding") -> str:
    if not RULES[finding.code].time:
        return finding.code
    return _STEADY[0] if of_timing.is_steady(evidence, finding) else _ODD[0]
