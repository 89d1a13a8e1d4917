"""Gathers a frame's record, from which the diagnosis works."""

from ..events import FrameRecord

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..bits import SlicedFrame
    from ..events import Frame
    from .line_checks import LineChecks


def record_of(
    sliced: "SlicedFrame", line: "LineChecks", spare_digits: str, is_paced: bool
) -> FrameRecord:
    log = sliced.log
    sender = log.sender or sliced.sender
    widths = tuple(sorted((rule.time, w) for rule, w in log.widths.items())) if log.widths else ()
    pulses = tuple(log.odd + ([line.closing_high] if line.closing_high else []))
    return FrameRecord(
        spare_digits, line.last_high, sender.timing, sender.keeps_period, widths, pulses, is_paced
    )


def has_legal_highs(record: FrameRecord) -> bool:
    return not record.widths or not any(time in ("t0h", "t1h") for time, _ in record.widths)


def digits_of(frame: "Frame") -> str:
    """The bits that were meant. A word that the capture's start has cut is filled up with 0s."""
    data = frame.meant_data
    whole = "{:0{}b}".format(int.from_bytes(data, "big"), 8 * len(data)) if data else ""
    return "{}{}".format(whole, frame.record.spare_digits).zfill(frame.bits)
