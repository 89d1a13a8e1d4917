"""Stage 3: bits in; pixels and frames out, with what is wrong with their lengths.

`builder` gathers a frame's bits into words, and `record` what else was measured in it.
`line_record` holds all that the frames together show: whether they are LED data (`led_data`), their
usual length (`usual_length`), their bits per LED (`word_size`, with `content`), and which of them
are pieces of one update (`pieces`).

`length_checks` finds what is wrong with a frame's length, `fades` with the order of its bits, and
`line_checks` with the rest of the line. `findings` turns what every stage found into the frame's
findings. `alignment` compares the bits of two frames, for the diagnosis.
"""

from .alignment import bytes_of
from .builder import FrameBuilder, Words, pack_bits
from .content import repeats_after
from .findings import MAX_PLACES, make_findings
from .length_checks import LengthChecks
from .line_checks import LineChecks, no_data_message
from .line_record import LineRecord
from .pieces import Split
from .record import digits_of, record_of
from .word_size import FEW_BITS, possible_word_bits, sent_word_bits

__all__ = [
    "FEW_BITS",
    "MAX_PLACES",
    "FrameBuilder",
    "LengthChecks",
    "LineChecks",
    "LineRecord",
    "Split",
    "Words",
    "bytes_of",
    "digits_of",
    "make_findings",
    "no_data_message",
    "pack_bits",
    "possible_word_bits",
    "record_of",
    "repeats_after",
    "sent_word_bits",
]
