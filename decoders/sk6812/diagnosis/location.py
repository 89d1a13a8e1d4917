"""Finds the LED and the time of a repair in its update, which is where the user should look."""

from bisect import bisect_right

from ..datasheet import LOW, RULES
from ..datasheet.codes import Code, Where
from ..verdict.stories import Place
from .update import LENGTH_CODES, update_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Set, Tuple

    from ..events import Finding, Frame
    from .evidence import Evidence
    from .places import Repair
    from .update import Symptom


def place_of(
    repair: "Repair", removed: "Set[Symptom]", findings: "List[Finding]", evidence: "Evidence"
) -> Place:
    """`removed` are the symptoms that the repair took away, and `findings` those that it explains.

    A wrong length is found at the frame's end, so there the repair itself has to give the place.
    """
    number = evidence.update[0].frame.number
    others = [symptom for symptom in removed if symptom[0] not in LENGTH_CODES + (Code.WORD_SIZE,)]
    if not others:
        led, tick = _place_of_bit(_first_changed_bit(repair), evidence)
    elif all(rise is not None for _, rise in others):
        led, tick = _place_of_pulse(others, evidence)
    else:
        first = min(findings, key=lambda finding: finding.start_tick)
        led, tick = first.led, first.start_tick
    return Place(number, led, evidence.line.timebase.seconds(tick), tick)


def _first_changed_bit(repair: "Repair") -> "Optional[int]":
    """For a repair of the length. None if the signal does not show where the bits belong."""
    if repair.where in (Where.START, Where.EACH_LED):
        return 0
    if repair.where in (Where.END, Where.BETWEEN_FRAMES):
        mended_bits = repair.figures["bits"]
        return int(min(mended_bits, repair.figures.get("sent", mended_bits)))
    return repair.places[0] if repair.places else repair.figures.get("step")  # type: ignore[no-any-return]


def _place_of_pulse(symptoms: "List[Symptom]", evidence: "Evidence") -> "Tuple[int, int]":
    """A long low belongs to the bit after it, the first one that it affects."""
    first_rise = min(rise or 0 for _, rise in symptoms)
    pulse = next(pulse for pulse in update_of(evidence).pulses if pulse.rise == first_rise)
    rules = [RULES[code] for code, rise in symptoms if rise == first_rise]
    if any((rule.part == LOW and not rule.time) or rule.code == Code.EARLY_LATCH for rule in rules):
        return _led_of(pulse.place + 1, evidence), pulse.rise + pulse.high
    return _led_of(pulse.place, evidence), pulse.rise


def _place_of_bit(bit: "Optional[int]", evidence: "Evidence") -> "Tuple[Optional[int], int]":
    if bit is None:
        return None, evidence.update[0].frame.start_tick
    # The bits of an update that the capture cuts are counted as if it were whole.
    rest = max(0, bit - (update_of(evidence).missed or 0))
    for piece in evidence.update:
        if rest < piece.frame.bits:
            return _led_of(bit, evidence), _tick_of(rest, piece.frame)
        rest -= piece.frame.bits
    return _led_of(bit, evidence), evidence.update[-1].frame.end_tick


def _led_of(bit: int, evidence: "Evidence") -> int:
    return max(0, bit - evidence.line.header_bits) // evidence.line.layout.bits


def _tick_of(bit: int, frame: "Frame") -> int:
    """The record has the times of the odd pulses only. The bits between those are evenly spaced."""
    known = {0: frame.start_tick, frame.bits: frame.end_tick}
    for pulse in frame.record.pulses:
        known[pulse.place] = pulse.rise
        if pulse.low > 0:
            known[pulse.place + 1] = pulse.rise + pulse.high + pulse.low
    places = sorted(known)
    after = bisect_right(places, bit)
    first, last = places[after - 1], places[after]
    return known[first] + (known[last] - known[first]) * (bit - first) // (last - first)
