"""Writing to a terminal: its language, text that is only text, and progress."""

import io
import os
import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

from robot.files.names import printable
from robot.language import Language

T = TypeVar("T")


def terminal_language() -> Language:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An ASCII locale is a machine that nobody set up, not a wish to lose Cyrillic.
            stream.reconfigure(encoding="utf-8" if stream.encoding == "ascii" else None, errors="replace")
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    return Language("ru" if (os.environ.get("LANGUAGE") or locale).lower().startswith("ru") else "en")


def show(text: str) -> None:
    print(printable(text).rstrip("\n"), flush=True)


def complain(text: str) -> None:
    print(printable(text), file=sys.stderr)


class ProgressBar:
    """Silent until the work has taken a while. A log file gets a line now and then; a terminal, one line redrawn."""

    def __init__(self, say: Language) -> None:
        self._say = say
        self._live = sys.stderr.isatty()
        self._next = time.monotonic() + (0.3 if self._live else 2)

    def __call__(self, items: Sequence[T], work: str, /) -> Iterator[T]:
        for done, item in enumerate(items):
            if time.monotonic() >= self._next:
                self._next = time.monotonic() + (0.1 if self._live else 5)
                text = f"{self._say(f'cli.progress.{work}')}: {done}/{len(items)}"
                sys.stderr.write(f"\r{text}\x1b[K" if self._live else f"{text}\n")
            yield item
        if self._live:
            sys.stderr.write("\r\x1b[K")
