"""When its data or clock cannot be trusted, the robot suspends email to entrants and asks the judges."""

import shutil
from datetime import UTC, datetime, timedelta

import pytest

from robot.files.kinds import File
from robot.service.store import DATABASE_FILE
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, DAY, EVERYONE, FINAL, JUDGE, LOGS, OPEN, address_of

YEAR = timedelta(days=364)
NEXT_START = "start = 2026-02-27T12:00:00Z\nbrake_percent = 0"


def next_years(call):
    return File(LOGS[call].name, LOGS[call].data.replace(b"2025-02-28", b"2026-02-27"))


def test_a_contest_that_closed_long_ago_is_not_mailed_unasked(world):
    for call in LOGS:
        world.submit(call)
    sent = world.tick(CLOSED + 600 * DAY)
    assert sent.recipients == [JUDGE]
    assert "задолго до первого запуска" in sent.one("digest").text
    assert world.status()["healthy"] is False
    assert set(world.tick(20 * DAY).recipients) <= {JUDGE}
    world.mail(JUDGE, *world.sent.of("digest")[-1].link("утвердить"))
    assert world.tick().of("preliminary").recipients == EVERYONE


def test_moving_the_start_ends_that_silence_and_last_years_emails_stay_unsent(world):
    world.submit("R0LCC")
    world.submit("R0CAA", next_years("R0CAA"), at=OPEN + YEAR)
    assert world.tick().recipients == [JUDGE]
    world.configure(NEXT_START)
    receipt = world.tick().one("receipt")
    assert (receipt.to, receipt.status, list(world.results())) == ("r0caa@example.org", "accepted", ["R0CAA"])


@pytest.mark.parametrize("mishap", sweep(["restore", "copy by hand", "cut to nothing", "deleted"]))
def test_data_that_is_behind_its_results_mails_nothing(world, mishap):
    old_link = world.submit_all().one("digest")
    world.command("backup", backup := world.folder / "copy")
    world.tick(CLOSED)
    world.decide("disqualify R0LCC превышение мощности")
    world.tick()
    assert len(world.tick(FINAL).of("final")) == 3
    site = (world.results_folder / "site/index.html").read_bytes()
    if mishap == "restore":
        assert world.command("restore", backup).status == 0
    elif mishap == "copy by hand":
        shutil.copy(backup, world.data / DATABASE_FILE)
    else:
        (world.data / DATABASE_FILE).unlink() if mishap == "deleted" else (world.data / DATABASE_FILE).write_bytes(b"")
    sent = world.tick()
    assert set(sent.recipients) == {JUDGE}
    assert world.status()["healthy"] is False
    world.reply(old_link, "утвердить всё верно")
    assert set(world.tick().recipients + world.tick(15 * DAY).recipients) == {JUDGE}
    assert (world.results_folder / "site/index.html").read_bytes() == site
    world.decide("disqualify R0LCC превышение мощности")
    world.decide("approve решения повторены")
    assert world.tick().of("preliminary").recipients == EVERYONE


def test_a_restore_on_a_new_server_rebuilds_the_results(world):
    world.submit_all()
    world.tick(CLOSED)
    before = (world.results_folder / "results.json").read_bytes()
    world.command("backup", backup := world.folder / "copy")
    shutil.rmtree(world.data)
    assert world.command("restore", backup).status == 0
    world.mail("r0caa@example.org", "Протест", "Строка 8")
    sent = world.tick()
    assert "R0CAA.txt" in sent.one("protest").files
    assert set(sent.recipients) == {JUDGE}
    assert (world.results_folder / "results.json").read_bytes() == before
    world.mail(JUDGE, *sent.one("digest").link("утвердить"))
    assert [email.kind for email in world.tick() if email.to != JUDGE] == ["protest-receipt"]


