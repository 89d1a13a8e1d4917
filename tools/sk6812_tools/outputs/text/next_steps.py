"""The last lines of a check: what to try if the strip still looks wrong."""

from collections.abc import Iterator

from sk6812 import GRB, GRBW, Frame, plural
from sk6812.datasheet import WORD_KINDS
from sk6812.datasheet.drivers import ADVISED_CAUSES
from sk6812.datasheet.parts import narrow_margins
from sk6812.frames.word_size import GIVEN
from sk6812.units import listed

from ...checks.result import CheckResult
from .colours import folded_colours
from .phrases import other_kind_line

_MAX_SHOWN_COLOURS = 6
_DRIVER = "--driver"
_MORE_LEDS = "The driver sends colours for {}. If your strip has more, raise its LED count."
_OTHER_WORD = (
    "If you send one colour and see a repeating pattern, the strip is {}: "
    "set the driver to {} bits per LED. It sends {} now."
)


def next_steps(result: CheckResult, verbose: bool) -> list[tuple[str, str]]:
    """The last lines of a check, each with its label."""
    steps = sound_signal_lines(result)
    if result.identity and not verbose and (other_kind := other_kind_line(result.identity)):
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
    sent = f"The brightest frame ({frame.number}), read as {frame.order}, is {shown}"
    if result.frames > 1:
        sent += f"{'' if shown.endswith('...') else '.'} 'sk6812 decode' shows every frame."
    lines = [("sent", sent), *(("hint", line) for line in _assumptions(result, frame))]
    if result.simulated:
        return [*lines, ("next", "If these colours are wrong, look at what feeds the LED driver.")]
    suspects = "the ground and the supply"
    if not result.shape:
        suspects = f"the data level (it should reach {result.input_volts.high:g} V), {suspects}"
    first = "try the cure above, and then " if result.cause else ""
    last = (
        f"If you did not mean these colours, the bug is in your program. If you did, {first}check "
        f"{suspects}, which must give about {result.peak_current_ma:,.0f} mA."
    )
    return [*lines, ("next", last)]


def _assumptions(result: CheckResult, frame: Frame) -> Iterator[str]:
    """The signal is legal, but a strip that is not what it was taken for may still reject it."""
    if "--leds" in result.unused_flags and not result.simulated:
        yield _MORE_LEDS.format(plural(result.leds, "LED"))
    if not result.diagnoses:
        rest = (
            1e9 * (result.intervals.min - (frame.end - frame.start)) if result.intervals else None
        )
        yield from narrow_margins(result.chip, frame.pace_ns, rest)
    if frame.order_source != GIVEN:
        own, other = (GRBW, GRB) if frame.layout.bits == GRBW.bits else (GRB, GRBW)
        yield _OTHER_WORD.format(WORD_KINDS[other.bits].name, other.bits, own.bits)
