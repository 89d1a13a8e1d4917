"""What is known about a finding: its frame, the frames around it, and the whole capture."""

from collections import Counter, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from sk6812 import RULES, USUAL_PERIOD_NS, Chip, Finding, Frame, Options

# A frame that interrupts have split is looked for in so many pieces each way.
_NEIGHBOURS = 3
_MAX_COUNTED = 4096
_FIRST_PLACES = 8


class Extent(NamedTuple):
    bits: int
    start: float
    end: float


class Aim(NamedTuple):
    """The timing that a driver should send, in ns."""

    t0h: float
    t1h: float
    period: float


@dataclass
class Scene:
    """A frame among its neighbours. `after` fills as they come.

    `previous` is the frame that a `length-change` compares it with.
    """

    frame: Frame
    before: list[Extent]
    after: list[Extent] = field(default_factory=list)
    previous: "Scene | None" = None

    @property
    def extent(self) -> Extent:
        return Extent(self.frame.bits, self.frame.start, self.frame.end)

    def finding(self, *codes: str) -> Finding | None:
        """The first of these that the frame has."""
        return next((f for code in codes for f in self.frame.findings if f.code == code), None)


class Record:
    """The habits of a whole capture, in bounded memory."""

    def __init__(self, options: Options, resolution_ns: float) -> None:
        self.options = options
        self.resolution_ns = resolution_ns
        self.aim = aim_of(options.chip)
        # Of whole frames with an LED or more: how many had each length in bits.
        self.lengths: Counter[int] = Counter()
        self.usual: Frame | None = None
        # The first of them, which the decoder may fault in hindsight.
        self.first: Scene | None = None
        # How many frames had a high, or a low, that stood out at each bit.
        self.odd_places: Counter[tuple[str | None, int]] = Counter()
        self._recent: deque[Scene] = deque(maxlen=_NEIGHBOURS)
        self._last_of_words: Scene | None = None

    def add(self, frame: Frame) -> Scene:
        scene = Scene(frame, [earlier.extent for earlier in self._recent])
        for earlier in self._recent:
            earlier.after.append(scene.extent)
        self._recent.append(scene)
        if frame.whole and frame.leds:
            self._count_length(scene)
        if frame.findings and len(self.odd_places) < _MAX_COUNTED:
            self.odd_places.update(
                {
                    (RULES[f.code].part, bit)
                    for f in frame.findings
                    for bit in f.places[:_FIRST_PLACES]
                }
            )
        return scene

    def _count_length(self, scene: Scene) -> None:
        frame, lengths = scene.frame, self.lengths
        self.first = self.first or scene
        if frame.bits in lengths or len(lengths) < _MAX_COUNTED:
            lengths[frame.bits] += 1
        if self.usual is None or _standing(frame, lengths) > _standing(self.usual, lengths):
            self.usual = frame
        if last := self._last_of_words:
            # A copy, so that no scene keeps all earlier ones alive.
            scene.previous = Scene(last.frame, last.before, last.after)
        if frame.bits % frame.layout.bits == 0:
            self._last_of_words = scene


@dataclass(frozen=True)
class Case:
    """A finding with its evidence. One about the whole capture has no scene."""

    finding: Finding
    scene: Scene | None
    record: Record

    @property
    def chip(self) -> Chip:
        return self.record.options.chip


def aim_of(chip: Chip) -> Aim:
    if chip.typical_ns:
        return Aim(*chip.typical_ns)
    t0h, t1h = sum(chip.t0h_ns) / 2, sum(chip.t1h_ns) / 2
    shortest = max(chip.period_ns[0], t0h + chip.t0l_ns[0], t1h + max(chip.t1l_ns[0], t0h))
    usual = min(USUAL_PERIOD_NS, chip.period_ns[1] or USUAL_PERIOD_NS)
    return Aim(t0h, t1h, max(shortest, usual))


def _standing(frame: Frame, lengths: Counter[int]) -> tuple[int, bool]:
    """Of lengths that are as common, the usual one is whole words."""
    return lengths[frame.bits], frame.bits % frame.layout.bits == 0
