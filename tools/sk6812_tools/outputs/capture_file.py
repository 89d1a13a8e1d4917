"""Writes a waveform in the format that the output's name asks for."""

from pathlib import Path

from ..lines.waveform import Waveform
from ..support.files import output_kind, replacing
from .sr_file import choose_rate, write_sr
from .vcd_file import write_vcd


def write_capture(waveform: Waveform, output: Path) -> Waveform:
    """Returns the waveform as it was written."""
    is_sr = output_kind(output, ".sr", ".vcd") == ".sr"
    if is_sr:
        waveform = waveform.resampled(choose_rate(waveform))
    with replacing(output) as file:
        (write_sr if is_sr else write_vcd)(waveform, file)
    return waveform
