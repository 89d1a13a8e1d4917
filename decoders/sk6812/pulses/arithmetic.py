"""The few operations that touch every edge or byte. A host with numpy can give faster ones."""

from operator import sub

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, List


class Arithmetic:
    """A row is a list here. It may be anything that slices, joins and grows as a list does."""

    # Short batches stay in the processor's cache, and bound the alphabet.
    max_batch_edges = 16384

    def row(self, values: "Iterable[int]" = ()) -> "List[int]":
        return list(values)

    def widths(self, previous: int, edges: "List[int]") -> "List[int]":
        """For each edge, the time since the one before."""
        return list(map(sub, edges, [previous] + edges))

    def every_other(self, row: "List[int]", start: int) -> "List[int]":
        return row[start::2]

    def has_any_up_to(self, limit: int, widths: "List[int]") -> bool:
        return bool(widths) and min(set(widths)) <= limit

    def counts(self, text: str, letters: str) -> "List[int]":
        """How often each of these letters is in the text."""
        return list(map(text.count, letters))

    def largest_change(self, old: bytes, new: bytes) -> int:
        return max(map(abs, map(sub, old, new)))  # type: ignore[no-any-return]

    def spell(self, alphabet: "Any", highs: "List[int]", lows: "List[int]") -> str:
        """The letter of each pulse, as the alphabet that calls this gives it."""
        return str(alphabet.letters_of(highs, lows))
