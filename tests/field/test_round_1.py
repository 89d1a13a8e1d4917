"""Twenty public bug reports, with their signals rebuilt from the threads and the drivers' sources.

Where a thread gives no LED count or colours, they are ordinary ones. Long waits are shortened.
"""

import random

from answers import check, still_missed
from rebuild import BLACK, BLUE, GREEN, RED, WHITE, encoded, rainbow, shifted_out, wipe, wire

from bench import DRIVERS, US, pulses, sample, send
from scope import pull_up, session, trace

MS = 1000 * US


def slower_every(count, extra_ns, train):
    """The driver takes longer over the last low of every `count` bits."""
    for pulse in train[count - 1 :: count]:
        pulse[1] += extra_ns
    return train


def art_net_node(frames):
    """At 160 MHz it waits 40 and 85 cycles for a 0, and 95 and 61 for a 1.

    The code around the waits adds an estimated 15 cycles to a high and 30 to a low.
    """
    train = send(*frames, timing=(55 * 6.25, 110 * 6.25, 170 * 6.25), reset=5 * MS)
    for pulse in train:
        pulse[1] += 31 * 6.25 if pulse[0] > 500 else 0  # A 1 takes 201 cycles, and a 0 takes 170.
    return slower_every(8, 40, train)


def test_highs_one_cycle_too_short_for_ws2811():
    """https://github.com/tinygo-org/drivers/pull/82

    Cause: the nRF51 driver sent highs of 250 and 625 ns in bits of 1125 ns, and WS2811s went dark
    for a moment at random. One more cycle in each high fixed it.
    Right answer: the bits are too short for this chip; lengthen the highs or the period.
    """
    frames = [wire(rainbow(50, n), "RGB") for n in range(5)]
    train = send(*frames, timing=(250, 625, 1125), reset=5 * MS)
    slower_every(8, 1500, train)  # A call for each byte, at 16 MHz: an estimate.
    answer = check(sample(train), "--chip ws2811 --leds 50")
    assert answer.blames_nothing()


def test_dma_latency_lengthens_some_zeros():
    """https://github.com/hubmartin/WS2812B_STM32F3/issues/5

    Cause: a timer drives the pin through DMA, whose delay now and then made a 0 long enough to
    read as a 1, so a black strip flickered. Ending a 0 about 55 ns sooner, and a 1 later, fixed it.
    Right answer: some 0s are high for too long, close to a 1; shorten T0H.
    """
    chance, tick = random.Random(1), 1000 / 72
    train = send(*[wire([BLACK] * 60)] * 6, timing=(25 * tick, 60 * tick, 91 * tick), reset=5 * MS)
    for pulse in train:  # The thread measures no delay: these are estimates for a busy bus.
        late = tick * (chance.randint(6, 12) if chance.random() < 0.003 else chance.randint(0, 3))
        pulse[:] = pulse[0] + late, pulse[1] - late
    answer = check(sample(train), "--chip ws2812b --leds 60")
    assert answer.blames("driver-timing", "Let a timer or SPI")


def test_first_pulse_of_every_write_is_stretched():
    """https://github.com/nodemcu/nodemcu-firmware/issues/621

    Cause: the bit routines ran from flash, and the first pulse of a write came out too long, so
    the first LED was bright green. A routine in RAM that counts cycles fixed it.
    Right answer: the first high of each frame is too long, so LED 1 reads a 1 as green's top bit.
    """
    train = []
    for level in (100, 10, 255, 5, 10):
        frame = pulses(bytes([level] * 30), (320, 640, 1250), reset=5 * MS)
        frame[0][0] += 2500  # One fetch from flash: an estimate.
        train += slower_every(8, 150, frame)
    answer = check(sample(train), "--chip ws2812 --leds 10")
    assert answer.blames("idle-level", "The first pulse", "from RAM")


def test_a_rare_cache_miss_in_the_first_pulse():
    """https://tech.scargill.net/ws2812b-leds-flicker

    Cause: on an ESP8266 the routines for a 0 and a 1 had to be loaded from flash, and the first
    LED flashed green now and then in a fade. Moving them to RAM fixed it for good.
    Right answer: in an odd frame the first high is too long, so LED 1 reads a 1 for a 0.
    """
    frames = [wire([(90 - 4 * n, 10, 40 + 4 * n)] * 70) for n in range(10)]
    train = slower_every(8, 150, send(*frames, timing=(320, 640, 1250), reset=5 * MS))
    train[6 * 70 * 24][0] += 2500  # One fetch from flash: an estimate.
    answer = check(sample(train), "--chip ws2812b --leds 70")
    assert answer.blames("interrupt", "The first pulse", "from RAM")


