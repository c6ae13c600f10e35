"""Invents a plausible call and a matching position for each simulated station."""

import random
from string import ascii_uppercase

from msgspec import Struct

from robot.radio.bands import Band, band_order
from robot.radio.locators import centre_in_degrees
from robot.radio.oblasts import AREAS, oblast_of
from robot.regulation.schema import Rules
from robot.regulation.usage import needs_countries

# For each country: call prefixes ("#" is any digit), a typical latitude and longitude, and the national society.
_FOREIGN_COUNTRIES = (
    ("DL# DK# DJ# DF#", 51, 10, "DARC"), ("K# W# N# AA#", 40, -85, "ARRL"), ("JA# JH# JR#", 36, 138, "JARL"),
    ("OK1 OK2", 50, 15, "CRC"), ("SP# SQ#", 52, 19, "PZK"), ("I# IK# IT9", 42, 13, "ARI"), ("G3 G4 M0", 52, -1, "RSGB"),
    ("VE# VA3", 45, -78, "RAC"), ("EA#", 40, -4, "URE"), ("F5 F6", 47, 2, "REF"), ("OH#", 62, 25, "SRAL"),
    ("EW# EU#", 54, 28, "BFRR"), ("UN7 UN8", 49, 68, "KFRR"), ("PY#", -22, -46, "LABRE"), ("LU#", -34, -59, "RCA"),
    ("VK#", -33, 148, "WIA"), ("ZS6", -26, 28, "SARL"), ("BG# BH#", 32, 115, "CRAC"), ("LY#", 55, 24, "LRMD"),
    ("HA#", 47, 19, "MRASZ"), ("YO#", 46, 25, "FRR"), ("LZ#", 43, 25, "BFRA"), ("SM#", 60, 16, "SSA"),
    ("PA#", 52, 5, "VERON"), ("S5#", 46, 15, "ZRS"), ("9A#", 45, 16, "HRS"), ("YB#", -6, 107, "ORARI"),
    ("4X#", 32, 35, "IARC"), ("ZL#", -41, 175, "NZART"), ("CT1", 39, -8, "REP"), ("XE#", 20, -100, "FMRE"),
)  # fmt: skip
# The first ten countries have more stations, and are picked more often.
_COUNTRY_WEIGHTS = (6, 10, 4, 3, 3, 3, 2, 2, 2, 2, *[1] * (len(_FOREIGN_COUNTRIES) - 10))
_RUSSIAN_PREFIXES = ("RV", "RW", "RZ", "UB", "RU", "RX")
# Latitude and longitude, by a Russian call's area or, failing that, by its digit.
_AREA_CENTRES = {
    "0A": (56, 93), "0C": (48, 135), "0J": (50, 128), "0L": (44, 133), "0Q": (62, 130), "0": (53, 120),
    "1Z": (69, 33), "1": (60, 32), "2": (55, 21), "3": (55, 38), "4": (54, 49), "6": (45, 41),
    "8M": (55, 73), "8O": (55, 83), "8": (57, 64),
}  # fmt: skip


class StationLocation(Struct, frozen=True):
    """A simulated station's call, oblast, position and national society."""

    call: str
    oblast: str  # empty outside Russia
    latitude: float
    longitude: float
    society: str = "SRR"


class LocationGenerator:
    """Invents calls and positions. Most stations are in the rule file's regions, and a few are outside them."""

    def __init__(self, rules: Rules, rng: random.Random) -> None:
        self.random = rng
        self.worldwide = needs_countries(rules) or rules.index_of("coordinates") is not None
        regions = rules.regions.values()
        self._russian_share = 0.5 if rules.oblast_index is not None or not needs_countries(rules) else 0.12
        self._region_areas: list[list[str]] = []
        for region in regions:
            district_areas = [area for district in region.districts[:4] for area in AREAS.get(district, ())]
            if areas := [*region.call_areas, *district_areas]:
                self._region_areas.append(areas)
        self._prefixes = [prefix for region in regions for prefix in region.prefixes if not self.worldwide]
        self._prefixes += [one for region in regions for one in region.countries if one[:2] not in ("UA", "R1")]
        self._all_areas = sorted({area for areas in AREAS.values() for area in areas})
        self._vhf_centre = None  # In a VHF contest, all stations are near this point.
        if min(map(band_order, rules.qso.bands)) >= band_order(Band.MHZ50):
            outline = [centre_in_degrees(locator) for region in regions for locator in region.outline]
            points = outline or [_area_centre(self._region_areas[0][0] if self._region_areas else "4")]
            self._vhf_centre = (
                sum(point[0] for point in points) / len(points),
                sum(point[1] for point in points) / len(points),
            )
        self._used_calls: set[str] = set()

    def new_location(self, index: int, call: str = "") -> StationLocation:
        """Return a random call and position for station number `index`. If `call` is given, use it as the call."""
        choice, society = self.random.choice, "SRR"
        if self._prefixes and index % 3 == 0:
            prefix, centre = choice(self._prefixes).partition("/")[0], _area_centre("3")
            if not any(char.isdigit() for char in prefix[1:]):
                prefix += "#"
        elif self.worldwide and not call and self.random.random() > self._russian_share:
            prefixes, latitude, longitude, society = self.random.choices(_FOREIGN_COUNTRIES, _COUNTRY_WEIGHTS)[0]
            prefix, centre = choice(prefixes.split()), (latitude, longitude)
        else:
            area = choice(self._areas_for(index))
            prefix, centre = choice(_RUSSIAN_PREFIXES) + area, _area_centre(area)
        call = call or self._new_call(prefix)
        north, east = self._vhf_centre or centre
        position = north + self.random.uniform(-1, 1), east + self.random.uniform(-2, 2)
        return StationLocation(call, oblast_of(call), *position, society)

    def _areas_for(self, index: int) -> list[str]:
        """Return the Russian call areas from which station number `index` may be picked."""
        if self.worldwide or not self._region_areas:
            return ["1Z"] if index % 9 == 7 else self._all_areas
        if index % 7 == 6:
            return self._region_areas[-1] if len(self._region_areas) > 1 else self._all_areas
        return self._region_areas[0]

    def _new_call(self, prefix: str) -> str:
        """Return a random, unused call that starts with `prefix`, in which "#" stands for a digit."""
        suffix_length = 2 if prefix[-1].isalpha() else 3
        while True:
            call = prefix.replace("#", self.random.choice("1234567"))
            call += "".join(self.random.choices(ascii_uppercase, k=suffix_length))
            if call not in self._used_calls:
                self._used_calls.add(call)
                return call
            suffix_length = min(suffix_length + self.random.randrange(2), 3)


def _area_centre(area: str) -> tuple[float, float]:
    """Return the approximate latitude and longitude of a Russian call area."""
    digit = {"5": "3", "7": "6", "9": "8"}.get(area[0], area[0])
    return _AREA_CENTRES.get(digit + area[1:], _AREA_CENTRES[digit])
