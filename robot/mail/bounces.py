"""What mail servers write in a letter's place: reports of its delivery, and stubs for one they cannot show."""

import re
from email.message import Message

from robot.mail.headers import address, first_address

_DAEMON = re.compile(r"mailer-?daemon@|microsoftexchange[0-9a-f]{32}@")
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


def has_null_path(headers: Message) -> bool:
    return headers.get("Return-Path", "").replace(" ", "") == "<>"


def is_report(headers: Message) -> bool:
    content_type = headers.get("Content-Type", "").lower()
    return content_type.startswith("multipart/report") and "delivery-status" in content_type


def is_bounce(headers: Message, sender: str, subject: str, has_own_log: bool) -> bool:
    """A server attaches no log of its own, so a letter that does is a bounce only if it is plainly a server's."""
    if _DAEMON.match(sender) or (not sender and "daemon" in headers.get("From", "").lower()):
        return True
    if has_own_log and not has_null_path(headers):
        return False
    if is_report(headers) or "X-Failed-Recipients" in headers:
        return True
    sounds_like_one = bool(_FAILURE_SUBJECT.search(subject) or _DELAY_SUBJECT.search(subject))
    if sender.startswith("postmaster@"):  # whoever keeps a domain of their own may write from it
        return sounds_like_one or not address(headers.get("Return-Path", ""))
    return sounds_like_one and has_null_path(headers) and not subject.lower().startswith(("re:", "auto"))


def read_report(headers: Message, subject: str, status: str) -> tuple[str, bool]:
    """The first recipient that has failed, and whether none has yet (RFC 3464, 2.3.3)."""
    recipients: list[str] = []
    actions: list[str] = []
    for name, value in _STATUS_FIELD.findall(status):
        (actions if name.lower() == "action" else recipients).append(value.strip().lower())
    failed = [found for found, action in zip(recipients, actions, strict=False) if action.startswith("fail")]
    named = address(headers.get("X-Failed-Recipients", ""))
    if actions:
        has_failed = any(action.startswith("fail") for action in actions)
        return named or first_address(" ".join(failed[:1])), not has_failed
    # A server may repeat our own subject after its own.
    return named, not named and bool(_DELAY_SUBJECT.search(re.split("(?i)re:", subject)[0]))


def is_stub(headers: Message, sender: str, subject: str) -> bool:
    """Exchange hands this over when it cannot convert a letter."""
    return bool(_STUB_SUBJECT.match(subject)) or (
        not sender and "microsoft exchange" in headers.get("From", "").lower()
    )


def read_stub(text: str) -> tuple[str, str]:
    """The sender and the subject of the letter that it stands for."""
    fields = {bool(is_sender): value for is_sender, value in reversed(_STUB_FIELD.findall(text))}
    return first_address(fields.get(True, "")), fields.get(False, "").strip().strip('"')
