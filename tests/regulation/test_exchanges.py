"""Tests of exchanges: alternative fields, words, modes, and positions given in the header."""

import pytest

from tests.support.contests import Played, contest, logs_of
from tests.support.logs import codes, reviewed


def test_alternatives_with_the_same_format_are_told_apart_by_sender():
    rules = contest("A member's number in place of a serial", 'checking.repeated_serial_costs = "sender"')
    played = Played(rules, "0 3510 CW R3AAA 77 | R1AAA #\n1 3510 CW R3AAA 77 | R3EBB/P 5\n2 3510 CW R1AAA # | R9CAA #")
    assert (played.points("R3AAA"), played.points("R1AAA")) == ([1, 5], [5, 1])


def test_a_station_that_sends_the_other_alternative_is_warned():
    rules = contest("An exchange that differs by sender")
    russian, german = logs_of(rules, "0 3510 CW R3AAA 599 # | DL1AA 599 #")
    assert "other_part_sent" in codes(reviewed(rules, russian))
    assert "other_part_sent" not in codes(reviewed(rules, german))


def test_a_header_without_the_locator_that_the_score_needs():
    rules = contest("A point for each 10 km begun, times a band's factor")
    logs = logs_of(rules, "0 144 FM R0LAA # | R0LBB #", R0LBB="GRID-LOCATOR: PN53WH")
    without_locator, with_locator = logs
    assert "no_locator" in codes(reviewed(rules, without_locator))
    assert "no_locator" not in codes(reviewed(rules, with_locator))


def test_a_district_in_the_header_is_not_taken_for_a_square():
    rules = contest("A point for each 10 km begun, times a band's factor")
    logs = logs_of(rules, "0 144 FM R3DAA # | R9CBB #", R3DAA="LOCATION: MO06", R9CBB="LOCATION: MO06")
    without_locator, with_locator = logs
    assert "no_locator" in codes(reviewed(rules, without_locator))
    assert "no_locator" not in codes(reviewed(rules, with_locator))


@pytest.mark.parametrize(
    ("modes", "verdicts"),
    [
        ('PS = ["PSK31"], PM = ["PSK63"], PO = ["PSK125"]', "ok ok ok not_allowed"),
        ('DIGI = ["DIGITAL"]', "ok dupe dupe dupe"),
        ('PM = ["PSK63"]', "not_allowed ok not_allowed dupe"),
        ('PM = ["PSK63"], OTHER = ["DIGITAL"]', "ok ok dupe dupe"),
    ],
)
def test_the_speeds_of_psk_count_apart_only_where_they_are_named(modes, verdicts):
    script = "\n".join(
        f"{minute} 14072 {mode} R3AAA # | R1AAA #" for minute, mode in enumerate(["PS", "PM", "PO", "DG"])
    )
    assert Played(contest(f"qso.modes = {{ {modes} }}"), script).verdicts("R3AAA") == verdicts.split()


def test_a_numbered_word_is_the_same_however_it_is_padded():
    rules = """
    exchange = [{ kind = "word", known = ["EU001-191"] }]
    values.rarity = { of = "word", table = { EU-005 = 10 }, otherwise = 0 }
    scoring.points = [{ when.partner.word = "EU-005", points = 2, plus = ["rarity"] }, { points = 1 }]
    scoring.multipliers = [{ each = "word" }]
    """
    script = "0 3510 CW R1AAA EU133 | G3AAA EU-005>EU5\n1 3510 CW R1AAA EU133 | G3BBB EU005"
    assert Played(contest(rules), script).score("R1AAA") == 24
    assert set(contest(rules).exchange[0].listed_values) >= {"EU5", "EU133"}


def test_a_district_may_be_tested_with_its_hyphen():
    rules = (
        'exchange = [{ kind = "district" }]\nscoring.extra_points = [{ when.partner.district = "OR-02", points = 4 }]'
    )
    assert Played(contest(rules), "0 3510 CW R3AAA MA01 | R3EBB OR02").points("R3AAA") == [5]


def test_a_report_has_bounds():
    rules = 'exchange = [{ kind = "rst" }, { kind = "serial" }]\n'
    rules += "scoring.extra_points = [{ when.partner.rst = { at_most = 559 }, points = 4 }]"
    played = Played(contest(rules), "0 3510 CW R3AAA 599 # | R3EBB 449 #")
    assert (played.points("R3AAA"), played.points("R3EBB")) == ([5], [1])


def test_everybody_else_may_send_either_of_two_alternatives():
    rules = contest("""
    exchange = [
        { kind = "code", name = "state", sent_by.country = "K" },
        { kind = "number", name = "watts", instead_of = "state" },
        { kind = "word", name = "power_word", instead_of = "state" },
    ]
    scoring.extra_points = [{ when.partner.state = true, points = 4 }]
    """)
    script = "0 3510 CW K1AAA MA | DL1AA KW\n1 3510 CW K1AAA MA | DL2AA 100"
    played = Played(rules, script)
    assert (played.points("K1AAA"), played.points("DL1AA")) == ([1, 1], [5])
    assert not any("other_part_sent" in codes(reviewed(rules, log)) for log in logs_of(rules, script))
