"""A monitor for cocotb. It needs the extra `cocotb`: see docs/test-benches.md."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import cocotb
import numpy as np
from cocotb.triggers import Edge, Timer
from cocotb.utils import get_sim_steps, get_sim_time

from sk6812 import Frame, OptionError
from sk6812.session import AT_ONCE, SettledFrame

from .api import StrPath, decoder_options, prepare_judging
from .checks.result import LanesResult
from .inputs.reference import Expect
from .lines.lanes import Lanes
from .lines.line import BatchSession
from .readers.in_memory import InMemory
from .readers.variables import Changes, Clock, Variable, VariableChannels

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .api import DecoderOptions

# A frame is noticed at most this late, which is far less than any chip's reset time.
_POLL_INTERVAL_US = 5
_DEFAULT_TIMEOUT_US = 50_000
_CODE = "signal"
_IS_COCOTB_2 = not cocotb.__version__.startswith("1.")
_BIT = re.compile(r"(.+)\[(\d+)\]")


class StripMonitor:
    """Watches a signal from now on. Each bit of a bus is a lane, starting with the lowest.

    `bits` are the bits of a bus to watch, by their numbers. They become lanes 0, 1 and so on.
    """

    def __init__(
        self,
        signal: Any,
        *,
        bits: int | Iterable[int] | None = None,
        chip_file: StrPath | None = None,
        **options: "Unpack[DecoderOptions]",
    ) -> None:
        if bit_of_bus := _bus_and_bit(signal):
            signal, bits = bit_of_bus
        self._signal = signal
        self._options = decoder_options(options, chip_file)
        self._steps_per_s = get_sim_steps(1, "sec")
        width = len(str(signal.value))
        span = "[{}:{}]".format(*_bounds(signal)) if width > 1 else ""
        clock = Clock(self._steps_per_s, _now(), None)
        self._variables = VariableChannels([Variable(_CODE, _path_of(signal) + span, width)], clock)
        by_bit = {channel.bit: channel for channel in self._variables.channels}
        chosen = sorted(by_bit) if bits is None else [bits] if isinstance(bits, int) else list(bits)
        if not chosen or not by_bit.keys() >= set(chosen) or len(set(chosen)) < len(chosen):
            known = f"{_path_of(signal)} has the bits {min(by_bit)} to {max(by_bit)}"
            raise OptionError(f"bits cannot be {bits}: {known}")
        self._channels = [by_bit[bit] for bit in chosen]
        self._finder = self._variables.edge_finder(self._channels)
        self._sessions = {
            c: BatchSession(c.timebase, self._options, AT_ONCE) for c in self._channels
        }
        self._times, self._values, self._decoded = [_now()], [str(signal.value)], 0
        self.frames: list[list[Frame]] = [[] for _ in self._channels]
        self._handed_out = [0] * len(self._channels)
        cocotb.start_soon(self._record())

    async def next_frame(self, lane: int = 0, timeout_us: float = _DEFAULT_TIMEOUT_US) -> Frame:
        """The lane's next frame, once it has latched. Raises TimeoutError if none comes."""
        if not await self._wait(
            lambda: len(self.frames[lane]) > self._handed_out[lane], timeout_us
        ):
            raise TimeoutError(f"{self._channels[lane].name} latched no frame in {timeout_us:g} us")
        self._handed_out[lane] += 1
        return self.frames[lane][self._handed_out[lane] - 1]

    async def wait_for_frames(self, count: int, timeout_us: float = _DEFAULT_TIMEOUT_US) -> bool:
        """Waits for `count` frames on every lane. Returns False if no new frame comes in time."""
        while min(map(len, self.frames)) < count:
            if not await self._wait(
                partial(self._has_more, count, self._progress(count)), timeout_us
            ):
                return False
        return True

    def check(
        self, *, expect: Expect | None = None, strict: bool = False, driver: str | None = None
    ) -> LanesResult:
        """Checks everything seen so far, as `check_lanes` would check a dump that ends now."""
        judging = prepare_judging(self._options, expect, strict, driver, [])
        read = partial(self._variables.batches, changes=[self._changes(0)])
        capture = InMemory("the simulation", self._channels, read)
        return judging.run(Lanes(capture, self._options, [c.name for c in self._channels]))

    async def _record(self) -> None:
        while True:
            await (self._signal.value_change if _IS_COCOTB_2 else Edge(self._signal))
            self._times.append(_now())
            self._values.append(str(self._signal.value))

    async def _wait(self, is_done: Callable[[], bool], timeout_us: float) -> bool:
        deadline = _now() + timeout_us * self._steps_per_s / 1e6
        self._decode()
        while not is_done() and _now() < deadline:
            await Timer(_POLL_INTERVAL_US, "us", round_mode="ceil")
            self._decode()
        return is_done()

    def _has_more(self, count: int, progress: int) -> bool:
        return self._progress(count) > progress

    def _progress(self, count: int) -> int:
        return sum(min(count, len(frames)) for frames in self.frames)

    def _decode(self) -> None:
        changes, self._decoded = self._changes(self._decoded), len(self._times)
        for frames, batch in zip(self.frames, self._finder.add(changes), strict=True):
            events = self._sessions[batch.channel].add(batch)
            frames += (event.frame for event in events if isinstance(event, SettledFrame))

    def _changes(self, first: int) -> Changes:
        times, values = np.array(self._times[first:], np.int64), "".join(self._values[first:])
        return Changes({_CODE: (times, values.encode())}, _now())


def _bus_and_bit(signal: Any) -> tuple[Any, int] | None:
    """For one bit of a bus, such as `dut.uo_out[0]`. Simulators report changes only of the bus."""
    match = _BIT.fullmatch(_path_of(signal))
    if not match:
        return None
    bus: Any = cocotb.top
    for name, index in re.findall(r"\.([^.\[]+)|\[(\d+)\]", match[1].removeprefix(_path_of(bus))):
        bus = getattr(bus, name) if name else bus[int(index)]
    # An element of an array is a signal of its own.
    return (
        None
        if isinstance(bus.value, list) or len(str(bus.value)) != len(bus)
        else (bus, int(match[2]))
    )


def _path_of(signal: Any) -> str:
    # cocotb starts the names of a handle's own attributes with an underscore, so that they cannot
    # clash with the names of the design's signals. They are not private.
    return str(signal._path)  # noqa: SLF001


def _bounds(bus: Any) -> tuple[int, int]:
    if _IS_COCOTB_2:
        return bus.range.left, bus.range.right
    left, right = bus._range  # noqa: SLF001
    return left, right


def _now() -> int:
    return int(get_sim_time("step"))
