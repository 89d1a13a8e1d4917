"""The geometry of the report's SVG charts. The templates draw them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from sk6812 import HIGH, LOW, RULES, Chip, Finding, Options, format_ns
from sk6812.datasheet.codes import Code

from ...checks.timing import TimingMeter
from ...lines.line import Line
from ...readers.base import Ticks
from ..pictures.timeline import Snapshot

# Charts are drawn in a square of this size, and stretched to fit.
SIZE = 100
# The findings that only the voltages show.
OF_VOLTS = (Code.SLOW_EDGE, Code.OVERSHOOT, Code.LEVEL)

_CONTEXT_NS = 3000
_WIDE_CONTEXT_NS = 30_000
_MAX_EXCERPT_EDGES = 600
_MAX_CURRENT_POINTS = 600


@dataclass(frozen=True)
class Span:
    left: float
    right: float
    label: str = ""


@dataclass
class Excerpt:
    """The waveform around a finding: `marked` is the measured width, `limit` the allowed one."""

    path: str
    duration: str
    marked: Span
    limit: Span | None
    # The first and the last tick that it shows.
    window: tuple[int, int]


@dataclass
class Histogram:
    """The bars, as (span, height), and the chip's window: first for 0 bits, then for 1 bits."""

    bars: list[list[tuple[Span, float]]] = field(default_factory=list)
    windows: list[Span] = field(default_factory=list)
    ticks: list[tuple[float, int]] = field(default_factory=list)


class ExcerptCollector:
    """Collects the edges around each finding's worst pulse while the line is read."""

    def __init__(self, line: Line, findings: Sequence[Finding], options: Options) -> None:
        self._line = line
        self._options = options
        self._windows = {finding: _window(finding, line, options) for finding in findings}
        self._levels = dict.fromkeys(findings, 0)
        self._edges: dict[Finding, list[int]] = {finding: [] for finding in findings}

    def add(self, edges: Ticks) -> None:
        for finding, (start, stop) in self._windows.items():
            first, after = np.searchsorted(edges, [start + 1, stop]).tolist()
            self._levels[finding] ^= first % 2
            self._edges[finding] += edges[first:after][
                : _MAX_EXCERPT_EDGES - len(self._edges[finding])
            ].tolist()

    def excerpts(self) -> dict[Finding, Excerpt]:
        line = self._line
        return {
            f: _excerpt(
                f,
                line,
                self._options,
                (start, min(stop, line.end)),
                self._levels[f],
                self._edges[f],
            )
            for f, (start, stop) in self._windows.items()
        }


def histogram(meter: TimingMeter, chip: Chip) -> Histogram:
    bin_ns = meter.timebase.ns(meter.bin_ticks)
    longest_ns = max((max(bins, default=0) + 1) * bin_ns for bins in meter.histograms)
    axis_ns = 1.08 * max(longest_ns, chip.t1h_ns[1])
    tallest = max(max(bins.values(), default=1) for bins in meter.histograms)
    chart = Histogram()
    for bins, window in zip(meter.histograms, (chip.t0h_ns, chip.t1h_ns), strict=True):
        bars = []
        for place, count in sorted(bins.items()):
            label = f"{format_ns(place * bin_ns)}: {count:,} bits"
            span = span_on((place - 0.45) * bin_ns, (place + 0.45) * bin_ns, (0, axis_ns), label)
            # A log scale, so that a single stray pulse still shows.
            bars.append((span, round(SIZE * float(np.log(2 * count) / np.log(2 * tallest)), 1)))
        chart.bars.append(bars)
        chart.windows.append(span_on(*window, (0, axis_ns), "{:g}-{:g} ns".format(*window)))
    step = 250 * (1 + int(axis_ns // 1500))
    chart.ticks = [(round(SIZE * ns / axis_ns, 2), ns) for ns in range(0, int(axis_ns), step)]
    return chart


def current_path(snapshots: Sequence[Snapshot], peak_ma: float) -> str:
    """An SVG path of the current over time. Frames that share a step show their highest current."""
    times = [snapshot.time for snapshot in snapshots]
    # The last frame gets a step as long as the average one.
    length = (times[-1] - times[0]) * len(times) / max(1, len(times) - 1) or 1
    highest: dict[float, float] = {}
    for snapshot in snapshots:
        step = int((snapshot.time - times[0]) / length * _MAX_CURRENT_POINTS)
        x = SIZE * step / _MAX_CURRENT_POINTS
        highest[x] = max(highest.get(x, 0), snapshot.current_ma)
    return _steps(SIZE, ((x, SIZE * (1 - ma / (peak_ma or 1))) for x, ma in highest.items()))


def _window(finding: Finding, line: Line, options: Options) -> tuple[int, int]:
    start, end = finding.worst_span
    has_limit = RULES[finding.code].limit_ns(options) is not None
    is_about_pulses = has_limit or finding.code in OF_VOLTS
    context = line.timebase.ticks(_CONTEXT_NS if is_about_pulses else _WIDE_CONTEXT_NS)
    if line.channel.trace:
        # An edge's shape needs more room than a step does.
        context /= 2
    context = max(context, (end - start) / 3)
    return max(0, round(start - context)), round(end + context)


def _excerpt(
    finding: Finding,
    line: Line,
    options: Options,
    window: tuple[int, int],
    level: int,
    edges: list[int],
) -> Excerpt:
    if len(edges) == _MAX_EXCERPT_EDGES:
        window = window[0], edges[-1]
    start, end = finding.worst_span
    part, ns = RULES[finding.code].part, line.timebase.ns
    fall = next((edge for edge in edges if start < edge < end), None)
    if part == HIGH:
        end = fall or end
    elif part == LOW:
        start = fall or start
    limit = RULES[finding.code].limit_ns(options)
    levels = [SIZE * (1 - (level + count) % 2) for count in range(len(edges) + 1)]
    places = [span_on(edge, edge, window).left for edge in edges]
    return Excerpt(
        _steps(levels[0], zip(places, levels[1:], strict=True)),
        format_ns(ns(window[1] - window[0])),
        span_on(start, end, window, format_ns(ns(end - start)) if limit else ""),
        span_on(start, start + line.timebase.ticks(limit), window, format_ns(limit))
        if limit
        else None,
        window,
    )


def span_on(start: float, end: float, axis: tuple[float, float], label: str = "") -> Span:
    length = (axis[1] - axis[0]) or 1
    left, right = (round(SIZE * min(1, max(0, (x - axis[0]) / length)), 3) for x in (start, end))
    return Span(left, right, label)


def _steps(first: float, points: Iterable[tuple[float, float]]) -> str:
    return f"M0 {first:g}" + "".join(f"H{x:.3f}V{y:.1f}" for x, y in points) + f"H{SIZE}"
