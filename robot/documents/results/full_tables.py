"""Builds the detailed standings tables, with a row for each entry, for the protocol and the spreadsheets."""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from robot.admission.review import claimed_result
from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.documents.results.tables import column_headings, row_awards_text, team_members_text, tie_break_note
from robot.judging.model import Entry, Filing, Result, Results, Row, Table
from robot.language import Figure
from robot.regulation.tables.common import Number, normalise_number

# The cells of one row, indexed by the message key of the column heading.
Cells = dict[str, object]

_BRIEF_COLUMNS = ("place_heading", "call", "operators", "rank_heading", "location", "claimed", "confirmed", "score")
_FULL_COLUMNS = (
    "place_heading", "call", "operators", "birth_year", "rank_heading", "subject", "location", "coach",
    "claimed", "confirmed", "claimed_score", "points", "bonuses", "multipliers", "factor", "penalty", "score", "norm",
)  # fmt: skip
_MAX_COLUMN_CHARS = 34
_SCORE_PATTERN = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,2})?")


class ProtocolTables:
    """Builds the protocol's detailed tables of standings.

    The tables include years of birth, so the public site takes only some of their cells.
    """

    def __init__(self, results: Results, context: DocumentContext) -> None:
        self.results = results
        self.context = context
        self._cells = {
            result.entry.call: _brief_cells(result, context) | _detail_cells(result, context)
            for result in results.entries
        }
        rows = [cells for table in results.tables if not table.standing.teams for cells in self.row_cells(table)]
        # Every table has the same columns, at the same widths. An optional column that is empty is left out.
        self._keys = [
            key for key in _FULL_COLUMNS if key in _BRIEF_COLUMNS or any(cells.get(key, "") != "" for cells in rows)
        ]
        self._column_widths = _column_widths(
            column_headings(self._keys, context), _select_columns(rows, self._keys), context
        )

    def standing_grid(self, table: Table) -> Grid:
        """Return the protocol's table for one standing, individual or team."""
        context, title = self.context, self.context.standing_heading(table.standing)
        if table.standing.teams:
            rows = [
                [row.place, context.team_name(row), team_members_text(row, context), row.score] for row in table.rows
            ]
            first, last = self._column_widths[0], self._column_widths[-1]
            rest = sum(self._column_widths) - first - last
            names = column_headings(("place_heading", "team", "members", "score"), context)
            return Grid(names, rows, title, widths=(first, rest // 3, rest - rest // 3, last))
        note = " ".join(filter(None, [tie_break_note(table, context), _benchmark_note(table, context)]))
        return Grid(
            column_headings(self._keys, context),
            _select_columns(self.row_cells(table), self._keys),
            title,
            note,
            self._column_widths,
        )

    def flat_grid(self) -> Grid:
        """Return all standings and the unranked entries as one table with every column, for sorting and filtering."""
        return _flat_grid(self.results, self._cells, self._keys, self.context)

    def row_cells(self, table: Table) -> list[Cells]:
        """Return the cells of each row of an individual standing."""
        return [_with_placing(row, self._cells[row.name], self.context) for row in table.rows]


def brief_flat_grid(results: Results, context: DocumentContext) -> Grid:
    """Return all standings and the unranked entries as one table with the brief set of columns, for the CSV."""
    return _flat_grid(
        results,
        {result.entry.call: _brief_cells(result, context) for result in results.entries},
        _BRIEF_COLUMNS,
        context,
    )


def _flat_grid(
    results: Results, cells_by_call: dict[str, Cells], keys: Sequence[str], context: DocumentContext
) -> Grid:
    """Return one table with every row of every standing, followed by the unranked entries."""
    rows: list[Cells] = []
    for table in results.tables:
        for row in table.rows:
            team: Cells = {"call": context.team_name(row), "operators": team_members_text(row)}
            cells = _with_placing(row, team if table.standing.teams else cells_by_call[row.name], context)
            rows.append(
                cells
                | {"standing": context.standing_name(table.standing), "awards": row_awards_text(table, row, context)}
            )
    for result in results.entries:
        if result.status != "ranked":
            rows.append(
                cells_by_call[result.entry.call] | {"standing": context.say(f"protocol.status.{result.status}")}
            )
    keys = ("standing", *keys, "awards")
    one_line_rows = [
        [cell.replace("\n", ", ") if isinstance(cell, str) else cell for cell in row]
        for row in _select_columns(rows, keys)
    ]
    return Grid(column_headings(keys, context), one_line_rows)


def _brief_cells(result: Result, context: DocumentContext) -> Cells:
    """Return an entry's basic cells: call, operators, ranks, location and figures.

    A multi-operator entry has one line of text for each operator in the cells about people.
    """
    entry = result.entry
    return {
        "call": entry.call,
        "operators": "\n".join(person.name or person.call or "—" for person in entry.operators),
        "rank_heading": "\n".join(context.rank_name(person.rank) or "—" for person in entry.operators),
        "location": entry.location,
    } | _score_cells(result)


def _score_cells(result: Result) -> Cells:
    """Return the cells with an entry's QSO counts, and its score with the parts that it is made of.

    A part that the contest does not have is empty, and so gets no column.
    """
    score = result.score
    return {
        "claimed": result.claimed,
        "confirmed": result.confirmed,
        "points": score.qso_points,
        "bonuses": normalise_number(sum(bonus.points for bonus in score.bonuses)) if score.bonuses else "",
        "multipliers": "" if score.multipliers is None else score.multipliers,
        "factor": normalise_number(math.prod(factor for _, factor in score.factors)) if score.factors else "",
        "penalty": score.lost_to_penalties,
        "score": score.total,
    }


def _detail_cells(result: Result, context: DocumentContext) -> Cells:
    """Return the cells that only the full protocol has: years of birth, federal subject, coaches and claimed score."""
    entry = result.entry
    years = [str(person.birth_year or "—") for person in entry.operators]
    return {
        "birth_year": "\n".join(years) if any(person.birth_year for person in entry.operators) else "",
        "subject": context.federal_subject(entry),
        "coach": "\n".join(person.name or person.call for person in entry.coaches),
        "claimed_score": _claimed_score(entry, context),
    }


def _with_placing(row: Row, cells: Cells, context: DocumentContext) -> Cells:
    """Return `cells` with the place, score and sports rank norm of a standing's row added."""
    part = row.members[0]
    # The figures differ from the entry's own if the standing counts only a part of the log.
    if "claimed" in cells and (cells["claimed"], cells["score"]) != (part.claimed, row.score):
        cells = cells | _score_cells(part) | {"claimed_score": ""}
    return cells | {"place_heading": row.place, "score": row.score, "norm": context.rank_name(row.norm)}


def _claimed_score(entry: Entry, context: DocumentContext) -> Number:
    """Return the score that the entry's logs state.

    If a log states none, return the score before cross-checking, as in the receipt.
    """
    logs = [log for log in entry.logs if log.band not in entry.check_bands]
    stated = ["".join(log.header_value("score").split()).replace(",", ".") for log in logs]
    if all(_SCORE_PATTERN.fullmatch(text) for text in stated) and (total := sum(map(Decimal, stated))):
        return normalise_number(total)
    filings = [Filing(log, entry.category_id) for log in logs]
    decisions = [
        decision for decision in entry.decisions if decision.verb in ("shift", "category", "region", "checklog")
    ]
    return claimed_result(filings, context.rules, decisions).score.gross


def _select_columns(rows: Iterable[Cells], keys: Sequence[str]) -> list[list[object]]:
    """Return each row as a list of its cells in the order of `keys`. A missing cell is empty."""
    return [[cells.get(key, "") for key in keys] for cells in rows]


def _column_widths(names: Sequence[str], rows: Sequence[Sequence[object]], context: DocumentContext) -> list[int]:
    """Return the width of each column, in characters.

    A column fits the longest word of its heading, and the longest line of its cells up to `_MAX_COLUMN_CHARS`.
    """
    widths = []
    for name, *cells in zip(names, *rows, strict=True):
        lines = [line for cell in cells for line in context.say.cell(cell).split("\n")]
        heading = max(map(len, name.split())) * 6 // 5  # Headings are bold, and may wrap between words.
        widths.append(max([heading, *(min(len(line), _MAX_COLUMN_CHARS) for line in lines)]) + 3)
    return widths


def _benchmark_note(table: Table, context: DocumentContext) -> str:
    """Return the note that gives a standing's benchmark score (ВИП), or says that there are too few entrants for one.

    The note is empty if the standing has no sports rank norms.
    """
    norms = context.rules.norms
    if table.benchmark is not None:
        key = "protocol.benchmark_best" if norms.top == 1 else "protocol.benchmark"
        return context.say(key, value=Figure(table.benchmark), top=norms.top)
    if norms.top and table.source in norms.standings:
        return context.say("protocol.too_few", least=max(norms.top, norms.min_entries))
    return ""
