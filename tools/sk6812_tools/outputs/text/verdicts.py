"""The results of `check`, `diff` and `chain`, for people."""

from typing import TYPE_CHECKING

from rich.console import Console
from rich.text import Text

from sk6812 import MAX_DELAY_NS, NOTE, WARNING, Finding, format_ns, plural
from sk6812.datasheet.codes import Code
from sk6812.verdict import Story, leading_story

from ...checks.result import CheckResult, FilesResult, LanesResult
from ...support.units import printable, shortened_list
from . import phrases
from .next_steps import next_steps
from .paragraphs import print_paragraph
from .phrases import TONE_STYLES

if TYPE_CHECKING:
    from ...compare.chain import ChainResult
    from ...compare.diff import DiffResult

_SUMMARY_INDENT = 6
_MAX_LISTED = 10
_FINDING_MARKS = {r"\A *\w+ +(?P<bold>[\w-]+:)": "", r"\[[^\[]*\]\Z": "dim"}


def print_check(result: CheckResult, console: Console, verbose: bool, left_out: str = "") -> None:
    """The verdict, each fault with its cause and cure, and the next step. `verbose` adds more."""
    label, tone, sentence = result.headline
    facts = phrases.summary_lines(result) if verbose else phrases.short_summary_lines(result)
    lines = [sentence, *facts, left_out, *(f"Warning: {text}." for text in result.warnings)]
    if result.damage:
        lines.append("Only the part before the damage was checked.")
    subject = f"{result.file}: {phrases.capture_line(result)}"
    print_verdict(console, label, tone, subject, list(filter(None, lines)))
    stock = [
        story for story in result.stories if _is_harmless(story, verbose) and not result.strict
    ]
    notes = [story for story in result.stories if _is_plain_note(story) and not verbose]
    stories = [story for story in result.stories if story not in stock + notes]
    print_stories(console, stories, result.frames, verbose)
    if stock or notes:
        console.print()
    for story in stock:
        print_paragraph(console, "warning", "yellow", phrases.stock_line(story))
    if notes:
        briefs = (f"{fault.code}: {fault.worst.brief}" for story in notes for fault in story.faults)
        print_paragraph(console, "note", "cyan", ". ".join(briefs) + ".")
    if verbose:
        from .chip_tables import print_details

        print_details(console, result)
    console.print()
    for label, line in next_steps(result, verbose):
        print_paragraph(console, label, "green", line)


def print_lanes(result: LanesResult, console: Console, verbose: bool = False) -> None:
    first = result.lanes[0]
    if len(result.lanes) == 1:
        return print_check(first, console, verbose, phrases.left_out_line(result))
    from rich.table import Table

    label, tone, sentence = result.headline
    subject = f"{first.file}: {phrases.capture_line(first, len(result.lanes))}"
    lines = [sentence, phrases.left_out_line(result), *(f"Warning: {w}." for w in first.warnings)]
    print_verdict(console, label, tone, subject, list(filter(None, lines)))
    table = Table("lane", "", *phrases.LANE_COLUMNS, box=None, pad_edge=False)
    table.columns[0].overflow = "fold"
    for column in (2, 3, 5):
        table.columns[column].justify = "right"
    for lane in result.lanes:
        own = lane.headline.tone
        verdict = Text("doubts" if own == "marginal" else own, TONE_STYLES[own])
        table.add_row(printable(lane.channel), verdict, *phrases.lane_cells(lane))
    console.print()
    console.print(table)
    for story, lanes in result.shared_stories:
        if _is_harmless(story, verbose) and not first.strict:
            console.print()
            print_paragraph(console, "warning", "yellow", phrases.stock_line(story))
        elif verbose or not _is_plain_note(story):
            console.print()
            print_story(console, story, lanes[0].frames, verbose, phrases.lanes_with(lanes, result))
    console.print(
        "\nWith one --channel and --verbose, check gives that lane's timing.", style="dim"
    )


