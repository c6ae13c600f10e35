"""Tests for reading the call and category from an email's subject."""

import pytest

from robot.admission.subject import read_subject
from tests.support.logs import AMUR, DFO, rules_named


def outcome(subject, call="R0CAA", calls=None, rules=DFO):
    """Return the category read from the subject, and the codes of the findings."""
    category, findings = read_subject(subject, call, calls or [call], rules_named(rules))
    return category, [finding.code for finding in findings]


@pytest.mark.parametrize(
    ("subject", "category"),
    [
        ("R0CAA SOAB", "SOAB"),
        ("Re: Fwd: r0caa   soab", "SOAB"),
        ("Отчёт R0САА, группа МОАВ (исправленный)", "MOAB"),
        ("SOAB_LP_R0CAA", "SOAB-LP"),
        ("R0CAA SOAB–LP", "SOAB-LP"),
        ("R0CAA so dx sfo", "SO-DX-SFO"),
        ("R0CAA Для контроля", "CHECKLOG"),
        ("R0CAA SOAB check log", "CHECKLOG"),
        ("R0CAA SOAB не для контроля", "SOAB"),
        ("R0CAA/P SOAB", "SOAB"),
    ],
)
def test_good_subjects(subject, category):
    assert outcome(subject) == (category, [])


@pytest.mark.parametrize(
    ("subject", "codes"),
    [
        ("", ["subject_no_call", "subject_no_category"]),
        ("Отчёт SOAB", ["subject_no_call"]),
        ("R0CAA", ["subject_no_category"]),
        ("R0CAA SOAB MOAB", ["subject_no_category"]),
        ("R0CAB SOAB", ["subject_other_call"]),
        ("UR0CAA SOAB", ["subject_other_call"]),
    ],
)
def test_bad_subjects(subject, codes):
    assert outcome(subject)[1] == codes


def test_each_station_of_a_club_has_its_own_part_of_the_subject():
    calls = ["R0CAA", "R0CBB", "R0CCC"]
    assert [outcome("R0CAA SOAB, R0CBB MOAB", call, calls) for call in calls] == [
        ("SOAB", []),
        ("MOAB", []),
        ("", ["subject_several"]),
    ]


def test_a_preposition_is_not_a_category_when_the_subject_is_optional():
    assert outcome("Отчёт с приветом в Благовещенск", rules=AMUR) == ("", [])
