"""The table of causes: by a repair and its place, what was measured, why, and what to do about it.

A cure names one fix, the one that the measurement supports. Where the signal cannot tell two causes
apart, one more sentence says so, with the flag or the test that would.
"""

from collections import namedtuple

from ..datasheet.codes import Cause, Code, Where
from ..datasheet.ratings import ratings_of
from ..datasheet.rules import CLOCKS
from ..units import plural
from ..wording import Text
from .kinds import Kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Dict, Optional  # noqa: F401

    from ..frames import LineRecord
    from .places import Repair

# A row is for the repairs of its `kinds` that are at one of its `places`, or else at any other.
# `brief` is the cure in a few words.
Row = namedtuple("Row", "kinds places cause observation brief cure")

# What most drivers wait, and every chip accepts.
_SAFE_RESET_US = 300

# fmt: off
_PAUSES = "the line pauses for {up_to}{amount:ns} {place}{effect}"
_HOLDS = "the line is held high for {up_to}{amount:ns} {place}"
_LOST = "{up_to}{amount:bit} {is_} missing {place}"
_EXTRA = "there {is_} {up_to}{amount:bit} too many {place}"
_INTERRUPT = ("block interrupts while sending, or use DMA",
    "Something stops the driver in mid-frame, most likely an interrupt. Block interrupts while sending, or let DMA send the frame. {if_alone}")
_BUFFER = ("send each frame as one transfer",
    "The stalls keep their place, so a buffer or a transfer ends there. Send the frame as one transfer.")
_EACH_LED = ("compute all colours first, then send them in one go",
    "The driver stops between one LED and the next. Fill a buffer with the whole frame first, and send it in one go.")
_IDLE = ("set the pin's idle level",
    "The pin is high before or after a frame, when it should be low. Set the idle level of the SPI or timer output to low, as {safe_reset:ns} of zero bytes around each frame do.")
_RESET = "hold the line low for {safe_reset:ns} after each update"
_WAIT = "Hold the line low for {safe_reset:ns} after each update. Start that wait when the last bit has left the pin, not when it has entered a FIFO."
_CLOCK = ("{claim}",
    "Give the driver the true CPU, timer or SPI clock (on an AVR, match F_CPU and the fuses): {claim}. {last}")
_CUT = ("let each transfer finish",
    "Let each transfer finish before anything stops the output or starts the next. If the frames always stop at the same bit, it is the length that the driver is given instead.")
_RINGS = ("add a series resistor, shorten the wires",
    "The line rings: put a resistor of {resistor} in series near the driver. A long ground lead on the probe rings too: if its ground spring ends the ringing, the line is sound.")
_STOPS = "the data stops after {as_few_as}{sent} of {bits} bits, which is {sent_leds:.1f} of {leds:LED}"
_SPIKE = "there is a spike of {up_to}{amount:ns} {place}"
_RESTARTS = "an update starts again after {up_to}{amount:bit}"
_REFILL = "The driver's buffer is refilled too late, so old bits go out again. Give the driver DMA or a larger buffer."
_PUSH_PULL = "use a push-pull buffer"
_FIXED = (Where.START, Where.END, Where.SAME_BIT, Where.PERIODIC)

