"""Reads runs of pulses as bits, and judges a frame's pulses when it ends.

Bits cannot wait, so they are read by the sender as it is known then. Judging can: a ledger keeps
each distinct pulse of the frame, and each is judged once, by all that the frame has shown.
"""

from ..datasheet.rules import LOW, RULES
from ..frames.findings import MAX_PLACES
from ..pulses.alphabet import CUT_HIGH, MAX_LETTERS
from ..pulses.cutter import BLOCK_PULSES
from .confidence import Doubts
from .model import OWN, STRETCHED_ZERO, figures_of
from .tracker import Habit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, List, Optional, Tuple  # noqa: F401

    from ..datasheet.limits import Breach, Limits
    from ..datasheet.rules import Rule  # noqa: F401
    from ..events import Pace
    from ..frames.findings import Tally
    from ..options import Options
    from ..pulses.alphabet import Alphabet, Pulse
    from ..pulses.cutter import Run
    from ..timebase import Timebase
    from .model import Reading
    from .tracker import Census

    # High, low, value and count.
    Read = Tuple[int, int, int, int]


class BitReader:
    def __init__(
        self,
        timebase: "Timebase",
        options: "Options",
        alphabet: "Alphabet",
        limits: "Limits",
        tally: "Tally",
    ) -> None:
        self._timebase = timebase
        self._options = options
        self._alphabet = alphabet
        self._limits = limits
        self._tally = tally
        self._breaches = {}  # type: Dict[Tuple[Pulse, int, Optional[Rule]], List[Breach]]
        # By pulse and the value read: the count, and the first one's bit, rise and end.
        self._ledger = {}  # type: Dict[Tuple[Pulse, int], List[int]]
        # The same for pulses that stand out: their first bits.
        self._places = {}  # type: Dict[Tuple[Pulse, int], List[int]]
        self.forget()
        self.start_frame()

    def forget(self) -> None:
        """Drops all that was learnt."""
        self._habit = Habit(self._timebase, figures_of(self._timebase, self._options))

    def start_frame(self) -> None:
        self._doubts = Doubts(self._timebase, self._options)
        self._bits = self._strange_blocks = 0

    @property
    def pace_ns(self) -> "Pace":
        return self._habit.sender.pace

    def is_stuck(self, high: int) -> bool:
        """Too long for any chip's bit, and not how this sender sends one."""
        if high < self._limits.stuck_high:
            return False
        return not any(shape.fits(self._timebase.ns(high)) for shape in self._habit.sender.shapes)

    def read(self, run: "Run", bounds: "List[int]") -> "Tuple[bytes, List[Read]]":
        """The values, and the run's distinct pulses. Bit i lasts from bounds[i] to the next."""
        letters, read = run.letters, []  # type: Tuple[str, List[Read]]
        census = self._alphabet.census(letters)
        if len(self._ledger) + len(census) <= MAX_LETTERS and self._habit.add_routine(census):
            return self._translate(letters, census, bounds, read), read
        values = []
        for start in range(0, len(letters), BLOCK_PULSES):
            stop = start + BLOCK_PULSES
            census = self._alphabet.census(letters[start:stop])
            self._learn(census)
            values.append(
                self._translate(letters[start:stop], census, bounds[start : stop + 1], read)
            )
            if len(self._ledger) > MAX_LETTERS:
                self._settle()
        return b"".join(values), read

    def end_frame(self) -> Doubts:
        """Puts the frame's broken limits into the tally, and returns its doubts."""
        self._settle()
        return self._doubts

    def _learn(self, block: "Census") -> None:
        if self._habit.is_strange(block):
            self._strange_blocks += 1
            # Noise is strange throughout, so it is looked at ever more seldom: block 1, 2, 4...
            is_due = not self._strange_blocks & (self._strange_blocks - 1)
            successor = self._habit.successor(block) if is_due else None
            if successor:
                self._settle()
                self._habit = successor
        self._habit.learn(block)

    def _translate(
        self, letters: str, census: "Census", bounds: "List[int]", read: "List[Read]"
    ) -> bytes:
        table, ledger, see = {}, self._ledger, self._habit.see
        for letter, pulse, count in census:
            reading = see(pulse).reading
            value = table[ord(letter)] = reading.bit
            if reading.kind != OWN or pulse[1] >= self._limits.pause:
                self._note_places(self._places.setdefault((pulse, value), []), letters, letter)
            entry = ledger.get((pulse, value))
            if entry:
                entry[0] += count
            else:
                place = letters.find(letter)
                ledger[pulse, value] = [count, self._bits + place, bounds[place], bounds[place + 1]]
            if pulse[1] != CUT_HIGH:
                read.append((pulse[0], pulse[1], value, count))
        self._bits += len(letters)
        return letters.translate(table).encode()

    def _note_places(self, places: "List[int]", letters: str, letter: str) -> None:
        place = letters.find(letter)
        while place >= 0 and len(places) < MAX_PLACES:
            places.append(self._bits + place)
            place = letters.find(letter, place + 1)

    def _settle(self) -> None:
        ledger, all_places, habit = sorted(self._ledger.items()), self._places, self._habit
        self._ledger, self._places = {}, {}
        if any(not habit.see(pulse).reading.is_plain for (pulse, _), _ in ledger):
            habit.revise()
        doubts = self._doubts
        for (pulse, value), (count, bit, rise, end) in ledger:
            (high, low), reading = pulse, habit.see(pulse).reading
            if low != CUT_HIGH:
                doubts.add(habit.sender, pulse, reading, value, count)
            breaches = self._breaches_of(pulse, reading)
            if low >= self._limits.pause and self._is_pause(low):
                breaches = breaches + [(RULES["pause"], low)]
            for rule, width in breaches:
                # The LED that a stall robs is the one whose bit comes next.
                stall = int(rule.part == LOW and not rule.time)
                places = [place + stall for place in all_places.get((pulse, value), ())]
                self._tally.count(
                    rule, width, count, bit + stall, (rise + high * stall, end), places
                )

    def _is_pause(self, low: int) -> bool:
        """Legal, but more than twice this sender's low."""
        usual = max(shape.low or 0 for shape in self._habit.sender.shapes)
        return low < self._limits.gap and self._timebase.ns(low) > 2 * usual

    def _breaches_of(self, pulse: "Pulse", reading: "Reading") -> "List[Breach]":
        (high, low), fault = pulse, None
        if high >= self._limits.stuck_high and reading.kind != OWN:
            fault = RULES["stuck-high"]
        elif low == CUT_HIGH:
            return []
        elif reading.kind == STRETCHED_ZERO:
            fault = RULES["stretched-zero"]
        key = pulse, reading.bit, fault
        if key not in self._breaches:
            if len(self._breaches) > MAX_LETTERS:
                self._breaches.clear()
            self._breaches[key] = self._limits.breaches(reading.bit, high, low, fault)
        return self._breaches[key]
