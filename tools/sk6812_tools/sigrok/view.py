"""Makes any capture ready for PulseView."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from sk6812 import ERROR, USUAL_PERIOD_NS, Frame, Options, Pixels, layout_of
from sk6812.display.window import AUTO_BITS
from sk6812.session import LIVE, SettledFrame

from ..lines.line import BatchSession, Line
from ..lines.parts import Part
from ..lines.waveform import Waveform
from ..outputs.captures.capture_file import write_capture
from ..outputs.captures.sr_file import has_manageable_size
from ..readers import Capture
from ..readers.sigrok_session import SigrokSession
from ..support.units import printable
from .pulseview import setup_text

_SHORTENED_PAUSE_MS = 10
# A few LEDs.
_ERROR_REACH_NS = 120_000
_LEFT_MARGIN, _RIGHT_MARGIN = 0.22, 0.05


def prepare(
    capture: Capture,
    line: Line,
    options: Mapping[str, Any],
    part: Part,
    folder: Path,
    driver: str | None = None,
) -> tuple[Path, Path]:
    """The .sr file and the setup file. A sigrok session is opened itself, with all its channels."""
    path = Path(capture.source.name)
    is_logic_session = isinstance(capture, SigrokSession) and line.timebase.resolution == 1
    if is_logic_session and capture.source.plain_file == path and not capture.hints.samplerate:
        start, end = _stretch_to_show(line, Options(**options), part)
        line.raise_damage()
        # Left on, they would push the decoder's rows out of the window.
        hidden = {channel.name for channel in capture.channels} - {line.channel.name}
    else:
        waveform, hidden = Waveform.of_line(line), set()
        if not has_manageable_size(waveform):
            waveform = waveform.with_short_pauses(_SHORTENED_PAUSE_MS)
            capture.source.warn(f"idle times are shown as at most {_SHORTENED_PAUSE_MS} ms")
        path = folder / f"{path.stem}.sr"
        write_capture(waveform, path)
        line = replace(line, batches=waveform.batches(line.channel))
        start, end = _stretch_to_show(line, Options(**options), part)
    # PulseView writes each row's title over its left end.
    shown = start - _LEFT_MARGIN * (end - start), end + _RIGHT_MARGIN * (end - start)
    setup = folder / "setup.pvs"
    # Left to itself, the plugin may no longer show the bits by then.
    is_late = 1e9 * start > AUTO_BITS * USUAL_PERIOD_NS
    options = {**options, "driver": driver or "none", "detail": "bits" if is_late else "auto"}
    setup.write_text(setup_text(printable(line.channel.name), hidden, options, *shown))
    return path, setup


def _stretch_to_show(line: Line, options: Options, part: Part) -> tuple[float, float]:
    """The chosen part, else the first error, else the first LEDs. In seconds from the start."""
    start, end = _chosen(line, options, part) if not part.is_whole else _notable(line, options)
    return start / line.timebase.ticks_per_s, end / line.timebase.ticks_per_s


def _chosen(line: Line, options: Options, part: Part) -> tuple[int, int]:
    ticks: list[int] = []
    in_frame: list[int] = []
    frames = leds = 0
    for event in line.events(BatchSession(line.timebase, options)):
        if isinstance(event, Pixels):
            size = layout_of(event.order).bytes
            spans = enumerate(pairwise(event.bounds[::size]), event.first_led)
            in_frame += [tick for led, span in spans if led in part.pixels for tick in span]
        elif isinstance(event, Frame):
            frames += 1
            if event.number in part.frames:
                own = (
                    in_frame if part.pixels != Part().pixels else [event.start_tick, event.end_tick]
                )
                ticks, leds = ticks[:1] + own, max(leds, event.leds)
            # With LEDs alone chosen, the first frame that has them is meant.
            if frames >= part.frames.stop or (ticks and part.frames == Part().frames):
                break
            in_frame = []
    part.require(frames, leds)
    return ticks[0], ticks[-1]


def _notable(line: Line, options: Options) -> tuple[int, int]:
    first, update_start = None, 0
    for event in line.events(BatchSession(line.timebase, options, LIVE)):
        if not isinstance(event, SettledFrame):
            continue
        frame, faults, pieces = event
        if frame.number == pieces[0]:
            update_start = frame.start_tick
        if faults and faults[0].severity == ERROR:
            reach, tick = round(line.timebase.ticks(_ERROR_REACH_NS)), faults[0].tick
            start = max(tick - reach, min(tick, update_start))
            return start, max(tick + 1, min(tick + 2 * reach, frame.end_tick))
        first = first or (frame if frame.leds else None)
    return (first.start_tick, first.end_tick) if first else (0, max(1, line.end))
