"""Twenty public bug reports, each with its signal rebuilt. Long waits are shortened."""

import random

import numpy as np
from answers import check, still_missed
from rebuild import BLACK, BLUE, GREEN, RED, WHITE, rainbow, wipe, wire

from bench import MHZ, US, pulses, sample, send
from effects import hue
from scope import pull_up, rc, session, trace


def test_a_new_compiler_stretches_every_high():
    """https://github.com/bigjosh/SimpleNeoPixelDemo/issues/3

    Cause: a newer compiler made slower code of the bit-banging routine, so that every 0 was as
    long as a 1 and the LEDs went white. Writing the routine in assembly fixed it.
    Right answer: the highs of the 0s are too long and read as 1s; shorten them.
    """
    cycle, port_write = 62.5, 11  # A 16 MHz AVR. The unoptimised write's cycles are an estimate.
    timing = ((4 + port_write) * cycle, (12 + port_write) * cycle, 66 * cycle)
    frames = [wire([colour]) for colour in [BLACK, RED] * 3]
    train = send(*frames, timing=timing, reset=5000 * US)
    for pulse in train[7::8]:
        pulse[1] += 14 * cycle  # The call for the next byte.
    answer = check(sample(train), "--chip ws2812b --leds 1")
    assert answer.blames("slow-clock", "Slow code")


def test_an_rgb_strip_sold_as_rgbw():
    """https://github.com/jgarff/rpi_ws281x/issues/292

    Cause: the strip was ordered as SK6812 RGBW but had three channels, so a blue wipe showed as
    red, green, blue and off. Choosing an RGB strip type fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire(wipe(30, n, BLUE), "RGBW") for n in range(10, 18)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=5000 * US)
    answer = check(sample(train), "--chip sk6812rgbw --leds 30 --driver rpi_ws281x")
    assert answer.passes_with(frames)


@still_missed("The place is right, but the one fix is for an output that starts late.")
def test_an_unset_counter_cuts_the_first_byte_short():
    """https://github.com/DeqingSun/ch55xduino/pull/100

    Cause: the register that counts bits was never set, so the first byte of some frames had fewer
    than eight bits and every colour moved. Loading it with 8 fixed it.
    Right answer: some frames are a few bits short of whole LEDs; the sender loses bits.
    """
    cycle, train = 1000 / 24, []  # A CH552 at 24 MHz.
    for n, first_bits in enumerate([8, 8, 3, 8, 8, 6, 3, 8]):
        frame = pulses(wire(rainbow(8, n, 0.25)), (8 * cycle, 16 * cycle, 30 * cycle), 5000 * US)
        del frame[first_bits:8]
        for pulse in frame[first_bits - 1 :: 8]:
            pulse[1] += 6 * cycle  # The next byte is fetched.
        train += frame
    answer = check(sample(train), "--chip ws2812 --leds 8")
    assert answer.blames("lost-bits", "at the start", "bit counter")


@still_missed(
    "The driver sends more LEDs than --leds, which is harmless here, but fails the check."
)
def test_a_breathing_effect_goes_below_zero():
    """https://github.com/picoruby/prk_firmware/issues/122

    Cause: at the bottom of a breath the brightness became negative, and was sent as full for one
    frame. Stopping it at zero fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    # The firmware always sends 151 words. The board has room for 22 LEDs, and one is fitted.
    frames = [wire([(red, 0, 0)] * 22 + [BLACK] * 129) for red in (4, 3, 2, 1, 255, 0, 2, 3)]
    train = send(*frames, timing=(250, 625, 1000), reset=5000 * US)  # A PIO program at 8 MHz.
    for pulse in train[23::24]:
        pulse[1] += 250  # The next word is pulled.
    answer = check(sample(train), "--chip sk6812mini-e --leds 1")
    assert answer.passes_with(frames)


