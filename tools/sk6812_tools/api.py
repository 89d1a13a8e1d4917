"""The library interface, for tests and scripts.

What needs numpy is imported late, since `sk6812 --help` must start without it.
"""

import math
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypedDict

from sk6812 import Chip, Frame, OptionError, Options, Timebase
from sk6812.options import driver_settings
from sk6812.session import UNTIL_THE_END, SettledFrame

from .checks.result import CheckResult, LanesResult
from .errors import InputError
from .inputs.chip_file import load_chip
from .support.units import parse_rate

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .checks.lanes import Judging
    from .inputs.reference import Expect
    from .readers import Capture, Hints

StrPath = str | os.PathLike[str]

_PS_PER_NS = 1000
_MAX_TIME_SCALE = 1e9


class DecoderOptions(TypedDict, total=False):
    chip: str | Chip
    order: str
    polarity: str
    leds: int
    reset_us: float
    threshold_ns: float
    glitch_ns: float


def read_frames(
    path: StrPath,
    *,
    channel: str | int | None = None,
    samplerate: str | float | None = None,
    threshold_volts: float | None = None,
    time_scale: float | None = None,
    driver: str | None = None,
    chip_file: StrPath | None = None,
    **options: "Unpack[DecoderOptions]",
) -> list[Frame]:
    """The frames of a capture, each with its `pixels` and `findings`."""
    from .lines.lanes import select_line
    from .lines.line import BatchSession

    settings, advice = decoder_options(options, chip_file), driver_settings(driver)
    with _open(path, file_hints(samplerate, threshold_volts, time_scale)) as capture:
        line = select_line(capture, settings, None if channel is None else str(channel))
        events = line.events(BatchSession(line.timebase, settings, UNTIL_THE_END, advice))
        frames = [event.frame for event in events if isinstance(event, SettledFrame)]
        line.raise_damage()
    return frames


def check(
    path: StrPath,
    *,
    expect: "Expect | None" = None,
    strict: bool = False,
    supply_volts: float | None = None,
    channel: str | int | None = None,
    samplerate: str | float | None = None,
    threshold_volts: float | None = None,
    time_scale: float | None = None,
    driver: str | None = None,
    chip_file: StrPath | None = None,
    **options: "Unpack[DecoderOptions]",
) -> CheckResult:
    """Judges one line of a capture. `expect` is a file, or a list of colours for each frame."""
    from .lines.lanes import Lanes

    names = [] if channel is None else [str(channel)]
    settings = decoder_options(options, chip_file)
    hints = file_hints(samplerate, threshold_volts, time_scale)
    judging = prepare_judging(settings, expect, strict, driver, names, hints, supply_volts)
    with _open(path, hints) as capture:
        lanes = Lanes(capture, settings, names, only_one=True)
        result = judging.run(lanes)
        lanes.raise_damage()
        return _unless_unfinished(result).lanes[0]


def check_lanes(
    path: StrPath,
    *,
    expect: "Expect | None" = None,
    strict: bool = False,
    supply_volts: float | None = None,
    channels: str | Sequence[str | int] = (),
    samplerate: str | float | None = None,
    threshold_volts: float | None = None,
    time_scale: float | None = None,
    driver: str | None = None,
    chip_file: StrPath | None = None,
    **options: "Unpack[DecoderOptions]",
) -> LanesResult:
    """Judges the named lines and buses, or every line with LED data."""
    from .lines.lanes import Lanes

    names = [channels] if isinstance(channels, str) else list(map(str, channels))
    settings = decoder_options(options, chip_file)
    hints = file_hints(samplerate, threshold_volts, time_scale)
    judging = prepare_judging(settings, expect, strict, driver, names, hints, supply_volts)
    with _open(path, hints) as capture:
        lanes = Lanes(capture, settings, names)
        result = judging.run(lanes)
        lanes.raise_damage()
        return _unless_unfinished(result)


def check_edges(
    edges: Iterable[float],
    *,
    first_level: int = 0,
    end: float | None = None,
    samplerate: str | float | None = None,
    expect: "Expect | None" = None,
    strict: bool = False,
    driver: str | None = None,
    chip_file: StrPath | None = None,
    **options: "Unpack[DecoderOptions]",
) -> CheckResult:
    """Judges the times at which a line changes: exact ns, or sample numbers with `samplerate`.

    The line is at `first_level` at time 0. Without `end`, it keeps its last level for a reset.
    """
    import numpy as np

    from .lines.lanes import Lanes
    from .readers.base import Channel, in_batches, without_zero_widths
    from .readers.in_memory import InMemory

    settings = decoder_options(options, chip_file)
    timebase = Timebase(parse_rate(samplerate)) if samplerate else Timebase(1e12, exact=True)
    scale = 1 if samplerate else _PS_PER_NS
    times = np.array([0, *edges] if first_level else [*edges], float) * scale
    last = times.max(initial=0)
    stop = last + timebase.ticks(2000 * settings.reset_us) if end is None else end * scale
    if not (np.diff(times, prepend=0, append=stop) >= 0).all() or not stop < 2**62:
        raise InputError("the edges must be times that rise from 0 to `end`: sort them")
    channel = Channel("edges", timebase, 0)
    ticks = without_zero_widths(np.rint(times).astype(np.int64))
    capture = InMemory("edges", [channel], lambda _: in_batches(channel, ticks, round(stop)))
    judging = prepare_judging(settings, expect, strict, driver, [])
    return judging.run(Lanes(capture, settings)).lanes[0]


def decoder_options(options: DecoderOptions, chip_file: StrPath | None) -> Options:
    if chip_file is None:
        return Options(**options)
    if options.get("chip", "auto") != "auto":
        raise OptionError("a chip and a chip file both name a chip: give one of them")
    settings: DecoderOptions = {**options, "chip": load_chip(chip_file)}
    return Options(**settings)


def file_hints(
    samplerate: str | float | None, threshold_volts: float | None, time_scale: float | None
) -> "Hints":
    from .readers import Hints

    if not math.isfinite(threshold_volts or 0):
        raise InputError("--threshold-volts needs a number of volts, such as 1.65")
    if time_scale is not None and not 1 / _MAX_TIME_SCALE <= time_scale <= _MAX_TIME_SCALE:
        raise InputError(
            f"--time-scale cannot be {time_scale:g}: give the factor by which the bench is too "
            "fast, such as 10"
        )
    return Hints(
        None if samplerate is None else parse_rate(samplerate), threshold_volts, time_scale
    )


def prepare_judging(
    options: Options,
    expect: "Expect | None",
    strict: bool,
    driver: str | None,
    names: list[str],
    hints: "Hints | None" = None,
    supply_volts: float | None = None,
) -> "Judging":
    from .checks.lanes import Judging
    from .inputs.reference import expectations

    expected = expectations(expect, options, names, hints)
    return Judging(options, expected, strict, driver_settings(driver), supply_volts)


def _unless_unfinished(result: LanesResult) -> LanesResult:
    """A simulator writes its dump late, so from inside it a live line looks dead."""
    is_in_simulator = getattr(sys.modules.get("cocotb"), "is_simulation", False)
    if is_in_simulator and any(lane.simulated and not lane.leds for lane in result.lanes):
        raise InputError(
            f"{result.lanes[0].file} has no LED data while the simulation runs, so it may be "
            "unfinished: use sk6812_tools.cocotb.StripMonitor"
        )
    return result


@contextmanager
def _open(path: StrPath, hints: "Hints") -> Iterator["Capture"]:
    from .lines.line import opened

    with opened(path, hints) as capture:
        yield capture
        for message in capture.source.warnings:
            warnings.warn(message, stacklevel=4)
