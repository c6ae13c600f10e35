"""Tell the entrants, once, that the final results are late."""

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import finals_deadline
from robot.service.delivery.queueing import queue_email
from robot.service.publishing.gate import PublicationGate
from robot.service.publishing.stages import ContestState
from robot.service.store.events import Event
from robot.service.store.outbox import Priority

_EVENT_KEY = "finals overdue"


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
    page, subject = Page(contest.context.title, blocks), say("letters.overdue.subject", contest=contest.rules.title)
    addresses = sorted({entry.address for entry in store.editions.entries(edition)} - {"", app.config.address})
    with store.transaction():
        news = say("letters.overdue.news", date=due)
        store.events.add(contest.key, Event(app.now(), "dates", news, urgent=True, once=_EVENT_KEY))
        for address in addresses:
            queue_email(app, contest, address, page, kind="overdue", subject=subject, priority=Priority.BULK)
