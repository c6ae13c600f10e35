"""Computes the standings of a season from the standings of its rounds."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal

from msgspec import Struct

from robot.language import Phrase, UsageError
from robot.regulation.tables.common import Number, normalise_number
from robot.season.rounds import Round, RoundRow, name_key

_HUNDREDTH = Decimal("0.01")


class SeasonRules(Struct, frozen=True, kw_only=True):
    """How a season is scored. With neither `leader_points` nor `place_points`, a round gives its score."""

    best: int | None = None  # how many of each name's best rounds count
    leader_points: Decimal | None = None  # what a round's leader gets; the others get their share of it
    place_points: tuple[Decimal, ...] = ()  # the points for the first place, the second and so on
    renamed: Mapping[str, str] = {}  # the new name for the `name_key` of each old one

    def current_name(self, name: str) -> str:
        """Return the name under which a station or a team is ranked, after any renamings."""
        for _ in self.renamed:  # A name may have changed more than once.
            name = self.renamed.get(name_key(name), name)
        return name


class SeasonRow(Struct, kw_only=True):
    """One station or team in a standing of the season."""

    place: int = 0
    name: str
    score: Number = 0
    rounds: list[Number | None]  # the points in each round; None where it has no place in this standing
    dropped: list[int] = []  # the numbers of the rounds, from 1, that are not among its best


class SeasonStanding(Struct, frozen=True):
    """One ranked table of the season. It has the id that the rounds' standings have."""

    id: str
    of_teams: bool
    rows: list[SeasonRow]


def season_standings(rounds: Sequence[Round], rules: SeasonRules) -> list[SeasonStanding]:
    """Return a standing for each id that occurs in a round, except those that `unusable_standings` names."""
    ids = dict.fromkeys(standing.id for round_ in rounds for standing in round_.standings if standing.rows)
    unusable = unusable_standings(rounds, rules)
    return [_add_up(standing_id, rounds, rules) for standing_id in ids if standing_id not in unusable]


def unusable_standings(rounds: Sequence[Round], rules: SeasonRules) -> list[str]:
    """Return the ids of the standings that cannot be added up by score, because their lowest score wins.

    A team that missed a round would win such a sum. Points by place work for these standings too.
    """
    if rules.place_points:
        return []
    standings = ((round_, standing) for round_ in rounds for standing in round_.standings)
    return sorted({standing.id for round_, standing in standings if round_.lowest_score_wins(standing)})


def _add_up(standing_id: str, rounds: Sequence[Round], rules: SeasonRules) -> SeasonStanding:
    """Return the season's standing with this id. Equal scores share a place."""
    rows: dict[str, SeasonRow] = {}
    of_teams = False
    for index, round_ in enumerate(rounds):
        tables = [standing for standing in round_.standings if standing.id == standing_id and standing.rows]
        of_teams |= any(map(round_.ranks_teams, tables))
        round_rows = [row for table in tables for row in table.rows]
        leader_score = max((row.score for row in round_rows), default=Decimal())
        for round_row in round_rows:
            name = rules.current_name(round_row.name)
            row = rows.setdefault(name_key(name), SeasonRow(name=name, rounds=[None] * len(rounds)))
            if row.rounds[index] is not None:
                raise UsageError(Phrase("season.twice_in_round", name=name, standing=standing_id, file=round_.path))
            row.rounds[index] = normalise_number(_round_points(round_row, leader_score, rules))
    for row in rows.values():
        _sum_best_rounds(row, rules.best)
    ranked = sorted(rows.values(), key=lambda row: (-row.score, row.name))
    first_place_of_score: dict[Number, int] = {}
    for position, row in enumerate(ranked, 1):
        row.place = first_place_of_score.setdefault(row.score, position)
    return SeasonStanding(standing_id, of_teams, ranked)


def _round_points(row: RoundRow, leader_score: Decimal, rules: SeasonRules) -> Decimal:
    """Return the season's points for one row of one round. A score of 0 gives no points, whatever its place."""
    if row.score <= 0:
        return Decimal()
    if rules.place_points:
        return rules.place_points[row.place - 1] if row.place <= len(rules.place_points) else Decimal()
    if rules.leader_points is not None:
        return (rules.leader_points * row.score / leader_score).quantize(_HUNDREDTH, ROUND_HALF_UP)
    return row.score


def _sum_best_rounds(row: SeasonRow, best: int | None) -> None:
    """Set the row's score to the sum of its `best` rounds, or of all if that is None, and list the others."""
    points = {number: value for number, value in enumerate(row.rounds, 1) if value is not None}
    counted = sorted(points, key=lambda number: -points[number])[:best]
    row.score = normalise_number(sum(points[number] for number in counted))
    row.dropped = [number for number in points if number not in counted]
