"""Forward tickets to the judges in separate emails: protests, long emails and emails with attachments."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache, partial

from robot.documents.blocks import Block, Heading, Paragraph
from robot.documents.reports.disputes import disputed_lines
from robot.documents.results.output import report_name
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.model import Results
from robot.mail.outgoing import LARGEST_LETTER
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import dossier_of
from robot.service.app.stored_logs import judge_contest, logs_of
from robot.service.delivery.judge_mailer import Desk
from robot.service.digest.ticket_list import Group, matter_item
from robot.service.entrants.tickets import open_matters
from robot.service.store.outbox import Priority
from robot.service.store.tickets import Matter, MatterLetter

_MAX_QUOTED_CHARS = 5000  # a longer email is also attached as a file
_MAX_SINGLE_FORWARDS_PER_DAY = 10  # per judge; after that, tickets are forwarded in batches
_BATCH_INTERVAL = timedelta(hours=6)
_MAX_TICKETS_PER_BATCH = 40
_MAX_ATTACHMENT_BYTES = LARGEST_LETTER * 2 // 3  # base64 encoding adds a third


def pass_on_matters(office: Office, contest: Contest) -> None:
    """Queue to every judge the emails of open tickets that must be forwarded in full.

    A new ticket goes at once, by itself. Later emails of a ticket, and new tickets above the daily limit, go in
    batches, so that senders cannot use up the send quota.
    """
    store, now = office.store, office.now()
    pending_ids = {matter.id for matter in store.matters.to_forward(contest.key)}
    if not pending_ids or not (
        matters := [matter for matter in open_matters(office, contest) if matter.id in pending_ids]
    ):
        return
    sent_today = sum(
        store.outbox.queued_since(contest.judges[0], kind, now - timedelta(days=1)) for kind in ("protest", "matter")
    )
    new = [matter for matter in matters if not any(email.forwarded for email in matter.letters)]
    new = sorted(new, key=lambda matter: matter.kind != "protest")
    single = new if sent_today + len(new) <= _MAX_SINGLE_FORWARDS_PER_DAY else []
    last_batch = store.moment(key := f"matters gathered {contest.key}")
    is_batch_due = last_batch is None or abs(now - last_batch) >= _BATCH_INTERVAL
    batched = [matter for matter in matters if matter not in single] if is_batch_due else []
    results = cache(partial(judge_contest, office, contest))
    groups = [[(matter, _emails_to_forward(matter))] for matter in single]
    groups += _batches(batched)
    for group in groups:
        files = list(_attachments(office, contest, group))
        mailers = [Desk(office, contest, judge) for judge in contest.judges]
        evidence = [list(_disputed_qsos(mailer, group, results)) for mailer in mailers]
        with store.transaction():
            for mailer, lines in zip(mailers, evidence, strict=True):
                _send(mailer, group, lines, files)
            store.matters.mark((email for _, emails in group for email in emails), "forwarded", now)
    if batched:
        store.set_fact(key, now)


def _emails_to_forward(matter: Matter) -> list[MatterLetter]:
    """Return the ticket's emails that still have to be forwarded."""
    return [email for email in matter.letters if email.to_forward and not email.forwarded]


def _batches(matters: Sequence[Matter]) -> Iterator[Group]:
    """Yield the tickets' unforwarded emails in batches that each fit in one outgoing email."""
    group: defaultdict[int, list[MatterLetter]] = defaultdict(list)
    by_number = {matter.id: matter for matter in matters}
    texts: set[tuple[int, str]] = set()
    batch_bytes = 0
    for matter in matters:
        for email in _emails_to_forward(matter):
            email_bytes = sum(file.size for file in email.files) + 2 * len(email.text)
            if group and (
                len(texts) >= _MAX_TICKETS_PER_BATCH * 5
                or len(group) >= _MAX_TICKETS_PER_BATCH
                or batch_bytes + email_bytes > _MAX_ATTACHMENT_BYTES
            ):
                yield [(by_number[number], emails) for number, emails in group.items()]
                group, texts, batch_bytes = defaultdict(list), set(), 0
            group[matter.id].append(email)
            texts.add((matter.id, email.text))
            batch_bytes += email_bytes
    if group:
        yield [(by_number[number], emails) for number, emails in group.items()]


def _disputed_qsos(mailer: Desk, group: Group, results: Callable[[], Results]) -> Iterator[Block]:
    """Yield blocks that show the QSOs that each protest is about, next to the partners' records of them."""
    for matter, emails in group:
        if matter.kind == "protest" and matter.call:
            words = "\n".join(f"{email.subject}\n{email.text}" for email in emails)
            for result in results().entries:
                if result.entry.call == matter.call:
                    yield Heading(mailer.say("commands.disputed", number=matter.id))
                    yield from disputed_lines(result, results(), words, mailer.contest.context, mailer.worded)


def _attachments(office: Office, contest: Contest, group: Group) -> Iterator[File]:
    """Yield the files to attach: the senders' attachments, and the full text of long emails.

    A protest that is forwarded by itself also gets the entry's check report and logs.
    """
    for matter, emails in group:
        if matter.kind == "protest" and matter.call and len(group) == 1:
            report = contest.folder / "reports" / report_name(matter.call)
            if report.is_file():
                yield File(report.name, report.read_bytes())
            yield from logs_of(office, contest, dossier_of(office, contest, matter.call))
        if any(len(email.text) > _MAX_QUOTED_CHARS for email in emails):
            yield File(f"{matter.id}.txt", "\n\n".join(email.text for email in emails).encode())
        for attachment in {file.digest: file for email in emails for file in email.files}.values():
            yield File(f"{matter.id}-{safe_name(attachment.name)}", office.store.matters.file(attachment).data)


def _send(mailer: Desk, group: Group, evidence: list[Block], files: list[File]) -> None:
    """Queue one email that forwards the group of tickets to the mailer's judge."""
    say, first = mailer.say, group[0][0]
    blocks: list[Block] = [matter_item(mailer, matter, emails, _MAX_QUOTED_CHARS) for matter, emails in group]
    is_protest = any(matter.kind == "protest" for matter, _ in group)
    if len(group) > 1:
        subject = say("matters.subject_several", count=len(group), contest=mailer.contest.key)
    elif is_protest:
        subject = say("letters.protest.subject", number=first.id, call=first.call or first.sender)
        if evidence:
            blocks.append(Paragraph(say("letters.protest.attached")))
    else:
        subject = say("matters.subject_one", number=first.id, sender=first.call or first.sender or "—")
    mailer.send("protest" if is_protest else "matter", subject, blocks + evidence, Priority.NOTICE, files)
