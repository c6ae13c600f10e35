import pytest

from tests.support.logs import AMUR, DFO, OMSK, Judged, amur, cabrillo, dfo, edi

A, B, C, D = "R0CAA", "R0JBB", "R0LCC", "R0FDD"


def pair(mine, theirs):
    judged = Judged(DFO, dfo(A, "HK06", *mine), dfo(B, "AM13", *theirs))
    return judged.verdicts(A), judged.verdicts(B)


@pytest.mark.parametrize(
    ("theirs", "verdicts"),
    [
        ("3700 1212 0007 R0CAA 001 HK06", ("ok", "ok")),
        ("3650 1213 7 R0CAA 1 HK06", ("time_mismatch", "time_mismatch")),
        ("3650 1510 7 R0CAA 1 HK06", ("time_mismatch", "time_mismatch")),
        ("3650 2210 7 R0CAA 1 HK06", ("time_mismatch", "out_of_period")),
        ("7080 1210 7 R0CAA 1 HK06", ("band_mismatch", "band_mismatch")),
        ("3650 1210 7 R0CAA 2 HK06", ("partner_busted_exchange", "busted_exchange")),
        ("3650 1210 8 R0CAA 1 HK07", ("busted_exchange", "busted_exchange")),
        ("3650 1210 7 R0CAB 1 HK06", ("partner_busted_call", "busted_call")),
        ("3650 1210 7 UA9XYZ 1 HK06", ("partner_busted_call", "busted_call")),
        # Two faults in one pair: the first verdict that applies.
        ("3650 1230 7 R0CAA 2 HK06", ("time_mismatch", "time_mismatch")),
        ("7080 1230 7 R0CAA 1 HK06", ("band_mismatch", "band_mismatch")),
        ("3650 1210 7 R0CAB 2 HK06", ("partner_busted_call", "busted_call")),
        # Too little agrees for these to be one QSO.
        ("3650 1241 7 R0CAA 2 HK06", ("not_in_log", "not_in_log")),
        ("3650 1213 8 R0CAA 2 HK06", ("not_in_log", "not_in_log")),
        ("3650 1210 7 UA9XYZ 2 HK06", ("not_in_log", "no_log")),
        ("3650 1215 7 R0CAB 1 HK06", ("not_in_log", "no_log")),
    ],
)
def test_one_qso_against_its_partner(theirs, verdicts):
    assert pair(["3650 1210 1 R0JBB 7 AM13"], [theirs]) == ([verdicts[0]], [verdicts[1]])


def test_only_exchanges_tell_apart_two_qsos_across_a_tour_boundary():
    """B's clock is a minute fast, so by time alone its first line would pair with A's second."""
    mine = ["3650 1229 1 R0JBB 1 AM13", "3650 1230 2 R0JBB 2 AM13"]
    theirs = ["3650 1230 1 R0CAA 1 HK06", "3650 1231 2 R0CAA 2 HK06"]
    assert pair(mine, theirs) == (["ok", "ok"], ["ok", "dupe"])
    mine[0] = "3650 1229 1 R0JBB 9 AM13"
    assert pair(mine, theirs) == (["busted_exchange", "ok"], ["partner_busted_exchange", "ok"])


def test_a_miscopied_call_may_be_another_entrants():
    judged = Judged(
        DFO,
        dfo(A, "HK06", "3650 1210 1 R0LCC 1 AM13", "3650 1211 2 R0LCC 1 PK01"),
        dfo(B, "AM13", "3650 1210 1 R0CAA 1 HK06"),
        dfo(C, "PK01", "3650 1211 1 R0CAA 2 HK06"),
    )
    assert list(map(judged.verdicts, (A, B, C))) == [["busted_call", "ok"], ["partner_busted_call"], ["ok"]]


def test_a_line_pairs_once_and_with_the_closest():
    mine = ["3650 1200 1 R0JBB 1 AM13", "3650 1210 1 R0JBB 1 AM13"]
    assert pair(mine, ["3650 1209 1 R0CAA 1 HK06"]) == (["not_in_log", "repeated_serial"], ["ok"])


def test_a_period_includes_its_last_minute_and_the_partner_inside_keeps_the_qso():
    assert pair(["3650 1559 1 R0JBB 1 AM13"], ["3650 1600 1 R0CAA 1 HK06"]) == (["ok"], ["out_of_period"])


def test_lines_that_are_unreadable_not_allowed_or_not_claimed():
    mine = [
        "3650 12xx 1 R0JBB 1 AM13",
        "14150 1205 2 R0JBB 2 AM13",
        "QSO: 3550 CW 2025-02-28 1206 R0CAA 3 HK06 R0JBB 3 AM13",
        "3650 1207 4 R0CAA 4 HK06",
        "X-QSO: 3650 PH 2025-02-28 1208 R0CAA 5 HK06 R0JBB 5 AM13",
        "7080 1209 1 R0JBB 6 AM13",  # the unreadable line has used this serial
    ]
    judged = Judged(DFO, dfo(A, "HK06", *mine), dfo(B, "AM13", "3650 1208 5 R0CAA 5 HK06", "7080 1209 6 R0CAA 1 HK06"))
    assert judged.verdicts(A) == ["unreadable", *["not_allowed"] * 3, "not_claimed", "repeated_serial"]
    assert (judged[A].claimed, judged[A].score.total, judged.verdicts(B)) == (5, 0, ["ok", "ok"])


