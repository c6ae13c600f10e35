"""Handle the text of an email, as opposed to its logs: file it as a ticket and acknowledge it."""

from collections.abc import Iterator
from datetime import timedelta

from robot.admission.batch import read_files
from robot.admission.subject import read_subject
from robot.documents.blocks import Banner, Block, Paragraph
from robot.documents.reports.receipt import Receipt, receipt_page, terms
from robot.files.names import plain
from robot.judging.entries.file_checks import example_file_name
from robot.language import Phrase
from robot.logs.model import Finding
from robot.service.app.core import Contest, Office
from robot.service.app.protest_window import window_end
from robot.service.entrants.classifier import Sorter
from robot.service.entrants.receipts import on_file
from robot.service.entrants.replies import Reply, Section
from robot.service.entrants.senders import Business, business_of
from robot.service.entrants.small_talk import asks
from robot.service.entrants.tickets import FOR_JUDGES, file_matter
from robot.service.store.emails import StoredLetter
from robot.service.store.tickets import Matter

_MAX_ACKNOWLEDGEMENTS_PER_DAY = 3  # per ticket


def take_bounce(reply: Reply, stored: StoredLetter) -> bool:
    """Report a bounce to the judges and return True, or return False if the email is not a bounce.

    A bounce that matches no email of ours is filed as a ticket, for the digest to list. A log inside a bounce never
    counts.
    """
    office, email = reply.office, reply.letter
    if email.nature != "bounce":
        return False
    original = office.store.outbox.first_of(email.references)
    original = original or office.store.outbox.last_sent_to(email.failed_recipients)
    if original is None:
        take_words(reply, stored)
        return True
    contest = office.served(original.contest)
    if logs := email.logs:
        names = plain(", ".join(file.name for file in logs))
        news = Phrase("news.log_in_bounce", sender=email.sender or "—", time=stored.received, files=names)
        office.report(contest, "trouble", news)
    if not email.delayed:
        news = Phrase("news.bounced", address=original.recipient, call=original.call or "—", time=original.queued)
        is_judge = contest is not None and original.recipient in contest.judges
        office.report(contest, "trouble", news, once=f"bounce {original.recipient if is_judge else original.id}")
    return True


def take_words(reply: Reply, stored: StoredLetter) -> bool:
    """File the email as a ticket and add an acknowledgement to the reply. Return False if it needs no ticket."""
    office, email = reply.office, reply.letter
    is_only_logs = reply.logs_kept and not email.body and email.logs == email.files and not asks(email.subject)
    if (reply.words_taken or is_only_logs) and not reply.logs_unkept:
        return False
    sender_context = business_of(
        office, email, stored, [*reply.logs_unkept, *(contest for contest, _ in reply.logs_kept)]
    )
    classifier = Sorter(reply, stored, sender_context)
    filed_before = office.store.matters.contests_with(stored.id)  # not empty if the email is replayed for a new running
    if sender_context.contest.key in filed_before or (kind := classifier.kind()) is None:
        return False
    is_kept = reply.logs_kept and not reply.logs_unkept
    files = [file for file in email.files if not (is_kept and file in email.logs)]
    matter = file_matter(
        office, sender_context.contest, kind, sender_context.call, email, stored, classifier.words.text, files
    )
    for other in dict.fromkeys(reply.logs_unkept):
        if other is not sender_context.contest:
            file_matter(office, other, "attempt", "", email, stored, classifier.words.text, files)
    if kind in FOR_JUDGES and (kind == "protest" or not filed_before):
        reply.sections += _reply_sections(office, matter, classifier)
    return True


def _reply_sections(office: Office, matter: Matter, classifier: Sorter) -> Iterator[Section]:
    """Yield the reply's sections for an email filed as a ticket.

    They acknowledge it and say which logs are on file. If it was meant to bring a log, they also say why none was
    accepted.
    """
    sender_context, has_receipt = classifier.business, any(section.status for section in classifier.reply.sections)
    contest = sender_context.contest
    acknowledgement = list(_acknowledgement(office, matter, sender_context))
    if has_receipt:
        yield Section(contest, "help", acknowledgement if matter.kind != "attempt" else acknowledgement[1:])
        return
    status_lines = [
        Paragraph(text) for text in on_file(contest, classifier.letter.sender, sender_context.own, sender_context.named)
    ]
    if classifier.meant_a_log():
        receipt = Receipt(status="refused", claim=None, findings=_refusal_findings(classifier), now=office.now())
        banner, *rest = receipt_page(receipt, contest.context).blocks
        passed_on = acknowledgement if matter.kind in ("protest", "late") else acknowledgement[1:]
        yield Section(contest, "receipt", [banner, *status_lines, *passed_on, *rest], sender_context.call, "refused")
        return
    day_ago = classifier.stored.received - timedelta(days=1)
    if sum(email.received > day_ago for email in matter.letters) > _MAX_ACKNOWLEDGEMENTS_PER_DAY:
        return
    blocks: list[Block] = [*acknowledgement, *status_lines]
    if matter.kind in ("protest", "late"):
        yield Section(contest, "protest-receipt" if matter.kind == "protest" else "protest-late", blocks, matter.call)
        return
    is_taking_logs = office.now() < contest.calendar.closing
    needs_a_log = is_taking_logs and not (sender_context.on_file or sender_context.is_judge)
    if needs_a_log:
        blocks += map(
            Paragraph, (_submission_instructions(contest), *terms(office.now(), contest.context, is_first=True))
        )
    elif is_taking_logs and not sender_context.is_judge:
        blocks.append(Paragraph(contest.say("matters.no_new_log")))
    # A program that reads the status header must see a refusal, unless the sender's log is already accepted.
    is_refusal = needs_a_log and office.now() >= contest.calendar.start
    yield Section(contest, "receipt" if is_refusal else "help", blocks, matter.call, "refused" if is_refusal else "")


def _acknowledgement(office: Office, matter: Matter, sender_context: Business) -> Iterator[Block]:
    """Yield a banner that acknowledges the ticket, then a paragraph that says what happens next."""
    contest = sender_context.contest
    say, number = contest.say, matter.id
    if matter.kind == "protest":
        key = "matters.joined_protest" if len(matter.letters) > 1 else "letters.protest.registered"
        yield Banner(say(key, number=number, call=matter.call).replace("  ", " "), "good")
        yield Paragraph(say("letters.protest.next"))
        return
    if matter.kind == "late" and (end := window_end(office, contest)):
        yield Banner(say("letters.protest.late", time=contest.context.moment(end)), "warn")
    else:
        yield Banner(say("matters.passed_on"))
    yield Paragraph(say("matters.from_judge" if sender_context.is_judge else "matters.numbered", number=number))


def _refusal_findings(classifier: Sorter) -> list[Finding]:
    """Return the findings that explain why an email that was meant to bring a log has none."""
    email, rules = classifier.letter, classifier.business.contest.rules
    findings = classifier.failed_attempt() or [Finding("no_attachment"), *read_files(email.files, rules).unread]
    return findings + read_subject(email.subject, "", [], rules)[1]


def _submission_instructions(contest: Contest) -> str:
    """Return the text that tells an entrant how to submit a log: its format, file name and subject."""
    say, rules, call = contest.say, contest.rules, "UA0AAA"
    sentences = [say("letters.help.how", format=Phrase(f"findings.kinds.{rules.log.format}"))]
    if rules.log.file_name:
        sentences.append(say("letters.help.file_name", name=example_file_name(call, rules)))
    if rules.log.subject:
        sentences.append(say("letters.help.subject", example=f"{call} {rules.categories[0].id}"))
    return " ".join(sentences)
