"""Random drivers, effects and ways of recording, and faults to inject into them.

Run as a program, it scores the diagnosis on many more signals than the tests have time for.
"""

import random
from collections import Counter
from dataclasses import dataclass, field

from bench import MHZ, US, pulses, sample
from effects import EFFECTS, on_the_wire, rainbow
from sk6812_tools import check_edges

MS = 1000 * US
# T0H, T1H and the period, from the drivers' sources.
DRIVERS = [
    (300, 600, 1200),
    (300, 900, 1200),
    (250, 875, 1250),
    (225, 580, 1225),
    (312.5, 812.5, 1250),
    (400, 800, 1250),
    (416.7, 833.3, 1250),
    (400, 1000, 1400),
    (375, 750, 1250),
    (350, 900, 1250),
]


@dataclass
class Strip:
    """Updates as lists of [high, low]. The last low of each is the rest after it."""

    chance: random.Random
    timing: tuple
    word: int
    leds: int
    updates: list
    options: dict = field(default_factory=dict)
    may_be_cut: bool = True
    is_inverted: bool = False
    rates: tuple = (24, 50, 100, 400)

    @property
    def any_update(self):
        return self.chance.choice(self.updates[1:-1])

    def tell(self):
        self.options = {"leds": self.leds, "order": "GRBW"[: self.word // 8]}

    def set_rests(self, low):
        self.may_be_cut = False
        for update in self.updates[:-1]:
            update[-1][1] = low

    def resize(self, update, bits):
        """Keeps the rest. A longer update repeats its last pulses."""
        rest, update[-1][1] = update[-1][1], self.timing[2] - update[-1][0]
        update[:] = [list(pulse) for pulse in (update + update[::-1])[:bits]]
        update[-1][1] = rest


def draw(chance, needs_varied_colours):
    leds, order = chance.choice([8, 9, 16, 25, 50]), chance.choice(["GRB", "GRBW"])
    effect = rainbow if needs_varied_colours else chance.choice(EFFECTS)
    timing, rest = chance.choice(DRIVERS), chance.choice([1, 3, 8, 25]) * MS
    brightness = 1 if needs_varied_colours else chance.choice([1, 0.3, 0.05])
    sent = [on_the_wire(colours, order, brightness) for colours in effect(chance, leds, 6)]
    return Strip(
        chance, timing, 8 * len(order), leds, [pulses(data, timing, rest) for data in sent]
    )


def recorded(strip):
    """The signal that an analyzer sees. It may start and stop in mid-frame."""
    chance, train = strip.chance, [pulse for update in strip.updates for pulse in update]
    lead = chance.uniform(100, 200) * US
    if strip.may_be_cut and chance.random() < 0.4:
        lead = -chance.uniform(0, sum(map(sum, strip.updates[0][:-1])))
        train = train[: -chance.randrange(2, len(strip.updates[-1]))]
    signal = sample(train, chance.choice(strip.rates) * MHZ, lead)
    return signal.inverted() if strip.is_inverted else signal


def check(strip):
    signal = recorded(strip)
    recording = {"first_level": signal.first_level, "end": signal.end, "samplerate": signal.rate}
    return check_edges(signal.edges, **recording, **strip.options)


FAULTS = {}


def fault(cause, needs_varied_colours=False):
    return lambda inject: FAULTS.setdefault(inject.__name__, (inject, cause, needs_varied_colours))


@fault(None)
def nothing(strip):
    pass


@fault(None)
def nothing_with_the_flags(strip):
    strip.tell()


@fault(None)
def partial_updates(strip):
    for update in strip.updates[2::2]:
        strip.resize(update, strip.word * strip.chance.randrange(1, strip.leds - 2))
    strip.options["order"] = "GRBW"[: strip.word // 8]


@fault(None)
def overhead_after_each_led(strip):
    for update in strip.updates:
        for pulse in update[strip.word - 1 :: strip.word]:
            pulse[1] += 3 * US


def scale(strip, factor):
    for pulse in (pulse for update in strip.updates for pulse in update):
        pulse[:] = factor * pulse[0], factor * pulse[1]


@fault("slow-clock", True)
def slow_clock(strip):
    scale(strip, strip.chance.choice([2.1, 3, 6, 12]))


@fault("slow-clock", True)
def clock_that_falls_for_two_frames(strip):
    for pulse in strip.updates[3] + strip.updates[4]:
        pulse[:] = 3 * pulse[0], 3 * pulse[1]


@fault("fast-clock", True)
def fast_clock(strip):
    strip.rates = (400, 1000)
    scale(strip, strip.chance.choice([0.4, 0.3, 0.2]))


@fault("driver-timing", True)
def long_zeros(strip):
    for pulse in (pulse for update in strip.updates for pulse in update):
        high = 550 if pulse[0] == strip.timing[0] else 900
        pulse[:] = high, sum(pulse) - high


@fault("interrupt")
def stalls_while_low(strip):
    for _ in range(strip.chance.randint(1, 4)):
        strip.chance.choice(strip.any_update[:-1])[1] = strip.chance.uniform(22, 45) * US


@fault("interrupt")
def stall_that_latches(strip):
    strip.chance.choice(strip.updates[3][:-1])[1] = strip.chance.uniform(60, 450) * US


@fault("interrupt")
def stalls_between_leds_that_latch(strip):
    for led in strip.chance.sample(range(1, strip.leds), 1):
        strip.updates[3][led * strip.word - 1][1] = strip.chance.uniform(60, 450) * US


@fault("interrupt", True)
def stall_while_high(strip):
    zeros = [pulse for pulse in strip.any_update[:-1] if pulse[0] == strip.timing[0]]
    strip.chance.choice(zeros)[0] += strip.chance.uniform(1.5, 15) * US


@fault("buffer-boundary")
def stall_at_one_bit(strip):
    bit, low = 8 * strip.chance.choice([5, 7, 13]), strip.chance.choice([30, 100, 400]) * US
    for update in strip.updates:
        update[bit - 1][1] = low


@fault("buffer-boundary")
def stall_at_one_led_that_latches(strip):
    strip.tell()
    for update in strip.updates:
        update[3 * strip.word - 1][1] = 120 * US


@fault("buffer-boundary")
def stall_after_every_buffer(strip):
    low = strip.chance.choice([30, 90]) * US
    for update in strip.updates:
        for pulse in update[55:-1:56]:
            pulse[1] = low


@fault("buffer-boundary", True)
def spi_holds_the_high_between_bytes(strip):
    for pulse in (pulse for update in strip.updates for pulse in update[2:-1:3]):
        pulse[0] += 1200


@fault("short-reset")
def short_reset(strip):
    strip.tell()
    strip.set_rests(strip.chance.uniform(9, 45) * US)


@fault("no-reset")
def no_reset(strip):
    strip.tell()
    strip.set_rests(strip.chance.uniform(1, 5) * US)


@fault("no-reset")
def one_missing_reset(strip):
    strip.tell()
    strip.updates[2][-1][1] = 2 * US


@fault("extra-bits")
def extra_bits(strip):
    bits = strip.chance.choice([1, 2, 3])
    for update in strip.updates:
        strip.resize(update, len(update) + bits)


@fault("lost-bits")
def lost_bits(strip):
    strip.tell()
    update = strip.any_update
    strip.resize(update, len(update) - strip.chance.choice([1, 4, 8, 16]))


@fault("lost-bits", True)
def first_bit_lost_now_and_then(strip):
    for update in strip.updates[1:4:2]:
        del update[0]


@fault("cut-off")
def transfer_times_out(strip):
    strip.tell()
    for update in strip.updates[1:]:
        strip.resize(update, strip.chance.randrange(30, len(update) - 3 * strip.word) | 1)


@fault("repeated-bits", True)
def late_refill(strip):
    strip.tell()
    strip.updates[3][128:128] = [list(pulse) for pulse in strip.updates[3][64:96]]


@fault("restart", True)
def restart(strip):
    strip.tell()
    start = [list(pulse) for pulse in strip.updates[3][: strip.chance.randrange(40, 150)]]
    start[-1][1] = strip.chance.choice([start[-1][1], 30 * US, 80 * US])
    strip.updates[3][:0] = start


@fault("stray-pulses")
def stray_pulses(strip):
    strays = pulses(b"\xf0", strip.timing, 2 * MS)[-strip.chance.randint(1, 8) :]
    strip.updates.insert(3, strays)


@fault("other-traffic")
def serial_text(strip):
    bit = 1e9 / strip.chance.choice([9600, 57600, 115200, 460800])
    text = [[bit * strip.chance.randint(1, 4), bit * strip.chance.randint(1, 4)] for _ in range(60)]
    strip.updates.insert(3, [*text, [bit, 3 * MS]])


@fault("other-traffic")
def status_led(strip):
    strip.updates.insert(3, [[50 * MS, 5 * MS]])


@fault("word-size")
def other_word_size(strip):
    strip.options = {"leds": strip.leds, "order": "GRB" if strip.word == 32 else "GRBW"}


@fault("word-size", True)
def counter_off_by_one(strip):
    strip.tell()
    for update in strip.updates:
        del update[strip.word - 2 :: strip.word]


@fault("wrong-count")
def wrong_count(strip):
    strip.tell()
    strip.options["leds"] += strip.chance.choice([-5, 5, 11])


@fault("inverted", True)
def inverted(strip):
    strip.is_inverted, strip.may_be_cut = True, False


@fault("idle-level", True)
def left_high(strip):
    for update in strip.updates:
        update[-1:] = [[update[-1][0], strip.timing[2] - update[-1][0]], [update[-1][1], 1250]]


def with_fault(name, number):
    """The same arguments give the same strip."""
    inject, _, needs_varied_colours = FAULTS[name]
    strip = draw(random.Random(f"{name} {number}"), needs_varied_colours)
    inject(strip)
    return strip


def check_with_fault(name, number):
    """The cause that was injected, and the result."""
    return FAULTS[name][1], check(with_fault(name, number))


def outcome(cause, result):
    if cause is None:
        return "healthy", "passes" if result and not result.cause else "is blamed"
    if result:
        return "faulty", "passes"
    named = {cause: "right cause", None: "no cause"}
    return "faulty", named.get(result.cause, "wrong cause")


if __name__ == "__main__":
    # These numbers are far from those that the tests use.
    signals = [(name, number) for name in FAULTS for number in range(1000, 1200)]
    counts = Counter(outcome(*check_with_fault(*signal)) for signal in signals)
    for (kind, what), count in sorted(counts.items()):
        total = sum(n for (other, _), n in counts.items() if other == kind)
        print(f"{kind:<8}{what:<12}{count / total:7.1%}  ({count:,} of {total:,})")
