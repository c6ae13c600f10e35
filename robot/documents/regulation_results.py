"""A rule file's standings and awards in plain words."""

from msgspec.structs import replace

from robot.documents.regulation_checking import limit_words
from robot.documents.terms import Statements, Terms
from robot.language import Phrase
from robot.regulation.conditions import ALWAYS
from robot.regulation.parts import listed
from robot.regulation.result_rules import Award, Standing, Teams


def result_statements(terms: Terms) -> Statements:
    say, rules = terms.say, terms.rules
    for standing in rules.standings:
        yield _standing(standing, terms), standing
    for award in rules.awards:
        yield _award(award, terms), award
    if rules.norms.standings:
        key = "rules.norms" if rules.norms.top else "rules.norms_unset"
        yield say(key, standings=_called(terms, *rules.norms.standings), top=rules.norms.top), rules.norms
    limits = {"voided_limit": rules.removal.voided_percent, "serials_limit": rules.removal.skipped_serials_percent}
    texts = [say(f"protocol.{key}", percent=percent) for key, percent in limits.items() if percent is not None]
    if texts or rules.removal.clause:
        yield (" ".join(texts) or say("protocol.no_removal")).rstrip("."), rules.removal


def _standing(standing: Standing, terms: Terms) -> str:
    say = terms.say
    if standing.teams:
        return _teams(standing, standing.teams, terms)
    whom = say("rules.everybody") if standing.condition == ALWAYS else terms.condition(standing.condition)
    parts = [say("rules.standing", standing=_called(terms, standing.id), when=whom)]
    if standing.each:
        parts.append(say("rules.standing_each", names=[terms.name(name) for name in listed(standing.each)]))
    if standing.counts != ALWAYS:
        parts.append(say("rules.standing_counts", when=terms.condition(standing.counts)))
    if standing.operating_time:
        parts.append(limit_words(standing.operating_time, terms))
    parts += [say(f"rules.standing_best.{scope}", count=count) for scope, count in standing.best.items()]
    merged = (
        say("rules.merged", least=standing.min_entries, into=_called(terms, standing.merge_into))
        if standing.merge_into
        else ""
    )
    return "; ".join(parts) + merged


def _called(terms: Terms, *ids: str) -> list[str]:
    return [
        terms.say("rules.quoted", name=terms.context.standing_name(one))
        for name in ids
        for one in terms.rules.standings
        if one.id == name
    ]


def _teams(standing: Standing, teams: Teams, terms: Terms) -> str:
    say = terms.say
    members = replace(teams.when, inside=teams.region) if teams.region else teams.when
    parts = [say("rules.team.by", standing=_called(terms, standing.id), by=terms.name(teams.by)) + terms.aside(members)]
    if teams.best is not None:
        parts.append(
            say(
                f"rules.team.{teams.sum}",
                best=[f"{_called(terms, name)[0]} — {count}" for name, count in teams.best.items()],
            )
        )
    else:
        parts.append(say("rules.team.top" if teams.top else "rules.team.all", count=teams.top))
        parts += [say("rules.team.standings", names=_called(terms, *teams.standings))] if teams.standings else []
    parts += [say("rules.team.min_members", count=teams.min_members)] if teams.min_members > 1 else []
    return "; ".join(parts)


def _award(award: Award, terms: Terms) -> str:
    say = terms.say
    name = " / ".join(map(say.show, award.titles)) or say(f"words.award.{award.kind}")
    limits = {
        "several_places" if award.places[1:] else "places": award.places,
        "standings": _called(terms, *award.standings),
        "min_entries": award.min_entries,
        "when": award.when != ALWAYS and terms.condition(award.when),
        "each_operator": award.each_operator,
        "unless_diploma_in": _called(terms, *award.unless_diploma_in),
        "unless_awarded": award.unless_awarded,
        "statuses": not award.places and [Phrase(f"protocol.status.{status}") for status in award.statuses],
    }
    parts = [say(f"rules.award.{key}", value=value) for key, value in limits.items() if value]
    return f"{name}: {'; '.join(parts)}"
