"""Says what a capture shows about an unknown strip."""

from collections.abc import Mapping
from functools import partial

from sk6812 import (
    CHIPS,
    HEADERS,
    Bits,
    Chip,
    Frame,
    Options,
    Timebase,
)
from sk6812.datasheet import WORD_KINDS, HeaderKind
from sk6812.datasheet.codes import Cause, Code
from sk6812.frames import LineRecord, possible_word_bits
from sk6812.session import Session

from .chip_fit import fits_of
from .result import Fit, Identity
from .timing import TimingMeter

_ALIKE_NS = 50
_MAX_FRAMES = 12
_MAX_PULSES = 50_000
_BEST_FIRST = ("pass", "marginal", "unsure")


class Identifier:
    """Keeps a few frames that differ, and the first pulses in case the line is inverted."""

    def __init__(self, timebase: Timebase, options: Options) -> None:
        self._timebase = timebase
        self._options = options
        self._frames: dict[bytes, Frame] = {}
        self._runs: list[Bits] = []
        self._pulses = 0
        self._is_inverted = False

    def add_bits(self, bits: Bits) -> None:
        if not self._frames and self._pulses < _MAX_PULSES:
            self._runs.append(bits)
            self._pulses += len(bits.values)

    def add_frame(self, frame: Frame) -> None:
        if len(self._frames) >= _MAX_FRAMES or frame.data in self._frames:
            return
        inverted = frame.finding(Code.INVERTED)
        if inverted and inverted.cause != Cause.IDLE_LEVEL:
            self._is_inverted = True
        elif frame.leds and frame.is_readable:
            self._frames[frame.data] = frame

    def identity(self, fits: Mapping[str, Fit], line: LineRecord) -> Identity | None:
        if not self._frames:
            return self._the_other_way_up() if self._is_inverted and self._runs else None
        frames = self._usual_frames(line)
        kind = self._header_kind(frames)
        word_bits = possible_word_bits(
            [frame.data[kind.bytes if kind else 0 :] for frame in frames], frames[0].whole
        )
        if len(word_bits) > 2 and frames[-1].order_source == "content":
            word_bits = [frames[-1].layout.bits]
        possible = [
            chip
            for chip in sorted(CHIPS.values(), key=partial(_distance, frames[-1].pace_ns))
            if chip.header_kind is kind and chip.layout and chip.layout.bits in word_bits
        ]
        chips = [c for verdict in _BEST_FIRST for c in possible if fits[c.id].verdict == verdict]
        return Identity(
            pace_ns=frames[-1].pace_ns,
            rests_high=self._options.is_inverted,
            header=kind.meaning(frames[0].data) if kind else None,
            word_bits=word_bits,
            chips=[chip.id for chip in chips],
            flags=self._flags(chips, word_bits),
        )

    def _usual_frames(self, line: LineRecord) -> list[Frame]:
        """If no kept frame has the usual length, the longest one stands in."""
        kept = list(self._frames.values())
        usual = [frame for frame in kept if frame.whole and frame.bits == line.usual_bits]
        return usual or [max(kept, key=lambda frame: (frame.whole, frame.bits))]

    def _header_kind(self, frames: list[Frame]) -> HeaderKind | None:
        kind = next((k for k in HEADERS.values() if all(k.meaning(f.data) for f in frames)), None)
        # White and then black looks like a header, but no chip that rests low has one.
        chips = (chip for chip in CHIPS.values() if chip.header_kind is kind)
        return kind if any(self._options.is_inverted or not c.rests_high for c in chips) else None

    def _flags(self, chips: list[Chip], word_bits: list[int]) -> list[str]:
        """For each word size, the best chip, or else an order."""
        flags = []
        for bits in word_bits:
            best = next((c for c in chips if c.layout and c.layout.bits == bits), None)
            is_flipped = self._options.is_inverted and not (best and best.rests_high)
            flag = f"--chip {best.id}" if best else f"--order {WORD_KINDS[bits].usual_order}"
            if flag != f"--order {self._options.order}":
                flags.append(f"{flag} --polarity inverted" if is_flipped else flag)
        return flags

    def _the_other_way_up(self) -> Identity | None:
        """Decodes the first pulses once more."""
        options = Options(polarity="normal" if self._options.is_inverted else "inverted")
        edges = [
            edge
            for run in self._runs
            for rise, high in zip(run.bounds, run.highs, strict=False)
            for edge in (rise, rise + high)
        ]
        edges.append(self._runs[-1].bounds[-1])
        starts_at_rest = edges[0] == 0
        session = Session(self._timebase, options, int(starts_at_rest == options.is_inverted))
        other, meter = Identifier(self._timebase, options), TimingMeter(self._timebase, options)
        events = session.feed(edges[1:] if starts_at_rest else edges)
        for event in events + session.finish(edges[-1] + 2 * session.line.limits.reset):
            meter.add(event)
            if isinstance(event, Frame):
                other.add_frame(event)
        meter.settle()
        return other.identity(fits_of(meter, []), session.line)


def _distance(pace_ns: tuple[float | None, ...], chip: Chip) -> float:
    """From the chip's typical timing, in steps that drivers differ by anyway."""
    pairs = zip(pace_ns, chip.ideal_timing, strict=True)
    return sum(abs(measured - typical) for measured, typical in pairs if measured) // _ALIKE_NS
