"""Looks up the country, continent and zones of a call in AD1C's country file."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path

from robot.radio.country_records import ALIAS, Place, packaged_path, parse_records
from robot.radio.prefixes import SEA_AND_AIR_SUFFIXES, country_place_of, portable_suffixes

__all__ = ["CONTINENTS", "CountryFile", "Place", "country_file"]

CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_VERSION = re.compile(r"=VER([0-9]{8})")
# The short edition of the file omits the zones of these call areas. The values are (CQ zone, ITU zone).
_AREA_ZONES = {
    "K": {"0 5": (4, 7), "6 7": (3, 6), "8 9": (4, 8)},
    "VE": {"3": (4, 4), "4 5": (4, 3), "6": (4, 2), "7": (3, 2), "8": (1, 3)},
    "VK": {"6": (29, 58), "8": (29, 55)},
    "UA9": {
        "0A 0B 0H 0O 0R 0S 0U 0V": (18, 32), "0C 0E 0F 0L 0M 0N": (19, 34), "0D 0G 0J": (19, 33), "0I": (19, 24),
        "0K": (19, 25), "0Q": (19, 23), "0X 0Z": (19, 35), "0Y": (23, 32), "0W 9H 9O 9U 9Y 9Z": (18, 31),
        "8J 8K 9J 9K": (17, 20),
    },
}  # fmt: skip
_AREA = re.compile(".+?([0-9])([A-Z]?)")


class CountryFile:
    """A parsed country file, in which calls can be looked up."""

    def __init__(self, text: str) -> None:
        """Parse the text of `cty.dat` or `cty.csv`. Raises ValueError if it is neither."""
        self.names: dict[str, str] = {}
        self._homes: dict[str, Place] = {}
        # The keys are prefixes or `=CALL`. The WAE list adds a few countries, such as Sicily, to the DXCC list.
        self._dxcc: dict[str, Place] = {}
        wae: dict[str, Place] = {}
        for name, home, only_wae, aliases in parse_records(text):
            self.names[home.country], self._homes[home.country] = name, home
            for alias, cq_zone, itu_zone, continent in ALIAS.findall(aliases):
                place = home
                if cq_zone or itu_zone or continent:
                    zones = int(cq_zone or home.cq_zone), int(itu_zone or home.itu_zone)
                    place = Place(home.country, continent or home.continent, *zones)
                (wae if only_wae else self._dxcc)[alias] = place
        if not self._dxcc:
            raise ValueError("no countries")
        self._all = self._dxcc | wae
        self.date: date | None = None
        if version := _VERSION.search(text):
            with suppress(ValueError):
                self.date = date.fromisoformat(version[1])

    def continent_of(self, country: str) -> str:
        """Return the continent of a country, given its main prefix, or "" if there is no such country."""
        return self._homes[country].continent if country in self._homes else ""

    def find(self, call: str, *, wae: bool = True) -> Place | None:
        """Return the country, continent and zones of a call.

        Return None for an unknown country, or a station at sea or in the air. With `wae=False`, only DXCC countries
        count.
        """
        places = self._all if wae else self._dxcc
        if "/" in call and SEA_AND_AIR_SUFFIXES.intersection(portable_suffixes(call)):
            return None
        text = country_place_of(call)
        if listed := places.get(f"={call}") or (call.startswith(text) and places.get(f"={text}")):
            return listed
        # Of the calls in KG4, only those with two letters after it are in Guantanamo Bay.
        longest = 2 if text.startswith("KG4") and len(text) not in (3, 5) else len(text)
        for length in range(longest, 0, -1):
            if place := places.get(text[:length]):
                return _with_area_zones(place, text) if place == self._homes[place.country] else place
        return self.find(call.rpartition("/")[0], wae=wae) if "/" in call else None


def _with_area_zones(place: Place, text: str) -> Place:
    """Return the place with the zones of the call area that `text` is in, if `_AREA_ZONES` lists it."""
    if place.country in _AREA_ZONES and (area := _AREA.match(text)):
        for areas, zones in _AREA_ZONES[place.country].items():
            if {area[1], area[1] + area[2]}.intersection(areas.split()):
                return Place(place.country, place.continent, *zones)
    return place


def country_file(path: str = "") -> CountryFile:
    """Load the country file at this path, or the packaged one by default. Raises OSError or ValueError."""
    file = Path(path) if path else packaged_path()
    return _load(file, file.stat().st_mtime_ns)


@lru_cache(maxsize=4)
def _load(file: Path, _mtime_ns: int) -> CountryFile:
    """Read and parse a country file. The modification time is only a cache key."""
    return CountryFile(file.read_text("utf-8-sig", "replace"))