def test_default_bits_are_too_quick_for_a_ws2811():
    """https://github.com/HomeSpan/HomeSpan/issues/781

    Cause: the library's default bit timing did not suit this WS2811 strip, which flickered in
    wrong colours. Setting the slower timing of the WS2811's datasheet fixed it.
    Right answer: the bits are too quick for a WS2811; lengthen them to the chip's own timing.
    """
    frames = [wire(wipe(50, 20 + n, (255, 96, 0))) for n in range(6)]
    train = send(*frames, timing=(325, 637.5, 1200), reset=5000 * US)  # In ticks of 12.5 ns.
    answer = check(sample(train), "--chip ws2811 --leds 50")
    assert answer.blames_nothing()


def test_a_command_stops_one_led_early():
    """https://github.com/arendst/Tasmota/issues/5015

    Cause: the command that sets a list of colours left its loop one LED early, so the last LED
    was sent black. Raising the count by one got round it until the firmware was fixed.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([BLACK] * 13 + [(7, 0, 0), (0, 7, 0), BLACK])] * 3  # The last should be blue.
    train = send(*frames, timing=(400, 800, 1250), reset=5000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 16 --driver NeoPixelBus")
    assert answer.passes_with(frames)


def test_two_shows_in_a_row_run_together():
    """https://github.com/FastLED/FastLED/issues/1037

    Cause: the ESP32 driver did not wait between frames, so a red row sent right after a black
    frame landed 128 LEDs further on. A least wait between frames fixed it.
    Right answer: the reset between two frames is too short, so they merge; wait longer.
    """
    timing, train = (250, 875, 1250), []
    for row in range(2):
        train += pulses(wire([BLACK] * 128), timing, 20 * US)  # An estimate of the restart.
        for colour in (RED, GREEN, BLUE):
            strip = [colour if led // 8 == row else BLACK for led in range(128)]
            train += pulses(wire(strip), timing, 5000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 128 --driver FastLED")
    assert answer.blames("short-reset", "20 us apart")


def test_quick_changes_of_a_status_led_have_no_reset():
    """https://github.com/raspberrypi/pico-sdk/pull/2938

    Cause: each change went straight into the PIO's queue, so a second change followed the first
    with no reset and passed through the only LED. Holding it back for the reset time fixed it.
    Right answer: updates follow each other with no reset between them; wait after each one.
    """
    grey = (0xAA, 0xAA, 0xAA)  # The default colour for "on".
    bursts = [[grey], [BLACK, RED], [BLACK, GREEN], [BLACK], [BLUE], [BLACK, grey, BLACK]]
    train = send(*map(wire, bursts), timing=(375, 750, 1250), reset=5000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 1")
    assert answer.blames("no-reset", "Hold the line low")


def test_an_interrupt_starves_the_pio_queue():
    """https://github.com/blaz-r/pi_pico_neopixel/issues/12

    Cause: interrupts held up the loop that feeds the PIO, so the line paused between two LEDs and
    the strip latched early. Sending with interrupts off, or by DMA, fixed it.
    Right answer: a pause inside some frames latches the strip; keep interrupts out, or use DMA.
    """
    frames = [wire(wipe(60, 30 + n, (40, 0, 0))) for n in range(8)]
    train = send(*frames, timing=(250, 875, 1250), reset=10_000 * US)
    for frame, led, pause in [(2, 37, 420), (6, 14, 310)]:  # The pauses are estimates.
        train[(frame * 60 + led) * 24 - 1][1] += pause * US
    answer = check(sample(train), "--leds 60")
    assert answer.blames("interrupt", "DMA")


def test_a_bootloader_sends_before_its_clock_is_up():
    """https://github.com/adafruit/uf2-samdx1/pull/11

    Cause: the bootloader cleared the LEDs while the CPU still ran at 1 MHz, with a loop counted
    for 48 MHz, and they lit in random colours. Leaving out that early write fixed it.
    Right answer: the whole signal is many times too slow; the sender's clock is not as assumed.
    """
    timing = (13 * US, 32 * US, 46 * US)  # The loop's cycles, at 1 µs each.
    train = send(wire([BLACK] * 10), timing=timing, reset=20_000 * US)
    answer = check(sample(train), "--chip neopixel --leds 10")
    assert answer.blames("slow-clock", "37 times too long")


def test_setup_runs_at_half_the_cpu_clock():
    """https://github.com/Makuna/NeoPixelBus/issues/21

    Cause: an ESP8266 built for 160 MHz ran at 80 MHz during setup, so the frames sent there were
    twice as slow and showed white. A newer core that sets the clock first fixed it.
    Right answer: the early frames are twice too slow, so 0s read as 1s; check the CPU's clock.
    """
    in_setup = [wire([colour] * 7) for colour in [BLACK, BLUE] * 3]
    in_loop = [wire([colour] * 7) for colour in [BLACK, GREEN] * 2]
    train = send(*in_setup, timing=(800, 1600, 2500), reset=5000 * US)
    train += send(*in_loop, timing=(400, 800, 1250), reset=5000 * US)
    answer = check(sample(train), "--chip neopixel --leds 7 --driver NeoPixelBus")
    assert answer.blames("slow-clock", "50%")


def test_a_mosfet_level_shifter_rises_slowly():
    """https://github.com/cp2004/OctoPrint-WS281x_LED_Status/issues/234

    Cause: a BSS138 level shifter, which rises only through its pull-up, was too slow; colours
    were wrong and the first LED stayed green. A 74AHCT125 fixed it.
    Right answer: the rising edges are too slow; use a push-pull buffer such as the 74AHCT125.
    """
    frames = [wire(wipe(8, 3 + n, BLUE), "GRBW") for n in range(4)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=400 * US)
    volts = trace(train, pull_up(400, step=2.0))  # 10 kΩ, and an estimated 40 pF.
    flags = "--chip sk6812rgbw --leds 8 --supply-volts 5 --driver rpi_ws281x"
    answer = check(session(volts), flags)
    assert answer.blames("slow-edges", "74AHCT125")


def test_a_pi_drives_a_5_volt_strip_directly():
    """https://github.com/jgarff/rpi_ws281x/issues/127

    Cause: the Pi's 3.3 V pin drove a 5 V strip directly, and it flickered. A 74HCT125 fixed it.
    Right answer: the highs are too low for a strip on 5 V; add a level shifter.
    """
    frames = [wire(rainbow(30, n)) for n in range(3)]
    train = send(*frames, timing=(416.7, 833.3, 1250), reset=400 * US)
    volts = trace(train, rc(8, high=3.3))
    flags = "--chip ws2812b --leds 30 --supply-volts 5 --driver rpi_ws281x"
    answer = check(session(volts), flags)
    assert answer.blames("input-level", "level shifter")


def test_the_rmt_clock_is_twice_what_the_driver_assumes():
    """https://github.com/FastLED/FastLED/issues/1672

    Cause: on the ESP32-C6 the driver took the wrong frequency for the RMT's clock, so a bit
    lasted 625 ns and colours were random. Doubling every time got round it until the fix.
    Right answer: the whole signal is twice too fast; the driver's clock setting is wrong.
    """
    frames = [wire([first] + [BLACK] * 63) for first in (WHITE, BLACK, WHITE)]
    train = send(*frames, timing=(125, 425, 625), reset=350 * US)  # In ticks of 25 ns.
    volts = trace(train, rc(5, high=3.3))  # The scope is on the board's own pin.
    answer = check(session(volts), "--chip ws2812b --leds 64 --supply-volts 5 --driver FastLED")
    assert answer.blames("fast-clock", "200%")


def test_a_count_of_300_wraps_in_a_byte():
    """https://github.com/HomeSpan/HomeSpan/issues/654

    Cause: the example kept the number of LEDs in a byte, so 300 became 44. An int fixed it.
    Right answer: the frames hold 44 LEDs where the strip has 300; check the count in the code.
    """
    frames = [wire([hue(n / 12, 0.5)] * (300 % 256)) for n in range(5)]
    train = send(*frames, timing=(325, 637.5, 1200), reset=5000 * US)
    answer = check(sample(train), "--chip neopixel --leds 300")
    assert answer.blames("wrong-count", "44 LEDs instead of 300", "overflows")


def test_a_loose_contact_drops_pulses():
    """https://github.com/Makuna/NeoPixelBus/issues/197

    Cause: a loose contact in the data line made a steady red strip flicker blue and purple,
    with every output method. Mending it fixed it.
    Right answer: pulses go missing at random places; check the data wire and its contacts.
    """
    chance, train = random.Random(197), []
    for dropouts in (0, 2, 0, 1, 3, 1):  # How often and how long the contact opens are estimates.
        frame = pulses(wire([RED] * 267, "GRBW"), (312.5, 937.5, 1250), 5000 * US)
        for _ in range(dropouts):
            at, lost = chance.randrange(1, len(frame) - 40), chance.randint(2, 30)
            frame[at - 1][1] += sum(map(sum, frame[at : at + lost]))
            del frame[at : at + lost]
        train += frame
    answer = check(sample(train), "--chip sk6812rgbw --leds 267 --driver NeoPixelBus")
    assert answer.blames("lost-bits", "loose contact")


def test_the_controller_and_the_strip_share_no_ground():
    """https://wled.discourse.group/t/ws2812b-led-strip-behaving-wildly/10235

    Cause: the controller ran from a PC's USB and the strip from its own supply, with no wire
    between their grounds, and the strip flashed at random. Joining the grounds fixed it.
    Right answer: the signal's low level wanders against the strip's ground; join the grounds.
    """
    rate = 100 * MHZ
    train = send(wire([(128, 80, 0)] * 300), timing=(312.5, 937.5, 1250), reset=500 * US)
    volts = trace(train, rc(10, high=3.3), rate)
    hum = 2.0 * np.sin(2 * np.pi * 50 * np.arange(len(volts)) / rate + 1)  # An estimate.
    volts = np.maximum(volts + hum, trace(train, rc(10, high=0), rate) - 0.6)  # DIN's diode.
    flags = "--chip ws2812b --leds 300 --supply-volts 5 --driver WLED"
    answer = check(session(np.round(volts / 0.04) * 0.04, rate), flags)
    assert answer.blames("input-level", "share no ground")


def test_a_keyboard_has_leds_of_another_colour_order():
    """https://github.com/qmk/qmk_firmware/pull/18074

    Cause: the keyboard's 2020-size LEDs take their colours in another order than the GRB that
    the firmware sent. Setting the byte order fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([RED] * 37)] * 6
    train = send(*frames, timing=(350, 800, 1250), reset=281 * US)  # The PWM driver never stops.
    answer = check(sample(train), "--chip ws2812b-2020 --leds 37 --driver QMK")
    assert answer.passes_with(frames)


