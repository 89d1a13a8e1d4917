"""Twenty public bug reports, rebuilt as the signals that their reporters would have recorded."""

import random

from answers import check, still_missed
from rebuild import BLACK, BLUE, GREEN, RED, bits, encoded, rainbow, shifted_out, wipe, wire

from bench import MHZ, US, Signal, sample, send
from scope import pull_up, rc, session, trace


def interrupted(train, times, length):
    """A bit-banged train whose CPU is called away at these times. The line keeps its level."""
    now, times = 0, sorted(times)
    for pulse in train:
        for half in (0, 1):
            now += pulse[half]
            while times and times[0] < now:
                times.pop(0)
                pulse[half] += length
                now += length
    return train


def test_a_full_pio_queue_drops_the_rest_of_the_frame():
    """https://github.com/tinygo-org/drivers/issues/869

    Cause: the new PIO driver did not wait for room in its queue of eight, so only 9 of 20 LEDs
    were sent. Waiting for room fixed it.
    Right answer: each frame holds only 9 of the 20 LEDs; the sender stops early.
    """
    frames = [wire(rainbow(20, n)[:9]) for n in range(6)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=10_000 * US)
    for pulse in train[23::24]:
        pulse[1] += 139  # One more PIO cycle fetches the next LED.
    answer = check(sample(train), "--chip sk6812 --leds 20")
    assert answer.blames("wrong-count", "9 LEDs instead of 20")


def test_a_driver_sends_nothing_at_an_unknown_cpu_clock():
    """https://github.com/tinygo-org/drivers/issues/763

    Cause: an update raised the RP2040 from 125 to 200 MHz. The driver had no routine for that
    clock and returned an error without touching the pin. A 200 MHz routine fixed it.
    Right answer: the line stays low and carries no data; the sender is not driving this pin.
    """
    silence = Signal(24 * MHZ, first_level=0, edges=[], end=int(0.3 * 24 * MHZ))
    answer = check(silence, "--chip ws2812")
    assert answer.blames(None, "stays low", "does not drive this pin")


def test_delays_set_to_the_bare_minimum():
    """https://github.com/MarlinFirmware/Marlin/issues/13997

    Cause: the LPC1768 port held a 0 high for 200 ns and a 1 for 550 ns, and LEDs past the fourth
    glitched. Highs of 300 and 700 ns, with a longer low for a 0, fixed it.
    Right answer: the highs are too short for a WS2812B, the 1s above all; lengthen them.
    """
    train = []
    for n in range(6):  # The lights go from blue to red as the printer heats.
        data = wire([(40 * n, 0, 255 - 40 * n)] * 10)
        # The delays are the source's. The pin write and the loop add an estimated 10 and 70 ns.
        train += [[560 if bit == "1" else 210, 520] for bit in bits(data)]
        train[-1][1] = 5000 * US
    answer = check(sample(train), "--chip ws2812b --leds 10 --driver Adafruit_NeoPixel")
    assert answer.blames("driver-timing", "a 1 high for 700 ns")


def test_audio_work_starves_a_short_pio_transfer():
    """https://github.com/adafruit/circuitpython/issues/8489

    Cause: transfers under 32 bytes were fed by the CPU, which left to mix audio while the PIO
    queue ran dry. The strip latched, and the lit LED jumped about. Using DMA fixed it.
    Right answer: a pause inside the frame latches it early; feed the output without a break.
    """
    frames = [wire([(51, 0, 0) if led == n else BLACK for led in range(8)]) for n in range(8)]
    train = send(*frames, timing=(312.5, 703.1, 1250), reset=20_000 * US)
    for frame, sent in (1, 9), (4, 9), (6, 14):  # The queue and the shifter hold nine bytes.
        train[192 * frame + 8 * sent - 1][1] += 700 * US  # An estimate for mixing one buffer.
    answer = check(sample(train), "--leds 8")
    assert answer.blames("interrupt", "DMA")


