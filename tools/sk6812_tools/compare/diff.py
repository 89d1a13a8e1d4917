"""Compares two captures: their colours, their frames and their timing. Frames are counted in A."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sk6812 import ERROR, RULES, Finding, Frame, Options, format_ns, plural, verdict
from sk6812.datasheet.codes import Code
from sk6812.events import frame_finding
from sk6812.verdict import Headline, Story, headline_of

from ..checks.checker import Checker
from ..checks.colour_causes import ColourDiagnosis
from ..checks.frame_findings import first_errors
from ..checks.result import TIME_NAMES, CheckResult, Verdict, verdict_of
from ..errors import InputError
from .alignment import Difference, align

if TYPE_CHECKING:
    from ..lines.line import Line

# Two recordings of one driver differ by less, besides their sampling.
_SAME_NS, _SAME_RATIO = 25, 1.1
# Every chip latches by then, so a longer reset is no difference.
_LONG_RESET_NS = 280_000
# A driver has stopped if it misses this many of the other's frames while its capture goes on.
_MISSED_FRAMES = 3
_CUTS = {Code.CUT_START, Code.CUT_END, Code.UNKNOWN_LEVEL}


@dataclass(frozen=True)
class DiffResult:
    """`a_frames` and `b_frames` are the first and last frame numbers in which the two overlap."""

    a: CheckResult
    b: CheckResult
    a_frames: tuple[int, int] | None
    b_frames: tuple[int, int] | None
    findings: list[Finding]
    stories: list[Story]
    # How many frames of each lie outside the overlap.
    unpaired: tuple[int, int]

    @property
    def headline(self) -> Headline:
        return headline_of(self.stories, is_damaged=bool(self.a.damage or self.b.damage))

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.headline)


def compare_captures(
    a: "Line", b: "Line", options: Options, settings: Mapping[str, str]
) -> DiffResult:
    (check_a, frames_a), (check_b, frames_b) = (_read(line, options, settings) for line in (a, b))
    if not frames_a and not frames_b:
        a.raise_damage()
        raise InputError("neither capture has a whole frame to compare: 'sk6812 check' says why")
    frames_a, frames_b = _completed(frames_a, frames_b), _completed(frames_b, frames_a)
    contents: dict[tuple[bytes, int], int] = {}
    alignment = align(
        *(
            [contents.setdefault((f.data, f.bits), len(contents)) for f in frames]
            for frames in (frames_a, frames_b)
        )
    )
    found = [f for d in alignment.differences for f in _frame_findings(d, frames_a, frames_b)]
    pairs = [
        (frames_a[i], frames_b[j])
        for difference in alignment.differences
        for i, j in zip(difference.a, difference.b, strict=False)
    ]
    # A change to the driver shows in most frames; in a few, any wrong LED would fit one.
    is_general = 2 * len(pairs) >= min(len(frames_a), len(frames_b))
    found += _mismatches(pairs, is_general, check_a, check_b)
    if not frames_a or not frames_b:
        found += _frame_findings(
            Difference(range(len(frames_a)), range(len(frames_b))), frames_a, frames_b
        )
    if alignment.a and alignment.b:
        rest_a, rest_b = frames_a[alignment.a.stop - 1 :], frames_b[alignment.b.stop - 1 :]
        found += _after_a_stop("A", rest_a, rest_b, b)
        found += _after_a_stop("B", rest_b, rest_a, a)
    found += _timing_changes(check_a, check_b)
    found += _own_faults(check_a, check_b, {finding.cause for finding in found if finding.cause})
    log = verdict.Verdict(a.timebase.resolution_ns, unbounded=RULES)
    for finding in found:
        log.add(finding)
    spans = [
        (frames[r[0]].number, frames[r[-1]].number) if r else None
        for frames, r in ((frames_a, alignment.a), (frames_b, alignment.b))
    ]
    unpaired = len(frames_a) - len(alignment.a), len(frames_b) - len(alignment.b)
    return DiffResult(check_a, check_b, spans[0], spans[1], log.findings, log.stories, unpaired)


def _read(
    line: "Line", options: Options, settings: Mapping[str, str]
) -> tuple[CheckResult, list[Frame]]:
    """A frame that the capture cuts counts only if it has as many bits as its neighbour."""
    checker, frames = Checker(line, options, settings=settings), list[Frame]()
    for batch in line.batches:
        frames += (event for event in checker.add(batch) if isinstance(event, Frame))
    frames += (event for event in checker.finish() if isinstance(event, Frame))
    for end, inner in ((0, 1), (-1, -2)):
        is_cut = frames and any(finding.code in _CUTS for finding in frames[end].findings)
        if is_cut and frames[1:] and frames[end].bits != frames[inner].bits:
            del frames[end]
    return checker.result(), frames


def _completed(frames: list[Frame], others: list[Frame]) -> list[Frame]:
    """An only frame that its capture cuts stands for the other's frame that it is a part of."""
    if len(frames) != 1 or not frames[0].finding(*_CUTS):
        return frames
    part = frames[0]
    for other in others:
        starts = part.finding(Code.CUT_START) or other.data.startswith(part.data)
        ends = part.finding(Code.CUT_END) or other.data.endswith(part.data)
        if starts and ends and other.bits > part.bits and part.data in other.data:
            whole = copy(part)
            whole.data, whole.bits = other.data, other.bits
            return [whole]
    return frames


