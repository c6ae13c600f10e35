"""Decodes bytes of an unknown encoding, and splits text into lines."""

import codecs

from robot.files.code_pages import likeliest_codec
from robot.files.latin_pages import HEADER_BYTES

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\x1a\ufeff\u200b\u200c\u200d\u200e\u200f\xad"
_OTHER_LINE_BREAKS = "\x0b\x0c\x1c\x1d\x1e\x85\u2028\u2029"  # `str.splitlines` also splits at these


def decode(data: bytes) -> str:
    """Decode bytes by their BOM, or else as UTF-8, or else in the most likely legacy code page."""
    if codec := wide_codec(data):
        return data.decode(codec, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(likeliest_codec(data), "replace")


def decoded_lines(data: bytes) -> list[str]:
    """Decode a file of unknown encoding and return its lines.

    A log is usually ASCII below its header. Decoding that part separately is several times faster.
    """
    cut = data.find(b"\n", HEADER_BYTES) + 1
    if cut and (rest := data[cut:]).isascii() and not wide_codec(data):
        return split_lines(decode(data[:cut]))[:-1] + split_lines(rest.decode())
    return split_lines(decode(data))


def wide_codec(data: bytes) -> str | None:
    """Return the UTF-16 or UTF-32 codec that the data is in, or None.

    The evidence is a BOM, or a zero in every other byte.
    """
    for bom, codec in _BOMS:
        if data.startswith(bom):
            return codec
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(head) >= 16 and max(even, odd) > len(head) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def split_lines(text: str) -> list[str]:
    """Split text into lines at CR and LF only, and remove invisible characters.

    Unlike with `str.splitlines`, the line numbers are those that a text editor shows.
    """
    if text.count("\x00"):  # faster than `in` when searching non-ASCII text for a zero
        text = text.replace("\x00", "")
    for character in _INVISIBLE:
        if character in text:
            text = text.replace(character, "")
    if "\r" not in text:
        return text.split("\n")
    if not any(character in text for character in _OTHER_LINE_BREAKS):
        lines = text.splitlines()
        if all(lines) or "\r\r\n" not in text:
            return [*lines, ""] if text.endswith(("\r", "\n")) else lines
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
