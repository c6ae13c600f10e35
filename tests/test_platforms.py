"""What the robot does differently on Windows and macOS."""

import errno
import os
from pathlib import Path

import pytest

from robot import platforms
from robot.files.folders import write_atomically
from robot.files.names import safe_name
from tests.support.logs import DFO


def init(logrobot, folder):
    return logrobot("init", "--dir", folder, "--rules", DFO, "--address", "cup@yandex.ru", "--judge", "j@example.org")


@pytest.mark.parametrize(
    ("system", "script", "advice"),
    [("windows", "start-robot.cmd", "shell:startup"), ("macos", "start-robot.command", "Login Items")],
)
def test_init_writes_a_script_instead_of_a_systemd_unit(logrobot, tmp_path, monkeypatch, system, script, advice):
    monkeypatch.setattr(platforms, "SYSTEM", system)
    done = init(logrobot, tmp_path / "робот")
    assert sorted(os.listdir(tmp_path / "робот")) == ["config.toml", "password", script]  # noqa: PTH208
    assert "-m robot run --config" in (tmp_path / "робот" / script).read_text("utf-8")
    assert advice in done.out
    assert "systemctl" not in done.out


def lock_files(monkeypatch, times):
    """Make the next attempts to replace a file fail as they do on Windows while the file is open."""
    replace, attempts = Path.replace, iter(range(100))

    def locked_replace(source, target):
        if next(attempts) < times:
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        return replace(source, target)

    monkeypatch.setattr(platforms, "SYSTEM", "windows")
    monkeypatch.setattr(platforms, "_REPLACE_DELAYS_S", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", locked_replace)


def test_a_file_that_is_open_for_a_moment_is_replaced(tmp_path, monkeypatch):
    lock_files(monkeypatch, times=2)
    write_atomically(tmp_path / "results.xlsx", b"new")
    assert (tmp_path / "results.xlsx").read_bytes() == b"new"


def test_a_file_that_stays_open_is_named_with_advice(world, monkeypatch):
    world.tick()
    lock_files(monkeypatch, times=100)
    done = world.command("backup", world.folder / "copy.sqlite3")
    assert done.status == 1
    assert f"{world.folder / 'copy.sqlite3'}: Access is denied. If this file is open in another program" in done.err


@pytest.mark.parametrize("name", ["CON", "aux.txt", "Nul.tar.gz", "COM1.pdf", "LPT².txt"])
def test_a_reserved_name_is_changed(name):
    assert safe_name(name).partition(".")[0] == name.partition(".")[0] + "~"


@pytest.mark.parametrize(
    ("system_locale", "is_russian"), [("Russian_Russia.1251", True), ("English_India.1252", False)]
)
def test_without_variables_the_language_is_the_systems(monkeypatch, system_locale, is_russian):
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(platforms.locale, "setlocale", lambda category: system_locale)
    assert platforms.user_prefers_russian() == is_russian
