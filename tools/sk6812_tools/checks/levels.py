"""The chip's input thresholds at a given supply, and `level`: a high or a low outside them."""

from sk6812 import AUTO, NOTE, SK6812_FAMILY, Chip, Finding

from ..errors import InputError
from .shape import InputVolts

INPUT_LEVEL = "input-level"
# Scopes read no finer than this.
SLACK_VOLTS = 0.02

# The supply for which the sheets give their thresholds.
_LOGIC_SUPPLY_VOLTS = 5
# No sheet's range goes beyond these shares of the chip's usual supply.
_LEAST_SUPPLY, _MOST_SUPPLY = 0.6, 1.5


def input_limits(chip: Chip, supply_volts: float | None = None) -> InputVolts:
    limits = InputVolts(*chip.input_volts)
    if supply_volts is None:
        return limits
    least, most = _LEAST_SUPPLY * chip.supply_volts, _MOST_SUPPLY * chip.supply_volts
    if not least <= supply_volts <= most:
        raise InputError(
            f"{chip.name} does not run on {supply_volts:g} V: give --supply-volts from {least:g} "
            f"to {most:g}, as measured at the chip, or choose another --chip"
        )
    if chip.supply_volts != _LOGIC_SUPPLY_VOLTS:
        # Such a chip regulates the supply of its own logic.
        return limits
    share = supply_volts / _LOGIC_SUPPLY_VOLTS
    moved = limits.low * share, limits.high * share, limits.most + supply_volts - chip.supply_volts
    return InputVolts(*(round(volts, 2) for volts in moved))


def judge_levels(
    low: float | None, high: float | None, chip: Chip, limits: InputVolts
) -> list[Finding]:
    """For a line without bits, whose shape cannot be measured."""
    if low is None or high is None:
        return []
    found = judge_level(True, high, chip, limits), judge_level(False, low, chip, limits)
    return [finding for finding in found if finding]


def judge_level(
    is_high: bool, volts: float, chip: Chip, limits: InputVolts, example: tuple[int, int] = (0, 0)
) -> Finding | None:
    """`example` is the span of a pulse that shows it, in ticks."""
    name = "a 5 V SK6812" if chip is AUTO else chip.id
    if limits != chip.input_volts:
        name = f"{'an SK6812' if chip is AUTO else chip.id} on this supply"
    if is_high and volts < limits.high - SLACK_VOLTS:
        tolerant = [c.id for c in SK6812_FAMILY if chip is AUTO and c.input_volts[1] <= volts]
        message = (
            f"the high level is {volts:.2f} V, too low for {name}, which needs {limits.high:g} V: "
            "LEDs may miss bits and flicker"
        )
        cure = "Add a level shifter, such as a 74AHCT125"
        cure += f"; only {' and '.join(tolerant)} needs none." if tolerant else "."
    elif is_high and volts > limits.most + SLACK_VOLTS:
        message = (
            f"the high level is {volts:.2f} V, too high for {name}, which withstands "
            f"{limits.most:g} V: it can ruin the first LED"
        )
        cure = (
            "Check the probe's 1x or 10x setting. If that is right, keep DIN under "
            f"{limits.most:g} V."
        )
    elif not is_high and volts > limits.low + SLACK_VOLTS:
        message = (
            f"the low level is {volts:.2f} V, {name} allows {limits.low:g} V: LEDs may miss lows"
        )
        cure = "Join the grounds of the driver and the strip with a short, thick wire."
    else:
        return None
    finding = Finding("level", NOTE, message, None, None, 0.0, 0, 0)
    finding.worst_span = example
    return finding.with_cause(INPUT_LEVEL, cure)
