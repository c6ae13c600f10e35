"""Where a station is, and whether an entry meets a rule file's condition."""

from collections.abc import Iterable

from robot.judging.model import Entry
from robot.radio.calls import call_area
from robot.regulation.parts import Condition
from robot.regulation.schema import Rules

ELSEWHERE = "OTHER"  # a judge's word for "in none of the rule file's regions"


def regions_of(call: str, territory: str, rules: Rules) -> frozenset[str]:
    area = call_area(call)
    return with_parents(
        (
            name
            for name, region in rules.regions.items()
            if territory in region.districts or area in region.call_areas or call.startswith(region.prefixes)
        ),
        rules,
    )


def with_parents(names: Iterable[str], rules: Rules) -> frozenset[str]:
    found: set[str] = set()
    for name in names:
        while name in rules.regions and name not in found:
            found.add(name)
            name = rules.regions[name].within
    return frozenset(found)


def holds(condition: Condition, entry: Entry, worked: frozenset[str] = frozenset()) -> bool:
    """`worked` are the regions with which the entry has a scoring QSO."""
    ranks = {person.rank or "unstated" for person in entry.operators} or {"unstated"}
    reach = entry.regions | worked
    return (
        (not condition.categories or entry.category_id in condition.categories)
        and condition.staffing in (None, entry.staffing)
        and (not condition.power or entry.power in condition.power)
        and (not condition.inside or condition.inside in entry.regions)
        and condition.outside not in entry.regions
        and (not condition.ranks or not ranks.isdisjoint(condition.ranks))
        and (not condition.age_under or (entry.age is not None and entry.age < condition.age_under))
        and (not condition.operators_over or len(entry.operators) > condition.operators_over)
        and (not condition.inside_or_worked or condition.inside_or_worked in reach)
    )
