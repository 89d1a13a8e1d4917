"""The chips, a row of datasheet figures each. docs/chips.md explains the choices."""

from collections import OrderedDict, namedtuple
from copy import copy
from itertools import combinations

from .headers import HEADERS
from .layout import layout_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Sequence, Tuple

    from .headers import HeaderKind
    from .layout import Layout

    # Inclusive limits; None where the datasheet states no maximum.
    Window = Tuple[float, Optional[float]]
    # The highest low, the lowest high, and the most that the input bears, in volts.
    Levels = Tuple[float, float, float]

TIMES = ("t0h", "t0l", "t1h", "t1l", "period")
# Where a sheet gives none: 0.3 and 0.7 of a 5 V supply, and half a volt over it.
USUAL_LEVELS = (1.5, 3.5, 5.5)


class Timing(namedtuple("Timing", "t0h t1h period")):
    """What a driver sends, in ns. In a measured one, a time that was not seen is None."""

    __slots__ = ()

    def width(self, time: str) -> "Optional[float]":
        """One of TIMES."""
        high = self.t1h if time.startswith("t1") else self.t0h  # type: Optional[float]
        if time.endswith("l"):
            return self.period - high if self.period and high else None
        return self.period if time == "period" else high

    def uncommon_highs(self, error: float = 0) -> "Timing":
        """Only those of its highs that no common driver sends."""
        t0h, t1h = (
            high if high and not least - error <= high <= most + error else None
            for high, (least, most) in zip(self, COMMON_HIGHS_NS)
        )
        return Timing(t0h, t1h, None)

    def has_highs_within(
        self, windows: "Sequence[Tuple[float, float]]", factor: float = 1, error: float = 0
    ) -> bool:
        """Whether the 0 and the 1 are in their windows, once they are divided by the factor."""
        seen = ((high, least, most) for high, (least, most) in zip(self, windows) if high)
        return all(low * factor - error <= high <= top * factor + error for high, low, top in seen)


