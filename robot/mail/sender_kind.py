"""Tell whether a person or a program sent an email. Replying to a program can start a mail loop (RFC 3834)."""

import re
from email.message import Message
from typing import Literal

from robot.mail.bounces import has_null_return_path, is_bounce

SenderKind = Literal["person", "bounce", "automatic", "bulk"]

_NO_REPLY = re.compile(r"(no[-_.]?reply|do[-_.]?not[-_.]?reply)\b")
_AUTO_HEADERS = ("X-Autoreply", "X-Autorespond", "X-Auto-Reply", "X-Autoresponder")
_AUTO_SUBJECT = re.compile(
    r"auto(matic)?[- ]?(reply|response)|out of (the )?office|автоответ|автоматический ответ|(read|прочитано|прочтено):",
    re.IGNORECASE,
)
_LIST_HEADERS = ("List-Id", "List-Unsubscribe", "List-Post")


def classify_sender(headers: Message, sender: str, subject: str, has_own_log: bool) -> SenderKind:
    """Classify an email as written by a person, a bounce, an automatic reply or bulk mail."""
    precedence = headers.get("Precedence", "").lower()
    if is_bounce(headers, sender, subject, has_own_log):
        return "bounce"
    if (
        has_null_return_path(headers)
        or not headers.get("Auto-Submitted", "no").strip().lower().startswith("no")
        or any(name in headers for name in _AUTO_HEADERS)
        or precedence == "auto_reply"
        or headers.get("Content-Type", "").lower().startswith("multipart/report")
        or _AUTO_SUBJECT.match(subject)
    ):
        return "automatic"
    if (
        precedence in ("bulk", "list", "junk")
        or any(name in headers for name in _LIST_HEADERS)
        or _NO_REPLY.match(sender)
    ):
        return "bulk"
    return "person"


def is_marked_spam(headers: Message) -> bool:
    """Return True if a spam filter has marked the email in its headers."""
    flags = (headers.get(name, "").strip().lower() for name in ("X-Spam-Flag", "X-Spam", "X-Spam-Status"))
    return any(flag.startswith("yes") for flag in flags) or headers.get("X-Yandex-Spam", "").strip() == "4"
