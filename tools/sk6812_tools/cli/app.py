"""Puts the commands together, and turns what goes wrong into one line and an exit status.

Commands import numpy and the other large libraries only when they run, so that help is quick.
"""

import io
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from sk6812 import OptionError, __version__

from ..errors import InputError
from . import decoding, judging, setup, showing, writing
from .terminal import complain, is_closed_pipe


def _without_type_labels(parameters: list[Any]) -> list[Any]:
    """Typer's help would show `<bool>` after each switch, and `<str>` after each argument."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", True):
            parameter.display_type_rich = lambda ctx: None
    return parameters


class _PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_labels(super().get_params(ctx))


class _PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_labels(super().get_params(ctx))


app = typer.Typer(
    cls=_PlainGroup,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)
for panel, commands in {
    "Read a capture": (
        decoding.decode,
        judging.check,
        judging.diff,
        judging.chain,
        decoding.channels,
    ),
    "Look at it": (showing.report, showing.render, showing.view, decoding.replay),
    "Write one": (writing.convert, writing.synth),
    "Set up": (setup.chips, setup.install),
}.items():
    for command in commands:
        app.command(cls=_PlainCommand, rich_help_panel=panel)(command)


@app.callback(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Decodes SK6812 LED data from a capture, and says what is wrong with the signal.

    Start with `sk6812 check FILE`. Exit status: 0 fine, 1 a check failed, 2 bad usage or input.
    """
    if version or context.invoked_subcommand is None:
        print(f"sk6812 {__version__}" if version else context.get_help())
        raise typer.Exit


def run() -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    status = _run()
    try:
        sys.stdout.flush()
    except OSError:
        # Otherwise Python would flush again at exit and print an error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def _run() -> int:
    command = typer.main.get_command(app)
    try:
        with command.make_context("sk6812", sys.argv[1:]) as context:
            command.invoke(context)
        sys.stdout.flush()
    except typer.Exit as ending:
        return int(ending.exit_code)
    except typer.TyperException as error:
        usage = getattr(error, "ctx", None)
        command_path = usage.command_path if usage else "sk6812"
        complain(f"{error.format_message().rstrip('.')}; see '{command_path} --help'")
        return 2
    except (InputError, OptionError) as error:
        complain(str(error))
        return 2
    except OSError as error:
        if is_closed_pipe(error):
            # The next program in the pipe (such as head) has read all that it wants.
            return 0
        complain(
            f"{error.filename or 'input or output'}: {error.strerror}; check the disk and the path"
        )
        return 2
    except MemoryError:
        complain("out of memory: use a shorter capture, or a .sr or VCD file, which are streamed")
        return 2
    return 0
