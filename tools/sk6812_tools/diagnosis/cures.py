"""What to change, in the measured times and the chip's own figures."""

from collections.abc import Callable

from sk6812 import CHIPS, HIGH, RULES, USUAL_PERIOD_NS, format_ns, plural

from . import of_lengths, of_pulses
from .evidence import Case, aim_of

Cure = Callable[[Case], str]

_USUAL_RESET_US = 300


def fixed(text: str) -> Cure:
    return lambda case: text


def clock(case: Case) -> str:
    factor = of_pulses.clock_factor(case) or 1
    wrong = (
        f"{round(factor, 1):g} times too long" if factor > 1 else f"only {factor:.0%} of its time"
    )
    is_half = abs(factor - 2) < 0.1 and case.record.aim.period < 1.5 * USUAL_PERIOD_NS
    return _namesake(case) + (
        f"Everything takes {wrong}: the clock is {1 / factor:.0%} of what the driver assumes. "
        + ("Choose 800 kHz in the driver if it is set to 400 kHz. Else give" if is_half else "Give")
        + " it the true CPU, timer or SPI clock, and keep that clock from changing."
    )


def timing(case: Case) -> str:
    pace = case.scene.frame.pace_ns if case.scene else (None, None, None)
    names = ("a 0 high for", "a 1 high for", "a bit every")
    parts = [
        f"{name} {format_ns(wanted)}" + (f" (now about {format_ns(round(now, -1))})" if now else "")
        for name, wanted, now in zip(names, case.record.aim, pace, strict=True)
    ]
    wanted = f"{parts[0]}, {parts[1]} and {parts[2]}"
    if of_pulses.is_steady(case):
        return f"{_namesake(case)}Set the driver's chip type or timing to send {wanted}."
    return f"Some bits are out of step with the rest: make the driver always send {wanted}."


def interrupt(case: Case) -> str:
    if case.finding.worst_ns:
        stall_ns = case.finding.worst_ns - (of_pulses.usual_width(case) or 0)
        what = f"Something stalls the driver for about {format_ns(float(f'{stall_ns:.2g}'))}"
    else:
        what = f"A stall of {_latching_pause(case)} latched the strip in mid-frame"
    return f"{what}: block interrupts while sending, or let DMA send the frame."


def buffer_boundary(case: Case) -> str:
    if not case.finding.places:
        bit = of_lengths.latched_pieces(case)[0].bits
        where = f"for {_latching_pause(case)} before bit {bit} of each update, which latches it"
    elif every := of_pulses.spacing(case):
        where = f"every {every} bits ({plural(every // 8, 'byte')})"
    else:
        is_high = RULES[case.finding.code].part == HIGH
        where = (
            f"{'in' if is_high else 'before'} bit {of_pulses.recurring_place(case)} of each frame"
        )
    return (
        f"The driver stalls {where}, as when a buffer runs out: "
        "send the frame as one transfer, or have the next buffer ready in time."
    )


def short_reset(case: Case) -> str:
    gap = of_lengths.odd_scene(case).finding("gap", "pause")
    assert gap and gap.worst_ns
    return (
        f"Updates of {_leds(case, of_lengths.update_bits(case))} are only "
        f"{format_ns(gap.worst_ns)} apart, and {case.chip.name} needs "
        f"{format_ns(case.record.options.reset_us * 1000)} to latch: "
        f"hold the line low for {_safe_reset(case)} after each."
    )


def no_reset(case: Case) -> str:
    return (
        f"{of_lengths.joined_updates(case) or 'The'} updates ran together with no reset: "
        f"hold the line low for {_safe_reset(case)} after each."
    )


def extra_bits(case: Case) -> str:
    bits = of_lengths.surplus_bits(case)
    return f"The frame has {plural(bits, 'bit')} too many: " + _where_to_look(
        case,
        bits,
        "look for a pulse as the timer or SPI starts or stops, and send zeros around it.",
    )


def lost_bits(case: Case) -> str:
    bits = -of_lengths.surplus_bits(case)
    return f"The frame is {plural(bits, 'bit')} short: " + _where_to_look(
        case, bits, "keep the timer, DMA or SPI running until the last bit is out."
    )


def repeated_bits(case: Case) -> str:
    place, bits = of_lengths.repeated_run(case) or (0, 0)
    led = place // of_lengths.odd_scene(case).frame.layout.bits
    return (
        f"Near LED {led}, {bits} earlier bits were sent again, since their buffer was refilled too "
        "late: give the driver DMA or a larger buffer, or its interrupt a higher priority."
    )


def stray_pulses(case: Case) -> str:
    return (
        f"{plural(of_lengths.odd_scene(case).frame.bits, 'pulse')} came apart from the frames: "
        "look for other code that sets up or drives this pin, and pull the line low when it floats."
    )


def word_size(case: Case) -> str:
    sent, layout = of_lengths.sent_word_bits(case), of_lengths.odd_scene(case).frame.layout
    if sent is None or sent not in of_lengths.WORD_KINDS:
        return f"Make the driver send {layout.bits} bits an LED, as {layout.name} takes."
    kind = of_lengths.WORD_KINDS[sent]
    chips = [chip.id for chip in CHIPS.values() if chip.layout and chip.layout.bits == sent]
    flag = f"--chip {' or '.join(chips)}" if 0 < len(chips) <= 2 else f"--order {kind.usual_order}"
    return (
        f"The driver sends {sent} bits an LED ({kind.name}), and {layout.name} takes "
        f"{layout.bits}. Set the driver to what the strip is; if that is {sent} bits, use {flag}."
    )


def inverted(case: Case) -> str:
    if case.record.options.polarity == "inverted":
        return "This line is the right way up for the chip: leave out --polarity inverted."
    return (
        "The whole signal is inverted. If an inverter follows the probe, check with --polarity "
        "inverted; if the strip gets it like this, invert the driver's output."
    )


def idle_level(case: Case) -> str:
    return (
        "The bits are right, but the pin rests at the wrong level around them: set the idle level "
        f"of the SPI or timer output, or send {_safe_reset(case)} of zero bytes around each frame."
    )


def led_count(case: Case) -> str:
    leds = case.record.options.leds
    return f"Set the driver's LED count to {leds}, or correct --leds if the strip has another."


def _namesake(case: Case) -> str:
    """Names the chip that is sold under this one's name, if the signal has its pace."""
    period = case.scene and case.scene.frame.pace_ns[2]
    if not case.chip.namesake or not period:
        return ""
    other, parts = case.chip.namesake
    theirs, own = (abs(aim_of(chip).period - period) for chip in (CHIPS[other], case.chip))
    is_theirs = theirs < own / 4 and own > USUAL_PERIOD_NS / 4
    return f"This is the pace of {parts}: try --chip {other}. If that is not it: " * is_theirs


def _where_to_look(case: Case, bits: int, advice: str) -> str:
    if bits % of_lengths.odd_scene(case).frame.layout.bits:
        return advice
    return (
        f"that is {_leds(case, bits)}, so check the driver's LED count. If that is right, {advice}"
    )


def _leds(case: Case, bits: int | None) -> str:
    return plural((bits or 0) // of_lengths.odd_scene(case).frame.layout.bits, "LED")


def _latching_pause(case: Case) -> str:
    first, second, *_ = of_lengths.latched_pieces(case)
    return format_ns((second.start - first.end) * 1e9)


def _safe_reset(case: Case) -> str:
    return format_ns(1000 * max(_USUAL_RESET_US, case.record.options.reset_us))
