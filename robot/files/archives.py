"""ZIP archives to the files in them, in bounded memory."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from robot.files import limits
from robot.files.decoding import decode
from robot.files.kinds import File, kind_of
from robot.files.limits import LimitError
from robot.files.names import base_name

_UTF8_NAME = 0x800
# zipfile bounds the output of these two alone; one read of BZIP2 or LZMA can yield gigabytes.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGED = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError, OverflowError)


def unpack(files: Iterable[File]) -> list[File]:
    """Replace each archive with its files. One that is damaged or locked stays as it is."""
    unpacked = list(_Unpacker().walk(files, depth=0))
    if len(unpacked) > limits.FILES:
        raise LimitError("too_many_files", limits.FILES)
    return unpacked


class _Unpacker:
    """One allowance of bytes and files, shared by all the archives of a letter."""

    def __init__(self) -> None:
        self.bytes_left = limits.UNPACKED_BYTES
        self.files_left = limits.FILES

    def walk(self, files: Iterable[File], depth: int) -> Iterator[File]:
        for file in files:
            if not file.data.startswith(b"PK") or kind_of(file.data) != "zip":
                yield file
                continue
            if depth == limits.ARCHIVE_DEPTH:
                raise LimitError("archive_too_deep", limits.ARCHIVE_DEPTH, file.name)
            try:
                members = self._members(file)
            except _DAMAGED:
                yield file
            else:
                yield from self.walk(members, depth + 1)

    def _members(self, file: File) -> list[File]:
        # Counted before opening, since zipfile builds an object for every entry of the directory.
        if file.data.count(b"PK\x01\x02") > 5 * limits.FILES:
            raise LimitError("too_many_files", limits.FILES, file.name)
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            infos = [info for info in archive.infolist() if not _is_clutter(info.filename)]
            self.files_left -= len(infos)
            self.bytes_left -= sum(info.file_size for info in infos)
            if self.files_left < 0:
                raise LimitError("too_many_files", limits.FILES, file.name)
            if self.bytes_left < 0:
                raise LimitError("archive_too_big", limits.UNPACKED_BYTES // limits.MEGABYTE, file.name)
            if not infos or any(info.compress_type not in _BOUNDED_METHODS for info in infos):
                raise zipfile.BadZipFile
            return [File(_member_name(info), _read(archive, info)) for info in infos]


def _read(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    with archive.open(info) as member:
        return member.read(info.file_size + 1)


def _is_clutter(name: str) -> bool:
    return name.endswith(("/", ".DS_Store", "Thumbs.db")) or name.startswith("__MACOSX/")


def _member_name(info: zipfile.ZipInfo) -> str:
    """Windows writes names in the DOS code page, which zipfile takes for cp437."""
    return base_name(info.filename if info.flag_bits & _UTF8_NAME else decode(info.filename.encode("cp437")))
