"""Tests that a log's layout is inferred from all its lines, and that a problem on every line is reported once."""

import pytest

from robot.files import limits
from robot.files.kinds import File
from robot.logs.cabrillo import read_cabrillo
from robot.logs.edi import read_edi
from robot.logs.model import ContestLayout, ExchangePart
from tests.support.logs import AMUR, DFO, cabrillo, codes, read, reviewed


def log_file(*exchanges, location="HK06"):
    """Return a Cabrillo file with a QSO line for each template. `{n}` is the QSO's serial."""
    lines = [
        f"QSO: 3650 PH 2025-02-28 12{n:02} R0CAA " + text.format(n=f"{n:03}", call=f"R0JB{chr(64 + n)}")
        for n, text in enumerate(exchanges, 1)
    ]
    return cabrillo("R0CAA", location, lines, "SOAB")


def exchanges(log):
    return [(qso.sent, qso.call, qso.received) for qso in log.qsos]


PLAIN, REPORTED = "{n} HK06 {call} {n} AM13", "59 {n} HK06 {call} 59 {n} AM13"
CLEAN = exchanges(read(DFO, log_file(*[PLAIN] * 5)))


@pytest.mark.parametrize(
    ("line", "expected_codes"),
    [
        ("{n} HK06 {call} {n} AM13 A", []),
        ("59 {n} PN78MM HK06 {call} 59 {n} AM13", ["qso_extra"]),
        ("{n} 19 HK06 {call} {n} 19 AM13", ["qso_extra"]),
        ("{n} HK06 {call} {n} AM13 5 new", ["qso_extra"]),
        ("{n} HK06 {call} {n} AM13 3", ["qso_extra"]),
        ("{n}HK06 PN78MM {call} {n}AM13", ["qso_extra"]),
        ("59 {n} #HK {call} 59 {n} AM13", ["sent_from_header"]),
        ("59 {n} {call} 59 {n} AM13", ["sent_from_header"]),
        ("{n}HK {call} {n}AM13", ["sent_from_header"]),
        ("HK06 {n}{call} AM13 {n}", ["qso_pulled_apart"]),
    ],
)
def test_a_problem_on_every_line_is_tolerated_and_reported_once(line, expected_codes):
    checked = reviewed(DFO, log_file(*[line] * 5))
    assert (checked.status, exchanges(checked.logs[0])) == ("accepted", CLEAN)
    assert [(finding.code, finding.line, finding.count) for finding in checked.findings] == [
        (code, 6, 5) for code in expected_codes
    ]


@pytest.mark.parametrize("count", [3, 6])
def test_a_column_of_points_is_not_read_as_the_serial_although_every_district_differs(count):
    log = read(DFO, log_file(*(f"{{n}} HK06 {{call}} {{n}} AM1{n} 3" for n in range(1, count + 1))))
    assert [qso.received for qso in log.qsos] == [(n, f"AM1{n}") for n in range(1, count + 1)]
    assert set(codes(log)) == {"qso_extra"}


def test_a_running_total_is_not_read_as_the_serial_although_it_varies_more():
    log = read(DFO, log_file(*(f"{{n}} HK06 {{call}} 001 AM13 {5 * n}" for n in range(1, 9))))
    assert [qso.received for qso in log.qsos] == [(1, "AM13")] * 8


def test_points_are_not_read_as_the_zone_where_most_look_like_a_transmitter_number():
    ends = ["OH2AAA 599 15 1", "OH2BBB 599 15 1", "DL2CCC 599 14 0", "JA1AAA 599 25 3"]
    file = cabrillo("DL1AAA", "DX", [f"QSO: 14020 CW 2026-11-28 1004 DL1AAA 599 14 {end}" for end in ends], "")
    assert [qso.received[-1] for qso in read("cq-ww-cw", file).qsos] == [15, 15, 14, 25]


