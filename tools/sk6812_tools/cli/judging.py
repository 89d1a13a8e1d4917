"""The commands `check`, `diff` and `chain`."""

import json
import time
from dataclasses import replace
from typing import Annotated, Literal

import typer

from ..checks.drivers import driver_settings
from ..compare.chain import compare_chain
from ..errors import InputError
from ..outputs.as_json import chain_json, diff_json, lanes_json
from ..outputs.junit import junit_xml
from ..outputs.verdicts import print_chain, print_diff, print_lanes
from ..support.files import refuse_overwriting
from .flags import (
    CaptureFlags,
    ChipFile,
    DriverName,
    Expect,
    LaneNames,
    OptionalOutput,
    Strict,
    format_flag,
    reads_capture,
)
from .terminal import verdict_console


@reads_capture(channel=LaneNames)
def check(
    flags: CaptureFlags,
    format: Annotated[
        Literal["text", "json", "junit"], format_flag("text, json, or junit for CI.")
    ] = "text",
    output: OptionalOutput = None,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
) -> None:
    """Judge the signal by the datasheet: what is wrong, and what to change."""
    from ..lines.lanes import Lanes

    if output:
        refuse_overwriting(output, flags.file, expect, chip_file)
    started = time.monotonic()
    judging = flags.judging(chip_file, expect, strict, driver)
    with flags.capture() as capture:
        lanes = Lanes(capture, flags.channel or ())
        result = judging.run(lanes)
    with verdict_console(output) as console:
        if format == "text":
            print_lanes(result, console)
        elif format == "json":
            print(json.dumps(lanes_json(result), indent=2), file=console.file)
        else:
            print(
                junit_xml(result.lanes, expect is not None, time.monotonic() - started),
                file=console.file,
            )
    lanes.raise_damage()
    raise typer.Exit(int(result.verdict == "fail"))


@reads_capture(file=Annotated[str, typer.Argument(metavar="A", help="The capture that works.")])
def diff(
    flags: CaptureFlags,
    other: Annotated[str, typer.Argument(metavar="B", help="The capture to compare with it.")],
    format: Annotated[Literal["text", "json"], format_flag("text or json.")] = "text",
    channel_b: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="B's channel, if it has another name than A's."),
    ] = None,
    driver: DriverName = None,
) -> None:
    """List what differs between two captures: colours, frames and timing."""
    from ..compare.diff import compare_captures

    options, settings = flags.options(), driver_settings(driver)
    if flags.file == other == "-":
        raise InputError("only one capture can be piped in: name the other's file")
    flags_b = replace(flags, file=other, channel=[channel_b] if channel_b else flags.channel)
    with flags.line() as a, flags_b.line() as b:
        result = compare_captures(a, b, options, settings)
    with verdict_console(None) as console:
        if format == "text":
            print_diff(result, console)
        else:
            print(json.dumps(diff_json(result), indent=2))
    a.raise_damage()
    b.raise_damage()
    raise typer.Exit(int(result.verdict == "fail"))


@reads_capture(without=("channel",))
def chain(
    flags: CaptureFlags,
    din: Annotated[str, typer.Option(metavar="NAME", help="The channel before the LEDs.")],
    dout: Annotated[str, typer.Option(metavar="NAME", help="The channel after them.")],
    format: Annotated[Literal["text", "json"], format_flag("text or json.")] = "text",
) -> None:
    """Compare two points of a strip, to find a dead or failing LED between them."""
    from ..lines.line import select_line

    options = flags.options()
    if flags.channel:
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
