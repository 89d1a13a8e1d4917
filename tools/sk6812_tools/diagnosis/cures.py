"""What to change, for each finding. docs/troubleshooting.md has the longer story."""

_SLOW_DRIVER = "Usually harmless. A faster SPI clock or DMA brings the driver into the datasheet."
_FAST_DRIVER = "Give every bit 1250 ns (800 kHz), whether it is a 0 or a 1."

CURES = {
    "no-data": "Probe the strip's DIN and its ground, and record while the firmware sends.",
    "inverted": "Use --polarity inverted, or make the line rest low if the strip gets it like this.",
    "ambiguous": "Check the channel, and sample at 24 MHz. --threshold-ns sets the 0/1 limit yourself.",
    "t0h-long": "Shorten the high of a 0 to about 300 ns: check the driver's chip type and CPU clock.",
    "t0h-short": "Lengthen the high of a 0 to about 300 ns: check the clock, and any slow level shifter.",
    "t1h-short": "Lengthen the high of a 1 to about 750 ns: check the driver's chip type and clock.",
    "stuck-high": "Make the line rest low: set SPI's idle level, or send zero bytes around each frame.",
    "stretched-zero": "Block interrupts while sending, or use DMA.",
    "gap": "In a frame: block interrupts while sending, or use DMA. Between frames: wait 300 us.",
    "partial-word": "Match RGB or RGBW in the driver to the strip, and let nothing pause a frame.",
    "led-count": "Check the driver's LED count, and hold the line low for 300 us after each update.",
    "glitch": "Shorten the data and ground wires, and put 100 to 470 ohms in series near the driver.",
    "length-change": "Send the whole strip each time, and look for a second writer to the same pin.",
    "t1h-long": "Usually harmless. If only some bits show it, an interrupt stretches them.",
    "t0l-short": _FAST_DRIVER,
    "t1l-short": _FAST_DRIVER,
    "period-short": _FAST_DRIVER,
    "t0l-long": _SLOW_DRIVER,
    "t1l-long": _SLOW_DRIVER,
    "period-long": _SLOW_DRIVER,
    "cut-start": "",
    "cut-end": "",
    "order-assumed": "",
    "mismatch": "",
    "chain-silent": "Move the second probe towards the first until data appears: the next LED is dead.",
    "chain-mismatch": "Halve the distance between the probes to find the LED, and check its supply.",
    "chain-delay": "Check the supply at these LEDs, and the length of the wires between them.",
}
