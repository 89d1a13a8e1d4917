"""The user's options, checked in one place for every host."""

from .datasheet.chip_names import chip_named, is_clocked, plain_name
from .datasheet.chips import AUTO, CHIPS, Chip
from .datasheet.drivers import DRIVER_NAMES, DRIVERS, settings_of
from .datasheet.layout import layout_of
from .units import listed, suggestion
from .wording import IDS, Message, Text, worded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Optional, Union

    from .wording import Words

CHIP_IDS = (AUTO.id,) + tuple(CHIPS)
POLARITIES = ("normal", "inverted")
DEFAULT_GLITCH_NS = 100

_LARGEST_NUMBER = 10**9


class OptionError(ValueError):
    """An option has a value that it cannot take. The message is one line."""

    def __init__(self, message: "Words" = "") -> None:
        super().__init__(worded(message, IDS))
        self.statement = message if isinstance(message, Message) else Message(message)

    @classmethod
    def about(cls, option: str, problem: str, way_out: str) -> "OptionError":
        """Such as: leds cannot be -1: use a number from 0."""
        fact = Text("{option:{name}} {problem}", name=option, problem=problem)
        return cls(Message(fact, way_out))

    @classmethod
    def unknown(cls, option: str, value: str, way_out: str) -> "OptionError":
        return cls.about(option, "{!r} is unknown".format(value), way_out)


class Options:
    """The options, with `auto` and 0 resolved as far as the chip allows."""

    def __init__(
        self,
        chip: "Union[str, Chip]" = "auto",
        order: str = "auto",
        polarity: str = "normal",
        leds: int = 0,
        reset_us: float = 0,
        threshold_ns: float = 0,
        glitch_ns: float = DEFAULT_GLITCH_NS,
    ) -> None:
        self.chip = chip if isinstance(chip, Chip) else find_chip(chip)
        self.order = parse_order(order) or self.chip.order
        self.polarity = polarity.strip().lower()
        if self.polarity not in POLARITIES:
            raise OptionError.unknown("polarity", polarity, "use normal or inverted")
        # Whether a bit is a low on the line. `normal` is the chip's own polarity.
        self.is_inverted = (self.polarity == "inverted") != self.chip.rests_high
        self.leds = int(_in_range("leds", leds))
        self.reset_us = _in_range("reset_us", reset_us) or self.chip.reset_us
        self.threshold_ns = _in_range("threshold_ns", threshold_ns)
        self.glitch_ns = _in_range("glitch_ns", glitch_ns)


def find_chip(name: str) -> Chip:
    chip = chip_named(name)
    if chip:
        return chip
    if is_clocked(name):
        problem = "{!r} has a clock wire, which is another protocol".format(name)
        raise OptionError.about("chip", problem, "use sigrok's SPI decoder")
    advice = "use auto, or a name that 'sk6812 chips' lists"
    similar = suggestion(name, CHIP_IDS)
    advice = "{} If not, {}".format(similar, advice) if similar else advice
    raise OptionError.unknown("chip", name, advice)


def driver_settings(name: "Optional[str]") -> "Dict[str, str]":
    """By cause, the sentences that name this driver's setting."""
    if name is None:
        return {}
    for known, driver in DRIVER_NAMES.items():
        if plain_name(name) == plain_name(known):
            return settings_of(driver)
    alike = [driver for driver in DRIVERS if plain_name(name) in plain_name(driver)]
    advice = "did you mean {}?".format(listed(alike, "or")) if 1 < len(alike) <= 3 else ""
    advice = (
        advice or suggestion(name, DRIVER_NAMES) or "leave it out, or use " + listed(DRIVERS, "or")
    )
    raise OptionError.unknown("driver", name, advice)


def parse_order(text: str) -> "Optional[str]":
    """The wire order in upper case, or None for `auto`."""
    order = text.strip().upper()
    if order == "AUTO":
        return None
    try:
        return layout_of(order).name
    except ValueError:
        advice = (
            "use auto, WWW, or an arrangement of RGB or RGBW such as GRB; C is a second white, "
            "X an unused channel, and GRB16 has 16 bits per channel"
        )
        raise OptionError.unknown("order", text, advice) from None


def _in_range(name: str, value: float) -> float:
    if not 0 <= value <= _LARGEST_NUMBER:
        advice = "use a number from 0 to {}".format(_LARGEST_NUMBER)
        raise OptionError.about(name, "cannot be {}".format(value), advice)
    return value
