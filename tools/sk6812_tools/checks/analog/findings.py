"""Makes the findings `slow-edge`, `overshoot` and `level` for a trace that has been measured."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from sk6812 import RULES, Finding, format_ns, plural
from sk6812.datasheet.codes import Code
from sk6812.wording import Message

from ..levels import LEAST_INPUT_VOLTS, Seen
from .measurement import LEAST_RINGING_SHARE, Measurement
from .pulses import HIGH_SIDE, LOW_SIDE, Floats
from .repairs import damping, quicker_edges

_NAMES = {HIGH_SIDE: "high", LOW_SIDE: "low"}
_INTERFERENCE_CURE = (
    "Only a few pulses do this, so look for interference: keep the data wire away from other "
    "signals, and check the ground of the strip and of the probe."
)


def judge_shape(line: Measurement) -> Iterator[Seen]:
    for finding in _by_frame(line, Code.SLOW_EDGE, line.missing_ns, _too_little_time):
        yield Seen(finding, quicker_edges(line))
    # If a pulse both overshoots and rings back, the overshoot is reported.
    outside = np.where(line.excess_volts > 0, line.excess_volts, line.return_volts)
    is_usual = np.count_nonzero(outside) >= LEAST_RINGING_SHARE * len(line.bits)
    for finding in _by_frame(line, Code.OVERSHOOT, outside, _too_far):
        if is_usual or any(line.overshoots.values()):
            yield Seen(finding, damping(line))
        else:
            yield Seen(finding.with_cause(None, _INTERFERENCE_CURE), None)
    # A ground that is off moves both levels, so the low is reported first.
    yield from _judge_level(line, LOW_SIDE)
    yield from _judge_level(line, HIGH_SIDE)


def _judge_level(line: Measurement, side: int) -> Iterator[Seen]:
    level, judge = line.levels[side], line.din.judge_high if side > 0 else line.din.judge_low
    stretches = [*line.extremes(side), (level.reached, None, _usual_pulse(line))]
    found = ((seen, pulse) for volts, other, pulse in stretches for seen in judge(volts, other))
    for (finding, repair), pulse in islice(found, 1):
        finding.worst_span = _span(line, pulse)
        if line.is_level_sure(side):
            yield Seen(finding, repair)
        elif line.has_slow_edges:
            # Edges that head for a good level are the whole fault.
            if line.misses_threshold(side):
                yield Seen(finding, quicker_edges(line))
        elif not line.rings or line.rings_evenly:
            yield Seen(finding, repair)


def _by_frame(
    line: Measurement,
    code: str,
    amounts: Floats,
    words: Callable[[Measurement, int], tuple[str, str]],
) -> Iterator[Finding]:
    """A finding for each frame that has pulses with an amount. The greatest is the worst."""
    bad, ticks = np.flatnonzero(amounts), line.pulses.ticks
    if not len(bad):
        return
    frames, firsts = np.unique(line.bits.frames_at(ticks[bad]), return_index=True)
    for frame, own in zip(frames.tolist(), np.split(bad, firsts[1:]), strict=True):
        # Of pulses that never get past the threshold, the one with the least peak is the worst.
        peaks = line.pulses.sides[own] * line.pulses.peaks[own]
        worst = int(own[np.lexsort((peaks, -amounts[own]))[0]])
        span, worst_span = (_span(line, index) for index in (int(own[0]), worst))
        led, worst_led = line.bits.led_at(span[0]), line.bits.led_at(worst_span[0])
        extent = plural(len(own), "pulse")
        if led is not None:
            extent += f" {'at' if len(own) == 1 else 'from'} LED {led}"
        fact, effect = words(line, worst)
        message, time = Message(fact, f"{effect} ({extent})"), line.timebase.seconds(span[0])
        finding = Finding(code, RULES[code].severity, message, frame, led, time, *span, len(own))
        finding.worst_led, finding.worst_span = worst_led, worst_span
        finding.worst_time = line.timebase.seconds(worst_span[0])
        if code == Code.SLOW_EDGE:
            finding.worst_ns = float(line.pulses.past_ns[worst])
        yield finding


def _span(line: Measurement, index: int) -> tuple[int, int]:
    """A frame's last low lasts until the next frame, but only its start is of interest."""
    start, end = line.pulses.ticks[index : index + 2].tolist()
    return start, min(end, start + round(line.timebase.ticks(line.chip.t1h_ns[1])))


def _usual_pulse(line: Measurement) -> int:
    """A pulse to draw for a finding that concerns them all."""
    own = next(iter(line.pulses.by_time.values()))
    return int(own[len(own) // 2])


def _too_little_time(line: Measurement, index: int) -> tuple[str, str]:
    pulses = line.pulses
    time = next(time for time, own in pulses.by_time.items() if index in own)
    side, chip = int(pulses.sides[index]), line.chip.name
    threshold, needed = f"{line.thresholds[side]:.3g} V", format_ns(line.needed_ns(time))
    if time == "t1h" and line.needed_ns(time) > line.chip.window_ns(time)[0]:
        needed += " of it, or its 0s are too short"
    is_high = side == HIGH_SIDE
    pulse = f"a {time[1]}" if time.endswith("h") else f"the {_NAMES[side]} after a {time[1]}"
    if time == "t0h" and pulses.past_ns[index] >= line.chip.t0h_ns[0]:
        past, sent = format_ns(pulses.past_ns[index]), format_ns(round(line.sent_ns(time) or 0))
        fact = f"a 0 is past {threshold} for {past}, under half of the {sent} that were sent"
    elif pulses.past_ns[index]:
        fact = (
            f"{pulse} is {'above' if is_high else 'below'} {threshold} for "
            f"{format_ns(pulses.past_ns[index])}, {chip} needs {needed}"
        )
    else:
        fact = (
            f"{pulse} only {'rises' if is_high else 'falls'} to {pulses.peaks[index]:.2f} V, "
            f"{chip} needs {threshold} for {needed}"
        )
    return fact, "LEDs may miss or misread bits"


def _too_far(line: Measurement, index: int) -> tuple[str, str]:
    pulses, chip, side = line.pulses, line.chip.name, int(line.pulses.sides[index])
    if line.excess_volts[index]:
        return (
            f"the line swings to {pulses.peaks[index]:.1f} V, {chip} withstands "
            f"{LEAST_INPUT_VOLTS:g} to {line.limits.most:.3g} V",
            "it can cause flicker, and ruin the first LED",
        )
    bound = "at least" if side == HIGH_SIDE else "at most"
    return (
        f"a {_NAMES[side]} rings back to {pulses.returns[index]:.2f} V, {chip} needs {bound} "
        f"{line.thresholds[side]:.3g} V",
        "LEDs may see extra bits",
    )
