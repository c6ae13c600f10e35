"""Rule files mean what they say: judging agrees with a reference evaluator, and no condition is ignored."""

import random
import tomllib
from functools import cache

import msgspec
import pytest
from msgspec import inspect

from robot.admission.batch import read_files
from robot.admission.selection import choose_filings
from robot.judging.contest import judge_filings
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.regulation.schema import Rules
from robot.regulation.tables.conditions import Condition
from robot.regulation.validation.advice import rule_warnings
from robot.regulation.validation.logic import can_hold
from tests.regulation import reference
from tests.regulation.reference import BASE, QSOS, STATIONS, Situation
from tests.support.contests import PLAIN, complaints, logs_of, prose, unchecked

ENTRANTS = [call for call, facts in STATIONS.items() if facts["sent_log"]]
STATION_TESTS = {
    "call": ["R*", "*EE", "R?H*", ["r3aaa", "DL1DD"]],
    "country": ["UA", "UA*", {"not": ["DL", "JA"]}],
    "continent": ["EU", "as"],
    "oblast": ["MA", ["SR", "B?"], True, False],
    "number": [7, "1-18", "0*", "?7?", {"at_least": 18}, {"at_most": 100, "not": "70"}],
    "code": ["??", "AB*", "xy"],
    "club": ["Red Star", "blue w*", False],
    "oldest_age": [{"at_most": 19}, "30-50"],
    "sent_log": [True, False],
    "inside": ["RU", "HOME"],
    "outside": ["RU", "HOME"],
}
ENTRY_KEYS = {
    "categories": [["SO"], ["MO"]],
    "staffing": ["single", "multi"],
    "power": [["HIGH"], ["LOW", "QRP"]],
    "inside": ["RU", "HOME"],
    "age_under": [16, 40],
}
QSO_KEYS = {
    "bands": [["80m"], ["40m", "20m"]],
    "modes": [["CW"], ["PH"]],
    "tours": [[1], [2, 4]],
    "qso": [{"frequency": "3500-3600"}, {"band": "?0m"}, {"tour": {"at_least": 3}}],
}


class Generator:
    """Makes random rule files for the reference contest."""

    def __init__(self, seed):
        self.pick = random.Random(seed).choice
        self.values = {}

    def condition(self, sides=("me", "partner", "qso", "both"), depth=2):
        """Return a condition that speaks of these sides only."""
        pick, condition = self.pick, {}
        for _ in range(pick([1, 1, 2])):
            side, key = pick(sides), pick(["test", "test", "key", *(["any", "not"] if depth else [])])
            if key in ("any", "not"):
                inner = [self.condition(sides, depth - 1) for _ in range(2)]
                condition[key] = inner if key == "any" else inner[0]
            elif side == "both":
                condition[pick(["same", "different"])] = pick(["country", "continent", "code", "club", *self.names()])
            elif side == "qso" or (side, key) == ("me", "key"):
                keys = QSO_KEYS if side == "qso" else ENTRY_KEYS
                name = pick(list(keys))
                condition[name] = pick(keys[name])
            else:
                tests = STATION_TESTS | {name: [2, "1-3", {"at_least": 3}] for name in self.names()}
                name = pick(list(tests))
                condition[side] = {name: pick(tests[name])}
        return condition

    def names(self):
        """Return the names of the numeric values of one station that are defined so far."""
        return [name for name in self.values if name.startswith(("mine", "theirs"))]

    def amount(self):
        named = [side + name for name in self.names() for side in ("", "me.", "partner.")]
        both = [name for name in self.values if name.startswith("both")]
        return self.pick([1, 2, 3, "number", "me.number", "difference.number", *named, *both])

    def definition(self, side):
        """Return a numeric value of one station, written with `me.` or without a prefix."""
        prefix = "me." if side == "me" else ""
        earlier = self.pick([f"{side}.{name}" for name in ("number", *self.names())])
        cases = [{"when": self.condition([side]), "value": value} for value in (2, earlier)]
        return self.pick(
            [
                {"cases": cases, "otherwise": self.pick([1, f"{prefix}number"])},
                {"cases": cases},
                {"of": f"{prefix}number", "table": {"1-18": 3, "7": 2, "07*": earlier}, "otherwise": 1},
                {"of": f"{prefix}call", "groups": {"2": ["R3*"], "3": ["R*", "DL1DD"]}},
                {"of": f"{prefix}oldest_age", "steps": [{"up_to": 31, "value": 2}, {"value": earlier}]},
                {"of": f"{prefix}number", "first": 2},
                {"sum": [earlier, 1], "at_most": 20},
            ]
        )

    def tables(self):
        """Return the `values` and `scoring` tables of a rule file."""
        for name, side in (("mine1", "me"), ("theirs1", "partner"), ("mine2", "me"), ("theirs2", "partner")):
            self.values[name] = self.definition(side)
        self.values["both"] = {"cases": [{"when": self.condition(), "value": "me.number"}], "otherwise": "theirs1"}
        self.values["label"] = {"cases": [{"when": self.condition(["partner"]), "value": "AB"}], "otherwise": "code"}

        def counted(**amount):
            each = self.pick(["call", "country", "oblast", "label", "me.label", "theirs2"])
            return {"each": each, "per": self.pick([[], ["band"], ["mode"]]), "when": self.condition()} | amount

        points = [{"when": self.condition(), "points": self.amount(), "times": [self.amount()]} for _ in range(3)]
        scoring = {
            "points": [{"when": {"any": [rule.pop("when")]}} | rule for rule in points] + [{"when": {}, "points": 1}],
            "extra_points": [{"when": self.condition(), "points": 1, "plus": [self.amount()]}],
            "bonuses": [counted(points=self.amount())],
            "multipliers": [counted(weight=self.amount(), at_most=40), counted(weight=1) | {"when": {}}],
            "greatest_multiplier": self.pick([4, 1000]),
            "factors": [{"when": self.condition(["me"]), "factor": 2, "reason": "проба"}],
        }
        return {"values": self.values, "scoring": scoring}


