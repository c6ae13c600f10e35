"""Contests, configs and rule files from earlier versions of the robot keep working after an upgrade."""

import json
import os
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from robot.files.kinds import File
from robot.service.app.config import Config
from tests.support import fork_server
from tests.support.logs import DFO, dfo
from tests.support.world import CLOSED, DAY, EVERYONE, FINAL, JUDGE, LOGS, PAST_UNDO_WINDOW

RELEASE = "86c2f77"  # 1.0.0
REPR_DIGESTS = "9d71cd0"  # the last commit whose stored digests depend on class names
A, B, C = EVERYONE
STRANGER = "stranger@example.org"


class Release:
    """The robot as it was at an earlier commit, installed in a folder of its own."""

    def __init__(self, folder, commit):
        self.source, self.installed = folder / "source", folder / "installed"
        archive = subprocess.run(["git", "archive", commit], cwd=Path(__file__).parents[2], capture_output=True)
        if archive.returncode:
            pytest.skip("this checkout lacks the history")
        self.source.mkdir()
        subprocess.run(["tar", "-x"], input=archive.stdout, cwd=self.source, check=True)
        options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", self.installed]
        subprocess.run([sys.executable, "-m", "pip", "install", *options, self.source], check=True)

    def __enter__(self):
        command = [sys.executable, fork_server.__file__]
        self._server = subprocess.Popen(
            command, cwd=self.installed, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        return self

    def __exit__(self, *details):
        self._server.communicate()

    def run(self, *arguments):
        """Run a command of this release in a process of its own, and return its output. It must succeed."""
        print(json.dumps([list(map(str, arguments)), dict(os.environ)]), file=self._server.stdin, flush=True)
        status, out, err = json.loads(self._server.stdout.readline())
        assert status == 0, err
        return out

    def tick(self, world, at=None):
        world.now = at or world.now + timedelta(minutes=2)
        self.run("run", "--once", "--config", world.config, "--now", world.now.isoformat())
        return world.collect()

    def decide(self, world, words):
        self.run("decide", "--config", world.config, "--now", world.now.isoformat(), *words.split())


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    with Release(tmp_path_factory.mktemp("release"), RELEASE) as release:
        assert "1.0.0" in release.run("--version")
        yield release


@pytest.fixture(scope="module")
def previous(tmp_path_factory):
    with Release(tmp_path_factory.mktemp("previous"), REPR_DIGESTS) as release:
        yield release


def stored_editions(world):
    """Return the number and state of each edition. Every judging adds one to the list."""
    with world.store() as store:
        return [(edition.number, edition.state) for edition in store.editions.of_contest(DFO)]


def to_entrants(emails):
    return sorted((email.kind, email.to) for email in emails if email.to != JUDGE)


def test_a_draft_its_approval_and_queued_results_survive_new_digests(world, previous):
    world.configure('publish = "approval"')
    for call in LOGS:
        world.submit(call)
    previous.tick(world)
    world.smtp.refuse_recipients[B] = "450 4.2.1 Mailbox busy"
    world.mail(JUDGE, *previous.tick(world, CLOSED).one("digest").link("утвердить"))
    assert previous.tick(world).of("preliminary").recipients == [A, C]
    previous.decide(world, "penalty R0CAA 1 опоздание")
    previous.tick(world)
    previous.decide(world, "approve проверено")  # without a number, an approval names the draft by its digest
    assert stored_editions(world) == [(1, "published"), (2, "draft")]
    world.smtp.refuse_recipients.clear()

    sent = world.tick() + world.tick(DAY)
    assert stored_editions(world) == [(1, "published"), (2, "published")]
    assert to_entrants(sent) == [("correction", A), ("preliminary", B)]
    assert world.status()["healthy"]


@pytest.mark.slow
def test_final_results_are_not_judged_or_sent_again_under_new_digests(world, previous):
    for call in LOGS:
        world.submit(call)
    previous.tick(world, CLOSED)
    assert previous.tick(world, FINAL).of("final").recipients == EVERYONE
    assert world.tick(DAY) == []
    assert stored_editions(world) == [(1, "published"), (2, "published")]

    world.configure("brake_percent = 40")  # judges again, and compares with the stored summaries and certificates
    assert world.tick(DAY) == []
    assert stored_editions(world) == [(1, "published"), (2, "published"), (2, "published")]
    world.decide("penalty R0CAA 1 опоздание")  # this release gives the same finals, so a ruling needs no approval
    assert A in world.tick().of("correction").recipients


@pytest.mark.slow
def test_finals_that_this_release_reads_differently_change_only_with_approval(world, previous):
    def published_scores():
        return [entry["score"] for entry in json.loads((world.results_folder / "results.json").read_bytes())["entries"]]

    log = LOGS["R0CAA"]
    world.submit(file=File(log.name, log.data.replace(b"R0JBB", b"R0 JBB", 1)))
    world.submit("R0JBB")
    world.submit("R0LCC")
    previous.tick(world, CLOSED)
    previous.tick(world, FINAL)
    assert world.tick(DAY) == []

    (world.results_folder / "protocol.pdf").unlink()
    sent = world.tick() + world.tick()
    assert to_entrants(sent) == []
    assert published_scores() == [5, 5, 10]
    world.mail(JUDGE, *world.sent.of("digest")[-1].link("утвердить"))
    assert world.tick(DAY).of("correction").recipients == [A, B]  # R0LCC keeps its score and first place
    assert published_scores() == [10, 10, 10]


@pytest.mark.slow
def test_a_config_edited_during_the_upgrade_takes_effect(world, previous):
    for call in LOGS:
        world.submit(call)
    previous.tick(world, CLOSED)
    world.configure('title = "Новое название"')
    assert to_entrants(world.tick()) == []
    assert "Новое название" in (world.results_folder / "reports/R0CAA.txt").read_text("utf-8-sig")


def test_a_contest_begun_under_1_0_ends_with_nothing_lost_or_sent_twice(world, old):
    for call in LOGS:
        world.submit(call)
    world.submit(file=dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"), sender=STRANGER)
    digest = old.tick(world).one("digest")
    world.reply(digest, "штраф R0JBB 1 опоздание")
    old.tick(world)
    world.smtp.refuse_recipients[C] = "450 4.2.1 Mailbox busy"
    world.reply(old.tick(world, CLOSED).one("preliminary", A), "В строке 8 номер принят верно.")
    world.smtp.refuse_recipients[A] = "450 4.2.1 Mailbox busy"
    protest = old.tick(world).one("protest")
    world.smtp.refuse_recipients.clear()

    (state,) = world.status()["contests"]
    assert [state[key] for key in ("phase", "entries", "held", "protests")] == ["preliminary", 3, [4], [1]]
    queued = [email for email in world.tick(DAY) if email.to != JUDGE]
    assert sorted((email.kind, email.to) for email in queued) == [("preliminary", C), ("protest-receipt", A)]
    assert world.tick(FINAL).of("final") == []
    world.mail(JUDGE, *protest.link("ответ 1 Протест отклонён"))
    world.decide("reject 4 не подтверждён")
    world.tick()
    world.tick(PAST_UNDO_WINDOW)

    emails = [(email.to, email.status or email.kind) for email in world.sent if email.to != JUDGE]
    expected = [(to, kind) for to in EVERYONE for kind in ("accepted", "preliminary", "final")]
    expected += [(A, kind) for kind in ("confirmation", "protest-receipt", "protest-answer")]
    assert sorted(emails) == sorted([*expected, (STRANGER, "held"), (STRANGER, "refused")])
    assert {call: entry["score"] for call, entry in world.results().items()} == {"R0CAA": 10, "R0JBB": 9, "R0LCC": 10}
    assert world.counted_files() == sorted(file.data for file in LOGS.values())
    assert world.status()["healthy"]


@pytest.mark.slow
def test_a_link_from_1_0_approves_the_results_that_it_was_sent_with(world, old):
    world.configure('publish = "approval"')
    for call in LOGS:
        world.submit(call)
    link = old.tick(world, CLOSED).one("digest").link("утвердить")
    world.mail(JUDGE, *link)
    assert world.tick().of("preliminary").recipients == EVERYONE
    world.tick(FINAL)
    world.mail(JUDGE, *link)
    assert world.tick().of("final") == []


@pytest.mark.slow
def test_results_and_corrections_queued_by_1_0_are_sent_as_one_email(world, old):
    for call in LOGS:
        world.submit(call)
    old.tick(world)
    world.smtp.refuse_recipients[B] = "450 4.2.1 Mailbox busy"
    old.tick(world, CLOSED)
    old.decide(world, "penalty R0JBB 1 опоздание")
    old.tick(world)
    world.smtp.refuse_recipients.clear()
    (email,) = (sent for sent in world.tick(DAY) if sent.to != JUDGE)
    assert (email.kind, email.to) == ("preliminary", B)
    assert "опоздание" in email.files["R0JBB.txt"].decode()


@pytest.mark.slow
def test_a_contest_finished_under_1_0_is_not_mailed_again(world, old):
    for call in LOGS:
        world.submit(call)
    old.tick(world, CLOSED)
    assert len(old.tick(world, FINAL).of("final")) == 3
    assert world.tick(100 * DAY) == []
    assert world.status()["healthy"]


def test_rule_files_from_1_0_load_and_their_examples_pass(logrobot, old):
    files = sorted((old.source / "rules").glob("*.toml"))
    done = logrobot("rules", "test", *files)
    assert len(files) == 8
    assert done.status == 0, done.out + done.err


def test_the_example_config_from_1_0_loads(old):
    assert [contest.name for contest in Config(old.source / "config.example.toml").contests] == ["dfo-hf-2025"]


def test_the_python_example_from_1_0_runs(old, tmp_path, monkeypatch, capsys):
    (tmp_path / "logs").mkdir()
    for file in LOGS.values():
        (tmp_path / "logs" / file.name).write_bytes(file.data)
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (old.source / "docs/python-api.md").read_text("utf-8"), re.DOTALL)[1], {})
    assert capsys.readouterr().out == "R0CAA 10\nR0JBB 10\nR0LCC 10\n"


