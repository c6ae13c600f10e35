"""The `judge` command after the logs are read: judges them, writes the results and prints a summary."""

from argparse import Namespace
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from robot.admission.envelopes import choose_as_received, read_envelopes
from robot.cli.terminal import print_error, print_text
from robot.documents.context import DocumentContext
from robot.documents.reports.problems import finding_line
from robot.documents.results import output
from robot.files.decoding import decode
from robot.files.folders import write_atomically
from robot.files.kinds import detect_kind
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing
from robot.judging.suggestions.judge_warnings import JudgeWarning, find_warnings
from robot.judging.suggestions.prize_questions import PrizeQuestion, find_prize_questions
from robot.language import Language, LanguageCode, Phrase, RobotError, UsageError
from robot.logs.model import Finding, Log
from robot.progress import Progress
from robot.regulation.schema import Rules
from robot.service.delivery.command_grammar import format_command_line
from robot.service.delivery.prize_commands import format_option


def judge_logs(
    logs: list[Log], unused: list[Finding], rules: Rules, args: Namespace, say: Language, progress: Progress
) -> None:
    """Judge the logs, write the results, and print a summary. `unused` describes the files that are not logs."""
    choice = choose_as_received(logs, read_envelopes(args.folder), rules)
    terminal_context = DocumentContext(rules, say)
    for finding in (*unused, *choice.left_out):
        print_error(say("cli.judge.unused", what=finding_line(finding, terminal_context)))
    for finding in choice.for_checking:
        print_error(say("cli.judge.for_checking", what=finding_line(finding, terminal_context)))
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
    if not args.decisions or args.decisions.resolve() != suggestions_path.resolve():  # do not overwrite the input
        write_atomically(suggestions_path, _suggestions_file(warnings, args.language or say.code, context.say))
    if warning_lines := [f"{warning.call}: {say.show(warning.phrase)}" for warning in warnings]:
        print_text("\n  ".join([say("cli.judge.doubts"), *warning_lines]))
    suggestions = [warning.suggestion for warning in warnings if warning.suggestion]
    _print_prize_questions(find_prize_questions(results, suggestions), say, context.say)
    if confirmed * 2 < claimed:
        print_error(say("cli.judge.few_confirmed", start=rules.calendar.start))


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
