"""Tells the size of a word from a frame's bytes: neighbouring LEDs tend to look alike.

On an RGBW strip, each byte is usually close to the one 4 bytes before it, but not to the one 3
bytes before. The mean difference at such a distance, or lag, is called the roughness.
"""

from functools import lru_cache
from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Sequence

# A repeating pattern of colours can make the wrong word size look smooth. So we also look for
# patterns of up to this length, which is eight RGBW colours.
_LONGEST_PATTERN_BYTES = 32
# A size is ruled out only if this many bytes differ at its lag. Else a few bytes could decide.
_LEAST_DIFFERING_BYTES = 6
# In a frame with fewer words than this, the colours may fit another size by chance.
_LEAST_WORDS = 5
# A size is clear if every other is this many times rougher. That can happen by chance in a short
# frame, so the second figure, divided by the frame's bytes, is added: 30 bytes need 4 times.
_CLEAR_LEAD, _CLEAR_CHANCE_LEAD = 2, 60
# The same for a size to be likely.
_LIKELY_LEAD, _CHANCE_LEAD = 1.5, 36
# A comet's tail, such as 255, 127, 63, has large steps from LED to LED. Its bit lengths, 8, 7, 6,
# are smooth, so those are compared too.
_MAGNITUDES = bytes(value.bit_length() for value in range(256))
_BOTH_SIZES_BYTES = 12
# Read as 8-bit words, 16-bit values are this many times rougher than their high bytes, plus noise.
_WIDE_LEAD, _NOISE = 2, 16
# The sizes that roughness alone tells apart. Words of 6 or 8 bytes are not among them, since they
# look the same as words of 3 or 4 bytes in two alternating colours.
_DISTINCT_SIZES = (3, 4, 5)
# Enough to see the longest pattern several times.
_LOOK_BYTES = 240
# After this many frames that showed nothing, only one in this many is looked at.
_LOOK_EVERY_FRAMES = 16


class ContentWatch:
    """Looks for frames whose content has another word size, until one shows the right size."""

    def __init__(self) -> None:
        self._last = (b"", 0)
        self._other = None  # type: Optional[int]
        self._confirmed = self._unclear_frames = 0

    def other_size(self, data: bytes, size: int) -> "Optional[int]":
        """The bytes per LED that this frame clearly has, if that is not `size`."""
        lit = lit_part(data)
        if size == self._confirmed or not lit:
            return None
        if (lit, size) != self._last:
            self._last, self._other = (lit, size), None
            self._unclear_frames += 1
            if (
                self._unclear_frames <= _LOOK_EVERY_FRAMES
                or self._unclear_frames % _LOOK_EVERY_FRAMES == 0
            ):
                self._look(lit, size)
        return self._other

    def _look(self, data: bytes, size: int) -> None:
        clear = telling_size(data, size)
        if clear == size:
            self._confirmed = size
        elif clear and len(data) >= _LEAST_WORDS * max(clear, size):
            self._other, self._unclear_frames = clear, 0


