"""An error in a config or rule file is reported with its place and its fix."""

from pathlib import Path

import pytest

from robot import RobotError, load_rules
from robot.regulation.loading import find_rules
from robot.service.app.config import Config
from tests.support.logs import DFO, OMSK

CONFIG = """\
[mailbox]
address = "contest@example.org"
password_env = "LOGROBOT_PASSWORD"
imap = { host = "imap.example.org" }
smtp = { host = "smtp.example.org", port = 587 }

[[contest]]
rules = "dfo-hf-2025"
judges = ["judge@example.org"]
title = "Кубок Приамурья"
start = 2026-02-27T12:00:00Z
"""


@pytest.mark.parametrize("codec", ["utf-8-sig", "cp1251", "utf-16"])
def test_files_saved_on_windows_load(tmp_path, codec):
    rules = find_rules(DFO).read_text("utf-8")
    (tmp_path / "mine.toml").write_bytes(rules.replace("\n", "\r\n").encode(codec))
    (tmp_path / "config.toml").write_bytes(
        CONFIG.replace(DFO, "mine.toml").replace(" =", "\xa0=").replace("\n", "\r\n").encode(codec)
    )
    assert Config(tmp_path / "config.toml").contests[0].context.title == "Кубок Приамурья"
    assert load_rules(tmp_path / "mine.toml") == load_rules(DFO)


def test_a_new_start_moves_the_deadlines_and_ports_imply_their_security(tmp_path):
    (tmp_path / "config.toml").write_text(CONFIG, "utf-8")
    config = Config(tmp_path / "config.toml")
    calendar = config.contests[0].context.rules.calendar
    assert [f"{calendar.deadline:%F %R}", f"{calendar.checklog_deadline:%F %R}"] == [
        "2026-03-04 23:59",
        "2026-03-09 23:59",
    ]
    assert [(server.port, server.security) for server in map(config.server, ("imap", "smtp"))] == [
        (993, "tls"),
        (587, "starttls"),
    ]