def test_a_repeat_of_a_lost_qso_is_no_dupe():
    mine = ["3650 1200 1 R0JBB 9 AM13", "3650 1210 2 R0JBB 2 AM13", "3650 1220 3 R0JBB 3 AM13"]
    theirs = ["3650 1200 1 R0CAA 1 HK06", "3650 1210 2 R0CAA 2 HK06", "3650 1220 3 R0CAA 3 HK06"]
    assert pair(mine, theirs)[0] == ["busted_exchange", "ok", "dupe"]


def test_a_mobile_station_is_not_allowed_in_omsk():
    records = [f"211218;1400;R9MBB{mark};1;50;001;15;001;;MO65RG" for mark in ("/M", "/MM", "/AM", "/P")]
    assert Judged(OMSK, edi("R9MAA", "MO64RA", *records)).verdicts("R9MAA") == [*["not_allowed"] * 3, "no_log"]


def on_amur(logs):
    """A QSO is `mode time sent-serial call received-serial`; everybody is in one locator."""

    def line(qso):
        mode, time, sent, call, received = qso.split()
        return f"144 {mode} {time} {sent} {call} PO30SA{received}"

    return [amur(call, "PO30SA", *map(line, qsos)) for call, qsos in logs.items()]


def test_a_run_in_both_logs_is_the_fault_of_the_one_with_more_partners():
    logs = {
        A: ["PH 1500 1 R0JBB 1", "CW 1501 2 R0JBB 2", "RY 1502 3 R0JBB 3", "PH 1503 4 R0LCC 1"],
        B: ["PH 1400 1 R0CAA 1", "CW 1401 2 R0CAA 2", "RY 1402 3 R0CAA 3"],
        C: ["PH 1403 1 R0CAA 4"],
    }
    judged = Judged(AMUR, *on_amur(logs))
    assert list(map(judged.verdicts, logs)) == [["systematic_error"] * 4, ["ok"] * 3, ["ok"]]


def test_equal_runs_in_both_logs_are_plain_mismatches():
    logs = {
        A: ["PH 1500 1 R0JBB 1", "CW 1501 2 R0JBB 2", "RY 1502 3 R0JBB 3"],
        B: ["PH 1400 1 R0CAA 1", "CW 1401 2 R0CAA 2", "RY 1402 3 R0CAA 3"],
    }
    assert list(map(Judged(AMUR, *on_amur(logs)).verdicts, logs)) == [["time_mismatch"] * 3] * 2


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ("PH 1502 3 R0ZZZ 1", ["systematic_error", "systematic_error", "no_log", "systematic_error"]),
        ("CW 1402 3 R0JBB 2", ["time_mismatch", "time_mismatch", "ok", "time_mismatch"]),
    ],
)
def test_a_good_qso_breaks_a_run_and_an_unpaired_one_does_not(between, expected):
    logs = {
        A: ["PH 1500 1 R0JBB 1", "PH 1501 2 R0LCC 1", between, "PH 1503 4 R0FDD 1"],
        B: ["PH 1400 1 R0CAA 1", "CW 1402 2 R0CAA 3"],
        C: ["PH 1401 1 R0CAA 2"],
        D: ["PH 1403 1 R0CAA 4"],
    }
    assert Judged(AMUR, *on_amur(logs)).verdicts(A) == expected


def test_a_listeners_lines():
    heard = {
        "PH 2012-09-15 1401 R0CAA PO30SA001 R0JBB PO30SA001": ("ok", 4),
        "PH 2012-09-15 1402 R0JBB PO30SA001 R0CAA": ("dupe", 0),
        "CW 2012-09-15 1410 R0CAA PO30SA002 R0JBB PO30SA009": ("ok", 2),
        "CW 2012-09-15 1410 R0CAA R0JBB PO30SA008": ("busted_exchange", 0),
        "PH 2012-09-15 1404 R0CAA PO30SA001 R0JBB PO30SA001": ("not_in_log", 0),
        "PH 2012-09-15 1420 R0CAA PO30SA007 R0ZZZ PO30SA001": ("no_log", 0),
        "PH 2012-09-15 1450 R0CAA PO30SA003 R0JBB": ("ok", 2),
    }
    logs = {
        A: ["PH 1400 1 R0JBB 1", "CW 1410 2 R0JBB 2", "PH 1450 3 R0JBB 3"],
        B: ["PH 1400 1 R0CAA 1", "CW 1410 2 R0CAA 2"],
    }
    judged = Judged(AMUR, *on_amur(logs), cabrillo("R0J-01", "PO30SA", [f"QSO: 144 {line}" for line in heard], "I"))
    assert [(line.verdict, line.points) for line in judged["R0J-01"].lines] == list(heard.values())
    assert judged["R0J-01"].score.total == 8 + 2 * 10
    assert judged.verdicts(A)[-1] == "not_in_log"  # a listener confirms nobody
