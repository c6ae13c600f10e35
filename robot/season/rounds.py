"""Reads the rounds of a season. A round is one contest's `results.json`."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from robot.files.decoding import decode
from robot.judging import inputs
from robot.judging.export import FORMAT
from robot.language import Phrase, UsageError
from robot.radio.calls import fold, is_station_call
from robot.regulation.schema import Rules
from robot.regulation.tables.results import Standing


class RoundEntry(Struct, frozen=True):
    """One of the `entries` in `results.json`."""

    call: str
    category: str | None = None
    status: str = "ranked"


class RoundRow(Struct, frozen=True):
    """One row of a standing in `results.json`. Its name is a call or the name of a team."""

    place: Annotated[int, Meta(ge=1)]
    name: str
    score: Decimal


class RoundStanding(Struct, frozen=True):
    """One of the `standings` in `results.json`."""

    id: str
    rows: tuple[RoundRow, ...]


class _ResultsFile(Struct, frozen=True):
    """The part of `results.json` that a season needs."""

    entries: tuple[RoundEntry, ...]
    standings: tuple[RoundStanding, ...]
    format: int = FORMAT


class Round(Struct, frozen=True):
    """The results of one contest.

    `rules`, `definitions` and `operators` come from the inputs that `judge` saves beside `results.json`.
    They are missing if only that file is given.
    """

    path: Path
    entries: tuple[RoundEntry, ...]
    standings: tuple[RoundStanding, ...]
    rules: Rules | None = None
    definitions: Mapping[str, Standing] = {}  # the rules of each standing, by its id
    operators: Mapping[str, frozenset[str]] = {}  # the names of each call's operators

    def ranks_teams(self, standing: RoundStanding) -> bool:
        """Return True if the standing's rows are teams. Without the rules, that is so if no row is named by a call."""
        if definition := self.definitions.get(standing.id):
            return definition.teams is not None
        return not any(is_station_call(fold(row.name)) for row in standing.rows)

    def lowest_score_wins(self, standing: RoundStanding) -> bool:
        """Return True if the standing ranks teams by the sum of their places, as its rules or else its rows show."""
        if definition := self.definitions.get(standing.id):
            return definition.teams is not None and definition.teams.sum == "places"
        scores = [row.score for row in sorted(standing.rows, key=lambda row: row.place)]
        return self.ranks_teams(standing) and len(set(scores)) > 1 and scores == sorted(scores)


def read_rounds(paths: Sequence[Path]) -> list[Round]:
    """Read a round from each `results.json`, or from the folder that holds it. Raise UsageError on a bad file."""
    rounds: dict[Path, Round] = {}
    for path in paths:
        file = path / "results.json" if path.is_dir() else path
        if file.resolve() in rounds:
            raise UsageError(Phrase("season.given_twice", file=file))
        rounds[file.resolve()] = _read_round(file)
    return list(rounds.values())


def _read_round(file: Path) -> Round:
    """Read one `results.json`, and the rules and operators from the saved inputs beside it."""
    try:
        results = msgspec.json.decode(decode(file.read_bytes()), type=_ResultsFile)
    except FileNotFoundError as error:
        raise UsageError(Phrase("settings.no_file", file=file)) from error
    except OSError as error:
        raise UsageError(Phrase("compare.unreadable", file=file, reason=error.strerror)) from error
    except msgspec.DecodeError as error:
        raise UsageError(Phrase("season.not_results", file=file, reason=str(error))) from error
    if results.format != FORMAT:
        raise UsageError(Phrase("season.not_results", file=file, reason=f"format {results.format}"))
    inputs_file = file.with_name(inputs.FILE_NAME)
    # A renamed copy of `results.json` may lie beside the inputs of another contest.
    has_inputs = file.name == "results.json" and inputs_file.is_file()
    saved = inputs.unpack_inputs(inputs_file.read_bytes()) if has_inputs else None
    if saved is None:
        return Round(file, results.entries, results.standings)
    operators = {
        filing.log.call: frozenset(fold(person.name) for person in filing.log.operators if not person.coach) - {""}
        for filing in saved.filings
    }
    # A standing with `each` gets its ids and titles only during judging.
    definitions = {table.standing.id: table.standing for table in saved.judge().tables}
    return Round(file, results.entries, results.standings, saved.rules, definitions, operators)


def name_key(name: str) -> str:
    """Return the form by which a call or a team's name is matched between rounds: its letters and digits."""
    return "".join(filter(str.isalnum, fold(name).replace("Ё", "E"))) or name
