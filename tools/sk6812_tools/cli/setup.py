"""The commands `explain`, `chips` and `install`."""

import json
from pathlib import Path
from typing import Annotated, Literal

from rich.table import Table

from sk6812 import AUTO, CHIPS, TIMES, find_chip

from ..checks.result import TIME_NAMES
from ..errors import InputError
from ..inputs.chip_file import chip_as_json
from ..outputs.text import manual
from ..outputs.text.paragraphs import print_paragraph
from ..sigrok import install as plugin
from .flags import format_flag
from .parser import Argument, Option
from .terminal import output_console


def explain(
    name: Annotated[
        str, Argument(metavar="NAME", help="A finding, a cause, or a term such as DMA.")
    ],
) -> None:
    """Show what the manual says about a finding, a cause or a term."""
    console = output_console()
    for number, entry in enumerate(manual.entries_for(name)):
        if number:
            console.print()
        for label, text in entry.items():
            print_paragraph(console, label, "green", text, max(map(len, entry)) + 2)


def chips(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Only this chip.")] = None,
    format: Annotated[
        Literal["text", "json"], format_flag("text, or json, whose entries are chip files.")
    ] = "text",
) -> None:
    """Show the chips' datasheet limits."""
    shown = list(CHIPS.values()) if name is None else [find_chip(name)]
    if shown[0].parts and shown[0] is not AUTO:
        # As JSON, a name gives one chip file.
        shown = list(shown[0].parts[: 1 if format == "json" else None])
    if format == "json":
        entries = (f"  {json.dumps(chip_as_json(chip))}" for chip in shown)
        print("[", ",\n".join(entries), "]", sep="\n")
        return
    titles = ["id", *(TIME_NAMES[time] for time in TIMES), "reset", "order"]
    table = Table(*titles, box=None, pad_edge=False, padding=(0, 1, 0, 0))
    for chip in shown:
        windows = (chip.window_ns(time) for time in TIMES)
        cells = [f"{low}-{high}" if high else f">={low}" if low else "-" for low, high in windows]
        name = f"{chip.id}*" if chip.rests_high else chip.id
        table.add_row(name, *cells, f"{chip.reset_us} us", chip.order or "auto")
    console = output_console()
    console.print(table)
    console.print(
        "Times in ns. Chip 'auto' takes the widest limits of the SK6812 family.", style="dim"
    )
    if any(chip.rests_high for chip in shown):
        console.print("* idles high, so its highs and lows are swapped.", style="dim")


def install(
    dir: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="Another decoders folder, such as DSView's."),
    ] = None,
    undo: Annotated[bool, Option("--undo", "--uninstall", help="Remove the plugin again.")] = False,
    zip: Annotated[
        Path | None,
        Option(metavar="FILE", help="Pack the plugin for another machine instead."),
    ] = None,
) -> None:
    """Put the plugin where PulseView and sigrok-cli find it."""
    folders = [dir] if dir else plugin.decoders_folders()
    if zip and (dir or undo):
        raise InputError("--zip only writes a file: leave out --dir and --undo")
    if zip:
        plugin.write_zip(zip)
        print(f"Wrote {zip}. Unpack it into sigrok's decoders folder.")
    elif undo:
        for folder in folders:
            removed = plugin.uninstall(folder)
            print(f"Removed {removed}" if removed else f"Nothing to remove in {folder}")
    else:
        for folder in folders:
            print(f"Installed the plugin in {plugin.install(folder)}")
        print(
            "Restart PulseView, and add the decoder 'SK6812'. 'sk6812 install --undo' removes it."
        )
