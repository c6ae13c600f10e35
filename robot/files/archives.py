"""Unpacks ZIP archives with a limit on memory use."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from robot.files import limits
from robot.files.decoding import decode
from robot.files.kinds import File, detect_kind
from robot.files.limits import LimitError
from robot.files.names import base_name

_UTF8_NAME_FLAG = 0x800
# zipfile limits its output only for these two methods. One read of BZIP2 or LZMA can return gigabytes.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DAMAGED_ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError, OverflowError)


def unpack(files: Iterable[File]) -> list[File]:
    """Return the files with each ZIP archive replaced by its contents.

    A damaged or password-protected archive is returned as it is. Raises LimitError if a limit is exceeded.
    """
    unpacked = list(_Unpacker().walk(files, depth=0))
    if len(unpacked) > limits.MAX_FILES:
        raise LimitError("too_many_files", limits.MAX_FILES)
    return unpacked


class _Unpacker:
    """Unpacks the archives of one email, which share one quota of bytes and files."""

    def __init__(self) -> None:
        self.bytes_left = limits.MAX_UNPACKED_BYTES
        self.files_left = limits.MAX_FILES

    def walk(self, files: Iterable[File], depth: int) -> Iterator[File]:
        """Yield the files, unpacking archives recursively. `depth` is the number of archives around them."""
        for file in files:
            if not file.data.startswith(b"PK") or detect_kind(file.data) != "zip":
                yield file
                continue
            if depth == limits.MAX_ARCHIVE_DEPTH:
                raise LimitError("archive_too_deep", limits.MAX_ARCHIVE_DEPTH, file.name)
            try:
                members = self._extract(file)
            except _DAMAGED_ARCHIVE_ERRORS:
                yield file
            else:
                yield from self.walk(members, depth + 1)

    def _extract(self, file: File) -> list[File]:
        """Return the files in one archive, and subtract their count and size from the quota."""
        # Count the entries before opening, because zipfile builds an object for each of them.
        if file.data.count(b"PK\x01\x02") > 5 * limits.MAX_FILES:
            raise LimitError("too_many_files", limits.MAX_FILES, file.name)
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            infos = [info for info in archive.infolist() if not _is_ignored(info.filename)]
            self.files_left -= len(infos)
            self.bytes_left -= sum(info.file_size for info in infos)
            if self.files_left < 0:
                raise LimitError("too_many_files", limits.MAX_FILES, file.name)
            if self.bytes_left < 0:
                raise LimitError("archive_too_big", limits.MAX_UNPACKED_BYTES // limits.MEGABYTE, file.name)
            if not infos or any(info.compress_type not in _BOUNDED_METHODS for info in infos):
                raise zipfile.BadZipFile
            return [File(_member_name(info), _read_member(archive, info)) for info in infos]


def _read_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    """Return the unpacked bytes of an archive member, reading at most one byte more than its declared size."""
    with archive.open(info) as member:
        return member.read(info.file_size + 1)


def _is_ignored(name: str) -> bool:
    """Return True for a folder entry, or for a metadata file that macOS or Windows adds."""
    return name.endswith(("/", ".DS_Store", "Thumbs.db")) or name.startswith("__MACOSX/")


def _member_name(info: zipfile.ZipInfo) -> str:
    """Return the decoded name of an archive member, without its folders.

    Windows writes names in the local DOS code page, which zipfile wrongly decodes as cp437.
    """
    return base_name(info.filename if info.flag_bits & _UTF8_NAME_FLAG else decode(info.filename.encode("cp437")))