def test_sk6812_timing_is_too_short_for_clones():
    """https://github.com/esp-rs/esp-hal-community/pull/9

    Cause: the crate sent highs of 320 and 640 ns. A panel of unnamed clones needed at least 350
    and 850 ns, and highs of 400 and 850 ns worked on all six kinds of LED that were tried.
    Right answer: the highs, above all the 1s, are too short for some chips; lengthen them.
    """
    frames = [wire(rainbow(64, n, 0.2)) for n in range(5)]
    train = send(*frames, timing=(312.5, 637.5, 1187.5), reset=5 * MS)  # Whole ticks of 80 MHz.
    answer = check(sample(train), "--leds 64")
    assert answer.blames_nothing()


def test_leds_without_capacitors():
    """https://github.com/bbcmicrobit/micropython/issues/680

    Cause: the LEDs flickered or went dark on mixed colours, and the reporter suspected the timing.
    The board had no capacitors at the LEDs, and 100 nF at each fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([colour] * 8) for colour in (RED, GREEN, BLUE, (255, 255, 0), WHITE)]
    train = send(*frames, timing=(312.5, 812.5, 1250), reset=5 * MS)  # Usual for 16 MHz.
    answer = check(sample(train), "--chip ws2812b --leds 8 --driver MicroPython")
    assert answer.passes_with(frames)


def test_mosi_rests_high_before_the_frame():
    """https://github.com/smart-leds-rs/ws2812-spi-rs/issues/2

    Cause: the SAMD21's MOSI rests high, and that high ran into the first bit, so the first LED was
    always green. Sending zeros before the data fixed it.
    Right answer: the line rests high between frames; hold it low for a reset before the data.
    """
    train = []
    for colour in [(0, 0, 32), BLACK] * 3:  # At 3 MHz, with 20 zero bytes after the data.
        frame = shifted_out(encoded(wire([colour] * 20), "100", "110") + "0" * 160, 1000 / 3)
        frame[0][0] += 5 * MS
        train += frame
    answer = check(sample([*train, [2 * MS, 0]], lead=-4 * MS), "--chip ws2812 --leds 20")
    assert answer.blames("idle-level", "zero bytes")


def test_delays_trimmed_too_far_for_ws2811_modules():
    """https://github.com/mtongnz/ESP8266_ArtNetNode_v2/issues/102

    Cause: the driver's delays were too short for the reporter's WS2811 modules, which showed
    random colours. About 200 ns more in the high of a 1 and 240 ns in the low of a 0 fixed it.
    Right answer: the bits are too short for this chip; lengthen T1H and T0L, or the period.
    """
    train = art_net_node([wire(rainbow(40, n)) for n in range(6)])
    answer = check(sample(train), "--chip ws2811 --leds 40")
    assert answer.blames_nothing()


def test_wifi_interrupts_between_bits():
    """https://github.com/mtongnz/ESP8266_ArtNetNode_v2/pull/35

    Cause: the driver let interrupts in after each bit. A Wi-Fi interrupt of more than 5 us made
    the LEDs latch in the middle of a frame and flash. Masking interrupts during a frame fixed it.
    Right answer: some frames have a pause in them, as from an interrupt, that can latch the strip.
    """
    train = art_net_node([wire(rainbow(60, n)) for n in range(8)])
    for bit, pause in ((2 * 1440 + 517, 11 * US), (5 * 1440 + 1093, 24 * US)):  # Estimates.
        train[bit][1] += pause
    answer = check(sample(train), "--chip ws2812 --leds 60")
    assert answer.blames("interrupt", "2 of 8 frames")


def test_dma_stops_two_leds_early():
    """https://github.com/hubmartin/WS2812B_STM32F4/issues/1

    Cause: the DMA interrupts counted the LEDs wrongly, so a strip of 10 had to be declared as 12
    for all of it to light. A new way of counting fixed it.
    Right answer: each frame holds 8 LEDs and the strip has 10; the driver stops early.
    """
    tick, train = 1000 / 168, []
    for n in range(6):
        frame = pulses(wire(rainbow(10, n)), (58 * tick, 140 * tick, 211 * tick))
        train += [*frame[: 8 * 24], [58 * tick, 5 * MS]]  # The DMA overruns by about a bit.
    answer = check(sample(train), "--chip ws2812b --leds 10")
    assert answer.blames("wrong-count", "8 LEDs instead of 10", "stopped before the last LEDs")


@still_missed("The signal is legal, and steps of one in the colours are not looked for.")
def test_dithering_at_low_brightness():
    """https://github.com/CODeRUS/GyverLampCpp/issues/43

    Cause: FastLED's temporal dithering made a plain colour flicker at a brightness of 2 to 15,
    when frames came fast. The lamp got a setting that turns dithering off.
    Right answer: dim values step up and down by one from frame to frame; turn dithering off.
    """
    frames = []
    for phase in (16, 144, 80, 208, 48, 176, 112, 240):  # FastLED's cycle, at brightness 8.
        lift = phase * 34 // 256 - 1
        pair = [[(c + d) * 9 // 256 if c else 0 for c in (171, 85, 0)] for d in (lift, 32 - lift)]
        frames.append(wire(pair * 128))
    train = slower_every(24, 500, send(*frames, timing=DRIVERS["fastled"], reset=1 * MS))
    answer = check(sample(train), "--leds 256 --driver FastLED")
    assert answer.blames(None, "dithering")


def test_the_fifo_runs_dry_after_each_led():
    """https://github.com/embassy-rs/embassy/pull/1440

    Cause: the task awaited each LED's word, and the PIO had sent it before the task ran again, so
    only the first LED got data. Filling the FIFO before waiting fixed it.
    Right answer: a pause after every LED latches the strip; send the frame without gaps.
    """
    chance, train = random.Random(2), []
    for colour in (colour for n in range(6) for colour in [*rainbow(8, n), None]):
        if colour:  # The thread says only that the pause reaches the reset of 50 us.
            train += pulses(wire([colour]), (250, 875, 1250), reset=chance.uniform(55, 65) * US)
        else:
            train[-1][1] += 5 * MS
    answer = check(sample(train), "--chip ws2812 --leds 8")
    assert answer.blames("buffer-boundary", "at each LED")


def test_a_misplaced_shift_leaves_only_the_lowest_bit():
    """https://github.com/polyfloyd/ledcat/pull/8

    Cause: the SPI encoder put all eight bits of a byte into its lowest bit, so every value went
    out as 0 or 1 and the LEDs were very dim. Correct brackets fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [bytes(min(value, 1) for value in wire(rainbow(30, n))) for n in range(6)]
    train = []
    for frame in frames:
        train += shifted_out(encoded(frame, "100", "110"), 1000 / 2.4, rest_ns=5 * MS)
    answer = check(sample(train), "--chip ws2812 --leds 30")
    assert answer.passes_with(frames)