ROWS = (
    Row([Kind.SAMPLE_RATE], (), Cause.SAMPLE_RATE, "the samples are too far apart to show the pulses", "sample at 24 MHz or more",
        "Record again at 24 MHz or more: this capture cannot tell whether the strip has a fault."),
    Row([Kind.NOT_LED_DATA], (), Cause.NOT_LED_DATA, "the pulses are not those of LED data", "probe the strip's DIN",
        "Probe the strip's DIN, and choose that channel. If this is DIN, something else drives the pin: move the strip to another."),
    Row([Kind.OTHER_SIGNAL], (), Cause.OTHER_TRAFFIC, "the line also has a burst of {up_to}{amount:pulse} of another signal", "something else drives this pin",
        "Something else drives this pin too, such as a boot log or a status LED, and the strip takes its pulses for data. Move the strip to a pin of its own."),
    Row([Kind.STRAY_PULSES], (), Cause.STRAY_PULSES, "a burst of {up_to}{amount:pulse} comes apart from the updates", "look for other code that drives the pin",
        "Look for other code that sets up or drives this pin, and keep the line low between frames."),
    Row([Kind.INVERTED], (), Cause.INVERTED, "the whole signal is inverted", "invert the driver's output",
        "If you probed at the strip's DIN, invert the driver's output. If you probed before an inverter, check with {option:polarity=inverted}."),
    Row([Kind.NOT_INVERTED], (), Cause.INVERTED, "the signal is not inverted", "leave the polarity as it is",
        "This line is the right way up for the chip: check with {option:polarity=normal}."),
    Row([Kind.IDLE_LEVEL], (), Cause.IDLE_LEVEL, "the line rests at the wrong level between updates", *_IDLE),
    Row([Kind.HELD_FIRST_HIGH, Kind.HELD_LAST_HIGH], (Where.START, Where.END), Cause.IDLE_LEVEL, _HOLDS, *_IDLE),
    Row([Kind.LONG_FIRST_PULSE], (), Cause.INTERRUPT, "the first pulse is high for {up_to}{amount:ns}", "run the sending code from RAM",
        "The driver is held up in its first bit, so the first LED reads a 1, which usually adds green. Run the sending code from RAM, with interrupts blocked from before the first pulse."),
    Row([Kind.LONG_FIRST_PULSE], [Where.START], Cause.IDLE_LEVEL, "the first pulse is high for {up_to}{amount:ns}", "keep the pin low before the first bit",
        "The first LED reads that pulse as a 1, which usually adds green. Keep the pin low until the first bit, by sending zeros first. If code and not SPI or a timer switches the pin, run that code from RAM instead."),
    Row([Kind.RINGING], (), Cause.RINGING, "spikes of up to {amount:ns} follow the edges", *_RINGS),
    Row([Kind.SPIKE], (), Cause.NOISE, _SPIKE, "keep the data wire away from interference",
        "Keep the data wire short, with its ground beside it. The signal cannot tell noise on that wire from noise on your analyzer's lead: record again with a short ground lead at the strip."),
    Row([Kind.SPIKE], _FIXED + (Where.EACH_LED,), Cause.NOISE, _SPIKE, "look at what the driver does with the pin there",
        "The spike keeps its place in the frame, so the driver probably makes it: hold the pin low there. If it is not at the driver's own pin, it is crosstalk instead."),
    Row([Kind.REVERSED_BITS], (), Cause.BIT_ORDER, "a fade is smooth only with the bits of each byte reversed", "send the most significant bit first",
        "The driver seems to send the least significant bit first. Send the most significant bit of each byte first."),
    Row([Kind.SLOW_CLOCK], (), Cause.SLOW_CLOCK, "everything takes {factor:.2g} times too long, with {measured:timing},", *_CLOCK),
    Row([Kind.FAST_CLOCK], (), Cause.FAST_CLOCK, "everything takes only {factor:.0%} of its time, with {measured:timing},", *_CLOCK),
    Row([Kind.WRONG_WIDTHS], (), Cause.DRIVER_TIMING, "the driver sends {measured:timing}", "send {wanted:timing}",
        "Set the driver's chip type or timing to send {wanted:timing}. {last}"),
    Row([Kind.PART_TIMING], (), Cause.DRIVER_TIMING, "the driver sends {measured:timing}, which is outside the limits of {parts},", "send {wanted:timing}",
        "Set the driver's chip type or timing to send {wanted:timing}, which suits {suited}. {otherwise}"),
    Row([Kind.PART_RESET], (), Cause.SHORT_RESET, "the line rests for as little as {amount:ns}, where the sheet of {parts} asks for {needed:ns} or more,", _RESET, _WAIT + " {otherwise}"),
    Row([Kind.LATE_FALL], (), Cause.DRIVER_TIMING, "some 0s are high for {up_to}{amount:ns}, where {usual:ns} is usual,", "shorten the 0s to leave a margin",
        "Something delays the end of some 0s, and LEDs may read a 1. Let a timer or SPI make the edges."),
    Row([Kind.UNEVEN_BITS], (), Cause.DRIVER_TIMING, "some bits are out of step with the rest", "send every bit alike",
        "Make the driver always send {wanted:timing}."),
    Row([Kind.PAUSE], (), Cause.INTERRUPT, _PAUSES, *_INTERRUPT),
    Row([Kind.PAUSE], _FIXED, Cause.BUFFER_BOUNDARY, _PAUSES, *_BUFFER),
    Row([Kind.PAUSE], [Where.EACH_LED], Cause.BUFFER_BOUNDARY, _PAUSES, *_EACH_LED),
    Row([Kind.HELD_HIGH, Kind.HELD_FIRST_HIGH, Kind.HELD_LAST_HIGH], (), Cause.INTERRUPT, _HOLDS, *_INTERRUPT),
    Row([Kind.HELD_HIGH], _FIXED, Cause.BUFFER_BOUNDARY, _HOLDS, *_BUFFER),
    Row([Kind.HELD_HIGH], [Where.EACH_LED], Cause.BUFFER_BOUNDARY, _HOLDS, *_EACH_LED),
    Row([Kind.SPI_HELD_HIGH], (), Cause.BUFFER_BOUNDARY, "the line is held high for up to {amount:ns} every few bits", "SPI pauses between its bytes: use DMA",
        "SPI pauses between its bytes with the line high. Send the frame as one transfer, by DMA."),
    Row([Kind.SHORT_RESET], (), Cause.SHORT_RESET, "updates of {leds:LED} are only {amount:ns} apart, and {chip} needs {reset:ns} to latch,", _RESET,
        _WAIT + " If the strip has more than {leds:LED}, the driver stalls between its buffers instead."),
    Row([Kind.MISSING_RESET], (), Cause.NO_RESET, "{updates} updates of {leds:LED} run together without a reset", _RESET, _WAIT),
    Row([Kind.LOOPING_DATA], (), Cause.NO_RESET, "the same {amount:LED} repeat without end, and no reset comes,", _RESET, _WAIT),
    Row([Kind.ENDLESS_DATA], (), Cause.NO_RESET, "{amount:LED} follow each other without a reset", _RESET, _WAIT),
    Row([Kind.WORD_SIZE], (), Cause.WORD_SIZE, "the driver sends {amount} bits per LED ({name}), and {order} takes {word},", "send {word} bits per LED",
        "Set the driver to the kind of LED that the strip has, with {word} bits per LED. If your strip takes {amount} bits, check with {flag}."),
    Row([Kind.MISCOUNTED_WORDS], (), Cause.WORD_SIZE, "the driver sends {amount} bits per LED, and {order} takes {word},", "send {word} bits per LED",
        "Look for a bit counter that stops at the wrong number."),
    Row([Kind.TOO_FEW_LEDS], (), Cause.WRONG_COUNT, "the driver sends {sent_leds:LED} instead of {leds}", "set the driver's LED count to {leds}",
        "Set the driver's LED count to {leds}, or correct {option:leds}. If that is its count already, the transfer is stopped before the last LEDs are out, or its length overflows."),
    Row([Kind.TOO_MANY_LEDS], (), Cause.WRONG_COUNT, "the driver sends {sent_leds:LED} instead of {leds}", "set the driver's LED count to {leds}",
        "Set the driver's LED count to {leds}, or correct {option:leds}. If the driver always sends its whole buffer, that does no harm: check with {option:leds={sent_leds:.0f}} to see the rest."),
    Row([Kind.CUT_OFF], (), Cause.CUT_OFF, _STOPS + ",", *_CUT),
    Row([Kind.CUT_OFF_AFTER_STALL], (), Cause.CUT_OFF, _STOPS + ", just after a stall,", "block interrupts while sending",
        "The driver seems to give up when an interrupt delays a bit. Block interrupts while sending."),
    Row([Kind.CUT_OFF_AT_RANDOM], (), Cause.CUT_OFF, "the data stops in the middle of an LED, each time after another number of bits,", *_CUT),
    Row([Kind.BROKEN_WORD], (), Cause.CUT_OFF, "the data stops in the middle of an LED", "check with {option:leds}",
        "One frame cannot tell whether it has too few bits or too many. Check with {option:leds}, which would."),
    Row([Kind.RESTART], (), Cause.RESTART, _RESTARTS, "block interrupts while sending",
        "Some drivers start again when an interrupt delays them. Block interrupts while sending."),
    Row([Kind.RESTART_WITHOUT_PAUSE], (), Cause.RESTART, _RESTARTS, "refill the buffer in time",
        "No pause comes before the second start, which points at a buffer. " + _REFILL),
    Row([Kind.REPEATED_BITS], (), Cause.REPEATED_BITS, "{up_to}{amount:bit} are sent twice {place}", "refill the buffer in time", _REFILL),
    Row([Kind.DROPOUT], (), Cause.LOST_BITS, _LOST + ", though the frame takes its usual time,", "check the data wire and its contacts",
        "The driver keeps time, so the pulses are probably lost on the way: look for a loose contact in the data or ground wire. If they are missing at the driver's own pin too, its data comes late instead."),
    Row([Kind.LOST_BITS], (), Cause.LOST_BITS, _LOST, "look at how the transfer starts and ends",
        "Send zeros before and after the frame, so that the output is running for every bit. A capture with mixed colours would show where the bits are lost."),
    Row([Kind.LOST_BITS], [Where.START], Cause.LOST_BITS, _LOST, "get the pin ready before the first bit",
        "The output seems not to be ready for the first pulse. Set it up before the transfer starts, and send a few zero periods first."),
    Row([Kind.LOST_BITS], [Where.END], Cause.LOST_BITS, _LOST, "wait until the last bit is out",
        "The output seems to be switched off too early. Keep it running until the last bit is out, by sending zeros after it."),
    Row([Kind.LOST_BITS], [Where.ANYWHERE, Where.SAME_BIT, Where.PERIODIC], Cause.LOST_BITS, _LOST, "feed the peripheral in time",
        "The timer or SPI skips bits, most likely because its data comes late. Give its DMA or interrupt a higher priority."),
    Row([Kind.EXTRA_BITS], (), Cause.EXTRA_BITS, _EXTRA, "look at how the transfer starts and ends",
        "The timer or SPI may send a pulse as it starts or stops. Clear its compare value, and send zeros around the frame."),
    Row([Kind.EXTRA_BITS], [Where.ANYWHERE, Where.SAME_BIT, Where.PERIODIC], Cause.EXTRA_BITS, _EXTRA, "feed the peripheral in time",
        "The timer or SPI most likely repeats a bit while it waits for data. Give its DMA or interrupt a higher priority."),
    Row([Kind.OUTPUT_RUNS_ON], (), Cause.EXTRA_BITS, _EXTRA, "stop the output after each frame",
        "The output runs on when it should rest: a timer or a circular DMA repeats its data until it is stopped. Let it stop by itself after the last bit, and not by an interrupt that can come late."),
    Row([Kind.SPLIT_ONES], (), Cause.EXTRA_BITS, "a short low splits {up_to}{amount:bit} in two", "send the frame without gaps between SPI bytes",
        "SPI that rests between its bytes does this to a 1 that spans two of them. Send the frame by DMA, which some systems use only for longer transfers. If the driver uses no SPI, it is interference instead."),
    Row([Kind.UART_BIT], (), Cause.EXTRA_BITS, "an extra pulse follows every third bit, if that is a 0,", "set the UART to 7 data bits",
        "A UART that sends three bits in each character does this if it is left at 8N1. Set it to 7N1."),
    # Only a trace shows these. A `fact` is a voltage beside its limit.
    Row([Kind.UNDRIVEN], (), Cause.NOT_LED_DATA, "{fact}", "make the pin an output",
        "Nothing seems to drive this pin: check that the driver uses it, and makes it an output. A probe that has lost its contact looks the same: try it on a pin that is known to be high."),
    Row([Kind.NO_SWING], (), Cause.SLOW_EDGES, "{fact}", "check the series resistor and the wire",
        "Measure the series resistor: it should be {resistor}, not kilohms. If it is right, the driver is too weak for the line: add a 74AHCT125."),
    Row([Kind.SLOW_RISE], (), Cause.SLOW_EDGES, "the line takes {rise} to rise, but falls quickly,", _PUSH_PULL,
        "Only a pull-up lifts the line, as in a MOSFET level shifter (BSS138) or an open-drain pin. Replace that with a push-pull buffer, such as a 74AHCT125."),
    Row([Kind.SLOW_FALL], (), Cause.SLOW_EDGES, "the line rises quickly, but takes {fall} to fall,", _PUSH_PULL,
        "Nothing pulls the line down hard. Replace what drives it with a push-pull buffer, such as a 74AHCT125."),
    Row([Kind.SLOW_EDGES], (), Cause.SLOW_EDGES, "the line takes {rise} to rise and {fall} to fall", "speed up the edges",
        "The driver is too weak for the line's capacitance: drive it with a 74AHCT125 and a series resistor of {resistor} at most, and no capacitor. A probe set to 1x slows edges too: measure again at 10x to tell."),
    Row([Kind.OVERSHOOT], (), Cause.RINGING, "the line overshoots after its edges, and swings from {bottom:.1f} to {top:.1f} V,", *_RINGS),
    Row([Kind.HIGH_TOO_LOW], (), Cause.INPUT_LEVEL, "{fact}", "add a level shifter",
        "Add a level shifter, such as a 74AHCT125. If there is one, check its supply. {last}"),
    Row([Kind.HIGH_TOO_HIGH], (), Cause.INPUT_LEVEL, "{fact}", "lower the data's high",
        "Check the probe's 1x or 10x setting. If that is right, keep DIN under {most:g} V."),
    Row([Kind.SAGGING_SUPPLY], (), Cause.INPUT_LEVEL, "{fact}", "mend the strip's supply",
        "The data's high is above the strip's supply of {supply:g} V, so the supply probably sags. Use thicker power wires."),
    Row([Kind.GROUND_OFFSET], (), Cause.INPUT_LEVEL, "{fact}", "join the grounds",
        "Join the grounds of the driver and the strip with a short, thick wire. A scope that is set to AC coupling shifts the levels too: use DC."),
    Row([Kind.MOVING_LEVEL], (), Cause.INPUT_LEVEL, "{fact}", "join the grounds with a wire of their own",
        "The driver and the strip share no ground, or it moves with the LEDs' current. Join them with a ground wire that runs beside the data wire and carries none of that current."),
    Row([Kind.LOW_SUPPLY], (), Cause.SUPPLY, "{fact}", "mend the strip's supply",
        "Bring the supply at the strip into that range. If it is right at the power supply's own terminals, use thicker power wires."),
    Row([Kind.HIGH_SUPPLY], (), Cause.SUPPLY, "{fact}", "lower the supply",
        "Switch off, and set the supply to a voltage in that range."),
)

