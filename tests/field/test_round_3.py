"""Signals rebuilt from twenty public bug reports. Long waits between frames are shortened."""

import numpy as np
from answers import check, still_missed
from rebuild import BLACK, BLUE, GREEN, RED, WHITE, encoded, rainbow, shifted_out, wipe, wire

from bench import MHZ, US, pulses, sample, send
from scope import rc, session, trace


def test_zeros_of_a_third_on_a_fairy_light_strand():
    """https://github.com/adafruit/circuitpython/pull/6312

    Cause: the RP2040 port sent 0s of 416 ns and 1s of 833 ns, and a strand with WS2811-like chips
    did not work. It worked with 312 and 700 ns.
    Right answer: the high of a 0 is too long for this chip; shorten it.
    """
    frames = [wire(rainbow(20, n, 0.3)) for n in range(6)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=5000 * US)
    answer = check(sample(train), "--chip ws2811 --leds 20")
    assert answer.blames_nothing()


def test_delay_loops_that_run_at_280_khz():
    """https://github.com/adafruit/circuitpython/issues/1083

    Cause: the SAMD51's delay loops were far too slow, and an SK6812 strip showed only flickering
    white. Shorter loops fixed it, but only once the high of a 0 was shortened as well.
    Right answer: the highs are too long, so that 0s read as 1s; speed up the driver's timing.
    """
    frames = [wire([colour] * 8, "GRBW") for colour in (BLACK, (76, 0, 0), BLACK)]
    # The scope showed 280 kHz. The widths are estimated from the loop counts, at 120 ns a turn.
    train = send(*frames, timing=(510, 1830, 3570), reset=1000 * US)
    for n, pulse in enumerate(train):
        pulse[1] += 960 * (pulse[0] > 1000) - 600 * (n % 8 == 7)
    volts = trace(train, rc(5), rate=100e6)  # The board's 5 V output.
    answer = check(session(volts, rate=100e6), "--chip sk6812rgbw --leds 8 --supply-volts 5")
    assert answer.blames("slow-clock", "Slow code")


def test_a_pin_that_also_gets_another_strips_frames():
    """https://github.com/adafruit/circuitpython/pull/3637

    Cause: the ESP32-S2 left a pin tied to its RMT channel after a write, so the first strip also
    got every frame of the second. Returning the pin to plain output after each write fixed it.
    Right answer: two different streams of frames take turns on this line, and one is not its own.
    """
    own = wire([(0, 0, 64)] * 8)  # The thread gives no counts or colours.
    train = []
    for n in range(5):
        train += pulses(own, (350, 1000, 1350), reset=1000 * US)
        train += pulses(wire(rainbow(30, n, 0.3)), (350, 1000, 1350), reset=10_000 * US)
    answer = check(sample(train), "--leds 8")
    assert answer.blames(None, "a second writer")


def test_spi_ones_of_thirteen_slots():
    """https://github.com/libdriver/ws2812b/issues/20

    Cause: the driver sent 3 or 13 high slots of 16 at 10 MHz, and an Odroid C4 lit the wrong
    number of LEDs in wrong colours. 4 or 8 slots at 12 MHz gave the right colours.
    Right answer: the high of a 1 (1300 ns) is too long; change the SPI clock or the patterns.
    """
    slots = encoded(wire([RED] * 4), "1" * 3 + "0" * 13, "1" * 13 + "0" * 3)
    train = [pulse for _ in range(3) for pulse in shifted_out(slots, 100, 5000 * US)]
    answer = check(sample(train), "--chip ws2812b --leds 4")
    assert answer.blames("slow-clock", "a 1 high for 1299 ns")


def test_spi_clock_that_follows_an_idle_core():
    """https://github.com/EricHigdon/OctoPrint-RGB_status/issues/16

    Cause: a Pi 3 derives its SPI clock from the core clock, which drops from 400 to 250 MHz at
    idle, so the LEDs were white most of the time. core_freq=250 fixed it.
    Right answer: the bit rate is too slow in most frames, so 0s read as 1s; fix the core clock.
    """
    train = []
    for n, core_mhz in enumerate([400, 250, 250, 250, 250, 400, 250, 250]):
        slots = encoded(wire(wipe(20, n, GREEN)), "100", "110")
        train += shifted_out(slots, 168 * 1000 / core_mhz, 10_000 * US)  # The divider is 168.
    answer = check(sample(train), "--leds 20 --driver rpi_ws281x")
    assert answer.blames("slow-clock", "core_freq=250")


def test_a_reset_made_of_one_tick_pulses():
    """https://github.com/emfcamp/Mk4-Apps/issues/110

    Cause: the timer could not reach a duty of zero, so each of the 30 periods of the reset had a
    pulse of one tick. The merged fix holds the line low there, and cured most wrong colours.
    Right answer: stray, very short pulses follow the data; keep the line low in the reset.
    """
    tick, train = 1000 / 120, []
    for colour in (RED, GREEN, BLUE, (170, 0, 0)):
        timing = (50 * tick, 109 * tick, 151 * tick)
        train += pulses(wire([colour] * 2), timing, reset=101 * tick)
        train += [[tick, 150 * tick] for _ in range(30)]  # The analyzer catches one in five.
        train[-1][1] += 5000 * US
    answer = check(sample(train), "--leds 2")
    assert answer.blames("noise", "at the end", "hold the pin low there")


