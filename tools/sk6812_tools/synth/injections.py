"""For each finding, a way to spoil a signal so that it earns it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from sk6812 import HIGH, OVER, PERIOD, RULES, TIMES_OF_BIT, Chip, Options, Rule

from ..errors import InputError
from .signal import Pulse, Timing

# Far enough past a limit for 24 MHz to prove it.
_EXCESS_NS = 100
_SHORTEST_NS = 100


@dataclass
class Plan:
    """A signal in the making. Faults that hit one spot hit the middle of the middle frame."""

    chip: Chip
    timing: Timing
    word: int
    frames: list[list[Pulse]]
    lead_ns: float
    tick_ns: float

    @property
    def victim(self) -> list[Pulse]:
        return self.frames[len(self.frames) // 2]

    @property
    def spot(self) -> int:
        return len(self.victim) // self.word // 2 * self.word + 3

    def limit_ns(self, rule: Rule) -> float:
        limit = rule.limit_ns(Options(self.chip))
        if not limit:
            raise InputError(
                f"{self.chip.id} has no limit that {rule.code} could break: choose another --chip"
            )
        return limit + _EXCESS_NS if rule.side == OVER else max(_SHORTEST_NS, limit - _EXCESS_NS)

    def reshape(self, shape: Callable[[int, float, float], Pulse]) -> None:
        """Changes every bit, given its value, high and low. Resets stay."""
        for frame in self.frames:
            reset_ns = frame[-1][1]
            frame[:] = [shape(int(high >= self.timing.t1h_ns), high, low) for high, low in frame]
            frame[-1] = frame[-1][0], reset_ns

    def shorten(self, frame: list[Pulse], bits: int) -> None:
        if bits >= len(frame):
            raise InputError("this fault takes an LED away: ask for two or more with --leds")
        frame[-bits - 1 :] = [(frame[-bits - 1][0], frame[-1][1])]


def _break_limit(plan: Plan, rule: Rule) -> None:
    width = plan.limit_ns(rule)
    value = int(rule.time in TIMES_OF_BIT[1])
    if rule.code == "t0h-long":
        # Such drivers are slow throughout, and their 1s stay well apart from their 0s.
        plan.reshape(lambda bit, high, low: (max(high, 1.6 * width) if bit else width, low))
    elif rule.code == "t1h-short":
        highs = min(plan.timing.t0h_ns, width / 2), width
        plan.reshape(lambda bit, high, low: (highs[bit], high + low - highs[bit]))
    elif rule.part == PERIOD:
        plan.reshape(lambda bit, high, low: (high, max(_SHORTEST_NS, width - high)))
    elif rule.part == HIGH:
        plan.reshape(lambda bit, high, low: (width if bit == value else high, low))
    else:
        plan.reshape(lambda bit, high, low: (high, width if bit == value else low))


def _gap(plan: Plan) -> None:
    plan.victim[plan.spot] = plan.victim[plan.spot][0], plan.chip.longest_low_us * 1000 + 15_000


def _glitch(plan: Plan) -> None:
    spike = max(30, plan.tick_ns)
    spot = min(range(plan.spot, plan.spot + 8), key=lambda bit: plan.victim[bit][0])
    high, low = plan.victim[spot]
    plan.victim[spot : spot + 1] = [(high, low / 2), (spike, low / 2 - spike)]


def _stuck_high(plan: Plan) -> None:
    for frame in plan.frames:
        frame[0] = 20_000, frame[0][1]


def _stretched_zero(plan: Plan) -> None:
    zeros = [bit for bit, (high, _) in enumerate(plan.victim[:-1]) if high < plan.timing.t1h_ns]
    if not zeros:
        raise InputError("this fault needs a 0 to stretch: choose another --pattern")
    spot = min(zeros, key=lambda bit: abs(bit - plan.spot))
    plan.victim[spot] = 2 * plan.chip.t1h_ns[1], plan.victim[spot][1]


def _one_led_short(plan: Plan) -> None:
    for frame in plan.frames:
        plan.shorten(frame, plan.word)


def _inverted(plan: Plan) -> None:
    widths = [
        plan.lead_ns,
        *(width for frame in plan.frames for pulse in frame for width in pulse),
        0,
    ]
    plan.frames, plan.lead_ns = [list(zip(widths[::2], widths[1::2], strict=True))], 0


def _ambiguous(plan: Plan) -> None:
    """The clock of a 2 MHz SPI bus, probed in the place of its data."""
    plan.reshape(lambda bit, high, low: (250, 250))


def _no_data(plan: Plan) -> None:
    plan.lead_ns += sum(high + low for frame in plan.frames for high, low in frame)
    plan.frames = []


def _cut_start(plan: Plan) -> None:
    plan.lead_ns = 200
    del plan.frames[0][:5]


def _cut_end(plan: Plan) -> None:
    last = plan.frames[-1]
    last[-5:] = [(last[-5][0], 200)]


INJECTIONS: dict[str, Callable[[Plan], None]] = {
    **{code: partial(_break_limit, rule=rule) for code, rule in RULES.items() if rule.time},
    "gap": _gap,
    "glitch": _glitch,
    "stuck-high": _stuck_high,
    "stretched-zero": _stretched_zero,
    "partial-word": lambda plan: plan.shorten(plan.victim, 5),
    "length-change": lambda plan: plan.shorten(plan.victim, plan.word),
    "led-count": _one_led_short,
    "inverted": _inverted,
    "ambiguous": _ambiguous,
    "no-data": _no_data,
    "cut-start": _cut_start,
    "cut-end": _cut_end,
}
