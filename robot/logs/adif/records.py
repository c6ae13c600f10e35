"""Splits an ADIF file, ADI or ADX, into records of named fields.

A field's declared length is not trusted. Programs count it in characters or in bytes, and people edit values by hand.
"""

import re
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

_TAG = re.compile(r"<(/?\w{1,60})(?::\s?([0-9]{1,7})(?::\w?)?)?>")
_END_OF_VALUE = re.compile(r"\s*+(?:<\w{1,60}[:>]|\Z)")
_REST_OF_WORD = re.compile(r"\S*")


class Record(NamedTuple):
    """The fields of one QSO, or of the file's header. Names are in upper case, and empty fields are left out."""

    line: int  # where it begins; records that share a line are numbered as if each had its own
    fields: dict[str, str]
    end: str  # "EOH" for the header, "EOR" for a QSO, or "" if the file stops in the middle of it


def split_records(text: str) -> Iterator[Record]:
    """Yield the records of an ADIF file in order. The text must have only LF as its line break."""
    fields: dict[str, str] = {}
    line, counted_to, record_line = 1, 0, 0
    for offset, name, value in _fields(text):
        if name in ("EOH", "EOR", "/HEADER", "/RECORD"):
            if fields:
                yield Record(record_line, fields, "EOH" if name in ("EOH", "/HEADER") else "EOR")
            fields = {}
        elif value:
            if "CALL" in fields and "TIME_ON" in fields and name == next(iter(fields)):  # <EOR> is lost
                yield Record(record_line, fields, "EOR")
                fields = {}
            if not fields:
                line, counted_to = line + text.count("\n", counted_to, offset), offset
                record_line = max(line, record_line + 1)
            fields.setdefault(name.removesuffix("_INTL"), value)
    if fields:
        yield Record(record_line, fields, "")


def _fields(text: str) -> Iterator[tuple[int, str, str]]:
    """Yield the offset, name and value of each tag."""
    tag = _TAG.search(text)
    while tag:
        start, following = tag.end(), _TAG.search(text, tag.end())
        value = text[start : following.start() if following else None]
        if tag[2] is None:  # ADX has no lengths
            value = "" if tag[1].startswith("/") or not following or following[1] != f"/{tag[1]}" else unescape(value)
        elif (length := int(tag[2])) > len(value.encode()) and _holds_tags(text, tag[1], start + length):
            value, following = text[start : start + length], _TAG.search(text, start + length)
        elif rest := _REST_OF_WORD.match(value, length):  # any text after that is a comment
            value = value[: rest.end()]
        yield tag.start(), tag[1].upper(), " ".join(value.split())
        tag = following


def _holds_tags(text: str, name: str, end: int) -> bool:
    """Return True if a field that runs past the next tag is free text which quotes that tag, and not a wrong length."""
    is_free_text = name.upper().startswith(("COMMENT", "NOTES", "QSLMSG"))
    return is_free_text and end < len(text) and _END_OF_VALUE.match(text, end) is not None
