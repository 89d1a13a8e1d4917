"""The commands `check` and `chain`."""

import json
import time
from typing import Annotated, Literal

import typer

from ..analysis.chain import compare_chain
from ..diagnosis.drivers import find_driver
from ..errors import InputError
from ..inputs.expectation import load_expectation
from ..outputs.as_json import chain_json, check_json
from ..outputs.junit import junit_xml
from ..outputs.verdicts import print_chain, print_check
from ..support.files import refuse_overwriting
from .flags import CaptureFlags, ChipFile, DriverName, Expect, OptionalOutput, Strict, reads_capture
from .terminal import verdict_console


@reads_capture
def check(
    flags: CaptureFlags,
    format: Annotated[
        Literal["text", "json", "junit"], typer.Option(help="For people, programs or CI.")
    ] = "text",
    output: OptionalOutput = None,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
) -> None:
    """Judge the signal by the datasheet: what is wrong, and what to change."""
    from ..analysis.check import Checker

    options, library = flags.options(chip_file), find_driver(driver)
    if output:
        refuse_overwriting(output, flags.file, expect, chip_file)
    started = time.monotonic()
    expected = None if expect is None else load_expectation(expect)
    with flags.line() as line:
        result = Checker(line, options, expected, strict, library).run()
    with verdict_console(output) as console:
        if format == "text":
            print_check(result, console)
        elif format == "json":
            print(json.dumps(check_json(result), indent=2), file=console.file)
        else:
            print(
                junit_xml([result], expected is not None, time.monotonic() - started),
                file=console.file,
            )
    line.raise_damage()
    raise typer.Exit(int(result.verdict == "fail"))


@reads_capture
def chain(
    flags: CaptureFlags,
    din: Annotated[str, typer.Option(metavar="NAME", help="The channel before the LEDs.")],
    dout: Annotated[str, typer.Option(metavar="NAME", help="The channel after them.")],
    format: Annotated[
        Literal["text", "json"], typer.Option(help="For people or programs.")
    ] = "text",
) -> None:
    """Compare two points of a strip, to find a dead or failing LED between them."""
    from ..lines.line import select_line

    options = flags.options()
    if flags.channel is not None:
        raise InputError("chain reads two channels: name them with --din and --dout, not --channel")
    with flags.capture(rereads=True) as capture:
        before, after = select_line(capture, din), select_line(capture, dout)
        if before.channel.key == after.channel.key:
            raise InputError("--din and --dout are the same signal: name a probe on each side")
        result = compare_chain(before, after, options)
    with verdict_console(None) as console:
        if format == "text":
            print_chain(result, before.channel.name, after.channel.name, console)
        else:
            print(json.dumps(chain_json(result), indent=2))
    before.raise_damage()
    after.raise_damage()
    raise typer.Exit(int(result.verdict == "fail"))
