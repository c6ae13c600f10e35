"""Find which of the rule file's regions a station is in."""

from collections.abc import Iterable

from robot.radio.calls import call_area, home_call
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import Region

NO_REGION = "OTHER"  # what a judge types for "in none of the rule file's regions"


def regions_of(call: str, oblast: str, rules: Rules) -> frozenset[str]:
    """Return the names of the regions that include this call or oblast, and of their parent regions."""
    area = call_area(call)
    return with_parent_regions(
        (
            name
            for name, region in rules.regions.items()
            if oblast in region.districts or area in region.call_areas or _has_call(region, call, rules)
        ),
        rules,
    )


def _has_call(region: Region, call: str, rules: Rules) -> bool:
    """Return True if the region includes the call by prefix, by name, by country or by continent."""
    if call.startswith(region.prefixes) or (region.calls and (call in region.calls or home_call(call) in region.calls)):
        return True
    place = rules.countries.find(call) if region.countries or region.continents else None
    return place is not None and (place.country in region.countries or place.continent in region.continents)


def with_parent_regions(names: Iterable[str], rules: Rules) -> frozenset[str]:
    """Return these regions and all the regions that contain them. Unknown names are dropped."""
    regions: set[str] = set()
    for name in names:
        while name in rules.regions and name not in regions:
            regions.add(name)
            name = rules.regions[name].within
    return frozenset(regions)
