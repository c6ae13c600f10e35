"""A letter with logs: keep each station's files, and answer with a receipt."""

import logging
from collections.abc import Sequence
from datetime import UTC

from robot.admission.batch import Batch, is_picture
from robot.admission.choice import refusals
from robot.admission.review import Review
from robot.documents.problems import one_line
from robot.documents.receipt import Receipt, receipt_page
from robot.entrants import codes
from robot.entrants.checking import Station, Strays
from robot.entrants.forwarding import origin_of
from robot.entrants.receipts import on_file, receipt_for
from robot.entrants.replies import Reply, Section
from robot.entrants.small_talk import is_covering_note, speaks_of_protest
from robot.language import Phrase
from robot.logs.model import Finding
from robot.office.categories import note_category
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.office.runnings import SEASON
from robot.post.queueing import may_answer
from robot.store.letters import StoredLetter
from robot.store.submissions import Submission

log = logging.getLogger("logrobot")
_MOST_NAMED = 10


def take_logs(reply: Reply, stored: StoredLetter) -> bool:
    office = reply.office
    for found in reply.checked:
        if isinstance(found, Strays):
            _refuse(reply, found.contests, found.findings)
        elif not _is_evidence(reply, stored, found):
            if not office.store.submissions.has(found.contest.key, stored.id, found.call):  # it may be taken again
                _take(reply, stored, found)
            reply.logs_kept.append((found.contest, found.call))
    return bool(reply.checked)


def _refuse(reply: Reply, contests: Sequence[Contest], findings: list[Finding]) -> None:
    """Files in which there is no log to keep. They may be meant for any of `contests`."""
    office, contest, sender = reply.office, contests[0], reply.letter.sender
    calls = dict.fromkeys(
        found.call for found in office.store.submissions.from_sender(sender) if found.contest == contest.key
    )
    entries = [dossier for call in list(calls)[:_MOST_NAMED] if (dossier := dossier_of(office, contest, call)).is_in]
    receipt = Receipt(
        status="refused",
        claim=None,
        findings=findings,
        remarks=on_file(contest, sender, entries) if entries and not reply.logs_kept else (),
        now=office.now() if len(contests) == 1 else None,
    )
    reply.sections.append(Section(contest, "receipt", receipt_page(receipt, contest.context).blocks, status="refused"))
    reply.logs_unkept += contests


def _take(reply: Reply, stored: StoredLetter, station: Station) -> None:
    office, letter, contest, call = reply.office, reply.letter, station.contest, station.call
    origin = origin_of(office, contest, letter, call, station.logs)
    submission = Submission(
        contest=contest.key,
        letter=stored.id,
        call=call,
        sender=origin.sender,
        received=stored.received,
        category=station.category,
        sound=station.review.sound,
        forged=letter.forged,
        relayed=origin.relayed,
    )
    dossier = keep(office, contest, submission, station.review, station.batch)
    remark = origin.remark and contest.say(f"receipt.forwarded.{origin.remark}", call=call, address=origin.sender)
    _answer(reply, contest, submission, station.review, dossier, [remark] if remark else [])


def _is_evidence(reply: Reply, stored: StoredLetter, station: Station) -> bool:
    """After closing, a copy of the log that counts is no new one if it comes with a protest or a question."""
    office, letter = reply.office, reply.letter
    if stored.received < station.contest.calendar.closing:
        return False
    has_papers = not all(map(is_picture, station.batch.unread))
    if not (has_papers or speaks_of_protest(letter.subject)) and is_covering_note(letter.text):
        return False
    parts = dossier_of(office, station.contest, station.call).counted.values()
    counted = [office.store.submissions.file(part).data for _, part in parts]
    return all(file.data in counted for _, file in station.batch.files_of(station.logs))


def keep(office: Office, contest: Contest, submission: Submission, checked: Review, batch: Batch) -> Dossier:
    office.store.submissions.add(submission, batch.files_of(checked.logs), batch.files_of(checked.spares))
    dossier = dossier_of(office, contest, submission.call)
    office.store.submissions.set_told(submission.id, dossier.states[submission.id])
    return dossier


def _answer(
    reply: Reply, contest: Contest, submission: Submission, checked: Review, dossier: Dossier, remarks: list[str]
) -> None:
    office, letter, state = reply.office, reply.letter, dossier.states[submission.id]
    if state == "held":
        codes.ask_owner(office, contest, submission, dossier)
    receipt = receipt_for(office, contest, submission, dossier, checked)
    receipt.remarks = [*receipt.remarks, *remarks]
    timing = contest.calendar.timing
    misdated = (
        letter.dated and letter.dated < submission.received and timing(letter.dated) != timing(submission.received)
    )
    if misdated:
        receipt.findings = [*receipt.findings, Finding("dated_before_deadline")]
    blocks = receipt_page(receipt, contest.context).blocks
    reply.sections.append(Section(contest, "receipt", blocks, submission.call, receipt.status))
    if receipt.claim and dossier.counts(submission):
        note_category(office, contest, dossier, receipt.claim.entry.category_id)
    log.info("%s: log %d of %s is %s", contest.key, submission.id, submission.call, receipt.status)

    what = Phrase(
        "news.log." + ("forged" if letter.forged else state),
        number=submission.id,
        call=submission.call,
        sender=letter.sender,
        category=contest.context.category(receipt.claim.entry) if receipt.claim else "",
        count=len(receipt.claim.lines) if receipt.claim else 0,
        why=_reasons(receipt.findings, contest),
    )
    notes = [Phrase("news.misdated", time=letter.dated.astimezone(UTC))] if misdated and letter.dated else []
    notes += [] if may_answer(office, letter) else [Phrase("news.unanswered")]
    if dossier.counts(submission) and not submission.relayed and any(found.relayed for found in dossier.submissions):
        notes.append(Phrase("news.replaces_relayed"))
    if submission.received > contest.calendar.closing + SEASON:
        office.report(contest, "trouble", Phrase("news.next_running"), urgent=True, once="next running")
    acceptable = state in ("refused", "late") and submission.parts
    is_plain = state not in ("refused", "late") and not notes  # then a row of the digest's table says it all
    office.report(
        contest,
        "refused" if state in ("refused", "late") else "logs",
        Phrase("news.with_notes", text=what, notes=" ".join(map(contest.say.show, notes))),
        submission=submission.id if acceptable or is_plain else None,
    )


def _reasons(findings: Sequence[Finding], contest: Contest) -> str:
    return "; ".join(dict.fromkeys(one_line(found, contest.context) for found in refusals(findings, contest.rules)[:3]))
