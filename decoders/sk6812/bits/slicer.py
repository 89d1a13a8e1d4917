"""Turns runs of pulses into bits, and has a frame's pulses judged when it ends.

A bit is read by the sender as it is known then. The only wait is in the first frames, until both
a 0 and a 1 have been seen, since one shape alone may be either. Judging waits for the end of the
frame, to use all that the frame has shown. It comes earlier only in a very long frame, and where
another sender takes over.
"""

from collections import namedtuple

from ..datasheet.judge import DOUBTFUL_ONE
from ..events import Bits
from ..pulses import BLOCK_PULSES, CUT_HIGH
from ..pulses.cutter import SECTION_PULSES
from ..raw_findings import merged
from .block import Block
from .confidence import Confidence
from .model import priors_of
from .signal_check import not_led_data
from .timing_checks import TimingChecks
from .tracker import SenderTracker

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple  # noqa: F401

    from ..datasheet import Limits
    from ..options import Options
    from ..pulses import Alphabet, Run
    from ..pulses.alphabet import Pulse
    from ..raw_findings import RawFinding  # noqa: F401
    from ..timebase import Timebase
    from .model import Reading

# `bits` are the last ones, which were waiting. `sender` is the latest, and `log` a PulseLog.
SlicedFrame = namedtuple("SlicedFrame", "bits findings confidence sender log")

# After this many frames of one shape the strip is black or white, and waiting tells no more.
_MAX_WAITING_FRAMES = 4
_PARTS_OF_A_RUN = 8


