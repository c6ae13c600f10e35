"""Queue the emails that a decision causes directly, apart from any results that it changes."""

from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.reports.decisions import grounds, ruling
from robot.judging.decisions import Decision, Verb
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, dossier_of
from robot.service.app.undo_window import Settling
from robot.service.entrants.notices import notify
from robot.service.entrants.tickets import matter_numbered, send_answer
from robot.service.publishing.result_emails import resend

_STANDING_VERBS: tuple[Verb, ...] = ("category", "region", "checklog", "disqualify")


def carry_out(office: Office, contest: Contest, decision: Decision) -> None:
    """Queue the emails to entrants that a decision requires. The decision must already be in the journal.

    `answer`, `write` and `resend` send their own emails. A change to an entry's standing is reported here only if no
    results are published yet.
    """
    say, call = contest.say, decision.call
    if decision.verb == "answer":
        send_answer(office, contest, matter_numbered(office, contest, decision.target), decision)
    elif decision.verb == "resend":
        resend(office, contest, call)
    elif decision.verb == "write":
        subject = say("commands.message_subject", call=call)
        _notify_station(office, contest, decision, "message", subject, [Banner(subject), Paragraph(decision.reason)])
    elif office.store.editions.published(contest.key):
        return  # the next edition reports every change
    elif standing_decision := _standing_decision(office, contest, decision):
        texts = [ruling(item, contest.context) for item in dict.fromkeys([decision, standing_decision])]
        notes = [*grounds(decision, contest.context), say("commands.may_object")]
        blocks: list[Block] = [Banner(". ".join(texts), "warn"), *map(Paragraph, notes)]
        _notify_station(office, contest, decision, "ruling", say("commands.ruling_subject", call=call), blocks)


def correspondents(dossier: Dossier) -> list[str]:
    """Return the addresses at which to write to a station.

    These are the addresses that get its results. If none of its logs counts, it is the last sender that was not forged.
    """
    senders = [submission.sender for submission in dossier.submissions if submission.sender and not submission.forged]
    return dossier.addresses or senders[-1:]


def _standing_decision(office: Office, contest: Contest, decision: Decision) -> Decision | None:
    """Return the decision on an entry's standing that the entrant must be told about, or None.

    This is `decision` itself. For an undo it is the undone decision, provided that its undo window had ended, so that
    the entrant knows of it.
    """
    if decision.verb != "undo":
        return decision if decision.verb in _STANDING_VERBS else None
    undone = office.store.journal.get(decision.target)
    if undone.verb not in _STANDING_VERBS:
        return None
    before = [earlier for earlier in office.store.journal.of_contest(contest.key) if earlier.number < decision.number]
    return undone if Settling(office, contest, before).has_settled(undone.number) else None


def _notify_station(
    office: Office, contest: Contest, decision: Decision, kind: str, subject: str, blocks: list[Block]
) -> None:
    """Queue an email about the decision to each address of its station."""
    for address in correspondents(dossier_of(office, contest, decision.call)):
        notify(office, contest, decision, address, blocks, kind=kind, subject=subject)
