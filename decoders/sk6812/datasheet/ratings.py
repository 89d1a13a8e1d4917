"""What each sheet asks of the supply and of the data wire."""

from collections import namedtuple

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chips import Chip

# The most that DIN withstands moves with the supply, is fixed, or is not in the sheet.
WITH_SUPPLY, FIXED, UNSTATED = "with supply", "fixed", "unstated"

# `supply_volts` and `series_ohms` are each the least and the most.
Ratings = namedtuple("Ratings", "supply_volts din series_ohms")

# The SK6812 sheets ask for about 500 ohms, and 470 is the nearest common value.
_ABOUT_500, _USUAL_OHMS = (470, 470), (100, 470)
# Where a sheet gives no range, these shares of the chip's usual supply.
_USUAL_SHARES = 0.7, 1.1

# fmt: off
_RATINGS = {
    "auto":          Ratings((3.5, 7.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6812-white":  Ratings((3.5, 7.5),  FIXED,       _ABOUT_500),
    "sk6812-012":    Ratings((3.7, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6812hv":      Ratings((9, 14),     UNSTATED,    _ABOUT_500),
    "sk6812mini-hs": Ratings((3.5, 5.5),  WITH_SUPPLY, (220, 470)),
    "sk6812mini":    Ratings((3.5, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6812rgbw":    Ratings((3.5, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6812mini-e":  Ratings((3.7, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6812-wwa":    Ratings((3.5, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "sk6805":        Ratings((3.7, 5.5),  WITH_SUPPLY, _ABOUT_500),
    "ws2812b":       Ratings((3.5, 5.3),  WITH_SUPPLY, _USUAL_OHMS),
    "ws2812b-v5":    Ratings((3.7, 5.3),  WITH_SUPPLY, _USUAL_OHMS),
    "ws2815":        Ratings((9.5, 13.5), FIXED,       _USUAL_OHMS),
}
# fmt: on


def ratings_of(chip: "Chip") -> Ratings:
    supply = tuple(round(share * chip.supply_volts, 2) for share in _USUAL_SHARES)
    return _RATINGS.get(chip.id) or Ratings(supply, WITH_SUPPLY, _USUAL_OHMS)
