"""Where each common driver has the setting that a cure asks for.

A setting is named only where it acts on the cause, with the platform that it holds for.
"""

from typing import NamedTuple

from sk6812 import OptionError
from sk6812.units import suggestion

# By cause, the field of Driver that has its setting.
_SETTING_OF_CAUSE = {
    "driver-timing": "timing",
    "slow-clock": "clock",
    "fast-clock": "clock",
    "wire-order": "order",
    "word-size": "size",
    "short-reset": "reset",
    "no-reset": "reset",
    "interrupt": "stalls",
    "buffer-boundary": "buffers",
    "repeated-bits": "buffers",
    "restart": "stalls",
}


class Driver(NamedTuple):
    """`names` are its own name and others for it. The rest end a cure, or are empty."""

    names: tuple[str, ...]
    order: str
    size: str
    timing: str = ""
    clock: str = ""
    reset: str = ""
    stalls: str = ""
    buffers: str = ""

    @property
    def settings(self) -> dict[str, str]:
        """By cause, the sentence that names the setting."""
        phrases = {cause: getattr(self, field) for cause, field in _SETTING_OF_CAUSE.items()}
        return {cause: f"In {self.names[0]}, {words}." for cause, words in phrases.items() if words}


_ESPHOME_BUFFERS = "on an ESP32 raise rmt_symbols, or on an S3 or P4 set use_dma"
_IDF_BUFFERS = "with the RMT back end, raise mem_block_symbols, or set with_dma if the chip has DMA"
_NEOPIXELBUS_DMA = (
    "choose a DMA method: NeoEsp8266Dma on an ESP8266, or NeoEsp32I2s1 on the original ESP32"
)
_WLED_I2S = (
    'from version 16, set the advanced "Driver" to I2S (not on the C3 or ESP8266), '
    "which lengthens a 0 to 417 ns"
)

DRIVERS = (
    Driver(
        ("FastLED",),
        order="the order is the third argument of addLeds<>",
        size="add .setRgbw() after addLeds<>() for an RGBW strip, and only for one",
        timing="the chip is the first argument of addLeds<>; FASTLED_WS2812_T1, _T2 and _T3 tune "
        "the WS2812's times",
        reset="most back ends wait 280 us for any chip, so look for a second writer to the pin",
        stalls="define FASTLED_ALLOW_INTERRUPTS as 0",
        buffers="raise FASTLED_RMT_MEM_BLOCKS, which only the ESP32 driver for IDF 4 heeds",
    ),
    Driver(
        ("Adafruit_NeoPixel", "adafruit"),
        order="the order is NEO_GRB or one like it",
        size="use NEO_GRBW for an RGBW strip and NEO_GRB for an RGB one",
        timing="the only choice is NEO_KHZ800 or NEO_KHZ400",
        clock="NEO_KHZ800 and NEO_KHZ400 differ by a factor of two",
        reset="the reset is fixed at 300 us, so look for a second object on the same pin",
    ),
    Driver(
        ("NeoPixelBus",),
        order="the order is the feature, such as NeoGrbFeature",
        size="use NeoGrbwFeature for an RGBW strip and NeoGrbFeature for an RGB one",
        timing="with an I2S or DMA method, define NPB_CONF_4STEP_CADENCE for 0s of 312 ns",
        reset="NeoWs2812xMethod rests for 300 us, and NeoSk6812Method for only 80 us",
        stalls=_NEOPIXELBUS_DMA,
        buffers=_NEOPIXELBUS_DMA,
    ),
    Driver(
        ("WLED",),
        order='set "Color Order", and "Swap" for white',
        size="RGBW comes with the LED output's type",
        timing="an I2S or DMA output sends 0s of 312 ns in a build with NPB_CONF_4STEP_CADENCE",
        stalls=_WLED_I2S,
        buffers=_WLED_I2S,
    ),
    Driver(
        ("ESPHome", "esp32_rmt_led_strip"),
        order="on an ESP32 set channel_colors",
        size="on an ESP32 set channel_colors, such as GRBW for an RGBW strip",
        timing="on an ESP32 set chipset, or bit0_high and the times beside it",
        reset="on an ESP32 set reset_low, which counts only without chipset",
        stalls=_ESPHOME_BUFFERS,
        buffers=_ESPHOME_BUFFERS,
    ),
    Driver(
        ("ESP-IDF", "led_strip"),
        order="set color_component_format",
        size="set color_component_format",
        timing="set led_model, which only the RMT back end heeds",
        reset="update led_strip, as older versions rest for 50 us or less; its SPI back end sends "
        "no reset, so wait between refreshes",
        stalls=_IDF_BUFFERS,
        buffers=_IDF_BUFFERS,
    ),
    Driver(
        ("rpi_ws281x",),
        order="set strip_type",
        size="set strip_type",
        clock="over SPI, hold the core clock fixed",
        # Never advise another DMA channel: one that the system uses corrupts the file system.
        buffers="over SPI, raise spidev.bufsiz until it holds a whole frame",
    ),
    Driver(
        ("MicroPython",),
        order="set ORDER",
        size="set bpp to 4 for an RGBW strip and 3 for an RGB one",
        timing="set timing",
        reset="write() sends no reset, so sleep between its calls",
    ),
    Driver(
        ("Zephyr",),
        order="set color-mapping",
        size="give color-mapping as many entries as the strip has colours",
        timing="over SPI, set spi-max-frequency, spi-zero-frame and spi-one-frame",
        clock="over SPI, check spi-max-frequency",
        reset="set reset-delay, which is only 8 us by default",
    ),
    Driver(
        ("QMK",),
        order="set WS2812_BYTE_ORDER",
        size="define WS2812_RGBW for an RGBW strip, and only for one",
        timing="set WS2812_T0H and WS2812_T1H, or with the SPI driver WS2812_SPI_DIVISOR",
        clock="with the SPI driver, set WS2812_SPI_DIVISOR",
        reset="set WS2812_TRST_US",
        stalls="choose another WS2812_DRIVER than bitbang",
    ),
)


def driver_settings(name: str | None) -> dict[str, str]:
    """By cause, the sentence that names this driver's setting."""
    if name is None:
        return {}
    for driver in DRIVERS:
        if _plain(name) in map(_plain, driver.names):
            return driver.settings
    close = suggestion(name, (known for driver in DRIVERS for known in driver.names))
    advice = close or "leave it out, or use a name that 'sk6812 check --help' lists"
    raise OptionError(f"driver {name!r} is unknown: {advice}")


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()
