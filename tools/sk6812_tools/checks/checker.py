"""Runs a line through the core's session and through the tools' measurements, in one pass."""

from collections.abc import Iterator, Mapping
from copy import copy
from typing import TYPE_CHECKING

from sk6812 import AUTO, ERROR, Bits, Finding, Frame, Options
from sk6812.datasheet.codes import Cause, Code
from sk6812.datasheet.rules import CLOCKS
from sk6812.session import Wait
from sk6812.verdict import Verdict

from ..inputs.expectation import Expectation, usual_order
from ..lines.line import BatchSession, Line
from ..lines.speed import fast_clock_finding
from ..readers import Batch
from .analog import Measurement, Wire
from .bit_log import BitLog
from .chip_fit import fits_of, fits_once_mended, measured_times
from .current import CurrentMeter
from .expected import Comparison
from .frame_findings import first_errors, is_foreign
from .identity import Identifier
from .levels import Input
from .new_faults import NewFaults
from .result import CheckResult, Intervals
from .timing import TimingMeter

if TYPE_CHECKING:
    from sk6812.session import SessionEvent

_OF_WIDTHS = (Cause.DRIVER_TIMING, *CLOCKS)


class Checker:
    """`options` are those given, with the word size of the expectation.

    `settings` has, by cause, where the user's driver has the setting for it.
    """

    def __init__(
        self,
        line: Line,
        options: Options,
        expected: Expectation | None = None,
        strict: bool = False,
        settings: Mapping[str, str] | None = None,
        supply_volts: float | None = None,
        wait: Wait | None = None,
    ) -> None:
        self._line = line
        self.options = copy(options)
        if expected and not options.order:
            self.options.order = usual_order(expected)
        self.expected = expected
        self._strict, self._names_settings = strict, bool(settings)
        self._comparison = None if expected is None else Comparison(expected)
        self._session = BatchSession(line.timebase, self.options, wait, settings)
        self.diagnosis = self._session.diagnosis
        self.meter = TimingMeter(line.timebase, options)
        self._identifier = Identifier(line.timebase, options)
        self._current = CurrentMeter()
        self.new_faults = NewFaults(self.diagnosis)
        # With an expectation: by frame, the code of its first error.
        self._error_codes: dict[int | None, str] = {}
        self._header: str | None = None
        self._din, self._bits = Input(options.chip, supply_volts), BitLog()
        # Known for an analog line once it is finished.
        self.analog: Measurement | None = None

    def add(self, batch: Batch) -> list["SessionEvent"]:
        return self._measure(self._session.add(batch))

    def finish(self) -> list["SessionEvent"]:
        return self._measure(self._session.finish())

    def result(self) -> CheckResult:
        """Once it is finished."""
        line, record = self._line, self._session.line
        wire = Wire(line.channel, self._bits, self.options, self._din, self.diagnosis)
        verdict = wire.judge(self.diagnosis.verdict(unbounded=[Code.MISMATCH]))
        self.analog = wire.measurement
        has_bits = not (record.signal.is_other_signal or wire.is_dead)
        verdict = self._with_own_findings(verdict, has_bits)
        leds = record.leds if has_bits else 0
        spacing = self.diagnosis.spacing if has_bits else None
        shape = self.analog.shape if self.analog else None
        self.meter.settle()
        stories = verdict.stories
        fits, identity = fits_of(self.meter, stories), None
        if self.options.chip is AUTO and has_bits:
            mended_fits = fits_once_mended(self.meter, stories) or fits
            identity = self._identifier.identity(mended_fits, record)
        return CheckResult(
            file=line.source.name,
            channel=line.channel.name,
            chip=self.options.chip,
            strict=self._strict,
            resolution_ns=line.timebase.resolution_ns,
            simulated=line.timebase.exact,
            is_other_signal=record.signal.is_other_signal and not wire.is_dead,
            frames=self.diagnosis.frames,
            leds=leds,
            order=record.layout.name if leds else None,
            frames_per_second=self.diagnosis.frames_per_second if has_bits else None,
            peak_current_ma=self._current.peak_ma(record.usual_bits) if leds else 0,
            high_volts=(shape or line.channel).high_volts,
            findings=verdict.findings,
            faults=verdict.faults,
            timing=measured_times(self.meter, self.options),
            chips=fits,
            identity=identity,
            header=self._header,
            warnings=line.source.warnings,
            damage=str(line.damage) if line.damage else None,
            stories=stories,
            intervals=Intervals(*spacing) if spacing else None,
            low_volts=(shape or line.channel).low_volts,
            brightest=self._brightest() if has_bits else None,
            unused_flags=self._unused_flags(),
            input_volts=self._din.limits,
            shape=shape,
        )

    def _measure(self, events: list["SessionEvent"]) -> list["SessionEvent"]:
        has_trace = bool(self._line.channel.trace)
        for event in events:
            self.meter.add(event)
            if has_trace:
                self._bits.add(event)
            if isinstance(event, Bits):
                self._identifier.add_bits(event)
            elif isinstance(event, Frame):
                self._add_frame(event)
        return events

    def _add_frame(self, frame: Frame) -> None:
        self._identifier.add_frame(frame)
        if not frame.leds or is_foreign(frame):
            return
        self._current.add(frame)
        self._header = (frame.header and frame.header.meaning) or self._header
        if self._comparison:
            self._comparison.add(frame)
            for finding in reversed(frame.findings):
                if finding.severity == ERROR:
                    self._error_codes[frame.number] = finding.code

    def _brightest(self) -> Frame | None:
        """None if slow edges have lost some bits, since that shifts all the bytes."""
        if self.analog and self.analog.has_slow_edges and self.analog.loses_pulses:
            return None
        return self._current.brightest(self._session.line.usual_bits)

    def _unused_flags(self) -> list[str]:
        given = {
            "--chip": self.options.chip is not AUTO,
            "--leds": self.options.leds,
            "--expect": self.expected,
            "--driver": self._names_settings,
        }
        return [flag for flag, value in given.items() if not value]

    def _with_own_findings(self, verdict: Verdict, has_bits: bool) -> Verdict:
        """Adds those that need more than one line's edges: an expectation, or a bench's clock."""
        speed_up = self._line.channel.speed_up
        if speed_up:
            # The times rest on a guessed factor, so they prove nothing.
            verdict = verdict.with_causes(
                lambda f: None if f.cause in _OF_WIDTHS or f.code == Code.PART_RESET else f
            )
        if self._comparison and has_bits:
            for mismatch, frames in self._mismatches(self._comparison, verdict.findings):
                verdict.add(mismatch, frames=frames)
        if speed_up:
            usual = self.diagnosis.usual_frame or self._brightest()
            verdict.add(fast_clock_finding(speed_up, usual.pace_ns.period if usual else None))
        return verdict

    def _mismatches(
        self, comparison: Comparison, of_signal: list[Finding]
    ) -> Iterator[tuple[Finding, int]]:
        """A wrong colour in a frame that has an error gets the cause of that error."""
        errors = first_errors(of_signal)
        latest: dict[str | None, Finding] = {f.code: f for f in of_signal if f.cause}
        for mismatch, frames in comparison.finish():
            # Only the first findings of each code are kept, and the latest stands for the rest.
            root = errors.get(mismatch.frame) or latest.get(self._error_codes.get(mismatch.frame))
            if root and not mismatch.cause:
                yield mismatch.with_cause_of(root), frames
            else:
                yield self.diagnosis.with_setting(mismatch), frames
