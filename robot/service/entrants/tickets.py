"""File and look up tickets: emails that need more than a receipt.

A ticket is open until a judge answers or closes it.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from robot.documents.blocks import Banner, Block, Item, Paragraph
from robot.files.kinds import File
from robot.files.names import sanitise_line
from robot.judging.decisions import Decision, in_force
from robot.language import Phrase, RobotError
from robot.mail.aliases import canonical_mailbox
from robot.mail.incoming import IncomingEmail
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import finals_deadline
from robot.service.app.station_submissions import station_submissions
from robot.service.delivery.queueing import reply_references, reply_subject
from robot.service.delivery.tokens import redacted_excerpt
from robot.service.entrants.notices import send_decision_notice
from robot.service.entrants.replies import describe_next_step
from robot.service.entrants.small_talk import mentions_protest
from robot.service.entrants.statements import ticket_button
from robot.service.store.emails import StoredEmail
from robot.service.store.tickets import Ticket, TicketEmail, TicketKind

KINDS_FOR_JUDGES: tuple[TicketKind, ...] = ("protest", "unclear", "prize", "late", "question", "attempt")
POSSIBLE_PROTESTS: tuple[TicketKind, ...] = ("protest", "unclear")
MAX_DIGEST_QUOTE_CHARS = 1500  # a longer email is also forwarded to the judges in full
_MAX_STORED_CHARS = 50_000
_MIN_TIME_TO_ANSWER = timedelta(days=3)


def open_tickets(app: App, contest: Contest) -> list[Ticket]:
    """Return the contest's tickets that wait for a judge."""
    return _filter_open(app, contest, app.store.tickets.of_contest(contest.key, *KINDS_FOR_JUDGES))


def open_protests(app: App, contest: Contest) -> list[Ticket]:
    """Return the contest's open protests, and the unclear emails that may be protests."""
    return _filter_open(app, contest, app.store.tickets.of_contest(contest.key, *POSSIBLE_PROTESTS))


def open_tickets_from(app: App, sender: str) -> list[Ticket]:
    """Return the open tickets from the sender's mailbox, in all contests."""
    mailbox, tickets = canonical_mailbox(sender), []
    for contest in app.contests if mailbox else ():
        own = app.store.tickets.from_mailbox(contest.key, mailbox)
        tickets += _filter_open(app, contest, (ticket for ticket in own if ticket.kind in KINDS_FOR_JUDGES))
    return tickets


def tickets_holding_finals(app: App, contest: Contest) -> list[Ticket]:
    """Return the open protests, and the unclear emails and questions about prizes that still have time."""
    tickets = _filter_open(app, contest, app.store.tickets.of_contest(contest.key, *POSSIBLE_PROTESTS, "prize"))
    return [
        ticket
        for ticket in tickets
        if (until := holds_finals_until(app, contest, ticket)) is None or app.now() <= until
    ]


def holds_finals_until(app: App, contest: Contest, ticket: Ticket) -> datetime | None:
    """Return when an unclear email or a question about a prize stops holding the final results.

    Return None if no such time is set: for a protest, and before the protest window opens.
    """
    deadline = finals_deadline(app, contest)
    if ticket.kind == "protest" or deadline is None:
        return None
    return max(deadline, ticket.received + _MIN_TIME_TO_ANSWER)


def may_close_in_bulk(ticket: Ticket) -> bool:
    """Return False for a protest, a question about a prize, and an unclear email that speaks of a protest."""
    if ticket.kind == "unclear":
        return not any(mentions_protest(f"{email.subject}\n{email.text}") for email in ticket.emails)
    return ticket.kind not in ("protest", "prize")


def copies_in_other_contests(app: App, ticket: Ticket) -> list[Ticket]:
    """Return the open tickets in which other contests hold the same emails, because the contest was unclear."""
    email_ids = {email.email_id for email in ticket.emails}
    return [
        other
        for other in open_tickets_from(app, ticket.sender)
        if other.contest != ticket.contest
        and other.kind in POSSIBLE_PROTESTS
        and all(email.email_id in email_ids for email in other.emails)
    ]


def possible_protest_from(app: App, contest: Contest, sender: str, call: str) -> Ticket | None:
    """Return the sender's open protest or unclear ticket about this call, or None."""
    for ticket in reversed(open_tickets_from(app, sender)):
        if (ticket.contest, ticket.call) == (contest.key, call) and ticket.kind in POSSIBLE_PROTESTS:
            return ticket
    return None


