"""Takes each distinct pulse of a frame to the judge, and makes findings of what it breaks."""

from collections import OrderedDict

from ..datasheet import HIGH, LOW, REGULAR, RULES, judge_pulse
from ..datasheet.codes import Code
from ..pulses import CUT_HIGH
from ..pulses.alphabet import MAX_LETTERS
from ..raw_findings import Worst, of_frame, of_pulses
from ..timebase import CLOCK_TOLERANCE
from ..units import format_rate
from ..wording import Message
from .pulse_log import MAX_ODD_PULSES, OddPulse, PulseLog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterator, List, Optional, Sequence, Set, Tuple

    from ..datasheet import Chip, Limits
    from ..datasheet.judge import Breach
    from ..pulses import Alphabet
    from ..pulses.alphabet import Pulse
    from ..raw_findings import RawFinding, Span
    from ..timebase import Timebase
    from .block import Block
    from .model import Reading, Sender

# The limits whose breach is an error, each with the bit whose high it limits.
_HIGH_LIMITS = ((RULES[Code.T0H_LONG], 0), (RULES[Code.T0H_SHORT], 0), (RULES[Code.T1H_SHORT], 1))
_NEAR_LIMIT = "a {bit} is high for {mean:ns} on average, {chip} {verb} {limit:ns}"
_NOT_PROVEN = "at {rate} that is likely, but not proven"
# At one sampling phase, only 3% of widths are counted wrong by more than this share of a sample.
_ONE_PHASE = 0.75
# A low is unlike the sender's usual one outside these shares of it.
_SHORT_LOW, _LONG_LOW = 0.7, 2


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
        self._likely_broken = []  # type: List[Tuple[str, float, Message]]
        # The bins that are known to be usual for this sender, and to break no limit.
        self._sound_sender = None  # type: Optional[Sender]
        self._sound_bins = set()  # type: Set[Pulse]
        self.start_frame()

    def start_frame(self) -> None:
        self.log = PulseLog()

    def broken_limits(
        self, blocks: "Sequence[Block]", readings: "Dict[Pulse, Reading]", sender: "Sender"
    ) -> "List[RawFinding]":
        """`readings` has one for each bin in the blocks. Most bins break nothing."""
        if sender is not self._sound_sender:
            self._sound_sender, self._sound_bins = sender, set()
        if self._sound_bins.issuperset(readings):
            return []
        new = {pulse: readings[pulse] for pulse in readings.keys() - self._sound_bins}
        odd = self._odd_bins(new, sender)
        suspects = odd.union(pulse for pulse in new if self._is_suspect(pulse, new[pulse]))
        if len(self._sound_bins) < MAX_LETTERS:
            self._sound_bins.update(new.keys() - suspects)
        found = []  # type: List[RawFinding]
        for block in blocks if suspects else ():
            groups = [
                (readings[centre], centre in odd) + group
                for letter, centre, count in block.histogram
                if centre in suspects
                for group in self._groups(block, letter, centre, count, centre in odd)
            ]
            for reading, is_odd, pulse, indexes, count in groups:
                broken = self._judge(pulse, reading, is_odd, sender)
                found += _findings(block, broken, pulse[0], indexes, count, is_odd)
            if odd and len(self.log.odd) < MAX_ODD_PULSES:
                self.log.add_odd(
                    [
                        OddPulse(block.bounds[i], block.first_bit + i, read.bit, read.kind, *pulse)
                        for read, is_odd, pulse, indexes, _ in groups
                        for i in (indexes if is_odd else ())
                    ]
                )
        return found

    def near_limit(
        self, sender: "Sender", found: "List[RawFinding]", span: "Optional[Span]"
    ) -> "List[RawFinding]":
        """A mean high that is likely past its limit, though no single pulse proves it."""
        if sender is not self._last_sender:
            self._last_sender, self._likely_broken = sender, list(self._limits_past_mean(sender))
        for code, mean, message in self._likely_broken:
            if span and all(finding.code != code for finding in found):
                worst = Worst(self._timebase.ticks(mean), 0, span)
                return [of_frame(Code.NEAR_LIMIT, message, 0, span)._replace(worst=worst)]
        return []

    def _limits_past_mean(self, sender: "Sender") -> "Iterator[Tuple[str, float, Message]]":
        # The mean is only as good as the number of sampling phases that it has met.
        error = self._timebase.resolution_ns * (
            1 / 2 / sender.phases if sender.phases else _ONE_PHASE
        )
        for rule, bit in _HIGH_LIMITS:
            mean, limit = sender.timing[bit], rule.limit_of(self._chip)
            if mean and limit and rule.side * (mean - limit) > error + CLOCK_TOLERANCE * limit:
                message = Message.of(
                    _NEAR_LIMIT,
                    _NOT_PROVEN,
                    bit=bit,
                    mean=mean,
                    chip=self._chip.name,
                    verb="allows" if mean > limit else "needs",
                    limit=limit,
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
            self._may_break[key] = any(
                judge_pulse(self._limits, reading.bit, high, low, reading.kind)
                for high, low in corners
            )
        return self._may_break[key]

    def _odd_bins(self, readings: "Dict[Pulse, Reading]", sender: "Sender") -> "Set[Pulse]":
        """Those whose high fits neither of the sender's shapes, or whose low is far from usual."""
        lows = [self._timebase.ticks(s.low or 0) if s else 0 for s in (sender.zero, sender.one)]
        short = [_SHORT_LOW * low - self._timebase.resolution for low in lows]
        long = min(max(self._limits.pause, _LONG_LOW * max(lows)), self._limits.gap)
        return {
            pulse
            for pulse, reading in readings.items()
            if reading.kind != REGULAR or pulse[1] >= long or 0 < pulse[1] < short[reading.bit]
        }

    def _groups(
        self, block: "Block", letter: str, centre: "Pulse", count: int, is_odd: bool
    ) -> "List[Tuple[Pulse, List[int], int]]":
        """Each distinct pulse of a bin, with its places in the block, and its count."""
        is_uniform = block.exact_pulses is not None and not is_odd
        indexes_by_pulse = OrderedDict()  # type: Dict[Pulse, List[int]]
        for index in [block.letters.find(letter)] if is_uniform else block.indexes_of(letter):
            high, low = block.pulse_at(index)
            pulse = high, CUT_HIGH if centre[1] == CUT_HIGH else low
            indexes_by_pulse.setdefault(pulse, []).append(index)
        return [
            (pulse, indexes, count if is_uniform else len(indexes))
            for pulse, indexes in indexes_by_pulse.items()
        ]

    def _judge(
        self, pulse: "Pulse", reading: "Reading", is_odd: bool, sender: "Sender"
    ) -> "List[Breach]":
        broken = judge_pulse(self._limits, reading.bit, pulse[0], pulse[1], reading.kind, is_odd)
        for rule, width in broken:
            if rule.time and (not is_odd or (rule.part == HIGH and reading.kind == REGULAR)):
                self.log.add_usual(rule, width, sender)
        return broken


def _findings(
    block: "Block",
    broken: "List[Breach]",
    high: int,
    indexes: "List[int]",
    count: int,
    is_odd: bool,
) -> "Iterator[RawFinding]":
    rise, end = block.bounds[indexes[0]], block.bounds[indexes[0] + 1]
    for rule, width in broken:
        # Report a stall at the next bit, the first one that is affected.
        is_stall = rule.part == LOW and not rule.time
        first_bit = block.first_bit + 1 if is_stall else block.first_bit
        yield of_pulses(
            rule.code,
            width,
            count,
            first_bit + indexes[0],
            (rise + high if is_stall else rise, end),
            [first_bit + index for index in indexes] if is_odd else (),
        )
