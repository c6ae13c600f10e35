"""The letters that a decision sends by itself, apart from any results that it changes."""

from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.rulings import grounds, ruling
from robot.entrants.matters import matter_numbered, send_answer
from robot.entrants.notices import notify
from robot.judging.decisions import Decision, Verb
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.office.settling import Settling
from robot.publishing.announcing import resend

_CHANGES_STANDING: tuple[Verb, ...] = ("category", "region", "checklog", "disqualify")


def carry_out(office: Office, contest: Contest, decision: Decision) -> None:
    """The decision is already in the journal."""
    say, call = contest.say, decision.call
    if decision.verb == "answer":
        send_answer(office, contest, matter_numbered(office, contest, decision.target), decision)
    elif decision.verb == "resend":
        resend(office, contest, call)
    elif decision.verb == "write":
        subject = say("commands.message_subject", call=call)
        _tell(office, contest, decision, "message", subject, [Banner(subject), Paragraph(decision.reason)])
    elif office.store.editions.published(contest.key):
        return  # the next edition tells of every change
    elif about := _changed_standing(office, contest, decision):
        texts = [ruling(found, contest.context) for found in dict.fromkeys([decision, about])]
        notes = [*grounds(decision, contest.context), say("commands.may_object")]
        blocks: list[Block] = [Banner(". ".join(texts), "warn"), *map(Paragraph, notes)]
        _tell(office, contest, decision, "ruling", say("commands.ruling_subject", call=call), blocks)


def correspondents(dossier: Dossier) -> list[str]:
    """Where its results go; or, if no log of its counts, whoever last sent one."""
    senders = [found.sender for found in dossier.submissions if found.sender and not found.forged]
    return dossier.addresses or senders[-1:]


def _changed_standing(office: Office, contest: Contest, decision: Decision) -> Decision | None:
    """The decision itself; or the one that it undoes, if the entrant has heard of that."""
    if decision.verb != "undo":
        return decision if decision.verb in _CHANGES_STANDING else None
    undone = office.store.journal.get(decision.target)
    if undone.verb not in _CHANGES_STANDING:
        return None
    before = [found for found in office.store.journal.of_contest(contest.key) if found.number < decision.number]
    return undone if Settling(office, contest, before).has_settled(undone.number) else None


def _tell(office: Office, contest: Contest, decision: Decision, kind: str, subject: str, blocks: list[Block]) -> None:
    for address in correspondents(dossier_of(office, contest, decision.call)):
        notify(office, contest, decision, address, blocks, kind=kind, subject=subject)