def make_protest(app: App, contest: Contest, ticket: Ticket) -> Ticket:
    """Turn the ticket into an open protest, and return that.

    If the judges have seen the ticket, the protest gets a new number. A button that they were sent for an ordinary
    email then cannot close it.
    """
    earlier = possible_protest_from(app, contest, ticket.sender, ticket.call)
    if earlier and earlier.kind == "protest" and ticket.kind in ("protest", "moved"):
        return earlier
    store = app.store.tickets
    if any(email.listed or email.forwarded for email in ticket.emails) or not _filter_open(app, contest, [ticket]):
        if ticket.kind != "protest":  # an answered protest stays on record
            store.set_kind(ticket, "moved")
        ticket = store.copy(ticket)
    store.set_kind(ticket, "protest")
    store.request_forwarding(ticket)
    return ticket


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
    Protests and unclear emails share a ticket, which is a protest if any of them is.
    """
    mailbox = canonical_mailbox(email.sender)
    if kind in POSSIBLE_PROTESTS:
        ticket = possible_protest_from(app, contest, email.sender, call)
        if ticket and kind == "protest":
            ticket = make_protest(app, contest, ticket)
    else:
        own = app.store.tickets.from_mailbox(contest.key, mailbox) if mailbox else []
        similar = [ticket for ticket in own if (ticket.kind, ticket.call) == (kind, call)]
        ticket = next(reversed(_filter_open(app, contest, similar) if kind in KINDS_FOR_JUDGES else similar), None)
    ticket = ticket or Ticket(contest=contest.key, kind=kind, call=call, sender=email.sender, mailbox=mailbox)
    add_email(app, ticket, email, stored, text, files)
    return ticket


def add_email(
    app: App, ticket: Ticket, email: IncomingEmail, stored: StoredEmail, text: str, files: Sequence[File]
) -> None:
    """Store the email in this ticket. `text` and `files` are what the judges are to see of it."""
    kind = ticket.kind
    if kind == "spam":  # its files are not kept, but their names may show a judge that it is not spam
        text = " ".join([*(f"[{sanitise_line(file.name, 40)}]" for file in files[:3]), text])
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
    last, is_protest = ticket.emails[-1], ticket.kind == "protest"
    blocks = answer_notice(app, contest, ticket, decision)
    subject = _answer_title(contest, ticket) if is_protest or not last.subject else reply_subject(last.subject)
    if ticket.sender:
        kind = "protest-answer" if is_protest else "answer"
        send_decision_notice(
            app, contest, decision, ticket.sender, blocks, kind=kind, subject=subject, thread=last.thread.split()
        )


def answer_notice(app: App, contest: Contest, ticket: Ticket, decision: Decision) -> list[Block]:
    """Return the text of a judge's answer to the ticket, with what happens next."""
    title = _answer_title(contest, ticket)
    return [Banner(title), Paragraph(decision.reason), Paragraph(describe_next_step(app, contest))]


def _answer_title(contest: Contest, ticket: Ticket) -> str:
    key = "matters.answer.protest" if ticket.kind == "protest" else "matters.answer.other"
    return contest.say(key, number=ticket.id, about=f" ({ticket.call})" if ticket.call else "")


def send_closing_notice(app: App, contest: Contest, ticket: Ticket, decision: Decision) -> None:
    """Tell the sender of an unclear email that a judge has closed it, and offer to make it a protest.

    Do nothing for other tickets, and for one that was closed before. The judge's reason is private.
    """
    if ticket.kind != "unclear" or not ticket.sender or app.store.contests.get(contest.key).final:
        return
    decisions = in_force(app.store.journal.of_contest(contest.key))
    if sum(other.verb in ("answer", "close") and other.target == ticket.id for other in decisions) > 1:
        return
    blocks, title = closing_notice(app, contest, ticket), contest.say("matters.closed", number=ticket.id)
    thread = ticket.emails[-1].thread.split()
    send_decision_notice(app, contest, decision, ticket.sender, blocks, kind="closed", subject=title, thread=thread)


def closing_notice(app: App, contest: Contest, ticket: Ticket) -> list[Block]:
    """Return the text that says that the ticket is closed, with a button that makes it a protest."""
    return [
        Banner(contest.say("matters.closed", number=ticket.id)),
        Item(contest.say("matters.may_protest"), actions=[ticket_button(app, contest, ticket, "protest")], quiet=True),
        Paragraph(describe_next_step(app, contest)),
    ]


def _filter_open(app: App, contest: Contest, tickets: Iterable[Ticket]) -> list[Ticket]:
    """Return the tickets that are not answered, closed, or resolved by a later log or ruling."""
    if not (tickets := list(tickets)):
        return []
    decisions = in_force(app.store.journal.of_contest(contest.key))
    closed = {decision.target for decision in decisions if decision.verb in ("answer", "close")}
    closed |= {ticket.id for ticket in tickets if ticket.kind == "prize" and not ticket.question}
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
