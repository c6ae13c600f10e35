"""What a rule file may say, and seldom means."""

from collections.abc import Iterator

from robot.language import Phrase
from robot.radio.calls import fold
from robot.radio.exchange import parse_value
from robot.regulation.parts import listed
from robot.regulation.schema import Rules


def advice(rules: Rules) -> list[Phrase]:
    return [*_unranked_categories(rules), *_gaps_in_tables(rules), *_districts_for_oblasts(rules)]


def _unranked_categories(rules: Rules) -> Iterator[Phrase]:
    conditions = [standing.condition for standing in rules.standings if not standing.teams]
    for category in rules.categories:
        if not any(
            category.id in (one.categories or [category.id]) and one.staffing in (None, category.staffing)
            for one in conditions
        ):
            yield Phrase("settings.no_standing", category=category.id)


def _gaps_in_tables(rules: Rules) -> Iterator[Phrase]:
    every: dict[tuple[str, ...], list[str]] = {("band",): [*rules.qso.bands], ("mode",): [*rules.qso.modes]}
    for name, value in rules.values.items():
        given = set(map(fold, value.table))
        lacking = [key for key in every.get(listed(value.of), ()) if fold(key) not in given]
        if given and lacking and value.otherwise is None:
            yield Phrase("settings.gap_in_table", name=name, names=lacking)


def _districts_for_oblasts(rules: Rules) -> Iterator[Phrase]:
    for name, region in rules.regions.items():
        if districts := [text for text in region.districts if parse_value("district", text)]:
            yield Phrase("settings.district_in_region", name=name, names=districts)
