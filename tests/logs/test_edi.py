"""Tests for parsing EDI logs."""

import pytest

from robot.admission.batch import read_files
from robot.files.kinds import File
from tests.support.logs import OMSK, SAMARA, codes, edi, read, reviewed, rules_named

CLEAN = "241109;1705;R4HBB;1;59;001;57;012;;LO43RB;5;;N;N;"


def qso_fields(log):
    """Return the fields of each QSO that must not depend on how its record is written."""
    return [(qso.minute, qso.band, qso.call, qso.sent, qso.received, qso.readable) for qso in log.qsos]


def log_of(*records, **keys):
    return read(SAMARA, edi("R4HAA", "LO43RA", *records, **keys))


def test_a_clean_record():
    assert qso_fields(log_of(CLEAN)) == [(28852865, "144MHz", "R4HBB", ("59", 1, "LO43RA"), ("57", 12, "LO43RB"), True)]


@pytest.mark.parametrize(
    "record",
    [
        "241109;1705;R4HBB;1;59;001;57;012;;LO43RB;999;;;;D;",
        "20241109;1705;r4hbb;;59;1;57;0012;;lo43rb",
        " 241109 ; 1705 ; R4НВВ ; 6 ; 59 ; 001 ; 57 ; 012 ; ; LО43RВ ;;;;;",
        "241109;1705;R4HBB;1;59;001;57;012;;LO43RB47",
        "241109;1705;R4HBB;1;59;001;57;012;LO43RB;5",
        "241109;1705;R4HBB;1;59;001;57012;;LO43RB;5;;;;",
        "241109;1705;R4HBB;1;;59001;;57012;;LO43RB",
        "241109;1705;R4HBB;1;59001;;57012;;;LO43RB;;;;;",
        "241109;1705;R4HBB;1;59;001;57;012 LO43RB;;;;;;;",
    ],
)
def test_untidy_records_mean_the_same(record):
    log = log_of(record, ";;;;;;;;;;;;;;")
    assert qso_fields(log) == qso_fields(log_of(CLEAN))


def test_an_untidy_header():
    text = "[WinContest]\nVersion=1\n[REGITEST;1]\n"
    text += f"pcall: r4haa\nPWWLO=lo43ra\nPExch=junk\nPBAND=145\n[QSORecords;0]\n{CLEAN}"
    log = read(SAMARA, File("log.txt", text.encode()))
    assert (log.call, qso_fields(log), codes(log)) == ("R4HAA", qso_fields(log_of(CLEAN)), [])


@pytest.mark.parametrize(
    ("record", "code", "unread"),
    [
        ("241109;1705;R4HBB;1;59;001", "qso_no_received", "received"),
        ("241139;1705;R4HBB;1;59;001;57;012;;LO43RB;;;;;", "qso_date", "date"),
        ("241109;1705;R4HBB;Z;59;001;57;012;;LO43RB;;;;;", "qso_mode", "mode"),
        ("241109;1705;R4HBB;1;59;;57;012;;LO43RB;;;;;", "qso_no_sent", "sent"),
        ("241109;1705;R4HBB;1;59;001;;;;;;;;;", "qso_no_received", "received"),
        ("241109;1705;R4HBB;1;59;001;57;012;;;;;;;", "qso_cut_short", "received"),
        ("241109;1705;R4HBB;1;59;001;57;012;;LO43;;;;;", "qso_odd_value", "received"),
        ("241109;1705;;1;59;001;57;012;;LO43RB;;;;;", "qso_call", "call"),
    ],
)
def test_a_bad_field_does_not_affect_the_others(record, code, unread):
    log = log_of(CLEAN, record)
    assert log.qsos[1].unread == (unread,)
    assert log.qsos[1].readable == (unread == "received")
    assert log.qsos[1].call == ("" if unread == "call" else "R4HBB")
    assert [(finding.code, finding.line) for finding in log.findings] == [(code, 12)]


def test_decibels_are_a_report():
    log = log_of("241109;1705;R4HBB;7;-5;001;+02;012;;LO43RB")
    assert (log.qsos[0].sent[0], log.qsos[0].received[0], codes(log)) == ("-05", "+02", [])


def test_a_band_outside_the_contest_is_reported_at_the_header():
    findings = reviewed(SAMARA, edi("R4HAA", "LO43RA", CLEAN, CLEAN, band="14 MHz")).findings
    assert [(finding.code, finding.text) for finding in findings if finding.code != "repeated_serial"] == [
        ("band_not_allowed", "PBand=14 MHz")
    ]