class Slicer:
    def __init__(
        self, timebase: "Timebase", options: "Options", alphabet: "Alphabet", limits: "Limits"
    ) -> None:
        self._timebase = timebase
        self._options = options
        self._priors = priors_of(timebase, options)
        self._alphabet = alphabet
        self._limits = limits
        self._checks = TimingChecks(timebase, options.chip, limits, alphabet)
        # The blocks that wait to be read, and those that wait to be judged.
        self._unread = []  # type: List[Block]
        self._unjudged = []  # type: List[Block]
        self.forget()
        self._start_frame()

    def forget(self) -> None:
        """Drops all that was learnt."""
        self._tracker = SenderTracker(self._timebase, self._priors)
        self._frames = 0

    def is_stuck(self, high: int) -> bool:
        """Whether a high is too long for any chip's bit, and not how this sender sends one."""
        high_ns, shapes = self._timebase.ns(high), self._tracker.sender.shapes
        return high >= self._limits.stuck_high and not any(s.has_high(high_ns) for s in shapes)

    def looks_foreign(self) -> bool:
        """Whether the open frame's pulses so far are those of another signal."""
        misfits, pulses = self._tracker.count_misfits()
        return bool(not_led_data(self._tracker.sender, self._options.chip, pulses, misfits))

    def read(self, run: "Run", bounds: "List[int]") -> "List[Bits]":
        """The bits that are ready. Pulse i lasts from `bounds[i]` to the next."""
        bits = self._read_run(run, bounds)
        if self.pulses % SECTION_PULSES == 0:
            bits += self._judge()
        return bits

    def preview(self, run: "Run", first_bit: int) -> "Optional[Bits]":
        """The best reading so far, from `first_bit` on, of the waiting blocks and then `run`."""
        blocks = [b for b in self._unread if b.first_bit + len(b.letters) > first_bit]
        skip = max(0, first_bit - (blocks[0].first_bit if blocks else self.pulses))
        highs = [high for block in blocks for high in block.highs] + list(run.highs)
        lows = [low for block in blocks for low in block.lows] + list(run.lows)
        if skip >= len(lows):
            return None
        bounds = [bound for block in blocks for bound in block.bounds[:-1]] + list(run.edges[::2])
        pulses, ns = list(zip(highs, lows)), self._timebase.ns
        sender = self._tracker.sender_with(list(zip(run.highs, run.lows)))
        values = bytes(sender.read(ns(high), ns(low)).bit for high, low in pulses[skip:])
        return Bits(bounds[skip:], values, highs[skip:], lows[skip:], False)

    def end_frame(self) -> SlicedFrame:
        bits, sender = self._judge(), self._tracker.sender
        findings = self._findings + self._checks.near_limit(sender, self._findings, self._span)
        frame = SlicedFrame(bits, findings, self._confidence, sender, self._checks.log)
        self._frames += 1
        self._start_frame()
        return frame

    def _start_frame(self) -> None:
        self._confidence = Confidence(self._timebase, self._options)
        self._checks.start_frame()
        self._findings = []  # type: List[RawFinding]
        # Of the open frame: how many pulses it has had, and the time of the first.
        self.pulses = self._unfamiliar_blocks = 0
        self._span = None  # type: Optional[Tuple[int, int]]

    def _read_run(self, run: "Run", bounds: "List[int]") -> "List[Bits]":
        """Pulses that teach nothing are read in one go. The others are split down to blocks."""
        whole = Block(run, bounds, self.pulses, self._alphabet)
        if self._tracker.is_routine(whole.histogram):
            return self._add(whole)
        if len(run.letters) <= BLOCK_PULSES:
            return self._follow_new_sender(whole) + self._add(whole)
        size = BLOCK_PULSES * max(1, len(run.letters) // BLOCK_PULSES // _PARTS_OF_A_RUN)
        bits = []
        for start in range(0, len(run.letters), size):
            bits += self._read_run(run.part(start, start + size), bounds[start : start + size + 1])
        return bits

    def _follow_new_sender(self, block: Block) -> "List[Bits]":
        """If another sender takes over here, finishes with the old one's pulses."""
        if not self._tracker.is_unfamiliar(block.histogram):
            return []
        self._unfamiliar_blocks += 1
        # Noise is unfamiliar throughout, so it is looked at ever more seldom: block 1, 2, 4...
        is_power_of_two = not self._unfamiliar_blocks & (self._unfamiliar_blocks - 1)
        successor = self._tracker.successor(block.histogram) if is_power_of_two else None
        if not successor:
            return []
        bits, self._tracker = self._judge(), successor
        return bits

    def _add(self, block: Block) -> "List[Bits]":
        self._span = self._span or (block.bounds[0], block.bounds[1])
        self.pulses += len(block.letters)
        self._tracker.add(block.histogram, block.first_pulse)
        self._unread.append(block)
        must_wait = len(self._tracker.sender.shapes) < 2 and self._frames < _MAX_WAITING_FRAMES
        return [] if must_wait else self._read_blocks()

    def _read_blocks(self) -> "List[Bits]":
        blocks, self._unread = self._unread, []
        self._unjudged += blocks
        return [self._read_block(block) for block in blocks]

    def _read_block(self, block: Block) -> Bits:
        read, histogram = self._tracker.read, block.histogram
        bit_of = block.bit_of = {ord(letter): read(pulse).bit for letter, pulse, _ in histogram}
        is_cut = block.bounds[0] == 0 and any(pulse[1] == CUT_HIGH for _, pulse, _ in histogram)
        if is_cut:
            high, low = map(self._timebase.ns, block.pulse_at(0))
            bit_of[ord(block.letters[0])] = self._tracker.sender.read_cut(high, low)
        counted = None
        if block.exact_pulses:
            counted = [
                (high, low, bit_of[ord(letter)], count)
                for (high, low), (letter, _, count) in zip(block.exact_pulses, histogram)
                if low != CUT_HIGH
            ]
        values = block.letters.translate(bit_of).encode()
        return Bits(block.bounds, values, block.highs, block.lows, is_cut, counted)

    def _judge(self) -> "List[Bits]":
        """Reads what is waiting, and judges all pulses so far by the best estimate."""
        bits, tracker = self._read_blocks(), self._tracker
        blocks, self._unjudged = self._unjudged, []
        counts = {}  # type: Dict[Tuple[Pulse, int], int]
        for block in blocks:
            for letter, pulse, count in block.histogram:
                key = pulse, block.bit_of[ord(letter)]
                counts[key] = counts.get(key, 0) + count
        readings = tracker.read_all([pulse for pulse, _ in counts])
        if not all(reading.is_certain for reading in readings.values()):
            tracker.revise()
            readings = tracker.read_all(readings)
        self._confidence.add(tracker.sender, counts, readings)
        for pulse in self._doubtful_ones(blocks, readings):
            readings[pulse] = readings[pulse]._replace(kind=DOUBTFUL_ONE)
        broken = self._checks.broken_limits(blocks, readings, tracker.sender)
        if broken:
            self._findings = merged(self._findings + broken)
        return bits

    def _doubtful_ones(
        self, blocks: "List[Block]", readings: "Dict[Pulse, Reading]"
    ) -> "List[Pulse]":
        """A single 1 with the low of a 0, from a driver whose other bits all keep their period.

        A driver's loop makes such lows too. But then other lows are long, or this one ends a byte.
        """
        overlong = self._tracker.with_long_lows(readings)
        if len(overlong) != 1 or not self._tracker.has_low_of_zero(overlong[0]):
            return []
        places = [
            block.first_bit + index
            for block in blocks
            for letter, pulse, _ in block.histogram
            if pulse == overlong[0]
            for index in block.indexes_of(letter)
        ]
        return overlong if len(places) == 1 and (places[0] + 1) % 8 else []
