"""The syntax of MIME: headers, boundaries and transfer encodings, each read in one pass.

The parser of `email` tests every line against every boundary around it, and takes the first broken
header line for the start of the body, which loses all the headers below.
"""

import binascii
import re
from collections.abc import Iterator
from email.message import Message
from email.policy import Compat32
from typing import NamedTuple

from robot.files import limits
from robot.mail.headers import from_base64

_LONGEST_VALUE = 8000
_LINE = re.compile(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_FIELD = re.compile(rb"([!-9;-~]{1,100})[ \t]{0,10}:")
# After a broken line, only one of these shows that the headers go on.
_KNOWN_FIELD = re.compile(
    rb"(?i)from|to|cc|subject|date|sender|reply-to|message-id|in-reply-to|references|received|return-path"
    rb"|mime-version|auto-submitted|authentication-results|dkim-signature|content-.+|list-.+|x-(?!qso).+"
)
_BODY_START = re.compile(rb"(?i)--|start-of-log|\[reg1test|begin [0-7]{3}")
_PREAMBLE = re.compile(rb"(?:\xef\xbb\xbf)?[\r\n]{0,20}")
_ANY_BOUNDARY = re.compile(rb"(?im)^--([!-~][ -~]{0,199})\r?\ncontent-")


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

    def parts(self, boundary: str) -> Iterator[memoryview]:
        """RFC 2046, 5.1.1. If the boundary is missing or wrong, the first line that looks like one is taken."""
        marker = boundary.encode()[:200]
        if not (marker and _delimiter(marker).search(self.body)):
            if not (guess := _ANY_BOUNDARY.search(self.body, 0, limits.HEADER_BYTES)):
                return
            marker = guess[1].strip()
        start = None
        for found in _delimiter(marker).finditer(self.body):
            if start is not None:
                end = found.start() - (2 if bytes(self.body[found.start() - 2 : found.start()]) == b"\r\n" else 1)
                yield self.body[start : max(start, end)]
            start = None if found[1] else found.end()
        if start is not None:
            yield self.body[start:]


def _delimiter(marker: bytes) -> re.Pattern[bytes]:
    """It looks back for the start of the line, so that the search can run on the literal text."""
    literal = re.escape(b"--" + marker)
    return re.compile(literal + rb"(?<![^\r\n]" + literal + rb")(--)?[ \t]{0,100}(?:\r{0,2}\n|\r|\Z)")


def read_letter(raw: bytes) -> Entity:
    preamble = _PREAMBLE.match(raw)
    return read_entity(memoryview(raw)[preamble.end() if preamble else 0 :])


def parse_headers(raw: bytes) -> Message:
    return read_letter(raw).headers


def read_entity(data: memoryview) -> Entity:
    """A line that is no header is passed over, unless no real header follows it: then it begins the body."""
    fields: list[tuple[bytes, list[bytes]]] = []
    broken: tuple[int, int] | None = None  # where the body starts if none does, and the fields above that
    end = 0
    for found in _LINE.finditer(data, 0, limits.HEADER_BYTES):
        line, end = found[1], found.end()
        if not line:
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
