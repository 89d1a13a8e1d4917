"""The last lines of a check: what to try if the strip still looks wrong."""

from sk6812.datasheet.drivers import ADVISED_CAUSES
from sk6812.units import listed

from ...checks.result import CheckResult
from .colours import folded_colours
from .phrases import other_kind_line

_MAX_SHOWN_COLOURS = 6
_DRIVER = "--driver"


def next_steps(result: CheckResult, verbose: bool) -> list[tuple[str, str]]:
    """The last lines of a check, each with its label."""
    steps = sound_signal_lines(result)
    if result and not result.diagnoses:
        return steps
    other_kind = other_kind_line(result.identity) if result.identity and not result else ""
    if other_kind and not verbose:
        steps.append(("chip", other_kind))
    more = [] if verbose else ["--verbose gives the timing, and 'sk6812 report' draws it all."]
    stricter = [flag for flag in result.unused_flags if flag != _DRIVER]
    if result and stricter:
        more.append(f"The check is stricter with {listed(stricter, 'or')}.")
    if not result and result.cause and not result.is_other_signal:
        hints = ["'sk6812 view FILE' opens the first error in PulseView."]
        if (
            _DRIVER in result.unused_flags
            and result.cause in ADVISED_CAUSES
            and not result.simulated
        ):
            hints.insert(
                0, "Add --driver, such as --driver FastLED, to get that library's setting."
            )
        steps.append(("next", " ".join(hints)))
    return [*steps, ("more", " ".join(more))] if more else steps


def sound_signal_lines(result: CheckResult) -> list[tuple[str, str]]:
    """For a check that passes: what was sent, and where to look if the strip is still wrong."""
    frame = result.brightest
    if not result or not frame:
        return []
    colours = [text for _, text in folded_colours(frame.pixels)]
    shown = " ".join(
        colours[:_MAX_SHOWN_COLOURS] + (["..."] if colours[_MAX_SHOWN_COLOURS:] else [])
    )
    sent = "sent", f"The brightest frame ({frame.number}), as {frame.order}: {shown}"
    if result.simulated:
        return [sent]
    suspects = "the ground and the supply"
    if not result.shape:
        suspects = f"the data level ({result.input_volts.high:g} V or more), {suspects}"
    first = "try the cure above, and then " if result.cause else ""
    return [sent, ("next", f"If the strip does not show that, {first}check {suspects}.")]
