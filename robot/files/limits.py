"""The documented limits on input. They are far above what real logs need."""

from typing import Literal

MEGABYTE = 1024 * 1024
MAX_EMAIL_BYTES = 25 * MEGABYTE
MAX_UNPACKED_BYTES = 25 * MEGABYTE
MAX_FILES = 200
MAX_ARCHIVE_DEPTH = 2
MAX_MIME_DEPTH = 20
MAX_MIME_PARTS = 1000
MAX_HEADER_BYTES = 256 * 1024
MAX_LOG_QSOS = 50_000
MAX_LOG_LINES = 200_000
MAX_LINE_CHARS = 10_000
MAX_STATIONS = 100  # in one email
MAX_LOGS = 500  # in one email, which may have a log for each band of several stations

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

    def __reduce__(self) -> tuple[object, ...]:
        """Let the error be pickled, so that a worker can return it."""
        return LimitError, (self.code, self.limit, self.file)
