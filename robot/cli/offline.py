"""`check` and `judge`: logs on disk, with no mailbox and no config."""

import gc
import os
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

import msgspec

from robot.admission.batch import limit_finding, read_file, read_files, reader_for
from robot.admission.choice import problem_of
from robot.admission.envelopes import FILE_NAME, choose_as_received, read_envelopes
from robot.admission.review import Review, review
from robot.cli.terminal import ProgressBar, complain, show
from robot.documents import output
from robot.documents.context import Context
from robot.documents.problems import one_line
from robot.documents.receipt import Receipt, receipt_page
from robot.documents.text import blocks_text
from robot.files import limits
from robot.files.decoding import decode
from robot.files.folders import write_whole
from robot.files.kinds import File, kind_of
from robot.files.limits import LimitError
from robot.files.names import base_name
from robot.judging.contest import collector_paused, judge_filings
from robot.judging.decisions import Decision
from robot.judging.doubts import Doubt, doubts
from robot.judging.model import Filing
from robot.language import Language, LanguageCode, Phrase, RobotError, UsageError
from robot.logs.model import Finding, Log
from robot.post.commands import spell
from robot.regulation.loading import find_rules, read_rules, reschedule
from robot.regulation.schema import Rules


def rules_of(name: str, args: Namespace) -> Rules:
    return reschedule(read_rules(find_rules(name)), args.start, args.tour_minutes)


def files_at(paths: Iterable[Path], unread: list[Finding]) -> Iterator[File]:
    """The files, archives unpacked. Any that cannot be had is added to `unread`."""
    for path in paths:
        name = base_name(decode(os.fsencode(path.name)))  # an archive from Windows leaves cp866 names
        try:
            with path.open("rb") as stream:
                file = File(name, stream.read(min(path.stat().st_size or limits.LETTER_BYTES, limits.LETTER_BYTES) + 1))
            if file.data.startswith(b"PK"):
                from robot.files.archives import unpack

                yield from unpack([file])
            else:
                yield file
        except LimitError as error:
            unread.append(limit_finding(error))
        except OSError as error:
            unread.append(Finding("file_unreadable", name, params={"reason": error.strerror}))


def listed(path: Path) -> list[Path]:
    """A folder's files, or the one file."""
    if not path.exists():
        raise UsageError(Phrase("settings.no_file", file=path))
    if not path.is_dir():
        return [path]
    return sorted(found for found in path.iterdir() if not found.name.startswith(".") and found.name != FILE_NAME)


def check(args: Namespace, say: Language) -> int:
    context = Context(rules_of(args.rules, args), Language(args.language or say.code))
    unread: list[Finding] = []
    batch = read_files(files_at([found for path in args.files for found in listed(path)], unread), context.rules)
    batch.unread += unread
    reviews = [
        review(logs, context.rules, others=batch.beside_the_logs() if index == 0 else [])
        for index, logs in enumerate(batch.by_call().values())
    ] or [Review(False, (), None, tuple(batch.unread))]
    for checked in reviews:
        if args.json:
            show(msgspec.json.Encoder(decimal_format="number").encode(_as_data(checked, context)).decode())
        else:
            in_reserve = checked.spares or (checked.logs and checked.status == "refused")
            remarks = [context.say("receipt.in_reserve")] if in_reserve else []
            receipt = Receipt(status=checked.status, claim=checked.claim, findings=checked.findings, remarks=remarks)
            show(blocks_text(receipt_page(receipt, context).blocks, context.say))
    return any(checked.status == "refused" for checked in reviews)


@collector_paused()
def judge(args: Namespace, say: Language) -> int:
    rules, progress = rules_of(args.rules, args), ProgressBar(say)
    if not args.folder.is_dir():
        raise UsageError(Phrase("cli.no_folder", folder=args.folder))
    if args.out.resolve() == args.folder.resolve():
        raise UsageError(Phrase("cli.judge.same_folder"))
    logs: list[Log] = []
    unused: list[Finding] = []
    reader = reader_for(rules)
    ours = {path.resolve() for path in (args.out, args.decisions) if path}
    found_in = listed(args.folder.resolve())
    paths = [path for path in found_in if (path.resolve() if path.is_symlink() else path) not in ours]
    for file in files_at(progress(paths, "reading"), unused):
        found = read_file(file, rules, reader)
        if isinstance(found, Finding):
            unused.append(found)
        else:
            logs += found
    del reader  # and its caches
    choice = choose_as_received(logs, read_envelopes(args.folder), rules)
    for finding in (*unused, *choice.left_out):
        complain(say("cli.judge.unused", what=one_line(finding, Context(rules, say))))
    for finding in choice.for_checking:
        complain(say("cli.judge.for_checking", what=one_line(finding, Context(rules, say))))
    if not choice.filings:
        raise RobotError(Phrase("cli.judge.no_logs", folder=args.folder))

    context = Context(rules, Language(args.language or "ru"))
    journal = _decisions(args.decisions, choice.filings, context) if args.decisions else []
    results = judge_filings(choice.filings, rules, journal)
    output.write_all(args.out, results, "final", context, progress, args.quick)
    claimed, confirmed = (sum(getattr(result, key) for result in results.entries) for key in ("claimed", "confirmed"))
    show(say("cli.judge.done", count=len(results.entries), claimed=claimed, confirmed=confirmed, folder=args.out))
    doubted = doubts(results)
    if (suggestions := args.out / "suggestions.txt").resolve() not in ours:  # a judge's own file is not ours to empty
        write_whole(suggestions, _suggested(doubted, args.language or say.code, context.say))
    if flags := [f"{doubt.call}: {say.show(doubt.phrase)}" for doubt in doubted]:
        show("\n  ".join([say("cli.judge.doubts"), *flags]))
    if confirmed * 2 < claimed:
        complain(say("cli.judge.few_confirmed", start=rules.calendar.start))
    gc.freeze()  # the process is about to end, and freeing millions of lines one by one would take seconds
    return 0


def _decisions(path: Path, filings: Sequence[Filing], context: Context) -> list[Decision]:
    """They are dated as their file is, so that judging again gives the same protocol."""
    from robot.panel.script import read_decisions

    try:
        data, saved = path.read_bytes(), datetime.fromtimestamp(int(path.stat().st_mtime), UTC)
    except OSError as error:
        raise UsageError(Phrase("settings.unreadable", file=path, reason=error.strerror)) from error
    if (kind := kind_of(data)) not in ("text", "empty"):
        raise UsageError(Phrase("corrections.not_text", file=path, kind=Phrase(f"findings.kinds.{kind}")))
    try:
        return read_decisions(decode(data), filings, context.rules, context.say("words.a_judge"), saved)
    except RobotError as error:
        raise UsageError(*(Phrase("words.in_file", file=path, text=found) for found in error.phrases)) from error


def _suggested(doubted: list[Doubt], verbs: LanguageCode, say: Language) -> bytes:
    """Commands that `--decisions` takes as they are. Their reasons go into the protocol, so are in its language."""
    return "".join(
        spell(offer.verb, verbs, offer.call, offer.value, say("corrections.reason", count=offer.restores)) + "\n"
        for doubt in doubted
        if (offer := doubt.suggestion)
    ).encode()


def _as_data(checked: Review, context: Context) -> dict[str, object]:
    rules, claim = context.rules, checked.claim
    return {
        "status": checked.status,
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
                "message": context.say.show(problem_of(finding, rules)),
                "clause": context.say.show(rules.clause(finding.code)),
            }
            for finding in checked.findings
            if rules.severity(finding.code) != "ignore"
        ],
    }