# By code, for a finding that no repair explains.
_ADVICE = {
    Code.NO_DATA: "Probe the strip's DIN and its ground, and record while the firmware sends. If the line is still silent, the driver does not drive this pin: check the pin's number and its set-up.",
    Code.GLITCH: next(row.cure for row in ROWS if row.cause == Cause.NOISE),
    Code.STRAY_PULSE: "Keep the pin low when nothing is sent: fit 10 kilohms from it to ground.",
    Code.UNKNOWN_LEVEL: "The analyzer has lost data: record fewer channels, or at a lower rate.",
    Code.INVERTED: "Send a frame of mixed colours and check again: that shows whether the bits are inverted too, or only the resting level.",
    Code.AMBIGUOUS: "Record frames with mixed colours, or decide with {option:threshold_ns}: a longer high is a 1.",
    Code.NO_LATCH: "Record for longer, until the line has been idle after a frame. If it never is, hold it low for 300 us after each update.",
    Code.BAD_HEADER: "Choose this very chip in the driver, so that it sends the header before each frame.",
    Code.WORD_SIZE: "Set the driver to the kind of LED that the strip has.",
    Code.PARTIAL_WORD: "Check that the driver sends whole LEDs of the strip's kind.",
}

_ADVICE.update(dict.fromkeys([Code.LED_COUNT, Code.LENGTH_CHANGE],
    "Send the whole strip each time, unless partial updates are meant. If frames of two lengths take turns, a second writer reaches this pin instead: give each strip a pin of its own."))

