"""What a whole capture comes to.

`stories` sums up findings that have their causes, and `headline` decides between FAIL, doubts and
PASS from those. `blips` and `intervals` find the faults that only a whole animation shows.
"""

from .headline import (
    DOUBTS,
    FAIL,
    PASS,
    UNREADABLE_FILE,
    Headline,
    headline_of,
    headline_of_several,
)
from .stories import MAX_KEPT_FINDINGS, Fault, Story, Verdict, leading_story, visible_stories

__all__ = [
    "DOUBTS",
    "FAIL",
    "MAX_KEPT_FINDINGS",
    "PASS",
    "UNREADABLE_FILE",
    "Fault",
    "Headline",
    "Story",
    "Verdict",
    "headline_of",
    "headline_of_several",
    "leading_story",
    "visible_stories",
]
