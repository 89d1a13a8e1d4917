"""Measures the plugin and the command, and prints ratios. docs/performance.md has the method."""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from window import cost_in_pulseview

import inputs
import sk6812_tools
from sk6812 import Options, StripDecoder, Timebase
from sk6812_tools.readers.base import Ticks
from sk6812_tools.sigrok.install import PLUGIN

SK6812 = [sys.executable, "-m", "sk6812_tools"]
PEER = "rgb_led_ws281x"
PARTS = (
    "sigrok",
    "pulseview",
    "start",
    "baseline",
    "scope",
    "lanes",
    "watch",
    "vcd",
    "scaling",
    "slow",
)

# From a fresh, small process: a child's peak memory starts at its parent's size.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
process = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(process.pid, 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss)
"""


@dataclass(frozen=True)
class Job:
    command: Sequence[str | Path]
    decoders: Path | None = None
    stdin: Path | None = None
    # Another checkout of this project, to run in place of the installed one.
    tree: Path | None = None
    # Whether it writes to standard error when all is well.
    talks: bool = False


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


def run_once(job: Job) -> Cost:
    env = {**os.environ, "SIGROKDECODE_DIR": str(job.decoders or "")}
    # As on a user's machine: compiled modules are cached, and output is buffered.
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    env.pop("PYTHONUNBUFFERED", None)
    if job.tree:
        env["PYTHONPATH"] = os.pathsep.join(str(job.tree / part) for part in ("decoders", "tools"))
    with open(job.stdin or os.devnull, "rb") as stdin:
        command = [sys.executable, "-S", "-c", _MEASURE, *job.command]
        done = subprocess.run(command, stdin=stdin, env=env, capture_output=True, text=True)
    status, seconds, peak = done.stdout.split()
    if int(status) not in (0, 1) or (done.stderr and not job.talks):
        sys.exit(f"{' '.join(map(str, job.command))} failed: {done.stderr}")
    return Cost(float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3))


def best_of(rounds: int, *jobs: Job) -> list[Cost]:
    """Taking turns, so that a busy spell on the machine hits every job."""
    costs = [[run_once(job) for job in jobs] for _ in range(rounds)]
    return [min(column) for column in zip(*costs, strict=True)]


def sigrok(capture: Path, decoder: str, annotation: str, folder: Path | None) -> Job:
    """Options may follow the decoder's name."""
    shown = f"{decoder.partition(':')[0]}={annotation}"
    return Job(["sigrok-cli", "-i", capture, "-P", decoder, "-A", shown], folder)


def show(label: str, slower: Cost, faster: Cost, note: str = "") -> None:
    ratio = slower.seconds / faster.seconds
    print(
        f"  {label:<30}{ratio:6.2f}  ({slower.seconds:.2f} s / {faster.seconds:.2f} s){note}",
        flush=True,
    )


def against_sigrok(capture: Path, args: argparse.Namespace, floor: Path) -> None:
    print(capture.name)
    jobs = [
        sigrok(capture, "sk6812", "pixel", PLUGIN.parent),
        sigrok(capture, "sk6812:detail=frames", "summary", PLUGIN.parent),
        sigrok(capture, "floor", "pixel", floor),
        Job([*SK6812, "check", capture]),
    ]
    if args.peer:
        jobs.append(sigrok(capture, PEER, "rgb", args.peer))
    plugin, frames, least, check, *peer = best_of(args.rounds, *jobs)
    show("plugin / floor", plugin, least)
    show("detail=frames / floor", frames, least)
    for cost in peer:
        show("peer / plugin", cost, plugin)
        show("peer / check", cost, check)
    if args.release:
        show("release / plugin", run_once(sigrok(capture, PEER, "rgb", None)), plugin)


def against_commit(capture: Path, args: argparse.Namespace, tree: Path) -> None:
    print(capture.name)
    command: list[str | Path] = [*SK6812, "check", capture]
    then, now = best_of(args.rounds, Job(command, tree=tree), Job(command))
    show(f"check at {args.baseline} / now", then, now)
    if shutil.which("sigrok-cli"):
        folders = tree / "decoders", PLUGIN.parent
        then, now = best_of(args.rounds, *(sigrok(capture, "sk6812", "pixel", f) for f in folders))
        show(f"plugin at {args.baseline} / now", then, now)


