"""Sentences that are kept as a template and its figures, and put into words last.

The same option is `--chip ws2811` for the command, `chip=ws2811` for sigrok-cli, and has a label
in PulseView. So only the host that shows a sentence can finish it.

A template is a format string with these additions:

    {low:ns}                a duration, in a unit that suits it
    {count:LED}             a count with its noun: 1 LED, 2 LEDs
    {measured:timing}       a Timing: a 0 high for 300 ns and a bit every 1250 ns
    {option:leds}           an option, as the host names it
    {option:chip=ws2811}    an option that is set to a value
"""

from collections import namedtuple
from string import Formatter

from .units import format_ns, listed, plural

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Optional, Union

    # A plain string is shown as it is, so it may hold braces or a user's text.
    Words = Union[str, "Text", "Message"]

# How a host names an option. `name` is a function of the option's id, and `joiner` comes between
# that name and a value.
Naming = namedtuple("Naming", "name joiner")


def _as_flag(option: str) -> str:
    return "--" + option.replace("_", "-")


FLAGS, IDS = Naming(_as_flag, " "), Naming(str, "=")

_TIMES = ("a 0 high for", "a 1 high for", "a bit every")


class Text:
    """A template with its figures, which may be other texts."""

    def __init__(self, template: str, **figures: "Any") -> None:
        self.template = template
        self.figures = figures

    @classmethod
    def joined(cls, parts: "Iterable[Optional[Words]]", separator: str = " ") -> "Text":
        """Of those parts that are not empty."""
        kept = [part for part in parts if part]
        fields = ("{parts[" + str(number) + "]}" for number in range(len(kept)))
        return cls(separator.join(fields), parts=kept)

    def worded(self, naming: Naming = FLAGS) -> str:
        """A figure may be an empty sentence, so runs of spaces are closed up."""
        filled = _Formatter(naming).vformat(self.template, (), dict(self.figures, option=naming))
        return " ".join(filled.split())


class Message:
    """What was measured, and then what follows from it. Many outputs show only the `fact`."""

    def __init__(self, fact: "Words", effect: "Words" = "") -> None:
        self.fact = fact
        self.effect = effect

    @classmethod
    def of(cls, fact: str, effect: str = "", **figures: "Any") -> "Message":
        """From two templates that share their figures."""
        return cls(Text(fact, **figures), effect and Text(effect, **figures))

    def worded(self, naming: Naming = FLAGS) -> str:
        return ": ".join(worded(part, naming) for part in (self.fact, self.effect) if part)


def worded(words: "Optional[Words]", naming: Naming = FLAGS) -> str:
    if isinstance(words, (Text, Message)):
        return words.worded(naming)
    return words or ""


class _Formatter(Formatter):
    def __init__(self, naming: Naming) -> None:
        self._naming = naming

    def format_field(self, value: "Any", spec: str) -> str:
        if value is self._naming:
            option, _, setting = spec.partition("=")
            return str(value.name(option) + (value.joiner + setting if setting else ""))
        if isinstance(value, (Text, Message)):
            return value.worded(self._naming)
        if spec == "ns":
            return format_ns(value)
        if spec == "timing":
            times = [words + " " + format_ns(ns) for words, ns in zip(_TIMES, value) if ns]
            return listed(times, "and")
        if spec.isalpha() and len(spec) > 1:
            return plural(round(value, 1) if value % 1 else int(value), spec)
        return format(value, spec)
