"""IMAP connections that fail, hang or change lose no email and repeat no reply."""

from datetime import timedelta

import pytest

from robot.files.kinds import File
from tests.support.dovecot import PASSWORD, free_port
from tests.support.proxy import Proxy
from tests.support.world import CLOSED, JUDGE, LOGS, address_of, wait_for

EVERYONE = sorted(map(address_of, LOGS))


@pytest.fixture(params=["world", "dovecot_world"])
def any_world(request):
    return request.getfixturevalue(request.param)


def relay(world, proxy, mailbox=""):
    """Configure the robot to reach its IMAP server through the proxy."""
    protection = f'ca_file = "{world.dovecot.ca_file}"' if world.dovecot else 'security = "none"'
    world.configure(mailbox=mailbox, imap=f"port = {proxy.port}, {protection}")


def test_no_closing_without_a_complete_poll_and_judges_hear_of_it(dovecot_world):
    world = dovecot_world
    world.submit("R0CAA")
    world.submit("R0JBB")
    world.tick()
    world.submit("R0LCC")
    world.dovecot.stop()
    assert world.tick(status=1) == []
    assert "не может прочитать почту" in world.tick(timedelta(hours=2), status=1).one("digest", JUDGE).text
    assert world.tick(CLOSED, status=1).of("preliminary") == []
    assert world.command("status", "--now", CLOSED.isoformat()).status == 1
    world.dovecot.start()
    assert world.tick().of("preliminary").recipients == EVERYONE


def test_a_connection_cut_during_the_download_loses_and_repeats_nothing(world):
    for call in LOGS:
        world.submit(call)
    with Proxy(world.imap.imap_port) as proxy:
        relay(world, proxy)
        proxy.allowance = 2500
        world.tick(status=1)
        assert b"BODY.PEEK" in proxy.heard
        assert "Traceback" not in world.last_run.err
        proxy.allowance = float("inf")
        world.tick()
    assert world.sent.of("receipt").recipients == EVERYONE


@pytest.mark.slow
def test_a_line_cut_anywhere_loses_and_repeats_nothing(any_world):
    world = any_world
    for call in LOGS:
        world.submit(call)
    with Proxy(world.imap.imap_port) as proxy:
        relay(world, proxy)
        proxy.allowance = cuts = 0
        while (done := world.command("run", "--once", "--now", world.now.isoformat())).status:
            assert done.status == 1, done.err
            assert "Traceback" not in done.err, done.err
            proxy.allowance, cuts = proxy.allowance + 170, cuts + 1
    assert world.collect().of("receipt").recipients == EVERYONE
    assert cuts > 10


def test_a_hanging_server_is_given_up(any_world):
    world = any_world
    world.submit()
    with Proxy(world.imap.imap_port) as proxy:
        proxy.allowance, proxy.hang = 600, True
        relay(world, proxy, "timeout_seconds = 0.3")
        assert world.tick(status=1) == []
    world.configure()
    assert world.tick().one("receipt").status == "accepted"


def test_a_new_uidvalidity_and_a_moved_email_repeat_nothing(dovecot_world):
    world = dovecot_world
    first = world.submit("R0CAA", folder="INBOX/Logs")
    world.submit("R0JBB", folder="Нежелательное")
    world.tick()
    with world.imap.client() as client:
        client.delete_folder("INBOX/Logs")
        client.select_folder("Нежелательное")
        client.move(client.search(), "INBOX")
    world.submit("R0LCC", folder="INBOX/Logs")  # under the UID that the first email had
    world.deliver(first, folder="INBOX/Logs")
    assert world.tick().recipients == ["r0lcc@example.org"]


@pytest.mark.parametrize("moved", [False, True])
def test_an_email_that_vanishes_during_the_fetch(world, moved):
    for call in LOGS:
        world.submit(call)

    def meddle(command):
        if b"BODY.PEEK" in command:
            proxy.on_command = lambda command: None
            with world.imap.client() as client:
                client.select_folder("INBOX")
                uids = client.search()[1:2]
                if moved:
                    client.create_folder("Spam")
                    client.copy(uids, "Spam")
                client.delete_messages(uids)
                client.expunge()

    with Proxy(world.imap.imap_port) as proxy:
        proxy.on_command = meddle
        relay(world, proxy)
        world.command("run", "--once", "--now", world.now.isoformat())
        answered = world.tick().of("receipt").recipients
    assert answered == EVERYONE or (not moved and answered == [EVERYONE[0], EVERYONE[2]])


def test_a_wrong_password_is_reported_and_never_shown(any_world):
    world = any_world
    world.submit()
    (world.folder / "password").write_text("wr0ng-secret")
    world.tick(status=1)
    assert "(login: " in world.last_run.err
    assert b"wr0ng" not in world.last_run.err.encode() + b"".join(path.read_bytes() for path in world.data.glob("*.*"))
    (world.folder / "password").write_text(PASSWORD)
    assert world.tick().one("receipt").status == "accepted"


def test_with_imap_down_queued_emails_still_go(world):
    world.configure(per_minute=1)
    world.submit_all()
    world.configure(imap=f'port = {free_port()}, security = "none"')
    assert len(world.tick(status=1).of("receipt")) == 2


def test_neither_an_idle_poll_nor_an_oversized_email_downloads_bodies(dovecot_world):
    world = dovecot_world
    world.mail("r0caa@example.org", "R0CAA SOAB", files=[File("photo.jpg", bytes(20_000_000))])
    with Proxy(world.imap.imap_port) as proxy:
        relay(world, proxy)
        assert "больше 25 МБ" in world.tick().one("receipt").text
        world.submit(file=File("R0CAA.LOG", LOGS["R0CAA"].data + b" " * 300_000))
        assert proxy.relayed < 50_000
        world.tick()
        proxy.relayed = 0
        assert world.tick() == []
        assert proxy.relayed < 50_000


def test_sigterm_does_not_wait_for_a_hanging_server(world):
    with Proxy(world.imap.imap_port) as proxy:
        proxy.allowance, proxy.hang = 200, True
        relay(world, proxy, "timeout_seconds = 3600")
        daemon = world.start()
        wait_for(lambda: proxy.relayed >= 200)
        daemon.terminate()
        wait_for(lambda: daemon.poll() is not None)
    assert daemon.returncode == 0
