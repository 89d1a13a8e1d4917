"""What the decoder returns. Times are in ticks unless a name says otherwise."""

from collections import Counter, namedtuple
from copy import copy
from itertools import islice, zip_longest

from .datasheet import ERROR, RULES, Timing, layout_of
from .wording import Message, worded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, List, Optional, Sequence, Tuple, Union

    from .datasheet import Layout
    from .wording import Words

    # A high, its low, its value, and how many such pulses there are.
    Counted = Tuple[int, int, int, int]
    Event = Union["Bits", "Header", "Pixels", "Reset", "Finding", "Frame"]
else:
    Event = object

_UNKNOWN_TIMING = Timing(None, None, None)

# What the decoder measured in a frame, besides its bytes. The diagnosis works from this.
#   spare_digits  the bits after the last whole byte, as 0s and 1s
#   last_high     the width of its last high
#   timing        the usual T0H, T1H and period of the sender that broke a limit, in ns
#   keeps_period  whether that sender's 1 takes its extra time from its low
#   widths        pairs of one of TIMES and its worst usual width, where that breaks a limit
#   pulses        the OddPulses, in their order
#   is_paced      whether its highs and lows belong together as a bit's do, either way up
FrameRecord = namedtuple(
    "FrameRecord", "spare_digits last_high timing keeps_period widths pulses is_paced"
)


class Bits:
    """A run of bits. Bit i lasts from `bounds[i]` to `bounds[i + 1]`.

    `values` holds a 0 or a 1 for each. `lows` is one short where the frame
    ends. With `first_is_cut`, the capture began inside the first high.
    """

    __slots__ = ("_histogram", "bounds", "first_is_cut", "highs", "lows", "values")

    def __init__(
        self,
        bounds: "List[int]",
        values: bytes,
        highs: "List[int]",
        lows: "List[int]",
        first_is_cut: bool,
        census: "Optional[Sequence[Counted]]" = None,
    ) -> None:
        self.bounds = bounds
        self.values = values
        self.highs = highs
        self.lows = lows
        self.first_is_cut = first_is_cut
        self._histogram = census

    @property
    def histogram(self) -> "Sequence[Counted]":
        """Each distinct pulse but a cut one, with a low of 0 where the frame ends."""
        if self._histogram is None:
            pulses = zip_longest(self.highs, self.lows, self.values, fillvalue=0)
            counts = Counter(islice(pulses, 1 if self.first_is_cut else 0, None))
            self._histogram = [pulse + (count,) for pulse, count in counts.items()]
        return self._histogram

    census = histogram


class Pixels:
    """A run of whole words. Byte i lasts from `bounds[i]` to `bounds[i + 1]`."""

    __slots__ = ("bounds", "data", "first_led", "order")

    def __init__(self, first_led: int, bounds: "List[int]", data: bytes, order: str) -> None:
        self.first_led = first_led
        self.bounds = bounds
        self.data = data
        self.order = order


class Header:
    """What a chip takes before its first LED. `meaning` is None if it is wrong."""

    __slots__ = ("data", "end", "meaning", "start")

    def __init__(self, start: int, end: int, data: bytes, meaning: "Optional[str]") -> None:
        self.start = start
        self.end = end
        self.data = data
        self.meaning = meaning


class Reset:
    """A low that latched. It ends where it became a reset, not at the next edge."""

    __slots__ = ("end", "fall", "start")

    def __init__(self, fall: int, start: int, end: int) -> None:
        self.fall = fall
        self.start = start
        self.end = end


