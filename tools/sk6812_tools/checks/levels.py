"""Finds `level`: an analog high or low outside the chip's input thresholds."""

from collections.abc import Iterator

from sk6812 import AUTO, NOTE, SK6812_FAMILY, Chip, Finding

# Scopes read no finer than this.
_SLACK_VOLTS = 0.02


def judge_levels(low: float | None, high: float | None, chip: Chip) -> Iterator[Finding]:
    if low is None or high is None:
        return
    highest_low, lowest_high, most = chip.input_volts
    name = "a 5 V SK6812" if chip is AUTO else chip.id
    if high < lowest_high - _SLACK_VOLTS:
        tolerant = [c.id for c in SK6812_FAMILY if chip is AUTO and c.input_volts[1] <= high]
        yield _finding(
            f"the high level is {high:.2f} V, too low for {name}, which needs {lowest_high:g} V: "
            "LEDs may miss bits and flicker",
            "Add a level shifter, such as a 74AHCT125"
            + (f"; only {' and '.join(tolerant)} needs none." if tolerant else "."),
        )
    if high > most + _SLACK_VOLTS:
        yield _finding(
            f"the high level is {high:.2f} V, too high for {name}, which withstands {most:g} V: "
            "it can ruin the first LED",
            f"Check the probe's 1x or 10x setting. If that is right, keep DIN under {most:g} V.",
        )
    if low > highest_low + _SLACK_VOLTS:
        yield _finding(
            f"the low level is {low:.2f} V, {name} allows {highest_low:g} V: LEDs may miss lows",
            "Join the grounds of the driver and the strip with a short, thick wire.",
        )


def _finding(message: str, cure: str) -> Finding:
    return Finding("level", NOTE, message, None, None, 0.0, 0, 0).with_cause(None, cure)
