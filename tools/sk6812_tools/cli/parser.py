"""Makes a Click command from a function whose parameters are annotated with Option or Argument.

Typer does the same, but it needs pydantic, which is compiled and takes longer to import than all
the rest of a small check.
"""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import click

from ..errors import InputError

_OWN_SECTION = "Options"


class _WholeNumber(click.types.IntParamType):
    """Takes 7.0 too, as a script that computes the number may write it."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        digits: Any = re.sub(r"(?<=\d)\.0*$", "", str(value).strip())
        return super().convert(digits, param, ctx)


_TYPES: dict[type, Any] = {
    Path: click.Path(path_type=Path, readable=False),
    int: _WholeNumber(),
}


class Option:
    """Without `names`, the flag is named after its parameter. `section` groups it in the help.

    A flag that is repeated keeps its last value. With `once`, a second value is refused instead.
    """

    def __init__(
        self,
        *names: str,
        help: str = "",
        metavar: str | None = None,
        section: str = _OWN_SECTION,
        show_default: bool = True,
        hidden: bool = False,
        once: bool = False,
        check: Callable[[Any], Any] | None = None,
    ) -> None:
        self.names = names
        self.section = section
        self.show_default = show_default
        self.settings = {"help": help, "metavar": metavar, "hidden": hidden}
        self.check = check
        self.once = once


class Argument:
    def __init__(self, metavar: str, help: str) -> None:
        self.metavar = metavar
        self.help = help


class Command(click.Command):
    """Its help lists the arguments too, and the options by section."""

    def __init__(self, function: Callable[..., None]) -> None:
        parameters = inspect.signature(function).parameters.values()
        self._markers = {p.name: get_args(p.annotation)[1] for p in parameters}
        super().__init__(
            function.__name__,
            callback=function,
            params=[_click_parameter(parameter) for parameter in parameters],
            help=inspect.getdoc(function),
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], _OWN_SECTION: []}
        for parameter in self.get_params(ctx):
            marker = self._markers.get(parameter.name or "", Option())
            if isinstance(marker, Argument):
                sections["Arguments"].append((marker.metavar, marker.help))
            elif row := parameter.get_help_record(ctx):
                sections.setdefault(marker.section, []).append(row)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def _click_parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, marker = get_args(parameter.annotation)
    if get_origin(kind) in (Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    is_list, is_required = get_origin(kind) is list, parameter.default is parameter.empty
    kind = get_args(kind)[0] if is_list else kind
    if isinstance(marker, Argument):
        count = -1 if is_list else 1
        return click.Argument([parameter.name], is_required, metavar=marker.metavar, nargs=count)
    settings = dict(marker.settings)
    if kind is bool:
        settings["is_flag"] = True
    elif get_origin(kind) is Literal:
        settings["type"] = click.Choice(get_args(kind))
    else:
        settings["type"] = _TYPES.get(kind, kind)
    if not is_required and parameter.default is not None:
        settings |= {"default": parameter.default, "show_default": marker.show_default}
    if marker.check:
        settings["callback"] = lambda context, option, value: marker.check(value)
    if marker.once:
        is_list = True
        settings |= {"default": [parameter.default], "callback": _only_value}
    names = marker.names or ["--" + parameter.name.replace("_", "-")]
    return click.Option(
        [*names, parameter.name], required=is_required, multiple=is_list, **settings
    )


def _only_value(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str:
    if len({value.casefold() for value in values}) > 1:
        raise InputError(
            f"{option.opts[0]} takes one value, not {' and '.join(values)}: "
            "run the command once for each"
        )
    return values[0]
