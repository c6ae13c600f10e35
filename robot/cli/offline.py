"""The `check` and `judge` commands. They work on log files, and need no mailbox or config."""

import gc
import os
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from robot.admission.batch import limit_finding, read_file, read_files, reader_for
from robot.admission.envelopes import FILE_NAME, choose_as_received, read_envelopes
from robot.admission.replacements import offer_replacements
from robot.admission.review import Review, review_logs
from robot.admission.selection import finding_message
from robot.cli.terminal import ProgressBar, print_error, print_text
from robot.documents.context import DocumentContext
from robot.documents.formats.text import blocks_text
from robot.documents.reports.problems import finding_line
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.documents.results import output
from robot.files import limits
from robot.files.decoding import decode
from robot.files.folders import write_atomically
from robot.files.kinds import File, detect_kind
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.judging.contest import gc_paused, judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing
from robot.judging.suggestions.judge_warnings import JudgeWarning, find_warnings
from robot.judging.suggestions.prize_questions import PrizeQuestion, find_prize_questions
from robot.language import Language, LanguageCode, Phrase, RobotError, UsageError
from robot.logs.model import Finding, Log
from robot.regulation.loading import find_rules, read_rules, read_warnings, reschedule, shipped_rule_names
from robot.regulation.schema import Rules
from robot.service.delivery.command_grammar import format_command_line
from robot.service.delivery.prize_commands import format_option


def rules_from_args(name: str, args: Namespace) -> Rules:
    """Load the named rule file and apply the `--start` and `--tour-minutes` options."""
    return reschedule(read_rules(find_rules(name)), args.start, args.tour_minutes)


def load_files(paths: Iterable[Path], unread: list[Finding]) -> Iterator[File]:
    """Yield the files at these paths, unpacking ZIP archives. Append a finding to `unread` for each failure."""
    for path in paths:
        name = base_name(decode(os.fsencode(path.name)))  # files from a Windows archive may have cp866 names
        try:
            with path.open("rb") as stream:
                size = path.stat().st_size or limits.MAX_EMAIL_BYTES  # a pipe reports a size of 0
                file = File(name, stream.read(min(size, limits.MAX_EMAIL_BYTES) + 1))
            if file.data.startswith(b"PK"):
                from robot.files.archives import unpack

                yield from unpack([file])
            else:
                yield file
        except LimitError as error:
            unread.append(limit_finding(error))
        except OSError as error:
            unread.append(Finding("file_unreadable", name, params={"reason": error.strerror}))


def list_paths(path: Path) -> list[Path]:
    """Return a folder's sorted contents, or `[path]` for a file. Raise UsageError if the path does not exist.

    Hidden files and the envelopes file are skipped.
    """
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    if not path.is_dir():
        return [path]
    return sorted(child for child in path.iterdir() if not child.name.startswith(".") and child.name != FILE_NAME)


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


