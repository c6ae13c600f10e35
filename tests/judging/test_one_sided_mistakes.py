"""A mistake in one log costs only the station that made it."""

import pytest
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.language import Language
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, amur, cabrillo, dfo, edi, reviewed, rules_named

LINE = "QSO: 3650 PH 2025-02-28 1205 R0CAA 021 HK06 R0JBB 007 AM13"
PARTNER = dfo("R0JBB", "AM13", "3650 1205 7 R0CAA 21 HK06")


def judged_with_changes(*changes, rules=DFO):
    line = LINE
    for old, new in changes:
        line = line.replace(old, new)
    return Judged(rules, dfo("R0CAA", "HK06", line, "1850 1300 22 R0ZZZ 1 PK01"), PARTNER)


def report(judged, call):
    say = Language("en")
    return " ".join(
        page_text(
            CheckReporter(judged.results, DocumentContext(judged.results.rules, say)).page(judged[call]), say
        ).split()
    )


@pytest.mark.parametrize(
    ("changes", "mine", "theirs"),
    [
        ([("3650", "365O")], "unreadable", "ok"),
        ([("3650", "36500")], "not_allowed", "ok"),
        ([(" PH ", " PX ")], "unreadable", "ok"),
        ([("02-28", "28-02")], "unreadable", "ok"),
        ([("1205", "12O5")], "unreadable", "ok"),
        ([("021", "O21")], "ok", "ok"),
        ([("021", "2X1")], "unreadable", "ok"),
        ([("021 HK06 ", "")], "unreadable", "ok"),
        ([("HK06", "HK")], "ok", "ok"),
        ([("1205", "12O5"), ("021", "O21"), ("3650", "")], "unreadable", "ok"),
        ([("02-28", "28-02"), ("1205", "1305")], "unreadable", "time_mismatch"),
        ([("02-28", "28-02"), ("007", "008")], "unreadable", "partner_busted_exchange"),
        ([("007", "00X")], "busted_exchange", "partner_busted_exchange"),
        ([(" AM13", "")], "busted_exchange", "partner_busted_exchange"),
        ([("R0CAA 021 HK06 ", "")], "unreadable", "ok"),
        ([(" ", ";")], "ok", "ok"),
        ([("R0JBB", "R0JBB,")], "ok", "ok"),
        ([("3650 ", "3650"), ("28 ", "28")], "ok", "ok"),
        ([("PH ", "PH"), ("1205 ", "1205")], "ok", "ok"),
        ([(" R0JBB", "\nR0JBB")], "ok", "ok"),
        ([(" AM13", "\nAM13")], "ok", "ok"),
        ([("R0JBB ", "")], "unreadable", "partner_busted_call"),
        ([("R0JBB", "R0CAA")], "not_allowed", "partner_busted_call"),
    ],
)
def test_a_damaged_line_still_pairs(changes, mine, theirs):
    judged = judged_with_changes(*changes)
    assert (judged.verdicts("R0CAA")[0], judged.verdicts("R0JBB")) == (mine, [theirs])
    assert judged["R0JBB"].lines[0].partner is judged["R0CAA"].lines[0]
    assert "Traceback" not in report(judged, "R0CAA")
    assert ("R0CAA.LOG:6" in report(judged, "R0JBB")) == (theirs != "ok")


def test_a_malformed_copy_costs_what_any_miscopy_costs():
    def scores(copied):
        def log(own, sent, other, received):
            return cabrillo(own, "", [f"QSO: 3520 CW 2022-01-09 0901 {own} 599 {sent} {other} 599 {received}"])

        files = log("ES1ZZZ", "001 HR", "LY2ZZZ", f"{copied} KN"), log("LY2ZZZ", "020 KN", "ES1ZZZ", "001 HR")
        return [result.score.total for result in Judged("nrau-baltic-cw-2022", *files).results.entries]

    assert scores("02X") == scores("021") == [1, 2]


def test_a_line_that_differs_too_much_to_pair_is_still_shown():
    text = report(judged_with_changes(("1205", "1405"), ("007", "070")), "R0JBB")
    assert "differs too much" in text
    assert "R0CAA.LOG:6" in text


