"""Recognise and parse emails written by mail servers: bounces, and stubs that replace an unreadable email."""

import re
from email.message import Message

from robot.mail.headers import first_address, sender_address

_DAEMON_ADDRESS = re.compile(r"mailer-?daemon@|microsoftexchange[0-9a-f]{32}@")
_FAILURE_SUBJECT = re.compile(
    r"undeliver|returned mail|delivery (status|fail|has fail|notification|report)|failure notice|mail (delivery|system)"
    r"|не ?доставлен|не (может быть|удалось|удается) достав|ошибка доставки",
    re.IGNORECASE,
)
_DELAY_SUBJECT = re.compile(
    r"\bdelay(ed)?\b|could not send message for past|задерж|доставка отложена|пока не доставлено", re.IGNORECASE
)
_STATUS_FIELD = re.compile(r"^(action|final-recipient)[ \t]?:(.{0,400})", re.IGNORECASE | re.MULTILINE)
_STUB_SUBJECT = re.compile(r"retrieval using the \w+ protocol failed", re.IGNORECASE)
_STUB_FIELD = re.compile(r"^(?:(from|от)|subject|тема) ?:(.{0,400})", re.IGNORECASE | re.MULTILINE)


def has_null_return_path(headers: Message) -> bool:
    """Return True if the Return-Path is `<>`, which marks an automatic email."""
    return headers.get("Return-Path", "").replace(" ", "") == "<>"


def is_delivery_report(headers: Message) -> bool:
    """Return True if the Content-Type is that of a delivery status report (RFC 3464)."""
    content_type = headers.get("Content-Type", "").lower()
    return content_type.startswith("multipart/report") and "delivery-status" in content_type


def is_bounce(headers: Message, sender: str, subject: str, has_own_log: bool) -> bool:
    """Return True if the email is a mail server's notice about delivery.

    A server never attaches a contest log of its own. So an email with one is a bounce only if it clearly comes from
    a server.
    """
    if _DAEMON_ADDRESS.match(sender) or (not sender and "daemon" in headers.get("From", "").lower()):
        return True
    if has_own_log and not has_null_return_path(headers):
        return False
    if is_delivery_report(headers) or "X-Failed-Recipients" in headers:
        return True
    has_bounce_subject = bool(_FAILURE_SUBJECT.search(subject) or _DELAY_SUBJECT.search(subject))
    if sender.startswith("postmaster@"):  # a person who owns a domain may write from this address
        return has_bounce_subject or not sender_address(headers.get("Return-Path", ""))
    return has_bounce_subject and has_null_return_path(headers) and not subject.lower().startswith(("re:", "auto"))


def parse_delivery_report(headers: Message, subject: str, status: str) -> tuple[str, bool]:
    """Return a bounce's first failed recipient (or ""), and True if it reports no failure so far.

    `status` is the text of its delivery-status part (RFC 3464, 2.3.3). A delay warning is not a failure.
    """
    recipients: list[str] = []
    actions: list[str] = []
    for name, value in _STATUS_FIELD.findall(status):
        (actions if name.lower() == "action" else recipients).append(value.strip().lower())
    failed = [recipient for recipient, action in zip(recipients, actions, strict=False) if action.startswith("fail")]
    header_recipient = sender_address(headers.get("X-Failed-Recipients", ""))
    if actions:
        has_failed = any(action.startswith("fail") for action in actions)
        return header_recipient or first_address(" ".join(failed[:1])), not has_failed
    # A server may append our subject to its own, so ignore the text after "Re:".
    return header_recipient, not header_recipient and bool(_DELAY_SUBJECT.search(re.split("(?i)re:", subject)[0]))


def is_exchange_stub(headers: Message, sender: str, subject: str) -> bool:
    """Return True if this is the placeholder that Exchange delivers when it cannot convert an email."""
    return bool(_STUB_SUBJECT.match(subject)) or (
        not sender and "microsoft exchange" in headers.get("From", "").lower()
    )


def parse_exchange_stub(text: str) -> tuple[str, str]:
    """Return the sender and the subject of the original email, from the text of an Exchange placeholder."""
    fields = {bool(is_sender): value for is_sender, value in reversed(_STUB_FIELD.findall(text))}
    return first_address(fields.get(True, "")), fields.get(False, "").strip().strip('"')
