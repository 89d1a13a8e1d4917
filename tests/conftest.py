import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import writers

ROOT = Path(__file__).parent.parent
CAPTURES = ROOT / "captures"
COMMAND = [sys.executable, "-m", "sk6812_tools"]

# Importing readline sets it, behind the back of os.environ.
os.environ["COLUMNS"] = "1000"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("pywellen") and not importlib.util.find_spec("pywellen"):
        _missing("pywellen")


def _missing(name):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def with_pywellen(*values):
    return pytest.param(*values, marks=pytest.mark.pywellen)


def need(*names):
    """The first of these programs that is installed. In CI, none is a failure."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        _missing(names[0])
    return path


@pytest.fixture
def cli(tmp_path):
    """Runs the command in the test's folder, and holds it to its exit status."""

    def run(*words, status=0, **options):
        command = [*COMMAND, *map(str, words)]
        options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(
            command, capture_output=True, text=True, cwd=tmp_path, timeout=120, **options
        )
        assert "Traceback" not in done.stderr
        assert done.returncode == status, done.stderr + done.stdout
        return done

    return run


@pytest.fixture
def refusal(cli):
    """The one line that the command refuses with."""

    def run(*words, **options):
        [line] = cli(*words, status=2, **options).stderr.splitlines()
        return line

    return run


@pytest.fixture
def store(tmp_path):
    """Saves bytes or text as they are, and a signal as .sr."""

    def save(content, name="capture"):
        if isinstance(content, str):
            content = content.encode()
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else writers.sr(content))
        return path

    return save


@pytest.fixture
def sigrok_cli(tmp_path):
    """Runs the real sigrok-cli with the plugin, and the recorder that stacks on it."""
    program = need("sigrok-cli")
    decoders = tmp_path / "decoders"
    shutil.copytree(ROOT / "decoders" / "sk6812", decoders / "sk6812")
    shutil.copytree(ROOT / "tests" / "recorder", decoders / "recorder")
    env = {**os.environ, "SIGROKDECODE_DIR": str(decoders), "RECORD": str(tmp_path / "record")}

    def run(*words, text=True):
        command = [program, *map(str, words)]
        return subprocess.run(command, capture_output=True, text=text, env=env, timeout=120)

    return run
