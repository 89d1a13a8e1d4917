"""Holds a frame's pulses to the chip's datasheet."""

from collections import OrderedDict

from ..datasheet import LOW, RULES
from ..pulses import CUT_HIGH
from ..pulses.alphabet import MAX_LETTERS
from ..raw_findings import Worst, of_frame, of_pulses
from ..timebase import CLOCK_TOLERANCE
from ..units import format_ns, format_rate
from .model import REGULAR, STRETCHED_ZERO

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List, Optional, Sequence, Tuple

    from ..datasheet import Chip, Limits
    from ..datasheet.limits import Breach
    from ..pulses import Alphabet
    from ..pulses.alphabet import Pulse
    from ..raw_findings import RawFinding, Span
    from ..timebase import Timebase
    from .block import Block
    from .model import Reading, Sender

# The limits whose breach is an error, each with the bit whose high it limits.
_HIGH_LIMITS = ((RULES["t0h-long"], 0), (RULES["t0h-short"], 0), (RULES["t1h-short"], 1))
_NEAR_LIMIT = (
    "a {bit} is high for {mean} on average, {chip} {verb} {limit}: at {rate} that is likely, but "
    "not proven"
)


class TimingChecks:
    def __init__(
        self, timebase: "Timebase", chip: "Chip", limits: "Limits", alphabet: "Alphabet"
    ) -> None:
        self._timebase = timebase
        self._chip = chip
        self._limits = limits
        self._alphabet = alphabet
        self._may_break = {}  # type: Dict[Tuple[Pulse, int, str], bool]
        self._last_sender = None  # type: Optional[Sender]
        self._likely_broken = []  # type: List[Tuple[str, float, str]]

    def broken_limits(
        self, blocks: "Sequence[Block]", readings: "Dict[Pulse, Reading]", sender: "Sender"
    ) -> "List[RawFinding]":
        """`readings` has one for each bin in the blocks. Most bins break nothing."""
        suspects = {pulse for pulse in readings if self._is_suspect(pulse, readings[pulse])}
        if not suspects:
            return []
        usual_low = self._timebase.ticks(max([shape.low or 0 for shape in sender.shapes] + [0]))
        return [
            finding
            for block in blocks
            for letter, pulse, count in block.histogram
            if pulse in suspects
            for finding in self._findings(block, letter, pulse, count, readings[pulse], usual_low)
        ]

    def near_limit(
        self, sender: "Sender", found: "List[RawFinding]", span: "Optional[Span]"
    ) -> "List[RawFinding]":
        """A mean high that is likely past its limit, though no single pulse proves it."""
        if sender is not self._last_sender:
            self._last_sender, self._likely_broken = sender, list(self._limits_past_mean(sender))
        for code, mean, message in self._likely_broken:
            if span and all(finding.code != code for finding in found):
                worst = Worst(self._timebase.ticks(mean), 0, span)
                return [of_frame("near-limit", message, 0, span)._replace(worst=worst)]
        return []

    def _limits_past_mean(self, sender: "Sender") -> "Iterator[Tuple[str, float, str]]":
        # The mean is only as good as the number of sampling phases that it has met.
        error = self._timebase.resolution_ns / 2 / sender.phases
        for rule, bit in _HIGH_LIMITS:
            mean, limit = sender.timing[bit], rule.limit_of(self._chip)
            if mean and limit and rule.side * (mean - limit) > error + CLOCK_TOLERANCE * limit:
                message = _NEAR_LIMIT.format(
                    bit=bit,
                    mean=format_ns(mean),
                    chip=self._chip.name,
                    verb="allows" if mean > limit else "needs",
                    limit=format_ns(limit),
                    rate=format_rate(self._timebase.samplerate),
                )
                yield rule.code, mean, message

    def _is_suspect(self, centre: "Pulse", reading: "Reading") -> bool:
        """Whether any pulse in this bin could break a limit."""
        key = centre, reading.bit, reading.kind
        if key not in self._may_break:
            if len(self._may_break) > MAX_LETTERS:
                self._may_break.clear()
            margins = [self._alphabet.bin_width(w) // 2 if w > 0 else 0 for w in centre]
            corners = [(centre[0] + s * margins[0], centre[1] + s * margins[1]) for s in (-1, 1)]
            self._may_break[key] = any(self._breaches(pulse, reading, 0) for pulse in corners)
        return self._may_break[key]

    def _findings(
        self,
        block: "Block",
        letter: str,
        centre: "Pulse",
        count: int,
        reading: "Reading",
        usual_low: float,
    ) -> "Iterator[RawFinding]":
        stands_out = reading.kind != REGULAR or centre[1] >= self._limits.pause
        indexes_by_pulse = OrderedDict()  # type: Dict[Pulse, List[int]]
        is_uniform = block.exact_pulses is not None and not stands_out
        for index in [block.letters.find(letter)] if is_uniform else block.indexes_of(letter):
            high, low = block.pulse_at(index)
            pulse = high, CUT_HIGH if centre[1] == CUT_HIGH else low
            indexes_by_pulse.setdefault(pulse, []).append(index)
        for pulse, indexes in indexes_by_pulse.items():
            rise, end = block.bounds[indexes[0]], block.bounds[indexes[0] + 1]
            for rule, width in self._breaches(pulse, reading, usual_low):
                # Report a stall at the next bit, the first one that is affected.
                is_stall = rule.part == LOW and not rule.time
                first_bit = block.first_bit + 1 if is_stall else block.first_bit
                yield of_pulses(
                    rule.code,
                    width,
                    count if is_uniform else len(indexes),
                    first_bit + indexes[0],
                    (rise + pulse[0] if is_stall else rise, end),
                    [first_bit + index for index in indexes] if stands_out else (),
                )

    def _breaches(self, pulse: "Pulse", reading: "Reading", usual_low: float) -> "List[Breach]":
        (high, low), limits, fault = pulse, self._limits, None
        if high >= limits.stuck_high and reading.kind != REGULAR:
            fault = RULES["stuck-high"]
        elif low == CUT_HIGH:
            return []
        elif reading.kind == STRETCHED_ZERO:
            fault = RULES["stretched-zero"]
        breaches = limits.breaches(reading.bit, high, low, fault)
        if limits.pause <= low < limits.gap and low > 2 * usual_low:
            breaches.append((RULES["pause"], low))
        return breaches
