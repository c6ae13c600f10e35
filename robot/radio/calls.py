"""Call signs, and the look-alike letters that people type in them."""

import re

# `translate` is slow to find that a character is not in its table, so the usual ones are there as themselves.
_LOOK_ALIKES = {code: code for code in (*range(128), *range(ord("Ё"), ord("Я") + 1))}
_LOOK_ALIKES |= str.maketrans("АВЕКМНОРСТУХІЈЅØ∅–—‑−", "ABEKMHOPCTYXIJS00----")
_BASE = r"(?:[A-Z]{1,2}|[2-9][A-Z]|[A-Z][0-9])[0-9]{1,4}[A-Z]{1,6}"
USUAL_CALL = rf"(?:[A-Z0-9]{{1,4}}/)?{_BASE}(?:/[A-Z0-9]{{1,4}}){{0,2}}"
_USUAL = re.compile(USUAL_CALL)
_POSSIBLE = re.compile(r"(?=.*[A-Z])[A-Z0-9][A-Z0-9/?-]{2,19}")
_STATION = re.compile(r"(?=.*[0-9])[A-Z0-9]+(?:[-/][A-Z0-9]+)*|R[A-Z]{3}")  # a few Russian calls have no digit
_LISTENER = re.compile(r"[A-Z]{1,3}[0-9]?[A-Z]?(?:-[0-9]{1,5}){1,2}")
_AREA = re.compile(r"[A-Z]{1,2}([0-9][A-Z])")
_SUFFIX = re.compile("(?<=[0-9])[A-Z]+$")


def fold(text: str) -> str:
    """Upper case, with Cyrillic look-alikes turned to Latin by shape."""
    text = text.upper()
    return text if text.isascii() else text.translate(_LOOK_ALIKES)


def is_usual_call(text: str) -> bool:
    """Has the shape of a real call. A six-character locator has it too."""
    return _USUAL.fullmatch(text) is not None


def is_possible_call(text: str) -> bool:
    """Could stand in a log's call column, as a special call or a miscopied one."""
    return _POSSIBLE.fullmatch(text) is not None


def is_station_call(text: str) -> bool:
    """Could be an entrant's own call or listener's number."""
    if _STATION.fullmatch(text) is None or not is_possible_call(text):
        return False
    # Only a listener's number has hyphens. `UA0LAA-1` would pass for UA0LAA.
    return "-" not in text or is_listener_call(text) or not any(map(is_usual_call, re.split("[-/]", text)))


def is_listener_call(text: str) -> bool:
    return _LISTENER.fullmatch(text) is not None


def home_call(call: str) -> str:
    """The call without portable marks: `UA0/R3AA/P` gives `R3AA`."""
    return max(call.split("/"), key=lambda part: (is_usual_call(part), len(part)))


def suffix_of(call: str) -> str:
    """The letters after the last digit of the home call: `HNC` for `RA4HNC/3`."""
    found = _SUFFIX.search(home_call(call))
    return found[0] if found else ""


def call_area(call: str) -> str:
    """The digit and letter that tell a Russian station's region: `4H` for `RA4HNC`.

    Empty when a portable mark, as in `RA4HNC/3`, puts the station in another area.
    """
    home = home_call(call)
    area = _AREA.match(home)
    if area is None or not call.startswith(home):
        return ""
    digits = [part for part in call.split("/") if part.isdigit()]
    return area[1] if not digits or digits[0] == area[1][0] else ""
