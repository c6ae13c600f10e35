"""Decide from a ticket's structure whether its next answer is the public ruling on a protest."""

from robot.judging.decisions import in_force
from robot.service.app.core import App
from robot.service.entrants.sender_text import REPLY_PREFIX
from robot.service.entrants.statements import read_click, read_statement
from robot.service.store.tickets import Ticket, TicketEmail


def awaits_public_ruling(app: App, ticket: Ticket) -> bool:
    """Return True if the ticket is an open protest that holds nothing else.

    Any other email in it may be a private question, and one answer covers them all.
    """
    journal = in_force(app.store.journal.of_contest(ticket.contest))
    is_open = not any(decision.spec.subject == "ticket" and decision.target == ticket.id for decision in journal)
    texts = {(email.subject, email.text) for email in ticket.emails if not _is_confirmation(email)}
    return ticket.kind == "protest" and is_open and len(texts) <= 1 and any(map(_declares_protest, ticket.emails))


def _is_confirmation(email: TicketEmail) -> bool:
    """Return True if the email comes from the button that says of an earlier email: "this is a protest"."""
    click = read_click(email.subject)
    return click is not None and click.statement == "protest" and bool(click.ticket_number)


def _declares_protest(email: TicketEmail) -> bool:
    """Return True if the email calls itself a protest. Releases up to 1.1.1 also filed others as protests."""
    if click := read_click(email.subject):
        return click.statement == "protest"
    subject = "" if REPLY_PREFIX.match(email.subject) else email.subject
    return read_statement(f"{subject}\n{email.text}") == "protest"
