"""Phrases that the text, JUnit and HTML forms of a check share."""

from itertools import groupby

from sk6812 import CHIPS, EXPECTATION, GRBW, RULES, Finding, format_ns, format_rate, plural
from sk6812.datasheet.codes import Code
from sk6812.units import listed
from sk6812.verdict import Fault, Story
from sk6812.wording import worded

from ...checks.result import CheckResult, Fit, Identity, LanesResult, Measured
from ...support.units import shortened_list

TONE_STYLES = {"pass": "green", "marginal": "yellow", "unsure": "cyan", "fail": "red"}
SEVERITY_STYLES = {"error": "bold red", "warning": "yellow", "note": "cyan"}
TIMING_COLUMNS = ("min", "mean", "max", "limit", "margin")

LANE_COLUMNS = ("frames", "LEDs", "order", "per second", "findings")
IDENTITY_LABELS = ("seen", "other", "unknown")

_MAX_LISTED_RUNS = 8
_MAX_LIKELY_CHIPS = 4
# Chips with a longer period are plainly of another kind than the SK6812.
_LONGEST_USUAL_PERIOD_NS = 1600


def capture_line(result: CheckResult, lanes: int = 1) -> str:
    step = format_ns(result.resolution_ns)
    rate = format_rate(1e9 / result.resolution_ns)
    clock = f"simulated in steps of {step}" if result.simulated else f"{rate} (exact to {step})"
    subject = f"{lanes} lanes" if lanes > 1 else f"channel {result.channel}"
    return f"{subject}, {clock}, judged as {result.chip.part}"


def strip_line(result: CheckResult, with_current: bool = True) -> str:
    parts = [plural(result.frames, "frame")]
    if result.order:
        parts.append(f"{plural(result.leds, 'LED')} {result.order}")
        if result.frames_per_second:
            parts.append(f"{result.frames_per_second:,.1f} frames per second")
        if result.brightest and with_current:
            parts.append(f"estimated peak current {result.peak_current_ma:,.0f} mA")
    return ", ".join(parts)


def pace_line(result: CheckResult) -> str | None:
    if not result.intervals:
        return None
    intervals = result.intervals
    least, usual, most = (
        format_ns(s * 1e9) for s in (intervals.min, intervals.usual, intervals.max)
    )
    is_steady = intervals.max <= 1.01 * intervals.min
    return (
        f"a frame every {usual}" if is_steady else f"a frame every {usual} (from {least} to {most})"
    )


def widths_line(result: CheckResult) -> str | None:
    means = {time: format_ns(round(result.timing[time].mean)) for time in result.timing}
    words = {"t0h": "a 0 high for", "t1h": "a 1 high for", "period": "a bit every"}
    return ", ".join(f"{words[time]} {means[time]}" for time in words if time in means) or None


def level_line(result: CheckResult) -> str | None:
    if result.high_volts is None or result.low_volts is None:
        return None
    return f"low level {round(result.low_volts, 2) + 0:.2f} V, high level {result.high_volts:.2f} V"


def summary_lines(result: CheckResult) -> list[str]:
    header = result.header and f"the header sets {result.header}"
    lines = (
        strip_line(result),
        widths_line(result) if result else None,
        header,
        pace_line(result),
        level_line(result),
    )
    return [] if result.is_other_signal else [line for line in lines if line]


def short_summary_lines(result: CheckResult) -> list[str]:
    return [line for line in summary_lines(result) if line != pace_line(result)]


def file_line(result: LanesResult, story: Story | None) -> str:
    """What one of several files comes to."""
    lanes = result.lanes
    if damage := lanes[0].damage:
        return damage
    if not story:
        return f"{len(lanes)} lanes" if lanes[1:] else strip_line(lanes[0], with_current=False)
    fault = story.faults[0]
    where = "" if fault.first.frame is None else f" in {plural(fault.frames, 'frame')}"
    return f"{fault.code}{where}, cause {story.cause}" if story.cause else f"{fault.code}{where}"


def fault_place(fault: Fault, frames: int) -> str:
    """The frames that have it, and where it is worst."""
    worst = fault.worst
    if worst.frame is None:
        return f"between frames, at {worst.worst_time:.6f} s" if worst.worst_ns else ""
    if fault.frames == 1:
        return f"frame {worst.frame} at {worst.worst_time:.6f} s"
    place = f"{fault.frames} of {frames} frames"
    if fault.frames < frames and fault.numbers:
        is_listed = RULES[fault.code].source == EXPECTATION
        runs = number_runs(fault.numbers)
        place += ": " + shortened_list(runs, len(runs) if is_listed else _MAX_LISTED_RUNS)
        if fault.frames > len(fault.numbers):
            place += " and later ones"
    which = "worst" if worst.worst_ns else "first"
    return f"{place}; {which} in frame {worst.frame} at {worst.worst_time:.6f} s"


def beyond(story: Story, finding: Finding) -> str:
    """The finding's message, without the words that the story's observation has taken from it."""
    fact, effect = worded(finding.statement.fact), worded(finding.statement.effect)
    return effect if fact == story.summary else finding.message


