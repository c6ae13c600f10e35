"""Faults in a whole log that one shift or one value cannot correct."""

import pytest

from robot.documents.context import DocumentContext
from robot.documents.reports.decisions import describe_decision
from robot.judging.suggestions.trials import suggest_corrections
from robot.language import Language
from tests.support.corrections import followed
from tests.support.logs import DFO, SAMARA, Judged, cabrillo, dfo, edi

CALLS = ["R4HBB", "R4HCC", "R4HDD"]
EVENING, MORNING = "241109;1700", "241110;0400"


def offered(results):
    return [(one.call, f"{one.verb} {one.value}", one.restores) for one in suggest_corrections(results)]


def far_east(*stamps):
    """Judge R0CAA's log with these dates and times. Its partners have three QSOs at 12:10 and the rest at 15:10."""
    lines = [f"QSO: 3650 PH {stamp} R0CAA {n} HK06 R0J{'ABCDEFGHIJKL'[n]} 1 AM13" for n, stamp in enumerate(stamps)]
    others = [
        dfo(f"R0J{letter}", "AM13", f"3650 {1210 if n < 3 else 1510} 1 R0CAA {n} HK06")
        for n, letter in enumerate("ABCDEFGHIJKL"[: len(stamps)])
    ]
    return Judged(DFO, cabrillo("R0CAA", "HK06", lines, category="SOAB"), *others).results


def samara(low=(EVENING, "144 MHz"), high=(MORNING, "432 MHz"), mode=1):
    def log(call, others, stamp, band, mode):
        number = 1 if stamp == EVENING else 2
        records = (f"{stamp};{other};{mode};59;{number};59;{number};;LO43RA" for other in others)
        return edi(call, "LO43RA", *records, band=band)

    bands = ((EVENING, "144 MHz"), (MORNING, "432 MHz"))
    theirs = [log(call, ["R4HAA"], *at, n) for n, call in zip((1, 2, 6), CALLS, strict=True) for at in bands]
    return Judged(SAMARA, log("R4HAA", CALLS, *low, mode), log("R4HAA", CALLS, *high, mode), *theirs).results


@pytest.mark.parametrize(
    ("stamps", "commands"),
    [
        (["2025-02-28 2210"] * 3 + ["2025-02-28 0110"] * 3, [("shift -600", 6), ("correct date 2025-02-28", 3)]),
        (["2025-02-28 2210"] * 3 + ["2025-03-01 0110"] * 3, [("shift -600", 6)]),
        (["2025-28-02 1210"] * 3 + ["2025-28-02 1510"] * 3, [("correct date 2025-02-28", 6)]),
    ],
)
def test_dates_that_did_not_turn_at_local_midnight_or_cannot_be_read(stamps, commands):
    results = far_east(*stamps)
    assert offered(results) == [("R0CAA", *command) for command in commands]
    assert (followed(results).entries[0].confirmed, offered(followed(results))) == (6, [])


@pytest.mark.parametrize("day", ["2025-02-27", "2025-28-02"])
def test_a_few_wrong_dates_are_no_fault_of_the_whole_log(day):
    assert offered(far_east(*[f"{day} 1210"] * 3, *["2025-02-28 1510"] * 6)) == []


@pytest.mark.parametrize(
    ("fault", "commands"),
    [
        ({"high": ("241109;0400", "432 MHz")}, [("correct date 2024-11-09", 3)]),
        ({"mode": 7}, [("correct mode PH", 6)]),
        (
            {"low": (EVENING, "432 MHz"), "high": (MORNING, "144 MHz")},
            [("correct band 144MHz>432MHz", 3), ("correct band 432MHz>144MHz", 3)],
        ),
    ],
)
def test_two_days_under_one_date_a_forbidden_mode_and_swapped_files(fault, commands):
    results = samara(**fault)
    assert offered(results) == [("R4HAA", *command) for command in commands]
    assert (followed(results).entries[0].score, offered(followed(results))) == (samara().entries[0].score, [])


def test_the_message_for_a_corrected_date():
    corrected = followed(samara(high=("241109;0400", "432 MHz")))
    assert "начиная с 09.11.2024" in describe_decision(
        corrected.journal[0], DocumentContext(corrected.rules, Language("ru"))
    )


def test_a_suggestion_says_what_it_would_cost():
    (one,) = suggest_corrections(
        far_east("2025-02-28 1210", "2025-02-28 1220", "2025-02-28 1220", *["2025-02-28 1520"] * 3)
    )
    assert "вернёт 5 связей, но 1 связь будет снята." in Language("ru").show(one.phrase)
