"""Forward tickets to the judges in separate emails: protests, long emails and emails with attachments."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache, partial

from robot.documents.blocks import Block, Heading, Paragraph
from robot.documents.reports.disputes import disputed_lines
from robot.documents.results.output import report_file_name
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.model import Results
from robot.mail.outgoing import MAX_EMAIL_BYTES
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import station_submissions
from robot.service.app.stored_logs import judge_contest, judged_files
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.digest.ticket_list import TicketGroup, ticket_item
from robot.service.entrants.tickets import open_tickets
from robot.service.store.outbox import Priority
from robot.service.store.tickets import Ticket, TicketEmail

_MAX_QUOTED_CHARS = 5000  # a longer email is also attached as a file
_MAX_SINGLE_FORWARDS_PER_DAY = 10  # per judge; after that, tickets are forwarded in batches
_BATCH_INTERVAL = timedelta(hours=6)
_MAX_TICKETS_PER_BATCH = 40
_MAX_ATTACHMENT_BYTES = MAX_EMAIL_BYTES * 2 // 3  # base64 encoding adds a third


def forward_tickets(app: App, contest: Contest) -> None:
    """Queue to every judge the emails of open tickets that must be forwarded in full.

    A new ticket goes at once, by itself. Later emails of a ticket, and new tickets above the daily limit, go in
    batches, so that senders cannot use up the send quota.
    """
    store, now = app.store, app.now()
    pending_ids = {ticket.id for ticket in store.tickets.to_forward(contest.key)}
    if not pending_ids or not (
        tickets := [ticket for ticket in open_tickets(app, contest) if ticket.id in pending_ids]
    ):
        return
    sent_today = sum(
        store.outbox.queued_since(contest.judges[0], kind, now - timedelta(days=1)) for kind in ("protest", "matter")
    )
    new = [ticket for ticket in tickets if not any(email.forwarded for email in ticket.emails)]
    new = sorted(new, key=lambda ticket: ticket.kind != "protest")
    single = new if sent_today + len(new) <= _MAX_SINGLE_FORWARDS_PER_DAY else []
    last_batch = store.contest_state(contest.key).last_ticket_batch
    is_batch_due = last_batch is None or abs(now - last_batch) >= _BATCH_INTERVAL
    batched = [ticket for ticket in tickets if ticket not in single] if is_batch_due else []
    results = cache(partial(judge_contest, app, contest))
    groups = [[(ticket, _emails_to_forward(ticket))] for ticket in single]
    groups += _batches(batched)
    for group in groups:
        files = list(_attachments(app, contest, group))
        mailers = [JudgeMailer(app, contest, judge) for judge in contest.judges]
        evidence = [list(_disputed_qsos(mailer, group, results)) for mailer in mailers]
        with store.transaction():
            for mailer, lines in zip(mailers, evidence, strict=True):
                _send(mailer, group, lines, files)
            store.tickets.mark((email for _, emails in group for email in emails), "forwarded", now)
    if batched:
        store.contest_state(contest.key).last_ticket_batch = now


def _emails_to_forward(ticket: Ticket) -> list[TicketEmail]:
    """Return the ticket's emails that still have to be forwarded."""
    return [email for email in ticket.emails if email.to_forward and not email.forwarded]


def _batches(tickets: Sequence[Ticket]) -> Iterator[TicketGroup]:
    """Yield the tickets' unforwarded emails in batches that each fit in one outgoing email."""
    group: defaultdict[int, list[TicketEmail]] = defaultdict(list)
    by_number = {ticket.id: ticket for ticket in tickets}
    texts: set[tuple[int, str]] = set()
    batch_bytes = 0
    for ticket in tickets:
        for email in _emails_to_forward(ticket):
            email_bytes = sum(file.size for file in email.files) + 2 * len(email.text)
            if group and (
                len(texts) >= _MAX_TICKETS_PER_BATCH * 5
                or len(group) >= _MAX_TICKETS_PER_BATCH
                or batch_bytes + email_bytes > _MAX_ATTACHMENT_BYTES
            ):
                yield [(by_number[number], emails) for number, emails in group.items()]
                group, texts, batch_bytes = defaultdict(list), set(), 0
            group[ticket.id].append(email)
            texts.add((ticket.id, email.text))
            batch_bytes += email_bytes
    if group:
        yield [(by_number[number], emails) for number, emails in group.items()]


def _disputed_qsos(mailer: JudgeMailer, group: TicketGroup, results: Callable[[], Results]) -> Iterator[Block]:
    """Yield blocks that show the QSOs that each protest is about, next to the partners' records of them."""
    for ticket, emails in group:
        if ticket.kind == "protest" and ticket.call:
            words = "\n".join(f"{email.subject}\n{email.text}" for email in emails)
            for result in results().entries:
                if ticket.call in (result.entry.call, result.entry.submitted_call):
                    yield Heading(mailer.say("commands.disputed", number=ticket.id))
                    yield from disputed_lines(result, results(), words, mailer.contest.context, mailer.command_button)


def _attachments(app: App, contest: Contest, group: TicketGroup) -> Iterator[File]:
    """Yield the files to attach: the senders' attachments, and the full text of long emails.

    A protest that is forwarded by itself also gets the entry's check report and logs.
    """
    for ticket, emails in group:
        if ticket.kind == "protest" and ticket.call and len(group) == 1:
            report = contest.folder / "reports" / report_file_name(ticket.call)
            if report.is_file():
                yield File(report.name, report.read_bytes())
            yield from judged_files(app, contest, station_submissions(app, contest, ticket.call))
        if any(len(email.text) > _MAX_QUOTED_CHARS for email in emails):
            yield File(f"{ticket.id}.txt", "\n\n".join(email.text for email in emails).encode())
        for attachment in {file.digest: file for email in emails for file in email.files}.values():
            yield File(f"{ticket.id}-{safe_name(attachment.name)}", app.store.tickets.file(attachment).data)


def _send(mailer: JudgeMailer, group: TicketGroup, evidence: list[Block], files: list[File]) -> None:
    """Queue one email that forwards the group of tickets to the mailer's judge."""
    say, first = mailer.say, group[0][0]
    blocks: list[Block] = [ticket_item(mailer, ticket, emails, _MAX_QUOTED_CHARS) for ticket, emails in group]
    is_protest = any(ticket.kind == "protest" for ticket, _ in group)
    if len(group) > 1:
        subject = say("matters.subject_several", count=len(group), contest=mailer.contest.key)
    elif is_protest:
        subject = say("letters.protest.subject", number=first.id, call=first.call or first.sender)
        if evidence:
            blocks.append(Paragraph(say("letters.protest.attached")))
    else:
        subject = say("matters.subject_one", number=first.id, sender=first.call or first.sender or "—")
    mailer.send("protest" if is_protest else "matter", subject, blocks + evidence, Priority.NOTICE, files)
