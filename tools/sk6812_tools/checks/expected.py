"""Compares decoded frames with the expected ones: the `mismatch` finding."""

from collections.abc import Iterator
from itertools import zip_longest

from sk6812 import ERROR, Finding, Frame, plural
from sk6812.datasheet.codes import Code
from sk6812.events import frame_finding
from sk6812.wording import Message

from ..inputs.expectation import Expectation
from .colour_causes import ColourDiagnosis


class Comparison:
    """Each frame that differs gets a finding. Those too many, or missing, share one."""

    def __init__(self, expected: Expectation) -> None:
        self._expected = expected
        self._last: Frame | None = None
        self._frames = 0
        self._colours = ColourDiagnosis()
        self._differing: list[Finding] = []
        # The first frame too many, and how many there are.
        self._surplus: Frame | None = None
        self._surplus_count = 0

    def add(self, frame: Frame) -> None:
        if frame.finding(Code.UNKNOWN_LEVEL):
            # One hole can cut a frame in two.
            same_hole = self._last and _hole_starts(self._last) & _hole_starts(frame)
            self._frames, self._last = self._frames + (0 if same_hole else 1), frame
        elif self._frames < len(self._expected):
            wanted = self._expected[self._frames]
            self._frames, self._last = self._frames + 1, frame
            self._colours.add(frame, wanted)
            if finding := _colour_difference(frame, wanted):
                self._differing.append(finding)
        # A simulation may stop at any time after the frames that it was to send.
        elif not frame.finding(Code.CUT_END):
            self._surplus, self._surplus_count = self._surplus or frame, self._surplus_count + 1

    def finish(self) -> list[tuple[Finding, int]]:
        """Each finding, with the number of the capture's frames that it stands for."""
        differing = [(finding, 1) for finding in self._colours.explain(self._differing)]
        return [*differing, *self._wrong_frame_count()]

    def _wrong_frame_count(self) -> Iterator[tuple[Finding, int]]:
        expected = len(self._expected)
        if self._surplus:
            counts = f"only {plural(expected, 'frame')} should have been sent"
            if self._surplus_count > 1:
                counts += f", not {self._frames + self._surplus_count}"
            message = Message(f"frame {self._surplus.number} is one too many", counts)
            count = self._surplus_count
            yield frame_finding(Code.MISMATCH, message, self._surplus, 0, count), count
        elif self._frames < expected:
            number = self._last.number + 1 if self._last else 0
            time, tick = (self._last.end, self._last.end_tick) if self._last else (0.0, 0)
            counts = f"the capture holds {plural(self._frames, 'frame')}, expected {expected}"
            message = Message(f"frame {number} is missing", counts)
            missing = expected - self._frames
            yield Finding(Code.MISMATCH, ERROR, message, number, 0, time, tick, tick, missing), 0


def _hole_starts(frame: Frame) -> set[int]:
    return {finding.start_tick for finding in frame.findings if finding.code == Code.UNKNOWN_LEVEL}


def _colour_difference(frame: Frame, wanted: list[str]) -> Finding | None:
    pixels = frame.pixels
    if pixels == wanted:
        return None
    leds = [led for led, pair in enumerate(zip_longest(pixels, wanted)) if pair[0] != pair[1]]
    sent, meant = ("".join(colours[leds[0] :][:1]) for colours in (pixels, wanted))
    fact = f"frame {frame.number}, LED {leds[0]} is {sent or 'missing'}"
    fact, counts = f"{fact}, expected {meant or 'no LED'}", ""
    if len(pixels) != len(wanted):
        counts = f"the frame has {plural(len(pixels), 'LED')}, expected {len(wanted)}"
    elif len(leds) > 1:
        fact += f" ({len(leds)} LEDs differ)"
    return frame_finding(Code.MISMATCH, Message(fact, counts), frame, leds[0])
