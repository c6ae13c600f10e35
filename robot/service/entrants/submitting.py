"""Store each station's logs from an email, and add their receipts to the reply."""

import logging
from collections.abc import Sequence
from datetime import UTC

from robot.admission.batch import LogBatch, is_picture
from robot.admission.review import Review
from robot.admission.selection import refusals
from robot.documents.reports.problems import finding_line
from robot.documents.reports.receipt import Receipt
from robot.language import Phrase
from robot.logs.model import Finding
from robot.service.app.category_cache import cache_category
from robot.service.app.core import App, Contest
from robot.service.app.registration import SEASON
from robot.service.app.station_submissions import StationSubmissions, station_submissions
from robot.service.delivery.queueing import may_reply_to
from robot.service.entrants import confirmation
from robot.service.entrants.checking import CheckedStation, UnusableFiles
from robot.service.entrants.receipts import describe_logs_on_file, receipt_for, receipt_section
from robot.service.entrants.replies import Reply
from robot.service.entrants.senders import origin_of
from robot.service.entrants.small_talk import has_substance, is_covering_note
from robot.service.store.emails import StoredEmail
from robot.service.store.submissions import Submission

log = logging.getLogger("logrobot")
_MAX_CALLS_ON_FILE = 10


def handle_logs(reply: Reply, stored: StoredEmail) -> bool:
    """Store the email's logs and add a receipt for each to the reply. Return True if it had any log files."""
    app = reply.app
    for checked in reply.checked:
        if isinstance(checked, UnusableFiles):
            _refuse_files(reply, checked)
        elif not _is_evidence(reply, stored, checked):
            # If the email is being replayed, the submission may be stored already.
            if not app.store.submissions.has(checked.contest.key, stored.id, checked.call):
                _submit(reply, stored, checked)
            reply.stored_logs.append((checked.contest, checked.call))
    return bool(reply.checked)


def _refuse_files(reply: Reply, unusable: UnusableFiles) -> None:
    """Add to the reply a refusal of files that hold no usable log. They may be meant for any of several contests."""
    contests = unusable.contests
    app, contest, sender = reply.app, contests[0], reply.email.sender
    calls = dict.fromkeys(
        submission.call for submission in app.store.submissions.from_sender(sender) if submission.contest == contest.key
    )
    entries = [
        station
        for call in list(calls)[:_MAX_CALLS_ON_FILE]
        if (station := station_submissions(app, contest, call)).has_counted_log
    ]
    receipt = Receipt(
        status="refused",
        claim=None,
        findings=unusable.findings,
        remarks=describe_logs_on_file(contest, sender, entries) if entries and not reply.stored_logs else (),
        now=app.now() if len(contests) == 1 else None,
    )
    reply.sections.append(receipt_section(contest, receipt, logs=unusable.logs))
    reply.contests_with_unusable_files += contests


def _submit(reply: Reply, stored: StoredEmail, station: CheckedStation) -> None:
    """Store one station's logs as a submission, add its receipt to the reply and report it for the digest."""
    app, email, contest, call = reply.app, reply.email, station.contest, station.call
    origin = origin_of(app, contest, email, call, station.logs)
    submission = Submission(
        contest=contest.key,
        email_id=stored.id,
        call=call,
        sender=origin.sender,
        received=stored.received,
        category=station.category,
        sound=station.review.is_acceptable,
        forged=email.forged or email.unverified,
        relayed=origin.relayed,
    )
    submissions = store_submission(app, contest, submission, station.review, station.batch)
    remark = origin.remark_key and contest.say(
        f"receipt.forwarded.{origin.remark_key}", call=call, address=origin.sender
    )
    _send_receipt_and_report(reply, contest, submission, station.review, submissions, [remark] if remark else [])


