"""What letters added to their logs, kept beside an export so that judging it agrees with the robot."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import msgspec
from msgspec import Struct

from robot.admission.choice import Choice, as_stand_in, choose_filings, refusals
from robot.judging.entries import build_entry
from robot.judging.model import Filing
from robot.language import Phrase, UsageError
from robot.logs.model import Log
from robot.regulation.schema import Rules

FILE_NAME = "as-received.json"


class Envelope(Struct, frozen=True, omit_defaults=True):
    file: str
    call: str
    band: str = ""
    category: str = ""  # as in `Filing`
    order: int = 0
    refused: bool = False  # for its form, so it only confirms its partners


def needs_envelopes(filings: Sequence[Filing], rules: Rules) -> bool:
    """Whether one station's files, taken by themselves, would make another entry."""
    entries = [build_entry(these, rules) for these in (filings, [Filing(filing.log) for filing in filings])]
    outcomes = {(one.category_id, one.check_bands, one.location, one.operators) for one in entries}
    return len(outcomes) > 1 or any(refusals(filing.log.all_findings, rules) for filing in filings)


def read_envelopes(folder: Path) -> list[Envelope]:
    path = folder / FILE_NAME
    try:
        return msgspec.json.decode(path.read_bytes(), type=list[Envelope]) if path.exists() else []
    except (OSError, msgspec.DecodeError) as error:
        raise UsageError(Phrase("settings.unreadable", file=path, reason=str(error))) from error


def choose_as_received(logs: Iterable[Log], envelopes: Sequence[Envelope], rules: Rules) -> Choice:
    """A station is judged as it was received, unless its files have been changed for others since."""
    known = {(found.file, found.call, found.band): found for found in envelopes}
    opened = [(log, known.get((log.file, log.call, log.band or ""))) for log in logs]
    loose = {log.call for log, envelope in opened if envelope is None}
    choice = choose_filings([log for log, _ in opened if log.call in loose], rules)
    for log, envelope in opened:
        if envelope and log.call not in loose:
            filing = as_stand_in(log) if envelope.refused else Filing(log, envelope.category, envelope.order)
            choice.filings.append(filing)
            choice.for_checking.extend(filing.log.breaches if envelope.refused else ())
    return choice
