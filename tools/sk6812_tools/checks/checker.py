"""Runs a line through the decoder and every measurement, in one pass."""

from copy import copy
from typing import TYPE_CHECKING

from sk6812 import AUTO, Bits, Finding, Frame, Options

from ..compare.expected import Comparison
from ..diagnosis.evidence import Record
from ..inputs.expectation import Expectation, usual_order
from .blips import BlipWatch
from .chip_fit import judge_fit
from .drivers import Driver
from .identity import Identifier
from .intervals import IntervalMeter
from .levels import judge_levels
from .result import CheckResult, Measured
from .summary import FindingLog
from .timing import TimingMeter

if TYPE_CHECKING:
    from sk6812 import Event

    from ..lines.line import Line


class Checker:
    """`options` are those given, with the word size of the expectation."""

    def __init__(
        self,
        line: "Line",
        options: Options,
        expected: Expectation | None = None,
        strict: bool = False,
        driver: Driver | None = None,
    ) -> None:
        self._line = line
        self.options = copy(options)
        if expected and not options.order:
            self.options.order = usual_order(expected)
        self.expected = expected
        self._strict = strict
        self._driver = driver
        self._comparison = None if expected is None else Comparison(expected)
        self._record = Record(self.options, line.timebase.resolution_ns)
        self._log = FindingLog(self._record, unbounded=["mismatch"])
        self.meter = TimingMeter(line.timebase, options)
        self._identifier = Identifier(line.timebase, options)
        self._blips, self._intervals = BlipWatch(), IntervalMeter()
        self._frames = self._lit_frames = self._leds = 0
        self._first_start = self._last_start = self._peak_current_ma = 0.0
        self._order: str | None = None
        self._header: str | None = None

    def add(self, event: "Event") -> None:
        if isinstance(event, Frame):
            self._add_frame(event)
        elif isinstance(event, Finding):
            self._log.add(event, self._record.first if event.frame is not None else None)
        else:
            self.meter.add(event)
            if isinstance(event, Bits):
                self._identifier.add_bits(event)

    def finish(self) -> CheckResult:
        channel = self._line.channel
        for finding in (
            self._comparison.finish() if self._comparison else None,
            *self._blips.finish(),
            *self._intervals.late_frames(),
            *judge_levels(channel.low_volts, channel.high_volts, self.options.chip),
        ):
            if finding:
                self._log.add(finding)
        self._log.diagnose(self._driver)
        self.meter.settle()
        return self._result()

    def _add_frame(self, frame: Frame) -> None:
        self._frames += 1
        self.meter.add(frame)
        self._identifier.add_frame(frame)
        scene, leds = self._record.add(frame), frame.leds
        if leds and self._comparison and (mismatch := self._comparison.add(frame)):
            frame.findings.append(mismatch)
        for finding in frame.findings:
            self._log.add(finding, scene)
        if not leds:
            return
        self._blips.add(frame)
        self._intervals.add(frame)
        if not self._lit_frames:
            self._first_start = frame.start
        self._lit_frames += 1
        self._last_start, self._order = frame.start, frame.order
        self._header = (frame.header and frame.header.meaning) or self._header
        self._leds = max(self._leds, leds)
        self._peak_current_ma = max(self._peak_current_ma, frame.current_ma)

    def _result(self) -> CheckResult:
        line, faults = self._line, self._log.faults
        codes = {fault.code for fault in faults}
        fits = {name: judge_fit(chip, self.meter, codes) for name, chip in self.meter.chips.items()}
        duration = self._last_start - self._first_start
        return CheckResult(
            file=line.source.name,
            channel=line.channel.name,
            chip=self.options.chip,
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
            chips=fits,
            identity=self._identifier.identity(fits) if self.options.chip is AUTO else None,
            header=self._header,
            warnings=line.source.warnings,
            damage=str(line.damage) if line.damage else None,
            stories=self._log.stories,
            intervals=self._intervals.intervals,
            low_volts=line.channel.low_volts,
        )

    def _timing(self) -> dict[str, Measured]:
        ns, timing = self._line.timebase.ns, {}
        for time, spread in self.meter.spreads.items():
            if spread.count:
                lower, upper = (
                    (self.options.reset_us * 1000, None)
                    if time == "reset"
                    else self.options.chip.window_ns(time)
                )
                timing[time] = Measured(
                    ns(spread.shortest), ns(spread.mean), ns(spread.longest), lower or None, upper
                )
        return timing
