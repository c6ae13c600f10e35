"""Describes a rule file's standings and awards in plain words."""

from robot.documents.rule_text.checking import describe_limit
from robot.documents.rule_text.describer import RuleDescriber, Statements
from robot.language import Phrase
from robot.regulation.tables.common import as_tuple
from robot.regulation.tables.conditions import ALWAYS, Condition
from robot.regulation.tables.results import Award, Standing, Teams


def result_statements(describer: RuleDescriber) -> Statements:
    """Yield statements about standings, awards, sports rank norms and the limits for removing an entry."""
    say, rules = describer.say, describer.rules
    for standing in rules.standings:
        yield _describe_standing(standing, describer), standing
    for award in rules.awards:
        yield _describe_award(award, describer), award
    if rules.norms.standings:
        key = "rules.norms" if rules.norms.top else "rules.norms_unset"
        text = say(key, standings=_quoted_standing_names(describer, *rules.norms.standings), top=rules.norms.top)
        if rules.norms.min_entries:
            text += say("rules.norms_entries", count=rules.norms.min_entries)
        if shares := rules.norms.percent.items():
            ranks = [
                Phrase("rules.norm", rank=describer.context.rank_name(rank), percent=share) for rank, share in shares
            ]
            text += say("rules.norms_shares", ranks=ranks)
        yield text, rules.norms
    limits = {"voided_limit": rules.removal.voided_percent, "serials_limit": rules.removal.skipped_serials_percent}
    texts = [say(f"protocol.{key}", percent=percent) for key, percent in limits.items() if percent is not None]
    if texts or rules.removal.clause:
        yield (" ".join(texts) or say("rules.no_removal")).rstrip("."), rules.removal


def _describe_standing(standing: Standing, describer: RuleDescriber) -> str:
    """Describe who is ranked in a standing and which QSOs count."""
    say = describer.say
    if standing.teams:
        return _describe_team_standing(standing, standing.teams, describer)
    condition = standing.condition
    if condition == ALWAYS:
        whom = say("rules.everybody")
    elif condition == Condition(categories=condition.categories):
        key = "several_categories" if len(condition.categories) > 1 else "categories"
        whom = say(f"rules.when.{key}", value=condition.categories)
    else:
        whom = say("rules.ranked_if", when=describer.describe_condition(condition))
    parts = [say("rules.standing", standing=_name_with_status(standing, describer), when=whom)]
    if names := [say("rules.quoted", name=describer.value_name(name)) for name in as_tuple(standing.each)]:
        parts.append(say("rules.standing_each", names=names, count=len(names)))
    if standing.counts != ALWAYS:
        parts.append(say("rules.standing_counts", when=describer.describe_condition(standing.counts)))
    if standing.operating_time:
        parts.append(describe_limit(standing.operating_time, describer))
    parts += [say(f"rules.standing_best.{scope}", count=count) for scope, count in standing.best.items()]
    merged = (
        say("rules.merged", least=standing.min_entries, into=_quoted_standing_names(describer, standing.merge_into))
        if standing.merge_into
        else ""
    )
    return "; ".join(parts) + merged


def _name_with_status(standing: Standing, describer: RuleDescriber) -> str:
    """Return the standing's quoted name, followed by its status unless that is official."""
    (name,) = _quoted_standing_names(describer, standing.id)
    return name if standing.status == "official" else f"{name} ({describer.say(f'rules.status.{standing.status}')})"


def _quoted_standing_names(describer: RuleDescriber, *ids: str) -> list[str]:
    """Return the display names, in quotation marks, of the standings with the given ids."""
    return [
        describer.say("rules.quoted", name=describer.context.standing_name(standing))
        for name in ids
        for standing in describer.rules.standings
        if standing.id == name
    ]


def _describe_team_standing(standing: Standing, teams: Teams, describer: RuleDescriber) -> str:
    """Describe how a team standing forms its teams and scores them."""
    say = describer.say
    parts = [say("rules.team.by", standing=_name_with_status(standing, describer), by=describer.value_name(teams.by))]
    conditions = [one for one in (Condition(inside=teams.region), teams.when) if one != ALWAYS]
    if conditions:
        parts.append(
            say("rules.team.members", when=describer.join_with_and(list(map(describer.describe_condition, conditions))))
        )
    if teams.best is not None:
        parts.append(
            say(
                f"rules.team.{teams.sum}",
                best=[f"{_quoted_standing_names(describer, name)[0]} — {count}" for name, count in teams.best.items()],
            )
        )
    else:
        parts.append(say("rules.team.top" if teams.top else "rules.team.all", count=teams.top))
        if teams.standings:
            parts.append(say("rules.team.standings", names=_quoted_standing_names(describer, *teams.standings)))
    if teams.min_members > 1:
        parts.append(say("rules.team.min_members", count=teams.min_members))
    return "; ".join(parts)


def _describe_award(award: Award, describer: RuleDescriber) -> str:
    """Describe an award and the conditions for receiving it."""
    say = describer.say
    name = " / ".join(map(say.show, award.titles)) or say(f"words.award.{award.kind}")
    if award.champion:
        name = f"{say.show(award.champion)}, {name}"
    limits = {
        "several_places" if len(award.places) > 1 else "places": award.places,
        "several_standings" if len(award.standings) > 1 else "standings": _quoted_standing_names(
            describer, *award.standings
        ),
        "min_entries": award.min_entries,
        "when": award.when != ALWAYS and describer.describe_condition(award.when),
        "each_operator": award.each_operator,
        "unless_diploma_in": _quoted_standing_names(describer, *award.unless_diploma_in),
        "unless_awarded": award.unless_awarded,
        "statuses": not award.places
        and describer.join_with_or(
            [say("rules.quoted", name=Phrase(f"protocol.status.{status}")) for status in award.statuses]
        ),
    }
    parts = [say(f"rules.award.{key}", value=value) for key, value in limits.items() if value]
    return f"{name}: {'; '.join(parts)}"
