"""Says what the evidence tells of an unknown strip: "What is this strip?"."""

from collections import Counter
from functools import partial

from sk6812 import (
    CHIPS,
    HEADERS,
    IDLE_LEVEL,
    Bits,
    Chip,
    Frame,
    Options,
    StripDecoder,
    Timebase,
    lit_part,
    roughness,
    telling_size,
)

from ..diagnosis.evidence import aim_of
from ..diagnosis.of_lengths import WORD_KINDS
from .chip_fit import judge_fit
from .result import Fit, Identity
from .timing import TimingMeter

_ALIKE_NS = 50
_MAX_FRAMES = 12
_MAX_PULSES = 50_000
_UNTELLING_CODES = {"ambiguous", "unknown-level", "inverted"}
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
        found = {finding.code: finding for finding in frame.findings}
        if "inverted" in found and found["inverted"].cause != IDLE_LEVEL:
            self._is_inverted = True
        elif frame.leds and not found.keys() & _UNTELLING_CODES:
            self._frames[frame.data] = frame

    def identity(self, fits: dict[str, Fit]) -> Identity | None:
        if not self._frames:
            return self._the_other_way_up() if self._is_inverted and self._runs else None
        frames = [frame for frame in self._frames.values() if frame.whole] or [
            *self._frames.values()
        ]
        length = Counter(frame.bits for frame in frames).most_common(1)[0][0]
        frames = [frame for frame in frames if frame.bits == length]
        kind = next((k for k in HEADERS.values() if all(k.meaning(f.data) for f in frames)), None)
        # White and then black looks like a header, but no chip that rests low has one.
        if not any(c.header_kind is kind and self._may_rest_as(c) for c in CHIPS.values()):
            kind = None
        word_bits = _word_bits(
            [frame.data[kind.bytes if kind else 0 :] for frame in frames], frames[0].whole
        )
        if len(word_bits) > 2 and frames[-1].order_source == "content":
            word_bits = [frames[-1].layout.bits]
        nearest_first = sorted(CHIPS.values(), key=partial(_distance, frames[-1].pace_ns))
        chips = [
            chip
            for verdict in _BEST_FIRST
            for chip in nearest_first
            if fits[chip.id].verdict == verdict and chip.header_kind is kind
            and chip.layout and chip.layout.bits in word_bits
        ]  # fmt: skip
        return Identity(
            pace_ns=frames[-1].pace_ns,
            rests_high=self._options.is_inverted,
            header=kind.meaning(frames[0].data) if kind else None,
            word_bits=word_bits,
            chips=[chip.id for chip in chips],
            flags=self._flags(chips, word_bits),
        )

    def _may_rest_as(self, chip: Chip) -> bool:
        return self._options.is_inverted or not chip.rests_high

    def _flags(self, chips: list[Chip], word_bits: list[int]) -> list[str]:
        """For each word size, the best chip, or else an order."""
        flags = []
        for bits in word_bits:
            best = next((c for c in chips if c.layout and c.layout.bits == bits), None)
            is_flipped = self._options.is_inverted and not (best and best.rests_high)
            flag = f"--chip {best.id}" if best else f"--order {WORD_KINDS[bits].usual_order}"
            flags.append(flag + " --polarity inverted" * is_flipped)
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
        decoder = StripDecoder(self._timebase, options, int(starts_at_rest == options.is_inverted))
        other, meter = Identifier(self._timebase, options), TimingMeter(self._timebase, options)
        events = decoder.feed(edges[starts_at_rest:]) + decoder.finish(
            edges[-1] + 2 * decoder.reset_width
        )
        for event in events:
            meter.add(event)
            if isinstance(event, Frame):
                other.add_frame(event)
        meter.settle()
        fits = {name: judge_fit(chip, meter, set()) for name, chip in meter.chips.items()}
        return other.identity(fits)


def _distance(pace_ns: tuple[float | None, ...], chip: Chip) -> float:
    """From the chip's typical timing, in steps that drivers differ by anyway."""
    pairs = zip(pace_ns, aim_of(chip), strict=True)
    return sum(abs(measured - typical) for measured, typical in pairs if measured) // _ALIKE_NS


def _word_bits(contents: list[bytes], is_whole: bool) -> list[int]:
    """The sizes that the length allows, less those that the colours speak against."""
    fitting = [bits for bits in WORD_KINDS if not is_whole or 8 * len(contents[0]) % bits == 0]
    votes: Counter[tuple[int, ...]] = Counter()
    for data in filter(None, map(lit_part, contents)):
        clear = telling_size(data, 3)
        # One colour with 16 bits a channel is the same as two in turn with 8.
        halves = [size for size in (3, 4) if _alternates(data[:480], size)]
        votes.update([(8 * clear,)] if clear else [(16 * size, 8 * size) for size in halves[:1]])
    told = [bits for sizes, _ in votes.most_common(1) for bits in sizes if bits in fitting]
    return told or fitting


def _alternates(data: bytes, size: int) -> bool:
    if len(data) <= 6 * size:
        return False
    return 2 * roughness(data, 2 * size) < min(roughness(data, lag) for lag in (3, 4, 5))