def _after_a_stop(
    name: str, going_on: list[Frame], stopped: list[Frame], stopped_line: "Line"
) -> Iterator[Finding]:
    """Each list starts at the last frame that both have. `name` is the capture that goes on."""
    quiet_s = stopped_line.timebase.seconds(stopped_line.end) - stopped[0].start
    missed = [frame for frame in going_on[1:] if frame.end - going_on[0].start < quiet_s]
    if len(stopped) == 1 and len(missed) >= _MISSED_FRAMES:
        other, code = ("B", Code.FRAME_MISSING) if name == "A" else ("A", Code.FRAME_EXTRA)
        message = (
            f"only {name} has {_which(missed)}: {other} sends nothing after its frame "
            f"{stopped[0].number}, though its capture goes on for {format_ns(quiet_s * 1e9)}"
        )
        frame_of_a = missed[0] if name == "A" else stopped[0]
        yield frame_finding(code, message, frame_of_a, None, len(missed))


def _frame_findings(difference: Difference, a: list[Frame], b: list[Frame]) -> Iterator[Finding]:
    paired = min(map(len, difference))
    if missing := [a[i] for i in difference.a[paired:]]:
        message = f"only A has {_which(missing)}"
        yield frame_finding(Code.FRAME_MISSING, message, missing[0], None, len(missing))
    if extra := [b[j] for j in difference.b[paired:]]:
        following = (a or extra)[min(difference.a.stop, max(0, len(a) - 1))]
        message = f"only B has {_which(extra)}, before frame {following.number} of A"
        yield frame_finding(Code.FRAME_EXTRA, message, following, None, len(extra))


def _which(frames: list[Frame]) -> str:
    return (
        f"frames {frames[0].number}-{frames[-1].number}"
        if frames[1:]
        else f"frame {frames[0].number}"
    )