# By cause or by code, the words that replace those above for a simulated design.
_IN_DESIGN = {
    Cause.SAMPLE_RATE: "The dump's time steps are too coarse for these pulses: use a timescale of 1 ns.",
    Cause.NOT_LED_DATA: "Choose the design's LED output as the channel.",
    Cause.INTERRUPT: "Something stops the driver in mid-frame: keep the data flowing, or block interrupts, until the frame is out.",
    Code.NO_DATA: "Choose the design's LED output as the channel, release its reset, and simulate longer.",
    Code.NO_LATCH: "Simulate for longer, until the line has been idle after a frame. If it never is, hold it low for 300 us after each update.",
    Code.STRAY_PULSE: "Give the output a low level from the start.",
    Code.UNKNOWN_LEVEL: "Look for what drives x, or for $dumpoff.",
}
_IN_DESIGN.update(dict.fromkeys([Cause.NOISE, Code.GLITCH], "Drive the output from a register, so that it cannot glitch between clock edges."))
_IN_DESIGN.update(dict.fromkeys(CLOCKS, "Give the design or the firmware (F_CPU) the clock frequency that its bench or board really has: {claim}. {last}"))
# fmt: on

CAUSES = sorted({row.cause for row in ROWS})
_ROW_OF = {(kind, where): row for row in ROWS for kind in row.kinds for where in row.places or [0]}
_PLACES = {Where.START: "at the start", Where.END: "at the end", Where.EACH_LED: "at each LED"}
_PLACES[Where.BETWEEN_FRAMES] = "between updates"
_IF_ALONE = "If more frames show it at the same bit, a buffer runs out there instead."


