"""Fuzzes the parsers under caps on time and memory. Needs `pip install atheris`.

    python tests/fuzz.py FOLDER -max_total_time=600

FOLDER keeps the corpus. A zip is fuzzed as its members, since its checksums would stop all else.
"""

import io
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["sk6812_tools", "sk6812"]):
    import sk6812_tools.checks.checker
    import sk6812_tools.lines.line
    from sk6812_tools.inputs.chip_file import load_chip
    from sk6812_tools.inputs.expectation import load_expectation

import writers
from bench import US, sample, send

SEAM = b"\n--member--\n"


def unzipped(content):
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"".join(
            SEAM + name.encode() + b"\n" + archive.read(name) for name in archive.namelist()
        )


def try_input(content, path):
    if content.startswith(SEAM):
        members = (member.partition(b"\n") for member in content.split(SEAM)[1:])
        content = writers.zipped(
            {name.decode("latin-1").strip("\0") or "x": data for name, _, data in members}
        )
    path.write_bytes(content)
    rate = "24M" if len(content) % 4 == 0 else None
    for read in (lambda p: sk6812_tools.check(p, samplerate=rate), load_chip, load_expectation):
        with suppress(sk6812_tools.InputError):
            read(path)


def main():
    corpus, signal = Path(sys.argv[1]), sample(send(b"\x12\xf0\x0f", reset=55 * US), lead=6 * US)
    corpus.mkdir(exist_ok=True)
    for name, write in writers.FORMATS.items():
        (corpus / name).write_bytes(unzipped(write(signal))[:3000])
    (corpus / "chip").write_text('{"t0h_ns": [250, 550], "t1h_ns": [650, 1000], "reset_us": 100}')
    (corpus / "colours").write_text('#ff8000 x3 // a comment\n{"pixels": ["#000010"]}\n')
    warnings.simplefilter("ignore", UserWarning)
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as folder:
        caps = ["-timeout=10", "-rss_limit_mb=1024", "-max_len=4096"]
        atheris.Setup([*sys.argv, *caps], lambda data: try_input(data, Path(folder, "capture")))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
