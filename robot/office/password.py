"""Where the mailbox's password comes from: a variable, a file, or the copy of it that systemd made at the start."""

import os
from contextlib import suppress
from pathlib import Path

from robot.files.decoding import decode


def _credential() -> Path:
    return Path(os.environ.get("CREDENTIALS_DIRECTORY", "/nonexistent"), "logrobot-password")


def _text(path: Path | None) -> str:
    with suppress(OSError):
        return decode(path.read_bytes()).strip() if path else ""
    return ""


class Password:
    def __init__(self, variable: str, file: Path | None) -> None:
        self._variable = variable
        self._file = file

    def read(self) -> str:
        """Empty if there is none. The file comes before its copy, which may be out of date."""
        return os.environ.get(self._variable) or _text(self._file) or _text(_credential())

    def stamp(self) -> float:
        """Changes when a new one is saved, even in a file that this process may not read."""
        with suppress(OSError):
            if self._file and (facts := self._file.stat()).st_size:
                return facts.st_mtime
        return 0

    def needs_new_copy(self) -> bool:
        """Whether the file can be had only through systemd."""
        return bool(self.stamp() and not _text(self._file) and _text(_credential()))
