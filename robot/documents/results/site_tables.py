"""Builds the standings of the public site."""

from collections.abc import Iterator

from robot.documents.blocks import Grid
from robot.documents.results.full_tables import Cells, ProtocolTables
from robot.documents.results.privacy import public_name
from robot.documents.results.tables import column_headings, qso_counts, short_standing_grid, tie_break_note
from robot.judging.model import Table
from robot.regulation.schema import Rules

# Only these cells of the protocol are public.
_COLUMNS = (
    "place_heading", "call", "operators", "region", "location", "qsos",
    "claimed_score", "points", "bonuses", "multipliers", "factor", "penalty", "score",
)  # fmt: skip
_MAIN_COLUMNS = ("place_heading", "call", "score")
_SCORE_PARTS = ("bonuses", "multipliers", "factor", "penalty")
_TEAM_MEMBERS_COLUMN = 3


def standing_grids(protocol: ProtocolTables) -> Iterator[Grid]:
    """Yield a table for each standing. A column that is empty or zero for everyone is left out."""
    context, tables = protocol.context, protocol.results.tables
    rows = {table.standing.id: _rows(protocol, table) for table in tables if not table.standing.teams}
    filled = {key for table_rows in rows.values() for cells in table_rows for key, cell in cells.items() if cell}
    if filled.isdisjoint(_SCORE_PARTS):
        filled.discard("points")  # they equal the score
    keys = [key for key in _COLUMNS if key in _MAIN_COLUMNS or key in filled]
    for table in tables:
        if table.standing.teams:
            short = short_standing_grid(table, context)
            yield Grid(short.header, short.rows, short.title, short.note, details=[_TEAM_MEMBERS_COLUMN])
            continue
        yield Grid(
            column_headings(keys, context),
            [[cells[key] for key in keys] for cells in rows[table.standing.id]],
            context.standing_heading(table.standing),
            tie_break_note(table, context),
            details=[column for column, key in enumerate(keys) if key not in _MAIN_COLUMNS],
        )


def _rows(protocol: ProtocolTables, table: Table) -> list[Cells]:
    """Return the protocol's cells for each row of an individual standing, with those that the site shows otherwise."""
    rows = []
    for row, cells in zip(table.rows, protocol.row_cells(table), strict=True):
        result = row.members[0]
        names = ", ".join(filter(None, map(public_name, result.entry.operators)))
        region = cells["subject"] or _country_name(result.entry.call, protocol.context.rules)
        rows.append(cells | {"operators": names, "region": region, "qsos": qso_counts(result)})
    return rows


def _country_name(call: str, rules: Rules) -> str:
    """Return the name of a call's country as the country file gives it, in English, or "" if it is unknown."""
    place = rules.countries.find(call)
    return rules.countries.names[place.country] if place else ""
