"""Who is given what. Awards are tried in the rule file's order, so a later one can look at earlier ones."""

from collections.abc import Sequence

from msgspec.structs import replace

from robot.judging.directory import Directory
from robot.judging.entries import age_of
from robot.judging.model import Grant, Placing, Result
from robot.judging.sheet import holds
from robot.language import Wording
from robot.logs.model import Operator
from robot.regulation.result_rules import Award


def grant_awards(results: Sequence[Result], directory: Directory) -> None:
    for award in directory.rules.awards:
        for result in results:
            if _is_eligible(result, award) and (people := _earners(result, award, directory)):
                result.awards += [
                    Grant(award, _title(award, placing), placing, people) for placing in _earned(result, award)
                ]


def _earners(result: Result, award: Award, directory: Directory) -> tuple[Operator, ...]:
    """Those who meet the award's condition: all or none, unless each of a crew is taken alone."""
    entry, rules = result.entry, directory.rules
    people = entry.operators or (Operator(),)
    if not award.each_operator or len(people) == 1:
        return people if holds(award.when, entry, directory, result.contacts) else ()
    alone = [replace(entry, operators=(person,), age=age_of(person, rules) or entry.age) for person in people]
    return tuple(one.operators[0] for one in alone if holds(award.when, one, directory, result.contacts))


def _is_eligible(result: Result, award: Award) -> bool:
    # A team's diploma is the team's: it does not stand in for a member's own award.
    own = [grant for grant in result.awards if not (grant.placing and grant.placing.table.standing.teams)]
    diplomas_in = {grant.placing.table.source for grant in own if grant.placing and grant.award.kind == "diploma"}
    return (
        result.status in award.statuses
        and not (award.unless_awarded and own)
        and diplomas_in.isdisjoint(award.unless_diploma_in)
    )


def _earned(result: Result, award: Award) -> Sequence[Placing | None]:
    """The placings that earn the award. A place needs a scoring QSO; one that asks for none is given once."""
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
    return (own_category or personal)[:1] or ([] if award.standings else [None])


def _title(award: Award, placing: Placing | None) -> Wording:
    if placing and len(award.titles) > 1:
        return award.titles[award.places.index(placing.row.place)]
    return award.titles[0] if award.titles else ""
