"""Where each common driver has the setting that a cure asks for.

A row is here only if its source was read, and the setting acts on the cause on those platforms.
"""

from collections import OrderedDict, namedtuple

from .codes import Cause

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict

# `topics` are separated by spaces. Without `platforms`, the advice holds on all of them. It was
# checked in `file` of the driver's source, at `version`: a release, or else a commit.
Advice = namedtuple("Advice", "driver topics platforms words file version")

_TOPIC_OF_CAUSE = {
    Cause.DRIVER_TIMING: "timing",
    Cause.SLOW_CLOCK: "clock",
    Cause.FAST_CLOCK: "clock",
    Cause.WIRE_ORDER: "order",
    Cause.WORD_SIZE: "size",
    Cause.SHORT_RESET: "reset",
    Cause.NO_RESET: "reset",
    Cause.INTERRUPT: "stalls",
    Cause.BUFFER_BOUNDARY: "buffers",
    Cause.REPEATED_BITS: "buffers",
    Cause.RESTART: "stalls",
}

_ESPHOME = "esphome/components/esp32_rmt_led_strip/light.py"

# fmt: off
ADVICE = (
    Advice("FastLED", "order", "", "set the order, such as GRB, in the third argument of addLeds<>, and name the chip in the first, since NEOPIXEL takes no order", "src/FastLED.h", "3.10.5"),
    Advice("FastLED", "size", "on an ESP32, RP2040 or Teensy 4", "add .setRgbw() after addLeds<>() for an RGBW strip, and only for one", "src/fl/channels/cled_controller.h", "3.10.5"),
    Advice("FastLED", "size", "on an AVR or ESP8266", "use RGBWEmulatedController for an RGBW strip", "src/chipsets.h", "3.10.5"),
    Advice("FastLED", "timing", "", "name the strip's chip in the first argument of addLeds<>, or tune the WS2812's times in ns with FASTLED_WS2812_T1 (a 0's high), _T2 (how much longer a 1's is) and _T3 (a 1's low)", "src/fl/chipsets/led_timing.h", "3.10.5"),
    Advice("FastLED", "reset", "on an ESP32 with IDF 5", "the chip in addLeds<> sets the reset: 280 us for WS2812, but 80 us for SK6812", "src/fl/chipsets/led_timing.h", "3.10.5"),
    Advice("FastLED", "reset", "on an AVR", "use version 3.10.4 or later, which waits 280 us", "src/fl/chipsets/clockless_controller_impl.h", "3.10.4"),
    Advice("FastLED", "reset", "on an ESP8266", "version 3.10.4 or later waits 280 us, but also lets a stall last that long, which latches an SK6812", "src/fl/chipsets/clockless_controller_impl.h", "3.10.4"),
    Advice("FastLED", "stalls", "on an ESP8266, SAMD21, SAMD51 or Uno R4", "define FASTLED_ALLOW_INTERRUPTS as 0 in the sketch, above the include, and never as a build flag", "src/platforms/esp/compile_test.hpp", "3.10.5"),
    Advice("FastLED", "stalls buffers", "on the original ESP32 with IDF 4 and one strip", "set FASTLED_RMT_MEM_BLOCKS to 4 with a build flag", "src/platforms/esp/32/drivers/rmt/rmt_4/channel_driver_rmt4.h", "3.10.5"),

    Advice("Adafruit_NeoPixel", "order", "", "set the order with NEO_GRB or one like it", "Adafruit_NeoPixel.h", "1.15.2"),
    Advice("Adafruit_NeoPixel", "size", "", "use NEO_GRBW for an RGBW strip and NEO_GRB for an RGB one", "Adafruit_NeoPixel.h", "1.15.2"),
    Advice("Adafruit_NeoPixel", "timing clock", "on all boards but an ESP32 with IDF 5", "use NEO_KHZ800 unless the strip runs at 400 kHz", "esp.c", "1.15.2"),
    Advice("Adafruit_NeoPixel", "reset", "on an RP2040", "its wait of 300 us starts with about 9 bytes still queued, so wait another 100 us between calls of show()", "Adafruit_NeoPixel.h", "1.15.2"),
    Advice("Adafruit_NeoPixel", "reset", "on other boards", "each object waits 300 us between frames, so look for a second writer to the pin", "Adafruit_NeoPixel.h", "1.15.2"),

    Advice("NeoPixelBus", "order", "", "set the order with the feature, such as NeoGrbFeature", "src/internal/features/NeoRgbFeatures.h", "2.8.4"),
    Advice("NeoPixelBus", "size", "", "use NeoGrbwFeature for an RGBW strip and NeoGrbFeature for an RGB one", "src/internal/features/NeoRgbwFeatures.h", "2.8.4"),
    Advice("NeoPixelBus", "timing", "with DMA on an ESP8266, or I2S on an ESP32 or S2", "define NPB_CONF_4STEP_CADENCE to shorten a 0 from 417 to 312 ns", "src/internal/methods/NeoEsp32I2sMethod.h", "2.8.4"),
    Advice("NeoPixelBus", "reset", "", "use the Ws2812x type of your method, which rests 300 us where the Sk6812 type rests 80 us", "src/internal/methods/NeoEsp32RmtMethod.h", "2.8.4"),
    Advice("NeoPixelBus", "stalls buffers", "on an ESP8266", "replace a bit-bang or UART method with NeoEsp8266DmaWs2812xMethod, and move the data wire to GPIO3", "src/internal/methods/NeoEsp8266DmaMethod.h", "2.8.4"),
    Advice("NeoPixelBus", "stalls buffers", "on the original ESP32", "replace an RMT or bit-bang method with NeoEsp32I2s1Ws2812xMethod", "src/internal/methods/NeoEsp32I2sMethod.h", "2.8.4"),

    Advice("WLED", "order", "", 'set "Color Order", and "Swap" for white', "wled00/data/settings_leds.htm", "16.0.1"),
    Advice("WLED", "size", "", 'choose the output type "SK6812/WS2814 RGBW" for an RGBW strip and "WS281x RGB" for an RGB one', "wled00/bus_manager.cpp", "16.0.1"),
    Advice("WLED", "timing", "on an ESP32 or S2", 'keep "Driver" at RMT, since I2S lengthens a 0 from 400 to 417 ns', "wled00/bus_wrapper.h", "16.0.1"),
    Advice("WLED", "stalls buffers", "from version 16 on an ESP32, S2 or S3", 'tick "Show Advanced Settings" and set "Driver" to I2S, which lengthens a 0 to 417 ns', "wled00/data/settings_leds.htm", "16.0.1"),
    Advice("WLED", "stalls", "on an ESP8266", "move the strip to GPIO2 or GPIO3, where hardware sends the bits", "wled00/bus_wrapper.h", "16.0.1"),

    Advice("ESPHome", "order", "on an ESP32", "set channel_colors, or rgb_order before version 2026.8", _ESPHOME, "2026.10"),
    Advice("ESPHome", "size", "on an ESP32", "put a W in channel_colors for an RGBW strip only, or set is_rgbw before version 2026.8", _ESPHOME, "2026.10"),
    Advice("ESPHome", "timing", "on an ESP32", "set chipset, or replace it with all of bit0_high, bit0_low, bit1_high and bit1_low", _ESPHOME, "2026.10"),
    Advice("ESPHome", "reset", "on an ESP32", "replace chipset with the four bit times, and set reset_low to 300us", _ESPHOME, "2026.10"),
    Advice("ESPHome", "stalls buffers", "on an ESP32-S3 or P4", "set use_dma to true", _ESPHOME, "2026.10"),
    Advice("ESPHome", "stalls buffers", "on the original ESP32", "raise rmt_symbols above 192, if nothing else needs the RMT's memory", _ESPHOME, "2026.10"),

    Advice("ESP-IDF", "order size", "from led_strip 3.0", "set color_component_format, with a W only for an RGBW strip", "led_strip/include/led_strip_types.h", "3.0.3"),
    Advice("ESP-IDF", "timing", "with RMT", "set led_model to the strip's chip, but LED_MODEL_WS2811 only for a 400 kHz strip", "led_strip/src/led_strip_rmt_encoder.c", "3.0.3"),
    Advice("ESP-IDF", "reset", "with RMT", "use led_strip 2.5.3 or later, which rests 280 us for every model but LED_MODEL_WS2811", "led_strip/src/led_strip_rmt_encoder.c", "3.0.3"),
    Advice("ESP-IDF", "reset", "with SPI", "wait 300 us between refreshes, since the driver sends no reset", "led_strip/src/led_strip_spi_dev.c", "3.0.3"),
    Advice("ESP-IDF", "stalls buffers", "with RMT on an ESP32-S3 or P4", "set flags.with_dma", "led_strip/src/led_strip_rmt_dev.c", "3.0.3"),
    Advice("ESP-IDF", "stalls buffers", "with RMT on any ESP32", "raise mem_block_symbols, if other RMT channels are free", "led_strip/src/led_strip_rmt_dev.c", "3.0.3"),

    # Never advise another DMA channel: one that the system uses corrupts the file system.
    Advice("rpi_ws281x", "order", "", "set strip_type, such as WS2811_STRIP_GRB", "ws2811.h", "1.1.0"),
    Advice("rpi_ws281x", "size", "", "set strip_type to SK6812_STRIP_GRBW for an RGBW strip and WS2811_STRIP_GRB for an RGB one", "ws2811.h", "1.1.0"),
    Advice("rpi_ws281x", "clock", "", "check that freq is 800000", "ws2811.c", "1.1.0"),
    Advice("rpi_ws281x", "clock", "with SPI on a Pi 3", "set core_freq=250 in config.txt", "README.md", "1.1.0"),
    Advice("rpi_ws281x", "clock", "with SPI on a Pi 4", "set core_freq=500 and core_freq_min=500", "README.md", "1.1.0"),

    Advice("MicroPython", "order", "", "set ORDER, such as (1, 0, 2, 3) for GRB", "micropython/drivers/led/neopixel/neopixel.py", "ee4bb8f"),
    Advice("MicroPython", "size", "", "pass bpp=4 for an RGBW strip and bpp=3 for an RGB one", "micropython/drivers/led/neopixel/neopixel.py", "ee4bb8f"),
    Advice("MicroPython", "timing", "", "pass timing as four times in ns: the high and the low of a 0, and then of a 1", "micropython/drivers/led/neopixel/neopixel.py", "ee4bb8f"),
    Advice("MicroPython", "reset", "", "sleep 300 us between calls of write(), which adds no reset", "micropython/drivers/led/neopixel/neopixel.py", "ee4bb8f"),

    Advice("Zephyr", "order", "", "list the colours in wire order in color-mapping", "dts/bindings/led_strip/ws2812.yaml", "1714a88"),
    Advice("Zephyr", "size", "with SPI", "give color-mapping four entries for an RGBW strip and three for an RGB one", "drivers/led_strip/ws2812_spi.c", "0032f2c"),
    Advice("Zephyr", "timing", "with SPI", "set spi-zero-frame and spi-one-frame to suit spi-max-frequency", "dts/bindings/led_strip/worldsemi,ws2812-spi.yaml", "16e0b94"),
    Advice("Zephyr", "clock", "with SPI", "set spi-max-frequency to a rate that the controller can make", "dts/bindings/led_strip/worldsemi,ws2812-spi.yaml", "16e0b94"),
    Advice("Zephyr", "reset", "with SPI", "raise reset-delay, which is only 8 us by default", "dts/bindings/led_strip/ws2812.yaml", "1714a88"),

    Advice("QMK", "order", "", "set WS2812_BYTE_ORDER", "drivers/ws2812.h", "02d467d"),
    Advice("QMK", "size", "with any driver but i2c", "define WS2812_RGBW for an RGBW strip, and only for one", "drivers/ws2812.h", "02d467d"),
    Advice("QMK", "timing", "with the bitbang or pwm driver, or the RP2040's vendor driver", "set WS2812_T0H and WS2812_T1H, in ns", "platforms/chibios/drivers/ws2812_bitbang.c", "07c4c6c"),
    Advice("QMK", "clock", "with the spi driver", "set WS2812_SPI_DIVISOR to the power of two that brings the SPI clock nearest to 3.2 MHz", "platforms/chibios/drivers/ws2812_spi.c", "09945c0"),
    Advice("QMK", "reset", "with the bitbang, pwm or spi driver, or the RP2040's vendor driver", "raise WS2812_TRST_US", "drivers/ws2812.h", "02d467d"),
)
# fmt: on

DRIVERS = list(OrderedDict.fromkeys(row.driver for row in ADVICE))
ADVISED_CAUSES = frozenset(_TOPIC_OF_CAUSE)
# Each name that chooses a driver.
DRIVER_NAMES = dict(zip(DRIVERS, DRIVERS), adafruit="Adafruit_NeoPixel", led_strip="ESP-IDF")
DRIVER_NAMES["esp32_rmt_led_strip"] = "ESPHome"


def settings_of(driver: str) -> "Dict[str, str]":
    """By cause, the sentences that say where this driver has the setting for it."""
    settings = {}
    for cause, topic in _TOPIC_OF_CAUSE.items():
        rows = [row for row in ADVICE if row.driver == driver and topic in row.topics.split()]
        starts = (" ".join(filter(None, ["In", driver, row.platforms])) for row in rows)
        if rows:
            settings[cause] = " ".join("{}, {}.".format(s, r.words) for s, r in zip(starts, rows))
    return settings
