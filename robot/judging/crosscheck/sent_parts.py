"""Find the lines that send another station's kind of exchange, such as a state where a serial is due."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from robot.judging.evaluation.evaluator import RuleEvaluator
from robot.judging.evaluation.exchange_alternatives import equivalent_parts, expected_parts
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Entry, Line
from robot.logs.model import Finding
from robot.radio.exchange import ABSENT, BLANKS, UNKNOWN


def lines_lacking_own_part(
    entry: Entry, lines: Sequence[Line], directory: StationDirectory
) -> Iterator[tuple[Line, int]]:
    """Yield each line that lacks the exchange alternative which this station must send, with that part's index."""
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
                yield line, index


def discard_wrong_parts(entry: Entry, lines: Sequence[Line], directory: StationDirectory) -> None:
    """Treat a sent part of the wrong kind as blank where the partner copied the right kind. Call it after pairing.

    The log then does not record what was sent, so the part is not held against the partner. The entry gets a finding.
    """
    rules = directory.rules
    if not any(field.sent_by for field in rules.exchange):
        return
    disputed = [line for line in lines if line.partner and not line.agreed]
    discarded = [
        (line, index)
        for line, index in lines_lacking_own_part(entry, disputed, directory)
        if line.partner and line.partner.qso.received and line.partner.qso.received[index] not in BLANKS
    ]
    for line, index in discarded:
        column = next(column for column in rules.columns if index in column)
        sent = tuple(UNKNOWN if part in column else value for part, value in enumerate(line.qso.sent))
        line.qso = replace(line.qso, sent=sent)
    for line, index in discarded[:1]:
        params = {"part": rules.exchange[index].label}
        entry.findings.append(
            Finding("other_part_sent", line.file, line.qso.line, line.qso.text, params, len(discarded))
        )
