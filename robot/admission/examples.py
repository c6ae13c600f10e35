"""Running the worked examples with which a rule file ends."""

from collections.abc import Iterator

from robot.admission.batch import read_files
from robot.admission.choice import choose_filings
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.language import Phrase
from robot.regulation.schema import Example, Rules


def differences(example: Example, rules: Rules) -> Iterator[Phrase]:
    """Where the robot's judging departs from what the example expects."""
    batch = read_files([File(log.file, log.text.encode()) for log in example.logs], rules)
    choice = choose_filings(batch.logs, rules)
    results = judge_filings(choice.filings, rules)
    by_file = {log.file: result for result in results.entries for log in result.entry.logs}
    for finding in (*batch.unread, *choice.left_out):
        yield _differs(finding.file, "file", "ok", finding.code)
    for expected in example.logs:
        if result := by_file.get(expected.file):
            verdicts = tuple(line.verdict for line in result.lines if line.file == expected.file)
            for key, wanted, actual in (
                ("verdicts", expected.verdicts, verdicts),
                ("score", expected.score, result.score.total),
                ("category", expected.category or None, result.entry.category_id),
                ("status", expected.status, result.status),
            ):
                if wanted is not None and wanted != actual:
                    yield _differs(expected.file, key, wanted, actual)
    tables = {table.standing.id: tuple(row.name for row in table.rows) for table in results.tables}
    for standing, names in example.standings.items():
        if tables.get(standing, ()) != names:
            yield _differs("standings", standing, names, tables.get(standing, ()))


def _differs(where: str, key: str, expected: object, actual: object) -> Phrase:
    return Phrase("cli.rules.differs", where=where, key=key, expected=expected, actual=actual)
