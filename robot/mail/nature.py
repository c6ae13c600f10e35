"""Who or what sent a letter. Answering a machine starts a loop (RFC 3834)."""

import re
from collections.abc import Sequence
from email.message import Message
from typing import Literal

Nature = Literal["person", "bounce", "automatic", "bulk"]

_DAEMON = re.compile(r"(mailer-?daemon|postmaster)@")
_NO_REPLY = re.compile(r"(no[-_.]?reply|do[-_.]?not[-_.]?reply)\b")
_AUTO_HEADERS = ("X-Autoreply", "X-Autorespond", "X-Auto-Reply", "X-Autoresponder")
_AUTO_SUBJECT = re.compile(
    r"auto(matic)?[- ]?(reply|response)|out of (the )?office|автоответ|автоматический ответ", re.IGNORECASE
)
_LIST_HEADERS = ("List-Id", "List-Unsubscribe", "List-Post")


def nature_of(headers: Message, sender: str, subject: str) -> Nature:
    content_type = headers.get("Content-Type", "").lower()
    null_path = headers.get("Return-Path", "").replace(" ", "") == "<>"
    precedence = headers.get("Precedence", "").strip().lower()
    from_daemon = _DAEMON.match(sender) or (not sender and "daemon" in headers.get("From", "").lower())
    if from_daemon or "X-Failed-Recipients" in headers or "delivery-status" in content_type:
        return "bounce"
    if (
        null_path
        or not headers.get("Auto-Submitted", "no").strip().lower().startswith("no")
        or any(name in headers for name in _AUTO_HEADERS)
        or precedence == "auto_reply"
        or "multipart/report" in content_type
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
    flags = (headers.get(name, "").strip().lower() for name in ("X-Spam-Flag", "X-Spam", "X-Spam-Status"))
    return any(flag.startswith("yes") for flag in flags) or headers.get("X-Yandex-Spam", "").strip() == "4"


def is_forged(headers: Message, own_servers: Sequence[str]) -> bool:
    """Whether our own provider says that the letter is not from its From address.

    Only the topmost Authentication-Results counts: any other may be the sender's work (RFC 8601, 5).
    """
    header = re.sub(r"\([^()]*\)", "", headers.get("Authentication-Results", "")).lower()
    server, *clauses = (clause.strip() for clause in header.split(";"))
    server = server.partition(" ")[0]
    if not any(server == own or server.endswith(f".{own}") for own in own_servers):
        return False
    results = {found.groups() for clause in clauses if (found := re.match(r"(\w+)\s*=\s*(\w+)", clause))}
    if ("dmarc", "fail") in results:
        return True
    # Forwarding breaks SPF, but leaves a signature whole.
    return ("spf", "fail") in results and not results & {("dkim", "pass"), ("dmarc", "pass")}
