"""The syntax of MIME: headers, boundaries and transfer encodings, each read in one pass.

The parser of `email` tests every line against every boundary around it, and takes the first broken
header line for the start of the body, which loses all the headers below.
"""

import binascii
import re
from collections.abc import Iterator
from email.message import Message
from email.policy import Compat32
from itertools import islice
from typing import NamedTuple

from robot.files import limits
from robot.mail.headers import from_base64

_LONGEST_VALUE = 8000
_MOST_STRAYS = 100  # lines from a broken one to the next real header
_LINE = re.compile(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_FIELD = re.compile(rb"([!-9;-~]{1,100})[ \t]{0,10}:")
# After a broken line, only one of these shows that the headers go on.
_KNOWN_FIELD = re.compile(
    rb"(?i)from|to|cc|subject|date|sender|reply-to|message-id|in-reply-to|references|received|return-path"
    rb"|mime-version|auto-submitted|authentication-results|dkim-signature|content-.+|list-.+|x-(?!qso).+"
)
_BODY_START = re.compile(rb"(?i)--|start-of-log|\[reg1test|begin [0-7]{3}")
_PREAMBLE = re.compile(rb"(?:\xef\xbb\xbf)?[\r\n]{0,20}")
# It looks back for the start of the line, so that the search can run on the two dashes.
_DASHED = re.compile(rb"--(?<![^\r\n]--)([^\r\n]{1,300}+)(?:\r{0,2}\n|\r|\Z)")
_PART_START = re.compile(rb"(?i)content-")


class _RawHeaders(Compat32):
    """Hands out header values untouched."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return value


_POLICY = _RawHeaders()


class Entity(NamedTuple):
    """A letter, or one part of it."""

    headers: Message
    body: memoryview

    @property
    def content_type(self) -> str:
        value = self.headers.get("Content-Type", "").partition(";")[0].lower().split()
        return value[0] if value and "/" in value[0] else "text/plain"

    def decoded(self) -> bytes:
        encoding = self.headers.get("Content-Transfer-Encoding", "").lower()
        if "base64" in encoding:
            try:
                return binascii.a2b_base64(self.body)
            except binascii.Error:  # cut short, or with no padding
                return from_base64(bytes(self.body))
        return binascii.a2b_qp(self.body) if "quoted-printable" in encoding else bytes(self.body)

    def dashed_lines(self, most: int) -> list[re.Match[bytes]]:
        """Those that could be boundaries."""
        return list(islice(_DASHED.finditer(self.body), most))

    def parts(self, boundary: str, dashed: list[re.Match[bytes]]) -> Iterator[memoryview]:
        """RFC 2046, 5.1.1. If the boundary is missing or wrong, the first line that looks like one is taken."""
        marker, texts = boundary.encode(), [line[1].rstrip() for line in dashed]
        if not (marker and marker in texts):
            heading = (line for line in dashed if _PART_START.match(self.body, line.end()))
            if not (guess := next(heading, None)):
                return
            marker = guess[1].rstrip()
        start = None
        for line, text in zip(dashed, texts, strict=True):
            if text in (marker, marker + b"--"):
                if start is not None:
                    is_crlf = bytes(self.body[line.start() - 2 : line.start()]) == b"\r\n"
                    yield self.body[start : max(start, line.start() - 1 - is_crlf)]
                start = line.end() if text == marker else None
        if start is not None:
            yield self.body[start:]


def read_letter(raw: bytes) -> Entity:
    preamble = _PREAMBLE.match(raw)
    return read_entity(memoryview(raw)[preamble.end() if preamble else 0 :])


def parse_headers(raw: bytes) -> Message:
    return read_letter(raw).headers


def read_entity(data: memoryview) -> Entity:
    """A line that is no header is passed over, unless no real header follows it: then it begins the body."""
    fields: list[tuple[bytes, list[bytes]]] = []
    broken: tuple[int, int] | None = None  # where the body starts if none does, and the fields above that
    end = strays = 0
    for found in _LINE.finditer(data, 0, limits.HEADER_BYTES):
        line, end = found[1], found.end()
        strays = strays + 1 if broken else 0
        if not line or strays > _MOST_STRAYS:
            break
        if _BODY_START.match(line):
            broken = broken or (found.start(), len(fields))
            break
        if field := _FIELD.match(line):
            fields.append((field[1], [line[field.end() :]]))
            if broken and _KNOWN_FIELD.fullmatch(field[1]):
                broken = None
        elif fields and (line[0] in b" \t" or fields[-1][1][-1].rstrip().endswith(b";")):
            fields[-1][1].append(line)
        else:
            broken = broken or (found.start(), len(fields))
    end, count = broken or (end, len(fields))
    headers = Message(_POLICY)
    for name, lines in fields[:count]:
        headers.set_raw(name.decode(), b"".join(lines).strip()[:_LONGEST_VALUE].decode("ascii", "surrogateescape"))
    return Entity(headers, data[end:])
