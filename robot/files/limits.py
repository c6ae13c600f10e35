"""The documented limits on input. They are far above what real logs need."""

from typing import Literal

MEGABYTE = 1024 * 1024
LETTER_BYTES = 25 * MEGABYTE
UNPACKED_BYTES = 25 * MEGABYTE
FILES = 200
ARCHIVE_DEPTH = 2
MIME_DEPTH = 20
MIME_PARTS = 1000
HEADER_BYTES = 256 * 1024
LOG_QSOS = 50_000
LOG_LINES = 200_000
LINE_CHARACTERS = 10_000
STATIONS = 100  # in one email
LOGS = 500  # in one email, which may have a log for each band of several stations

Limit = Literal[
    "letter_too_big", "letter_too_complex", "letter_too_heavy", "archive_too_big", "too_many_files", "archive_too_deep",
    "log_too_long", "letter_encrypted", "line_too_long", "too_many_stations",
]  # fmt: skip


class LimitError(Exception):
    """The input exceeds a limit or is encrypted. `code` is the finding that is reported to its sender."""

    def __init__(self, code: Limit, limit: int, file: str = "") -> None:
        super().__init__(code)
        self.code = code
        self.limit = limit
        self.file = file
