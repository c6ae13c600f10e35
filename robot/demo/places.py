"""Where an invented station is: a call that could be real, and a position to match."""

import random
from string import ascii_uppercase

from msgspec import Struct

from robot.radio.bands import Band, band_order
from robot.radio.locators import in_degrees
from robot.radio.oblasts import AREAS, oblast_of
from robot.regulation.schema import Rules
from robot.regulation.usage import needs_countries

# A call's beginning, roughly where such stations are, and their society. The busier countries come more than once.
_ABROAD = (
    ("DL# DK# DJ# DF#", 51, 10, "DARC"), ("K# W# N# AA#", 40, -85, "ARRL"), ("JA# JH# JR#", 36, 138, "JARL"),
    ("OK1 OK2", 50, 15, "CRC"), ("SP# SQ#", 52, 19, "PZK"), ("I# IK# IT9", 42, 13, "ARI"), ("G3 G4 M0", 52, -1, "RSGB"),
    ("VE# VA3", 45, -78, "RAC"), ("EA#", 40, -4, "URE"), ("F5 F6", 47, 2, "REF"), ("OH#", 62, 25, "SRAL"),
    ("EW# EU#", 54, 28, "BFRR"), ("UN7 UN8", 49, 68, "KFRR"), ("PY#", -22, -46, "LABRE"), ("LU#", -34, -59, "RCA"),
    ("VK#", -33, 148, "WIA"), ("ZS6", -26, 28, "SARL"), ("BG# BH#", 32, 115, "CRAC"), ("LY#", 55, 24, "LRMD"),
    ("HA#", 47, 19, "MRASZ"), ("YO#", 46, 25, "FRR"), ("LZ#", 43, 25, "BFRA"), ("SM#", 60, 16, "SSA"),
    ("PA#", 52, 5, "VERON"), ("S5#", 46, 15, "ZRS"), ("9A#", 45, 16, "HRS"), ("YB#", -6, 107, "ORARI"),
    ("4X#", 32, 35, "IARC"), ("ZL#", -41, 175, "NZART"), ("CT1", 39, -8, "REP"), ("XE#", 20, -100, "FMRE"),
)  # fmt: skip
_WEIGHTS = (6, 10, 4, 3, 3, 3, 2, 2, 2, 2, *[1] * (len(_ABROAD) - 10))
_RUSSIAN = ("RV", "RW", "RZ", "UB", "RU", "RX")
# By a call's area, or else by its digit.
_CENTRES = {
    "0A": (56, 93), "0C": (48, 135), "0J": (50, 128), "0L": (44, 133), "0Q": (62, 130), "0": (53, 120),
    "1Z": (69, 33), "1": (60, 32), "2": (55, 21), "3": (55, 38), "4": (54, 49), "6": (45, 41),
    "8M": (55, 73), "8O": (55, 83), "8": (57, 64),
}  # fmt: skip


class Home(Struct, frozen=True):
    call: str
    oblast: str  # empty abroad
    latitude: float
    longitude: float
    society: str = "SRR"


class Gazetteer:
    """Most stations are where the rule file expects them, and a few are guests."""

    def __init__(self, rules: Rules, chance: random.Random) -> None:
        self.random = chance
        self.worldwide = needs_countries(rules) or rules.index_of("coordinates") is not None
        regions = rules.regions.values()
        self._russian_share = 0.5 if rules.oblast_index is not None or not needs_countries(rules) else 0.12
        self._areas = [
            areas
            for region in regions
            if (areas := [*region.call_areas, *(area for one in region.districts[:4] for area in AREAS.get(one, ()))])
        ]
        self._prefixes = [prefix for region in regions for prefix in region.prefixes if not self.worldwide]
        self._prefixes += [one for region in regions for one in region.countries if one[:2] not in ("UA", "R1")]
        self._anywhere = sorted({area for areas in AREAS.values() for area in areas})
        self._near = None  # on VHF, the point around which everybody is
        if min(map(band_order, rules.qso.bands)) >= band_order(Band.MHZ50):
            outline = [in_degrees(locator) for region in regions for locator in region.outline]
            points = outline or [_centre(self._areas[0][0] if self._areas else "4")]
            self._near = (
                sum(point[0] for point in points) / len(points),
                sum(point[1] for point in points) / len(points),
            )
        self._calls: set[str] = set()

    def home(self, index: int, call: str = "") -> Home:
        choice, society = self.random.choice, "SRR"
        if self._prefixes and index % 3 == 0:
            start, centre = choice(self._prefixes).partition("/")[0], _centre("3")
            start += "" if any(map(str.isdigit, start[1:])) else "#"
        elif self.worldwide and not call and self.random.random() > self._russian_share:
            starts, latitude, longitude, society = self.random.choices(_ABROAD, _WEIGHTS)[0]
            start, centre = choice(starts.split()), (latitude, longitude)
        else:
            area = choice(self._areas_for(index))
            start, centre = choice(_RUSSIAN) + area, _centre(area)
        call = call or self._call(start)
        north, east = self._near or centre
        position = north + self.random.uniform(-1, 1), east + self.random.uniform(-2, 2)
        return Home(call, oblast_of(call), *position, society)

    def _areas_for(self, index: int) -> list[str]:
        if self.worldwide or not self._areas:
            return ["1Z"] if index % 9 == 7 else self._anywhere
        if index % 7 == 6:
            return self._areas[-1] if self._areas[1:] else self._anywhere
        return self._areas[0]

    def _call(self, start: str) -> str:
        letters = 2 if start[-1].isalpha() else 3
        while True:
            call = start.replace("#", self.random.choice("1234567"))
            call += "".join(self.random.choices(ascii_uppercase, k=letters))
            if call not in self._calls:
                self._calls.add(call)
                return call
            letters = min(letters + self.random.randrange(2), 3)


def _centre(area: str) -> tuple[float, float]:
    digit = {"5": "3", "7": "6", "9": "8"}.get(area[0], area[0])
    return _CENTRES.get(digit + area[1:], _CENTRES[digit])
