"""Collects what is wrong with a frame, and makes one finding of each kind."""

from .chips import AUTO
from .events import Finding
from .findings import RULES
from .wording import format_ns, plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple  # noqa: F401

    from .findings import Rule
    from .framing import Words
    from .options import Options
    from .timebase import Timebase

    # Two ticks.
    Span = Tuple[int, int]


class _Entry:
    def __init__(self, rule: "Rule", bit: "Optional[int]", span: "Span", message: str = "") -> None:
        self.rule = rule
        self.bit = bit
        self.span = span
        self.message = message
        self.count = 1 if message else 0
        self.worst = None  # type: Optional[int]


class Tally:
    """`bit` counts from the frame's start."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._options = options
        self._entries = {}  # type: Dict[str, _Entry]

    def count(self, rule: "Rule", width: int, count: int, bit: int, span: "Span") -> None:
        """Adds pulses that break a limit, by the first of them."""
        entry = self._entries.get(rule.code)
        if entry is None:
            entry = self._entries[rule.code] = _Entry(rule, bit, span)
        elif span < entry.span:
            entry.bit, entry.span = bit, span
        entry.count += count
        if entry.worst is None or rule.side * width > rule.side * entry.worst:
            entry.worst = width

    def state(self, code: str, message: str, bit: "Optional[int]", span: "Span") -> None:
        """Adds a finding about the frame as a whole."""
        self._entries[code] = _Entry(RULES[code], bit, span, message)

    def clear(self) -> None:
        self._entries = {}

    def take(self, frame: "Optional[int]", words: "Optional[Words]") -> "List[Finding]":
        """The findings in the order of time, leaving the tally empty."""
        findings = [self._finding(entry, frame, words) for entry in self._entries.values()]
        self.clear()
        return sorted(findings, key=lambda finding: (finding.start_tick, finding.code))

    def _finding(self, entry: _Entry, frame: "Optional[int]", words: "Optional[Words]") -> Finding:
        led = None if words is None or entry.bit is None else words.led_of(entry.bit)
        start, end = entry.span
        return Finding(
            entry.rule.code,
            entry.rule.severity,
            entry.message or self._describe(entry, led, words),
            frame,
            led,
            self._timebase.seconds(start),
            start,
            end,
            entry.count,
            None if entry.worst is None else self._timebase.ns(entry.worst),
        )

    def _describe(self, entry: _Entry, led: "Optional[int]", words: "Optional[Words]") -> str:
        options, rule, count = self._options, entry.rule, entry.count
        message = rule.words.format(
            worst=format_ns(self._timebase.ns(entry.worst or 0)),
            limit=format_ns(rule.limit_ns(options) or 0),
            chip="the SK6812 family" if options.chip is AUTO else options.chip.id,
            reset=format_ns(options.reset_us * 1000),
            shown=words and words.colour_with(entry.bit or 0, 1),
            meant=words and words.colour_with(entry.bit or 0, 0),
        )
        if rule.time:
            tally = plural(count, "bit")
        else:
            tally = "once" if count == 1 else plural(count, "time")
        if led is not None:
            tally += " {} LED {}".format("at" if count == 1 else "from", led)
        return "{} ({})".format(message, tally)
