"""Find where an entry's own log breaks the rule file's conditional rules."""

from collections.abc import Iterator

from robot.admission.line_findings import finding_at
from robot.judging.crosscheck.sent_parts import lines_lacking_own_part
from robot.judging.entries.location import lacks_locator
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Line
from robot.language import Phrase
from robot.logs.model import Finding

_LOCATOR_EXAMPLES = {"cabrillo": "GRID-LOCATOR: KO85UR", "edi": "PWWLo=KO85UR", "adif": "<MY_GRIDSQUARE:6>KO85UR"}


def conditional_findings(entry: Entry, lines: list[Line], directory: StationDirectory) -> Iterator[Finding]:
    """Yield findings for broken limits, a missing header locator, and lines that send the wrong exchange part."""
    rules, log = directory.rules, entry.logs[0]
    for line in lines:
        if line.breach and line.verdict != "not_allowed":
            what = Phrase(f"limits.name.{line.verdict}")
            yield finding_at(line, "limit_broken", what=what, why=line.breach.why, clause=line.breach.rule.clause)
    if lacks_locator(entry, directory):
        yield log.finding("no_locator", tag=_LOCATOR_EXAMPLES[log.format])
    if not entry.listener:
        for line, index in lines_lacking_own_part(entry, lines, directory):
            yield finding_at(line, "other_part_sent", part=rules.exchange[index].label)