@pytest.mark.parametrize("report", ["59", "57"])
def test_a_report_is_not_read_as_a_serial_in_a_log_with_reports(report):
    log = read(DFO, log_file(REPORTED, REPORTED, f"59 {{n}} HK06 {{call}} {report} AM13"))
    assert (log.qsos[2].received, [(finding.code, finding.line) for finding in log.findings]) == (
        ("—", "AM13"),
        [("qso_cut_short", 8)],
    )


def test_59_is_a_serial_in_a_log_without_reports():
    log = read(DFO, log_file(PLAIN, PLAIN, "{n} HK06 {call} 59 AM13"))
    assert (log.qsos[2].received, codes(log)) == ((59, "AM13"), [])


def test_missing_sent_serials_are_reported_once():
    checked = reviewed(DFO, log_file(*["59 HK06 {call} 59 {n} AM13"] * 4))
    assert (checked.status, codes(checked)) == ("refused", ["qso_no_sent", "no_qsos"])


@pytest.mark.parametrize("odd", [PLAIN, "59 {n} HK06 {call} 59 AM13 {n}"])
def test_a_line_with_an_unusual_layout_is_read_with_a_warning(odd):
    log = read(DFO, log_file(REPORTED, REPORTED, odd, REPORTED, REPORTED))
    assert (exchanges(log), [(finding.code, finding.line) for finding in log.findings]) == (CLEAN, [("qso_departs", 8)])


def test_a_wrong_location_on_every_line_is_one_finding():
    assert codes(reviewed(DFO, log_file(*[PLAIN] * 5, location="HK07"))) == ["location_differs"]


@pytest.mark.parametrize(("joined", "call"), [("001R0JBB", "R0JBB"), ("1234R0JBB", "R0JBB"), ("0019A1AA", "9A1AA")])
def test_a_serial_joined_to_the_call_is_split_off(joined, call):
    line = f"QSO: 145 PH 2012-09-15 1400 R0JAA PO30SH {joined} PO31SG 011"
    (qso,) = read(AMUR, cabrillo("R0JAA", "PO30SH", [line])).qsos
    assert (qso.sent, qso.call) == (("PO30SH", int(joined.removesuffix(call))), call)


def test_a_missing_end_of_log_is_reported():
    file = log_file(PLAIN, PLAIN)
    assert codes(read(DFO, File(file.name, file.data.removesuffix(b"END-OF-LOG:\n")))) == ["no_end"]


@pytest.mark.parametrize("joint", [b" ", b""])
def test_lost_line_breaks_are_restored(joint):
    file = log_file(*[PLAIN] * 5)
    log = read(DFO, File(file.name, file.data.replace(b"\n", joint)))
    assert (log.call, exchanges(log), codes(log)) == ("R0CAA", CLEAN, ["line_ends_lost"])
    assert (log.operators, log.qsos[0].line) == (read(DFO, file).operators, 6)


def test_two_qsos_on_one_line():
    file = log_file(*[PLAIN] * 5)
    assert exchanges(read(DFO, File(file.name, file.data.replace(b"AM13\nQSO", b"AM13 QSO", 1)))) == CLEAN


def test_a_line_over_the_length_limit_is_refused():
    def codes_for(length):
        return codes(reviewed(DFO, File("R0CAA.LOG", log_file(PLAIN).data + b"x" * length)))

    assert codes_for(limits.MAX_LINE_CHARS) == []
    assert codes_for(limits.MAX_LINE_CHARS + 1) == ["line_too_long"]


@pytest.mark.parametrize("call", ["R0CAA-", "R0CAA/", "-R0CAA", "R0CAA//P", "R0CAA-1", "R0CAA-P", "R0CAA."])
def test_a_call_with_stray_punctuation_is_refused(call):
    checked = reviewed(DFO, cabrillo(call, "HK06", [f"QSO: 3650 PH 2025-02-28 1200 {call} 1 HK06 R0JBB 1 AM13"]))
    assert checked.status == "refused"
    assert checked.logs + checked.refused_check_logs == ()
    assert "no_call" in codes(checked)


def layout(*columns):
    """Build a contest layout. Each argument is a part, or a list of alternative parts."""
    groups = [column if isinstance(column, list) else [column] for column in columns]
    parts = [part for group in groups for part in group]
    indexes = iter(range(len(parts)))
    return ContestLayout(tuple(parts), tuple(tuple(next(indexes) for _ in group) for group in groups))


