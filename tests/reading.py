"""What the readers' tests share."""

from bench import US, random_bytes, sample, send
from sk6812 import Options
from sk6812_tools import read_frames
from sk6812_tools.lines.lanes import select_line
from sk6812_tools.lines.line import opened
from sk6812_tools.readers import Hints

A, B = random_bytes(9, 1), random_bytes(9, 2)
SHORT = sample(send(A, B, reset=60 * US), lead=9 * US)


def read(path, name="", **options):
    return read_frames(path, samplerate="24M" if name == "raw" else None, **options)


def edges_of(path, channel=None):
    with opened(path, Hints()) as capture:
        line = select_line(capture, Options(), channel)
        first_level, steps = line.read()
        return first_level, [edge for edges, _ in steps for edge in edges], line.end, line.damage
