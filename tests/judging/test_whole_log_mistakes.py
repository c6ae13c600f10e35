"""A mistake throughout one log is shown to the judges, with a command if one corrects it."""

import pytest
from msgspec.structs import replace

from robot.documents.context import DocumentContext
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter
from robot.judging.entries.corrections import parse_correction
from robot.judging.suggestions.differences import Disputes
from robot.judging.suggestions.judge_warnings import find_warnings
from robot.judging.suggestions.losses import find_losses, loss_rates
from robot.judging.suggestions.trials import changed_prize_winners, suggest_corrections
from robot.language import Language, RobotError
from tests.support.contests import Played, contest
from tests.support.corrections import decided, followed
from tests.support.logs import AMUR, DFO, OMSK, SAMARA, Judged, amur, cabrillo, codes, dfo, edi, reviewed

RUSSIANS = {"UA4ZA": "VG", "UA6ZB": "KR", "UA9ZC": "SV", "UA3ZD": "TV"}
PARTNERS = ["R0JA", "R0JB", "R0JC", "R0JD"]


def warnings(results, language="en"):
    return [f"{one.call}: {Language(language).show(one.phrase)}" for one in find_warnings(results)]


def commands(results):
    return [f"{one.verb} {one.call} {one.value}" for one in suggest_corrections(results)]


def scores(results):
    return {result.entry.call: result.score.total for result in results.entries}


def report(results, call):
    say = Language("en")
    result = next(result for result in results.entries if result.entry.call == call)
    return " ".join(page_text(CheckReporter(results, DocumentContext(results.rules, say)).page(result), say).split())


def russian_dx(call="W4ZZZ", sent="{n}", header="", signed=None):
    """Return the logs of W4ZZZ, as it wrote it, and of its four partners."""
    head = "QSO: 7010 CW 2026-03-21 13{n:02} "
    rows = list(enumerate(RUSSIANS.items(), 1))
    lines = [f"{head}{signed or call} 599 {sent} {other} 599 {oblast}".format(n=n) for n, (other, oblast) in rows]
    theirs = [
        cabrillo(other, "", [f"{head}{other} 599 {oblast} W4ZZZ 599 {n}".format(n=n)], "SOAB-MIX")
        for n, (other, oblast) in rows
    ]
    return [cabrillo(call, "", lines, "" if header else "SOAB-MIX", header=header), *theirs]


def world_championship(call="CT7ZZ", sent="{zone}"):
    head = "QSO: 21010 CW 2026-07-11 14{n:02} "
    rows = list(enumerate(["OK1ZA", "OK1ZB", "OK1ZC", "OK1ZD"], 1))
    lines = [f"{head}{call} 599 {sent} {other} 599 28".format(n=n, zone=37) for n, other in rows]
    theirs = [cabrillo(other, "", [f"{head}{other} 599 28 CT7ZZ 599 37".format(n=n)]) for n, other in rows]
    return [cabrillo(call, "", lines), *theirs]


def far_east(line="3650 1210 {n} {call} 1 AM13", header="HK06", sent="HK06", copied="HK06", logged=PARTNERS):
    mine = dfo("R0CAA", sent, *(line.format(n=n, call=call) for n, call in enumerate(logged, 1)))
    mine = replace(mine, data=mine.data.replace(f"LOCATION: {sent}".encode(), f"LOCATION: {header}".encode()))
    return [mine, *(dfo(call, "AM13", f"3650 1210 1 R0CAA {n} {copied}") for n, call in enumerate(PARTNERS, 1))]


@pytest.mark.parametrize(("call", "signed"), [("W4ZZX", None), ("KA1BCD", None), ("W4ZZX", "W4ZZZ")])
def test_a_wrong_own_call_is_corrected(call, signed):
    results = Judged("rdxc", *russian_dx(call, signed=signed)).results
    assert commands(results) == [f"correct {call} call W4ZZZ"]
    assert scores(followed(results)) == scores(Judged("rdxc", *russian_dx()).results)
    assert warnings(followed(results)) == []
    assert f"{call}: the call is corrected to W4ZZZ" in report(followed(results), "W4ZZZ")


def test_a_wrong_own_call_is_found_although_no_line_pairs():
    results = Judged("iaru-hf", *world_championship("CS2ABC")).results
    assert commands(results) == ["correct CS2ABC call CT7ZZ"]


