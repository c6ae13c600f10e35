"""Find which of the rule file's regions a station is in."""

from robot.radio.calls import call_area, home_call
from robot.regulation.matching import compile_test
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import Region

NO_REGION = "OTHER"  # what a judge types for "in none of the rule file's regions"


def regions_of(call: str, oblast: str, rules: Rules) -> frozenset[str]:
    """Return the names of the regions that include this call or oblast, and of their parent regions."""
    names = (name for name, region in rules.regions.items() if _includes(region, call, oblast, rules))
    return rules.with_parent_regions(names)


def _includes(region: Region, call: str, oblast: str, rules: Rules) -> bool:
    """Return True if one of the region's own lists has the station's oblast, call area, call, country or continent."""
    place = rules.countries.find(call) if call and (region.countries or region.continents) else None
    lists = (
        (region.districts, oblast),
        (region.call_areas, region.call_areas and call_area(call)),
        (region.call_patterns, call),
        (region.calls, region.calls and home_call(call)),
        (region.countries, place and place.country),
        (region.continents, place and place.continent),
    )
    return any(compile_test(choices)(str(value)) for choices, value in lists if choices and value)
