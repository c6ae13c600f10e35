"""Where the shipped files are, and how finished files reach the disk."""

import os
from collections.abc import Iterable
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(name: str) -> Path:
    """`rules`, `templates` or `systemd`: inside the package when installed, beside it in a checkout."""
    installed = _PACKAGE / "_shipped" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def create_private(path: Path) -> None:
    """An empty file, if there is none, that only its owner can read: letters hold people's addresses.

    What root creates goes to the owner of the folder around it, or the service could not use it afterwards.
    """
    for each in (*reversed(path.parents), path):
        if each.exists():
            continue
        if each == path:
            each.touch(mode=0o600)
        else:
            each.mkdir(exist_ok=True)
        if os.geteuid() == 0:
            os.chown(each, each.parent.stat().st_uid, each.parent.stat().st_gid)


def write_whole(path: Path, data: bytes | Iterable[bytes]) -> None:
    """Write so that a reader, or a crash, never sees half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_folder(folder: Path, suffix: str, files: Iterable[tuple[str, bytes]]) -> None:
    """Write files of one kind, and remove those of that kind which an earlier judging left."""
    folder.mkdir(parents=True, exist_ok=True)
    stale = {path.name for path in folder.glob(f"*{suffix}")}
    for name, data in files:
        path = folder / name
        # Judging again changes few files, and reading one costs far less than writing over it.
        if name not in stale or path.read_bytes() != data:
            path.write_bytes(data)
        stale.discard(name)
    for name in stale:
        (folder / name).unlink()
