"""One update as the diagnosis sees it, and its symptoms: what the judge finds wrong with it.

An update is what the driver meant as one frame. If the strip latched it in pieces, the pauses
between those are odd pulses of it. Widths are in ticks, and `timing` is in ns.
"""

from collections import namedtuple

from ..bits import OddPulse
from ..datasheet import HIGH, REGULAR, judge_length, judge_pulse
from ..datasheet.codes import Code
from ..frames import digits_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, List, Optional, Set, Tuple

    from ..events import Frame
    from ..frames import LineRecord
    from .evidence import Evidence

    # The code of a finding, and the rise of the odd pulse that it is about, if any.
    Symptom = Tuple[str, Optional[int]]

#   digits              the bits that were meant, as 0s and 1s
#   has_start, has_end  whether the capture shows the rests around it
#   missed              how many of the digits only stand in for bits before the capture, if known
#   word, expected      the bits that an LED takes, and those that the update should have, or 0
#   is_steady           whether most updates have its length
#   observed            by code, its findings that are no broken limits. Only a repair drops one.
# The others are those of a FrameRecord.
Update = namedtuple(
    "Update",
    "digits has_start has_end missed word expected is_steady observed "
    "timing keeps_period widths pulses",
)

LENGTH_CODES = (Code.PARTIAL_WORD, Code.LED_COUNT, Code.LENGTH_CHANGE)
_OBSERVED = (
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
    first, last, usual = frames[0], frames[-1], evidence.line.usual_frame
    joined = _joined(frames, line)
    too_long = None if last.whole else last.finding(Code.LED_COUNT)
    if too_long and not line.options.leds:
        joined.observed[too_long.code] = too_long
    update = joined if joined.has_start else with_start_cut(joined, line)
    if too_long and usual and len(joined.digits) <= usual.bits:
        # The capture cuts this frame, but it is already too long. The usual frame, which is too
        # long for the same reason, stands in for it.
        update = update._replace(digits=digits_of(usual), has_start=True, has_end=True)
        return update._replace(is_steady=line.length.is_steady(usual.bits))
    # The decoder judges nothing else in a frame that it cannot read, or that is one spike.
    has_one_finding = len(first.findings) == len(frames) == len(joined.observed) == 1
    if has_one_finding and (first.bits <= 1 or not first.is_readable):
        return left_out(update)._replace(digits=joined.digits, observed=joined.observed)
    return update


def _joined(frames: "List[Frame]", line: "LineRecord") -> Update:
    first, last, digits, pulses = frames[0], frames[-1], "", []
    for before, frame in zip([first] + frames, frames):
        if frame is not first:
            pause = frame.start_tick - before.end_tick
            pulses.append(OddPulse(before.end_tick, len(digits) - 1, 0, REGULAR, 0, pause))
        pulses += moved(frame.record.pulses, len(digits))
        digits += digits_of(frame)
    return Update(
        digits=digits,
        has_start=first.whole or _is_cut_only_at(first, Code.CUT_END),
        has_end=last.whole or _is_cut_only_at(last, Code.CUT_START),
        missed=0,
        word=line.layout.bits,
        expected=line.expected_bits(len(digits)),
        is_steady=line.length.is_steady(len(digits)),
        observed={f.code: f for frame in frames for f in frame.findings if f.code in _OBSERVED},
        timing=last.record.timing,
        keeps_period=last.record.keeps_period,
        widths=tuple(sorted({width for frame in frames for width in frame.record.widths})),
        pulses=tuple(pulses),
    )


def _is_cut_only_at(frame: "Frame", cut: str) -> bool:
    return [f.code for f in frame.findings if f.code in (Code.CUT_START, Code.CUT_END)] == [cut]


def with_start_cut(update: Update, line: "LineRecord") -> Update:
    """Pads a cut start with 0s to the usual length, so that its bits line up with other updates."""
    missed = (line.usual_bits or update.expected) - len(update.digits)
    if missed < 0 or not update.has_end:
        return update._replace(has_start=False, missed=None)
    digits, pulses = "0" * missed + update.digits, moved(update.pulses, missed)
    return update._replace(has_start=False, missed=missed, digits=digits, pulses=pulses)


def moved(pulses: "Iterable[OddPulse]", bits: int) -> "Tuple[OddPulse, ...]":
    return tuple(pulse._replace(place=pulse.place + bits) for pulse in pulses)


def without(update: Update, *codes: str) -> Update:
    return update._replace(observed={c: f for c, f in update.observed.items() if c not in codes})


def left_out(update: Update) -> Update:
    return update._replace(digits="", has_start=False, widths=(), pulses=(), observed={})


def symptoms_of(update: Update, line: "LineRecord") -> "Set[Symptom]":
    """What would be found if the update had been sent like this."""
    limits = line.limits
    rules = (limits.broken_rule(time, width) for time, width in update.widths)
    codes = list(update.observed) + [rule.code for rule in rules if rule]
    symptoms, ends = set(), [0]  # type: Tuple[Set[Symptom], List[int]]
    for rise, place, bit, kind, high, low in update.pulses:
        for rule, _ in judge_pulse(limits, bit, high, low, kind, is_odd=True):
            # A regular high is among the usual widths.
            if kind != REGULAR or rule.part != HIGH:
                symptoms.add((rule.code, rise))
            if rule.code == Code.EARLY_LATCH:
                ends.append(place + 1)
    ends.append(len(update.digits))
    # Without a count of LEDs, the length that the line's record expects is the only measure.
    leds, header = line.options.leds, line.header_bits
    other_bits = None if leds else update.expected - header
    for start, end in zip(ends, ends[1:]):
        is_whole = bool(start or update.has_start) and (end < ends[-1] or update.has_end)
        if end > start:
            codes += judge_length(end - start - header, is_whole, update.word, leds, other_bits)
    return symptoms.union((code, None) for code in codes)
