"""Reads the mailbox's password from an environment variable, a file, or the copy that systemd made at start-up."""

import os
from contextlib import suppress
from pathlib import Path

from robot.files.decoding import decode


def _systemd_credential_path() -> Path:
    """Return the path of systemd's copy of the password file. The file may not exist."""
    return Path(os.environ.get("CREDENTIALS_DIRECTORY", "/nonexistent"), "logrobot-password")


def _read_text(path: Path | None) -> str:
    """Return the file's text without surrounding whitespace, or an empty string if it cannot be read."""
    with suppress(OSError):
        return decode(path.read_bytes()).strip() if path else ""
    return ""


class PasswordSource:
    """The places from which the mailbox's password can be read."""

    def __init__(self, variable: str, file: Path | None) -> None:
        self._variable = variable
        self._file = file

    def read(self) -> str:
        """Return the password, or an empty string if there is none.

        The variable is tried first, then the file, and last systemd's copy, which may be out of date.
        """
        return os.environ.get(self._variable) or _read_text(self._file) or _read_text(_systemd_credential_path())

    def modified_at(self) -> float:
        """Return the password file's modification time, or 0 if the file is missing or empty.

        This works even if this process is not allowed to read the file.
        """
        with suppress(OSError):
            if self._file and (status := self._file.stat()).st_size:
                return status.st_mtime
        return 0

    def is_readable_only_via_systemd(self) -> bool:
        """Return True if this process can read only systemd's copy of the password file, not the file itself."""
        return bool(self.modified_at() and not _read_text(self._file) and _read_text(_systemd_credential_path()))
