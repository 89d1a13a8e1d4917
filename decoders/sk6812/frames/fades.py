"""Notices a fade that is sent least significant bit first.

The signal is legal, so only the values show the mistake: 1, 2, 3, 4 arrive as 128, 64, 192, 32.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional  # noqa: F401

REVERSED_BYTES = bytes(int("{:08b}".format(byte)[::-1], 2) for byte in range(256))

# A slow fade takes at least so many steps one way, each of them no larger than this.
_LEAST_STEPS, _LARGEST_STEP = 8, 8
_LOOK_BYTES = 96


class FadeWatch:
    """Follows the first byte that changes from frame to frame."""

    def __init__(self) -> None:
        self._last, self._place = b"", -1
        self._values = []  # type: List[int]

    def reversed_byte(self, data: bytes) -> "Optional[int]":
        """The index of that byte, if its last values are a fade only with their bits reversed."""
        last, data = self._last, data[:_LOOK_BYTES]
        self._last = data
        if data == last or len(data) != len(last):
            return None
        changes = int.from_bytes(data, "big") ^ int.from_bytes(last, "big")
        place = len(data) - 1 - (changes.bit_length() - 1) // 8
        if place != self._place:
            self._place, self._values = place, [last[place]]
        self._values.append(data[place])
        if len(self._values) <= _LEAST_STEPS:
            return None
        sent, self._values = bytes(self._values), self._values[-1:]
        return place if _is_fade(sent.translate(REVERSED_BYTES)) and _turns(sent) > 2 else None


def _is_fade(values: bytes) -> bool:
    is_slow = all(abs(a - b) <= _LARGEST_STEP for a, b in zip(values, values[1:]))
    return is_slow and not _turns(values)


def _turns(values: bytes) -> int:
    return sum((b - a) * (c - b) < 0 for a, b, c in zip(values, values[1:], values[2:]))
