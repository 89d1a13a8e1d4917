"""Finds the channels that a user has named."""

import re
from collections.abc import Callable

from sk6812 import Options
from sk6812.units import suggestion

from ..errors import InputError
from ..readers import Capture, Channel
from ..support.units import shortened_list
from .survey import distinct, survey

# Looking for a close name among more signals than this would take too long.
_MAX_SUGGESTED = 2000


class BusError(InputError):
    """The name refers to a bus, but a single line is needed."""


def find_named(capture: Capture, wanted: str) -> Channel:
    capture.expand_bus(wanted)
    folded = wanted.strip().casefold()
    ways: list[Callable[[str], bool]] = [
        lambda name: name == wanted,
        lambda name: name.casefold() == folded,
        lambda name: name.casefold().endswith("." + folded),
        lambda name: name.casefold() == f"channel {folded}",
    ]
    for matches in ways:
        found = distinct([channel for channel in capture.channels if matches(channel.name)])
        if len(found) == 1 or (found and _are_copies(capture, found)):
            return found[0]
        if found:
            raise InputError(
                f"{wanted!r} matches {channel_names(found)}: give the full name or the index"
            )
    index = re.fullmatch("0*([0-9]{1,9})", folded)
    if index and int(index[1]) < len(capture.channels):
        return capture.channels[int(index[1])]
    if bits := bits_of_bus(capture, wanted):
        raise BusError(f"{wanted!r} is a bus: name one bit, such as {bits[-1].name}")
    names = [
        name for c in capture.channels[:_MAX_SUGGESTED] for name in (c.name, c.name.split(".")[-1])
    ]
    advice = suggestion(wanted, names) or f"use one of {channel_names(capture.channels)}"
    raise InputError(f"{capture.source.name} has no channel {wanted!r}: {advice}{capture.advice}")


def bits_of_bus(capture: Capture, name: str) -> list[Channel]:
    bit = re.compile(rf"(?:.*\.)?{re.escape(name.strip())}\[-?\d+\]", re.IGNORECASE)
    return [channel for channel in capture.channels if bit.fullmatch(channel.name)]


def _are_copies(capture: Capture, channels: list[Channel]) -> bool:
    """Whether they are one signal, as a port and its wire are. A stream cannot be read twice."""
    if capture.source.is_live:
        return False
    profiles, _ = survey(capture, channels, Options())
    return len({(profile.fingerprint, profile.last_edge) for profile in profiles}) == 1


def lanes_named(capture: Capture, name: str) -> list[Channel]:
    """The channels that a name refers to. For a bus, that is every bit, lowest first."""
    try:
        return [find_named(capture, name)]
    except BusError:
        bits = {channel.bit for channel in bits_of_bus(capture, name)}
        return [find_named(capture, f"{name.strip()}[{bit}]") for bit in sorted(bits)]


def channel_names(channels: list[Channel]) -> str:
    return shortened_list([channel.name for channel in channels])
