"""Lists every answer that differs between a commit and the working tree.

    python tests/compare_commits.py 1cf3a47 [--each 60] [--more FILE] [--keep FOLDER] [--quick]

Both trees run `check`, `decode`, and the plugin as sigrok-cli and PulseView would, on the stored
captures and on the signals of causes.py. Run it after each step of a change that should keep the
answers as they are, and make sure that you can explain each line that it prints.
"""

import argparse
import contextlib
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import partial
from itertools import zip_longest
from multiprocessing import Pool
from pathlib import Path

TESTS = Path(__file__).resolve().parent
CAPTURE_SUFFIXES = (".sr", ".vcd", ".fst", ".ghw")
EXAMPLES = 3


def command_output(*words):
    from sk6812_tools.cli.app import run

    sys.argv, printed = ["sk6812", *words], io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()) as errors:
        try:
            status = run()
        except Exception as error:
            status = repr(error)
    return {"status": status, "errors": errors.getvalue(), "output": printed.getvalue()}


def json_output(*words):
    answer = command_output(*words, "--format=json")
    with contextlib.suppress(ValueError):
        answer["output"] = json.loads(answer["output"])
    return answer


def answers_for_capture(words, is_quick):
    """`words` are a file and its flags. Only `check` takes those that come after a lone `+`."""
    shared = words[: words.index("+")] if "+" in words else words
    for_check = [word for word in words if word != "+"]
    if is_quick:
        return {"check": json_output("check", *for_check)}
    text = command_output("check", *for_check, "--verbose")["output"]
    printed = command_output("replay", *shared, "--annotations=frames,findings,causes,summaries")
    by_kind = defaultdict(list)
    for line in printed["output"].splitlines():
        by_kind[re.search(r"sk6812-1: ([\w-]+)", line)[1]].append(line)
    return {
        "check": json_output("check", *for_check),
        "text": text.splitlines(),
        "decode": json_output("decode", *shared),
        "sigrok-cli": by_kind,
    }


def answers_for_fault(name, number, folder, is_quick):
    from screen import Screen

    import writers
    from causes import recorded, with_fault

    strip = with_fault(name, number)
    signal, path = recorded(strip), Path(folder, f"{name}-{number}.vcd")
    path.write_bytes(writers.vcd(signal))
    flags = [f"--{flag}={value}" for flag, value in strip.options.items()]
    # The answers quote the file's name, so it must not have the temporary folder in it.
    os.chdir(folder)
    answers = answers_for_capture([path.name, f"--samplerate={signal.rate:.0f}", *flags], is_quick)
    if is_quick:
        return answers
    rows = Screen(signal, detail="frames", **strip.options).rows
    return answers | {"PulseView": {title: rows[title][-20:] for title in rows}}


def record(args):
    """Runs with one of the two trees on Python's path."""
    sys.path.append(str(TESTS / "sigrok"))
    from causes import FAULTS

    is_quick = args.quick
    stored = sorted((TESTS.parent / "captures").rglob("*"))
    captures = [[str(path)] for path in stored if path.suffix in CAPTURE_SUFFIXES]
    captures += map(shlex.split, args.more.read_text().splitlines() if args.more else [])
    with tempfile.TemporaryDirectory() as folder, Pool() as pool:
        faults = [(name, number) for name in FAULTS for number in range(args.each)]
        answers = pool.map(partial(answers_for_capture, is_quick=is_quick), captures, 1)
        answers += pool.starmap(
            partial(answers_for_fault, folder=folder, is_quick=is_quick), faults, 1
        )
    names = [*map(shlex.join, captures), *(f"{name} {number}" for name, number in faults)]
    args.record.write_text(json.dumps(dict(zip(names, answers, strict=True))))


def recording_of(tree, path, args, is_quick=False):
    search_path = os.pathsep.join(str(tree / part) for part in ("decoders", "tools"))
    words = [args.commit, f"--each={args.each}", f"--record={path}"]
    words += [f"--more={args.more}"] if args.more else []
    words += ["--quick"] if is_quick else []
    env = {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, __file__, *words], env=env, check=True)


def differences(old, new, path=""):
    """Each value that differs, with its path. All items of a list have the same path."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from differences(old.get(key), new.get(key), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list):
        for pair in zip_longest(old, new):
            yield from differences(*pair, path)
    elif old != new:
        yield path, old, new


def report(old, new):
    by_path = defaultdict(dict)
    for name in old.keys() & new.keys():
        asked = {command: old[name][command] for command in new[name]}
        for path, *values in differences(asked, new[name]):
            by_path[path].setdefault(name, values)
    for path, changes in sorted(by_path.items()):
        print(f"{path} differs for {len(changes)} of {len(new)} signals")
        for name in sorted(changes)[:EXAMPLES]:
            before, after = changes[name]
            print(f"  {name}\n    - {before!s:.200}\n    + {after!s:.200}")
    print(f"{len(by_path)} kinds of difference in {len(new)} signals")
    return bool(by_path)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    parser.add_argument("--each", type=int, default=60, help="signals of each kind in causes.py")
    parser.add_argument("--more", type=Path, help="a file with a capture and its flags a line")
    parser.add_argument("--keep", type=Path, help="keep the recordings here, to reuse the commit's")
    parser.add_argument("--quick", action="store_true", help="compare only the JSON of check")
    parser.add_argument("--record", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.record:
        return record(args)
    with tempfile.TemporaryDirectory() as scratch:
        folder, packed = args.keep or Path(scratch), Path(scratch, "commit.zip")
        folder.mkdir(exist_ok=True)
        old, new = folder / f"{args.commit}-{args.each}.json", folder / "working-tree.json"
        if not old.exists():
            git = ["git", "-C", TESTS.parent, "archive", "--output", packed, args.commit]
            subprocess.run(git, check=True)
            shutil.unpack_archive(packed, Path(scratch, "commit"))
            recording_of(Path(scratch, "commit"), old, args)
        recording_of(TESTS.parent, new, args, args.quick)
        return report(json.loads(old.read_text()), json.loads(new.read_text()))


if __name__ == "__main__":
    sys.exit(main())
