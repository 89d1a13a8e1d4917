"""Cuts edges into runs of pulses, and finds where frames end and at which level the line rests.

A run ends with its frame, or after a whole number of blocks from the frame's start. Later stages
learn a block at a time, so nothing depends on how the host cut the edges into batches.
"""

from .alphabet import CUT_HIGH, LATCH, NO_LOW

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Tuple

    from .alphabet import Alphabet

# A whole number of words of 24 and of 32 bits, and few enough that a live view keeps up.
BLOCK_PULSES = 96
# No run crosses a multiple of this many pulses, so a long frame can be judged in sections.
SECTION_PULSES = 256 * BLOCK_PULSES
# A line that never resets is cut into frames of this size, to bound memory.
MAX_FRAME_BITS = 32 * SECTION_PULSES

# What can end a frame.
RESET = "reset"
IDLE_HIGH = "idle high"
CAPTURE_END = "capture end"
OVERFLOW = "overflow"


class Run:
    """Pulses of one frame, with a letter each. The low that ends a frame is not in `lows`.

    `edges` starts with a rise and holds the edges of these widths.
    """

    __slots__ = ("edges", "ending", "highs", "letters", "lows")

    def __init__(
        self,
        edges: "List[int]",
        highs: "List[int]",
        lows: "List[int]",
        letters: str,
        ending: "Optional[str]" = None,
    ) -> None:
        self.edges = edges
        self.highs = highs
        self.lows = lows
        self.letters = letters
        self.ending = ending

    def part(self, start: int, stop: int, ending: "Optional[str]" = None) -> "Run":
        return Run(
            self.edges[2 * start : 2 * stop + 1],
            self.highs[start:stop],
            self.lows[start:stop],
            self.letters[start:stop],
            ending,
        )


class PulseCutter:
    """`idle_width` is the shortest high that may be the pause between inverted frames.

    `start` is a row with an edge at tick 0 if the line starts high, else an empty one.
    """

    def __init__(
        self, alphabet: "Alphabet", reset_width: int, idle_width: int, start: "List[int]"
    ) -> None:
        self._alphabet = alphabet
        self._reset_width = reset_width
        self._idle_width = idle_width
        self._starts_high = bool(start)
        # What no run has taken yet: edges, and the time since the edge before each.
        self._edges, self._widths = start, start[:]
        self._frame_pulses = 0
        self._seen_pulse = self._starts_high
        self._seen_reset = False
        self._idle_highs = 0

    @property
    def missing_edges(self) -> int:
        """How many more edges fill the next block."""
        return 2 * BLOCK_PULSES + 1 - len(self._edges)

    @property
    def may_idle_high(self) -> bool:
        """Whether a long high could be the pause between inverted frames."""
        return self._idle_highs > 0 or not self._seen_reset

    def next_rise(self, now: int) -> int:
        """Between frames: when the next one began, or `now` if it has not."""
        return self._edges[0] if self._edges else now

    def rests_high(self, ending: str) -> bool:
        """Whether the line was high, instead of low, in the pauses around the last frame."""
        if ending == CAPTURE_END:
            return self._idle_highs >= (3 if self._seen_reset else 1)
        return ending == IDLE_HIGH

    def feed(self, edges: "List[int]", widths: "List[int]", now: int) -> "List[Run]":
        """The runs that are complete if no other edge came before `now`.

        An edge's width is the time since the edge before it.
        """
        if edges and not self._seen_pulse:
            self._seen_pulse = True
            self._seen_reset = edges[0] >= self._reset_width
        if self._edges:
            edges, widths = self._edges + edges, self._widths + widths
        if not edges:
            return []
        pulses = self._spell(edges, widths, now)
        runs = []
        start = 0
        while 2 * start < len(edges):
            stop, ending = self._find_end(pulses, start)
            if stop == start and not ending:
                break
            run = pulses.part(start, stop, ending)
            runs.append(self._without_last_low(run) if ending == RESET else run)
            self._frame_pulses = 0 if ending else self._frame_pulses + stop - start
            start = stop
        self._edges, self._widths = edges[2 * start :], widths[2 * start :]
        return runs

    def waiting_pulses(self) -> Run:
        """The finished pulses that no run has taken yet. They have no letters."""
        count = max(0, len(self._edges) - 1) // 2
        return Run(self._edges, self._widths[1::2], self._widths[2::2], "").part(0, count)

    def finish(self, now: int) -> "Optional[Run]":
        """What is left when the capture ends at `now`."""
        edges, self._edges = self._edges, []
        if not edges:
            return None
        run = self._spell(edges, self._widths, now)
        run.ending = CAPTURE_END
        self._idle_highs += sum(high >= self._idle_width for high in run.highs)
        if len(edges) % 2:
            run.highs.pop()
            return run
        return self._without_last_low(run)

    def _spell(self, edges: "List[int]", widths: "List[int]", now: int) -> Run:
        """Gives each pulse its letter. The last width still runs, but may already be a pause."""
        every_other = self._alphabet.arithmetic.every_other
        highs, lows = every_other(widths, 1), every_other(widths, 2)
        so_far = now - edges[-1]
        if len(edges) % 2:
            highs.append(so_far)
        else:
            lows.append(so_far if so_far >= self._reset_width else NO_LOW)
        letters = self._alphabet.spell(highs, lows)
        if self._starts_high and edges[0] == 0 and letters[:1] not in ("", LATCH):
            letters = self._alphabet[highs[0], CUT_HIGH] + letters[1:]
        return Run(edges, highs, lows, letters)

    def _without_last_low(self, run: Run) -> Run:
        is_cut = self._starts_high and run.edges[0] == 0 and len(run.highs) == 1
        del run.lows[-1], run.edges[2 * len(run.highs) :]
        last = self._alphabet[run.highs[-1], CUT_HIGH if is_cut else NO_LOW]
        run.letters = run.letters[:-1] + last
        return run

    def _find_end(self, pulses: Run, start: int) -> "Tuple[int, Optional[str]]":
        """Where the run from `start` stops, and what ends its frame there, if anything."""
        room = start + SECTION_PULSES - self._frame_pulses % SECTION_PULSES
        stop = pulses.letters.find(LATCH, start, room) + 1
        ending = RESET if stop else None
        seen = stop or min(len(pulses.highs), room)
        if not stop:
            finished = min((len(pulses.edges) - 1) // 2, room)
            stop = finished - (finished - start) % BLOCK_PULSES
            ending = OVERFLOW if self._frame_pulses + stop - start == MAX_FRAME_BITS else None
        starts_idle = not self._frame_pulses and pulses.highs[start] >= self._idle_width
        if self.may_idle_high or starts_idle:
            idle = self._find_idle_highs(pulses.highs, start, seen)
            # One long high does not show that the line rests high: firmware may hold it high while
            # it starts. So it takes two to end a frame, or three once a proper reset has been seen.
            for count, place in enumerate(idle, self._idle_highs + 1):
                if count >= (3 if self._seen_reset else 2) and (
                    place > start or self._frame_pulses
                ):
                    self._idle_highs = count
                    return place, IDLE_HIGH
            self._idle_highs += sum(place < stop for place in idle)
        if ending == RESET:
            self._seen_reset, self._idle_highs = True, 0
        return stop, ending

    def _find_idle_highs(self, highs: "List[int]", start: int, stop: int) -> "List[int]":
        """The places of highs long enough for a pause. Three are enough to end a frame."""
        places = []  # type: List[int]
        for place in range(start, stop):
            if highs[place] >= self._idle_width:
                places.append(place)
                if len(places) == 3:
                    break
        return places
