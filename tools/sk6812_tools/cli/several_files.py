"""Which files `check` is to read, when it is given several, or a folder."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..support.files import is_capture_name

# Saleae exports each channel of one capture as a file of its own.
_SALEAE_CHANNEL = re.compile(r"(digital|analog)(_[0-9]+\.bin|\.csv)")


def capture_files(paths: Sequence[str]) -> list[str]:
    """A folder stands for the captures in it, without those in its subfolders."""
    if paths.count("-") > 1:
        raise InputError("standard input can be read only once: name the other files")
    files = []
    for path in paths:
        if path == "-" or not Path(path).is_dir():
            files.append(path)
            continue
        found = [file for file in Path(path).iterdir() if file.is_file() and is_capture_name(file)]
        if not found:
            raise InputError(
                f"the folder {path} holds no capture: name a file, whatever its suffix"
            )
        files += map(str, sorted(found, key=_in_counting_order))
    return files


def is_channel_file(file: str, given: Sequence[str]) -> bool:
    """Whether it is one channel from a folder of Saleae's exports, and so may be unused."""
    return file not in given and bool(_SALEAE_CHANNEL.fullmatch(Path(file).name))


def _in_counting_order(file: Path) -> str:
    return re.sub("[0-9]+", lambda number: number[0].zfill(20), file.name)
