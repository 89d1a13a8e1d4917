"""Every finding, a row each: its severity, what it measures, its limit and its words."""

from collections import OrderedDict

from .chips import STUCK_HIGH_NS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Optional

    from .options import Options

ERROR, WARNING, NOTE = SEVERITIES = ("error", "warning", "note")
# The part of a pulse that a finding measures.
HIGH, LOW, PERIOD = "high", "low", "period"
# The side of its limit that a width is on. Times the width, it is greatest for the worst.
OVER, UNDER = 1, -1
# What a finding comes from: the signal alone, an expectation, or two probes.
SIGNAL, EXPECTATION, CHAIN = "signal", "expectation", "chain"


class Rule:
    """`words` are for a finding that counts pulses; any other is worded where its facts are known.

    `time` names the datasheet's window that holds the limit. Else `limit` gives it, in ns.
    `hides_timing` means that no chip can be said to suit a line with this finding.
    """

    def __init__(
        self,
        code: str,
        severity: str,
        part: "Optional[str]" = None,
        side: int = OVER,
        time: "Optional[str]" = None,
        limit: "Optional[Callable[[Options], float]]" = None,
        words: str = "",
        hides_timing: bool = False,
        source: str = SIGNAL,
    ) -> None:
        self.code = code
        self.severity = severity
        self.part = part
        self.side = side
        self.time = time
        self.words = words
        self.hides_timing = hides_timing
        self.source = source
        self._limit = limit

    def limit_ns(self, options: "Options") -> "Optional[float]":
        if self.time:
            return options.chip.window_ns(self.time)[self.side == OVER]
        return self._limit(options) if self._limit else None


_HARMLESS = "most LEDs ignore this"
_HURRIED = "LEDs may miss bits and shift the colours"

# In the order in which they are told.
# fmt: off
RULES = OrderedDict((rule.code, rule) for rule in (
    Rule("no-data",        ERROR,   hides_timing=True),
    Rule("inverted",       ERROR,   hides_timing=True),
    Rule("ambiguous",      ERROR),
    Rule("t0h-long",       ERROR,   HIGH,   OVER,  "t0h",    words="0 bits are high for {worst}, {chip} allows {limit}: LEDs may read them as 1 and stay white"),
    Rule("t0h-short",      ERROR,   HIGH,   UNDER, "t0h",    words="0 bits are high for {worst}, {chip} needs {limit}: LEDs may miss them and shift the colours"),
    Rule("t1h-short",      ERROR,   HIGH,   UNDER, "t1h",    words="1 bits are high for {worst}, {chip} needs {limit}: LEDs may read them as 0 and stay dark"),
    Rule("stuck-high",     ERROR,   HIGH,   OVER,  limit=lambda options: STUCK_HIGH_NS, hides_timing=True, words="the line stays high for {worst}, no bit is over {limit}: LEDs take it as a 1, which at a frame's start turns the first LED green"),
    Rule("stretched-zero", ERROR,   HIGH,   OVER,  limit=lambda options: options.chip.t0h_ns[1], hides_timing=True, words="a 0 is stretched to {worst}, {chip} allows {limit}: an LED that reads it as 1 shows {shown} for {meant}"),
    Rule("gap",            ERROR,   LOW,    OVER,  limit=lambda options: options.chip.longest_low_us * 1000, words="the line pauses for {worst}, {chip} allows {limit} in a frame and needs {reset} to latch: LEDs may latch or not, and flicker"),
    Rule("partial-word",   ERROR),
    Rule("led-count",      ERROR),
    Rule("mismatch",       ERROR,   source=EXPECTATION),
    Rule("chain-silent",   ERROR,   source=CHAIN),
    Rule("chain-mismatch", ERROR,   source=CHAIN),
    Rule("chain-delay",    ERROR,   source=CHAIN),
    Rule("glitch",         WARNING, limit=lambda options: options.glitch_ns, words="spikes or dropouts of up to {worst}, under the filter's {limit}, were left out: LEDs that see them flicker"),
    Rule("length-change",  WARNING),
    Rule("t1h-long",       WARNING, HIGH,   OVER,  "t1h",    words="1 bits are high for {worst}, {chip} allows {limit}: most LEDs still read a 1"),
    Rule("t0l-short",      WARNING, LOW,    UNDER, "t0l",    words="0 bits are low for {worst}, {chip} needs {limit}: " + _HURRIED),
    Rule("t1l-short",      WARNING, LOW,    UNDER, "t1l",    words="1 bits are low for {worst}, {chip} needs {limit}: " + _HURRIED),
    Rule("period-short",   WARNING, PERIOD, UNDER, "period", words="bits last {worst}, {chip} needs {limit}: " + _HURRIED),
    Rule("t0l-long",       WARNING, LOW,    OVER,  "t0l",    words="0 bits are low for {worst}, {chip} allows {limit}: " + _HARMLESS),
    Rule("t1l-long",       WARNING, LOW,    OVER,  "t1l",    words="1 bits are low for {worst}, {chip} allows {limit}: " + _HARMLESS),
    Rule("period-long",    WARNING, PERIOD, OVER,  "period", words="bits last {worst}, {chip} allows {limit}: " + _HARMLESS),
    Rule("cut-start",      NOTE),
    Rule("cut-end",        NOTE),
    Rule("order-assumed",  NOTE),
))
# fmt: on
