"""Warnings about keys that have no effect, because of what the rest of the rule file says."""

from collections.abc import Iterator
from itertools import combinations

from robot.language import Phrase
from robot.regulation.schema import Rules
from robot.regulation.tables.common import Verdict, as_tuple
from robot.regulation.usage import used_values
from robot.regulation.validation.common import Mistakes
from robot.regulation.validation.unreachable import is_oblast
from robot.regulation.vocabulary import ValueRef, is_number
from robot.settings.mistakes import KeyPath

# A key's path, whether it is set but has no effect, and the setting that it would need, as TOML.
_Requirements = Iterator[tuple[KeyPath, object, str]]


def idle_key_warnings(rules: Rules) -> Mistakes:
    """Yield a warning for each key that is set but changes nothing, with what it would need."""
    for requirements in (_of_qsos, _of_verdicts, _of_scoring, _of_results):
        for path, is_idle, needed in requirements(rules):
            if is_idle:
                yield path, Phrase("settings.no_effect", needed=needed)
    if rules.deadlines.logs and rules.deadlines.logs_days is not None:
        yield ("deadlines", "logs_days"), Phrase("settings.not_together", key="logs_days", others=["logs"])
    for first, second in combinations(as_tuple(rules.scoring.tie_break), 2):
        if first == "none" or {first, second} == {"most_qsos", "fewest_qsos"}:
            yield ("scoring", "tie_break"), Phrase("settings.not_together", key=second, others=[first])
    yield from _idle_keys_of_values(rules)
    for index, award in enumerate(rules.awards):
        if award.unless_diploma_in and all(other.kind != "diploma" for other in rules.awards[:index]):
            yield ("awards", index, "unless_diploma_in"), Phrase("settings.no_diploma_above")
    for code in rules.territories:
        if not (code.isascii() and code.isupper() and code.isalpha() and is_oblast(code, rules)):
            yield ("territories", code), Phrase("settings.other_shape", value=code, name="oblast", example="MA")
    for index, field in enumerate(rules.exchange):
        if field.optional and field.instead_of and not rules.exchange[rules.field_index[field.instead_of]].optional:
            yield ("exchange", index, "optional"), Phrase("settings.optional_alternative", name=field.instead_of)


def _idle_keys_of_values(rules: Rules) -> Mistakes:
    """Yield a warning for each default or bound of a named value that is never applied."""
    for name, value in rules.values.items():
        if value.otherwise is not None and (value.sum or value.product):
            yield (
                ("values", name, "otherwise"),
                Phrase("settings.not_together", key="otherwise", others=value.operations),
            )
        if value.is_adjusted and not is_number(ValueRef("partner", name), rules):
            yield ("values", name), Phrase("settings.bounds_of_text", name=name)


def _of_qsos(rules: Rules) -> _Requirements:
    """Yield the requirements of the keys for the exchange, the limits and the title page."""
    for index, field in enumerate(rules.exchange):
        yield ("exchange", index, "per_band"), field.per_band and field.kind != "serial", 'kind = "serial"'
        yield ("exchange", index, "known"), field.known and not field.checked, "checked = true"
    for index, stay in enumerate(rules.limits.band_stays):
        is_idle = stay.new_multipliers and not rules.scoring.multipliers
        yield ("limits", "band_stays", index, "new_multipliers"), is_idle, "[[scoring.multipliers]]"
    for index, item in enumerate(rules.log.title):
        yield ("log", "title", index, "form"), item.form and item.item != "name", 'item = "name"'


def _of_verdicts(rules: Rules) -> _Requirements:
    """Yield the requirements of the verdicts that credits and penalties name."""
    checking, limits = rules.checking, rules.limits
    # For each verdict that only some contests give: whether this one does, and the setting that makes it so.
    sources: dict[Verdict, tuple[object, str]] = {
        "partner_busted_call": (checking.miscopied_call_costs == "both", 'miscopied_call_costs = "both"'),
        "partner_busted_exchange": (checking.miscopied_exchange_costs == "both", 'miscopied_exchange_costs = "both"'),
        "mode_mismatch": (checking.compare_modes, "compare_modes = true"),
        "systematic_error": (checking.systematic_run, "checking.systematic_run"),
        "repeated_serial": (checking.repeated_serial_costs != "nobody", 'repeated_serial_costs = "sender"'),
        "wrong_tour": (limits.tours, "[[limits.tours]]"),
        "too_soon": (limits.gaps, "[[limits.gaps]]"),
        "band_change": (limits.band_changes or limits.band_stays, "[[limits.band_changes]]"),
        "over_time": (limits.operating_time, "[[limits.operating_time]]"),
    }
    named: list[tuple[KeyPath, Verdict]] = [
        (("checking", "credits", index, "verdict"), credit.verdict) for index, credit in enumerate(checking.credits)
    ]
    for index, penalty in enumerate(rules.scoring.penalties):
        named += [(("scoring", "penalties", index, "verdicts"), verdict) for verdict in penalty.verdicts]
    for path, verdict in named:
        is_given, needed = sources.get(verdict, (True, ""))
        yield (*path, verdict), not is_given, needed


def _of_scoring(rules: Rules) -> _Requirements:
    """Yield the requirements of the keys in `scoring`."""
    scoring, used = rules.scoring, {ref.name for ref in used_values(rules)}
    yield ("scoring", "brackets"), scoring.brackets and "bracket" not in used, 'times = ["bracket"]'
    yield (
        ("scoring", "distance"),
        scoring.distance != "iaru" and not used & {"distance", "bracket"},
        'points = "distance"',
    )
    yield (
        ("scoring", "combine"),
        scoring.combine != "sum" and len(scoring.multipliers) < 2,
        "2 × [[scoring.multipliers]]",
    )
    if not scoring.multipliers:
        yield ("scoring", "least_multiplier"), scoring.least_multiplier, "[[scoring.multipliers]]"
        yield ("scoring", "greatest_multiplier"), scoring.greatest_multiplier, "[[scoring.multipliers]]"
        yield ("scoring", "tie_break"), "most_multipliers" in scoring.tie_breaks, "[[scoring.multipliers]]"
    for table in ("multipliers", "bonuses"):
        for index, rule in enumerate(getattr(scoring, table)):
            yield ("scoring", table, index), rule.each == "qso" and rule.min_qsos > 1, "min_qsos = 1"
    yield ("scoring",), "heard" in used and not rules.has_listeners, '[[categories]] staffing = "listener"'


def _of_results(rules: Rules) -> _Requirements:
    """Yield the requirements of the keys for awards, norms and removal."""
    teams = {standing.id for standing in rules.standings if standing.teams}
    for index, award in enumerate(rules.awards):
        path = ("awards", index)
        yield path, award.standings and not award.places and teams.issuperset(award.standings), "places"
        needs_place = award.places or award.standings or not award.statuses
        yield (*path, "statuses"), needs_place and "ranked" not in award.statuses, 'statuses = ["ranked"]'
    yield ("norms", "min_entries"), rules.norms.min_entries and not rules.norms.standings, "norms.standings"
    is_idle = rules.removal.skipped_serials_percent is not None and rules.index_of("serial") is None
    yield ("removal", "skipped_serials_percent"), is_idle, '[[exchange]] kind = "serial"'


def empty_test_warnings(value: object, path: KeyPath = ()) -> Mistakes:
    """Yield a warning for each empty list or text in a condition, which would let everything through.

    `value` is the raw TOML: in the typed tables, an empty key looks like one that was left out.
    """
    if value in ([], "") and ("when" in path or "counts" in path):
        yield path, Phrase("settings.empty_test")
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from empty_test_warnings(item, (*path, key))
