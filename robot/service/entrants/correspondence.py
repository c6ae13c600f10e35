"""Handle the text of an email, as opposed to its logs: file it as a ticket and acknowledge it."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from pathlib import PurePath

from msgspec.structs import replace

from robot.admission.batch import read_files
from robot.admission.subject import read_subject
from robot.documents.blocks import Block, Paragraph
from robot.documents.reports.receipt import Receipt, deadline_notes
from robot.files.names import sanitise_line
from robot.judging.entries.file_checks import example_file_name
from robot.judging.text_search import calls_in
from robot.language import Language, Phrase
from robot.logs.model import Finding
from robot.radio.calls import fold
from robot.service.app.core import App, Contest
from robot.service.entrants.acknowledgements import acknowledgement
from robot.service.entrants.classifier import TicketClassifier
from robot.service.entrants.protests import StatementHandler
from robot.service.entrants.receipts import describe_logs_on_file, receipt_section
from robot.service.entrants.replies import Reply, Section
from robot.service.entrants.senders import find_sender_context
from robot.service.entrants.small_talk import has_substance
from robot.service.entrants.spam import is_stranger_without_log
from robot.service.entrants.statements import read_click
from robot.service.entrants.tickets import (
    KINDS_FOR_JUDGES,
    POSSIBLE_PROTESTS,
    copies_in_other_contests,
    file_ticket,
    possible_protest_from,
)
from robot.service.store.emails import StoredEmail
from robot.service.store.tickets import Ticket

_MAX_ACKNOWLEDGEMENTS_PER_DAY = 3  # per ticket
_MAX_SUFFIX_CHARS = 5


def handle_bounce(reply: Reply, stored: StoredEmail) -> bool:
    """Report a bounce to the judges and return True, or return False if the email is not a bounce.

    A bounce that matches no email of ours is filed as a ticket, for the digest to list. A log inside a bounce never
    counts.
    """
    app, email = reply.app, reply.email
    if email.sender_kind != "bounce":
        return False
    original = app.store.outbox.find_by_message_ids(email.references)
    original = original or app.store.outbox.last_sent_to(email.failed_recipients)
    if original is None:
        handle_text(reply, stored)
        return True
    contest = app.find_contest(original.contest)
    if logs := email.logs:
        names = sanitise_line(", ".join(file.name for file in logs))
        news = Phrase("news.log_in_bounce", sender=email.sender or "—", time=stored.received, files=names)
        app.report(contest, "trouble", news)
    if not email.delayed:
        news = Phrase("news.bounced", address=original.recipient, call=original.call or "—", time=original.queued)
        is_judge = contest is not None and original.recipient in contest.judges
        app.report(contest, "trouble", news, once=f"bounce {original.recipient if is_judge else original.id}")
    return True


def handle_text(reply: Reply, stored: StoredEmail) -> bool:
    """File the email as a ticket and add an acknowledgement to the reply. Return False if it needs no ticket."""
    app, email = reply.app, reply.email
    is_only_logs = reply.stored_logs and email.logs == email.files and not (email.body or has_substance(email.subject))
    if (reply.text_handled or is_only_logs) and not reply.contests_with_unusable_files:
        return False
    logs_for = [*reply.contests_with_unusable_files, *(contest for contest, _ in reply.stored_logs)]
    sender_context = find_sender_context(app, email, stored, logs_for, _contest_of_button(app, email.subject))
    classifier = TicketClassifier(reply, stored, sender_context)
    filed_before = app.store.tickets.contests_with(stored.id)  # not empty if the email is replayed for a new running
    if sender_context.contest.key in filed_before:
        return False
    if not filed_before and StatementHandler(classifier).handle():
        return True
    if (kind := classifier.kind()) is None:
        return False
    earlier = possible_protest_from(app, sender_context.contest, email.sender, sender_context.call)
    is_new_protest = earlier is None or earlier.kind != "protest"
    is_kept = reply.stored_logs and not reply.contests_with_unusable_files
    files = [file for file in email.files if not (is_kept and file in email.logs)]
    calls = {sender_context.contest: sender_context.call}
    if kind in POSSIBLE_PROTESTS:  # it holds every contest that it may be about, until someone says which
        calls |= {other.contest: other.call for other in sender_context.alternatives}
        if earlier and sender_context.replied_to:
            calls |= {app.contest(copy.contest): copy.call for copy in copies_in_other_contests(app, earlier)}
    tickets = [
        file_ticket(app, contest, kind, call, email, stored, classifier.sender_text.text, files)
        for contest, call in calls.items()
        if contest.key not in filed_before
    ]
    for other in dict.fromkeys(reply.contests_with_unusable_files):
        if other not in calls:
            file_ticket(app, other, "attempt", "", email, stored, classifier.sender_text.text, files)
    if kind in KINDS_FOR_JUDGES and (kind in POSSIBLE_PROTESTS or not filed_before):
        reply.sections += _reply_sections(app, tickets, classifier, is_new_protest and kind == "protest")
    return True


def _contest_of_button(app: App, subject: str) -> Contest | None:
    """Return the contest that the button which wrote this subject belongs to, or None."""
    if click := read_click(subject):
        for contest in app.contests:
            if contest.key == click.contest_key or app.store.tickets.get(contest.key, click.ticket_number):
                return contest
    return None


def _reply_sections(
    app: App, tickets: Sequence[Ticket], classifier: TicketClassifier, is_new_protest: bool
) -> Iterator[Section]:
    """Yield the reply's sections for an email filed as a ticket, or as one in each of several contests.

    They acknowledge it and say which logs are on file. If it was meant to bring a log, they also say why none was
    accepted.
    """
    sender_context, ticket = classifier.sender_context, tickets[0]
    contest = sender_context.contest
    filed = acknowledgement(app, tickets, sender_context, is_new_protest)
    if any(section.status for section in classifier.reply.sections):
        kind = "protest-receipt" if ticket.kind == "protest" else "help"
        yield Section(contest, kind, filed if ticket.kind != "attempt" else filed[1:])
        return
    status_lines = [
        Paragraph(text)
        for text in describe_logs_on_file(contest, classifier.email.sender, sender_context.own, sender_context.named)
    ]
    if classifier.statement != "protest" and classifier.tried_to_send_log():
        receipt = Receipt(status="refused", claim=None, findings=_refusal_findings(classifier), now=app.now())
        call = sender_context.call or next(iter(calls_in(classifier.email.subject)), "")
        section = receipt_section(contest, receipt, call)
        banner, *rest = section.blocks
        passed_on = filed if ticket.kind in ("protest", "late") else filed[1:]
        yield replace(section, blocks=[banner, *status_lines, *passed_on, *rest], call=sender_context.call)
        return
    day_ago = classifier.stored.received - timedelta(days=1)
    typed_today = [email for email in ticket.emails if email.received > day_ago and not read_click(email.subject)]
    if not is_new_protest and len(typed_today) > _MAX_ACKNOWLEDGEMENTS_PER_DAY:
        return
    blocks: list[Block] = [*filed, *status_lines]
    if ticket.kind in ("protest", "late"):
        yield Section(contest, "protest-receipt" if ticket.kind == "protest" else "protest-late", blocks, ticket.call)
        return
    is_taking_logs = app.now() < contest.calendar.closing
    has_held_log = any(station.held for station in sender_context.own)
    needs_a_log = is_taking_logs and not (sender_context.on_file or has_held_log or sender_context.is_judge)
    if needs_a_log:
        blocks += map(
            Paragraph, (_submission_instructions(contest), *deadline_notes(app.now(), contest.context, is_first=True))
        )
    elif is_taking_logs and not sender_context.is_judge:
        blocks.append(Paragraph(contest.say("matters.no_new_log")))
    # A program that reads the status header must see a refusal, unless the sender's log is already accepted.
    is_refusal = needs_a_log and app.now() >= contest.calendar.start
    yield Section(contest, "receipt" if is_refusal else "help", blocks, ticket.call, "refused" if is_refusal else "")


def _refusal_findings(classifier: TicketClassifier) -> list[Finding]:
    """Return the findings that explain why an email that was meant to bring a log has none."""
    email, rules = classifier.email, classifier.sender_context.contest.rules
    findings = classifier.attempt_findings() or [Finding("no_attachment"), *read_files(email.files, rules).unread]
    if is_stranger_without_log(classifier.reply.app, email):
        say = classifier.sender_context.contest.say
        findings = [replace(finding, file=_file_name_for_stranger(finding.file, say)) for finding in findings]
    return findings + read_subject(email.subject, "", [], rules)[1]


def _file_name_for_stranger(name: str, say: Language) -> str:
    """Return how a reply to a stranger names their file. Any name but a call may be an advert, and is left out."""
    path = PurePath(name)
    suffix = path.suffix if len(path.suffix) <= _MAX_SUFFIX_CHARS else ""
    if not name or calls_in(path.stem) == [fold(path.stem)]:
        return path.stem + suffix
    return say("letters.stranger.file", suffix=suffix).strip()


def _submission_instructions(contest: Contest) -> str:
    """Return the text that tells an entrant how to submit a log: its format, file name and subject."""
    say, rules, call = contest.say, contest.rules, "UA0AAA"
    sentences = [say("letters.help.how", format=rules.log.format_names)]
    if rules.log.file_name:
        sentences.append(say("letters.help.file_name", name=example_file_name(call, rules)))
    if rules.log.subject:
        sentences.append(say("letters.help.subject", example=f"{call} {rules.categories[0].id}"))
    return " ".join(sentences)
