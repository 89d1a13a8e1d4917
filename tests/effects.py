"""Ordinary LED effects, as frames of (red, green, blue) for each LED."""

import colorsys
import math

NAMED = [
    (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (0, 255, 255), (255, 0, 255),
    (255, 255, 255), (0, 0, 0), (255, 128, 0), (255, 147, 41),
]  # fmt: skip
BLACK = (0, 0, 0)


def hue(turns, value=1.0):
    return tuple(round(255 * part) for part in colorsys.hsv_to_rgb(turns % 1, 1, value))


def dimmed(colour, share):
    return tuple(int(part * share) for part in colour)


def any_colour(chance):
    return chance.choice([chance.choice(NAMED), hue(chance.random()), tuple(chance.randbytes(3))])


def rainbow(chance, leds, frames):
    step, speed = chance.choice([1 / leds, 2 / leds, 7 / 256, 0.1, 1 / 6, 0.2]), chance.random() / 9
    return [[hue(led * step + frame * speed) for led in range(leds)] for frame in range(frames)]


def marquee(chance, leds, frames):
    colours = [any_colour(chance) for _ in range(chance.randint(1, 8))]
    colours = [c for c in colours for _ in range(chance.choice([1, 1, 2, 3]))]
    return [[colours[(led + f) % len(colours)] for led in range(leds)] for f in range(frames)]


def theatre(chance, leds, frames):
    every, step = chance.randint(2, 8), chance.choice([0, 1 / leds])
    return [
        [hue(led * step + f / 50) if (led + f) % every == 0 else BLACK for led in range(leds)]
        for f in range(frames)
    ]


def comet(chance, leds, frames):
    colour, fade = any_colour(chance), chance.uniform(0.3, 0.9)
    return [
        [dimmed(colour, fade ** ((f - led) % leds)) for led in range(leds)] for f in range(frames)
    ]


def wipe(chance, leds, frames):
    old, new = any_colour(chance), any_colour(chance)
    return [[new if led <= f % leds else old for led in range(leds)] for f in range(frames)]


def breathe(chance, leds, frames):
    colour = any_colour(chance)
    return [[dimmed(colour, (1 + math.sin(f / 9)) / 2)] * leds for f in range(frames)]


def twinkle(chance, leds, frames):
    share, fade, strip = chance.uniform(0.3, 3) / leds, chance.choice([0, 0.5, 0.9]), [BLACK] * leds
    palette = chance.choice([NAMED[:3], NAMED, [any_colour(chance)]])
    film = []
    for _ in range(frames):
        strip = [
            chance.choice(palette) if chance.random() < share else dimmed(c, fade) for c in strip
        ]
        film.append(strip)
    return film


def fire(chance, leds, frames):
    def flame(heat):
        return tuple(min(255, max(0, int(3 * heat) - 255 * part)) for part in range(3))

    return [
        [flame(255 * (1 - led / leds) * chance.uniform(0.5, 1)) for led in range(leds)]
        for _ in range(frames)
    ]


def meter(chance, leds, frames):
    return [
        [hue((1 - led / leds) / 3) if led < top else BLACK for led in range(leds)]
        for top in (chance.randint(0, leds) for _ in range(frames))
    ]


def confetti(chance, leds, frames):
    palette = chance.choice([NAMED[:3], [*NAMED[:3], BLACK], NAMED])
    return [[chance.choice(palette) for _ in range(leds)] for _ in range(frames)]


EFFECTS = [rainbow, marquee, theatre, comet, wipe, breathe, twinkle, fire, meter, confetti]


def on_the_wire(strip, order, brightness=1.0):
    """White is what red, green and blue have in common."""
    wire = bytearray()
    for colour in strip:
        white = min(colour) if "W" in order else 0
        parts = dict(zip("RGB", (part - white for part in colour), strict=True), W=white)
        wire += bytes(int(parts[channel] * brightness) for channel in order)
    return bytes(wire)
