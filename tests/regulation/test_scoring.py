"""Tests of values, conditions and the components of a score."""

from decimal import Decimal

import pytest

from robot.admission.batch import read_files
from robot.judging.contest import judge_filings
from robot.judging.decisions import Decision
from robot.judging.model import Filing
from robot.judging.suggestions.judge_warnings import confirmed_percent
from tests.support.contests import RECIPES, Played, contest, logs_of
from tests.support.logs import codes, reviewed

WORLD = """
0 1810 CW R3AAA # | R3AAB/P #
1 3510 CW R3AAA # | UA9CAA #
31 7010 CW R3AAA # | IT9AAA #
32 14210 PH R3AAA # | K1AAA/MM #
"""


@pytest.mark.parametrize(
    ("when", "matches"),
    [
        ('partner.country = "ua9"', "-+--"),
        ('partner.dxcc = "I"', "--+-"),
        ("partner.country = false", "---+"),
        ('partner.continent = { not = "EU" }', "-+-+"),
        ('different = "continent"', "-+--"),
        ('same = ["country", "oblast"]', "+---"),
        ('partner.federal_district = "URFO"', "-+--"),
        ('partner.home_call = "R3AAB"', "+---"),
        ('partner.prefix = ["K?", "IT*"]', "--++"),
        ('partner.suffix = "AA?"', "+-++"),
        ('partner.call_area = "9С"', "-+--"),
        ("partner.cq_zone = [{ at_most = 15 }, 17]", "-++-"),
        ('partner.itu_zone = "29-30"', "++--"),
        ('partner.power = "QRP"', "-+--"),
        ('partner = { CATEGORY-POWER = "q*", logged = 1, seen_in_logs = 1, sent_log = true }', "-+--"),
        ("me.serial = { at_least = 2, at_most = 3 }", "-++-"),
        ('qso = { "difference.serial" = 0, hour = 16 }', "+---"),
        ("qso.frequency = { at_least = 14100 }", "---+"),
        ('tours = [2], modes = ["CW"]', "--+-"),
        ('any = [{ bands = ["160m"] }, { modes = ["PH"] }]', "+--+"),
        ('not = { bands = ["160m"] }, staffing = "single"', "-+++"),
        ('staffing = "multi"', "----"),
    ],
)
def test_conditions(when, matches):
    rules = contest(f"scoring.points = [{{ when = {{ {when} }}, points = 1 }}, {{ points = 0 }}]")
    played = Played(rules, WORLD, UA9CAA="CATEGORY-POWER: QRP")
    assert "".join("-+"[points] for points in played.points("R3AAA")) == matches


@pytest.mark.parametrize(
    ("value", "points"),
    [
        ('of = "band", table = { 160m = 2.5, 80m = 2 }, otherwise = 1', [Decimal("2.5"), 2, 1, 1]),
        ('of = ["mode", "tour"], columns = [1, 2], table = { CW = [1, 2], PH = [3, 4] }', [1, 1, 2, 4]),
        ('of = "oblast", groups = { 7 = ["MA", "MO"], 9 = ["SV"] }', [7, 9, 0, 0]),
        ('of = "frequency", steps = [{ up_to = 1810, value = 5 }, { up_to = 7010, value = 3 }]', [5, 3, 3, 0]),
        ('of = "frequency", unit = 1000, rounding = "nearest", at_most = 10', [2, 4, 7, 10]),
        ('of = "frequency", unit = 1000, rounding = "down", at_least = 2', [2, 3, 7, 14]),
        ('of = "frequency", first = 2, skip = 1', [81, 51, 1, 42]),
        ('sum = ["me.serial", "cq_zone", 0.5]', [Decimal(n) + Decimal("0.5") for n in (17, 19, 18, 4)]),
        ('product = ["me.serial", "tour"]', [1, 2, 6, 8]),
        ('difference = ["cq_zone", 355], around = 360', [21, 22, 20, 0]),
        ('first_of = ["cq_zone", 99]', [16, 17, 15, 99]),
        ('cases = [{ when.same = "country", value = 2 }, { when.tours = [1], value = 3 }]', [2, 3, 0, 0]),
    ],
)
def test_named_values(value, points):
    rules = contest(f'values.worth = {{ {value} }}\nscoring.points = [{{ points = "worth" }}]')
    assert Played(rules, WORLD).points("R3AAA") == points


