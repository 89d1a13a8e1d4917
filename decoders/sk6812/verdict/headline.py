"""The one place that decides between FAIL, PASS with doubts, and PASS."""

from collections import OrderedDict, namedtuple

from ..datasheet import ERROR, WARNING
from ..datasheet.codes import Cause, Code
from .stories import visible_stories

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from .stories import Story

FAIL, DOUBTS, PASS = "FAIL", "PASS, with doubts", "PASS"

# `tone` is pass, marginal or fail, as for a chip.
Headline = namedtuple("Headline", "label tone sentence")
NO_READING = Headline(FAIL, "fail", "The capture does not tell what the LEDs show.")
UNREADABLE_FILE = Headline(FAIL, "fail", "The file cannot be read.")


def fails(severity: str, strict: bool) -> bool:
    """Whether a finding of this severity fails the check."""
    return severity == ERROR or (strict and severity == WARNING)


def headline_of(
    stories: "Sequence[Story]", strict: bool = False, is_damaged: bool = False
) -> Headline:
    """For one line. A doubt is any story that can show on the strip, and is no error."""
    severities = {fault.severity for story in stories for fault in story.faults}
    if ERROR in severities:
        return Headline(FAIL, "fail", _failure(stories))
    if is_damaged:
        return Headline(FAIL, "fail", "The file is damaged, so only a part of it was checked.")
    codes = OrderedDict.fromkeys(map(_doubtful_code, visible_stories(stories)))
    doubts = "No error, but the strip may flicker, stay dark or misbehave: see {}.".format(
        ", ".join(codes)
    )
    if any(fails(severity, strict) for severity in severities):
        words = "The timing is outside the datasheet, and --strict fails on that."
        strictly = "--strict fails on warnings, and the strip may misbehave: see {}."
        return Headline(FAIL, "fail", strictly.format(", ".join(codes)) if codes else words)
    if codes:
        return Headline(DOUBTS, "marginal", doubts)
    if WARNING in severities:
        words = "The timing is outside the datasheet, but within what LEDs are known to take."
        return Headline(PASS, "pass", words)
    return Headline(PASS, "pass", "No fault was found in the signal.")


def headline_of_several(headlines: "Sequence[Headline]", noun: str) -> Headline:
    """For several lanes or files: that of the worst one, with a count."""
    if len(headlines) == 1:
        return headlines[0]
    for tone, outcome in (("fail", "fail"), ("marginal", "pass with doubts")):
        alike = [headline for headline in headlines if headline.tone == tone]
        if alike:
            words = "{}s that {}: {} of {}. {}"
            figures = noun.capitalize(), outcome, len(alike), len(headlines), alike[0].sentence
            return alike[0]._replace(sentence=words.format(*figures))
    return Headline(PASS, "pass", "All {} {}s pass.".format(len(headlines), noun))


def _failure(stories: "Sequence[Story]") -> str:
    root, cause = stories[0].faults[0], stories[0].cause
    errors = {f.code for story in stories for f in story.faults if f.severity == ERROR}
    if stories[0].is_other_signal and not stories[1:]:
        return "This line does not carry LED data."
    if root.code in (Code.AMBIGUOUS, Code.NO_DATA) and cause in (
        None,
        Cause.SAMPLE_RATE,
        Cause.NOT_LED_DATA,
    ):
        return str(NO_READING.sentence)
    if root.code == Code.NO_SWING:
        return "No data reaches the LEDs."
    if errors == {Code.MISMATCH}:
        return "The colours that were sent are not the expected ones."
    if root.code in (Code.INVERTED, Code.T1H_SHORT, Code.BAD_HEADER):
        return "The LEDs may stay dark."
    return "The LEDs may show wrong colours."


def _doubtful_code(story: "Story") -> str:
    return next((f.code for f in story.faults if f.worst.shows), story.faults[0].code)