def test_a_file_with_a_mistyped_call_joins_the_stations_other_files():
    calls = ["R4HBB", "R4HCC", "R4HDD"]

    def log(call, others, time, band):
        return edi(call, "LO43RA", *(f"241109;{time};{other};1;59;001;59;001;;LO43RA" for other in others), band=band)

    theirs = [log(call, ["R4HAA"], *at) for call in calls for at in ((1700, "144 MHz"), (1800, "432 MHz"))]
    results = Judged(
        SAMARA, log("R4HAA", calls, 1700, "144 MHz"), log("R4HAS", calls, 1800, "432 MHz"), *theirs
    ).results
    assert commands(results) == ["correct R4HAS call R4HAA"]
    confirmed = {result.entry.call: result.confirmed for result in followed(results).entries}
    assert confirmed == {"R4HAA": 6, "R4HBB": 2, "R4HCC": 2, "R4HDD": 2}


@pytest.mark.parametrize(("what", "value"), [("позывной", "r0cаb"), ("call", "R0CAA>R0CAB")])
def test_a_call_is_read_as_judges_type_it(what, value):
    assert parse_correction(what, value, Judged(DFO, *far_east()).results.rules) == "call R0CAB"


def test_a_word_is_no_call():
    with pytest.raises(RobotError, match="UA0AAA"):
        parse_correction("call", "неверен", Judged(DFO, *far_east()).results.rules)


def test_a_sent_part_of_the_wrong_kind_costs_what_a_blank_one_costs():
    results = Judged("rdxc", *russian_dx(sent="GA")).results
    assert scores(results) == scores(Judged("rdxc", *russian_dx()).results)
    (warning,) = warnings(results)
    assert warning.startswith("W4ZZZ: 4 lines give something else in place of the own serial")


def test_a_serial_in_place_of_the_zone():
    files = world_championship(sent="{n:03}")
    assert "sent_varies" in codes(reviewed("iaru-hf", files[0]))
    assert "sent_varies" not in codes(reviewed("iaru-hf", world_championship()[0]))
    results = Judged("iaru-hf", *files).results
    assert commands(results) == ["correct CT7ZZ zone 37"]
    assert scores(followed(results)) == scores(Judged("iaru-hf", *world_championship()).results)


@pytest.mark.parametrize(("wrong", "right"), [(("CW", 599), ("PH", 59)), (("PH", 59), ("CW", 599))])
def test_a_wrong_mode_is_found_although_the_reports_differ_with_it(wrong, right):
    rules = contest('exchange = [{ kind = "rst" }, { kind = "serial" }]\nchecking.compare_modes = true')

    def line(mode, rst, own, sent, other, received):
        return f"QSO: 3600 {mode} 2027-03-20 1610 {own} {rst} {sent} {other} {rst} {received}"

    mine = cabrillo("R3AA", "", [line(*wrong, "R3AA", n, call, 1) for n, call in enumerate(PARTNERS, 1)])
    theirs = [cabrillo(call, "", [line(*right, call, 1, "R3AA", n)]) for n, call in enumerate(PARTNERS, 1)]
    results = Judged(rules, mine, *theirs).results
    assert commands(results) == [f"correct R3AA mode {right[0]}"]
    assert scores(followed(results)) == {"R3AA": 4, **dict.fromkeys(PARTNERS, 1)}


def test_a_category_that_excludes_every_qso():
    files = russian_dx(header="CATEGORY-OPERATOR: SINGLE-OP\nCATEGORY-MODE: SSB")
    assert "nothing_claimed" in codes(reviewed("rdxc", files[0]))
    results = Judged("rdxc", *files).results
    (warning,) = warnings(results)
    assert "scores nothing. The most common cause (4 QSOs): the QSO is outside the entry's category" in warning
    assert "None of the 4 QSOs in the log is claimed" in report(results, "W4ZZZ")
    assert Language("en")("report.none_lost") not in report(results, "W4ZZZ")


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"line": "3650 1210 1{n} {call} 1 AM13"}, "the sent serial differs, such as 011 where the partner copied 001"),
        ({"line": "3650 1{n}50 {n} {call} 1 AM13"}, "the log's time is later than the partner's"),
        (
            {"line": "3650 1210 {n} {call} 77 AM13"},
            "the received serial differs, such as 077 where the partner sent 001",
        ),
        ({"logged": PARTNERS[:1]}, "the partner has the QSO, and this log does not"),
    ],
)
def test_a_mistake_that_no_command_corrects_is_described(fault, cause):
    (warning,) = warnings(Judged(DFO, *far_east(**fault)).results)
    assert warning.startswith("R0CAA: its partners")
    assert cause in warning


