"""The HTML report: one file that needs no network."""

import base64
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from pathlib import Path
from typing import Any

import jinja2

from sk6812 import RULES, SIGNAL, Frame, __version__

from ..analysis.check import Checker
from ..analysis.result import CheckResult
from ..analysis.shown import StripModel, as_meant
from ..analysis.timing import TIME_NAMES
from ..lines.line import Line
from ..support.units import printable
from . import charts, phrases
from .film import MAX_LED_COLOURS, MAX_SHOTS, Film, Shot, Strip
from .headline import headline, namesake_warnings


def report_html(result: CheckResult, checker: Checker, reread: Callable[[], Line]) -> str:
    """`reread` gives the checked line from its start."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sk6812_tools.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["printable"] = printable
    film = _shoot(reread(), checker, result)
    shots = film.shots
    roots = [story.faults[0].worst for story in result.stories]
    drawn = [f for f in roots if RULES[f.code].source == SIGNAL and _has_waveform(f.code)]
    return environment.get_template("report.html").render(
        result=result,
        headline=headline(result),
        namesakes=[words for _, words in namesake_warnings(result)],
        name=Path(result.file).name,
        phrases=phrases,
        time_names=TIME_NAMES,
        version=__version__,
        film=film,
        shots=shots,
        limits={"frames": MAX_SHOTS, "colours": MAX_LED_COLOURS},
        excerpts=dict(zip(drawn, charts.excerpts(reread(), drawn, checker.options), strict=True)),
        histogram=charts.histogram(checker.meter, result.chip),
        current=charts.current_path(shots, result.peak_current_ma) if film.leds else None,
        data=_player_data(film, shots),
    )


def _has_waveform(code: str) -> bool:
    return RULES[code].severity != "note" or RULES[code].part is not None


def _shoot(line: Line, checker: Checker, result: CheckResult) -> Film:
    """A second pass, since some findings are known only when the whole capture has been seen."""
    film, model, known = Film(), StripModel(line.timebase, checker.options), defaultdict(list)
    for finding in result.findings:
        known[finding.frame].append(finding)
    expected = iter(checker.expected or ())
    for event in line.decode(checker.options):
        shown = model.add(event)
        if isinstance(event, Frame):
            meant = _as_expected(event, next(expected, None) if event.leds else None)
            own = {finding.code for finding in event.findings}
            meant.findings = event.findings + [f for f in known[event.number] if f.code not in own]
            film.add(meant, shown)
    return film


def _as_expected(frame: Frame, colours: list[str] | None) -> Frame:
    if not colours or {len(colour) for colour in colours} != {1 + frame.layout.digits}:
        return as_meant(frame)
    meant = copy(frame)
    words = frame.layout.to_wire(bytes.fromhex("".join(colours).replace("#", "")))
    meant.data = frame.data[: frame.header_bits // 8] + words
    return meant


def _player_data(film: Film, shots: list[Shot]) -> dict[str, Any]:
    """A list for each fact about the frames. `marks` index `kinds`, to keep the page small."""
    kinds = {(s.layout, s.mark, s.codes): None for s in shots}
    places = {kind: place for place, kind in enumerate(kinds)}

    def packed(strips: list[Strip]) -> str:
        size = film.layout.bytes * film.leds
        return base64.b64encode(b"".join(s.colours.ljust(size, b"\0") for s in strips)).decode()

    return {
        "leds": film.leds,
        "firstLed": film.first_led,
        "channels": film.layout.channels,
        "valueBytes": film.layout.value_bytes,
        "numbers": [shot.number for shot in shots],
        "times": [round(shot.time, 7) for shot in shots],
        "lengths": [shot.leds for shot in shots],
        "currents": [round(shot.current_ma) for shot in shots],
        "kinds": [
            {"order": layout.name, "digits": layout.digits, "severity": mark, "codes": codes}
            for layout, mark, codes in kinds
        ],
        "marks": [places[s.layout, s.mark, s.codes] for s in shots],
        "meant": packed([shot.strip for shot in shots]),
        "shown": packed([shot.shown for shot in shots]) if film.differs else None,
    }
