"""Every command works in a simulation of Windows, under a cp1251 locale. See `tests/support/windows`."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from robot.cli.arguments import COMMANDS
from tests.support.command import AS_PROCESS, CommandResult
from tests.support.logs import DFO
from tests.support.world import CLOSED, EVERYONE, FINAL, JUDGE, LOGS, address_of, wait_for

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def locales(tmp_path_factory):
    """A folder with the compiled locale ru_RU.CP1251."""
    folder = tmp_path_factory.mktemp("locales")
    if not Path("/usr/share/i18n/locales/ru_RU").exists():
        pytest.skip("the package `locales` is not installed")
    subprocess.run(["localedef", "-i", "ru_RU", "-f", "CP1251", folder / "ru_RU.CP1251"], check=True)
    return folder


@pytest.fixture
def windows(world, locales, monkeypatch):
    """Make the world's commands and daemons run in the simulation, and return a function that runs any command."""
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "PYTHONUTF8", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LOCPATH", str(locales))
    monkeypatch.setenv("LC_CTYPE", "ru_RU.CP1251")
    monkeypatch.setenv("PYTHONWARNDEFAULTENCODING", "1")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(ROOT / "tests/support/windows"), str(ROOT)]))

    def run(*arguments):
        words = [str(argument) for argument in arguments]
        command = [*AS_PROCESS, *(word.encode("cp1251") for word in words)]
        done = subprocess.run(command, cwd=world.folder, stdin=subprocess.DEVNULL, capture_output=True)
        assert b"Traceback" not in done.stderr, done.stderr.decode()
        run.commands |= {words[0], " ".join(words[:2])}
        return CommandResult(done.returncode, done.stdout.decode(), done.stderr.decode())

    run.commands = set()
    world.command = run  # config.toml is in the working folder
    return run


def test_a_log_gets_its_receipt(world, windows):
    world.submit()
    assert world.tick().one("receipt").status == "accepted"


@pytest.mark.slow
def test_the_simulation_takes_effect(windows):
    code = "import locale, os, sys; print(locale.getencoding(), hasattr(os, 'fork'), sys.modules['fcntl'])"
    assert subprocess.check_output([AS_PROCESS[0], "-c", code]).split() == [b"CP1251", b"False", b"None"]


@pytest.mark.slow
def test_a_whole_contest_and_every_command(world, windows):
    def succeeds(*arguments):
        done = windows(*arguments)
        assert done.status == 0, done.err + done.out
        return done.out

    (world.folder / "mail").mkdir()
    world.configure("brake_percent = 0")
    for call in LOGS:
        (world.folder / f"mail/{call}.eml").write_bytes(world.submit(call).as_bytes())
    assert world.tick().of("receipt").recipients == EVERYONE
    assert "Робот работает нормально" in succeeds("status", "--now", world.now.isoformat())
    world.decide("штраф R0CAA 1 небрежный отчёт")
    assert "небрежный отчёт" in succeeds("journal")
    assert world.tick(CLOSED).of("preliminary").recipients == EVERYONE
    finals = world.tick(FINAL).of("final")
    assert finals.recipients == EVERYONE
    assert any(name.endswith(".pdf") for name in finals[0].files)

    succeeds("results", "--out", "итоги")
    succeeds("export", "--out", "logs")
    for _ in range(2):  # the second time replaces the files
        succeeds("judge", "--rules", DFO, "--out", "judged", "logs")
    assert len(json.loads((world.folder / "judged/results.json").read_bytes())["entries"]) == 3
    succeeds("compare", "judged/results.json", "judged/results.csv")
    (log := world.folder / LOGS["R0CAA"].name).write_bytes(LOGS["R0CAA"].data)
    assert json.loads(succeeds("check", "--rules", DFO, "--json", log))
    succeeds("rehearse", "--rules", DFO, "--out", "rehearsed", "mail")
    assert (world.folder / "rehearsed/protocol.pdf").is_file()
    succeeds("init", "--dir", "new", "--rules", DFO, "--address", "contest@yandex.ru", "--judge", JUDGE)
    for command in [
        "doctor",
        "certificate",
        "outbox",
        "retry",
        "replay",
        f"import {log.name}",
        "backup copy.sqlite3",
        "restore copy.sqlite3",
        "rules list",
        f"rules show {DFO}",
        f"rules test {DFO}",
        "season judged rehearsed --out season",
        "demo --out demo",
    ]:
        succeeds(*command.split())
    assert COMMANDS.keys() - windows.commands == set()


@pytest.mark.slow
def test_the_daemon_answers_excludes_a_rival_and_stops_on_ctrl_c(world, windows):
    world.configure(mailbox="poll_seconds = 0.2")
    daemon = world.start()
    world.submit()
    wait_for(lambda: world.collect() is not None and world.sent.of("digest"))
    assert world.sent.one("receipt").to == address_of("R0CAA")
    assert windows("run", "--once").status == 1
    daemon.send_signal(signal.SIGINT)
    assert daemon.wait() == 0
    assert b"Traceback" not in (world.folder / "robot.log").read_bytes()
