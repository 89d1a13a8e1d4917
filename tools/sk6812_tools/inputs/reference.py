"""The colours behind `--expect`: a text file, another capture, or Python's values."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sk6812 import Frame, Options

from ..errors import InputError
from ..lines.lanes import Lanes
from ..lines.line import BatchSession, opened
from ..readers import Channel, Hints
from ..support.text import head_as_text
from .expectation import ANY_LINE, Expectation, Expectations, load_expectations, parse_colours

Frames = Iterable[Frame | Iterable[Any]]
Expect = str | os.PathLike[str] | Frames | Mapping[str | int, Frames]


def expectations(
    expect: Expect | None, options: Options, names: Iterable[str] = (), hints: Hints | None = None
) -> Expectations | None:
    """`names` are the lines that the user has named, and `hints` those for the checked file."""
    if expect is None:
        return None
    if isinstance(expect, Mapping):
        return {str(lane): _parsed(frames) for lane, frames in expect.items()}
    if not isinstance(expect, str | os.PathLike):
        return {ANY_LINE: _parsed(expect)}
    try:
        return load_expectations(expect)
    except InputError as as_text:
        try:
            return _recorded_with_hints(expect, options, list(names), hints or Hints())
        except InputError:
            if not _is_capture(expect):
                raise as_text from None
            raise


def _is_capture(path: str | os.PathLike[str]) -> bool:
    """Or is meant as one, since it is no text or starts as a VCD does."""
    try:
        with open(path, "rb") as file:
            text = head_as_text(file.read(512))
    except OSError:
        return False
    return text is None or text.lstrip().startswith("$")


def _recorded_with_hints(
    path: str | os.PathLike[str], options: Options, names: list[str], hints: Hints
) -> Expectations:
    """The sample rate is that of the checked file, so it must not overrule this one's own."""
    try:
        return _recorded(path, options, names, replace(hints, samplerate=None))
    except InputError:
        if not hints.samplerate:
            raise
        return _recorded(path, options, names, hints)


def _recorded(
    path: str | os.PathLike[str], options: Options, names: list[str], hints: Hints
) -> Expectations:
    """A capture's own frames, but for a last one that it cuts short."""
    with opened(path, hints) as capture:
        try:
            lanes = Lanes(capture, options, names)
        except InputError:
            lanes = Lanes(capture, options)
        found = _frames_by_lane(lanes, options)
    for name, frames in found.items():
        if frames[1:] and not frames[-1].whole and frames[-1].leds < frames[-2].leds:
            frames.pop()
        if not frames or not all(frame.is_readable for frame in frames):
            raise InputError(f"{path} gives no sure colours on {name}: 'sk6812 check' says why")
    return {name if len(found) > 1 else ANY_LINE: _parsed(frames) for name, frames in found.items()}


def _frames_by_lane(lanes: Lanes, options: Options) -> dict[str, list[Frame]]:
    sessions: dict[Channel, BatchSession] = {}
    frames: defaultdict[Channel, list[Frame]] = defaultdict(list)
    for batch in lanes.batches():
        channel = batch.channel
        if channel not in sessions:
            sessions[channel] = BatchSession(channel.timebase, options)
        frames[channel] += _with_leds(sessions[channel].add(batch))
    lanes.raise_damage()
    for channel, session in sessions.items():
        frames[channel] += _with_leds(session.finish())
    return {channel.name: frames[channel] for channel in lanes.lines}


def _with_leds(events: Iterable[object]) -> list[Frame]:
    return [event for event in events if isinstance(event, Frame) and event.leds]


def _parsed(frames: Frames) -> Expectation:
    return [
        frame.pixels
        if isinstance(frame, Frame)
        else parse_colours(frame, f"expected frame {number}")
        for number, frame in enumerate(frames)
    ]
