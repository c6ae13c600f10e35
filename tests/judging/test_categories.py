"""A category follows what the log states."""

import pytest

from robot.judging.suggestions.judge_warnings import find_warnings
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, amur, codes, dfo, edi, reviewed

PEOPLE = [f"{name}, Яков, Ильич, 1990, 1" for name in ("Пробин", "Моделин", "Эскизов", "Черновиков")]
UNRANKED = "Юнцов, Олег, Ильич, 2010, б/р"
COACH = "Наставников, Юрий, Ильич, 1950, МС, , , Тренер"


def header(**tags):
    return "\n".join(f"CATEGORY-{tag.upper()}: {value}" for tag, value in tags.items())


def outcome(rules, *files):
    review = reviewed(rules, *files)
    return review.claim.entry.category_id, *(code for code in codes(review) if code.startswith(("categ", "operator")))


@pytest.mark.parametrize(
    ("category", "tags", "people", "expected"),
    [
        ("", header(operator="SINGLE-OP", power="QRP"), PEOPLE[:1], ("SOAB-LP", "category_assumed")),
        ("", header(operator="SOAB", power="LOW"), PEOPLE[:1], ("SOAB-LP", "category_assumed")),
        ("", header(operator="SOAB", power="HIGH"), PEOPLE[:1], ("SOAB",)),
        ("", header(operator="SINGLE-OP", band="80M"), PEOPLE[:1], ("SOAB", "category_assumed")),
        ("", header(operator="MULTI-OP", power="LOW"), PEOPLE[:2], ("MOAB", "category_assumed")),
        ("", header(operator="CHECKLOG"), PEOPLE[:1], ("CHECKLOG",)),
        ("SINGLE-OP ALL LOW", "", PEOPLE[:1], ("SOAB-LP", "category_assumed")),
        ("MULTI-SINGLE", "", PEOPLE[:2], ("MOAB", "category_assumed")),
        ("SOAB", header(power="LOW"), PEOPLE[:1], ("SOAB", "category_open")),
        ("SOAB", header(power="LOW"), [UNRANKED], ("SO-DX-DFO", "category_changed")),
        ("SO-DX-DFO", header(power="LOW"), [UNRANKED], ("SO-DX-DFO",)),
        ("SO-DX-DFO", "", PEOPLE[:1], ("SOAB", "category_changed")),
        ("SOAB-LP", header(power="HIGH"), PEOPLE[:1], ("SOAB", "category_changed")),
        ("SOAB-LP", "", PEOPLE[:1], ("SOAB-LP",)),
        ("SOAB", header(operator="MULTI-OP"), PEOPLE[:2], ("MOAB", "category_changed")),
        ("SOAB", "", PEOPLE[:2], ("MOAB", "category_changed")),
        ("SOAB", "", [PEOPLE[0], COACH], ("SOAB",)),
        ("SOAB", header(operator="SINGLE-OP"), PEOPLE[:2], ("SOAB", "operator_count")),
        ("MOAB", header(operator="SINGLE-OP"), PEOPLE[:1], ("SOAB", "category_changed")),
        ("MOAB", header(operator="SINGLE-OP"), PEOPLE[:2], ("MOAB",)),
        ("MOAB", "", PEOPLE[:1], ("MOAB", "operator_count")),
        ("MOAB", "", [*PEOPLE[:3], COACH], ("MOAB",)),
        ("MOAB", "", PEOPLE, ("CHECKLOG", "category_changed")),
        ("MOAB", "", [PEOPLE[0], UNRANKED], ("CHECKLOG", "category_changed")),
    ],
)
def test_in_the_far_east(category, tags, people, expected):
    file = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13", category=category, header=tags, operators=people)
    assert outcome(DFO, file) == expected


@pytest.mark.parametrize(
    ("category", "tags", "expected"),
    [
        ("", header(operator="SINGLE-OP", band="2M", mode="MIXED"), ("A", "category_assumed")),
        ("", header(band="432"), ("B", "category_assumed")),
        ("", header(band="1.2G"), ("C", "category_assumed")),
        ("", header(band="ALL", mode="CW"), ("F", "category_assumed")),
        ("", header(band="ALL", mode="FM"), ("G", "category_assumed")),
        ("", header(mode="DIGI"), ("H", "category_assumed")),
        ("", header(band="2M 70CM"), ("D", "category_assumed")),
        ("", header(operator="MULTI-OP", band="2M"), ("E", "category_assumed", "operator_count")),
        ("SINGLE-OP 70CM", "", ("B", "category_assumed")),
        ("D", header(band="2M"), ("D",)),
        ("E", header(operator="SINGLE-OP"), ("D", "category_changed")),
        ("E", header(operator="SINGLE-OP", band="2M"), ("A", "category_changed")),
        ("D", header(operator="MULTI-OP"), ("E", "category_changed", "operator_count")),
        ("Ж", "", ("D", "category_unknown")),
    ],
)
def test_in_amur(category, tags, expected):
    file = amur("R0JAA", "PO30SA", "144 PH 1400 1 R0JBB PO30SB1", category=category, header=tags)
    assert outcome(AMUR, file) == expected


@pytest.mark.parametrize(
    ("rules", "category", "band", "expected"),
    [
        (SAMARA, "SOSB-432", "432 MHz", ("SOMB", "category_unknown")),
        (SAMARA, "SOSB 70cm", "432 MHz", ("SOMB", "category_unknown")),
        (SAMARA, "SOSB 1,3 GHz", "432 MHz", ("SOMB", "category_unknown")),
        (SAMARA, "SOSB 144 MHz", "144 MHz", ("SOSB-144",)),
        (SAMARA, "SOSB", "144 MHz", ("SOSB-144",)),
        (OMSK, "SOSB", "432 MHz", ("SOSB-432", "category_assumed")),
        (OMSK, "SOSB 23 cm", "1296 MHz", ("SOSB-1296", "category_assumed")),
        (OMSK, "SOSB 50", "144 MHz", ("SOMB", "category_unknown")),
        (OMSK, "Среди юниоров", "144 MHz", ("SOMB", "category_assumed")),
        (OMSK, "", "144 MHz", ("SOMB", "category_unknown")),
    ],
)
def test_a_group_that_does_not_exist_is_never_taken_for_its_neighbour(rules, category, band, expected):
    day = "241109;1700" if rules == SAMARA else "211218;1400"
    file = edi("R4HAA", "LO43RA", f"{day};R4HBB;1;45;001;47;001;;LO43RB", category=category, band=band)
    assert outcome(rules, file) == expected


@pytest.mark.parametrize(
    ("call", "locator", "flag"),
    [
        ("R4HAA", "LO53BE", None),  # Samara
        ("R4HAA", "LO43FD", None),  # Syzran
        ("R4HAA", "LO44EH", "standings.locator_outside"),  # Ulyanovsk
        ("R4LAA", "LO44TF", None),  # Dimitrovgrad
        ("R3AAA/4", "LO43RM", "standings.locator_inside"),  # Tolyatti
    ],
)
def test_a_locator_that_contradicts_the_call_is_flagged(call, locator, flag):
    results = Judged(SAMARA, edi(call, locator, "241109;1700;R4HBB;1;59;001;59;001;;LO43RB")).results
    assert [warning.phrase.key for warning in find_warnings(results)] == ([flag] if flag else [])
