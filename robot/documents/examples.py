"""Running the worked examples with which a rule file ends, and saying why one comes out otherwise."""

from collections.abc import Iterable, Iterator
from typing import get_args

from robot.admission.batch import read_files
from robot.admission.choice import choose_filings
from robot.documents.arithmetic import score_steps
from robot.documents.context import Context
from robot.documents.problems import problems
from robot.documents.report import Reporter
from robot.documents.terms import Terms
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.judging.model import Result, Results
from robot.language import Phrase
from robot.logs.model import Finding
from robot.regulation.findings import UNREADABLE, Severity
from robot.regulation.schema import Example, ExampleLog


def differences(example: Example, context: Context) -> Iterator[Phrase]:
    """Where the robot's judging departs from what the example expects."""
    rules = context.rules
    batch = read_files([File(log.file, log.text.encode()) for log in example.logs], rules)
    choice = choose_filings(batch.logs, rules)
    refused = [*batch.unread, *choice.left_out]
    for file in dict.fromkeys(finding.file for finding in refused):
        yield Phrase("cli.rules.refused", file=file)
        causes = [finding for log in batch.logs for finding in log.findings if finding.code in UNREADABLE]
        yield from _causes((finding for finding in (*refused, *causes) if finding.file == file), context)
    if refused:  # all else would differ for want of this log
        return
    results = judge_filings(choice.filings, rules)
    reporter = Reporter(results, context)
    by_file = {log.file: result for result in results.entries for log in result.entry.logs}
    for expected in example.logs:
        if result := by_file.get(expected.file):
            yield from _of_lines(expected, result, reporter)
            yield from _of_entry(expected, result, context)
    yield from _of_standings(example, results)


def _of_lines(expected: ExampleLog, result: Result, reporter: Reporter) -> Iterator[Phrase]:
    lines = [line for line in result.lines if line.file == expected.file]
    if len(lines) != len(expected.verdicts):
        yield _differs(expected.file, "verdicts", expected.verdicts, [line.verdict for line in lines])
        return
    for line, verdict in zip(lines, expected.verdicts, strict=True):
        if line.verdict != verdict:
            yield _differs(f"{line.file}:{line.qso.line}", "verdicts", verdict, line.verdict)
            yield _because(line.qso.text.strip())
            if line.verdict == "not_claimed":
                yield _because(Phrase("findings.not_claimed.problem"))
            elif line.verdict != "ok":
                yield _because(reporter.reason(line))
            own = (one for one in result.entry.findings if (one.file, one.line) == (line.file, line.qso.line))
            yield from _causes(own, reporter.context)
    if expected.points is not None and list(expected.points) != (points := [line.points for line in lines]):
        yield _differs(expected.file, "points", expected.points, points)


def _of_entry(expected: ExampleLog, result: Result, context: Context) -> Iterator[Phrase]:
    entry = result.entry
    if expected.score is not None and expected.score != result.score.total:
        yield _differs(expected.file, "score", expected.score, result.score.total)
        yield _because(
            Phrase("cli.rules.line_points", points=" + ".join(context.say.show(line.points) for line in result.lines))
        )
        yield from (_because(f"{name}: {figure}") for name, figure in score_steps(result.score, Terms(context)))
    if expected.category not in ("", entry.category_id):
        yield _differs(expected.file, "category", expected.category, entry.category_id)
        yield from _causes((one for one in entry.findings if one.code.startswith("category")), context)
    if expected.status not in (None, result.status):
        yield _differs(expected.file, "status", expected.status, result.status)
        if result.status != "ranked":
            yield _because(context.status(result))


def _of_standings(example: Example, results: Results) -> Iterator[Phrase]:
    tables = {table.standing.id: {row.name: row.score for row in table.rows} for table in results.tables}
    for standing, names in example.standings.items():
        if tuple(tables.get(standing, ())) != names:
            yield _differs("standings", standing, names or "—", list(tables.get(standing, "—")))
    for standing, scores in example.scores.items():
        for name, score in scores.items():
            if (actual := tables.get(standing, {}).get(name, "—")) != score:
                yield _differs(f"scores.{standing}", name, score, actual)
    if any(
        names and standing not in tables for standing, names in (*example.standings.items(), *example.scores.items())
    ):
        yield _because(Phrase("cli.rules.tables", names=list(tables) or "—"))


def _causes(findings: Iterable[Finding], context: Context) -> Iterator[Phrase]:
    """As a receipt would put them."""
    found = list({id(finding): finding for finding in findings}.values())
    for severity in get_args(Severity):
        for item in problems(found, severity, context) if severity != "ignore" else ():
            yield _because(item.title)
            yield from (_because(f"  {place}: {text}") for place, text in item.quotes if text)
            yield from (_because(f"  {note}") for note in item.notes)


def _differs(where: str, key: str, expected: object, actual: object) -> Phrase:
    return Phrase("cli.rules.differs", where=where, key=key, expected=expected, actual=actual)


def _because(text: object) -> Phrase:
    return Phrase("cli.rules.because", text=text)
