"""The commands `report`, `render` and `view`."""

import tempfile
import webbrowser
from pathlib import Path
from typing import Annotated

from sk6812.datasheet.codes import Code
from sk6812.options import driver_settings

from ..lines.parts import Part
from ..outputs.pictures.matrix import Matrix
from ..outputs.text import phrases
from ..sigrok import install, pulseview
from ..support.files import default_name, output_kind, refuse_overwriting, replacing
from ..support.units import printable
from .decoding import frames_to_show
from .flags import (
    AsShown,
    CaptureFlags,
    ChipFile,
    DriverName,
    Expect,
    FrameRange,
    LaneNames,
    PixelRange,
    Strict,
    SupplyVolts,
    at_least_one,
    reads_capture,
)
from .parser import Option
from .terminal import complain

Width = Annotated[
    int | None, Option(metavar="N", check=at_least_one, help="Draw a matrix with N LEDs per row.")
]
Serpentine = Annotated[
    bool, Option("--serpentine", help="Every other row of the matrix runs backwards.")
]


@reads_capture(channel=LaneNames)
def report(
    flags: CaptureFlags,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Default: the capture's name, as .html."),
    ] = None,
    opens: Annotated[bool, Option("--open", help="Open the page in the browser.")] = False,
    width: Width = None,
    serpentine: Serpentine = False,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
    supply_volts: SupplyVolts = None,
    frame_range: FrameRange = None,
    pixel_range: PixelRange = None,
) -> None:
    """Write one HTML page: the verdict, the findings, and the strip as it looked."""
    from ..lines.lanes import Lanes
    from ..outputs.report.page import SIGNATURE, report_html

    part, matrix = Part.parse(frame_range, pixel_range), Matrix.of(width, serpentine)
    output = output or default_name(flags.file, ".html", SIGNATURE)
    output_kind(output, ".html", ".htm")
    refuse_overwriting(output, flags.file, expect, chip_file)
    judging = flags.judging(chip_file, expect, strict, driver, supply_volts)
    with flags.capture(rereads=True) as capture:
        lanes = Lanes(capture, judging.options, flags.channel or ())
        result = judging.run(lanes)
        page = report_html(result, judging, lanes, part, matrix)
    with replacing(output) as file:
        file.write(page.encode())
    first, *others = result.lanes
    summary = f"{len(result.lanes)} lanes" if others else phrases.strip_line(first)
    summary = "no LED data" if first.is_other_signal and not others else summary
    print(printable(f"Wrote {output}: {result.headline.label.lower()}, {summary}"))
    if opens and not webbrowser.open(output.resolve().as_uri()):
        complain(f"warning: no browser was found: open {output} yourself")
    lanes.raise_damage()


@reads_capture()
def render(
    flags: CaptureFlags,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Default: the capture's name, as .png."),
    ] = None,
    width: Width = None,
    serpentine: Serpentine = False,
    brighten: Annotated[
        bool, Option("--brighten", help="Scale dim colours up to full brightness.")
    ] = False,
    as_shown: AsShown = False,
    frame_range: FrameRange = None,
    pixel_range: PixelRange = None,
) -> None:
    """Draw the frames: one row of colours each as .png, or an animation as .gif."""
    from ..outputs.pictures.drawing import SIGNATURE, DrawOptions, write_gif, write_png
    from ..outputs.pictures.timeline import Timeline

    options = flags.options()
    output = output or default_name(flags.file, ".png", SIGNATURE.encode())
    write = write_png if output_kind(output, ".png", ".gif") == ".png" else write_gif
    refuse_overwriting(output, flags.file)
    matrix = Matrix.of(width, serpentine)
    part = Part.parse(frame_range, pixel_range)
    timeline = Timeline(part.pixels.start)
    with flags.line() as line:
        for frame in part.of(frames_to_show(line, options, as_shown)):
            timeline.add(frame)
    if not timeline.leds:
        line.raise_damage()
    with replacing(output) as file:
        summary = write(timeline, DrawOptions(matrix, brighten), file)
    hint = "; its colours are dim, try --brighten" if timeline.is_dim and not brighten else ""
    print(printable(f"Wrote {output}: {summary}{hint}"))
    if codes := sorted(timeline.codes - {Code.CUT_START, Code.CUT_END}):
        complain(f"warning: the capture has findings ({', '.join(codes)}): see 'sk6812 check'")
    line.raise_damage()


@reads_capture()
def view(
    flags: CaptureFlags,
    program: Annotated[
        str | None,
        Option("--pulseview", metavar="FILE", help="PulseView's path, if it is not on the PATH."),
    ] = None,
    frame_range: FrameRange = None,
    pixel_range: PixelRange = None,
    driver: DriverName = None,
) -> None:
    """Open the capture in PulseView at its first error, even without the plugin installed."""
    from ..lines.lanes import select_line
    from ..sigrok.view import prepare

    options, found = flags.plugin_options(), pulseview.find_pulseview(program)
    driver_settings(driver)
    part, name = Part.parse(frame_range, pixel_range), flags.one_channel
    with tempfile.TemporaryDirectory(prefix="sk6812-") as scratch:
        folder = Path(scratch)
        with flags.capture() as capture:
            line = select_line(capture, flags.options(), name)
            session, setup = prepare(capture, line, options, part, folder, driver)
        install.install(folder / pulseview.DECODERS)
        print("Opening PulseView. Close its window to return.", flush=True)
        pulseview.run_pulseview(found, session, setup, folder)
