"""The official protocol, and the shorter standings that go in letters and on the site."""

from collections.abc import Iterator

from robot.documents.blocks import Block, Facts, Grid, Page, Paragraph
from robot.documents.context import Context, Official
from robot.documents.rulings import is_undone, ruling
from robot.judging.decisions import published
from robot.judging.model import Result, Results, Row, Table

_SHORT = ("place_heading", "call", "claimed", "confirmed", "score")
_FULL = ("place_heading", "call", "operators", "rank_heading", "location", "claimed", "confirmed", "score")


def short_standing(table: Table, context: Context) -> Grid:
    if table.standing.teams:
        return _teams(table, context, with_awards=False)
    rows = [[row.place, row.name, row.members[0].claimed, row.members[0].confirmed, row.score] for row in table.rows]
    return Grid(_header(_SHORT, context), rows, context.standing(table.standing))


def protocol_page(results: Results, stage: str, context: Context) -> Page:
    """`stage` is `preliminary` or `final`."""
    say = context.say
    ranked = sum(result.status == "ranked" for result in results.entries)
    blocks: list[Block] = [
        Facts(
            [
                (say("protocol.contest"), context.title),
                (say("protocol.dates"), context.dates),
                (say("protocol.logs"), say("protocol.logs_ranked", count=len(results.entries), ranked=ranked)),
            ]
        )
    ]
    for table in results.tables:
        blocks.append(_teams(table, context, with_awards=True) if table.standing.teams else _personal(table, context))
    blocks += unranked(results, context)
    if published(results.journal):
        blocks.append(_decisions(results, context))
    blocks += map(Paragraph, _figures(context))
    return Page(say(f"protocol.title.{stage}"), blocks)


def signatories(context: Context) -> tuple[Official, ...]:
    """Without names in the config, the lines are left blank to fill in by hand."""
    roles = ("protocol.chief_judge", "protocol.chief_secretary")
    return context.officials or tuple(Official(role=context.say(role)) for role in roles)


def unranked(results: Results, context: Context) -> list[Grid]:
    say = context.say
    rows = [
        [
            result.entry.call,
            result.claimed,
            result.confirmed,
            context.status(result),
        ]
        for result in results.entries
        if result.status != "ranked"
    ]
    header = _header(("call", "claimed", "confirmed", "status"), context)
    return [Grid(header, rows, say("protocol.unranked"))] if rows else []


def flat_table(results: Results, context: Context) -> Grid:
    """Every row of every standing, then the unranked: one table, for sorting and filtering."""
    rows: list[list[object]] = []
    for table in results.tables:
        for row in table.rows:
            team = [row.place, context.team(row), _members(row), "", row.name, "", "", row.score]
            cells = team if table.standing.teams else _cells(row.members[0], row.place, context)
            rows.append([table.standing.id, *cells, _awards(table, row, context)])
    for result in results.entries:
        if result.status != "ranked":
            rows.append([context.say(f"protocol.status.{result.status}"), *_cells(result, "", context), ""])
    return Grid(_header(("standing", *_FULL, "awards"), context), rows)


def _personal(table: Table, context: Context) -> Grid:
    say, norms = context.say, context.rules.norms
    header = _header((*_FULL, *(["norm"] if table.benchmark else []), "awards"), context)
    rows = [
        [
            *_cells(row.members[0], row.place, context),
            *([context.rank(row.norm)] if table.benchmark else []),
            _awards(table, row, context),
        ]
        for row in table.rows
    ]
    note = ""
    if table.benchmark is not None:
        note = say("protocol.benchmark", value=table.benchmark, top=norms.top)
    elif norms.top and table.standing.id in norms.standings:
        note = say("protocol.too_few", least=max(norms.top, norms.min_entries))
    return Grid(header, rows, context.standing(table.standing), note)


def _cells(result: Result, place: int | str, context: Context) -> list[object]:
    people = result.entry.operators
    names = ", ".join(person.name or person.call for person in people)
    ranks = ", ".join(context.rank(person.rank) or "—" for person in people)
    entry = result.entry
    return [place, entry.call, names, ranks, entry.location, result.claimed, result.confirmed, result.score.total]


def _teams(table: Table, context: Context, with_awards: bool) -> Grid:
    header = _header(("place_heading", "team", "members", "score", *(["awards"] if with_awards else [])), context)
    rows = [
        [
            row.place,
            context.team(row),
            _members(row),
            row.score,
            *([_awards(table, row, context)] if with_awards else []),
        ]
        for row in table.rows
    ]
    return Grid(header, rows, context.standing(table.standing))


def _members(row: Row) -> str:
    return ", ".join(member.entry.call for member in row.members)


def _awards(table: Table, row: Row, context: Context) -> str:
    grants = [grant for grant in row.members[0].awards if grant.placing and grant.placing.table is table]
    return "; ".join(map(context.award, grants))


def _decisions(results: Results, context: Context) -> Grid:
    rows = [
        [
            decision.number,
            context.say.show(decision.time),
            ruling(decision, context)
            + (f". {context.say('rulings.undone')}" if is_undone(decision, results.journal) else ""),
            decision.reason,
            context.author(decision.author),
        ]
        for decision in published(results.journal)
    ]
    header = _header(("number", "time", "decision", "reason", "judge"), context)
    return Grid(header, rows, context.say("report.heading.decisions"))


def _figures(context: Context) -> Iterator[str]:
    """Which of the organiser's figures were applied, and which were never entered."""
    say, norms, removal = context.say, context.rules.norms, context.rules.removal
    if norms.standings and not norms.top:
        yield say("protocol.no_norms")
    if norms.percent:
        steps = [f"{context.rank(rank)} — {say.show(percent)} %" for rank, percent in norms.percent.items()]
        yield say("protocol.norms", steps=steps)
    if removal.voided_percent is not None:
        yield say("protocol.voided_limit", percent=removal.voided_percent)
    if removal.skipped_serials_percent is not None:
        yield say("protocol.serials_limit", percent=removal.skipped_serials_percent)
    if removal.clause and removal.voided_percent is None and removal.skipped_serials_percent is None:
        yield say("protocol.no_removal")


def _header(keys: tuple[str, ...], context: Context) -> list[str]:
    return [context.say(f"words.{key}") for key in keys]
