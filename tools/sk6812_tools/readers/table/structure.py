"""Works out a table's structure from its first lines, whichever tool wrote it.

The block of numbers is found first; the rows above it then give names, units
and, for some makers, the time base.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ...support.units import SECONDS_BY_UNIT, rate_or_none
from .cells import ISO_TIME, is_comment, number, quantity, split

# A setting's name, the unit that its name may end in, and its value.
_SETTING = (
    r"(?:{})[ \t]{{0,9}}(?:[(\[](\w{{1,5}})[)\]])?[ \t:=,;\"]{{1,20}}"
    r"([\d.,]{{1,20}}(?:e[-+]?\d\d?)? ?[\w/]{{0,5}})"
)
_SAMPLE_COUNT = re.compile(r"Sample count: *([0-9]{1,15}(?:\.[0-9]+)?) *([KMG]?) *Samples")
_PREFIXES = {"": 1, "K": 1e3, "M": 1e6, "G": 1e9}
_STATED_RATE = re.compile(_SETTING.format("sampl(?:e|ing) ?(?:rate|frequency)"), re.IGNORECASE)
_STATED_INTERVAL = re.compile(
    _SETTING.format("(?:sampl(?:e|ing)|time) ?(?:interval|period)"), re.IGNORECASE
)
# Column titles of decoded results, from an analyzer's software or from our own `decode`.
_DECODED = re.compile(
    r"^\W{0,3}(name\W+type\W+start_time|id\W+time\W+\w?s\W|frame\W+time\W+led|time\W+s\W+"
    r"(packet id|value\W+parity|analyzer name))",
    re.IGNORECASE | re.MULTILINE,
)
# Eight logic channels in one number, as Rigol writes them.
_PACKED_TITLE = re.compile(r"D(\d\d?) ?- ?D(\d\d?)")
_LISTED_NAMES = re.compile(r"Channels \(\d+/\d+\): (.*)")
_TIME_TITLE = re.compile(
    r"^(x|t|x-axis)$|^(time|zeit|temps|tiempo|tempo)(?!r)|second|^[(\[].?s[)\]]$", re.IGNORECASE
)
_INDEX_TITLE = re.compile(r"(#|sequence|counter|samples?|sample ?num(ber)?|index)$", re.IGNORECASE)
_TIME_UNIT = re.compile(r"(?:^|[\s(\[_/])([munpfµμ]?s)[)\]]?$|^(milli|micro|nano|pico|)seconds?$")
_SPELLED_UNITS = {"": "s", "milli": "ms", "micro": "us", "nano": "ns", "pico": "ps"}
_UNIT_ONLY = re.compile(r"(voltage ?)?[(\[]?(m?v|volts?|logic)[)\]]?", re.IGNORECASE)
_MILLIVOLTS = re.compile(r"(^|[(\[\s_/:])(mV|[Mm]illivolts?)[)\]]?$")
_CHANNEL_TITLE = re.compile(r"ch|kanal|canal|voie", re.IGNORECASE)
_SAMPLE_ROWS = 50


@dataclass
class Column:
    index: int
    name: str
    scale: float = 1.0
    # The bit position, if the cell packs several channels into one number.
    bit: int | None = None


@dataclass
class Structure:
    # None stands for runs of spaces.
    delimiter: str | None
    first_line: int
    columns: list[Column] = field(default_factory=list)
    time_index: int | None = None
    iso_times: bool = False
    has_unreadable_times: bool = False
    counts_samples: bool = False
    # Owon's VDS scopes count down, although their first row is still the oldest.
    counts_down: bool = False
    # The unit of the time column in seconds, if the file names it.
    time_unit_s: float | None = None
    samplerate: float | None = None
    # How long the capture is, where the last row does not mark its end.
    sample_count: int = 0
    origin_s: float = 0.0
    # The titles of columns that hold no numbers.
    left_out: list[str] = field(default_factory=list)


def is_decoder_output(lines: Sequence[str]) -> bool:
    return any(_DECODED.match(line[:200]) for line in lines[:20])


def find_structure(lines: Sequence[str]) -> Structure | None:
    """None if the lines hold no block of numbers."""
    used = [
        (n, line) for n, line in enumerate(lines) if line.strip(' \t;,"') and not is_comment(line)
    ]
    delimiter = _find_delimiter([line for _, line in used[-_SAMPLE_ROWS:]])
    rows = [split(line, delimiter) for _, line in used]
    places = [_value_places(row) for row in rows]
    numeric = _usual_places(places)
    if not numeric:
        return None
    first = _first_data_row(rows, places, numeric)
    titles = rows[:first]
    data = [
        row for row, found in zip(rows[first:], places[first:], strict=True) if found >= numeric
    ]
    structure = Structure(delimiter, first_line=used[first][0])
    preamble = "\n".join(lines[: structure.first_line]).replace("\N{NO-BREAK SPACE}", " ")
    indices = _split_off_time(structure, numeric, titles, data)
    _read_increment(structure, titles)
    _read_preamble(structure, preamble)
    names = _find_names(indices, titles, rows, preamble)
    for index, name in zip(indices, names, strict=True):
        structure.columns += _columns(index, name, _cells(titles[-2:], index), data[0][index])
    structure.left_out = _unread_titles(titles, names[0], data[0], numeric)
    return structure


def _usual_places(places: list[frozenset[int]]) -> frozenset[int]:
    """The columns that usually hold numbers, judged by the last rows, which are past the titles."""
    usual = Counter(found for found in places[len(places) // 2 :][-_SAMPLE_ROWS:] if found)
    return usual.most_common(1)[0][0] if usual else frozenset()


def _first_data_row(
    rows: list[list[str]], places: list[frozenset[int]], numeric: frozenset[int]
) -> int:
    first = next(n for n, found in enumerate(places) if found >= numeric)
    # A row with one bad cell right under the titles is damaged data, not another title row.
    top = first
    while top > 1 and len(numeric - places[top - 1]) == 1 < len(numeric) - 1:
        top -= 1
        if _time_title(rows[top - 1]) is not None:
            first = top
    return first


def _split_off_time(
    structure: Structure, numeric: frozenset[int], titles: list[list[str]], data: list[list[str]]
) -> list[int]:
    """Notes the time column, if there is one, and returns the columns that hold channels."""
    indices = sorted(numeric)
    titled = next((t for t in map(_time_title, titles[-2:]) if t is not None), None)
    time_index = titled if titled in numeric else indices[0]
    if len(indices) == 1 or not _find_time(structure, time_index, titles, data):
        structure.has_unreadable_times = titled is not None and titled not in numeric
        return indices
    indices.remove(time_index)
    # Some tools number the rows as well, under a title such as `#` or `Index`.
    channels = [i for i in indices if not any(map(_INDEX_TITLE.match, _cells(titles[-1:], i)))]
    return channels or indices


def _read_preamble(structure: Structure, preamble: str) -> None:
    structure.samplerate = structure.samplerate or _stated_rate(preamble, structure)
    if count := _SAMPLE_COUNT.search(preamble):
        structure.sample_count = round(float(count[1]) * _PREFIXES[count[2]])


def _unread_titles(
    titles: list[list[str]], channel_name: str, row: list[str], numeric: frozenset[int]
) -> list[str]:
    """The titles of the cells in `row` that hold text, from the title row that names a channel."""
    unread = [index for index, cell in enumerate(row) if cell and index not in numeric]
    header = next((title_row for title_row in titles[-2:] if channel_name in title_row), [])
    return [title for index in unread for title in _cells([header], index)]


def _columns(index: int, name: str, titles: list[str], cell: str) -> list[Column]:
    if packed := _PACKED_TITLE.fullmatch(name):
        first, last = sorted(map(int, packed.groups()))
        return [
            Column(index, f"D{first + bit}", bit=bit) for bit in range(min(16, last - first + 1))
        ]
    is_millivolts = any(map(_MILLIVOLTS.search, titles)) and not quantity(cell)
    return [Column(index, name, 1e-3 if is_millivolts else 1.0)]


def _stated_rate(preamble: str, structure: Structure) -> float | None:
    """The rate that the preamble states.

    A scope may state 1 GSa/s and export only every tenth sample. So beside a time column, only a
    rate in Hz is used, which is how logic analyzers state theirs.
    """
    has_times = structure.time_index is not None and not structure.counts_samples
    interval, rate = _STATED_INTERVAL.search(preamble), _STATED_RATE.search(preamble)
    if interval and not has_times:
        value = interval[2].rstrip(", ")
        seconds = quantity(value) or quantity(value + (interval[1] or "s"))
        if seconds and 1e-15 < seconds[0] < 1e3:
            return float(f"{1 / seconds[0]:.9g}")
    if rate and not (has_times and not rate[2].lower().endswith("hz")):
        return rate_or_none(rate[2].rstrip(", ") + (rate[1] or ""))
    return None


def _value_places(row: list[str]) -> frozenset[int]:
    # `X,1,2` is a title, though X is also an unknown level.
    if row[:1] == ["X"] and not set(row) <= {"X", "0", "1"}:
        return frozenset()
    return frozenset(
        index
        for index, cell in enumerate(row)
        if number(cell) is not None or ISO_TIME.fullmatch(cell)
    )


def _time_title(row: list[str]) -> int | None:
    return next((index for index, cell in enumerate(row) if _TIME_TITLE.search(cell)), None)


def _find_delimiter(lines: list[str]) -> str | None:
    for delimiter in "\t;,|":
        if 2 * sum(delimiter in line.strip() for line in lines) > len(lines):
            return delimiter
    return None if 2 * sum(" " in line.strip() for line in lines) > len(lines) else ","


def _cells(rows: Sequence[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows if index < len(row) and row[index]]


def _find_time(
    structure: Structure, index: int, titles: list[list[str]], data: list[list[str]]
) -> bool:
    """Whether the column holds times or sample numbers; if so, notes how to read them."""
    labels = _cells(titles[-2:], index)
    structure.iso_times = bool(ISO_TIME.fullmatch(data[0][index]))
    values = [number(cell) or 0.0 for cell in _cells(data, index)]
    cell_unit = (quantity(data[-1][index]) or (0, ""))[1]
    rising = values[-1] > values[0] and len(set(values)) > 2
    structure.counts_samples = any(_INDEX_TITLE.match(label) for label in labels)
    named = (
        structure.counts_samples
        or cell_unit == "s"
        or any(_TIME_TITLE.search(label) for label in labels)
    )
    rises_mostly = sum(b >= a for a, b in pairwise(values)) >= 0.9 * (len(values) - 1)
    if not (structure.iso_times or named or (rising and rises_mostly)):
        return False
    structure.time_index = index
    structure.counts_down = all(b < a for a, b in pairwise(values)) and len(values) > 2
    for label in labels:
        if unit := _TIME_UNIT.search(label.lower()):
            name = unit[1] or _SPELLED_UNITS[unit[2]]
            structure.time_unit_s = SECONDS_BY_UNIT[re.sub("[µμ]", "u", name)]
    if cell_unit == "s":
        structure.time_unit_s = 1.0
    return True


def _read_increment(structure: Structure, titles: list[list[str]]) -> None:
    """Rigol states the times under the titles Start and Increment, with or without an X column."""
    stated = dict(zip(map(str.lower, titles[-2]), titles[-1], strict=False)) if titles[1:] else {}
    if {"start", "increment"} <= stated.keys():
        increment = number(stated["increment"])
        structure.counts_samples = True
        structure.samplerate = 1 / increment if increment and 1e-15 < increment < 1e3 else None
        structure.origin_s = number(stated["start"]) or 0.0


def _find_names(
    indices: list[int], titles: list[list[str]], rows: list[list[str]], preamble: str
) -> list[str]:
    candidates = []
    for row in reversed(titles):
        names = [cell for index in indices for cell in _cells([row], index)]
        if len(set(names)) == len(indices) and not all(map(_UNIT_ONLY.fullmatch, names)):
            candidates.append((names, row is titles[-1] or row is titles[-2]))
    for names, adjoins_numbers in candidates:
        if adjoins_numbers or all(map(_CHANNEL_TITLE.match, names)):
            return names
    listed = _LISTED_NAMES.search(preamble)
    names = re.split(r"\s*[,;\t]\s*", listed[1].replace('"', "").strip(",;\t ")) if listed else []
    if len(names) != len(indices):
        names = [cell for row in rows if row[0] == "Source" for cell in row[1:2]]
    if len(names) != len(indices):
        names = [f"CH{count + 1}" for count in range(len(indices))]
    return names