def test_a_named_value_is_computed_for_each_station():
    rules = """
    values.zone = { of = "oblast", groups = { west = ["MA", "SP"], east = ["SV"] } }
    scoring.points = [{ same = "zone", points = 1 }, { points = 3 }]
    scoring.multipliers = [{ each = "zone", weight = 2 }]
    """
    played = Played(contest(rules), "0 3510 CW R3AAA # | R1AAA #\n1 3510 CW R3AAA # | R9CAA #")
    assert (played.points("R3AAA"), played.score("R3AAA")) == ([1, 3], 4 * 4)


def test_forbidden_qsos():
    rules = contest("QSOs that do not count")
    script = "0 3510 CW R3AAA # | R3ZAA #\n1 3510 CW R3AAA # | R1AAA #"
    played = Played(rules, script)
    assert played.verdicts("R3AAA") == ["ok", "not_allowed"]
    assert "гостям засчитываются только связи" in played.report("R3AAA")
    assert "not_allowed" in codes(reviewed(rules, logs_of(rules, script)[0]))


def test_a_receipt_does_not_warn_about_values_from_other_logs():
    rules = contest('qso.forbidden = [{ when.not.partner.logged.at_least = 2, reason = "мало связей" }]')
    script = "0 3510 CW R3AAA # | R3ZAA #\n1 3510 CW R3AAA # | R1AAA #\n2 7010 CW R3AAA # | R1AAA #"
    assert Played(rules, script).verdicts("R3AAA") == ["not_allowed", "ok", "ok"]
    assert "not_allowed" not in codes(reviewed(rules, logs_of(rules, script)[0]))


def test_multiplying_band_by_band():
    script = "0 3510 CW R3AAA # | R1AAX #\n1 3510 CW R3AAA # | R1AAY/P #\n2 7010 CW R3AAA # | R1AAX #"
    played = Played(contest("A multiplier that is a piece of the call"), script)
    assert "Итого: 4 + 1 = 5" in played.report("R3AAA")


def test_a_bonus_after_multiplying_and_a_factor():
    script = "0 3510 CW R3AAA # | R3ZZ #\n1 3510 CW R3AAA # | R1AAA #\n2 7010 CW R3AAA # | R3ZZ #"
    recipe, rounding = "A bonus after multiplying, and a factor", 'scoring.rounding = "up"'
    played = Played(contest(recipe), script, R3AAA="CATEGORY-POWER: QRP", R1AAA="CATEGORY-POWER: QRP")
    assert "Итого: (3 × 2 + 100) × 1,5 = 159" in played.report("R3AAA")
    assert played.score("R1AAA") == Decimal("1.5")
    assert Played(contest(recipe, rounding), script, R1AAA="CATEGORY-POWER: QRP").score("R1AAA") == 2


def test_bonuses_for_many_qsos():
    script = "\n".join(f"0 {khz} CW R3AAA # | R1AAA #" for khz in (1810, 3510, 7010)) + "\n1 3510 CW R3AAA # | R9CAA #"
    played = Played(contest("Bonuses for many QSOs"), script)
    assert (played.score("R3AAA"), played.score("R9CAA")) == (4 + 10 + 50, 1)


def test_multipliers_that_multiply_each_other():
    rules = contest('scoring = { combine = "product", multipliers = [{ each = "call" }, { each = "oblast" }] }')
    script = "\n".join(f"0 3510 CW R3AAA # | {call} #" for call in ("R1AAA", "R1AAB", "R9CAA"))
    assert "Итого: 3 × 3 × 2 = 18" in Played(rules, script).report("R3AAA")


def test_a_judge_corrects_an_oblast_that_the_call_gives():
    rules = contest('scoring.multipliers = [{ each = "oblast" }]')
    logs = read_files(logs_of(rules, "0 3510 CW R3AAA # | R1AAA #\n1 3510 CW R3AAA # | R1AAB #"), rules).logs
    moved = Decision(verb="region", call="R1AAB", value="LO", reason="", author="", time=rules.calendar.end)
    scores = [judge_filings(map(Filing, logs), rules, journal).entries[-1].score.total for journal in ([], [moved])]
    assert scores == [2, 4]


def test_a_word_with_a_hyphen_or_without():
    rules = contest('exchange = [{ kind = "serial" }, { kind = "word", optional = true }]')
    assert Played(rules, "0 3510 CW R3AAA # | G3AAA # EU-005>EU005").verdicts("R3AAA") == ["ok"]


