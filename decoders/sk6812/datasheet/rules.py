"""Every finding, a row each: its severity, what it measures, its limit and its words."""

from collections import OrderedDict

from .chips import PAUSE_NS, STUCK_HIGH_NS
from .codes import Cause, Code

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Optional, Protocol

    from .chips import Chip

    class Settings(Protocol):
        """The options that a limit can depend on."""

        @property
        def chip(self) -> Chip: ...

        @property
        def glitch_ns(self) -> float: ...


ERROR, WARNING, NOTE = SEVERITIES = ("error", "warning", "note")
# The part of a pulse that a finding measures.
HIGH, LOW, PERIOD = "high", "low", "period"
# Which side of its limit a width is on. Multiplied by the width, it is greatest for the worst one.
OVER, UNDER = 1, -1
# What a finding comes from: the signal alone, an expectation, two probes, or two captures.
SIGNAL, EXPECTATION, CHAIN, DIFF = "signal", "expectation", "chain", "diff"
# The bits that an LED may take a bad pulse for.
AS_ZERO, AS_ONE, MISSED = b"\0", b"\1", b""
# The causes that make a warning about widths show on the strip.
CLOCKS = Cause.SLOW_CLOCK, Cause.FAST_CLOCK


class Rule:
    """One kind of finding.

    - `words` and `effect` are the two halves of the message of a finding that counts pulses, and
      `brief` is its short form. Any other finding gets its message from the stage that finds it.
    - `time` names the datasheet's window that holds the limit. Otherwise `limit` gives it, in ns.
    - `strikes_as` is the bit that an LED takes such a pulse for, in the worst case.
    - `hides_timing`: no chip can be said to accept a line with this finding.
    - `shows`: it is no error, but it can still be seen on the strip. For a limit on a time, that
      depends on the width: see tolerance.py.
    - `unreadable`: the frame's colours cannot be trusted.
    - `certain`: it spoils the picture on every strip, where another error only may.
    """

    def __init__(
        self,
        code: str,
        severity: str,
        part: "Optional[str]" = None,
        side: int = OVER,
        time: "Optional[str]" = None,
        limit: "Optional[Callable[[Settings], float]]" = None,
        words: str = "",
        hides_timing: bool = False,
        source: str = SIGNAL,
        strikes_as: "Optional[bytes]" = None,
        shows: bool = False,
        unreadable: bool = False,
        certain: bool = False,
        brief: str = "",
        effect: str = "",
    ) -> None:
        self.code = code
        self.severity = severity
        self.part = part
        self.side = side
        self.time = time
        self.words = words
        self.effect = effect
        self.hides_timing = hides_timing
        self.source = source
        self.strikes_as = strikes_as
        self.shows = shows
        self.unreadable = unreadable
        self.certain = certain
        self.brief = brief
        if time:
            name = time if part == PERIOD else time.upper()
            self.brief = name + " {worst:ns}, " + ("max" if side == OVER else "min") + " {limit:ns}"
        self._limit = limit

    def limit_of(self, chip: "Chip") -> "Optional[float]":
        """The limit in the chip's datasheet, if the rule names a time and the sheet limits it."""
        if not self.time:
            return None
        least, most = chip.window_ns(self.time)
        return most if self.side == OVER else least

    def limit_ns(self, options: "Settings") -> "Optional[float]":
        return self._limit(options) if self._limit else self.limit_of(options.chip)


# The effect of a warning about a width that tolerance.py allows.
HARMLESS = "most LEDs ignore this"
_TOO_SLOW = "some LEDs latch after about 10 us"
_TOO_FAST = "LEDs may miss bits and shift the colours"