def _mismatch(a: Frame, b: Frame) -> Finding:
    ours, theirs = a.pixels, a.layout.hex_colours(b.words)
    leds = [led for led, pair in enumerate(zip(ours, theirs, strict=False)) if pair[0] != pair[1]]
    facts = [f"LED {led} is {ours[led]} in A and {theirs[led]} in B" for led in leds[:1]]
    if len(leds) > 1:
        facts.append(f"{plural(len(leds), 'LED')} differ")
    headers = [frame.data[: frame.header_bits // 8].hex() for frame in (a, b)]
    if headers[0] != headers[1]:
        facts.append(
            f"the header is {headers[0] or 'missing'} in A and {headers[1] or 'missing'} in B"
        )
    if a.bits != b.bits:
        facts.append(f"it has {a.bits} bits in A and {b.bits} in B")
    name = f"frame {a.number}" if a.number == b.number else f"frame {a.number} ({b.number} in B)"
    message = f"{name}: {'; '.join(facts) or 'an unused channel or a spare bit differs'}"
    return frame_finding(
        Code.MISMATCH, message, a, leds[0] if leds else min(len(ours), len(theirs))
    )


def _mismatches(
    pairs: list[tuple[Frame, Frame]], is_general: bool, a: CheckResult, b: CheckResult
) -> Iterator[Finding]:
    """The cause is the one that `check` gives either frame, or else one change to all colours."""
    colours = ColourDiagnosis()
    for ours, theirs in pairs if is_general else ():
        colours.add(theirs, ours.pixels)
    errors_a, errors_b = first_errors(a.findings), first_errors(b.findings)
    mismatches = colours.explain([_mismatch(*pair) for pair in pairs])
    for mismatch, (ours, theirs) in zip(mismatches, pairs, strict=True):
        root = errors_b.get(theirs.number) or errors_a.get(ours.number)
        yield mismatch.with_cause(root.cause, root.advice) if root else mismatch


def _timing_changes(a: CheckResult, b: CheckResult) -> Iterator[Finding]:
    changes = []
    for time in a.timing.keys() & b.timing.keys() & {"t0h", "t1h", "period"}:
        ours, theirs = a.timing[time].mean, b.timing[time].mean
        if abs(ours - theirs) > max(_SAME_NS, a.resolution_ns, b.resolution_ns):
            changes.append((TIME_NAMES[time], ours, theirs))
    changes.sort()
    intervals = []
    if "reset" in a.timing and "reset" in b.timing:
        resets = [min(_LONG_RESET_NS, result.timing["reset"].min) for result in (a, b)]
        if max(resets) > _SAME_RATIO * min(resets):
            intervals.append(("the shortest reset", a.timing["reset"].min, b.timing["reset"].min))
    if a.intervals and b.intervals and min(a.frames, b.frames) > 3:
        usual = a.intervals.usual * 1e9, b.intervals.usual * 1e9
        if max(usual) > _SAME_RATIO * min(usual):
            intervals.append(("the time from frame to frame", *usual))
    if changes + intervals:
        clauses = (
            f"{name} is {format_ns(ours)} in A and {format_ns(theirs)} in B"
            for name, ours, theirs in changes + intervals
        )
        finding = _timing_change("; ".join(clauses))
        root = next(
            (s for result in (b, a) for s in result.stories if RULES[s.faults[0].code].time), None
        )
        yield finding.with_cause(root.cause, root.cure) if root and changes else finding


def _own_faults(a: CheckResult, b: CheckResult, named_causes: set[str]) -> list[Finding]:
    """Errors, stalls and spikes that only one has, and whatever makes one unreadable."""
    found = []
    for name, result, other in (("A", a, b), ("B", b, a)):
        shared = {fault.code for fault in other.faults}
        for fault in result.faults:
            rule = RULES[fault.code]
            is_of_pulses = (rule.part and not rule.time) or fault.code in (
                Code.GLITCH,
                Code.EARLY_LATCH,
            )
            is_unreadable = rule.unreadable and rule.severity == ERROR
            is_new_error = rule.severity == ERROR and fault.cause not in named_causes
            if is_unreadable or ((is_of_pulses or is_new_error) and fault.code not in shared):
                who = name if fault.code in shared else f"only {name}"
                where = "" if fault.worst.frame is None else f", in frame {fault.worst.frame}"
                finding = _timing_change(f"{who} has {fault.code}{where}: {fault.worst.message}")
                found.append(finding.with_cause(fault.cause, fault.cure))
    return found


def _timing_change(message: str) -> Finding:
    return Finding(Code.TIMING_CHANGE, ERROR, message, None, None, 0.0, 0, 0)
