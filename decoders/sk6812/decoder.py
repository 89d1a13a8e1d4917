"""The decoder: edges in, events out. It does no I/O and knows no host.

    edges > pulses/ > bits/ > frames/ > events

It runs the stages in turn, and keeps the line's record up to date. When a frame ends, it gathers
the findings of all stages. If a frame's pulses are no bits at all, as on an inverted line, it keeps
only the finding that says so.
"""

from .bits import Slicer
from .bits.constants import LEAST_JITTER_NS
from .bits.signal_check import is_paced
from .datasheet import AUTO, USUAL_PERIOD_NS, reset_width
from .datasheet.chips import RINGING_NS
from .datasheet.codes import Cause, Code
from .events import Frame, Reset
from .frames import (
    FrameBuilder,
    LengthChecks,
    LineChecks,
    LineRecord,
    Words,
    make_findings,
    no_data_message,
    record_of,
)
from .frames.length_checks import early_latch
from .frames.line_checks import silent_end
from .pulses import (
    CAPTURE_END,
    IDLE_HIGH,
    NEVER,
    OVERFLOW,
    RESET,
    Alphabet,
    Arithmetic,
    GlitchFilter,
    PulseCutter,
    Skipper,
    UnknownSpans,
)
from .raw_findings import of_frame
from .wording import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, List, Optional, Tuple

    from .bits import SlicedFrame
    from .datasheet import Layout
    from .events import Bits, Event, Finding
    from .frames import Split
    from .options import Options
    from .pulses import Run, Skip
    from .raw_findings import RawFinding, Span
    from .timebase import Timebase

# A frame that starts this soon may have started before the capture.
CUT_START_NS = 5000

_SKIPPED = "{pulses:pulse} of another signal were skipped", "none of them looked like LED data"
_NO_BITS = Message("the pulses run on into another signal", "this is not LED data")


