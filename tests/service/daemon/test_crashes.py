"""An email is never lost and is handled once. A reply may be sent twice, but only as an identical copy."""

import itertools
import os
import resource
import shutil
import signal
import socket
import subprocess
import sys
from collections import Counter
from datetime import timedelta

import pytest

from robot.service.daemon import parsing
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, FINAL, JUDGE, LOGS, SentEmails, address_of, wait_for

CRASHING = [sys.executable, "-m", "tests.support.crashing"]
EVERYONE = sorted(map(address_of, LOGS))


@pytest.fixture
def world(world):
    """These tests need the real worker processes."""
    world.takes_shortcuts = False
    return world


def distinct(emails):
    """Return the emails without byte-identical repeats."""
    return SentEmails({email.raw: email for email in emails}.values())


def prepare_to_send(world, kind):
    """Play the contest up to the cycle that sends every entrant an email of this kind."""
    world.tick()
    for call in LOGS:
        world.submit(call)
    if kind != "receipt":
        world.tick(world.now)
        world.now = CLOSED
    if kind == "final":
        world.tick(CLOSED)
        world.now = FINAL


def kill_and_recover(world, kind, step):
    """Kill the robot at this step of a cycle, run it again, and check that nothing is lost.

    Return the exit status of the first run, which is 0 if the cycle has fewer steps, and the emails of both runs.
    """
    status = world.start("--once", program=CRASHING, env={"KILL_AT": str(step)}).wait()
    sent = world.tick(world.now)
    assert distinct(sent.of(kind)).recipients == EVERYONE, step
    assert len(sent) - len(distinct(sent)) <= 1, step
    assert len(distinct(sent.of("results"))) == (0 if kind == "receipt" else 1), step
    with world.store() as store:
        assert len(store.submissions.of_contest("dfo-hf-2025")) == 3, step
        assert store.emails.count("done") == 3, step
    return status, sent


@pytest.mark.parametrize("kind", sweep(["receipt", "preliminary", "final"]))
def test_kill_at_one_step(world, kind):
    prepare_to_send(world, kind)
    status, _ = kill_and_recover(world, kind, step=15)
    assert status == -signal.SIGKILL


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["receipt", "preliminary", "final"])
def test_kill_at_each_step(dovecot_world, kind):
    world, snapshot = dovecot_world, dovecot_world.folder / "snapshot"
    prepare_to_send(world, kind)
    shutil.copytree(world.data, snapshot)
    repeats = 0
    for step in itertools.count(1):
        shutil.rmtree(world.data)
        shutil.copytree(snapshot, world.data)
        status, sent = kill_and_recover(world, kind, step)
        repeats += len(sent) - len(distinct(sent))
        if status == 0:
            break
        assert status == -signal.SIGKILL
    assert step > 20
    assert repeats == 2 * len(sent)  # only a kill between sending an email and recording it repeats one


@pytest.mark.parametrize("kilobytes", sweep([0, 40, 70, 110, 170, 260, 330], quick=170))
def test_failing_writes_lose_nothing(world, kilobytes):
    """A limit on file size makes writes fail, as a disk quota does."""
    world.tick()
    for call in LOGS:
        world.submit(call)
    world.now = CLOSED

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024, kilobytes * 1024))

    assert world.start("--once", preexec_fn=limit).wait() != 0
    assert "Traceback" not in (world.folder / "robot.log").read_text()
    sent = world.tick()
    assert distinct(sent.of("receipt")).recipients == distinct(sent.of("preliminary")).recipients == EVERYONE
    assert world.status()["set_aside"] == []


@pytest.fixture
def small_disk(world):
    world.data.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=3m", "tmpfs", world.data], capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted without root")
    yield world.data
    subprocess.run(["umount", "--lazy", world.data], check=True)


