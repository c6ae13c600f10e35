"""Tests of operating limits: tours, gaps, band changes and operating time."""

from string import ascii_uppercase

import pytest

from tests.support.contests import Played, contest, logs_of
from tests.support.logs import codes, reviewed

BANDS = {"a": "3510 CW", "A": "3610 PH", "b": "7010 CW", "c": "14010 CW"}


def script_of(moves):
    """Build a QSO script from moves such as `a0 b5`: band a at minute 0, then band b at minute 5.

    Each QSO is with a new station.
    """
    return "\n".join(
        f"{move[1:]} {BANDS[move[0]]} R3AAA # | R1AA{letter} #"
        for move, letter in zip(moves.split(), ascii_uppercase, strict=False)
    )


@pytest.mark.parametrize(
    ("limit", "moves", "kept"),
    [
        ("band_changes = [{ at_most = 2 }]", "a0 b1 a2 a3 b4 b5 a59 b60", "++++---+"),
        ('band_changes = [{ at_most = 2, per = "60_minutes" }]', "a50 b55 a58 b61 b114 b115", "+++--+"),
        ('band_changes = [{ at_most = 1, per = "tour" }]', "a0 b1 a29 b30", "++-+"),
        ('band_changes = [{ at_most = 1, per = "contest" }]', "a0 b1 a100", "++-"),
        ("band_changes = [{ at_most = 1 }]", "a0 A1 a2 b3", "++++"),
        ("band_changes = [{ at_most = 1, modes_too = true }]", "a0 A1 a2", "++-"),
        ('band_changes = [{ at_most = 0, when.categories = ["MO"] }]', "a0 b1", "++"),
        ("band_stays = [{ minutes = 10 }]", "a0 b9 a9 b10 a19 a20", "+-++-+"),
        ("operating_time = [{ minutes = 20, break_minutes = 30 }]", "a0 a10 a40 a49 a50 a110", "++++--"),
        ("operating_time = [{ minutes = 20, break_minutes = 30 }]", "a0 a29", "+-"),
    ],
)
def test_which_qsos_are_lost(limit, moves, kept):
    rules = contest(f"limits.{limit}")
    played = Played(rules, script_of(moves))
    assert "".join("-+"[points] for points in played.points("R3AAA")) == kept
    assert {result.confirmed for result in played.results.entries if result.entry.call != "R3AAA"} == {1}
    receipt = reviewed(rules, logs_of(rules, script_of(moves))[0])
    assert (codes(receipt).count("limit_broken"), receipt.claim.score.total) == (kept.count("-"), kept.count("+"))


@pytest.mark.parametrize(
    ("limit", "verdict", "words"),
    [
        ("band_changes = [{ at_most = 0, clause = '7.1' }]", "band_change", "а в 16:05 сделана лишняя (п. 7.1)"),
        ("band_stays = [{ minutes = 10 }]", "band_change", "работа на 80 м начата в 16:00; прошло 5 мин"),
        ("operating_time = [{ minutes = 3 }]", "over_time", "это время истекло 20.03.2027 16:03 UTC"),
        ("gaps = [{ minutes = 6 }]", "too_soon", "после прошлой связи с R1AAA прошло 5 мин, а нужно не меньше 6"),
        ("gaps = [{ qsos = 2 }]", "too_soon", "других связей было 0, а нужно не меньше 2"),
    ],
)
def test_the_report_explains_a_broken_limit(limit, verdict, words):
    played = Played(contest(f"limits.{limit}"), "0 3510 CW R3AAA # | R1AAA #\n5 7010 CW R3AAA # | R1AAA #")
    assert played.verdicts("R3AAA") == ["ok", verdict]
    assert words in played.report("R3AAA")


def test_a_tour_may_be_limited_to_one_band():
    played = Played(contest('limits.tours = [{ tours = [1, 3], bands = ["80m"] }]'), script_of("a0 b29 b30 b60"))
    assert played.verdicts("R3AAA") == ["ok", "wrong_tour", "ok", "wrong_tour"]


def test_a_limit_may_cost_both():
    played = Played(contest('limits.band_stays = [{ minutes = 10, costs = "both" }]'), script_of("a0 b5"))
    assert played.verdicts("R1AAB") == ["band_change"]
    assert "нарушение у R3AAA" in played.report("R1AAB")


def test_a_plain_repeat_is_a_dupe_and_replaces_a_lost_qso():
    rules = contest("limits.gaps = [{ minutes = 5 }]")
    script = "0 3510 CW R3AAA # | R1AAA #>9\n1 3510 CW R3AAA # | R1AAA #\n2 3510 CW R3AAA # | R1AAA #"
    assert Played(rules, script).verdicts("R3AAA") == ["busted_exchange", "ok", "dupe"]


def test_an_unclaimed_qso_still_separates_two_others():
    rules = contest("Five minutes or another QSO between", 'categories = [{ id = "CW", title = "CW", modes = ["CW"] }]')
    script = "0 3510 CW R3AAA # | R1AAA #\n1 3610 PH R3AAA # | R1AAB #\n2 7010 CW R3AAA # | R1AAA #"
    assert Played(rules, script).verdicts("R3AAA") == ["ok", "not_claimed", "ok"]


def test_new_multipliers_on_one_other_band():
    rules = """
    limits.band_stays = [{ minutes = 10, new_multipliers = true }]
    scoring.multipliers = [{ each = "oblast", per = ["band"] }]
    """
    script = """
    0 3510 CW R3AAA # | R1AAA #
    1 7010 CW R3AAA # | R1AAB #
    2 7010 CW R3AAA # | R1AAC #
    3 14010 CW R3AAA # | R9CAA #
    4 7010 CW R3AAA # | R9CAB #
    """
    assert Played(contest(rules), script).points("R3AAA") == [1, 1, 0, 0, 1]


@pytest.mark.parametrize(("apart", "score"), [("true", 4), ("false", 2)])
def test_transmitters(apart, score):
    rules = contest(f"limits.band_stays = [{{ minutes = 10, per_transmitter = {apart} }}]")
    log, *_ = logs_of(rules, script_of("a0 b1 a2 b3"))
    lines = [line + {"3510": " 0", "7010": " 1"}.get(line[5:9], "") for line in log.data.decode().splitlines()]
    assert reviewed(rules, type(log)(log.name, "\n".join(lines).encode())).claim.score.total == score