def print_files(result: FilesResult, console: Console, verbose: bool) -> None:
    """A line for each file, and each cure once."""
    label, tone, sentence = result.headline
    lines = (
        [f"Left out, with no LED data: {', '.join(result.left_out)}."] if result.left_out else []
    )
    print_verdict(console, label, tone, sentence, lines)
    console.print()
    cures: dict[tuple[str | None, str], tuple[Story, list[str]]] = {}
    for file, checked in result.files.items():
        if not isinstance(checked, LanesResult):
            print_paragraph(console, "error", "bold red", checked.message)
            continue
        tone = checked.headline.tone
        stories = [leading_story(lane.stories, lane.strict) for lane in checked.lanes]
        story = next((s for s, lane in zip(stories, checked.lanes, strict=True) if not lane), None)
        story = story or next(filter(None, stories), None)
        line = phrases.file_line(checked, story)
        print_paragraph(
            console, "doubts" if tone == "marginal" else tone, TONE_STYLES[tone], f"{file}: {line}"
        )
        if story and story.cure:
            cures.setdefault((story.cause, story.cure), (story, []))[1].append(file)
    for story, files in cures.values():
        console.print()
        print_paragraph(console, "  for", "dim", shortened_list(files))
        _print_cure(console, story)
    for checked in result.files.values() if verbose else ():
        if isinstance(checked, LanesResult):
            console.print()
            print_lanes(checked, console, verbose)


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
    print_verdict(console, result.headline.label, result.headline.tone, subject, lines)
    for story in result.stories:
        console.print()
        for fault in story.faults:
            alike = [f for f in result.findings if (f.code, f.cause) == (fault.code, fault.cause)]
            for finding in alike[:_MAX_LISTED] if fault.first.frame is not None else [fault.first]:
                _print_finding(console, finding)
            if rest := fault.numbers[_MAX_LISTED:]:
                print_paragraph(
                    console, "", "", f"and in frames {', '.join(phrases.number_runs(rest))}"
                )
        _print_cure(console, story)


def print_chain(result: "ChainResult", din: str, dout: str, console: Console) -> None:
    lines = []
    if result.consumed is not None:
        changed = any(fault.code == Code.CHAIN_MISMATCH for fault in result.faults)
        rest = "changed" if changed else "came through unchanged"
        lines.append(f"{plural(result.consumed, 'LED')} between the probes; the rest {rest}")
    if result.delay_ns is not None and result.consumed:
        each, total = format_ns(result.delay_ns / result.consumed), format_ns(result.delay_ns)
        lines.append(f"longest delay {total}: {each} per LED, {MAX_DELAY_NS} ns allowed")
    subject = f"{din} to {dout}: {plural(result.frames, 'frame')}"
    print_verdict(console, result.headline.label, result.headline.tone, subject, lines)
    print_stories(console, result.stories, result.frames, verbose=True)


def print_verdict(console: Console, label: str, tone: str, subject: str, lines: list[str]) -> None:
    print_paragraph(console, label + " ", f"bold {TONE_STYLES[tone]}", subject, _SUMMARY_INDENT)
    for line in lines:
        print_paragraph(console, "", "", line, _SUMMARY_INDENT)


def print_stories(console: Console, stories: list[Story], frames: int, verbose: bool) -> None:
    for number, story in enumerate(stories):
        if not number or story.cure or stories[number - 1].cure:
            console.print()
        print_story(console, story, frames, verbose)


def print_story(
    console: Console, story: Story, frames: int, verbose: bool, where: str = ""
) -> None:
    """What can show starts with its observation. Unless `verbose`, only the root is quoted."""
    style = phrases.SEVERITY_STYLES[story.severity]
    if story.can_show:
        print_paragraph(console, story.severity, style, story.observation)
    for fault in story.faults if verbose else story.faults[:1]:
        place = ": ".join(filter(None, [where, phrases.fault_place(fault, frames)]))
        if story.can_show:
            words = ": ".join(filter(None, [fault.code, phrases.beyond(story, fault.worst)]))
            _print_marked(console, "  found", "dim", words, place)
        else:
            _print_finding(console, fault.worst, place)
    if not verbose and story.faults[1:]:
        print_paragraph(console, "  also", "dim", ", ".join(f.code for f in story.faults[1:]))
    _print_cure(console, story)


def _is_harmless(story: Story, verbose: bool) -> bool:
    """Such a warning gets one line, so that its cure is not taken for the fix."""
    return story.is_stock or (story.severity == WARNING and not story.can_show and not verbose)


def _is_plain_note(story: Story) -> bool:
    return story.faults[0].severity == NOTE and not story.cure and not story.can_show


def _print_finding(console: Console, finding: Finding, place: str = "") -> None:
    style = phrases.SEVERITY_STYLES[finding.severity]
    _print_marked(console, finding.severity, style, f"{finding.code}: {finding.message}", place)


def _print_marked(console: Console, label: str, style: str, text: str, place: str) -> None:
    print_paragraph(
        console, label, style, f"{text} [{place}]" if place else text, marks=_FINDING_MARKS
    )


def _print_cure(console: Console, story: Story) -> None:
    if story.cause:
        print_paragraph(console, "  cause", "green", story.cause)
    if story.cure:
        print_paragraph(console, "  cure", "green", story.cure)
