"""The command `watch`."""

import os
import signal
import time
from contextlib import ExitStack, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import click
from rich.console import Console, Group

from sk6812 import format_rate, plural
from sk6812.session import SettledFrame

from ..checks.result import FilesResult
from ..errors import InputError
from ..support.files import output_kind, refuse_capture_name, refuse_overwriting, replacing
from ..support.units import printable
from .flags import (
    CaptureFlags,
    ChipFile,
    DriverName,
    Expect,
    OptionalOutput,
    Strict,
    SupplyVolts,
    input_flag,
    reads_capture,
)
from .judging import Format, Verbose, fault_lines, print_results
from .parser import Option

if TYPE_CHECKING:
    from ..checks.lanes import Judging
    from ..checks.new_faults import NewFault
    from ..checks.result import LanesResult
    from ..live.lanes import WatchedLanes
    from ..live.recording import Recording
    from ..readers import Channel

# Per second.
_REDRAWS = 5
_LONGEST_S = 1e7

_Device = Annotated[
    str | None,
    Option(
        "--device",
        "-d",
        metavar="NAME",
        help="The analyzer, as sigrok-cli's -d takes it. Default: the one that is connected.",
    ),
]
_Channels = Annotated[
    list[str] | None,
    input_flag(
        "A name or index; may be repeated. Default: any of the first 8 with LED data.", "NAME"
    ),
]
_Rate = Annotated[str | None, input_flag("Default: the best up to about 24M.", "RATE")]


@reads_capture(
    without=("threshold_volts", "time_scale"), file=_Device, channel=_Channels, samplerate=_Rate
)
def watch(
    flags: CaptureFlags,
    seconds: Annotated[
        float | None, Option(metavar="N", help="Stop after this long. Default: at Ctrl-C.")
    ] = None,
    save: Annotated[
        Path | None, Option(metavar="FILE.sr", help="Keep the first bad frames of each fault.")
    ] = None,
    format: Format = None,
    verbose: Verbose = False,
    output: OptionalOutput = None,
    strict: Strict = False,
    expect: Expect = None,
    chip_file: ChipFile = None,
    driver: DriverName = None,
    supply_volts: SupplyVolts = None,
) -> None:
    """Record from a connected analyzer, and report each fault as it happens."""
    from ..live.analyzer import find_analyzer
    from ..live.lanes import WatchedLanes
    from ..live.recording import as_capture, recording

    if seconds is not None and not 0 < seconds < _LONGEST_S:
        raise InputError(f"--seconds cannot be {seconds:g}: give a time such as 60")
    _refuse_unwritable(save, output, expect, chip_file)
    judging = flags.judging(chip_file, expect, strict, driver, supply_volts)
    started = time.monotonic()
    analyzer = find_analyzer(flags.file, flags.hints().samplerate, flags.channel or ())
    console = Console(stderr=True, highlight=False, markup=False, emoji=False, soft_wrap=True)
    channels, rate = plural(len(analyzer.bits), "channel"), format_rate(analyzer.rate)
    console.print(printable(f"Watching {channels} of {analyzer.device} at {rate}."))
    with ExitStack() as cleanup:
        running = cleanup.enter_context(recording(analyzer, seconds))
        # The handlers stay, so that a second Ctrl-C cannot cost the verdict or the saved file.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: running.stop())
        capture = as_capture(analyzer, running, cleanup)
        lanes = WatchedLanes(capture, judging.options, list(analyzer.bits) if flags.channel else ())
        try:
            result = _judge(judging, lanes, running, console)
        except InputError as error:
            # Too few samples can be why no line looks like LED data.
            raise InputError(running.problem or str(error)) from None
    if running.problem and not any(lane.leds for lane in result.lanes):
        raise InputError(running.problem)
    saved = _save(lanes, save) if save else ""
    summary = FilesResult({analyzer.device: result}, [])
    if console.is_terminal:
        console.print()
    print_results(summary, result, format, verbose, output, expect is not None, started)
    if saved or (not result and any(lane.leds for lane in result.lanes)):
        console.print(printable(saved or "Add --save FILE.sr to keep the bad frames."))
    if running.problem:
        raise InputError(running.problem)
    raise click.exceptions.Exit(int(not result))


def _judge(
    judging: "Judging", lanes: "WatchedLanes", running: "Recording", console: Console
) -> "LanesResult":
    from rich.live import Live

    from ..outputs.text.monitor import monitor

    def on_news(channel: "Channel", faults: "list[NewFault]", frames: list[SettledFrame]) -> None:
        lanes.add_news(channel, faults, frames)
        for line in fault_lines(channel, faults):
            console.print(printable(line), style="yellow", soft_wrap=not console.is_terminal)

    def lines() -> Group:
        checkers = list(judging.checkers.items())
        strips = ((c.name, checker.diagnosis, lanes.latest.get(c)) for c, checker in checkers)
        return monitor(strips, running.seconds, console.width)

    judging.on_news = on_news
    live = Live(get_renderable=lines, console=console, refresh_per_second=_REDRAWS, transient=True)
    with live if console.is_terminal else nullcontext():
        return judging.run(lanes)


def _refuse_unwritable(save: Path | None, output: Path | None, *inputs: Path | None) -> None:
    """Before the recording, which may take hours."""
    if save:
        output_kind(save, ".sr")
    if output:
        refuse_capture_name(output)
    for path in filter(None, (save, output)):
        refuse_overwriting(path, *inputs)
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: choose another place")
    if save and output and save.resolve() == output.resolve():
        raise InputError(f"--save and -o both name {save}: choose another name for one of them")


def _save(lanes: "WatchedLanes", path: Path) -> str:
    from ..outputs.captures.sr_file import MAX_CHANNELS, write_sr

    excerpts = lanes.excerpts()[:MAX_CHANNELS]
    if not excerpts:
        return f"No frame was seen, so {path} was not written."
    with replacing(path) as file:
        write_sr([waveform for waveform, _ in excerpts], file)
    frames = plural(sum(count for _, count in excerpts), "frame")
    return f"Saved {frames} in {path}: 'sk6812 view {path}' shows them in PulseView."
