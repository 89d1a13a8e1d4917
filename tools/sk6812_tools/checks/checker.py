"""Runs a line through the decoder, the diagnosis and every measurement, in one pass."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import TYPE_CHECKING

from sk6812 import AUTO, ERROR, Bits, Diagnosis, Finding, Frame, Options
from sk6812.datasheet.codes import Cause, Code
from sk6812.datasheet.rules import CLOCKS

from ..inputs.expectation import Expectation, usual_order
from ..lines.arithmetic import NumpyArithmetic
from ..lines.speed import fast_clock_finding
from .analog import Measurement, Wire
from .bit_log import BitLog
from .chip_fit import judge_fit
from .expected import Comparison
from .frame_findings import first_errors, is_aligned
from .identity import Identifier
from .levels import Input
from .new_faults import NewFaults
from .result import CheckResult, Intervals, Measured
from .timing import TimingMeter

if TYPE_CHECKING:
    from sk6812 import Event
    from sk6812.diagnosis import Evidence

    from ..lines.line import Line

_OF_WIDTHS = (Cause.DRIVER_TIMING, *CLOCKS)


class Checker:
    """`options` are those given, with the word size of the expectation.

    `settings` has, by cause, where the user's driver has the setting for it.
    """

    def __init__(
        self,
        line: "Line",
        options: Options,
        expected: Expectation | None = None,
        strict: bool = False,
        settings: Mapping[str, str] | None = None,
        supply_volts: float | None = None,
    ) -> None:
        self._line = line
        self.options = copy(options)
        if expected and not options.order:
            self.options.order = usual_order(expected)
        self.expected = expected
        self._strict, self._names_settings = strict, bool(settings)
        self._comparison = None if expected is None else Comparison(expected)
        self.diagnosis = Diagnosis(line.timebase, self.options, settings, NumpyArithmetic())
        self.meter = TimingMeter(line.timebase, options)
        self._identifier = Identifier(line.timebase, options)
        self._lit_frames = self._leds = 0
        self._first_start = self._last_start = self._peak_current_ma = 0.0
        self.new_faults = NewFaults(self.diagnosis)
        # With an expectation: by frame, the code of its first error.
        self._error_codes: dict[int | None, str] = {}
        self._brightest: Frame | None = None
        self._order: str | None = None
        self._header: str | None = None
        self._din, self._bits = Input(options.chip, supply_volts), BitLog()
        # Known for an analog line once it is finished.
        self.analog: Measurement | None = None

    def add(self, event: "Event") -> "Evidence | None":
        """For a frame, returns what the diagnosis knows of it."""
        self.meter.add(event)
        if self._line.channel.trace:
            self._bits.add(event)
        if isinstance(event, Bits):
            self._identifier.add_bits(event)
        elif isinstance(event, Frame):
            evidence = self.diagnosis.add(event)
            self._add_frame(event)
            return evidence
        elif isinstance(event, Finding):
            self.diagnosis.add(event)
        return None

    def finish(self) -> CheckResult:
        line, verdict = self._line, self.diagnosis.verdict(unbounded=[Code.MISMATCH])
        wire = Wire(line.channel, self._bits, self.options, self._din, self.diagnosis)
        verdict, self.analog = wire.judge(verdict), wire.measurement
        shape = self.analog.shape if self.analog else None
        has_no_bits = self.diagnosis.is_other_signal or wire.is_dead
        if has_no_bits:
            # It has no LEDs to count, and no bits to measure.
            self._leds, self._lit_frames, self._peak_current_ma = 0, 0, 0
            self._order = self._brightest = self._comparison = None
            self._first_start = self._last_start
        if self.analog and self.analog.has_slow_edges and self.analog.loses_pulses:
            # Lost bits have shifted the bytes.
            self._brightest = None
        if line.channel.speed_up:
            # The times rest on a guessed factor, so they prove nothing.
            verdict = verdict.with_causes(
                lambda f: None if f.cause in _OF_WIDTHS or f.code == Code.PART_RESET else f
            )
        for finding in self._own_findings(verdict.findings):
            verdict.add(finding)
        self.meter.settle()
        faults = verdict.faults
        codes = {fault.code for fault in faults}
        fits = {name: judge_fit(chip, self.meter, codes) for name, chip in self.meter.chips.items()}
        duration, usual_bits = (
            self._last_start - self._first_start,
            self.diagnosis.history.usual_bits,
        )
        is_unknown = self.options.chip is AUTO
        given = {"--chip": not is_unknown, "--leds": self.options.leds, "--expect": self.expected}
        given["--driver"] = self._names_settings
        return CheckResult(
            file=line.source.name,
            channel=line.channel.name,
            chip=self.options.chip,
            strict=self._strict,
            resolution_ns=line.timebase.resolution_ns,
            simulated=line.timebase.exact,
            frames=self.diagnosis.frames,
            leds=self._leds,
            order=self._order,
            frames_per_second=(self._lit_frames - 1) / duration if duration else None,
            peak_current_ma=self._peak_current_ma,
            high_volts=(shape or line.channel).high_volts,
            findings=verdict.findings,
            faults=faults,
            timing=self._timing(),
            chips=fits,
            identity=self._identifier.identity(fits, usual_bits)
            if is_unknown and not has_no_bits
            else None,
            header=self._header,
            warnings=line.source.warnings,
            damage=str(line.damage) if line.damage else None,
            stories=verdict.stories,
            intervals=Intervals(*spacing) if (spacing := self.diagnosis.spacing) else None,
            low_volts=(shape or line.channel).low_volts,
            brightest=self._brightest,
            unused_flags=[flag for flag, value in given.items() if not value],
            input_volts=self._din.limits,
            shape=shape,
        )

    def _add_frame(self, frame: Frame) -> None:
        self._identifier.add_frame(frame)
        leds = frame.leds
        if not leds or any(finding.cause == Cause.NOT_LED_DATA for finding in frame.findings):
            return
        if self._comparison:
            self._comparison.add(frame)
            for finding in reversed(frame.findings):
                if finding.severity == ERROR:
                    self._error_codes[frame.number] = finding.code
        if not self._lit_frames:
            self._first_start = frame.start
        self._lit_frames += 1
        self._last_start, self._order = frame.start, frame.order
        self._header = (frame.header and frame.header.meaning) or self._header
        self._leds = max(self._leds, leds)
        self._peak_current_ma = max(self._peak_current_ma, frame.current_ma)
        if not is_aligned(frame):
            return
        best = self._brightest
        if not best or (frame.whole, frame.current_ma) > (best.whole, best.current_ma):
            self._brightest = frame

    def _own_findings(self, of_signal: list[Finding]) -> Iterator[Finding]:
        """Those that need more than one line's edges: an expectation, or a bench's clock."""
        errors, channel = first_errors(of_signal), self._line.channel
        latest: dict[str | None, Finding] = {f.code: f for f in of_signal if f.cause}
        for mismatch in self._comparison.finish() if self._comparison else ():
            # Only the first findings of each code are kept, and the latest stands for the rest.
            root = errors.get(mismatch.frame) or latest.get(self._error_codes.get(mismatch.frame))
            if root and not mismatch.cause:
                yield mismatch.with_cause_of(root)
            else:
                yield self.diagnosis.with_setting(mismatch)
        if channel.speed_up:
            usual = self.diagnosis.usual_frame or self._brightest
            yield fast_clock_finding(channel.speed_up, usual.pace_ns.period if usual else None)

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
