"""The mailbox's own address, login and provider."""

import pytest

from robot.demo.servers import MailServers
from robot.service.app.config import Config
from tests.support.dovecot import ADDRESS, PASSWORD
from tests.support.rewriting import Rewriter
from tests.support.world import LOGS, address_of


def validity(servers):
    with servers.client() as client:
        return b"UIDVALIDITY %d" % client.select_folder("INBOX")[b"UIDVALIDITY"]


@pytest.mark.parametrize("change", ["server", "login", "nothing"])
def test_another_mailbox_with_an_equal_uidvalidity_is_read_from_its_start(world, change):
    with Rewriter(world.imap.imap_port) as old, MailServers("robot", PASSWORD) as moved:
        world.configure(imap=f'port = {old.port}, security = "none"')
        for number in range(2 if change != "nothing" else 5):
            world.mail("asker@example.org", f"Вопрос о регламенте {number}")
        world.tick()
        with Rewriter(moved.imap_port) as new:
            relay = new if change == "server" else old
            relay.upstream = moved.imap_port
            relay.renames = {validity(moved): validity(world.imap), b"robot": ADDRESS.encode()}
            world.imap = moved
            login = 'username = "robot"' if change == "login" else ""
            world.servers.address = "robot" if login else ADDRESS
            world.configure(imap=f'port = {relay.port}, security = "none"', mailbox=login)
            assert world.submit_all().of("receipt").recipients == sorted(map(address_of, LOGS))


def test_a_mailbox_on_a_cyrillic_domain_logs_in_by_punycode(world):
    with MailServers("contest@xn--e1afmkfd.xn--p1ai", PASSWORD, world.smtp) as servers:
        world.imap = servers
        world.configure(smtp=f'port = {servers.smtp_port}, security = "none"')
        world.config.write_text(world.config.read_text().replace(ADDRESS, "contest@пример.рф"), "utf-8")
        assert world.command("doctor").status == 0
        world.submit()
        assert world.tick().one("receipt").status == "accepted"


@pytest.mark.parametrize(
    ("imap", "smtp", "per_day"),
    [
        ("imap.yandex.com", "smtp.yandex.com", 250),
        ("imap.ya.ru", "", 250),
        ("IMAP.Yandex.ru.", "", 250),
        ("imap.googlemail.com", "smtp.googlemail.com", 400),
        ("imap.bk.ru", "", 300),
        ("imap.example.org", "smtp.yandex.ru", 250),
        ("imap.notyandex.ru", "smtp.mail.ru.example.org", 1000),
    ],
)
def test_an_own_domain_gets_the_budget_of_the_provider_that_hosts_it(tmp_path, imap, smtp, per_day):
    """The config is only read."""
    lines = ["[mailbox]", f'address = "{ADDRESS}"', 'password_env = "NONE"', f'imap.host = "{imap}"']
    lines += [f'smtp.host = "{smtp}"' if smtp else "", "[[contest]]", 'rules = "amur-vhf"', f'judges = ["j{ADDRESS}"]']
    (tmp_path / "config.toml").write_text("\n".join(lines))
    assert Config(tmp_path / "config.toml").send_per_day == per_day
