"""A letter of ours, as the bytes that will be sent however many tries it takes."""

import secrets
from base64 import encodebytes
from collections.abc import Mapping, Sequence
from datetime import datetime
from email.header import Header
from email.mime.base import MIMEBase
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.policy import compat32
from email.utils import format_datetime, formataddr
from pathlib import PurePath

from msgspec import Struct

from robot.files.kinds import File
from robot.files.names import plain

# No refolding: it drops spaces from Cyrillic subjects, and encodes a long In-Reply-To.
_POLICY = compat32.clone(linesep="\r\n", max_line_length=None)
_TYPES = {
    ".pdf": ("application", "pdf"),
    ".txt": ("text", "plain"),
    ".xlsx": ("application", "vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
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
    message = _multipart("alternative", MIMEText(draft.text, "plain", "utf-8"), MIMEText(draft.html, "html", "utf-8"))
    if draft.files:
        message = _multipart("mixed", message, *map(_attachment, draft.files))
    message["From"] = formataddr((plain(sender_name, 60), sender), "utf-8")
    message["To"] = draft.recipient
    message["Subject"] = _encoded(plain(draft.subject, 250))
    message["Date"] = format_datetime(now)
    message["Message-ID"] = message_id
    if draft.thread:
        message["In-Reply-To"] = draft.thread[-1]
        message["References"] = "\n ".join(draft.thread)
    message["Auto-Submitted"] = "auto-replied" if draft.thread else "auto-generated"
    message["X-Auto-Response-Suppress"] = "All"
    for name, value in draft.headers.items():
        message[name] = value
    return message_id, message.as_bytes(policy=_POLICY)


def _multipart(subtype: str, *parts: MIMEBase) -> MIMEMultipart:
    # Every part is base64, in which this boundary cannot occur.
    return MIMEMultipart(subtype, f"=_{subtype}", list(parts))


def _attachment(file: File) -> MIMEBase:
    main, subtype = _TYPES.get(PurePath(file.name).suffix, ("application", "octet-stream"))
    part = MIMEBase(main, subtype)
    if main == "text":
        part.set_param("charset", "utf-8")
    part["Content-Transfer-Encoding"] = "base64"
    part.set_payload(encodebytes(file.data).decode())
    name = plain(file.name, 100)
    part.add_header("Content-Disposition", "attachment", filename=name if name.isascii() else ("utf-8", "", name))
    return part


def _encoded(subject: str) -> str:
    is_simple = subject.isascii() and "=?" not in subject
    return subject if is_simple else Header(subject, "utf-8", 76, "Subject").encode()