def test_credited_qsos_with_absent_stations_do_not_trip_the_brake():
    script = "0 3510 CW R3AAA # | R1AAA #"
    both = (contest(), contest('checking.credits = [{ verdict = "no_log", share = 1 }]'))
    assert [confirmed_percent(Played(rules, script, silent="R1AAA").results) for rules in both] == [0, 100]


def test_the_minimum_multiplier():
    rules = contest('scoring = { least_multiplier = 1, multipliers = [{ each = "oblast" }] }')
    assert Played(rules, "0 3510 CW R3AAA # | DL1AA #").score("R3AAA") == 1


def test_penalties_for_each_bad_qso():
    rules = contest("A penalty for each bad QSO", 'scoring.points = [{ points = 10 }]\nrepeats.per = ["band"]')
    good = "\n".join(f"{minute} 3510 CW R3AAA # | R1AA{'ABCDEFG'[minute]} #" for minute in range(7))
    bad = """
    10 7010 CW R3AAA # | (R1AAA) #
    11 7010 CW R3AAA # | R1AAB>R1AQB #
    12 3510 CW R3AAA # | R1AAC #
    13 3510 CW R3AAA # | (R1AAD) #"""
    played = Played(rules, good + bad)
    assert played.verdicts("R3AAA")[7:] == ["not_in_log", "busted_call", "dupe", "not_in_log"]
    # The last QSO only repeats one that scored, so it gets no penalty.
    assert played.score("R3AAA") == (70 - 2 * 20) * Decimal("0.99")
    report = played.report("R3AAA")
    assert (report.count("Штраф за эту связь: 20."), report.count("Штраф за эту связь: 1 %")) == (2, 1)
    assert "штрафа за неё нет" not in report


def test_penalties_never_make_a_score_negative():
    script = "0 3510 CW R3AAA # | R1AAA #\n1 7010 CW R3AAA # | (R1AAA) #"
    assert Played(contest("A penalty for each bad QSO"), script).score("R3AAA") == 0


def test_a_credited_line_counts_only_for_what_it_copied_right():
    rules = """
    exchange = [{ kind = "serial" }, { kind = "locator" }]
    checking.credits = [{ verdict = "busted_exchange", share = 0.5 }]
    scoring = { points = [{ points = 2 }], multipliers = [{ each = "square" }, { each = "locator" }] }
    """
    played = Played(contest(rules), "0 3510 CW R3AAA # KO85AA | R1AAA # KO59AA>KO59AB")
    assert (played.points("R3AAA"), played["R3AAA"].score.multiplier_counts) == ([1], (1, 0))


def test_a_station_that_has_moved_counts_again():
    rules = contest('exchange = [{ kind = "district" }]\nrepeats.per = ["district"]')
    script = "\n".join(f"{at} 3510 CW R3AAA MA01 | R3DAA/M MO0{n}" for at, n in ((0, 1), (10, 2), (20, 2)))
    assert Played(rules, script).verdicts("R3AAA") == ["ok", "ok", "dupe"]


def test_an_award_for_a_number_of_oblasts():
    award = 'awards = [{ kind = "commendation", when.worked = { each = "oblast", at_least = 2 } }]'
    played = Played(
        contest(award), "0 3510 CW R3AAA # | R1AAA #\n1 3510 CW R3AAA # | R9CAA #\n2 7010 CW R3AAA # | R1AAA #"
    )
    assert (played.awards("R3AAA"), played.awards("R1AAA")) == (["commendation ALL"], [])


def test_every_recipe_is_judged_by_some_test(request):
    sources = "".join(path.read_text("utf-8") for path in request.path.parents[1].rglob("test_*.py"))
    assert len(RECIPES) > 20
    assert [heading for heading in RECIPES if f'"{heading}"' not in sources] == []


def test_call_districts():
    calls = ["SM3AAA", "SK3BBB", "7S3A", "LA3AAA", "LA/G3AAA"]
    script = "\n".join(f"{minute} 3510 CW R3AAA # | {call} #" for minute, call in enumerate(calls))
    assert Played(contest("Each call district of each country"), script).score("R3AAA") == 5 * 3


def test_a_report_counts_the_qsos_that_score_without_the_partners_log():
    rules = contest('checking.credits = [{ verdict = "no_log", share = 1 }]')
    played = Played(rules, "0 3510 CW R3AAA # | R1AAA #\n1 3510 CW R3AAA # | R9CAA #", silent="R9CAA")
    assert "подтверждено 1 из 2; ещё засчитано без отчёта корреспондента: 1" in played.report("R3AAA")
