"""Typed fields, their migration from the table `facts`, and nested transactions."""

import sqlite3
from contextlib import closing, suppress
from datetime import UTC, date, datetime

from robot.service.store import DATABASE_FILE, Store, database

NOON = datetime(2026, 3, 1, 12, 0, 0, 250000, tzinfo=UTC)


def test_the_facts_of_schema_6_become_typed_fields(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(database, "MIGRATIONS", database.MIGRATIONS[:6])
        Store(tmp_path).close()
    facts = {
        "last good poll": NOON.isoformat(),
        "sending paused until": "",
        "send error": '550 "нет"\nsuch user',
        "contests served": "cup-2026\nsprint-2026",
        "alarm about a letter": "2026-03-01",
        "adopted version cup-2026": "aa bb",
        "digest cup-2026": NOON.isoformat(),
        "notes told cup-2026": '["R1AA"]',
        "reminded judge@example.org": f"{NOON.timestamp()} {NOON.timestamp()}",
    }
    with closing(sqlite3.connect(tmp_path / DATABASE_FILE)) as connection, connection:
        connection.executemany("INSERT INTO facts VALUES (?, ?)", facts.items())
    with closing(Store(tmp_path)) as store:
        assert store.state.last_good_poll == NOON
        assert store.state.sending_paused_until is None
        assert store.state.send_error == facts["send error"]
        assert store.state.contest_keys == ("cup-2026", "sprint-2026")
        assert store.state.last_email_alarm == date(2026, 3, 1)
        assert store.contest_state("cup-2026").adopted_version == ("aa", "bb")
        assert store.contest_state("cup-2026").last_digest == NOON
        assert store.contest_state("cup-2026").reported_notes == {"R1AA"}
        assert store.contest_state("sprint-2026").last_digest is None
        assert store.judge_state("judge@example.org").token_emails == (NOON, NOON)


def test_a_failed_nested_transaction_undoes_only_its_own_changes(tmp_path):
    with closing(Store(tmp_path)) as store:
        with store.transaction():
            store.state.poll_error = "kept"
            with suppress(ValueError), store.transaction():
                store.state.send_error = "undone"
                raise ValueError
        assert store.state.poll_error == "kept"
        assert store.state.send_error == ""


def test_a_failed_transaction_undoes_the_nested_ones_that_succeeded(tmp_path):
    with closing(Store(tmp_path)) as store:
        with suppress(ValueError), store.transaction():
            with store.transaction():
                store.state.send_error = "undone"
            raise ValueError
        assert store.state.send_error == ""
