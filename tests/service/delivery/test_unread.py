"""An email or a folder that the server fails to return does not block the others."""

import re
from datetime import timedelta

import pytest

from robot.mail import imap_connection
from tests.support.rewriting import KEEP_ALIVE, Rewriter
from tests.support.world import CLOSED, JUDGE, LOGS, OPEN, address_of

A, B, C = map(address_of, LOGS)
# The fake server numbers a folder's emails from 101.
FIRST_BODY = rb"Spam UID FETCH \S*101\S* .*BODY"
FAULTS = {
    "no to fetch": (FIRST_BODY, b"TAG NO Some messages could not be FETCHed (Failure)"),
    "nil body": (FIRST_BODY, b"* 1 FETCH (UID 101 BODY[] NIL)\r\nTAG OK done"),
    "garbled body": (FIRST_BODY, b"* 1 FETCH (UID 101 BODY[] (\r\nTAG OK done"),
    "bye": (FIRST_BODY, b"* BYE Internal error"),
    "endless body": (FIRST_BODY, KEEP_ALIVE),
    "no to listing": (rb"Spam UID FETCH \S*101", b"TAG NO System error"),
    "no date": (rb"Spam UID FETCH \S*101", b"* 1 FETCH (UID 101 INTERNALDATE NIL)\r\nTAG OK done"),
    "no to search": (rb"Spam UID SEARCH", b"TAG NO [UNAVAILABLE] UID SEARCH Backend error"),
    "no to examine": (rb'EXAMINE "Spam"', b"TAG NO Try later"),
    "no uidvalidity": (rb'EXAMINE "Spam"', b"TAG OK [READ-ONLY] done"),
    "no to list": (rb" LIST ", b"TAG NO Try later"),
}


@pytest.fixture
def relay(world):
    with Rewriter(world.imap.imap_port) as rewriter:
        world.configure(imap=f'port = {rewriter.port}, security = "none"')
        yield rewriter


@pytest.fixture
def fake_clock(relay, monkeypatch):
    monkeypatch.setattr(imap_connection, "time", relay.clock)
    monkeypatch.setattr(imap_connection, "threading", relay.clock)


def unread_before(world, moment):
    with world.store() as store:
        return store.unread.before(moment)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_spam_folder_is_passed_by_reported_and_tried_again(world, relay, fake_clock, fault):
    pattern, answer = FAULTS[fault]
    relay.answers[pattern] = answer
    world.submit("R0CAA", folder="Spam")
    world.submit("R0JBB")
    assert world.tick(status=1).of("receipt").recipients == [B]
    assert "Часть почты не читается" in world.tick(status=1).one("digest", JUDGE).text
    with world.store() as store:
        assert store.state.last_good_poll == world.now
    assert len(unread_before(world, world.now)) == 1
    assert world.status()["healthy"] is False
    relay.answers.clear()
    assert world.tick().of("receipt").recipients == [A]
    assert unread_before(world, world.now) == []
    assert world.status()["healthy"] is True


def test_the_emails_after_an_unreadable_one_are_downloaded_once(world, relay):
    pattern, relay.answers[pattern] = FIRST_BODY, FAULTS["nil body"][1]
    for call in LOGS:
        world.submit(call, folder="Spam")
    assert world.tick(status=1).of("receipt").recipients == [B, C]
    relay.heard.clear()
    world.tick(status=1)
    assert [line.split()[3] for line in relay.heard if b"BODY" in line] == [b"101"]
    assert (len(unread_before(world, world.now)), unread_before(world, OPEN)) == (1, [])


def test_an_unreadable_email_that_is_older_than_the_contest_or_deleted_hides_nothing(world, relay):
    relay.answers[rb"Spam UID FETCH .*(SIZE|BODY)"] = b"TAG NO Cannot open the file"
    world.submit("R0CAA", folder="Spam", at=OPEN - timedelta(days=300))
    world.submit("R0JBB", folder="Spam", at=OPEN)
    world.tick(status=1)
    assert [unread.uid for unread in unread_before(world, world.now)] == [102]
    with world.imap.client() as client:
        client.select_folder("Spam")
        client.delete_messages([102])
        client.expunge()
    world.tick()
    assert unread_before(world, world.now) == []


