"""Putting our letters in the outbox. Nothing here talks to a server."""

from collections.abc import Sequence

from robot.documents.blocks import Page
from robot.files.kinds import File
from robot.mail.aliases import mailbox_of
from robot.mail.incoming import Letter
from robot.mail.outgoing import Draft, compose
from robot.office.office import Contest, Office
from robot.post.cap import over_cap
from robot.post.fitting import fitted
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
) -> None:
    """`filed_as` is the kind under which the outbox keeps it, if that is finer than its header's."""
    now, config = office.now(), office.config
    if priority == Priority.REPLY and over_cap(office, contest, recipient):
        return
    text, html, files = fitted(page, files, contest.say)
    headers = {"X-Logrobot-Kind": kind} | ({"X-Logrobot-Status": status} if status else {})
    draft = Draft(
        recipient=recipient, subject=subject, text=text, html=html, headers=headers, thread=thread, files=files
    )
    message_id, raw = compose(draft, config.address, config.mailbox.name or contest.say("words.sender"), now)
    office.store.outbox.add(
        Outgoing(
            message_id=message_id,
            contest=contest.key,
            call=call,
            kind=filed_as or kind,
            recipient=recipient,
            mailbox=mailbox_of(recipient),
            priority=priority,
            queued=now,
            raw=raw,
        )
    )


def may_answer(office: Office, letter: Letter) -> bool:
    return letter.nature == "person" and not letter.forged and letter.sender not in ("", office.config.address)


def reply(
    office: Office,
    contest: Contest,
    letter: Letter,
    page: Page,
    *,
    kind: str,
    call: str = "",
    status: str = "",
    filed_as: str = "",
) -> None:
    """To the sender alone: never to Reply-To, nor to an address found inside a log."""
    if not may_answer(office, letter):
        return
    # The subject stays theirs, so that a corrected log can be sent as a reply to this.
    subject = letter.subject or call or contest.context.title
    post(
        office,
        contest,
        letter.sender,
        page,
        kind=kind,
        subject=subject if subject.lower().startswith("re:") else f"Re: {subject}",
        priority=Priority.REPLY,
        call=call,
        status=status,
        thread=thread_of(letter),
        filed_as=filed_as,
    )


def thread_of(letter: Letter) -> list[str]:
    return list(dict.fromkeys([*letter.references[-5:], letter.message_id])) if letter.message_id else []