def test_an_unusual_error_rate_is_described_although_partners_lose_nothing():
    rules = contest('checking.miscopied_exchange_costs = "receiver"')
    script = "\n".join(f"{n} 3520 CW R3AA # | R4A{chr(65 + n)} {'#>77' if n < 4 else '#'}" for n in range(10))
    (warning,) = warnings(Played(rules, script).results)
    assert warning.startswith("R3AA: unusually many errors: 40% of its QSOs")
    assert "such as 077 where the partner sent 001" in warning


def test_the_first_log_of_a_contest_raises_no_warning():
    assert warnings(Judged(DFO, far_east()[0]).results) == []


def test_a_header_that_the_exchange_and_the_partners_contradict_is_a_typo():
    files = far_east(header="KH06")
    judged = Judged(DFO, *files)
    assert (judged["R0CAA"].entry.location, judged.places("SOAB")[0]) == ("HK06", (1, "R0CAA"))
    assert "HK06 is used" in warnings(judged.results)[0]
    receipt = reviewed(DFO, files[0])
    assert (receipt.status, codes(receipt)) == ("accepted", ["location_differs"])


@pytest.mark.parametrize("sent", ["KH06", "PK01"])
def test_a_header_that_the_partners_confirm_outranks_the_exchange(sent):
    files = far_east(sent=sent)
    assert Judged(DFO, *files)["R0CAA"].entry.location == "HK06"
    assert reviewed(DFO, files[0]).status == "accepted"


def test_a_blank_age_is_suggested_from_the_partners_copies():
    def judged(age):
        records = [f"211218;140{n};{call};1;59;00{n};59;001;30;MO64RB" for n, call in ((1, "R9MBB"), (2, "R9MCC"))]
        theirs = [
            edi(call, "MO64RB", f"211218;140{n};R9MAA;1;59;001;59;00{n};48;MO64RA", PExch="30")
            for n, call in ((1, "R9MBB"), (2, "R9MCC"))
        ]
        return Judged(OMSK, edi("R9MAA", "MO64RA", *records, PExch=age), *theirs).results

    results = judged("")
    assert commands(results) == ["correct R9MAA age 48"]
    assert "would raise the score by 48" in warnings(results)[0]
    assert scores(followed(results)) == scores(judged("48"))
    assert changed_prize_winners(results, suggest_corrections(results))


def test_a_correction_of_a_check_log_changes_no_prize_and_says_that_it_stays_unranked():
    results = Judged(DFO, *far_east("7080 1210 {n} {call} 1 AM13")).results
    results = decided(results, *((call, "checklog", "yes") for call in ("R0CAA", *PARTNERS)))
    (suggestion,) = suggest_corrections(results)
    assert not changed_prize_winners(results, [suggestion])
    assert Language("en").show(suggestion.phrase).endswith("would then be a check log, and not ranked")


def test_a_log_that_a_correction_makes_readable_is_ranked_again():
    results = Judged(DFO, *far_east("QSO: 3650 PH февраль 1210 R0CAA {n} HK06 {call} 1 AM13")).results
    assert results.entries[0].status == "checklog"
    assert "would then be ranked, in SOAB" in warnings(results)[0]
    assert followed(results).entries[0].status == "ranked"


def test_a_repeat_of_a_credited_qso_is_a_dupe():
    rules = contest(
        'checking.credits = [{ verdict = "no_log", share = 1 }]',
        "scoring.points = [{ points = 5 }]",
        'scoring.penalties = [{ verdicts = ["dupe"], points = 2, reason = "повтор" }]',
    )
    played = Played(rules, "1 3520 CW R3AA # | R4ZZ #\n9 3520 CW R3AA # | R4ZZ #", silent="R4ZZ")
    assert (played.verdicts("R3AA"), played.score("R3AA")) == (["no_log", "dupe"], 3)


def test_a_missing_locator_is_told_to_the_partner_and_the_judges_who_can_supply_it():
    rules = contest('scoring.points = [{ points = "distance" }]')
    results = Played(rules, "1 3520 CW R3AA # | R4ZZ #", R3AA="GRID-LOCATOR: JO65FR").results
    assert "The header has no locator for R4ZZ" in report(results, "R3AA")
    (warning,) = warnings(results)
    assert "correct R4ZZ locator" in warning
    corrected = decided(results, ("R4ZZ", "correct", parse_correction("локатор", "jo42lt", rules)))
    assert (scores(corrected), warnings(corrected)) == ({"R3AA": 396, "R4ZZ": 396}, [])


