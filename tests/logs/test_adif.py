"""Tests for reading ADIF, and for writing its QSOs in the other formats."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from robot.admission.batch import read_files
from robot.admission.replacements import offer_replacements
from robot.admission.selection import choose_filings
from robot.files.kinds import File, detect_kind
from robot.judging.contest import judge_filings
from robot.logs.model import Finding
from robot.radio.bands import Band
from robot.service.commands.script import read_decisions
from tests.support.adif import adif, adif_record
from tests.support.contests import contest
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, cabrillo, codes, dfo, edi, read, reviewed, rules_named

BOTH, FT = "ADIF as well as Cabrillo", "FT4 and FT8 as separate modes"
RECORD = adif_record("R0CQA", "R0JQB", STX_STRING="001 HK06", SRX_STRING="007 AM13")


def contents(log):
    return [(qso.minute, qso.band, qso.mode, qso.call, qso.sent, qso.received) for qso in log.qsos]


def line_of(own, other, minute, mode="CW", exchange="001"):
    return f"QSO: 7040 {mode} 2027-03-20 16{minute:02} {own} {exchange} {other} {exchange}"


def record_of(own, other, minute, **fields):
    usual = {"QSO_DATE": "20270320", "TIME_ON": f"16{minute:02}", "FREQ": "7.040", "MODE": "CW", "STX": "1", "SRX": "1"}
    return adif_record(own, other, **usual | fields)


EXPECTED = contents(read(DFO, dfo("R0CQA", "HK06", "3650 1203 1 R0JQB 7 AM13")))


@pytest.mark.parametrize(
    "text",
    [
        RECORD,
        f"\n\n{RECORD.lower()}",
        f"Callsign: R0CQA\nQSO: 1\n{'-' * 400}\n<ADIF_VER:5>3.1.4<EOH>\n{RECORD}",
        RECORD.replace(" <", "<"),
        RECORD.replace(" <", " // a comment\r\n<"),
        f"<NAME:4>Пётр{RECORD}",
        f"<NAME:8>Пётр{RECORD}",
        f"<COMMENT:16>see <CALL:4>R1QQ{RECORD}",
        RECORD.replace("<CALL:5>", "<CALL:9>"),
        RECORD.replace("<CALL:5>", "<CALL:3>"),
        RECORD.replace("<QSO_DATE:8>", "<QSO_DATE:8:D>"),
        RECORD.replace("<TIME_ON:4>1203", "<TIME_ON:6>120359"),
        RECORD.replace("3.650", "3,650"),
        "<?xml version='1.0'?><ADX><HEADER><PROGRAMID>x</PROGRAMID></HEADER><RECORDS><RECORD><CALL>R0JQB</CALL>"
        "<QSO_DATE>20250228</QSO_DATE><TIME_ON>1203</TIME_ON><BAND>80m</BAND><MODE>SSB</MODE><STX>1</STX>"
        "<MY_CNTY>HK-06</MY_CNTY><SRX_STRING>7 AM13</SRX_STRING></RECORD></RECORDS></ADX>",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "utf-16"])
def test_adif_as_programs_write_it(text, encoding):
    log = read(DFO, File("R0CQA.adi", text.encode(encoding)))
    assert (log.call, contents(log), codes(log)) == ("R0CQA", EXPECTED, [])


@pytest.mark.parametrize(
    "fields",
    [
        {"SRX_STRING": "59 007 AM13"},
        {"SRX_STRING": "007AM13"},
        {"SRX": "7", "SRX_STRING": "AM-13"},
        {"SRX": "7", "SRX_STRING": "59 AM13"},
        {"SRX": "007 AM13"},
        {"SRX": "7", "CNTY": "AM-13"},
        {"SRX": "7", "APP_N1MM_EXCHANGE1": "AM13", "CNTY": "AM-01"},
        {"RST_RCVD": "59007 AM13"},
        {"RST_RCVD": "59007", "SRX_STRING": "AM13"},
    ],
    ids=str,
)
def test_the_exchange_is_found_in_any_of_its_fields(fields):
    assert contents(read(DFO, adif("R0CQA", adif_record("R0CQA", "R0JQB", STX_STRING="1 HK06", **fields)))) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("20250228", "20250231", "qso_date"),
        ("1203", "2503", "qso_time"),
        ("3.650", "5.000", "qso_frequency"),
        ("SSB", "XYZ", "qso_mode"),
        ("R0JQB", "", "qso_call"),
        ("007 AM13", "007 A13", "qso_odd_value"),
        ("007 AM13", "007", "qso_cut_short"),
        ("<EOR>", "", "record_cut_off"),
    ],
)
def test_a_damaged_record_is_kept_and_reported_at_its_line(old, new, code):
    log = read(DFO, adif("R0CQA", RECORD, RECORD.replace(old, new)))
    assert [(finding.code, finding.line) for finding in log.findings] == [(code, 4)]
    assert len(log.qsos) == 2


def test_records_on_one_line_get_their_own_numbers():
    assert [qso.line for qso in read(DFO, File("a.adi", (RECORD * 3).encode())).qsos] == [1, 2, 3]


def test_a_lost_end_mark_does_not_merge_two_records():
    log = read(DFO, adif("R0CQA", RECORD.replace("<EOR>", ""), RECORD.replace("R0JQB", "R0LQC")))
    assert [(qso.call, qso.readable) for qso in log.qsos] == [("R0JQB", True), ("R0LQC", True)]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, len(RECORD)), st.integers(0, 9), st.text("<>:;9Я \nEOR/", max_size=5)), max_size=4
    )
)
def test_any_damage_still_gives_a_log_that_can_be_converted(edits):
    text = RECORD
    for start, length, typed in edits:
        text = text[:start] + typed + text[start + length :]
    review = reviewed(DFO, file := adif("R0CQA", RECORD, text))
    _, (converted,) = offer_replacements(review.findings, rules_named(DFO), "R0CQA", logs=[log := read(DFO, file)])
    assert len(read(DFO, converted).qsos) == len(log.qsos)


def test_a_contest_that_lists_both_formats_ranks_both():
    files = adif("R3QA", record_of("R3QA", "R3QB", 1)), cabrillo("R3QB", "", [line_of("R3QB", "R3QA", 1)])
    judged = Judged(contest(BOTH), *files)
    assert [(judged[call].status, judged.verdicts(call)) for call in ("R3QA", "R3QB")] == [("ranked", ["ok"])] * 2


def test_an_accepted_adif_log_may_take_its_call_from_its_name():
    review = reviewed(contest(BOTH), adif("R3QA", record_of("", "R3QB", 1)))
    assert (review.status, review.claim.entry.call) == ("accepted", "R3QA")
    assert "call_assumed" in codes(review)


def test_ft4_and_ft8_are_separate_modes():
    squares = {"MY_GRIDSQUARE": "KO85ur", "GRIDSQUARE": "KO85", "RST_SENT": "-07", "RST_RCVD": "+03"}
    modes = [{"MODE": "FT8"}, {"MODE": "MFSK", "SUBMODE": "FT4"}, {"MODE": "FT8"}]
    records = [record_of("R3QA", "R3QB", minute * 9, **squares | mode) for minute, mode in enumerate(modes)]
    lines = [
        line_of("R3QB", call, minute, mode, "-07 KO85")
        for call, minute, mode in (("R3QA", 0, "FT8"), ("R3QA", 9, "FT4"), ("R3QA", 18, "FT8"), ("R3QC", 45, "DG"))
    ]
    judged = Judged(contest(FT), adif("R3QA", *records), cabrillo("R3QB", "", lines))
    assert judged.verdicts("R3QA") == ["ok", "ok", "dupe"]
    assert judged.verdicts("R3QB") == ["ok", "ok", "dupe", "not_allowed"]
    assert "qso_extra" not in codes(judged["R3QB"].entry)


@pytest.mark.parametrize("group", ["DIGITAL", "PSK31"])
def test_rules_that_name_neither_ft_mode_count_both_as_dg(group):
    modes = contest(f'qso.modes = {{ DG = ["{group}"] }}').qso.mode_of
    assert [modes[mode] for mode in ("FT4", "FT8", "DIGITAL")] == ["DG"] * 3


def test_a_refused_adif_log_confirms_its_partners():
    judged = Judged(DFO, adif("R0CQA", RECORD), dfo("R0JQB", "AM13", "3650 1203 7 R0CQA 1 HK06"))
    assert (judged["R0CQA"].status, judged.verdicts("R0JQB")) == ("checklog", ["ok"])


def test_an_adif_copy_beside_a_proper_log_is_only_mentioned():
    review = reviewed(DFO, adif("R0CQA", RECORD), dfo("R0CQA", "HK06", "3650 1203 1 R0JQB 7 AM13"))
    assert (review.status, codes(review)) == ("accepted", ["extra_file"])


def test_one_station_is_not_judged_in_two_formats_at_once():
    rules = contest('log.format = ["cabrillo", "edi"]')
    by_band = edi("R3QA", "KO85UR", "270320;1601;R3QB;2;599;001;599;001;;KO85UR", band="7 MHz")
    whole = cabrillo("R3QA", "", [line_of("R3QA", "R3QB", 1), line_of("R3QA", "R3QC", 2)])
    choice = choose_filings(read_files([by_band, whole], rules).logs, rules)
    assert [filing.log.format for filing in choice.filings] == ["cabrillo"]
    assert [finding.code for finding in choice.left_out] == ["duplicate_file"]


@pytest.mark.parametrize(
    ("name", "exchange", "files"),
    [(AMUR, "004", ["R4HQA.log"]), (SAMARA, "004", ["R4HQA_144.edi", "R4HQA_432.edi"]),
     (OMSK, "45004", ["R4HQA_144.EDI", "R4HQA_432.EDI"])],
)  # fmt: skip
def test_a_converted_log_has_the_same_qsos(name, exchange, files):
    rules = rules_named(name)
    start = rules.calendar.start
    fields = {"QSO_DATE": f"{start:%Y%m%d}", "TIME_ON": f"{start:%H%M}", "FREQ": "", "MODE": "FM"}
    fields |= {"MY_GRIDSQUARE": "LO43RA", "GRIDSQUARE": "LO53bc", "STX_STRING": exchange, "SRX_STRING": exchange}
    file = adif("R4HQA", *(adif_record("R4HQA", "R4HQB", BAND=band, **fields) for band in ("2m", "70cm")))
    originals = read_files([file], rules).logs
    _, converted = offer_replacements(reviewed(rules, file).findings, rules, "R4HQA", logs=originals)
    logs = read_files(converted, rules).logs
    assert [file.name for file in converted] == files
    assert [contents(log) for log in logs] == [contents(log) for log in originals]
    assert [qso.band for log in logs for qso in log.qsos] == [Band.MHZ144, Band.MHZ432]
    assert [code for log in logs for code in codes(log)] == []


@pytest.mark.parametrize("name", [DFO, AMUR, SAMARA, OMSK, "rdxc", "raem", "cq-ww-cw", FT])
def test_the_example_line_of_a_blank_log_is_valid_in_its_contest(name):
    rules = contest(FT) if name == FT else rules_named(name)
    refusal = Finding("wrong_format", "log.docx", params={"file_kind": "word"})
    _, (blank,) = offer_replacements([refusal], rules, "R0CQA")
    assert detect_kind(blank.data) == rules.log.formats[0]
    text = blank.data.replace(b"UA0BBB", b"R0JQB").replace(b"PWWLo=\r", b"PWWLo=LO43RA\r")
    filled = File(blank.name, text)
    assert codes(read(rules, filled)) == []
    assert [line.verdict for line in reviewed(rules, filled).claim.lines] == ["ok"]


@pytest.mark.parametrize("name", [DFO, AMUR, SAMARA, OMSK, "rdxc", "raem", "cq-ww-cw", FT])
def test_nothing_in_an_unchanged_blank_log_is_taken_as_fact(name):
    rules = contest(FT) if name == FT else rules_named(name)
    refusal = Finding("wrong_format", "log.docx", params={"file_kind": "word"})
    review = reviewed(rules, *offer_replacements([refusal], rules, "R0CQA")[1])
    assert (review.status, review.claim) == ("refused", None)
    assert "example_left" in codes(review)
    assert "location_missing" not in codes(review)


def test_a_correction_does_not_rank_a_log_in_a_refused_format():
    rules = rules_named(DFO)
    filings = choose_filings([read(DFO, adif("R0CQA", RECORD.replace("SSB", "XYZ")))], rules).filings
    journal = read_decisions("correct R0CQA mode SSB", filings, rules, "judge", rules.calendar.closing)
    (result,) = judge_filings(filings, rules, journal).entries
    assert result.status == "checklog"
    assert result.lines[0].qso.readable
