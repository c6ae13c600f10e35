"""`rehearse`, which replays past emails through the real robot."""

import json
import mailbox
import socket
from datetime import timedelta
from email.utils import format_datetime, parsedate_to_datetime

import pytest

from robot.demo.mail_client import compose_email
from tests.support.dovecot import ADDRESS, free_port
from tests.support.files import pdf_text
from tests.support.logs import DFO, cabrillo, dfo
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, JUDGE, LOGS, OPEN, SentEmail, SentEmails, address_of

EVERYONE = sorted(map(address_of, LOGS))
HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def saved_email(at, sender, subject, text="", files=()):
    message = compose_email(sender, ADDRESS, subject, text, files)
    del message["Date"]
    if at:
        message["Date"] = format_datetime(at)
    return message.as_bytes()


def log(call, at, file=None, sender=None):
    return saved_email(at, sender or address_of(call), f"{call} SOAB", files=[file or LOGS[call]])


THREE = [log(call, OPEN + number * HOUR) for number, call in enumerate(LOGS)]


def save(path, emails, form="eml"):
    if form == "eml":
        path.mkdir()
        for number, raw in enumerate(emails):
            (path / f"{number}.eml").write_bytes(raw)
        return path
    box = mailbox.mbox(path) if form == "mbox" else mailbox.Maildir(path)
    for raw in emails:
        box.add(raw)
    box.close()
    return path


def entries(out):
    return {entry["call"]: entry for entry in json.loads((out / "results.json").read_bytes())["entries"]}


def sent(out):
    emails = SentEmails(SentEmail("", path.read_bytes()) for path in sorted((out / "letters").iterdir()))
    for email in emails:
        email.to = email.message["To"]
    return emails


@pytest.fixture
def rehearse(logrobot, tmp_path, monkeypatch):
    """Return a function that rehearses these emails. Any network connection fails the test."""

    def run(emails, *options, form="eml"):
        monkeypatch.setattr(socket.socket, "connect", lambda *details: pytest.fail("a rehearsal connected"))
        mail = save(tmp_path / "mail", emails, form)
        return logrobot("rehearse", "--rules", DFO, mail, "--out", tmp_path / "out", *options)

    return run


@pytest.mark.parametrize("form", sweep(["eml", "mbox", "maildir"], quick="mbox"))
def test_past_mail_is_played_at_its_own_dates_up_to_the_diplomas(rehearse, tmp_path, form):
    late = log("R0CDD", OPEN + 6 * DAY, dfo("R0CDD", "HK06", "3650 1230 1 R0JBB 5 AM13"))
    done, out = rehearse([late, *reversed(THREE)], form=form), tmp_path / "out"
    assert (done.status, done.err) == (0, "")
    statuses = {call: (entry["status"], entry["score"]) for call, entry in entries(out).items()}
    assert statuses == dict.fromkeys(LOGS, ("ranked", 10)) | {"R0CDD": ("checklog", 0)}
    assert "для контроля (получен после срока)" in (out / "reports/R0CDD.txt").read_text("utf-8-sig")
    emails = sent(out)
    dates = [parsedate_to_datetime(receipt.message["Date"]) for receipt in emails.of("receipt")]
    assert dates == [OPEN, OPEN + HOUR, OPEN + 2 * HOUR, OPEN + 6 * DAY]
    assert set(EVERYONE) <= set(emails.of("preliminary").recipients) & set(emails.of("final").recipients)
    assert len(emails.of("digest")) > 1
    assert (out / "protocol.pdf").is_file()
    assert any(name.endswith(".pdf") for name in emails.one("final", EVERYONE[0]).files)


def test_it_goes_on_without_judges_and_says_what_they_would_have_had_to_decide(rehearse, tmp_path):
    rival = log("R0CAA", OPEN + DAY, dfo("R0CAA", "HK06", "3650 1200 1 R0ZZZ 1 AM13"), "other@example.org")
    question = saved_email(OPEN + DAY, "asker@example.org", "Регламент", "Можно ли работать из двух мест?")
    protest = saved_email(CLOSED + DAY, EVERYONE[0], "Протест R0CAA", "Прошу засчитать строку 8.")
    done, out = rehearse([*THREE, rival, question, protest]), tmp_path / "out"
    assert (done.status, entries(out)["R0CAA"]["score"], sent(out).of("final").recipients) == (0, 10, EVERYONE)
    for text in (done.out, (out / "for-judges.txt").read_text("utf-8")):
        assert [words for words in ("other@example.org", "из двух мест", "строку 8") if words not in text] == []


def test_it_lifts_the_brake_and_says_so(rehearse, tmp_path):
    lonely = [log(call, OPEN, dfo(call, "HK06", "3650 1200 1 R0ZZZ 1 AM13")) for call in LOGS]
    assert "the rehearsal approved it" in rehearse(lonely).out
    assert sent(tmp_path / "out").of("final").recipients == EVERYONE


def test_other_years_emails_and_emails_with_no_date(rehearse, tmp_path):
    old = cabrillo("R0CAA", "HK06", ["QSO: 3650 PH 2024-02-23 1200 R0CAA 1 HK06 R0JBB 1 AM13"])
    others = [log("R0CAA", OPEN + years * 365 * DAY, old, "old@example.org") for years in (-1, 1)]
    done = rehearse([*others, *THREE[:2], log("R0LCC", None)])
    assert "no date: 1" in done.err
    assert "long after it: 2" in done.err
    assert sent(tmp_path / "out").of("receipt").recipients == EVERYONE


