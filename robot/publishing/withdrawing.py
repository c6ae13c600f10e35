"""Undoing what a clock that ran ahead has done, once it has come back."""

import logging

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.documents.receipt import terms
from robot.language import Phrase
from robot.office.office import Contest, Office
from robot.post.queueing import post
from robot.publishing import edition_files
from robot.publishing.stages import Situation
from robot.store.outbox import Priority

log = logging.getLogger("logrobot")


def mend_dates(office: Office, contest: Contest) -> None:
    """An edition that is due by the true time too stays, and its window runs from now."""
    situation = Situation(office, contest)
    if situation.clock_came_back and not ((step := situation.due()) and step.by == "withdrawal"):
        office.store.editions.backdate(contest.key, office.now())


def withdraw(office: Office, contest: Contest) -> None:
    """Every edition that is dated in the future, of the stage that is out."""
    store, now = office.store, office.now()
    published = [found for found in store.editions.of_contest(contest.key) if found.state == "published"]
    is_open = now < contest.calendar.closing
    early = [found for found in published if is_open or found.stage == "final"]
    edition_files.clear(contest)
    with store.transaction():
        told = sorted({address for found in early for address in store.editions.recipients(found)})
        for edition in early:
            store.editions.withdraw(edition)
        stage = "preliminary" if is_open else "final"
        say = contest.say
        blocks: list[Block] = [
            Banner(say(f"editions.withdrawn.{stage}"), "warn"),
            Paragraph(say("editions.withdrawn.why")),
        ]
        blocks += map(Paragraph, terms(now, contest.context) if is_open else ())
        subject = say("editions.withdrawn.subject", contest=contest.rules.title)
        for address in told:
            page = Page(contest.context.title, blocks)
            post(office, contest, address, page, kind="withdrawn", subject=subject, priority=Priority.BULK)
        what = Phrase("editions.withdrawn.news", time=early[-1].published, count=len(told))
        office.report(contest, "trouble", what, urgent=True)
