"""A correction belongs to the version of a log for which it was made, and a corrected call reaches its station."""

from datetime import timedelta

import pytest

from robot.judging.decisions import Decision
from robot.judging.entries.versions import has_same_fault
from tests.support.logs import DFO, SAMARA, dfo, edi, read, rules_named
from tests.support.world import CLOSED, DAY, JUDGE, OPEN, address_of

PARTNERS = ["R0JA", "R0JB", "R0JC"]


def own_log(time="1210", call="R0CAA", district="HK06", khz=3650, more=()):
    return dfo(call, district, *(f"{khz} {time} {n} {other} 1 AM13" for n, other in enumerate(PARTNERS, 1)), *more)


def start(world, log, call="R0CAA"):
    for n, partner in enumerate(PARTNERS, 1):
        world.submit(partner, dfo(partner, "AM13", f"3650 1210 1 R0CAA {n} HK06"))
    world.submit(call, log)
    return world.tick()


def confirmed(world):
    return {call: entry["confirmed"] for call, entry in world.results().items()}


def words(email):
    return " ".join(email.text.split())


ALL_CONFIRMED = {"R0CAA": 3, **dict.fromkeys(PARTNERS, 1)}


def test_a_shift_follows_the_fault_through_the_versions(world):
    start(world, own_log("2210"))
    world.decide("сдвиг R0CAA -600 местное время")
    world.submit("R0CAA", own_log("1210"))
    sent = world.tick(DAY)
    assert confirmed(world) == ALL_CONFIRMED
    assert "решение № 1 (сдвиг на -600 мин) к нему не применяется" in words(sent.one("digest", JUDGE))
    assert "вне времени" not in words(sent.one("receipt"))

    world.submit("R0CAA", own_log("2210", more=["1850 2220 4 R0ZZZ 1 PK01"]))
    sent = world.tick(DAY)
    assert confirmed(world) == ALL_CONFIRMED
    assert "решение № 1 (сдвиг на -600 мин) действует и для него" in words(sent.one("digest", JUDGE))


def test_a_button_that_is_older_than_the_corrected_log_shifts_nothing(world):
    subject, body = start(world, own_log("2210")).one("digest", JUDGE).link("сдвиг")
    world.submit("R0CAA", own_log("1210"))
    world.tick()
    world.mail(JUDGE, subject, body)
    assert any("прежней ошибки робот в нём не нашёл" in words(email) for email in world.tick())
    assert confirmed(world) == ALL_CONFIRMED


def test_a_decision_of_an_older_release_belongs_to_the_log_that_had_come_by_then(world):
    start(world, own_log("2210"))
    with world.store() as store:
        decision = Decision(verb="shift", call="R0CAA", value="-600", reason="часы", author="Судья", time=world.now)
        store.journal.append(DFO, decision)
    assert confirmed(world) == ALL_CONFIRMED
    world.submit("R0CAA", own_log("1210"))
    world.tick(timedelta(hours=1))
    assert confirmed(world) == ALL_CONFIRMED


def test_a_corrected_call_gets_its_results_and_takes_commands(world):
    digest = start(world, own_log(call="R0CAZ"), "R0CAZ").one("digest", JUDGE)
    subject, body = digest.link("исправить")
    world.mail(JUDGE, subject, body)
    world.tick()
    world.decide("штраф R0CAA 1 опечатка")
    results = world.tick(CLOSED).one("preliminary", address_of("R0CAZ"))
    assert confirmed(world) == ALL_CONFIRMED
    assert world.results()["R0CAA"]["score"] == 6
    assert "R0CAZ: позывной исправлен на R0CAA" in words(results)
    world.decide("resend R0CAA")
    assert world.tick().one("preliminary", address_of("R0CAZ")).subject == results.subject


@pytest.mark.parametrize(
    ("sender", "calls", "told"),
    [("R0CAZ", ["R0CAA"], "заменил отчёт R0CAZ"), ("R9XX", ["R0CAA", "R0CAZ"], "с другого адреса")],
)
def test_a_later_log_under_the_right_call(world, sender, calls, told):
    start(world, own_log(call="R0CAZ"), "R0CAZ")
    world.decide("исправить R0CAZ позывной R0CAA")
    world.submit("R0CAA", own_log(), sender=address_of(sender))
    assert told in words(world.tick(DAY).one("digest", JUDGE))
    assert sorted(world.results()) == [*calls, *PARTNERS]


def test_another_entrants_call_is_refused(world):
    start(world, own_log())
    done = world.command("decide", "--by", "Судья", "--", "correct", "R0CAA", "call", "R0JA")
    assert done.status != 0
    assert "withdraw" in done.err


def decision_of(command):
    verb, value = command.split(maxsplit=1)
    return Decision(verb=verb, value=value, reason="", author="", time=OPEN)


@pytest.mark.parametrize(
    ("command", "fault", "resent", "is_same"),
    [
        ("shift -7", {"time": "1217"}, {"time": "1217", "district": "PK01"}, True),
        ("shift -7", {"time": "1217"}, {}, False),
        ("shift -600", {"time": "2210"}, {"time": "1510"}, False),
        ("correct district HK06", {"district": "PK01"}, {"district": "PK01", "time": "1211"}, True),
        ("correct district HK06", {"district": "PK01"}, {"district": "HK07"}, False),
        ("correct band 80m", {"khz": 7080}, {"khz": 7090}, True),
        ("correct band 40m>80m", {"khz": 7080}, {"more": ["7080 1300 4 R0JA 2 AM13"]}, False),
    ],
)
def test_a_resent_log_has_the_same_fault_or_not(command, fault, resent, is_same):
    earlier, log = read(DFO, own_log(**fault)), read(DFO, own_log(**resent))
    assert has_same_fault(log, decision_of(command), [earlier], rules_named(DFO)) == is_same


@pytest.mark.parametrize(
    ("command", "earlier", "later", "is_same"),
    [
        ("shift -240", [("144 MHz", 2100)], ("432 MHz", 2130), True),
        ("shift -240", [("144 MHz", 2100)], ("432 MHz", 1730), False),
        ("correct band 432MHz", [("1,3 GHz", 1700)], ("144 MHz", 1730), False),
        ("correct band 144MHz>432MHz", [("144 MHz", 1700), ("432 MHz", 1730)], ("144 MHz", 1730), False),
    ],
)
def test_the_file_of_another_band(command, earlier, later, is_same):
    def log(band, time):
        return read(SAMARA, edi("R4HAA", "LO43RA", f"241109;{time};R4HBB;1;59;001;59;001;;LO43RB", band=band))

    corrected = [log(*file) for file in earlier]
    assert has_same_fault(log(*later), decision_of(command), corrected, rules_named(SAMARA)) == is_same
