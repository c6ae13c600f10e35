"""Finds signs that the rounds of a season were given or edited by mistake. It changes no result."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from robot.language import Phrase
from robot.season.rounds import Round, name_key
from robot.season.standings import SeasonStanding


def round_warnings(rounds: Sequence[Round]) -> Iterator[Phrase]:
    """Yield a warning for each round that repeats another, and for each row that contradicts its own round."""
    for first, second in combinations(rounds, 2):
        if first.standings == second.standings:
            yield Phrase("season.same_results", first=first.path, second=second.path)
    for round_ in rounds:
        unranked = {entry.call for entry in round_.entries if entry.status != "ranked"}
        for standing in round_.standings:
            for row in standing.rows:
                if row.name in unranked:
                    yield Phrase("season.not_ranked", file=round_.path, name=row.name, standing=standing.id)
            if round_.lowest_score_wins(standing):
                continue
            for better, worse in pairwise(sorted(standing.rows, key=lambda row: row.place)):
                if better.score < worse.score:
                    names = [better.name, worse.name]
                    yield Phrase("season.out_of_order", file=round_.path, names=names, standing=standing.id)


def similar_team_names(standings: Sequence[SeasonStanding]) -> Iterator[Phrase]:
    """Yield a warning for each two teams of a standing where all the words of one name are in the other."""
    for standing in standings:
        if standing.of_teams:
            words = {row.name: set(map(name_key, row.name.split())) for row in standing.rows}
            for first, second in combinations(words, 2):
                if words[first] <= words[second] or words[second] <= words[first]:
                    yield Phrase("season.similar_teams", first=first, second=second)
