"""The JSON forms of frames, findings and verdicts. Their field names are a promise."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from sk6812 import TIMES, Finding, Frame
from sk6812.verdict import Headline, Story

from ...checks.result import CheckResult, FilesResult, Identity, LanesResult, Measured, verdict_of

if TYPE_CHECKING:
    from ...compare.chain import ChainResult
    from ...compare.diff import DiffResult

Json = dict[str, Any]


def seconds(time: float) -> float:
    return round(time, 12)


def finding_json(finding: Finding) -> Json:
    return {
        "code": finding.code,
        "severity": finding.severity,
        "frame": finding.frame,
        "led": finding.led,
        "time": seconds(finding.time),
        "count": finding.count,
        "worst_ns": _rounded(finding.worst_ns),
        "message": finding.message,
        "worst_led": finding.worst_led,
        "worst_time": seconds(finding.worst_time),
        "cause": finding.cause,
        "cure": finding.cure,
    }


def frame_json(frame: Frame) -> Json:
    return {
        "frame": frame.number,
        "start": seconds(frame.start),
        "end": seconds(frame.end),
        "bits": frame.bits,
        "whole": frame.whole,
        "order": frame.order,
        "order_source": frame.order_source,
        "data": frame.data.hex(),
        "pixels": frame.pixels,
        "current_ma": _rounded(frame.current_ma),
        "findings": [finding_json(finding) for finding in frame.findings],
        **({"header": frame.header.meaning} if frame.header else {}),
        **({"first_led": frame.first_led} if frame.first_led else {}),
    }


def check_json(result: CheckResult) -> Json:
    return {
        **_headline_json(result.headline),
        "cause": result.cause,
        "cure": result.cure,
        "diagnoses": list(map(_diagnosis_json, result.diagnoses)),
        "file": result.file,
        "channel": result.channel,
        "chip": result.chip.id,
        "frames": result.frames,
        "leds": result.leds,
        "order": result.order,
        "frames_per_second": _rounded(result.frames_per_second),
        "peak_current_ma": _rounded(result.peak_current_ma),
        "resolution_ns": round(result.resolution_ns, 1 if result.resolution_ns >= 1 else 6),
        "high_volts": _rounded(result.high_volts, 2),
        "low_volts": _rounded(result.low_volts, 2),
        "input_volts": result.input_volts._asdict(),
        "shape": result.shape and asdict(result.shape, dict_factory=_shape_json),
        "intervals": {
            name: result.intervals and seconds(getattr(result.intervals, name))
            for name in ("min", "usual", "max")
        },
        "findings": [finding_json(finding) for finding in result.findings],
        "totals": {f.code: {"frames": f.frames, "count": f.count} for f in result.faults},
        "timing": {time: _measured_json(result.timing.get(time)) for time in (*TIMES, "reset")},
        "chips": {name: fit.verdict for name, fit in result.chips.items()},
        "chip_reasons": {name: fit.reasons for name, fit in result.chips.items() if fit.reasons},
        "settling_samplerates": {
            name: fit.settling_rate
            for name, fit in result.chips.items()
            if fit.verdict == "unsure" or fit.settling_rate
        },
        "header": result.header,
        "identity": result.identity and _identity_json(result.identity),
        "warnings": result.warnings,
        "damage": result.damage,
    }


def lanes_json(result: LanesResult) -> Json:
    """One lane is given as it is."""
    lanes = [check_json(lane) for lane in result.lanes]
    return (
        {**_headline_json(result.headline), "lanes": lanes, "left_out": result.left_out}
        if lanes[1:]
        else lanes[0] | {"left_out": result.left_out}
    )


def files_json(result: FilesResult) -> Json:
    files = [
        lanes_json(checked)
        if isinstance(checked, LanesResult)
        else {**_headline_json(checked.headline), "file": file, "error": checked.message}
        for file, checked in result.files.items()
    ]
    return {**_headline_json(result.headline), "files": files, "left_out": result.left_out}


def diff_json(result: "DiffResult") -> Json:
    return {
        "verdict": result.verdict,
        "overlap": {"a": result.a_frames, "b": result.b_frames},
        "unpaired": dict(zip("ab", result.unpaired, strict=True)),
        "findings": [finding_json(finding) for finding in result.findings],
    }


def chain_json(result: "ChainResult") -> Json:
    return {
        "verdict": result.verdict,
        "consumed": result.consumed,
        "delay_ns": _rounded(result.delay_ns),
        "frames": result.frames,
        "findings": [finding_json(finding) for finding in result.findings],
    }


def _headline_json(headline: Headline) -> Json:
    return {"verdict": verdict_of(headline), "headline": headline.sentence, "label": headline.label}


def _diagnosis_json(story: Story) -> Json:
    names = ("observation", "where", "frames", "first_frame", "led", "severity", "cause")
    time = None if story.time is None else seconds(story.time)
    return {name: getattr(story, name) for name in names} | {
        "time": time,
        "cure": story.cure or None,
    }


def _identity_json(identity: Identity) -> Json:
    pace = dict(
        zip(("t0h_ns", "t1h_ns", "period_ns"), map(_rounded, identity.pace_ns), strict=True)
    )
    return pace | {name: value for name, value in asdict(identity).items() if name != "pace_ns"}


def _shape_json(fields: list[tuple[str, Any]]) -> Json:
    return {name: round(value, 2) + 0 if type(value) is float else value for name, value in fields}


def _measured_json(measured: Measured | None) -> Json:
    names = ("min", "mean", "max", "lower_limit", "upper_limit", "margin")
    return {name: _rounded(getattr(measured, name)) for name in names} if measured else {}


def _rounded(value: float | None, digits: int = 1) -> float | None:
    return None if value is None else round(value, digits)
