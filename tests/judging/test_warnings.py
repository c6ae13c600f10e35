from robot.judging.suggestions.judge_warnings import find_warnings, missing_logs
from tests.support.logs import DFO, Judged, dfo, round_robin

PARTNERS = [f"R0J{letter}" for letter in "ABCDEFGHIJ"]


def warnings_about_the_hub(time="1210", district="AM13", extra=()):
    hub = dfo("R0CAA", "HK06", *(f"3650 {time} {n} {call} 1 {district}" for n, call in enumerate(PARTNERS, 1)), *extra)
    others = [dfo(call, "AM13", f"3650 1210 1 R0CAA {n} HK06") for n, call in enumerate(PARTNERS, 1)]
    return [
        (warning.call, warning.phrase.key, warning.suggestion and warning.suggestion.value)
        for warning in find_warnings(Judged(DFO, hub, *others).results)
    ]


def test_a_clean_contest_raises_no_warning():
    assert warnings_about_the_hub() == []


def test_a_log_in_local_time_gets_the_shift_that_corrects_it():
    assert warnings_about_the_hub(time="2210") == [("R0CAA", "corrections.outcome", "-600")]


def test_a_log_that_miscopies_everyone():
    assert warnings_about_the_hub(district="AM14") == [("R0CAA", "corrections.loss", None)]


def test_many_calls_that_nobody_else_worked():
    extra = [f"7080 1220 {n} UA0L{letter} 1 PK01" for n, letter in enumerate("ABCDE", 11)]
    assert warnings_about_the_hub(extra=extra) == [("R0CAA", "digest.doubt.uniques", None)]


def test_a_flagged_rank_and_a_missing_log():
    *logs, _ = round_robin({"R0CA": ("HK01", 1, {"operators": ["Пробин, Яков"]}), "R0CB": ("HK01", 1)})
    results = Judged(DFO, *logs).results
    assert [(warning.call, warning.phrase.key) for warning in find_warnings(results)] == [("R0CA", "digest.doubt.flag")]
    assert missing_logs(results) == [("R3ZZZ", 2)]
