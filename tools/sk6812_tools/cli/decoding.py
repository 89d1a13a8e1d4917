"""The commands `decode`, `replay` and `channels`."""

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from sk6812 import Finding, Frame, Options, layout_of
from sk6812.session import LIVE, RECORDED, SettledFrame

from ..checks.shown import StripModel
from ..lines.parts import Part
from ..support.units import printable
from .flags import AsShown, CaptureFlags, FrameRange, PixelRange, format_flag, reads_capture
from .parser import Option
from .terminal import complain, output_console

if TYPE_CHECKING:
    from ..lines.line import Line


@reads_capture()
def decode(
    flags: CaptureFlags,
    format: Annotated[
        Literal["text", "json", "jsonl", "csv"],
        format_flag(
            "text or jsonl, one line per frame; json, a list of them; csv, one row per LED."
        ),
    ] = "text",
    as_shown: AsShown = False,
    frame_range: FrameRange = None,
    pixel_range: PixelRange = None,
) -> None:
    """Print the frames and their colours, as they are found."""
    from ..outputs.text import frames

    options, part = flags.options(), Part.parse(frame_range, pixel_range)
    with flags.line() as line:
        found, console = part.of(frames_to_show(line, options, as_shown)), output_console()
        if format == "csv":
            frames.write_csv(found, console, layout_of(options.order) if options.order else None)
        elif format == "json":
            frames.write_json(found, console)
        else:
            (frames.write_text if format == "text" else frames.write_jsonl)(found, console)
    line.raise_damage()


@reads_capture()
def replay(
    flags: CaptureFlags,
    annotations: Annotated[
        str | None,
        Option(metavar="IDS", help="Only these classes or rows, such as pixel,frame."),
    ] = None,
) -> None:
    """Run the sigrok plugin without sigrok, and print what sigrok-cli would."""
    from ..sigrok import replay

    options, classes = flags.plugin_options(), replay.annotation_classes(annotations)
    with flags.line() as line:
        replay.replay(line, options, classes, sys.stdout)
    line.raise_damage()


@reads_capture()
def channels(
    flags: CaptureFlags,
    format: Annotated[Literal["text", "json"], format_flag("text or json.")] = "text",
) -> None:
    """List a capture's signals, and mark those that look like LED data."""
    from rich.table import Table

    from ..lines.choice import strips
    from ..lines.names import find_named
    from ..lines.survey import survey

    options = flags.options()
    with flags.capture() as capture:
        wanted = [find_named(capture, name) for name in flags.channel or ()] or capture.channels
        profiles, damage = survey(capture, wanted, options)
    edges = {profile.channel.key: profile.edges for profile in profiles}
    led_data = {profile.channel.key for profile in strips(profiles)}
    rows = [
        {"name": c.name, "edges": edges[c.key], "index": index, "led_data": c.key in led_data}
        for index, c in enumerate(capture.channels)
        if c.key in edges
    ]
    if format == "json":
        print(json.dumps(rows, indent=2))
    else:
        table = Table("index", "name", "edges", "", box=None, pad_edge=False)
        table.columns[0].justify = table.columns[2].justify = "right"
        table.columns[1].overflow = "fold"
        for row in rows:
            mark = "looks like LED data" if row["led_data"] else ""
            cells = str(row["index"]), printable(str(row["name"])), str(row["edges"]), mark
            table.add_row(*cells, style="green" if mark else None)
        output_console().print(table)
    if damage:
        raise damage


def frames_to_show(line: "Line", options: Options, as_shown: bool) -> Iterator[Frame]:
    """A finding goes to standard error if it has no frame, or if its frame is printed already."""
    from ..lines.line import BatchSession

    wait = None if as_shown else LIVE if line.source.is_live else RECORDED
    model, printed = StripModel(line.timebase, options), 0
    for event in line.events(BatchSession(line.timebase, options, wait)):
        if isinstance(event, SettledFrame):
            printed += 1
            yield event.frame
        elif isinstance(event, Finding) and not line.damage:
            if event.frame is None:
                complain(f"{event.code}: {event.message}")
            elif as_shown or event.frame < printed:
                complain(f"{event.code} in frame {event.frame}: {event.message}")
        elif as_shown:
            yield from model.add(event)
