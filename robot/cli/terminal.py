"""Terminal output: choosing the language, printing text safely, and showing progress."""

import io
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

from robot.files.names import sanitise_text
from robot.language import Language
from robot.platforms import output_encoding, user_prefers_russian

T = TypeVar("T")
_PROGRESS_WIDTH = 60  # the line is cleared with spaces, because an older Windows console has no escape codes


def terminal_language() -> Language:
    """Return Russian or English as the user prefers, and set up stdout and stderr to print any text."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=output_encoding(stream.encoding, stream.isatty()), errors="replace")
    return Language("ru" if user_prefers_russian() else "en")


def print_text(text: str) -> None:
    """Print text to stdout, replacing any control characters with spaces."""
    print(sanitise_text(text).rstrip("\n"), flush=True)


def print_error(text: str) -> None:
    """Print text to stderr, replacing any control characters with spaces."""
    print(sanitise_text(text), file=sys.stderr)


class ProgressBar:
    """A progress indicator on stderr, which appears only after the work has run for a while.

    On a terminal it redraws one line. Otherwise it writes a new line every few seconds.
    """

    def __init__(self, say: Language) -> None:
        self._say = say
        self._is_terminal = sys.stderr.isatty()
        self._next_update_at = time.monotonic() + (0.3 if self._is_terminal else 2)

    def __call__(self, items: Sequence[T], work: str, /) -> Iterator[T]:
        """Yield the items, and show how many are done. `work` is a message key under `cli.progress`."""
        for done, item in enumerate(items):
            if time.monotonic() >= self._next_update_at:
                self._next_update_at = time.monotonic() + (0.1 if self._is_terminal else 5)
                text = f"{self._say(f'cli.progress.{work}')}: {done}/{len(items)}"
                sys.stderr.write(f"\r{text:{_PROGRESS_WIDTH}}" if self._is_terminal else f"{text}\n")
            yield item
        if self._is_terminal:
            sys.stderr.write(f"\r{'':{_PROGRESS_WIDTH}}\r")
