"""Chooses the lanes among a capture's channels.

The core says which channels are LED data, and each of those is a lane, however faulty. All that is
decided here is what the core cannot see in one line: that a channel is a copy of another, or is a
signal inside a simulated design.
"""

from sk6812 import AUTO, Options

from ..errors import InputError
from ..readers import Capture, Channel
from .names import channel_names
from .survey import Profile, quick_survey, survey

# A line with fewer edges cannot hold even one LED.
_LEAST_OUTPUT_EDGES = 40


def survey_for_lanes(capture: Capture, channels: list[Channel], options: Options) -> list[Profile]:
    """Profiles the channels, reading only as much as is needed to choose between them."""
    wires, bits = ([c for c in channels if c.in_bus == in_bus] for in_bus in (False, True))
    profiles, damage = quick_survey(capture, wires, options), None
    if wires and not profiles:
        profiles, damage = survey(capture, wires, options)
    # Buses are slow to survey and seldom needed, so try only those further out than any good wire.
    depths = [profile.channel.depth for profile in strips(profiles) if _has_colours(profile)]
    if bits := [bit for bit in bits if not depths or bit.depth < depths[0]]:
        found, damage = survey(capture, bits, options)
        profiles += found
    if damage and not strips(profiles):
        raise damage
    return profiles


def strips(profiles: list[Profile]) -> list[Profile]:
    """The lines that drive LEDs. Both sides of an inverter are one strip."""
    outputs = _outputs([profile for profile in profiles if profile.is_led_data])
    return [
        profile
        for profile in outputs
        if not any(
            _uprightness(p) > _uprightness(profile) and p.is_inverse_of(profile) for p in outputs
        )
    ]


def choose_lanes(capture: Capture, profiles: list[Profile], only_one: bool) -> list[Channel]:
    """Identical signals count once if they are the only data, or if they are simulated."""
    found = strips(profiles)
    if not found:
        return [_likeliest(capture, profiles)]
    if len({profile.fingerprint for profile in found}) == 1:
        return [found[0].channel]
    if only_one:
        raise _several_strips(found, profiles)
    lanes: list[Profile] = []
    for profile in found:
        is_copy = profile.channel.timebase.exact and any(
            lane.fingerprint == profile.fingerprint and lane.channel.bus != profile.channel.bus
            for lane in lanes
        )
        if not is_copy:
            lanes.append(profile)
    buses = list(dict.fromkeys(lane.channel.bus for lane in lanes))
    return sorted((lane.channel for lane in lanes), key=lambda c: (buses.index(c.bus), c.bit))


def _outputs(found: list[Profile]) -> list[Profile]:
    """In a design: the outermost signals, and the bits of a bus only if no wire is as far out.

    A driver's own strobes and counters keep the pace of its bits, and so look like a dark strip.
    Beside an output with colours, they are left out.
    """
    with_colours = list(filter(_has_colours, found))
    if buses := {p.channel.bus for p in with_colours if p.channel.in_bus}:
        found = [p for p in found if not p.channel.in_bus or p.channel.bus in buses]
    if with_colours:
        found = [profile for profile in found if not _is_strobe(profile)]

    def place(profile: Profile) -> tuple[int, bool]:
        channel = profile.channel
        return channel.depth if channel.timebase.exact else 0, channel.in_bus

    outermost = min(map(place, found), default=None)
    return [profile for profile in found if place(profile) == outermost]


def _has_colours(profile: Profile) -> bool:
    return len(profile.highs_ns) == 2


def _is_strobe(profile: Profile) -> bool:
    """A simulated wire whose pulses are all alike, and too narrow for any LED to see."""
    channel, highs = profile.channel, profile.highs_ns
    is_wire = channel.timebase.exact and not channel.in_bus
    return is_wire and len(highs) == 1 and highs[0] < AUTO.t0h_ns[0]


def _uprightness(profile: Profile) -> tuple[bool, int, bool]:
    """A key that is higher for a signal that is the right way up than for its inverse."""
    line = profile.line
    assert line
    return line.signal.is_settled, -line.inverted_votes, profile.is_high == line.options.is_inverted


def _several_strips(found: list[Profile], profiles: list[Profile]) -> InputError:
    different = {profile.fingerprint: profile.channel for profile in reversed(found)}.values()
    inner = [profile.channel for profile in found if profile.channel in different]
    # A design's output may be too far from the datasheet to look like LED data.
    depth = inner[0].depth if inner[0].timebase.exact else 0
    outer = [
        p.channel for p in profiles if p.edges > _LEAST_OUTPUT_EDGES and p.channel.depth < depth
    ]
    names = channel_names(outer + inner)
    return InputError(f"several signals look like LED data, {names}: choose one with --channel")


def _likeliest(capture: Capture, profiles: list[Profile]) -> Channel:
    """No line is LED data. The one that was most likely meant is judged, to say what is wrong."""
    name = capture.source.name
    if capture.advice:
        raise InputError(f"no signal in {name} looks like LED data{capture.advice}")
    if undriven := [p.channel for p in profiles if p.is_undriven and not p.channel.in_bus]:
        outermost = min(undriven, key=lambda channel: channel.depth)
        if others := [channel for channel in undriven if channel is not outermost]:
            capture.source.warn(f"these signals are never driven either: {channel_names(others)}")
        return outermost
    if unresolved := [p for p in profiles if p.line and p.line.signal.is_sampled_too_coarsely]:
        return max(unresolved, key=lambda profile: profile.edges).channel
    active = sorted((p.channel for p in profiles if p.edges), key=lambda channel: channel.depth)
    if len(active) > 1:
        raise InputError(
            f"no signal in {name} looks like LED data: "
            f"use --channel with one of {channel_names(active)}"
        )
    return active[0] if active else profiles[0].channel