def test_attiny_still_runs_at_1_mhz():
    """https://www.reddit.com/r/attiny/comments/xlra05/trying_to_control_neopixels_with_a_85

    Cause: the ATtiny85's fuses did not match the clock that the sketch was built for, and every
    LED was white. Burning the bootloader, which sets the fuses, fixed it.
    Right answer: all the timing is several times too slow; the CPU's clock is not as it was built.
    """
    frames = [wire(wipe(5, n, (50, 0, 0))) for n in range(5)]
    timing = [8 * ns for ns in (250, 875, 1250)]  # Code for 8 MHz, at the factory's 1 MHz.
    train = send(*frames, timing=timing, reset=10 * MS)
    answer = check(sample(train), "--leds 5 --driver Adafruit_NeoPixel")
    assert answer.blames("slow-clock", "8 times too long", "fuses")


def test_four_bytes_an_led_to_an_rgb_ring():
    """https://forum.arduino.cc/t/why-led-color-change-on-iteration/676159

    Cause: the sketch declared an RGB ring as NEO_GRBW, so a red wipe showed a different colour on
    each LED. NEO_GRB fixed it.
    Right answer: the frames hold four bytes for each LED; if the ring is RGB, send three.
    """
    frames = [wire(wipe(24, n, (50, 0, 0)), "GRBW") for n in range(16, 24)]
    train = send(*frames, timing=DRIVERS["adafruit"], reset=5 * MS)
    answer = check(sample(train), "--leds 24 --driver Adafruit_NeoPixel")
    assert answer.blames_nothing()