def in_pulseview(capture: Path, args: argparse.Namespace, tree: Path | None) -> None:
    print(f"{capture.name} in PulseView, CPU time")
    channel = sk6812_tools.check(capture).channel
    folders = [PLUGIN.parent, *([tree / "decoders"] if tree else [])]
    costs = [
        [Cost(*cost_in_pulseview(capture, channel, folder)) for folder in folders]
        for _ in range(args.rounds)
    ]
    now, *then = (min(column) for column in zip(*costs, strict=True))
    print(f"  {now.seconds:.1f} s, {now.megabytes:.0f} MB")
    for cost in then:
        memory = f", memory {now.megabytes / cost.megabytes:.2f} of {cost.megabytes:.0f} MB"
        show(f"now / {args.baseline}", now, cost, memory)


def start_up(folder: Path, rounds: int) -> None:
    print("check on a small capture")
    small = Job([*SK6812, "check", inputs.write(inputs.strip(3, leds=8), folder / "small.sr")])
    check, numpy = best_of(5 * rounds, small, Job([sys.executable, "-c", "import numpy"]))
    show("check / import numpy", check, numpy)


def scope_table(folder: Path, args: argparse.Namespace, tree: Path) -> None:
    print("check on an oscilloscope's table of 12 million rows")
    for rate in (50e6, 250e6):
        table = inputs.write_scope_table(12_000_000, rate, folder / "scope.csv")
        command: list[str | Path] = [*SK6812, "check", table]
        then, now = best_of(args.rounds, Job(command, tree=tree), Job(command))
        sizes = f"({now.megabytes:.0f} MB / {then.megabytes:.0f} MB)"
        memory = f", memory {now.megabytes / then.megabytes:.2f} {sizes}"
        show(f"{rate / 1e6:g} MS/s, now / {args.baseline}", now, then, memory)


def check_out(commit: str, tree: Path) -> Path:
    packed = tree.with_suffix(".zip")
    root = Path(__file__).parent.parent
    if subprocess.run(["git", "-C", root, "archive", "--output", packed, commit, "--"]).returncode:
        sys.exit(f"--baseline takes a commit of this project, and {commit!r} is none")
    shutil.unpack_archive(packed, tree)
    return tree


def against_vcdvcd(folder: Path, rounds: int) -> None:
    print(f"VCD of 30 frames of {inputs.LEDS} LEDs")
    vcd = inputs.write(inputs.strip(30), folder / "strip.vcd")
    parse = Job([sys.executable, "-c", "import sys, vcdvcd; vcdvcd.VCDVCD(sys.argv[1])", vcd])
    decode = Job([*SK6812, "decode", vcd, "--format", "jsonl"])
    theirs, ours = best_of(rounds, parse, decode)
    show("vcdvcd's parse / decode", theirs, ours)


def lanes(folder: Path, args: argparse.Namespace, tree: Path | None) -> None:
    print(f"check on eight lanes of {inputs.LEDS} LEDs, as raw samples")
    short, long = (inputs.write_lanes(seconds, folder / f"{seconds}s.bin") for seconds in (2, 20))
    check: list[str | Path] = [*SK6812, "check", "--samplerate", "24M"]
    jobs = [Job([*check, short]), Job([*check, long])]
    if tree:
        jobs.append(Job([*check, short], tree=tree))
    two, twenty, *then = best_of(args.rounds, *jobs)
    for cost in then:
        show(f"2 s at {args.baseline} / now", cost, two)
    show("20 s / 2 s", twenty, two, f", memory {twenty.megabytes / two.megabytes:.2f}")
    show("20 s / real time", twenty, Cost(20, 0))


def watching(folder: Path, rounds: int) -> None:
    print("watch on eight strips of 300 LEDs at 60 frames per second, as fast as it reads")
    analyzer = runpy.run_path(str(Path(__file__).parent.parent / "tests/analyzer.py"))["analyzer"]
    with analyzer(inputs.eight_strips(300, 120, 60), inputs.RATE) as device:
        watch: list[str | Path] = [*SK6812, "watch", "-d", device, "--save", folder / "bad.sr"]
        jobs = (Job([*watch, "--seconds", str(seconds)], talks=True) for seconds in (20, 200))
        short, long = best_of(rounds, *jobs)
    sizes = f"({long.megabytes:.0f} MB / {short.megabytes:.0f} MB)"
    show("real time / 200 s", Cost(200, 0), long)
    show("200 s / 20 s", long, short, f", memory {long.megabytes / short.megabytes:.2f} {sizes}")


