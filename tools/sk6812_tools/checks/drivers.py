"""Where each common driver has the setting that a cure asks for."""

from typing import NamedTuple

from sk6812 import OptionError


class Driver(NamedTuple):
    """`names` are its own name and others for it. The rest are phrases to end a cure with."""

    names: tuple[str, ...]
    timing: str
    order: str
    size: str
    reset: str
    stalls: str
    clock: str = ""


DRIVERS = (
    Driver(
        ("FastLED",),
        timing="the chip is the first argument of addLeds<>, such as SK6812 or WS2812B",
        order="the order is the third argument of addLeds<>",
        size="add .setRgbw() after addLeds<>() for an RGBW strip, and only for one",
        reset="the reset follows the chip in addLeds<>; else wait between calls of show()",
        stalls="define FASTLED_ALLOW_INTERRUPTS as 0, or raise FASTLED_RMT_MEM_BLOCKS on an ESP32",
    ),
    Driver(
        ("Adafruit_NeoPixel", "adafruit"),
        timing="the only choice is NEO_KHZ800 or NEO_KHZ400",
        order="the order is NEO_GRB or one of its like",
        size="use NEO_GRBW for an RGBW strip and NEO_GRB for an RGB one",
        reset="the reset is fixed at 300 us, so look for a second object on the same pin",
        stalls="there is no setting for this: stop the radio while sending, or use a DMA driver",
    ),
    Driver(
        ("NeoPixelBus",),
        timing="the timing is the method, such as NeoSk6812Method or NeoWs2811Method",
        order="the order is the feature, such as NeoGrbFeature",
        size="use NeoGrbwFeature for an RGBW strip and NeoGrbFeature for an RGB one",
        reset="the reset follows the method, such as NeoSk6812Method",
        stalls="choose a DMA method, whose name starts with NeoEsp32I2s1 or NeoEsp8266Dma",
    ),
    Driver(
        ("WLED",),
        timing="the timing is the LED output's type",
        order='set "Color Order", and "Swap" for white',
        size="RGBW comes with the LED output's type",
        reset="the reset follows the LED output's type",
        stalls='set "Driver" to I2S in the place of RMT',
    ),
    Driver(
        ("ESPHome", "esp32_rmt_led_strip"),
        timing="set chipset, or bit0_high and its like",
        order="set rgb_order",
        size="set is_rgbw",
        reset="set reset_low, which is ignored if chipset is set",
        stalls="set use_dma, or raise rmt_symbols",
    ),
    Driver(
        ("ESP-IDF", "led_strip"),
        timing="set led_model; its WS2811 is the 400 kHz one",
        order="set color_component_format",
        size="set color_component_format",
        reset="the reset is fixed at 280 us, so look for a second writer to the pin",
        stalls="set with_dma, or raise mem_block_symbols",
    ),
    Driver(
        ("rpi_ws281x",),
        timing="set freq",
        order="set strip_type",
        size="set strip_type",
        reset="the reset is set when the library is compiled",
        # Never advise another DMA channel: one that the system uses corrupts the file system.
        stalls="over SPI, raise spidev.bufsiz until it holds a whole frame",
        clock="check freq, and over SPI hold the core clock fixed",
    ),
    Driver(
        ("MicroPython",),
        timing="set timing",
        order="set ORDER",
        size="set bpp to 4 for an RGBW strip and 3 for an RGB one",
        reset="there is no setting for this: sleep between calls of write()",
        stalls="there is no setting for this: stop the radio and timers while sending",
    ),
    Driver(
        ("Zephyr",),
        timing="set spi-max-frequency, spi-zero-frame and spi-one-frame",
        order="set color-mapping",
        size="give color-mapping as many entries as the strip has colours",
        reset="set reset-delay, which is only 8 us by default",
        stalls="try the -i2s binding in the place of -spi",
        clock="check spi-max-frequency",
    ),
    Driver(
        ("QMK",),
        timing="set WS2812_T0H and WS2812_T1H",
        order="set WS2812_BYTE_ORDER",
        size="define WS2812_RGBW for an RGBW strip, and only for one",
        reset="set WS2812_TRST_US",
        stalls="choose another WS2812_DRIVER than bitbang",
    ),
)


def find_driver(name: str | None) -> Driver | None:
    if name is None:
        return None
    for driver in DRIVERS:
        if _plain(name) in map(_plain, driver.names):
            return driver
    known = ", ".join(driver.names[0] for driver in DRIVERS)
    raise OptionError(f"driver {name!r} is unknown: leave it out, or use one of {known}")


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()
