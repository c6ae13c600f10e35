"""Validates the rule tables for points, penalties, standings and awards."""

from msgspec.structs import replace

from robot.language import Phrase
from robot.regulation.findings import DEFAULT_SEVERITY
from robot.regulation.schema import Rules
from robot.regulation.tables.conditions import ALWAYS
from robot.regulation.tables.results import Standing, Teams
from robot.regulation.validation.common import (
    Mistakes,
    check_choices,
    check_exactly_one,
    check_percentage,
    check_unique,
)
from robot.settings.mistakes import KeyPath

_NEVER_PENALISED = ("ok", "not_claimed", "unreadable", "voided")


def result_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in the tables for points, penalties, standings, awards and norms."""
    for check in (
        _points_mistakes,
        _scoring_key_mistakes,
        _penalty_mistakes,
        _standing_mistakes,
        _award_mistakes,
        norms_mistakes,
    ):
        yield from check(rules)


def norms_mistakes(rules: Rules) -> Mistakes:
    """Yield the mistakes in the `norms` and `removal` tables."""
    yield from check_choices(rules.norms.standings, _individual_standing_ids(rules), ("norms", "standings"))
    if rules.norms.percent and not rules.norms.top:
        yield ("norms", "top"), Phrase("settings.needed_by", key="percent")
    if rules.norms.top and not rules.norms.standings:
        yield ("norms", "standings"), Phrase("settings.needed_by", key="top")
    for key in ("voided_percent", "skipped_serials_percent"):
        yield from check_percentage(getattr(rules.removal, key), ("removal", key))


def _points_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for unreachable points rules, bands without points, and invalid brackets or `multiply_per`."""
    uncovered = {(band, mode) for band in rules.qso.bands for mode in rules.qso.modes}
    for index, rule in enumerate(rules.scoring.points):
        when = rule.condition
        cases = {(band, mode) for band in when.bands or rules.qso.bands for mode in when.modes or rules.qso.modes}
        is_known = {*when.bands} <= {*rules.qso.bands} and {*when.modes} <= {*rules.qso.modes}
        if is_known and not cases & uncovered:
            yield ("scoring", "points", index), Phrase("settings.never_reached")
        if replace(when, bands=(), modes=()) == ALWAYS:
            uncovered -= cases
    if uncovered:
        bands = [band for band in rules.qso.bands if any(case[0] == band for case in uncovered)]
        yield ("scoring", "points"), Phrase("settings.no_points", bands=bands)
    edges = [bracket.up_to_km or float("inf") for bracket in rules.scoring.brackets]
    if edges and (edges != sorted(set(edges)) or edges[-1] != float("inf")):
        yield ("scoring", "brackets"), Phrase("settings.bad_brackets")
    if rules.scoring.multiply_per and not rules.scoring.multipliers:
        yield ("scoring", "multipliers"), Phrase("settings.needed_by", key="multiply_per")


def _scoring_key_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for a key of a points rule that is given twice, and for limits that contradict each other."""
    scoring = rules.scoring
    for table in ("points", "extra_points"):
        for index, rule in enumerate(getattr(scoring, table)):
            for key in ("bands", "modes", "same"):
                if getattr(rule, key) and getattr(rule.when, key):
                    problem = Phrase("settings.not_together", key=key, others=[f"when.{key}"])
                    yield ("scoring", table, index, key), problem
    if scoring.greatest_multiplier and scoring.greatest_multiplier < scoring.least_multiplier:
        yield ("scoring", "greatest_multiplier"), Phrase("settings.too_small", least=scoring.least_multiplier)
    for method in sorted({method for method in scoring.tie_breaks if scoring.tie_breaks.count(method) > 1}):
        yield ("scoring", "tie_break"), Phrase("settings.repeated", value=method)


def _penalty_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for penalties that have an invalid amount, or missing or conflicting keys."""
    for index, penalty in enumerate(rules.scoring.penalties):
        path = ("scoring", "penalties", index)
        yield from check_choices(penalty.findings, DEFAULT_SEVERITY, (*path, "findings"))
        yield from check_percentage(penalty.percent, (*path, "percent"))
        yield from check_exactly_one(penalty, ["percent", "points", "share"], path)
        if penalty.findings and (penalty.verdicts or penalty.when != ALWAYS):
            yield path, Phrase("settings.not_together", key="findings", others=["verdicts", "when"])
        elif not (penalty.findings or penalty.verdicts or penalty.when != ALWAYS):
            yield path, Phrase("settings.any_of", keys=["verdicts", "findings", "when"])
        elif penalty.share is not None and not penalty.verdicts:
            yield (*path, "verdicts"), Phrase("settings.needed_by", key="share")
        if penalty.points is not None and penalty.points.is_signed():
            yield (*path, "points"), Phrase("settings.too_small", least=0)
        if exempt := [verdict for verdict in penalty.verdicts if verdict in _NEVER_PENALISED]:
            yield (*path, "verdicts"), Phrase("settings.no_penalty", verdicts=exempt)


