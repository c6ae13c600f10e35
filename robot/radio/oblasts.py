"""Lists the oblasts (the Russian regions of the RDA list) and the calls that are issued in each."""

import re

from robot.radio.prefixes import SEA_AND_AIR_SUFFIXES, place_of, portable_suffixes

# By federal district: each oblast's two-letter code, the digit of its calls, and the letters that may follow it.
_CALL_PLAN = {
    "CFO": "BO:3Z BR:3Y IV:3U KG:3X KS:3N KU:3W LP:3G MA:3ABC MO:3DFH OR:3E RA:3S SM:3L TB:3R TL:3P TV:3IJ VL:3V "
    "VR:3KOQ YR:3M",
    "SZFO": "AR:1O KA:2FK KL:1N KO:8X LO:1CD MU:1YZ NO:1P NV:1T PS:1WX SP:1ABFHJLM VO:1QRS",
    "YUFO": "AD:6Y AO:6UV KM:6I KR:6ABCD RO:6LMN VG:4AB RK SE",
    "SKFO": "CN:6PR DA:6W IN:6Q KB:6X KC:6E SO:6J ST:6FGHT",
    "PFO": "BA:8W CU:4YZ KI:4NO MD:4U MR:4ST NN:3T OB:8ST PE:4F PM:8FG SA:4CD SR:4HI TA:4PQR UD:4W UL:4LM",
    "URFO": "CB:8AB HM:8J KN:8QR SV:8CDE TN:8L YN:8K",
    "SFO": "AL:8Y GA:8Z HA:0W IR:0RST KE:8UV KK:0ABH NS:8OP OM:8MN TO:8HI TU:0Y",
    "DFO": "AM:0GJ BU:0O CK:0K EA:0D HK:0C KT:0XZ MG:0I PK:0LMN SL:0EF YA:0Q ZK:0UV",
    "": "DO HE LU ZP",
}
_SAME_AREA = {"2": "3", "5": "3", "7": "6", "9": "8"}
_RUSSIAN_CALL = re.compile("(R[A-Z]?|U[A-I]?)([0-9])([A-Z])")

FEDERAL_DISTRICT = {item[:2]: district for district, items in _CALL_PLAN.items() for item in items.split()}
AREAS = {item[:2]: [item[3] + letter for letter in item[4:]] for items in _CALL_PLAN.values() for item in items.split()}
OBLASTS = tuple(sorted(AREAS))
_OBLAST_BY_AREA = {area: oblast for oblast, areas in AREAS.items() for area in areas}


def oblast_of(call: str) -> str:
    """Return the two-letter code of the Russian region that a call belongs to.

    The result is empty for a foreign or special call, and for one away from home such as `RA4HNC/3`.
    """
    marks = portable_suffixes(call) if "/" in call else ()
    place = place_of(call)
    match = _RUSSIAN_CALL.match(place)
    if not match or SEA_AND_AIR_SUFFIXES.intersection(marks) or (place not in call and any(map(str.isdigit, marks))):
        return ""
    prefix, digit, letter = match.groups()
    if digit == "2" and prefix[0] == "U" and prefix[1:]:
        return "KA"
    return _OBLAST_BY_AREA.get(digit + letter) or _OBLAST_BY_AREA.get(_SAME_AREA.get(digit, "") + letter, "")
