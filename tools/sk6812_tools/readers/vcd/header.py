"""The declarations of a VCD file (IEEE 1364, section 18)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...errors import InputError
from ...support.size_limits import MAX_HEADER_CHARS
from ...support.units import SECONDS_BY_UNIT, rate_or_none
from ..variables import Variable

_END = re.compile(r"\$enddefinitions\s+\$end")
_COMMAND = re.compile(r"\$(\w+)(.*?)\$end(?!\w)", re.DOTALL)
_TIMESCALE = re.compile(r"(\d{1,9}(?:\.\d{0,9})?)([munpf]?s)(?:ec)?", re.IGNORECASE)
_STATED_RATE = re.compile(r"Acquisition with \d+/\d+ channels at ([\d.]+ ?[kMG]?Hz)")
_SIMULATOR = re.compile(
    r"icarus|verilat|ghdl|nvc|modelsim|questa|vcs|xcelium|xmsim|ncsim|vivado|xsim|aldec|riviera|"
    r"amaranth|myhdl|simavr|yosys|simulat",
    re.IGNORECASE,
)
_NOT_LOGIC = {"real", "realtime", "shortreal", "real_parameter", "string", "event"}


@dataclass
class Header:
    steps_per_s: float = 0.0
    variables: list[Variable] = field(default_factory=list)
    # The type and width of every code, including variables that are not logic.
    declarations: dict[str, tuple[str, int]] = field(default_factory=dict)
    samplerate: float | None = None
    from_simulator: bool = False
    lines: int = 0
    has_timescale: bool = False
    # The signals that GHDL says it has left out.
    not_handled: list[str] = field(default_factory=list)


def split_header(blocks: Iterator[str], name: str) -> tuple[str, str]:
    """The header, and what follows it in the block where it ends."""
    text = ""
    for block in blocks:
        searched = max(0, len(text) - 256)
        text += block
        if end := _END.search(text, searched):
            return text[: end.end()], text[end.end() :]
        if len(text) > MAX_HEADER_CHARS:
            raise _too_large(name)
    raise InputError(f"{name} ends inside its header, before $enddefinitions: save it again")


def parse_header(text: str, name: str) -> Header:
    header = Header(lines=text.count("\n"))
    scopes, name_chars = [""], 0
    for match in _COMMAND.finditer(text):
        if name_chars > MAX_HEADER_CHARS:
            raise _too_large(name)
        command, body = match.groups()
        words = body.split()
        if command == "scope":
            scope = " ".join(words[1:])
            scopes.append(f"{scopes[-1]}{scope}." if scope else scopes[-1])
            name_chars += len(scopes[-1])
        elif command == "upscope":
            del scopes[max(1, len(scopes) - 1) :]
        elif command == "var":
            if variable := _declare(header, words, scopes[-1], name):
                header.variables.append(variable)
                name_chars += len(variable.name)
        elif command == "timescale":
            header.has_timescale = True
            if (scale := _TIMESCALE.fullmatch("".join(words))) and float(scale[1]):
                header.steps_per_s = round(1 / SECONDS_BY_UNIT[scale[2].lower()]) / float(scale[1])
        elif command in ("comment", "version"):
            _read_remark(header, command, body)
    if not header.has_timescale:
        # Migen and LiteX count ns, and do not say so.
        header.steps_per_s = 1e9
    if not header.steps_per_s:
        raise InputError(
            f"{name} has no usable timescale, so its times have no unit: "
            "write it as '$timescale 1ns $end'"
        )
    return header


def _declare(header: Header, words: list[str], scope: str, name: str) -> Variable | None:
    """Notes a $var. None if it is not logic, or its code already has another type or width."""
    if len(words) < 4 or not re.fullmatch(r"[0-9]{1,9}", words[1]):
        raise InputError(f"{name} has a damaged $var in its header: save it again")
    kind, width, code = words[0], int(words[1]), words[2]
    is_logic = kind not in _NOT_LOGIC
    declared = "wire" if is_logic else kind, width
    if header.declarations.setdefault(code, declared) != declared or not is_logic:
        return None
    return Variable(code, scope + " ".join(words[3:]).replace(" [", "["), width)


def _read_remark(header: Header, command: str, body: str) -> None:
    """A $comment or $version may name a simulator, a sample rate, or a signal left out by GHDL."""
    words = body.split()
    if command == "comment" and words[1:] == ["is", "not", "handled"]:
        header.not_handled.append(words[0])
        return
    if stated := _STATED_RATE.search(body):
        header.samplerate = rate_or_none(stated[1])
    if _SIMULATOR.search(body):
        header.from_simulator = True


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} has a header of over {MAX_HEADER_CHARS >> 20} MiB, the limit: dump fewer signals"
    )
