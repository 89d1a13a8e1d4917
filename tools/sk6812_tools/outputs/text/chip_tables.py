"""What `check --verbose` adds: the measured times, the chips that accept them, and the strip."""

from collections import defaultdict
from collections.abc import Iterable

from rich.console import Console
from rich.table import Table

from sk6812 import format_ns, format_rate
from sk6812.wording import worded

from ...checks.result import TIME_NAMES, CheckResult, Fit
from ...support.units import shortened_list
from . import phrases, shape_text
from .paragraphs import print_paragraph

_INDENT = 11
# Every chip that passes is listed.
_MAX_CHIPS = {"marginal": 6, "unsure": 6, "fail": 3}


def print_details(console: Console, result: CheckResult) -> None:
    if result.timing:
        console.print()
        console.print(_timing_table(result))
        if any(-result.resolution_ns <= (m.margin or 0) < 0 for m in result.timing.values()):
            step = format_ns(result.resolution_ns)
            console.print(f"A limit missed by up to {step} may be sampling error.", style="dim")
        _print_shape(console, result)
        console.print()
        _print_fits(console, result)
    if result.identity:
        console.print("\nWhat this strip may be:", style="bold")
        sentences = phrases.identity_sentences(result.identity)
        for label, sentence in zip(phrases.IDENTITY_LABELS, sentences, strict=True):
            if sentence:
                print_paragraph(console, f"  {label}", "dim", sentence, _INDENT)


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


def _print_shape(console: Console, result: CheckResult) -> None:
    if not result.shape:
        return
    table = Table("", box=None, pad_edge=False)
    for title in shape_text.COLUMNS:
        table.add_column(title, justify="right")
    for row in shape_text.rows(result.shape):
        table.add_row(*row)
    console.print()
    console.print(table)
    print_paragraph(console, "shape", "dim", " ".join(shape_text.sentences(result, result.shape)))


def _print_fits(console: Console, result: CheckResult) -> None:
    console.print("Chips that accept this timing:", style="bold")
    for verdict, style in phrases.TONE_STYLES.items():
        fits = {name: fit for name, fit in result.chips.items() if fit.verdict == verdict}
        groups, settling = defaultdict(list), _settling(fits.values())
        for name, fit in fits.items():
            reason = worded(fit.statements[0].fact) if verdict == "fail" else settling
            groups[reason].append(phrases.chip_label(name, result))
        most = _MAX_CHIPS.get(verdict, len(fits))
        parts = [
            shortened_list(names, most) + (f" ({why})" if why else "")
            for why, names in groups.items()
        ]
        if parts:
            print_paragraph(console, f"  {verdict}", style, "; ".join(parts), _INDENT)


def _settling(fits: Iterable[Fit]) -> str:
    rates = sorted(
        {fit.settling_rate for fit in fits if fit.settling_rate and fit.verdict != "fail"}
    )
    span = " to ".join(map(format_rate, dict.fromkeys(rates[:1] + rates[-1:])))
    return span and f"sampling at {span} would tell"