def rules_of(tables):
    plain, base = tomllib.loads(PLAIN), tomllib.loads(BASE)
    return msgspec.convert(plain | base | tables | {"checking": plain["checking"] | base["checking"]}, Rules)


@cache
def files():
    headers = {call: reference.header(STATIONS[call]) for call in ENTRANTS}
    return logs_of(unchecked(BASE), reference.script(), silent="R3ZFF", **headers)


@cache
def filings():
    return choose_filings(read_files(files(), unchecked(BASE)).logs, unchecked(BASE)).filings


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(40, 600))
def test_judging_agrees_with_the_reference_evaluator(seed):
    tables = Generator(seed).tables()
    rules = rules_of(tables)
    assert complaints(rules) == []
    judged = {
        result.entry.call: ([line.points for line in result.lines], result.score.total)
        for result in judge_filings(filings(), rules).entries
    }
    assert judged == {call: reference.judge(tables, call) for call in ENTRANTS}


@pytest.mark.parametrize("seed", seeds(10, 200))
def test_a_rule_that_some_qso_reaches_is_never_called_unreachable(seed):
    generator = Generator(seed)
    tables = generator.tables()
    rules = rules_of(tables)
    qsos = [Situation(tables, *map(STATIONS.get, qso["pair"]), qso) for qso in QSOS]
    for _ in range(10):
        earlier, later = generator.condition(), generator.condition()
        if any(qso.holds(later) and not qso.holds(earlier) for qso in qsos):
            holding, failing = ([msgspec.convert(condition, Condition)] for condition in (later, earlier))
            assert can_hold(holding, failing, rules), (earlier, later)


# For each key of a condition: two settings that select different entries or QSOs of the reference contest.
OF_ENTRY = {
    "categories": ('["SO"]', '["MO"]'),
    "staffing": ('"single"', '"multi"'),
    "power": ('["HIGH"]', '["LOW"]'),
    "inside": ('"RU"', '"HOME"'),
    "outside": ('"RU"', '"HOME"'),
    "ranks": ('["МС"]', '["б/р"]'),
    "age_under": ("16", "40"),
    "operators_over": ("1", "2"),
    "me": ('{ number = "0*" }', '{ number = "7*" }'),
    "any": ('[{ me.code = "??" }, { power = ["QRP"] }]', '[{ me.code = "????" }, { power = ["QRP"] }]'),
    "not": ('{ me.club = "Red Star" }', '{ me.club = "Blue Wave" }'),
}
OF_RESULT = OF_ENTRY | {
    "inside_or_worked": ('"HOME"', '"NOWHERE"'),
    "worked": ('{ each = "country", at_least = 3 }', '{ each = "country", at_least = 4 }'),
}
OF_QSO = OF_ENTRY | {
    "partner": ('{ number = "1-18" }', '{ number = "19-999" }'),
    "qso": ("{ frequency = { at_most = 3600 } }", "{ frequency = { at_most = 7100 } }"),
    "same": ('"country"', '"continent"'),
    "different": ('"country"', '"continent"'),
    "bands": ('["80m"]', '["40m"]'),
    "modes": ('["CW"]', '["PH"]'),
    "tours": ("[1]", "[2]"),
}
STANDING = 'standings = [{ id = "ALL", when = {} }, { id = "X", %s }]'
WORKED = '{ id = "%s", when.worked = { when = WHEN, at_least = %s } }, '
# For each key of the schema that holds a condition: a rule with WHEN in that place, and the keys that it may have.
PLACES = {
    "Ban.when": ('qso.forbidden = [{ when = WHEN, reason = "x" }]', OF_QSO),
    "Credit.when": ('checking.credits = [{ verdict = "no_log", points = 5, when = WHEN }]', OF_QSO),
    "TourLimit.when": ('limits.tours = [{ when = WHEN, tours = [1, 2, 3, 4], bands = ["160m"] }]', OF_ENTRY),
    "Gap.when": ("limits.gaps = [{ when = WHEN, minutes = 90 }]", OF_ENTRY),
    "RepeatLimit.when": ("limits.repeats = [{ when = WHEN, at_most = 1 }]", OF_ENTRY),
    "BandChanges.when": ("limits.band_changes = [{ when = WHEN, at_most = 0 }]", OF_ENTRY),
    "BandStay.when": ("limits.band_stays = [{ when = WHEN, minutes = 120 }]", OF_ENTRY),
    "OperatingTime.when": ("limits.operating_time = [{ when = WHEN, minutes = 5 }]", OF_ENTRY),
    "Eligibility.when": ('eligibility = [{ when = WHEN, category = "CHECKLOG", reason = "x" }]', OF_ENTRY),
    "ImpliedCategory.when": (
        'categories = [{ id = "A", title = "a" }, { id = "B", title = "b" }]\n'
        'implied_categories = [{ when = WHEN, category = "B" }, { category = "A" }]',
        {key: pair for key, pair in OF_ENTRY.items() if key != "categories"},
    ),
    "Flag.when": ('flags = [{ when = WHEN, reason = "x" }]', OF_ENTRY),
    "Case.when": ('values.k.cases = [{ when = WHEN, value = 2 }]\nscoring.points = [{ points = "k" }]', OF_QSO),
    "Points.when": ("scoring.extra_points = [{ when = WHEN, points = 2 }]", OF_QSO),
    "Bonus.when": ('scoring.bonuses = [{ when = WHEN, each = "qso", points = 2 }]', OF_QSO),
    "Multiplier.when": ('scoring.multipliers = [{ when = WHEN, each = "qso" }]', OF_QSO),
    "Factor.when": ('scoring.factors = [{ when = WHEN, factor = 2, reason = "x" }]', OF_RESULT),
    "Penalty.when": ('scoring.penalties = [{ when = WHEN, points = 1, reason = "x" }]', OF_RESULT),
    "Standing.when": (STANDING % "when = WHEN", OF_RESULT),
    "Standing.counts": (STANDING % "when = {}, counts = WHEN", OF_QSO),
    "Teams.when": (STANDING % 'teams = { by = "call", when = WHEN }', OF_RESULT),
    "Award.when": ('awards = [{ kind = "certificate", when = WHEN }]', OF_RESULT),
    "Worked.when": ("standings = [" + "".join(WORKED % (count, count) for count in range(1, 9)) + "]", OF_QSO),
}


