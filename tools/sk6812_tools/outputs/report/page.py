"""The HTML report: one file that needs no network."""

import base64
from collections import defaultdict
from copy import copy
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from sk6812 import NOTE, RULES, SIGNAL, Frame, __version__
from sk6812.datasheet.rules import OVER, UNDER
from sk6812.frames import LineRecord

from ...checks.checker import Checker
from ...checks.frame_findings import is_aligned
from ...checks.lanes import Judging
from ...checks.result import TIME_NAMES, CheckResult, LanesResult
from ...checks.shown import StripModel, as_meant
from ...lines.lanes import Lanes
from ...lines.line import BatchSession, Line
from ...lines.parts import Part
from ...readers import Batch
from ...support.units import printable
from ..pictures.matrix import Matrix
from ..pictures.timeline import MAX_LED_COLOURS, MAX_SNAPSHOTS, Snapshot, StripState, Timeline
from ..text import next_steps, phrases, shape_text
from . import charts, scope_charts
from .led_pulses import MAX_PULSES, LedPulses

if TYPE_CHECKING:
    from sk6812.session import SessionEvent

SIGNATURE = b" - sk6812 report</title>"


def report_html(
    result: LanesResult, judging: Judging, lanes: Lanes, part: Part, matrix: Matrix
) -> str:
    """Reads the lanes once more, since some findings are known only at the end of a capture."""
    part.require(max(lane.frames for lane in result.lanes), max(lane.leds for lane in result.lanes))
    pages = {
        channel: _Page(line, judging.checker(line), lane, part, 1 / len(lanes.lines))
        for (channel, line), lane in zip(lanes.lines.items(), result.lanes, strict=True)
    }
    for batch in lanes.batches():
        pages[batch.channel].add(batch)
    first, *others = (page.html(matrix) for page in pages.values())
    if not others:
        return first
    return _render(
        "lanes.html",
        result=result,
        headline=result.headline,
        name=Path(result.lanes[0].file).name,
        lanes=[
            (lane, lane.headline, page)
            for lane, page in zip(result.lanes, [first, *others], strict=True)
        ],
    )


class _Page:
    """The report of one line."""

    def __init__(
        self, line: Line, checker: Checker, result: CheckResult, part: Part, share: float
    ) -> None:
        self._checker, self._trace = checker, line.channel.trace
        self._result = result
        self._part = part
        self._session = BatchSession(line.timebase, checker.options)
        self._model = StripModel(line.timebase, checker.options)
        self._timeline = Timeline(part.pixels.start, share)
        self._expected = iter(checker.expected or ())
        self._known = defaultdict(list)
        for finding in result.findings:
            self._known[finding.frame].append(finding)
        roots = (story.faults[0].worst for story in result.stories)
        drawn = [root for root in roots if _has_waveform(root.code)]
        if checker.analog:
            worst = (fault.worst for story in result.stories for fault in story.faults)
            drawn += [finding for finding in worst if finding.code in charts.OF_VOLTS]
        self._pulses = LedPulses(line.timebase, share)
        self._linked = {fault.worst.frame for story in result.stories for fault in story.faults}
        self._collector = charts.ExcerptCollector(line, drawn, checker.options)

    def add(self, batch: Batch) -> None:
        self._collector.add(batch.edges)
        self._record(self._session.add(batch))

    def html(self, matrix: Matrix) -> str:
        self._record(self._session.finish())
        result, timeline, snapshots = self._result, self._timeline, self._timeline.snapshots
        analog, excerpts = self._checker.analog, self._collector.excerpts()
        pulses = self._pulses.of_frames({snapshot.number for snapshot in snapshots})
        return _render(
            "report.html",
            result=result,
            headline=result.headline,
            name=Path(result.file).name,
            time_names=TIME_NAMES,
            is_part=not self._part.is_whole,
            timeline=timeline,
            snapshots=snapshots,
            limits={"frames": MAX_SNAPSHOTS, "colours": MAX_LED_COLOURS, "pulses": MAX_PULSES},
            excerpts=excerpts,
            traces={
                finding: scope_charts.trace_chart(trace, result.input_volts, excerpt.window)
                for finding, excerpt in excerpts.items()
                if (trace := self._trace)
            },
            eye=analog and scope_charts.eye(analog),
            shape_text=shape_text,
            histogram=charts.histogram(self._checker.meter, result.chip),
            current=charts.current_path(snapshots, result.peak_current_ma)
            if timeline.leds
            else None,
            data=_player_data(timeline, snapshots)
            | {"pulses": pulses | _pulse_limits(self._session.line), "matrix": asdict(matrix)},
        )

    def _record(self, events: list["SessionEvent"]) -> None:
        if self._result.is_other_signal:
            return
        for event in events:
            shown = self._model.add(event)
            self._pulses.add(event)
            if not isinstance(event, Frame):
                continue
            colours = next(self._expected, None) if event.leds else None
            is_chosen = event.number in self._part.frames and is_aligned(event)
            # The frames that a finding links to keep their pulses first, then any with a finding.
            rank = 2 if event.number in self._linked else int(bool(self._known[event.number]))
            self._pulses.end_frame(event, self._part.pixels if is_chosen else range(0), rank)
            if is_chosen:
                meant, own = _as_expected(event, colours), {f.code for f in event.findings}
                later = [f for f in self._known[event.number] if f.code not in own]
                meant.findings = event.findings + later
                self._timeline.add(self._part.cut(meant), list(map(self._part.cut, shown)))


