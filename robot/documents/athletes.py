"""The standings in full, a row for each entry, for the protocol and the spreadsheets."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from robot.admission.review import claim_of
from robot.documents.blocks import Grid
from robot.documents.context import Context
from robot.documents.tables import awards_in, header, members, tie_breaks
from robot.judging.model import Entry, Filing, Result, Results, Row, Table
from robot.language import Figure
from robot.regulation.parts import Number, exact

# A row's cells, by the key of their column's heading.
Cells = dict[str, object]

_BRIEF = ("place_heading", "call", "operators", "rank_heading", "location", "claimed", "confirmed", "score")
_FULL = (
    "place_heading", "call", "operators", "birth_year", "rank_heading", "subject", "location", "coach",
    "claimed", "confirmed", "claimed_score", "points", "penalty", "score", "norm",
)  # fmt: skip
_WIDEST = 34
_NUMBER = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,2})?")


class Athletes:
    """What the protocol says of each entry. Years of birth are here, so none of this is for the site."""

    def __init__(self, results: Results, context: Context) -> None:
        self.results = results
        self.context = context
        self._cells = {
            result.entry.call: _brief(result, context) | _details(result, context) for result in results.entries
        }
        rows = [cells for table in results.tables if not table.standing.teams for cells in self._rows(table)]
        # Every table has the same columns, at the same widths. One that nobody has anything in is left out.
        self._keys = [key for key in _FULL if key in _BRIEF or any(cells.get(key, "") != "" for cells in rows)]
        self._widths = _widths(header(self._keys, context), _picked(rows, self._keys), context)

    def standing(self, table: Table) -> Grid:
        context, title = self.context, self.context.heading(table.standing)
        if table.standing.teams:
            rows = [[row.place, context.team(row), members(row, context), row.score] for row in table.rows]
            first, last = self._widths[0], self._widths[-1]
            rest = sum(self._widths) - first - last
            names = header(("place_heading", "team", "members", "score"), context)
            return Grid(names, rows, title, widths=(first, rest // 3, rest - rest // 3, last))
        note = " ".join(filter(None, [tie_breaks(table, context), _benchmark(table, context)]))
        return Grid(header(self._keys, context), _picked(self._rows(table), self._keys), title, note, self._widths)

    def flat(self) -> Grid:
        return _flat(self.results, self._cells, self._keys, self.context)

    def _rows(self, table: Table) -> list[Cells]:
        return [_placed(row, self._cells[row.name], self.context) for row in table.rows]


def flat_table(results: Results, context: Context) -> Grid:
    return _flat(results, {result.entry.call: _brief(result, context) for result in results.entries}, _BRIEF, context)


def _flat(results: Results, known: dict[str, Cells], keys: Sequence[str], context: Context) -> Grid:
    """Every row of every standing, then the unranked: one table, for sorting and filtering."""
    rows: list[Cells] = []
    for table in results.tables:
        for row in table.rows:
            team: Cells = {"call": context.team(row), "operators": members(row)}
            cells = _placed(row, team if table.standing.teams else known[row.name], context)
            rows.append(
                cells | {"standing": context.standing_name(table.standing), "awards": awards_in(table, row, context)}
            )
    for result in results.entries:
        if result.status != "ranked":
            rows.append(known[result.entry.call] | {"standing": context.say(f"protocol.status.{result.status}")})
    keys = ("standing", *keys, "awards")
    cells_in_line = [[c.replace("\n", ", ") if isinstance(c, str) else c for c in row] for row in _picked(rows, keys)]
    return Grid(header(keys, context), cells_in_line)


def _brief(result: Result, context: Context) -> Cells:
    """A crew has a line for each operator in each of its cells."""
    entry = result.entry
    return {
        "call": entry.call,
        "operators": "\n".join(person.name or person.call or "—" for person in entry.operators),
        "rank_heading": "\n".join(context.rank(person.rank) or "—" for person in entry.operators),
        "location": entry.location,
    } | _figures(result)


def _figures(result: Result) -> Cells:
    score = result.score
    return {
        "claimed": result.claimed,
        "confirmed": result.confirmed,
        "points": exact(score.total + score.lost_to_penalties),
        "penalty": score.lost_to_penalties,
        "score": score.total,
    }


def _details(result: Result, context: Context) -> Cells:
    entry = result.entry
    years = [str(person.birth_year or "—") for person in entry.operators]
    return {
        "birth_year": "\n".join(years) if any(person.birth_year for person in entry.operators) else "",
        "subject": context.subject(entry),
        "coach": "\n".join(person.name or person.call for person in entry.coaches),
        "claimed_score": _claimed_score(entry, context),
    }


def _placed(row: Row, cells: Cells, context: Context) -> Cells:
    part = row.members[0]
    if "claimed" in cells and (cells["claimed"], cells["score"]) != (part.claimed, row.score):  # a part of the log
        cells = cells | _figures(part) | {"claimed_score": ""}
    return cells | {"place_heading": row.place, "score": row.score, "norm": context.rank(row.norm)}


def _claimed_score(entry: Entry, context: Context) -> Number:
    """The entrant's own figure, or else the one that their receipt gave."""
    logs = [log for log in entry.logs if log.band not in entry.check_bands]
    stated = ["".join(log.stated("score").split()).replace(",", ".") for log in logs]
    if all(_NUMBER.fullmatch(text) for text in stated) and (total := sum(map(Decimal, stated))):
        return exact(total)
    filings = [Filing(log, entry.category_id) for log in logs]
    own = [decision for decision in entry.decisions if decision.verb in ("shift", "category", "region", "checklog")]
    return claim_of(filings, context.rules, own).score.gross


def _picked(rows: Iterable[Cells], keys: Sequence[str]) -> list[list[object]]:
    return [[cells.get(key, "") for key in keys] for cells in rows]


def _widths(names: Sequence[str], rows: Sequence[Sequence[object]], context: Context) -> list[int]:
    """In letters: a column holds each word of its heading, and its cells' lines whole as far as is reasonable."""
    widths = []
    for name, *cells in zip(names, *rows, strict=True):
        lines = [line for cell in cells for line in context.say.cell(cell).split("\n")]
        heading = max(map(len, name.split())) * 6 // 5  # it is in bold, and may wrap
        widths.append(max([heading, *(min(len(line), _WIDEST) for line in lines)]) + 3)
    return widths


def _benchmark(table: Table, context: Context) -> str:
    norms = context.rules.norms
    if table.benchmark is not None:
        key = "protocol.benchmark_best" if norms.top == 1 else "protocol.benchmark"
        return context.say(key, value=Figure(table.benchmark), top=norms.top)
    if norms.top and table.source in norms.standings:
        return context.say("protocol.too_few", least=max(norms.top, norms.min_entries))
    return ""
