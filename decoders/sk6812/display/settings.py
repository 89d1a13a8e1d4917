"""The plugin's options, and what a message calls them in each host."""

from ..datasheet.drivers import DRIVERS
from ..options import (
    CHIP_IDS,
    DEFAULT_GLITCH_NS,
    POLARITIES,
    OptionError,
    Options,
    driver_settings,
)
from ..units import listed
from ..wording import Naming

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, Mapping

AUTO, BITS, LEDS, FRAMES = "auto", "bits", "leds", "frames"

# A menu, since PulseView's box for a float ends at 99.99. sigrok-cli takes any number.
_RESETS_US = tuple(
    map(float, (0, 6, 9, 15, 25, 50, 80, 100, 150, 200, 250, 280, 300, 350, 500, 1000))
)
_CHOICES = {"paint": (AUTO, "no", "yes"), "detail": (AUTO, BITS, LEDS, FRAMES)}
_NO_DRIVER = "none"
_DRIVERS = (_NO_DRIVER,) + tuple(DRIVERS)

# fmt: off
OPTIONS = (
    {"id": "chip", "desc": "Chip", "default": AUTO, "values": CHIP_IDS},
    {"id": "order", "desc": "Wire order (auto, GRB, RGBW, GRB16...)", "default": AUTO},
    {"id": "polarity", "desc": "Polarity", "default": "normal", "values": POLARITIES},
    {"id": "leds", "desc": "Expected LEDs (0: any)", "default": 0},
    {"id": "reset_us", "desc": "Reset in us (0: the chip's)", "default": 0.0, "values": _RESETS_US},
    {"id": "threshold_ns", "desc": "Longest 0 in ns (0: learn it)", "default": 0},
    {"id": "glitch_ns", "desc": "Glitch filter in ns (0: off)", "default": DEFAULT_GLITCH_NS},
    {"id": "paint", "desc": "Use colours", "default": AUTO, "values": _CHOICES["paint"]},
    {"id": "detail", "desc": "Detail", "default": AUTO, "values": _CHOICES["detail"]},
    {"id": "driver", "desc": "Driver library", "default": _NO_DRIVER, "values": _DRIVERS},
)  # type: Any
# fmt: on

# A window names an option by its label in the dialog, without the hint in brackets.
_LABELS = {option["id"]: '"{}"'.format(option["desc"].partition(" (")[0]) for option in OPTIONS}
LABELS = Naming(_LABELS.get, " set to ")


class Settings:
    """The checked options. `cures` has, by cause, a sentence on the driver's own setting."""

    def __init__(self, values: "Mapping[str, Any]") -> None:
        rest = dict(values)
        self.paint, self.detail = _choice(rest, "paint"), _choice(rest, "detail")
        driver = rest.pop("driver", _NO_DRIVER)
        self.cures = driver_settings(None if driver.strip().lower() == _NO_DRIVER else driver)
        self.options = Options(**rest)


def _choice(values: "Dict[str, Any]", name: str) -> str:
    value = str(values.pop(name, AUTO)).strip().lower()
    if value not in _CHOICES[name]:
        raise OptionError.unknown(name, value, "use " + listed(_CHOICES[name], "or"))
    return value
