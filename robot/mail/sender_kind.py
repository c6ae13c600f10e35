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
_SPAM_TAG = re.compile(r"[\[{(*!\s]+(probable )?(spam|спам)[\]})*!?]", re.IGNORECASE)
_SPAM_HEADER = re.compile(
    r"x-[\w-]*: (probable[ _])?spam\b"  # any filter whose verdict is the word itself
    r"|x-([\w-]*-)?spam(-flag|-status)?: (yes|true)"
    r"|x-yandex-spam: 4$|x-rspamd-action: (add header|rewrite subject)|x-ms-exchange-organization-scl: [5-9]",
    re.IGNORECASE,
)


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


def is_marked_spam(headers: Message, subject: str) -> bool:
    """Return True if a spam filter has marked the email in its headers, or put a tag at the start of its subject."""
    return bool(_SPAM_TAG.match(subject)) or any(
        _SPAM_HEADER.match(f"{name}: {str(value).strip()[:100]}") for name, value in headers.items()
    )
