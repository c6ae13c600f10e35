"""Status, backups, import and export, and the stored format."""

import os
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from robot.files.kinds import File
from robot.service.store import DATABASE_FILE, database
from tests.support.world import CLOSED, FINAL, JUDGE, LATE, LOGS

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "version-1.sqlite3"


def test_status_tells_monitoring_when_polls_have_stopped(world):
    assert world.command("status").status == 1
    assert not world.data.exists()
    world.submit_all()
    fresh, stale = (world.command("status", "--now", (world.now + timedelta(hours=n)).isoformat()) for n in (0, 1))
    assert (fresh.status, stale.status) == (0, 1)
    assert all(words in fresh.out for words in ("2025-03-05 23:59 UTC", "2025-03-01 08:01 UTC", "Entries: 3"))


def test_a_restored_backup_goes_on_from_where_it_was_made(world):
    world.submit("R0CAA")
    world.tick()
    assert world.command("backup", world.folder / "copy.sqlite3").status == 0
    world.submit("R0JBB")
    world.tick()
    (world.data / DATABASE_FILE).write_bytes(b"ruined" * 1000)
    assert "not the robot's database" in world.command("run", "--once").err
    assert world.command("restore", world.config).status == 1
    assert world.command("restore", world.folder / "copy.sqlite3").status == 0
    assert world.tick().recipients == [JUDGE]
    world.decide("approve данные проверены")
    assert world.tick().of("receipt").recipients == ["r0jbb@example.org"]  # what came since is still in the mailbox
    assert len(world.counted_files()) == 2
    assert [path.read_bytes()[:6] for path in world.data.glob(f"before-restore-*/{DATABASE_FILE}")] == [b"ruined"]


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")
def test_what_root_creates_in_the_services_folder_belongs_to_the_service(world):
    world.data.mkdir()
    os.chown(world.data, 4242, 4242)
    world.configure(top='data_dir = "data/trial"')
    for command in (["doctor"], ["backup", world.folder / "copy"], ["restore", world.folder / "copy"]):
        assert world.command(*command).status == 0
    assert {path.stat().st_uid for path in (world.data / "trial", *world.data.glob("trial/logrobot.*"))} == {4242}


def test_export_is_byte_for_byte_under_safe_names(world):
    files = {call: File("../..\\log.txt", file.data.decode().encode("koi8-r") + b"\x1a") for call, file in LOGS.items()}
    for call, file in files.items():
        world.submit(call, file)
    world.tick()
    assert world.counted_files() == sorted(file.data for file in files.values())


def test_imported_logs_count_as_on_time_and_cannot_be_replaced_by_mail_alone(world):
    folder = world.folder / "site-logs"
    folder.mkdir()
    for file in (*LOGS.values(), File("notes.txt", b"hello")):
        (folder / file.name).write_bytes(file.data)
    done = world.command("import", folder, "--now", LATE.isoformat())
    assert done.status == 1
    assert "notes.txt" in done.err
    assert "3" in done.out
    assert {entry["status"] for entry in world.results().values()} == {"ranked"}
    world.submit(at=LATE + timedelta(hours=1))
    assert world.tick().one("receipt").status == "held"
    assert "нет адресов этих участников" in world.tick(CLOSED).one("results").text


def test_version_1_data_opens_whole_and_its_contest_goes_on(world):
    """The stored data is from after the preliminary results, with a penalty, an open protest and a held log."""
    world.data.mkdir()
    shutil.copy(VERSION_1, world.data / DATABASE_FILE)
    world.now = CLOSED + timedelta(hours=1)
    (contest,) = world.status()["contests"]
    assert [contest[key] for key in ("phase", "entries", "held", "protests")] == ["preliminary", 3, [4], [1]]
    assert {call: entry["score"] for call, entry in world.results().items()} == {"R0CAA": 10, "R0JBB": 9, "R0LCC": 10}
    assert world.counted_files() == sorted(file.data for file in LOGS.values())
    world.decide("reject 4 не подтверждён")
    world.decide("answer 1 Отклонён")
    assert len(world.tick(FINAL).of("final")) == 3


