"""Build the bytes of an outgoing email. The same bytes are sent on every retry.

The standard `email` generator is not used. It drops spaces when it folds a Cyrillic subject, encodes a long
In-Reply-To, and takes longer than checking the log does. Every body is encoded in base64.
"""

import secrets
import textwrap
from base64 import b64encode, encodebytes
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from email.header import Header
from email.utils import encode_rfc2231, format_datetime, formataddr, quote
from functools import lru_cache
from pathlib import PurePath

from msgspec import Struct

from robot.files.kinds import File
from robot.files.names import sanitise_line

MAX_EMAIL_BYTES = 10_000_000  # as sent; Postfix accepts 10,240,000 bytes by default
_MAX_ENCODED_LINE_CHARS = 76  # RFC 2047, 2
_NAME_CHARS_PER_LINE = 20  # so many Cyrillic letters fit in one encoded word after "From: "
_CONTENT_TYPES = {
    ".pdf": "application/pdf",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


class OutgoingEmail(Struct, kw_only=True):
    """The content of an email to send, before it is encoded as MIME."""

    recipient: str
    subject: str
    text: str
    html: str
    headers: Mapping[str, str]
    thread: Sequence[str] = ()  # Message-IDs; the last is the email being answered
    files: Sequence[File] = ()


def compose(email: OutgoingEmail, sender: str, sender_name: str, now: datetime) -> tuple[str, bytes]:
    """Encode an email as MIME, and return its new Message-ID and its bytes."""
    message_id = f"<{secrets.token_hex(16)}@{sender.partition('@')[2]}>"
    headers = {
        "From": _from_header(sender_name, sender),
        "To": email.recipient,
        "Subject": _encode_subject(sanitise_line(email.subject, 250)),
        "Date": format_datetime(now),
        "Message-ID": message_id,
        **({"In-Reply-To": email.thread[-1], "References": "\n ".join(email.thread)} if email.thread else {}),
        "Auto-Submitted": "auto-replied" if email.thread else "auto-generated",
        # "All" would also suppress Exchange's bounces (MS-OXCMAIL, 2.1.3.2.20).
        "X-Auto-Response-Suppress": "DR, RN, NRN, OOF, AutoReply",
        **email.headers,
        "MIME-Version": "1.0",
    }
    bodies = {"plain": email.text, "html": email.html}
    content = _multipart(
        "alternative",
        [_base64_part(f"text/{subtype}; charset=utf-8", _crlf(text.encode())) for subtype, text in bodies.items()],
    )
    if email.files:
        content = _multipart("mixed", [content, *map(_attachment, email.files)])
    text = "".join(f"{name}: {value}\n" for name, value in headers.items()) + content
    return message_id, text.replace("\n", "\r\n").encode()


@lru_cache(maxsize=8)
def _from_header(name: str, address: str) -> str:
    """Return the value of the From header for a display name and an address."""
    name = sanitise_line(name, 60)
    if name.isascii():
        return formataddr((name, address))
    # Some readers show an extra space between encoded words. Russian in a one-byte charset usually fits in one word.
    for charset in ("utf-8", "windows-1251"):
        with suppress(UnicodeEncodeError):
            word = f"=?{charset}?b?{b64encode(name.encode(charset)).decode()}?="
            if len(f"From: {word}") <= _MAX_ENCODED_LINE_CHARS:
                return f"{word}\n <{address}>"
    # A longer name needs several encoded words (RFC 2047, 2). It is split at spaces, since some readers add one there.
    pieces = textwrap.wrap(name, _NAME_CHARS_PER_LINE, drop_whitespace=False)
    return "\n ".join([*(Header(piece, "utf-8", 76, "From").encode() for piece in pieces), f"<{address}>"])


def _crlf(text: bytes) -> bytes:
    """Return the text with CRLF line ends, which MIME requires even inside base64 (RFC 2046, 4.1.1)."""
    return text.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")


def _multipart(subtype: str, parts: list[str]) -> str:
    """Join encoded parts into one `multipart/<subtype>` part, with its Content-Type header."""
    boundary = f"=_{subtype}"  # cannot occur in base64
    body = "".join(f"--{boundary}\n{part}\n" for part in parts)
    return f'Content-Type: multipart/{subtype}; boundary="{boundary}"\n\n{body}--{boundary}--\n'


def _base64_part(content_type: str, data: bytes) -> str:
    """Return one MIME part with its headers and a base64 body."""
    return f"Content-Type: {content_type}\nContent-Transfer-Encoding: base64\n\n{encodebytes(data).decode()}"


def _attachment(file: File) -> str:
    """Return the MIME part that attaches a file."""
    name = sanitise_line(file.name, 100)
    parameter = f'filename="{quote(name)}"' if name.isascii() else f"filename*={encode_rfc2231(name, 'utf-8')}"
    return f"Content-Disposition: attachment; {parameter}\n{_base64_part(*attachment_content(file))}"


def attachment_content(file: File) -> tuple[str, bytes]:
    """Return the content type and the bytes with which a file is attached.

    Only a `.txt` file in UTF-8 is sent as text. Any other file, such as an entrant's own, keeps its exact bytes.
    """
    suffix = PurePath(file.name).suffix
    if suffix == ".txt":
        with suppress(UnicodeDecodeError):
            file.data.decode()
            return "text/plain; charset=utf-8", _crlf(file.data)
    return _CONTENT_TYPES.get(suffix, "application/octet-stream"), file.data


def _encode_subject(subject: str) -> str:
    """Return the value of the Subject header, encoded by RFC 2047 unless it is plain ASCII."""
    is_simple = subject.isascii() and "=?" not in subject
    return subject if is_simple else Header(subject, "utf-8", 76, "Subject").encode()
