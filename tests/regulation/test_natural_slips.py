"""What an author is likely to write by analogy either works, or is answered with the form that does."""

import pytest

from robot.regulation.loading import find_rules
from robot.regulation.tables.ranges import expand_range
from tests.regulation.test_nothing_ignored import LISTENERS, earned, exchange, points, warnings
from tests.support.contests import complaints, unchecked
from tests.support.world import DFO


@pytest.mark.parametrize(
    ("text", "first", "last", "count"),
    [
        ("HK01-HK10", "HK01", "HK10", 10),
        ("HK-01-10", "HK-01", "HK-10", 10),
        ("HK-01-HK-10", "HK-01", "HK-10", 10),
        ("RCC8-RCC120", "RCC8", "RCC120", 113),
        ("14000-14060", "14000", "14060", 61),
        ("UA-UI", "UA", "UI", 9),
        ("9A-9D", "9A", "9D", 4),
        ("RA3*-RZ3*", "RA3*", "RZ3*", 26),
        ("UA9CAA-UA9CZZ", "UA9CAA", "UA9CZZ", 676),
    ],
)
def test_a_range_runs_from_one_end_to_the_other(text, first, last, count):
    values = expand_range(text)
    assert (values[0], values[-1], len(values)) == (first, last, count)


@pytest.mark.parametrize("text", ["9-1", "RA3A-RZ3Z", "UA9CA-UA9CZZ", "1.5-2.5", "-10-20", "1-999999", "EU-005"])
def test_anything_else_with_a_hyphen_is_one_value(text):
    assert expand_range(text) == (text,)


@pytest.mark.parametrize(
    "piece",
    [
        points('partner.call = "R4HAA-R4HZZ"'),
        points('partner.suffix = "HAA-HZZ"'),
        points('partner.prefix = "R4-R9"'),
        points('partner.call = "R4*-R9*"'),
        points('partner.district = "SR01-SR10"'),
        points('partner.district = "SR-01-10"'),
        *(
            f'regions.A = {{ title = "x", {members} }}\n' + points('partner.inside = "A"')
            for members in ('calls = ["R4HAA-R4HZZ"]', 'call_areas = ["4F-4I"]', 'prefixes = ["R4F-R4I"]')
        ),
    ],
)
def test_a_range_with_both_ends_in_full_works(piece):
    piece = exchange('kind = "district"') + piece
    assert earned(piece, "MA01", "SR07") == [5, 1]
    assert warnings(piece) == []


def test_a_name_with_a_hyphen_is_no_range():
    piece = 'categories = [{ id = "MO", title = "x" }, { id = "MO-MT", title = "y" }]\n'
    piece += points('partner.category = "MO-MT"')
    assert earned(piece, "#", "#", R3AAA="CATEGORY: MO", R4HBB="CATEGORY: MO-MT") == [5, 1]


def test_bounds_can_be_excluded():
    piece = exchange('kind = "age"') + points("partner.age = { not = { at_least = 18, at_most = 30 } }")
    assert earned(piece, "30", "31") == [5, 1]


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (points('qso.hour = "22-02"'), '["22-23", "0-2"]'),
        (points('partner.longitude = "-10-20"'), "at_least = -10"),
        (points('partner.call = "RA3A-RZ3Z"'), "If it is a range"),
        (points('partner.square = "KO89-KO80"'), "If it is a range"),
        (points("partner.age = { not = { at_least = 30, at_most = 18 } }"), "swap them"),
        (points('partner.club = "me.club"'), 'same = "club"'),
        (points('partner.CLUB = "me.CLUB"'), 'same = "CLUB"'),
        (points('me.oblast = { not = "partner.oblast" }'), 'different = "oblast"'),
    ],
)
def test_what_cannot_work_is_refused_with_the_form_that_does(piece, words):
    ((_, text),) = complaints(unchecked(piece))
    assert words in text


def test_a_number_with_a_comma_is_pointed_out_where_it_is_written():
    piece = 'values.k = { of = "band", table = { 80m = "2", 40m = "1,5" } }\nscoring.points = [{ points = "k" }]'
    ((path, text),) = complaints(unchecked(piece))
    assert path == "values.k"
    assert 'text: "1,5".' in text


