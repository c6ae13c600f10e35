"""`init` and `doctor`."""

import io
import shutil
import subprocess

import pytest

from robot.files.folders import shipped_folder
from robot.service.app.config import Config
from tests.support.dovecot import free_port

FLAGS = "--address contest@example.org --imap imap.example.org --smtp smtp.example.org:587 --rules amur-vhf"
FLAGS += " --judge a@example.org --judge b@example.org --start 2027-09-18T14:00:00Z"
ANSWERS = ["no address", "contest@example.org", "imap.example.org", "smtp.example.org:587", "amur", "amur-vhf"]
ANSWERS += ["2027-09-18 14:00", "2027-09-18T14:00:00Z", "a@example.org, b@example.org"]


def test_init_by_flags_or_by_questions_writes_the_same_config(logrobot, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(ANSWERS)))
    assert logrobot("init", "--dir", tmp_path / "asked").status == 0
    assert logrobot("init", "--dir", tmp_path / "told", *FLAGS.split()).status == 0
    assert (tmp_path / "asked/config.toml").read_text() == (tmp_path / "told/config.toml").read_text()
    (contest,) = Config(tmp_path / "told/config.toml").contests
    assert (contest.judges, contest.context.rules.calendar.deadline.day) == (("a@example.org", "b@example.org"), 25)
    assert (tmp_path / "told/password").stat().st_mode & 0o077 == 0
    assert logrobot("init", "--dir", tmp_path / "told", *FLAGS.split()).status == 2
    assert logrobot("init", "--dir", tmp_path / "silent").status == 2


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_shipped_unit_and_the_written_one(logrobot, tmp_path):
    logrobot("init", "--dir", tmp_path / "my contest", *FLAGS.split())
    for unit in (shipped_folder("systemd") / "logrobot.service", tmp_path / "my contest/logrobot.service"):
        verified = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
        assert verified.returncode == 0, verified.stderr
        assert "logrobot" not in verified.stderr, verified.stderr


def test_init_warns_of_a_rule_files_old_dates(logrobot, tmp_path):
    assert "2012-09-23" in logrobot("init", "--dir", tmp_path, *FLAGS.split()[:-2]).out


def test_the_password_comes_from_systemds_credentials(world, monkeypatch):
    (world.folder / "password").rename(world.folder / "logrobot-password")
    assert world.command("run", "--once").status == 2
    monkeypatch.setenv("CREDENTIALS_DIRECTORY", str(world.folder))
    assert len(world.submit_all()) == 4


def test_doctor_tries_everything_and_sends_nothing(dovecot_world):
    done = dovecot_world.command("doctor")
    assert (done.status, dovecot_world.collect()) == (0, [])
    assert all(words in done.out for words in ("Нежелательное", "SMTP", "2025-03-10 23:59 UTC", "start"))


def test_doctor_names_every_failure_at_once(world):
    (world.folder / "templates").mkdir()
    (world.folder / "templates/letter.html").write_text("{% if %}")
    (world.folder / "password").write_text("wr0ng")
    world.configure(smtp=f'port = {free_port()}, security = "none"')
    done = world.command("doctor")
    assert done.status == 1
    assert "wr0ng" not in done.out
    assert [words for words in ("letter.html", "app password", "mailbox.smtp") if words not in done.out] == []


def test_doctor_tells_a_port_without_tls_from_a_silent_one(world):
    world.config.write_text(world.config.read_text().replace('security = "none"', 'security = "tls"'))
    out = world.command("doctor").out
    assert out.count("WRONG_VERSION_NUMBER") == 2
    assert "does not answer" not in out


def test_doctor_quotes_a_refused_login_in_the_servers_own_words(world):
    (world.folder / "password").write_text("wr0ng")
    out = world.command("doctor").out
    assert "Details: [AUTHENTICATIONFAILED]" in out
    assert "b'" not in out


@pytest.mark.parametrize(("domain", "words"), [("yandex.ru", "IMAP"), ("mail.ru", "external"), ("gmail.com", "Google")])
def test_doctor_explains_a_refused_login_in_the_providers_terms(world, domain, words):
    """Only the address names the provider: the servers are still ours, on loopback."""
    world.config.write_text(world.config.read_text().replace("contest@example.org", f"x@{domain}"))
    assert any(words in line and "password" in line for line in world.command("doctor").out.splitlines())


def test_an_organisers_templates_override_ours_key_by_key(world):
    (world.folder / "templates/messages").mkdir(parents=True)
    (wordings := world.folder / "templates/messages/receipt.toml").write_text('status.accepted.ru = "Есть, {call}!"')
    world.submit()
    assert "Есть, R0CAA!" in world.tick().one("receipt").text
    assert "Замечаний нет" in world.sent[0].text
    wordings.write_text('status.accepted.ru = "Есть, {callsign}!"')
    assert "receipt.status.accepted" in world.command("doctor").out
