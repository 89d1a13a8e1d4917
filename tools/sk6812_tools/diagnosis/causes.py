"""Every cause, a row each: the findings that it can explain, its evidence and its cure.

The first row that fits a finding is its cause. Rows without a name give the cure where the
evidence does not tell.
"""

from collections.abc import Callable
from typing import NamedTuple

from sk6812 import (
    ERROR,
    IDLE_LEVEL,
    INVERTED,
    NOT_LED_DATA,
    RINGING,
    RULES,
    SAMPLE_RATE,
    WORD_SIZE,
    Finding,
)

from ..checks.drivers import Driver
from ..compare.colour_causes import BIT_ORDER, SCALED, WIRE_ORDER
from . import cures, of_lengths, of_pulses
from .cures import Cure, fixed
from .evidence import Case


class Cause(NamedTuple):
    """Without `fits` or `cure`, the finding comes with that. `setting` is a field of Driver."""

    name: str | None
    codes: tuple[str, ...]
    fits: Callable[[Case], bool] | None
    cure: Cure | None
    setting: str = ""


_WIDTHS = tuple(code for code, rule in RULES.items() if rule.time)
_STALLS = ("gap", "pause", "stuck-high", "stretched-zero")
_LENGTHS = ("partial-word", "led-count", "length-change")

# fmt: off
CAUSES = (
    Cause(SAMPLE_RATE,       ("ambiguous",),  None, fixed("Record again at 24 MHz or more: this capture cannot tell whether the strip has a fault.")),
    Cause(NOT_LED_DATA,      ("ambiguous",),  None, fixed("Probe the strip's DIN, and choose that channel: 'sk6812 channels' marks the likely ones.")),
    Cause(INVERTED,          ("inverted",),   None, cures.inverted),
    Cause(IDLE_LEVEL,        ("inverted",),   None, cures.idle_level),
    Cause(RINGING,           ("glitch",),     None, fixed("The line rings after its edges: put 100 to 470 ohms in series near the driver, and shorten the data and ground wires, the probe's too.")),
    Cause(WORD_SIZE,         ("word-size",),  None, cures.word_size, "size"),
    Cause(WIRE_ORDER,        ("mismatch",),   None, None, "order"),
    Cause(BIT_ORDER,         ("mismatch",),   None, None),
    Cause(SCALED,            ("mismatch",),   None, None),
    Cause("slow-clock",      (*_WIDTHS, *_STALLS),        of_pulses.has_slow_clock,           cures.clock, "clock"),
    Cause("fast-clock",      _WIDTHS,                     of_pulses.has_fast_clock,           cures.clock, "clock"),
    Cause("short-reset",     ("gap", "pause", *_LENGTHS), of_lengths.has_short_resets,        cures.short_reset, "reset"),
    Cause(IDLE_LEVEL,        ("stuck-high",),             of_pulses.is_high_around_the_frame, cures.idle_level),
    Cause("buffer-boundary", _STALLS,                     of_pulses.has_fixed_place,          cures.buffer_boundary, "stalls"),
    Cause("driver-timing",   _WIDTHS,                     of_pulses.is_drivers_timing,        cures.timing, "timing"),
    Cause("interrupt",       (*_WIDTHS, *_STALLS),        of_pulses.is_stretched,             cures.interrupt, "stalls"),
    Cause("buffer-boundary", _LENGTHS,                    of_lengths.is_always_latched_early, cures.buffer_boundary, "stalls"),
    Cause("interrupt",       _LENGTHS,                    of_lengths.is_latched_early,        cures.interrupt, "stalls"),
    Cause("stray-pulses",    _LENGTHS,                    of_lengths.is_stray,                cures.stray_pulses),
    Cause(WORD_SIZE,         _LENGTHS,                    of_lengths.has_other_words,         cures.word_size, "size"),
    Cause("no-reset",        _LENGTHS,                    of_lengths.has_no_reset,            cures.no_reset, "reset"),
    Cause("repeated-bits",   _LENGTHS,                    of_lengths.has_repeated_bits,       cures.repeated_bits, "stalls"),
    Cause("extra-bits",      _LENGTHS,                    of_lengths.has_extra_bits,          cures.extra_bits),
    Cause("lost-bits",       _LENGTHS,                    of_lengths.has_lost_bits,           cures.lost_bits),

    Cause(None, _WIDTHS,             None, cures.timing, "timing"),
    Cause(None, ("led-count",),      None, cures.led_count),
    Cause(None, ("bad-header",),     None, fixed("Choose this very chip in the driver, so that it sends the header before each frame.")),
    Cause(None, ("no-data",),        None, fixed("Probe the strip's DIN and its ground, and record while the firmware sends.")),
    Cause(None, ("inverted",),       None, fixed("Send a frame of mixed colours and check again: that shows whether the bits are inverted too, or only the resting level.")),
    Cause(None, ("ambiguous",),      None, fixed("Record frames with mixed colours, or decide with --threshold-ns: a longer high is a 1.")),
    Cause(None, ("partial-word",),   None, fixed("Check that the driver sends whole LEDs of the strip's kind. With --leds and --chip, the check can tell more.")),
    Cause(None, ("unknown-level",),  None, fixed("In a simulation, look for what drives x, or for $dumpoff. An analyzer has lost data: record fewer channels, or at a lower rate.")),
    Cause(None, ("glitch",),         None, fixed("Keep the data wire away from other signals, and check the ground of the strip and of the probe.")),
    Cause(None, ("length-change",),  None, fixed("Unless partial updates are meant, send the whole strip each time, and look for a second writer to the pin.")),
    Cause(None, ("blip",),           None, fixed("The signal is sound, so the driver sent this: look for code that writes to the colours while they are being sent.")),
    Cause(None, ("late-frame",),     None, fixed("If the animation stutters, look at what else the firmware does at that time.")),
    Cause(None, ("chain-silent",),   None, fixed("Move the second probe towards the first until data appears: the next LED is dead.")),
    Cause(None, ("chain-mismatch",), None, fixed("Halve the distance between the probes to find the LED, and check its supply.")),
    Cause(None, ("chain-delay",),    None, fixed("Check the supply at these LEDs, and the length of the wires between them.")),
)
# fmt: on