def test_results_that_a_wrong_clock_sent_are_withdrawn_and_the_contest_ends_on_time(world):
    world.configure("brake_percent = 0")
    world.submit("R0CAA")
    world.submit("R0JBB")
    world.tick()
    assert len(world.tick(OPEN + YEAR).of("preliminary")) == 2
    sent = world.tick(OPEN + timedelta(hours=1))
    assert len(sent.of("withdrawn")) == 2
    assert "часы" in sent.one("digest").text.lower()
    assert (world.status()["contests"][0]["phase"], list(world.results_folder.glob("re*.*"))) == ("open", [])
    assert not list(world.results_folder.glob("site/stations/*"))
    world.submit("R0LCC")
    assert world.tick().one("receipt").status == "accepted"
    assert world.tick(CLOSED).of("preliminary").recipients == EVERYONE
    assert world.tick(FINAL).of("final").recipients == EVERYONE


def test_finals_that_a_wrong_clock_sent_are_withdrawn(world):
    world.submit_all()
    world.tick(CLOSED)
    assert len(world.tick(CLOSED + YEAR).of("final")) == 3
    assert world.tick(CLOSED + DAY).of("withdrawn").recipients == EVERYONE
    assert (world.status()["contests"][0]["phase"], list(world.results_folder.glob("certificates/*"))) == (
        "preliminary",
        [],
    )
    assert (world.results_folder / "reports/R0CAA.txt").is_file()
    sent = world.tick(FINAL)
    assert (sent.of("final").recipients, sent.of("preliminary")) == (EVERYONE, [])


def test_results_that_were_due_anyway_stay_and_their_window_ends_on_time(world):
    world.submit_all()
    world.tick(CLOSED + YEAR)
    assert world.tick(CLOSED).of("withdrawn") == []
    assert world.tick(FINAL).of("final").recipients == EVERYONE


def test_a_clock_that_falls_behind_withdraws_nothing(world):
    world.submit_all()
    world.tick(CLOSED)
    assert set(world.tick(datetime(2001, 1, 1, tzinfo=UTC)).recipients) <= {JUDGE}
    sent = world.tick(FINAL)
    assert (sent.of("final").recipients, sent.of("preliminary")) == (EVERYONE, [])


@pytest.mark.parametrize("last_year", ["finished", "held"])
def test_next_years_emails_that_came_early_are_taken_in_and_the_years_never_merge(world, last_year):
    world.submit_all()
    world.decide("hold не закончили") if last_year == "held" else None
    world.tick(CLOSED)
    world.tick(FINAL)
    for call in ("R0CAA", "R0JBB"):
        world.submit(call, next_years(call), sender=f"new-{address_of(call)}", at=OPEN + YEAR)
    world.mail("novice@example.org", "Вопрос", "Почему отчёты не принимают?")
    assert {receipt.status for receipt in world.tick().of("receipt")} == {"refused"}
    world.configure(NEXT_START)
    sent = world.tick()
    assert [receipt.status for receipt in sent.of("receipt")] == ["accepted"] * 2
    assert "не принимают?" in sent.one("digest").text
    assert list(world.results()) == ["R0CAA", "R0JBB"]
    assert world.tick(CLOSED + YEAR).of("preliminary").recipients == [f"new-{to}" for to in EVERYONE[:2]]


def test_a_protest_that_came_while_the_year_was_mistyped_still_holds_the_finals(world):
    world.submit_all()
    world.tick(CLOSED)
    world.configure(NEXT_START)
    world.mail("r0caa@example.org", "Протест", "Строка 8 верна")
    world.tick()
    world.configure()
    assert "Строка 8 верна" in world.tick().one("protest").text
    assert world.tick(FINAL).of("final") == []


def test_an_objection_may_still_be_a_protest_after_a_restore_from_before_the_results(world):
    world.submit_all()
    world.command("backup", backup := world.folder / "copy")
    world.tick(CLOSED)
    world.mail("r0caa@example.org", "", "Строка 8 верна")
    world.command("restore", backup)
    assert "автор пока не сказал, протест ли это" in world.tick().one("digest").text
    assert world.status()["contests"][0]["matters"] == [1]


def test_a_corrected_start_keeps_the_logs_and_the_decisions(world):
    world.configure("start = 2025-02-21T12:00:00Z")
    world.submit_all()
    world.decide("penalty R0JBB 1 опоздание")
    world.configure()
    assert {call: entry["score"] for call, entry in world.results().items()} == {"R0CAA": 10, "R0JBB": 9, "R0LCC": 10}
