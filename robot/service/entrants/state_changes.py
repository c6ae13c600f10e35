"""Send a new receipt when a log's state changes because of a decision, a confirmation or a moved deadline."""

from collections import defaultdict
from collections.abc import Collection

from robot.documents.reports.receipt import receipt_page
from robot.mail.incoming import parse_letter
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, dossiers
from robot.service.delivery.queueing import may_answer, thread_of
from robot.service.entrants.receipts import receipt_for
from robot.service.entrants.replies import Section, send_sections
from robot.service.store.submissions import Submission


def announce_changes(office: Office, contest: Contest, calls_in_undo_window: Collection[str]) -> None:
    """Queue one email to each sender whose logs have changed state since the sender was last told.

    Stations in `calls_in_undo_window` are skipped, because a decision about them may still be undone.
    """
    changed: defaultdict[str, list[tuple[Submission, Dossier]]] = defaultdict(list)
    for dossier in dossiers(office, contest).values():
        if dossier.call in calls_in_undo_window:
            continue
        for submission in dossier.submissions:
            if dossier.states[submission.id] != submission.told:
                changed[submission.sender].append((submission, dossier))
    for sender, changes in changed.items():
        to_report = [(submission, dossier) for submission, dossier in changes if _should_notify(submission, dossier)]
        sections = [
            _change_section(office, contest, submission, dossier)
            for submission, dossier in office.progress(to_report, "receipts")
        ]
        with office.store.transaction():
            for submission, dossier in changes:
                office.store.submissions.set_told(submission.id, dossier.states[submission.id])
            if to_report and (email_id := to_report[-1][0].letter):
                # Parse only the headers: a large email must not be read again outside the resource limits of intake.
                email = parse_letter(office.store.letters.get(email_id).raw, office.config.auth_servers, oversized=True)
                if may_answer(office, email):
                    send_sections(office, sender, sections, email.subject, thread_of(email))


def _should_notify(submission: Submission, dossier: Dossier) -> bool:
    """Return True if the log came by email from a known sender, and either counts or is that sender's latest."""
    is_latest = submission is [other for other in dossier.submissions if other.sender == submission.sender][-1]
    return bool(submission.letter and submission.sender) and (is_latest or dossier.counts(submission))


def _change_section(office: Office, contest: Contest, submission: Submission, dossier: Dossier) -> Section:
    """Return a receipt for the submission that starts by saying why its state changed."""
    say = contest.say
    rulings = [
        decision
        for decision in dossier.decisions
        if (decision.verb in ("accept", "reject") and decision.target == submission.id)
        or (decision.verb == "withdraw" and decision.target >= submission.id)
    ]
    if rulings and rulings[-1].verb == "withdraw":
        cause = say("receipt.changed.withdrawn", reason=rulings[-1].reason or "—")
    elif rulings:
        cause = say("receipt.changed.by_judge", reason=rulings[-1].reason)
    elif submission.told == "held" and (submission.confirmed or submission.disowned):
        cause = say("receipt.changed.confirmed" if submission.confirmed else "receipt.changed.disowned")
    else:
        cause = say("receipt.changed.other")
    receipt = receipt_for(office, contest, submission, dossier, None)
    lead = say("receipt.changed.lead", call=submission.call, time=submission.received)
    receipt.remarks = [lead, cause, *receipt.remarks]
    return Section(contest, "receipt", receipt_page(receipt, contest.context).blocks, submission.call, receipt.status)
