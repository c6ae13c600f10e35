"""File and look up tickets: emails that need more than a receipt.

A ticket is open until a judge answers or closes it.
"""

from collections.abc import Iterable, Sequence

from robot.documents.blocks import Banner, Block, Paragraph
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import canonical_mailbox
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import station_submissions
from robot.service.delivery.queueing import reply_references, reply_subject
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.entrants.notices import send_decision_notice
from robot.service.store.emails import StoredEmail
from robot.service.store.tickets import Ticket, TicketEmail, TicketKind

KINDS_FOR_JUDGES: tuple[TicketKind, ...] = ("protest", "late", "question", "attempt")
MAX_DIGEST_QUOTE_CHARS = 1500  # a longer email is also forwarded to the judges in full
_MAX_STORED_CHARS = 50_000


def open_tickets(app: App, contest: Contest) -> list[Ticket]:
    """Return the contest's tickets that wait for a judge."""
    return _filter_open(app, contest, app.store.tickets.of_contest(contest.key, *KINDS_FOR_JUDGES))


def open_protests(app: App, contest: Contest) -> list[Ticket]:
    """Return the contest's open protests. They hold back the final results."""
    return _filter_open(app, contest, app.store.tickets.of_contest(contest.key, "protest"))


def get_ticket(app: App, contest: Contest, number: int) -> Ticket:
    """Return the contest's ticket with this number, or raise RobotError."""
    if ticket := app.store.tickets.get(contest.key, number):
        return ticket
    raise RobotError(Phrase("matters.unknown", number=number))


def file_ticket(
    app: App,
    contest: Contest,
    kind: TicketKind,
    call: str,
    email: IncomingEmail,
    stored: StoredEmail,
    text: str,
    files: Sequence[File],
) -> Ticket:
    """Store the email in a ticket, and return the ticket.

    It joins the sender's open ticket of the same kind and call if there is one. Otherwise it starts a new ticket.
    """
    mailbox = canonical_mailbox(email.sender)
    candidates = [
        ticket
        for ticket in app.store.tickets.from_mailbox(contest.key, mailbox)
        if (ticket.kind, ticket.call) == (kind, call) and mailbox
    ]
    candidates = _filter_open(app, contest, candidates) if kind in KINDS_FOR_JUDGES else candidates
    ticket = (
        candidates[-1]
        if candidates
        else Ticket(contest=contest.key, kind=kind, call=call, sender=email.sender, mailbox=mailbox)
    )
    files = files if kind in KINDS_FOR_JUDGES else ()
    ticket_email = TicketEmail(
        email_id=stored.id,
        received=stored.received,
        subject=redacted_excerpt(sanitise_line(email.subject, 300)),
        text=redacted_excerpt(text, _MAX_STORED_CHARS if kind in KINDS_FOR_JUDGES else 200),
        thread=" ".join(reply_references(email)),
        to_forward=kind == "protest"
        or bool(files)
        or (kind in KINDS_FOR_JUDGES and len(text) > MAX_DIGEST_QUOTE_CHARS),
    )
    app.store.tickets.add(ticket, ticket_email, files)
    return ticket


def split_off_unseen_emails(app: App, contest: Contest, decision: Decision) -> None:
    """When a judge answers or closes a ticket by email, move its unseen emails to a new ticket.

    Those emails arrived after the judges last saw the ticket, so the decision does not cover them.
    """
    if decision.by_mail and decision.verb in ("answer", "close"):
        ticket = get_ticket(app, contest, decision.target)
        seen = {(email.subject, email.text) for email in ticket.emails if email.listed or email.forwarded}
        unseen = [email for email in ticket.emails if not (email.listed or email.forwarded)]
        new_emails = [email for email in unseen if email.files or (email.subject, email.text) not in seen]
        if seen and new_emails and ticket.kind in KINDS_FOR_JUDGES:
            app.store.tickets.split(ticket, new_emails)


def send_answer(app: App, contest: Contest, ticket: Ticket, decision: Decision) -> None:
    """Queue a judge's answer to the ticket's sender, in the same thread. Do nothing if there is no address."""
    say, last = contest.say, ticket.emails[-1]
    is_protest = ticket.kind == "protest"
    about = f" ({ticket.call})" if ticket.call else ""
    title = say(f"matters.answer.{'protest' if is_protest else 'other'}", number=ticket.id, about=about)
    blocks: list[Block] = [Banner(title), Paragraph(decision.reason)]
    subject = title if is_protest or not last.subject else reply_subject(last.subject)
    if ticket.sender:
        kind = "protest-answer" if is_protest else "answer"
        send_decision_notice(
            app, contest, decision, ticket.sender, blocks, kind=kind, subject=subject, thread=last.thread.split()
        )


def _filter_open(app: App, contest: Contest, tickets: Iterable[Ticket]) -> list[Ticket]:
    """Return the tickets that are not answered, closed, or resolved by a later log."""
    if not (tickets := list(tickets)):
        return []
    decisions = in_force(app.store.journal.of_contest(contest.key))
    closed = {decision.target for decision in decisions if decision.verb in ("answer", "close")}
    return [
        ticket for ticket in tickets if ticket.id not in closed and not _is_resolved_by_later_log(app, contest, ticket)
    ]


def _is_resolved_by_later_log(app: App, contest: Contest, ticket: Ticket) -> bool:
    """Return True if the ticket is a failed attempt to send a log, and its sender has since sent an accepted one."""
    if ticket.kind != "attempt":
        return False
    later = (
        submission
        for submission in app.store.submissions.from_sender(ticket.sender)
        if submission.contest == contest.key and submission.received > ticket.emails[-1].received
    )
    return any(
        station_submissions(app, contest, submission.call).states[submission.id] == "taken" for submission in later
    )
