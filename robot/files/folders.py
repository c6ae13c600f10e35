"""Where the shipped files are, and how finished files reach the disk."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(name: str) -> Path:
    """`rules`, `templates` or `systemd`: inside the package when installed, beside it in a checkout."""
    installed = _PACKAGE / "_shipped" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _hand_over(folder)


def create_private(path: Path) -> None:
    """An empty file, if there is none, that only its owner can read: letters hold people's addresses."""
    make_folder(path.parent)
    if not path.exists():
        path.touch(mode=0o600)
        _hand_over(path)


def write_whole(path: Path, data: bytes | Iterable[bytes], private: bool = False) -> None:
    """Write so that a reader, or a crash, never sees half a file."""
    make_folder(path.parent)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if private:
            partial.touch(mode=0o600)
        with partial.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
        _hand_over(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_folder(folder: Path, suffix: str, files: Iterable[tuple[str, bytes]]) -> None:
    """Write files of one kind, and remove those of that kind which an earlier judging left."""
    make_folder(folder)
    keep_only(folder, suffix, [write_changed(folder / name, data) for name, data in files])


def write_changed(path: Path, data: bytes) -> Path:
    """Judging again changes few files, and reading one costs far less than writing over it."""
    if not path.is_file() or path.read_bytes() != data:
        path.write_bytes(data)
        _hand_over(path)
    return path


def keep_only(folder: Path, suffix: str, paths: Iterable[Path]) -> None:
    for path in set(folder.glob(f"*{suffix}")).difference(paths):
        path.unlink()


def _hand_over(path: Path) -> None:
    """What root creates goes to the owner of the folder around it, or the service could not use it afterwards."""
    if os.geteuid() == 0 and (around := path.parent.stat()).st_uid:
        with suppress(PermissionError):  # a file system without owners
            os.chown(path, around.st_uid, around.st_gid, follow_symlinks=False)
