"""Compose outgoing emails and put them in the outbox. Nothing here talks to a server."""

from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import quote

from robot.documents.blocks import Page
from robot.files.kinds import File
from robot.language import Phrase
from robot.mail.aliases import mailbox_of
from robot.mail.incoming import Letter
from robot.mail.outgoing import Draft, compose
from robot.service.app.core import Contest, Office
from robot.service.delivery.size_limit import fitted
from robot.service.delivery.tokens import excerpt
from robot.service.store.outbox import Outgoing, Priority


def post(
    office: Office,
    contest: Contest,
    recipient: str,
    page: Page,
    *,
    kind: str,
    subject: str,
    priority: Priority,
    call: str = "",
    status: str = "",
    thread: Sequence[str] = (),
    files: Sequence[File] = (),
    filed_as: str = "",
    decision: int = 0,
) -> None:
    """Compose an email from a page and add it to the outbox.

    A reply is dropped if its recipient has reached the daily reply limit. `kind` goes into the X-Logrobot-Kind
    header. `stored_kind` replaces it in the outbox, where a more specific kind is needed.
    """
    if priority == Priority.REPLY and over_cap(office, contest, recipient):
        return
    message_id, raw = composed(
        office, contest, recipient, page, kind=kind, subject=subject, status=status, thread=thread, files=files
    )
    office.store.outbox.add(
        Outgoing(
            message_id=message_id,
            contest=contest.key,
            call=call,
            kind=filed_as or kind,
            recipient=recipient,
            mailbox=mailbox_of(recipient),
            priority=priority,
            queued=office.now(),
            raw=raw,
            decision=decision,
        )
    )


def over_cap(office: Office, contest: Contest, recipient: str) -> bool:
    """Return True, and tell the judges, if the recipient has reached the daily limit of replies.

    The limit ends a mail loop with a program that looks like a person.
    """
    now, limit, mailbox = office.now(), office.config.mailbox.replies_per_sender, mailbox_of(recipient)
    if office.store.outbox.replies_within(timedelta(days=1), now, mailbox) < limit:
        return False
    message = Phrase("news.capped", address=recipient, count=limit)
    office.report(contest, "trouble", message, once=f"cap {mailbox} {now:%F}")
    return True


def composed(
    office: Office,
    contest: Contest,
    recipient: str,
    page: Page,
    *,
    kind: str,
    subject: str,
    status: str = "",
    thread: Sequence[str] = (),
    files: Sequence[File] = (),
) -> tuple[str, bytes]:
    """Render a page as an email within the size limit, and return its Message-ID and bytes. Nothing is queued."""
    config = office.config
    text, html, files = fitted(page, files, contest.say)
    headers = {"X-Logrobot-Kind": kind} | ({"X-Logrobot-Status": status} if status else {})
    if recipient not in contest.judges:  # a reply repeats the original subject, which may contain a judge's token
        subject = excerpt(subject, 1000)
    email = Draft(
        recipient=recipient, subject=subject, text=text, html=html, headers=headers, thread=thread, files=files
    )
    return compose(email, config.address, config.mailbox.name or contest.say("words.sender"), office.now())


def may_answer(office: Office, email: Letter) -> bool:
    """Return True if the robot may reply: a person sent the email, from an address that is not forged or ours."""
    return email.nature == "person" and not email.forged and email.sender not in ("", office.config.address)


def mailto(office: Office, subject: str, body: str) -> str:
    """Return a `mailto:` link that opens an email to the robot with this subject and body."""
    body = body.replace("\n", "\r\n")  # RFC 6068, 5
    return f"mailto:{quote(office.config.address, safe='@')}?subject={quote(subject)}&body={quote(body)}"


def reply_subject(subject: str) -> str:
    """Return the subject with "Re: " in front, unless it already starts with that."""
    return subject if subject.lower().startswith("re:") else f"Re: {subject}"


def thread_of(email: Letter) -> list[str]:
    """Return the Message-IDs for the References header of a reply to this email."""
    return list(dict.fromkeys([*email.references[-5:], email.message_id])) if email.message_id else []
