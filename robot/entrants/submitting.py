"""A letter with logs: check each station's files, keep them, and answer with a receipt."""

import logging
from collections.abc import Sequence
from datetime import UTC

from robot.admission.batch import Batch, read_files
from robot.admission.choice import refusals
from robot.admission.review import Review, review
from robot.admission.subject import read_subject
from robot.documents.problems import one_line
from robot.documents.receipt import Receipt, receipt_page
from robot.entrants import codes
from robot.entrants.receipts import receipt_for, send_receipt
from robot.entrants.routing import candidates
from robot.files.kinds import File
from robot.files.names import plain
from robot.judging.words import calls_in
from robot.language import Phrase
from robot.logs.model import Finding
from robot.mail.incoming import Letter
from robot.office.categories import note_category
from robot.office.dossier import Dossier, dossier_of
from robot.office.office import Contest, Office
from robot.post.queueing import may_answer, reply
from robot.post.tokens import excerpt
from robot.store.letters import StoredLetter
from robot.store.submissions import Submission

log = logging.getLogger("logrobot")


def take_logs(office: Office, letter: Letter, stored: StoredLetter) -> bool:
    logs = letter.logs
    others = [file for file in letter.files if file not in logs]
    routes: dict[tuple[Contest, ...], list[File]] = {}
    for file in logs:
        routes.setdefault(tuple(candidates(office, letter.subject, stored.received, file)), []).append(file)
    for contests, files in routes.items():
        if len(contests) > 1:
            refuse(office, contests[0], letter, [_which_contest(contests, files)], also=contests[1:])
        else:
            _take_files(office, contests[0], letter, stored, files + others)
            others = []
    return bool(routes)


def refuse(
    office: Office, contest: Contest, letter: Letter, findings: list[Finding], also: Sequence[Contest] = ()
) -> None:
    """Answer a letter in which there is no log to keep. `also` are other contests that it may be meant for."""
    page = receipt_page(
        Receipt(status="refused", claim=None, findings=findings, now=None if also else office.now()), contest.context
    )
    if also:
        page.title = contest.say("words.sender")
    reply(office, contest, letter, page, kind="receipt", status="refused")
    for each in (contest, *also):
        what = Phrase("news.refused_letter", sender=letter.sender, subject=letter.subject, why=_reasons(findings, each))
        office.report(each, "refused", what, quote=excerpt(letter.text))


def _take_files(office: Office, contest: Contest, letter: Letter, stored: StoredLetter, files: list[File]) -> None:
    rules = contest.rules
    batch = read_files(files, rules)
    stations = batch.by_call()
    subject = letter.subject
    if not calls_in(subject):  # a log that is passed on keeps the subject it was first sent with
        subject = " ".join([subject, *letter.forwarded_subjects[:1]])
    if not stations:
        refuse(office, contest, letter, batch.unread + read_subject(subject, "", [], rules)[1])
    for index, (call, logs) in enumerate(stations.items()):
        category, findings = read_subject(subject, call, [name for name in stations if name], rules)
        checked = review(logs, rules, category, findings + (batch.beside_the_logs() if index == 0 else []))
        if call:
            submission = Submission(
                contest=contest.key,
                letter=stored.id,
                call=call,
                sender=letter.sender,
                received=stored.received,
                category=category,
                sound=checked.sound,
                forged=letter.forged,
            )
            _answer(office, contest, letter, submission, checked, keep(office, contest, submission, checked, batch))
        else:
            refuse(office, contest, letter, checked.findings)


def keep(office: Office, contest: Contest, submission: Submission, checked: Review, batch: Batch) -> Dossier:
    office.store.submissions.add(submission, batch.files_of(checked.logs), batch.files_of(checked.spares))
    dossier = dossier_of(office, contest, submission.call)
    office.store.submissions.set_told(submission.id, dossier.states[submission.id])
    return dossier


def _answer(
    office: Office, contest: Contest, letter: Letter, submission: Submission, checked: Review, dossier: Dossier
) -> None:
    state = dossier.states[submission.id]
    if state == "held":
        codes.ask_owner(office, contest, submission, dossier)
    receipt = receipt_for(office, contest, submission, dossier, checked)
    timing = contest.calendar.timing
    misdated = (
        letter.dated and letter.dated < submission.received and timing(letter.dated) != timing(submission.received)
    )
    if misdated:
        receipt.findings = [*receipt.findings, Finding("dated_before_deadline")]
    send_receipt(office, contest, letter, receipt, submission.call)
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
    acceptable = state in ("refused", "late") and submission.parts
    office.report(
        contest,
        "refused" if state in ("refused", "late") else "logs",
        Phrase("news.with_notes", text=what, notes=" ".join(map(contest.say.show, notes))),
        quote=excerpt(letter.text),
        submission=submission.id if acceptable else None,
    )


def _which_contest(contests: Sequence[Contest], files: Sequence[File]) -> Finding:
    choices = [
        Phrase(
            "findings.which_contest.choice",
            key=contest.key,
            title=contest.rules.title,
            date=contest.calendar.start.date(),
        )
        for contest in contests
    ]
    return Finding("which_contest", plain(", ".join(file.name for file in files)), params={"choices": choices})


def _reasons(findings: Sequence[Finding], contest: Contest) -> str:
    return "; ".join(dict.fromkeys(one_line(found, contest.context) for found in refusals(findings, contest.rules)[:3]))
