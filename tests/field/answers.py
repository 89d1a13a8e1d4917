"""Checks a rebuilt capture with the reporter's flags, and says what the reporter would be told."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pytest

import sk6812_tools
import writers
from sk6812 import OptionError


@dataclass
class Answer:
    """The cause and words of the first diagnosis."""

    label: str
    cause: str | None
    words: str
    frames: list = field(repr=False)

    def blames(self, cause, *phrases):
        is_said = all(phrase in self.words for phrase in phrases)
        return self.label != "PASS" and self.cause == cause and is_said

    def passes_with(self, frames):
        """Whether it blames nothing, and decodes these bytes."""
        return self.label == "PASS" and self.frames == list(frames)

    def blames_nothing(self):
        """For a legal signal. Only the symptom would point at the reporter's fix."""
        return self.label == "PASS" and bool(self.frames)


def still_missed(why):
    return pytest.mark.xfail(reason=why, raises=(AssertionError, OptionError), strict=True)


def check(capture, flags=""):
    """Takes a logic analyzer's signal, or the bytes of a scope's file."""
    names, values = flags.split()[::2], flags.split()[1::2]
    options = {
        name[2:].replace("-", "_"): {"--leds": int, "--supply-volts": float}.get(name, str)(value)
        for name, value in zip(names, values, strict=True)
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "capture.sr")
        is_file = isinstance(capture, bytes)
        path.write_bytes(capture if is_file else writers.sr(capture, chunk=1 << 22))
        result = sk6812_tools.check(path, **options)
        options.pop("supply_volts", None)
        frames = [frame.data for frame in sk6812_tools.read_frames(path, **options)]
    words = " ".join(f"{story.observation} {story.cure}" for story in result.diagnoses[:1])
    return Answer(result.headline.label, result.cause, words, frames)
