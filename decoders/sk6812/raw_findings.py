"""What a stage found, before its frame's LEDs are known. The frames stage makes a Finding of it.

Bits count from the frame's start, and spans are pairs of ticks.
"""

from collections import OrderedDict, namedtuple

from .datasheet.rules import RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Dict, Iterable, List, Optional, Sequence, Tuple  # noqa: F401

    from .wording import Message

    Span = Tuple[int, int]

# `bit` and `span` lead to the first pulse, and `worst` to the one that is furthest past the limit.
# `places` are the bits of the pulses that stand out from the sender's usual ones. `cause` is given
# where only this stage has the evidence, and `cause_count` of the pulses speak for it.
RawFinding = namedtuple("RawFinding", "code bit span count worst message places cause cause_count")
Worst = namedtuple("Worst", "width bit span")


def of_pulses(
    code: str, width: int, count: int, bit: int, span: "Span", places: "Sequence[int]" = ()
) -> RawFinding:
    """Pulses of one width that break a limit. Their rule has the message."""
    return RawFinding(code, bit, span, count, Worst(width, bit, span), None, places, None, 0)


def of_frame(
    code: str, message: "Message", bit: "Optional[int]", span: "Span", cause: "Optional[str]" = None
) -> RawFinding:
    """A finding about the frame as a whole."""
    return RawFinding(code, bit, span, 1, None, message, (), cause, 1)


def merged(findings: "Iterable[RawFinding]") -> "List[RawFinding]":
    """One finding for each code."""
    by_code = OrderedDict()  # type: Dict[str, List[RawFinding]]
    for finding in findings:
        by_code.setdefault(finding.code, []).append(finding)
    return [_merge(alike) if alike[1:] else alike[0] for alike in by_code.values()]


def _merge(alike: "List[RawFinding]") -> RawFinding:
    first = min(alike, key=lambda finding: finding.span)
    side = RULES[first.code].side
    measured = (finding.worst for finding in alike if finding.worst)
    return first._replace(
        count=sum(finding.count for finding in alike),
        worst=min(measured, key=lambda worst: (-side * worst.width, worst.span), default=None),
        places=sorted(place for finding in alike for place in finding.places),
        cause_count=sum(finding.cause_count for finding in alike),
    )
