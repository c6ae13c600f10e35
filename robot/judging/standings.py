"""Places: who is in each standing, in what order, and which sport ranks they earn."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from robot.judging.conditions import holds
from robot.judging.model import Number, Placing, Result, Row, Table, exact
from robot.regulation.result_rules import Norms, Standing, Teams
from robot.regulation.schema import Rules

Worked = Mapping[str, frozenset[str]]


def rank(results: Sequence[Result], worked: Worked, rules: Rules) -> list[Table]:
    """The standings that anybody is in. Sets each result's status and places."""
    members = _members([result for result in results if result.status == "unranked"], worked, rules)
    tables: dict[str, Table] = {}
    for standing in rules.standings:
        if members.get(standing.id):
            tables[standing.id] = _personal(standing, members[standing.id], rules)
    for standing in rules.standings:
        if standing.teams and (rows := list(_team_rows(standing.teams, tables))):
            tables[standing.id] = Table(standing, _placed(rows, lambda row: (row.score, Fraction())))
    ordered = [tables[standing.id] for standing in rules.standings if standing.id in tables]
    for table in ordered:
        for row in table.rows:
            for result in row.members:
                result.status = "ranked"
                result.places.append(Placing(table, row))
    return ordered


def _members(results: Sequence[Result], worked: Worked, rules: Rules) -> dict[str, list[Result]]:
    members = {}
    for standing in rules.standings:
        if not standing.teams:
            condition = standing.condition
            members[standing.id] = [
                result for result in results if holds(condition, result.entry, worked[result.entry.call])
            ]
    for standing in rules.standings:
        if standing.merge_into and len(members.get(standing.id, ())) < standing.min_entries:
            merged = members[standing.merge_into] + members.pop(standing.id, [])
            members[standing.merge_into] = list(dict.fromkeys(merged))
    return members


def _personal(standing: Standing, results: list[Result], rules: Rules) -> Table:
    def merit(row: Row) -> tuple[Number, Fraction]:
        result = row.members[0]
        by_share = rules.scoring.tie_break == "confirmed_share"
        return row.score, Fraction(result.confirmed, result.claimed or 1) if by_share else Fraction()

    rows = _placed([Row(0, result.entry.call, result.score.total, (result,)) for result in results], merit)
    return _with_norms(Table(standing, rows), rules.norms)


def _placed(rows: list[Row], merit: Callable[[Row], tuple[Number, Fraction]]) -> tuple[Row, ...]:
    """Equal merit shares a place: 1, 2, 2, 4."""
    placed: list[Row] = []
    for row in sorted(sorted(rows, key=lambda row: row.name), key=merit, reverse=True):
        shares = placed and merit(row) == merit(placed[-1])
        placed.append(replace(row, place=placed[-1].place if shares else len(placed) + 1))
    return tuple(placed)


def _team_rows(teams: Teams, tables: Mapping[str, Table]) -> Iterator[Row]:
    squads: defaultdict[str, list[Result]] = defaultdict(list)
    for standing, count in teams.best.items():
        by_territory: defaultdict[str, list[Result]] = defaultdict(list)
        for row in tables[standing].rows if standing in tables else ():
            if teams.region in row.members[0].entry.regions:
                by_territory[row.members[0].entry.territory].append(row.members[0])
        for territory, results in by_territory.items():
            squads[territory] += results[:count]
    for territory, squad in squads.items():
        yield Row(0, territory, exact(sum(result.score.total for result in squad)), tuple(squad))


def _with_norms(table: Table, norms: Norms) -> Table:
    """The ВИП is the mean of the best results; a rank asks for its percentage of that."""
    top = norms.top
    if not top or table.standing.id not in norms.standings or len(table.rows) < max(top, norms.min_entries):
        return table
    best = Decimal(sum(row.score for row in table.rows[:top]))
    ladder = sorted(norms.percent.items(), key=lambda step: -step[1])
    rows = tuple(
        # Multiplied out, so that a mean such as 100/3 is compared exactly.
        replace(row, norm=next((rank for rank, percent in ladder if row.score * 100 * top >= best * percent > 0), None))
        for row in table.rows
    )
    return Table(table.standing, rows, (best / top).quantize(Decimal("0.01")))