def amur_logs(*qsos):
    """Return Amur logs. Each QSO is `mode`, then `call band time` for each of its two stations."""
    lines = {}
    for serial, qso in enumerate(qsos, 1):
        mode, *words = qso.split()
        for (own, band, time), (other, *_) in ((words[:3], words[3:]), (words[3:], words[:3])):
            lines.setdefault(own, []).append(f"{band} {mode} {time} {serial} {other} PO30SH{serial:03}")
    return [amur(call, "PO30SH", *own) for call, own in lines.items()]


def test_a_line_charged_to_the_partners_run_is_no_part_of_ones_own():
    judged = Judged(
        AMUR,
        *amur_logs(
            "PH R0JAA 144 1420 R0JBB 144 1400",
            "PH R0JAA 144 1421 R0JCC 144 1401",
            "PH R0JAA 144 1422 R0JDD 144 1402",
            "CW R0JAA 144 1423 R0JDD 144 1403",
            "CW R0JBB 144 1424 R0JDD 144 1404",
        ),
    )
    assert judged.verdicts("R0JDD") == ["ok", "ok", "time_mismatch"]
    assert judged.verdicts("R0JBB") == ["ok", "time_mismatch"]
    assert commands(judged.results) == ["shift R0JAA -20"]


WRONG_BAND = [f"{mode} R0JAA 144 141{n} R0JBB 435 141{n}" for n, mode in enumerate(("CW", "PH", "RY"))]


def test_against_one_partner_the_log_that_would_repeat_itself_is_at_fault():
    earlier = [f"{mode} R0JAA 144 140{n} R0JBB 144 140{n}" for n, mode in enumerate(("CW", "PH", "RY"))]
    judged = Judged(AMUR, *amur_logs(*earlier, *WRONG_BAND))
    assert (judged.verdicts("R0JAA")[3:], judged.verdicts("R0JBB")[3:]) == (["systematic_error"] * 3, ["ok"] * 3)


def test_a_run_with_no_side_at_fault_is_shown_to_the_judges():
    judged = Judged(AMUR, *amur_logs(*WRONG_BAND))
    assert judged.verdicts("R0JAA") == judged.verdicts("R0JBB") == ["band_mismatch"] * 3
    assert sum("do not show whose systematic error" in text for text in warnings(judged.results)) == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("3650 1210 {n} {call} 1 A3", "the RDA district is missing or cannot be read, as on line 6 of R0CAA.LOG"),
        ("3650 1210 {n} {call} 59 AM13", "R0JA 59 AM13”"),
        ("99999999 1210 {n} {call} 1 AM13", "the frequency is in no band, as on line 6 of R0CAA.LOG: “QSO: 99999999"),
        ("QSO: 3650 PH 2025-02-28 1210 R0CAA 1 AM13 {call} {n} HK06", "exchanges seem to have changed places"),
    ],
)
def test_the_most_common_cause_shows_what_was_typed(line, cause):
    mine = dfo("R0CAA", "HK06", *(line.format(n=n, call=call) for n, call in enumerate(PARTNERS, 1)))
    theirs = [dfo(call, "AM13", f"3650 1210 1 R0CAA {n} HK06") for n, call in enumerate(PARTNERS, 1)]
    results = Judged(DFO, mine, *theirs).results
    disputes = Disputes(results)
    rates = {result: loss_rates(result, disputes.sides_of(result)) for result in results.entries}
    (loss,) = (loss for one, loss in find_losses(results, disputes, rates).items() if one.entry.call == "R0CAA")
    assert cause in Language("en").show(loss.phrase)


def test_of_two_alternatives_the_cause_names_the_one_that_was_sent():
    (warning,) = warnings(Judged("rdxc", *russian_dx(sent="1{n}")).results)
    assert "the sent serial differs" in warning


def test_an_unreadable_mode_is_corrected():
    results = Judged(DFO, *far_east("QSO: 3650 ZZZ 2025-02-28 1210 R0CAA {n} HK06 {call} 1 AM13")).results
    assert commands(results) == ["correct R0CAA mode PH"]
    assert scores(followed(results)) == scores(Judged(DFO, *far_east()).results)