def stock_line(story: Story) -> str:
    codes = ", ".join(fault.code for fault in story.faults)
    reason = "as common drivers send it" if story.is_stock else "within what LEDs are known to take"
    return f"{codes}: outside the datasheet, but {reason}."


def number_runs(numbers: list[int]) -> list[str]:
    """Such as 3-5 and 9."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0]))
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def window(lower_ns: float | None, upper_ns: float | None) -> str:
    if upper_ns:
        return f"{lower_ns or 0:g}-{upper_ns:g} ns"
    return f">= {format_ns(lower_ns)}" if lower_ns else "-"


def timing_cells(measured: Measured) -> list[str]:
    """One for each of TIMING_COLUMNS."""
    margin = measured.margin
    return [
        *map(format_ns, (measured.min, measured.mean, measured.max)),
        window(measured.lower_limit, measured.upper_limit),
        "-" if margin is None else ("-" if margin < 0 else "+") + format_ns(abs(margin)),
    ]


def chip_label(name: str, result: CheckResult) -> str:
    """The id of a sheet may also be a name for several parts, so such a sheet goes by its own."""
    return CHIPS[name].exact_name if name in CHIPS and name != result.chip.id else name


def fit_reason(fit: Fit) -> str:
    reasons = ", ".join(fit.reasons)
    if fit.verdict != "unsure":
        return "; ".join(fit.limits)
    if fit.settling_rate:
        return f"{reasons}? {format_rate(fit.settling_rate)} would settle it"
    if fit.reasons == (Code.AMBIGUOUS,):
        return reasons
    return f"{reasons}? right on the limit, so no sample rate would settle it"


def broken_times(result: CheckResult) -> dict[str | None, str]:
    """For each row of the timing table with a finding, the worst severity."""
    return {RULES[fault.code].time: fault.severity for fault in reversed(result.faults)}


def identity_sentences(identity: Identity) -> list[str]:
    """What is known, what to try, and what is not known."""
    t0h, t1h, period = identity.pace_ns
    level = "low" if identity.rests_high else "high"
    facts = [format_rate(float(f"{1e9 / period:.2g}"))] if period else []
    facts += [
        f"a {bit} {level} for {format_ns(round(ns, -1))}" for bit, ns in enumerate((t0h, t1h)) if ns
    ]
    facts.append(f"rests {'high' if identity.rests_high else 'low'}")
    facts.append(f"a header that sets {identity.header}" if identity.header else "no header")
    sizes = listed(list(map(str, identity.word_bits)), "or")
    facts.append(f"{sizes} bits per LED" if sizes else "no whole number of LEDs of any size")
    seen = f"{', '.join(facts)}."
    if identity.chips:
        names = [CHIPS[chip].exact_name for chip in identity.chips]
        seen += f" It fits {shortened_list(names, _MAX_LIKELY_CHIPS)}."
    unknown = ["the colour order"]
    if len(identity.chips) != 1:
        unknown.append("the exact chip")
    if len(identity.word_bits) > 1:
        unknown.append("the bits per LED")
    return [seen, other_kind_line(identity), f"The signal does not show {listed(unknown, 'or')}."]


def other_kind_line(identity: Identity) -> str:
    """Another chip is no cure, so one is named only for a signal that is plainly no SK6812's."""
    is_slow = (identity.pace_ns[2] or 0) > _LONGEST_USUAL_PERIOD_NS
    # A line that only needs --polarity is an inverted SK6812, and not a chip that rests high.
    is_inverted = any("--polarity" in flag for flag in identity.flags)
    is_wide = min(identity.word_bits, default=0) > GRBW.bits
    is_other = (
        identity.header
        or (identity.rests_high and not is_inverted)
        or (is_slow and identity.chips)
        or is_wide
    )
    if not identity.flags or not is_other:
        return ""
    kind = f"a {CHIPS[identity.chips[0]].part}" if identity.chips else "of this kind"
    return f"If your strip is {kind}, check with {listed(identity.flags, 'or')}."


def lane_cells(lane: CheckResult) -> list[str]:
    """One for each of LANE_COLUMNS, after the lane's name and verdict."""
    rate = f"{lane.frames_per_second:,.1f}" if lane.frames_per_second else "-"
    codes = [
        story.faults[0].code
        for story in lane.stories
        if story.faults[0].severity != "note" or story.cure
    ]
    return [
        str(lane.frames),
        str(lane.leds),
        lane.order or "-",
        rate,
        ", ".join(dict.fromkeys(codes)),
    ]


def lanes_with(lanes: list[CheckResult], result: LanesResult) -> str:
    """Which lanes share a story. Its figures are those of the first."""
    first, *others = (lane.channel for lane in lanes)
    if len(lanes) == len(result.lanes):
        return f"all lanes; {first}"
    return f"also {shortened_list(others)}; {first}" if others else first


def left_out_line(result: LanesResult) -> str:
    names = shortened_list(result.left_out)
    if names and result.lanes[0].simulated:
        return f"Not judged, as signals inside the design: {names}. --channel chooses one."
    return names and f"Skipped, with no LED data of their own: {names}. --channel checks one."
