"""Putting our letters in the outbox. Nothing here talks to a server."""

from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import quote

from robot.documents.blocks import Page
from robot.files.kinds import File
from robot.language import Phrase
from robot.mail.aliases import mailbox_of
from robot.mail.incoming import Letter
from robot.mail.outgoing import Draft, compose
from robot.office.office import Contest, Office
from robot.post.fitting import fitted
from robot.post.tokens import excerpt
from robot.store.outbox import Outgoing, Priority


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
    """`filed_as` is the kind under which the outbox keeps it, if that is finer than its header's."""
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
    now, cap, mailbox = office.now(), office.config.mailbox.replies_per_sender, mailbox_of(recipient)
    if office.store.outbox.replies_within(timedelta(days=1), now, mailbox) < cap:
        return False
    what = Phrase("news.capped", address=recipient, count=cap)
    office.report(contest, "trouble", what, once=f"cap {mailbox} {now:%F}")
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
    """A letter's Message-ID and bytes."""
    config = office.config
    text, html, files = fitted(page, files, contest.say)
    headers = {"X-Logrobot-Kind": kind} | ({"X-Logrobot-Status": status} if status else {})
    if recipient not in contest.judges:  # a reply echoes its letter's subject, which may hold a judge's token
        subject = excerpt(subject, 1000)
    draft = Draft(
        recipient=recipient, subject=subject, text=text, html=html, headers=headers, thread=thread, files=files
    )
    return compose(draft, config.address, config.mailbox.name or contest.say("words.sender"), office.now())


def may_answer(office: Office, letter: Letter) -> bool:
    return letter.nature == "person" and not letter.forged and letter.sender not in ("", office.config.address)


def mailto(office: Office, subject: str, body: str) -> str:
    """A link that opens a ready letter to the robot."""
    body = body.replace("\n", "\r\n")  # RFC 6068, 5
    return f"mailto:{quote(office.config.address, safe='@')}?subject={quote(subject)}&body={quote(body)}"


def reply_subject(subject: str) -> str:
    return subject if subject.lower().startswith("re:") else f"Re: {subject}"


def thread_of(letter: Letter) -> list[str]:
    return list(dict.fromkeys([*letter.references[-5:], letter.message_id])) if letter.message_id else []
