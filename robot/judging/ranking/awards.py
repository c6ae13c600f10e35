"""Grant awards to entries.

Awards are tried in the order of the rule file, so a later award can depend on earlier ones.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.judging.entries.builder import age_of
from robot.judging.evaluation.evaluator import condition_holds
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.model import GrantedAward, Placing, Result
from robot.language import Wording
from robot.logs.model import Operator
from robot.regulation.tables.results import Award


def grant_awards(results: Sequence[Result], directory: StationDirectory) -> None:
    """Add to each result's `awards` every award that it earns."""
    for award in directory.rules.awards:
        for result in results:
            placings = _awarded_placings(result, award) if _is_eligible(result, award) else ()
            if placings and (people := _qualifying_operators(result, award, directory)):
                result.awards += [GrantedAward(award, _title(award, placing), placing, people) for placing in placings]


def _qualifying_operators(result: Result, award: Award, directory: StationDirectory) -> tuple[Operator, ...]:
    """Return the operators who meet the award's condition.

    That is the whole crew or nobody, unless the award tests each operator separately.
    """
    entry, rules = result.entry, directory.rules
    people = entry.operators or (Operator(),)
    if not award.each_operator or len(people) == 1:
        return people if condition_holds(award.when, entry, directory, result.contacts) else ()
    solo_entries = [replace(entry, operators=(person,), age=age_of(person, rules) or entry.age) for person in people]
    return tuple(
        solo.operators[0] for solo in solo_entries if condition_holds(award.when, solo, directory, result.contacts)
    )


def _is_eligible(result: Result, award: Award) -> bool:
    """Return True unless the entry's status or its earlier awards exclude it from this award."""
    # A team's diploma does not count as a member's own award.
    own_grants = [grant for grant in result.awards if not (grant.placing and grant.placing.table.standing.teams)]
    diploma_standings = {
        grant.placing.table.source for grant in own_grants if grant.placing and grant.award.kind == "diploma"
    }
    return (
        result.status in award.statuses
        and not (award.unless_awarded and own_grants)
        and diploma_standings.isdisjoint(award.unless_diploma_in)
    )


def _awarded_placings(result: Result, award: Award) -> Sequence[Placing | None]:
    """Return the placings for which the entry gets the award.

    An award for places needs at least one scoring QSO. Any other award is given once, and its placing is None if the
    entry has no personal placing and the award names no standing.
    """
    placings = [
        placing
        for placing in result.places
        if (not award.standings or placing.table.source in award.standings)
        and len(placing.table.rows) >= award.min_entries
    ]
    if award.places:
        has_scored = any(line.points or line.verdict == "ok" for line in result.lines)
        return [placing for placing in placings if has_scored and placing.row.place in award.places]
    personal = [placing for placing in placings if not placing.table.standing.teams]
    own_category = [placing for placing in personal if placing.table.source == result.entry.category_id]
    if award.standings or any(not placing.table.standing.teams for placing in result.places):
        return (own_category or personal)[:1]
    return [None]


def _title(award: Award, placing: Placing | None) -> Wording:
    """Return the award's title for this placing, or "" if it has no title."""
    if placing and len(award.titles) > 1:
        return award.titles[award.places.index(placing.row.place)]
    return award.titles[0] if award.titles else ""
