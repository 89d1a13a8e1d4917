"""Causes that concern the whole line: its level, its noise, and what else is on it."""

from ..datasheet import HIGH, RULES
from ..datasheet.rules import IDLE_LEVEL, INVERTED, NOT_LED_DATA, RINGING, SAMPLE_RATE
from .evidence import Explanation
from .of_stalls import is_recurring
from .of_timing import SKEW_NS
from .wording import safe_reset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Optional

    from ..events import Finding
    from .evidence import Evidence

# Serial text and status LEDs are far slower than LED data with a stall in it.
_SLOWER_TRAFFIC = 5
# Ringing moves an edge by no more than this.
_RINGING_SHIFT_NS = 300


def sample_rate(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    if finding.cause != SAMPLE_RATE:
        return None
    if evidence.line.timebase.exact:
        return Explanation(
            "The dump's time steps are too coarse for these pulses: use a timescale of 1 ns.",
            "use a finer timescale",
        )
    return Explanation(
        "Record again at 24 MHz or more: this capture cannot tell whether the strip has a fault.",
        "sample at 24 MHz or more",
    )


def other_traffic(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Take the frame out: it is unlike the LED data that the line also has."""
    frame, line = evidence.frame, evidence.line
    period = line.led_timing and line.led_timing.period
    if not period or frame.bits in (line.history.usual_bits, evidence.due_bits):
        return None
    stalls = [found for found in frame.findings if RULES[found.code].part == HIGH]
    is_slow = (frame.end - frame.start) * 1e9 > _SLOWER_TRAFFIC * period * frame.bits
    has_no_bits = not frame.is_readable or 2 * sum(f.count for f in stalls) >= frame.bits
    if finding.cause != NOT_LED_DATA and not (is_slow and has_no_bits):
        return None
    return Explanation(
        "Something else drives this pin too, such as a boot log or a status LED, and the strip "
        "takes its pulses for data: move the strip to a pin of its own, or switch that output off.",
        "something else drives this pin",
    )


def not_led_data(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    if finding.cause != NOT_LED_DATA:
        return None
    if evidence.line.timebase.exact:
        return Explanation(
            "Choose the design's LED output as the channel.", "choose the LED output"
        )
    return Explanation("Probe the strip's DIN, and choose that channel.", "probe the strip's DIN")


def inverted(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Flip the level."""
    if _polarity(evidence) != INVERTED:
        return None
    if evidence.options.polarity == "inverted":
        return Explanation(
            "This line is the right way up for the chip: leave out --polarity inverted.",
            "this line is not inverted",
        )
    return Explanation(
        "The whole signal is inverted. If an inverter comes between here and the strip, check with "
        "--polarity inverted; if the strip gets it like this, invert the driver's output.",
        "the whole signal is inverted",
    )


def idle_level(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Flip the level between the frames only."""
    frame, worst_us = evidence.frame, (finding.worst_ns or 0) / 1000
    joins_updates = False
    if finding.code == "inverted":
        fits = _polarity(evidence) == IDLE_LEVEL
    elif all(not 0 < place < frame.bits - 1 for place in finding.places):
        # An interrupt can hit a frame's first bit too, but not every time, nor for long.
        is_long = worst_us >= evidence.chip.longest_low_us
        fits = is_long or bool(is_recurring(evidence, HIGH, finding.places))
    else:
        # Highs as long as a reset are the rests between updates, unless the frame is one update.
        is_one_update = frame.whole and frame.bits < 1.5 * evidence.due_bits
        is_between_leds = (finding.places[0] + 1) % frame.layout.bits < 2
        is_long = worst_us >= evidence.options.reset_us
        is_unlike_others = not evidence.line.usual or frame.bits > evidence.due_bits
        fits = joins_updates = (
            is_long
            and not is_one_update
            and is_unlike_others
            and (finding.count > 1 or is_between_leds)
        )
    if not fits:
        return None
    return Explanation(
        "The bits are right, but the pin rests at the wrong level around them: set the idle level "
        "of the SPI or timer output, or send {} of zero bytes around each frame.".format(
            safe_reset(evidence)
        ),
        "the pin rests at the wrong level",
        lambda other: joins_updates,
    )


def ringing(evidence: "Evidence", finding: "Finding") -> "Optional[Explanation]":
    """Take out the spikes that follow the edges, and put back the edges that they moved."""
    if finding.cause != RINGING or evidence.line.timebase.exact:
        return None
    t0h = evidence.frame.pace_ns.t0h

    def clears(other: "Finding") -> bool:
        time = RULES[other.code].time
        usual = evidence.frame.pace_ns.width(time) if time else t0h
        shift = abs((other.worst_ns or 0) - (usual or 0))
        is_moved = evidence.line.timebase.resolution_ns + SKEW_NS < shift <= _RINGING_SHIFT_NS
        return is_moved and other.count <= finding.count

    return Explanation(
        "The line rings after its edges: put 100 to 470 ohms in series near the driver, and "
        "shorten the data and ground wires, the probe's too.",
        "add a series resistor, shorten the wires",
        clears,
    )


def _polarity(evidence: "Evidence") -> "Optional[str]":
    """A frame of one colour does not show it, so all frames vote."""
    votes = evidence.line.polarities
    if votes[INVERTED] == votes[IDLE_LEVEL]:
        return None
    return INVERTED if votes[INVERTED] > votes[IDLE_LEVEL] else IDLE_LEVEL
