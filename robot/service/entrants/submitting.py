"""Store each station's logs from an email, and add their receipts to the reply."""

import logging
from collections.abc import Sequence
from datetime import UTC

from robot.admission.batch import Batch, is_picture
from robot.admission.review import Review
from robot.admission.selection import refusals
from robot.documents.reports.problems import one_line
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.language import Phrase
from robot.logs.model import Finding
from robot.service.app.category_cache import note_category
from robot.service.app.core import Contest, Office
from robot.service.app.registration import SEASON
from robot.service.app.station_submissions import Dossier, dossier_of
from robot.service.delivery.queueing import may_answer
from robot.service.entrants import confirmation
from robot.service.entrants.checking import Station, Strays
from robot.service.entrants.log_origin import origin_of
from robot.service.entrants.receipts import on_file, receipt_for
from robot.service.entrants.replies import Reply, Section
from robot.service.entrants.small_talk import is_covering_note, speaks_of_protest
from robot.service.store.emails import StoredLetter
from robot.service.store.submissions import Submission

log = logging.getLogger("logrobot")
_MAX_CALLS_ON_FILE = 10


def take_logs(reply: Reply, stored: StoredLetter) -> bool:
    """Store the email's logs and add a receipt for each to the reply. Return True if it had any log files."""
    office = reply.office
    for checked in reply.checked:
        if isinstance(checked, Strays):
            _refuse_files(reply, checked.contests, checked.findings)
        elif not _is_evidence(reply, stored, checked):
            # If the email is being replayed, the submission may be stored already.
            if not office.store.submissions.has(checked.contest.key, stored.id, checked.call):
                _submit(reply, stored, checked)
            reply.logs_kept.append((checked.contest, checked.call))
    return bool(reply.checked)


def _refuse_files(reply: Reply, contests: Sequence[Contest], findings: list[Finding]) -> None:
    """Add to the reply a refusal of files that hold no usable log. They may be meant for any of `contests`."""
    office, contest, sender = reply.office, contests[0], reply.letter.sender
    calls = dict.fromkeys(
        submission.call
        for submission in office.store.submissions.from_sender(sender)
        if submission.contest == contest.key
    )
    entries = [
        dossier for call in list(calls)[:_MAX_CALLS_ON_FILE] if (dossier := dossier_of(office, contest, call)).is_in
    ]
    receipt = Receipt(
        status="refused",
        claim=None,
        findings=findings,
        remarks=on_file(contest, sender, entries) if entries and not reply.logs_kept else (),
        now=office.now() if len(contests) == 1 else None,
    )
    reply.sections.append(Section(contest, "receipt", receipt_page(receipt, contest.context).blocks, status="refused"))
    reply.logs_unkept += contests


def _submit(reply: Reply, stored: StoredLetter, station: Station) -> None:
    """Store one station's logs as a submission, add its receipt to the reply and report it for the digest."""
    office, email, contest, call = reply.office, reply.letter, station.contest, station.call
    origin = origin_of(office, contest, email, call, station.logs)
    submission = Submission(
        contest=contest.key,
        letter=stored.id,
        call=call,
        sender=origin.sender,
        received=stored.received,
        category=station.category,
        sound=station.review.sound,
        forged=email.forged,
        relayed=origin.relayed,
    )
    dossier = keep(office, contest, submission, station.review, station.batch)
    remark = origin.remark and contest.say(f"receipt.forwarded.{origin.remark}", call=call, address=origin.sender)
    _send_receipt_and_report(reply, contest, submission, station.review, dossier, [remark] if remark else [])


def _is_evidence(reply: Reply, stored: StoredLetter, station: Station) -> bool:
    """Return True if the logs are only a copy of those that count, attached to a protest or a question.

    This applies only after the contest has closed. Such a copy is not a new submission.
    """
    office, email = reply.office, reply.letter
    if stored.received < station.contest.calendar.closing:
        return False
    has_documents = not all(map(is_picture, station.batch.unread))
    if not (has_documents or speaks_of_protest(email.subject)) and is_covering_note(email.text):
        return False
    parts = dossier_of(office, station.contest, station.call).counted.values()
    counted = [office.store.submissions.file(part).data for _, part in parts]
    return all(file.data in counted for _, file in station.batch.files_of(station.logs))


def keep(office: Office, contest: Contest, submission: Submission, checked: Review, batch: Batch) -> Dossier:
    """Store a submission with its files, and return all the submissions of its station.

    Its current state is recorded as already told to the sender.
    """
    office.store.submissions.add(submission, batch.files_of(checked.logs), batch.files_of(checked.spares))
    dossier = dossier_of(office, contest, submission.call)
    office.store.submissions.set_told(submission.id, dossier.states[submission.id])
    return dossier


def _send_receipt_and_report(
    reply: Reply, contest: Contest, submission: Submission, checked: Review, dossier: Dossier, remarks: list[str]
) -> None:
    """Add the submission's receipt to the reply, and report the submission for the digest.

    If the log is held, also ask the owner of the call to confirm it.
    """
    office, email, state = reply.office, reply.letter, dossier.states[submission.id]
    if state == "held":
        confirmation.ask_owner(office, contest, submission, dossier)
    receipt = receipt_for(office, contest, submission, dossier, checked)
    receipt.remarks = [*receipt.remarks, *remarks]
    timing = contest.calendar.timing
    misdated = email.dated and email.dated < submission.received and timing(email.dated) != timing(submission.received)
    if misdated:
        receipt.findings = [*receipt.findings, Finding("dated_before_deadline")]
    blocks = receipt_page(receipt, contest.context).blocks
    reply.sections.append(Section(contest, "receipt", blocks, submission.call, receipt.status))
    if receipt.claim and dossier.counts(submission):
        note_category(office, contest, dossier, receipt.claim.entry.category_id)
    log.info("%s: log %d of %s is %s", contest.key, submission.id, submission.call, receipt.status)

    news = Phrase(
        "news.log." + ("forged" if email.forged else state),
        number=submission.id,
        call=submission.call,
        sender=email.sender,
        category=contest.context.category(receipt.claim.entry) if receipt.claim else "",
        count=len(receipt.claim.lines) if receipt.claim else 0,
        why=_refusal_reasons(receipt.findings, contest),
    )
    notes = []
    if misdated and email.dated:
        notes.append(Phrase("news.misdated", time=email.dated.astimezone(UTC)))
    if not may_answer(office, email):
        notes.append(Phrase("news.unanswered"))
    if dossier.counts(submission) and not submission.relayed and any(other.relayed for other in dossier.submissions):
        notes.append(Phrase("news.replaces_relayed"))
    if submission.received > contest.calendar.closing + SEASON:
        office.report(contest, "trouble", Phrase("news.next_running"), urgent=True, once="next running")
    acceptable = state in ("refused", "late") and submission.parts
    is_plain = state not in ("refused", "late") and not notes  # then its row in the digest's table is enough
    office.report(
        contest,
        "refused" if state in ("refused", "late") else "logs",
        Phrase("news.with_notes", text=news, notes=" ".join(map(contest.say.show, notes))),
        submission=submission.id if acceptable or is_plain else None,
    )


def _refusal_reasons(findings: Sequence[Finding], contest: Contest) -> str:
    """Return up to three reasons why the log is refused, on one line."""
    return "; ".join(
        dict.fromkeys(one_line(finding, contest.context) for finding in refusals(findings, contest.rules)[:3])
    )
