"""The value changes of a VCD file, through vcdvcd.

vcdvcd silently drops indented lines, several changes on a line and weak
levels, and refuses other forms that tools write. So we clean the text and feed
it one block at a time, with a header that declares only the wanted variables.
"""

import re
import signal
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from ...errors import DamagedError, InputError
from ...support.size_limits import MAX_LINE_CHARS, MAX_TICK
from ...support.text import excerpt
from ..sigrok_cli_text import ANALOG_VALUE
from ..source import Source
from ..variables import Changes, Variable

_UNUSUAL_LINE = re.compile(r"^(?!(?:#[0-9]{1,18}|[01xz][!-~]+|b[01xz]+ [!-~]+)?$).*", re.MULTILINE)
_TOKEN = re.compile(
    r"\s*(?:#(?P<time>[0-9]{1,30}(?:\.[0-9]*)?(?:e\+?[0-9]{1,2})?)"
    r"|b(?:0b)?(?P<bits>[01xzuwlh-]+)\s+(?P<bus>\S+)"
    r"|(?P<bit>[01xzuwlh-]) ?(?P<wire>\S+)"
    r"|[rs]\S*\s+\S+|\$(?:dump\w+|end))(?=\s|$)",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"(?<!\S)\$(?:comment|attrbegin|vcdclose)\s.*?(\$end|\Z)", re.DOTALL)
# A vector's or a real's value that ends its line, and the code on a later one.
_PARTED_VALUE = r"(?m)^([ \t]*(?:#[0-9]+[ \t]+)?[bBrR][-+.\w]+)[ \t\r]*\n"
_PARTED_CHANGE = re.compile(_PARTED_VALUE + r"(\s*)(\S+)")
_LAST_VALUE = re.compile(_PARTED_VALUE + r"\s*\Z")
_TIME = re.compile(r"^#([0-9]+)$", re.MULTILINE)
_FOUR_LEVELS = str.maketrans("uwlh-XZUWLH", "xx01xxzxx01")
_ANALOG_TAIL = re.compile(ANALOG_VALUE)
_MAX_VALUE_CHARS = 1024
_GLUED_TIME = re.compile("#[0-9]+")


@cache
def _vcdvcd() -> Any:
    """Imports vcdvcd without letting it set SIGPIPE, which fails in threads and kills on EPIPE."""
    set_handler = signal.signal
    signal.signal = lambda number, handler: None  # type: ignore[assignment]
    try:
        import vcdvcd
    finally:
        signal.signal = set_handler
    return vcdvcd.VCDVCD


class _BadLineError(Exception):
    pass


