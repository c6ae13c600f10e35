"""Tests of standings that count the best part of a log, and of tie-breaks."""

import pytest

from robot.documents.context import DocumentContext
from robot.documents.results.tables import tie_break_note
from robot.language import Language
from tests.support.contests import Played, contest


def test_the_best_three_tours():
    script = """
    0 3510 CW R3AAA # | R1AAA #
    1 7010 CW R3AAA # | R1AAA #
    30 3510 CW R3AAA # | R1AAA #
    31 7010 CW R3AAA # | (R1AAA) #
    32 1810 CW R3AAA # | (R1AAA) #
    60 3510 CW R3AAA # | R1AAA #
    61 7010 CW R3AAA # | R1AAA #
    90 3510 CW R3AAA # | R1AAA #
    91 7010 CW R3AAA # | R9CAA #
    """
    played = Played(contest("The best three tours"), script)
    assert (played.score("R3AAA"), played.tables["ALL"]) == (7, [("R3AAA", 6), ("R1AAA", 5), ("R9CAA", 1)])


def test_the_best_band_has_only_its_own_multipliers():
    rules = contest('scoring.multipliers = [{ each = "call" }]\nstandings = [{ id = "B", when = {}, best.band = 1 }]')
    script = "0 3510 CW R3AAA # | R9CAA #\n1 7010 CW R3AAA # | R1AAA #\n2 7010 CW R3AAA # | R4CAA #"
    assert Played(rules, script).tables["B"][0] == ("R3AAA", 4)


@pytest.mark.parametrize(
    ("way", "note"),
    [
        ("most_qsos", "R3AAA — 2; R3EBB — 1"),
        ("fewest_qsos", "R3EBB — 1; R3AAA — 2"),
        ("most_multipliers", "R3AAA — 2; R3EBB — 1"),
        ("longest_qso", "R3EBB — 557; R3AAA — 223"),
    ],
)
def test_ties_are_broken_and_the_protocol_says_how(way, note):
    rules = f"""
    exchange = [{{ kind = "locator" }}]
    checking.credits = [{{ verdict = "no_log", share = 1 }}]
    scoring.points = [{{ bands = ["40m"], points = 4 }}, {{ points = 1 }}]
    scoring.multipliers = [{{ each = "call" }}]
    scoring.tie_break = "{way}"
    """
    script = """
    0 3510 CW R3AAA KO85UR | R3GAA KO83UR
    1 3510 CW R3AAA KO85UR | R3PAA KO84UR
    2 7010 CW R3EBB KO85UR | R3ZAA KO80UR
    """
    results = Played(contest(rules), script, silent="R3GAA R3PAA R3ZAA").results
    (table,) = results.tables
    assert [(row.place, row.name, row.score) for row in table.rows] == [(1, note[:5], 4), (2, note.split()[3], 4)]
    assert tie_break_note(table, DocumentContext(results.rules, Language("ru"))).endswith(f": {note}.")
