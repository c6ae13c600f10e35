"""Repairs what was published while the clock ran ahead, after the clock has been corrected."""

import logging

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.documents.reports.receipt import deadline_notes
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.delivery.queueing import queue_email
from robot.service.publishing import edition_files
from robot.service.publishing.stages import ContestState
from robot.service.store.outbox import Priority

log = logging.getLogger("logrobot")


def fix_future_dates(app: App, contest: Contest) -> None:
    """Change future publication and sending times to now, unless the edition has to be withdrawn.

    An edition that is also due by the correct time stays published, and its protest window starts now.
    """
    situation = ContestState(app, contest)
    if situation.is_published_in_future and not (
        (transition := situation.due_transition()) and transition.trigger == "withdrawal"
    ):
        app.store.editions.backdate(contest.key, app.now())


def withdraw_early_editions(app: App, contest: Contest) -> None:
    """Withdraw the editions that were published too early, and tell their recipients and the judges.

    These are all editions if the contest is still open, and otherwise the final ones.
    """
    store, now = app.store, app.now()
    published = [edition for edition in store.editions.of_contest(contest.key) if edition.state == "published"]
    is_open = now < contest.calendar.closing
    early = [edition for edition in published if is_open or edition.stage == "final"]
    edition_files.remove_published(contest)
    with store.transaction():
        recipients = sorted({address for edition in early for address in store.editions.recipients(edition)})
        for edition in early:
            store.editions.withdraw(edition)
        stage = "preliminary" if is_open else "final"
        say = contest.say
        blocks: list[Block] = [
            Banner(say(f"editions.withdrawn.{stage}"), "warn"),
            Paragraph(say("editions.withdrawn.why")),
        ]
        if is_open:
            blocks += [Paragraph(text) for text in deadline_notes(now, contest.context)]
        subject = say("editions.withdrawn.subject", contest=contest.rules.title)
        for address in recipients:
            page = Page(contest.context.title, blocks)
            queue_email(app, contest, address, page, kind="withdrawn", subject=subject, priority=Priority.BULK)
        message = Phrase("editions.withdrawn.news", time=early[-1].published, count=len(recipients))
        app.report(contest, "trouble", message, urgent=True)
