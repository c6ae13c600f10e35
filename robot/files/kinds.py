"""Detects the type of a file from its content, not from its name or MIME type."""

import re
from typing import Literal

from msgspec import Struct

from robot.files.decoding import decode, wide_codec

FileKind = Literal[
    "cabrillo", "edi", "adif", "word", "excel", "pdf", "picture", "zip", "rar", "7z", "gzip",
    "html", "text", "binary", "empty",
]  # fmt: skip
LOG_KINDS = ("cabrillo", "edi", "adif")

_MAGIC_NUMBERS: tuple[tuple[bytes | tuple[bytes, ...], FileKind], ...] = (
    (b"START-OF-LOG", "cabrillo"),
    (b"[REG1TEST", "edi"),
    (b"%PDF", "pdf"),
    (b"{\\rtf", "word"),
    (b"Rar!\x1a", "rar"),
    (b"7z\xbc\xaf", "7z"),
    (b"\x1f\x8b", "gzip"),
    ((b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*"), "picture"),
)
_QUICK_SCAN_LENGTH = 300
_FULL_SCAN_LENGTH = 100_000
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX", "\x00\ufeff")
_MARKERS: tuple[tuple[re.Pattern[str], FileKind], ...] = (
    (re.compile(r"\A\s*(<\?XML[^>]*>\s*)?<(!DOCTYPE HTML|HTML|HEAD|BODY|DIV)\b"), "html"),
    (re.compile(r"^[^\S\n]*\"?\[(REG[1IL]TEST|QSORECORDS)", re.MULTILINE), "edi"),
    (re.compile(r"^[^\S\n]*\"?START[- _]OF[- _]LOG", re.MULTILINE), "cabrillo"),
    (re.compile(r"<EO[HR]>|<CALL:\d|<ADX\b"), "adif"),
)
# The free text at the top of an ADIF file may have such lines too, so they count only if there is no other marker.
_CABRILLO_LINE = re.compile(r"^[^\S\n]*\"?(CALLSIGN *:|QSO[:\s]\s{0,20}\d)", re.MULTILINE)


class File(Struct, frozen=True):
    """A file from an email, an archive or a folder. The sender chose its name, so the name is not a safe path."""

    name: str
    data: bytes


def detect_kind(data: bytes) -> FileKind:
    """Return the type of a file, such as "cabrillo" or "pdf", judging by its content."""
    for magic, kind in _MAGIC_NUMBERS:
        if data.startswith(magic):
            return kind
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_kind(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "excel" if "Workbook".encode("utf-16-le") in data else "word"
    if data[8:12] in (b"WEBP", b"heic") or (data.startswith(b"BM") and data[6:10] == bytes(4)):
        return "picture"
    head = data[:_FULL_SCAN_LENGTH]
    if kind_of_text := detect_text_kind(decode(head)):
        return kind_of_text
    if not data.strip():
        return "empty"
    return "binary" if b"\x00" in head and not wide_codec(head) else "text"


def detect_text_kind(text: str) -> FileKind | None:
    """Return the format (HTML, EDI, Cabrillo or ADIF) whose marker appears in the text, or None."""
    # Most logs have a marker on the first line. Translating the rest would cost more than parsing it.
    for length in (_QUICK_SCAN_LENGTH, _FULL_SCAN_LENGTH):
        head = text[:length].upper().replace("\r", "\n").translate(_LOOK_ALIKES)
        for marker, kind in _MARKERS:
            if marker.search(head):
                return kind
    return "cabrillo" if _CABRILLO_LINE.search(head) else None


def _zip_kind(data: bytes) -> FileKind:
    """Return whether a ZIP file is a Word document, an Excel workbook or an ordinary archive.

    Only the archive's directory is searched, because a member may itself be a document.
    """
    end = data.rfind(b"PK\x05\x06")
    names = data[max(0, end - int.from_bytes(data[end + 12 : end + 16], "little")) :] if end >= 0 else data
    is_open_document = data[30:38] == b"mimetype"
    if b"word/document" in names or (is_open_document and b"opendocument.text" in data[:200]):
        return "word"
    if b"xl/workbook" in names or (is_open_document and b"opendocument.spreadsheet" in data[:200]):
        return "excel"
    return "zip"
