"""The commands `check`, `diff` and `chain`."""

import json
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import click

from sk6812.datasheet.codes import Code
from sk6812.options import driver_settings

from ..checks.result import FilesResult, LanesResult, Refusal
from ..errors import InputError
from ..outputs.data.as_json import chain_json, diff_json, files_json, lanes_json
from ..outputs.text.verdicts import print_chain, print_diff, print_files, print_lanes
from ..support.files import refuse_capture_name, refuse_overwriting
from ..support.units import shortened_list
from .flags import (
    CaptureFlags,
    ChipFile,
    DriverName,
    Expect,
    LaneNames,
    OptionalOutput,
    Strict,
    SupplyVolts,
    format_flag,
    reads_capture,
)
from .parser import Argument, Option
from .several_files import capture_files, is_channel_file
from .terminal import complain, verdict_console

if TYPE_CHECKING:
    from ..checks.lanes import Judging
    from ..checks.new_faults import NewFault
    from ..readers import Channel


_FORMATS = {".json": "json", ".xml": "junit"}
Format = Annotated[
    Literal["text", "json", "junit"] | None,
    format_flag("text, json, or junit for CI. Default: by the suffix of -o, or else text."),
]
Verbose = Annotated[
    bool, Option("--verbose", "-v", help="Add every finding, the timing, and the chips that fit.")
]
_Files = Annotated[
    list[str],
    Argument(metavar="FILE...", help="Captures, folders of them, or - for standard input."),
]


@reads_capture(file=_Files, channel=LaneNames)
def check(
    flags: CaptureFlags,
    format: Format = None,
    verbose: Verbose = False,
    output: OptionalOutput = None,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
    supply_volts: SupplyVolts = None,
) -> None:
    """Judge the signal by the datasheet: what is wrong, and what to change."""
    given, started = list(flags.file), time.monotonic()
    files = capture_files(given)
    is_single = files == given and len(files) == 1
    if output:
        refuse_overwriting(output, *files, expect, chip_file)
        refuse_capture_name(output)
    judging = flags.judging(chip_file, expect, strict, driver, supply_volts)
    checked: dict[str, LanesResult | Refusal] = {}
    problems: list[str] = []
    for file in files:
        try:
            # The text has the file's warnings in it.
            warns = format not in (None, "text") or not is_single or output is not None
            checked[file] = result = _check_file(replace(flags, file=file), judging, warns)
            problems += filter(None, [result.lanes[0].damage])
        except InputError as error:
            if is_single:
                raise
            checked[file] = Refusal(str(error))
            problems.append(str(error))
    unused = [
        file for file in files if is_channel_file(file, given) and _has_no_leds(checked[file])
    ]
    unused = unused if len(unused) < len(files) else []
    summary = FilesResult({f: result for f, result in checked.items() if f not in unused}, unused)
    only = checked[files[0]] if is_single else None
    print_results(summary, only, format, verbose, output, expect is not None, started)
    if problems:
        raise InputError(problems[0])
    raise click.exceptions.Exit(int(summary.verdict == "fail"))


def print_results(
    summary: FilesResult,
    only: LanesResult | Refusal | None,
    format: str | None,
    verbose: bool,
    output: Path | None,
    has_expectation: bool,
    started: float,
) -> None:
    """`only` is the result of the one capture that was named, if it was just one."""
    format = format or _FORMATS.get(output.suffix.lower() if output else "")
    with verdict_console(output) as console:
        if format == "junit":
            from ..outputs.data.junit import junit_xml

            seconds = time.monotonic() - started
            print(junit_xml(summary, has_expectation, seconds), file=console.file)
        elif format == "json":
            as_json = lanes_json(only) if isinstance(only, LanesResult) else files_json(summary)
            print(json.dumps(as_json, indent=2), file=console.file)
        elif isinstance(only, LanesResult):
            print_lanes(only, console, verbose)
        else:
            print_files(summary, console, verbose)


def _check_file(flags: CaptureFlags, judging: "Judging", warns: bool) -> LanesResult:
    from ..lines.lanes import Lanes

    with flags.capture(warns=warns) as capture:
        lanes = Lanes(capture, judging.options, flags.channel or ())
        on_news = _tell_at_once if capture.source.is_live else None
        result = replace(judging, checkers={}, on_news=on_news).run(lanes)
        if _has_no_leds(result) and (others := lanes.others_with_led_data()):
            names = shortened_list(others)
            capture.source.warn(f"LED data is on {names}: choose it with --channel")
        return result


def _tell_at_once(channel: "Channel", faults: "list[NewFault]", frames: object) -> None:
    for line in fault_lines(channel, faults):
        complain(line)


def fault_lines(channel: "Channel", faults: "list[NewFault]") -> Iterator[str]:
    """For those that have come for the first time."""
    for story in (fault.story for fault in faults if fault.count_so_far == 1):
        finding, cause = story.faults[0].worst, story.cause
        line = f"{channel.name}, frame {story.first_frame}: {finding.code}: {finding.message}"
        yield f"{line} (cause so far: {cause})" if cause else line


def _has_no_leds(result: LanesResult | Refusal) -> bool:
    if isinstance(result, Refusal):
        return False
    return all(
        lane.is_other_signal or any(fault.code == Code.NO_DATA for fault in lane.faults)
        for lane in result.lanes
    )


@reads_capture(file=Annotated[str, Argument(metavar="A", help="The capture that works.")])
def diff(
    flags: CaptureFlags,
    other: Annotated[str, Argument(metavar="B", help="The capture to compare with it.")],
    format: Annotated[Literal["text", "json"], format_flag("text or json.")] = "text",
    channel_b: Annotated[
        str | None,
        Option(metavar="NAME", help="B's channel, if it has another name than A's."),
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
    raise click.exceptions.Exit(int(result.verdict == "fail"))


@reads_capture(without=("channel",))
def chain(
    flags: CaptureFlags,
    din: Annotated[str, Option(metavar="NAME", help="The channel before the LEDs.")],
    dout: Annotated[str, Option(metavar="NAME", help="The channel after them.")],
    format: Annotated[Literal["text", "json"], format_flag("text or json.")] = "text",
) -> None:
    """Compare two points of a strip, to find a dead or failing LED between them."""
    from ..compare.chain import compare_chain
    from ..lines.lanes import select_line

    options = flags.options()
    if flags.channel:
        raise InputError("chain reads two channels: name them with --din and --dout, not --channel")
    with flags.capture(rereads=True) as capture:
        before, after = select_line(capture, options, din), select_line(capture, options, dout)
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
    raise click.exceptions.Exit(int(result.verdict == "fail"))
