"""Standings on the best part of a log, and equal scores."""

import pytest

from robot.documents.context import Context
from robot.documents.tables import tie_breaks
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
