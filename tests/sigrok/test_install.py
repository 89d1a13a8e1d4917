"""`install`: where the plugin goes, and that nothing of the user's is lost."""

import os
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

from conftest import CAPTURES, need
from sk6812_tools.sigrok.install import decoders_folder


def test_after_install_sigrok_cli_finds_the_decoder_until_undone(cli, tmp_path):
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}

    def is_listed():
        listing = subprocess.run(
            [need("sigrok-cli"), "-L"], env=env, capture_output=True, text=True
        )
        return "SK6812 addressable LEDs" in listing.stdout

    for _ in range(2):
        assert ".local/share/libsigrokdecode/decoders/sk6812" in cli("install", env=env).stdout
        assert is_listed()
    cli("install", "--undo", env=env)
    assert not is_listed()


@pytest.mark.parametrize("flags", [[], ["--undo"]])
@pytest.mark.parametrize("installed", [False, True])
def test_install_never_removes_a_users_files(flags, installed, cli, refusal, tmp_path):
    if installed:
        cli("install", "--dir", "plugins")
    notes = tmp_path / "plugins/sk6812/notes.txt"
    notes.parent.mkdir(parents=True, exist_ok=True)
    notes.write_text("mine")
    assert "move it away" in refusal("install", "--dir", "plugins", *flags)
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("platform", "env", "base"),
    [
        ("linux", {"XDG_DATA_HOME": "/data"}, Path("/data")),
        ("darwin", {}, Path.home() / ".local/share"),
        ("win32", {"LOCALAPPDATA": "C:/Local"}, Path("C:/Local")),
    ],
)
def test_where_each_system_looks(platform, env, base):
    assert decoders_folder(platform, env) == base / "libsigrokdecode/decoders"


def test_the_zip_works_once_unpacked(cli, tmp_path):
    cli("install", "--zip", "plugin.zip")
    with zipfile.ZipFile(tmp_path / "plugin.zip") as archive:
        archive.extractall(tmp_path / "unpacked")
    command = [need("sigrok-cli"), "-i", CAPTURES / "chips/sk6812mini.sr", "-P", "sk6812"]
    env = {"SIGROKDECODE_DIR": str(tmp_path / "unpacked")}
    assert (
        "LED 0: #ff0000" in subprocess.run(command, env=env, capture_output=True, text=True).stdout
    )


@pytest.mark.parametrize("flags", [[], ["--undo"]])
@pytest.mark.parametrize("is_first_release", [False, True])
def test_install_never_discards_an_edit(flags, is_first_release, cli, refusal, tmp_path):
    cli("install", "--dir", "plugins")
    folder = tmp_path / "plugins/sk6812"
    if is_first_release:
        names = "".join(f"{path.relative_to(folder)}\n" for path in folder.rglob("*.py"))
        (folder / "installed-files.txt").write_text(names)
        cli("install", "--dir", "plugins")
        (folder / "installed-files.txt").write_text(names)
    (folder / "options.py").write_text("mine")
    os.utime(folder / "options.py", (0, time.time() + 5))
    assert "options.py has been edited" in refusal("install", "--dir", "plugins", *flags)
    assert (folder / "options.py").read_text() == "mine"


def test_install_serves_a_flatpak_too(cli, tmp_path):
    flatpak = tmp_path / ".var/app/org.sigrok.PulseView"
    flatpak.mkdir(parents=True)
    cli("install", env={"HOME": str(tmp_path)})
    assert (flatpak / "data/libsigrokdecode/decoders/sk6812/pd.py").exists()