def test_data_from_a_newer_version_is_refused_untouched(world):
    world.submit_all()
    with closing(sqlite3.connect(world.data / DATABASE_FILE)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = (world.data / DATABASE_FILE).read_bytes()
    for command in (["run", "--once"], ["status"], ["backup", world.folder / "copy"]):
        done = world.command(*command)
        assert done.status == 1
        assert "newer version of the robot" in done.err
    assert (world.data / DATABASE_FILE).read_bytes() == before


@pytest.mark.parametrize(("second", "version"), [("CREATE TABLE more (a);", 2), ("CREATE TABLE letters (a);", 1)])
def test_a_migration_is_applied_whole_or_not_at_all(tmp_path, monkeypatch, second, version):
    shutil.copy(VERSION_1, path := tmp_path / DATABASE_FILE)
    (script := tmp_path / "002.sql").write_text(f"ALTER TABLE letters ADD COLUMN extra;\n{second}\n")
    monkeypatch.setattr(database, "MIGRATIONS", [database.MIGRATIONS[0], script])
    try:
        database.Database(path).close()
    except sqlite3.OperationalError:
        assert version == 1
    with closing(sqlite3.connect(path)) as connection:
        columns = [row[1] for row in connection.execute("PRAGMA table_info(letters)")]
        assert connection.execute("PRAGMA user_version").fetchone() == (version,)
        assert ("extra" in columns) == (version == 2)


def test_version_6_data_opens_whole_and_its_contest_goes_on(world):
    """The stored data has a protest, a held log, a queued result and an emailed penalty still in its undo window."""
    world.data.mkdir()
    shutil.copy(VERSION_1.with_name("version-6.sqlite3"), world.data / DATABASE_FILE)
    world.now = CLOSED + timedelta(minutes=5)
    (contest,) = world.status()["contests"]
    assert [contest[key] for key in ("edition", "held", "protests", "waits_for")] == [1, [4], [1], "settling"]
    sent = world.tick(timedelta(days=1))
    assert (sent.one("correction").to, sent.one("preliminary").to) == ("r0jbb@example.org", "r0lcc@example.org")
    world.decide("reject 4 не подтверждён")
    world.decide("close 1")
    assert len(world.tick(FINAL).of("final")) == 3


def test_version_10_data_opens_whole_and_its_contest_goes_on(world):
    """The stored data has a prize question, a protest, an unclear email, a held log and a queued result.

    An emailed penalty and an extension of the protest window are still in their undo window.
    """
    world.data.mkdir()
    shutil.copy(VERSION_1.with_name("version-10.sqlite3"), world.data / DATABASE_FILE)
    world.now = CLOSED + timedelta(minutes=5)
    (contest,) = world.status()["contests"]
    assert [contest[key] for key in ("edition", "held", "protests", "matters")] == [1, [4], [2], [1, 2, 3]]
    assert contest["protests_until"] == "2025-03-25T23:59:00Z"
    sent = world.tick(timedelta(days=1))
    assert (sent.one("correction").to, sent.one("preliminary").to) == ("r0jbb@example.org", "r0lcc@example.org")
    world.decide("reject 4 не подтверждён")
    world.decide("close 1-3")
    assert world.tick(FINAL).of("final") == []
    assert len(world.tick(timedelta(days=4)).of("final")) == 3


def test_the_present_schema_has_its_fixture():
    assert VERSION_1.with_name(f"version-{len(database.MIGRATIONS)}.sqlite3").is_file()


def test_a_backup_into_a_folder_that_is_not_there_yet_gets_a_dated_file(world):
    world.submit_all()
    assert world.command("backup", f"{world.folder}/copies/").status == 0
    assert len(list((world.folder / "copies").glob("logrobot-*.sqlite3"))) == 1
    assert "is a folder" in world.command("restore", world.folder / "copies").err
    assert "is a file, not a folder" in world.command("backup", f"{world.config}/").err


def test_status_tells_a_mailbox_that_was_never_polled_from_a_stale_one(world):
    world.command("doctor")
    assert "has never been polled" in world.command("status").out


def test_a_backup_is_written_over_an_earlier_one_and_over_nothing_else(world):
    world.submit_all()
    config = world.config.read_bytes()
    assert [world.command("backup", world.folder / "copy").status for _ in range(2)] == [0, 0]
    assert (world.command("backup", world.config).status, world.config.read_bytes()) == (1, config)
