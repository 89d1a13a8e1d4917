"""The commands `convert` and `synth`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from sk6812 import (
    CHIPS,
    Timebase,
    find_chip,
    format_ns,
    format_rate,
    layout_of,
    parse_order,
    plural,
)

from ..errors import InputError
from ..inputs.expectation import load_expectation
from ..support.files import output_kind, refuse_overwriting
from ..support.units import parse_rate, printable
from ..synth import build, signal
from ..synth.injections import INJECTIONS, WIRE_FAULTS
from .flags import CaptureFlags, Output, at_least_one, reads_capture
from .parser import Option
from .terminal import complain

_SR_RATE, _SCOPE_RATE = 24e6, 100e6
_VCD_STEPS_PER_S = 1e9
_MAX_SYNTH_RATE = 1e10


@reads_capture()
def convert(
    flags: CaptureFlags,
    output: Output,
    max_pause_ms: Annotated[
        float | None,
        Option(metavar="MS", check=at_least_one, help="Shorten longer idle times to this."),
    ] = None,
) -> None:
    """Write a capture's LED channel as .sr or .vcd."""
    from ..lines.waveform import Waveform
    from ..outputs.captures.capture_file import write_capture

    flags.options()
    kind = output_kind(output, ".sr", ".vcd")
    refuse_overwriting(output, flags.file)
    with flags.line() as line:
        waveform = Waveform.of_line(line)
    if max_pause_ms:
        waveform = waveform.with_short_pauses(max_pause_ms)
    written = write_capture(waveform, output)
    rate = f" at {format_rate(written.timebase.ticks_per_s)}" if kind == ".sr" else ""
    print(printable(f"Wrote {output}: {written.name}, {format_ns(written.seconds * 1e9)}{rate}"))
    if lost := (waveform.edges.count - written.edges.count) // 2:
        complain(f"warning: {plural(lost, 'pulse')} fell between samples: write a .vcd to keep all")


def _timing(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, show_default=False, section="Timing")


def synth(
    output: Output,
    chip: Annotated[
        str, Option(metavar="ID", help="Send this chip's typical timing.", once=True)
    ] = "sk6812mini",
    order: Annotated[
        str, Option(metavar="ORDER", help="Colour order on the wire; auto uses the chip's.")
    ] = "auto",
    leds: Annotated[int, Option(metavar="N", check=at_least_one, help="LEDs per frame.")] = 8,
    frames: Annotated[int, Option(metavar="N", check=at_least_one, help="Frames to send.")] = 3,
    pattern: Annotated[
        Literal["rainbow", "chase", "random", "black", "white"],
        Option(metavar="NAME", help="rainbow, chase, random, black or white."),
    ] = "rainbow",
    seed: Annotated[int, Option(metavar="N", help="Seed for the random pattern.")] = 0,
    colours: Annotated[
        Path | None,
        Option(metavar="FILE", help="Send these colours instead: one line per frame."),
    ] = None,
    fault: Annotated[
        str | None, Option(metavar="CODE", help=f"Inject a fault: {', '.join(INJECTIONS)}.")
    ] = None,
    samplerate: Annotated[
        str | None,
        Option(
            metavar="RATE", help="Default: 24M for .sr (100M for a wire's fault), exact for .vcd."
        ),
    ] = None,
    t0h_ns: Annotated[int, _timing("The high time of a 0 bit.", "NS")] = 0,
    t1h_ns: Annotated[int, _timing("The high time of a 1 bit.", "NS")] = 0,
    period_ns: Annotated[int, _timing("The bit period.", "NS")] = 0,
    reset_us: Annotated[
        int, _timing(f"The low time after a frame. Default: {build.RESET_US}.", "US")
    ] = 0,
) -> None:
    """Make a .sr or .vcd capture with known colours, and a fault if you like."""
    import numpy as np

    from ..lines.edge_store import EdgeStore
    from ..lines.waveform import Waveform
    from ..outputs.captures.capture_file import write_capture

    exact = output_kind(output, ".sr", ".vcd") == ".vcd" and samplerate is None
    refuse_overwriting(output, colours)
    part = find_chip(chip)
    # A name for several parts sends as the first of them.
    part = CHIPS.get(part.id, part) if part.parts else part
    if part.order is None:
        raise InputError("synth sends one chip's timing: choose one from 'sk6812 chips'")
    layout = layout_of(parse_order(order) or part.order)
    usual_rate = _SCOPE_RATE if fault in WIRE_FAULTS else _SR_RATE
    rate = _VCD_STEPS_PER_S if exact else parse_rate(samplerate or usual_rate)
    if rate > _MAX_SYNTH_RATE:
        raise InputError(
            f"synth samples at up to {format_rate(_MAX_SYNTH_RATE)}: choose a lower rate"
        )
    sent = load_expectation(colours) if colours else None
    build.refuse_oversize(sum(map(len, sent)) if sent else frames * leds, layout)
    sent = sent or signal.pattern_frames(pattern, frames, leds, layout, seed)
    timing = build.chip_timing(part, t0h_ns, t1h_ns, period_ns, reset_us)
    plan = build.build(sent, part, layout, timing, rate, fault)
    edges, end = plan.edges()
    waveform = Waveform("DIN", Timebase(rate, exact=exact), EdgeStore([np.array(edges)]), end)
    write_capture(waveform, output, plan.wire)
    summary = (
        f"{plural(len(plan.frames) or len(sent), 'frame')} of {plural(len(sent[0]), 'LED')}, "
        f"{part.id}, {layout.name}"
    )
    print(printable(f"Wrote {output}: {summary}" + (f", with {fault}" if fault else "")))
