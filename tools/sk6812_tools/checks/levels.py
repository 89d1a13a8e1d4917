"""The chip's input limits at a given supply, and the voltages that are outside its ratings."""

from collections.abc import Iterator
from typing import NamedTuple

from sk6812 import AUTO, CHIPS, RULES, SK6812_FAMILY, Chip, Finding
from sk6812.datasheet.chips import USUAL_LEVELS
from sk6812.datasheet.codes import Code
from sk6812.datasheet.ratings import UNSTATED, WITH_SUPPLY, ratings_of
from sk6812.diagnosis.kinds import Kind
from sk6812.diagnosis.places import Repair
from sk6812.units import listed
from sk6812.wording import Message

from ..errors import InputError
from .shape import InputVolts

# Scopes read no finer than this.
SLACK_VOLTS = 0.02
# The sheets allow half a volt beyond the supply, and so beyond ground.
LEAST_INPUT_VOLTS = -0.5

# A scope's own offset can be this large.
_OFFSET_VOLTS = 0.2
# The supply for which the sheets give their thresholds.
_LOGIC_SUPPLY_VOLTS = 5
# Beyond these shares of its usual supply, a chip is off or broken, or it is another chip.
_LEAST_SUPPLY, _MOST_SUPPLY = 0.4, 1.5


class Seen(NamedTuple):
    """A finding in volts, and the repair of the wire that would clear it."""

    finding: Finding
    repair: Repair | None


class Input:
    """The first LED's DIN. `supply_volts` is None unless the user has measured it."""

    def __init__(self, chip: Chip, supply_volts: float | None = None) -> None:
        self.chip, self._supply, self._ratings = chip, supply_volts, ratings_of(chip)
        self.limits = InputVolts(*chip.input_volts)
        if supply_volts is not None:
            self.limits = self._limits_at(supply_volts)
        self._name = "a 5 V SK6812" if chip is AUTO else chip.id
        if self.limits != chip.input_volts:
            self._name = f"{'an SK6812' if chip is AUTO else chip.id} on this supply"

    def judge_supply(self) -> Iterator[Seen]:
        supply, (least, most) = self._supply, self._ratings.supply_volts
        if supply is not None and not least <= supply <= most:
            fact = f"the supply is {supply:g} V, and {self.chip.name} needs {least:g} to {most:g} V"
            if supply < least:
                yield seen(
                    Code.SUPPLY, Kind.LOW_SUPPLY, fact, "LEDs may flicker or lose blue and green"
                )
            else:
                yield seen(Code.SUPPLY, Kind.HIGH_SUPPLY, fact, "it can ruin the LEDs")

    def judge_low(self, volts: float, usual: float | None = None) -> Iterator[Seen]:
        """`usual` is the level at other times, if this is only that of the worst stretch."""
        level, kind = (
            _level("low", volts, usual),
            Kind.GROUND_OFFSET if usual is None else Kind.MOVING_LEVEL,
        )
        if volts > self.limits.low + SLACK_VOLTS:
            fact = f"{level}, and {self._name} allows {self.limits.low:g} V"
            yield seen(Code.LEVEL, kind, fact, "LEDs may miss lows")
        elif volts < LEAST_INPUT_VOLTS - _OFFSET_VOLTS:
            fact = f"{level}, {self._name} withstands {LEAST_INPUT_VOLTS:g} V"
            yield seen(Code.LEVEL, kind, fact, "it can ruin the first LED")

    def judge_high(self, volts: float, usual: float | None = None) -> Iterator[Seen]:
        level, limits, supply = _level("high", volts, usual), self.limits, self._supply
        if volts < limits.high - SLACK_VOLTS:
            fact = f"{level}, too low for {self._name}, which needs {limits.high:g} V"
            family = SK6812_FAMILY if self.chip is AUTO else ()
            tolerant = " and ".join(chip.id for chip in family if chip.input_volts[1] <= volts)
            stays_low = usual is None or usual < limits.high
            kind, effect = (
                Kind.HIGH_TOO_LOW if stays_low else Kind.MOVING_LEVEL,
                "LEDs may miss bits",
            )
            last = f"Only {tolerant} needs none." if tolerant else ""
            yield seen(Code.LEVEL, kind, fact, f"{effect} and flicker", last=last)
        elif volts > limits.most + SLACK_VOLTS:
            fact = f"{level}, too high for {self._name}, which withstands {limits.most:g} V"
            # On its usual supply, the chip would take this.
            sags = supply is not None and volts <= self.chip.input_volts[2] + SLACK_VOLTS
            kind, effect = (
                Kind.SAGGING_SUPPLY if sags else Kind.HIGH_TOO_HIGH,
                "it can ruin the first LED",
            )
            yield seen(Code.LEVEL, kind, fact, effect, most=limits.most, supply=supply)
        elif self._ratings.din == UNSTATED and volts > USUAL_LEVELS[2] + SLACK_VOLTS:
            fact = f"{level}, and the sheet of {self._name} does not say what DIN withstands"
            yield seen(
                Code.LEVEL,
                Kind.HIGH_TOO_HIGH,
                fact,
                "it may ruin the first LED",
                most=USUAL_LEVELS[2],
            )

    def _limits_at(self, supply: float) -> InputVolts:
        chip, usual = self.chip, self.limits
        least, most = _LEAST_SUPPLY * chip.supply_volts, _MOST_SUPPLY * chip.supply_volts
        if not least <= supply <= most:
            others = [c.id for c in CHIPS.values() if abs(supply / c.supply_volts - 1) < 1 / 4]
            way_out = f"--chip {listed(others[:2], 'or')}" if others else "another --chip"
            raise InputError(
                f"{chip.name} does not run on {supply:g} V: give --supply-volts from {least:g} "
                f"to {most:g}, as measured at the chip, or choose {way_out}"
            )
        if chip.supply_volts != _LOGIC_SUPPLY_VOLTS:
            # Such a chip regulates the supply of its own logic.
            return usual
        share = supply / _LOGIC_SUPPLY_VOLTS
        shift = supply - chip.supply_volts if self._ratings.din == WITH_SUPPLY else 0
        moved = usual.low * share, usual.high * share, usual.most + shift
        return InputVolts(*(round(volts, 2) for volts in moved))


def seen(code: str, kind: str, fact: str, effect: str, **figures: object) -> Seen:
    """For a fact about the whole line. `kind` names its row in the table of causes."""
    finding = Finding(code, RULES[code].severity, Message(fact, effect), None, None, 0.0, 0, 0)
    return Seen(finding, Repair(kind, None, figures={"fact": fact, **figures}))


def _level(name: str, volts: float, usual: float | None) -> str:
    if usual is None:
        return f"the {name} level is {volts:.2f} V"
    return f"the {name} level moves from {round(usual, 2) + 0:.2f} V to {volts:.2f} V at times"
