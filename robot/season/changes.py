"""Finds the stations that changed their call or their category between rounds. It changes no result."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from msgspec import Struct
from rapidfuzz.distance import OSA

from robot.language import Phrase, UsageError
from robot.radio.calls import home_call, suffix_of
from robot.season.rounds import Round
from robot.season.standings import SeasonRules

_MIN_DISTINCTIVE_SUFFIX = 3


class _Station(Struct):
    """What the rounds say about one call."""

    call: str
    rounds: set[int] = set()
    categories: dict[str, list[int]] = {}  # the rounds in which it was ranked in each category
    crews: set[frozenset[str]] = set()


class CallChange(Struct, frozen=True):
    """Two calls that may belong to one station. `old` was in an earlier round than `new`."""

    old: str
    new: str
    reason: Phrase


def category_changes(rounds: Sequence[Round], rules: SeasonRules) -> Iterator[Phrase]:
    """Yield a note for each station that was ranked in different categories."""
    for station in _stations(rounds, rules):
        if len(station.categories) > 1:
            parts = [
                Phrase("season.in_rounds" if numbers[1:] else "season.in_round", category=category, numbers=numbers)
                for category, numbers in station.categories.items()
            ]
            yield Phrase("season.category_changed", call=station.call, categories=parts)


def call_changes(rounds: Sequence[Round], rules: SeasonRules) -> Iterator[CallChange]:
    """Yield each pair of calls that were never in the same round, and that look like one station."""
    for earlier, later in combinations(_stations(rounds, rules), 2):
        if earlier.rounds.isdisjoint(later.rounds) and (reason := _why_one_station(earlier, later)):
            yield CallChange(earlier.call, later.call, reason)


def _stations(rounds: Sequence[Round], rules: SeasonRules) -> list[_Station]:
    """Return every station of the season, in the order of their first rounds.

    Raise UsageError if `--same` joined two calls that were in one round.
    """
    stations: dict[str, _Station] = {}
    for number, round_ in enumerate(rounds, 1):
        for entry in round_.entries:
            call = rules.current_name(entry.call)
            station = stations.setdefault(call, _Station(call))
            if number in station.rounds:
                raise UsageError(Phrase("season.both_in_round", name=call, file=round_.path))
            station.rounds.add(number)
            if entry.status == "ranked" and entry.category:
                station.categories.setdefault(entry.category, []).append(number)
            if crew := round_.operators.get(entry.call):
                station.crews.add(crew)
    return list(stations.values())


def _why_one_station(first: _Station, second: _Station) -> Phrase | None:
    """Return the evidence that two calls are one station, or None if there is none.

    Many stations have similar calls, so similarity counts only if the logs do not name different operators.
    """
    if home_call(first.call) == home_call(second.call):
        return Phrase("season.same_home_call")
    if first.crews & second.crews:
        return Phrase("season.same_operators")
    if first.crews and second.crews:
        return None
    suffix = suffix_of(first.call)
    has_same_suffix = len(suffix) >= _MIN_DISTINCTIVE_SUFFIX and suffix == suffix_of(second.call)
    if has_same_suffix or OSA.distance(first.call, second.call) <= 1:
        return Phrase("season.similar_calls")
    return None
