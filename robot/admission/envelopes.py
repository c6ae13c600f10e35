"""Store beside exported logs what their emails added, so that judging the export gives the robot's results."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

import msgspec
from msgspec import Struct

from robot.admission.selection import LogSelection, as_check_log, choose_filings, refusals
from robot.admission.wrong_headers import other_readings
from robot.judging.entries.builder import build_entry
from robot.judging.model import Filing
from robot.language import Phrase, UsageError
from robot.logs.model import Log
from robot.regulation.schema import Rules

FILE_NAME = "as-received.json"


class Envelope(Struct, frozen=True, omit_defaults=True):
    """What the email added to one log file: its category, its order of arrival and whether it was refused."""

    file: str
    call: str
    band: str = ""
    category: str = ""  # as in `Filing`
    order: int = 0
    refused: bool = False  # refused for its format, so it only confirms its partners


def needs_envelopes(filings: Sequence[Filing], rules: Rules) -> bool:
    """Return True if one station's files would be judged differently without the details of their emails."""
    without_emails = [Filing(filing.log) for filing in filings]
    entries = [build_entry(filings, rules), build_entry(without_emails, rules)]
    outcomes = {(entry.category_id, entry.check_bands, entry.location, entry.operators) for entry in entries}
    return len(outcomes) > 1 or any(refusals(filing.log.all_findings, rules) for filing in filings)


def read_envelopes(folder: Path) -> list[Envelope]:
    """Return the envelopes saved in the folder, or [] if it has none. Raise UsageError if they are unreadable."""
    path = folder / FILE_NAME
    try:
        return msgspec.json.decode(path.read_bytes(), type=list[Envelope]) if path.exists() else []
    except (OSError, msgspec.DecodeError) as error:
        raise UsageError(Phrase("settings.unreadable", file=path, reason=str(error))) from error


def choose_as_received(logs: Iterable[Log], envelopes: Sequence[Envelope], rules: Rules) -> LogSelection:
    """Choose the logs to judge, using the category, order and refusal that their envelopes record.

    If any file of a station has no envelope, its files have changed since the export, and all its envelopes are
    ignored.
    """
    by_file = {(envelope.file, envelope.call, envelope.band): envelope for envelope in envelopes}

    def with_envelope(log: Log) -> tuple[Log, Envelope | None]:
        for reading in chain([log], other_readings(log, rules) if envelopes else ()):
            if envelope := by_file.get((reading.file, reading.call, reading.band or "")):
                return reading, envelope
        return log, None

    matched = [with_envelope(log) for log in logs]
    changed_calls = {log.call for log, envelope in matched if envelope is None}
    choice = choose_filings([log for log, _ in matched if log.call in changed_calls], rules)
    for log, envelope in matched:
        if envelope and log.call not in changed_calls:
            filing = as_check_log(log) if envelope.refused else Filing(log, envelope.category, envelope.order)
            choice.filings.append(filing)
            choice.for_checking.extend(filing.log.breaches if envelope.refused else ())
    return choice