def test_few_ws2813s_rendered_flat_out():
    """https://github.com/jgarff/rpi_ws281x/pull/157

    Cause: with fewer than about five LEDs and no limit on the frame rate, the next frame came
    before a WS2813's reset was over, and the LEDs flickered. A wait of 300 us fixed it.
    Right answer: the reset between frames is too short for a WS2813; wait 300 us.
    """
    chance, train = random.Random(3), []
    for n in range(10):  # 85 us of padding, and the estimated sleeps that restart the DMA.
        train += pulses(wire(rainbow(3, n)), DRIVERS["rpi"], reset=chance.uniform(180, 260) * US)
    answer = check(sample(train), "--chip ws2813 --leds 3 --driver rpi_ws281x")
    assert answer.blames("short-reset", "300 us")


def test_leds_with_red_and_green_swapped():
    """https://github.com/qmk/qmk_firmware/pull/10184

    Cause: these WS2812B-2020s take red first, and QMK always sent green first, so red and green
    were swapped. A new setting, WS2812_BYTE_ORDER, fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([colour] * 12) for colour in (RED, RED, GREEN, GREEN, BLUE, BLUE)]
    train = send(*frames, timing=(350, 900, 1250), reset=5 * MS)
    answer = check(sample(train), "--chip ws2812b-2020 --leds 12 --driver QMK")
    assert answer.passes_with(frames)


def test_a_loop_with_no_wait_never_latches():
    """https://github.com/DeqingSun/ch55xduino/issues/90

    Cause: the library sends no reset, so frames ran together unless the sketch waited after each.
    It worked with a delay after every frame.
    Right answer: there is no reset between frames; wait after each one.
    """
    frames = [wire(wipe(8, n, (1, 0, 0))) for n in range(8)]
    timing = [cycles * 1000 / 24 for cycles in (8, 16, 29)]
    train = send(*frames, timing=timing, reset=6 * US)  # The sketch's own loop: an estimate.
    answer = check(sample(slower_every(8, 250, train), lead=-40 * US), "--chip ws2812 --leds 8")
    assert answer.blames("no-reset", "Hold the line low")


def test_a_retry_sends_the_frame_twice():
    """https://github.com/FastLED/FastLED/issues/309

    Cause: after an interrupt, the ESP8266 driver gave up the frame, waited 50 us, and sent it twice
    with no reset between, so colours leaked further along the strip. Sending it once fixed it.
    Right answer: a frame is cut short and then sent again without a reset, so frames run together.
    """
    train = []
    for n in range(8):
        frame = slower_every(24, 400, pulses(wire(rainbow(30, n)), DRIVERS["fastled"], 5 * MS))
        if n in (2, 6):  # An interrupt of an estimated 15 us, and the driver's wait.
            cut = (7 + 2 * n) * 24 - 1
            train += [*frame[:cut], [frame[cut][0], 65 * US], *frame[:-1], [frame[-1][0], 3 * US]]
        train += frame
    answer = check(sample(train), "--chip ws2812b --leds 30 --driver FastLED")
    assert answer.blames("restart", "FASTLED_ALLOW_INTERRUPTS")


@still_missed("The colours repeat every four bytes, and that error comes before the slow rise.")
def test_a_10k_pull_up_on_the_output_transistor():
    """https://github.com/icebreaker-fpga/icebreaker-verilog-examples/pull/8

    Cause: the board drives the strip with a transistor and a pull-up of 10 kilohms to 5 V, which
    was too weak for 800 kHz. With 1 kilohm the signal was square.
    Right answer: the line rises too slowly; use a stronger pull-up or a push-pull buffer.
    """
    frame = bytes([0, 2, 2, 2] * 48)  # The example always sends 64 LEDs, in slots of 333 ns.
    train = send(*[frame] * 3, timing=(1000 / 3, 2000 / 3, 4000 / 3), reset=683 * US)
    volts = trace(train, pull_up(300), rate=100e6)  # An estimated 30 pF, with the probe.
    answer = check(session(volts, rate=100e6), "--chip ws2812 --supply-volts 5")
    assert answer.blames("slow-edges", "pull-up")
