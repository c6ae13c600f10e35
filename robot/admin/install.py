"""Writes the first config and the file that starts the robot, from an organiser's answers to `logrobot init`."""

import json
import re
import shlex
import sys
from datetime import datetime
from pathlib import Path

from msgspec import Struct

from robot import platforms
from robot.documents.formats.templating import render_template
from robot.files.folders import shipped_folder
from robot.language import Language, Phrase, UsageError
from robot.service.app.config import Config

_START_FILES = {"linux": "logrobot.service", "macos": "start-robot.command", "windows": "start-robot.cmd"}


class Answers(Struct, frozen=True, kw_only=True):
    """What the organiser entered in `logrobot init`."""

    address: str
    imap: str | None
    smtp: str | None
    rules: str
    start: datetime | None
    judges: list[str]
    language: str
    data_dir: str
    password_env: str | None
    password: str


def split_server(text: str) -> tuple[str, str]:
    """Split `host:port` into the host and the port. The port is empty if it is not given."""
    match = re.fullmatch(r"([\w.-]+)(?::([0-9]{1,5}))?", text)
    if match is None:
        raise UsageError(Phrase("settings.bad_server", value=text))
    return match[1], match[2] or ""


def install(folder: Path, answers: Answers, say: Language) -> Config:
    """Write the config, the password file and the start file to `folder`, and return the loaded config.

    The comments in the config are in the language of `say`.
    """
    servers = {name: split_server(text) for name, text in (("imap", answers.imap), ("smtp", answers.smtp)) if text}
    text = render_template(
        "config.toml.j2",
        say,
        answers=answers,
        servers=servers,
        quote=lambda value: json.dumps(value, ensure_ascii=False),
    )
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "config.toml"
    path.write_text(text, "utf-8")
    try:
        config = Config(path)
    except UsageError:
        path.unlink()
        raise
    password = folder / "password"
    password.touch(mode=0o600)
    if answers.password:
        password.write_text(answers.password + "\n", "utf-8")
    _write_start_file(config)
    return config


def start_file(folder: Path) -> Path:
    """Return the path of the file that starts the robot: a systemd unit, or a script to double-click."""
    return folder / _START_FILES[platforms.SYSTEM]


def _write_start_file(config: Config) -> None:
    """Write this system's start file beside the config."""
    path = start_file(config.folder)
    if platforms.SYSTEM == "windows":
        python = sys.executable.replace("%", "%%")
        # Code page 65001 is UTF-8, in which cmd.exe then reads the rest. %~dp0 is the script's own folder.
        lines = ["@echo off", "chcp 65001 >nul", f'"{python}" -m robot run --config "%~dp0config.toml"', "pause", ""]
        path.write_text("\n".join(lines), "utf-8", newline="\r\n")
    elif platforms.SYSTEM == "macos":
        command = shlex.join([sys.executable, "-m", "robot", "run", "--config", str(config.path)])
        path.write_text(f"#!/bin/sh\nexec {command}\n", "utf-8")
        path.chmod(0o755)
    else:
        path.write_text(_systemd_unit(config), "utf-8")


def _systemd_unit(config: Config) -> str:
    """Return the text of the shipped systemd unit, with the paths of this installation."""

    def escaped(path: object) -> str:
        return str(path).replace("%", "%%")

    paths = (Path(sys.executable), config.path, config.data_dir)
    in_home = any(path.is_relative_to(home) for path in paths for home in ("/home", "/root"))
    settings = {
        "ExecStart": f'"{escaped(sys.executable)}" -m robot run --config "{escaped(config.path)}"',
        "LoadCredential": f"logrobot-password:{escaped(config.folder / 'password')}",
        "ReadWritePaths": f'"{escaped(config.data_dir)}"',
        "ProtectHome": "read-only" if in_home else "yes",
    }
    lines = (shipped_folder("systemd") / "logrobot.service").read_text("utf-8").splitlines()
    keys = (line.partition("=")[0] for line in lines)
    return "".join(
        f"{key}={settings[key]}\n" if key in settings else f"{line}\n" for key, line in zip(keys, lines, strict=True)
    )