class BodyReader:
    def __init__(
        self, source: Source, wanted: Sequence[Variable], codes: set[str], first_line: int
    ) -> None:
        self._source = source
        self._widths = {variable.code: variable.width for variable in wanted}
        self._codes = codes
        self._header = "".join(
            f"$var wire {width} {code} v{number} $end\n"
            for number, (code, width) in enumerate(self._widths.items())
        )
        self._line = first_line
        self._time = 0

    def read(self, blocks: Iterable[str]) -> Iterator[Changes]:
        """Raises DamagedError after the changes that come before a bad line."""
        name = self._source.name
        bad: tuple[int, str] | None = None
        for block in _with_codes_on_their_lines(_without_comments(blocks, name)):
            if bad is None:
                text, bad = self._clean(block)
                yield self._parse(text)
            line_count = block.rstrip().count("\n") + 1 if block.strip() else 0
            if bad and bad[0] < self._line + line_count:
                raise DamagedError(
                    f"{name}: line {bad[0]} is not a value change in time order, "
                    f"{excerpt(bad[1])}: fix it, or save the capture again"
                )
            self._line += block.count("\n")
        if bad:
            self._source.warn(f"{name} is cut off in its last line, which is left out")

    def _clean(self, block: str) -> tuple[str, tuple[int, str] | None]:
        """The text up to the first bad line, and that line with its number."""
        if block.endswith("\n"):
            try:
                return self._clean_lines(block, self._time)[0], None
            except _BadLineError:
                pass
        good: list[str] = []
        time = self._time
        lines = block.split("\n")
        for number, line in enumerate(lines, self._line + 1):
            try:
                text, time = self._clean_lines(line, time)
                if len(good) == len(lines) - 1 and self._may_be_cut(text):
                    raise _BadLineError
            except _BadLineError:
                return "\n".join(good), (number, line)
            good.append(text)
        return "\n".join(good), None

    def _clean_lines(self, text: str, time: int) -> tuple[str, int]:
        text = _UNUSUAL_LINE.sub(lambda line: _plain_lines(self._without_analog(line[0])), text)
        times = [time, *map(int, _TIME.findall(text))]
        if times != sorted(times):
            raise _BadLineError
        if times[-1] > MAX_TICK:
            raise InputError(
                f"{self._source.name} has times past 2^63 steps, the limit: use a coarser timescale"
            )
        return text, times[-1]

    def _without_analog(self, line: str) -> str:
        """Removes an analog name and value that sigrok-cli appended without a separator."""
        value = _ANALOG_TAIL.search(line[-80:]) if ": " in line else None
        if not value:
            return line
        kept = []
        for word in line[: len(line) - len(value[0])].split():
            time, lengths = _GLUED_TIME.match(word), range(min(len(word), 8), 1, -1)
            changes = (word[:n] for n in lengths if word[0] in "01" and word[1:n] in self._codes)
            kept.append(time[0] if time else next(changes, ""))
            if kept[-1] != word:
                break
        return " ".join(kept)

    def _may_be_cut(self, text: str) -> bool:
        """Whether a last line without its newline may have lost the end of a code."""
        last = text.rpartition("\n")[2]
        if not last or last[0] == "#":
            return False
        code = last.partition(" ")[2] or last[1:]
        return [other for other in self._codes if other.startswith(code)] != [code]

    def _parse(self, text: str) -> Changes:
        parsed = _vcdvcd()(vcd_string=f"{self._header}$enddefinitions $end\n#{self._time}\n{text}")
        self._time = parsed.endtime
        values = {}
        for code, width in self._widths.items():
            if changes := parsed.data[code].tv:
                times, levels = zip(*changes, strict=True)
                joined = "".join(levels)
                if len(joined) != len(levels) or width > 1:
                    joined = "".join(
                        level[-width:].rjust(width, level[0].replace("1", "0")) for level in levels
                    )
                values[code] = np.array(times, np.int64), joined.encode()
        return Changes(values, self._time)


def _plain_lines(line: str) -> str:
    """Rewrites a line for vcdvcd: one change per line, using only the levels 0, 1, x and z."""
    line, plain, position = line.rstrip(), [], 0
    while position < len(line):
        token = _TOKEN.match(line, position)
        if not token:
            raise _BadLineError
        if token["time"]:
            plain.append(f"#{round(Decimal(token['time']))}")
        elif token["bits"]:
            plain.append(f"b{token['bits'].translate(_FOUR_LEVELS)} {token['bus']}")
        elif token["bit"]:
            plain.append(token["bit"].translate(_FOUR_LEVELS) + token["wire"])
        position = token.end()
    return "\n".join(plain)


def _with_codes_on_their_lines(blocks: Iterable[str]) -> Iterator[str]:
    """Joins a value such as `b101` with its code, where a newline parts them, as VCD allows.

    The newline moves to after the code, so that line numbers stay right.
    """
    unfinished = ""
    for block in blocks:
        text, unfinished = unfinished + block, ""
        if last := _LAST_VALUE.search(text, max(0, len(text) - _MAX_VALUE_CHARS)):
            text, unfinished = text[: last.start()], last[0]
        yield _PARTED_CHANGE.sub(r"\1 \3\n\2", text)
    if unfinished:
        yield unfinished


def _without_comments(blocks: Iterable[str], name: str) -> Iterator[str]:
    """Keeps the comments' newlines, so that lines are still counted right."""
    unfinished = ""
    for block in blocks:
        text, unfinished = unfinished + block, ""
        if "$" in text:
            last = [*_COMMENT.finditer(text)][-1:]
            if last and not last[0][1]:
                text, unfinished = text[: last[0].start()], last[0][0]
            text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
        yield text
        if len(unfinished) > MAX_LINE_CHARS:
            break
    if "\n#" in unfinished or len(unfinished) > MAX_LINE_CHARS:
        raise DamagedError(f"{name} has a $comment that never ends: add its $end")
