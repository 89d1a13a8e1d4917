"""What a frame's findings say about its colours."""

from sk6812 import ERROR, Finding, Frame
from sk6812.datasheet.codes import Cause, Code


def first_errors(findings: list[Finding]) -> dict[int | None, Finding]:
    """By frame, the first error that has a cause. A wrong colour in that frame follows from it."""
    errors = (f for f in reversed(findings) if f.severity == ERROR and f.cause)
    return {finding.frame: finding for finding in errors}


def is_aligned(frame: Frame) -> bool:
    """Whether its bytes are the driver's. Cut at both ends, it may start at any bit of an LED."""
    is_open = frame.finding(Code.CUT_START) and frame.finding(Code.CUT_END)
    return not is_open or bool(frame.header)


def is_foreign(frame: Frame) -> bool:
    """Whether it is a burst of another signal."""
    return any(finding.cause == Cause.NOT_LED_DATA for finding in frame.findings)