def scaling(folder: Path, rounds: int) -> None:
    print("check at 10 times the length")
    cases: dict[str, tuple[str, Callable[[int], Ticks]]] = {
        ".sr": (".sr", lambda times: inputs.strip(30 * times)),
        "VCD": (".vcd", lambda times: inputs.strip(30 * times)),
        "standard input": (".bin", lambda times: inputs.strip(30 * times)),
        "no reset": (".sr", lambda times: inputs.strip(40 * times, resets=False)),
        "noise": (".sr", lambda times: inputs.noise(100_000 * times)),
    }
    for label, (suffix, make) in cases.items():
        files = [inputs.write(make(times), folder / f"{times}{suffix}") for times in (10, 1)]
        jobs = [
            Job([*SK6812, "check", "-", "--samplerate", "24M"], stdin=file)
            if suffix == ".bin"
            else Job([*SK6812, "check", file])
            for file in files
        ]
        long, short = best_of(rounds, *jobs)
        sizes = f"({long.megabytes:.0f} MB / {short.megabytes:.0f} MB)"
        show(label, long, short, f", memory {long.megabytes / short.megabytes:.2f} {sizes}")


def slow_signals(folder: Path, capture: Path, args: argparse.Namespace) -> None:
    print("signals that are hard on the model of the sender")

    def core(edges: list[int]) -> Cost:
        started, decoder = time.perf_counter(), StripDecoder(Timebase(1e9), Options())
        decoder.feed(edges)
        decoder.finish()
        return Cost(time.perf_counter() - started, 0)

    jittered, clean = (inputs.jittered(72_000, jitter_ns) for jitter_ns in (40, 0))
    rounds = [(core(jittered), core(clean)) for _ in range(args.rounds)]
    show("40 ns of jitter / none", min(r[0] for r in rounds), min(r[1] for r in rounds))
    others = {"400,000 edges of noise": inputs.write(inputs.noise(200_000), folder / "noise.sr")}
    if args.foreign:
        others["the wrong wire"] = args.foreign
    jobs = (Job([*SK6812, "check", file]) for file in (capture, *others.values()))
    leds, *costs = best_of(args.rounds, *jobs)
    for label, cost in zip(others, costs, strict=True):
        show(f"{label} / LEDs", cost, leds)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("captures", nargs="*", type=Path, help="more .sr files, LED data first")
    parser.add_argument("--peer", type=Path, help=f"a decoders folder that holds {PEER}")
    parser.add_argument("--release", action="store_true", help=f"also time the installed {PEER}")
    parser.add_argument("--rounds", type=int, default=3, help="the best of this many counts")
    parser.add_argument("--baseline", help="a commit whose check is timed beside this one")
    parser.add_argument(
        "--foreign", type=Path, help="no LED data, to time against the last capture"
    )
    parser.add_argument("--only", choices=PARTS, help="run one part")
    args = parser.parse_args()
    if args.only in ("baseline", "scope") and not args.baseline:
        parser.error(f"--only {args.only} needs --baseline COMMIT")
    if args.peer and args.peer.name == PEER:
        args.peer = args.peer.parent
    if args.peer and not (args.peer / PEER).is_dir():
        parser.error(f"{args.peer} holds no {PEER}")
    args.parts = [args.only] if args.only else PARTS
    if "sigrok" in args.parts and not shutil.which("sigrok-cli"):
        parser.error("sigrok-cli is missing: install it, or use --only")
    if "pulseview" in args.parts and not (shutil.which("pulseview") and shutil.which("Xvfb")):
        parser.error("PulseView or Xvfb is missing: install them, or use --only")
    return args


def main() -> None:
    args = arguments()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        captures = [inputs.write(inputs.strip(600, leds=25), folder / "synthetic.sr")]
        captures += args.captures
        tree = check_out(args.baseline, folder / "baseline") if args.baseline else None
        if "sigrok" in args.parts:
            shutil.copytree(Path(__file__).with_name("floor"), folder / "decoders" / "floor")
            for capture in captures:
                against_sigrok(capture, args, folder / "decoders")
        if "start" in args.parts:
            start_up(folder, args.rounds)
        if "pulseview" in args.parts:
            in_pulseview(captures[-1], args, tree)
        if tree and "baseline" in args.parts:
            for capture in captures:
                against_commit(capture, args, tree)
        if tree and "scope" in args.parts:
            scope_table(folder, args, tree)
        if "lanes" in args.parts:
            lanes(folder, args, tree)
        if "watch" in args.parts:
            watching(folder, args.rounds)
        if "vcd" in args.parts:
            against_vcdvcd(folder, args.rounds)
        if "scaling" in args.parts:
            scaling(folder, args.rounds)
        if "slow" in args.parts:
            slow_signals(folder, captures[-1], args)


if __name__ == "__main__":
    main()
