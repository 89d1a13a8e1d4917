"""The facts of one update, and the pure function that judges them.

An update is what the driver meant as one frame. If the strip latched it in pieces, the pauses
between those are odd pulses of it. Widths are in ticks, and `timing` is in ns.
"""

from collections import namedtuple

from ..bits import REGULAR, OddPulse, breaches
from ..datasheet import HIGH
from ..datasheet.codes import Code
from ..frames import digits_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, Iterator, List, Optional, Set, Tuple  # noqa: F401

    from .evidence import Evidence, Line

    # The code of a finding, and the rise of the odd pulse that it is about, if any.
    Symptom = Tuple[str, Optional[int]]

#   digits              the bits that were meant, as 0s and 1s
#   has_start, has_end  whether the capture shows the rests around it
#   missed              how many of the digits only stand in for bits before the capture, if known
#   word, due           the bits that an LED takes, and those that the update should have, or 0
#   is_steady           whether most updates have its length
#   marks               by code, the findings that only the decoder can make
# The others are those of a frame's Facts.
Update = namedtuple(
    "Update",
    "digits has_start has_end missed word due is_steady marks timing keeps_period widths pulses",
)

LENGTH_CODES = (Code.PARTIAL_WORD, Code.LED_COUNT, Code.LENGTH_CHANGE)
_MARKS = (
    Code.AMBIGUOUS,
    Code.INVERTED,
    Code.GLITCH,
    Code.NEAR_LIMIT,
    Code.BAD_HEADER,
    Code.WORD_SIZE,
    Code.REVERSED_FADE,
)


def update_of(evidence: "Evidence") -> Update:
    line, frames = evidence.line, [piece.frame for piece in evidence.update]
    first, last, digits, pulses = frames[0], frames[-1], "", []
    for before, frame in zip([first] + frames, frames):
        if frame is not first:
            pause = frame.start_tick - before.end_tick
            pulses.append(OddPulse(before.end_tick, len(digits) - 1, 0, REGULAR, 0, pause))
        pulses += moved(frame._facts.pulses, len(digits))
        digits += digits_of(frame)
    marks = {f.code: f for frame in frames for f in frame.findings if f.code in _MARKS}
    too_long = None if last.whole else last.finding(Code.LED_COUNT)
    if too_long and not line.options.leds:
        marks[too_long.code] = too_long
    has_start = first.whole or bool(
        first.finding(Code.CUT_END) and not first.finding(Code.CUT_START)
    )
    has_end = last.whole or bool(last.finding(Code.CUT_START) and not last.finding(Code.CUT_END))
    word, due, is_steady = line.expectation(len(digits))
    widths = tuple(sorted({width for frame in frames for width in frame._facts.widths}))
    facts = last._facts.timing, last._facts.keeps_period, widths, tuple(pulses)
    update = Update(digits, has_start, has_end, 0, word, due, is_steady, marks, *facts)
    if not has_start:
        update = with_start_cut(update, line)
    if too_long and line.usual and len(digits) <= line.usual.bits:
        # Though the capture cuts it, it is too long, and for the same reason as the whole ones.
        update = update._replace(digits=digits_of(line.usual), has_start=True, has_end=True)
        return update._replace(is_steady=line.is_steady(line.usual.bits))
    # The decoder judges nothing else in a frame that it cannot read, or that is one spike.
    is_sole = len(first.findings) == len(frames) == len(marks) == 1
    is_unjudged = is_sole and (first.bits <= 1 or not first.is_readable)
    return left_out(update)._replace(digits=digits, marks=marks) if is_unjudged else update


def with_start_cut(update: Update, line: "Line") -> Update:
    """Filled up to the usual length if it can be, so that its places are like those of others."""
    missed = (line.usual_bits or update.due) - len(update.digits)
    if missed < 0 or not update.has_end:
        return update._replace(has_start=False, missed=None)
    digits, pulses = "0" * missed + update.digits, moved(update.pulses, missed)
    return update._replace(has_start=False, missed=missed, digits=digits, pulses=pulses)


def moved(pulses: "Iterable[OddPulse]", bits: int) -> "Tuple[OddPulse, ...]":
    return tuple(pulse._replace(place=pulse.place + bits) for pulse in pulses)


def without(update: Update, *codes: str) -> Update:
    return update._replace(marks={c: f for c, f in update.marks.items() if c not in codes})


def left_out(update: Update) -> Update:
    return update._replace(digits="", has_start=False, widths=(), pulses=(), marks={})


def judge(update: Update, line: "Line") -> "Set[Symptom]":
    """What the decoder would find, if the update had been sent like this."""
    limits = line.limits
    rules = (limits.broken_rule(time, width) for time, width in update.widths)
    codes = list(update.marks) + [rule.code for rule in rules if rule]
    symptoms, ends = set(), [0]  # type: Tuple[Set[Symptom], List[int]]
    for rise, place, bit, kind, high, low in update.pulses:
        if low >= line.reset_width:
            symptoms.add((Code.EARLY_LATCH, rise))
            ends.append(place + 1)
        elif limits.pause <= low < limits.gap:
            symptoms.add((Code.PAUSE, rise))
        for rule, _ in breaches(limits, bit, kind, high, low if low < line.reset_width else 0):
            # A regular high is among the usual widths.
            if kind != REGULAR or rule.part != HIGH:
                symptoms.add((rule.code, rise))
    ends.append(len(update.digits))
    for start, end in zip(ends, ends[1:]):
        is_whole = (start or update.has_start) and (end < ends[-1] or update.has_end)
        codes += _length_codes(end - start, is_whole, update, line)
    return symptoms.union((code, None) for code in codes)


def _length_codes(bits: int, is_whole: bool, update: Update, line: "Line") -> "Iterator[str]":
    spare, leds = line.spare_bits(bits, update.word), line.options.leds
    if is_whole and bits:
        if spare:
            yield Code.PARTIAL_WORD
        if bits - spare != update.due:
            yield Code.LED_COUNT if leds else Code.LENGTH_CHANGE
    elif leds and bits >= update.due + update.word:
        yield Code.LED_COUNT