@still_missed(
    "The signal is legal, and only a reversal of whole bytes is looked for in the colours."
)
def test_pairs_of_bits_change_places_in_each_byte():
    """https://github.com/troyhacks/WLED/pull/11

    Cause: the parallel driver sent the two pairs of bits of each nibble in the wrong order, so
    levels other than off and full came out wrong. Swapping them back in its table fixed it.
    Right answer: the bits within each byte are out of order; fix the driver's encoding.
    """
    rate = 25 * MHZ  # Slow enough for the scope to hold one frame.
    frame = bytes((byte & 0x33) << 2 | (byte & 0xCC) >> 2 for byte in wire(rainbow(1070)))
    train = send(frame, timing=(312.5, 937.5, 1250), reset=1000 * US)  # Four slots a bit, assumed.
    volts = trace(train, rc(10), rate)
    answer = check(session(volts, rate), "--chip ws2812 --leds 1070 --supply-volts 5 --driver WLED")
    assert answer.blames("bit-order")


def test_a_late_refill_repeats_eight_leds():
    """https://github.com/Makuna/NeoPixelBus/issues/921

    Cause: Bluetooth held up the interrupt that refills the RMT's 192 symbols, and each lit LED got
    a ghost eight places on. A memory of 512 symbols fixed it.
    Right answer: the RMT's refill comes late and spoils frames; give it more memory, or DMA.
    """
    train = []
    for n in range(8):
        strip = [BLUE if led == n else BLACK for led in range(32)]
        frame = pulses(wire(strip), (400, 800, 1250), 10_000 * US)
        if n in (1, 2, 4, 7):
            frame[192:192] = frame[:192]  # Unfilled, the RMT goes round its memory again.
        train += frame
    answer = check(sample(train), "--chip ws2811 --leds 32 --driver NeoPixelBus")
    assert answer.blames("restart", "refilled too late")
