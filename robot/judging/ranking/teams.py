"""Form teams by oblast, club or another shared value, and score them by their members' scores or places."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from robot.judging.evaluation.evaluator import RuleEvaluator, condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import Result, Row, Table
from robot.regulation.matching import Fact
from robot.regulation.tables.common import normalise_number
from robot.regulation.tables.results import Teams


def team_rows(teams: Teams, tables: Sequence[Table], directory: StationDirectory) -> Iterator[Row]:
    """Yield a row for each team that has enough members, with its score but no place yet.

    `tables` are the personal standings.
    """
    pools = list(_pools(teams, tables))
    squads: defaultdict[Fact, list[list[Row]]] = defaultdict(lambda: [[] for _ in pools])
    for index, (rows, _) in enumerate(pools):
        for row in rows:
            if (team := _team_of(row.members[0], teams, directory)) is not None:
                squads[team][index].append(row)
    for team, squad in squads.items():
        if len({row.name for rows in squad for row in rows}) < teams.min_members:
            continue
        counted = [row for rows, (_, max_members) in zip(squad, pools, strict=True) for row in rows[:max_members]]
        if teams.sum == "places":
            # Each missing member counts as the place after the last one.
            missing_places = (
                (max_members - len(rows[:max_members])) * (len(pool) + 1)
                for rows, (pool, max_members) in zip(squad, pools, strict=True)
            )
            score = normalise_number(sum(row.place for row in counted) + sum(missing_places))
        else:
            score = normalise_number(sum(row.score for row in counted))
        members = {row.name: row.members[0] for row in counted}
        yield Row(0, directory.spellings.get(team, str(team)), score, tuple(members.values()))


def _pools(teams: Teams, tables: Sequence[Table]) -> Iterator[tuple[Sequence[Row], int]]:
    """Yield each list of rows from which team members are taken, best first, with how many count for a team."""
    if teams.best is not None:
        yield from (
            (source_table.rows, max_members)
            for name, max_members in teams.best.items()
            for source_table in tables
            if source_table.source == name
        )
        return
    rows = [row for table in tables if not teams.standings or table.source in teams.standings for row in table.rows]
    best: dict[str, Row] = {}  # an entry counts once, however many standings it is in
    for row in sorted(rows, key=lambda row: (-row.score, row.name)):
        best.setdefault(row.name, row)
    yield list(best.values()), teams.top or len(best)


def _team_of(result: Result, teams: Teams, directory: StationDirectory) -> Fact:
    """Return the value that identifies the entry's team, such as its oblast or club, or None if it has no team."""
    entry = result.entry
    if (teams.region and teams.region not in entry.regions) or not condition_holds(
        teams.when, entry, directory, result.contacts
    ):
        return None
    if teams.by == "oblast":  # use the entry's oblast, which a judge may have corrected, and not the sent one
        return entry.territory or None
    return RuleEvaluator(directory, entry, None).values(teams.by, "me")[0]
