"""What the rule file's conditions have against an entry's own log."""

from collections.abc import Iterator

from robot.judging.directory import Directory
from robot.judging.model import Entry, Line
from robot.judging.senders import equals_of, expected_parts
from robot.judging.sheet import Sheet
from robot.language import Phrase
from robot.logs.model import Finding
from robot.radio.exchange import ABSENT
from robot.regulation.usage import needs_header_locator


def conditional_findings(entry: Entry, lines: list[Line], directory: Directory) -> Iterator[Finding]:
    rules, log = directory.rules, entry.logs[0]
    for line in lines:
        if line.breach and line.verdict != "not_allowed":
            params = {"what": Phrase(f"limits.name.{line.verdict}"), "why": line.breach.why}
            yield Finding(
                "limit_broken", line.file, line.qso.line, line.qso.text, params | {"clause": line.breach.rule.clause}
            )
    if rules.position_index is None and not directory.of_entry("position", entry) and needs_header_locator(rules):
        yield log.finding("no_locator", tag="PWWLo=KO85UR" if log.format == "edi" else "GRID-LOCATOR: KO85UR")
    for column in rules.columns if not entry.listener else ():
        if any(rules.exchange[index].sent_by for index in column):
            sending = [line for line in lines if line.qso.sent and line.qso.readable]
            parts = expected_parts(column, Sheet(directory, entry, sending), mine=True)
            for line, index in zip(sending, parts, strict=True):
                optional = rules.exchange[column[0]].optional and all(line.qso.sent[one] == ABSENT for one in column)
                if index is None or optional:
                    continue
                if all(line.qso.sent[one] == ABSENT for one in equals_of(index, column, rules)):
                    part = rules.exchange[index].label
                    yield Finding("other_part_sent", line.file, line.qso.line, line.qso.text, {"part": part})
