"""The public Python API, exported by `robot`: load rules, read logs and judge them. Everything else is private."""

from collections.abc import Iterable
from datetime import datetime
from os import PathLike, fspath
from pathlib import Path

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings, finding_message
from robot.files.kinds import File
from robot.judging.contest import judge_filings
from robot.judging.export import ResultsData, results_data
from robot.language import Phrase, RobotError
from robot.logs.model import Finding, Log
from robot.regulation.loading import find_rules, read_rules, reschedule
from robot.regulation.schema import Rules

__all__ = ["RobotError", "judge", "load_rules", "read_logs"]


def load_rules(rules: str | PathLike[str], *, start: datetime | None = None) -> Rules:
    """Load a shipped rule file by name, or any rule file by path.

    If `start` is given, the contest is moved to that time, together with its tours and deadlines.
    """
    return reschedule(read_rules(find_rules(fspath(rules))), start)


def read_logs(path: str | PathLike[str], rules: Rules) -> list[Log]:
    """Read a log file and return the logs in it. There is usually one.

    Raises RobotError if the file is not a log in the contest's format.
    """
    batch = read_files([File(Path(path).name, Path(path).read_bytes())], rules)
    _raise_if_any(
        batch.unread or [log.breaches[0] for log in batch.logs[:1] if log.format not in rules.log.formats], rules
    )
    return batch.logs


def judge(logs: Iterable[Log], rules: Rules) -> ResultsData:
    """Cross-check, score and rank the logs. Return a dict with the structure of `results.json`.

    A log that breaks a formal requirement is judged as a check log. Raises RobotError if a log cannot be used at all,
    so that no log is left out unnoticed.
    """
    choice = choose_filings(logs, rules)
    _raise_if_any(choice.left_out, rules)
    return results_data(judge_filings(choice.filings, rules))


def _raise_if_any(findings: list[Finding], rules: Rules) -> None:
    """Raise a RobotError that describes each finding. Do nothing if there are no findings."""
    if findings:
        raise RobotError(
            *(Phrase("words.in_file", file=finding.file, text=finding_message(finding, rules)) for finding in findings)
        )
