"""Makes any capture ready for PulseView."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from sk6812 import Options

from ..lines.line import Line
from ..lines.waveform import Waveform
from ..outputs.capture_file import write_capture
from ..outputs.sr_file import is_comfortable
from ..readers import Capture
from ..readers.base import in_batches
from ..readers.sigrok_session import SigrokSession
from ..support.units import printable
from .pulseview import setup_text

_SHORTENED_PAUSE_MS = 10
_LEFT_MARGIN, _RIGHT_MARGIN = 0.22, 0.05


def prepare(
    capture: Capture, line: Line, options: Mapping[str, Any], folder: Path
) -> tuple[Path, Path]:
    """The .sr file and the setup file. A sigrok session is opened itself, with all its channels."""
    path = Path(capture.source.name)
    is_logic_session = isinstance(capture, SigrokSession) and line.timebase.resolution == 1
    if is_logic_session and capture.source.plain_file == path and not capture.hints.samplerate:
        start, end = _first_frame(line, Options(**options))
        line.raise_damage()
        # Left on, they would push the decoder's rows out of the window.
        hidden = {channel.name for channel in capture.channels} - {line.channel.name}
    else:
        waveform, hidden = Waveform.of_line(line), set()
        if not is_comfortable(waveform):
            waveform = waveform.with_short_pauses(_SHORTENED_PAUSE_MS)
            capture.source.warn(f"idle times are shown as at most {_SHORTENED_PAUSE_MS} ms")
        path = folder / f"{path.stem}.sr"
        write_capture(waveform, path)
        line = replace(line, batches=in_batches(line.channel, waveform.edges, waveform.end))
        start, end = _first_frame(line, Options(**options))
    # PulseView writes each row's title over its left end.
    shown = start - _LEFT_MARGIN * (end - start), end + _RIGHT_MARGIN * (end - start)
    setup = folder / "setup.pvs"
    setup.write_text(
        setup_text(printable(line.channel.name), hidden, {**options, "paint": "yes"}, *shown)
    )
    return path, setup


def _first_frame(line: Line, options: Options) -> tuple[float, float]:
    """The first frame that has an LED, or else the whole capture, in seconds from its start."""
    frame = next((frame for frame in line.frames(options) if frame.leds), None)
    start, end = (frame.start_tick, frame.end_tick) if frame else (0, max(1, line.end))
    return start / line.timebase.ticks_per_s, end / line.timebase.ticks_per_s
