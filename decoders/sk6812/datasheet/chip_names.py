"""The names that reels print, and the parts that are sold under each."""

import re
from collections import namedtuple

from .chips import AUTO, CHIPS, sold_as_one, variant

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from .chips import Chip

# What may follow a name without changing its timing: a package or a shade of white, a revision's
# letter too, or anything that the SK6812's makers add.
_PACKAGE = r"(?:smd|eco|side|[0-9]{4}|[wnc]w)*"
_REVISION = r"[a-f]?(?:mini)?" + _PACKAGE
_ANY_WHITE = r"(?:w|ws|[bn]w|bs)?" + _PACKAGE
_ANY_SK = r"(?:mini|micro|side|smd|rgb|hv|hs|rv|ec|[a-fjp]|[0-9])*"

# The names are separated by spaces, and `source` says why they have these limits.
Names = namedtuple("Names", "names suffix chip source")

# The thresholds lie between the longest 0 and the shortest 1 that any of the parts is sent. The
# typical timing suits both WS2812Bs, and the WS2811 of today.
_WS2812B = sold_as_one("ws2812b", "any WS2812B", ["ws2812b-v5"], (320, 700, 1290), 530)
_WS2811 = sold_as_one("ws2811", "any WS2811", ["ws2811-800k"], (300, 640, 1260), 550)
_UCS1903 = sold_as_one("ucs1903", "any UCS1903", ["ucs1903-800k"], (250, 1000, 1250), 790)
_WWA = variant(CHIPS["sk6812mini"], "sk6812-wwa", "SK6812-WWA", order="WWW")
_SK6805 = variant(AUTO, "sk6805", "SK6805", channel_ma=5)
_UCS2904 = variant(CHIPS["ws2814"], "ucs2904", "a UCS2904, by the WS2814's limits", order="RGBW")
_SM16704 = variant(CHIPS["sm16703"], "sm16704", "an SM16704, by the SM16703's limits", order="RGBW")
_NEAREST = "no sheet was at hand, so this is the nearest part"

# fmt: off
NAMES = (
    Names("SK6812 SK6813 SK6803",              _ANY_SK,   AUTO,                  "the family's sheets differ, and a strip's seller seldom says which applies"),
    Names("SK6805",                            _ANY_SK,   _SK6805,               "the family's timing, at 5 mA a channel"),
    Names("SK6812HV-4P SK6812HV-4P-001",       _PACKAGE,  CHIPS["sk6812hv"],     "the SK6812HV-4P-002's sheet"),
    Names("SK6812RGBW SK6812MINI-RGBW SK6812SIDE-RGBW", _ANY_WHITE, CHIPS["sk6812rgbw"], "the SK6812RGBW's sheet"),
    Names("SK6812RGBNW SK6812RGBCW",           _PACKAGE,  CHIPS["sk6812rgbw"],   "the same part, named for its shade of white"),
    Names("SK6812-WWA",                        _PACKAGE,  _WWA,                  "its sheet has the SK6812MINI's times and supply, with three whites"),
    Names("WS2812B NeoPixel",                  _PACKAGE,  _WS2812B,              "parts made since 2017 are the V5 in all but name"),
    Names("WS2812B-V4 APA104",                 _PACKAGE,  _WS2812B,              _NEAREST),
    Names("WS2812D",                           _REVISION + "(?:f[58])?", _WS2812B, "the F5 has the V5's limits, and the F8 the old ones"),
    Names("WS2812B-2014",                      "",        CHIPS["ws2812b"],      "our own name for the old sheet alone"),
    Names("WS2812B-2020 WS2812-2020",          _PACKAGE,  CHIPS["ws2812b-v5"],   "FastLED issue 1484"),
    Names("WS2812B-Mini WS2812B-V5/W",         "(?:v[35]w?)?" + _PACKAGE, CHIPS["ws2812b-v5"], "FastLED 3.10.5 gives the Mini-V3 the V5's timing"),
    Names("WS2812C WS2812E",                   "(?:v[0-9])?" + _PACKAGE, CHIPS["ws2812b-v5"], "NeoPixelBus issue 458; the WS2812Tester's logs"),
    Names("WS2811",                            _REVISION, _WS2811,               "today's parts run at 800 kHz, and the first had a 400 kHz mode"),
    Names("WS2811-400k",                       "",        CHIPS["ws2811"],       "our own name for that mode alone"),
    Names("WS2811C WS2811F",                   _PACKAGE,  CHIPS["ws2811-800k"],  "sold only since the 400 kHz mode was dropped"),
    Names("WS2815B-V1",                        _PACKAGE,  CHIPS["ws2815"],       "the WS2815's sheet of 2023"),
    Names("SM16703P",                          _PACKAGE,  CHIPS["sm16703"],      "FastLED issue 3203 quotes its sheet"),
    Names("WS2818 UCS2903",                    _REVISION, CHIPS["ws2811-800k"],  _NEAREST),
    Names("SK6822",                            _REVISION, CHIPS["apa106"],       _NEAREST),
    Names("UCS2904",                           _REVISION, _UCS2904,              _NEAREST),
    Names("SM16704",                           "(?:pk?|pb)?", _SM16704,          _NEAREST),
    Names("UCS1903",                           _REVISION, _UCS1903,              "a pin chooses between its two speeds"),
    Names("UCS1903-400k",                      "",        CHIPS["ucs1903"],      "our own name for the slow speed alone"),
)
# fmt: on

# Each chip also goes by its id and its part. A letter after these makes it another chip.
_WITHOUT_REVISIONS = re.compile("sk|ws2812b?$")
_CLOCKED = re.compile(r"apa10[127]|sk9822|ws280[13]|lpd[68]80|p9813|hd10[78]|dotstar")


def chip_named(name: str) -> "Optional[Chip]":
    """Whatever its case, spaces and dashes. The longest known name that fits wins."""
    known = [(each, row.suffix, row.chip) for row in NAMES for each in row.names.split()]
    known.append((AUTO.id, "", AUTO))
    for chip in CHIPS.values():
        suffix = _PACKAGE if _WITHOUT_REVISIONS.match(chip.id) else _REVISION
        known += [(chip.id, suffix, chip), (chip.part, suffix, chip)]
    given = plain_name(name)
    # Only a name that the given one starts with needs its pattern compiled, which is slow.
    starts = [(plain_name(each), suffix, chip) for each, suffix, chip in known]
    starts = [entry for entry in starts if given.startswith(entry[0])]
    for start, suffix, chip in sorted(starts, key=lambda entry: -len(entry[0])):
        if re.fullmatch(start + suffix, given):
            return chip  # type: ignore[no-any-return]
    return None


def is_clocked(name: str) -> bool:
    """Whether it names an LED with a clock wire, which is another protocol."""
    return bool(_CLOCKED.match(plain_name(name)))


def plain_name(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())