class Chip:
    def __init__(
        self,
        id: str,
        part: str,
        t0h_ns: "Tuple[float, float]",
        t0l_ns: "Window",
        t1h_ns: "Tuple[float, float]",
        t1l_ns: "Window",
        period_ns: "Window",
        longest_low_us: float,
        reset_us: float,
        order: "Optional[str]",
        typical_ns: "Optional[Tuple[float, float, float]]" = None,
        channel_ma: float = 13,
        idle_ma: float = 1,
        threshold_ns: "Optional[float]" = None,
        input_volts: "Levels" = USUAL_LEVELS,
        namesake: "Optional[Tuple[str, str]]" = None,
        rests_high: bool = False,
        header: "Optional[str]" = None,
        supply_volts: float = 5,
    ) -> None:
        self.id = id
        self.part = part
        self.t0h_ns = t0h_ns
        self.t0l_ns = t0l_ns
        self.t1h_ns = t1h_ns
        self.t1l_ns = t1l_ns
        self.period_ns = period_ns
        self.longest_low_us = longest_low_us
        self.reset_us = reset_us
        self.order = order
        # T0H, T1H and the period of a driver that follows the sheet.
        self.typical_ns = typical_ns
        self.channel_ma = channel_ma
        self.idle_ma = idle_ma
        self.threshold_ns = threshold_ns or (t0h_ns[1] + t1h_ns[0]) / 2
        self.input_volts = input_volts
        self.supply_volts = supply_volts
        # Another chip that is sold under this one's name: its id, and which parts those are.
        self.namesake = namesake
        # If this is a name that covers several parts, those. Its own limits are then the widest.
        self.parts = ()  # type: Sequence[Chip]
        # The name that chooses this chip alone.
        self.exact_name = id
        # Its highs are then the line's lows, and the other way round.
        self.rests_high = rests_high
        self.header = header

    @property
    def name(self) -> str:
        """As messages call it."""
        return "the SK6812 family" if self.id == "auto" else self.id

    @property
    def layout(self) -> "Optional[Layout]":
        return layout_of(self.order) if self.order else None

    @property
    def header_kind(self) -> "Optional[HeaderKind]":
        return HEADERS[self.header] if self.header else None

    @property
    def header_bits(self) -> int:
        return 8 * self.header_kind.bytes if self.header_kind else 0

    @property
    def ideal_timing(self) -> Timing:
        """What a driver should send: the typical times, or else the middle of each window."""
        if self.typical_ns:
            return Timing(*self.typical_ns)
        t0h, t1h = sum(self.t0h_ns) / 2, sum(self.t1h_ns) / 2
        shortest = max(self.period_ns[0], t0h + self.t0l_ns[0], t1h + max(self.t1l_ns[0], t0h))
        usual = min(USUAL_PERIOD_NS, self.period_ns[1] or USUAL_PERIOD_NS)
        return Timing(t0h, t1h, max(shortest, usual))

    @property
    def highs_ns(self) -> "Sequence[Tuple[float, float]]":
        return self.t0h_ns, self.t1h_ns

    def mended_timing(self, timing: Timing) -> Timing:
        """The timing with as few of this chip's ideal times as it needs to keep every limit.

        If the name covers several parts, a high that one of them rejects is replaced too, unless
        common drivers send it.
        """
        ideal = self.ideal_timing
        for count in range(len(ideal) + 1):
            for times in combinations(("t0h", "t1h", "period"), count):
                changes = {time: getattr(ideal, time) for time in times if getattr(timing, time)}
                if self._is_safe(timing._replace(**changes)):
                    return timing._replace(**changes)
        return Timing(*(time and typical for time, typical in zip(timing, ideal)))

    def _is_safe(self, timing: Timing) -> bool:
        for time in TIMES:
            width, (least, most) = timing.width(time), self.window_ns(time)
            if width is not None and not max(least, 1) <= width <= (most or width):
                return False
        highs = timing.uncommon_highs()
        return all(highs.has_highs_within(part.highs_ns) for part in self.parts)

    def window_ns(self, time: str) -> "Window":
        """The limits of one of TIMES."""
        window = getattr(self, time + "_ns")  # type: Window
        return window

    def current_ma(self, data: bytes, leds: int) -> float:
        """An estimate: each die draws in proportion to its value."""
        return sum(data) / 255 * self.channel_ma + leds * self.idle_ma

    def __repr__(self) -> str:
        return "<Chip {}>".format(self.id)