def _is_evidence(reply: Reply, stored: StoredEmail, station: CheckedStation) -> bool:
    """Return True if the logs are only a copy of those that count, attached to a protest or a question.

    This applies only after the contest has closed. Such a copy is not a new submission.
    """
    app, email = reply.app, reply.email
    if stored.received < station.contest.calendar.closing:
        return False
    has_documents = not all(map(is_picture, station.batch.unread))
    if not (has_documents or has_substance(email.subject)) and is_covering_note(email.text):
        return False
    parts = station_submissions(app, station.contest, station.call).counted.values()
    counted = [app.store.submissions.file(part).data for _, part in parts]
    return all(file.data in counted for _, file in station.batch.files_of(station.logs))


def store_submission(
    app: App, contest: Contest, submission: Submission, checked: Review, batch: LogBatch
) -> StationSubmissions:
    """Store a submission with its files, and return all the submissions of its station.

    Its current state is recorded as already told to the sender.
    """
    app.store.submissions.add(submission, batch.files_of(checked.logs), batch.files_of(checked.refused_check_logs))
    station = station_submissions(app, contest, submission.call)
    app.store.submissions.set_notified_state(submission.id, station.states[submission.id])
    return station


def _send_receipt_and_report(
    reply: Reply,
    contest: Contest,
    submission: Submission,
    checked: Review,
    station: StationSubmissions,
    remarks: list[str],
) -> None:
    """Add the submission's receipt to the reply, and report the submission for the digest.

    If the log is held, also ask the owner of the call to confirm it.
    """
    app, email, state = reply.app, reply.email, station.states[submission.id]
    if state == "held" and not email.forged:
        confirmation.request_confirmation(app, contest, submission, station)
    receipt = receipt_for(app, contest, submission, station, checked)
    receipt.remarks = [*receipt.remarks, *remarks]
    timing = contest.calendar.timing
    misdated = (
        email.date_header
        and email.date_header < submission.received
        and timing(email.date_header) != timing(submission.received)
    )
    if misdated:
        receipt.findings = [*receipt.findings, Finding("dated_before_deadline")]
    logs = [*checked.logs, *checked.refused_check_logs]
    reply.sections.append(receipt_section(contest, receipt, submission.call, submission.category, logs))
    if receipt.claim and station.counts(submission):
        cache_category(app, contest, station, receipt.claim.entry.category_id)
    log.info("%s: log %d of %s is %s", contest.key, submission.id, submission.call, receipt.status)

    if state == "held" and submission.forged:
        news_key = "news.log.held_forged" if email.forged else "news.log.held_unverified"
    else:
        news_key = "news.log.forged" if email.forged else f"news.log.{state}"
    news = Phrase(
        news_key,
        number=submission.id,
        call=submission.call,
        sender=email.sender,
        category=contest.context.category_text(receipt.claim.entry) if receipt.claim else "",
        count=len(receipt.claim.lines) if receipt.claim else 0,
        why=_refusal_reasons(receipt.findings, contest),
    )
    notes = []
    if misdated and email.date_header:
        notes.append(Phrase("news.misdated", time=email.date_header.astimezone(UTC)))
    if not may_reply_to(app, email):
        notes.append(Phrase("news.unanswered"))
    if station.counts(submission) and not submission.relayed and any(other.relayed for other in station.submissions):
        notes.append(Phrase("news.replaces_relayed"))
    if submission.received > contest.calendar.closing + SEASON:
        app.report(contest, "trouble", Phrase("news.next_running"), urgent=True, once="next running")
    acceptable = state in ("refused", "late") and submission.parts
    is_plain = state not in ("refused", "late") and not notes  # then its row in the digest's table is enough
    app.report(
        contest,
        "refused" if state in ("refused", "late") else "logs",
        Phrase("news.with_notes", text=news, notes=" ".join(map(contest.say.show, notes))),
        submission=submission.id if acceptable or is_plain else None,
    )


def _refusal_reasons(findings: Sequence[Finding], contest: Contest) -> str:
    """Return up to three reasons why the log is refused, on one line."""
    return "; ".join(
        dict.fromkeys(finding_line(finding, contest.context) for finding in refusals(findings, contest.rules)[:3])
    )
