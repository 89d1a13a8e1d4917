"""The core: edges in, events out. It does no I/O and knows no host.

edges > GlitchFilter > PulseCutter > BitClassifier > FrameBuilder > events
                                   > Limits, Doubts > Tally
"""

from bisect import bisect_right

from .chips import AUTO
from .classifier import BitClassifier
from .doubts import Doubts
from .events import Bits, Reset
from .findings import ERROR, Tally
from .framing import MAX_FRAME_BITS, FrameBuilder
from .glitches import NEVER, GlitchFilter
from .limits import Limits, reset_width
from .pulses import CAPTURE_END, IDLE_HIGH, OVERFLOW, RESET, Block, PulseCutter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from .events import Event
    from .options import Options
    from .timebase import Timebase

CUT_START_NS = 5000

# How long a frame's last bit is drawn, since no edge ends it.
_USUAL_PERIOD_NS = 1250


class StripDecoder:
    """Decodes one data line. The capture starts at tick 0, at `first_level`.

    The events do not depend on how the edges are cut into batches.
    """

    def __init__(self, timebase: "Timebase", options: "Options", first_level: int = 0) -> None:
        self._timebase = timebase
        self._options = options
        self.reset_width = reset_width(timebase, options.reset_us)
        self._limits = Limits(timebase, options.chip)
        idle_width = min(self.reset_width, reset_width(timebase, AUTO.reset_us))
        self._cutter = PulseCutter(self.reset_width, max(idle_width, self._limits.stuck_high))
        self._glitches = GlitchFilter(timebase.surely_under(options.glitch_ns), self.reset_width)
        self._classifier = BitClassifier(timebase, options)
        self._doubts = Doubts(timebase, options)
        self._tally = Tally(timebase, options)
        self._frame = FrameBuilder(timebase, options, self._tally)
        self._cut_start = timebase.ticks(CUT_START_NS)
        self._usual_period = round(timebase.ticks(_USUAL_PERIOD_NS))
        self._now = 0
        self._in_frame = False
        self._last_ending = None  # type: Optional[str]
        self._seen_led = self._seen_error = False
        self._first_span = (0, 0)
        self._end = 0
        self._starts_high = bool(first_level) != (options.polarity == "inverted")
        self._ends_high = self._starts_high
        if self._starts_high:
            self._cutter.feed([0], [0], 0)

    @property
    def edges_wanted(self) -> int:
        """How many edges a host may collect before it would hold events back."""
        return max(1, self._cutter.missing_edges + 1 - self._glitches.held_edges)

    @property
    def watches_highs(self) -> bool:
        """Whether a host that may never signal the end should report long highs too."""
        return self._cutter.may_idle_high or not self._in_frame

    def feed(self, edges: "List[int]", now: int = 0) -> "List[Event]":
        """Takes the next edges, in rising order, and the news that no other came before `now`."""
        self._now = now = max(self._now, now, edges[-1] if edges else 0)
        self._ends_high ^= len(edges) % 2 == 1
        kept, widths = self._glitches.feed(edges, now)
        return self._decode(self._cutter.feed(kept, widths, self._glitches.settled_until(now)))

    def finish(self, end: int = 0) -> "List[Event]":
        """Ends the capture at `end`, or where it was last known to go on."""
        self._now = max(self._now, end)
        kept, widths = self._glitches.feed([], NEVER)
        events = self._decode(self._cutter.feed(kept, widths, self._now))
        rest = self._cutter.finish(self._now)
        if rest.edges:
            events += self._decode([rest])
        self._count_glitches([], NEVER)
        if not self._seen_led and not self._seen_error:
            self._tally.state("no-data", self._no_data_message(), None, (0, self._now))
        events += self._tally.take(None, lambda bit: None)
        return events

    def _decode(self, blocks: "List[Block]") -> "List[Event]":
        events = []  # type: List[Event]
        for block in blocks:
            stuck = self._take_closing_high(block) if block.ending else None
            if not self._in_frame:
                if not block.highs and not self._is_fault(stuck):
                    continue
                self._start_frame(block.edges[0])
            if block.highs:
                self._read_bits(block, events)
            if stuck and self._is_fault(stuck):
                self._tally.count("stuck-high", stuck[1] - stuck[0], 1, self._frame.bits, stuck)
                self._end = stuck[1]
            if block.ending or self._frame.bits >= MAX_FRAME_BITS:
                self._end_frame(block, events)
        return events

    def _take_closing_high(self, block: Block) -> "Optional[Tuple[int, int]]":
        """The span of a stuck high that no pulse follows. It is no bit."""
        if len(block.highs) > len(block.lows):
            if block.highs[-1] >= self._limits.stuck_high:
                block.highs.pop()
                return block.edges[-2], block.edges[-1]
        elif block.ending == CAPTURE_END and self._now - block.edges[-1] >= self._limits.stuck_high:
            return block.edges[-1], self._now
        return None

    def _is_fault(self, stuck: "Optional[Tuple[int, int]]") -> bool:
        """A line may be high until its firmware starts, and an inverted one is reported already."""
        return stuck is not None and stuck[0] > self._cut_start and self._last_ending != IDLE_HIGH

    def _start_frame(self, tick: int) -> None:
        self._in_frame = True
        self._first_span = (tick, tick + self._usual_period)
        cut = self._last_ending is None and tick <= self._cut_start
        self._frame.start(tick, cut, continued=self._last_ending in (OVERFLOW, IDLE_HIGH))
        self._classifier.start_frame()
        self._doubts.start_frame()

    def _read_bits(self, block: Block, events: "List[Event]") -> None:
        highs, lows = block.highs, block.lows
        bounds = block.edges[: 2 * len(lows) + 1 : 2]
        if len(highs) > len(lows):
            low = min(max(self._usual_period - highs[-1], 1), self.reset_width // 2)
            bounds.append(bounds[-1] + highs[-1] + low)
        self._end = bounds[-1]
        # A high that the capture's start cuts is read, but its width proves nothing.
        cut = int(self._starts_high and bounds[0] == 0)
        measured = (highs[1:], lows[1:]) if cut else (highs, lows)
        self._classifier.learn(*measured)
        longest_zero = self._classifier.longest_zero
        self._doubts.watch(measured[0], measured[1], longest_zero)
        if cut and highs[0] >= self._limits.stuck_high:
            self._tally.count("stuck-high", highs[0], 1, 0, (0, highs[0]))
        for (code, width), first, count in self._limits.judge(*measured, longest_zero=longest_zero):
            pulse = first + cut
            span = (bounds[pulse] + (highs[pulse] if code == "gap" else 0), bounds[pulse + 1])
            # The LED that a gap robs is the one whose bit comes next.
            self._tally.count(code, width, count, self._frame.bits + pulse + (code == "gap"), span)
        latch = block.edges[-1] + self.reset_width * (block.ending == RESET)
        self._count_glitches(bounds[:-1], latch)
        bits = Bits(bounds, self._classifier.read(highs), highs, lows, bool(cut))
        events.append(bits)
        events += self._frame.add(bits)

    def _count_glitches(self, rises: "List[int]", before: float) -> None:
        for burst in self._glitches.take_bursts(before):
            bit = self._frame.bits + max(0, bisect_right(rises, burst.start) - 1)
            self._tally.count("glitch", burst.widest, burst.count, bit, (burst.start, burst.end))

    def _end_frame(self, block: Block, events: "List[Event]") -> None:
        ending = block.ending or OVERFLOW
        events += self._frame.align(ending)
        self._judge_frame(ending)
        frame = self._frame.close(self._end)
        events.append(frame)
        if ending == RESET:
            fall = block.edges[-1]
            events.append(Reset(fall, max(fall, self._end), fall + self.reset_width))
        self._seen_led = self._seen_led or frame.leds > 0
        self._seen_error = self._seen_error or any(f.severity == ERROR for f in frame.findings)
        self._in_frame, self._last_ending = False, ending

    def _judge_frame(self, ending: str) -> None:
        """A frame that is not LED data gets the one finding that says so."""
        foreign = self._doubts.foreign_signal(self._frame.cut_start and ending != RESET)
        inverted = ending == IDLE_HIGH or (ending == CAPTURE_END and self._cutter.looks_inverted)
        if inverted and not foreign:
            self._tally.clear()
            self._tally.state("inverted", self._inverted_message(), 0, self._first_span)
            return
        if foreign:
            self._tally.clear()
        else:
            self._frame.judge_length(ending)
        doubt = foreign or self._doubts.unreadable_bits(self._classifier.doubt())
        if doubt:
            self._tally.state("ambiguous", doubt, 0, self._first_span)

    def _inverted_message(self) -> str:
        if self._options.polarity == "inverted":
            return "the line rests low between frames, as a normal one does: drop polarity=inverted"
        return (
            "the line rests high between frames, so LEDs never latch: if the probe sits before "
            "an inverter, set polarity=inverted"
        )

    def _no_data_message(self) -> str:
        if self._last_ending:
            return "the capture holds less than one LED of data: record for longer"
        high = self._ends_high != (self._options.polarity == "inverted")
        return (
            "no LED data, the line stays {}: check the channel, the probe and the firmware".format(
                "high" if high else "low"
            )
        )
