"""Render tickets for the digest and for other emails to judges."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from robot.documents.blocks import Block, Grid, Heading, Item
from robot.service.app.core import Contest, Office
from robot.service.delivery.command_arguments import listed
from robot.service.delivery.judge_mailer import Desk, inert, quoted
from robot.service.delivery.tokens import excerpt
from robot.service.entrants.tickets import IN_DIGEST, open_matters
from robot.service.store.tickets import Matter, MatterLetter

_MAX_OLD_TICKETS_IN_FULL = 20  # further tickets that earlier digests listed become table rows
_MAX_ROW_CHARS = 120
_MAX_AUTOMATIC_QUOTES = 3  # per ticket of spam or automatic replies; the rest are only counted
_SPAM_DIGEST_DELAY = timedelta(days=7)


class MatterList:
    """The tickets in one digest. They are collected once, then rendered for each judge."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office, self.contest = office, contest
        self.open = sorted(open_matters(office, contest), key=lambda matter: matter.kind != "protest")
        numbers = {matter.id for matter in self.open}
        self.closed = [matter for matter in office.store.matters.unlisted(contest.key) if matter.id not in numbers]

    def waiting(self, mailer: Desk) -> Iterator[Block]:
        """Yield the blocks that list the open tickets, protests first.

        If many were listed before, the surplus goes in a table, with one link that closes them all.
        """
        old = [matter for matter in self.open if not _unlisted_emails(matter) and matter.kind != "protest"]
        in_table = {matter.id for matter in old[_MAX_OLD_TICKETS_IN_FULL:]}
        for matter in self.open:
            if matter.id not in in_table:
                yield matter_item(mailer, matter, _unlisted_emails(matter) or matter.letters[-3:], IN_DIGEST)
        if in_table:
            yield _ticket_table(
                mailer, [(matter, matter.letters[-1:]) for matter in old[_MAX_OLD_TICKETS_IN_FULL:]], "matters.older"
            )
            yield Item(
                mailer.say("matters.close_older"), actions=[mailer.action("close", "close", listed(list(in_table)))]
            )

    def settled(self, mailer: Desk) -> Iterator[Block]:
        """Yield a table of the emails in closed tickets that the judges have not seen yet."""
        unseen = [
            (matter, [email for email in _unlisted_emails(matter) if not email.forwarded]) for matter in self.closed
        ]
        if rows := [(matter, emails) for matter, emails in unseen if emails]:
            yield Heading(mailer.say("matters.settled"))
            yield _ticket_table(mailer, rows, "")

    def mark_listed(self) -> None:
        """Record that a digest has listed the emails of these tickets."""
        emails = (email for matter in (*self.open, *self.closed) for email in _unlisted_emails(matter))
        self.office.store.matters.mark(emails, "listed", self.office.now())


def has_news(office: Office, contest: Contest) -> bool:
    """Return True if a ticket has an email that no digest has listed. Spam counts only once it is a week old."""
    oldest_by_kind = office.store.matters.oldest_unlisted(contest.key)
    return any(kind != "spam" or office.now() - received >= _SPAM_DIGEST_DELAY for kind, received in oldest_by_kind)


def matter_item(mailer: Desk, matter: Matter, emails: Sequence[MatterLetter], max_chars: int) -> Item:
    """Return an item that shows a ticket, with links to answer or close it.

    It quotes each of `emails`, shortened to `max_chars`.
    """
    say = mailer.say
    who = f"{matter.call} ({matter.sender})" if matter.call and matter.sender else matter.call or matter.sender or "—"
    title = say(f"matters.title.{matter.kind}", number=matter.id, who=who, time=matter.received)
    quotes, notes, seen = [], [], set()
    for email in emails:
        text = email.text
        if email.subject:
            text = say("matters.subject", subject=email.subject) + "\n" + text
        if text not in seen:
            seen.add(text)
            quotes += quoted(excerpt(text, max_chars))
        if email.files:
            notes.append(say("matters.files", names=[inert(excerpt(file.name, 60)) for file in email.files[:10]]))
    if len(matter.letters) > 1:
        notes.append(say("matters.letters", count=len(matter.letters), time=matter.letters[-1].received))
    verdicts = ("uphold", "dismiss") if matter.kind == "protest" else ()
    actions = [mailer.action(name, "answer", matter.id) for name in (*verdicts, "answer")] if matter.sender else []
    actions.append(mailer.action("close", "close", matter.id))
    return Item(title, quotes, notes, actions, "warn" if matter.kind == "protest" else "plain")


# Tickets, each with the emails of it that are to be shown.
Group = list[tuple[Matter, list[MatterLetter]]]


def _ticket_table(mailer: Desk, matters: Group, title_key: str) -> Grid:
    """Return a table with one row for each ticket: its number, its sender and a summary of its emails."""
    say = mailer.say
    rows = []
    for matter, emails in matters:
        summaries = list(dict.fromkeys(map(_summarise, emails)))
        words = inert(
            "; ".join(summaries[:_MAX_AUTOMATIC_QUOTES] if matter.kind in ("spam", "automatic") else summaries)
        )
        kind = say(f"matters.kind.{matter.kind}") + (f" × {len(emails)}" if len(emails) > 1 else "")
        rows.append([matter.id, matter.sender or "—", f"{kind}: {words}"])
    header = [say(f"matters.column.{name}") for name in ("number", "sender", "letter")]
    return Grid(header, rows, say(title_key) if title_key else "")


def _summarise(email: MatterLetter) -> str:
    """Return the email's subject and the start of its text on one line."""
    parts = (
        excerpt(" ".join(email.subject.split()), _MAX_ROW_CHARS // 3),
        excerpt(" ".join(email.text.split()), _MAX_ROW_CHARS),
    )
    return " — ".join(filter(None, parts))


def _unlisted_emails(matter: Matter) -> list[MatterLetter]:
    """Return the ticket's emails that no digest has listed."""
    return [email for email in matter.letters if not email.listed]
