"""Compares the bits of frames, to find where some were lost, added or sent twice.

Bits are strings of 0s and 1s. A neighbour is a nearby frame of the right length.
"""

from itertools import accumulate
from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

# A right alignment leaves less than this share of the difference that a wrong one does.
_CLEAR_SHARE = 1 / 2
_MAX_BITS_A_TIME, _MAX_STEP_BITS = 3, 512
# How far back a late refill reaches: the blocks of common DMA and RMT drivers, in bits.
_BUFFER_BITS = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
# A repeated run counts only if random data would have one with at most this probability.
_BY_CHANCE = 0.05


def bytes_of(digits: str) -> bytes:
    length = len(digits) // 8
    return int(digits[: 8 * length] or "0", 2).to_bytes(length, "big")


def changed_span(digits: str, neighbour: str) -> "Optional[Tuple[int, int]]":
    """The first and the last bit at which the fault may be, unless the two are too unlike.

    Before the fault, the two line up from their start, and after it, from their end. It is at the
    split with the least difference in colour values.
    """
    costs = _split_costs(digits, neighbour)
    least = min(costs)
    if least >= _CLEAR_SHARE * max(costs):
        return None
    # Neighbouring frames differ a little in every byte.
    best = [byte for byte, cost in enumerate(costs) if cost <= least + 3 * least / len(costs)]
    return 8 * best[0], 8 * best[-1] + 7


def repeating_step(digits: str, neighbour: str) -> int:
    """The distance between faults, in the neighbour's bits, if they come at regular steps. Else 0.

    For example, a driver that loses one bit each time it refills a buffer of 64 bits gives 64.
    """
    target, margin = len(neighbour), _MAX_BITS_A_TIME
    in_one_place = min(_split_costs(digits, neighbour))
    for step in range(16, min(target // 2, _MAX_STEP_BITS) + 1, 8):
        for times in sorted({(target - 1) // step, target // step}):
            change, rest = divmod(len(digits) - target, times)
            if times > 1 and not rest and abs(change) <= margin:
                mended = list(neighbour)
                for block, start in enumerate(range(0, target - step + 1, step)):
                    first, stop = start + margin, start + step - margin
                    mended[first:stop] = digits[first + block * change : stop + block * change]
                if sum(_differences("".join(mended), neighbour)) < _CLEAR_SHARE * in_one_place:
                    return step
    return 0


def repeated_run(digits: str, run: int, usual: str) -> "Optional[int]":
    """The first bit of a run that repeats earlier bits, unless the usual frame has one too."""
    if len(digits) * len(_BUFFER_BITS) > _BY_CHANCE * 2 ** min(run, 64):
        return None
    places = ((_find_repeat(digits, run, lag), lag) for lag in (run,) + _BUFFER_BITS)
    return next((n for n, lag in places if n and not _find_repeat(usual or "0", run, lag)), None)


def _find_repeat(digits: str, run: int, lag: int) -> "Optional[int]":
    """The first bit of a run that equals the one `lag` before it, in data that mostly does not."""
    number = int(digits, 2)
    changes = "{:0{}b}1".format(number ^ number >> lag, len(digits))
    place = changes.find("0" * run, lag)
    while place > 0:
        end = changes.find("1", place)
        # A long match is a repeating pattern, and a stretch of nearly all 0s or all 1s matches any
        # other dark or white stretch. Neither shows that bits were sent twice.
        if end - place < 2 * run + lag and min(map(digits[place:end].count, "01")) > 1:
            return place
        place = changes.find("0" * run, end)
    return None


def _split_costs(digits: str, neighbour: str) -> "List[int]":
    """For each byte, the difference in colour values if the fault is in that byte."""
    shared = min(len(digits), len(neighbour))
    lost = len(neighbour) - shared
    # The frames are lined up once at their start and once at their end. Both times the bits are cut
    # into bytes where the neighbour's bytes begin, since only those are real colour values.
    skipped = 8 * -(-lost // 8)
    heads = _differences(digits[:shared], neighbour)
    tails = _differences(digits[len(digits) - len(neighbour) + skipped :], neighbour[skipped:])
    before, after = [0] + list(accumulate(heads)), list(accumulate(tails[::-1]))[::-1] + [0]
    return [head + tail for head, tail in zip(before, after if lost % 8 else after[1:] or [0])]


def _differences(digits: str, other: str) -> "List[int]":
    return list(map(abs, map(sub, bytes_of(digits), bytes_of(other))))
