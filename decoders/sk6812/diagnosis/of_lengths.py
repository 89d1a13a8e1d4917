"""Causes of a wrong length. Each takes bits out or puts them back, to get the due frame."""

from ..datasheet import CHIPS, WORD_KINDS
from ..units import plural
from .evidence import Explanation
from .wording import leds_in, safe_reset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from ..events import Finding, Frame
    from .evidence import Evidence

# How far back a late refill reaches: the blocks of common DMA and RMT drivers, in bits.
_BUFFER_BITS = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
# A repeat that chance gives this seldom is no chance.
_BY_CHANCE = 0.05
_LEAST_RESTART_BITS = 16
# A driver that retries waits for little more than a reset.
_LONGEST_RETRY_S = 500e-6


def restart(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Take out the start of an update, which a whole one follows with or without a latch."""
    frame, following, due = evidence.frame, evidence.record.following, evidence.due_bits
    digits, history = _digits(frame), evidence.line.history
    if due < frame.bits < 2 * due:
        start, whole = digits[: frame.bits - due], digits[frame.bits - due :]
    elif following and following.bits == due > frame.bits and _is_retry(evidence, following):
        start, whole = digits, _digits(following)
    else:
        return None
    gap = frame.finding("gap", "pause")
    has_pause = gap and len(start) in gap.places
    is_marked = has_pause or frame.bits < due
    if not whole.startswith(start) or _is_regular(evidence):
        return None
    if len(start) < _LEAST_RESTART_BITS and not has_pause:
        return None
    # Without a pause to mark it, a pattern or a driver's usual length can explain as much.
    is_pattern = whole.startswith(whole[len(start) :]) or len(set(start)) < 2
    is_usual = frame.bits == history.usual_bits and history.lengths[frame.bits] > 1
    if not is_marked and (is_pattern or is_usual):
        return None
    return Explanation(
        "The driver gave up an update after {} and started it again, as some do when an interrupt "
        "delays them: block interrupts while sending, and wait for one update to end before "
        "starting the next.".format(plural(len(start), "bit")),
        "an update is broken off and started again",
    )


def stray_pulses(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Take the frame out: it is less than one LED."""
    frame = evidence.frame
    if frame.bits >= frame.layout.bits or not evidence.line.usual:
        return None
    return Explanation(
        "{} came apart from the frames: look for other code that sets up or drives this pin, and "
        "keep the line low between frames.".format(plural(frame.bits, "pulse")),
        "pulses apart from the frames",
    )


def word_size(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Give each LED as many bits as the chip takes."""
    frame, layout = evidence.frame, evidence.frame.layout
    sent = evidence.line.sent_word_bits(frame)
    if not sent:
        if finding.code != "word-size":
            return None
        brief = "send {} bits per LED".format(layout.bits)
        return Explanation("Make the driver {}, as {} takes.".format(brief, layout.name), brief)
    brief = "{} bits per LED are sent, {} takes {}".format(sent, layout.name, layout.bits)
    cure = "The driver sends {} bits per LED{}, and {} takes {}. ".format(
        sent,
        " ({})".format(WORD_KINDS[sent].name) if sent in WORD_KINDS else "",
        layout.name,
        layout.bits,
    )
    if sent not in WORD_KINDS:
        return Explanation(cure + "Look for a bit counter that is off by one.", brief)
    chips = [chip.id for chip in CHIPS.values() if chip.layout and chip.layout.bits == sent]
    flag = "--order " + WORD_KINDS[sent].usual_order
    if 0 < len(chips) <= 2:
        flag = "--chip " + " or ".join(chips)
    advice = "Set the driver to what the strip is; if your strip takes {} bits, check with {}."
    cure += advice.format(sent, flag)
    if frame.finding("led-count") and not frame.finding("word-size"):
        cure += " If it sends {} of {} bits instead, set its LED count to {}.".format(
            plural(frame.leds, "LED"), layout.bits, evidence.options.leds
        )
    return Explanation(cure, brief)


def no_reset(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Put a reset after each update."""
    frame, due, lengths = evidence.frame, evidence.due_bits, evidence.line.history.lengths
    updates = frame.bits // due
    if frame.whole:
        # A driver that always sends twice the strip has the wrong count.
        is_steady = lengths[frame.bits] == sum(lengths.values()) > 1 and updates == 2
        if frame.bits % due or updates < 2 or is_steady or _is_regular(evidence):
            return None
    elif evidence.options.leds and updates < 2:
        return None
    advice = "hold the line low for {} after each".format(safe_reset(evidence))
    cure = "{} updates ran together with no reset: {}.".format(
        updates if updates > 1 else "The", advice
    )
    return Explanation(cure, advice + " update")


def repeated_bits(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Take out a run that repeats earlier bits, unless usual frames have such a run too."""
    frame, usual = evidence.frame, evidence.line.usual
    extra = frame.bits - evidence.due_bits
    if extra <= 0 or frame.bits * len(_BUFFER_BITS) > _BY_CHANCE * 2 ** min(extra, 64):
        return None
    if _is_regular(evidence) or _is_steady_count(evidence):
        return None
    for lag in (extra,) + _BUFFER_BITS:
        place = _find_repeat(frame.data, extra, lag)
        has_usual = usual and usual.frame.bits < frame.bits
        if place and not (usual and has_usual and _find_repeat(usual.frame.data, extra, lag)):
            return Explanation(
                "Near LED {}, {} earlier bits were sent again, since their buffer was refilled too "
                "late: give the driver DMA or a larger buffer, or its interrupt a higher "
                "priority.".format(place // frame.layout.bits, extra),
                "a buffer is refilled too late",
            )
    return None


def wrong_count(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Change the number of LEDs that the driver always sends."""
    if not _is_steady_count(evidence):
        return None
    sent, leds = evidence.frame.leds, evidence.options.leds
    cure = "The driver sends {}: set its LED count to {}, or correct --leds if the strip has {}."
    cure = cure.format(plural(sent, "LED"), leds, sent)
    if sent == 2 * leds:
        cure += " If it means two updates, they lack a reset between them."
    return Explanation(cure, "the driver sends {}, not {}".format(plural(sent, "LED"), leds))


def extra_bits(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    bits = _surplus_bits(evidence)
    if bits <= 0:
        return None
    brief = "{} too many".format(plural(bits, "bit"))
    advice = "look for a pulse as the timer or SPI starts or stops, and send zeros around it."
    return Explanation("The frame has {}: {}".format(brief, _advice(evidence, bits, advice)), brief)


def lost_bits(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    bits = -_surplus_bits(evidence)
    if bits <= 0:
        return None
    brief = "{} short".format(plural(bits, "bit"))
    advice = "keep the timer, DMA or SPI running until the last bit is out."
    return Explanation("The frame is {}: {}".format(brief, _advice(evidence, bits, advice)), brief)


def _surplus_bits(evidence: "Evidence") -> int:
    """The bits too many, or too few, if they are few. Otherwise 0."""
    frame, due = evidence.frame, evidence.due_bits
    if _is_regular(evidence):
        return 0
    word = frame.layout.bits
    is_partial = (frame.bits - frame.header_bits) % word
    few = max(2 * word, due // 8) if evidence.options.leds or is_partial else 2 * word
    if abs(frame.bits - due) <= few and frame.bits >= max(word - 2, due / 2):
        return frame.bits - due
    nearest = (frame.bits - frame.header_bits + word // 2) % word - word // 2
    return nearest if abs(nearest) <= word // 8 else 0


def _advice(evidence: "Evidence", bits: int, advice: str) -> str:
    if bits % evidence.frame.layout.bits:
        return advice
    words = "that is {}, so check the driver's LED count. If that is right, {}"
    return words.format(leds_in(evidence, bits), advice)


def _is_regular(evidence: "Evidence") -> bool:
    """Whether whole LEDs come at this length again and again, as partial updates do."""
    history, bits = evidence.line.history, evidence.frame.bits
    is_common = history.lengths[bits] > max(1, history.lengths[history.usual_bits] / 4)
    return is_common and history.fits_words(bits) and not evidence.frame.has_error


def _is_steady_count(evidence: "Evidence") -> bool:
    frame = evidence.frame
    is_usual = evidence.line.history.usual_bits in (0, frame.bits)
    return is_usual and bool(frame.finding("led-count"))


def _is_retry(evidence: "Evidence", following: "Frame") -> bool:
    """Whether the frame is wrong, and the next follows it sooner than after a rest."""
    frame, rest = evidence.frame, evidence.record.rest
    return frame.has_error and following.start - frame.end < (
        rest / 2 if rest else _LONGEST_RETRY_S
    )


def _digits(frame: "Frame") -> str:
    """Its whole bytes, as 0s and 1s."""
    return "{:0{}b}".format(int.from_bytes(frame.data, "big"), 8 * len(frame.data))


def _find_repeat(data: bytes, run: int, lag: int) -> "Optional[int]":
    """The first bit of a run that equals the one `lag` before it, in data that mostly does not."""
    number, bits = int.from_bytes(data, "big"), 8 * len(data)
    digits, changes = (
        "{:0{}b}".format(number, bits),
        "{:0{}b}1".format(number ^ number >> lag, bits),
    )
    place = changes.find("0" * run, lag)
    while place > 0:
        end = changes.find("1", place)
        # Dark and white stretches are like any other.
        if end - place < 2 * run + lag and min(map(digits[place:end].count, "01")) > 1:
            return place
        place = changes.find("0" * run, end)
    return None