def lit_part(data: bytes) -> bytes:
    """The data without the zeros at both ends. It starts at an even byte, as 16-bit values do."""
    return data.rstrip(b"\0")[(len(data) - len(data.lstrip(b"\0"))) // 2 * 2 :]


def telling_size(data: bytes, size: int) -> "Optional[int]":
    """The bytes per LED that the content clearly has, where `size` is expected."""
    return _telling_size(bytes(data[:_LOOK_BYTES]), size)


# A line's first frames are looked at several times: for the lanes, the verdict and the chip.
@lru_cache(maxsize=256)
def _telling_size(data: bytes, size: int) -> "Optional[int]":
    wide = next((2 * count for count in (3, 4) if _has_wide_values(data, count)), None)
    clear = wide or clear_size(data, sorted({size}.union(_DISTINCT_SIZES)))
    # With 16 bits per channel, a colour can repeat within its word: magenta in RGBW is ffff 0000
    # ffff 0000. That looks like a word of 4 bytes, but is no evidence against 8.
    return size if clear and size % clear == 0 and clear % 2 == 0 else clear


def _has_wide_values(data: bytes, channels: int) -> bool:
    """Whether the data looks like 16-bit values, with this many channels per LED.

    Their high bytes change smoothly from LED to LED. Their low bytes look like noise, or are copies
    of the high bytes where 8-bit colours were scaled up.
    """
    if len(data) < 2 * _LEAST_WORDS * channels:
        return False
    high, low = data[: len(data) - 1 : 2], data[1::2]
    dies = (_is_wide(high[die::channels], low[die::channels]) for die in range(channels))
    if sum(dies) < 2:
        return False
    return (
        min(roughness(data, 3), roughness(data, 4))
        > _WIDE_LEAD * roughness(high, channels) + _NOISE
    )


def _is_wide(highs: bytes, lows: bytes) -> bool:
    """The same for one channel, such as red. It must be lit in many LEDs, with varied values."""
    if 3 * highs.count(0) >= 2 * len(highs) or len(set(lows)) < max(_LEAST_WORDS, len(lows) / 4):
        return False
    return lows == highs or roughness(lows, 1) > roughness(highs, 1) + _NOISE / 2


def clear_size(data: bytes, sizes: "Sequence[int]") -> "Optional[int]":
    """The bytes per LED, where no effect on a strip of the other `sizes` would look like this."""
    sizes = [size for size in sizes if 3 * size <= len(data)]
    if len(sizes) < 2:
        return None
    size = min(sizes, key=lambda size: roughness(data, size))
    best = roughness(data, size)
    # In a short frame, one size can be smoother by chance, so it must win by more.
    limit = (_CLEAR_LEAD + _CLEAR_CHANCE_LEAD / len(data)) * best
    for other in sizes:
        if other % size == 0:
            continue
        steps = _steps(data, other)
        differing = len(steps) - steps.count(0)
        if differing < _LEAST_DIFFERING_BYTES or sum(steps) <= limit * len(steps):
            return None
        # Four RGB colours in turn repeat every 12 bytes, and may by chance be smooth at a lag of 4.
        # So if a multiple of the other size is far smoother still, the size is not clear.
        lags = range(2 * other, min(_LONGEST_PATTERN_BYTES, len(data) * 2 // 3) + 1, other)
        if any(2 * roughness(data, lag) < best for lag in lags):
            return None
    return size


def likely_size(data: bytes) -> "Optional[int]":
    """3 or 4 bytes per LED, where the length fits both and one has to be chosen."""
    data = data[: len(data) - len(data) % _BOTH_SIZES_BYTES]
    if not data:
        return None
    return (
        _repeating_size(data) or _smoother_size(data) or _smoother_size(data.translate(_MAGNITUDES))
    )


def _repeating_size(data: bytes) -> "Optional[int]":
    """The size that an exactly repeating pattern shows, if there is one.

    One to three RGB colours in turn repeat after 3, 6 or 9 bytes, and one or two RGBW colours after
    4 or 8. Each of those fits only one size.
    """
    periods = [lag for lag in range(1, _BOTH_SIZES_BYTES) if data[lag:] == data[:-lag]]
    if not periods or 2 * periods[0] > len(data):
        return None
    return next((size for size in (3, 4) if periods[0] % size == 0), None)


def _smoother_size(data: bytes) -> "Optional[int]":
    steps = {size: _ring_steps(data, size) for size in (3, 4)}
    smoother, rougher = sorted((3, 4), key=lambda size: sum(steps[size]))
    best = sum(steps[smoother])
    # Random colours in a short frame differ by chance, so those need a wider lead.
    lead = _LIKELY_LEAD + _CHANCE_LEAD / len(data)
    differing = len(data) - steps[rougher].count(0)
    if differing < _LEAST_DIFFERING_BYTES or sum(steps[rougher]) <= lead * best:
        return None
    lags = range(2 * rougher, min(_LONGEST_PATTERN_BYTES, len(data) // 2) + 1, rougher)
    return None if any(2 * sum(_ring_steps(data, lag)) < best for lag in lags) else smoother


def roughness(data: bytes, lag: int) -> float:
    """How much a byte differs from the one `lag` before it, on average."""
    return sum(map(abs, map(sub, data, data[lag:]))) / (len(data) - lag)


def bit_roughness(data: bytes, lag: int) -> float:
    """The share of bits that differ from the one `lag` bits before."""
    number, bits = int.from_bytes(data, "big"), 8 * len(data) - lag
    return bin((number ^ number >> lag) % (1 << bits)).count("1") / bits if bits > 0 else 0


def alternates(data: bytes, size: int) -> bool:
    """Whether words of this size take two colours in turn."""
    if len(data) <= 6 * size:
        return False
    return 2 * roughness(data, 2 * size) < min(roughness(data, lag) for lag in _DISTINCT_SIZES)


def repeats_after(data: bytes, lag: int, size: int) -> bool:
    """Whether each stretch of `lag` bytes is like the one before, as the updates of an effect are.

    It must be more like it than like its own other half, in words of `size` bytes.
    """
    data, half = data[: lag + 2 * _LOOK_BYTES], max(1, lag // size // 2) * size
    return half < lag < len(data) and 2 * roughness(data, lag) < roughness(data, half)


def _steps(data: bytes, lag: int) -> "List[int]":
    return list(map(abs, map(sub, data, data[lag:])))


def _ring_steps(data: bytes, lag: int) -> "List[int]":
    """Like `_steps`, but wraps around, so that a lit LED at an end counts equally at any lag."""
    return _steps(data + data[:lag], lag)
