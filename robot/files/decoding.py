"""Bytes of an unknown encoding to text."""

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
_OTHER_BREAKS = "\x0b\x0c\x1c\x1d\x1e\x85\u2028\u2029"  # at which `str.splitlines` splits too


def decode(data: bytes) -> str:
    """Decode by BOM, else as UTF-8, else by whichever legacy code page reads most like a language."""
    if codec := wide_codec(data):
        return data.decode(codec, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(likeliest_codec(data), "replace")


def decoded_lines(data: bytes) -> list[str]:
    """A log is mostly ASCII below its header, and that part is several times quicker to take by itself."""
    cut = data.find(b"\n", HEADER_BYTES) + 1
    if cut and (rest := data[cut:]).isascii() and not wide_codec(data):
        return lines_of(decode(data[:cut]))[:-1] + lines_of(rest.decode())
    return lines_of(decode(data))


def wide_codec(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that a BOM, or a zero in every other byte, gives away."""
    for bom, codec in _BOMS:
        if data.startswith(bom):
            return codec
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(head) >= 16 and max(even, odd) > len(head) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def lines_of(text: str) -> list[str]:
    """Split as an editor numbers lines: at CR and LF only, unlike `str.splitlines`."""
    if text.count("\x00"):  # `in` is slow to look for a zero among wide characters
        text = text.replace("\x00", "")
    for character in _INVISIBLE:
        if character in text:
            text = text.replace(character, "")
    if "\r" not in text:
        return text.split("\n")
    if not any(map(text.__contains__, _OTHER_BREAKS)):
        lines = text.splitlines()
        if all(lines) or "\r\r\n" not in text:
            return [*lines, ""] if text.endswith(("\r", "\n")) else lines
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
