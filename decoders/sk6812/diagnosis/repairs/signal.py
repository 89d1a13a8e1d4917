"""Repairs of what is on the line besides LED bits: other signals, a wrong level, and spikes."""

from itertools import count

from ...datasheet import AUTO, REGULAR, STUCK_HIGH_NS
from ...datasheet.chips import RINGING_NS, SKEW_NS
from ...datasheet.codes import Cause, Code, Where
from ...frames import FEW_BITS
from ..kinds import Kind
from ..places import Repair, at_places
from ..update import left_out, moved, without
from .stalls import held_highs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List

    from ...bits import OddPulse
    from ...frames import LineRecord
    from ..evidence import Evidence
    from ..update import Update

# Ringing moves an edge by no more than this.
_RINGING_SHIFT_NS = 300
# SPI drivers wrap a frame in zeros for no longer than this.
_LONGEST_PADDING_S = 500e-6
# This many long highs at one end of an update are another signal, and not stalls.
_LEAST_FOREIGN_PULSES = 4


def leave_out(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Takes out pulses that are no part of an update, or that the samples cannot show."""
    line, bits, held = evidence.line, len(update.digits), held_highs(update, evidence.line)
    hint = update.observed[Code.AMBIGUOUS].cause if Code.AMBIGUOUS in update.observed else None
    repair = Repair(
        Kind.OTHER_SIGNAL, left_out(update), 0.75, Where.BETWEEN_FRAMES, max(bits, len(held))
    )
    before = evidence.sound_before
    follows_update = before and before.number + 1 == evidence.frame.number
    if hint == Cause.SAMPLE_RATE:
        yield Repair(Kind.SAMPLE_RATE, repair.mended, 0)
    elif held and not bits and follows_update and (evidence.rest or 0) < _LONGEST_PADDING_S:
        yield repair._replace(kind=Kind.IDLE_LEVEL)
    elif hint == Cause.NOT_LED_DATA or _is_slow_signal(update, len(held), line):
        is_beside_leds = line.led_record and bits != (line.usual_bits or None)
        yield repair if is_beside_leds else Repair(Kind.NOT_LED_DATA, repair.mended, 2)
    elif 0 < bits < update.word - FEW_BITS // 2 and line.usual_frame and evidence.frame.whole:
        yield repair._replace(kind=Kind.STRAY_PULSES)


def trim_ends(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Takes out another signal that runs straight into an update, or on from one."""
    bits, held = len(update.digits), {pulse.place for pulse in held_highs(update, evidence.line)}
    first = next(n for n in count() if not held.intersection(range(n, n + 2)))
    stop = next(n for n in count(bits, -1) if not held.intersection(range(n - 2, n)))
    foreign = bits - (stop - first)
    if _LEAST_FOREIGN_PULSES <= foreign < bits / 2:
        own = moved((pulse for pulse in update.pulses if first <= pulse.place < stop), -first)
        mended = update._replace(digits=update.digits[first:stop], pulses=own, has_start=False)
        yield Repair(Kind.OTHER_SIGNAL, mended, 0.75, Where.BETWEEN_FRAMES, foreign)


def flip_level(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Flips the whole line, or only its rests. A frame of one colour cannot tell, so all vote."""
    line = evidence.line
    if Code.INVERTED in update.observed and line.inverted_votes > 0:
        kind = Kind.NOT_INVERTED if line.options.polarity == "inverted" else Kind.INVERTED
        yield Repair(kind, without(update, Code.INVERTED))
    elif Code.INVERTED in update.observed and line.inverted_votes < 0:
        yield Repair(Kind.IDLE_LEVEL, without(update, Code.INVERTED), 1, Where.BETWEEN_FRAMES)
    # If the frame looks like several updates joined, highs as long as a reset are their rests.
    rests = [pulse for pulse in held_highs(update, line) if pulse.high >= line.limits.reset]
    is_long = len(update.digits) >= 1.5 * (line.usual_bits or update.expected)
    are_updates = is_long or not (line.usual_frame or evidence.frame.whole)
    if (
        rests
        and update.digits
        and are_updates
        and (rests[1:] or (rests[0].place + 1) % update.word < 2)
    ):
        others = tuple(pulse for pulse in update.pulses if pulse not in rests)
        yield Repair(
            Kind.IDLE_LEVEL, update._replace(digits="", pulses=others), 0.5, Where.BETWEEN_FRAMES
        )


def reverse_bytes(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    if Code.REVERSED_FADE in update.observed:
        yield Repair(Kind.REVERSED_BITS, without(update, Code.REVERSED_FADE))


def remove_spikes(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Those that the glitch filter left out, and wider ones that were read as bits."""
    line, ns, glitch = evidence.line, evidence.line.timebase.ns, update.observed.get(Code.GLITCH)
    runts = _runts(update, line)
    if not glitch and not runts:
        return
    # A spike cuts the low of the bit before it short.
    cut = [p for p in update.pulses if p.place + 1 in runts and p.low < line.limits.pause]
    mended = _without_runts(without(update, Code.GLITCH), runts, cut)
    width = max(list(runts.values()) + [(glitch and glitch.worst_ns) or 0])
    after_edge = sum(ns(pulse.low) <= RINGING_NS for pulse in cut)
    rings = glitch.cause == Cause.RINGING if glitch else 2 * after_edge > len(runts)
    if rings and not line.timebase.exact:
        yield Repair(Kind.RINGING, _with_edges_put_back(mended, line), amount=width)
        return
    width = width or ns(evidence.frame.record.last_high)
    repair = Repair(Kind.SPIKE, mended, 1, Where.BETWEEN_FRAMES, width)
    places = _spike_places(update, runts)
    yield at_places(repair, places, update, line) if places else repair


def _runts(update: "Update", line: "LineRecord") -> "Dict[int, float]":
    """By place, the widths in ns of the highs that were read as bits but are far too short."""
    widest = min(AUTO.t0h_ns[0], 2 / 3 * (update.timing.t0h or update.timing.t1h or 0))
    highs = ((pulse.place, line.timebase.ns(pulse.high)) for pulse in update.pulses)
    return {place: high for place, high in highs if 0 < high < widest}


def _without_runts(update: "Update", runts: "Dict[int, float]", cut: "List[OddPulse]") -> "Update":
    kept = (pulse for pulse in update.pulses if pulse.place not in runts and pulse not in cut)
    return update._replace(
        digits="".join(digit for place, digit in enumerate(update.digits) if place not in runts),
        pulses=tuple(p._replace(place=p.place - sum(n < p.place for n in runts)) for p in kept),
    )


def _spike_places(update: "Update", runts: "Dict[int, float]") -> "List[int]":
    """How many of the driver's bits come before each spike."""
    glitch = update.observed.get(Code.GLITCH)
    places = [place - earlier for earlier, place in enumerate(sorted(runts))]
    places += [place + 1 + (update.missed or 0) for place in (glitch.places if glitch else ())]
    return sorted(places)


def _is_slow_signal(update: "Update", held_count: int, line: "LineRecord") -> bool:
    """Whether it lacks an update's length, and has highs far too long for the line's bits."""
    bits, shortest = len(update.digits), update.timing.t0h or update.timing.t1h or 0
    if bits and bits in (line.usual_bits, update.expected):
        return False
    if Code.INVERTED in update.observed and bits < update.word and line.led_record:
        return True
    pace = (line.led_record and line.led_record.timing.period) or STUCK_HIGH_NS
    return bool(2 * held_count >= max(1, bits) or shortest > 1.5 * pace)


def _with_edges_put_back(update: "Update", line: "LineRecord") -> "Update":
    """Without the widths that are only as far from the usual ones as ringing moves an edge."""

    def is_moved(time: str, width: int) -> bool:
        shift = abs(line.timebase.ns(width) - (update.timing.width(time) or 0))
        return line.timebase.resolution_ns + SKEW_NS < shift <= _RINGING_SHIFT_NS

    stalled = (p for p in update.pulses if p.low >= line.limits.pause or p.kind != REGULAR)
    pulses = (p for p in stalled if not is_moved("t0h", p.high) and not is_moved("t1h", p.high))
    widths = (entry for entry in update.widths if not is_moved(*entry))
    return update._replace(widths=tuple(widths), pulses=tuple(pulses))
