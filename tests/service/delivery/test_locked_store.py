"""An email is sent once, even if the store is locked when its sending should be recorded."""

import sqlite3
from contextlib import closing

import pytest

from robot.service.app.config import Config
from robot.service.app.core import App
from robot.service.delivery.sending import send_due
from robot.service.store import database
from robot.service.store.outbox import Priority
from tests.support.outbox import queue_notice
from tests.support.world import EVERYONE


def test_an_email_sent_while_the_store_is_locked_is_recorded_later(world, monkeypatch):
    def lock_store(app, email):
        other.execute("BEGIN IMMEDIATE")
        return email

    monkeypatch.setattr(database, "_LOCK_TIMEOUT_S", 0)
    for address in EVERYONE:
        queue_notice(world, to=address)
    with App(Config(world.config), lambda: world.now) as app, closing(sqlite3.connect(app.store.path)) as other:
        for _ in range(2):
            with pytest.raises(sqlite3.OperationalError):
                send_due(app, Priority.BULK, lock_store)
        assert len(world.collect()) == 1
        other.rollback()
        send_due(app, Priority.BULK)
        assert app.store.outbox.count("sent") == 3
    world.collect()
    assert world.sent.recipients == EVERYONE