def condition_keys(node, within=()):
    """Yield `Table.key` for each key in a msgspec type that holds a condition, except those that combine conditions."""
    if isinstance(node, inspect.StructType) and node.cls not in within:
        for field in node.fields:
            options = getattr(field.type, "types", [field.type])
            if node.cls is not Condition and any(getattr(option, "cls", None) is Condition for option in options):
                yield f"{node.cls.__name__}.{field.name}"
            yield from condition_keys(field.type, (*within, node.cls))
    for child in (*getattr(node, "types", ()), getattr(node, "item_type", None), getattr(node, "value_type", None)):
        if child:
            yield from condition_keys(child, within)


def test_every_place_and_every_key_of_a_condition_is_tried():
    assert set(condition_keys(inspect.type_info(Rules))) == set(PLACES)
    assert set(Condition.__struct_encode_fields__) == {*OF_RESULT, *OF_QSO}


def outcome(rules):
    """Return everything that the rules decide about the reference contest."""
    results = judge_filings(filings(), rules)
    return (
        [
            (result.entry.category_id, [line.points for line in result.lines], result.score.total, len(result.awards))
            for result in results.entries
        ],
        [[(row.name, row.score) for row in table.rows] for table in results.tables],
        [warning.call for warning in find_warnings(results)] if rules.flags else [],
    )


CHANGES = [(place, key) for place, (_, keys) in PLACES.items() for key in keys]


@pytest.mark.parametrize(
    ("place", "key"),
    [pytest.param(*change, marks=[pytest.mark.slow] if index % 5 else []) for index, change in enumerate(CHANGES)],
)
def test_changing_a_condition_changes_a_result_and_the_description(place, key):
    piece, keys = PLACES[place]
    piece += '\nregions.NOWHERE = { title = "далеко", prefixes = ["ZL"] }'
    before, after = (unchecked(BASE, piece.replace("WHEN", f"{{ {key} = {setting} }}")) for setting in keys[key])
    assert complaints(before) == []
    assert outcome(before) != outcome(after)
    assert prose(before, "ru") != prose(after, "ru")
    assert prose(before, "en") != prose(after, "en")


@pytest.mark.parametrize("seed", seeds(3, 60))
def test_a_rule_that_gets_a_warning_as_dead_can_be_removed(seed):
    tables = Generator(seed).tables()
    dead = {
        path[2]
        for path, warning in rule_warnings(rules_of(tables))
        if path[:2] == ("scoring", "points") and warning.key in ("settings.never_reached", "settings.never_matches")
    }
    alive = [rule for index, rule in enumerate(tables["scoring"]["points"]) if index not in dead]
    shorter = tables | {"scoring": tables["scoring"] | {"points": alive}}
    assert [reference.judge(shorter, call) for call in ENTRANTS] == [reference.judge(tables, call) for call in ENTRANTS]
    assert prose(rules_of(tables), "ru") != prose(rules_of(tables), "en")