def _render(template: str, **values: Any) -> str:
    return (
        _environment()
        .get_template(template)
        .render(phrases=phrases, next_steps=next_steps, version=__version__, **values)
    )


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("sk6812_tools.outputs.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["printable"] = printable
    return environment


def _has_waveform(code: str) -> bool:
    rule = RULES[code]
    return rule.source == SIGNAL and (rule.severity != NOTE or rule.part is not None)


def _as_expected(frame: Frame, colours: list[str] | None) -> Frame:
    if not colours or {len(colour) for colour in colours} != {1 + frame.layout.digits}:
        return as_meant(frame)
    meant = copy(frame)
    words = frame.layout.to_wire(bytes.fromhex("".join(colours).replace("#", "")))
    meant.data = frame.data[: frame.header_bits // 8] + words
    return meant


def _pulse_limits(line: LineRecord) -> dict[str, Any]:
    """The widths, in ns, beyond which the judge finds that a pulse breaks the chip's limits."""
    ns, highs = line.timebase.ns, []
    for time in ("t0h", "t1h"):
        bounds = {rule.side: bound for rule, bound in line.limits.bounds[time]}
        highs.append((ns(bounds.get(UNDER, 0) + 0.5), ns(bounds[OVER] - 0.5)))
    return {"highs": highs, "longestLow": ns(line.limits.gap - 0.5)}


def _player_data(timeline: Timeline, snapshots: list[Snapshot]) -> dict[str, Any]:
    """The data for report.js, a list per field. `marks` index `kinds`, to keep the page small."""
    kinds = {(s.layout, s.mark, s.codes): None for s in snapshots}
    places = {kind: place for place, kind in enumerate(kinds)}

    def packed(strips: list[StripState]) -> str:
        size = timeline.layout.bytes * timeline.leds
        return base64.b64encode(b"".join(s.colours.ljust(size, b"\0") for s in strips)).decode()

    return {
        "leds": timeline.leds,
        "firstLed": timeline.first_led,
        "channels": timeline.layout.channels,
        "valueBytes": timeline.layout.value_bytes,
        "numbers": [snapshot.number for snapshot in snapshots],
        "times": [round(snapshot.time, 7) for snapshot in snapshots],
        "lengths": [snapshot.leds for snapshot in snapshots],
        "currents": [round(snapshot.current_ma) for snapshot in snapshots],
        "kinds": [
            {"order": layout.name, "digits": layout.digits, "severity": mark, "codes": codes}
            for layout, mark, codes in kinds
        ],
        "marks": [places[s.layout, s.mark, s.codes] for s in snapshots],
        "meant": packed([snapshot.strip for snapshot in snapshots]),
        "shown": packed([snapshot.shown for snapshot in snapshots]) if timeline.differs else None,
    }
