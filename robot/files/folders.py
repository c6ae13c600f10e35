"""Locates the folders that ship with the package, and writes files to disk."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from robot.platforms import inherit_owner, replace_file

_PACKAGE_DIR = Path(__file__).resolve().parent.parent


def shipped_folder(name: str) -> Path:
    """Return the path of the shipped folder `rules`, `templates` or `systemd`.

    It is inside the package when installed, and next to the package in a checkout.
    """
    installed = _PACKAGE_DIR / "_shipped" / name
    return installed if installed.is_dir() else _PACKAGE_DIR.parent / name


def make_folder(folder: Path) -> None:
    """Create a folder and any missing parents. When run as root, each gets the owner of its parent."""
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        inherit_owner(folder)


def create_private_file(path: Path) -> None:
    """Create an empty file that only its owner can read, unless the file exists.

    This protects the personal addresses in stored emails.
    """
    make_folder(path.parent)
    if not path.exists():
        path.touch(mode=0o600)
        inherit_owner(path)


def write_atomically(path: Path, data: bytes | Iterable[bytes], private: bool = False) -> None:
    """Write a file atomically, so that neither a reader nor a crash leaves half of it visible.

    With `private`, only the owner can read the file.
    """
    make_folder(path.parent)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if private:
            temporary.touch(mode=0o600)
        with _naming_errors(path), temporary.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
        inherit_owner(temporary)
        replace_file(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def write_folder(folder: Path, suffix: str, files: Iterable[tuple[str, bytes]]) -> None:
    """Write the (name, data) pairs into a folder, and delete its other files with this suffix."""
    make_folder(folder)
    delete_other_files(folder, suffix, [write_if_changed(folder / name, data) for name, data in files])


def write_if_changed(path: Path, data: bytes) -> Path:
    """Write a file unless it already has this content, and return its path.

    Judging again changes few files, and reading a file costs much less than overwriting it.
    """
    if not path.is_file() or path.read_bytes() != data:
        with _naming_errors(path):
            path.write_bytes(data)
        inherit_owner(path)
    return path


def delete_other_files(folder: Path, suffix: str, paths: Iterable[Path]) -> None:
    """Delete every file in the folder that has this suffix and is not among `paths`."""
    for path in set(folder.glob(f"*{suffix}")).difference(paths):
        path.unlink()


@contextmanager
def _naming_errors(path: Path) -> Iterator[None]:
    """Add the path to an OSError that names none, as when the disk fills up during a write."""
    try:
        yield
    except OSError as error:
        error.filename = error.filename or str(path)
        raise