OBLAST_OR_SERIAL = layout(ExchangePart("rst"), [ExchangePart("oblast"), ExchangePart("serial")])
ZONE_OR_SOCIETY = layout(ExchangePart("rst", checked=False), [ExchangePart("zone"), ExchangePart("word")])
COORDINATES = layout(ExchangePart("serial"), ExchangePart("coordinates"))
SILENT_KEY = layout(
    ExchangePart("rs"), ExchangePart("age"), ExchangePart("call", optional=True), ExchangePart("age", optional=True)
)
ZONE_AND_SERIAL = layout(ExchangePart("zone", digits=1), ExchangePart("serial"))
SQUARES = layout(ExchangePart("serial"), ExchangePart("square"))
SPELLINGS = [
    (OBLAST_OR_SERIAL, ("599", "MA", ""), ["599 MA", "599MA", "5NN МА", "599 ma 1"]),
    (OBLAST_OR_SERIAL, ("599", "", 7), ["599 007", "599007", "599 7 0"]),
    (ZONE_OR_SOCIETY, ("", 29, ""), ["599 29", "59929", "29", "339 029", "59 29 1"]),
    (ZONE_OR_SOCIETY, ("", 59, ""), ["59 59"]),
    (ZONE_OR_SOCIETY, ("", "", "DARC"), ["599 DARC", "599DARC", "darc"]),
    (ZONE_OR_SOCIETY, ("", "", "R1"), ["599 R1"]),
    (COORDINATES, (7, "57N85O"), ["007 57N85O", "599 7 57N 85O", "007 57N85О", "57N85E 007"]),
    (SILENT_KEY, ("59", 45, "", ""), ["599 45", "5945", "59 45 0"]),
    (SILENT_KEY, ("59", 45, "UA1ZZ", 72), ["599 45 UA1ZZ 72", "599 45/UA1ZZ/72"]),
    (ZONE_AND_SERIAL, (3, 12), ["3012", "3 12", "599 3012"]),
    (SQUARES, (7, "KO85"), ["007 KO85", "007KO85", "599 7 KO85TS"]),
    (layout(ExchangePart("serial"), ExchangePart("field")), (7, "KO"), ["007 KO", "007 KO85"]),
]


@pytest.mark.parametrize(("rules", "value", "spellings"), SPELLINGS)
def test_alternatives_and_optional_parts(rules, value, spellings):
    """Check each spelling against every sent exchange of the contest, both one line at a time and in one log."""
    others = [(other, texts[0]) for other_rules, other, texts in SPELLINGS if other_rules is rules]
    cases = [(other, f"{text} UA3ZZZ {spelling}") for other, text in others for spelling in spellings]
    for chosen in (cases, *([case] for case in cases)):
        lines = [f"QSO: 7010 CW 2026-03-21 1200 R0CAA {text}" for _, text in chosen]
        (log,) = read_cabrillo("a.log", ["CALLSIGN: R0CAA", *lines, "END-OF-LOG:"], rules)
        assert exchanges(log) == [(sent, "UA3ZZZ", value) for sent, _ in chosen]
        assert set(codes(log)) <= {"qso_departs"}


def test_alternatives_in_edi():
    records = ["260321;1200;UA3ZZZ;2;599;;599;;MA;", "260321;1201;DL1ZZZ;2;599;;599;007;;"]
    (log,) = read_edi("a.edi", ["PExch=HK", "[QSORecords;2]", *records], OBLAST_OR_SERIAL)
    assert [(qso.sent[1], qso.received[1:]) for qso in log.qsos] == [("HK", ("MA", "")), ("HK", ("", 7))]


def test_the_transmitter_is_kept():
    log = read(DFO, log_file(PLAIN + " 0", PLAIN + " 1", "{n} HK0 {call} {n} AM13 1"))
    assert [qso.transmitter for qso in log.qsos] == [0, 1, 1]
