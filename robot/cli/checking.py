"""The `check` command. It works on log files, and needs no mailbox or config."""

from argparse import Namespace

import msgspec

from robot.admission.batch import read_files
from robot.admission.replacements import offer_replacements
from robot.admission.review import Review, review_logs
from robot.admission.selection import finding_message
from robot.cli.log_files import list_paths, load_files
from robot.cli.offline import rules_from_args
from robot.cli.terminal import print_text
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.files.decoding import decode
from robot.language import Language
from robot.logs.model import Finding


def check(args: Namespace, say: Language) -> int:
    """Check log files and print a receipt, or JSON, for each station. Return 1 if any log is refused."""
    context = DocumentContext(rules_from_args(args.rules, args), Language(args.language or say.code))
    unread: list[Finding] = []
    batch = read_files(
        load_files([path for argument in args.files for path in list_paths(argument)], unread), context.rules
    )
    batch.unread += unread
    stations = batch.by_call()
    reviews = {
        call: review_logs(logs, context.rules, others=batch.extra_file_findings() if index == 0 else [])
        for index, (call, logs) in enumerate(stations.items())
    } or {"": Review(False, (), None, tuple(batch.unread))}
    for call, station_review in reviews.items():
        findings, attachments = offer_replacements(
            station_review.findings, context.rules, call, logs=stations.get(call, ())
        )
        if args.json:
            print_text(
                msgspec.json.Encoder(decimal_format="number").encode(_review_as_dict(station_review, context)).decode()
            )
        else:
            in_reserve = station_review.refused_check_logs or (
                station_review.logs and station_review.status == "refused"
            )
            remarks = [context.say("receipt.in_reserve")] if in_reserve else []
            receipt = Receipt(
                status=station_review.status,
                claim=station_review.claim,
                findings=findings,
                remarks=remarks,
            )
            print_text(blocks_text(receipt_page(receipt, context).blocks, context.say))
            for file in attachments:
                heading = context.say("cli.attachment", file=file.name)
                print_text("\n".join(["", heading, *decode(file.data).splitlines()]))
    return any(station_review.status == "refused" for station_review in reviews.values())


def _review_as_dict(station_review: Review, context: DocumentContext) -> dict[str, object]:
    """Return the review of one station's logs as the dict that `check --json` prints."""
    rules, claim = context.rules, station_review.claim
    return {
        "status": station_review.status,
        "call": claim.entry.call if claim else None,
        "category": claim.entry.category_id if claim else None,
        "qsos": len(claim.lines) if claim else 0,
        "score": claim.score.total if claim else 0,
        "findings": [
            {
                "code": finding.code,
                "severity": rules.severity(finding.code),
                "file": finding.file,
                "line": finding.line or None,
                "text": finding.text,
                "message": context.say.show(finding_message(finding, rules)),
                "clause": context.say.show(rules.clause(finding.code)),
            }
            for finding in station_review.findings
            if rules.severity(finding.code) != "ignore"
        ],
    }