class StripDecoder:
    """Decodes one data line. The capture starts at tick 0, at `first_level`.

    The bits, frames and findings do not depend on how the edges are cut into batches. A finding
    comes as an event of its own if it has no frame, or if only a later frame shows it.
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
        self.line = LineRecord(timebase, options)
        limits = self.line.limits
        self.reset_width = reset = limits.reset
        self._is_high = starts_high = bool(first_level) != options.is_inverted
        self._stuck_high = limits.stuck_high
        self._cut_start = timebase.ticks(CUT_START_NS)
        # How long a frame's last bit is drawn, since no edge ends it.
        self._usual_period = round(timebase.ticks(USUAL_PERIOD_NS))

        longest_glitch, ringing = (
            timebase.surely_under(options.glitch_ns),
            timebase.ticks(RINGING_NS),
        )
        self._skipper = Skipper(timebase, reset, options.leds, starts_high)
        self._glitches = GlitchFilter(longest_glitch, reset, ringing, starts_high, arithmetic)
        bin_width = max(timebase.resolution, round(timebase.ticks(LEAST_JITTER_NS)))
        alphabet = Alphabet(reset, arithmetic, bin_width)
        idle_width = max(min(reset, reset_width(timebase, AUTO.reset_us)), limits.stuck_high)
        first_edges = arithmetic.row([0] if starts_high else [])
        self._cutter = PulseCutter(alphabet, reset, idle_width, first_edges)
        self._unknown = UnknownSpans(reset)
        self._slicer = Slicer(timebase, options, alphabet, limits)
        self._pieces, self._word_size = self.line.pieces, self.line.word_size
        self._lengths = LengthChecks(options, self._word_size)

        self._now = self._end = self._frames = 0
        self._last_ending = None  # type: Optional[str]
        self._has_result = self._has_bits = False
        self._last_edge = 0
        # If the latest skip began or ended inside a frame: the last edge before it, and the first
        # edge after it.
        self._edge_before_skip = self._edge_after_skip = None  # type: Optional[int]
        # Of the open frame.
        self._frame = None  # type: Optional[FrameBuilder]
        self._line_checks = LineChecks(timebase, options)

    @property
    def now(self) -> int:
        """The tick up to which the line is known."""
        return self._now

    @property
    def edges_wanted(self) -> int:
        """How many edges a host may collect before it would hold events back."""
        return max(1, self._cutter.missing_edges + 1 - len(self._glitches.held_edges))

    @property
    def watches_highs(self) -> bool:
        """Whether a host that may never signal the end should report long highs too."""
        return self._cutter.may_idle_high or not self._frame

    @property
    def open_layout(self) -> "Tuple[Layout, bool]":
        """The likeliest layout of the open frame, and whether its words are sure to be those."""
        edges = self._cutter.waiting_pulses().edges
        start = self._frame.start if self._frame else edges[0] if edges else self._now
        is_cut = self._last_ending != RESET and (self._frames or start <= self._cut_start)
        return self._word_size.choice[0], bool(self._word_size.settled and not is_cut)

    def preview(self, first_bit: int = 0) -> "Optional[Bits]":
        """The open frame's bits that are still held back, from `first_bit` on, as they look now."""
        return self._slicer.preview(self._cutter.waiting_pulses(), first_bit)

    def mark_unknown(self, start: int, end: int) -> None:
        """Takes a stretch in which the level is not known, before any edge from its start on."""
        self._unknown.add(start, end)

    def feed(self, edges: "List[int]", now: int = 0) -> "List[Event]":
        """Takes the next edges, in rising order, and the news that no other came before `now`."""
        return list(self.events(edges, now))

    def finish(self, end: int = 0) -> "List[Event]":
        """Ends the capture at `end`, or where it was last known to go on."""
        return list(self.last_events(end))

    def events(self, edges: "List[int]", now: int = 0) -> "Iterator[Event]":
        """Like `feed`, but lazy: when a frame is yielded, `line` holds no later frame."""
        start = 0
        while True:
            size = self._arithmetic.max_batch_edges
            may_skip = self._skipper.is_holding or not self.line.signal.is_settled
            if may_skip:
                size = min(size, self._skipper.room)
            batch, start = self._arithmetic.row(edges[start : start + size]), start + size
            self._is_high ^= len(batch) % 2 == 1
            self._now = max(self._now, batch[-1] if batch else 0, now if start > len(edges) else 0)
            if may_skip:
                yield from self._read_or_skip(batch)
            else:
                yield from self._decode_edges(batch, self._now)
            if start > len(edges):
                return

    def last_events(self, end: int = 0) -> "Iterator[Event]":
        """Like `finish`, but lazy, as `events` is."""
        self._now = max(self._now, end)
        yield from self._read_after(*self._skipper.finish())
        kept, widths = self._glitches.feed(self._arithmetic.row(), NEVER)
        yield from self._decode_runs(self._cutter.feed(kept, widths, self._now))
        rest = self._cutter.finish(self._now)
        if rest:
            yield from self._decode_runs([rest])
        yield from self._late_findings(self._pieces.rest_until(self._now, True), is_settled=True)
        message = no_data_message(self._steady_level(), self._timebase.exact)
        yield from self._unknown_between_frames(NEVER)
        found = [burst.finding(0) for burst in self._glitches.take_bursts(NEVER)]
        silence = self._now - self._end
        if self.line.has_fallen_silent(silence) and not self._is_high:
            found.append(silent_end(self._timebase, (self._end, self._now)))
        if not self._has_result:
            found.append(of_frame(Code.NO_DATA, message, None, (0, self._now)))
        yield from make_findings(found, self._timebase, self._options)

    def _read_or_skip(self, batch: "List[int]") -> "Iterator[Event]":
        """Until the line has shown LED data, the edges go through the skipper."""
        yield from self._read_after(*self._skipper.feed(batch))
        if self._skipper.room:
            return
        if self._is_other_signal_so_far():
            self._skipper.hold()
        else:
            self._skipper.read_on()

    def _is_other_signal_so_far(self) -> bool:
        if self.line.signal.is_settled:
            return False
        if self._slicer.pulses:
            return self._slicer.looks_foreign()
        # If so many edges have left no pulse, they were all glitches, as those of a fast clock are.
        has_pulses = self._frames or self._cutter.waiting_pulses().highs
        return not has_pulses or not self.line.signal.is_worth_reading

    def _read_after(self, skip: "Optional[Skip]", edges: "List[int]") -> "Iterator[Event]":
        if skip:
            # The stages see a low in place of the skipped edges, which ends the open frame.
            is_cut = skip.start - self._last_edge < self.reset_width
            self._edge_before_skip = self._last_edge if is_cut else None
            self._edge_after_skip = None if skip.ends_at_reset else skip.end
            yield from self._decode_edges(self._arithmetic.row(), skip.end)
            self.line.signal.add_skipped(skip.pulses)
            message = Message.of(*_SKIPPED, pulses=skip.pulses)
            found = of_frame(Code.SKIPPED, message, None, (skip.start, skip.end))
            yield from make_findings([found], self._timebase, self._options)
        self._last_edge = edges[-1] if edges else self._last_edge
        known_until = self._skipper.held_since or self._now
        yield from self._decode_edges(self._arithmetic.row(edges), known_until)

    def _decode_edges(self, edges: "List[int]", now: int) -> "Iterator[Event]":
        kept, widths = self._glitches.feed(edges, now)
        settled = self._glitches.settled_until(now)
        yield from self._decode_runs(self._cutter.feed(kept, widths, settled))
        if not self._frame and self._pieces.has_candidates:
            yield from self._rest_until(self._cutter.next_rise(settled))

    def _decode_runs(self, runs: "List[Run]") -> "Iterator[Event]":
        for run in runs:
            pulses = len(run.highs)
            if not self._frame and self._pieces.has_candidates:
                yield from self._rest_until(run.edges[0])
            if pulses > len(run.lows) and run.highs[-1] >= self._stuck_high:
                # Only the pulses before it can tell whether this driver's bits are so long.
                yield from self._read_bits(run.part(0, pulses - 1))
                if self._slicer.is_stuck(run.highs[-1]):
                    self._add_closing_high((run.edges[-2], run.edges[-1]))
                else:
                    yield from self._read_bits(run.part(pulses - 1, pulses, run.ending))
            else:
                yield from self._read_bits(run)
            is_open_high = run.ending == CAPTURE_END and pulses == len(run.lows)
            if is_open_high and self._slicer.is_stuck(self._now - run.edges[-1]):
                self._add_closing_high((run.edges[-1], self._now))
            if run.ending and self._frame:
                yield from self._end_frame(self._frame, run.ending, run.edges[-1])

    def _rest_until(self, tick: int) -> "List[Finding]":
        splits = self._pieces.rest_until(tick)
        return self._late_findings(splits, is_settled=False) if splits else []

    def _is_at_start(self, tick: int) -> bool:
        """Whether a frame that starts here has no rest before it."""
        return self._last_ending is None and tick <= self._cut_start

    def _open_frame(self, tick: int) -> FrameBuilder:
        if not self._frame:
            cut = self._is_at_start(tick) and not self._timebase.from_start
            continued = self._last_ending in (OVERFLOW, IDLE_HIGH) or tick == self._edge_after_skip
            header_kind = self._options.chip.header_kind
            self._frame = FrameBuilder(self._word_size, header_kind, tick, cut, continued)
        return self._frame

    def _read_bits(self, run: "Run") -> "List[Event]":
        highs, lows = run.highs, run.lows
        if not highs:
            return []
        frame, bounds = self._open_frame(run.edges[0]), self._arithmetic.every_other(run.edges, 0)
        if len(highs) > len(lows):
            low = min(max(self._usual_period - highs[-1], 1), self.reset_width // 2)
            bounds.append(bounds[-1] + highs[-1] + low)
        self._end = bounds[-1]
        latch = run.edges[-1] + (self.reset_width if run.ending == RESET else 0)
        bursts = self._glitches.take_bursts(latch)
        if bursts:
            self._line_checks.add_glitches(bursts, bounds, self._slicer.pulses)
        self._line_checks.add_pulses(highs, lows)
        return self._with_pixels(frame, self._slicer.read(run, bounds))

    def _with_pixels(self, frame: FrameBuilder, runs: "List[Bits]") -> "List[Event]":
        events = []  # type: List[Event]
        for bits in runs:
            events.append(bits)
            events += frame.add(bits)
        return events

    def _add_closing_high(self, span: "Span") -> None:
        """Reports a stuck high that no pulse follows, and that is therefore no bit.

        Two such highs are left out: one at the capture's start, since a line may be high until its
        firmware starts, and the rest of an inverted line, which has its own finding.
        """
        if span[0] > self._cut_start and self._last_ending != IDLE_HIGH:
            self._open_frame(span[0])
            self._line_checks.add_closing_high(span, self._slicer.pulses)
            self._end = span[1]

    def _end_frame(self, builder: FrameBuilder, ending: str, last_edge: int) -> "List[Event]":
        sliced = self._slicer.end_frame()
        events = self._with_pixels(builder, sliced.bits)
        events += self._unknown_between_frames(builder.start)
        unknown = self._unknown.touching(last_edge)
        # A frame whose pulses are no bits gets only the findings that say so.
        no_bits = [span.finding(builder.bit_at(span.start)) for span in unknown]
        no_bits = no_bits or self._why_unreadable(builder, sliced, ending)
        guessed = None if no_bits else sliced.confidence.guessed_bits(self._first_bit(builder))
        whole = ending == RESET and not (builder.cut or builder.continued or unknown)
        number = self._frames
        splits = self._count_length(builder, whole, no_bits[0] if no_bits else guessed)
        pixels, words = builder.close(ending, whole)
        found = no_bits or self._line_checks.findings + sliced.findings
        if not no_bits:
            found.extend(self._lengths.check(number, builder, words, ending))
        if guessed:
            found.append(guessed)
        ends_split = splits and splits[-1].pieces[-1].number == number
        latch = self._findings_of(number, early_latch(splits.pop())) if ends_split else []
        frame = self._make_frame(builder, words, latch, found, sliced)
        self.line.add(frame)
        events += pixels + [frame]
        if ending == RESET:
            events.append(Reset(last_edge, max(last_edge, self._end), last_edge + self.reset_width))
        if splits or not builder.had_settled_size:
            events += self._late_findings(splits, bool(self._word_size.settled))
        self._close_frame(frame, ending)
        return events

    def _count_length(
        self, builder: FrameBuilder, whole: bool, flaw: "Optional[RawFinding]"
    ) -> "List[Split]":
        """Only a frame that can be read has a length. A lone pulse may be a piece of an update."""
        if (flaw and flaw.code != Code.STRAY_PULSE) or builder.continued or not builder.bits:
            self._pieces.skip(self._end)
            return []
        return self._pieces.add(self._frames, builder.bits, builder.start, self._end, whole)

    def _close_frame(self, frame: Frame, ending: str) -> None:
        self._has_result = self._has_result or frame.leds > 0 or frame.has_error
        self._has_bits = self._has_bits or frame.bits > 0
        self._frame, self._last_ending, self._frames = None, ending, frame.number + 1
        self._line_checks.start_frame()

    def _why_unreadable(
        self, builder: FrameBuilder, sliced: "SlicedFrame", ending: str
    ) -> "List[RawFinding]":
        """The one finding of a frame that is a lone pulse, another signal, or upside down."""
        is_outermost = not self._frames or (ending == CAPTURE_END and not builder.bits)
        found = self._line_checks.lone_pulse(builder, is_outermost) if builder.bits <= 1 else []
        if not found:
            never_rests = self._is_at_start(builder.start) and ending != RESET
            rests = never_rests, self._cutter.rests_high(ending)
            span = self._first_bit(builder)
            unreadable = self._line_checks.unreadable(sliced, span, ending, *rests)
            found = [unreadable] if unreadable else []
        if not found and self._edge_before_skip and builder.start <= self._edge_before_skip:
            span = self._first_bit(builder)
            found = [of_frame(Code.AMBIGUOUS, _NO_BITS, 0, span, Cause.NOT_LED_DATA)]
        if (found and found[0].code != Code.INVERTED) or builder.start == self._edge_after_skip:
            # Another signal's pulses must not shape how the next frame is read.
            self._slicer.forget()
        return found

    def _first_bit(self, builder: FrameBuilder) -> "Span":
        return builder.start, builder.start + self._usual_period

    def _make_frame(
        self,
        builder: FrameBuilder,
        words: "Words",
        latch: "List[Finding]",
        found: "List[RawFinding]",
        sliced: "SlicedFrame",
    ) -> Frame:
        timebase, options, number = self._timebase, self._options, self._frames
        header = builder.header.data if builder.header else b""
        timing = sliced.sender.timing
        findings = make_findings(found, timebase, options, number, words, timing) if found else []
        paced = self.line.signal.is_settled or self._is_paced(sliced, found)
        frame = Frame(
            number=number,
            start=timebase.seconds(builder.start),
            end=timebase.seconds(self._end),
            start_tick=builder.start,
            end_tick=self._end,
            bits=words.bits,
            whole=words.whole,
            order=words.layout.name,
            order_source=words.source,
            data=header + words.data,
            current_ma=options.chip.current_ma(words.layout.brightnesses(words.data), words.leds),
            findings=latch + findings,
            pace_ns=timing,
            header=builder.header,
            line=self.line,
            record=record_of(sliced, self._line_checks, builder.spare_digits, paced),
        )
        for finding in found:
            if finding.code == Code.STRETCHED_ZERO:
                frame.meant_data = header + words.with_zeros_at(finding.places)
        return frame

    def _is_paced(self, sliced: "SlicedFrame", found: "List[RawFinding]") -> bool:
        rests_high = found and found[0].code == Code.INVERTED
        if not rests_high and is_paced(sliced.sender):
            return True
        return self._line_checks.is_led_data_either_way_up()

    def _late_findings(self, splits: "List[Split]", is_settled: bool) -> "List[Finding]":
        """What only later frames have shown to be wrong with earlier ones."""
        found = [(split.pieces[-1].number, early_latch(split)) for split in splits]
        if is_settled:
            found += self._lengths.review(self._word_size.choice[0])
        return [finding for number, raw in found for finding in self._findings_of(number, raw)]

    def _findings_of(self, number: int, raw: "RawFinding") -> "List[Finding]":
        """For a finding whose bits count from the start of an update, not of one frame."""
        words = Words.empty(self._word_size.choice[0], self._options.chip.header_bits)
        return make_findings([raw], self._timebase, self._options, number, words)

    def _unknown_between_frames(self, before: float) -> "List[Finding]":
        found = [span.finding(0) for span in self._unknown.take_before(before)]
        return make_findings(found, self._timebase, self._options) if found else []

    def _steady_level(self) -> "Optional[str]":
        if self._unknown.covers(self._now) and not self._last_ending:
            return "unknown"
        if self._has_bits:
            return None
        return "high" if self._is_high != self._options.is_inverted else "low"
