"""Reads log files from disk, for the commands that are given a file or a folder."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec import Struct

from robot.admission.batch import limit_finding, read_file
from robot.admission.envelopes import FILE_NAME
from robot.files import limits
from robot.files.decoding import decode
from robot.files.kinds import File
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.language import Phrase, UsageError
from robot.logs.model import Finding, Log
from robot.logs.packing import PackedLog, pack_log, unpack_log
from robot.logs.reader import LogReader
from robot.regulation.schema import Rules


def load_files(paths: Iterable[Path], unread: list[Finding]) -> Iterator[File]:
    """Yield the files at these paths, unpacking ZIP archives. Append a finding to `unread` for each failure."""
    for path in paths:
        name = base_name(decode(os.fsencode(path.name)))  # files from a Windows archive may have cp866 names
        try:
            with path.open("rb") as stream:
                size = path.stat().st_size or limits.MAX_EMAIL_BYTES  # a pipe reports a size of 0
                file = File(name, stream.read(min(size, limits.MAX_EMAIL_BYTES) + 1))
            if file.data.startswith(b"PK"):
                from robot.files.archives import unpack

                yield from unpack([file])
            else:
                yield file
        except LimitError as error:
            unread.append(limit_finding(error))
        except OSError as error:
            unread.append(Finding("file_unreadable", name, params={"reason": error.strerror}))


def list_paths(path: Path) -> list[Path]:
    """Return a folder's sorted contents, or `[path]` for a file. Raise UsageError if the path does not exist.

    Hidden files and the envelopes file are skipped.
    """
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    if not path.is_dir():
        return [path]
    return sorted(child for child in path.iterdir() if not child.name.startswith(".") and child.name != FILE_NAME)


class FileContents(Struct):
    """The logs in one file or ZIP archive, and a finding for each file that has none."""

    logs: list[Log] = []
    unused: list[Finding] = []

    def __reduce__(self) -> tuple[object, ...]:
        """Tell pickle to use the packed form of the logs."""
        return _unpack_contents, ([pack_log(log) for log in self.logs], self.unused)


def _unpack_contents(logs: list[PackedLog], unused: list[Finding]) -> FileContents:
    """Return the contents that `FileContents.__reduce__` packed."""
    return FileContents([unpack_log(log) for log in logs], unused)


def read_path(path: Path, rules: Rules, reader: LogReader) -> FileContents:
    """Read the logs in one file or ZIP archive."""
    contents = FileContents()
    for file in load_files([path], contents.unused):
        logs_or_finding = read_file(file, rules, reader)
        if isinstance(logs_or_finding, Finding):
            contents.unused.append(logs_or_finding)
        else:
            contents.logs += logs_or_finding
    return contents
