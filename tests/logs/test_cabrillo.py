"""Tests for parsing Cabrillo logs."""

import pytest

from robot.admission.batch import read_files
from robot.files.kinds import File
from robot.logs.model import HeardStation
from tests.support.logs import AMUR, DFO, cabrillo, codes, dfo, read, reviewed, rules_named

CLEAN = "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13"


def qso_fields(qso):
    """Return the fields of a QSO that must not depend on how its line is written."""
    return qso.minute, qso.band, qso.mode, qso.call, qso.sent, qso.received, qso.readable


def log_of(*lines):
    return read(DFO, cabrillo("R0CAA", "HK06", lines))


def test_a_clean_line():
    assert qso_fields(log_of(CLEAN).qsos[0]) == (29012405, "80m", "SSB", "R0JBB", (21, "HK06"), (7, "AM13"), True)


@pytest.mark.parametrize(
    "line",
    [
        "qso: 3650 ph 2025-02-28 1205 r0caa 021 hk06 r0jbb 007 am13",
        "QSO:3650\tPH\t2025-02-28\xa01205  R0CAA 21 HK06 R0JBB 0007 AM13  ",
        "  QSO 3500 SSB 28.02.2025 12:05 R0CAA 021 HK06 R0JBB 007 AM13",
        "QSО: 3650 РН 2025-02-28 1205 R0САА 021 НК06 R0JВВ 007 АМ13",
        "QSO: 3650 LSB 2025-02-28 1205 R0CAA 59 021 HK06 R0JBB 59 007 AM13",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 59 021 HK06 R0JBB 007 AM13",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 59021 HK06 R0JBB 59007 AM13",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 021HK06 R0JBB 59 007AM13",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK-06 R0JBB 007 AM-13",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA HK06 021 R0JBB 59 AM13 007",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13 1",
        "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13\x00\x1a",
        "3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13",
    ],
)
def test_untidy_lines_mean_the_same(line):
    for log in (log_of(line), log_of(CLEAN, line), log_of(line, CLEAN)):
        assert {qso_fields(qso) for qso in log.qsos} == {qso_fields(log_of(CLEAN).qsos[0])}
        assert codes(log) == []


@pytest.mark.parametrize(
    ("old", "new", "code", "unread"),
    [
        ("3650", "low", "qso_frequency", "band"),
        ("3650 ", "", "qso_frequency", "band"),
        (" PH ", " XX ", "qso_mode", "mode"),
        (" PH ", " ", "qso_mode", "mode"),
        ("2025-02-28", "2025-02-30", "qso_date", "date"),
        ("2025-02-28 ", "", "qso_date", "date"),
        ("2025-02-28", "03/02/2025", "qso_date_ambiguous", "date"),
        ("1205", "1275", "qso_time", "time"),
        ("1205 ", "", "qso_time", "time"),
        (" 021 HK06", "", "qso_no_sent", "sent"),
        ("021", "0Z1", "qso_exchange", "sent"),
        (" 007 AM13", "", "qso_no_received", "received"),
        (" AM13", "", "qso_cut_short", "received"),
        ("AM13", "AM1?", "qso_odd_value", "received"),
        ("007 AM13", "0O7AM13", "qso_odd_value", "received"),
        ("AM13", "AM13 AM12", "qso_odd_value", "received"),
        (" R0JBB", "", "qso_no_call", "call"),
        ("R0JBB", "R0*BB", "qso_call", "call"),
    ],
)
def test_a_bad_field_does_not_affect_the_others(old, new, code, unread):
    log = log_of(CLEAN, CLEAN.replace(old, new))
    clean, qso = log.qsos
    assert [(finding.line, finding.text) for finding in log.findings if finding.code == code] == [(7, qso.text)]
    assert qso.unread == (unread,)
    assert qso.readable == (unread == "received")
    kept = {"band", "mode", "call", "sent", "received"} - {unread}
    assert [getattr(qso, name) for name in kept] == [getattr(clean, name) for name in kept]
    assert qso.minute == {"date": 725, "time": 0}.get(unread, clean.minute)