def test_spi_ones_of_half_a_bit():
    """https://github.com/adafruit/Adafruit_CircuitPython_NeoPixel_SPI/pull/20

    Cause: a 1 was four slots of eight at 6.4 MHz, or 625 ns, which some 5 mm through-hole LEDs did
    not take. A longer 1 worked, and the patterns became settings.
    Right answer: the high of a 1 is too short for some chips; lengthen it to about 800 ns.
    """
    train = []
    for colour in (RED, GREEN, BLUE, WHITE):
        slots = encoded(wire([colour] * 5, "RGB"), "11000000", "11110000")
        train += shifted_out(slots, 156.25, 5000 * US)
    answer = check(sample(train), "--leds 5")
    assert answer.blames_nothing()


@still_missed("The APA104 is not among the chips, since no datasheet with its timing was at hand.")
def test_pwm_at_500_khz():
    """https://github.com/lancaster-university/codal-microbit-v2/issues/294

    Cause: the PWM driver ran at 500 kHz with highs of 375 and 625 ns, which WS2812Bs took and
    APA104s did not. The fix was 800 kHz, with highs of 312 and 750 ns.
    Right answer: the timing does not suit this chip: the bits are too slow, or the 1s too short.
    """
    frames = [wire([colour] * 4) for colour in (RED, GREEN, BLUE, BLACK)]
    train = send(*frames, timing=(375, 625, 2000), reset=5000 * US)  # 6 and 10 ticks of 16 MHz.
    answer = check(sample(train), "--chip apa104 --leds 4 --driver MicroPython")
    assert answer.blames("driver-timing")


@still_missed("The cause is right, but the one fix is a buffer, and not the pin's setting.")
def test_a_pin_at_standard_drive_strength():
    """https://github.com/microsoft/pxt-microbit/issues/3825

    Cause: the micro:bit V2 left its pin at standard drive, too weak for the input of a board of 64
    LEDs, which stayed dark. Setting the pin to high drive fixed it.
    Right answer: the edges are too slow for the pulses to reach a high; drive the line harder.
    """
    frames = [wire(colours) for colours in (rainbow(64, 0, 0.2), [RED] * 64, [BLUE] * 64)]
    train = send(*frames, timing=(400, 800, 1250), reset=1000 * US)
    volts = trace(train, rc(300, high=3.2), rate=100e6)  # The time constant is an estimate.
    answer = check(session(volts, rate=100e6), "--chip ws2812b --leds 64")
    assert answer.blames("slow-edges", "drive strength")


def test_audio_pwm_that_takes_over_the_pin():
    """https://github.com/microsoft/pxt-microbit/issues/3497

    Cause: the audio pipeline started at boot and put its 44.1 kHz PWM on the strip's pin, so the
    LEDs stayed white. Starting the audio only on demand fixed it.
    Right answer: this is a steady 44 kHz PWM and not LED data; something else drives the pin.
    """
    train = [[181 * 62.5, 181 * 62.5] for _ in range(2000)]  # Silence is half of 362 ticks.
    answer = check(sample(train, lead=-3 * US), "--leds 5")
    assert answer.blames("not-led-data", "something else drives the pin")


def test_an_rgbw_strip_taken_for_ws2812b():
    """https://blog.corrlabs.com/2024/04/

    Cause: the strip was taken for WS2812B but was SK6812 RGBW, so white came out as a pattern of
    colours and the last LEDs stayed dark. Declaring the strip as GRBW fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire(wipe(8, n, (50, 50, 50))) for n in range(8)]
    train = send(*frames, timing=(312.5, 812.5, 1250), reset=10_000 * US)
    answer = check(sample(train), "--chip ws2812b --leds 8 --driver Adafruit_NeoPixel")
    assert answer.passes_with(frames)


def test_an_led_with_red_and_green_swapped():
    """https://www.thebackshed.com/forum/ViewTopic.php?FID=4&TID=17632

    Cause: the LED takes red first and the PicoMite sends green first, so red showed as green.
    Swapping the two in the program fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([colour]) for colour in (RED, GREEN, RED, GREEN)]
    train = send(*frames, timing=(400, 800, 1250), reset=10_000 * US)  # The WS2812B's own figures.
    answer = check(sample(train), "--chip ws2812 --leds 1")
    assert answer.passes_with(frames)


def test_mosi_that_goes_high_before_the_transfer():
    """https://github.com/joosteto/ws2812-spi/issues/2

    Cause: a Banana Pi holds MOSI high for a while before a transfer, which made the first bit a 1
    and the first LED half green. A zero byte in front of the data fixed it.
    Right answer: the first high of each frame is too long; send a low before the data.
    """
    train = []
    for n in range(4):
        frame = shifted_out(encoded(wire(wipe(8, n, RED)), "1000", "1110"), 312.5, 600 * US)
        frame[0][0] += 5 * US  # An estimate: the thread gives no length.
        train += frame
    answer = check(session(trace(train, rc(5, high=3.3))), "--chip ws2812 --leds 8")
    assert answer.blames("idle-level", "sending zeros first")


