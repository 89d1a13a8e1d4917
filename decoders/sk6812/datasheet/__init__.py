"""What is known of the chips and their drivers. Every stage uses this, and it uses no stage.

`chips` has each datasheet's figures, `chip_names` the names on reels, `parts` what real parts did,
and `ratings` the supply voltages. `layout` is the order of a word's bytes, and `headers` is what
some chips take before their first LED. `drivers` says where each library has its settings.

`codes` names the findings and causes, and `rules` has a row for each finding. `judge` decides which
limit a pulse or a frame's length breaks, and `tolerance` whether that is a doubt.
"""

from .chips import (
    AUTO,
    CHIPS,
    COMMON_DRIVERS_NS,
    MAX_DELAY_NS,
    PAUSE_NS,
    SK6812_FAMILY,
    STUCK_HIGH_NS,
    TIMES,
    USUAL_PERIOD_NS,
    Chip,
    Timing,
)
from .headers import HEADERS, HeaderKind
from .judge import (
    OUTLIER,
    REGULAR,
    STRETCHED_ZERO,
    TIMES_OF_BIT,
    Limits,
    judge_length,
    judge_pulse,
    reset_width,
    spare_bits,
)
from .layout import GRB, GRBW, WORD_KINDS, Layout, layout_of
from .rules import ERROR, HIGH, LOW, NOTE, OVER, PERIOD, RULES, WARNING, Rule

__all__ = [
    "AUTO",
    "CHIPS",
    "COMMON_DRIVERS_NS",
    "ERROR",
    "GRB",
    "GRBW",
    "HEADERS",
    "HIGH",
    "LOW",
    "MAX_DELAY_NS",
    "NOTE",
    "OUTLIER",
    "OVER",
    "PAUSE_NS",
    "PERIOD",
    "REGULAR",
    "RULES",
    "SK6812_FAMILY",
    "STRETCHED_ZERO",
    "STUCK_HIGH_NS",
    "TIMES",
    "TIMES_OF_BIT",
    "USUAL_PERIOD_NS",
    "WARNING",
    "WORD_KINDS",
    "Chip",
    "HeaderKind",
    "Layout",
    "Limits",
    "Rule",
    "Timing",
    "judge_length",
    "judge_pulse",
    "layout_of",
    "reset_width",
    "spare_bits",
]
