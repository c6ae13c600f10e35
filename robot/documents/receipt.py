"""The answer to a log: its status, what the robot understood, every problem, and the time left."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from robot.admission.choice import refusals
from robot.admission.review import ReceiptStatus
from robot.documents.blocks import Banner, Block, Facts, Heading, Page, Paragraph, Tone
from robot.documents.context import Context
from robot.documents.problems import problems
from robot.files.names import plain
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
_SEVERITIES: tuple[Severity, ...] = ("refuse", "warn", "note")


class Receipt(Struct, kw_only=True):
    status: ReceiptStatus
    claim: Result | None
    call: str = ""  # for when there is no claim to tell it
    findings: Sequence[Finding]
    remarks: Sequence[str] = ()  # what the letter changed, or left as it was
    number: int = 0
    received: datetime | None = None
    now: datetime | None = None  # None leaves the deadlines out


def receipt_page(receipt: Receipt, context: Context) -> Page:
    say = context.say
    call = receipt.claim.entry.call if receipt.claim else receipt.call
    headline = say(f"receipt.status.{receipt.status}", call=call).replace("  ", " ")
    blocks: list[Block] = [Banner(headline, _TONES[receipt.status])]
    if receipt.status not in ("refused", "trial") and refusals(receipt.findings, context.rules):
        blocks.append(Banner(say("receipt.partly"), "bad"))
    blocks += map(Paragraph, receipt.remarks)
    listed = {severity: problems(receipt.findings, severity, context) for severity in _SEVERITIES}
    if listed["refuse"]:
        blocks += [Heading(say("receipt.heading.refuse")), *listed["refuse"]]
    if receipt.claim:
        blocks += [
            Heading(say("receipt.heading.understood")),
            Facts(list(_understood(receipt, receipt.claim, context))),
        ]
    for severity in _SEVERITIES[1:]:
        if listed[severity]:
            blocks += [Heading(say(f"receipt.heading.{severity}")), *listed[severity]]
    if receipt.claim and not any(listed.values()):
        blocks.append(Paragraph(say("receipt.no_problems")))
    if receipt.now:
        blocks += [Heading(say("receipt.heading.terms")), *map(Paragraph, terms(receipt.now, context))]
    return Page(context.title, blocks)


def terms(now: datetime, context: Context, is_first: bool = False) -> Iterator[str]:
    """`is_first` is for somebody who has sent no log to correct."""
    calendar, say = context.rules.calendar, context.say
    timing = calendar.timing(now)
    if timing == "too_late":
        yield say("receipt.terms.closed", time=context.moment(calendar.checklog_deadline))
        return
    key = "receipt.terms.passed" if timing != "on_time" else "receipt.terms.first" if is_first else "receipt.terms.open"
    yield say(key, time=context.moment(calendar.deadline))
    if calendar.checklog_deadline > calendar.deadline:
        yield say("receipt.terms.checklogs", time=context.moment(calendar.checklog_deadline))


def _understood(receipt: Receipt, claim: Result, context: Context) -> Iterator[tuple[str, str]]:
    say, entry = context.say, claim.entry
    yield say("words.call"), entry.call
    yield say("words.category"), context.category(entry)
    if entry.location:
        yield say("words.location"), entry.location
    if entry.operators:
        yield (say("words.operators"), "; ".join(plain(context.operator(person)) for person in entry.operators[:10]))
    files = []
    for log in entry.logs:
        marks = [log.band, *([say("words.for_checking")] if log.band in entry.check_bands else [])]
        files.append(plain(log.file) + (f" ({say.show(marks)})" if log.band else ""))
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
        stated = [plain(log.stated("score"), 20) for log in entry.logs if log.stated("score")]
        yield (say("receipt.score"), score + (say("receipt.score_stated", score=" + ".join(stated)) if stated else ""))
    if receipt.received:
        yield (say("receipt.received"), say("receipt.received_as", time=receipt.received, number=receipt.number))
