"""The recipes for a crew's age, listeners, caps on multipliers, several tie-breaks and a QSO party."""

import pytest

from robot.documents.context import DocumentContext
from robot.documents.results.tables import tie_break_note
from robot.files.kinds import File
from robot.language import Language
from tests.support.contests import Played, contest, logs_of, prose
from tests.support.logs import Judged, rules_named

NO_LOGS = 'checking.credits = [{ verdict = "no_log", share = 1 }]'


def crew(*years):
    return "\n".join(f"OPERATORS: Пробин{'а' * index}, Иван, Ильич, {year}, б/р" for index, year in enumerate(years))


def test_every_member_of_a_crew_must_be_young_enough():
    script = "0 3510 CW RK3AA # | RK3BB #\n1 3510 CW RK3CC # | R3DDD #"
    headers = {"RK3AA": crew(2012, 2007), "RK3BB": crew(2012, 2008), "RK3CC": crew(2012, ""), "R3DDD": crew(2010)}
    played = Played(contest("An age limit for the whole crew"), script, **headers)
    assert [name for name, _ in played.tables["YOUTH"]] == ["R3DDD", "RK3BB"]


def test_a_crew_of_veterans_is_tested_by_its_youngest():
    rules = contest('standings = [{ id = "OLD", when.me.youngest_age = { at_least = 60 } }]')
    played = Played(rules, "0 3510 CW RK3AA # | RK3BB #", RK3AA=crew(1950, 1990), RK3BB=crew(1950, 1960))
    assert played.tables["OLD"] == [("RK3BB", 1)]


def listened(*rows, standings=""):
    """Return the judged log of a listener to eight QSOs of R3AAA, each with another station."""
    rules = contest("Points and a repeat limit for listeners", standings)
    script = "\n".join(f"{minute} 3510 CW R3AAA # | R1A{letter} #" for minute, letter in enumerate("ABCDEFGH"))
    lines = [f"QSO: 3510 CW 2027-03-20 160{minute} {row}" for minute, row in enumerate(rows)]
    text = "\n".join(["START-OF-LOG: 3.0", "CALLSIGN: R3A-12", "CATEGORY: SWL", *lines, "END-OF-LOG:"])
    return Judged(rules, *logs_of(rules, script), File("swl.log", text.encode()))["R3A-12"]


@pytest.mark.parametrize(
    ("rows", "points"),
    [
        (["R3AAA 001 R1AA 001"], [3]),
        (["R3AAA 001 R1AA"], [1]),
        (["R3AAA 001 R1AA 077"], [1]),
        (["R3AAA 001 R1AA 001", "R3AAA 002 R1AB 001"], [3, 1]),  # R3AAA is a repeat
    ],
)
def test_a_listener_scores_three_for_both_exchanges_and_one_for_one(rows, points):
    assert [line.points for line in listened(*rows).lines] == points


def test_a_standing_counts_a_listeners_exchanges_by_their_senders():
    standings = 'standings = [{ id = "X", when = {}, counts.partner.call = "R1*" }]'
    (placing,) = listened("R1AA 001 R3AAA", "R3AAA 002 R1AB", standings=standings).places
    assert placing.row.score == 1


def test_a_listener_may_name_a_station_only_so_often():
    result = listened(*(f"R1A{letter} 001 R3AAA" for letter in "ABCDEFG"))
    assert [line.verdict for line in result.lines] == ["ok"] * 5 + ["not_allowed"] * 2
    assert "R3AAA уже встречается в отчёте 5 раз на одном диапазоне" in Language("ru").show(result.lines[-1].breach.why)


@pytest.mark.parametrize(("cap", "multiplier"), [(58, 12), (11, 11)])
def test_multipliers_are_capped_for_one_table_and_in_all(cap, multiplier):
    calls = [
        "R3AB",
        "R4HB",
        *(f"{prefix}1AA" for prefix in ["DL", "F", "G", "I", "JA", "K", "OK", "SP", "OH", "LY", "EA"]),
    ]
    script = "\n".join(f"{minute} 3510 CW R1AAA # | {call} #" for minute, call in enumerate(calls))
    played = Played(contest("A cap on multipliers", f"scoring.greatest_multiplier = {cap}"), script)
    assert played.score("R1AAA") == 13 * multiplier
    assert ("13 × 11 = 143" if cap == 11 else "13 × (2 + 10) = 156") in played.report("R1AAA")


def test_tie_breaks_are_tried_in_order_and_the_protocol_says_which_decided():
    script = """
    0 3510 CW R3AAA # | R4HZZ #
    1 3510 CW R3AAA # | R1AZZ #
    2 3510 CW R3BBB # | R4HZZ #
    3 7010 CW R3BBB # | R4HZZ #
    4 14010 CW R3BBB # | R4HZZ #
    5 1810 CW R3BBB # | R4HZZ #
    6 3510 CW R3CCC # | R4HZZ #
    7 3510 CW R3CCC # | R1AZZ #
    8 3510 CW R3AAA # | R0CZZ #
    """
    played = Played(
        contest("Several tie-breaks"), script, silent="R0CZZ", R4HZZ="CATEGORY: CHECKLOG", R1AZZ="CATEGORY: CHECKLOG"
    )
    assert played.tables["ALL"] == [("R3CCC", 4), ("R3AAA", 4), ("R3BBB", 4)]
    assert played.places("ALL") == [(1, "R3CCC"), (2, "R3AAA"), (3, "R3BBB")]
    note = tie_break_note(played.results.tables[0], DocumentContext(played.results.rules, Language("en")))
    assert "multiplier wins: R3CCC — 2; R3AAA — 2; R3BBB — 1." in note
    assert note.count("R3BBB") == 1


def test_in_a_qso_party_hosts_count_states_and_guests_count_counties():
    script = """
    0 3510 CW K6AA # ALAM | K6BB # KERN
    1 3510 CW K6AA # ALAM | K6CC # NAPA
    2 3510 CW K6AA # ALAM | W2ZZ # NY
    3 3510 CW K6AA # ALAM | W5ZZ # TX
    4 3510 CW K6BB # KERN | W2ZZ # NY
    5 3510 CW W5ZZ # TX | W2ZZ # NY
    """
    played = Played(contest("A QSO party"), script)
    assert (played.score("K6AA"), played.score("W2ZZ")) == (4 * 3, 2 * 2)


@pytest.mark.parametrize(
    ("rules", "sentence"),
    [
        ("dfo-hf-2025", "Если участник выступает в группе SO-DX-SFO, отчёт принимается в группу SOAB."),
        ("dfo-hf-2025", "действует только первое подходящее"),
        ("dfo-hf-2025", "допустимые значения: AM01–29, BU01–25"),
        ("samara-vhf-2024", "UH и UI, а также все станции региона «Самарская область»"),
        ("omsk-vhf-2021", "— дополнительно столько очков, сколько составляет возраст участника"),
        ("amur-vhf", "Наблюдатель получает очки за каждый верно принятый контрольный номер"),
        ("amur-vhf", "очки за связь даёт первое подходящее правило"),
        ("rdxc", "позывной корреспондента — вида «…/MM»"),
    ],
)
def test_the_description_of_a_shipped_file_says(rules, sentence):
    assert sentence in " ".join(prose(rules_named(rules)).split())


def test_the_description_puts_wildcards_into_words():
    assert "?" not in prose(contest("A QSO party"))
