"""`publish_command` runs when the site has changed, and its failure costs no email."""

import json
import shutil
import sys
from datetime import timedelta

import pytest

from robot.files.kinds import File
from tests.support.dovecot import PASSWORD
from tests.support.world import CLOSED, JUDGE, LOGS, wait_for

# Notes each run, with its environment and the pages that it sees. Files beside it make it fail or hang.
SCRIPT = """
import json, os, pathlib, sys, time
here = pathlib.Path(__file__).parent
pages = sorted(path.as_posix() for path in pathlib.Path().rglob("*.html"))
pathlib.Path("cache-of-the-uploader").write_text(str(time.time()))
with open(here / "runs", "a") as runs:
    print(json.dumps({"pages": pages, "env": dict(os.environ), "args": sys.argv[1:]}), file=runs)
while (here / "hang").exists():
    time.sleep(0.02)
if (here / "fail").exists():
    sys.exit("530 Login incorrect at ftp://club:hunter2@example.org/")
"""


def configure(world, *arguments, more=""):
    (script := world.folder / "upload.py").write_text(SCRIPT)
    world.configure(f"publish_command = {json.dumps([sys.executable, '-IS', str(script), *arguments])}\n{more}")


def runs(world):
    path = world.folder / "runs"
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []


def test_the_command_runs_in_the_sites_folder_only_when_the_site_has_changed(world):
    configure(world, "*", "$HOME; x")
    world.submit_all()
    assert [(run["pages"], run["args"]) for run in runs(world)] == [(["index.html", "logs.html"], ["*", "$HOME; x"])]
    world.submit(file=File("R0CAA.LOG", b"START-OF-LOG: 3.0\nCALLSIGN: R0CAA\n"))
    world.tick()
    assert len(runs(world)) == 1
    world.tick(CLOSED)
    world.tick()
    assert len(runs(world)) == 2
    assert "stations/R0CAA.html" in runs(world)[-1]["pages"]


def test_the_password_is_not_in_the_commands_environment(world, monkeypatch):
    configure(world)
    world.config.write_text(world.config.read_text().replace('password_file = "password"', 'password_env = "MAIL_PW"'))
    for name, value in {"MAIL_PW": PASSWORD, "COPY": PASSWORD, "CREDENTIALS_DIRECTORY": "x", "KEPT": "yes"}.items():
        monkeypatch.setenv(name, value)
    world.tick()
    assert runs(world)[0]["env"].keys() & {"MAIL_PW", "COPY", "CREDENTIALS_DIRECTORY", "KEPT"} == {"KEPT"}


def test_a_failure_is_reported_once_and_retried_until_it_passes(world):
    configure(world)
    (world.folder / "fail").touch()
    world.submit()
    sent = world.tick(status=1)
    assert sent.one("receipt").status == "accepted"
    (warning,) = [email.text for email in sent.of("digest", JUDGE) if "Сайт не обновлён" in email.text]
    assert "530 Login incorrect" in warning
    assert "hunter2" not in warning + world.last_run.err
    assert world.status()["healthy"] is False
    world.tick(timedelta(seconds=30))
    assert len(runs(world)) == 1
    assert world.tick(status=1) == []
    (world.folder / "fail").unlink()
    world.tick(timedelta(minutes=2))
    assert len(runs(world)) == 3
    assert world.status()["healthy"] is True


def test_a_missing_program_is_reported_and_a_corrected_command_runs_at_once(world):
    world.configure('publish_command = ["rsync -r . elsewhere"]')
    assert "“rsync -r . elsewhere” is not found" in world.command("doctor").out
    assert "не запускается" in world.tick(status=1).of("digest")[-1].text
    configure(world)
    world.tick(timedelta(seconds=1))
    assert len(runs(world)) == 1


def test_the_judges_get_the_end_of_a_long_output_without_colour_codes(world):
    script = r"import sys; sys.exit('start ' + 'x' * 500 + ' \x1b[31mno space\x1b[0m')"
    world.configure(f"publish_command = {json.dumps([sys.executable, '-IS', '-c', script])}")
    assert f"…{'x' * 390} no space)" in world.tick(status=1).of("digest")[-1].text


def test_doctor_objects_to_two_contests_at_one_address(world):
    def doctor(other_url):
        other = f'[[contest]]\nrules = "amur-vhf"\njudges = ["{JUDGE}"]\nsite_url = "{other_url}"'
        world.configure(f'site_url = "https://example.org/contest/"\n{other}')
        return world.command("doctor").out

    assert "is also given for amur-vhf" in doctor("https://example.org/contest/index.html")
    assert "is also given" not in doctor("https://example.org/contest/vhf/")


def test_a_command_that_hangs_is_killed(world):
    configure(world, more="publish_timeout_seconds = 0.2")
    (world.folder / "hang").touch()
    assert "не завершилась за 0.2 с" in world.tick(status=1).of("digest")[-1].text


def test_the_daemon_answers_while_the_command_runs_and_then_uploads_what_changed(world):
    configure(world)
    world.config.write_text(world.config.read_text().replace("[mailbox]", "[mailbox]\npoll_seconds = 0.1"))
    (world.folder / "hang").touch()
    robot = world.start()
    try:
        wait_for(lambda: runs(world))
        world.submit()
        wait_for(lambda: world.collect().of("receipt"))
        wait_for(lambda: "R0CAA" in (world.results_folder / "site/logs.html").read_text("utf-8"))
        assert len(runs(world)) == 1
    finally:
        (world.folder / "hang").unlink()
    wait_for(lambda: len(runs(world)) == 2)
    robot.terminate()
    assert robot.wait() == 0


def test_a_rehearsal_never_runs_the_command(world):
    configure(world)
    (mail := world.folder / "mail").mkdir()
    for call in LOGS:
        email = world.submit(call)
        email["Date"] = "Sat, 01 Mar 2025 08:00:00 +0000"
        (mail / f"{call}.eml").write_bytes(email.as_bytes())
    assert world.command("rehearse", mail, "--out", world.folder / "out").status == 0
    assert (world.folder / "out/site/stations/R0CAA.html").exists()
    assert runs(world) == []


def test_adding_the_command_uploads_the_site_and_mails_nobody(world):
    world.submit_all()
    world.tick(CLOSED)
    configure(world, more='site_url = "https://example.org/"')
    assert world.tick() == []
    assert len(runs(world)) == 1


@pytest.mark.skipif(not shutil.which("rsync"), reason="rsync is not installed")
def test_the_rsync_recipe_mirrors_the_site(world):
    (host := world.folder / "host").mkdir()
    (host / "stale.html").touch()
    world.configure(f'publish_command = ["rsync", "-rt", "--delete", "./", "{host}/"]')
    world.submit()
    world.tick()
    assert sorted(path.name for path in host.iterdir()) == ["index.html", "logs.html"]


@pytest.mark.parametrize(("mode", "cause"), [(0o644, "chmod +x"), (0o755, "концами строк Windows")])
def test_a_script_that_cannot_start_is_reported_with_the_cause(world, mode, cause):
    (script := world.folder / "upload.sh").write_bytes(b"#!/bin/sh\r\ntrue\r\n")
    script.chmod(mode)
    world.configure('publish_command = ["./upload.sh"]')
    world.submit()
    assert cause in world.tick(status=1).of("digest")[-1].text
