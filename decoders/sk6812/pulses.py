"""Cuts edges into blocks of pulses, and finds where frames end.

A block is 96 pulses counted from the frame's start, or fewer where the frame
ends. Everything after this works a block at a time, which makes it fast and
independent of how the host cut the edges into batches.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional

# Whole words of both sizes.
BLOCK_PULSES = 96
_BLOCK_EDGES = 2 * BLOCK_PULSES + 1

# What can end a frame.
RESET = "reset"
IDLE_HIGH = "idle high"
CAPTURE_END = "capture end"
OVERFLOW = "overflow"


class Block:
    """Pulses of one frame. The low that ends a frame is not in `lows`.

    `edges` starts with a rise and holds the edges of these widths.
    """

    __slots__ = ("edges", "ending", "highs", "lows")

    def __init__(
        self, edges: "List[int]", widths: "List[int]", ending: "Optional[str]" = None
    ) -> None:
        self.edges = edges
        self.highs = widths[0::2]
        self.lows = widths[1::2]
        self.ending = ending


class PulseCutter:
    def __init__(self, reset_width: int, idle_width: int) -> None:
        self._reset_width = reset_width
        self._idle_width = idle_width
        self._edges = []  # type: List[int]
        self._widths = []  # type: List[int]
        self._in_frame = False
        self._seen_reset = False
        self._seen_pulse = False
        self._idle_highs = 0

    @property
    def missing_edges(self) -> int:
        """How many more edges fill the next block."""
        return _BLOCK_EDGES - len(self._edges)

    @property
    def may_idle_high(self) -> bool:
        """Whether a long high could be the pause between inverted frames."""
        return self._idle_highs > 0 or not self._seen_reset

    @property
    def looks_inverted(self) -> bool:
        """Whether the line has paused while high and never while low."""
        return self._idle_highs >= (3 if self._seen_reset else 1)

    def feed(self, edges: "List[int]", widths: "List[int]", now: int) -> "List[Block]":
        """The blocks that are complete if no other edge came before `now`.

        An edge's width is the time since the edge before it.
        """
        edges, widths = self._edges + edges, self._widths + widths
        if edges and not self._seen_pulse:
            self._seen_pulse = True
            self._seen_reset = edges[0] >= self._reset_width
        blocks = []
        start = 0
        while start < len(edges):
            stop = start + _BLOCK_EDGES
            block = self._cut(edges[start:stop], widths[start + 1 : stop], now)
            if block is None:
                break
            blocks.append(block)
            start += 2 * len(block.highs)
            self._in_frame = block.ending is None
        self._edges, self._widths = edges[start:], widths[start:]
        return blocks

    def finish(self, now: int) -> Block:
        """What is left when the capture ends at `now`."""
        edges = self._edges
        block = Block(edges, self._widths[1:], CAPTURE_END)
        self._edges, self._widths = [], []
        open_high = [now - edges[-1]] if len(edges) % 2 else []
        self._idle_highs += len(self._find_idle_highs(block.highs + open_high))
        return block

    def _cut(self, edges: "List[int]", widths: "List[int]", now: int) -> "Optional[Block]":
        full = len(edges) == _BLOCK_EDGES
        if not full:
            # The unfinished high or low can already be too long for a bit.
            widths.append(now - edges[-1])
        block = Block(edges, widths)
        resets = [low for low in set(block.lows) if low >= self._reset_width]
        if resets:
            last = min(map(block.lows.index, resets))
            block = Block(edges[: 2 * last + 2], widths[: 2 * last + 1], RESET)
        idle_highs = self._find_idle_highs(block.highs) if self._may_be_inverted(block) else []
        for seen, pulse in enumerate(idle_highs, self._idle_highs + 1):
            if seen >= (3 if self._seen_reset else 2) and (pulse or self._in_frame):
                self._idle_highs = seen
                return Block(edges[: 2 * pulse + 1], widths[: 2 * pulse], IDLE_HIGH)
        if block.ending:
            self._seen_reset, self._idle_highs = True, 0
        elif full:
            self._idle_highs += len(idle_highs)
        else:
            return None
        return block

    def _may_be_inverted(self, block: Block) -> bool:
        return self.may_idle_high or (not self._in_frame and block.highs[0] >= self._idle_width)

    def _find_idle_highs(self, highs: "List[int]") -> "List[int]":
        return [pulse for pulse, high in enumerate(highs) if high >= self._idle_width]
