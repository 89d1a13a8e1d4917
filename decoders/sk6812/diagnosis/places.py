"""Tells where in the frame a fault is, from the places at which its repairs are needed."""

from collections import Counter, namedtuple

from ..bits import MAX_ODD_PULSES
from ..datasheet import GRB, GRBW
from ..datasheet.codes import Where

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, Optional, Sequence, Tuple  # noqa: F401

    from ..frames import LineRecord
    from .update import Update

BY_PLACE = "by place"

# If this many faults fall on the same bit, they are not random, even if most updates are fine.
_NOT_RANDOM = 3
_MAX_PLACES = 4096


class Repair(namedtuple("Repair", "kind mended size where amount places figures")):
    """A way to mend an update. `size` is about how many things it assumes to have gone wrong.

    `amount` is how bad the fault is, and `figures` fill in the words of its row in the table of
    causes. With a `where` of BY_PLACE, all updates together show that, by their `places`.
    """

    def __new__(
        cls,
        kind: str,
        mended: "Any",
        size: float = 1,
        where: "Any" = Where.THROUGHOUT,
        amount: float = 0,
        places: "Sequence[int]" = (),
        figures: "Any" = None,
    ) -> "Repair":
        return super().__new__(cls, kind, mended, size, where, amount, places, figures or {})


class Places:
    def __init__(self) -> None:
        # By the kind of repair: how many updates need it, how many at each place, and an example.
        self._updates = Counter()  # type: Counter[str]
        self._places = Counter()  # type: Counter[Tuple[str, int]]
        self._examples = {}  # type: Dict[str, Repair]

    def count(self, repairs: "Sequence[Repair]", change: int) -> None:
        """Adds the repairs of one update, or with a `change` of -1 takes them back."""
        for repair in repairs:
            example = self._examples.get(repair.kind)
            if repair.where and not (example and "period" in example.figures):
                self._examples[repair.kind] = repair
        places = {(repair.kind, place) for repair in repairs for place in repair.places}
        self._updates.update({kind: change for kind, _ in places})
        for key in sorted(places):
            if key in self._places or (change > 0 and len(self._places) < _MAX_PLACES):
                self._places[key] += change

    def placed(self, repair: Repair, updates: int) -> Repair:
        """With its `where`, on a line that has had this many whole updates.

        A repair that does not show its own place is taken to be like the others of its kind.
        """
        kind, figures, example = repair.kind, repair.figures, self._examples.get(repair.kind)
        if example and repair.where in (None, BY_PLACE):
            period = example.figures.get("period")
            if all(place % period < 2 for place in repair.places) if period else not repair.where:
                repair = repair._replace(
                    where=example.where, figures=dict(example.figures, **figures)
                )
        if repair.where != BY_PLACE:
            return repair
        for place in repair.places or sorted(n for other, n in self._places if other == kind):
            count = self._places[kind, place]
            is_often = count >= _NOT_RANDOM or 2 * count > updates
            if is_often and count > max(1, self._updates[kind] / 2):
                where = end_of(place, place, figures["bits"], figures["word"]) or Where.SAME_BIT
                return repair._replace(
                    where=Where.PERIODIC if "step" in figures else where, places=(place,)
                )
        # Twice at one bit may still be chance, but it is not "at different places".
        is_one_place = any(self._places[kind, n] == self._updates[kind] > 1 for n in repair.places)
        return repair._replace(
            where=Where.ANYWHERE, figures=dict(figures, is_one_place=is_one_place)
        )


def end_of(first: int, last: int, bits: int, word: int) -> "Optional[str]":
    """`start` or `end`, if a fault between these two bits is surely near one end of the frame."""
    at_start = first < word and last < min(2 * word, bits / 2)
    at_end = last > bits - word and first > max(bits - 2 * word, bits / 2)
    return Where.START if at_start else Where.END if at_end else None


def at_places(
    repair: Repair, places: "Sequence[int]", update: "Update", line: "LineRecord"
) -> Repair:
    """For a fault after each of these numbers of bits."""
    step, phase = period_of(places, update, line)
    repair = repair._replace(where=BY_PLACE, places=() if update.missed is None else tuple(places))
    if not step:
        return repair
    # A buffer or a loop keeps in step with the start of the frame, and a timer does not.
    if update.missed is not None and min(phase, (phase - line.header_bits) % step) > 1:
        return repair._replace(figures=dict(repair.figures, step=step))
    is_word = step == update.word or (step in (GRB.bits, GRBW.bits) and not line.options.order)
    figures = dict(repair.figures, period=step, step=step)
    return repair._replace(where=Where.EACH_LED if is_word else Where.PERIODIC, figures=figures)


def period_of(places: "Sequence[int]", update: "Update", line: "LineRecord") -> "Tuple[int, int]":
    """The step and the phase with which most of these rising places come, or else two 0s."""
    start = [line.header_bits] if update.has_start else []
    bounds = sorted(set(places).union(start))
    steps = Counter(later - earlier for earlier, later in zip(bounds, bounds[1:]))
    step = max(sorted(steps), key=steps.__getitem__, default=0)
    if not step:
        return 0, 0
    count, phase = max((n, phase) for phase, n in Counter(p % step for p in places).items())
    slots = min((len(update.digits) - (update.missed or 0) - 1) // step, MAX_ODD_PULSES)
    is_common = 2 * count > slots if count >= _NOT_RANDOM else count >= max(2, slots) and phase < 2
    return (step, phase) if is_common else (0, 0)
