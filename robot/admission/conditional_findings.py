"""Find where an entry's own log breaks the rule file's conditional rules."""

from collections.abc import Iterator

from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.exchange_alternatives import equivalent_parts, expected_parts
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Line
from robot.language import Phrase
from robot.logs.model import Finding
from robot.radio.exchange import ABSENT
from robot.regulation.usage import needs_header_locator

_LOCATOR_EXAMPLES = {"cabrillo": "GRID-LOCATOR: KO85UR", "edi": "PWWLo=KO85UR", "adif": "<MY_GRIDSQUARE:6>KO85UR"}


def conditional_findings(entry: Entry, lines: list[Line], directory: StationDirectory) -> Iterator[Finding]:
    """Yield findings for broken limits, a missing header locator, and lines that send the wrong exchange part."""
    rules, log = directory.rules, entry.logs[0]
    for line in lines:
        if line.breach and line.verdict != "not_allowed":
            params = {"what": Phrase(f"limits.name.{line.verdict}"), "why": line.breach.why}
            yield Finding(
                "limit_broken", line.file, line.qso.line, line.qso.text, params | {"clause": line.breach.rule.clause}
            )
    if rules.position_index is None and not directory.entry_value("position", entry) and needs_header_locator(rules):
        yield log.finding("no_locator", tag=_LOCATOR_EXAMPLES[log.format])
    if not entry.listener:
        yield from _wrong_part_findings(entry, lines, directory)


def _wrong_part_findings(entry: Entry, lines: list[Line], directory: StationDirectory) -> Iterator[Finding]:
    """Yield a finding for each line that lacks the exchange alternative which this station must send."""
    rules = directory.rules
    for column in rules.columns:
        if not any(rules.exchange[index].sent_by for index in column):
            continue
        readable = [line for line in lines if line.qso.sent and line.qso.readable]
        expected = expected_parts(column, RuleEvaluator(directory, entry, readable), mine=True)
        for line, index in zip(readable, expected, strict=True):
            sent = line.qso.sent
            is_omitted = rules.exchange[column[0]].optional and all(sent[part] == ABSENT for part in column)
            if index is None or is_omitted:
                continue
            if all(sent[part] == ABSENT for part in equivalent_parts(index, column, rules)):
                label = rules.exchange[index].label
                yield Finding("other_part_sent", line.file, line.qso.line, line.qso.text, {"part": label})
