"""Send a new receipt when a log's state changes because of a decision, a confirmation or a moved deadline."""

from collections import defaultdict
from collections.abc import Collection

from robot.documents.blocks import Banner
from robot.documents.reports.receipt import receipt_page
from robot.mail.incoming import parse_email
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, submissions_by_call
from robot.service.delivery.queueing import may_reply_to, reply_references
from robot.service.entrants.receipts import receipt_for
from robot.service.entrants.replies import Section, send_sections
from robot.service.store.submissions import Submission


def send_changed_receipts(app: App, contest: Contest, calls_in_undo_window: Collection[str]) -> None:
    """Queue one email to each sender whose logs have changed state since the sender was last told.

    Stations in `calls_in_undo_window` are skipped, because a decision about them may still be undone.
    """
    changed: defaultdict[str, list[tuple[Submission, StationSubmissions]]] = defaultdict(list)
    for station in submissions_by_call(app, contest).values():
        if station.call in calls_in_undo_window:
            continue
        for submission in station.submissions:
            if station.states[submission.id] != submission.told:
                changed[submission.sender].append((submission, station))
    for sender, changes in changed.items():
        to_report = [(submission, station) for submission, station in changes if _should_notify(submission, station)]
        sections = [
            _change_section(app, contest, submission, station)
            for submission, station in app.progress(to_report, "receipts")
        ]
        with app.store.transaction():
            for submission, station in changes:
                app.store.submissions.set_notified_state(submission.id, station.states[submission.id])
            if to_report and (email_id := to_report[-1][0].email_id):
                # Parse only the headers: a large email must not be read again outside the resource limits of intake.
                email = parse_email(app.store.emails.get(email_id).raw, app.config.auth_servers, oversized=True)
                if may_reply_to(app, email):
                    send_sections(app, sender, sections, email.subject, reply_references(email))


def _should_notify(submission: Submission, station: StationSubmissions) -> bool:
    """Return True if the log came by email from a known sender, and either counts or is that sender's latest."""
    is_latest = submission is [other for other in station.submissions if other.sender == submission.sender][-1]
    return bool(submission.email_id and submission.sender) and (is_latest or station.counts(submission))


def _change_section(app: App, contest: Contest, submission: Submission, station: StationSubmissions) -> Section:
    """Return a receipt for the submission that starts by saying why its state changed."""
    say = contest.say
    rulings = [
        decision
        for decision in station.decisions
        if (decision.verb in ("accept", "reject") and decision.target == submission.id)
        or (decision.verb == "withdraw" and decision.target >= submission.id)
    ]
    is_withdrawn = bool(rulings) and rulings[-1].verb == "withdraw"
    if is_withdrawn:
        cause = say("receipt.changed.withdrawn", reason=rulings[-1].reason or "—")
    elif rulings:
        cause = say("receipt.changed.by_judge", reason=rulings[-1].reason)
    elif submission.told == "held" and submission.confirmed and submission.sender == station.owner:
        cause = say("letters.verify.confirmed")
    elif submission.told == "held" and (submission.confirmed or submission.disowned):
        cause = say("receipt.changed.confirmed" if submission.confirmed else "receipt.changed.disowned")
    else:
        cause = say("receipt.changed.other")
    receipt = receipt_for(app, contest, submission, station, None)
    lead = say("receipt.changed.lead", call=submission.call, time=submission.received)
    receipt.remarks = [lead, cause, *receipt.remarks]
    banner, *blocks = receipt_page(receipt, contest.context).blocks
    if is_withdrawn:
        banner = Banner(say("receipt.status.withdrawn", call=submission.call), "warn")
    return Section(contest, "receipt", [banner, *blocks], submission.call, receipt.status)
