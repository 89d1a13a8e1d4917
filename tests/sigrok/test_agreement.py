"""Every command and host gives the same answer, for any signal."""

import html
import json
import random

from hypothesis import assume, example, given, reject, settings
from hypothesis import strategies as st
from screen import Screen

import buses
import causes
import sk6812_tools
import writers
from bench import MHZ, US, Signal, random_bytes, sample, send

FAULTS = st.sampled_from(sorted(causes.FAULTS))
SEEDS = st.integers(0, 10**6)
# These compare frames with each other, so they are in the verdict and not on any frame.
OF_THE_WHOLE_CAPTURE = {
    "blip",
    "late-frame",
    "no-latch",
    "part-reset",
    "part-timing",
    "no-part-fits",
}
# The plugin's verdict has room for this many faults.
PLUGIN_FAULTS = 3


def generated(faults, seed, boot_log_lines=0):
    """A strip's signal at 24 MHz with these faults, and the options that it is checked with."""
    strip = causes.draw(random.Random(seed), any(causes.FAULTS[name][2] for name in faults))
    try:
        for name in faults:
            causes.FAULTS[name][0](strip)
    except (IndexError, ValueError):
        # The first fault has left no place for the second.
        reject()
    assume(all(width > 0 for update in strip.updates for pulse in update for width in pulse))
    strip.rates = (24,)
    signal = causes.recorded(strip)
    if boot_log_lines:
        log = buses.uart([b"boot: loading 0x4010f000, len 1384\n"] * boot_log_lines, 460_800)
        start = log.end + 24_000
        join = [log.end] + ([start] if signal.first_level else [])
        edges = log.edges + join + [start + edge for edge in signal.edges]
        signal = Signal(signal.rate, log.first_level, edges, start + signal.end)
    return signal, strip.options


def flags_of(options):
    return [f"--{name}={value}" for name, value in options.items()]


def places(findings):
    """From JSON, or from the library's objects."""
    rows = (each if isinstance(each, dict) else vars(each) for each in findings)
    return sorted(
        (row["frame"], row["code"], row["cause"] or "", row["led"] or 0, round(row["time"], 9))
        for row in rows
        if row["frame"] is not None and row["code"] not in OF_THE_WHOLE_CAPTURE
    )


@settings(max_examples=20)
@given(st.lists(FAULTS, min_size=1, max_size=2, unique=True), SEEDS, st.sampled_from([0, 0, 2, 60]))
@example(["nothing"], 0, 0)
def test_all_commands_and_hosts_agree(cli, store, tmp_path, faults, seed, boot_log_lines):
    signal, options = generated(faults, seed, boot_log_lines)
    path, flags = store(signal), flags_of(options)
    result = sk6812_tools.check(path, **options)
    label, diagnoses, status = result.headline.label, result.diagnoses, int(not result)

    checked = json.loads(cli("check", path, *flags, "--format=json", status=status).stdout)
    assert (checked["label"], checked["frames"]) == (label, result.frames)
    fields = ("cause", "frames", "first_frame", "led")
    assert [[each[field] for field in fields] for each in checked["diagnoses"]] == [
        [getattr(story, field) for field in fields] for story in diagnoses
    ]

    frames = sk6812_tools.read_frames(path, **options)
    lines = cli("decode", path, *flags, "--format=jsonl").stdout.splitlines()
    decoded = places(finding for line in lines for finding in json.loads(line)["findings"])
    assert len(lines) == len(frames) == result.frames
    assert decoded == places(finding for frame in frames for finding in frame.findings)
    if not result.is_other_signal:
        assert decoded == places(checked["findings"])

    [summary] = Screen(signal, in_window=False, detail="frames", **options).texts("Verdict")
    bar = Screen(signal, ending=EOFError, detail="frames", **options).verdict.text
    assert summary.startswith(label + ":") and bar.startswith(label)
    bad_frames = sum(frame.has_error for frame in frames)
    if bad_frames and not result.is_other_signal:
        assert f"{bad_frames} of {result.frames} frame" in summary
    for story in diagnoses[:PLUGIN_FAULTS]:
        assert story.name in summary and story.name in bar
        if story.first_frame is not None and not result.is_other_signal:
            assert f"frame {story.first_frame} at {story.time:.6f} s" in bar

    cli("report", path, *flags, "-o", "report.html")
    page = html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert f'id="verdict">{label}<' in page and result.headline.sentence in page
    for story in diagnoses:
        assert story.observation in page
        assert not story.cause or f"Cause: {story.cause}." in page


def padded(signal, end):
    return Signal(signal.rate, signal.first_level, signal.edges, end)


@settings(max_examples=20)
@given(st.lists(FAULTS, min_size=1, max_size=2, unique=True), SEEDS, st.integers(0, 3))
def test_a_lane_is_judged_the_same_alone_and_beside_others(store, faults, seed, place):
    lane, options = generated(faults, seed)
    healthy = sample(send(*(random_bytes(24, n) for n in range(3))), 24 * MHZ, lead=70 * US)
    lines = [healthy, *buses.spi([random_bytes(5, n) for n in range(20)], 1000, rest=1)]
    lines.insert(place, lane)
    lines = [padded(line, max(each.end for each in lines)) for line in lines]
    names = [f"D{n}" for n in range(len(lines))]
    alone = sk6812_tools.check(store(lines[place], "alone"), **options)
    beside = sk6812_tools.check_lanes(store(writers.sr(lines[0], lines[1:], names)), **options)

    def answer(result):
        stories = [(s.cause, s.frames, s.first_frame, s.led, s.time) for s in result.diagnoses]
        return result.headline, result.frames, result.leds, stories

    by_name = {each.channel: each for each in beside.lanes}
    assert len(by_name) == (1 if alone.is_other_signal else 2)
    if not alone.is_other_signal:
        assert answer(by_name[names[place]]) == answer(alone)
        assert not beside or alone
