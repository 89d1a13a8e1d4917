"""Stage 3: bits in; pixels and frames out, with what is wrong with their lengths.

`builder` gathers a frame's bits into words. `word_size` decides how many bits those have, from the
lengths in `history` and from the colours themselves (`content`). `history` also notices an update
that was latched in pieces. `length_checks` judges each frame's length, `fades` the order of its
bits, and `line_checks` what is on the line besides them. `findings` turns what every stage found
into the frame's findings. `facts` and `alignment` give the diagnosis what it needs beyond those.
`signal_tally` says whether the line as a whole is LED data.
"""

from .alignment import bytes_of
from .builder import FrameBuilder, Words, pack_bits
from .content import repeats_after
from .findings import MAX_PLACES, make_findings
from .led_data import SignalTally
from .length_checks import LengthChecks
from .line_checks import LineChecks, no_data_message
from .pieces import FrameHistory, Split
from .record import digits_of, facts_of
from .word_size import WordSize, possible_word_bits, sent_word_bits

__all__ = [
    "MAX_PLACES",
    "FrameBuilder",
    "FrameHistory",
    "LengthChecks",
    "LineChecks",
    "SignalTally",
    "Split",
    "WordSize",
    "Words",
    "bytes_of",
    "digits_of",
    "facts_of",
    "make_findings",
    "no_data_message",
    "pack_bits",
    "possible_word_bits",
    "repeats_after",
    "sent_word_bits",
]
