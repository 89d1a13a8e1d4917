"""Twenty public bug reports, each with its cause and a rebuilt signal.

A figure that neither the thread nor the driver's source gives is marked as an estimate.
"""

import random

from answers import check
from rebuild import BLACK, BLUE, GREEN, RED, WHITE, rainbow, wipe, wire

from bench import MHZ, US, Signal, pulses, sample, send
from scope import rc, session, trace

FOUR_SLOTS = (312.5, 937.5, 1250)  # An ESP8266's UART or I2S at 3.2 MHz.


def polled(train, step_ns, seed=0):
    """A loop that polls a counter sees each falling edge's time up to one step late."""
    chance = random.Random(seed)
    delays = [chance.uniform(0, step_ns) for _ in train]
    return [[high + late, low - late] for (high, low), late in zip(train, delays, strict=True)]


def test_ones_barely_long_enough_on_an_nrf52():
    """https://github.com/tinygo-org/drivers/pull/66

    Cause: a 1 was high for only 36 to 38 cycles at 64 MHz, and some WS2812 clones read it as a 0.
    Three more cycles fixed it.
    Right answer: the high of a 1 is too short, or too near its minimum; lengthen it.
    """
    cycle = 1000 / 64
    frames = [wire([RED, GREEN] * 5), wire([GREEN, RED] * 5)] * 3  # The driver's example.
    train = send(*frames, timing=(14 * cycle, 36 * cycle, 68 * cycle), reset=5_000 * US)
    for pulse in train[7::8]:
        pulse[1] += 20 * cycle  # One call for each byte: an estimate.
    answer = check(sample(polled(train, 2 * cycle)), "--chip ws2812 --leds 10")
    assert answer.blames_nothing()


def test_first_bit_stretched_by_a_flash_fetch():
    """https://github.com/Makuna/NeoPixelBus/issues/11

    Cause: the ESP8266 ran the send loop from flash, so the first high of a frame could come out
    long, and the first LED flickered green. Moving the loop to RAM fixed it.
    Right answer: the first pulse of a frame is too long, so the first LED reads a 0 as a 1.
    """
    frames = [wire([(20 * n, 0, 128 - 20 * n)] * 4) for n in range(6)]
    train = polled(send(*frames, timing=(375, 775, 1250), reset=5_000 * US), 60)
    for frame in (0, 2, 3, 5):
        train[frame * 96][0] += 1500  # One cache miss: an estimate.
    answer = check(sample(train), "--leds 4 --driver NeoPixelBus")
    assert answer.blames("idle-level", "The first pulse", "from RAM")


def test_first_zero_too_long_on_a_printer_board():
    """https://github.com/Duet3D/RepRapFirmware/issues/969

    Cause: the Duet 2's bit-banging loop made the first pulse of each frame too long, so the first
    LED stayed green. The fix writes the pin once before the loop and does less work while high.
    Right answer: the first pulse of each frame is too long for a 0.
    """
    frames = [wire([BLACK] * 10), wire([(64, 64, 64)] * 10)] * 2  # The reporter's two commands.
    train = polled(send(*frames, timing=(350, 800, 1250), reset=5_000 * US), 50)
    for pulse in train[::240]:
        pulse[0] += 250  # An estimate: enough to be read as a 1.
    answer = check(sample(train), "--leds 10")
    assert answer.blames("interrupt", "The first pulse", "from RAM")


def test_last_zero_of_each_byte_too_long():
    """https://github.com/adafruit/Adafruit_seesawPeripheral/pull/8

    Cause: at 10 MHz the last bit of each byte stayed high two cycles longer than the others, so
    some LEDs read its 0 as a 1 and never went fully dark. Moving one instruction fixed it.
    Right answer: the 0 in the last bit of each byte is high for too long.
    """
    frames = [wire([colour] * 8) for colour in (RED, BLACK, BLUE, BLACK)]
    train = send(*frames, timing=(300, 800, 1300), reset=5_000 * US)  # 3, 8 and 13 cycles.
    for pulse in train[7::8]:  # 5, 9 and 14 cycles.
        pulse[:] = (500, pulse[1] - 100) if pulse[0] == 300 else (900, pulse[1])
    answer = check(sample(train), "--leds 8")
    assert answer.blames("driver-timing", "Some 0s", "delays the end of some 0s")


