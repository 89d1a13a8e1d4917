"""The table of causes: by a repair and its place, what was measured, why, and what to do about it.

Where the signal cannot tell mechanisms apart, a cure lists them, the likeliest first.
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
    "Something stops the driver in mid-frame: most likely an interrupt, or else Wi-Fi or other hardware that holds up the processor. Block interrupts while sending, or let DMA send the frame. {if_alone}")
_BUFFER = ("send each frame as one transfer",
    "A FIFO, a buffer or the size limit of a transfer runs out there. Send the frame as one transfer, or have the next buffer ready in time.")
_EACH_LED = ("compute all colours first, then send them in one go",
    "The driver computes each colour between two LEDs, or starts a new transfer for each LED. Fill a buffer with the whole frame first, and send it in one go.")
_IDLE = ("set the pin's idle level",
    "The pin is high before or after a frame, when it should be low. Set the idle level of the SPI or timer output, or send {safe_reset:ns} of zero bytes before and after each frame.")
_FROM_RAM = "If code switches the pin itself, its first pulse can be slow while that code loads from flash: run it from RAM, and set the pin low once before the loop."
_RESET = "hold the line low for {safe_reset:ns} after each update"
_WAIT = "Hold the line low for {safe_reset:ns} after each update. Start that wait when the last bit has left the pin, not when it has entered a FIFO."
_CLOCK = ("the clock is {speed:.0%} of what the driver assumes",
    "The clock is {speed:.0%} of what the driver assumes. Give the driver the true CPU, timer or SPI clock (on an AVR, match F_CPU and the fuses), and keep that clock from changing. {last}")
_CUT = ("let each transfer finish",
    "The transfer is broken off. Look for code that switches the output off before its queue has drained, a timeout that is too short for this many LEDs, a new frame that cancels it, a watchdog or a brown-out. If it always stops at the same bit, check the length that the driver is given.")
_RINGS = ("add a series resistor, shorten the wires",
    "The line rings: put a resistor of {resistor} in series near the driver, and shorten the data and ground wires. A long ground lead on the probe rings too, so use its ground spring.")
_STOPS = "the data stops after {as_few_as}{sent} of {bits} bits, which is {sent_leds:.1f} of {leds:LED}"
_SPIKE = "there is a spike of {up_to}{amount:ns} {place}"
_RESTARTS = "an update starts again after {up_to}{amount:bit}"
_REFILL = "The driver's buffer is refilled too late, so old bits go out again. Give the driver DMA or a larger buffer, or its interrupt a higher priority."
_PUSH_PULL = "use a push-pull buffer"
_FIXED = (Where.START, Where.END, Where.SAME_BIT, Where.PERIODIC)

ROWS = (
    Row([Kind.SAMPLE_RATE], (), Cause.SAMPLE_RATE, "the samples are too far apart to show the pulses", "sample at 24 MHz or more",
        "Record again at 24 MHz or more: this capture cannot tell whether the strip has a fault."),
    Row([Kind.NOT_LED_DATA], (), Cause.NOT_LED_DATA, "the pulses are not those of LED data", "probe the strip's DIN",
        "Probe the strip's DIN, and choose that channel. If this is DIN, something else drives the pin, such as PWM, audio or a serial port: switch that off, or use another pin. Check too that the pin is an output, and that the sender's clock is up to speed."),
    Row([Kind.OTHER_SIGNAL], (), Cause.OTHER_TRAFFIC, "the line also has a burst of {up_to}{amount:pulse} of another signal", "something else drives this pin",
        "Something else drives this pin too, such as a boot log or a status LED, and the strip takes its pulses for data. Move the strip to a pin of its own, or switch that output off."),
    Row([Kind.STRAY_PULSES], (), Cause.STRAY_PULSES, "a burst of {up_to}{amount:pulse} comes apart from the updates", "look for other code that drives the pin",
        "Look for other code that sets up or drives this pin, and keep the line low between frames."),
    Row([Kind.INVERTED], (), Cause.INVERTED, "the whole signal is inverted", "invert the driver's output",
        "If you probed at the strip's DIN, invert the driver's output. If you probed before an inverter, check with {option:polarity=inverted}."),
    Row([Kind.NOT_INVERTED], (), Cause.INVERTED, "the signal is not inverted", "leave the polarity as it is",
        "This line is the right way up for the chip: check with {option:polarity=normal}."),
    Row([Kind.IDLE_LEVEL], (), Cause.IDLE_LEVEL, "the line rests at the wrong level between updates", *_IDLE),
    Row([Kind.HELD_FIRST_HIGH, Kind.HELD_LAST_HIGH], (Where.START, Where.END), Cause.IDLE_LEVEL, _HOLDS, *_IDLE),
    Row([Kind.LONG_FIRST_PULSE], (), Cause.INTERRUPT, "the first pulse is high for {up_to}{amount:ns}", "run the sending code from RAM",
        "The driver is held up in its first bit, so the first LED reads a 1, which usually adds green. " + _FROM_RAM + " Block interrupts before the first pulse, too."),
    Row([Kind.LONG_FIRST_PULSE], [Where.START], Cause.IDLE_LEVEL, "the first pulse is high for {up_to}{amount:ns}", "keep the pin low before the first bit",
        "The pin goes high too early, so the first LED reads a 1, which usually adds green. With SPI or a timer, make the pin stay low between frames, or send zeros first. " + _FROM_RAM),
    Row([Kind.RINGING], (), Cause.RINGING, "spikes of up to {amount:ns} follow the edges", *_RINGS),
    Row([Kind.SPIKE], (), Cause.NOISE, _SPIKE, "keep the data wire away from interference",
        "The data wire picks up noise, or perhaps only your analyzer's lead does. Keep the wire short and away from motors and other signals, and check the ground of the strip and of the probe."),
    Row([Kind.SPIKE], _FIXED + (Where.EACH_LED,), Cause.NOISE, _SPIKE, "look at what the driver does with the pin there",
        "The spike keeps its place in the frame, so the driver probably makes it. A timer can still pulse at a duty of zero, and so can a pin that changes its mode: hold the pin low there. If it is not at the driver's own pin, look for crosstalk from a wire that switches in step."),
    Row([Kind.REVERSED_BITS], (), Cause.BIT_ORDER, "a fade is smooth only with the bits of each byte reversed", "send the most significant bit first",
        "The driver seems to send the least significant bit first. Send the most significant bit of each byte first."),
    Row([Kind.SLOW_CLOCK], (), Cause.SLOW_CLOCK, "everything takes {factor:.2g} times too long, with {measured:timing},", *_CLOCK),
    Row([Kind.FAST_CLOCK], (), Cause.FAST_CLOCK, "everything takes only {factor:.0%} of its time, with {measured:timing},", *_CLOCK),
    Row([Kind.WRONG_WIDTHS], (), Cause.DRIVER_TIMING, "the driver sends {measured:timing}", "send {wanted:timing}",
        "Set the driver's chip type or timing to send {wanted:timing}. {last}"),
    Row([Kind.PART_TIMING], (), Cause.DRIVER_TIMING, "the driver sends {measured:timing}, which is outside the limits of {parts},", "send {wanted:timing}",
        "Set the driver's chip type or timing to send {wanted:timing}, which suits {suited}. {otherwise}"),
    Row([Kind.PART_RESET], (), Cause.SHORT_RESET, "the line rests for as little as {amount:ns}, and {parts} needs {needed:ns} or more to latch,", _RESET, _WAIT + " {otherwise}"),
    Row([Kind.LATE_FALL], (), Cause.DRIVER_TIMING, "some 0s are high for {up_to}{amount:ns}, where {usual:ns} is usual,", "shorten the 0s to leave a margin",
        "Something delays the end of a 0, such as a busy bus, a cache miss or a slower path through the loop, and LEDs may read a 1. Shorten the 0s to leave a margin, and let a timer or SPI make the edges, or run the code from RAM."),
    Row([Kind.UNEVEN_BITS], (), Cause.DRIVER_TIMING, "some bits are out of step with the rest", "send every bit alike",
        "Make the driver always send {wanted:timing}."),
    Row([Kind.PAUSE], (), Cause.INTERRUPT, _PAUSES, *_INTERRUPT),
    Row([Kind.PAUSE], _FIXED, Cause.BUFFER_BOUNDARY, _PAUSES, *_BUFFER),
    Row([Kind.PAUSE], [Where.EACH_LED], Cause.BUFFER_BOUNDARY, _PAUSES, *_EACH_LED),
    Row([Kind.HELD_HIGH, Kind.HELD_FIRST_HIGH, Kind.HELD_LAST_HIGH], (), Cause.INTERRUPT, _HOLDS, *_INTERRUPT),
    Row([Kind.HELD_HIGH], _FIXED, Cause.BUFFER_BOUNDARY, _HOLDS, *_BUFFER),
    Row([Kind.HELD_HIGH], [Where.EACH_LED], Cause.BUFFER_BOUNDARY, _HOLDS, *_EACH_LED),
    Row([Kind.SPI_HELD_HIGH], (), Cause.BUFFER_BOUNDARY, "the line is held high for up to {amount:ns} every few bits", "SPI pauses between its bytes: use DMA",
        "SPI pauses between its bytes with the line high. Send the frame as one transfer by DMA, or let each byte end in a low."),
    Row([Kind.SHORT_RESET], (), Cause.SHORT_RESET, "updates of {leds:LED} are only {amount:ns} apart, and {chip} needs {reset:ns} to latch,", _RESET,
        _WAIT + " If the strip has more than {leds:LED}, the driver stalls between its buffers instead."),
    Row([Kind.MISSING_RESET], (), Cause.NO_RESET, "{updates} updates of {leds:LED} run together without a reset", _RESET, _WAIT),
    Row([Kind.ENDLESS_DATA], (), Cause.NO_RESET, "{amount:LED} follow each other without a reset", _RESET, _WAIT),
    Row([Kind.WORD_SIZE], (), Cause.WORD_SIZE, "the driver sends {amount} bits per LED ({name}), and {order} takes {word},", "send {word} bits per LED",
        "Set the driver to the kind of LED that the strip has, with {word} bits per LED. If your strip takes {amount} bits, check with {flag}."),
    Row([Kind.MISCOUNTED_WORDS], (), Cause.WORD_SIZE, "the driver sends {amount} bits per LED, and {order} takes {word},", "send {word} bits per LED",
        "Look for a bit counter that stops at the wrong number."),
    Row([Kind.TOO_FEW_LEDS], (), Cause.WRONG_COUNT, "the driver sends {sent_leds:LED} instead of {leds}", "set the driver's LED count to {leds}",
        "Set the driver's LED count to {leds}, or correct {option:leds}. If the count is right, look for code that mixes up LEDs and bytes, a length that overflows its variable, or a transfer that is stopped before the last LEDs are out."),
    Row([Kind.TOO_MANY_LEDS], (), Cause.WRONG_COUNT, "the driver sends {sent_leds:LED} instead of {leds}", "set the driver's LED count to {leds}",
        "Set the driver's LED count to {leds}, or correct {option:leds}. Some drivers always send their whole buffer, which does no harm: then check with {option:leds={sent_leds:.0f}} to see the rest. If it means several updates, they lack a reset between them."),
    Row([Kind.CUT_OFF], (), Cause.CUT_OFF, _STOPS + ",", *_CUT),
    Row([Kind.CUT_OFF_AFTER_STALL], (), Cause.CUT_OFF, _STOPS + ", just after a stall,", "block interrupts while sending",
        "The driver gives up when an interrupt delays a bit. Block interrupts while sending, let the driver accept a longer delay, or use DMA."),
    Row([Kind.CUT_OFF_AT_RANDOM], (), Cause.CUT_OFF, "the data stops in the middle of an LED, each time after another number of bits,", *_CUT),
    Row([Kind.RESTART], (), Cause.RESTART, _RESTARTS, "block interrupts while sending",
        "Some drivers start again when an interrupt delays them: block interrupts while sending, and let one update end before the next starts."),
    Row([Kind.RESTART_WITHOUT_PAUSE], (), Cause.RESTART, _RESTARTS, "refill the buffer in time",
        "No pause comes before the second start, which points at a buffer. " + _REFILL + " Let one update end before the next starts, too."),
    Row([Kind.REPEATED_BITS], (), Cause.REPEATED_BITS, "{up_to}{amount:bit} are sent twice {place}", "refill the buffer in time", _REFILL),
    Row([Kind.DROPOUT], (), Cause.LOST_BITS, _LOST + ", though the frame takes its usual time,", "check the data wire and its contacts",
        "The driver keeps time, so the pulses are probably lost on the way. Look for a loose contact in the data or ground wire, or a level that only just reaches the input. If they are missing at the driver's own pin too, its data comes late: give its DMA or interrupt a higher priority."),
    Row([Kind.LOST_BITS], (), Cause.LOST_BITS, _LOST, "look at how the transfer starts and ends",
        "The pin or the timer may not be ready for the first pulse, or may be stopped before the last one is out. Send zeros before and after the frame, and check that the driver's bit counter covers every bit."),
    Row([Kind.LOST_BITS], [Where.START], Cause.LOST_BITS, _LOST, "get the pin ready before the first bit",
        "The pin or the timer is not ready for the first pulse. Set it up before the transfer starts, or send a few zero periods first. If a loop sends the bits, check the value at which its bit counter starts."),
    Row([Kind.LOST_BITS], [Where.END], Cause.LOST_BITS, _LOST, "wait until the last bit is out",
        "The timer, DMA or SPI that sends the bits is switched off too early. Keep it running until the last bit is out, or send zeros after it."),
    Row([Kind.LOST_BITS], [Where.ANYWHERE, Where.SAME_BIT, Where.PERIODIC], Cause.LOST_BITS, _LOST, "feed the peripheral in time",
        "The timer or SPI skips bits: its data comes late because of a busy bus or an interrupt, or a buffer is switched wrongly. Give its DMA or interrupt a higher priority, and check the buffer's bounds."),
    Row([Kind.EXTRA_BITS], (), Cause.EXTRA_BITS, _EXTRA, "look at how the transfer starts and ends",
        "The timer or SPI may send a pulse as it starts or stops: clear its compare value, and send zeros around the frame. Check the length of the buffer too."),
    Row([Kind.EXTRA_BITS], [Where.ANYWHERE, Where.SAME_BIT, Where.PERIODIC], Cause.EXTRA_BITS, _EXTRA, "feed the peripheral in time",
        "The timer or SPI repeats a bit while it waits for data, or a buffer is one entry too long. Give its DMA or interrupt a higher priority, and check the buffer's bounds."),
    Row([Kind.OUTPUT_RUNS_ON], (), Cause.EXTRA_BITS, _EXTRA, "stop the output after each frame",
        "The output runs on when it should rest: a timer or a circular DMA repeats its data until it is stopped. Let it stop by itself after the last bit, and not by an interrupt that can come late."),
    Row([Kind.SPLIT_ONES], (), Cause.EXTRA_BITS, "a short low splits {up_to}{amount:bit} in two", "send the frame without gaps between SPI bytes",
        "SPI that rests between its bytes does this to a 1 that spans two of them. Send the frame by DMA, which some systems use only for longer transfers, or let each byte hold whole bits. Without SPI, look for interference."),
    # Only a trace shows these. A `fact` is a voltage beside its limit.
    Row([Kind.NO_SWING], (), Cause.SLOW_EDGES, "{fact}", "check the series resistor and the wire",
        "Measure the series resistor: it should be {resistor}, not kilohms. If it is right, the driver is too weak for the line: raise the pin's drive strength or add a 74AHCT125, and take any capacitor off the line. Look for a broken data or ground wire too."),
    Row([Kind.SLOW_RISE], (), Cause.SLOW_EDGES, "the line takes {rise} to rise, but falls quickly,", _PUSH_PULL,
        "Only a pull-up lifts the line, as in a MOSFET level shifter (BSS138) or an open-drain pin. Replace that with a push-pull buffer, such as a 74AHCT125."),
    Row([Kind.SLOW_FALL], (), Cause.SLOW_EDGES, "the line rises quickly, but takes {fall} to fall,", _PUSH_PULL,
        "Nothing pulls the line down hard. Replace what drives it with a push-pull buffer, such as a 74AHCT125."),
    Row([Kind.SLOW_EDGES], (), Cause.SLOW_EDGES, "the line takes {rise} to rise and {fall} to fall", "speed up the edges",
        "The driver is too weak for the line's capacitance. Check that the series resistor is {resistor} at most, and take any capacitor or filter off the line. Then raise the pin's drive strength, shorten the wire, or put a 74AHCT125 and that resistor at its far end. A probe set to 1x slows edges too: use 10x."),
    Row([Kind.OVERSHOOT], (), Cause.RINGING, "the line overshoots after its edges, and swings from {bottom:.1f} to {top:.1f} V,", *_RINGS),
    Row([Kind.HIGH_TOO_LOW], (), Cause.INPUT_LEVEL, "{fact}", "add a level shifter",
        "Add a level shifter, such as a 74AHCT125. If there is one, check its supply. {last}"),
    Row([Kind.HIGH_TOO_HIGH], (), Cause.INPUT_LEVEL, "{fact}", "lower the data's high",
        "Check the probe's 1x or 10x setting. If that is right, keep DIN under {most:g} V."),
    Row([Kind.SAGGING_SUPPLY], (), Cause.INPUT_LEVEL, "{fact}", "mend the strip's supply",
        "The data's high is above the strip's supply of {supply:g} V, so suspect that the supply sags. Use thicker power wires or a stronger supply, or feed the strip at both ends."),
    Row([Kind.GROUND_OFFSET], (), Cause.INPUT_LEVEL, "{fact}", "join the grounds",
        "Join the grounds of the driver and the strip with a short, thick wire. A scope that is set to AC coupling shifts the levels too: use DC."),
    Row([Kind.MOVING_LEVEL], (), Cause.INPUT_LEVEL, "{fact}", "join the grounds with a wire of their own",
        "The driver and the strip share no ground, or it moves with the LEDs' current. Join them with a ground wire that runs beside the data wire and carries none of that current, and use thicker power wires."),
    Row([Kind.LOW_SUPPLY], (), Cause.SUPPLY, "{fact}", "mend the strip's supply",
        "Use thicker power wires or a stronger supply, feed the strip at both ends, or lower the brightness."),
    Row([Kind.HIGH_SUPPLY], (), Cause.SUPPLY, "{fact}", "lower the supply",
        "Switch off, and set the supply to a voltage in that range."),
)

# By code, for a finding that no repair explains.
_ADVICE = {
    Code.NO_DATA: "Probe the strip's DIN and its ground, and record while the firmware sends. If the line is still silent, the driver does not drive this pin: check the pin's number, the set-up of the peripheral and all its pins, any error that the driver returns, and whether something else has taken its timer or DMA channel.",
    Code.GLITCH: next(row.cure for row in ROWS if row.cause == Cause.NOISE),
    Code.STRAY_PULSE: "If the first LED lights at power-up, fit 10 kilohms from the data pin to ground.",
    Code.UNKNOWN_LEVEL: "The analyzer has lost data: record fewer channels, or at a lower rate.",
    Code.INVERTED: "Send a frame of mixed colours and check again: that shows whether the bits are inverted too, or only the resting level.",
    Code.AMBIGUOUS: "Record frames with mixed colours, or decide with {option:threshold_ns}: a longer high is a 1.",
    Code.NO_LATCH: "Record for longer, until the line has been idle after a frame. If it never is, hold it low for 300 us after each update.",
    Code.BAD_HEADER: "Choose this very chip in the driver, so that it sends the header before each frame.",
    Code.WORD_SIZE: "Set the driver to the kind of LED that the strip has.",
    Code.PARTIAL_WORD: "Check that the driver sends whole LEDs of the strip's kind.",
}

_ADVICE.update(dict.fromkeys([Code.LED_COUNT, Code.LENGTH_CHANGE],
    "If frames of two lengths take turns, a second writer or another strip's frames reach this pin: give each strip a pin of its own. Otherwise send the whole strip each time, unless partial updates are meant, and check {option:leds}."))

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
_IN_DESIGN.update(dict.fromkeys(CLOCKS, "The clock is {speed:.0%} of what the driver assumes. Give the design or the firmware (F_CPU) the clock frequency that its bench or board really has. {last}"))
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
