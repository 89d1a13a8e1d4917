"""Finds a chip by the name that is printed on its reel."""

import re

from .chips import AUTO, CHIPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from .chips import Chip

# What follows a part's name without changing its timing: the package, or the shade of white.
_PACKAGE = r"(?:smd|eco|side|[0-9]{4}|[wnc]w)*"
# The other makers' revision letters and small packages have their part's timing too.
_REVISION = r"[a-f]?(?:mini)?" + _PACKAGE
# Parts of the SK6812 family that have no row, and whose limits therefore are the widest.
_OTHER_SK6812 = re.compile(r"sk68(?:03|05|12|13)(?:mini|side|smd|rgb|hv|hs|rv|ec|[a-fp]|[0-9])*$")
_CLOCKED = re.compile(r"apa10[127]|sk9822|ws280[13]|lpd[68]80|p9813|hd10[78]|dotstar")
# The letter after this name makes it another chip.
_WITHOUT_REVISIONS = ("ws2812", "ws2812b")


def chip_named(name: str) -> "Optional[Chip]":
    """Whatever its case, spaces and dashes, and with or without a package's suffix."""
    plain = _plain(name)
    if plain == AUTO.id:
        return AUTO
    names = [(_plain(known), chip) for chip in CHIPS.values() for known in (chip.id, chip.part)]
    for known, chip in sorted(names, key=lambda entry: -len(entry[0])):
        is_exact_part = chip.id.startswith("sk") or chip.id in _WITHOUT_REVISIONS
        if re.fullmatch(known + (_PACKAGE if is_exact_part else _REVISION), plain):
            return chip
    return AUTO if _OTHER_SK6812.match(plain) else None


def is_clocked(name: str) -> bool:
    """Whether it names an LED with a clock wire, which is another protocol."""
    return bool(_CLOCKED.match(_plain(name)))


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
