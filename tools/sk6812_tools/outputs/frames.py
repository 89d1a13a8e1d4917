"""Writes frames as they are found: for people, as JSON lines, or as CSV."""

import csv
import json
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import groupby

from rich.console import Console
from rich.text import Text

from sk6812 import Frame, plural

from .as_json import frame_json, seconds
from .phrases import SEVERITY_STYLES

_FOLD_FROM_LEDS = 4
_SWATCH = "\N{FULL BLOCK}"


def write_jsonl(frames: Iterable[Frame], console: Console) -> None:
    for frame in frames:
        print(json.dumps(frame_json(frame)), file=console.file, flush=True)


def write_csv(frames: Iterable[Frame], console: Console) -> None:
    """A row an LED. A frame without LEDs still gets a row, for its findings."""
    table = csv.writer(console.file, lineterminator="\n")
    table.writerow(["frame", "time", "led", "colour", "red", "green", "blue", "white", "findings"])
    for frame in frames:
        time, last = f"{seconds(frame.start):.9f}", max(0, frame.leds - 1)
        for led, colour in enumerate(frame.pixels or [""]):
            values = [*bytes.fromhex(colour[1:]), "", "", "", ""][:4]
            codes = " ".join(f.code for f in frame.findings if min(f.led or 0, last) == led)
            table.writerow([frame.number, time, led if colour else "", colour, *values, codes])
        console.file.flush()


def write_text(frames: Iterable[Frame], console: Console) -> None:
    """A line a frame. Frames that repeat the one before are folded into one more line."""
    for _, alike in groupby(frames, lambda f: (f.data, f.order, [x.code for x in f.findings])):
        _write_run(alike, console)


def _write_run(alike: Iterator[Frame], console: Console) -> None:
    first = next(alike)
    _print(console, _frame_line(first, console))
    for finding in first.findings:
        severity = (finding.severity, SEVERITY_STYLES[finding.severity])
        _print(console, Text.assemble("  ", severity, f" {finding.code}: {finding.message}"))
    for last in deque(alike, maxlen=1):
        count = plural(last.number - first.number, "time")
        repeats = f"  repeated {count}, up to frame {last.number} at {last.start:.6f} s"
        _print(console, Text(repeats, "dim"))


def _print(console: Console, line: Text) -> None:
    if console.is_terminal:
        console.print(line, soft_wrap=True)
    else:
        print(line.plain, file=console.file, flush=True)


def _frame_line(frame: Frame, console: Console) -> Text:
    leds = plural(frame.leds, "LED")
    line = Text(f"frame {frame.number:<4} {frame.start:10.6f} s  {leds:>8} {frame.order}  ")
    if not console.is_terminal or console.no_color or console.color_system is None:
        return line.append(_folded(frame.pixels))
    room, rgb = console.width - len(line), frame.layout.screen_rgb(frame.data)
    with_numbers = frame.leds * (4 + frame.layout.digits) <= room
    for led, colour in enumerate(frame.pixels):
        line.append(
            _SWATCH * (1 if with_numbers or 2 * frame.leds > room else 2),
            f"#{rgb[3 * led : 3 * led + 3].hex()}",
        )
        line.append(f" {colour} " * with_numbers)
    return line


def _folded(colours: list[str]) -> str:
    runs = ((colour, len(list(run))) for colour, run in groupby(colours))
    return " ".join(
        f"{colour} x{count}" if count >= _FOLD_FROM_LEDS else " ".join([colour] * count)
        for colour, count in runs
    )