def diagnose(case: Case, driver: Driver | None = None) -> None:
    """Gives the finding its cause and its cure."""
    finding = case.finding
    if root := _root(case):
        diagnose(Case(root, case.scene, case.record), driver)
        finding.cause, finding.cure = root.cause, root.cure
    elif cause := next((cause for cause in CAUSES if _explains(cause, case)), None):
        finding.cause = cause.name
        finding.cure = cause.cure(case) if cause.cure else finding.cure
        if driver and cause.setting:
            setting = getattr(driver, cause.setting) or driver.timing
            finding.cure = f"{finding.cure} In {driver.names[0]}, {setting}."


def _explains(cause: Cause, case: Case) -> bool:
    if case.finding.code not in cause.codes:
        return False
    if cause.fits:
        return case.scene is not None and cause.fits(case)
    return cause.name == case.finding.cause if cause.name else not case.finding.cure


def _root(case: Case) -> Finding | None:
    """The finding of the same frame that this one only follows from."""
    finding, scene = case.finding, case.scene
    if not scene:
        return None
    if finding.code == "mismatch" and not finding.cause:
        errors = (f for f in scene.frame.findings if f.severity == ERROR and f is not finding)
        return next(errors, None)
    doubt, pause = scene.finding("ambiguous"), scene.finding("pause")
    if doubt and doubt.cause == SAMPLE_RATE:
        return doubt if finding.code in ("stretched-zero", *_WIDTHS, *_LENGTHS) else None
    if pause and finding.code in _WIDTHS and not of_pulses.is_steady(case):
        # A pause is a long low and a long period too.
        return pause if (finding.worst_ns or 0) >= (pause.worst_ns or 0) else None
    return None
