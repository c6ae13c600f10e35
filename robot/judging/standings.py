"""Places: who is in each standing, in what order, and which sport ranks they earn."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from robot.judging.directory import Directory
from robot.judging.model import Placing, Result, Row, Table
from robot.judging.sections import sections
from robot.judging.sheet import Sheet, holds
from robot.judging.teams import team_rows
from robot.language import Phrase
from robot.regulation.conditions import ALWAYS
from robot.regulation.parts import Number
from robot.regulation.result_rules import Norms


def rank(results: Sequence[Result], directory: Directory) -> list[Table]:
    """The standings that anybody is in. Sets each result's status and places."""
    rules = directory.rules
    members = _members([result for result in results if result.status == "unranked"], directory)
    personal = [
        _personal(Table(section, (), family=standing.id if standing.each else ""), entrants, directory)
        for standing in rules.standings
        for section, entrants in sections(standing, members.get(standing.id, ()), directory)
    ]
    tables = []
    for standing in rules.standings:
        if standing.teams and (rows := list(team_rows(standing.teams, personal, directory))):
            tables.append(Table(standing, _placed(rows, least_wins=standing.teams.sum == "places")))
        tables += [table for table in personal if table.source == standing.id]
    for table in tables:
        for row in table.rows:
            for member in row.members:
                member.places.append(Placing(table, row))
    for result in results:
        if result.places:
            result.status = "ranked"
        elif result.status == "unranked":
            result.lacks = _lacks(result, directory)
    return tables


def _lacks(result: Result, directory: Directory) -> Phrase | None:
    """The one thing that would have let an entry into some standing."""
    entry, rules = result.entry, directory.rules
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    conditions = [condition for condition in conditions if not holds(condition, entry, directory, result.contacts)]
    for key in ("inside_or_worked", "inside", "outside", "ranks", "age_under", "power"):
        for condition in conditions:
            if holds(replace(condition, **{key: getattr(ALWAYS, key)}), entry, directory, result.contacts):
                value = getattr(condition, key)
                if key == "ranks":
                    value = [Phrase(f"words.rank.{rank}") for rank in value]
                elif isinstance(value, str):
                    value = rules.regions[value].title
                return Phrase(f"standings.lacks.{key}", value=value)
    return None


def _members(results: Sequence[Result], directory: Directory) -> dict[str, list[Result]]:
    rules, members = directory.rules, {}
    for standing in rules.standings:
        if not standing.teams:
            condition = standing.condition
            members[standing.id] = [
                result for result in results if holds(condition, result.entry, directory, result.contacts)
            ]
    for standing in rules.standings:
        if standing.merge_into and len(members.get(standing.id, ())) < standing.min_entries:
            merged = members[standing.merge_into] + members.pop(standing.id, [])
            members[standing.merge_into] = list(dict.fromkeys(merged))
    return members


def _personal(table: Table, results: list[Result], directory: Directory) -> Table:
    rules = directory.rules
    scores = Counter(result.score.total for result in results)
    rows = [Row(0, result.entry.call, result.score.total, (result,)) for result in results]
    if rules.scoring.tie_break != "none":
        rows = [
            replace(row, tie_break=_tie_break(row.members[0], directory)) if scores[row.score] > 1 else row
            for row in rows
        ]
        decided = Counter(score for score, _ in set(map(_merit, rows)))
        rows = [row if decided[row.score] > 1 else replace(row, tie_break=None) for row in rows]
    return _with_norms(replace(table, rows=_placed(rows)), rules.norms)


def _tie_break(result: Result, directory: Directory) -> tuple[int, int]:
    match directory.rules.scoring.tie_break:
        case "most_qsos":
            return len(result.contacts), 1
        case "fewest_qsos":
            return len(result.contacts), -1
        case "most_multipliers":
            return (result.score.multipliers or 0).as_integer_ratio()
        case "longest_qso":
            return int(max(Sheet(directory, result.entry, result.contacts).numbers("qso.distance"), default=0)), 1
        case "confirmed_share":
            return result.confirmed, result.claimed
    return result.confirmed, result.claimed - sum(line.verdict == "dupe" for line in result.lost)


def _merit(row: Row) -> tuple[Number, Fraction]:
    above, below = row.tie_break or (0, 0)
    return row.score, Fraction(above, below or 1)


def _placed(rows: list[Row], least_wins: bool = False) -> tuple[Row, ...]:
    """Equal merit shares a place: 1, 2, 2, 4."""
    placed: list[Row] = []
    for row in sorted(sorted(rows, key=lambda row: row.name), key=_merit, reverse=not least_wins):
        shares = placed and _merit(row) == _merit(placed[-1])
        placed.append(replace(row, place=placed[-1].place if shares else len(placed) + 1))
    return tuple(placed)


def _with_norms(table: Table, norms: Norms) -> Table:
    """The ВИП is the mean of the best results; a rank asks for its percentage of that."""
    top = norms.top
    if not top or table.source not in norms.standings or len(table.rows) < max(top, norms.min_entries):
        return table
    best = Decimal(sum(row.score for row in table.rows[:top]))
    ladder = sorted(norms.percent.items(), key=lambda step: -step[1])
    rows = tuple(
        # Multiplied out, so that a mean such as 100/3 is compared exactly.
        replace(row, norm=next((rank for rank, percent in ladder if row.score * 100 * top >= best * percent > 0), None))
        for row in table.rows
    )
    return replace(table, rows=rows, benchmark=(best / top).quantize(Decimal("0.01")))