# fmt: off
#        id               part                  T0H         T0L           T1H           T1L           period        low reset order   typical           mA
SK6812_FAMILY = (
    Chip("sk6812-white",  "SK6812 White",       (200, 350), (550, None),  (550, 1200),  (200, None),  (890, None),  15, 80,   "WWW",  (295, 595, 890),   12, 0.3),
    Chip("sk6812-012",    "SK6812-012",         (200, 400), (800, None),  (600, 1000),  (200, None),  (1200, None), 20, 200,  "GRB",  (300, 670, 1200),  12, 0.6),
    Chip("sk6812hv",      "SK6812HV-4P-002",    (200, 400), (800, None),  (650, 1000),  (200, None),  (1200, None), 20, 200,  "RGB",  (300, 750, 1200),  9, 0.23, input_volts=(1.9, 2.3, 14), supply_volts=12),
    Chip("sk6812mini-hs", "SK6812-MINI-HS",     (150, 450), (750, 1050),  (750, 1050),  (150, 450),   (650, 1850),  15, 80,   "GRB",  (300, 900, 1200),  input_volts=(1.6, 3.4, 5.5)),
    Chip("sk6812mini",    "SK6812MINI",         (150, 450), (750, 1050),  (450, 750),   (450, 750),   (650, 1850),  15, 80,   "GRB",  (300, 600, 1200),  input_volts=(1.6, 3.4, 5.5)),
    Chip("sk6812rgbw",    "SK6812RGBW",         (150, 450), (750, 1050),  (450, 750),   (450, 750),   (650, 1850),  15, 80,   "GRBW", (300, 600, 1200),  input_volts=(1.6, 3.4, 5.5)),
)
OTHER_CHIPS = (
    Chip("ws2812",        "WS2812",             (200, 500), (650, 950),   (550, 850),   (450, 750),   (650, 1850),  15, 50,   "GRB",  (350, 700, 1250)),
    Chip("ws2812b",       "WS2812B",            (250, 550), (700, 1000),  (650, 950),   (300, 600),   (650, 1850),  15, 50,   "GRB",  (400, 800, 1250),  namesake=("ws2812b-v5", "a WS2812B made since 2017")),
    Chip("ws2812b-v5",    "WS2812B-V5",         (220, 380), (580, 1000),  (580, 1000),  (580, 1000),  (0, None),    15, 280,  "GRB",  (300, 640, 1260),  input_volts=(0.7, 3.15, 5.7)),
    Chip("ws2811",        "WS2811 at 400 kHz",  (350, 650), (1850, 2150), (1050, 1350), (1150, 1450), (0, None),    15, 50,   "RGB",  (500, 1200, 2500), namesake=("ws2811-800k", "a WS2811 as it is sold today")),
    Chip("ws2811-800k",   "WS2811 at 800 kHz",  (220, 380), (580, 1000),  (580, 1000),  (580, 1000),  (1250, None), 15, 280,  "RGB",  (300, 640, 1260)),
    Chip("ws2813",        "WS2813",             (220, 380), (580, None),  (580, 1600),  (220, None),  (0, None),    15, 280,  "GRB",  (300, 750, 1250)),
    Chip("ws2815",        "WS2815",             (220, 380), (580, None),  (580, 1600),  (220, None),  (0, None),    15, 280,  "GRB",  (300, 750, 1250),  input_volts=(1.5, 2.7, 5.3), supply_volts=12),
    Chip("ws2814",        "WS2814",             (220, 380), (580, 1000),  (580, 1000),  (580, 1000),  (1250, None), 15, 280,  "WRGB", (300, 640, 1260)),
    Chip("ws2805",        "WS2805",             (220, 380), (580, 1000),  (580, 1000),  (580, 1000),  (1250, None), 15, 280,  "RGBWC", (300, 640, 1260)),
    Chip("ws2816",        "WS2816",             (200, 320), (800, 1200),  (520, 800),   (480, 1000),  (1250, None), 15, 280,  "GRB16", (260, 660, 1260)),
    Chip("sm16703",       "SM16703",            (200, 400), (800, None),  (800, 1000),  (200, None),  (1200, None), 20, 200,  "RGB",  (300, 900, 1250)),
    Chip("fw1906",        "FW1906",             (320, 400), (0, None),    (640, 800),   (0, None),    (0, None),    15, 200,  "GRBCWX", (360, 720, 1250)),
    Chip("apa106",        "APA106",             (200, 500), (1210, 1510), (1210, 1510), (200, 500),   (0, None),    15, 50,   "RGB",  (350, 1360, 1710)),
    Chip("tm1809",        "TM1809 at 800 kHz",  (250, 390), (530, 670),   (530, 670),   (250, 390),   (0, None),    15, 24,   "RGB",  (320, 600, 920)),
    Chip("ucs1903",       "UCS1903 at 400 kHz", (350, 650), (1850, 2150), (1850, 2150), (350, 650),   (0, None),    15, 24,   "RGB",  (500, 2000, 2500)),
    Chip("ucs1903-800k",  "UCS1903 at 800 kHz", (175, 325), (925, 1075),  (925, 1075),  (175, 325),   (0, None),    15, 24,   "RGB",  (250, 1000, 1250)),
    Chip("tm1814",        "TM1814",             (310, 410), (0, None),    (650, 1000),  (0, None),    (0, None),    50, 200,  "WRGB", (360, 720, 1250),  rests_high=True, header="currents"),
    Chip("tm1914",        "TM1914",             (310, 410), (0, None),    (650, 1000),  (0, None),    (1250, 2500), 50, 200,  "RGB",  (360, 720, 1260),  rests_high=True, header="mode"),
    Chip("sk6812mini-e",  "SK6812MINI-E",       (200, 400), (800, None),  (580, 1000),  (200, None),  (1200, None), 15, 80,   "GRB",  (300, 670, 1200)),
)
# fmt: on

