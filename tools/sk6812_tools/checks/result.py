"""What a check found."""

from dataclasses import dataclass, field
from typing import Literal

from sk6812 import Chip, Finding, Frame
from sk6812.verdict import (
    UNREADABLE_FILE,
    Fault,
    Headline,
    Story,
    headline_of,
    headline_of_several,
    leading_story,
    visible_stories,
)
from sk6812.verdict.headline import fails
from sk6812.verdict.stories import urgency
from sk6812.wording import Message

from .shape import InputVolts, Shape

Verdict = Literal["pass", "fail"]
Suitability = Literal["pass", "marginal", "unsure", "fail"]

# The datasheet's names of the measured times, in the order in which they are shown.
TIME_NAMES = {
    "t0h": "T0H",
    "t1h": "T1H",
    "t0l": "T0L",
    "t1l": "T1L",
    "period": "period",
    "reset": "reset",
}


def verdict_of(headline: Headline) -> Verdict:
    return "fail" if headline.tone == "fail" else "pass"


@dataclass(frozen=True)
class Fit:
    """Whether a chip accepts the timing. `settling_rate` is a sample rate that would tell.

    A chip that only a pause rules out has that rate too, for when the pause has been mended.

    `reasons` are codes of findings. `statements` say for each what is wrong, and the chip's limit.
    """

    verdict: Suitability
    reasons: tuple[str, ...] = ()
    settling_rate: float | None = None
    statements: tuple[Message, ...] = field(default=(), compare=False)

    @property
    def limits(self) -> tuple[str, ...]:
        return tuple(statement.worded() for statement in self.statements)


@dataclass(frozen=True)
class Measured:
    """One of the datasheet's times, beside the chip's limits. All in nanoseconds."""

    min: float
    mean: float
    max: float
    lower_limit: float | None
    upper_limit: float | None

    @property
    def margin(self) -> float | None:
        """The distance to the nearest limit; negative past it."""
        margins = [self.min - self.lower_limit] if self.lower_limit else []
        margins += [self.upper_limit - self.max] if self.upper_limit else []
        return min(margins, default=None)


@dataclass(frozen=True)
class Intervals:
    """From the start of one frame to that of the next, in seconds."""

    min: float
    usual: float
    max: float


@dataclass(frozen=True)
class Identity:
    """What a capture shows about its strip. `word_bits` and `chips` are all that it leaves open.

    `pace_ns` is T0H, T1H and the period. `flags` has a set of flags to try for each word size.
    """

    pace_ns: tuple[float | None, float | None, float | None]
    rests_high: bool
    header: str | None
    word_bits: list[int]
    chips: list[str]
    flags: list[str]


@dataclass(frozen=True)
class CheckResult:
    """True if the capture passes. `damage` says where a damaged file stopped."""

    file: str
    channel: str
    chip: Chip
    strict: bool
    resolution_ns: float
    simulated: bool
    frames: int
    leds: int
    order: str | None
    frames_per_second: float | None
    peak_current_ma: float
    high_volts: float | None
    findings: list[Finding]
    faults: list[Fault]
    timing: dict[str, Measured]
    chips: dict[str, Fit]
    warnings: list[str]
    damage: str | None
    stories: list[Story] = field(default_factory=list)
    intervals: Intervals | None = None
    low_volts: float | None = None
    # What the last good header set.
    header: str | None = None
    # Only where no chip was given.
    identity: Identity | None = None
    # The frame that draws the most current, as a sample of what was sent.
    brightest: Frame | None = None
    # The flags that would make the check stricter, and were not given.
    unused_flags: list[str] = field(default_factory=list)
    # The chip's input thresholds at the given supply, and for an analog line, its shape.
    input_volts: InputVolts = field(kw_only=True)
    shape: Shape | None = None
    # Whether the line carries another signal, such as a bus. A still line does not.
    is_other_signal: bool = False

    @property
    def is_led_data(self) -> bool:
        """False only for another signal. A still line has the finding `no-data` instead."""
        return not self.is_other_signal

    @property
    def headline(self) -> Headline:
        """`label` is FAIL, "PASS, with doubts" or PASS, and `sentence` says what that means."""
        return headline_of(self.stories, self.strict, bool(self.damage))

    @property
    def diagnoses(self) -> list[Story]:
        """Each fault that fails the check or can show on the strip, the worst first."""
        return visible_stories(self.stories, self.strict)

    @property
    def cause(self) -> str | None:
        """That of the first finding that fails the check or can show on the strip."""
        story = leading_story(self.stories, self.strict)
        return story.cause if story else None

    @property
    def cure(self) -> str | None:
        story = leading_story(self.stories, self.strict)
        return story.cure or None if story else None

    def fails_on(self, fault: Fault) -> bool:
        return fails(fault.severity, self.strict)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.headline)

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        # pytest prints this when `assert check(...)` fails.
        sentences = [
            ". ".join(filter(None, [f"{fault.code}: {fault.worst.message}", story.cure]))
            for story in self.diagnoses
            for fault in story.faults[:1]
            if self or self.fails_on(fault)
        ]
        return f"<{'; '.join([self.headline.label.lower(), *sentences])}>"


@dataclass(frozen=True)
class LanesResult:
    """True if every lane passes. `left_out` names an analyzer's channels without LED data."""

    lanes: list[CheckResult]
    left_out: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.headline)

    @property
    def headline(self) -> Headline:
        return headline_of_several([lane.headline for lane in self.lanes], "lane")

    @property
    def shared_stories(self) -> list[tuple[Story, list[CheckResult]]]:
        """Each story once, as its first lane has it, with all the lanes that have it."""
        shared: dict[tuple[str | None, str], tuple[Story, list[CheckResult]]] = {}
        for lane in self.lanes:
            for story in lane.stories:
                shared.setdefault((story.cause, story.faults[0].code), (story, []))[1].append(lane)
        return sorted(shared.values(), key=lambda entry: urgency(entry[0]))

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        failures = [f"{lane.channel} {lane!r}" for lane in self.lanes if lane.diagnoses or not lane]
        return f"<{'; '.join([self.headline.label.lower(), *failures])}>"


@dataclass(frozen=True)
class Refusal:
    """Why one of several files could not be checked."""

    message: str
    headline = UNREADABLE_FILE

    def __bool__(self) -> bool:
        return False


@dataclass(frozen=True)
class FilesResult:
    """`left_out` names the files of unused channels, from a folder of one capture's exports."""

    files: dict[str, LanesResult | Refusal]
    left_out: list[str]

    @property
    def headline(self) -> Headline:
        own = [result.headline for result in self.files.values()]
        return headline_of_several(own, "file")

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.headline)
