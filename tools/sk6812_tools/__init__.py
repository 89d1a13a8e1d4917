"""Reads LED captures from Python: `read_frames` and `check`. See docs/library.md."""

from sk6812 import Finding, Frame, OptionError

from .analysis.result import CheckResult
from .api import check, read_frames
from .errors import DamagedError, InputError

__all__ = [
    "CheckResult",
    "DamagedError",
    "Finding",
    "Frame",
    "InputError",
    "OptionError",
    "check",
    "read_frames",
]