class Finding:
    """One kind of fault in one frame, placed at the first pulse that shows it.

    `time` is in seconds. `frame` and `led` are None where there is none to name. The `worst_`
    attributes lead to the worst pulse, and `places` are the first bits that stand out from the
    driver's usual ones. The decoder gives a `cause` only where it alone has the evidence; a
    `Diagnosis` gives the others, and every `cure`.

    `message`, `brief`, `cure` and `brief_cure` name options as the command's flags. Another host
    words `statement` and `advice` itself.
    """

    def __init__(
        self,
        code: str,
        severity: str,
        message: "Words",
        frame: "Optional[int]",
        led: "Optional[int]",
        time: float,
        start_tick: int,
        end_tick: int,
        count: int = 1,
        worst_ns: "Optional[float]" = None,
    ) -> None:
        self.code = code
        self.severity = severity
        self.statement = message if isinstance(message, Message) else Message(message)
        self.frame = frame
        self.led = led
        self.time = time
        self.start_tick = start_tick
        self.end_tick = end_tick
        self.count = count
        self.worst_ns = worst_ns
        self.worst_led = led
        self.worst_time = time
        self.worst_span = (start_tick, end_tick)
        self.places = []  # type: List[int]
        # Whether it can be seen on the strip, though it is no error.
        self.shows = code in RULES and RULES[code].shows
        self.cause = None  # type: Optional[str]
        self.advice = None  # type: Optional[Words]
        # The same two in a few words, for where there is little room.
        self.brief_statement = self.statement.fact
        self.brief_advice = None  # type: Optional[Words]
        # The diagnosis's `Explanation`, if one of its repairs mends this.
        self.explanation = None  # type: Any

    @property
    def message(self) -> str:
        return self.statement.worded()

    @message.setter
    def message(self, words: str) -> None:
        self.statement = Message(words)

    @property
    def cure(self) -> "Optional[str]":
        return worded(self.advice) or None

    @cure.setter
    def cure(self, words: "Optional[str]") -> None:
        self.advice = words

    @property
    def brief(self) -> str:
        return worded(self.brief_statement)

    @property
    def brief_cure(self) -> "Optional[str]":
        return worded(self.brief_advice) or None

    def with_cause(
        self,
        cause: "Optional[str]",
        cure: "Optional[Words]",
        brief_cure: "Optional[Words]" = None,
        explanation: "Any" = None,
    ) -> "Finding":
        explained = copy(self)
        explained.cause, explained.advice, explained.brief_advice = cause, cure, brief_cure
        explained.explanation = explanation
        return explained

    def with_cause_of(self, root: "Finding") -> "Finding":
        return self.with_cause(root.cause, root.advice, root.brief_advice, root.explanation)

    def __repr__(self) -> str:
        return "<{} {}: {}>".format(self.severity, self.code, self.message)


class Frame:
    """The bits between two resets. `start` and `end` are in seconds.

    `pace_ns` is the driver's usual T0H, T1H and period, each None until it has been seen.
    `meant_data` differs from `data` where a stretched 0 is read as a 1. `line` is the record of
    the whole line, which goes on changing as more frames come.
    """

    def __init__(
        self,
        number: int,
        start: float,
        end: float,
        start_tick: int,
        end_tick: int,
        bits: int,
        whole: bool,
        order: str,
        order_source: str,
        data: bytes,
        current_ma: float,
        findings: "List[Finding]",
        pace_ns: Timing = _UNKNOWN_TIMING,
        header: "Optional[Header]" = None,
        record: "Optional[FrameRecord]" = None,
        line: "Any" = None,
    ) -> None:
        self.number = number
        self.start = start
        self.end = end
        self.start_tick = start_tick
        self.end_tick = end_tick
        self.bits = bits
        self.whole = whole
        self.order = order
        self.order_source = order_source
        self.data = self.meant_data = data
        self.current_ma = current_ma
        self.findings = findings
        self.pace_ns = pace_ns
        self.header = header
        self.record = record or FrameRecord("", 0, pace_ns, True, (), (), True)
        # The LineRecord of its line, if a decoder made it.
        self.line = line
        # The tools can cut some of a frame's LEDs out.
        self.first_led, self.is_part = 0, False

    @property
    def layout(self) -> "Layout":
        return layout_of(self.order)

    @property
    def header_bits(self) -> int:
        return 8 * len(self.header.data) if self.header else 0

    @property
    def words(self) -> bytes:
        """The data without any header."""
        return self.data[len(self.header.data) :] if self.header else self.data

    @property
    def leds(self) -> int:
        return self.layout.leds(self.words)

    @property
    def pixels(self) -> "List[str]":
        return self.layout.hex_colours(self.words)

    @property
    def has_error(self) -> bool:
        return ERROR in [finding.severity for finding in self.findings]

    @property
    def is_readable(self) -> bool:
        """Whether its colours can be trusted to be those that were sent."""
        return not [finding for finding in self.findings if RULES[finding.code].unreadable]

    def finding(self, *codes: str) -> "Optional[Finding]":
        """The first of these that the frame has."""
        for code in codes if self.findings else ():
            for finding in self.findings:
                if finding.code == code:
                    return finding
        return None

    def with_findings(self, findings: "List[Finding]") -> "Frame":
        changed = copy(self)
        changed.findings = findings
        return changed

    def __getstate__(self) -> "Dict[str, Any]":
        """A copy or a pickle of one frame leaves the rest of its line behind."""
        return dict(vars(self), line=None)

    def __repr__(self) -> str:
        return "<Frame {}: {} LEDs, {}>".format(self.number, self.leds, self.order)


def frame_finding(
    code: str,
    message: "Words",
    frame: Frame,
    led: "Optional[int]" = None,
    count: int = 1,
    worst_ns: "Optional[float]" = None,
    cure: "Optional[Words]" = None,
) -> Finding:
    """One that comes from comparing frames, so that it has no pulse of its own."""
    place = frame.number, led, frame.start, frame.start_tick, frame.end_tick
    finding = Finding(code, RULES[code].severity, message, *place, count=count, worst_ns=worst_ns)
    return finding.with_cause(None, cure)