def test_lost_line_breaks_are_restored():
    file = edi("R4HAA", "LO43RA", CLEAN, CLEAN)
    log = read(SAMARA, File(file.name, file.data.replace(b"\r\n", b" ")))
    assert (log.call, qso_fields(log), codes(log)) == ("R4HAA", qso_fields(log_of(CLEAN, CLEAN)), ["line_ends_lost"])


def test_a_cancelled_record_is_not_claimed():
    checked = reviewed(SAMARA, edi("R4HAA", "LO43RA", CLEAN, "241109;1706;ERROR;;;002;;;;;0;;;;"))
    assert [line.verdict for line in checked.claim.lines] == ["ok", "not_claimed"]


def test_a_file_cut_short_is_noticed():
    file = edi("R4HAA", "LO43RA", CLEAN, CLEAN)
    assert codes(read(SAMARA, File(file.name, file.data[: -len(CLEAN) - 2]))) == ["records_missing"]


def test_several_bands_in_one_file():
    data = edi("R4HAA", "LO43RA", CLEAN).data + edi("R4HAA", "LO43RA", CLEAN, band="435 MHz").data
    assert [log.band for log in read_files([File("a.edi", data)], rules_named(SAMARA)).logs] == ["144MHz", "432MHz"]


def test_a_file_without_a_band_is_refused():
    checked = reviewed(SAMARA, edi("R4HAA", "LO43RA", CLEAN, PBand="UHF"))
    assert checked.status == "refused"
    assert "no_band" in codes(checked)


@pytest.mark.parametrize(("digit", "rank"), [("5", "МС"), ("4", "КМС"), ("3", "1"), ("2", "2"), ("1", "3")])
def test_ua4nal_numbers_ranks_in_reverse(digit, rank):
    (person,) = log_of(CLEAN, nalOpName1="Пробин;Яков;Ильич", nalOpRazr1=digit).operators
    assert (person.name, person.rank) == ("Пробин Яков Ильич", rank)


@pytest.mark.parametrize(
    ("exchanges", "header", "sent", "received", "expected_codes"),
    [
        ("59;001;59;002;15", "50", 50, 15, []),
        ("59;001;59;002;15", "50 лет", 50, 15, []),
        ("50;001;15;002;", "", 50, 15, []),
        ("59;001;15;002;", "", 59, 15, []),
        ("59;50001;59;15002;", "", 50, 15, []),
        ("59;001;59;15002;", "50", 50, 15, []),
        ("59;001;59;002;15", "", "?", 15, ["own_age_missing"]),
        ("59;001;59;002;", "50", 50, "—", ["qso_cut_short"]),
        ("59;001;59;002;", "", 59, 59, ["ages_look_like_reports"]),
    ],
)
def test_ages_are_read_from_any_of_their_usual_fields(exchanges, header, sent, received, expected_codes):
    log = read(OMSK, edi("R9MAA", "MO64RA", f"211218;1400;R9MBB;1;{exchanges};MO65RG", PExch=header))
    (qso,) = log.qsos
    assert (qso.sent, qso.received, codes(log)) == ((sent, 1, "MO64RA"), (received, 2, "MO65RG"), expected_codes)


@pytest.mark.parametrize(
    "record",
    [
        "241109;1705;;R4HBB;1;59;001;57;012;;LO43RB;5;;;;",
        "2411091705;R4HBB;1;59;001;57;012;;LO43RB;5;;;;",
        "241109,1705,R4HBB,1,59,001,57,012,,LO43RB,5,,,,",
        "241109;1705;R4HBB;59;001;57;012;;LO43RB;5;;;;",
        "241109;1705;R4HBB;1;59001;57;012;;LO43RB;5;;;;",
        *(";".join([*CLEAN.split(";")[:at], "", *CLEAN.split(";")[at:]]) for at in range(10)),
    ],
)
def test_shifted_fields_are_realigned(record):
    log = log_of(record)
    assert (qso_fields(log), codes(log)) == (qso_fields(log_of(CLEAN)), ["qso_realigned"])


def test_a_mistyped_own_age_is_not_read_as_its_first_digit():
    log = read(OMSK, edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;59;001;59;001;30;MO64RB", PExch="6O"))
    assert (log.qsos[0].sent[0], codes(log)) == ("?", ["own_age_missing"])