def _standing_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for standings with a repeated id, or with invalid merge, team or operating time settings."""
    yield from check_unique([standing.id for standing in rules.standings], "standings", "id")
    merge_targets = [standing.id for standing in rules.standings if not standing.teams and not standing.merge_into]
    for index, standing in enumerate(rules.standings):
        path = ("standings", index)
        if standing.teams:
            yield from _team_mistakes(standing, standing.teams, path, rules)
        yield from check_choices([standing.merge_into], merge_targets, (*path, "merge_into"))
        if bool(standing.merge_into) != bool(standing.min_entries):
            yield path, Phrase("settings.both_or_neither", keys=["min_entries", "merge_into"])
        if standing.operating_time and not standing.operating_time.total_minutes:
            yield (*path, "operating_time"), Phrase("settings.any_of", keys=["hours", "minutes"])
        if (limit := standing.operating_time) and (limit.when != ALWAYS or limit.costs != "breaker"):
            yield (
                (*path, "operating_time"),
                Phrase("settings.not_together", key="operating_time", others=["when", "costs"]),
            )


def _team_mistakes(standing: Standing, teams: Teams, path: KeyPath, rules: Rules) -> Mistakes:
    """Yield mistakes for a team standing that has undefined names or conflicting keys."""
    yield from check_choices([teams.region], rules.regions, (*path, "teams"))
    yield from check_choices([*(teams.best or ()), *teams.standings], _individual_standing_ids(rules), (*path, "teams"))
    if teams.best is not None and (teams.standings or teams.top):
        yield (*path, "teams"), Phrase("settings.not_together", key="best", others=["standings", "top"])
    if teams.sum == "places" and teams.best is None:
        yield (*path, "teams", "best"), Phrase("settings.needed_by", key='sum = "places"')
    if teams.best == {}:
        yield (*path, "teams", "best"), Phrase("settings.empty")
    if standing.when not in (None, ALWAYS):
        yield (*path, "when"), Phrase("settings.when_of_teams")
    personal_keys = ("each", "counts", "operating_time", "best", "merge_into")
    if given := [key for key in personal_keys if getattr(standing, key) and getattr(standing, key) != ALWAYS]:
        yield path, Phrase("settings.not_together", key="teams", others=given)


def _award_mistakes(rules: Rules) -> Mistakes:
    """Yield mistakes for awards that name an unknown standing or have titles that do not fit their places."""
    standings = [standing.id for standing in rules.standings]
    for index, award in enumerate(rules.awards):
        path = ("awards", index)
        yield from check_choices(award.standings, standings, (*path, "standings"))
        yield from check_choices(award.unless_diploma_in, standings, (*path, "unless_diploma_in"))
        if award.kind == "prize" and not award.titles:
            yield (*path, "titles"), Phrase("settings.needed_by", key='kind = "prize"')
        if award.champion and (award.kind != "prize" or 1 not in award.places):
            yield (*path, "champion"), Phrase("settings.champion_needs_prize")
        if len(award.titles) > 1 and len(award.titles) != len(award.places):
            yield (*path, "titles"), Phrase("settings.length", count=len(award.places) or 1)


def _individual_standing_ids(rules: Rules) -> list[str]:
    """Return the ids of the standings that rank individual entries, not teams."""
    return [standing.id for standing in rules.standings if not standing.teams]