@pytest.mark.parametrize("change", [(" R0JBB 007 AM13", ""), (" ", "_")])
def test_a_line_whose_call_cannot_be_read_is_still_shown(change):
    text = report(judged_with_changes(change, ("QSO:_", "QSO: ")), "R0JBB")
    assert "cannot be read in it" in text
    assert "R0CAA.LOG:6" in text
    assert "Not in the log" not in text


def test_a_call_mistyped_in_the_header_alone_costs_the_partner_nothing():
    judged = Judged(DFO, dfo("R0CAZ", "HK06", LINE), PARTNER)
    assert judged.verdicts("R0JBB") == ["ok"]
    (warning,) = find_warnings(judged.results)
    assert warning.call == "R0CAZ"
    assert "have the call R0CAA" in Language("en").show(warning.phrase)


def test_a_short_own_locator_lends_no_digits_to_the_serial():
    mine = cabrillo("R0JAA", "PO30SH", ["QSO: 144 PH 2012-09-15 1400 R0JAA PO30001 R0JBB PO30SI007"], "D")
    judged = Judged(AMUR, mine, amur("R0JBB", "PO30SI", "144 PH 1400 007 R0JAA PO30SH001"))
    assert judged.verdicts("R0JAA") == judged.verdicts("R0JBB") == ["ok"]


def test_a_missing_own_age_costs_the_partner_nothing():
    def score(age):
        mine = edi("R9MAA", "MO64RA", "211218;1400;R9MBB;1;59;001;59;001;30;MO64RB", PExch=age)
        theirs = edi("R9MBB", "MO64RB", "211218;1400;R9MAA;1;59;001;59;001;50;MO64RA", PExch="30")
        return [result.score.total for result in Judged(OMSK, mine, theirs).results.entries]

    assert (score("50"), score("")) == ([80, 80], [30, 80])


@pytest.mark.parametrize("band", ["14 MHz", "VHF"])
def test_a_mistake_in_pband_costs_the_partner_nothing(band):
    mine = edi("R4HAA", "LO43RA", "241109;1700;R4HBB;1;59;001;59;001;;LO43RB", band=band)
    theirs = edi("R4HBB", "LO43RB", "241109;1700;R4HAA;1;59;001;59;001;;LO43RA")
    judged = Judged(SAMARA, mine, theirs)
    assert (judged["R4HAA"].score.total, judged.verdicts("R4HBB")) == (0, ["ok"])
    assert band == "VHF" or "The PBand line" in report(judged, "R4HAA")


@pytest.mark.parametrize("logged", ["R9MCC/M", "R9MCC"])
def test_a_mobile_stations_qsos_count_for_neither_side(logged):
    mobile = edi("R9MCC/M", "MO64RA", "211218;1400;R9MBB;1;50;001;30;001;;MO64RB", name="R9MCC_1.EDI")
    judged = Judged(OMSK, mobile, edi("R9MBB", "MO64RB", f"211218;1400;{logged};1;30;001;50;001;;MO64RA"))
    assert judged.verdicts("R9MCC/M") == judged.verdicts("R9MBB") == ["not_allowed"]
    assert judged["R9MCC/M"].score.total == reviewed(OMSK, mobile).claim.score.total == 0
    assert "/MM" in report(judged, "R9MBB")


@pytest.mark.parametrize(
    ("copied", "verdicts"), [(1, ["partner_busted_exchange", "ok"]), (2, ["ok", "repeated_serial"])]
)
def test_a_serial_that_was_only_mistyped_has_not_been_sent(copied, verdicts):
    mine = dfo("R0CAA", "HK06", "3650 1200 2 R0JBB 1 AM13", "1850 1210 2 R0JBB 2 AM13")
    theirs = dfo("R0JBB", "AM13", f"3650 1200 1 R0CAA {copied} HK06", "1850 1210 2 R0CAA 2 HK06")
    assert Judged(DFO, mine, theirs).verdicts("R0CAA") == verdicts