BY_POWER = 'values.k = { of = "power", table = { QRP = 3, LOW = 2 } }\n'


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        ('regions.A = { title = "x", calls = ["UA9CZZ-UA9CAA"] }', "If it is a range"),
        (points("qso.frequency = [3510, 3560]"), "at_least = 3510, at_most = 3560"),
        (points("me.age = [18, 25]"), "at_least = 18, at_most = 25"),
        (points('partner.CATEGORY-POWER = "QRP, HIGH"'), '["QRP", "HIGH"]'),
        (points('me.CATEGORY-OVERLEY = "YL"'), "“CATEGORY-OVERLAY”?"),
        (points('partner.OBLAST = "SV"'), "“oblast”?"),
        ('scoring.multipliers = [{ each = "DXCC" }]', "“dxcc”?"),
        ('values.k = { cases = [{ when.tours = [1], value = "oblast" }], otherwise = "DXCC" }', "the value “dxcc”"),
        (points("me.oldest_age = { at_least = 2008 }"), "born in that year is 19"),
        (points("me = { oldest_age = { at_most = 15 }, youngest_age = { at_least = 20 } }"), "never holds"),
        (LISTENERS + points('partner.staffing = "listener"'), 'when.staffing = "listener"'),
        (LISTENERS + points('partner.category = "SWL"'), 'when.staffing = "listener"'),
        (points('qso.verdict = "no_log"'), "[[checking.credits]]"),
        ('scoring.multipliers = [{ each = "call", when.qso.verdict = "dupe" }]', "these verdicts: ok."),
        ('scoring.tie_break = ["most_qsos", "fewest_qsos"]', "fewest_qsos cannot be used with most_qsos"),
        ('scoring.tie_break = ["none", "most_qsos"]', "most_qsos cannot be used with none"),
        (BY_POWER + 'scoring.points = [{ points = "k" }]', "no entry for HIGH,"),
        (BY_POWER + 'scoring.points = [{ points = 2, times = ["me.k"] }]', "no entry for HIGH,"),
    ],
)
def test_a_likely_slip_gets_one_warning(piece, words):
    ((_, text),) = warnings(piece)
    assert words in text


@pytest.mark.parametrize(
    "piece",
    [
        points('qso.frequency = ["3510", "3560"]'),
        points("me.age = [18, 19]"),
        points('me.CLUB = "Звезда, Тверь"', 'me.CATEGORY-AGE = "YOUTH"', "me.X-OBLAST = true"),
        points("me = { oldest_age = { at_least = 10 }, youngest_age = { at_least = 20 } }"),
        points("me = { oldest_age = 20, youngest_age = 20 }"),
        'checking.credits = [{ verdict = "no_log", share = 1 }]\n' + points('qso.verdict = "no_log"'),
        BY_POWER + 'scoring.points = [{ when.partner.power = "HIGH", points = 1 }, { points = "k" }]',
    ],
)
def test_what_only_resembles_a_slip_gets_no_warning(piece):
    assert warnings(piece) == []


NAMED = """
values.listed = { of = "continent", table = { EU = "NEAR" }, otherwise = "FAR" }
values.grouped = { of = "call", groups = { A = ["R3*"], B = ["R*"] } }
values.stepped = { of = "distance", steps = [{ up_to = 100, value = 1 }, { value = 2 }] }
values.chosen = { cases = [{ when.power = ["QRP", "LOW"], value = "WEAK" }], otherwise = "STRONG" }
values.nested = { of = "listed", table = { NEAR = 1, FAR = 2 } }
"""


@pytest.mark.parametrize(
    "conditions",
    [
        ['partner.listed = "NEAR"', 'partner.country = "DL"'],
        ['partner.call = "R*"', 'partner.grouped = "B"'],
        ["qso.stepped = 2", "qso.distance = { at_least = 500 }"],
        ['partner.chosen = "WEAK"', 'partner.power = "QRP"'],
        ["partner.nested = 2", 'partner.continent = "AS"'],
    ],
    ids=" / ".join,
)
def test_a_rule_shadowed_through_a_named_value_gets_a_warning_until_it_is_moved_up(conditions):
    assert [path for path, _ in warnings(NAMED + points(*conditions))] == ["scoring.points.1"]
    assert warnings(NAMED + points(*reversed(conditions))) == []


def test_one_stations_named_value_does_not_shadow_the_others():
    assert warnings(NAMED + points('partner.chosen = "WEAK"', 'power = ["QRP"]')) == []


def test_doctor_shows_a_warning_about_the_rules_and_still_passes(world):
    text = find_rules(DFO).read_text("utf-8") + '\n[[flags]]\nwhen.me.OBLAST = "HK"\nreason = "x"\n'
    (world.folder / "cup.toml").write_text(text, "utf-8")
    world.configure(rules="cup.toml")
    done = world.command("doctor")
    assert f"cup.toml:{text.count(chr(10)) - 1}: flags" in done.out
    assert done.status == 0
