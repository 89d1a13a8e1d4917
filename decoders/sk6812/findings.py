"""Every finding's severity and wording, and the tally that makes one a frame."""

from collections import OrderedDict

from .chips import AUTO, TIMES
from .events import Finding
from .limits import STUCK_HIGH_NS
from .timebase import format_ns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Dict, List, Optional, Tuple  # noqa: F401

    from .options import Options
    from .timebase import Timebase

ERROR, WARNING, NOTE = SEVERITIES = ("error", "warning", "note")

_HARMLESS = "most LEDs ignore this"
_HURRIED = "LEDs may miss bits and shift the colours"

# Code: severity, and the message of those that count pulses. The others are worded
# where their facts are known.
RULES = OrderedDict(
    [
        ("no-data", (ERROR, "")),
        ("inverted", (ERROR, "")),
        ("ambiguous", (ERROR, "")),
        ("t0h-long", (ERROR, "0 bits are high for {worst}, {chip} allows {limit}: LEDs may read them as 1 and stay white")),
        ("t0h-short", (ERROR, "0 bits are high for {worst}, {chip} needs {limit}: LEDs may miss them and shift the colours")),
        ("t1h-short", (ERROR, "1 bits are high for {worst}, {chip} needs {limit}: LEDs may read them as 0 and stay dark")),
        ("stuck-high", (ERROR, "the line stays high for {worst}, no bit is over {limit}: LEDs take it as a 1, which at a frame's start turns the first LED green")),
        ("gap", (ERROR, "the line pauses for {worst}, {chip} allows {limit} in a frame and needs {reset} to latch: LEDs may latch or not, and flicker")),
        ("partial-word", (ERROR, "")),
        ("led-count", (ERROR, "")),
        ("glitch", (WARNING, "spikes or dropouts of up to {worst}, under the filter's {limit}, were left out: LEDs that see them flicker")),
        ("length-change", (WARNING, "")),
        ("t1h-long", (WARNING, "1 bits are high for {worst}, {chip} allows {limit}: most LEDs still read a 1")),
        ("t0l-short", (WARNING, "0 bits are low for {worst}, {chip} needs {limit}: " + _HURRIED)),
        ("t1l-short", (WARNING, "1 bits are low for {worst}, {chip} needs {limit}: " + _HURRIED)),
        ("period-short", (WARNING, "bits last {worst}, {chip} needs {limit}: " + _HURRIED)),
        ("t0l-long", (WARNING, "0 bits are low for {worst}, {chip} allows {limit}: " + _HARMLESS)),
        ("t1l-long", (WARNING, "1 bits are low for {worst}, {chip} allows {limit}: " + _HARMLESS)),
        ("period-long", (WARNING, "bits last {worst}, {chip} allows {limit}: " + _HARMLESS)),
        ("cut-start", (NOTE, "")),
        ("cut-end", (NOTE, "")),
        ("order-assumed", (NOTE, "")),
    ]
)  # fmt: skip


def plural(count: int, noun: str) -> str:
    return "{} {}{}".format(count, noun, "" if count == 1 else "s")


def limit_ns(code: str, options: "Options") -> "Optional[float]":
    """The limit that a finding about pulses breaks."""
    time, _, side = code.partition("-")
    if time in TIMES:
        return options.chip.window_ns(time)[side == "long"]
    others = {
        "gap": options.chip.longest_low_us * 1000,
        "stuck-high": STUCK_HIGH_NS,
        "glitch": options.glitch_ns,
    }
    return others.get(code)


class _Entry:
    def __init__(self, bit: "Optional[int]", span: "Tuple[int, int]", message: str = "") -> None:
        self.bit = bit
        self.span = span
        self.message = message
        self.count = 0 if not message else 1
        self.worst = None  # type: Optional[int]


class Tally:
    """Collects a frame's faults. `bit` counts from the frame's start; a span is two ticks."""

    def __init__(self, timebase: "Timebase", options: "Options") -> None:
        self._timebase = timebase
        self._options = options
        self._entries = {}  # type: Dict[str, _Entry]

    def count(self, code: str, width: int, count: int, bit: int, span: "Tuple[int, int]") -> None:
        """Adds pulses that break a limit."""
        entry = self._entries.get(code)
        if entry is None:
            entry = self._entries[code] = _Entry(bit, span)
        elif span < entry.span:
            entry.bit, entry.span = bit, span
        entry.count += count
        worse = min if code.endswith("-short") else max
        entry.worst = width if entry.worst is None else worse(entry.worst, width)

    def state(self, code: str, message: str, bit: "Optional[int]", span: "Tuple[int, int]") -> None:
        """Adds a finding about the frame as a whole."""
        self._entries[code] = _Entry(bit, span, message)

    def clear(self) -> None:
        self._entries = {}

    def take(
        self, frame: "Optional[int]", led_of_bit: "Callable[[int], Optional[int]]"
    ) -> "List[Finding]":
        """The findings in the order of time, leaving the tally empty."""
        findings = []
        for code, entry in self._entries.items():
            led = None if entry.bit is None else led_of_bit(entry.bit)
            worst_ns = None if entry.worst is None else self._timebase.ns(entry.worst)
            message = entry.message or self._describe(code, worst_ns or 0, entry.count, led)
            start, end = entry.span
            time = self._timebase.seconds(start)
            findings.append(
                Finding(
                    code,
                    RULES[code][0],
                    message,
                    frame,
                    led,
                    time,
                    start,
                    end,
                    entry.count,
                    worst_ns,
                )
            )
        self.clear()
        return sorted(findings, key=lambda finding: (finding.start_tick, finding.code))

    def _describe(self, code: str, worst_ns: float, count: int, led: "Optional[int]") -> str:
        options = self._options
        message = RULES[code][1].format(
            worst=format_ns(worst_ns),
            limit=format_ns(limit_ns(code, options) or 0),
            chip="the SK6812 family" if options.chip is AUTO else options.chip.id,
            reset=format_ns(options.reset_us * 1000),
        )
        if code.partition("-")[0] in TIMES:
            tally = plural(count, "bit")
        else:
            tally = "once" if count == 1 else plural(count, "time")
        if led is not None:
            tally += " {} LED {}".format("at" if count == 1 else "from", led)
        return "{} ({})".format(message, tally)
