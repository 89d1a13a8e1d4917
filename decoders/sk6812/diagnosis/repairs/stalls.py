"""Repairs of a driver that stops in mid-frame, or that does not stop for long enough after it."""

from collections import Counter

from ...datasheet import GRB, GRBW, REGULAR, STRETCHED_ZERO
from ...datasheet.codes import Code, Where
from ...datasheet.judge import DOUBTFUL_ONE
from ...frames import bytes_of, repeats_after
from ..kinds import Kind
from ..places import BY_PLACE, Repair, at_places, period_of
from ..update import left_out, with_start_cut, without

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, List, Optional

    from ...bits import OddPulse
    from ...events import Frame
    from ...frames import LineRecord
    from ..evidence import Evidence
    from ..update import Update

# An interrupt lasts at least this long.
_SHORTEST_STALL_NS = 200
# Held highs in more than one bit out of this many are too frequent for interrupts. They are the
# ends of SPI bytes.
_BYTE_ENDS = 12
# More stalls than this in one update are taken out together.
_MAX_SINGLE_STALLS = 8
# Colours loop if they come this many times over, within the first bytes of a frame.
_LEAST_LOOPS, _MAX_LOOP_BYTES = 3, 16384


def held_highs(update: "Update", line: "LineRecord") -> "List[OddPulse]":
    def is_held(pulse: "OddPulse") -> bool:
        t0h, t1h, _ = update.timing
        is_zero = pulse.kind in (STRETCHED_ZERO, DOUBTFUL_ONE) or not pulse.bit
        meant = (t0h or t1h) if is_zero else (t1h or t0h)
        extra = line.timebase.ns(pulse.high - line.timebase.resolution / 2) - (meant or 0)
        return bool(pulse.kind != REGULAR and extra >= _SHORTEST_STALL_NS)

    return list(filter(is_held, update.pulses))


def long_lows(update: "Update", line: "LineRecord") -> "List[OddPulse]":
    return [pulse for pulse in update.pulses if pulse.low >= line.limits.pause]


