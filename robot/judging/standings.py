"""Places: who is in each standing, in what order, and which sport ranks they earn."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from robot.judging.conditions import holds
from robot.judging.model import Number, Placing, Result, Row, Table, exact
from robot.language import Phrase
from robot.regulation.parts import Condition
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
            tables[standing.id] = Table(standing, _placed(rows))
    ordered = [tables[standing.id] for standing in rules.standings if standing.id in tables]
    for table in ordered:
        for row in table.rows:
            for result in row.members:
                result.status = "ranked"
                result.places.append(Placing(table, row))
    for result in results:
        if result.status == "unranked":
            result.lacks = _lacks(result, worked[result.entry.call], rules)
    return ordered


def _lacks(result: Result, worked: frozenset[str], rules: Rules) -> Phrase | None:
    """The one thing that would have let an entry into some standing."""
    entry = result.entry
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    for key in ("inside_or_worked", "inside", "outside", "ranks", "age_under", "power"):
        for condition in conditions:
            if holds(replace(condition, **{key: getattr(Condition(), key)}), entry, worked):
                value = getattr(condition, key)
                if key == "ranks":
                    value = [Phrase(f"words.rank.{rank}") for rank in value]
                elif isinstance(value, str):
                    value = rules.regions[value].title
                return Phrase(f"standings.lacks.{key}", value=value)
    return None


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
    scores = Counter(result.score.total for result in results)
    rows = [Row(0, result.entry.call, result.score.total, (result,)) for result in results]
    if rules.scoring.tie_break != "none":
        rows = [replace(row, tie_break=_share(row.members[0], rules)) if scores[row.score] > 1 else row for row in rows]
        decided = Counter(score for score, _ in set(map(_merit, rows)))
        rows = [row if decided[row.score] > 1 else replace(row, tie_break=None) for row in rows]
    return _with_norms(Table(standing, _placed(rows)), rules.norms)


def _share(result: Result, rules: Rules) -> tuple[int, int]:
    """The QSOs confirmed, and those claimed."""
    if rules.scoring.tie_break == "confirmed_share":
        return result.confirmed, result.claimed
    return result.confirmed, result.claimed - sum(line.verdict == "dupe" for line in result.lines)


def _merit(row: Row) -> tuple[Number, Fraction]:
    confirmed, claimed = row.tie_break or (0, 0)
    return row.score, Fraction(confirmed, claimed or 1)


def _placed(rows: list[Row]) -> tuple[Row, ...]:
    """Equal merit shares a place: 1, 2, 2, 4."""
    placed: list[Row] = []
    for row in sorted(sorted(rows, key=lambda row: row.name), key=_merit, reverse=True):
        shares = placed and _merit(row) == _merit(placed[-1])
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
