"""The evidence for the causes of wrong lengths. Each function answers one question about a case."""

from itertools import pairwise
from typing import NamedTuple

from sk6812 import Frame, likely_size, lit_part, roughness, telling_size

from .evidence import Case, Extent, Scene


class WordKind(NamedTuple):
    name: str
    usual_order: str


# By the bits that any chip takes for an LED.
WORD_KINDS = {
    24: WordKind("RGB", "GRB"),
    32: WordKind("RGBW", "GRBW"),
    40: WordKind("RGB and two whites", "RGBWC"),
    48: WordKind("16-bit RGB or six channels", "RGB16"),
    64: WordKind("16-bit RGBW", "RGBW16"),
}
_COMMON_WORD_BITS = (24, 32)
# How far back a late refill reaches: the blocks of common DMA and RMT drivers, in bits.
_BUFFER_BITS = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
# A repeat that chance gives this seldom is no chance.
_BY_CHANCE = 0.05
_LOOK_BYTES = 480


def odd_scene(case: Case) -> Scene:
    """Of the two frames in a `length-change`, the one that is not as it should be."""
    scene = case.scene
    assert scene
    is_back = case.finding.code == "length-change" and scene.frame.bits == due_bits(case)
    return scene.previous if is_back and scene.previous else scene


def due_bits(case: Case) -> int:
    """What a frame should hold: `leds`, or else the usual frame, in the nearest whole words."""
    assert case.scene
    usual = case.record.usual or case.scene.frame
    word = usual.layout.bits
    leds = case.record.options.leds or max(1, round((usual.bits - usual.header_bits) / word - 1e-9))
    return usual.header_bits + word * leds


