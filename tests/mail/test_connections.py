"""Connecting and logging in to real IMAP and SMTP servers on loopback."""

import ssl

import pytest
import trustme
from pysasl.hashing import Cleartext

from robot.demo.servers import HOST, MailServers
from robot.mail.account import Credentials, MailError, Server
from robot.mail.imap import open_mailbox
from robot.mail.imap_folders import INBOX
from robot.mail.smtp import SmtpConnection
from tests.support.rewriting import Rewriter

ADDRESS, PASSWORD, CYRILLIC = "contest@example.org", "secret-word", "пароль-Ёж7"


def open_inbox(port, password=PASSWORD, security="none", ca_file=""):
    """Log in to the IMAP server, and return the UIDs in the inbox."""
    with open_mailbox(Credentials(Server(HOST, port, security, ca_file), ADDRESS, password)) as mailbox:
        return mailbox.open(INBOX).new_uids(None)


def send(port, password=PASSWORD, security="none", ca_file=""):
    with SmtpConnection(Credentials(Server(HOST, port, security, ca_file), ADDRESS, password), ADDRESS) as smtp:
        smtp.send("a@example.org", b"Subject: a\r\n\r\nb\r\n")


def error_kind(connect, *arguments):
    with pytest.raises(MailError) as caught:
        connect(*arguments)
    return caught.value.kind


@pytest.fixture
def relay():
    with MailServers(ADDRESS, PASSWORD) as servers, Rewriter(servers.imap_port) as relay:
        yield relay


def test_a_cyrillic_password_logs_in_to_both_servers(monkeypatch):
    # pymap's own comparison of passwords raises on anything but ASCII.
    monkeypatch.setattr(Cleartext, "verify", lambda self, secret, stored: secret == stored)
    with MailServers(ADDRESS, CYRILLIC) as servers:
        assert open_inbox(servers.imap_port, CYRILLIC) == []
        send(servers.smtp_port, CYRILLIC)
        assert len(servers.inboxes.emails) == 1
        assert error_kind(open_inbox, servers.imap_port, "не тот") == "login"
        assert error_kind(send, servers.smtp_port, "не тот") == "login"


def test_the_error_says_so_if_the_server_cannot_take_a_cyrillic_password(relay):
    relay.renames = {b" AUTH=PLAIN": b" XOTHER"}
    with pytest.raises(MailError, match="must be ASCII"):
        open_inbox(relay.port, CYRILLIC)


@pytest.mark.parametrize(
    ("answer", "kind"),
    [
        (b"TAG NO [UNAVAILABLE] Backend is down", "unavailable"),
        (b"TAG NO [SERVERBUG] Oops", "unavailable"),
        (b"* BYE Restarting", "protocol"),
        (b"TAG NO [AUTHENTICATIONFAILED] Wrong", "login"),
        (b"TAG NO Wrong", "login"),
    ],
)
def test_a_fault_of_the_server_is_not_blamed_on_the_password(relay, answer, kind):
    relay.answers[rb" LOGIN "] = answer
    assert error_kind(open_inbox, relay.port) == kind


def test_id_is_sent_before_a_folder_is_opened(relay):
    open_inbox(relay.port)
    commands = [word for line in relay.heard for word in line.split()[:2] if word in (b"ID", b"EXAMINE")]
    assert commands == [b"ID", b"EXAMINE"]


def test_a_refused_id_does_not_stop_the_poll(relay):
    relay.answers[rb" ID "] = b"TAG BAD Unknown command"
    assert open_inbox(relay.port) == []


@pytest.mark.parametrize(("connect", "port"), [(open_inbox, "imap_port"), (send, "smtp_port")])
def test_a_changed_ca_file_takes_effect_without_a_restart(tmp_path, connect, port):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(HOST).configure_cert(context)
    ca_file = tmp_path / "ca.pem"
    with MailServers(ADDRESS, PASSWORD, tls=context) as servers:
        arguments = getattr(servers, port), PASSWORD, "starttls", str(ca_file)
        trustme.CA().cert_pem.write_to_path(ca_file)
        assert error_kind(connect, *arguments) == "certificate"
        authority.cert_pem.write_to_path(ca_file)
        connect(*arguments)
        trustme.CA().cert_pem.write_to_path(ca_file)
        assert error_kind(connect, *arguments) == "certificate"


def test_a_cyrillic_password_logs_in_to_dovecot(dovecot):
    config = dovecot.folder / "dovecot.conf"
    cyrillic_login = f"passdb {{\ndriver = static\nargs = password={CYRILLIC}\n}}\n"
    dovecot.stop()
    config.write_text(config.read_text("utf-8") + cyrillic_login, "utf-8")
    dovecot.start()
    assert open_inbox(dovecot.imap_port, CYRILLIC, "tls", str(dovecot.ca_file)) == []
