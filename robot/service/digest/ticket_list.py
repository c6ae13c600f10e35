"""Render tickets for the digest and for other emails to judges."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from robot.documents.blocks import Block, Grid, Heading, Item
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import station_submissions
from robot.service.delivery.command_arguments import format_number_ranges
from robot.service.delivery.judge_mailer import JudgeMailer, neutralise_commands, quote_for_judges
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.entrants.rulings import awaits_public_ruling
from robot.service.entrants.tickets import (
    KINDS_FOR_JUDGES,
    MAX_DIGEST_QUOTE_CHARS,
    holds_finals_until,
    may_close_in_bulk,
    open_tickets,
)
from robot.service.store.tickets import Ticket, TicketEmail

_MAX_OLD_TICKETS_IN_FULL = 20  # further tickets that earlier digests listed become table rows
_MAX_ROW_CHARS = 120
_MAX_AUTOMATIC_QUOTES = 3  # per ticket of spam or automatic replies; the rest are only counted
_MAX_PRIZE_QUOTES = 3  # tickets, and emails of each, that a question about a prize quotes
_SPAM_DIGEST_DELAY = timedelta(days=7)


class TicketList:
    """The tickets in one digest. They are collected once, then rendered for each judge."""

    def __init__(self, app: App, contest: Contest) -> None:
        self.app, self.contest = app, contest
        self.open = sorted(open_tickets(app, contest), key=lambda ticket: KINDS_FOR_JUDGES.index(ticket.kind))
        numbers = {ticket.id for ticket in self.open}
        self.closed = [ticket for ticket in app.store.tickets.unlisted(contest.key) if ticket.id not in numbers]

    def open_blocks(self, mailer: JudgeMailer) -> Iterator[Block]:
        """Yield the blocks that list the open tickets, protests first.

        If many were listed before, the surplus goes in a table. One button closes all but protests and prize questions.
        """
        ordinary = [ticket for ticket in self.open if ticket.kind not in ("protest", "prize")]
        old = [ticket for ticket in ordinary if not _unlisted_emails(ticket)]
        in_table = {ticket.id for ticket in old[_MAX_OLD_TICKETS_IN_FULL:]}
        for ticket in self.open:
            if ticket.id not in in_table:
                yield ticket_item(
                    mailer, ticket, _unlisted_emails(ticket) or ticket.emails[-3:], MAX_DIGEST_QUOTE_CHARS
                )
        if in_table:
            yield _ticket_table(
                mailer, [(ticket, ticket.emails[-1:]) for ticket in old[_MAX_OLD_TICKETS_IN_FULL:]], "matters.older"
            )
        closable = [ticket for ticket in ordinary if may_close_in_bulk(ticket)]
        if closable and len(self.open) > 1:
            numbers = format_number_ranges(sorted(ticket.id for ticket in closable))
            label = mailer.say("matters.close_all", count=len(closable))
            label = mailer.label_with_calls(label, (ticket.call for ticket in closable))
            yield Item(mailer.say("matters.close_older"), actions=[mailer.command_button(label, "close", numbers)])

    def closed_blocks(self, mailer: JudgeMailer) -> Iterator[Block]:
        """Yield a table of the emails in closed tickets that the judges have not seen yet."""
        unseen = [
            (ticket, [email for email in _unlisted_emails(ticket) if not email.forwarded]) for ticket in self.closed
        ]
        if rows := [(ticket, emails) for ticket, emails in unseen if emails]:
            yield Heading(mailer.say("matters.settled"))
            yield _ticket_table(mailer, rows, "")

    def mark_listed(self) -> None:
        """Record that a digest has listed the emails of these tickets."""
        emails = (email for ticket in (*self.open, *self.closed) for email in _unlisted_emails(ticket))
        self.app.store.tickets.mark(emails, "listed", self.app.now())


def has_unlisted_tickets(app: App, contest: Contest) -> bool:
    """Return True if a ticket has an email that no digest has listed. Spam counts only once it is a week old."""
    oldest_by_kind = app.store.tickets.oldest_unlisted(contest.key)
    return any(kind != "spam" or app.now() - received >= _SPAM_DIGEST_DELAY for kind, received in oldest_by_kind)


def ticket_item(mailer: JudgeMailer, ticket: Ticket, emails: Sequence[TicketEmail], max_chars: int) -> Item:
    """Return an item that shows a ticket, with links to answer or close it.

    It quotes each of `emails`, shortened to `max_chars`.
    """
    say = mailer.say
    if question := ticket.question:
        title = say("matters.title.prize", number=ticket.id, who=ticket.call)
        buttons = [
            mailer.mailto_button(mailer.label_with_calls(label, [ticket.call]), command)
            for label, command in question.options
        ]
        quotes, notes = _emails_about_prize_winner(mailer, ticket, max_chars)
        notes += [neutralise_commands(question.text), *_holding_notes(mailer, ticket)]
        return Item(title, quotes, notes, buttons, "warn")
    who = f"{ticket.call} ({ticket.sender})" if ticket.call and ticket.sender else ticket.call or ticket.sender or "—"
    title = say(f"matters.title.{ticket.kind}", number=ticket.id, who=who, time=ticket.received)
    quotes, notes, seen = [], [], set()
    for email in emails:
        text = email.text
        if email.subject:
            text = say("matters.subject", subject=email.subject) + "\n" + text
        if text not in seen:
            seen.add(text)
            quotes += quote_for_judges(redacted_excerpt(text, max_chars))
        if email.files:
            notes.append(
                say(
                    "matters.files",
                    names=[neutralise_commands(redacted_excerpt(file.name, 60)) for file in email.files[:10]],
                )
            )
    if len(ticket.emails) > 1:
        notes.append(say("matters.letters", count=len(ticket.emails), time=ticket.emails[-1].received))
    notes += _holding_notes(mailer, ticket)
    is_protest, calls = ticket.kind == "protest", [ticket.call]
    if is_protest and ticket.sender:
        notes.append(
            say(f"commands.print.{'notice' if awaits_public_ruling(mailer.app, ticket) else 'notice_private'}")
        )
    answers = () if not ticket.sender else ("uphold", "dismiss", "answer") if is_protest else ("answer",)
    actions = [mailer.catalogue_button(name, "answer", ticket.id, calls=calls) for name in answers]
    actions.append(mailer.catalogue_button("close", "close", ticket.id, calls=calls))
    return Item(title, quotes, notes, actions, "warn" if is_protest else "plain")


def _emails_about_prize_winner(
    mailer: JudgeMailer, prize: Ticket, max_chars: int
) -> tuple[list[tuple[str, str]], list[str]]:
    """Return quotations of the latest emails about a prize winner, which may answer the question, and their sources.

    Closed tickets count too.
    """
    store = mailer.app.store
    station = station_submissions(mailer.app, mailer.contest, prize.call)
    mailboxes = dict.fromkeys(map(canonical_mailbox, station.addresses))
    tickets = [
        ticket
        for mailbox in mailboxes
        for ticket in store.tickets.from_mailbox(prize.contest, mailbox)
        if ticket.kind in KINDS_FOR_JUDGES and ticket.call in (prize.call, "") and ticket.emails
    ][-_MAX_PRIZE_QUOTES:]
    texts = [email.text or email.subject for ticket in tickets for email in ticket.emails[-_MAX_PRIZE_QUOTES:]]
    quotes = [line for text in dict.fromkeys(texts) for line in quote_for_judges(redacted_excerpt(text, max_chars))]
    return quotes, [mailer.say("prizes.emails", number=ticket.id, sender=ticket.sender) for ticket in tickets]


def _holding_notes(mailer: JudgeMailer, ticket: Ticket) -> list[str]:
    """Return a note that says until when an unclear email or a question about a prize holds the finals, if it does.

    For a question about a prize that the finals did not wait for, the note says that.
    """
    app, contest = mailer.app, mailer.contest
    published = app.store.contests.get(contest.key).final
    if published and ticket.kind == "prize":
        return [mailer.say("prizes.sent", time=contest.context.format_time(published))]
    if published or ticket.kind not in ("unclear", "prize"):
        return []
    until = holds_finals_until(app, contest, ticket)
    return [mailer.say("matters.holds", time=contest.context.format_time(until))] if until and until > app.now() else []


# Tickets, each with the emails of it that are to be shown.
TicketGroup = list[tuple[Ticket, list[TicketEmail]]]


def _ticket_table(mailer: JudgeMailer, tickets: TicketGroup, title_key: str) -> Grid:
    """Return a table with one row for each ticket: its number, its sender and a summary of its emails."""
    say = mailer.say
    rows = []
    for ticket, emails in tickets:
        summaries = list(dict.fromkeys(map(_summarise, emails)))
        words = neutralise_commands(
            "; ".join(summaries[:_MAX_AUTOMATIC_QUOTES] if ticket.kind in ("spam", "automatic") else summaries)
        )
        kind = say(f"matters.kind.{ticket.kind}") + (f" × {len(emails)}" if len(emails) > 1 else "")
        rows.append([ticket.id, ticket.sender or "—", f"{kind}: {words}"])
    header = [say(f"matters.column.{name}") for name in ("number", "sender", "letter")]
    return Grid(header, rows, say(title_key) if title_key else "")


def _summarise(email: TicketEmail) -> str:
    """Return the email's subject and the start of its text on one line."""
    parts = (
        redacted_excerpt(" ".join(email.subject.split()), _MAX_ROW_CHARS // 3),
        redacted_excerpt(" ".join(email.text.split()), _MAX_ROW_CHARS),
    )
    return " — ".join(filter(None, parts))


def _unlisted_emails(ticket: Ticket) -> list[TicketEmail]:
    """Return the ticket's emails that no digest has listed."""
    return [email for email in ticket.emails if not email.listed]
