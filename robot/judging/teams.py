"""Teams: of oblasts, clubs or anything else that entrants share, by their members' scores or places."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from robot.judging.directory import Directory
from robot.judging.matching import Fact
from robot.judging.model import Result, Row, Table
from robot.judging.sheet import Sheet, holds
from robot.regulation.parts import exact
from robot.regulation.result_rules import Teams


def team_rows(teams: Teams, tables: Sequence[Table], directory: Directory) -> Iterator[Row]:
    """Not yet placed. `tables` are the personal standings."""
    pools = list(_pools(teams, tables))
    squads: defaultdict[Fact, list[list[Row]]] = defaultdict(lambda: [[] for _ in pools])
    for index, (rows, _) in enumerate(pools):
        for row in rows:
            if (team := _team_of(row.members[0], teams, directory)) is not None:
                squads[team][index].append(row)
    for team, squad in squads.items():
        if len({row.name for rows in squad for row in rows}) < teams.min_members:
            continue
        counted = [row for rows, (_, most) in zip(squad, pools, strict=True) for row in rows[:most]]
        if teams.sum == "places":
            # For each member that it lacks, a team takes the place after the last.
            empty = (
                (most - len(rows[:most])) * (len(field) + 1) for rows, (field, most) in zip(squad, pools, strict=True)
            )
            score = exact(sum(row.place for row in counted) + sum(empty))
        else:
            score = exact(sum(row.score for row in counted))
        members = {row.name: row.members[0] for row in counted}
        yield Row(0, directory.spellings.get(team, str(team)), score, tuple(members.values()))


def _pools(teams: Teams, tables: Sequence[Table]) -> Iterator[tuple[Sequence[Row], int]]:
    """Each field from which members are taken, best first, and how many of them count."""
    if teams.best is not None:
        yield from ((one.rows, most) for name, most in teams.best.items() for one in tables if one.source == name)
        return
    rows = [row for table in tables if not teams.standings or table.source in teams.standings for row in table.rows]
    best: dict[str, Row] = {}  # an entry counts once, however many standings it is in
    for row in sorted(rows, key=lambda row: (-row.score, row.name)):
        best.setdefault(row.name, row)
    yield list(best.values()), teams.top or len(best)


def _team_of(result: Result, teams: Teams, directory: Directory) -> Fact:
    entry = result.entry
    if (teams.region and teams.region not in entry.regions) or not holds(teams.when, entry, directory, result.contacts):
        return None
    if teams.by == "oblast":  # as a judge may have corrected it, whatever was sent
        return entry.territory or None
    return Sheet(directory, entry, None).values(teams.by, "me")[0]