def test_a_senders_wrong_clock_does_not_lose_the_log(rehearse, tmp_path):
    done = rehearse([THREE[0], log("R0JBB", OPEN.replace(year=2003)), log("R0LCC", OPEN.replace(year=2037))])
    assert [entry["score"] for entry in entries(tmp_path / "out").values()] == [10, 10, 10]
    assert "2 (r0jbb@example.org, r0lcc@example.org)" in done.err


def test_the_committees_own_emails_are_left_out_but_not_a_log_that_it_sent_to_itself(rehearse, tmp_path):
    returned = log("R0CAA", OPEN - HOUR, sender=ADDRESS).replace(f"To: {ADDRESS}".encode(), b"To: r0caa@example.org")
    done = rehearse([returned, *THREE[:2], log("R0LCC", OPEN, sender=ADDRESS)], form="mbox")
    assert f"own address ({ADDRESS}): 1" in done.err
    assert "nothing to decide" in done.out
    assert sorted(entries(tmp_path / "out")) == sorted(LOGS)


def test_each_station_that_was_refused_is_named(rehearse, tmp_path):
    done = rehearse(
        [THREE[0], saved_email(OPEN, EVERYONE[1], "log", files=[LOGS["R0JBB"]]), log("R0LCC", CLOSED + DAY)]
    )
    text = " ".join(done.out.split())
    assert "(r0jbb@example.org) was refused for its form" in text
    assert "(r0lcc@example.org) was not accepted" in text
    assert "из-за ошибок в оформлении" in pdf_text((tmp_path / "out/protocol.pdf").read_bytes())


def test_mail_of_another_day_asks_for_the_start(rehearse, tmp_path):
    done = rehearse([*THREE, log("R0CAA", None)], "--start", "2026-02-27T12:00:00Z")
    assert done.status == 1
    assert "--start" in done.err
    assert "2025-03-01" in done.err
    assert not (tmp_path / "out").exists()


def test_mail_without_a_good_log_fails_but_leaves_the_replies(rehearse, tmp_path):
    done = rehearse([saved_email(OPEN, EVERYONE[0], "R0CAA SOAB")])
    assert done.status == 1
    assert "No log was accepted" in done.out
    assert sent(tmp_path / "out").one("receipt").status == "refused"


def test_a_second_rehearsal_leaves_nothing_of_the_first_and_compare_reads_it(rehearse, logrobot, tmp_path):
    out = tmp_path / "out"
    rehearse(THREE)
    (out / "letters/1.eml").write_bytes(THREE[0])
    assert logrobot("rehearse", "--rules", DFO, save(tmp_path / "two", THREE[:2]), "--out", out).status == 0
    assert [*out.rglob("*R0LCC*"), *out.rglob("*r0lcc*")] == []
    assert (out / "letters/1.eml").exists()
    rows = [f"{call};{entry['score']}" for call, entry in entries(out).items()]
    (tmp_path / "official.csv").write_text("\n".join(["Позывной;Результат", *rows]), "cp1251")
    assert logrobot("compare", out / "results.json", tmp_path / "official.csv").status == 0


def test_with_a_config_it_reads_the_mailbox_and_leaves_it_and_the_data_alone(dovecot_world, tmp_path):
    world, out = dovecot_world, tmp_path / "out"
    world.submit("R0CAA")
    world.tick()
    world.submit("R0JBB", folder="Нежелательное")
    world.submit("R0LCC")
    world.configure(contest='publish = "approval"\nstart = 2027-02-26T12:00:00Z')
    before = {path: path.read_bytes() for path in world.data.rglob("*") if path.is_file()}
    done = world.command("rehearse", "--start", "2025-02-28T12:00:00Z", "--out", out)
    assert (done.status, sorted(entries(out)), done.out.count("approved it")) == (0, sorted(LOGS), 2)
    assert sent(out).of("final").recipients == EVERYONE
    assert JUDGE in sent(out).recipients
    assert world.collect() == []
    assert {path: path.read_bytes() for path in world.data.rglob("*") if path.is_file()} == before
    with world.imap.client() as client:
        client.select_folder("INBOX", readonly=True)
        assert client.search("SEEN") == []


def test_a_mailbox_that_cannot_be_read_is_an_error(world, tmp_path):
    world.configure(imap=f'port = {free_port()}, security = "none"')
    done = world.command("rehearse", "--out", tmp_path / "out")
    assert done.status == 1
    assert "does not answer" in done.err
    assert not world.data.exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "mail --out out",
        f"--rules {DFO} --out out",
        f"--rules {DFO} --config config.toml mail --out out",
        f"--rules {DFO} missing --out out",
        f"--rules {DFO} mail --out mail/out",
        f"--rules {DFO} mail --out password",
        "--rules unknown mail --out out",
        "--config config.toml --out data/results",
    ],
)
def test_wrong_usage(world, logrobot, monkeypatch, arguments):
    monkeypatch.chdir(world.folder)
    save(world.folder / "mail", THREE)
    done = logrobot("rehearse", *arguments.split())
    assert done.status == 2
    assert done.err
    assert not (world.folder / "out").exists()


def test_emails_of_one_time_are_taken_in_the_order_in_which_they_were_saved(logrobot, tmp_path):
    corrected = log("R0CAA", OPEN, dfo("R0CAA", "HK06", "3650 1200 1 R0JBB 1 AM13"))
    mail = save(tmp_path / "mail", [*THREE, corrected])
    assert logrobot("rehearse", "--rules", DFO, mail, "--out", tmp_path / "out").status == 0
    assert entries(tmp_path / "out")["R0CAA"]["claimed"] == 1