def test_a_dma_ring_twice_as_long_as_its_buffer():
    """https://github.com/EdgeTX/edgetx/pull/5511

    Cause: on a 32-bit timer the DMA length was doubled, so each two LEDs were followed by 48 bit
    times from beyond the buffer. The right length fixed it.
    Right answer: the frame breaks off for 60 us after two LEDs; the sender must not leave gaps.
    """
    frames = [wire([colour] * 4) for colour in (BLUE, BLUE, BLUE, RED, RED, RED)]
    train = send(*frames, timing=(312.5, 937.5, 1250), reset=50_000 * US)
    for pulse in train[47::48]:
        pulse[1] += 48 * 1250  # The memory beyond the buffer is taken to hold zeros.
    answer = check(sample(train), "--chip ws2812 --leds 4")
    assert answer.blames("buffer-boundary", "after 48 bits")


def test_a_zero_one_loop_turn_too_long_on_an_rp2350():
    """https://community.sparkfun.com/t/neopixel-timing-issue-with-sparkfun-iot-redboard-rp2350/65203

    Cause: with MicroPython's default of 400 ns for a 0, the board's LED showed random colours.
    Asking for 399 ns instead fixed it, and so did a timing with 350 ns.
    Right answer: the 0s are high for too long; shorten them.
    """
    frames = [wire([colour]) for colour in rainbow(8, brightness=0.25)]
    # The thread measures nothing. The polling loop is taken to overshoot by 5 cycles at 150 MHz.
    train = send(*frames, timing=(433, 833, 1280), reset=10_000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 1 --driver MicroPython")
    assert answer.blames_nothing()


def test_parallel_output_loses_the_white_channel():
    """https://github.com/wled/WLED/issues/4380

    Cause: with more than five outputs WLED chose parallel I2S, whose code narrowed each colour to
    RGB, so the fourth byte was always 0. Keeping the whole colour fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    asked = [(128, 80, 0, white) for white in (0, 25, 50, 75, 100, 128)]
    frames = [wire([colour[:3]] * 30, "GRBW") for colour in asked]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=22_000 * US)
    answer = check(sample(train), "--chip sk6812rgbw --leds 30 --driver WLED")
    assert answer.passes_with(frames)


@still_missed(
    "The driver sends more LEDs than --leds, which is harmless here, but fails the check."
)
def test_an_effect_does_not_fade_its_first_led():
    """https://github.com/arendst/Tasmota/issues/10038

    Cause: the gradient effect blended the first LED's colour with itself, so that LED jumped while
    the others faded. Correcting an index fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    strips = [rainbow(8, 2 * n, 0.5) for n in range(4)]
    # Tasmota always sends its whole buffer of 512 LEDs, by NeoPixelBus's bit-banging.
    frames = [wire([strips[0][0], *strip[1:], *[BLACK] * 504]) for strip in strips]
    train = send(*frames, timing=(400, 800, 1250), reset=10_000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 8")
    assert answer.passes_with(frames)


def test_the_cpu_clock_changes_after_the_pio_is_set_up():
    """https://github.com/MrYsLab/NeoPixelConnect/issues/10

    Cause: the PIO's divider was worked out once, so changing the CPU clock to save power changed
    every pulse with it. A call that works the divider out again fixed it.
    Right answer: all the times are too long by one factor; the sender's clock is not as assumed.
    """
    slower = 133 / 48  # The thread names no clocks. These are the default and a common low one.
    frames = [wire(rainbow(8, n, 0.25)) for n in range(6)]
    train = send(*frames, timing=[ns * slower for ns in (250, 875, 1250)], reset=10_000 * US)
    answer = check(sample(train), "--leds 8")
    assert answer.blames("slow-clock", "2.8 times too long")


def test_circular_dma_wraps_before_it_is_stopped():
    """https://github.com/betaflight/betaflight/issues/7628

    Cause: the DMA ran in circular mode and an interrupt stopped it. When that came late, it had
    begun the frame again, and the timer kept repeating a bit. Normal mode fixed the flashes.
    Right answer: now and then pulses run on after a frame, in place of the reset; stop the output.
    """
    frames = [wire([(0, 255, 128), *[BLACK] * 31])] * 6  # Betaflight always sends 32 LEDs.
    train = send(*frames, timing=(405, 810, 1250), reset=9040 * US)
    end = 3 * 768
    train[end - 1][1] = 845 + 42 * 1250  # The buffer ends with 42 empty bit times.
    train[end:end] = [[810, 440] for _ in range(7190)]  # The first bit, until the next update.
    answer = check(sample(train), "")
    assert answer.blames("extra-bits", "circular DMA")


def test_software_pwm_interrupts_a_bit_banged_pin():
    """https://github.com/wled/WLED/issues/2924

    Cause: the ESP8266 makes PWM in an interrupt that cannot be masked, and it broke into a strip
    that was bit-banged on GPIO4. Moving the strip to GPIO2, which a UART drives, fixed it.
    Right answer: interrupts stretch single pulses; drive the strip by hardware.
    """
    train = send(*[wire([(128, 80, 0)] * 30)] * 8, timing=(400, 800, 1250), reset=23_000 * US)
    # PWM at 880 Hz and 70%, where the flicker was worst. An interrupt takes an estimated 4 us.
    edges = [(cycle + share) * 1e9 / 880 + 200 * US for cycle in range(170) for share in (0, 0.7)]
    train = interrupted(train, edges, 4 * US)
    answer = check(sample(train), "--chip ws2812 --leds 30 --driver WLED")
    assert answer.blames("interrupt", "GPIO2")


def test_a_buffer_laid_out_for_another_teensy():
    """https://github.com/FastLED/FastLED/pull/1309

    Cause: FastLED interleaved the bits of eight strips, as OctoWS2811 wants on a Teensy 3. On a
    Teensy 4 it wants plain bytes, strip after strip. A controller for that layout fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    # With eight equal strips each bit becomes a byte, and the first strip gets the first 180.
    meant = [wire(rainbow(60, n)) for n in range(6)]
    frames = [bytes(255 * int(bit) for bit in bits(data)[:180]) for data in meant]
    train = send(*frames, timing=(300, 750, 1250), reset=10_000 * US)
    answer = check(sample(train), "--leds 60 --driver FastLED")
    assert answer.passes_with(frames)


def test_a_ws2811_strip_that_wants_ws2812_timing():
    """https://github.com/FastLED/FastLED/issues/493

    Cause: a 12 V WS2811 strip flickered with FastLED's WS2811 highs of 320 and 640 ns. The WS2812
    type, with 250 and 875 ns, fixed it.
    Right answer: the 1s are short, or too near the 0s, for this strip; try the WS2812 timing.
    """
    frames = [wire(rainbow(100, n, 96 / 255)) for n in range(6)]
    chance, cycle = random.Random(4), 1000 / 96  # A Teensy 3.2 polls its cycle counter.
    train = send(*frames, timing=(320, 640, 1280), reset=5000 * US)
    train = [[high + chance.randint(0, 2) * cycle, low] for high, low in train]
    answer = check(sample(train), "--chip ws2811 --leds 100 --driver FastLED")
    assert answer.blames_nothing()


def test_a_mosfet_level_shifter_rises_too_slowly():
    """https://forum.makerforums.info/t/a-problem-reported-in-a-german-forum/64022

    Cause: a BSS138 level shifter between a Teensy 3.2 and the LEDs rose slowly and fell fast, which
    shortened every high. Taking it out fixed it.
    Right answer: the line rises too slowly; remove the shifter or use a push-pull buffer.
    """
    train = send(*[wire(rainbow(5, n)) for n in range(3)], timing=(250, 875, 1250), reset=500 * US)
    volts = trace(train, pull_up(400, step=2.0))  # The board's 10 kilohms, and an estimated 40 pF.
    answer = check(session(volts), "--chip ws2812 --leds 5 --supply-volts 5 --driver FastLED")
    assert answer.blames("slow-edges", "BSS138")


def test_the_level_shifter_was_left_out():
    """https://github.com/forkineye/ESPixelStick/issues/26

    Cause: on a change of board the level shifter was left out, and the string flickered on 3.3 V
    data. It needed the shifter.
    Right answer: the highs reach only 3.3 V, too low for LEDs on 5 V; add a level shifter.
    """
    frames = [wire(rainbow(20, n)) for n in range(3)]
    train = send(*frames, timing=(312.5, 937.5, 1250), reset=500 * US)  # A UART at 3.2 Mbaud.
    volts = trace(train, rc(8, high=3.3))
    answer = check(session(volts), "--chip ws2812 --leds 20 --supply-volts 5")
    assert answer.blames("input-level", "level shifter")


def test_three_bytes_an_led_sent_to_an_rgbw_ring():
    """https://github.com/dotnet/iot/issues/1064

    Cause: in one comment, the WS2812B class sent 24 bits an LED to a ring of 60 RGBW LEDs, so the
    colours were wrong and a quarter stayed dark. A class that sends 32 bits fixed it.
    Right answer: the frames hold three bytes an LED, and this ring needs four; send RGBW.
    """
    train = []
    for n in range(0, 60, 10):
        slots = encoded(wire(wipe(60, n, RED)), "100", "110")
        train += shifted_out(slots, 1000 / 2.4, rest_ns=10_000 * US)  # SPI at 2.4 MHz.
    answer = check(sample(train), "--chip sk6812rgbw --leds 60")
    assert answer.blames("word-size", "24 bits per LED")


def test_a_frame_length_wraps_at_256_bytes():
    """https://github.com/DeqingSun/ch55xduino/issues/157

    Cause: the library kept the length in one byte, so a strip of more than 85 LEDs got 256 bytes
    too few. Sending it in two calls worked.
    Right answer: each frame holds only 44 of the 300 bytes; the sender stops early.
    """
    frames = [wire(rainbow(100, n, 0.25))[: 300 % 256] for n in range(6)]
    train = send(*frames, timing=(167, 1083, 1375), reset=10_000 * US)  # 4, 26 and 33 cycles.
    for pulse in train[7::8]:
        pulse[1] += 250  # Fetching the next byte takes about 6 more, at 24 MHz.
    answer = check(sample(train), "--chip ws2812 --leds 100")
    assert answer.blames("wrong-count", "overflows")


def test_a_delay_loop_runs_with_interrupts_on():
    """https://github.com/adafruit/Adafruit_TestBed/pull/18

    Cause: an RP2040 bit-banged its status LED from flash with interrupts on, and the colour was
    sometimes wrong. Running from RAM with interrupts off, and retuned delays, fixed it.
    Right answer: a pulse is now and then stretched; keep interrupts out while sending.
    """
    frames = [wire([colour], "RGB") for colour in (BLUE, GREEN) * 4]
    train = send(*frames, timing=(367, 767, 1320), reset=5000 * US)  # 44 and 92 cycles at 120 MHz.
    train[2 * 24 + 3][0] += 6 * US  # An interrupt, of an estimated length, lands in a high,
    train[5 * 24 + 18][1] += 6 * US  # and another in a low.
    answer = check(sample(train), "--leds 1")
    assert answer.blames("interrupt", "held high")


def test_an_avr_loop_a_cycle_too_slow_for_sk6812mini():
    """https://github.com/SpenceKonde/DxCore/issues/421

    Cause: at 24 MHz tinyNeoPixel held a 0 high for 9 cycles and a 1 for 18, and SK6812MINIs
    flickered where WS2812s did not. The merged fix made them 8 and 16 cycles.
    Right answer: the highs are on the long side for this chip; shorten them.
    """
    cycle = 1000 / 24 * 1.004  # The internal oscillator is never quite on its figure.
    frames = [wire(rainbow(30, n, 0.2)) for n in range(6)]
    train = send(*frames, timing=(9 * cycle, 18 * cycle, 30 * cycle), reset=10_000 * US)
    answer = check(sample(train), "--chip sk6812mini --leds 30")
    assert answer.blames_nothing()


def test_a_motor_takes_the_strip_s_dma_stream():
    """https://github.com/iNavFlight/inav/issues/7623

    Cause: on an H7 the strip shared its DMA stream with a motor, and its buffer lay in cached
    memory, so a scope showed nothing on the pin. Its own stream and uncached memory fixed it.
    Right answer: the line stays low and carries no data; the sender is not driving this pin.
    """
    volts = trace([[0, 30_000 * US]], rc(3, high=3.3), rate=25e6)  # Three updates should be here.
    answer = check(session(volts, rate=25e6), "--chip ws2812b --supply-volts 5")
    assert answer.blames(None, "stays low", "does not drive this pin")
