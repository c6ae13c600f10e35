"""Builds and reads the kinds of file that the robot handles."""

import io
import struct
import zipfile
import zlib

from pypdf import PdfReader


def _chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


# One white pixel.
PICTURE = b"\x89PNG\r\n\x1a\n" + _chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
PICTURE += _chunk(b"IDAT", zlib.compress(b"\0\xff")) + _chunk(b"IEND", b"")


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """Return a ZIP archive of `members`, a mapping from names to contents."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def winmail(name, data):
    """Return a `winmail.dat` (a TNEF stream, see MS-OXTNEF) with one attachment."""

    def attribute(level, tag, value):
        return struct.pack("<BII", level, tag, len(value)) + value + struct.pack("<H", sum(value) % 65536)

    parts = [
        (1, 0x89006, b"\0\0\1\0"),
        (2, 0x69002, bytes(14)),
        (2, 0x18010, name.encode() + b"\0"),
        (2, 0x6800F, data),
    ]
    return struct.pack("<IH", 0x223E9F78, 1) + b"".join(attribute(*part) for part in parts)


def pdf_pages(data):
    """Return the text of each page of a PDF, with whitespace collapsed."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def pdf_text(data):
    return " ".join(pdf_pages(data))