def test_results_json_keeps_every_key_and_value_from_1_0(logrobot, old, tmp_path):
    def contains(new, released):
        if isinstance(released, dict):
            return all(contains(new.get(key), value) for key, value in released.items())
        if isinstance(released, list):
            return len(new) == len(released) and all(map(contains, new, released))
        return new == released

    (logs := tmp_path / "logs").mkdir()
    for file in LOGS.values():
        (logs / file.name).write_bytes(file.data)
    for run, out in ((old.run, "old"), (logrobot, "new")):
        run("judge", "--quick", "--rules", "dfo-hf-2025", logs, "--out", tmp_path / out)
    assert contains(*(json.loads((tmp_path / out / "results.json").read_bytes()) for out in ("new", "old")))


def submit_with_forged_logs(world):
    """Email the usual logs, and two more whose senders fail DMARC."""
    for call in LOGS:
        world.submit(call)
    for call, policy in (("R0FFF", "reject"), ("R0GGG", "none")):
        headers = {"Authentication-Results": f"mx.example.org; dmarc=fail (p={policy})"}
        world.submit(call, dfo(call, "SL01", "3650 1220 1 R0JBB 4 AM13"), headers=headers)


@pytest.mark.slow
def test_forged_logs_do_not_reopen_a_contest_finished_under_1_1(world, previous):
    submit_with_forged_logs(world)
    previous.tick(world, CLOSED)
    assert previous.tick(world, FINAL).of("final").recipients == EVERYONE
    assert world.tick(DAY) + world.tick(4 * DAY) == []
    (state,) = world.status()["contests"]
    assert (state["phase"], state["held"]) == ("final", [])
    assert stored_editions(world) == [(1, "published"), (2, "published")]


@pytest.mark.slow
def test_forged_logs_from_1_1_wait_for_the_judges_and_nothing_is_sent_again(world, previous):
    submit_with_forged_logs(world)
    previous.tick(world, CLOSED)
    assert to_entrants(world.tick()) == []
    assert world.status()["contests"][0]["held"] == [4, 5]
    assert "R0GGG" in world.tick(FINAL).one("digest").text
    world.decide("reject 4-5 не подтверждены")
    assert to_entrants(world.tick()) == [("final", address) for address in EVERYONE]