@pytest.mark.parametrize("damage", ["unreadable", "empty"])
def test_a_damaged_file_on_dovecot(dovecot_world, damage):
    world = dovecot_world
    world.submit("R0CAA", folder="Нежелательное")
    (path,) = world.dovecot.maildir.glob(".*/[cn][ue][rw]/*")
    world.submit("R0JBB", folder="Нежелательное")
    world.submit("R0LCC")
    if damage == "empty":
        path.write_bytes(b"")
    else:
        path.chmod(0)
    assert world.tick(status=1).of("receipt").recipients == [B, C]
    assert "«Нежелательное»" in world.tick(status=1).one("digest").text
    assert len(unread_before(world, world.now)) == 1
    for copy in path.parents[1].glob(f"*/{path.name.partition(',')[0]}*"):
        copy.unlink()
    assert (world.tick().of("receipt"), unread_before(world, world.now)) == ([], [])


@pytest.mark.parametrize("stage", [b"GREETING", b"CAPABILITY", b"LOGIN", b"LIST|EXAMINE", b"LOGOUT"])
def test_keep_alives_do_not_stretch_a_poll(world, relay, fake_clock, stage):
    world.submit()
    relay.answers[stage] = KEEP_ALIVE
    assert bool(world.tick(status=stage != b"LOGOUT").of("receipt")) == (stage == b"LOGOUT")


def test_the_deadline_of_a_command_passes_in_real_time(world, relay):
    world.configure(imap=f'port = {relay.port}, security = "none"', mailbox="timeout_seconds = 0.2")
    world.submit()
    relay.answers[b"LOGIN"] = KEEP_ALIVE
    assert world.tick(status=1).of("receipt") == []


def test_a_poll_that_runs_out_of_time_keeps_its_place(world, relay, fake_clock):
    relay.answers[rb"Spam UID FETCH .*BODY"] = KEEP_ALIVE
    for number in range(5):
        world.mail("seller@example.org", f"Скидки {number}", folder="Spam")
    world.submit()
    assert world.tick(status=1) == []
    assert "(slow: " in world.last_run.err
    assert any(world.tick(status=1).of("receipt") for _ in range(5))


def test_a_folder_whose_name_has_unquoted_tabs_is_read(world, relay):
    relay.renames[b'"INBOX/Logs 2025"'] = b"INBOX/Logs\t2025\t"
    world.submit(folder="INBOX/Logs 2025")
    assert world.tick().one("receipt").status == "accepted"
    assert world.command("doctor").status == 0
    assert any(b"\t2025" in line for line in relay.heard)


def test_doctor_names_a_folder_that_cannot_be_searched(world, relay):
    pattern, relay.answers[pattern] = FAULTS["no to search"]
    world.submit(folder="Spam")
    done = world.command("doctor")
    assert done.status == 1
    assert re.search("Spam.*Backend error", done.out)


@pytest.mark.parametrize("fault", ["nil body", "no to search"])
@pytest.mark.parametrize("way_out", ["approved", "repaired"])
def test_what_could_hide_a_log_at_closing_is_for_the_judges_to_pass(world, relay, fault, way_out):
    pattern, relay.answers[pattern] = FAULTS[fault]
    world.submit("R0CAA")
    world.submit("R0JBB")
    world.submit("R0LCC", folder="Spam")
    world.tick(status=1)
    sent = world.tick(CLOSED, status=1)
    assert sent.of("preliminary") == []
    assert "«Spam»" in sent.one("digest").text
    if way_out == "repaired":
        relay.answers.clear()
        assert world.tick().of("preliminary").recipients == [A, B, C]
    else:
        world.mail(JUDGE, *sent.one("digest").link("утвердить"))
        assert world.tick(status=1).of("preliminary").recipients == [A, B]


def test_a_good_poll_under_a_clock_a_year_ahead_vouches_for_nothing(world, relay):
    world.configure(contest="deadline = 2027-01-01T00:00:00Z\nchecklog_deadline = 2027-01-02T00:00:00Z")
    world.submit_all()
    world.tick(OPEN + timedelta(days=365))
    world.configure(imap=f'port = {relay.port}, security = "none"')
    relay.answers[b"LOGIN"] = b"TAG NO Try later"
    assert world.tick(CLOSED, status=1).of("preliminary") == []


def test_an_earlier_start_reads_the_emails_that_were_passed_over(world):
    world.configure(contest="start = 2025-03-02T12:00:00Z")
    world.submit()
    assert world.tick(OPEN + timedelta(days=2)).of("receipt") == []
    world.configure()
    assert world.tick().one("receipt").status == "accepted"
