"""The short standings of letters and the site, the lists of the unranked and of awards, and their cells."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from robot.documents.blocks import Grid
from robot.documents.context import Context
from robot.judging.model import Result, Results, Row, Table

_SHORT_WIDTHS = (16, 30, 27, 27)


def short_standing(table: Table, context: Context) -> Grid:
    """Four columns, the score among the first, so that it fits a phone."""
    if table.standing.teams:
        keys = ("place_heading", "team", "score", "members")
        rows = [[row.place, context.team(row), row.score, members(row)] for row in table.rows]
    else:
        keys = ("place_heading", "call", "score", "qsos")
        rows = [[row.place, row.name, row.score, _qsos(row.members[0])] for row in table.rows]
    title, note = context.heading(table.standing), tie_breaks(table, context)
    return Grid(header(keys, context), rows, title, note, _SHORT_WIDTHS)


def unranked(results: Results, context: Context) -> list[Grid]:
    rows = [[one.entry.call, _qsos(one), context.status(one)] for one in results.entries if one.status != "ranked"]
    return [Grid(header(("call", "qsos", "status"), context), rows, context.say("protocol.unranked"))] if rows else []


def awards_table(results: Results, context: Context) -> list[Grid]:
    """All but the certificates for taking part."""
    rows = [
        [context.standing_name(table.standing), row.place, context.team(row), awards]
        for table in results.tables
        for row in table.rows
        if (awards := awards_in(table, row, context, without="certificate"))
    ]
    names = header(("standing", "place_heading", "entrant", "awards"), context)
    return [Grid(names, rows, context.say("protocol.awards"), widths=(30, 8, 26, 76))] if rows else []


def header(keys: Iterable[str], context: Context) -> list[str]:
    return [context.say(f"words.{key}") for key in keys]


def _qsos(result: Result) -> str:
    return f"{result.confirmed} / {result.claimed}"


def members(row: Row, context: Context | None = None) -> str:
    """With a context, each with the score that it brings."""
    scores = (f" ({context.say.cell(member.score.total)})" if context else "" for member in row.members)
    return ", ".join(member.entry.call + score for member, score in zip(row.members, scores, strict=True))


def awards_in(table: Table, row: Row, context: Context, without: str = "") -> str:
    grants = (grant for member in row.members for grant in member.awards if grant.award.kind != without)
    names = (context.award(grant) for grant in grants if grant.placing and grant.placing.table is table)
    return "; ".join(dict.fromkeys(names))


def tie_breaks(table: Table, context: Context) -> str:
    way, shares = context.rules.scoring.tie_break, []
    if not way.startswith("confirmed_share"):
        decided = [(row.name, row.tie_break) for row in table.rows if row.tie_break]
        figures = "; ".join(
            f"{name} — {context.say.show(Decimal(above) / abs(below))}" for name, (above, below) in decided
        )
        return figures and context.say(
            "protocol.tie_figures", rule=context.say(f"rules.tie_break.{way}"), figures=figures
        )
    for row in table.rows:
        if row.tie_break:
            confirmed, claimed = row.tie_break
            percent = Decimal(round(Fraction(1000 * confirmed, claimed or 1))) / 10
            shares.append(
                context.say("protocol.share", call=row.name, confirmed=confirmed, claimed=claimed, percent=percent)
            )
    return context.say("protocol.tie_break", shares="; ".join(shares)) if shares else ""
