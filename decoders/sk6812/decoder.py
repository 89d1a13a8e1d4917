"""The core: edges in, events out. It does no I/O and knows no host.

edges > GlitchFilter > PulseCutter > BitReader > FrameBuilder > events
                                     BitReader, LengthJudge > Tally > findings
"""

from bisect import bisect_right

from .bits.slicer import BitReader
from .datasheet.chips import AUTO, USUAL_PERIOD_NS
from .datasheet.limits import Limits, reset_width
from .datasheet.rules import ERROR, NOT_LED_DATA, RINGING, RULES
from .events import Bits, Frame, Reset
from .frames.builder import FrameBuilder
from .frames.findings import Tally
from .frames.length_checks import LengthJudge
from .frames.word_size import WordSize
from .pulses.alphabet import Alphabet
from .pulses.arithmetic import Arithmetic
from .pulses.cutter import CAPTURE_END, IDLE_HIGH, OVERFLOW, RESET, PulseCutter
from .pulses.glitch_filter import NEVER, GlitchFilter
from .pulses.polarity import PolarityWitness
from .pulses.unknown_spans import Holes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple  # noqa: F401

    from .events import Event
    from .frames.builder import Words
    from .frames.findings import Span
    from .options import Options
    from .pulses.cutter import Run
    from .pulses.unknown_spans import Hole
    from .timebase import Timebase

CUT_START_NS = 5000
# A reflection is back within this time on 15 m of wire.
RINGING_NS = 150


