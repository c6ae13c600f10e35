"""Faults in a whole log are detected from its partners' logs, and a judge's command corrects them."""

import pytest

from robot.judging.entries.corrections import parse_correction
from robot.judging.suggestions.trials import suggest_corrections
from robot.language import Language, RobotError
from tests.support.corrections import decided, followed
from tests.support.logs import DFO, OMSK, SAMARA, Judged, cabrillo, dfo, edi, rules_named

PARTNERS = ["R0JA", "R0JB", "R0JC", "R0JD"]


def contest(khz=3650, mode="PH", day="2025-02-28", time="1210", district="HK06", partners=PARTNERS, **more):
    lines = [f"QSO: {khz} {mode} {day} {time} R0CAA {n} {district} {call} 1 AM13" for n, call in enumerate(partners, 1)]
    others = [dfo(call, "AM13", f"3650 1210 1 R0CAA {n} HK06") for n, call in enumerate(partners, 1)]
    return Judged(DFO, cabrillo("R0CAA", district, lines, **{"category": "SOAB", **more}), *others).results


def scores(results):
    return {result.entry.call: (result.score.total, result.entry.location) for result in results.entries}


@pytest.mark.parametrize(
    ("fault", "commands"),
    [
        ({"time": "2210"}, ["shift -600"]),
        ({"time": "1217"}, ["shift -7"]),
        ({"day": "2025-02-27", "time": "1211"}, ["shift +1440"]),
        ({"day": "2024-02-28"}, ["shift +527040"]),
        ({"khz": 7080}, ["correct band 80m"]),
        ({"khz": 14200}, ["correct band 80m"]),
        ({"khz": 3350}, ["correct band 80m"]),
        ({"mode": "CW"}, ["correct mode PH"]),
        ({"district": "PK01"}, ["correct district HK06"]),
        ({"day": "2025-03-01", "district": "PK01"}, ["shift -1440", "correct district HK06"]),
        ({"khz": 7080, "mode": "CW"}, ["correct band 80m", "correct mode PH"]),
    ],
)
def test_a_fault_is_found_and_its_correction_gives_the_clean_result(fault, commands):
    results = contest(**fault)
    offered = suggest_corrections(results)
    assert [
        (suggestion.call, f"{suggestion.verb} {suggestion.value}", suggestion.restores) for suggestion in offered
    ] == [("R0CAA", command, 4) for command in commands]
    assert {suggestion.alone for suggestion in offered} == {len(commands) == 1}
    assert all("4 связи" in Language("ru").show(suggestion.phrase) for suggestion in offered)
    assert (scores(followed(results)), suggest_corrections(followed(results))) == (scores(contest()), [])


def test_nothing_is_offered_without_a_pattern():
    assert suggest_corrections(contest()) == suggest_corrections(contest(khz=7080, partners=PARTNERS[:2])) == []
    mine = dfo("R0CAA", "HK06", *(f"7080 1{n}10 {n} R0JBB {n} AM13" for n in (2, 3, 4, 5)))
    theirs = dfo("R0JBB", "AM13", *(f"3650 1{n}10 {n} R0CAA {n} HK06" for n in (2, 3, 4, 5)))
    assert suggest_corrections(Judged(DFO, mine, theirs).results) == []


def test_one_file_of_several_with_a_wrong_band():
    calls = ["R4HBB", "R4HCC", "R4HDD"]

    def log(call, others, time, band):
        records = (f"241109;{time};{other};1;59;001;59;001;;LO43RA" for other in others)
        return edi(call, "LO43RA", *records, band=band)

    theirs = [log(call, ["R4HAA"], *at) for call in calls for at in ((1700, "144 MHz"), (1800, "432 MHz"))]
    results = Judged(
        SAMARA, log("R4HAA", calls, 1700, "144 MHz"), log("R4HAA", calls, 1800, "1,3 GHz"), *theirs
    ).results
    assert [(suggestion.value, suggestion.restores) for suggestion in suggest_corrections(results)] == [
        ("band 1296MHz>432MHz", 3)
    ]
    corrected = followed(results).entries[0]
    assert ([log.band for log in corrected.entry.logs], corrected.confirmed) == (["144MHz", "432MHz"], 6)


@pytest.mark.parametrize(
    ("rules", "what", "value", "kept"),
    [
        (DFO, "диапазон", "3,5", "band 80m"),
        (DFO, "BAND", "40м", "band 40m"),
        (DFO, "band", "20m → 7000", "band 20m>40m"),
        (DFO, "дата", "28.02.2025", "date 2025-02-28"),
        (DFO, "вид", "ssb", "mode PH"),
        (DFO, "район", "нк-06", "district HK06"),
        (DFO, "RDA", "HK05->HK06", "district HK05>HK06"),
        (OMSK, "qth", "mo64ra", "locator MO64RA"),
        (OMSK, "возраст", "045", "age 45"),
    ],
)
def test_a_correction_is_accepted_in_any_usual_spelling(rules, what, value, kept):
    assert parse_correction(what, value, rules_named(rules)) == kept


@pytest.mark.parametrize(
    ("what", "value", "hint"),
    [
        ("band", "20m", "[468]0m"),
        ("mode", "CW", "PH"),
        ("serial", "1", "band, mode, district"),
        ("time", "1200", "shift"),
        ("date", "2025-03-01", "2025-02-28"),
        ("district", "HK", "HK06"),
        ("district", "?", "HK06"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused_with_a_hint(what, value, hint):
    with pytest.raises(RobotError, match=hint):
        parse_correction(what, value, rules_named(DFO))


CREW = {"category": "MOAB", "operators": ["Пробин, Яков, Ильич, 1990, 1", "Модлин, Глеб, Юрьевич, 1991, 2"]}


@pytest.mark.parametrize(
    ("options", "text", "names"),
    [
        ({}, "Образцова Анна Ильинична", ["Образцова Анна Ильинична"]),
        ({"operators": []}, "Пробин, Яков", ["Пробин Яков"]),
        (CREW, "Моделин Глеб Юрьевич", ["Пробин Яков Ильич", "Моделин Глеб Юрьевич"]),
        (CREW, "1 Эскизов Юрий", ["Эскизов Юрий", "Модлин Глеб Юрьевич"]),
        (CREW, "3 Эскизов Юрий", ["Пробин Яков Ильич", "Модлин Глеб Юрьевич", "Эскизов Юрий"]),
        (CREW, "Эскизов Юрий; Макетов Лев", ["Эскизов Юрий", "Макетов Лев"]),
    ],
)
def test_a_judge_corrects_a_name(options, text, names):
    entry = decided(contest(**options), ("R0CAA", "name", text)).entries[0].entry
    assert [person.name for person in entry.operators] == names


def test_a_withdrawn_log_confirms_nobody():
    results = decided(contest(), ("R0CAA", "withdraw", ""))
    assert [(result.entry.call, result.lines[0].verdict) for result in results.entries] == [
        (call, "no_log") for call in PARTNERS
    ]