def remove_stalls(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Stalls at a steady step are one fault. Any others may each have a cause of their own."""
    line, bits = evidence.line, len(update.digits)
    for kind, stalls in (
        (Kind.PAUSE, long_lows(update, line)),
        (Kind.HELD_HIGH, held_highs(update, line)),
    ):
        step, phase = period_of([stall.place + 1 for stall in stalls], update, line)
        if step:
            # Held 0s are read as 1s, so the colours seem to repeat with that step.
            cleared = without(update, Code.WORD_SIZE) if kind == Kind.HELD_HIGH else update
            yield _removed(
                kind, [s for s in stalls if (s.place + 1) % step == phase], cleared, line
            )
        elif kind == Kind.HELD_HIGH and len(stalls) > max(3, bits / _BYTE_ENDS):
            yield _removed(Kind.SPI_HELD_HIGH, stalls, update, line)._replace(where=Where.PERIODIC)
        elif len(stalls) > _MAX_SINGLE_STALLS:
            yield _removed(kind, stalls, update, line)
        elif bits:
            for stall in stalls:
                repair = _removed(kind, [stall], update, line)
                is_outermost = stall.place >= bits - 1 or (not stall.place and update.missed == 0)
                if kind == Kind.HELD_HIGH and is_outermost:
                    yield from _at_either_end(repair, stall, line)
                else:
                    yield repair


def complete_update(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """A capture that begins in a stall, or ends in one that latches, sees a short frame."""
    line, frame, bits = evidence.line, evidence.frame, len(update.digits)
    if update.has_start and update.has_end and bits < line.usual_bits:
        if frame.number == 0 and frame.start_tick < 2 * line.longest_stall:
            cut = with_start_cut(update, line)
            yield _removed(Kind.PAUSE, [], cut, line)._replace(size=0.5, places=(cut.missed,))
        elif line.longest_stall >= line.limits.reset and not evidence.update[-1].following:
            cut = update._replace(has_end=False, digits=update.digits.ljust(line.usual_bits, "0"))
            yield _removed(Kind.PAUSE, [], cut, line)._replace(size=0.5, places=(bits,))


def split_at_rests(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Puts a reset after each of several updates that have run together."""
    line = evidence.line
    gaps = [pulse for pulse in long_lows(update, line) if pulse.low < line.limits.reset]
    is_endless = not update.has_end and 0 < 2 * update.expected < len(update.digits) and not gaps
    loop = looping(evidence.frame) if is_endless and line.options.leds else None
    if loop and loop.amount != line.options.leds:
        yield loop._replace(mended=left_out(update))
    for length in _update_lengths(update, evidence, [gap.place + 1 for gap in gaps]):
        yield from _split_into(length, gaps, update, line)
    if Code.LED_COUNT in update.observed:
        mended, leds = without(update, Code.LED_COUNT), len(update.digits) // update.word
        yield Repair(Kind.ENDLESS_DATA, mended, 1, Where.BETWEEN_FRAMES, leds)


def looping(frame: "Frame") -> "Optional[Repair]":
    """For a frame without an end, if the same few colours come again and again in it.

    One colour shows nothing, since a long strip may well be all alike.
    """
    size, words = frame.layout.bytes, frame.words[:_MAX_LOOP_BYTES]
    for step in range(size, len(words) // _LEAST_LOOPS + 1, size):
        if words.startswith(words[step : step + size]) and words[step:] == words[:-step]:
            repair = Repair(Kind.LOOPING_DATA, None, 0.25, Where.BETWEEN_FRAMES, step // size)
            return repair if step > size else None
    return None


def _split_into(
    length: int, gaps: "List[OddPulse]", update: "Update", line: "LineRecord"
) -> "Iterator[Repair]":
    """The repair, if the frame is several updates of this length."""
    bits = len(update.digits)
    # The first whole update starts `phase` bits into a frame whose start the capture has cut off.
    phases = [(gap.place + 1) % length for gap in gaps] or [bits % length]
    phase = max(sorted(set(phases)), key=phases.count) if update.missed is None else 0
    rests = {gap for gap in gaps if (gap.place + 1) % length == phase}
    # If every frame is, say, twice the strip's length, the driver just has the wrong LED count.
    is_count = update.is_steady and line.length.counts[bits] > 1
    is_several = rests or (bits > length + phase and not is_count)
    if not is_several or (update.has_end and (bits - phase) % length):
        return
    pulses = tuple(
        p._replace(place=(p.place - phase) % length) for p in update.pulses if p not in rests
    )
    digits = update.digits[phase : phase + length].ljust(length, "0")
    mended = update._replace(digits=digits, expected=length, pulses=pulses, missed=0)
    rest = line.timebase.ns(max([gap.low for gap in rests], default=0))
    figures = {"leds": (length - line.header_bits) // update.word, "updates": -(-bits // length)}
    kind = Kind.SHORT_RESET if rests else Kind.MISSING_RESET
    yield Repair(
        kind, without(mended, Code.LED_COUNT), 0.5, Where.BETWEEN_FRAMES, rest, (), figures
    )


def _update_lengths(update: "Update", evidence: "Evidence", gaps: "List[int]") -> "List[int]":
    """The lengths that the updates in this frame may have. `gaps` are the places of its pauses."""
    line = evidence.line
    words = [update.word] if line.options.order else [update.word, GRB.bits, GRBW.bits]
    if line.options.leds:
        return [line.header_bits + line.options.leds * word for word in words]
    if gaps:
        length = _commonest_distance(gaps, update)
        is_whole_leds = length and not all(line.spare_bits(length, word) for word in words)
        return (
            [length] if is_whole_leds and _are_rests(length, max(words), update, evidence) else []
        )
    # Without pauses, only a fixed length on the rest of the line shows it. A long black frame or a
    # long first frame does not count, since many drivers clear a longer strip at boot.
    is_fixed = update.expected and all(bits % update.expected == 0 for bits in line.length.counts)
    has_colours = any(bytes_of(update.digits))
    return [update.expected] if is_fixed and evidence.frame.number and has_colours else []


def _commonest_distance(gaps: "List[int]", update: "Update") -> int:
    """From one pause to the next. A start or an end that the capture shows counts as a pause."""
    start = [0] if update.missed is not None else []
    end = [len(update.digits)] if update.has_end else []
    bounds = start + gaps + end
    steps = Counter(later - earlier for earlier, later in zip(bounds, bounds[1:]))
    return max(steps, key=lambda step: (steps[step], step), default=0)


def _are_rests(length: int, word: int, update: "Update", evidence: "Evidence") -> bool:
    """Whether pauses that come every `length` bits are the ends of updates, and no stalls.

    They are if the line has had an update of that length. If not, they must be more than an LED
    apart, and the neighbouring frames must have them too. Then the colours must repeat from pause
    to pause, unless the line has no other frames to go by.
    """
    line, data, size = evidence.line, bytes_of(update.digits), length // 8
    if line.length.counts[length]:
        return True
    neighbours = filter(None, [evidence.sound_before, evidence.sound_after])
    if length <= word or not all(frame.finding(Code.GAP, Code.PAUSE) for frame in neighbours):
        return False
    is_repeat = data[:size] == data[size : 2 * size] or repeats_after(data, size, update.word // 8)
    return is_repeat or line.length.updates <= 1


def _removed(kind: str, stalls: "List[OddPulse]", update: "Update", line: "LineRecord") -> Repair:
    """A pulse whose high and low have both stalled keeps the other of the two."""
    chosen, pulses = set(stalls), []
    for pulse in update.pulses:
        if pulse not in chosen:
            pulses.append(pulse)
        elif pulse.kind != REGULAR and pulse.low >= line.limits.pause:
            pulses.append(
                pulse._replace(low=0) if kind == Kind.PAUSE else pulse._replace(kind=REGULAR)
            )
    longest = max([s.low if kind == Kind.PAUSE else s.high for s in stalls] or [line.longest_stall])
    repair = Repair(kind, update._replace(pulses=tuple(pulses)), amount=line.timebase.ns(longest))
    return at_places(repair, [stall.place + 1 for stall in stalls], update, line)


def _at_either_end(repair: Repair, pulse: "OddPulse", line: "LineRecord") -> "Iterator[Repair]":
    """A long high at one end of an update may be a bit of it, or a pulse of its own."""
    digits = repair.mended.digits
    where, place = (Where.END, line.usual_bits or len(digits)) if pulse.place else (Where.START, 0)
    # A briefly held first or last bit may be an ordinary interrupt, so its place over all frames
    # decides. A high as long as a gap belongs to the start or the end of the transfer.
    is_long = pulse.high >= line.limits.gap
    kind = (
        Kind.HELD_LAST_HIGH
        if pulse.place
        else Kind.HELD_FIRST_HIGH
        if is_long
        else Kind.LONG_FIRST_PULSE
    )
    repair = repair._replace(kind=kind, where=where if is_long else BY_PLACE, places=(place,))
    other = digits + "0" if pulse.place == len(digits) else digits[1:]
    yield repair
    yield repair._replace(mended=repair.mended._replace(digits=other), size=2)
