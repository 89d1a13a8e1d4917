"""Repairs of a wrong length. Each takes bits out or puts them back, to get the expected update."""

import re

from ...datasheet import CHIPS, GRB, GRBW, WORD_KINDS
from ...datasheet.codes import Code, Where
from ...frames import FEW_BITS, bytes_of, digits_of
from ...frames.alignment import changed_span, repeated_run, repeating_step
from ...wording import Text
from ..kinds import Kind
from ..places import BY_PLACE, Repair, at_places, end_of, period_of
from ..update import left_out, without
from .stalls import long_lows

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Optional

    from ...events import Frame
    from ...frames import LineRecord
    from ..evidence import Evidence
    from ..update import Update

_LEAST_RESTART_BITS = 16
# A driver that retries waits for little more than a reset.
_LONGEST_RETRY_S = 500e-6
# A peripheral that stops too early loses no more LEDs than its FIFO holds.
_FIFO_LEDS = 2
# Two frames last equally long if they differ by less than this share of the missing bits' time.
_SAME_DURATION = 0.2


def regroup(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Gives each LED as many bits as the chip takes."""
    line, word, header = evidence.line, update.word, evidence.line.header_bits
    if not _has_wrong_length(update, line) and Code.WORD_SIZE not in update.observed:
        return
    digits, leds = update.digits[header:], line.options.leds
    sent = line.sent_word_bits(bytes_of(digits), len(update.digits))
    # A driver may keep the time of the bits that it leaves out, and so pause after each LED.
    step = period_of([pulse.place + 1 for pulse in long_lows(update, line)], update, line)[0]
    if not sent and 0 < step < word and len(digits) // step == leds:
        sent, digits = step, digits[: step * leds]
    # A word size that we only guessed is not the driver's fault.
    if sent and (line.options.order or sent not in (GRB.bits, GRBW.bits)):
        words = (digits[n : n + sent][:word].ljust(word, "0") for n in range(0, len(digits), sent))
        digits = update.digits[:header] + "".join(words)
        silence = line.timebase.ticks((word - sent + 2) * (update.timing.period or 0))
        pulses = (p for p in update.pulses if (p.place + 1) % sent or not 0 < p.low < silence)
        mended = update._replace(
            digits=digits, pulses=tuple(pulses), expected=update.expected if leds else len(digits)
        )
        yield _word_size(without(mended, Code.WORD_SIZE), sent)


def remove_repeat(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Takes out a run that repeats earlier bits."""
    digits, extra = update.digits, len(update.digits) - update.expected
    if (
        _has_wrong_length(update, evidence.line)
        and 0 < extra < update.expected
        and not update.is_steady
    ):
        place = repeated_run(digits, extra, _neighbour(evidence, update.expected))
        if place:
            mended = update._replace(digits=digits[:place] + digits[place + extra :])
            yield Repair(Kind.REPEATED_BITS, mended, 2, BY_PLACE, extra, (place // 8 * 8,))


def remove_false_start(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Takes out the start of an update, which a whole one follows with or without a latch."""
    digits, expected, following = update.digits, update.expected, evidence.update[-1].following
    if not _has_wrong_length(update, evidence.line):
        return
    if expected < len(digits) < 2 * expected:
        start, whole = digits[:-expected], digits[-expected:]
        pauses = [p for p in long_lows(update, evidence.line) if p.place == len(start) - 1]
        pulses = tuple(pulse for pulse in update.pulses if pulse not in pauses)
        mended, has_pause = update._replace(digits=whole, pulses=pulses), bool(pauses)
    elif following and following.bits in (expected, 2 * expected) and expected > len(digits):
        start, whole, mended = digits, digits_of(following), left_out(update)
        wait, rest = following.start - evidence.update[-1].frame.end, evidence.rest
        has_pause = wait < min(_LONGEST_RETRY_S, (rest or 1) / 2)
    else:
        return
    # If no pause follows the false start, the only sign is that the first bits come again. That
    # proves nothing if the colours repeat anyway, or if the driver always sends this length.
    is_pattern = whole.startswith(whole[len(start) :]) or len(set(start)) < 2
    is_usual = len(digits) < expected or (
        update.is_steady and evidence.line.length.counts[len(digits)] > 1
    )
    is_telling = len(start) >= _LEAST_RESTART_BITS and not is_pattern and not is_usual
    if whole.startswith(start) and (has_pause or is_telling):
        yield Repair(
            Kind.RESTART if has_pause else Kind.RESTART_WITHOUT_PAUSE,
            mended,
            1,
            Where.START,
            len(start),
        )


def fill_dropouts(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Puts bits back into the silences of an update that has lasted as long as a whole one."""
    line, missing = evidence.line, update.expected - len(update.digits)
    whole = _neighbour_frame(evidence, update.expected)
    if not whole or missing <= 0 or not _has_wrong_length(update, line):
        return
    duration, usual = evidence.update[-1].frame.end - evidence.frame.start, whole.end - whole.start
    if abs(duration - usual) >= _SAME_DURATION * usual * missing / update.expected:
        return
    silences, digits = long_lows(update, line), digits_of(whole)
    span = changed_span(update.digits, digits)
    # The frame lasts as long as a whole one, but that shows a dropout only if the bits are missing
    # inside it: a frame that is cut short can last as long because of a stall. And if a 1 takes
    # longer than a 0, other colours can make up the time, so then a silence must be seen too.
    is_inside = not span or not end_of(span[0], span[1], len(update.digits), update.word)
    if is_inside and (update.keeps_period or silences):
        mended = update._replace(
            digits=digits,
            pulses=tuple(pulse for pulse in update.pulses if pulse not in silences),
            widths=whole.record.widths,
        )
        places = [pulse.place + 1 for pulse in silences]
        places = places or list(span or ())[:1]
        yield at_places(Repair(Kind.DROPOUT, mended, 2, amount=missing), places, update, line)


def join_split_ones(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Takes out the bits that come of a short low inside a 1, which makes two 0s of it."""
    line, (t0h, t1h, _), extra = evidence.line, update.timing, len(update.digits) - update.expected
    if not (t0h and t1h and 0 < extra < update.expected / 4 and _has_wrong_length(update, line)):
        return
    longest = line.timebase.ticks(t1h - t0h) + line.timebase.resolution
    pulses = tuple(p for p in update.pulses if p.bit or not 0 < p.low <= longest)
    widths = tuple((time, low) for time, low in update.widths if time != "t0l" or low > longest)
    if pulses != update.pulses or widths != update.widths:
        mended = update._replace(
            digits=update.digits[: update.expected], pulses=pulses, widths=widths
        )
        yield Repair(Kind.SPLIT_ONES, mended, 2.5, None, extra)


def remove_uart_bits(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """A UART sends three bits in a character of 7N1. At 8N1, each character ends in one more high.

    After a 0, that is an extra pulse. After a 1, it only lengthens the 1.
    """
    if not any(time == "t0l" for time, _ in update.widths) or not update.has_end:
        return
    characters = re.findall("(..)(?:(0)0|(1))", update.digits)
    digits = "".join(map("".join, characters))
    extra = sum(bool(zero) for _, zero, _ in characters)
    if not extra or len(digits) + extra != len(update.digits):
        return
    # The extra pulses may have misled the guess at the word size.
    line = evidence.line
    for word in (word for word in line.length.word_sizes if len(digits) % word == 0):
        expected = line.options.leds * word or len(digits)
        mended = update._replace(digits=digits, word=word, expected=expected, widths=(), pulses=())
        yield Repair(Kind.UART_BIT, without(mended, Code.WORD_SIZE), 0.5, Where.PERIODIC, extra)


def resize(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    """Puts bits back or takes them out, where the neighbouring frames show that they belong."""
    line, bits = evidence.line, len(update.digits)
    if not _has_wrong_length(update, line):
        return
    # Without a count or another frame, nothing says whether many bits are missing or extra.
    is_alone = not line.options.leds and line.length.updates <= 1
    if not update.expected or (is_alone and abs(bits - update.expected) > FEW_BITS):
        kind = Kind.BROKEN_WORD if is_alone else Kind.CUT_OFF_AT_RANDOM
        yield Repair(kind, update._replace(has_end=False), 3, Where.END)
        return
    yield from _to_expected_length(update, evidence)


def _to_expected_length(update: "Update", evidence: "Evidence") -> "Iterator[Repair]":
    line, bits, word = evidence.line, len(update.digits), update.word
    # A driver with the wrong count can also lose a few bits.
    spare, leds = line.spare_bits(bits, word), line.options.leds
    meant = bits - spare if update.is_steady else line.usual_bits
    is_near = 0 < abs(bits - meant) <= FEW_BITS // 2 and not line.spare_bits(meant, word)
    target = meant if is_near else update.expected
    mended = update._replace(digits=update.digits[:target].ljust(target, "0"))
    mended = mended._replace(is_steady=update.is_steady or line.length.is_steady(target))
    figures = {"sent": bits, "sent_leds": (bits - line.header_bits) / word, "leds": target // word}
    repair = Repair(
        Kind.EXTRA_BITS if bits > target else Kind.LOST_BITS,
        mended,
        3,
        None,
        abs(bits - target),
        (),
        figures,
    )
    is_few = repair.amount <= (FEW_BITS if update.is_steady and not leds else _FIFO_LEDS * word)
    if leds and update.is_steady and bits % 8 == 0 and not (spare and is_few):
        kind = Kind.TOO_FEW_LEDS if bits < target else Kind.TOO_MANY_LEDS
        yield repair._replace(kind=kind, where=Where.END, figures=dict(figures, leds=leds))
    elif spare:
        # Only a broken word is a sure fault. A program may well send more or fewer whole LEDs.
        yield from _aligned(repair, update.digits, _neighbour(evidence, target), is_few)


def _aligned(repair: Repair, digits: str, neighbour: str, is_few: bool) -> "Iterator[Repair]":
    """Compares the bits with those of a sound frame, to say where they were lost or added."""
    word, shorter = repair.mended.word, min(len(digits), len(repair.mended.digits))
    step = neighbour and repeating_step(digits, neighbour)
    span = changed_span(digits, neighbour) if neighbour else None
    # Many bits are lost in mid-frame only as whole bytes of a buffer.
    is_inside = span and span[1] < shorter - word and not repair.amount % 8
    is_many_lost = repair.kind == Kind.LOST_BITS and not is_few
    if repair.kind == Kind.EXTRA_BITS and repair.amount > shorter / 2 and not is_few:
        repair = repair._replace(kind=Kind.OUTPUT_RUNS_ON)
    if is_many_lost and not step:
        yield _cut_off(repair, len(digits))
    if step == word:
        yield _word_size(repair.mended, round(word * len(digits) / len(neighbour)))
    elif step:
        yield repair._replace(
            where=Where.PERIODIC, figures=dict(repair.figures, period=step, step=step)
        )
    elif span and span[1] - span[0] < _FIFO_LEDS * word and (is_inside or not is_many_lost):
        where = end_of(span[0], span[1], shorter, word) or BY_PLACE
        yield repair._replace(where=where, places=tuple(range(span[0], span[1] + 9, 8)))
    elif is_few:
        yield repair


def _cut_off(repair: Repair, bits: int) -> Repair:
    """A transfer that is broken off may leave the line high, or end just after a stall."""
    pulses = repair.mended.pulses
    has_stalled = any(pulse.low and pulse.place == bits - 2 for pulse in pulses)
    mended = repair.mended._replace(pulses=tuple(p for p in pulses if p.place < bits - 2))
    kind = Kind.CUT_OFF_AFTER_STALL if has_stalled else Kind.CUT_OFF
    return repair._replace(kind=kind, where=Where.END, mended=mended, size=repair.size + 0.5)


def _has_wrong_length(update: "Update", line: "LineRecord") -> bool:
    """False for an update that a stall has latched in pieces, until that stall is repaired."""
    is_latched = any(pulse.low >= line.limits.reset for pulse in update.pulses)
    is_whole = update.has_start and update.has_end and not is_latched
    return bool(is_whole and update.digits and len(update.digits) != update.expected)


def _neighbour_frame(evidence: "Evidence", bits: int) -> "Optional[Frame]":
    frames = evidence.sound_before, evidence.update[-1].sound_after, evidence.line.usual_frame
    return next((frame for frame in frames if frame and frame.bits == bits), None)


def _neighbour(evidence: "Evidence", bits: int) -> str:
    frame = _neighbour_frame(evidence, bits)
    return digits_of(frame) if frame else ""


def _word_size(mended: "Update", sent: int) -> Repair:
    if sent not in WORD_KINDS:
        return Repair(Kind.MISCOUNTED_WORDS, mended, 1, Where.EACH_LED, sent)
    chips = [chip.id for chip in CHIPS.values() if chip.layout and chip.layout.bits == sent]
    if 0 < len(chips) <= 2:
        flag = Text("{option:chip={chips}}", chips=" or ".join(chips))
    else:
        flag = Text("{option:order={order}}", order=WORD_KINDS[sent].usual_order)
    figures = {"name": WORD_KINDS[sent].name, "flag": flag}
    return Repair(Kind.WORD_SIZE, mended, 1, Where.EACH_LED, sent, (), figures)
