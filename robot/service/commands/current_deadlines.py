"""Write an email about a decision again just before it is sent, because a deadline may have moved while it waited."""

from email import message_from_bytes, policy

from msgspec.structs import replace

from robot.documents.blocks import Block
from robot.judging.decisions import Decision
from robot.service.app.core import App, Contest
from robot.service.commands.extending import extension_notice
from robot.service.delivery.queueing import render_email
from robot.service.entrants.notices import notice_page
from robot.service.entrants.tickets import answer_notice, closing_notice, get_ticket
from robot.service.store.outbox import OutboxEmail


def with_current_deadlines(app: App, email: OutboxEmail) -> OutboxEmail:
    """Return the email with the deadlines that hold now, and store it. It keeps its subject, thread and Message-ID."""
    contest = app.find_contest(email.contest) if email.decision else None
    if contest is None:
        return email
    decision = app.store.journal.get(email.decision)
    if not (blocks := _text_with_deadlines(app, contest, decision, email.kind)):
        return email
    headers = message_from_bytes(email.raw, policy=policy.default)
    subject, thread = str(headers["Subject"]), str(headers.get("References", "")).split()
    page = notice_page(contest, decision, blocks)
    new_id, raw = render_email(app, contest, email.recipient, page, kind=email.kind, subject=subject, thread=thread)
    current = replace(email, raw=raw.replace(new_id.encode(), email.message_id.encode()))
    app.store.withholding.fill_placeholder(current)
    return current


def _text_with_deadlines(app: App, contest: Contest, decision: Decision, kind: str) -> list[Block]:
    """Return the text of this kind of email about the decision, or an empty list if that kind states no deadline."""
    if kind == "deadline":
        extension = app.store.journal.get(decision.target) if decision.verb == "undo" else decision
        return extension_notice(app, contest, decision, extension)
    if kind == "closed":
        return closing_notice(app, contest, get_ticket(app, contest, decision.target))
    if decision.verb == "answer":
        return answer_notice(app, contest, get_ticket(app, contest, decision.target), decision)
    return []
