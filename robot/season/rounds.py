"""Reads the rounds of a season. A round is one contest's `results.json`."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

import msgspec
from msgspec import Struct

from robot.judging import inputs
from robot.judging.export import FORMAT
from robot.language import Phrase, UsageError
from robot.radio.calls import fold
from robot.regulation.schema import Rules


class RoundEntry(Struct, frozen=True):
    """One of the `entries` in `results.json`."""

    call: str
    category: str | None = None
    status: str = "ranked"


class RoundRow(Struct, frozen=True):
    """One row of a standing in `results.json`. Its name is a call or the name of a team."""

    place: int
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

    `rules` and `operators` come from the inputs that `judge` saves beside `results.json`, so they may be missing.
    """

    path: Path
    entries: tuple[RoundEntry, ...]
    standings: tuple[RoundStanding, ...]
    rules: Rules | None = None
    operators: Mapping[str, frozenset[str]] = {}  # the names of each call's operators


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
        results = msgspec.json.decode(file.read_text("utf-8-sig"), type=_ResultsFile)
    except FileNotFoundError as error:
        raise UsageError(Phrase("settings.no_file", file=file)) from error
    except OSError as error:
        raise UsageError(Phrase("compare.unreadable", file=file, reason=error.strerror)) from error
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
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
    return Round(file, results.entries, results.standings, saved.rules, operators)


def name_key(name: str) -> str:
    """Return the form by which a call or a team's name is matched between rounds: its letters and digits."""
    return "".join(filter(str.isalnum, fold(name).replace("Ё", "E"))) or name
