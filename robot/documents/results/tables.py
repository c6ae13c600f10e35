"""Builds the short standings for emails and the site, and the tables of unranked entries and of awards."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from robot.documents.blocks import Grid
from robot.documents.context import DocumentContext
from robot.judging.model import Result, Results, Row, Table
from robot.regulation.tables.scoring import TieBreak

_SHORT_WIDTHS = (16, 30, 27, 27)


def short_standing_grid(table: Table, context: DocumentContext) -> Grid:
    """Return a standing as a table of four columns, with the score near the left, so that it fits a phone screen."""
    if table.standing.teams:
        keys = ("place_heading", "team", "score", "members")
        rows = [[row.place, context.team_name(row), row.score, team_members_text(row)] for row in table.rows]
    else:
        keys = ("place_heading", "call", "score", "qsos")
        rows = [[row.place, row.name, row.score, qso_counts(row.members[0])] for row in table.rows]
    title, note = context.standing_heading(table.standing), tie_break_note(table, context)
    return Grid(column_headings(keys, context), rows, title, note, _SHORT_WIDTHS)


def unranked_grids(results: Results, context: DocumentContext) -> list[Grid]:
    """Return a list with one table of the unranked entries and the reasons, or an empty list if all are ranked."""
    rows = [
        [result.entry.call, qso_counts(result), context.unranked_reason(result)]
        for result in results.entries
        if result.status != "ranked"
    ]
    return (
        [Grid(column_headings(("call", "qsos", "status"), context), rows, context.say("protocol.unranked"))]
        if rows
        else []
    )


def awards_grids(results: Results, context: DocumentContext) -> list[Grid]:
    """Return a list with one table of the awards other than participation certificates, or [] if there are none."""
    rows = [
        [context.standing_name(table.standing), row.place, context.team_name(row), awards]
        for table in results.tables
        for row in table.rows
        if (awards := row_awards_text(table, row, context, without="certificate"))
    ]
    names = column_headings(("standing", "place_heading", "entrant", "awards"), context)
    return [Grid(names, rows, context.say("protocol.awards"), widths=(30, 8, 26, 76))] if rows else []


def column_headings(keys: Iterable[str], context: DocumentContext) -> list[str]:
    """Return the translated column headings for the given keys of the `words` messages."""
    return [context.say(f"words.{key}") for key in keys]


def qso_counts(result: Result) -> str:
    """Return an entry's QSO counts as "confirmed / claimed"."""
    return f"{result.confirmed} / {result.claimed}"


def team_members_text(row: Row, context: DocumentContext | None = None) -> str:
    """Return the calls of a team's members, separated by commas. If `context` is given, add each member's score."""
    if context is None:
        return ", ".join(member.entry.call for member in row.members)
    return ", ".join(f"{member.entry.call} ({context.say.cell(member.score.total)})" for member in row.members)


def row_awards_text(table: Table, row: Row, context: DocumentContext, without: str = "") -> str:
    """Return the names of the awards that a row won in this table, leaving out awards of the kind `without`."""
    grants = (grant for member in row.members for grant in member.awards if grant.award.kind != without)
    names = (context.award_name(grant) for grant in grants if grant.placing and grant.placing.table is table)
    return "; ".join(dict.fromkeys(names))


def tie_break_note(table: Table, context: DocumentContext) -> str:
    """Return the note that explains how equal scores in a table were ordered, or "" if no tie-break applied."""
    return " ".join(filter(None, [_decided_ties_note(table, context), _shared_places_note(table, context)]))


def _shared_places_note(table: Table, context: DocumentContext) -> str:
    """Return a note on the entries that share a place because their repeats were left out, or "" if there are none.

    The table shows different shares of confirmed QSOs for them, so the shared place would look like a mistake.
    """
    if table.standing.teams or "confirmed_share_without_repeats" not in context.rules.scoring.tie_breaks:
        return ""
    notes = []
    for place, rows in groupby(table.rows, lambda row: row.place):
        shares = {row.name: Fraction(row.members[0].confirmed, row.members[0].claimed or 1) for row in rows}
        if len(set(shares.values())) > 1:
            notes.append(context.say("protocol.shared_place", place=place, calls=list(shares)))
    return " ".join(notes)


def _decided_ties_note(table: Table, context: DocumentContext) -> str:
    """Return a note with the figures that ordered equal scores, or "" if they ordered none."""
    notes = (_tie_figures(table, method, context) for method in context.rules.scoring.tie_breaks)
    return " ".join(filter(None, notes))


def _tie_figures(table: Table, method: TieBreak, context: DocumentContext) -> str:
    """Return a sentence with the figures of one tie-break, or "" if it ordered no equal scores."""
    decided, shares = [(row.name, row.tie_breaks[method]) for row in table.rows if method in row.tie_breaks], []
    if not method.startswith("confirmed_share"):
        figures = "; ".join(
            f"{name} — {context.say.show(Decimal(numerator) / abs(denominator))}"
            for name, (numerator, denominator) in decided
        )
        if not figures:
            return ""
        return context.say("protocol.tie_figures", rule=context.say(f"rules.tie_break.{method}"), figures=figures)
    for name, (confirmed, claimed) in decided:
        percent = Decimal(round(Fraction(1000 * confirmed, claimed or 1))) / 10
        shares.append(context.say("protocol.share", call=name, confirmed=confirmed, claimed=claimed, percent=percent))
    key = "protocol.tie_break" if method == "confirmed_share" else "protocol.tie_break_without_repeats"
    return context.say(key, shares="; ".join(shares)) if shares else ""
