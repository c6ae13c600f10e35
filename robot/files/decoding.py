"""Bytes of an unknown encoding to text."""

import codecs

from robot.files.code_pages import likeliest_codec

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\x00\x1a\ufeff\u200b\u200c\u200d\u200e\u200f\xad"


def decode(data: bytes) -> str:
    """Decode by BOM, else as UTF-8, else by whichever legacy code page reads most like a language."""
    if codec := wide_codec(data):
        return data.decode(codec, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode(likeliest_codec(data), "replace")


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
    for character in _INVISIBLE:
        if character in text:
            text = text.replace(character, "")
    if "\r" not in text:
        return text.split("\n")
    lines = text.split("\r\n")
    if "\r" not in (rest := "".join(lines)) and "\n" not in rest:
        return lines
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")
