"""Queue the emails that a decision causes directly, apart from any results that it changes."""

from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.reports.decisions import describe_decision, reason_notes
from robot.judging.decisions import Decision
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, station_submissions, submissions_by_call
from robot.service.app.undo_window import UndoWindow
from robot.service.commands.extending import extension_notice
from robot.service.entrants.notices import send_decision_notice
from robot.service.entrants.tickets import get_ticket, send_answer, send_closing_notice
from robot.service.publishing.result_emails import resend_results


def queue_decision_emails(app: App, contest: Contest, decision: Decision) -> None:
    """Queue the emails to entrants that a decision requires. The decision must already be in the journal.

    `answer`, `write` and `resend` send their own emails. A change to an entry's standing is reported here only if no
    results are published yet.
    """
    say, call = contest.say, decision.call
    if decision.verb == "answer":
        send_answer(app, contest, get_ticket(app, contest, decision.target), decision)
    elif decision.verb == "close":
        send_closing_notice(app, contest, get_ticket(app, contest, decision.target), decision)
    elif decision.verb == "resend":
        resend_results(app, contest, call)
    elif decision.verb == "write":
        subject = say("commands.message_subject", call=call)
        _notify_station(app, contest, decision, "message", subject, [Banner(subject), Paragraph(decision.reason)])
    elif (announced := _announced_decision(app, contest, decision)) is None:
        return
    elif announced.verb == "extend":
        _notify_everyone(app, contest, decision, extension_notice(app, contest, decision, announced))
    elif not app.store.editions.published(contest.key):  # otherwise the next edition reports the change
        texts = [describe_decision(item, contest.context) for item in dict.fromkeys([decision, announced])]
        notes = [*reason_notes(decision, contest.context), say("commands.may_object")]
        blocks: list[Block] = [Banner(". ".join(texts), "warn"), *map(Paragraph, notes)]
        _notify_station(app, contest, decision, "ruling", say("commands.ruling_subject", call=call), blocks)


def station_addresses(station: StationSubmissions) -> list[str]:
    """Return the addresses at which to write to a station.

    These are the addresses that get its results. If none of its logs counts, it is the last sender that was not forged.
    """
    senders = [submission.sender for submission in station.submissions if submission.sender and not submission.forged]
    return station.addresses or senders[-1:]


def _announced_decision(app: App, contest: Contest, decision: Decision) -> Decision | None:
    """Return the decision that entrants must be told about, or None.

    This is `decision` itself. For an undo it is the undone decision, provided that its undo window had ended, so that
    the entrant knows of it.
    """
    if decision.verb != "undo":
        return decision if decision.spec.notifies_entrant else None
    undone = app.store.journal.get(decision.target)
    if not undone.spec.notifies_entrant:
        return None
    before = [earlier for earlier in app.store.journal.of_contest(contest.key) if earlier.number < decision.number]
    return undone if UndoWindow(app, contest, before).is_released(undone.number) else None


def _notify_station(
    app: App, contest: Contest, decision: Decision, kind: str, subject: str, blocks: list[Block]
) -> None:
    """Queue an email about the decision to each address of its station."""
    for address in station_addresses(station_submissions(app, contest, decision.call)):
        send_decision_notice(app, contest, decision, address, blocks, kind=kind, subject=subject)


def _notify_everyone(app: App, contest: Contest, decision: Decision, blocks: list[Block]) -> None:
    """Queue an email about a moved deadline to every station that has sent a log, unless `blocks` is empty."""
    subject = contest.say("commands.extend.subject", contest=contest.context.title)
    stations = submissions_by_call(app, contest).values() if blocks else ()
    for address in sorted({address for station in stations for address in station_addresses(station)}):
        send_decision_notice(app, contest, decision, address, blocks, kind="deadline", subject=subject)