class StripDecoder:
    """Decodes one data line. The capture starts at tick 0, at `first_level`.

    The bits, frames and findings do not depend on how the edges are cut into batches.
    """

    def __init__(
        self,
        timebase: "Timebase",
        options: "Options",
        first_level: int = 0,
        arithmetic: "Optional[Arithmetic]" = None,
    ) -> None:
        self._arithmetic = arithmetic = arithmetic or Arithmetic()
        self._timebase = timebase
        self._options = options
        self.reset_width = reset_width(timebase, options.reset_us)
        self._starts_high = bool(first_level) != options.is_inverted
        self._ends_high = self._starts_high
        limits, alphabet = Limits(timebase, options.chip), Alphabet(self.reset_width, arithmetic)
        self._stuck_high = limits.stuck_high
        idle_width = max(
            min(self.reset_width, reset_width(timebase, AUTO.reset_us)), limits.stuck_high
        )
        self._glitches = GlitchFilter(
            timebase.surely_under(options.glitch_ns),
            self.reset_width,
            timebase.ticks(RINGING_NS),
            arithmetic,
        )
        self._cutter = PulseCutter(
            alphabet, self.reset_width, idle_width, arithmetic.row([0] * self._starts_high)
        )
        self._holes = Holes(self.reset_width)
        self._tally = Tally(timebase, options)
        self._reader = BitReader(timebase, options, alphabet, limits, self._tally)
        self._word_size = WordSize(options)
        self._lengths = LengthJudge(timebase, options, self._tally)
        self._cut_start = timebase.ticks(CUT_START_NS)
        # How long a frame's last bit is drawn, since no edge ends it.
        self._usual_period = round(timebase.ticks(USUAL_PERIOD_NS))
        self._now = self._end = self._frames = 0
        self._frame = None  # type: Optional[FrameBuilder]
        self._polarity = PolarityWitness(False)
        self._last_ending = None  # type: Optional[str]
        self._seen_led = self._seen_error = False

    @property
    def edges_wanted(self) -> int:
        """How many edges a host may collect before it would hold events back."""
        return max(1, self._cutter.missing_edges + 1 - self._glitches.held_edges)

    @property
    def watches_highs(self) -> bool:
        """Whether a host that may never signal the end should report long highs too."""
        return self._cutter.may_idle_high or not self._frame

    def mark_unknown(self, start: int, end: int) -> None:
        """Takes a stretch in which the level is not known, before any edge from its start on."""
        self._holes.add(start, end)

    def feed(self, edges: "List[int]", now: int = 0) -> "List[Event]":
        """Takes the next edges, in rising order, and the news that no other came before `now`."""
        most, events = self._arithmetic.max_batch_edges, []  # type: Tuple[int, List[Event]]
        for start in range(0, len(edges) or 1, most):
            batch = self._arithmetic.row(edges[start : start + most])
            is_last = start + most >= len(edges)
            self._now = max(self._now, now * is_last, batch[-1] if batch else 0)
            self._ends_high ^= len(batch) % 2 == 1
            kept, widths = self._glitches.feed(batch, self._now)
            settled = self._glitches.settled_until(self._now)
            events += self._decode(self._cutter.feed(kept, widths, settled))
        return events

    def finish(self, end: int = 0) -> "List[Event]":
        """Ends the capture at `end`, or where it was last known to go on."""
        self._now = max(self._now, end)
        kept, widths = self._glitches.feed(self._arithmetic.row(), NEVER)
        events = self._decode(self._cutter.feed(kept, widths, self._now))
        rest = self._cutter.finish(self._now)
        if rest:
            events += self._decode([rest])
        self._count_glitches(0, [], NEVER)
        events += self._holes_between_frames(NEVER)
        if not self._seen_led and not self._seen_error:
            self._tally.state("no-data", self._no_data_message(), None, (0, self._now))
        events += self._tally.take(None, None)
        return events

    def _decode(self, runs: "List[Run]") -> "List[Event]":
        events = []  # type: List[Event]
        for run in runs:
            pulses = len(run.highs)
            if pulses > len(run.lows) and run.highs[-1] >= self._stuck_high:
                # Only the pulses before it can tell whether this sender's bits are so long.
                self._read_bits(run.part(0, pulses - 1), events)
                if self._reader.is_stuck(run.highs[-1]):
                    self._count_closing_high((run.edges[-2], run.edges[-1]))
                else:
                    self._read_bits(run.part(pulses - 1, pulses, run.ending), events)
            else:
                self._read_bits(run, events)
            is_open_high = run.ending == CAPTURE_END and pulses == len(run.lows)
            if is_open_high and self._reader.is_stuck(self._now - run.edges[-1]):
                self._count_closing_high((run.edges[-1], self._now))
            if run.ending and self._frame:
                self._end_frame(self._frame, run.ending, run.edges[-1], events)
        return events

    def _count_closing_high(self, span: "Span") -> None:
        """A stuck high that no pulse follows is no bit.

        A line may be high until its firmware starts, and an inverted one is reported already.
        """
        if span[0] > self._cut_start and self._last_ending != IDLE_HIGH:
            bit = self._open_frame(span[0]).bits
            self._tally.count(RULES["stuck-high"], span[1] - span[0], 1, bit, span, [bit])
            self._end = span[1]

    def _open_frame(self, tick: int) -> FrameBuilder:
        if not self._frame:
            cut = self._last_ending is None and tick <= self._cut_start
            continued = self._last_ending in (OVERFLOW, IDLE_HIGH)
            self._frame = FrameBuilder(
                self._word_size, self._options.chip.header_kind, tick, cut, continued
            )
            self._reader.start_frame()
        return self._frame

    def _read_bits(self, run: "Run", events: "List[Event]") -> None:
        highs, lows = run.highs, run.lows
        if not highs:
            return
        frame = self._open_frame(run.edges[0])
        bounds = run.edges[::2]
        if len(highs) > len(lows):
            low = min(max(self._usual_period - highs[-1], 1), self.reset_width // 2)
            bounds.append(bounds[-1] + highs[-1] + low)
        self._end = bounds[-1]
        values, census = self._reader.read(run, bounds)
        latch = run.edges[-1] + self.reset_width * (run.ending == RESET)
        self._count_glitches(frame.bits, bounds, latch)
        bits = Bits(bounds, values, highs, lows, self._starts_high and bounds[0] == 0, census)
        if not frame.bits:
            # A frame between rests at the wrong level starts with such a rest, or with the capture.
            self._polarity = PolarityWitness(frame.cut or highs[0] >= self._stuck_high)
        self._polarity.add(highs, lows)
        events.append(bits)
        events += frame.add(bits)

    def _count_glitches(self, first_bit: int, bounds: "List[int]", before: float) -> None:
        for burst in self._glitches.take_bursts(before):
            bit = first_bit + max(
                0, bisect_right(bounds, burst.start, 0, max(0, len(bounds) - 1)) - 1
            )
            span = (burst.start, burst.end)
            self._tally.count(RULES["glitch"], burst.widest, burst.count, bit, span)
            self._tally.witness("glitch", RINGING, burst.after_edge)

    def _holes_between_frames(self, before: float) -> "List[Event]":
        holes = self._holes.take_before(before)
        if not holes:
            return []
        tally = Tally(self._timebase, self._options)
        for hole in holes:
            _count_hole(tally, hole, 0)
        return list(tally.take(None, None))

    def _end_frame(
        self, builder: FrameBuilder, ending: str, last_edge: int, events: "List[Event]"
    ) -> None:
        events += self._holes_between_frames(builder.start)
        holes = self._holes.touching(last_edge)
        pixels, words = builder.close(ending, bool(holes))
        events += pixels
        if holes:
            self._reader.end_frame()
            self._tally.clear()
            for hole in holes:
                _count_hole(self._tally, hole, builder.bit_at(hole.start))
        else:
            self._judge_frame(builder, words, ending)
        lit = words.layout.brightnesses(words.data)
        frame = Frame(
            number=self._frames,
            start=self._timebase.seconds(builder.start),
            end=self._timebase.seconds(self._end),
            start_tick=builder.start,
            end_tick=self._end,
            bits=words.bits,
            whole=words.whole,
            order=words.layout.name,
            order_source=words.source,
            data=builder.header.data + words.data if builder.header else words.data,
            current_ma=self._options.chip.current_ma(lit, words.leds),
            findings=self._tally.take(self._frames, words),
            pace_ns=self._reader.pace_ns,
            header=builder.header,
        )
        events.append(frame)
        if ending == RESET:
            events.append(Reset(last_edge, max(last_edge, self._end), last_edge + self.reset_width))
        events += self._lengths.in_hindsight(words)
        self._seen_led = self._seen_led or words.leds > 0
        self._seen_error = self._seen_error or any(f.severity == ERROR for f in frame.findings)
        self._frame, self._last_ending = None, ending
        self._frames += 1

    def _judge_frame(self, builder: FrameBuilder, words: "Words", ending: str) -> None:
        """A frame that is inverted or not LED data gets the one finding that says so."""
        doubts = self._reader.end_frame()
        span = (builder.start, builder.start + self._usual_period)
        rests_high = self._cutter.rests_high(ending)
        foreign = doubts.not_led_data(builder.cut and ending != RESET, rests_high)
        if foreign:
            self._reader.forget()
            self._tally.clear()
            self._tally.state("ambiguous", foreign, 0, span, NOT_LED_DATA)
        elif rests_high:
            self._tally.clear()
            message, cause = self._polarity.testify(self._timebase.ticks(1), self._options)
            self._tally.state("inverted", message, 0, span, cause)
        else:
            self._lengths.judge(self._frames, builder, words, ending)
            unreadable = doubts.unreadable_bits()
            if unreadable:
                self._tally.state("ambiguous", unreadable[0], 0, span, unreadable[1])

    def _no_data_message(self) -> str:
        if self._last_ending:
            return "the capture holds less than one LED of data: record for longer"
        high = self._ends_high != self._options.is_inverted
        return (
            "no LED data, the line stays {}: check the channel, the probe and the firmware".format(
                "high" if high else "low"
            )
        )


def _count_hole(tally: Tally, hole: "Hole", bit: int) -> None:
    tally.count(RULES["unknown-level"], hole.widest, hole.count, bit, (hole.start, hole.end))