def test_a_line_that_stops_after_the_time():
    assert codes(log_of(CLEAN, "QSO: 3650 PH 2025-02-28 1205")) == ["qso_columns"]


def test_a_line_without_the_own_call_is_read():
    log = log_of(CLEAN, CLEAN.replace("R0CAA ", ""))
    assert (qso_fields(log.qsos[1]), codes(log)) == (qso_fields(log.qsos[0]), ["own_call_differs"])


def test_an_exchange_joined_to_the_call_is_split_and_reported():
    log = log_of(CLEAN.replace("HK06 R0JBB", "HK06R0JBB"))
    assert (qso_fields(log.qsos[0]), codes(log)) == (qso_fields(log_of(CLEAN).qsos[0]), ["qso_pulled_apart"])


def test_a_wrong_own_call_and_a_broken_line_are_reported():
    assert codes(log_of(CLEAN.replace("R0CAA", "R0CZZ"), "007 AM13")) == ["stray_line", "own_call_differs"]


def test_an_untidy_header():
    text = f"Здравствуйте!\r\n\r\nstart-of-log:2.0\rСАLLSIGN r0caa\nX-ODD: 1\nCLUB:\nLocation:нк-06\n{CLEAN}"
    checked = reviewed(DFO, File("r0caa.log", text.encode("koi8-r")))
    entry = checked.claim.entry
    assert (checked.status, entry.call, entry.location) == ("accepted", "R0CAA", "HK06")
    assert entry.logs[0].qsos[0].line == 8


def test_concatenated_logs_are_separated():
    first, second = dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"), dfo("R0JBB", "AM13", "3650 1200 1 R0CAA 1 HK06")
    logs = read_files([File("club.log", first.data + second.data)], rules_named(DFO)).logs
    assert [(log.call, log.qsos[0].line) for log in logs] == [("R0CAA", 6), ("R0JBB", 13)]


@pytest.mark.parametrize("exchange", ["PO30SH001", "PO30SH 001", "001 PO30SH", "59 001PO30SH", "po30sh1"])
def test_a_locator_is_not_taken_for_a_call(exchange):
    line = f"QSO: 145 FM 2012-09-15 1400 R0JAA {exchange} R0JBB/P {exchange}"
    (qso,) = read(AMUR, cabrillo("R0JAA", "PO30SH", [line])).qsos
    assert (qso.call, qso.sent, qso.received) == ("R0JBB", ("PO30SH", 1), ("PO30SH", 1))


def test_a_listener_may_miss_one_exchange():
    line = "QSO: 145 PH 2012-09-15 1400 R0JAA R0JBB PO30SH002"
    (qso,) = read(AMUR, cabrillo("R0J-001", "PO30SH", [line], "I")).qsos
    assert qso.heard == (HeardStation("R0JAA", ()), HeardStation("R0JBB", ("PO30SH", 2)))


def test_a_transmitter_number_is_not_a_listeners_second_exchange():
    line = "QSO: 145 PH 2012-09-15 1400 R0JAA PO30SH001 R0JBB 0"
    (qso,) = read(AMUR, cabrillo("R0J-001", "PO30SH", [line], "I")).qsos
    assert qso.heard == (HeardStation("R0JAA", ("PO30SH", 1)), HeardStation("R0JBB", ()))


def test_a_log_over_the_qso_limit_is_refused():
    at_limit = reviewed(DFO, cabrillo("R0CAA", "HK06", [CLEAN] * 50_000, "SOAB"))
    assert at_limit.status == "accepted"
    assert "log_too_long" not in codes(at_limit)
    over_limit = reviewed(DFO, cabrillo("R0CAA", "HK06", [CLEAN] * 50_001, "SOAB"))
    assert over_limit.status == "refused"
    assert "log_too_long" in codes(over_limit)


def test_an_endless_list_of_operators_is_cut_and_reported():
    log = read(DFO, cabrillo("R0CAA", "HK06", [CLEAN], operators=["Пробин, Яков, 1990, 1, R0CAA 1"] * 1000))
    assert (len(log.operators), codes(log)) == (1, ["stray_line"] * 900)
