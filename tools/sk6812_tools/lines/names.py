"""Chooses the channel to decode: by name, or by finding the one that looks like LED data."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain

from sk6812.units import suggestion

from ..errors import DamagedError, InputError
from ..readers import Batch, Capture, Channel
from ..readers.base import NO_EDGES
from ..support.units import shortened_list
from .speed import raise_when_read
from .survey import MIN_PULSES, Profile, best_candidates, distinct, strips, survey

# A live stream is kept in memory until a channel stands out.
MAX_UNDECIDED_EDGES = 4_000_000
# Enough for a frame of a thousand LEDs and its reset.
_QUICK_SURVEY_EDGES = 100_000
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
            raise InputError(f"{wanted!r} matches {_names(found)}: give the full name or the index")
    index = re.fullmatch("0*([0-9]{1,9})", folded)
    if index and int(index[1]) < len(capture.channels):
        return capture.channels[int(index[1])]
    if bits := bits_of_bus(capture, wanted):
        raise BusError(f"{wanted!r} is a bus: name one bit, such as {bits[-1].name}")
    names = [
        name for c in capture.channels[:_MAX_SUGGESTED] for name in (c.name, c.name.split(".")[-1])
    ]
    advice = suggestion(wanted, names) or f"use one of {_names(capture.channels)}"
    raise InputError(f"{capture.source.name} has no channel {wanted!r}: {advice}{capture.advice}")


def bits_of_bus(capture: Capture, name: str) -> list[Channel]:
    bit = re.compile(rf"(?:.*\.)?{re.escape(name.strip())}\[-?\d+\]", re.IGNORECASE)
    return [channel for channel in capture.channels if bit.fullmatch(channel.name)]


def _are_copies(capture: Capture, channels: list[Channel]) -> bool:
    """Whether they are one signal, as a port and its wire are. A stream cannot be read twice."""
    if capture.source.is_live:
        return False
    profiles, _ = survey(capture, channels)
    return len({(profile.fingerprint, profile.last_edge) for profile in profiles}) == 1


def find_led_data(capture: Capture) -> tuple[Channel, Iterator[Batch]]:
    """The one channel that looks like LED data, with its batches."""
    channels = distinct(capture.channels)
    if len(channels) == 1 and not capture.advice:
        return channels[0], capture.read(channels)
    if capture.source.is_live:
        return _find_in_stream(capture, channels)
    channel = choose_one(capture, survey_for_led_data(capture, channels))
    return channel, capture.read([channel])


def survey_for_led_data(capture: Capture, channels: list[Channel]) -> list[Profile]:
    """Profiles the channels, reading only as much as is needed to choose between them."""
    wires, bits = ([c for c in channels if c.in_bus == in_bus] for in_bus in (False, True))
    profiles, damage = _quick_survey(capture, wires), None
    if wires and not profiles:
        profiles, damage = survey(capture, wires)
    # Buses are slow to survey and seldom needed, so try only those further out than any good wire.
    depths = [profile.channel.depth for profile in strips(profiles) if profile.has_both_bits]
    if bits := [bit for bit in bits if not depths or bit.depth < depths[0]]:
        found, damage = survey(capture, bits)
        profiles += found
    if damage and not best_candidates(profiles):
        raise damage
    return profiles


def _quick_survey(capture: Capture, wires: list[Channel]) -> list[Profile]:
    """Fast path: if some wires show LED data early on, only the others are read to the end."""
    if not capture.is_interleaved:
        return []
    profiles = {channel: Profile(channel) for channel in wires}
    with suppress(DamagedError):
        for batch in capture.read(wires):
            profiles[batch.channel].add(batch)
            if batch.channel is wires[-1] and any(
                p.edges > _QUICK_SURVEY_EDGES for p in profiles.values()
            ):
                break
    candidates = [profile for profile in profiles.values() if profile.is_convincing]
    # Lines that start out identical may differ later.
    if not candidates or (len(candidates) > 1 and len({p.fingerprint for p in candidates}) == 1):
        return []
    rest = [channel for channel, profile in profiles.items() if not profile.is_convincing]
    profiles |= {profile.channel: profile for profile in (survey(capture, rest)[0] if rest else ())}
    return list(profiles.values())


def _find_in_stream(capture: Capture, channels: list[Channel]) -> tuple[Channel, Iterator[Batch]]:
    profiles = {channel: Profile(channel) for channel in channels}
    batches = capture.read(channels)
    seen: list[Batch] = []
    edges = until = 0
    ending = batches
    try:
        for batch in batches:
            profiles[batch.channel].add(batch)
            edges, until = edges + len(batch.edges), batch.until
            if len(batch.edges) or batch.holes:
                seen.append(batch)
            # Compare only once every channel has been read up to the same time.
            if batch.channel is channels[-1] and (
                edges > MAX_UNDECIDED_EDGES
                or any(profile.is_convincing for profile in profiles.values())
            ):
                break
    except DamagedError as damage:
        ending = raise_when_read(damage)
    channel = choose_one(capture, list(profiles.values()))
    caught_up = Batch(channel, NO_EDGES, until)
    return channel, (b for b in chain(seen, [caught_up], ending) if b.channel is channel)


def choose_one(capture: Capture, profiles: list[Profile]) -> Channel:
    found = best_candidates(profiles)
    different = list({profile.fingerprint: profile.channel for profile in reversed(found)}.values())
    if len(different) > 1:
        inner = [profile.channel for profile in found if profile.channel in different]
        # A design's output may be too far from the datasheet to look like LED data.
        depth = min(channel.depth for channel in inner) if inner[0].timebase.exact else 0
        outer = [
            p.channel for p in profiles if p.edges > 2 * MIN_PULSES and p.channel.depth < depth
        ]
        names = _names(outer + inner)
        raise InputError(f"several signals look like LED data, {names}: choose one with --channel")
    # Beside an output that is x, a signal without a rest is some divider of the clock.
    undriven = [profile.channel for profile in profiles if profile.is_undriven]
    undriven = [channel for channel in undriven if not channel.in_bus]
    if found and (found[0].has_both_bits or found[0].has_rest or not undriven):
        return found[0].channel
    if capture.advice:
        raise InputError(f"no signal in {capture.source.name} looks like LED data{capture.advice}")
    if undriven:
        outermost = min(undriven, key=lambda channel: channel.depth)
        if others := [channel for channel in undriven if channel is not outermost]:
            capture.source.warn(f"these signals are never driven either: {_names(others)}")
        return outermost
    # A lone active line, or a dead one, is decoded so that the findings can say what is wrong.
    active = sorted((p.channel for p in profiles if p.edges), key=lambda channel: channel.depth)
    if len(active) > 1:
        raise InputError(
            f"no signal in {capture.source.name} looks like LED data: "
            f"use --channel with one of {_names(active)}"
        )
    return active[0] if active else profiles[0].channel


def _names(channels: list[Channel]) -> str:
    return shortened_list([channel.name for channel in channels])
