"""The outbox with a faulty SMTP server."""

import ssl
from datetime import timedelta

import pytest
import trustme

from tests.support.dovecot import free_port
from tests.support.proxy import Proxy
from tests.support.world import CLOSED, JUDGE, World

A, B, C = "r0caa@example.org", "r0jbb@example.org", "r0lcc@example.org"
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def test_a_temporary_refusal_is_retried_later_and_holds_up_nobody(world):
    world.smtp.refuse_recipients[A] = "450 4.2.0 Greylisted"
    assert world.submit_all().recipients == [JUDGE, B, C]
    world.smtp.refuse_recipients.clear()
    assert (world.tick(world.now), world.tick(2 * MINUTE).recipients) == ([], [A])


@pytest.mark.parametrize("refusal", ["550 5.1.1 No such user", "554 5.7.1 Recipient address rejected"])
def test_a_bad_address_is_given_up_and_reported(world, refusal):
    world.smtp.refuse_recipients[A] = refusal
    sent = world.submit_all()
    assert sent.recipients == [JUDGE, B, C]
    assert f"Не удалось отправить письмо на {A}" in sent.one("digest").text
    assert (world.tick(DAY), world.status()["queue"]) == ([], {"waiting": 0, "sent": 3, "failed": 1})


def test_after_a_drop_the_very_same_email_goes_again(world):
    world.smtp.drops = 1
    assert world.submit_all().recipients == [JUDGE, A, B, C]
    assert [email.raw for email in world.tick(2 * MINUTE)] == [world.sent[0].raw]


@pytest.mark.parametrize(
    ("refusal", "pause"),
    [
        ("554 5.7.1 Message rejected under suspicion of SPAM", DAY),
        ("550 5.4.5 Daily user sending limit exceeded", DAY),
        ("550 spam message rejected", DAY),
        ("451 Ratelimit exceeded for mailbox", HOUR),
    ],
)
def test_a_quota_error_pauses_the_whole_queue(world, refusal, pause):
    world.smtp.refuse_data = refusal
    for call in ("R0CAA", "R0JBB"):
        world.submit(call)
    world.tick(status=1)
    world.smtp.refuse_data = ""
    assert world.tick(pause - MINUTE) == []
    assert world.smtp.attempts == 1
    assert world.status()["healthy"] is False
    assert (world.command("doctor", "--now", (world.now - 10 * MINUTE).isoformat()).status, world.smtp.attempts) == (
        1,
        1,
    )
    assert world.tick(10 * MINUTE).of("receipt").recipients == [A, B]


def test_with_smtp_down_emails_wait_and_judges_are_warned_within_the_term(world):
    world.configure(smtp=f'port = {free_port()}, security = "none"')
    world.submit()
    world.tick(status=1)
    world.tick(DAY + HOUR, status=1)
    assert "receipts" in world.last_run.err.lower()
    world.configure()
    sent = world.tick()
    assert "давно ждут подтверждения" in sent[0].text
    assert sent.one("receipt").status == "accepted"


def test_the_budget_for_a_minute_outlives_a_restart_and_puts_receipts_first(world):
    world.submit_all()
    world.configure(per_minute=2)
    assert len(world.tick(CLOSED)) == 2
    world.submit("R0LCC")
    assert world.tick(timedelta(seconds=5)) == []
    assert [email.kind for email in world.tick(MINUTE)] == ["receipt", "digest"]


def test_bulk_mail_leaves_room_in_the_days_budget_for_receipts(world):
    world.configure(mailbox="send_per_day = 10")
    world.submit_all()
    for number in range(5):
        world.mail(f"asker{number}@example.org", "Вопрос о регламенте", at=CLOSED)
    assert len(world.tick()) == 9
    for number in range(2):
        world.mail(f"late{number}@example.org", "Вопрос о регламенте")
    assert world.tick().recipients == ["late0@example.org"]
    world.tick(DAY + MINUTE)
    assert len(world.sent.of("preliminary")) == 3


@pytest.fixture
def encrypted(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    with World(tmp_path, tls=context) as world:
        yield world


@pytest.mark.parametrize("protocol", ["imap", "smtp"])
def test_starttls_works_only_with_a_verified_certificate(encrypted, protocol):
    world = encrypted
    servers = {
        name: f'port = {getattr(world.servers, f"{name}_port")}, security = "starttls"' for name in ("imap", "smtp")
    }
    trusting = {name: f'{text}, ca_file = "ca.pem"' for name, text in servers.items()}
    world.submit()
    world.configure(**trusting | {protocol: servers[protocol]})
    assert world.tick(status=1) == []
    assert "certificate" in world.last_run.err
    world.configure(**trusting)
    assert world.tick().one("receipt").status == "accepted"


@pytest.mark.parametrize("protocol", ["imap", "smtp"])
def test_a_server_without_starttls_never_hears_the_password(world, protocol):
    world.submit()
    with Proxy(getattr(world.servers, f"{protocol}_port")) as proxy:
        world.configure(**{protocol: f'port = {proxy.port}, security = "starttls"'})
        assert world.tick(status=1) == []
        assert "insecure" in world.last_run.err
    assert proxy.heard
    assert not [word for word in (b"LOGIN", b"AUTH") if word in proxy.heard.upper()]
