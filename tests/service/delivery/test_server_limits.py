"""A limit on one recipient or on one connection does not delay other emails for long."""

from datetime import timedelta

import pytest
from aiosmtpd.smtp import SMTP

from tests.support.outbox import queue_notice
from tests.support.world import FaultyInboxes, World

ADDRESSES = [f"entrant{number}@example.org" for number in range(5)]
MINUTE = timedelta(minutes=1)


class TwoPerConnection(FaultyInboxes):
    """An SMTP handler that gives `answer` at `stage` once a connection has delivered two emails."""

    stage = answer = ""

    def _is_refused(self, stage, session):
        return stage == self.stage and getattr(session, "delivered", 0) >= 2

    async def handle_MAIL(self, server, session, envelope, address, options):  # noqa: N802
        if self._is_refused("DROP", session):
            server.transport.abort()
        if self._is_refused("MAIL", session):
            return self.answer
        envelope.mail_from = address
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self._is_refused("DATA", session):
            return self.answer
        session.delivered = getattr(session, "delivered", 0) + 1
        return await super().handle_DATA(server, session, envelope)


@pytest.fixture
def world(tmp_path):
    world = World(tmp_path)
    world.smtp = world.servers.inboxes = TwoPerConnection()
    with world:
        for address in ADDRESSES:
            queue_notice(world, to=address)
        yield world


@pytest.mark.parametrize(
    ("stage", "answer"),
    [
        ("MAIL", "421 too many messages in this connection"),
        ("MAIL", "452 4.4.5 Maximum number of messages per session exceeded"),
        ("DATA", "451 Enough"),
        ("DATA", "550 Too many messages for this session"),
        ("DROP", ""),
    ],
)
def test_a_connection_that_has_delivered_emails_is_opened_again_at_once(world, stage, answer):
    world.smtp.stage, world.smtp.answer = stage, answer
    assert world.tick().of("notice").recipients == ADDRESSES


@pytest.mark.parametrize(
    ("answer", "queue"),
    [
        ("552 5.2.2 <{}>: Quota exceeded (mailbox for user is full)", "failed"),
        ("451 4.5.1 The recipient <{}> has exceeded their message rate limit", "waiting"),
    ],
)
def test_a_recipients_own_limit_pauses_nothing(world, answer, queue):
    world.smtp.refuse_recipients = {address: answer.format(address) for address in ADDRESSES[:2]}
    assert world.tick().of("notice").recipients == ADDRESSES[2:]
    assert world.status()["queue"][queue] == 2


@pytest.mark.parametrize(("stage", "code"), [("greeting", 421), ("greeting", 554), ("data", 421)])
def test_too_many_connections_pause_sending_for_five_minutes(world, monkeypatch, stage, code):
    answer = f"{code} Too many concurrent SMTP connections"
    with monkeypatch.context() as patch:
        if stage == "greeting":
            push = SMTP.push
            patch.setattr(SMTP, "push", lambda self, line: push(self, answer))
        else:
            patch.setattr(world.smtp, "refuse_data", answer)
        world.tick(status=1)
    assert world.tick(4 * MINUTE) == []
    assert world.tick(2 * MINUTE).of("notice").recipients == ADDRESSES
