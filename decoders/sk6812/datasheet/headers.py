"""The headers that some chips take before their first LED: settings, then their complements."""

from binascii import hexlify
from collections import OrderedDict, namedtuple

from ..wording import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Optional

# What a header sets, in a long and a short form.
Setting = namedtuple("Setting", "in_full in_short")


class HeaderKind:
    """`usual` are settings that work. `read` gives a Setting, or None if the bytes are wrong."""

    def __init__(
        self, id: str, usual: bytes, needs: str, read: "Callable[[bytes], Optional[Setting]]"
    ) -> None:
        self.id = id
        self.usual = usual + _complement(usual)
        self.bytes = len(self.usual)
        self._needs = needs
        self._read = read

    def meaning(self, data: bytes) -> "Optional[str]":
        setting = self.setting(data)
        return setting.in_full if setting else None

    def setting(self, data: bytes) -> "Optional[Setting]":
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


def _currents(steps: bytes) -> "Optional[Setting]":
    if max(steps) >= 64:
        return None
    currents = ["{} {:g}".format(die, 6.5 + step / 2) for die, step in zip("WRGB", steps)]
    return Setting("currents {} mA".format(", ".join(currents)), " ".join(currents) + " mA")


def _mode(settings: bytes) -> "Optional[Setting]":
    if settings[:2] != b"\xff\xff" or settings[2] not in b"\xff\xfa\xf5":
        return None
    words = "input mode {:02X}".format(settings[2])
    return Setting(words, words)


CURRENTS = HeaderKind("currents", bytes([20] * 4), "four currents from 0 to 63", _currents)
MODE = HeaderKind("mode", b"\xff\xff\xff", "FF FF and one of FF, FA and F5", _mode)

HEADERS = OrderedDict((kind.id, kind) for kind in (CURRENTS, MODE))
