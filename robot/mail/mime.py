"""Parse MIME syntax: headers, boundaries and transfer encodings, each in a single pass.

The standard `email` parser is not used. It tests every line against every enclosing boundary. It also treats the
first broken header line as the start of the body, and so loses all the headers below it.
"""

import binascii
import re
from collections.abc import Iterator
from email.message import Message
from email.policy import Compat32
from itertools import islice
from typing import NamedTuple

from robot.files import limits
from robot.mail.headers import decode_base64

_MAX_VALUE_BYTES = 8000
_MAX_STRAY_LINES = 100  # lines allowed between a broken line and the next real header
_LINE = re.compile(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)")
_FIELD = re.compile(rb"([!-9;-~]{1,100})[ \t]{0,10}:")
# After a broken line, only one of these fields proves that the headers continue.
_KNOWN_FIELD = re.compile(
    rb"(?i)from|to|cc|subject|date|sender|reply-to|message-id|in-reply-to|references|received|return-path"
    rb"|mime-version|auto-submitted|authentication-results|dkim-signature|content-.+|list-.+|x-(?!qso).+"
)
_BODY_START = re.compile(rb"(?i)--|start-of-log|\[reg1test|begin [0-7]{3}")
_PREAMBLE = re.compile(rb"(?:\xef\xbb\xbf)?[\r\n]{0,20}")
# A line that starts with "--". The look-behind comes after the dashes, so that the regex engine can search for them as
# a literal.
_BOUNDARY_CANDIDATE = re.compile(rb"--(?<![^\r\n]--)([^\r\n]{1,300}+)(?:\r{0,2}\n|\r|\Z)")
_PART_START = re.compile(rb"(?i)content-")


class _RawHeaders(Compat32):
    """An `email` policy that returns header values unchanged."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return value


_POLICY = _RawHeaders()


class Entity(NamedTuple):
    """The headers and undecoded body of an email or of one MIME part."""

    headers: Message
    body: memoryview

    @property
    def content_type(self) -> str:
        """Return the media type in lower case without parameters, or "text/plain" if it is missing."""
        value = self.headers.get("Content-Type", "").partition(";")[0].lower().split()
        return value[0] if value and "/" in value[0] else "text/plain"

    def decoded_body(self) -> bytes:
        """Return the body with its base64 or quoted-printable encoding removed."""
        encoding = self.headers.get("Content-Transfer-Encoding", "").lower()
        if "base64" in encoding:
            try:
                return binascii.a2b_base64(self.body)
            except binascii.Error:  # truncated or unpadded
                return decode_base64(bytes(self.body))
        return binascii.a2b_qp(self.body) if "quoted-printable" in encoding else bytes(self.body)

    def boundary_candidates(self, max_count: int) -> list[re.Match[bytes]]:
        """Return up to `max_count` lines of the body that start with `--` and so could be MIME boundaries."""
        return list(islice(_BOUNDARY_CANDIDATE.finditer(self.body), max_count))

    def parts(self, boundary: str, candidates: list[re.Match[bytes]]) -> Iterator[memoryview]:
        """Yield the raw parts of a multipart body (RFC 2046, 5.1.1), given its possible boundary lines.

        If `boundary` is missing or wrong, the first line that looks like a boundary is used instead.
        """
        marker, texts = boundary.encode(), [line[1].rstrip() for line in candidates]
        if not (marker and marker in texts):
            before_part_headers = (line for line in candidates if _PART_START.match(self.body, line.end()))
            if not (guess := next(before_part_headers, None)):
                return
            marker = guess[1].rstrip()
        start = None
        for line, text in zip(candidates, texts, strict=True):
            if text in (marker, marker + b"--"):
                if start is not None:
                    is_crlf = bytes(self.body[line.start() - 2 : line.start()]) == b"\r\n"
                    yield self.body[start : max(start, line.start() - 1 - is_crlf)]
                start = line.end() if text == marker else None
        if start is not None:
            yield self.body[start:]


def split_email(raw: bytes) -> Entity:
    """Split a raw email into headers and body, skipping a leading byte order mark and blank lines."""
    preamble = _PREAMBLE.match(raw)
    return split_entity(memoryview(raw)[preamble.end() if preamble else 0 :])


def parse_headers(raw: bytes) -> Message:
    """Return the headers of a raw email, with their values undecoded."""
    return split_email(raw).headers


def split_entity(data: memoryview) -> Entity:
    """Split an email or a MIME part into headers and body.

    A line that is not a header is skipped if a real header follows it. Otherwise it starts the body.
    """
    fields: list[tuple[bytes, list[bytes]]] = []
    # After a broken line: its offset and the number of fields above it. The body starts there unless a real header
    # follows.
    broken: tuple[int, int] | None = None
    end = stray_lines = 0
    for match in _LINE.finditer(data, 0, limits.MAX_HEADER_BYTES):
        line, end = match[1], match.end()
        stray_lines = stray_lines + 1 if broken else 0
        if not line or stray_lines > _MAX_STRAY_LINES:
            break
        if _BODY_START.match(line):
            broken = broken or (match.start(), len(fields))
            break
        if field := _FIELD.match(line):
            fields.append((field[1], [line[field.end() :]]))
            if broken and _KNOWN_FIELD.fullmatch(field[1]):
                broken = None
        elif fields and (line[0] in b" \t" or fields[-1][1][-1].rstrip().endswith(b";")):
            fields[-1][1].append(line)
        else:
            broken = broken or (match.start(), len(fields))
    end, count = broken or (end, len(fields))
    headers = Message(_POLICY)
    for name, lines in fields[:count]:
        headers.set_raw(name.decode(), b"".join(lines).strip()[:_MAX_VALUE_BYTES].decode("ascii", "surrogateescape"))
    return Entity(headers, data[end:])
