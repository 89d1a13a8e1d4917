"""Chooses the repairs of an update, and finds the one that explains a finding.

The repair that removes most wins, and then the smallest. The order of the repairs plays no part.
"""

from collections import namedtuple

from ..datasheet import ERROR, RULES
from ..datasheet.codes import Code
from . import repairs
from .update import LENGTH_CODES, symptoms_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import List, Optional, Sequence, Set

    from ..events import Finding
    from .evidence import Evidence
    from .update import Symptom, Update

# A repair that was applied, and the symptoms that then vanished.
Step = namedtuple("Step", "repair removed")

_MAX_STEPS = 16


def search(update: "Update", evidence: "Evidence") -> "List[Step]":
    steps, symptoms = [], symptoms_of(update, evidence.line)  # type: ignore[var-annotated]
    while symptoms and len(steps) < _MAX_STEPS:
        trials = []
        for repair in (each for propose in repairs.REPAIRS for each in propose(update, evidence)):
            left = symptoms_of(repair.mended, evidence.line)
            gain = _weight(symptoms - left) - _weight(left - symptoms)
            if gain > 0:
                trials.append(((-gain, repair.size, repair.kind, repair.places), repair, left))
        if not trials:
            break
        _, best, left = min(trials, key=lambda trial: trial[0])
        update, figures = best.mended, dict(best.figures, word=update.word)
        figures["bits"] = max(len(update.digits), 0 if update.has_end else evidence.line.usual_bits)
        # The mended update is dropped, since a long capture keeps many steps.
        steps.append(Step(best._replace(mended=None, figures=figures), symptoms - left))
        symptoms = left
    return steps


def alike_codes(code: str) -> "Sequence[str]":
    """The symptoms that a finding can stand for, its own first. One wrong length has many names."""
    if code in LENGTH_CODES:
        return (code,) + LENGTH_CODES + (Code.EARLY_LATCH,)
    return (Code.EARLY_LATCH,) if code == Code.SPLIT_UPDATE else (code,)


def step_for(finding: "Finding", steps: "Sequence[Step]") -> "Optional[Step]":
    """The step that removed this finding's symptom.

    A symptom of the whole update comes first, and then the one nearest the finding's worst pulse.
    """
    codes, tick = alike_codes(finding.code), finding.worst_span[0]
    matches = [
        (codes.index(code), -1 if rise is None else abs(rise - tick), number)
        for number, step in enumerate(steps)
        for code, rise in step.removed
        if code in codes
    ]
    return steps[min(matches)[-1]] if matches else None


def _weight(symptoms: "Set[Symptom]") -> int:
    """An error weighs most, and then what can show on the strip. Each code counts once."""
    rules = [RULES[code] for code in {code for code, _ in symptoms}]
    return sum(4 if rule.severity == ERROR else 1 + rule.shows for rule in rules)
