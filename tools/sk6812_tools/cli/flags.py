"""The flags that every command that reads a capture takes, declared once."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast, get_args

import click

from sk6812 import DEFAULT_GLITCH_NS, Options
from sk6812.datasheet.drivers import DRIVERS

from ..api import DecoderOptions, decoder_options, file_hints, prepare_judging
from ..errors import InputError
from .parser import Argument, Option
from .progress import LiveInput, status_line
from .terminal import complain

if TYPE_CHECKING:
    from ..checks.lanes import Judging
    from ..lines.line import Line
    from ..readers import Capture, Hints

_LARGEST_COUNT = 10**9

_PLUGIN_OPTIONS = ("chip", "order", "polarity", "leds", "reset_us", "threshold_ns", "glitch_ns")


def input_flag(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, section="Input", show_default=False)


def _decoder(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, section="Decoder")


Output = Annotated[Path, Option("--output", "-o", metavar="FILE", help="The file to write.")]
OptionalOutput = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write this file instead of printing."),
]
Strict = Annotated[bool, Option("--strict", help="Fail on warnings too.")]
Expect = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="The colours that should have been sent: one line per frame, or a good capture.",
    ),
]
DriverName = Annotated[
    str | None,
    Option(
        "--driver",
        metavar="NAME",
        help=f"Give cures as settings of this library: {', '.join(DRIVERS)}.",
    ),
]
SupplyVolts = Annotated[
    float | None,
    Option(metavar="VOLTS", help="The strip's supply, which sets what counts as high on a scope."),
]
LaneNames = Annotated[
    list[str] | None,
    input_flag(
        "A line or a whole bus; may be repeated. Default: every line with LED data.", "NAME"
    ),
]
FrameRange = Annotated[
    str | None, Option("--frames", metavar="A-B", help="Only these frames, such as 100-110.")
]
PixelRange = Annotated[
    str | None, Option("--pixels", metavar="A-B", help="Only these LEDs, such as 3-5 or 7.")
]
AsShown = Annotated[bool, Option("--as-shown", help="What the strip shows in the worst case.")]
ChipFile = Annotated[
    Path | None,
    Option(
        metavar="FILE", help="Your own limits, in the form of an entry of 'chips --format json'."
    ),
]


@dataclass
class CaptureFlags:
    file: Annotated[str, Argument(metavar="FILE", help="A capture, or - for standard input.")]
    channel: Annotated[
        list[str] | None,
        input_flag("Full or short name, bus bit or index. Default: auto-detect.", "NAME"),
    ] = None
    samplerate: Annotated[
        str | None,
        input_flag("The sample rate, such as 24M, if the file does not state it.", "RATE"),
    ] = None
    threshold_volts: Annotated[
        float | None,
        input_flag("The logic threshold of an analog channel. Default: midway.", "VOLTS"),
    ] = None
    time_scale: Annotated[
        float | None,
        input_flag("Multiply all times by this, for a bench with a sped-up clock.", "N"),
    ] = None
    chip: Annotated[
        str,
        Option(
            help="Check against this chip, as its reel names it: see 'sk6812 chips'.",
            metavar="NAME",
            section="Decoder",
            once=True,
        ),
    ] = "auto"
    order: Annotated[
        str, _decoder("Colour order on the wire, such as GRB, GRBW, RGBWC, GRB16 or WWW.", "ORDER")
    ] = "auto"
    polarity: Annotated[str, _decoder("normal or inverted.", "WHICH")] = "normal"
    leds: Annotated[int, _decoder("Expected LEDs per frame; 0 turns the check off.", "N")] = 0
    reset_us: Annotated[
        float, _decoder("The low time that ends a frame; 0 uses the chip's.", "US")
    ] = 0
    threshold_ns: Annotated[
        int, _decoder("A longer high time is a 1 bit; 0 auto-detects.", "NS")
    ] = 0
    glitch_ns: Annotated[int, _decoder("Ignore shorter pulses as glitches; 0 keeps all.", "NS")] = (
        DEFAULT_GLITCH_NS
    )

    def plugin_options(self) -> dict[str, Any]:
        """The validated decoder options, in the form that the plugin takes."""
        options = {name: getattr(self, name) for name in _PLUGIN_OPTIONS}
        Options(**options)
        return options

    def options(self, chip_file: Path | None = None) -> Options:
        return decoder_options(cast("DecoderOptions", self.plugin_options()), chip_file)

    def hints(self) -> "Hints":
        return file_hints(self.samplerate, self.threshold_volts, self.time_scale)

    def judging(
        self,
        chip_file: Path | None,
        expect: Path | None,
        strict: bool,
        driver: str | None,
        supply_volts: float | None = None,
    ) -> "Judging":
        options, names = self.options(chip_file), self.channel or []
        return prepare_judging(options, expect, strict, driver, names, self.hints(), supply_volts)

    @property
    def one_channel(self) -> str | None:
        if self.channel and self.channel[1:]:
            raise InputError(
                "this command reads one line: give one --channel, or use check or report"
            )
        return self.channel[0] if self.channel else None

    @contextmanager
    def capture(self, rereads: bool = False, warns: bool = True) -> Iterator["Capture"]:
        """`rereads` keeps a copy of live input, for commands that read it more than once.

        Without `warns`, the file's warnings are the command's to print.
        """
        from ..lines.line import opened

        hints = self.hints()
        with (
            status_line(Path(self.file).name) as status,
            opened(self.file, hints, status.progress, LiveInput(status).read, rereads) as capture,
        ):
            yield capture
        for warning in capture.source.warnings if warns else ():
            complain(f"warning: {warning}")

    @contextmanager
    def line(self) -> Iterator["Line"]:
        from ..lines.lanes import select_line

        name = self.one_channel
        with self.capture() as capture:
            yield select_line(capture, self.options(), name)


def reads_capture(
    without: tuple[str, ...] = (), **redefined: Any
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Makes the parser see the fields of CaptureFlags instead of a command's first parameter.

    Flags in `without` do not apply to the command. They are hidden, but old scripts may pass them.
    """

    def annotation(parameter: inspect.Parameter) -> Any:
        if parameter.name in without:
            return Annotated[get_args(parameter.annotation)[0], Option(hidden=True)]
        return redefined.get(parameter.name, parameter.annotation)

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        shared = [
            _optional_if_flag(p.replace(annotation=annotation(p)))
            for p in inspect.signature(CaptureFlags).parameters.values()
        ]
        own = list(inspect.signature(command).parameters.values())[1:]

        @functools.wraps(command)
        def run(**values: Any) -> None:
            flags = CaptureFlags(
                **{field.name: values.pop(field.name) for field in fields(CaptureFlags)}
            )
            command(flags, **values)

        parameters = [
            p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in (*shared[:1], *own, *shared[1:])
        ]
        vars(run)["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _optional_if_flag(parameter: inspect.Parameter) -> inspect.Parameter:
    """`watch` names its input with a flag, which may be left out."""
    is_flag = isinstance(get_args(parameter.annotation)[1], Option)
    is_required = parameter.default is parameter.empty
    return parameter.replace(default=None) if is_flag and is_required else parameter


def at_least_one(value: float | None) -> float | None:
    """Used instead of Click's IntRange, which the help would show as a formula."""
    if value is not None and not 1 <= value <= _LARGEST_COUNT:
        raise click.BadParameter(f"use a number from 1 to {_LARGEST_COUNT:,}")
    return value


def format_flag(help: str) -> Any:
    return Option(metavar="FORMAT", help=help)
