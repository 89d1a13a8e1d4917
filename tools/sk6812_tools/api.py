"""The library interface, for pytest and cocotb users.

What needs numpy is imported late, since `sk6812 --help` must start without it.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypedDict

from sk6812 import Chip, Frame, Options

from .analysis.result import CheckResult
from .diagnosis.causes import diagnose
from .diagnosis.drivers import find_driver
from .diagnosis.evidence import Case, Record
from .inputs.expectation import load_expectation, parse_colours
from .support.units import parse_rate

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .lines.line import Line

StrPath = str | os.PathLike[str]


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
    driver: str | None = None,
    **options: "Unpack[DecoderOptions]",
) -> list[Frame]:
    """The frames of a capture, each with its `pixels` and `findings`."""
    settings, library = Options(**options), find_driver(driver)
    with _open_line(path, channel, samplerate, threshold_volts) as line:
        record = Record(settings, line.timebase.resolution_ns)
        scenes = [record.add(frame) for frame in line.frames(settings)]
    for scene in scenes:
        for finding in scene.frame.findings:
            diagnose(Case(finding, scene, record), library)
    return [scene.frame for scene in scenes]


def check(
    path: StrPath,
    *,
    expect: StrPath | Sequence[Sequence[str]] | None = None,
    strict: bool = False,
    channel: str | int | None = None,
    samplerate: str | float | None = None,
    threshold_volts: float | None = None,
    driver: str | None = None,
    **options: "Unpack[DecoderOptions]",
) -> CheckResult:
    """Judges a capture. `expect` is an expectation file, or a list of colours for each frame."""
    from .analysis.check import Checker

    settings, library = Options(**options), find_driver(driver)
    if expect is None:
        expected = None
    elif isinstance(expect, str | os.PathLike):
        expected = load_expectation(expect)
    else:
        expected = [parse_colours(frame, f"expected frame {n}") for n, frame in enumerate(expect)]
    with _open_line(path, channel, samplerate, threshold_volts) as line:
        return Checker(line, settings, expected, strict, library).run()


@contextmanager
def _open_line(
    path: StrPath,
    channel: str | int | None,
    samplerate: str | float | None,
    threshold_volts: float | None,
) -> Iterator["Line"]:
    from .lines.line import opened, select_line
    from .readers import Hints

    hints = Hints(None if samplerate is None else parse_rate(samplerate), threshold_volts)
    with opened(path, hints) as capture:
        line = select_line(capture, None if channel is None else str(channel))
        yield line
        line.raise_damage()
        for message in capture.source.warnings:
            warnings.warn(message, stacklevel=4)
