"""One-time codes: proof that a letter speaks for a station."""

import re
from datetime import timedelta

from robot.documents.blocks import Banner, Block, Page, Paragraph
from robot.language import Phrase
from robot.mail.incoming import Letter
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import may_answer, post, reply
from robot.post.tokens import random_text
from robot.radio.calls import fold
from robot.store.letters import StoredLetter
from robot.store.outbox import Priority
from robot.store.submissions import Submission

_MOST_CODES = 3  # a day to one address, so that strangers cannot flood it
_CODE = re.compile(r"\b[A-Z2-9]{5}-[A-Z2-9]{5}\b")


def ask_owner(office: Office, contest: Contest, submission: Submission, dossier: Dossier) -> None:
    """Write to the address that the call is tied to.

    The code is not in the subject, so that a reply of "that is not me" confirms nothing.
    """
    if not dossier.owner or dossier.owner == office.config.address:
        return
    if office.store.outbox.queued_since(dossier.owner, "confirmation", office.now() - timedelta(days=1)) >= _MOST_CODES:
        return
    code = submission.code = f"{random_text(5)}-{random_text(5)}"
    office.store.submissions.set_code(submission.id, code)
    say, call = contest.say, submission.call
    blocks: list[Block] = [
        Paragraph(say("letters.confirm.what", call=call, sender=submission.sender or "—", time=submission.received)),
        Paragraph(say("letters.confirm.how")),
        Banner(code),
        Paragraph(say("letters.confirm.not_me")),
    ]
    subject = say("letters.confirm.subject", call=call)
    page = Page(contest.context.title, blocks)
    post(
        office, contest, dossier.owner, page, kind="confirmation", subject=subject, priority=Priority.NOTICE, call=call
    )


def take_confirmation(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    if not may_answer(office, letter):
        return False
    confirmed = False
    for code in _CODE.findall(fold(f"{letter.subject}\n{letter.text}"))[:5]:
        submission = office.store.submissions.with_code(code)
        contest = next((found for found in office.contests if submission and found.key == submission.contest), None)
        if not (submission and contest):
            continue
        dossier = dossier_of(office, contest, submission.call)
        if dossier.owner == letter.sender and dossier.states[submission.id] == "held":
            office.store.submissions.confirm(submission.id)
            thanks = Banner(contest.say("letters.confirm.done", call=submission.call), "good")
            reply(
                office, contest, letter, Page(contest.context.title, [thanks]), kind="confirmed", call=submission.call
            )
            office.report(contest, "logs", Phrase("news.confirmed", number=submission.id, call=submission.call))
            confirmed = True
    return confirmed
