"""Checks a capture's lanes, of which there may be just one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sk6812 import Options
from sk6812.session import LIVE, SettledFrame

from ..errors import InputError
from ..inputs.expectation import ANY_LINE, Expectation, Expectations
from ..lines.lanes import Lanes
from ..lines.line import Line
from ..readers import Channel
from .checker import Checker
from .new_faults import NewFault
from .result import LanesResult

if TYPE_CHECKING:
    from sk6812.session import SessionEvent


@dataclass
class Judging:
    """How to judge each line."""

    options: Options
    expected: Expectations | None = None
    strict: bool = False
    # By cause, where the user's driver has the setting for it.
    settings: dict[str, str] = field(default_factory=dict)
    supply_volts: float | None = None
    # For a live line: gets the faults that have just become known, and the frames up to there.
    on_news: Callable[[Channel, list[NewFault], list[SettledFrame]], None] | None = None
    checkers: dict[Channel, Checker] = field(default_factory=dict)

    def checker(self, line: Line) -> Checker:
        if line.channel not in self.checkers:
            expected = self._expectation(line.channel.name)
            wait = LIVE if self.on_news else None
            self.checkers[line.channel] = Checker(
                line, self.options, expected, self.strict, self.settings, self.supply_volts, wait
            )
        return self.checkers[line.channel]

    def run(self, lanes: Lanes) -> LanesResult:
        for batch in lanes.batches():
            line = lanes.lines[batch.channel]
            self._pass_on_news(line, self.checker(line).add(batch))
        lines = list(lanes.lines.values())
        self._require_expected_lines([line.channel.name for line in lines])
        for line in lines:
            self._pass_on_news(line, self.checker(line).finish())
        return LanesResult([self.checker(line).result() for line in lines], lanes.left_out)

    def _require_expected_lines(self, names: list[str]) -> None:
        for section in self.expected or ():
            is_checked = section == ANY_LINE or any(_means(section, name) for name in names)
            if len(names) > 1 and not is_checked:
                raise InputError(
                    f"colours are expected on {section!r}, which is not among the lines that were "
                    "checked: name each line with --channel"
                )

    def _pass_on_news(self, line: Line, events: list["SessionEvent"]) -> None:
        if self.on_news:
            frames = [event for event in events if isinstance(event, SettledFrame)]
            self.on_news(line.channel, self.checker(line).new_faults.add(frames), frames)

    def _expectation(self, name: str) -> Expectation | None:
        if self.expected is None:
            return None
        fitting = [s for s in self.expected if s == ANY_LINE or _means(s, name)]
        if not fitting:
            raise InputError(
                f"no colours are expected on {name}: add a section [{name}], or name the lines "
                "with --channel"
            )
        return self.expected[max(fitting, key=len)]


def _means(section: str, name: str) -> bool:
    """Whether a section names a line: in full, by its last part, or by its number."""
    section, name = section.casefold(), name.casefold()
    return (
        f".{name}".endswith(f".{section}")
        or name.endswith((f"[{section}]", f" {section}"))
        or name == f"d{section}"
    )