def test_second_strip_never_gets_its_frame():
    """https://github.com/MarlinFirmware/Marlin/pull/28564

    Cause: the firmware never switched to the second strip's pin, and sent both frames to the
    first strip. Putting the switch back fixed it.
    Right answer: nothing is sent on this pin; check which pin the firmware drives.
    """
    quiet = Signal(24 * MHZ, 0, [], 2_400_000)  # 0.1 s at the dark strip's input.
    answer = check(quiet, "--leds 15 --driver Adafruit_NeoPixel")
    assert answer.blames(None, "does not drive this pin")


def test_strip_starts_white_instead_of_dark():
    """https://github.com/MarlinFirmware/Marlin/pull/25203

    Cause: a change made full white the colour at start-up. Going back to black fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([BLACK] * 15), *[wire([(127, 127, 127)] * 15)] * 2]  # At half brightness.
    train = send(*frames, timing=(312.5, 812.5, 1250), reset=2_000 * US)
    answer = check(sample(train), "--leds 15 --driver Adafruit_NeoPixel")
    assert answer.passes_with(frames)


def test_cpu_runs_twice_as_fast_as_the_build_assumes():
    """https://github.com/adafruit/Adafruit_NeoPixel/issues/183

    Cause: the sketch raised an ESP8266 to 160 MHz, but was built for 80 MHz, so every time was
    halved. Building for 160 MHz fixed it.
    Right answer: the signal is about twice too fast; check the CPU clock that the build assumes.
    """
    frames = [wire(rainbow(16, n)) for n in range(6)]
    train = send(*frames, timing=(417 / 2, 833 / 2, 1290 / 2), reset=5_000 * US)
    answer = check(sample(polled(train, 30)), "--leds 16 --driver Adafruit_NeoPixel")
    assert answer.blames("fast-clock", "F_CPU")


def test_rgbw_strip_sold_under_an_rgb_name():
    """https://github.com/wled/WLED/issues/2377

    Cause: a strip sold as WS2813 took four bytes for each LED, so three never made a solid colour.
    Choosing SK6812 RGBW fixed it. The signal is right for the name on the reel.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([(128, 80, 0)] * 30)] * 5  # WLED's default length, colour and brightness.
    train = send(*frames, timing=FOUR_SLOTS, reset=5_000 * US)
    answer = check(sample(train), "--chip ws2813 --leds 30 --driver WLED")
    assert answer.passes_with(frames)


def test_i2s_stays_silent_without_its_clock_pins():
    """https://forum.espruino.com/comments/15555623

    Cause: the nRF52840's I2S block sends no data unless both of its clock outputs have a pin.
    Giving LRCK a pin fixed it.
    Right answer: nothing is sent on this pin; check the pin and the peripheral's set-up.
    """
    quiet = Signal(24 * MHZ, 0, [], 4_800_000)  # 0.2 s.
    answer = check(quiet, "--leds 4")
    assert answer.blames(None, "does not drive this pin")


