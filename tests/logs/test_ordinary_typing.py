"""Tests that a log is read as its author meant it, however it was typed or saved."""

import csv
import io

import pytest

from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.receipt import Receipt, receipt_page
from robot.files.kinds import File
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import Language
from robot.regulation.calendar import from_minute
from tests.support.contests import contest
from tests.support.logs import DFO, SAMARA, Judged, cabrillo, codes, dfo, edi, read, reviewed, rules_named

SAMARA_START = rules_named(SAMARA).calendar.start


def dfo_line(date="2025-02-28", own="R0CQA", sent="59 001 HK06", call="R0JQB"):
    return f"QSO: 3650 PH {date} 1203 {own} {sent} {call} 59 007 AM13"


def samara_record(date=f"{SAMARA_START:%y%m%d}", call="R4HQB"):
    return f"{date};{SAMARA_START:%H%M};{call};1;59;001;59;007;;LO53BC;;;;;"


def contents(log):
    qsos = [(qso.line, qso.minute, qso.band, qso.mode, qso.call, qso.sent, qso.received) for qso in log.qsos]
    return log.call, log.header_value("location"), log.operators, qsos, codes(log)


@pytest.mark.parametrize(
    "date", ["28.02.25", "28/02/25", "28-02-25", "25-02-28", "25.02.28", "2/28/25", "280225", "28022025", "28.2.25"]
)
def test_the_contest_period_decides_the_order_of_a_date(date):
    (qso,) = read(DFO, dfo("R0CQA", "HK06", dfo_line(date))).qsos
    assert f"{from_minute(qso.minute):%Y-%m-%d %H%M}" == "2025-02-28 1203"


@pytest.mark.parametrize("pattern", ["%d.%m.%y", "%d%m%y", "%d/%m/%y", "%m/%d/%Y"])
def test_edi_dates_in_other_orders(pattern):
    (qso,) = read(SAMARA, edi("R4HQA", "LO43RA", samara_record(SAMARA_START.strftime(pattern)))).qsos
    assert from_minute(qso.minute) == SAMARA_START


def test_a_date_outside_the_contest_is_not_guessed():
    assert codes(read(DFO, dfo("R0CQA", "HK06", dfo_line("05/06/07")))) == ["qso_date_ambiguous"]