# In the order in which they are reported.
# fmt: off
RULES = OrderedDict((rule.code, rule) for rule in (
    Rule(Code.NO_SWING,       ERROR,   hides_timing=True, unreadable=True, certain=True),
    Rule(Code.NO_DATA,        ERROR,   hides_timing=True, unreadable=True, certain=True),
    Rule(Code.INVERTED,       ERROR,   hides_timing=True, unreadable=True, certain=True),
    Rule(Code.AMBIGUOUS,      ERROR,   unreadable=True),
    Rule(Code.T0H_LONG,       ERROR,   HIGH,   OVER,  "t0h",    strikes_as=AS_ONE,  words="a 0 is high for {worst:ns}, {chip} allows {limit:ns}", effect="LEDs may read it as 1 and stay white"),
    Rule(Code.T0H_SHORT,      ERROR,   HIGH,   UNDER, "t0h",    strikes_as=MISSED,  words="a 0 is high for {worst:ns}, {chip} needs {limit:ns}", effect="LEDs may miss it and shift the colours"),
    Rule(Code.T1H_SHORT,      ERROR,   HIGH,   UNDER, "t1h",    strikes_as=AS_ZERO, words="a 1 is high for {worst:ns}, {chip} needs {limit:ns}", effect="LEDs may read it as 0 and stay dark"),
    Rule(Code.STUCK_HIGH,     ERROR,   HIGH,   OVER,  limit=lambda options: STUCK_HIGH_NS, hides_timing=True, strikes_as=AS_ONE, certain=True, brief="high for {worst:ns}", words="the line stays high for {worst:ns}, but a bit should last under {limit:ns}", effect="LEDs take it as a 1, and show {shown} where a 0 gives {meant}"),
    Rule(Code.STRETCHED_ZERO, ERROR,   HIGH,   OVER,  limit=lambda options: options.chip.t0h_ns[1], hides_timing=True, strikes_as=AS_ONE, certain=True, brief="0 stretched to {worst:ns}", words="a 0 is stretched to {worst:ns}, {chip} allows {limit:ns}", effect="an LED that reads it as 1 shows {shown} for {meant}"),
    Rule(Code.GAP,            ERROR,   LOW,    OVER,  limit=lambda options: options.chip.longest_low_us * 1000, brief="{worst:ns} pause, max {limit:ns}", words="the line pauses for {worst:ns}, {chip} allows {limit:ns} in a frame and needs {reset:ns} to latch", effect="some LEDs may latch early and flicker"),
    Rule(Code.EARLY_LATCH,    ERROR,   certain=True, brief="latched by a {worst:ns} pause", words="a pause of {worst:ns} latches the strip in the middle of an update", effect="the first LEDs get the colours of later ones"),
    Rule(Code.BAD_HEADER,     ERROR,   certain=True),
    Rule(Code.WORD_SIZE,      ERROR,   certain=True),
    Rule(Code.PARTIAL_WORD,   ERROR,   certain=True),
    Rule(Code.LED_COUNT,      ERROR,   certain=True),
    Rule(Code.NO_PART_FITS,   ERROR),
    Rule(Code.MISMATCH,       ERROR,   source=EXPECTATION),
    Rule(Code.FRAME_MISSING,  ERROR,   source=DIFF),
    Rule(Code.FRAME_EXTRA,    ERROR,   source=DIFF),
    Rule(Code.TIMING_CHANGE,  ERROR,   source=DIFF),
    Rule(Code.CHAIN_SILENT,   ERROR,   source=CHAIN),
    Rule(Code.CHAIN_MISMATCH, ERROR,   source=CHAIN),
    Rule(Code.CHAIN_DELAY,    ERROR,   source=CHAIN),
    Rule(Code.SLOW_EDGE,      WARNING, side=UNDER, shows=True),
    Rule(Code.OVERSHOOT,      WARNING, shows=True),
    Rule(Code.UNKNOWN_LEVEL,  WARNING, unreadable=True, shows=True, brief="unknown for {worst:ns}", words="the file does not know the level for {worst:ns}", effect="what was sent there is not checked"),
    Rule(Code.GLITCH,         WARNING, limit=lambda options: options.glitch_ns, shows=True, brief="{worst:ns} spikes", words="spikes or dropouts of up to {worst:ns} were ignored, being under {limit:ns}", effect="if they reach the LEDs, the strip may flicker"),
    Rule(Code.SPLIT_UPDATE,   WARNING, shows=True, brief="latched after each LED", words="a pause of {worst:ns} latches the strip after each LED", effect="unless the strip has only one LED, the first gets all the colours"),
    Rule(Code.LENGTH_CHANGE,  WARNING, shows=True),
    Rule(Code.T1H_LONG,       WARNING, HIGH,   OVER,  "t1h",    words="a 1 is high for {worst:ns}, {chip} allows {limit:ns}", effect="no common driver sends such a 1, and LEDs may misread it or the next bit"),
    Rule(Code.T0L_SHORT,      WARNING, LOW,    UNDER, "t0l",    shows=True, words="a 0 is low for {worst:ns}, {chip} needs {limit:ns}", effect=_TOO_FAST),
    Rule(Code.T1L_SHORT,      WARNING, LOW,    UNDER, "t1l",    shows=True, words="a 1 is low for {worst:ns}, {chip} needs {limit:ns}", effect=_TOO_FAST),
    Rule(Code.PERIOD_SHORT,   WARNING, PERIOD, UNDER, "period", shows=True, words="a bit lasts {worst:ns}, {chip} needs {limit:ns}", effect=_TOO_FAST),
    Rule(Code.T0L_LONG,       WARNING, LOW,    OVER,  "t0l",    words="a 0 is low for {worst:ns}, {chip} allows {limit:ns}", effect=_TOO_SLOW),
    Rule(Code.T1L_LONG,       WARNING, LOW,    OVER,  "t1l",    words="a 1 is low for {worst:ns}, {chip} allows {limit:ns}", effect=_TOO_SLOW),
    Rule(Code.PERIOD_LONG,    WARNING, PERIOD, OVER,  "period", words="a bit lasts {worst:ns}, {chip} allows {limit:ns}", effect=_TOO_SLOW),
    Rule(Code.PART_RESET,     NOTE,    shows=True),
    Rule(Code.PART_TIMING,    NOTE,    shows=True),
    Rule(Code.NEAR_LIMIT,     NOTE,    shows=True),
    Rule(Code.SUPPLY,         NOTE,    shows=True),
    Rule(Code.LEVEL,          NOTE,    shows=True),
    Rule(Code.PAUSE,          NOTE,    LOW,    OVER,  limit=lambda options: PAUSE_NS, shows=True, brief="{worst:ns} pause", words="the line pauses for {worst:ns}, which is unusual for this driver", effect="{chip} waits, but old WS2812Bs latch from about 10 us"),
    Rule(Code.DOUBTFUL_ONE,   NOTE,    HIGH,   shows=True, brief="a 1 with the low of a 0", words="a pulse has the high of a 1 ({worst:ns}) but the low of a 0, unlike this driver's other 1s", effect="if it is a 0 that was held high, an LED shows {shown} for {meant}"),
    Rule(Code.NO_LATCH,       NOTE,    shows=True),
    Rule(Code.REVERSED_FADE,  NOTE,    shows=True),
    Rule(Code.BLIP,           NOTE,    shows=True),
    Rule(Code.LATE_FRAME,     NOTE),
    Rule(Code.SILENT_END,     NOTE),
    Rule(Code.STRAY_PULSE,    NOTE,    brief="a lone high of {worst:ns}", words="the line is high once for {worst:ns}, apart from any frame", effect="the first LED may light until another frame comes"),
    Rule(Code.SKIPPED,        NOTE),
    Rule(Code.ONE_SCREEN,     NOTE),
    Rule(Code.CUT_START,      NOTE),
    Rule(Code.CUT_END,        NOTE),
    Rule(Code.ORDER_ASSUMED,  NOTE),
))
# fmt: on