@pytest.mark.parametrize("kilobytes", sweep([0, 60, 200, 260, 450, 600, 800], quick=260))
def test_a_full_disk_loses_and_repeats_nothing(world, small_disk, kilobytes):
    world.tick()
    for call in LOGS:
        world.submit(call)
    (small_disk / "ballast").write_bytes(bytes(shutil.disk_usage(small_disk).free - kilobytes * 1024))
    world.tick(CLOSED, status=1)
    for _ in range(3):
        assert "Traceback" not in world.command("run", "--once", "--now", CLOSED.isoformat()).err
    (small_disk / "ballast").unlink()
    world.tick()
    assert world.sent.of("receipt").recipients == world.sent.of("preliminary").recipients == EVERYONE


def test_an_email_that_cannot_be_recorded_as_sent_is_not_sent_at_every_round(world):
    world.configure(per_minute=1)
    world.submit_all()
    world.now += timedelta(minutes=5)
    with world.store() as store:
        store.judge_state("x" * 200_000).token_emails = (world.now,)  # makes the write-ahead log exceed the limit
        for _ in range(3):
            world.start("--once", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))).wait()
    assert max(Counter(email.id for email in world.collect()).values(), default=0) <= 1


def test_the_daemon_polls_notifies_excludes_a_rival_reloads_and_stops(dovecot_world):
    world, log = dovecot_world, dovecot_world.folder / "robot.log"
    world.configure(mailbox="poll_seconds = 0.05")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(f"\0logrobot-test-{os.getpid()}")
        systemd.settimeout(120)
        daemon = world.start(env={"NOTIFY_SOCKET": f"@logrobot-test-{os.getpid()}", "JOURNAL_STREAM": "1:2"})
        assert [systemd.recv(100), systemd.recv(100)] == [b"READY=1", b"WATCHDOG=1"]
    world.submit("R0CAA")
    wait_for(lambda: world.collect().of("receipt"))

    rival = world.command("run", "--once")
    assert rival.status == 1
    assert "already" in rival.err
    assert world.command("backup", world.folder / "copy").status == 0
    assert world.command("restore", world.folder / "copy").status == 1

    world.configure(mailbox="poll_second = 1")
    wait_for(lambda: any("poll_seconds" in email.text for email in world.collect()))
    world.configure(mailbox="poll_seconds = 0.05", top='language = "en"')
    wait_for(lambda: "read again" in log.read_text())
    world.submit("R0JBB")
    wait_for(lambda: any("accepted" in email.text for email in world.collect().of("receipt")))

    daemon.terminate()
    assert daemon.wait() == 0
    assert "<6>dfo-hf-2025: log 1 of R0CAA is accepted\n" in log.read_text()
    assert log.read_text().endswith("<6>Stopped\n")


def test_sigterm_while_sending_repeats_nothing(world):
    for call in LOGS:
        world.submit(call)

    class Signalling(list):
        def __iadd__(self, emails):
            daemon.terminate()
            return super().__iadd__(emails)

    world.smtp.emails = Signalling()
    daemon = world.start()
    assert (daemon.wait(), len(world.collect())) == (0, 1)
    world.tick()
    assert world.sent.of("receipt").recipients == EVERYONE


def test_an_email_that_crashes_intake_is_set_aside_and_replayed(world, monkeypatch):
    parse = parsing.parse_email

    def faulty(raw, *arguments):
        return 1 / 0 if b"R0JBB SOAB" in raw else parse(raw, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(parsing, "parse_email", faulty)
        sent = world.submit_all()
    assert len(sent.of("receipt")) == 2
    assert "ZeroDivisionError" in sent.one("digest", JUDGE).text
    assert world.status()["set_aside"] == [2]
    assert world.status()["healthy"] is False
    world.configure("brake_percent = 0")
    world.tick(CLOSED)
    assert world.tick(FINAL).of("final") == []  # it could be somebody's log
    assert (world.command("replay", 7).status, world.command("replay", 2).status) == (1, 0)
    sent = world.tick()
    assert (sent.one("receipt").status, sent.of("preliminary").recipients) == ("accepted", ["r0jbb@example.org"])
    assert world.tick(timedelta(days=4)).of("final").recipients == EVERYONE
