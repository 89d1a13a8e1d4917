"""Collects what is wrong with a frame, and makes one finding of each kind."""

from ..datasheet.rules import RULES
from ..events import Finding
from ..units import format_ns, plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Sequence, Tuple  # noqa: F401

    from ..datasheet.rules import Rule
    from ..options import Options
    from ..timebase import Timebase
    from .builder import Words

    # Two ticks.
    Span = Tuple[int, int]


# Enough to see whether they fall at fixed places.
MAX_PLACES = 64


class _Entry:
    def __init__(self, rule: "Rule", bit: "Optional[int]", span: "Span", message: str = "") -> None:
        self.rule = rule
        self.bit = bit
        self.span = span
        self.message = message
        self.count = 1 if message else 0
        self.worst = None  # type: Optional[int]
        self.worst_bit, self.worst_span = bit, span
        self.places = []  # type: List[int]
        # How many of the count speak for the cause.
        self.cause = None  # type: Optional[str]
        self.witnesses = 0


class Tally:
    """`bit` counts from the frame's start."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._options = options
        self._entries = {}  # type: Dict[str, _Entry]

    def count(
        self,
        rule: "Rule",
        width: int,
        count: int,
        bit: int,
        span: "Span",
        places: "Sequence[int]" = (),
    ) -> None:
        """Adds pulses that break a limit, by the first of them."""
        entry = self._entries.get(rule.code)
        if entry is None:
            entry = self._entries[rule.code] = _Entry(rule, bit, span)
        elif span < entry.span:
            entry.bit, entry.span = bit, span
        entry.count += count
        if entry.worst is None or (rule.side * width, entry.worst_span) > (
            rule.side * entry.worst,
            span,
        ):
            entry.worst, entry.worst_bit, entry.worst_span = width, bit, span
        if places:
            entry.places = sorted(entry.places + list(places))[:MAX_PLACES]

    def state(
        self,
        code: str,
        message: str,
        bit: "Optional[int]",
        span: "Span",
        cause: "Optional[str]" = None,
    ) -> None:
        """Adds a finding about the frame as a whole."""
        self._entries[code] = _Entry(RULES[code], bit, span, message)
        self.witness(code, cause, 1)

    def witness(self, code: str, cause: "Optional[str]", count: int) -> None:
        """A finding has this cause if most of its count speaks for it."""
        self._entries[code].cause = cause
        self._entries[code].witnesses += count

    def clear(self) -> None:
        self._entries = {}

    def take(self, frame: "Optional[int]", words: "Optional[Words]") -> "List[Finding]":
        """The findings in the order of time, leaving the tally empty."""
        findings = [self._finding(entry, frame, words) for entry in self._entries.values()]
        self.clear()
        return sorted(findings, key=lambda finding: (finding.start_tick, finding.code))

    def _finding(self, entry: _Entry, frame: "Optional[int]", words: "Optional[Words]") -> Finding:
        led, worst_led = (
            None if words is None or bit is None else words.led_of(bit)
            for bit in (entry.bit, entry.worst_bit)
        )
        start, end = entry.span
        extent = _extent(entry, led, worst_led)
        finding = Finding(
            entry.rule.code,
            entry.rule.severity,
            entry.message or "{} ({})".format(self._describe(entry, words), extent),
            frame,
            led,
            self._timebase.seconds(start),
            start,
            end,
            entry.count,
            None if entry.worst is None else self._timebase.ns(entry.worst),
        )
        finding.worst_led, finding.worst_span = worst_led, entry.worst_span
        finding.worst_time = self._timebase.seconds(entry.worst_span[0])
        finding.places = entry.places
        finding.cause = entry.cause if 2 * entry.witnesses > entry.count else None
        return finding

    def _describe(self, entry: _Entry, words: "Optional[Words]") -> str:
        options, rule, bit = self._options, entry.rule, entry.worst_bit or 0
        return rule.words.format(
            worst=format_ns(self._timebase.ns(entry.worst or 0)),
            limit=format_ns(rule.limit_ns(options) or 0),
            chip=options.chip.name,
            reset=format_ns(options.reset_us * 1000),
            shown=words and words.colour_with(bit, 1),
            meant=words and words.colour_with(bit, 0),
        )


def _extent(entry: _Entry, led: "Optional[int]", worst_led: "Optional[int]") -> str:
    if entry.rule.time:
        extent = plural(entry.count, "bit")
    else:
        extent = "once" if entry.count == 1 else plural(entry.count, "time")
    if led is not None:
        extent += " {} LED {}".format("at" if entry.count == 1 else "from", led)
    return extent if worst_led == led else "{}, worst at LED {}".format(extent, worst_led)
