"""The headers that some chips take before their first LED: settings, then their complements."""

from binascii import hexlify
from collections import OrderedDict

from ..wording import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Optional


class HeaderKind:
    """`usual` are settings that work, and `read` words any, or gives None for wrong ones."""

    def __init__(
        self, id: str, usual: bytes, needs: str, read: "Callable[[bytes], Optional[str]]"
    ) -> None:
        self.id = id
        self.usual = usual + _complement(usual)
        self.bytes = len(self.usual)
        self._needs = needs
        self._read = read

    def meaning(self, data: bytes) -> "Optional[str]":
        """What the header at the start of the data sets, or None if it is wrong."""
        settings = data[: self.bytes // 2]
        is_whole = len(data) >= self.bytes and data.startswith(settings + _complement(settings))
        return self._read(settings) if is_whole else None

    def complaint(self, data: bytes, chip: str) -> Message:
        words = "the header is {sent}, {chip} needs {needs} and then their complements"
        sent = hexlify(data[: self.bytes]).decode()
        return Message.of(words, "it ignores the frame", sent=sent, chip=chip, needs=self._needs)


def _complement(data: bytes) -> bytes:
    return bytes(byte ^ 0xFF for byte in data)


def _currents(steps: bytes) -> "Optional[str]":
    currents = ("{} {:g}".format(die, 6.5 + step / 2) for die, step in zip("WRGB", steps))
    return "currents {} mA".format(", ".join(currents)) if max(steps) < 64 else None


def _mode(settings: bytes) -> "Optional[str]":
    is_known = settings[:2] == b"\xff\xff" and settings[2] in b"\xff\xfa\xf5"
    return "input mode {:02X}".format(settings[2]) if is_known else None


CURRENTS = HeaderKind("currents", bytes([20] * 4), "four currents from 0 to 63", _currents)
MODE = HeaderKind("mode", b"\xff\xff\xff", "FF FF and one of FF, FA and F5", _mode)

HEADERS = OrderedDict((kind.id, kind) for kind in (CURRENTS, MODE))
