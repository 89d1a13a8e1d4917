"""The results of `check`, `diff` and `chain`, for people."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sk6812 import AUTO, MAX_DELAY_NS, Finding, format_ns, format_rate, plural
from sk6812.diagnosis import Story

from ..checks.result import CheckResult, Fit, LanesResult
from ..checks.timing import TIME_NAMES
from ..compare.chain import ChainResult
from ..support.units import printable, shortened_list
from . import phrases
from .headline import headline, lanes_headline, namesake_warnings
from .paragraphs import print_paragraph

if TYPE_CHECKING:
    from ..compare.diff import DiffResult

TONE_STYLES = {"pass": "green", "marginal": "yellow", "unsure": "cyan", "fail": "red"}

_SUMMARY_INDENT, _FIT_INDENT = 6, 11
_MAX_TOLD = 10
# Every chip that passes is listed.
_MAX_CHIPS = {"marginal": 6, "unsure": 6, "fail": 3}
_FINDING_MARKS = {r"\A\w+ +(?P<bold>[\w-]+:)": "", r"\[[^\[]*\]\Z": "dim"}


def print_check(result: CheckResult, console: Console, left_out: str = "") -> None:
    label, tone, sentence = headline(result)
    lines = [sentence, *phrases.summary_lines(result), *filter(None, [left_out])]
    lines += (f"Warning: {warning}." for warning in result.warnings)
    if result.damage:
        lines.append("Only the part before the damage was checked.")
    print_verdict(console, label, tone, f"{result.file}: {phrases.capture_line(result)}", lines)
    stock = [story for story in result.stories if story.is_stock and not result.strict]
    print_stories(console, [story for story in result.stories if story not in stock], result.frames)
    for story in stock:
        console.print()
        print_paragraph(console, "warning", "yellow", phrases.stock_line(story))
    if sound := phrases.sound_signal_lines(result):
        console.print()
        for label, line in zip(("sent", "next"), sound, strict=True):
            print_paragraph(console, label, "green", line)
    if result.timing:
        console.print()
        console.print(_timing_table(result))
        if any(-result.resolution_ns <= (m.margin or 0) < 0 for m in result.timing.values()):
            step = format_ns(result.resolution_ns)
            console.print(f"A limit missed by up to {step} may be sampling error.", style="dim")
        console.print()
        _print_fits(console, result)
    if result.identity:
        console.print("\nWhat this strip may be:", style="bold")
        sentences = phrases.identity_sentences(result.identity)
        for label, sentence in zip(phrases.IDENTITY_LABELS, sentences, strict=True):
            if sentence:
                print_paragraph(console, f"  {label}", "dim", sentence, _FIT_INDENT)
    if result and result.chip is AUTO:
        advice = f"The check is stricter with {', '.join(result.unused_flags)}."
        print_paragraph(console, "  more", "dim", advice, _FIT_INDENT)


def print_lanes(result: LanesResult, console: Console) -> None:
    first = result.lanes[0]
    if len(result.lanes) == 1:
        return print_check(first, console, phrases.left_out_line(result))
    label, tone, sentence = lanes_headline(result)
    subject = f"{first.file}: {phrases.capture_line(first, len(result.lanes))}"
    print_verdict(
        console, label, tone, subject, [*filter(None, [sentence, phrases.left_out_line(result)])]
    )
    table = Table("lane", "", *phrases.LANE_COLUMNS, box=None, pad_edge=False)
    table.columns[0].overflow = "fold"
    for column in (2, 3, 5):
        table.columns[column].justify = "right"
    for lane in result.lanes:
        own = headline(lane).tone
        verdict = Text("doubts" if own == "marginal" else own, TONE_STYLES[own])
        table.add_row(printable(lane.channel), verdict, *phrases.lane_cells(lane))
    console.print()
    console.print(table)
    for story, lanes in result.shared_stories:
        console.print()
        if story.is_stock and not first.strict:
            print_paragraph(console, "warning", "yellow", phrases.stock_line(story))
        else:
            print_story(console, story, lanes[0].frames, phrases.lanes_with(lanes, result))
    console.print("\nWith one --channel, check gives that lane's timing.", style="dim")


def print_diff(result: "DiffResult", console: Console) -> None:
    lines = []
    for name, side, span in (("A", result.a, result.a_frames), ("B", result.b, result.b_frames)):
        compared = f"frames {span[0]}-{span[1]}" if span else "no frame"
        lines.append(
            f"{name}: {side.file}, channel {side.channel}, {compared} of {side.frames} compared"
        )
    is_same = result.verdict == "pass"
    subject = "The captures agree where they overlap." if is_same else "The captures differ."
    if all(result.unpaired):
        in_a, in_b = (plural(count, "frame") for count in result.unpaired)
        lines.append(f"{in_a} of A and {in_b} of B have no partner, and were not compared.")
    print_verdict(console, result.verdict.upper(), result.verdict, subject, lines)
    for story in result.stories:
        console.print()
        for fault in story.faults:
            alike = [f for f in result.findings if (f.code, f.cause) == (fault.code, fault.cause)]
            for finding in alike[:_MAX_TOLD] if fault.first.frame is not None else [fault.first]:
                _print_finding(console, finding)
            if rest := fault.numbers[_MAX_TOLD:]:
                print_paragraph(
                    console, "", "", f"and in frames {', '.join(phrases.number_runs(rest))}"
                )
        _print_cure(console, story)


def print_chain(result: ChainResult, din: str, dout: str, console: Console) -> None:
    lines = []
    if result.consumed is not None:
        changed = any(fault.code == "chain-mismatch" for fault in result.faults)
        rest = "changed" if changed else "came through unchanged"
        lines.append(f"{plural(result.consumed, 'LED')} between the probes; the rest {rest}")
    if result.delay_ns is not None and result.consumed:
        each, total = format_ns(result.delay_ns / result.consumed), format_ns(result.delay_ns)
        lines.append(f"longest delay {total}: {each} per LED, {MAX_DELAY_NS} ns allowed")
    subject = f"{din} to {dout}: {plural(result.frames, 'frame')}"
    print_verdict(console, result.verdict.upper(), result.verdict, subject, lines)
    print_stories(console, result.stories, result.frames)


def print_verdict(console: Console, label: str, tone: str, subject: str, lines: list[str]) -> None:
    print_paragraph(console, label + " ", f"bold {TONE_STYLES[tone]}", subject, _SUMMARY_INDENT)
    for line in lines:
        print_paragraph(console, "", "", line, _SUMMARY_INDENT)


def print_stories(console: Console, stories: list[Story], frames: int) -> None:
    for number, story in enumerate(stories):
        if not number or story.cure or stories[number - 1].cure:
            console.print()
        print_story(console, story, frames)


def print_story(console: Console, story: Story, frames: int, where: str = "") -> None:
    for fault in story.faults:
        place = ": ".join(filter(None, [where, phrases.fault_place(fault, frames)]))
        _print_finding(console, fault.worst, place)
    _print_cure(console, story)


def _print_finding(console: Console, finding: Finding, place: str = "") -> None:
    text = f"{finding.code}: {finding.message}"
    if place:
        text += f" [{place}]"
    style = phrases.SEVERITY_STYLES[finding.severity]
    print_paragraph(console, finding.severity, style, text, marks=_FINDING_MARKS)


def _print_cure(console: Console, story: Story) -> None:
    if story.cause:
        print_paragraph(console, "  cause", "green", story.cause)
    if story.cure:
        print_paragraph(console, "  cure", "green", story.cure)


def _timing_table(result: CheckResult) -> Table:
    table = Table("", box=None, pad_edge=False)
    for title in phrases.TIMING_COLUMNS:
        table.add_column(title, justify="right")
    broken = phrases.broken_times(result)
    for time, name in TIME_NAMES.items():
        if time in result.timing:
            style = phrases.SEVERITY_STYLES.get(broken.get(time, ""))
            table.add_row(name, *phrases.timing_cells(result.timing[time]), style=style)
    return table


def _print_fits(console: Console, result: CheckResult) -> None:
    console.print("Chips that accept this timing:", style="bold")
    for verdict, style in TONE_STYLES.items():
        fits = {name: fit for name, fit in result.chips.items() if fit.verdict == verdict}
        groups, settling = defaultdict(list), _settling(fits.values())
        for name, fit in fits.items():
            reason = fit.limits[0].partition(":")[0] if verdict == "fail" else settling
            groups[reason].append(name)
        most = _MAX_CHIPS.get(verdict, len(fits))
        parts = [
            shortened_list(names, most) + (f" ({why})" if why else "")
            for why, names in groups.items()
        ]
        if parts:
            print_paragraph(console, f"  {verdict}", style, "; ".join(parts), _FIT_INDENT)
    for chip, words in namesake_warnings(result):
        if chip != result.chip.id:
            print_paragraph(console, "  beware", "yellow", words, _FIT_INDENT)


def _settling(fits: Iterable[Fit]) -> str:
    rates = sorted({fit.settling_rate for fit in fits if fit.settling_rate})
    span = " to ".join(map(format_rate, dict.fromkeys(rates[:1] + rates[-1:])))
    return span and f"sampling at {span} would tell"