@gc_paused()
def judge(args: Namespace, say: Language) -> int:
    """Judge a folder of logs, write the results, and print a summary with warnings for the judges."""
    rules, progress = rules_from_args(args.rules, args), ProgressBar(say)
    if not args.folder.is_dir():
        raise UsageError(Phrase("cli.no_folder", folder=args.folder))
    if args.out.resolve() == args.folder.resolve():
        raise UsageError(Phrase("cli.judge.same_folder"))
    if args.rules not in shipped_rule_names():  # those have no warnings, and looking for them takes time
        for warning in read_warnings(find_rules(args.rules)):
            print_error(say.show(warning))
    logs: list[Log] = []
    unused: list[Finding] = []
    reader = reader_for(rules)
    excluded = {path.resolve() for path in (args.out, args.decisions) if path}
    folder_paths = list_paths(args.folder.resolve())
    paths = [path for path in folder_paths if (path.resolve() if path.is_symlink() else path) not in excluded]
    for file in load_files(progress(paths, "reading"), unused):
        logs_or_finding = read_file(file, rules, reader)
        if isinstance(logs_or_finding, Finding):
            unused.append(logs_or_finding)
        else:
            logs += logs_or_finding
    del reader  # free its caches before judging
    choice = choose_as_received(logs, read_envelopes(args.folder), rules)
    for finding in (*unused, *choice.left_out):
        print_error(say("cli.judge.unused", what=finding_line(finding, DocumentContext(rules, say))))
    for finding in choice.for_checking:
        print_error(say("cli.judge.for_checking", what=finding_line(finding, DocumentContext(rules, say))))
    if not choice.filings:
        raise RobotError(Phrase("cli.judge.no_logs", folder=args.folder))

    context = DocumentContext(rules, Language(args.language or "ru"))
    journal = _read_decisions_file(args.decisions, choice.filings, context) if args.decisions else []
    results = judge_filings(choice.filings, rules, journal)
    output.write_all(args.out, results, "final", context, progress, args.quick)
    claimed = sum(result.claimed for result in results.entries)
    confirmed = sum(result.confirmed for result in results.entries)
    print_text(say("cli.judge.done", count=len(results.entries), claimed=claimed, confirmed=confirmed, folder=args.out))
    warnings = find_warnings(results)
    suggestions_path = args.out / "suggestions.txt"
    if suggestions_path.resolve() not in excluded:  # do not overwrite the file that was passed as --decisions
        write_atomically(suggestions_path, _suggestions_file(warnings, args.language or say.code, context.say))
    if warning_lines := [f"{warning.call}: {say.show(warning.phrase)}" for warning in warnings]:
        print_text("\n  ".join([say("cli.judge.doubts"), *warning_lines]))
    suggestions = [warning.suggestion for warning in warnings if warning.suggestion]
    _print_prize_questions(find_prize_questions(results, suggestions), say, context.say)
    if confirmed * 2 < claimed:
        print_error(say("cli.judge.few_confirmed", start=rules.calendar.start))
    gc.freeze()  # the process is about to exit, and collecting millions of QSO objects would take seconds
    return 0


def _print_prize_questions(questions: list[PrizeQuestion], say: Language, protocol_say: Language) -> None:
    """Print each question with the commands that answer it. They are in the protocol's language, like their reasons."""
    lines = [say("prizes.heading")] if questions else []
    for question in questions:
        lines.append(f"  {question.call}: {say.show(question.text)}")
        for option in question.options:
            if commands := format_option(question, option, protocol_say):
                lines += [f"    # {say.show(option.label)}", *(f"    {command}" for command in commands)]
    if lines:
        print_text("\n".join(lines))


def _read_decisions_file(path: Path, filings: Sequence[Filing], context: DocumentContext) -> list[Decision]:
    """Read judges' commands from a text file and return them as decisions.

    Each decision gets the file's modification time, so that judging again gives the same protocol.
    """
    from robot.service.commands.script import read_decisions

    try:
        data, modified_at = path.read_bytes(), datetime.fromtimestamp(int(path.stat().st_mtime), UTC)
    except OSError as error:
        raise UsageError(Phrase("settings.unreadable", file=path, reason=error.strerror)) from error
    if (kind := detect_kind(data)) not in ("text", "empty"):
        raise UsageError(Phrase("corrections.not_text", file=path, kind=Phrase(f"findings.kinds.{kind}")))
    try:
        return read_decisions(decode(data), filings, context.rules, context.say("words.a_judge"), modified_at)
    except RobotError as error:
        raise UsageError(*(Phrase("words.in_file", file=path, text=phrase) for phrase in error.phrases)) from error


def _suggestions_file(warnings: list[JudgeWarning], command_language: LanguageCode, say: Language) -> bytes:
    """Return the corrections that the warnings suggest, as a file of commands that `--decisions` accepts.

    The reasons are written with `say`, in the protocol's language, because they are printed in the protocol.
    """
    lines = []
    for warning in warnings:
        if suggestion := warning.suggestion:
            reason = say.show(suggestion.reason)
            lines.append(
                format_command_line(suggestion.verb, command_language, suggestion.call, suggestion.value, reason) + "\n"
            )
    return "".join(lines).encode()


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