@pytest.mark.parametrize("separator", [";", ",", "\t"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    ("rules", "file", "encoding"),
    [
        (DFO, dfo("R0CQA", "HK06", dfo_line()), "utf-8"),
        (SAMARA, edi("R4HQA", "LO43RA", samara_record()), "cp1251"),
    ],
    ids=["cabrillo", "edi"],
)
def test_a_log_saved_by_a_spreadsheet(rules, file, encoding, separator, quoting):
    lines = file.data.decode(encoding).splitlines()
    rows = [line.split() if line.startswith("QSO:") else line.split(";") for line in lines]
    saved = io.StringIO()
    csv.writer(saved, delimiter=separator, quoting=quoting).writerows(row + [""] * (15 - len(row)) for row in rows)
    assert contents(read(rules, File(file.name, saved.getvalue().encode(encoding)))) == contents(read(rules, file))


@pytest.mark.parametrize(
    ("typed", "call"),
    [("R0 JQB", "R0JQB"), ("RA0 JQB", "RA0JQB"), ("R0J QB", "R0JQB"), ("R 0 JQB", "R0JQB"), ("R0JQB /3", "R0JQB/3")],
)
@pytest.mark.parametrize("count", [1, 4])
def test_a_call_with_a_space_is_joined_with_a_warning(typed, call, count):
    log = read(DFO, dfo("R0CQA", "HK06", *[dfo_line(call=typed)] * count))
    assert [qso.call for qso in log.qsos] == [call] * count
    assert codes(log) == ["call_joined"] * count


def test_a_word_after_a_call_is_not_joined_to_it():
    log = read(DFO, dfo("R0CQA", "HK06", dfo_line(call="R0JQ IVAN")))
    assert (log.qsos[0].call, codes(log)) == ("R0JQ", ["qso_extra"])


def test_the_own_call_with_a_space():
    log = read(DFO, dfo("RA0 CQA", "HK06", dfo_line(own="RA0 CQA")))
    assert (log.call, log.qsos[0].sent, codes(log)) == ("RA0CQA", (1, "HK06"), ["call_joined"] * 2)


def test_edi_calls_with_a_space():
    log = read(SAMARA, edi("R4 HQA", "LO43RA", samara_record(call="R4 HQB")))
    assert (log.call, log.qsos[0].call, codes(log)) == ("R4HQA", "R4HQB", ["call_joined"] * 2)


@pytest.mark.parametrize(
    ("category", "power", "expected"),
    [
        *[("", power, "SOAB-LP") for power in ("100W", "100", "50 Вт", "5 watts", "0,1 кВт", "500mW", "0.100 kW")],
        *[("SOAB-LP", power, "SOAB") for power in ("1000W", "101 W", "1kW", "1.5 кВт", "1,000W", "1 500 Вт")],
        ("SOAB-LP", "LOW (FT-1000)", "SOAB-LP"),
        ("SOAB-LP", "FT-897", "SOAB-LP"),
        ("SOAB-LP", "усилитель 400 Вт", "SOAB"),
        ("", "свыше 100 Вт", "SOAB"),
    ],
)
def test_power_in_watts(category, power, expected):
    header = f"CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-POWER: {power}"
    file = dfo("R0CQA", "HK06", dfo_line(), category=category, header=header)
    assert reviewed(DFO, file).claim.entry.category_id == expected


@pytest.mark.parametrize(
    ("power", "is_unclear"),
    [("> 100 W", True), ("свыше 100 Вт", True), ("50/400", True), ("много", True), ("100 Вт.", False), ("LOW", False)],
)
def test_a_power_with_other_words_gets_a_warning(power, is_unclear):
    file = dfo("R0CQA", "HK06", dfo_line(), category="SOAB-LP", header=f"CATEGORY-POWER: {power}")
    assert ("power_unclear" in codes(reviewed(DFO, file))) == is_unclear


def test_the_judges_are_told_of_an_unclear_power():
    file = dfo("R0CQA", "HK06", dfo_line(), category="SOAB-LP", header="CATEGORY-POWER: свыше 100 Вт")
    warnings = find_warnings(Judged(DFO, file).results)
    assert any("мощность" in Language("ru").show(warning.phrase) for warning in warnings)


@pytest.mark.parametrize(
    ("old", "new", "expected_codes"),
    [
        ("3650", "3 650", []),
        ("1203", "12-03", []),
        ("1203", "12,03", []),
        ("001 HK06", "OO1 HKO6", ["value_repaired"] * 2),
        ("R0CQA 59 001 HK06 R0JQB 59 007", "R0CQA001 HK06 R0JQB007", ["qso_pulled_apart"]),
    ],
)
def test_a_slip_with_only_one_meaning_is_read(old, new, expected_codes):
    typed, clean = (read(DFO, dfo("R0CQA", "HK06", line)) for line in (dfo_line().replace(old, new), dfo_line()))
    assert (contents(typed)[3], codes(typed)) == (contents(clean)[3], expected_codes)


@pytest.mark.parametrize("own", ["L043RA", "LO43 RA"])
def test_an_own_edi_locator_with_a_zero_or_a_space(own):
    log = read(SAMARA, edi("R4HQA", own, samara_record()))
    assert contents(log)[3] == contents(read(SAMARA, edi("R4HQA", "LO43RA", samara_record())))[3]


def test_a_malformed_received_value_stays_a_miscopy():
    assert codes(read(DFO, dfo("R0CQA", "HK06", dfo_line().replace("007", "OO7")))) == ["qso_odd_value"]


def test_a_value_with_a_character_missing_is_not_completed():
    assert codes(read(DFO, dfo("R0CQA", "HK06", dfo_line().replace("AM13", "AM1")))) == ["qso_odd_value"]


@pytest.mark.parametrize(("typed", "name"), [("ROCQA", "ROCQA.LOG"), ("ROCQA", "log.txt"), ("RQCQA", "R0CQA.LOG")])
def test_a_log_with_a_letter_for_the_digit_of_its_call_confirms_its_partners(typed, name):
    file = dfo(typed, "HK06", "3650 1203 1 R0JQB 7 AM13", name=name)
    judged = Judged(DFO, file, dfo("R0JQB", "AM13", "3650 1203 7 R0CQA 1 HK06"))
    assert (judged["R0CQA"].status, judged.verdicts("R0JQB")) == ("checklog", ["ok"])
    assert "no_call" in codes(reviewed(DFO, file))


def test_a_call_with_two_possible_zeros_is_not_guessed():
    assert read(DFO, dfo("ROOQA", "HK06", "3650 1203 1 R0JQB 7 AM13")).call == ""


@pytest.mark.parametrize(
    ("kinds", "typed", "expected"),
    [
        (("word", "number"), "599 OLEG096", ("OLEG", 96)),
        (("number", "word"), "599 096OLEG", (96, "OLEG")),
        (("rst", "word", "number"), "599 OLEG096", ("599", "OLEG", 96)),
        (("word", "number"), "599 AB12 096", ("AB12", 96)),
        (("number", "word"), "123 12AB", (123, "12AB")),
        (("number", "word"), "599 AB12", (599, "AB12")),
    ],
)
def test_a_word_fused_with_a_number(kinds, typed, expected):
    rules = contest("exchange = [" + ", ".join(f'{{ kind = "{kind}" }}' for kind in kinds) + "]")
    (qso,) = read(rules, cabrillo("R3QA", "", [f"QSO: 7010 CW 2027-03-20 1601 R3QA {typed} R3QB {typed}"])).qsos
    assert (qso.sent, qso.received) == (expected, expected)


def test_a_damaged_first_line_does_not_give_its_layout_to_the_clean_ones():
    log = read(DFO, dfo("R0CQA", "HK06", *(dfo_line(sent=f"{report} 021 HK06") for report in (9, 59, 59))))
    assert [qso.sent for qso in log.qsos[1:]] == [(21, "HK06")] * 2
    assert {finding.line for finding in log.findings} == {log.qsos[0].line}


@pytest.mark.parametrize(("count", "ending"), [(12, "R3QAL"), (43, "and 3 more")])
def test_the_receipt_accounts_for_every_operator(count, ending):
    calls = [f"R3Q{chr(65 + index // 26)}{chr(65 + index % 26)}" for index in range(count)]
    review = reviewed(DFO, dfo("R0CQA", "HK06", dfo_line(), category="MOAB", operators=calls))
    say = Language("en")
    receipt = Receipt(status=review.status, claim=review.claim, findings=())
    text = page_text(receipt_page(receipt, DocumentContext(rules_named(DFO), say)), say)
    assert f"; {ending} " in " ".join(text.split())


@pytest.mark.parametrize(
    "cells",
    [
        "3 650;PH;28.фев.25;1 203",
        "3,650;PH;28-Feb-25;1,203",
        "3650.0;PH;Feb 28, 2025;1203.0",
        "3650;PH;28 февраля 2025;12:03",
        "3650;PH;45716;1203",
    ],
)
def test_numbers_and_dates_as_a_spreadsheet_formats_them(cells):
    text = f"CALLSIGN: R0CQA;;\nQSO:;{cells};R0CQA;59;1;HK06;R0JQB;59;7;AM13\nEND-OF-LOG:;;"
    (qso,) = read(DFO, File("R0CQA.LOG", text.encode())).qsos
    assert (qso.khz, f"{from_minute(qso.minute):%Y-%m-%d %H%M}") == (3650, "2025-02-28 1203")


def test_a_spreadsheet_drops_the_zeros_of_a_time_after_midnight():
    text = "[REG1TEST;1];;\nPCall=R4HQA;;\n240908;5;R4HQB;1;59;1;59;7;;LO53BC"
    assert f"{from_minute(read(SAMARA, File('a.edi', text.encode())).qsos[0].minute):%H%M}" == "0005"
