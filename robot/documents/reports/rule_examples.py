"""Runs the worked examples at the end of a rule file, and explains any result that differs from the expected one."""

from collections.abc import Iterable, Iterator
from typing import get_args

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings
from robot.documents.context import DocumentContext
from robot.documents.reports.check_report import CheckReporter
from robot.documents.reports.problems import problem_items
from robot.documents.reports.score_breakdown import score_steps
from robot.documents.rule_text.describer import RuleDescriber
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.judging.model import Result, Results
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import Phrase
from robot.logs.model import Finding
from robot.regulation.findings import UNREADABLE, Severity
from robot.regulation.schema import Example, ExampleLog


def example_differences(example: Example, context: DocumentContext) -> Iterator[Phrase]:
    """Judge a rule file's worked example, and yield messages that explain each difference from its expected results."""
    rules = context.rules
    batch = read_files([File(log.file, log.text.encode()) for log in example.logs], rules)
    choice = choose_filings(batch.logs, rules)
    refused = [*batch.unread, *choice.left_out]
    for file in dict.fromkeys(finding.file for finding in refused):
        yield Phrase("cli.rules.refused", file=file)
        causes = [finding for log in batch.logs for finding in log.findings if finding.code in UNREADABLE]
        yield from _explain_findings((finding for finding in (*refused, *causes) if finding.file == file), context)
    if refused:  # Without this log, every other result would differ too.
        return
    results = judge_filings(choice.filings, rules)
    reporter = CheckReporter(results, context)
    by_file = {log.file: result for result in results.entries for log in result.entry.logs}
    differences: list[Phrase] = []
    for expected in example.logs:
        if result := by_file.get(expected.file):
            differences += _line_differences(expected, result, reporter)
            differences += _entry_differences(expected, result, context)
    differences += _standing_differences(example, results)
    yield from differences
    if differences:  # What the judges would be told may be the cause, such as a missing locator.
        for warning in find_warnings(results):
            yield _explanation(f"{warning.call}: {context.say.show(warning.phrase)}")


def _line_differences(expected: ExampleLog, result: Result, reporter: CheckReporter) -> Iterator[Phrase]:
    """Yield messages about the lines of one log whose verdicts or points are not as expected."""
    lines = [line for line in result.lines if line.file == expected.file]
    if len(lines) != len(expected.verdicts):
        yield _difference_message(expected.file, "verdicts", expected.verdicts, [line.verdict for line in lines])
        return
    for line, verdict in zip(lines, expected.verdicts, strict=True):
        if line.verdict != verdict:
            yield _difference_message(f"{line.file}:{line.qso.line}", "verdicts", verdict, line.verdict)
            yield _explanation(line.qso.text.strip())
            if line.verdict == "not_claimed":
                yield _explanation(Phrase("findings.not_claimed.problem"))
            elif line.verdict != "ok":
                yield _explanation(reporter.loss_reason(line))
            own = (one for one in result.entry.findings if (one.file, one.line) == (line.file, line.qso.line))
            yield from _explain_findings(own, reporter.context)
    if expected.points is not None and list(expected.points) != (points := [line.points for line in lines]):
        yield _difference_message(expected.file, "points", expected.points, points)


def _entry_differences(expected: ExampleLog, result: Result, context: DocumentContext) -> Iterator[Phrase]:
    """Yield messages if an entry's score, category or status is not as expected."""
    entry = result.entry
    if expected.score is not None and expected.score != result.score.total:
        yield _difference_message(expected.file, "score", expected.score, result.score.total)
        yield _explanation(
            Phrase("cli.rules.line_points", points=" + ".join(context.say.show(line.points) for line in result.lines))
        )
        yield from (
            _explanation(f"{name}: {figure}") for name, figure in score_steps(result.score, RuleDescriber(context))
        )
    if expected.category not in ("", entry.category_id):
        yield _difference_message(expected.file, "category", expected.category, entry.category_id)
        yield from _explain_findings((one for one in entry.findings if one.code.startswith("category")), context)
    if expected.status not in (None, result.status):
        yield _difference_message(expected.file, "status", expected.status, result.status)
        if result.status != "ranked":
            yield _explanation(context.unranked_reason(result))


def _standing_differences(example: Example, results: Results) -> Iterator[Phrase]:
    """Yield messages about the standings whose order or scores are not as expected."""
    tables = {table.standing.id: {row.name: row.score for row in table.rows} for table in results.tables}
    for standing, names in example.standings.items():
        if tuple(tables.get(standing, ())) != names:
            yield _difference_message("standings", standing, names or "—", list(tables.get(standing, "—")))
    for standing, scores in example.scores.items():
        for name, score in scores.items():
            if (actual := tables.get(standing, {}).get(name, "—")) != score:
                yield _difference_message(f"scores.{standing}", name, score, actual)
    if any(
        names and standing not in tables for standing, names in (*example.standings.items(), *example.scores.items())
    ):
        yield _explanation(Phrase("cli.rules.tables", names=list(tables) or "—"))


def _explain_findings(findings: Iterable[Finding], context: DocumentContext) -> Iterator[Phrase]:
    """Yield explanation lines for the findings, worded as in a receipt."""
    unique = list({id(finding): finding for finding in findings}.values())
    for severity in get_args(Severity):
        if severity == "ignore":
            continue
        for item in problem_items(unique, severity, context):
            yield _explanation(item.title)
            yield from (_explanation(f"  {place}: {text}") for place, text in item.quotes if text)
            yield from (_explanation(f"  {note}") for note in item.notes)


def _difference_message(where: str, key: str, expected: object, actual: object) -> Phrase:
    """Return the message that `key` at `where` has the value `actual` instead of `expected`."""
    return Phrase("cli.rules.differs", where=where, key=key, expected=expected, actual=actual)


def _explanation(text: object) -> Phrase:
    """Return `text` as an explanation line, to follow a message about a difference."""
    return Phrase("cli.rules.because", text=text)
