"""Reads LED captures from Python: frames, and verdicts. See docs/library.md."""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sk6812 import Finding, Frame, OptionError

    from .api import check, check_edges, check_lanes, read_frames
    from .checks.result import CheckResult, LanesResult
    from .errors import DamagedError, InputError

__all__ = [
    "CheckResult",
    "DamagedError",
    "Finding",
    "Frame",
    "InputError",
    "LanesResult",
    "OptionError",
    "check",
    "check_edges",
    "check_lanes",
    "read_frames",
]

_HOMES = ("sk6812", ".errors", ".api")


def __getattr__(name: str) -> object:
    """Imports late, so that the command is ready for Ctrl-C as soon as it starts."""
    if name in __all__:
        homes = (import_module(home, __name__) for home in _HOMES)
        return next(getattr(home, name) for home in homes if hasattr(home, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *globals()]
