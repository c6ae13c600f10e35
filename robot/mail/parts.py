"""A letter's MIME tree, flattened to its text and its files."""

import base64
import binascii
import quopri
import re
from email.errors import MessageError
from email.message import Message
from email.parser import BytesParser
from email.policy import Compat32

from robot.files import limits
from robot.files.kinds import LOG_KINDS, File, kind_of
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.mail.headers import decode_header, decode_text, parameter

_LONGEST_VALUE = 8000
_MOST_LINES = 1_000_000
_TNEF = b"\x78\x9f\x3e\x22"
_HEADER_END = re.compile(rb"\n\r?\n")


class _RawHeaders(Compat32):
    """Hands out header values untouched, and short enough for the quadratic helpers of `email`."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        return value[:_LONGEST_VALUE]


def parse_headers(raw: bytes) -> Message:
    end = _HEADER_END.search(raw, 0, limits.HEADER_BYTES)
    return BytesParser(policy=_RawHeaders()).parsebytes(raw[: end.end() if end else limits.HEADER_BYTES], True)


class Parts:
    """`plain` and `html` are the letter's own bodies; `forwarded` are those of letters inside it."""

    def __init__(self, raw: bytes) -> None:
        self.plain: list[str] = []
        self.html: list[str] = []
        self.forwarded: list[str] = []
        self.forwarded_subjects: list[str] = []
        self.files: list[File] = []
        self._count = 0
        self._bytes_left = 3 * limits.LETTER_BYTES  # a letter inside a letter is parsed again
        self._has_body = False
        self._walk(self._parse(raw), 0, inner=False)

    def _parse(self, raw: bytes) -> Message:
        self._bytes_left -= len(raw)
        lines = max(raw.count(b"\n"), raw.count(b"\r"))
        if self._bytes_left < 0 or lines > _MOST_LINES or raw.count(b"\n--") > 10 * limits.MIME_PARTS:
            raise _too_complex()
        if len(re.findall(rb"(?i)content-type:\s*(?:multipart|message)/", raw)) > 10 * limits.MIME_DEPTH:
            raise _too_complex()
        try:
            return BytesParser(policy=_RawHeaders()).parsebytes(raw)
        except (RecursionError, ValueError, TypeError, LookupError) as error:  # a malformed RFC 2231 boundary
            raise _too_complex() from error

    def _walk(self, part: Message, depth: int, inner: bool) -> None:
        self._count += 1
        if depth > limits.MIME_DEPTH or self._count > limits.MIME_PARTS:
            raise _too_complex()
        children = part.get_payload() if part.is_multipart() else None
        if not isinstance(children, list):
            self._leaf(part, depth, inner)
            return
        for child in children:
            assert isinstance(child, Message)
            if part.get_content_maintype() == "multipart":
                self._walk(child, depth + 1, inner)
            elif part.get_content_subtype() in ("rfc822", "global"):
                self._enter(self._unwrap(part, child), depth)

    def _unwrap(self, part: Message, child: Message) -> Message:
        """RFC 2046 forbids encoding a forwarded letter, so the parser does not expect it."""
        encoding = part.get("Content-Transfer-Encoding", "").strip().lower()
        body = None if child.is_multipart() else child.get_payload(decode=True)
        try:
            if encoding == "base64" and not child.keys() and isinstance(body, bytes):
                return self._parse(base64.b64decode(body + b"=="))
            if encoding == "quoted-printable":
                return self._parse(quopri.decodestring(child.as_bytes()))
        except (binascii.Error, ValueError, MessageError):
            pass
        return child

    def _enter(self, letter: Message, depth: int) -> None:
        self.forwarded_subjects.append(decode_header(letter.get("Subject", "")))
        had_body, self._has_body = self._has_body, False
        self._walk(letter, depth + 1, inner=True)
        self._has_body = had_body

    def _leaf(self, part: Message, depth: int, inner: bool) -> None:
        if encoding := part.get("Content-Transfer-Encoding"):
            part.replace_header("Content-Transfer-Encoding", encoding.strip().rstrip(";"))
        data = part.get_payload(decode=True)
        data = data if isinstance(data, bytes) else b""
        content_type, disposition = part.get("Content-Type", ""), part.get("Content-Disposition", "")
        name = base_name(parameter(disposition, "filename") or parameter(content_type, "name"))
        subtype = part.get_content_subtype()
        is_text = part.get_content_maintype() in ("text", "multipart")
        is_declared = name or disposition.strip().lower().startswith("attachment")
        # The first text is the body. A log in any later one is an attachment that nobody declared.
        is_body = subtype == "html" or (subtype == "plain" and not self._has_body)
        if is_text and not is_declared and (is_body or kind_of(data) not in LOG_KINDS):
            self._has_body = True
            bodies = self.forwarded if inner else self.html if subtype == "html" else self.plain
            bodies.append(decode_text(data, parameter(content_type, "charset")))
        elif data.startswith(_TNEF):
            self.files += _from_winmail(data) or [File(name or "winmail.dat", data)]
        elif name.lower().endswith(".eml") and "From" in parse_headers(data):
            self._enter(self._parse(data), depth)
        else:
            self.files.append(File(name or f"attachment-{len(self.files) + 1}", data))


def _too_complex() -> LimitError:
    return LimitError("letter_too_complex", limits.MIME_PARTS)


def _from_winmail(data: bytes) -> list[File]:
    from tnefparse import TNEF

    try:
        files = [(found.long_filename(), found.data) for found in TNEF(data, do_checksum=False).attachments]
        return [File(base_name(name), body) for name, body in files if isinstance(body, bytes)]
    except Exception:  # tnefparse raises whatever a damaged file leads it to; the file is then named as unreadable
        return []
