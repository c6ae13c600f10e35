"""Sending through a real Postfix that is misconfigured and then fixed."""

import os
from datetime import timedelta

import pytest

from robot.files.kinds import File
from robot.mail.outgoing import MAX_EMAIL_BYTES
from tests.support.outbox import queue_notice
from tests.support.postfix import PROGRAM, Postfix
from tests.support.sweeps import sweep
from tests.support.world import JUDGE, LOGS, address_of

EVERYONE = sorted(map(address_of, LOGS))
HOUR = timedelta(hours=1)
NO_LOGIN = {"smtpd_sasl_auth_enable": "no"}
FAULTS = {
    "553 5.7.1": {"smtpd_sender_login_maps": "static:somebody@example.org"},
    "Relay access denied": NO_LOGIN,
    "454 4.7.1": NO_LOGIN | {"smtpd_relay_restrictions": "defer_unauth_destination"},
    "Recipient address rejected: Access denied": NO_LOGIN | {"smtpd_relay_restrictions": "reject"},
}


@pytest.fixture
def postfix(dovecot_world):
    if not PROGRAM or os.geteuid():
        pytest.skip("Postfix is not installed, or this is not root")
    with Postfix(dovecot_world.dovecot) as server:
        dovecot_world.smtp = server
        dovecot_world.configure(smtp=f'port = {server.port}, security = "none"')
        yield server


@pytest.mark.parametrize("answer", sweep(FAULTS, quick="Relay access denied"))
def test_a_fault_of_the_account_loses_no_email_and_is_seen(dovecot_world, postfix, answer):
    world = dovecot_world
    postfix.serve(**FAULTS[answer])
    examined = world.command("doctor")
    assert examined.status == 1
    assert answer in examined.out
    for call in LOGS:
        world.submit(call)
    assert world.tick(status=1) == []
    status = world.status()
    assert status["healthy"] is False
    assert status["queue"]["failed"] == 0
    assert answer in str(status["problems"])
    postfix.serve()
    assert world.tick(HOUR).of("receipt").recipients == EVERYONE
    assert world.status()["healthy"] is True
    assert world.command("doctor").status == 0
    assert world.collect() == []


def test_what_postfix_holds_against_one_email_or_recipient_costs_only_that(dovecot_world, postfix):
    world = dovecot_world
    postfix.serve(
        smtpd_recipient_restrictions="check_recipient_access inline:{{r0caa@example.org = 550 5.1.1 User unknown}}",
        header_checks="regexp:{{/^To: r0jbb@/ REJECT}}",
    )
    assert world.submit_all().recipients == [JUDGE, "r0lcc@example.org"]
    assert world.status()["queue"].items() >= {"waiting": 1, "sent": 2, "failed": 1}.items()


def test_our_largest_email_passes_postfix_as_it_comes(dovecot_world, postfix):
    world = dovecot_world
    postfix.serve()
    world.submit_all()
    queue_notice(world, [File(f"{number}.bin", os.urandom(100_000)) for number in range(80)])
    assert 0.95 * MAX_EMAIL_BYTES < len(world.tick().one("notice").raw) < MAX_EMAIL_BYTES
