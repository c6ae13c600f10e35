"""A letter of ours, as the bytes that will be sent however many tries it takes.

It is put together here because the generator of `email` drops spaces when it folds a Cyrillic subject,
encodes a long In-Reply-To, and takes longer than checking the log. Every body is base64.
"""

import secrets
from base64 import encodebytes
from collections.abc import Mapping, Sequence
from datetime import datetime
from email.header import Header
from email.utils import encode_rfc2231, format_datetime, formataddr, quote
from functools import lru_cache
from pathlib import PurePath

from msgspec import Struct

from robot.files.kinds import File
from robot.files.names import plain

LARGEST_LETTER = 10_000_000  # bytes as sent; Postfix takes 10,240,000 unless told otherwise
_TYPES = {
    ".pdf": "application/pdf",
    ".txt": "text/plain; charset=utf-8",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


class Draft(Struct, kw_only=True):
    recipient: str
    subject: str
    text: str
    html: str
    headers: Mapping[str, str]
    thread: Sequence[str] = ()  # Message-IDs, the one that is answered last
    files: Sequence[File] = ()


def compose(draft: Draft, sender: str, sender_name: str, now: datetime) -> tuple[str, bytes]:
    """The letter's Message-ID and bytes."""
    message_id = f"<{secrets.token_hex(16)}@{sender.partition('@')[2]}>"
    headers = {
        "From": _from(sender_name, sender),
        "To": draft.recipient,
        "Subject": _encoded(plain(draft.subject, 250)),
        "Date": format_datetime(now),
        "Message-ID": message_id,
        **({"In-Reply-To": draft.thread[-1], "References": "\n ".join(draft.thread)} if draft.thread else {}),
        "Auto-Submitted": "auto-replied" if draft.thread else "auto-generated",
        "X-Auto-Response-Suppress": "All",
        **draft.headers,
        "MIME-Version": "1.0",
    }
    bodies = {"plain": draft.text, "html": draft.html}
    content = _multipart(
        "alternative", [_part(f"text/{subtype}; charset=utf-8", text.encode()) for subtype, text in bodies.items()]
    )
    if draft.files:
        content = _multipart("mixed", [content, *map(_attachment, draft.files)])
    text = "".join(f"{name}: {value}\n" for name, value in headers.items()) + content
    return message_id, text.replace("\n", "\r\n").encode()


@lru_cache(maxsize=8)
def _from(name: str, address: str) -> str:
    return formataddr((plain(name, 60), address), "utf-8")


def _multipart(subtype: str, parts: list[str]) -> str:
    boundary = f"=_{subtype}"  # cannot occur in base64
    body = "".join(f"--{boundary}\n{part}\n" for part in parts)
    return f'Content-Type: multipart/{subtype}; boundary="{boundary}"\n\n{body}--{boundary}--\n'


def _part(content_type: str, data: bytes) -> str:
    return f"Content-Type: {content_type}\nContent-Transfer-Encoding: base64\n\n{encodebytes(data).decode()}"


def _attachment(file: File) -> str:
    name = plain(file.name, 100)
    parameter = f'filename="{quote(name)}"' if name.isascii() else f"filename*={encode_rfc2231(name, 'utf-8')}"
    content_type = _TYPES.get(PurePath(name).suffix, "application/octet-stream")
    return f"Content-Disposition: attachment; {parameter}\n{_part(content_type, file.data)}"


def _encoded(subject: str) -> str:
    is_simple = subject.isascii() and "=?" not in subject
    return subject if is_simple else Header(subject, "utf-8", 76, "Subject").encode()
