"""The words of frames, findings and the verdict. A list goes from the longest to the shortest."""

from collections import namedtuple

from ..datasheet import NOTE, WARNING
from ..datasheet.codes import Code
from ..units import format_ns, listed, plural
from ..verdict import headline_of
from ..verdict.headline import FAIL, NO_READING, PASS
from ..verdict.stories import visible_stories
from ..wording import IDS, worded
from .settings import LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable, List, Optional, Sequence

    from ..diagnosis import Diagnosis
    from ..events import Finding, Frame
    from ..verdict import Story
    from ..wording import Naming

# `tone` is a headline's. `faults` has the first finding of each fault that the texts name.
Bar = namedtuple("Bar", "tone texts faults")

_MAX_FAULTS, _MAX_COLOURS = 3, 4
_LATER = "Any later fault would show here."
_NEXT_STEP = (
    "If the colours here are wrong, look at the software; if they are right, look at the data "
    "level, the ground and the supply."
)


def finding_text(finding: "Finding", naming: "Naming") -> str:
    return "{}: {}".format(finding.code, finding.statement.worded(naming))


def frame_texts(frame: "Frame") -> "List[str]":
    title = "Frame {}".format(frame.number)
    leds = "{}: {}".format(title, plural(frame.leds, "LED"))
    order = "{}, {}".format(leds, frame.order)
    current = "{}, about {:.0f} mA".format(order, frame.current_ma)
    return [current, order, leds, title, str(frame.number)]


def judged_frame_texts(frame: "Frame", faults: "Sequence[Finding]") -> "List[str]":
    """With what is wrong with it, the worst first, or else with its notes about the capture."""
    plain = frame_texts(frame)
    if not faults:
        notes = [f.brief for f in frame.findings if f.severity == NOTE and not f.shows]
        return ["{} ({})".format(plain[0], "; ".join(notes))] + plain if notes else plain
    worst = faults[0]
    in_full = [finding_text(fault, LABELS) for fault in faults]
    details = [". ".join(in_full), in_full[0], worst.code]
    details += [worst.code + ": " + each for each in (worded(worst.statement.fact), worst.brief)]
    return _by_length("{}, {}".format(plain[-2], each) for each in details) + plain[-2:]


def story_text(story: "Story") -> str:
    return "{}: {}".format(story.name, _in_full(story, IDS))


def summary_text(diagnosis: "Diagnosis") -> str:
    """The verdict on a whole capture, in one line. Each fault follows its own first frame."""
    stories = diagnosis.verdict().stories
    label, faults = headline_of(stories).label, visible_stories(stories)[:_MAX_FAULTS]
    bad = "{} of {} bad".format(diagnosis.bad_frames, plural(diagnosis.frames, "frame"))
    head = ", ".join([bad] + _usual_leds(diagnosis))
    if not faults:
        return "{}: {}. {}".format(label, head, _NEXT_STEP)
    if label == FAIL and (diagnosis.is_other_signal or not diagnosis.bad_frames):
        head = ""
    elif diagnosis.bad_frames and faults[0].first_frame is not None:
        head = "{}, {}".format(bad, _first_bad(diagnosis, faults[0]))
    others = ("Also{}; {}".format(_place(story), story_text(story)) for story in faults[1:])
    lead = "; ".join(filter(None, [head, story_text(faults[0])]))
    return "{}: {}".format(label, _sentences([lead] + list(others)))


def verdict_bar(diagnosis: "Diagnosis", until_s: "Optional[float]") -> Bar:
    """It says how far it holds: up to this time, or with None, for the whole capture."""
    stories = diagnosis.verdict().stories
    (label, tone, _), faults = headline_of(stories), visible_stories(stories)
    head = _head(label, diagnosis, until_s)
    if diagnosis.is_other_signal and until_s:
        # LED data may still come, as after a boot log.
        head = _no_data(until_s)
        return Bar(tone, ["{}: {}".format(head, _in_full(faults[0])), head], [])
    if faults:
        return Bar(tone, _with_faults(head, faults), [_first_finding(each) for each in faults])
    facts = ": ".join([head] + _usual_leds(diagnosis))
    codes = [fault.code for story in stories if story.severity == WARNING for fault in story.faults]
    harmless = "Outside the datasheet, in ways that most LEDs ignore: " + listed(codes, "and")
    more = [] if until_s is None else [_LATER]
    more += [harmless, _NEXT_STEP] if codes else [_NEXT_STEP]
    longer = (_sentences([facts] + more[: count + 1]) for count in range(len(more)))
    return Bar(tone, _by_length(list(longer) + [facts, head]), [])


