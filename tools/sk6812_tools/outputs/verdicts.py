"""The results of `check` and `chain`, for people."""

from collections import defaultdict

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sk6812 import AUTO, MAX_DELAY_NS, RULES, format_ns, plural

from ..analysis.chain import ChainResult
from ..analysis.result import CheckResult
from ..analysis.summary import Fault
from ..support.units import printable
from . import phrases

_VERDICT_STYLES = {"pass": "green", "marginal": "yellow", "unsure": "cyan", "fail": "red"}


def print_check(result: CheckResult, console: Console) -> None:
    _print_verdict(console, result.verdict, f"{result.file}: {phrases.capture_line(result)}")
    console.print(f"      {phrases.strip_line(result)}", soft_wrap=True)
    if level := phrases.level_line(result):
        style = "yellow" if phrases.level_is_low(result) else None
        console.print(f"      {level}", style=style, soft_wrap=True)
    if result.damage:
        console.print("      Only the part before the damage was checked.")
    _print_faults(console, result.faults, result.frames)
    if result.timing:
        console.print()
        console.print(_timing_table(result))
        if any(-result.resolution_ns <= (m.margin or 0) < 0 for m in result.timing.values()):
            step = format_ns(result.resolution_ns)
            console.print(f"A limit missed by up to {step} may be sampling error.", style="dim")
        console.print()
        _print_fits(console, result)
    if result and result.chip is AUTO:
        console.print(
            "\nStill wrong? --chip, --leds and --expect make the check stricter.", style="dim"
        )


def print_chain(result: ChainResult, din: str, dout: str, console: Console) -> None:
    _print_verdict(console, result.verdict, f"{din} to {dout}: {plural(result.frames, 'frame')}")
    if result.consumed is not None:
        changed = any(fault.code == "chain-mismatch" for fault in result.faults)
        rest = "changed" if changed else "came through unchanged"
        console.print(f"      {plural(result.consumed, 'LED')} between the probes; the rest {rest}")
    if result.delay_ns is not None and result.consumed:
        each = format_ns(result.delay_ns / result.consumed)
        total = format_ns(result.delay_ns)
        console.print(f"      longest delay {total}: {each} an LED, {MAX_DELAY_NS} ns allowed")
    _print_faults(console, result.faults, result.frames)


def _print_verdict(console: Console, verdict: str, subject: str) -> None:
    label = (verdict.upper(), f"bold {_VERDICT_STYLES[verdict]}")
    console.print(Text.assemble(label, "  ", printable(subject)), soft_wrap=True)


def _print_faults(console: Console, faults: list[Fault], frames: int) -> None:
    if faults:
        console.print()
    for fault, following in zip(faults, [*faults[1:], None], strict=False):
        place = phrases.fault_place(fault, frames)
        line = Text.assemble(
            (f"{fault.severity:<8}", phrases.SEVERITY_STYLES[fault.severity]),
            (f"{fault.code}: ", "bold"),
            fault.worst.message,
            (f" [{place}]" if place else "", "dim"),
        )
        console.print(line, soft_wrap=True)
        if fault.cure and not (following and following.cure == fault.cure):
            console.print(Text.assemble(("  cure  ", "green"), fault.cure), soft_wrap=True)


def _timing_table(result: CheckResult) -> Table:
    table = Table("", box=None, pad_edge=False)
    for title in phrases.TIMING_COLUMNS:
        table.add_column(title, justify="right")
    broken = {RULES[fault.code].time: fault.severity for fault in reversed(result.faults)}
    for time, name in phrases.TIME_NAMES.items():
        if time in result.timing:
            style = phrases.SEVERITY_STYLES.get(broken.get(time, ""))
            table.add_row(name, *phrases.timing_cells(result.timing[time]), style=style)
    return table


def _print_fits(console: Console, result: CheckResult) -> None:
    console.print("Chips that this timing suits:", style="bold")
    for verdict, style in _VERDICT_STYLES.items():
        by_reason = defaultdict(list)
        for name, fit in result.chips.items():
            if fit.verdict == verdict:
                by_reason[phrases.fit_reason(fit) if verdict == "unsure" else ""].append(name)
        for reason, names in by_reason.items():
            text = ", ".join(names) + (f" ({reason})" if reason else "")
            console.print(Text.assemble((f"  {verdict:<9}", style), text), soft_wrap=True)
