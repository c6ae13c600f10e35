"""Warnings about settings that are valid in a rule file but probably unintended."""

from collections.abc import Iterator

from robot.language import Phrase
from robot.radio.calls import fold
from robot.radio.exchange import parse_value
from robot.regulation.schema import Rules
from robot.regulation.tables.common import as_tuple


def rule_warnings(rules: Rules) -> list[Phrase]:
    """Return warnings about settings in the rules that are valid but probably unintended."""
    return [*_unranked_categories(rules), *_incomplete_tables(rules), *_districts_in_place_of_oblasts(rules)]


def _unranked_categories(rules: Rules) -> Iterator[Phrase]:
    """Yield a warning for each category that no individual standing includes."""
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    for category in rules.categories:
        if not any(
            category.id in (condition.categories or [category.id]) and condition.staffing in (None, category.staffing)
            for condition in conditions
        ):
            yield Phrase("settings.no_standing", category=category.id)


def _incomplete_tables(rules: Rules) -> Iterator[Phrase]:
    """Yield a warning for each lookup table by band or mode that lacks a band or mode and has no default."""
    expected_keys: dict[tuple[str, ...], list[str]] = {("band",): [*rules.qso.bands], ("mode",): [*rules.qso.modes]}
    for name, value in rules.values.items():
        given = set(map(fold, value.table))
        missing = [key for key in expected_keys.get(as_tuple(value.of), ()) if fold(key) not in given]
        if given and missing and value.otherwise is None:
            yield Phrase("settings.gap_in_table", name=name, names=missing)


def _districts_in_place_of_oblasts(rules: Rules) -> Iterator[Phrase]:
    """Yield a warning for each region that lists RDA districts where oblast codes are expected."""
    for name, region in rules.regions.items():
        if districts := [text for text in region.districts if parse_value("district", text)]:
            yield Phrase("settings.district_in_region", name=name, names=districts)
