"""`rules show` says what judging does, in sentences that a person would write."""

from typing import get_args

import pytest

from robot.documents.rule_text.describer import nest_quotes
from robot.regulation.tables.common import Verdict
from tests.regulation.test_nothing_ignored import LISTENERS, earned, exchange, points
from tests.support.contests import Played, contest, prose, unchecked

PER_BAND = 'scoring.multiply_per = ["band"]\n'
BY_POWER = 'values.k = { title = "вес", of = "power", table.QRP = 2 }\n'
FACTOR = BY_POWER + 'scoring.factors = [{ factor = "k", reason = "мощность" }]'
GAP = 'values.k.difference = ["me.age", "partner.age"]\nscoring.points = [{ points = "k" }]'
BAN = 'qso.forbidden = [{ when.bands = ["20m"], reason = "x" }]'


def sentences(piece, language="ru"):
    return " ".join(prose(unchecked(piece), language).split())


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (PER_BAND + 'scoring.multipliers = [{ each = "call", at_most = 1 }]', "at most 1 per band"),
        (PER_BAND + 'scoring.greatest_multiplier = 2\nscoring.multipliers = [{ each = "call" }]', "at most 2 per band"),
        (LISTENERS + BAN, "“x”. This rule does not apply to listeners"),
        (LISTENERS + 'limits.tours = [{ tours = [1], modes = ["CW"] }]', "does not apply to listeners"),
        (BY_POWER, "otherwise it is missing"),
        (FACTOR, "unless that is missing"),
        (GAP, "if either value is missing, so is the difference"),
        ('values.k.sum = ["age", 2]', "a missing value counts as 0"),
        ("Bonuses for many QSOs", "A bonus of 50 points for making at least 3 scoring QSOs"),
        ('scoring.multipliers = [{ each = "me.oblast" }]', "each different value of “oblast” for the entrant"),
    ],
)
def test_the_english_text_says(piece, words):
    assert words in sentences(piece, "en")


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (LISTENERS + "limits.repeats = [{ at_most = 2 }]", "does not apply to listeners"),
        (BAN, "listeners"),
        ('values.k = { sum = ["age", 2], otherwise = 9 }', "otherwise 9"),
    ],
)
def test_the_english_text_does_not_say(piece, words):
    assert words not in sentences(piece, "en")


@pytest.mark.parametrize(
    ("piece", "words"),
    [
        (BY_POWER + 'scoring.points = [{ points = "k" }]', "сколько составляет «вес» у корреспондента"),
        (points('partner.club = "Звез*"'), "клуб корреспондента — вида «Звез…»"),
        (points('me.power = "LOW"'), "мощность участника — LOW"),
        ('regions.A = { title = "x", calls = ["R0CDD"] }', "относятся станции с позывным R0CDD"),
        ('regions.A = { title = "x", calls = ["R0CAA-R0CZZ"] }', "станции с позывными R0CAA–R0CZZ"),
        (exchange('kind = "district"') + points('partner.district = "HK-01-10"'), "— HK-01–10,"),
        ('values.k = { of = "call", last = 1 }', "последний знак значения «позывной»"),
        (exchange('kind = "word", name = "qth"') + 'scoring.multipliers = [{ each = "qth" }]', "„qth“»"),
    ],
)
def test_the_russian_text_says(piece, words):
    assert words in sentences(piece)


def test_no_verdict_is_shown_by_its_code():
    text = sentences(points(f"qso.verdict = {list(get_args(Verdict))}"))
    assert [verdict for verdict in get_args(Verdict) if verdict in text] == []


@pytest.mark.parametrize(
    ("text", "nested"),
    [("«а «б»» и «в»", "«а „б“» и «в»"), ("““a” of b”", "“‘a’ of b”"), ("«а» и «б", "«а» и «б"), ("«„а“»", "«„а“»")],
)
def test_a_quotation_inside_another_has_other_marks(text, nested):
    assert nest_quotes(text) == nested


def test_a_difference_with_a_missing_value_scores_nothing():
    assert earned(GAP, "#", "#", R3AAA="OPERATORS: Пробин, Иван, Ильич, 1980, КМС") == [0, 0]


def test_a_missing_factor_leaves_the_score_as_it_is():
    played = Played(contest(FACTOR), "0 3510 CW R3AAA # | R4HBB #", R4HBB="CATEGORY-POWER: QRP")
    assert (played["R3AAA"].score.total, played["R4HBB"].score.total) == (1, 2)
