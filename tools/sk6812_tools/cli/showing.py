"""The commands `report`, `render` and `view`."""

import tempfile
from pathlib import Path
from typing import Annotated

import typer

from ..diagnosis.drivers import find_driver
from ..errors import InputError
from ..inputs.expectation import load_expectation
from ..outputs import phrases
from ..sigrok import install, pulseview
from ..support.files import output_kind, refuse_overwriting, replacing
from ..support.units import printable
from .decoding import frames_to_show
from .flags import (
    AsShown,
    CaptureFlags,
    ChipFile,
    DriverName,
    Expect,
    Output,
    Strict,
    reads_capture,
)
from .terminal import complain


@reads_capture
def report(
    flags: CaptureFlags,
    output: Output,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
) -> None:
    """Write one HTML page: the verdict, the findings, and the strip as it looked."""
    from ..analysis.check import Checker
    from ..lines.line import line_of, select_line
    from ..outputs.report import report_html

    options, library = flags.options(chip_file), find_driver(driver)
    output_kind(output, ".html", ".htm")
    refuse_overwriting(output, flags.file, expect, chip_file)
    expected = None if expect is None else load_expectation(expect)
    with flags.capture(rereads=True) as capture:
        line = select_line(capture, flags.channel)
        checker = Checker(line, options, expected, strict, library)
        result = checker.run()
        page = report_html(result, checker, lambda: line_of(capture, line.channel))
    with replacing(output) as file:
        file.write(page.encode())
    print(printable(f"Wrote {output}: {result.verdict}, {phrases.strip_line(result)}"))
    line.raise_damage()


@reads_capture
def render(
    flags: CaptureFlags,
    output: Output,
    width: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Draw a matrix with N LEDs in a row.")
    ] = None,
    serpentine: Annotated[
        bool, typer.Option("--serpentine", help="Every other row of the matrix runs backwards.")
    ] = False,
    brighten: Annotated[
        bool, typer.Option("--brighten", help="Scale dim colours up to full brightness.")
    ] = False,
    as_shown: AsShown = False,
) -> None:
    """Draw the frames: a waterfall as .png, an animation as .gif."""
    from ..outputs.film import Film
    from ..outputs.pictures import Look, write_gif, write_png

    options = flags.options()
    write = write_png if output_kind(output, ".png", ".gif") == ".png" else write_gif
    refuse_overwriting(output, flags.file)
    if serpentine and not width:
        raise InputError("--serpentine needs the length of a row: add --width")
    film = Film()
    with flags.line() as line:
        for frame in frames_to_show(line, options, as_shown):
            film.add(frame)
    if not film.leds:
        line.raise_damage()
    with replacing(output) as file:
        summary = write(film, Look(width, serpentine, brighten), file)
    hint = "; its colours are dim, try --brighten" if film.is_dim and not brighten else ""
    print(printable(f"Wrote {output}: {summary}{hint}"))
    if doubts := sorted(film.codes - {"cut-start", "cut-end"}):
        complain(f"warning: the capture has findings ({', '.join(doubts)}): see 'sk6812 check'")
    line.raise_damage()


@reads_capture
def view(
    flags: CaptureFlags,
    program: Annotated[
        str | None,
        typer.Option("--pulseview", metavar="FILE", help="The program, if it is not on the PATH."),
    ] = None,
) -> None:
    """Open the capture in PulseView, with the decoder attached. Needs no `install`."""
    from ..lines.line import select_line
    from ..sigrok.view import prepare

    options, found = flags.plugin_options(), pulseview.find_pulseview(program)
    with tempfile.TemporaryDirectory(prefix="sk6812-") as scratch:
        folder = Path(scratch)
        with flags.capture() as capture:
            session, setup = prepare(capture, select_line(capture, flags.channel), options, folder)
        install.install(folder / pulseview.DECODERS)
        print("Opening PulseView. Close its window to return.", flush=True)
        pulseview.run_pulseview(found, session, setup, folder)