def open_frame_bar(diagnosis: "Diagnosis", frame: "Optional[Frame]", until_s: float) -> Bar:
    """For a capture in which no frame has ended yet. `frame` is the open one, as it looks now."""
    head = "No verdict on the first " + format_ns(1e9 * until_s)
    reason = head + ": no frame has ended with a reset"
    more = "Record for longer: if none ever comes, the strip shows nothing new."
    faults = [s for s in diagnosis.verdict().stories if s.faults[0].code == Code.AMBIGUOUS]
    if faults:
        more = "So far, " + _in_full(faults[0])
    elif frame and frame.leds:
        colours = " ".join(str(pixel) for pixel in frame.pixels[:_MAX_COLOURS])
        more += " Read as {}, the LEDs begin with {}.".format(frame.order, colours)
    return Bar("marginal", [_sentences([reason, more]), reason, head], [])


def silent_line_bar(level: int, until_s: float) -> Bar:
    head = _no_data(until_s)
    fact = "{}: the line stays {}".format(head, "high" if level else "low")
    advice = "Check that DIN is the right channel, and record while the firmware sends."
    return Bar(NO_READING.tone, [_sentences([fact, advice]), fact, head], [])


def _first_bad(diagnosis: "Diagnosis", worst: "Story") -> str:
    """The place of the worst fault, which need not be in the first bad frame."""
    place = "frame {} at {:.6f} s".format(worst.first_frame, worst.time)
    if diagnosis.bad_frames == 1:
        return place
    is_first = diagnosis.first_bad and diagnosis.first_bad.number >= worst.first_frame
    return ("the first is " if is_first else "among them ") + place


def _no_data(until_s: float) -> str:
    return "No LED data in the first " + format_ns(1e9 * until_s)


def _head(label: str, diagnosis: "Diagnosis", until_s: "Optional[float]") -> str:
    frames, bad = diagnosis.frames, diagnosis.bad_frames
    if label == FAIL and (diagnosis.is_other_signal or not bad):
        return label + (" in the first " + format_ns(1e9 * until_s) if until_s else "")
    if frames == 1:
        seen = "the only frame" if until_s is None else "the first frame"
    else:
        seen = "{} {} frames".format("all" if until_s is None else "the first", frames)
    if label == FAIL:
        return "FAIL in " + ("{} of ".format(bad) if bad < frames else "") + seen
    return "{} for {}".format(label if label == PASS else label + ",", seen)


def _with_faults(head: str, faults: "Sequence[Story]") -> "List[str]":
    """Each length gives every fault the same kind of detail, so that none hides another."""
    forms = []
    for story in faults[:_MAX_FAULTS]:
        title, root = story.name + _place(story), story.faults[0].worst
        short = min(story.summary, story.brief_cure or root.brief, key=len)
        details = [_in_full(story), "; ".join(filter(None, [story.summary, story.brief_cure]))]
        details = ["{}: {}".format(title, each) for each in details + [story.summary, short]]
        forms.append(details + [title, story.name + _first_frame(story), story.name])
    left = len(faults) - len(forms)
    more = ["and {}".format(plural(left, "more fault"))] if left else []
    texts = (" | ".join(list(each) + more) for each in zip(*forms))
    return _by_length("{}: {}".format(head, text) for text in texts) + [head]


def _in_full(story: "Story", naming: "Naming" = LABELS) -> str:
    """What was measured comes first."""
    seen = story.summary if story.cause else story.faults[0].worst.statement.worded(naming)
    return ". ".join(filter(None, [seen, worded(story.lead.advice, naming)]))


def _first_frame(story: "Story") -> str:
    if story.first_frame is None:
        return ""
    return " {} frame {}".format("in" if story.frames <= 1 else "from", story.first_frame)


def _place(story: "Story") -> str:
    frame = _first_frame(story)
    return frame and "{} at {:.6f} s".format(frame, story.time)


def _first_finding(story: "Story") -> "Finding":
    return min((fault.first for fault in story.faults), key=lambda finding: finding.time)


def _usual_leds(diagnosis: "Diagnosis") -> "List[str]":
    line = diagnosis.history
    return ["{} {}".format(plural(line.leds, "LED"), line.layout.name)] if line.usual_bits else []


def _sentences(parts: "Sequence[str]") -> str:
    return " ".join([part.rstrip(".") + "." for part in parts[:-1]] + list(parts[-1:]))


def _by_length(texts: "Iterable[str]") -> "List[str]":
    return sorted(set(texts), key=lambda text: (-len(text), text))