def test_a_low_pass_filter_on_the_data_line():
    """https://github.com/VanceVagell/kv4p-ht/issues/299

    Cause: 100 ohms and 2.2 nF rounded the ESP32's 3.3 V pulses, and the LED missed some of them
    when USB gave 5.1 V. Removing the capacitor fixed it.
    Right answer: the edges are too slow; take the capacitance off the data line.
    """
    frames = [wire([(0, 0, level)]) for level in (24, 25, 27, 28, 30, 31)]  # It breathes in blue.
    train = send(*frames, timing=(400, 800, 1200), reset=500 * US)
    answer = check(session(trace(train, rc(220, high=3.3))), "--leds 1 --supply-volts 5.1")
    assert answer.blames("slow-edges", "capacitor")


def test_a_gap_after_each_spi_byte_of_a_short_strip():
    """https://github.com/dotnet/iot/issues/1328

    Cause: a Pi sends under 96 bytes without DMA, and then rests low for a clock after each byte,
    which splits some 1s in two. Declaring at least 8 LEDs fixed it.
    Right answer: gaps between the SPI bytes break up the bits; make the transfer continuous.
    """
    train = []
    for colours in [*(wipe(4, n, WHITE) for n in range(4)), [RED] * 4, [GREEN] * 4, [BLUE] * 4]:
        slots = encoded(wire(colours), "100", "110")
        # The gap is as issue 1901 of the same project measured it.
        gapped = "".join(slots[n : n + 8] + "0" for n in range(0, len(slots), 8))
        train += shifted_out(gapped, 416.7, 5000 * US)
    answer = check(sample(train), "--chip ws2812b --leds 4")
    assert answer.blames("extra-bits", "SPI that rests between its bytes")


def test_no_ground_between_the_pi_and_the_strip():
    """https://raspberrypi.stackexchange.com/questions/92481/neopixel-lights-do-not-change-color

    Cause: the strip had its own supply and no ground wire to the Pi, so it flickered in random
    colours. Joining the grounds fixed it.
    Right answer: the low level wanders, so the data has no reference; join the grounds.
    """
    frames = [wire(wipe(144, n, RED)) for n in range(3)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=2000 * US)
    volts = trace(train, rc(10, high=3.3), rate=50e6)
    # An estimate: against the strip's ground, the Pi floats on mains hum between the input diodes.
    hum = 0.85 + 3 * np.sin(2 * np.pi * 50 * np.arange(len(volts)) / (50 * MHZ))
    capture = session(volts + np.clip(hum, -0.6, 2.3), rate=50e6)
    answer = check(capture, "--chip ws2812b --leds 144 --supply-volts 5 --driver rpi_ws281x")
    assert answer.blames("input-level", "share no ground")


def test_rgbw_bytes_read_three_at_a_time():
    """https://github.com/adafruit/Adafruit_Blinka/issues/56

    Cause: the wrapper took three bytes for each LED from a buffer of four, and sent white as 0, so
    all red came out as red, blue, off, green. Taking four bytes fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    buffer = wire([RED] * 20, "GRBW")
    frames = [b"".join(buffer[3 * n : 3 * n + 3] + b"\0" for n in range(20))] * 3
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=10_000 * US)
    answer = check(sample(train), "--leds 20 --driver rpi_ws281x")
    assert answer.passes_with(frames)


def test_a_white_value_overwritten_with_zero():
    """https://github.com/adafruit/Adafruit_CircuitPython_seesaw/issues/32

    Cause: where red, green and blue were equal, the library copied them over the white value, so
    pure white stayed dark. Keeping a white value that is given fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([(0, 0, 0, 0)] * 8, "GRBW")] * 8  # The program asks for (0, 0, 0, 255).
    answer = check(sample(send(*frames, reset=5000 * US)), "--leds 8")
    assert answer.passes_with(frames)


def test_a_bit_mask_that_is_off_by_one():
    """https://github.com/espressif/arduino-esp32/issues/2921

    Cause: the RMT example's mask began at bit 8 and not bit 7, so every value was sent halved.
    Starting at bit 7 fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    lit = bytes(value >> 1 for value in (0x55, 0x11, 0x77))
    frames = [bytes(3 * n) + lit + bytes(3 * (31 - n)) for n in range(6)]
    answer = check(sample(send(*frames, timing=(400, 800, 1200), reset=10_000 * US)), "--leds 32")
    assert answer.passes_with(frames)


def test_a_first_pixel_of_23_bits():
    """https://github.com/forkineye/ESPixelStick/pull/921

    Cause: the RMT output sent only 23 bits for the first pixel, which shifted the colours of all
    the pixels. The merged fix sends all 24.
    Right answer: each frame is one bit short.
    """
    train = []
    for n in range(6):
        frame = pulses(wire(rainbow(50, n), "RGB"), reset=10_000 * US)
        train += frame[1:]  # The thread names the first byte, but not which of its bits.
    answer = check(sample(train), "--leds 50")
    assert answer.blames("lost-bits", "1 bit is missing")
