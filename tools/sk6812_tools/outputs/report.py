"""The HTML report: one file that needs no network."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from sk6812 import NOTE, RULES, SIGNAL, Options, __version__

from ..analysis.result import CheckResult
from ..analysis.timing import TimingMeter
from ..lines.line import Line
from ..support.units import printable
from . import charts, phrases
from .film import MAX_LED_COLOURS, MAX_SHOTS, Film, Shot


def report_html(
    result: CheckResult, film: Film, meter: TimingMeter, line: Line, options: Options
) -> str:
    """`line` is the checked channel, not read yet."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sk6812_tools.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["printable"] = printable
    shots = film.shots
    shown = [
        f.first for f in result.faults if f.severity != NOTE and RULES[f.code].source == SIGNAL
    ]
    return environment.get_template("report.html").render(
        result=result,
        name=Path(result.file).name,
        phrases=phrases,
        version=__version__,
        film=film,
        shots=shots,
        limits={"frames": MAX_SHOTS, "colours": MAX_LED_COLOURS},
        excerpts=charts.excerpts(line, shown, options),
        histogram=charts.histogram(meter, result.chip),
        current=charts.current_path(shots, result.peak_current_ma) if film.leds else None,
        data=_player_data(shots, film.leds),
    )


def _player_data(shots: list[Shot], leds: int) -> dict[str, Any]:
    """A list for each fact about the frames. `marks` index `kinds`, to keep the page small."""
    kinds = {(s.order, s.severity, s.codes): None for s in shots}
    places = {kind: place for place, kind in enumerate(kinds)}
    strips = b"".join(shot.strip.ljust(4 * leds, b"\0") for shot in shots)
    return {
        "leds": leds,
        "numbers": [shot.number for shot in shots],
        "times": [round(shot.time, 7) for shot in shots],
        "lengths": [shot.leds for shot in shots],
        "currents": [round(shot.current_ma) for shot in shots],
        "kinds": [{"order": o, "severity": s, "codes": c} for o, s, c in kinds],
        "marks": [places[s.order, s.severity, s.codes] for s in shots],
        "colours": base64.b64encode(strips).decode(),
    }