CHIPS = OrderedDict((chip.id, chip) for chip in SK6812_FAMILY + OTHER_CHIPS)
# Their ids also stand for the other parts that are sold under the same name.
CHIPS["ws2812b"].exact_name = "ws2812b-2014"
CHIPS["ws2811"].exact_name, CHIPS["ucs1903"].exact_name = "ws2811-400k", "ucs1903-400k"

# The time from DIN to DOUT that the makers allow one LED.
MAX_DELAY_NS = 500
# No chip's bit is high for this long.
STUCK_HIGH_NS = 5000
# A low from which the quickest chips come near to latching.
PAUSE_NS = 8000
# The length of a bit at the usual 800 kHz.
USUAL_PERIOD_NS = 1250
# A tenth less than the shortest typical period of any chip.
FASTEST_PERIOD_NS = 800
# White from a software loop can be a square wave with a period of up to this. From 500 kHz down, a
# clock or PWM is likelier.
SLOWEST_WHITE_NS = 1975
# The range of lows and periods that common drivers send, and that nearly all strips accept.
COMMON_DRIVERS_NS = {"t0l": (830, 2260), "t1l": (300, 1630), "period": (1200, 2630)}
# The same for their 0s and their 1s.
COMMON_HIGHS_NS = ((225, 417), (580, 1000))
# What a buffer's unequal rise and fall add to a high, or take from it.
SKEW_NS = 25
# A reflection is back within this time on 15 m of wire.
RINGING_NS = 150


def _widest(windows: "Sequence[Window]") -> "Window":
    maxima = [high for _, high in windows if high is not None]
    return min(low for low, _ in windows), max(maxima) if len(maxima) == len(windows) else None


def _covering(id: str, part: str, parts: "Sequence[Chip]", order: "Optional[str]") -> Chip:
    """A name for several parts. It fails only what all of them reject."""
    t0h, t0l, t1h, t1l, period = (_widest([p.window_ns(time) for p in parts]) for time in TIMES)
    longest_low, reset = max(p.longest_low_us for p in parts), min(p.reset_us for p in parts)
    chip = Chip(id, part, t0h, t0l, t1h, t1l, period, longest_low, reset, order)  # type: ignore[arg-type]
    chip.parts = parts
    return chip


def sold_as_one(
    id: str,
    part: str,
    others: "List[str]",
    typical_ns: "Tuple[float, float, float]",
    threshold_ns: float,
) -> Chip:
    """The chip of this id, together with others that are sold under its name."""
    first = CHIPS[id]
    chip = _covering(id, part, [first] + [CHIPS[other] for other in others], first.order)
    chip.typical_ns, chip.threshold_ns, chip.namesake = typical_ns, threshold_ns, first.namesake
    return chip


def variant(chip: Chip, id: str, part: str, **changes: object) -> Chip:
    """Another part with this chip's timing. `changes` are the figures in which it differs."""
    other = copy(chip)
    vars(other).update(changes, id=id, exact_name=id, part=part)
    return other


# Real SK6812s read a 1 from about 480 ns and latch after 44 to 64 us. They all take the typical
# timing, and the levels are those of the least demanding 5 V part.
AUTO = _covering("auto", "any SK6812", SK6812_FAMILY, None)
AUTO.reset_us, AUTO.typical_ns, AUTO.threshold_ns = 50, (300, 750, 1200), 500
AUTO.input_volts = CHIPS["sk6812mini"].input_volts