def amur_run(times, partners, their_times=("1400", "1401", "1402"), date="2012-09-15"):
    """Return R0JAA's log, with three QSOs in three modes, and its partners' logs."""
    qsos = list(zip(("PH", "CW", "RY"), times, their_times, partners, (1, 2, 3), strict=True))
    mine = amur("R0JAA", "PO30SH", *(f"144 {mode} {time} {n} {call} PO30SI{n}" for mode, time, _, call, n in qsos))
    theirs = [
        amur(
            own, "PO30SI", *(f"144 {mode} {time} {n} R0JAA PO30SH{n}" for mode, _, time, call, n in qsos if call == own)
        )
        for own in sorted(set(partners))
    ]
    return [replace(mine, data=mine.data.replace(b"2012-09-15", date.encode())), *theirs]


def test_against_one_partner_the_log_outside_the_contest_is_at_fault():
    judged = Judged(AMUR, *amur_run(("1400", "1401", "1402"), ["R0JBB"] * 3, date="2012-09-16"))
    assert (judged.verdicts("R0JAA"), judged.verdicts("R0JBB")) == (["systematic_error"] * 3, ["ok"] * 3)


def test_against_one_partner_the_log_on_a_band_that_the_contest_lacks_is_at_fault():
    mine, theirs = amur_run(("1400", "1401", "1402"), ["R0JBB"] * 3)
    judged = Judged(AMUR, replace(mine, data=mine.data.replace(b"QSO: 144", b"QSO: 50")), theirs)
    assert (judged.verdicts("R0JAA"), judged.verdicts("R0JBB")) == (["not_allowed"] * 3, ["ok"] * 3)


def test_an_unreadable_date_is_a_wrong_time():
    files = amur_run(("1400", "2301", "2302"), ["R0JBB", "R0JCC", "R0JDD"])
    files[0] = replace(files[0], data=files[0].data.replace(b"2012-09-15 1400", b"2012-15-09 2300"))
    judged = Judged(AMUR, *files)
    assert judged.verdicts("R0JAA") == ["unreadable", "systematic_error", "systematic_error"]
    assert [judged.verdicts(call) for call in ("R0JBB", "R0JCC", "R0JDD")] == [["ok"]] * 3


def test_a_partner_on_the_same_wrong_clock_does_not_break_a_run():
    judged = Judged(AMUR, *amur_run(("2300", "2301", "2302"), ["R0JBB", "R0JCC", "R0JDD"], ("1400", "2301", "1402")))
    assert [judged.verdicts(call) for call in ("R0JBB", "R0JCC", "R0JDD")] == [["ok"], ["out_of_period"], ["ok"]]


def test_three_partners_outside_the_contest_make_no_run_in_a_log_inside_it():
    judged = Judged(AMUR, *amur_run(("1400", "1401", "1402"), ["R0JBB", "R0JCC", "R0JDD"], ("2300", "2301", "2302")))
    assert judged.verdicts("R0JAA") == ["time_mismatch"] * 3


def test_a_listener_is_compared_with_the_side_that_is_not_at_fault():
    heard = ["PH 2012-09-15 1400 R0JAA PO30SH001 R0JBB", "CW 2012-09-15 1401 R0JAA PO30SH002 R0JCC PO3?SI002"]
    listener = cabrillo("R0J-100", "PO30SA", [f"QSO: 144 {line}" for line in heard], "I")
    judged = Judged(AMUR, listener, *amur_run(("2300", "2301", "2302"), ["R0JBB", "R0JCC", "R0JDD"]))
    assert judged.verdicts("R0J-100") == ["ok", "ok"]


def test_without_serials_equal_exchanges_do_not_make_any_call_a_miscopy():
    rules = rules_named(DFO)
    rules = replace(
        rules, exchange=rules.exchange[1:], checking=replace(rules.checking, repeated_serial_costs="nobody")
    )

    def verdict(logged):
        mine = cabrillo("R0CAA", "HK06", [f"QSO: 3650 PH 2025-02-28 1205 R0CAA HK06 {logged} AM13"])
        theirs = cabrillo("R0JBB", "AM13", ["QSO: 3650 PH 2025-02-28 1205 R0JBB AM13 R0CAA HK06"])
        return Judged(rules, mine, theirs).verdicts("R0CAA")

    assert (verdict("R0JBD"), verdict("UA0JXY")) == (["busted_call"], ["no_log"])
