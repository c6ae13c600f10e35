"""Rank the entries: who is in each standing, in what order, and which sport ranks they earn."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from robot.judging.evaluation.evaluator import RuleEvaluator, condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Placing, Result, Row, Table
from robot.judging.ranking.sections import split_standing
from robot.judging.ranking.teams import team_rows
from robot.language import Phrase
from robot.regulation.tables.common import Number
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.results import Norms
from robot.regulation.tables.scoring import TieBreak


def rank_entries(results: Sequence[Result], directory: StationDirectory) -> list[Table]:
    """Return the tables of all non-empty standings, and set each result's status and places."""
    rules = directory.rules
    members = _members_by_standing([result for result in results if result.status == "unranked"], directory)
    personal = [
        _personal_table(Table(section, (), family=standing.id if standing.each else ""), entrants, directory)
        for standing in rules.standings
        for section, entrants in split_standing(standing, members.get(standing.id, ()), directory)
    ]
    tables = []
    for standing in rules.standings:
        if standing.teams and (rows := list(team_rows(standing.teams, personal, directory))):
            tables.append(Table(standing, _assign_places(rows, lowest_wins=standing.teams.sum == "places")))
        tables += [table for table in personal if table.source == standing.id]
    for table in tables:
        for row in table.rows:
            for member in row.members:
                member.places.append(Placing(table, row))
    for result in results:
        if result.places:
            result.status = "ranked"
        elif result.status == "unranked":
            result.lacks = _unmet_requirement(result, directory)
    return tables


def _unmet_requirement(result: Result, directory: StationDirectory) -> Phrase | None:
    """Return the single unmet requirement that keeps an unranked entry out of a standing, or None."""
    entry, rules = result.entry, directory.rules
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    conditions = [
        condition for condition in conditions if not condition_holds(condition, entry, directory, result.contacts)
    ]
    for key in ("inside_or_worked", "inside", "outside", "ranks", "age_under", "power"):
        for condition in conditions:
            if condition_holds(replace(condition, **{key: getattr(ALWAYS, key)}), entry, directory, result.contacts):
                value = getattr(condition, key)
                if key == "ranks":
                    value = [Phrase(f"words.rank.{rank}") for rank in value]
                elif isinstance(value, str):
                    value = rules.regions[value].title
                return Phrase(f"standings.lacks.{key}", value=value)
    return None


def _members_by_standing(results: Sequence[Result], directory: StationDirectory) -> dict[str, list[Result]]:
    """Return the results in each personal standing by its id, after merging standings that are too small."""
    rules, members = directory.rules, {}
    for standing in rules.standings:
        if not standing.teams:
            condition = standing.condition
            members[standing.id] = [
                result for result in results if condition_holds(condition, result.entry, directory, result.contacts)
            ]
    for standing in rules.standings:
        if standing.merge_into and len(members.get(standing.id, ())) < standing.min_entries:
            merged = members[standing.merge_into] + members.pop(standing.id, [])
            members[standing.merge_into] = list(dict.fromkeys(merged))
    return members


def _personal_table(table: Table, results: list[Result], directory: StationDirectory) -> Table:
    """Return the table filled with these results, with tie-breaks, places and sport ranks."""
    rows = [Row(0, result.entry.call, result.score.total, (result,)) for result in results]
    for method in directory.rules.scoring.tie_breaks:
        ties: defaultdict[object, list[Row]] = defaultdict(list)
        for row in rows:
            ties[_ranking_key(row)].append(row)
        rows = [row for tied in ties.values() for row in _break_tie(tied, method, directory)]
    return _with_sport_ranks(replace(table, rows=_assign_places(rows)), directory.rules.norms)


def _break_tie(tied: list[Row], method: TieBreak, directory: StationDirectory) -> list[Row]:
    """Return the tied rows with their values for this tie-break, or unchanged if it does not tell any of them apart."""
    if len(tied) == 1:
        return tied
    rows = [
        replace(row, tie_breaks=row.tie_breaks | {method: _tie_break(row.members[0], method, directory)})
        for row in tied
    ]
    return rows if len(set(map(_ranking_key, rows))) > 1 else tied


def _tie_break(result: Result, method: TieBreak, directory: StationDirectory) -> tuple[int, int]:
    """Return the entry's tie-break value as a numerator and a denominator. The greater ratio wins."""
    match method:
        case "most_qsos":
            return len(result.contacts), 1
        case "fewest_qsos":
            return len(result.contacts), -1
        case "most_multipliers":
            return (result.score.multipliers or 0).as_integer_ratio()
        case "longest_qso":
            return int(
                max(RuleEvaluator(directory, result.entry, result.contacts).numbers("qso.distance"), default=0)
            ), 1
        case "confirmed_share":
            return result.confirmed, result.claimed
    return result.confirmed, result.claimed - sum(line.verdict == "dupe" for line in result.lost)


def _ranking_key(row: Row) -> tuple[Number | Fraction, ...]:
    """Return the key by which rows are ranked: the score, then the ratio of each tie-break."""
    return row.score, *(Fraction(numerator, denominator or 1) for numerator, denominator in row.tie_breaks.values())


def _assign_places(rows: list[Row], lowest_wins: bool = False) -> tuple[Row, ...]:
    """Return the rows sorted and numbered. Rows with equal score and tie-break share a place: 1, 2, 2, 4."""
    placed: list[Row] = []
    for row in sorted(sorted(rows, key=lambda row: row.name), key=_ranking_key, reverse=not lowest_wins):
        is_tied = placed and _ranking_key(row) == _ranking_key(placed[-1])
        placed.append(replace(row, place=placed[-1].place if is_tied else len(placed) + 1))
    return tuple(placed)


def _with_sport_ranks(table: Table, norms: Norms) -> Table:
    """Return the table with its benchmark and each row's sport rank, if the standing qualifies for ranks.

    The benchmark (ВИП) is the mean of the best scores. Each rank needs a given percentage of it.
    """
    top = norms.top
    if not top or table.source not in norms.standings or len(table.rows) < max(top, norms.min_entries):
        return table
    top_sum = Decimal(sum(row.score for row in table.rows[:top]))
    thresholds = sorted(norms.percent.items(), key=lambda step: -step[1])
    rows = tuple(
        # Compare without dividing, so that a mean such as 100/3 stays exact.
        replace(
            row,
            norm=next((rank for rank, percent in thresholds if row.score * 100 * top >= top_sum * percent > 0), None),
        )
        for row in table.rows
    )
    return replace(table, rows=rows, benchmark=(top_sum / top).quantize(Decimal("0.01")))
