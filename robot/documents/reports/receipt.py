"""Builds the receipt for a log: its status, what the robot read, every problem, and the deadlines."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from robot.admission.review import ReceiptStatus
from robot.admission.selection import refusals
from robot.documents.blocks import Banner, Block, Facts, Heading, Page, Paragraph, Tone
from robot.documents.context import DocumentContext
from robot.documents.reports.problems import problem_items
from robot.documents.reports.site_links import logs_received_link
from robot.files.names import sanitise_line
from robot.judging.model import Result
from robot.logs.model import Finding
from robot.radio.bands import band_order
from robot.regulation.findings import Severity
from robot.regulation.usage import score_needs_other_logs

_TONES: dict[ReceiptStatus, Tone] = {
    "accepted": "good",
    "checklog": "warn",
    "held": "warn",
    "refused": "bad",
    "trial": "warn",
}
_MAX_OPERATORS = 40
_SEVERITIES: tuple[Severity, ...] = ("refuse", "warn", "note")


class Receipt(Struct, kw_only=True):
    """The data that a receipt for a log is built from."""

    status: ReceiptStatus
    claim: Result | None  # the log scored as if every QSO were confirmed
    call: str = ""  # used if `claim` is None
    findings: Sequence[Finding]
    remarks: Sequence[str] = ()  # what the email changed or left unchanged
    number: int = 0
    received: datetime | None = None
    now: datetime | None = None  # None leaves the deadlines out


def receipt_page(receipt: Receipt, context: DocumentContext) -> Page:
    """Return the receipt as a document: status, remarks, problems, what the robot read, and deadlines."""
    say = context.say
    call = receipt.claim.entry.call if receipt.claim else receipt.call
    headline = say(f"receipt.status.{receipt.status}", call=call).replace("  ", " ")
    blocks: list[Block] = [Banner(headline, _TONES[receipt.status])]
    if receipt.status not in ("refused", "trial") and refusals(receipt.findings, context.rules):
        blocks.append(Banner(say("receipt.partly"), "bad"))
    blocks += map(Paragraph, receipt.remarks)
    by_severity = {severity: problem_items(receipt.findings, severity, context) for severity in _SEVERITIES}
    if by_severity["refuse"]:
        blocks += [Heading(say("receipt.heading.refuse")), *by_severity["refuse"]]
    if receipt.claim:
        blocks += [
            Heading(say("receipt.heading.understood")),
            Facts(list(_log_summary(receipt, receipt.claim, context))),
        ]
    for severity in _SEVERITIES[1:]:
        if by_severity[severity]:
            blocks += [Heading(say(f"receipt.heading.{severity}")), *by_severity[severity]]
    if receipt.claim and not any(by_severity.values()):
        blocks.append(Paragraph(say("receipt.no_problems")))
    if receipt.status in ("accepted", "checklog"):
        blocks += logs_received_link(context)
    if receipt.now:
        blocks += [Heading(say("receipt.heading.terms")), *map(Paragraph, deadline_notes(receipt.now, context))]
    return Page(context.title, blocks)


def deadline_notes(now: datetime, context: DocumentContext, is_first: bool = False) -> Iterator[str]:
    """Yield sentences about the deadlines for logs and check logs, as they stand at `now`.

    Set `is_first` for a reader who has not yet sent a log, and so has none to correct.
    """
    calendar, say = context.rules.calendar, context.say
    timing = calendar.timing(now)
    if timing == "too_late":
        yield say("receipt.terms.closed", time=context.format_time(calendar.checklog_deadline))
        return
    if timing != "on_time":
        key = "receipt.terms.passed"
    elif is_first:
        key = "receipt.terms.first"
    else:
        key = "receipt.terms.open"
    yield say(key, time=context.format_time(calendar.deadline))
    if calendar.checklog_deadline > calendar.deadline:
        yield say("receipt.terms.checklogs", time=context.format_time(calendar.checklog_deadline))


def _log_summary(receipt: Receipt, claim: Result, context: DocumentContext) -> Iterator[tuple[str, str]]:
    """Yield (label, value) pairs for what the robot read from the log: call, category, files, QSOs, score and so on."""
    say, entry = context.say, claim.entry
    yield say("words.call"), entry.call
    yield say("words.category"), context.category_text(entry)
    if entry.location:
        yield say("words.location"), entry.location
    if entry.operators:
        people = [sanitise_line(context.operator_text(person)) for person in entry.operators[:_MAX_OPERATORS]]
        if unlisted := len(entry.operators) - len(people):
            people.append(say("receipt.more_operators", count=unlisted))
        yield say("words.operators"), "; ".join(people)
    files = []
    for log in entry.logs:
        marks = [log.band, say("words.for_checking")] if log.band in entry.check_bands else [log.band]
        files.append(sanitise_line(log.file) + (f" ({say.show(marks)})" if log.band else ""))
    yield say("receipt.bands_on_file" if entry.logs[0].band else "receipt.file"), "; ".join(files)
    counts = Counter(line.qso.band for line in claim.lines if line.qso.readable and line.qso.band)
    by_band = [f"{say.show(band)} — {counts[band]}" for band in sorted(counts, key=band_order)]
    if unplaced := len(claim.lines) - counts.total():
        by_band.append(say("receipt.unplaced", count=unplaced))
    yield say("receipt.qsos"), f"{len(claim.lines)} ({', '.join(by_band)})"
    if entry.category:
        score = say("receipt.score_if_confirmed", score=claim.score.total)
        if score_needs_other_logs(context.rules):
            score = say("receipt.score_unknown")
        stated = [sanitise_line(log.header_value("score"), 20) for log in entry.logs if log.header_value("score")]
        yield (say("receipt.score"), score + (say("receipt.score_stated", score=" + ".join(stated)) if stated else ""))
    if receipt.received:
        yield (say("receipt.received"), say("receipt.received_as", time=receipt.received, number=receipt.number))
