"""Numbers and names, as messages give them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, Sequence


def suggestion(word: str, names: "Iterable[str]") -> str:
    """A question that names what the user most likely meant, or nothing if no name is close."""
    # Imported late, since only a mistake needs it.
    from difflib import get_close_matches

    by_folded = {name.lower(): name for name in names}
    close = get_close_matches(word.strip().lower(), sorted(by_folded), 1)
    return "did you mean {}?".format(by_folded[close[0]]) if close else ""


def listed(words: "Sequence[str]", conjunction: str) -> str:
    """Such as `a, b or c`."""
    return " {} ".format(conjunction).join(filter(None, [", ".join(words[:-1])] + list(words[-1:])))


def plural(count: int, noun: str) -> str:
    return "{} {}{}".format(count, noun, "" if count == 1 else "s")


def format_ns(ns: float) -> str:
    """A duration in ASCII, since not every sigrok host draws a micro sign."""
    for unit, scale, start in (("s", 1e9, 1e9), ("ms", 1e6, 1e6), ("us", 1e3, 3e3)):
        if abs(ns) >= start:
            return "{:.4g} {}".format(ns / scale, unit)
    for unit, scale in (("fs", 1e-6), ("ps", 1e-3)):
        if 0 < abs(ns) < 999 * scale:
            return "{:.0f} {}".format(ns / scale, unit)
    return "{:.0f} ns".format(ns) if abs(ns) >= 10 else "{:.2g} ns".format(ns)


def format_rate(hz: float) -> str:
    for unit, scale in (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)):
        if hz >= scale:
            return "{:.6g} {}".format(hz / scale, unit)
    return "{:.6g} Hz".format(hz)