@pytest.mark.parametrize(
    ("domain", "host"), [("bk.ru", "imap.mail.ru"), ("ya.ru", "imap.yandex.ru"), ("gmail.com", "imap.gmail.com")]
)
def test_known_providers_need_no_servers(tmp_path, domain, host):
    lines = [line for line in CONFIG.splitlines() if "host" not in line]
    (tmp_path / "config.toml").write_text("\n".join(lines).replace("contest@example.org", f"x@{domain}"), "utf-8")
    config = Config(tmp_path / "config.toml")
    assert config.server("imap").host == host
    assert 0 < config.send_per_day < 500


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("judges", "judgs", ["config.toml:9: contest[1].judgs", "judges"]),
        ('["judge@example.org"]', '"judge@example.org"', ["config.toml:9: contest[1].judges", "brackets"]),
        ("judge@example.org", "judge", ["config.toml:9:", "name@example.org"]),
        ("12:00:00Z", "12:00:00", ["config.toml:11: contest[1].start", "2026-02-27T12:00:00Z"]),
        ("T12:00:00Z", "", ["config.toml:11: contest[1].start", "time zone"]),
        ("start = 2026", "deadline = 2024", ["config.toml:11: contest[1].deadline", "before"]),
        ("dfo-hf-2025", "dfo-2025", ["config.toml:8: contest[1].rules", "dfo-hf-2025"]),
        ("port = 587", 'security = "none"', ["config.toml:5: mailbox.smtp.security", "starttls"]),
        ("port = 587", 'security = "ssl"', ["config.toml:5: mailbox.smtp.security", "tls"]),
        ("port = 587", "port = 99999", ["mailbox.smtp.port", "65535"]),
        ('imap = { host = "imap.example.org" }', "", ["mailbox.imap", "host ="]),
        ('password_env = "LOGROBOT_PASSWORD"', 'password = "s3cret"', ["config.toml:3:", "password_env"]),
        ('"LOGROBOT_PASSWORD"', "s3cret", ["config.toml:3:", "TOML"]),
        ("LOGROBOT_PASSWORD", "NO_SUCH_VARIABLE", ["config.toml:3: mailbox.password_env", "NO_SUCH_VARIABLE"]),
        ("[[contest]]", "[contest]", ["config.toml:7: contest", "[["]),
        ("start", 'time_zone = "MSK"\nstart', ["contest[1].time_zone", "Europe/Moscow"]),
        ("start", "norms = { percent = { 1 = 50 } }\nstart", ["contest[1].norms.top"]),
    ],
)
def test_mistakes_in_the_config(logrobot, tmp_path, monkeypatch, old, new, expected):
    monkeypatch.delenv("LOGROBOT_PASSWORD", raising=False)  # so that even an overlooked mistake connects nowhere
    (tmp_path / "config.toml").write_text(CONFIG.replace(old, new), "utf-8")
    done = logrobot("run", "--once", "--config", tmp_path / "config.toml")
    assert done.status == 2
    assert "s3cret" not in done.err
    assert [words for words in expected if words not in done.err] == []


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        (DFO, "tolerance_minutes", "tolerence_minutes", "tolerance_minutes"),
        (DFO, 'per = ["band", "tour"]', 'per = ["band", "round"]', "tour"),
        (DFO, 'bands = ["160m"]', 'bands = ["20m"]', "20m"),
        (DFO, 'each = "district"', 'each = "distrikt"', "district"),
        (DFO, 'inside = "SFO"', 'inside = "SF0"', "SFO"),
        (DFO, "checklogs = 2025-03-10", "checklogs = 2025-03-01", "2025-03-05"),
        (DFO, 'no_qsos = { severity = "refuse"', 'no_qsos = { severity = "warn"', "refuse"),
        (DFO, "dupe = { sev", "dupes = { sev", "dupe"),
        (DFO, "12:00:00Z, tours", "12:00:00, tours", "time zone"),
        (OMSK, "tour_minutes = 240", "tour_minutes = 0", "1"),
    ],
)
def test_mistakes_in_a_rule_file(tmp_path, name, old, new, expected):
    text = find_rules(name).read_text("utf-8")
    (tmp_path / "mine.toml").write_text(text.replace(old, new, 1), "utf-8")
    with pytest.raises(RobotError) as raised:
        load_rules(tmp_path / "mine.toml")
    place, _, problem = str(raised.value).partition(f"mine.toml:{text[: text.index(old)].count(chr(10)) + 1}: ")
    assert place, str(raised.value)
    assert expected in problem, str(raised.value)


@pytest.mark.parametrize(
    ("name", "old", "new", "key"),
    [
        (DFO, 'bands = ["80m", "40m"]', 'bands = ["80m"]', "scoring.points"),
        (DFO, 'id = "SOAB-LP"', 'id = "SOAB"', r"categories\[3\].id"),
        (OMSK, "tour_minutes = 240", "tour_minutes = 700", "period.stages"),
        (OMSK, "up_to_km = 200", "up_to_km = 50", "scoring.brackets"),
    ],
)
def test_contradictions_in_a_rule_file(tmp_path, name, old, new, key):
    (tmp_path / "mine.toml").write_text(find_rules(name).read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(RobotError, match=rf"mine.toml:\d+: {key}: "):
        load_rules(tmp_path / "mine.toml")


def test_the_example_config_loads_with_every_option_switched_on(tmp_path):
    text = (Path(__file__).parents[2] / "config.example.toml").read_text("utf-8")
    for name in ("logo.png", "background.jpg"):
        (tmp_path / name).touch()
    for variant, contests in ((text, 1), (text.replace("\n#-", "\n"), 2)):
        (tmp_path / "config.toml").write_text(variant, "utf-8")
        assert len(Config(tmp_path / "config.toml").contests) == contests
