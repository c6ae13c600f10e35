"""An email or a judging that is slow, uses too much memory or kills its worker does not affect other work."""

import os
import signal
import sys
import time
from itertools import pairwise
from pathlib import Path

import pytest
from msgspec.structs import replace

from robot.files.limits import MEGABYTE
from robot.service.daemon import intake, parsing, steps
from tests.support.logs import dfo
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, EVERYONE, FINAL, JUDGE, address_of, wait_for

STALLING = [sys.executable, "-m", "tests.support.stalling"]
SLOW = address_of("R0JBB")


@pytest.fixture
def world(world):
    """These tests need the real worker processes."""
    world.takes_shortcuts = False
    return world


def hang():
    time.sleep(600)


def exhaust_memory():
    return bytearray(2000 * MEGABYTE)


def die():
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture
def inject_fault(monkeypatch):
    """Return a function that installs a fault, which is then called whenever R0JBB's email is parsed."""
    parse = parsing.parse_email

    def inject_fault(fault):
        def faulty(raw, *arguments):
            if b"R0JBB SOAB" in raw:
                fault()
            return parse(raw, *arguments)

        monkeypatch.setattr(parsing, "parse_email", faulty)

    return inject_fault


def with_parse_seconds(limits, seconds):
    return replace(limits, parsing=replace(limits.parsing, seconds=seconds))


def gate(world, name):
    """Create and return the file that stalls workers. See `tests.support.stalling`."""
    (path := world.folder / name).touch()
    return path


def stalled(path, count):
    """Wait until `count` workers have stalled, and return the process id of the last of them."""
    wait_for(lambda: len(path.read_text().split()) >= count)
    return int(path.read_text().split()[count - 1])


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def wait_for_email(world, kind, to):
    wait_for(lambda: world.collect() is not None and world.sent.of(kind, to))
    return world.sent.of(kind, to)[0]


def test_an_email_that_needs_more_room_is_taken_after_the_others_and_before_closing(world, inject_fault):
    inject_fault(lambda: bytearray(400 * MEGABYTE))
    for call in ("R0JBB", "R0CAA", "R0LCC"):
        world.submit(call)
    sent = world.tick(CLOSED)
    assert [(email.to, email.status) for email in sent.of("receipt")][2:] == [(SLOW, "accepted")]
    assert sent.of("preliminary").recipients == EVERYONE


@pytest.mark.parametrize("fault", sweep([hang, exhaust_memory, die]))
def test_past_that_it_is_refused_and_shown_to_the_judges(world, inject_fault, monkeypatch, fault):
    inject_fault(fault)
    if fault is hang:
        monkeypatch.setattr(intake, "RETRY_LIMITS", with_parse_seconds(intake.RETRY_LIMITS, 1))
    world.submit("R0JBB")
    world.submit("R0CAA")
    sent = world.tick()
    honest, refusal = sent.of("receipt")
    assert (honest.status, refusal.to, refusal.status) == ("accepted", SLOW, "refused")
    assert "не смог прочитать" in refusal.text
    assert all(words in sent.one("digest", JUDGE).text for words in (SLOW, "не хватило времени или памяти"))
    assert world.status()["set_aside"] == []


def test_an_email_whose_very_headers_are_fatal_is_set_aside(world, inject_fault, monkeypatch):
    inject_fault(die)
    monkeypatch.setattr(parsing, "parse_email_headers", lambda *arguments: die())
    world.submit("R0JBB")
    assert "отложил" in world.tick().one("digest").text
    assert world.status()["set_aside"] == [1]


def test_emails_that_crash_intake_raise_one_alert_a_day(world, inject_fault):
    inject_fault(lambda: 1 / 0)
    for _ in range(3):
        world.submit("R0JBB")
        world.tick()
    assert (len(world.sent.of("digest")), world.status()["set_aside"]) == (1, [1, 2, 3])


