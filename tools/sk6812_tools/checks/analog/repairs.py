"""The repairs of the wire, and which of the decoder's findings each would clear.

The decoder sees only where the trace crosses one level. Slow edges move those crossings or hide
them, and ringing adds some, so it blames the driver for pulses that the driver did not send.
"""

from sk6812 import OVER, RULES, Finding, format_ns
from sk6812.datasheet import COMMON_DRIVERS_NS
from sk6812.datasheet.codes import Cause, Code
from sk6812.diagnosis.kinds import Kind
from sk6812.diagnosis.places import Repair
from sk6812.diagnosis.update import LENGTH_CODES

from .measurement import Measurement
from .pulses import HIGH_SIDE, LOW_SIDE

_OF_HIGHS = (Code.NEAR_LIMIT, Code.PART_TIMING, Code.NO_PART_FITS)
_OF_LENGTH = (Code.BAD_HEADER, Code.WORD_SIZE, *LENGTH_CODES)
# What the decoder finds when pulses are changed, lost, joined or added.
_OF_PULSES = (
    *(code for code, rule in RULES.items() if rule.part),
    *(Code.AMBIGUOUS, Code.GLITCH, Code.INVERTED, Code.EARLY_LATCH, Code.STRAY_PULSE, Code.NO_DATA),
    *_OF_HIGHS,
    *_OF_LENGTH,
)
# Ringing dies away long before a pause could come of it.
_PAUSES = (Code.GAP, Code.PAUSE, Code.EARLY_LATCH)


def wire_repair(line: Measurement, finding: Finding) -> Repair | None:
    """The repair of the wire that would clear one of the decoder's findings, if any."""
    if finding.code not in _OF_PULSES or finding.cause == Cause.SAMPLE_RATE:
        return None
    if line.has_slow_edges and _follows_from_slow_edges(line, finding):
        return quicker_edges(line)
    return damping(line) if line.rings and _follows_from_ringing(line, finding) else None


def is_about_lost_pulses(finding: Finding) -> bool:
    return finding.code in (*_PAUSES, *_OF_LENGTH, Code.STUCK_HIGH)


def damping(line: Measurement) -> Repair:
    peaks = line.peak_volts
    return Repair(Kind.OVERSHOOT, None, figures={"bottom": peaks.min, "top": peaks.max})


def quicker_edges(line: Measurement) -> Repair:
    figures = {
        name: ("" if line.is_level_sure(side) else "over ")
        + format_ns(round(line.edge_ns[side], -1))
        for name, side in (("rise", HIGH_SIDE), ("fall", LOW_SIDE))
    }
    slow = line.is_slow(HIGH_SIDE), line.is_slow(LOW_SIDE)
    kind = Kind.SLOW_EDGES if all(slow) else Kind.SLOW_RISE if slow[0] else Kind.SLOW_FALL
    return Repair(kind, None, figures=figures)


def _follows_from_ringing(line: Measurement, finding: Finding) -> bool:
    if finding.cause == Cause.RINGING or not line.rings_far:
        return finding.cause == Cause.RINGING
    if line.bits.has_glitches or line.gains_pulses:
        return finding.code not in _PAUSES
    # If the ringing outlasts a bit, the crossings come where it puts them.
    settles = all(level.settles for level in line.levels.values()) and not line.is_above_input
    return not settles and bool(RULES[finding.code].time or finding.code == Code.AMBIGUOUS)


def _follows_from_slow_edges(line: Measurement, finding: Finding) -> bool:
    # Noise makes a slow edge cross the level more than once, which looks like ringing.
    if finding.cause == Cause.RINGING or line.loses_pulses:
        return True
    if finding.code == Code.AMBIGUOUS:
        return bool(line.missing_ns.any())
    if line.misses_pulses and finding.code not in (Code.GAP, Code.EARLY_LATCH, *_OF_LENGTH):
        return True
    if finding.code in _OF_HIGHS:
        parts = line.chip.parts if finding.code == Code.PART_TIMING else [line.chip]
        windows = ((time, part.window_ns(time)) for part in parts for time in ("t0h", "t1h"))
        return all(_was_sent_within(line, *window) for window in windows)
    time = "t0h" if finding.code == Code.STRETCHED_ZERO else RULES[finding.code].time
    return bool(time and _edges_broke_limit(line, finding, time))


def _edges_broke_limit(line: Measurement, finding: Finding, time: str) -> bool:
    """For a finding about one of the datasheet's times, such as T0H."""
    sent = line.sent_ns(time)
    if not sent:
        return False
    # An edge moves a crossing by no more than its own length. A tiny shift on a line that is
    # otherwise sound only shows that the driver is right on the limit.
    shift = abs((finding.worst_ns or 0) - sent)
    is_tiny = shift <= line.sent_error_ns and not line.missing_ns.any()
    if is_tiny or shift > max(line.edge_ns.values()):
        return False
    (least, most), is_over = line.chip.window_ns(time), RULES[finding.code].side == OVER
    if _was_sent_within(line, time, (0, most) if is_over else (least, None)):
        return True
    # All bits were sent alike, and the edges have changed them so much that they are misread.
    if abs((line.sent_ns("t0h") or sent) - (line.sent_ns("t1h") or sent)) < line.sent_error_ns:
        other = time.translate(str.maketrans("01", "10"))
        if _was_sent_within(line, time, line.chip.window_ns(other)):
            return True
    # The driver's low is as common ones send it, and the edges have made it worse than that.
    common = COMMON_DRIVERS_NS.get(time)
    if not common or common[0] <= (finding.worst_ns or 0) <= common[1]:
        return False
    return _was_sent_within(line, time, common)


def _was_sent_within(line: Measurement, time: str, window: tuple[float, float | None]) -> bool:
    sent, (least, most), error = line.sent_ns(time), window, line.sent_error_ns
    return sent is None or least - error <= sent <= (most or sent) + error