def test_two_colour_constants_in_the_wrong_order():
    """https://github.com/bigtreetech/BIGTREETECH-TouchScreenFirmware/pull/527

    Cause: the constants for orange and indigo were written as RGB in a table that is sent as GRB.
    Rewriting the two fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [bytes.fromhex(word) * 4 for word in ("00ff00", "ff8c00", "ffff00", "b0082d")]
    # 4 and 9 ticks at 12 MHz, and an estimated 40 ns to write the pin.
    train = polled(send(*frames, timing=(373, 790, 1165), reset=5_000 * US), 40)
    answer = check(sample(train), "--chip ws2812 --leds 4")
    assert answer.passes_with(frames)


def test_three_volt_data_into_a_five_volt_ring():
    """https://forum.arduino.cc/t/ws2812b-nodemcu-is-my-diode-voltage-dropper-setup-too-simple-to-be-true/474728

    Cause: an ESP8266's 3.3 V data was too low for a ring on 5 V. A diode that dropped the ring's
    supply to 4.3 V fixed it.
    Right answer: the high level is too low for this supply; shift it up or lower the supply.
    """
    frames = [wire(rainbow(12, n, 0.25)) for n in range(3)]
    train = send(*frames, timing=(400, 800, 1250), reset=500 * US)
    line = rc(12, high=3.3)  # 470 ohms into an estimated 25 pF.
    answer = check(session(trace(train, line)), "--chip ws2812b --leds 12 --supply-volts 5")
    assert answer.blames("input-level", "level shifter")


def test_three_bytes_for_each_rgbw_led():
    """https://github.com/TobKra96/music_led_strip_control/issues/127

    Cause: the ESP8266 client got and sent no white byte, so one colour showed as a repeating run
    of three. The next release added the white channel.
    Right answer: the frames hold three bytes for each LED, and this strip needs four.
    """
    frames = [wire([BLUE] * 60)] * 5  # The thread gives no length.
    train = send(*frames, timing=FOUR_SLOTS, reset=14_000 * US)
    answer = check(sample(train), "--chip sk6812rgbw --leds 60 --driver NeoPixelBus")
    assert answer.blames("word-size", "NeoGrbwFeature")


def test_driver_gives_up_at_each_interrupt():
    """https://github.com/Klipper3d/klipper/pull/4525

    Cause: on an AVR, a timer interrupt made one bit last over 4 us, and the driver then dropped
    the rest of the frame and tried again. Allowing a longer bit made the strip work.
    Right answer: frames are cut short at varying places, as interrupts abort them.
    """
    chance, train = random.Random(0), []
    for _ in range(8):  # The host tries eight times. The length and the times are estimates.
        frame = pulses(wire([(255, 128, 0)] * 60), (312.5, 750, 2000))
        frame = frame[: chance.randrange(30, 1000)]  # The timer fires at least every 2 ms.
        frame[-2][1] += 8 * US
        frame[-1][1] = 3_000 * US  # The driver notices once the next bit has begun.
        train += frame
    answer = check(sample(train), "--leds 60")
    assert answer.blames("cut-off", "give up when an interrupt")


def test_four_bytes_for_each_rgb_led():
    """https://github.com/plan44/plan44-feed/issues/5

    Cause: the driver's SK6812 mode sends four bytes for each LED, but this SK6812 strip was RGB,
    so the white byte lit the next LED. Packing three bytes for each LED made it work.
    Right answer: the frames hold four bytes for each LED, and this strip takes three.
    """
    chance = random.Random(0)
    train = send(*[b"\xff\0\0\0" * 72] * 3, timing=(300, 600, 1200), reset=5_000 * US)
    for pulse in train:
        pulse[1] = max(pulse[1], 900)  # Both bits have the same low.
    for pulse in train[27::28]:
        pulse[1] += chance.uniform(2, 6) * US  # The PWM block's refills: an estimate.
    answer = check(sample(train), "--chip sk6812 --leds 72")
    assert answer.blames_nothing()


def test_frames_back_to_back_on_an_esp32():
    """https://github.com/FastLED/FastLED/issues/1374

    Cause: the ESP32 left almost no time between two updates, so the strip did not latch. A delay
    between the calls fixed it.
    Right answer: the reset between frames is too short; wait at least 280 us.
    """
    frames = [wire(rainbow(300, n)) for n in range(5)]
    # The driver waits 50 us. The sketch and the loading of a frame add an estimated 70 us.
    train = send(*frames, timing=(250, 875, 1250), reset=120 * US)
    answer = check(sample(train, lead=60 * US), "--chip ws2812 --leds 300 --driver FastLED")
    assert answer.blames_nothing()


def test_extra_updates_inside_a_delay_run_together():
    """https://github.com/FastLED/FastLED/issues/687

    Cause: FastLED's own delay keeps sending frames, and some came so close together that they
    ran on past LED 76 and lit the rest of the string. The plain delay fixed it.
    Right answer: some resets are too short, so two frames run together.
    """
    train = []
    for n in range(10):
        # A 2,335 us frame starts at every third 1 ms tick inside the delay. The sketch's own
        # update follows the last of them at the library's cap of 400 frames a second.
        reset = (165 if n % 5 == 3 else 665) * US
        train += pulses(wire(rainbow(76, (n + 1) // 5, 200 / 255)), (320, 640, 1280), reset)
    answer = check(sample(train, lead=600 * US), "--chip ws2811 --leds 76 --driver FastLED")
    assert answer.blames("short-reset", "165 us")


def test_reset_from_the_old_datasheet():
    """https://github.com/MaJerle/stm32-ws2811-ws2812-ws2812b-ws281x-tim-pwm-dma-timer/issues/5

    Cause: code that followed a tutorial rested for the old sheet's 50 us, and newer WS2812Bs
    stayed dark. A reset of 280 us fixed it.
    Right answer: the reset is too short for newer WS2812Bs; make it at least 280 us.
    """
    frames = [wire(wipe(8, n, (31, 0, 0))) for n in range(8)]
    # 34, 69 and 105 ticks at 84 MHz. The tutorial rests 50 us before a frame and 50 us after it.
    train = send(*frames, timing=(405, 821, 1250), reset=100 * US)
    answer = check(sample(train, lead=50 * US), "--chip ws2812b --leds 8")
    assert answer.blames("short-reset", "280 us")


def test_gate_closes_before_the_uart_has_drained():
    """https://github.com/nodemcu/nodemcu-firmware/issues/3140

    Cause: the write returns while up to 128 UART characters are still queued, and the script then
    closed a gate on the data line. The docs now say to wait for them.
    Right answer: each frame loses its end, so the last LEDs get no data.
    """
    chance, train = random.Random(0), []
    for n in range(6):
        # 256 bits are queued. Some leave before the script closes the gate: an estimate.
        frame = pulses(wire(rainbow(32, n, 0.25)), FOUR_SLOTS)[: -chance.randint(130, 170)]
        frame[-1] = [min(frame[-1][0], chance.uniform(0, 1250)), 5_000 * US]
        train += frame
    answer = check(sample(train), "--chip ws2812 --leds 32")
    assert answer.blames("cut-off", "Let each transfer finish")


def test_blink_macro_sends_only_its_last_colour():
    """https://github.com/Klipper3d/klipper/issues/3503

    Cause: the host merged a macro's queued colours and sent only the last, so the strip did not
    blink. Applying each colour when its turn comes fixed it.
    Right answer: it blames nothing, and shows the colours that were sent.
    """
    frames = [wire([colour] * 10) for colour in (WHITE, BLACK, RED)]  # The macro sends the last.
    # At least 200, 650 and 1,250 ns, and an estimated 50 ns to write the pin.
    train = polled(send(*frames, timing=(250, 700, 1300), reset=5_000 * US), 50)
    answer = check(sample(train), "--leds 10")
    assert answer.passes_with(frames)


def test_led_count_kept_in_one_byte():
    """https://github.com/arendst/Tasmota/issues/667

    Cause: the firmware kept the LED count in one byte, so it drove only 255 of 360 LEDs. A wider
    setting fixed it.
    Right answer: the frames hold 255 LEDs, fewer than the strip has; raise the count.
    """
    frames = [wire([colour] * 255) for colour in (RED, GREEN, BLUE, BLACK)]
    train = send(*frames, timing=FOUR_SLOTS, reset=10_000 * US)
    answer = check(sample(train), "--chip ws2812 --leds 360 --driver NeoPixelBus")
    assert answer.blames("wrong-count", "255 LEDs instead of 360")