def test_new_emails_are_answered_beside_a_slow_one_and_the_contest_waits_for_it(world):
    world.configure("brake_percent = 0", mailbox="poll_seconds = 0.1")
    held = gate(world, "stall-email")
    world.submit("R0JBB")
    opened, world.now = world.now, CLOSED
    world.start(program=STALLING)
    second_try = stalled(held, 2)
    world.submit("R0CAA", at=opened)
    assert wait_for_email(world, "receipt", address_of("R0CAA")).status == "accepted"
    assert is_alive(second_try)
    assert (world.collect().of("preliminary"), world.sent.of("preliminary"), world.sent.of("receipt", SLOW)) == (
        [],
        [],
        [],
    )
    held.unlink()
    wait_for_email(world, "preliminary", SLOW)
    assert world.sent.one("receipt", SLOW).status == "accepted"


def test_receipts_leave_during_a_long_judging_and_a_signal_does_not_wait_for_it(world):
    world.configure(mailbox="poll_seconds = 0.1")
    held = gate(world, "stall-judging")
    daemon = world.start(program=STALLING)
    worker = stalled(held, 1)
    world.submit()
    assert wait_for_email(world, "receipt", address_of("R0CAA")).status == "accepted"
    assert is_alive(worker)
    daemon.terminate()
    assert daemon.wait() == 0
    assert not is_alive(worker)


def test_the_daemon_itself_makes_no_document(world):
    world.submit_all()
    world.tick(CLOSED)
    world.now = FINAL
    daemon = world.start()
    wait_for_email(world, "final", SLOW)
    assert "typst" not in Path(f"/proc/{daemon.pid}/maps").read_text()


def test_a_step_that_kills_its_worker_is_reported_by_the_steps_after_it(world):
    held = gate(world, "stall-judging")
    run = world.start("--once", program=STALLING)
    os.kill(stalled(held, 1), signal.SIGKILL)
    assert run.wait() == 1
    assert "неожиданно завершился" in world.collect().one("digest").text


def test_a_step_may_take_long_while_it_makes_progress(world, monkeypatch):
    def plod(app, contest):
        for _ in app.progress(range(30), "reading"):
            time.sleep(0.1)

    monkeypatch.setattr(steps, "STEP_LIMITS", replace(steps.STEP_LIMITS, seconds=2))
    monkeypatch.setattr(steps, "STEPS", (plod, lambda app, contest: hang()))
    world.tick(status=1)
    assert [line.split()[-5] for line in world.last_run.err.splitlines() if "cut short (time)" in line] == ["<lambda>"]


@pytest.mark.parametrize("name", ["stall-email", "stall-judging"])
def test_no_worker_outlives_a_robot_that_is_killed(world, name):
    held = gate(world, name)
    world.submit("R0JBB")
    daemon = world.start(program=STALLING)
    worker = stalled(held, 1)
    daemon.kill()
    daemon.wait()
    world.tick()
    assert not is_alive(worker)
    assert world.sent.one("receipt").status == "accepted"


def test_an_email_whose_lines_refer_to_each_other_in_a_long_cycle_reaches_the_main_process(world, monkeypatch):
    """Pickle follows such references recursively."""
    check_logs = parsing.check_logs

    def chain_lines(app, email, stored):
        (station,) = check_logs(app, email, stored)
        lines = station.review.claim.lines
        for line, earlier in pairwise([*lines, lines[0]]):
            line.earlier = earlier
        yield station

    monkeypatch.setattr(parsing, "check_logs", chain_lines)
    lines = [f"3650 {minute // 60:02}{minute % 60:02} 1 R0JBB 1 AM13" for minute in reversed(range(1200))]
    world.submit(file=dfo("R0CAA", "HK06", *lines))
    assert world.tick().one("receipt").status == "accepted"


def test_a_receipt_does_not_wait_for_the_emails_behind_it(world, inject_fault, monkeypatch):
    monkeypatch.setattr(intake, "FIRST_TRY_LIMITS", with_parse_seconds(intake.FIRST_TRY_LIMITS, 600))
    inject_fault(lambda: wait_for(answered.exists))
    answered, make = world.folder / "answered", steps.PRE_SEND_HOOK
    monkeypatch.setattr(steps, "PRE_SEND_HOOK", lambda app, email: answered.touch() or make(app, email))
    world.submit("R0CAA")
    world.submit("R0JBB")
    assert [email.status for email in world.tick().of("receipt")] == ["accepted", "accepted"]
