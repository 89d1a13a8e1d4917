"""What is known about a frame: the frames beside it, and the repairs that would mend it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Hashable, List, Optional, Sequence  # noqa: F401

    from ..events import Frame
    from ..frames import LineRecord


class Evidence:
    """One frame in its line. `rest` is the low before it, in seconds, unless it is the first."""

    def __init__(self, line: "LineRecord", frame: "Frame", rest: "Optional[float]") -> None:
        self.line = line
        self.frame = frame
        self.rest = rest
        # The next frame, and the nearest ones on each side that are whole LEDs.
        self.following = self.sound_before = self.sound_after = None  # type: Optional[Frame]
        # For a `length-change`: the frame before, which may be the odd one of the two.
        self.compared_with = None  # type: Optional[Evidence]
        # All frames of its update, if the strip latched that in pieces.
        self.pieces = []  # type: List[Evidence]
        # On an update's first frame: its repairs, and what was known when they were chosen.
        self.steps = ()  # type: Sequence[Any]
        self.basis = None  # type: Hashable

    @property
    def update(self) -> "List[Evidence]":
        return self.pieces or [self]
