"""Runs a line through the decoder and every measurement, in one pass."""

from collections.abc import Callable
from copy import copy
from typing import TYPE_CHECKING

from sk6812 import Finding, Frame, Options

from ..inputs.expectation import Expectation, usual_order
from .comparison import Comparison
from .result import CheckResult, Measured
from .suits import judge_fit
from .summary import FindingLog
from .timing import TimingMeter

if TYPE_CHECKING:
    from ..lines.line import Line


class Checker:
    def __init__(
        self,
        line: "Line",
        options: Options,
        expected: Expectation | None = None,
        strict: bool = False,
    ) -> None:
        self._line = line
        self._options = copy(options)
        if expected and not options.order:
            self._options.order = usual_order(expected)
        self._strict = strict
        self._comparison = None if expected is None else Comparison(expected)
        self._log = FindingLog()
        self.meter = TimingMeter(line.timebase, options.chip)
        self._frames = self._lit_frames = self._leds = 0
        self._first_start = self._last_start = self._peak_current_ma = 0.0
        self._order: str | None = None

    def run(self, on_frame: Callable[[Frame], object] = lambda frame: None) -> CheckResult:
        for event in self._line.decode(self._options):
            if isinstance(event, Frame):
                self._add_frame(event)
                on_frame(event)
            elif isinstance(event, Finding):
                self._log.add(event)
            else:
                self.meter.add(event)
        if self._comparison and (mismatch := self._comparison.finish()):
            self._log.add(mismatch)
        self.meter.settle()
        return self._result()

    def _add_frame(self, frame: Frame) -> None:
        self._frames += 1
        for finding in frame.findings:
            self._log.add(finding)
        if not frame.leds:
            return
        if self._comparison:
            self._comparison.add(frame)
        if not self._lit_frames:
            self._first_start = frame.start
        self._lit_frames += 1
        self._last_start, self._order = frame.start, frame.order
        self._leds = max(self._leds, frame.leds)
        self._peak_current_ma = max(self._peak_current_ma, frame.current_ma)

    def _result(self) -> CheckResult:
        line, faults = self._line, self._log.faults
        codes = {fault.code for fault in faults}
        duration = self._last_start - self._first_start
        return CheckResult(
            file=line.source.name,
            channel=line.channel.name,
            chip=self._options.chip,
            strict=self._strict,
            resolution_ns=line.timebase.resolution_ns,
            simulated=line.timebase.exact,
            frames=self._frames,
            leds=self._leds,
            order=self._order,
            frames_per_second=(self._lit_frames - 1) / duration if duration else None,
            peak_current_ma=self._peak_current_ma,
            high_volts=line.channel.high_volts,
            findings=self._log.findings,
            faults=faults,
            timing=self._timing(),
            chips={name: judge_fit(c, self.meter, codes) for name, c in self.meter.chips.items()},
            warnings=line.source.warnings,
            damage=str(line.damage) if line.damage else None,
        )

    def _timing(self) -> dict[str, Measured]:
        ns, timing = self._line.timebase.ns, {}
        for time, spread in self.meter.spreads.items():
            if spread.count:
                lower, upper = (
                    (self._options.reset_us * 1000, None)
                    if time == "reset"
                    else self._options.chip.window_ns(time)
                )
                timing[time] = Measured(
                    ns(spread.shortest), ns(spread.mean), ns(spread.longest), lower or None, upper
                )
        return timing
