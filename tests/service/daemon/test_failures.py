"""A broken template, a rejected config, a full disk or a heavy email is named, and costs no other email."""

import errno
import sqlite3
from contextlib import closing

import pytest
from msgspec.structs import replace

from robot.files.folders import shipped_folder, write_if_changed
from robot.service.daemon import intake, parsing, steps
from robot.service.store import DATABASE_FILE
from tests.support.logs import DFO
from tests.support.world import EVERYONE, address_of, wait_for


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("letter.html", '{% include "footer.html" %}'),
        ("letter.txt", "{{ 1 / 0 }}"),
        ("letter.txt", "{{ no_such_value }}"),
        ("letter.html", "{% if %}"),
    ],
)
def test_a_broken_email_template_is_named_and_the_built_in_one_is_used(world, name, text):
    (template := world.folder / "templates" / name).parent.mkdir()
    template.write_text(text)
    world.submit()
    assert world.tick().one("receipt").status == "accepted"
    assert str(template) in world.last_run.err
    assert "Cannot write" not in world.last_run.err
    assert str(template) in " ".join(world.status()["problems"])


def fail_on_one_email(monkeypatch, fault):
    """Make the commit of R0JBB's email call `fault`."""
    handle = intake.handle_email

    def faulty(app, parsed, stored):
        handle(app, parsed, stored)
        if "R0JBB" in parsed.email.subject:
            fault()

    monkeypatch.setattr(intake, "handle_email", faulty)


def test_a_missing_file_is_not_taken_for_a_disk_fault(world, monkeypatch):
    fail_on_one_email(monkeypatch, (world.folder / "absent.png").read_bytes)
    sent = world.submit_all()
    assert sent.of("receipt").recipients == [address_of("R0CAA"), address_of("R0LCC")]
    assert "absent.png" in sent.one("digest").text
    assert "Cannot write" not in world.last_run.err


def test_a_full_disk_is_named_and_the_email_waits(world, monkeypatch):
    def fill_disk():
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        fail_on_one_email(patch, fill_disk)
        world.submit("R0JBB")
        assert world.tick(status=1).of("receipt") == []
    assert f"Cannot write to {world.data}: No space left on device" in world.last_run.err
    assert world.tick().one("receipt").status == "accepted"


def test_the_file_that_did_not_fit_is_named(world, monkeypatch):
    (path := world.folder / "protocol.pdf").symlink_to("/dev/full")
    monkeypatch.setattr(steps, "STEPS", (lambda app, contest: write_if_changed(path, b"text"),))
    world.tick(status=1)
    assert f"Cannot write to {path}: No space left on device" in world.last_run.err


def test_an_email_that_is_slow_to_commit_is_refused_after_the_others(world, monkeypatch):
    handle = intake.handle_email

    def endless(app, parsed, stored):
        handle(app, parsed, stored)
        while "R0JBB" in parsed.email.subject and parsed.checked:
            pass

    monkeypatch.setattr(intake, "handle_email", endless)
    for name in ("FIRST_TRY_LIMITS", "RETRY_LIMITS"):
        monkeypatch.setattr(intake, name, replace(getattr(intake, name), commit_seconds=0.4))
    receipts = world.submit_all().of("receipt")
    assert [receipt.status for receipt in receipts] == ["accepted", "accepted", "refused"]
    assert world.status()["contests"][0]["entries"] == 2


def test_the_store_is_not_locked_while_an_email_is_parsed(world, monkeypatch):
    check_logs = parsing.check_logs

    def check_with_lock(app, email, stored):
        with closing(sqlite3.connect(world.data / DATABASE_FILE, timeout=0)) as other:
            other.execute("BEGIN IMMEDIATE")
        return check_logs(app, email, stored)

    monkeypatch.setattr(parsing, "check_logs", check_with_lock)
    assert world.submit_all().of("receipt").recipients == EVERYONE


def test_a_rejected_config_fails_status_and_is_retried(world):
    def config_error():
        with world.store() as store:
            return store.state.config_error

    world.configure(mailbox="poll_seconds = 0.05")
    world.start()
    log = world.folder / "robot.log"
    wait_for(lambda: "Serving" in log.read_text())
    rules = (shipped_folder("rules") / f"{DFO}.toml").read_text("utf-8")
    (world.folder / "new.toml").write_text(f"tipo = 1\n{rules}", "utf-8")
    world.configure(mailbox="poll_seconds = 0.05", rules="new.toml")
    wait_for(config_error)
    assert world.command("status").status != 0
    (world.folder / "new.toml").write_text(rules, "utf-8")
    wait_for(lambda: log.read_text().count("Serving") == 2)
    assert config_error() == ""


def test_status_fails_while_the_running_robot_uses_an_older_config(world):
    world.tick()
    with world.store() as store:
        store.state.config_error = "new.toml, line 1"
    status = world.status()
    assert status["healthy"] is False
    assert "new.toml, line 1" in status["problems"][0]