class Explanation:
    """A repair in words."""

    def __init__(self, repair: "Repair", line: "LineRecord") -> None:
        self._repair, options = repair, line.options
        self._row = row = _ROW_OF.get((repair.kind, repair.where)) or _ROW_OF[repair.kind, 0]
        self.cause, self.where, self.amount = row.cause, repair.where, repair.amount
        # Repairs that are observed in the same words are one diagnosis.
        self.subject = row.observation
        ohms = sorted(set(ratings_of(options.chip).series_ohms))
        self._figures = dict(
            repair.figures,
            amount=repair.amount,
            is_="is" if repair.amount == 1 else "are",
            chip=options.chip.name,
            resistor=" to ".join(map(str, ohms)) + " ohms",
            order=line.layout.name,
            reset=1000 * options.reset_us,
            safe_reset=1000 * max(_SAFE_RESET_US, options.reset_us),
            effect=", which latches the strip," if repair.amount >= 1000 * options.reset_us else "",
            if_alone=_IF_ALONE if line.length.updates <= 1 else "",
        )  # type: Dict[str, Any]
        cure = _IN_DESIGN.get(row.cause, row.cure) if line.timebase.exact else row.cure
        self.cure, self.brief = Text(cure, **self._figures), Text(row.brief, **self._figures)

    def observation(self, is_worst: bool = False, is_alone: bool = True) -> str:
        """A clause. It may stand for several updates, and be the worst of different amounts."""
        up_to, as_few_as = ("up to ", "as few as ") if is_worst else ("", "")
        figures = dict(self._figures, place=self._place(is_alone), up_to=up_to, as_few_as=as_few_as)
        return Text(self._row.observation, **figures).worded()

    def _place(self, is_alone: bool) -> str:
        kind, where, places = self._repair.kind, self.where, self._repair.places
        if where == Where.PERIODIC and "step" in self._figures:
            period = int(self._figures["step"])
            in_bytes = "" if period % 8 else " ({})".format(plural(period // 8, "byte"))
            return "every {} bits{}".format(period, in_bytes)
        if where not in (Where.SAME_BIT, Where.ANYWHERE):
            return _PLACES.get(where, "")
        is_exact = kind not in (Kind.LOST_BITS, Kind.EXTRA_BITS, Kind.REPEATED_BITS)
        is_alone = is_alone or self._figures.get("is_one_place", False)
        if where == Where.ANYWHERE and (not is_alone or (is_exact and places[1:])):
            return "at different places"
        if not places:
            return "in mid-frame"
        # A place is the number of bits up to the fault. A pause is reported at the LED after it.
        led = max(0, places[0] - (is_exact and kind != Kind.PAUSE)) // self._figures["word"]
        words = "after {bits:bit} (LED {led})" if is_exact else "near LED {led}"
        return Text(words, bits=places[0], led=led).worded()


def general_advice(code: str, line: "LineRecord") -> "Optional[Text]":
    """For a finding that no repair explains."""
    advice = (line.timebase.exact and _IN_DESIGN.get(code)) or _ADVICE.get(code)
    if advice and code == Code.PARTIAL_WORD:
        given = (("{option:leds}", line.options.leds), ("{option:chip}", line.options.order))
        missing = " and ".join(option for option, value in given if not value)
        advice += " With {}, the check can tell more.".format(missing) if missing else ""
    return Text(advice) if advice else None