def surplus_bits(case: Case) -> int:
    """The bits too many, or too few, if they are few. Else 0."""
    frame, due = odd_scene(case).frame, due_bits(case)
    word = (case.record.usual or frame).layout.bits
    few = max(2 * word, due // 8) if case.record.options.leds or frame.bits % word else 2 * word
    if abs(frame.bits - due) <= few and frame.bits >= max(word, due / 2):
        return frame.bits - due
    nearest = (frame.bits + word // 2) % word - word // 2
    return nearest if abs(nearest) <= word // 8 else 0


def has_extra_bits(case: Case) -> bool:
    return surplus_bits(case) > 0


def has_lost_bits(case: Case) -> bool:
    return surplus_bits(case) < 0


def is_stray(case: Case) -> bool:
    frame = odd_scene(case).frame
    return frame.bits < frame.layout.bits and case.record.usual is not None


def sent_word_bits(case: Case) -> int | None:
    """The size of the sender's words, if the evidence is for another than the chip's."""
    frame, record = odd_scene(case).frame, case.record
    own, data = frame.layout.bytes, lit_part(frame.words)[:_LOOK_BYTES]
    bits, leds = frame.bits - frame.header_bits, record.options.leds
    clear = telling_size(data, own)
    is_usual = not record.usual or record.usual.bits == frame.bits
    if leds and is_usual and bits % leds == 0 and bits // leds in WORD_KINDS.keys() - {8 * own}:
        is_updates = bits == 2 * leds * 8 * own and not _has_double_words(case, data)
        return None if is_updates or clear == own else bits // leds
    if clear:
        return 8 * clear if clear != own and bits % (8 * clear) == 0 else None
    if leds or not is_usual or likely_size(data) == own:
        return None
    return next((word for word in _COMMON_WORD_BITS if bits % word == 0 < bits % (8 * own)), None)


def has_other_words(case: Case) -> bool:
    return sent_word_bits(case) is not None


def _has_double_words(case: Case, data: bytes) -> bool:
    """Twice the length is 16 bits a channel, or two updates: the content tells, else the habit."""
    frame = odd_scene(case).frame
    own = frame.layout.bytes
    if len(data) > 2 * own and 2 * roughness(data, 2 * own) < roughness(data, own):
        return True
    lengths = case.record.lengths
    return not _echoes(frame, frame.bits // 2) and lengths[frame.bits] == lengths.total() > 1


def joined_updates(case: Case) -> int:
    """How many updates a frame holds with no pause between them; 0 if that is not known."""
    frame, due = odd_scene(case).frame, due_bits(case)
    if not frame.whole:
        return frame.bits // due if case.record.options.leds and frame.bits >= 2 * due else 0
    return frame.bits // due if frame.bits > due and frame.bits % due == 0 else 0


def has_no_reset(case: Case) -> bool:
    """Without `leds`, a frame that is not whole is too long only if the decoder had to cut it."""
    is_endless = not odd_scene(case).frame.whole and not case.record.options.leds
    return is_endless or bool(joined_updates(case))


def update_bits(case: Case) -> int | None:
    """The length of the updates in a frame whose gaps are resets that were too short."""
    scene, record = odd_scene(case), case.record
    frame, gap = scene.frame, scene.finding("gap", "pause")
    if not gap or not gap.places:
        return None
    bounds = [0, *gap.places, *[frame.bits] * (gap.count == len(gap.places))]
    pieces = [b - a for a, b in pairwise(bounds)]
    bits, word = max(pieces), frame.layout.bits
    # Only the capture may cut an update short.
    inner = pieces[bool(scene.finding("cut-start")) : len(pieces) - bool(scene.finding("cut-end"))]
    if set(inner) - {bits} or not any(bits % size == 0 for size in (word, *_COMMON_WORD_BITS)):
        return None
    if record.options.leds:
        return bits if bits == due_bits(case) else None
    if record.lengths[bits] or _echoes(frame, bits):
        return bits
    is_alone = record.lengths.total() <= 1 and len(pieces) > 2
    return bits if is_alone and bits > word and bits % word == 0 else None


def has_short_resets(case: Case) -> bool:
    return update_bits(case) is not None


def _echoes(frame: Frame, bits: int) -> bool:
    """Whether each stretch of so many bits is like the one before, as updates of an effect are."""
    lag, size = bits // 8, frame.layout.bytes
    data, half = frame.data[: lag + _LOOK_BYTES], max(1, lag // size // 2) * size
    return half < lag < len(data) and 2 * roughness(data, lag) < roughness(data, half)


def latched_pieces(case: Case) -> list[Extent]:
    """The pieces of one update that a pause latched part-way, if the frame is one of them."""
    scene, due = odd_scene(case), due_bits(case)
    row, own = [*scene.before, scene.extent, *scene.after], len(scene.before)
    pauses = [later.start - earlier.end for earlier, later in pairwise(row)]
    word, is_partial = scene.frame.layout.bits, scene.frame.bits % scene.frame.layout.bits
    for first in range(own, -1, -1):
        for last in range(max(own, first + 1), len(row)):
            bits = sum(extent.bits for extent in row[first : last + 1])
            around = pauses[max(0, first - 1) : first] + pauses[last : last + 1]
            is_close = around and 2 * max(pauses[first:last]) < min(around)
            if bits == due or (is_partial and is_close and bits % word == 0):
                return row[first : last + 1]
    return []


def is_latched_early(case: Case) -> bool:
    return bool(latched_pieces(case))


def is_always_latched_early(case: Case) -> bool:
    """Whether most updates are split at this bit."""
    pieces, lengths = latched_pieces(case), case.record.lengths
    longest = max((piece.bits for piece in pieces), default=0)
    alike = sum(piece.bits == longest for piece in pieces)
    return lengths[longest] > alike * max(1, lengths[sum(piece.bits for piece in pieces)])


def repeated_run(case: Case) -> tuple[int, int] | None:
    """Where a longer frame has earlier bits again, and how many, unless usual frames do so too."""
    frame, usual = odd_scene(case).frame, case.record.usual
    extra = frame.bits - due_bits(case)
    if extra <= 0 or frame.bits * len(_BUFFER_BITS) > _BY_CHANCE * 2 ** min(extra, 64):
        return None
    for lag in (extra, *_BUFFER_BITS):
        place = _find_repeat(frame.data, extra, lag)
        is_content = usual and usual.bits < frame.bits and _find_repeat(usual.data, extra, lag)
        if place and not is_content:
            return place, extra
    return None


def has_repeated_bits(case: Case) -> bool:
    return repeated_run(case) is not None


def _find_repeat(data: bytes, run: int, lag: int) -> int | None:
    """The first bit of a run that equals the one `lag` before it, in data that mostly does not."""
    number, bits = int.from_bytes(data, "big"), 8 * len(data)
    digits, changes = f"{number:0{bits}b}", f"{number ^ number >> lag:0{bits}b}1"
    place = changes.find("0" * run, lag)
    while place > 0:
        end = changes.find("1", place)
        # Dark and white stretches are like any other.
        if end - place < 2 * run + lag and min(map(digits[place:end].count, "01")) > 1:
            return place
        place = changes.find("0" * run, end)
    return None
