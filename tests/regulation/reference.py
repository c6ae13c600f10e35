"""A small, slow evaluator of rule files, written from the reference page, and a small contest to try it on.

It works on the raw TOML tables, one QSO at a time, and shares no code with judging.
"""

import math
import re
from decimal import Decimal
from fnmatch import fnmatchcase
from itertools import combinations

FACTS = (
    "country",
    "continent",
    "oblast",
    "category",
    "staffing",
    "power",
    "club",
    "age",
    "oldest_age",
    "number",
    "code",
)
STATIONS = {
    call: dict(zip(FACTS, facts, strict=True), call=call, sent_log=facts[3] is not None)
    for call, facts in {
        "R3AAA": ("UA", "EU", "MA", "SO", "single", "HIGH", "Red Star", 17, 17, "007", "AB"),
        "R4HBB": ("UA", "EU", "SR", "MO", "multi", "LOW", "Red Star", 15, 50, "070", "ABCD"),
        "R0CCC": ("UA9", "AS", "HK", "SO", "single", "QRP", None, 45, 45, "123", "XY"),
        "DL1DD": ("DL", "EU", None, "MO", "multi", "HIGH", "Blue Wave", 30, 31, "015", "AB"),
        "JA1EE": ("JA", "AS", None, "SO", "single", "LOW", None, 60, 60, "700", "WXYZ"),
        "R3ZFF": ("UA", "EU", "BO", None, None, None, None, None, None, "018", "XY"),  # sends no log
    }.items()
}
REGIONS = {"RU": ("R3AAA", "R4HBB", "R0CCC", "R3ZFF"), "HOME": ("R3AAA", "R3ZFF")}
BASE = """
exchange = [{ kind = "number", digits = 3 }, { kind = "code" }]
checking.credits = [{ verdict = "no_log", share = 1 }]
regions.RU = { title = "Россия", prefixes = ["r"] }
regions.HOME = { title = "хозяева", districts = ["MA", "B?"], within = "RU" }
"""
_CHANNELS = [("80m", 3510, "CW"), ("40m", 7010, "CW"), ("80m", 3610, "PH"), ("20m", 14010, "CW")]
# Each pair meets twice, and no two QSOs are repeats.
QSOS = [
    {"pair": pair, "minute": 4 * index, "tour": 4 * index // 30 + 1}
    | dict(zip(("band", "frequency", "mode"), _CHANNELS[index * index // 3 % 4], strict=True))
    for index, pair in enumerate(2 * list(combinations(STATIONS, 2)))
]


def script():
    """Return the contest's QSOs in the form that `logs_of` takes."""
    sides = {call: f"{call} {facts['number']} {facts['code']}" for call, facts in STATIONS.items()}
    return "\n".join(
        f"{qso['minute']} {qso['frequency']} {qso['mode']} " + " | ".join(map(sides.get, qso["pair"])) for qso in QSOS
    )


def header(facts):
    """Return the header lines that state a station's facts."""
    ages = dict.fromkeys([facts["age"], facts["oldest_age"]])
    rank = "МС" if facts["age"] > 20 else "б/р"
    lines = [f"OPERATORS: Пробин, Иван, Ильич, {2027 - age}, {rank}" for age in ages]
    lines += [f"CATEGORY: {facts['category']}", f"CATEGORY-POWER: {facts['power']}", f"CLUB: {facts['club'] or ''}"]
    return "\n".join(lines)


def number(value):
    """Return the value as a number, or None."""
    return Decimal(str(value)) if re.fullmatch(r"-?[0-9.]+", str(value)) else None


def same_form(value):
    return str(value).upper() if number(value) is None else number(value)


def passes(test, value):
    """Return True if the value passes a test."""
    if isinstance(test, bool):
        return test == (value is not None and value is not False)
    if isinstance(test, list):
        return any(passes(one, value) for one in test)
    if isinstance(test, dict):
        is_bounded = "at_least" in test or "at_most" in test
        low, high = test.get("at_least", -math.inf), test.get("at_most", math.inf)
        in_bounds = not is_bounded or (number(value) is not None and low <= number(value) <= high)
        return in_bounds and not passes(test.get("not", []), value)
    if value is None:
        return False
    if ends := re.fullmatch("([0-9]+)-([0-9]+)", str(test)):
        return number(value) in range(int(ends[1]), int(ends[2]) + 1)
    return same_form(test) == same_form(value) or fnmatchcase(str(value).upper(), str(test).upper())


class Situation:
    """One QSO as one of its stations sees it. With no QSO, it is the station's entry as a whole."""

    def __init__(self, tables, me, partner=None, qso=None):
        self.tables, self.me, self.partner, self.qso = tables, me, partner, qso or {}

    def value(self, name):
        """Return a number, or the value with this name."""
        if number(name) is not None:
            return number(name)
        side, _, name = name.rpartition(".")
        if side == "difference":
            pair = number(self.value(f"me.{name}")), number(self.value(f"partner.{name}"))
            return None if None in pair else abs(pair[0] - pair[1])
        if name in ("band", "mode", "tour", "frequency"):
            return self.qso[name]
        station = self.me if side == "me" or not self.partner else self.partner
        if name not in self.tables["values"]:
            return station[name]
        # The generator names each value after what its definition speaks of.
        if name.startswith("both") or (name.startswith("mine") and not side):
            return self.compute(self.tables["values"][name])
        return Situation(self.tables, station, station, self.qso).compute(self.tables["values"][name])

    def compute(self, definition):
        """Return the value of a definition in `[values]`."""
        source = self.value(definition["of"]) if "of" in definition else None
        if "first" in definition:
            return source and source[: definition["first"]]
        if "sum" in definition:
            return min(sum(number(self.value(term)) or 0 for term in definition["sum"]), definition["at_most"])
        keys = sorted(definition.get("table", ()), key=lambda key: bool(re.search("[-*?]", key)))
        results = [definition["table"][key] for key in keys if passes(key, source)]
        results += [name for name, members in definition.get("groups", {}).items() if passes(members, source)]
        steps = definition.get("steps", ()) if source is not None else ()
        results += [step["value"] for step in steps if number(source) <= step.get("up_to", math.inf)]
        results += [case["value"] for case in definition.get("cases", ()) if self.holds(case["when"])]
        for result in (*results[:1], definition.get("otherwise")):
            is_name = isinstance(result, str) and result.islower()
            if (value := self.value(result) if is_name else result) is not None:
                return value
        return None

    def holds(self, condition):
        """Return True if every key of the condition holds."""
        return all(self._key_holds(key, setting) for key, setting in condition.items())

    def _key_holds(self, key, setting):
        match key:
            case "me" | "partner":
                return all(self._test(key, name, test) for name, test in setting.items())
            case "qso":
                return all(passes(test, self.value(name)) for name, test in setting.items())
            case "inside" | "outside":
                return self._test("me", key, setting)
            case "same" | "different":
                mine, theirs = self.value(f"me.{setting}"), self.value(f"partner.{setting}")
                return None not in (mine, theirs) and (same_form(mine) == same_form(theirs)) == (key == "same")
            case "bands" | "modes" | "tours":
                return self.qso[key[:-1]] in setting
            case "categories":
                return self.me["category"] in setting
            case "staffing" | "power":
                return passes(setting, self.me[key])
            case "age_under":
                return passes({"at_most": setting - 1}, self.me["age"])
            case "any":
                return any(map(self.holds, setting))
        return not self.holds(setting)

    def _test(self, side, name, test):
        if name in ("inside", "outside"):
            return (getattr(self, side)["call"] in REGIONS[test]) == (name == "inside")
        return passes(test, self.value(f"{side}.{name}"))

    def amount(self, name):
        return number(self.value(name)) or 0

    def worth(self, rule):
        """Return the points that a rule gives to this QSO."""
        product = math.prod(map(self.amount, [rule["points"], *rule.get("times", ())]))
        return product + sum(map(self.amount, rule.get("plus", ())))


def judge(tables, call):
    """Return the points of each of the station's QSOs, and its score."""
    me, scoring = STATIONS[call], tables["scoring"]
    qsos = [
        Situation(tables, me, STATIONS[other], qso)
        for qso in QSOS
        if call in qso["pair"]
        for other in set(qso["pair"]) - {call}
    ]
    points = [
        next(qso.worth(rule) for rule in scoring["points"] if qso.holds(rule["when"]))
        + sum(qso.worth(rule) for rule in scoring["extra_points"] if qso.holds(rule["when"]))
        for qso in qsos
    ]

    def count(rule, key):
        amounts = {}
        for qso in qsos:
            if qso.holds(rule["when"]) and (value := qso.value(rule["each"])) is not None:
                amounts.setdefault((same_form(value), *map(qso.value, rule["per"])), qso.amount(rule[key]))
        return min(sum(amounts.values()), rule.get("at_most", math.inf))

    multiplier = min(sum(count(rule, "weight") for rule in scoring["multipliers"]), scoring["greatest_multiplier"])
    score = (sum(points) + sum(count(rule, "points") for rule in scoring["bonuses"])) * multiplier
    factors = [rule["factor"] for rule in scoring["factors"] if Situation(tables, me).holds(rule["when"])]
    return points, score * math.prod(factors)
