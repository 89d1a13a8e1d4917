"""Stage 4: frames and findings in; causes, cures and the verdict out.

A bad frame is compared with the usual one, to find the one change that would mend it: a factor on
all times, a flip of the level, a stall taken out, pieces joined, bits taken out or put back. That
change is the cause of every finding that it would clear.

`causes` lists the changes in the order in which they are tried. Each has a function that tests it
and words the cure, in `of_line`, `of_timing`, `of_stalls` or `of_lengths`. They look at `evidence`,
which `collector` gathers in bounded memory. `verdict` sums up the findings of a whole capture.
"""

from .causes import CAUSES
from .collector import Diagnosis
from .evidence import Evidence
from .verdict import MAX_KEPT_FINDINGS, Fault, Story, Verdict, leading_story

__all__ = [
    "CAUSES",
    "MAX_KEPT_FINDINGS",
    "Diagnosis",
    "Evidence",
    "Fault",
    "Story",
    "Verdict",
    "leading_story",
]
