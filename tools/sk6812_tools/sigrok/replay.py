"""Prints the plugin's annotations as `sigrok-cli --protocol-decoder-samplenum` does."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TextIO

from sk6812.units import suggestion

from ..errors import InputError
from .host import OUTPUT_ANN, Host, load_plugin

if TYPE_CHECKING:
    from ..lines.line import Line


def annotation_classes(names: str | None) -> set[int]:
    """The annotation classes for a comma-separated list of class and row ids. None means all."""
    plugin = load_plugin()
    known = {name: (number,) for number, (name, _) in enumerate(plugin.annotations)}
    known |= {name: classes for name, _, classes in plugin.annotation_rows}
    wanted = [name.strip().lower() for name in names.split(",")] if names else list(known)
    for name in wanted:
        if name not in known:
            rows = ", ".join(row for row, *_ in plugin.annotation_rows)
            advice = suggestion(name, known) or f"use a class, or one of the rows {rows}"
            raise InputError(f"annotation {name!r} is unknown: {advice}")
    return {number for name in wanted for number in known[name]}


def replay(line: "Line", options: Mapping[str, object], classes: set[int], out: TextIO) -> None:
    def show(start: int, end: int, output: int, data: Any) -> None:
        if output == OUTPUT_ANN and data[0] in classes:
            out.write(f"{start}-{end} sk6812-1: {data[1][0]}\n")
            if line.source.is_live:
                out.flush()

    first_level, steps = line.read()
    # sigrok counts whole samples, but an analog channel has several ticks per sample.
    ticks = line.timebase.resolution
    if ticks > 1:
        steps = (([-(-e // ticks) for e in edges], -(-until // ticks)) for edges, until in steps)
    Host(first_level, steps, show).run(line.timebase.ticks_per_s / ticks, options)
