"""Write to entrants when the final results are held up: remind those who hold them, and tell all if they are late."""

from datetime import timedelta

from robot.documents.blocks import Banner, Block, Item, Page, Paragraph
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import finals_deadline
from robot.service.delivery.queueing import queue_email
from robot.service.entrants.acknowledgements import protest_question_item
from robot.service.entrants.statements import ticket_button
from robot.service.entrants.tickets import tickets_holding_finals
from robot.service.publishing.gate import PublicationGate
from robot.service.publishing.stages import ContestState
from robot.service.store.events import Event
from robot.service.store.outbox import Priority
from robot.service.store.tickets import Ticket

_EVENT_KEY = "finals overdue"
_TIME_BEFORE_REMINDER = timedelta(days=2)


def remind_of_unclear_emails(app: App, contest: Contest) -> None:
    """After the protest window, ask the sender of each unclear email once more whether it is a protest."""
    store, say, state = app.store, contest.say, ContestState(app, contest)
    if state.stage != "preliminary" or not state.window_over or PublicationGate(app, contest).suspension:
        return
    for ticket in tickets_holding_finals(app, contest):
        key = f"reminder {ticket.id}"
        if ticket.kind != "unclear" or not ticket.sender or store.events.has(contest.key, key):
            continue
        if app.now() - ticket.emails[-1].received < _TIME_BEFORE_REMINDER:
            continue
        title, thread = say("matters.reminder.lead", number=ticket.id), ticket.emails[-1].thread.split()
        about = Paragraph(say("matters.reminder.about", time=ticket.received))
        page = Page(contest.context.title, [Banner(title), about, protest_question_item(app, contest, ticket)])
        with store.transaction():
            news = say("matters.reminder.news", number=ticket.id)
            store.events.add(contest.key, Event(app.now(), "letters", news, once=key))
            queue_email(
                app,
                contest,
                ticket.sender,
                page,
                kind="reminder",
                subject=title,
                priority=Priority.NOTICE,
                call=ticket.call,
                thread=thread,
            )


def announce_overdue_finals(app: App, contest: Contest) -> None:
    """Queue a notice to every entrant if the final results are overdue and wait for a judge, unless that was done."""
    store, state = app.store, ContestState(app, contest)
    edition = state.published
    if edition is None or edition.stage == "final" or not state.window_over:
        return
    deadline = finals_deadline(app, contest)
    if deadline is None or app.now() <= deadline or store.events.has(contest.key, _EVENT_KEY):
        return
    gate = PublicationGate(app, contest)
    is_blocked = state.has_open_cases or gate.obstacle(store.editions.draft(contest.key)) not in (None, "settling")
    if gate.suspension or not is_blocked:
        return
    say, due = contest.say, (contest.calendar.final_due or deadline).date()
    blocks: list[Block] = [
        Banner(say("letters.overdue.lead"), "warn"),
        Paragraph(say("letters.overdue.why", date=due)),
    ]
    protests = [ticket for ticket in tickets_holding_finals(app, contest) if ticket.kind == "protest"]
    subject = say("letters.overdue.subject", contest=contest.rules.title)
    addresses = sorted({entry.address for entry in store.editions.entries(edition)} - {"", app.config.address})
    with store.transaction():
        news = say("letters.overdue.news", date=due)
        store.events.add(contest.key, Event(app.now(), "dates", news, urgent=True, once=_EVENT_KEY))
        for address in addresses:
            mailbox = canonical_mailbox(address)
            own = [_own_protest_item(app, contest, ticket) for ticket in protests if ticket.mailbox == mailbox]
            page = Page(contest.context.title, [*blocks, *own])
            queue_email(app, contest, address, page, kind="overdue", subject=subject, priority=Priority.BULK)


def _own_protest_item(app: App, contest: Contest, protest: Ticket) -> Item:
    """Return an item that tells a protest's sender that the final results wait for it, and offers to withdraw it."""
    button = ticket_button(app, contest, protest, "withdraw")
    return Item(contest.say("matters.own_protest_waits", number=protest.id), actions=[button], quiet=True)
