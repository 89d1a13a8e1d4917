"""What the decoder returns. Times are in ticks unless a name says otherwise."""

from .datasheet.layout import layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Sequence, Tuple, Union

    from .datasheet.layout import Layout

    Pace = Tuple[Optional[float], Optional[float], Optional[float]]
    Event = Union["Bits", "Header", "Pixels", "Reset", "Finding", "Frame"]
else:
    Event = object


class Bits:
    """A run of bits. Bit i lasts from `bounds[i]` to `bounds[i + 1]`.

    `values` holds a 0 or a 1 for each. `lows` is one short where the frame
    ends. With `first_is_cut`, the capture began inside the first high.
    `census` has each distinct pulse but that one as (high, low, value, count),
    with a low of 0 where the frame ends.
    """

    __slots__ = ("bounds", "census", "first_is_cut", "highs", "lows", "values")

    def __init__(
        self,
        bounds: "List[int]",
        values: bytes,
        highs: "List[int]",
        lows: "List[int]",
        first_is_cut: bool,
        census: "Sequence[Tuple[int, int, int, int]]" = (),
    ) -> None:
        self.bounds = bounds
        self.values = values
        self.highs = highs
        self.lows = lows
        self.first_is_cut = first_is_cut
        self.census = census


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
    sender's habit. The core gives a `cause` only where it alone has the evidence, and no `cure`.
    """

    def __init__(
        self,
        code: str,
        severity: str,
        message: str,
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
        self.message = message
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
        self.cause = None  # type: Optional[str]
        self.cure = None  # type: Optional[str]

    def __repr__(self) -> str:
        return "<{} {}: {}>".format(self.severity, self.code, self.message)


class Frame:
    """The bits between two resets. `start` and `end` are in seconds.

    `pace_ns` is the sender's usual T0H, T1H and period, each None until it has been seen.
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
        pace_ns: "Pace" = (None, None, None),
        header: "Optional[Header]" = None,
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
        self.data = data
        self.current_ma = current_ma
        self.findings = findings
        self.pace_ns = pace_ns
        self.header = header
        # Not 0 in a part of a frame, which the tools cut out.
        self.first_led = 0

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

    def __repr__(self) -> str:
        return "<Frame {}: {} LEDs, {}>".format(self.number, self.leds, self.order)
