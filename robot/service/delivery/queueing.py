"""Compose outgoing emails and put them in the outbox. Nothing here talks to a server."""

from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import quote

from msgspec.structs import replace

from robot.documents.blocks import Banner, Block, Grid, Item, Page
from robot.files.kinds import File
from robot.language import Phrase
from robot.mail.aliases import canonical_mailbox
from robot.mail.incoming import IncomingEmail
from robot.mail.outgoing import OutgoingEmail, compose
from robot.service.app.core import App, Contest
from robot.service.delivery.size_limit import render_within_limit
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.store.outbox import OutboxEmail, Priority


def queue_email(
    app: App,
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
    stored_kind: str = "",
    decision: int = 0,
    to_stranger: bool = False,
) -> None:
    """Compose an email from a page and add it to the outbox.

    A reply is dropped if its recipient has reached the daily reply limit. `kind` goes into the X-Logrobot-Kind
    header. `stored_kind` replaces it in the outbox, where a more specific kind is needed.
    """
    if priority == Priority.REPLY and check_reply_limit_reached(app, contest, recipient):
        return
    message_id, raw = render_email(
        app, contest, recipient, page, kind=kind, subject=subject, status=status, thread=thread, files=files
    )
    short_copy = b""
    if recipient in contest.judges:
        may_quote_spam = bool(files) or any(isinstance(block, Item | Grid) for block in page.blocks)
        if (blocks := _without_quotations(page.blocks)) != page.blocks or files:
            short_page = Page(page.title, [Banner(contest.say("servers.short_copy"), "warn"), *blocks])
            _, short_copy = render_email(app, contest, recipient, short_page, kind=kind, subject=subject, thread=thread)
    else:
        may_quote_spam = to_stranger or bool(thread and not app.store.submissions.from_sender(recipient))
    app.store.outbox.add(
        OutboxEmail(
            message_id=message_id,
            contest=contest.key,
            call=call,
            kind=stored_kind or kind,
            recipient=recipient,
            mailbox=canonical_mailbox(recipient),
            priority=priority,
            queued=app.now(),
            raw=raw,
            decision=decision,
            to_stranger=to_stranger,
            may_quote_spam=may_quote_spam,
            short_copy=short_copy,
        )
    )


def _without_quotations(blocks: Sequence[Block]) -> list[Block]:
    """Return the blocks without the parts that may hold other people's words: tables, and items' quotes and notes."""
    return [
        replace(block, quotes=(), notes=()) if isinstance(block, Item) and (block.quotes or block.notes) else block
        for block in blocks
        if not isinstance(block, Grid)
    ]


def check_reply_limit_reached(app: App, contest: Contest, recipient: str) -> bool:
    """Return True, and tell the judges, if the recipient has reached the daily limit of replies.

    The limit ends a mail loop with a program that looks like a person.
    """
    now, limit, mailbox = app.now(), app.config.mailbox.replies_per_sender, canonical_mailbox(recipient)
    if app.store.outbox.replies_within(timedelta(days=1), now, mailbox) < limit:
        return False
    message = Phrase("news.capped", address=recipient, count=limit)
    app.report(contest, "trouble", message, once=f"cap {mailbox} {now:%F}")
    return True


def render_email(
    app: App,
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
    config = app.config
    text, html, files = render_within_limit(page, files, contest.say)
    headers = {"X-Logrobot-Kind": kind} | ({"X-Logrobot-Status": status} if status else {})
    if recipient not in contest.judges:  # a reply repeats the original subject, which may contain a judge's token
        subject = redacted_excerpt(subject, 1000)
    email = OutgoingEmail(
        recipient=recipient, subject=subject, text=text, html=html, headers=headers, thread=thread, files=files
    )
    return compose(email, config.address, config.mailbox.name or contest.say("words.sender"), app.now())


def may_reply_to(app: App, email: IncomingEmail) -> bool:
    """Return True if the robot may reply: a person sent the email, from an address that is not forged or ours."""
    return email.sender_kind == "person" and not email.forged and email.sender not in ("", app.config.address)


def mailto_link(app: App, subject: str, body: str) -> str:
    """Return a `mailto:` link that opens an email to the robot with this subject and body."""
    body = body.replace("\n", "\r\n")  # RFC 6068, 5
    return f"mailto:{quote(app.config.address, safe='@')}?subject={quote(subject)}&body={quote(body)}"


def reply_subject(subject: str) -> str:
    """Return the subject with "Re: " in front, unless it already starts with that."""
    return subject if subject.lower().startswith("re:") else f"Re: {subject}"


def reply_references(email: IncomingEmail) -> list[str]:
    """Return the Message-IDs for the References header of a reply to this email."""
    return list(dict.fromkeys([*email.references[-5:], email.message_id])) if email.message_id else []
