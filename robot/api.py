"""The public Python API, which `robot` exports: load rules, read logs, judge. All else is private."""

from collections.abc import Iterable
from datetime import datetime
from os import PathLike, fspath
from pathlib import Path

from robot.admission.batch import read_files
from robot.admission.choice import choose_filings, problem_of
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.judging.export import ResultsData, results_data
from robot.language import Phrase, RobotError
from robot.logs.model import Finding, Log
from robot.regulation.loading import find_rules, read_rules, reschedule
from robot.regulation.schema import Rules

__all__ = ["RobotError", "judge", "load_rules", "read_logs"]


def load_rules(rules: str | PathLike[str], *, start: datetime | None = None) -> Rules:
    """A shipped rule file by name, or any by path. `start` moves the contest, with its tours and deadlines."""
    return reschedule(read_rules(find_rules(fspath(rules))), start)


def read_logs(path: str | PathLike[str], rules: Rules) -> list[Log]:
    """The logs in a file: one as a rule. Raises RobotError if it is no log of the contest's format."""
    batch = read_files([File(Path(path).name, Path(path).read_bytes())], rules)
    _raise_for(batch.unread, rules)
    return batch.logs


def judge(logs: Iterable[Log], rules: Rules) -> ResultsData:
    """Cross-check, score and rank. The answer has the shape of `results.json`.

    A log with a fault of form is judged as a check log. Raises RobotError if a log cannot be used at all,
    rather than leave it out unnoticed.
    """
    choice = choose_filings(logs, rules)
    _raise_for(choice.left_out, rules)
    return results_data(judge_filings(choice.filings, rules))


def _raise_for(findings: list[Finding], rules: Rules) -> None:
    if findings:
        raise RobotError(
            *(Phrase("words.in_file", file=found.file, text=problem_of(found, rules)) for found in findings)
        )
