from decimal import Decimal

import pytest
from msgspec.structs import replace

from robot.radio.locators import distance
from robot.regulation.loading import reschedule
from robot.regulation.tables.results import Removal
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, amur, codes, dfo, edi, reviewed, rules_named


def omsk_pair(here, there, band="144 MHz", **keys):
    return Judged(
        OMSK,
        edi("R9MAA", here, "211218;1400;R9MBB;1;50;001;21;001;;" + there, band=band, **keys),
        edi("R9MBB", there, "211218;1400;R9MAA;1;21;001;50;001;;" + here, band=band),
    )["R9MAA"]


def test_exactly_139_km_is_139_rounded_up_and_140_iaru_km():
    assert distance("PO30SA", "PO31SG") == 139
    on_amur = reviewed(AMUR, amur("R0JAA", "PO30SA", "144 PH 1400 1 R0JBB PO31SG001"))
    in_samara = reviewed(SAMARA, edi("R4HAA", "PO30SA", "241109;1700;R4HBB;1;59;001;59;001;;PO31SG"))
    assert (on_amur.claim.lines[0].points, in_samara.claim.lines[0].points) == (139, 140)


def locator_at(iaru_km):
    letters = "ABCDEFGHIJKLMNOPQRSTUVWX"
    nearby = (f"MO{x}{y}{a}{b}" for x in "6789" for y in "45678" for a in letters for b in letters)
    return next(locator for locator in nearby if int(distance("MO64RA", locator)) + 1 == iaru_km)


@pytest.mark.parametrize(
    ("km", "bracket"), [(1, 1), (100, 1), (101, 2), (200, 2), (201, 3), (300, 3), (301, 4), (400, 4), (401, 5)]
)
def test_the_edges_of_each_omsk_bracket(km, bracket):
    assert omsk_pair("MO64RA", locator_at(km)).lines[0].points == 21 * bracket


@pytest.mark.parametrize(("band", "factor"), [("432 MHz", 2), ("1,3 GHz", 4), ("5,6 GHz", 8), ("10 GHz", 8)])
def test_omsk_bands_and_the_bonus_of_ones_own_age(band, factor):
    assert omsk_pair("MO64RA", "MO64RB", band).score.total == 21 * factor + 50


@pytest.mark.parametrize(
    "fault",
    [
        {"PAdr1": ""},
        {"PAdr1": "Примеровка"},
        {"PSect": "СОМБ"},
        {"RName": "Ivan Obraztsov", "MOpe1": "КМС"},
        {"RAdr1": ""},
        {"MOpe1": "Образцов;Иван"},
        {"RName": "", "RAdr1": ""},
    ],
)
def test_a_bad_title_page_costs_five_percent_once(fault):
    assert omsk_pair("MO64RA", "MO64RB", **fault).score.total == Decimal("67.45")


def test_fifteen_minute_tours():
    mine = amur("R0JAA", "PO30SA", *(f"144 PH {t} {n} R0JBB PO30SA{n}" for n, t in enumerate((1414, 1415, 1500), 1)))
    for minutes, verdicts in ((30, ["ok", "dupe", "ok"]), (15, ["ok", "ok", "out_of_period"])):
        claim = reviewed(reschedule(rules_named(AMUR), tour_minutes=minutes), mine).claim
        assert [line.verdict for line in claim.lines] == verdicts


def test_files_of_one_entry_that_contradict_each_other_are_named():
    record = "241109;1700;R4HBB;1;59;001;59;001;;LO43RB"
    checked = reviewed(SAMARA, edi("R4HAA", "LO43RA", record), edi("R4HAA", "LO43RC", record, band="432 MHz"))
    assert (checked.status, codes(checked)) == ("accepted", ["files_disagree"])


@pytest.mark.parametrize(
    ("limits", "status"),
    [
        ({}, "ranked"),
        ({"voided_percent": 25}, "ranked"),
        ({"voided_percent": 24}, "disqualified"),
        ({"skipped_serials_percent": 50}, "ranked"),
        ({"skipped_serials_percent": 49}, "disqualified"),
    ],
)
def test_only_the_organisers_limits_disqualify(limits, status):
    """One QSO in four is voided, and a missing log is nobody's fault. Serials 3 and 4 are skipped."""
    rules = replace(rules_named(DFO), removal=Removal(**{key: Decimal(value) for key, value in limits.items()}))
    mine = [
        "3650 1200 1 R0JBB 1 AM13",
        "7080 1201 2 R0JBB 5 AM13",
        "3650 1202 5 R0LXX 1 PK01",
        "3650 1203 6 R0LYY 1 PK01",
    ]
    judged = Judged(rules, dfo("R0CAA", "HK06", *mine), dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06"))
    assert (judged["R0CAA"].status, judged.verdicts("R0JBB")) == (status, ["ok"])
