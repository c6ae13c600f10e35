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

_SKIPPED_NAMES = (FILE_NAME, "thumbs.db", "desktop.ini", "__macosx")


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
            reason = Phrase("cli.empty_folder") if path.is_dir() else error.strerror
            unread.append(Finding("file_unreadable", name, params={"reason": reason}))


def list_paths(path: Path) -> list[Path]:
    """Return the sorted files of a folder and its subfolders, or `[path]` for a file.

    Raise UsageError if the path does not exist.
    """
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    return list(_files_in(path, frozenset())) if path.is_dir() else [path]


def _files_in(folder: Path, parents: frozenset[Path]) -> Iterator[Path]:
    """Yield the files in a folder at any depth, except the system's and those that the robot wrote itself.

    An empty subfolder is yielded itself, to be reported: its logs may not have been unpacked.
    `parents` are the resolved folders above it, so that a link back to one of them is not followed.
    """
    parents |= {folder.resolve()}
    for child in sorted(folder.iterdir()):
        if child.name.startswith(".") or child.name.lower() in _SKIPPED_NAMES:
            continue
        if not child.is_dir():
            yield child
        elif child.resolve() not in parents and not _is_written_by_robot(child):
            yield from list(_files_in(child, parents)) or [child]


def _is_written_by_robot(folder: Path) -> bool:
    """Return True if the folder has results, or the emails and the replaced logs that `export --all` writes."""
    if folder.name == "letters":
        return all(child.suffix == ".eml" for child in folder.iterdir())
    if folder.name == "versions":
        return all(child.is_dir() and child.name.partition("-")[0].isdecimal() for child in folder.iterdir())
    return (folder / "results.json").is_file()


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
