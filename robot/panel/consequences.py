"""The letters that a decision sends by itself, apart from any results that it changes."""

from collections.abc import Sequence

from robot.documents.blocks import Banner, Page, Paragraph
from robot.judging.decisions import Decision
from robot.mail.incoming import parse_letter
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import post, thread_of
from robot.store.contests import Protest
from robot.store.outbox import Priority


def carry_out(office: Office, contest: Contest, decision: Decision) -> None:
    say = contest.say
    if decision.verb == "answer":
        protest = protest_numbered(office, contest, decision.target)
        subject = say("letters.protest.answer_subject", number=protest.id, call=protest.call)
        thread = thread_of(parse_letter(office.store.letters.get(protest.letter).raw))
        _send(office, contest, decision, protest.sender, "protest-answer", subject, thread)
    elif decision.verb == "write":
        for address in correspondents(dossier_of(office, contest, decision.call)):
            _send(office, contest, decision, address, "message", say("commands.message_subject", call=decision.call))


def correspondents(dossier: Dossier) -> list[str]:
    """Where its results go; or, if no log of its counts, whoever last sent one."""
    return (
        dossier.addresses or [found.sender for found in dossier.submissions if found.sender and not found.forged][-1:]
    )


def protest_numbered(office: Office, contest: Contest, number: int) -> Protest:
    return next(found for found in office.store.contests.protests(contest.key) if found.id == number)


def _send(
    office: Office, contest: Contest, decision: Decision, to: str, kind: str, subject: str, thread: Sequence[str] = ()
) -> None:
    signed = contest.say("rulings.signed", author=contest.context.author(decision.author), time=decision.time)
    page = Page(contest.context.title, [Banner(subject), Paragraph(decision.reason), Paragraph(signed)])
    post(
        office,
        contest,
        to,
        page,
        kind=kind,
        subject=subject,
        priority=Priority.NOTICE,
        call=decision.call,
        thread=thread,
    )
