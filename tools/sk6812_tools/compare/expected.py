"""Compares decoded frames with the expected ones: the `mismatch` finding."""

from itertools import zip_longest

from sk6812 import ERROR, Finding, Frame, plural

from ..checks.summary import frame_finding, has_hole
from ..inputs.expectation import Expectation
from .colour_causes import ColourWitness


class Comparison:
    """Each frame that differs gets a finding. Those too many, or missing, share one."""

    def __init__(self, expected: Expectation) -> None:
        self._expected = expected
        self._last: Frame | None = None
        self._frames = 0
        self._witness = ColourWitness()
        self._differing: list[Finding] = []
        self._surplus: Finding | None = None

    def add(self, frame: Frame) -> Finding | None:
        if has_hole(frame):
            # One hole can cut a frame in two.
            same_hole = self._last and _hole_starts(self._last) & _hole_starts(frame)
            self._frames, self._last = self._frames + (not same_hole), frame
            return None
        if self._frames >= len(self._expected):
            self._add_surplus(frame)
            return None
        wanted = self._expected[self._frames]
        self._frames, self._last = self._frames + 1, frame
        self._witness.add(frame, wanted)
        finding = _colour_difference(frame, wanted)
        self._differing += [finding] if finding else []
        return finding

    def finish(self) -> Finding | None:
        """Gives the findings their cause, and returns the one about the number of frames."""
        self._witness.explain(self._differing)
        if self._surplus and self._surplus.count > 1:
            self._surplus.message += f", not {self._frames + self._surplus.count}"
        missing = len(self._expected) - self._frames
        if missing <= 0:
            return self._surplus
        number = self._last.number + 1 if self._last else 0
        time, tick = (self._last.end, self._last.end_tick) if self._last else (0.0, 0)
        message = (
            f"frame {number} is missing: the capture holds {plural(self._frames, 'frame')}, "
            f"expected {len(self._expected)}"
        )
        return Finding("mismatch", ERROR, message, number, 0, time, tick, tick, missing)

    def _add_surplus(self, frame: Frame) -> None:
        # A simulation may stop at any time after the frames that it was to send.
        if any(finding.code == "cut-end" for finding in frame.findings):
            return
        if self._surplus is None:
            surplus = f"only {plural(len(self._expected), 'frame')} should have been sent"
            message = f"frame {frame.number} is one too many: {surplus}"
            self._surplus = frame_finding("mismatch", message, frame, 0, count=0)
        self._surplus.count += 1


def _hole_starts(frame: Frame) -> set[int]:
    return {finding.start_tick for finding in frame.findings if finding.code == "unknown-level"}


def _colour_difference(frame: Frame, wanted: list[str]) -> Finding | None:
    pixels = frame.pixels
    if pixels == wanted:
        return None
    leds = [led for led, pair in enumerate(zip_longest(pixels, wanted)) if pair[0] != pair[1]]
    sent, meant = ("".join(colours[leds[0] :][:1]) for colours in (pixels, wanted))
    message = (
        f"frame {frame.number}, LED {leds[0]} is {sent or 'missing'}, expected {meant or 'no LED'}"
    )
    if len(pixels) != len(wanted):
        message += f": the frame has {plural(len(pixels), 'LED')}, expected {len(wanted)}"
    elif len(leds) > 1:
        message += f" ({len(leds)} LEDs differ)"
    return frame_finding("mismatch", message, frame, leds[0])
